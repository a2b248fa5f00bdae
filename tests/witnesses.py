"""Whether given values make a claim false, by the definitions in docs/claims.md and with no code of truetail.

Formulas are read by Python's parser and worked out in fractions. An infinite sum is extrapolated from its partial
sums, and a statement for all indices is tried on a window of them. That is evidence and no proof: it is there to
catch a slip in the construction of a false claim.
"""

import ast
import math
import operator
import re
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate, product

#: Partial sums are taken at these lengths, which are past any late start and in step with short periods.
_LENGTHS = range(240, 520, 12)
_TOLERANCE = Fraction(1, 10**15)
_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_RELATIONS = {ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le}
_RELATIONS |= {ast.Gt: operator.gt, ast.GtE: operator.ge}


class Undefined(ArithmeticError):
    """A formula has no value. A division by zero raises Python's own kind of `ArithmeticError`."""


def whole(number, least=-math.inf):
    if number != int(number) or number < least:
        raise Undefined(f"{number} is no index or order")
    return int(number)


class Terms:
    """A sequence, or the coefficients of a power series. Only a tail has terms below 0."""

    def __init__(self, rule, below_zero=False):
        self.rule, self.below_zero = cache(lambda n: Fraction(rule(n))), below_zero

    def __call__(self, n):
        return self.rule(whole(n)) if n >= 0 or self.below_zero else Fraction(0)

    def __add__(self, other):
        other = as_series(other)
        return Terms(lambda n: self(n) + other(n))

    def __mul__(self, other):
        if not isinstance(other, Terms):
            return Terms(lambda n: self(n) * other)
        return Terms(lambda n: sum(self(x) * other(n - x) for x in range(n + 1) if self(x)))

    def __sub__(self, other):
        return self + other * -1

    def __rsub__(self, other):
        return self * -1 + other

    def __pow__(self, n):
        return reduce(operator.mul, [self] * whole(n, 0), as_series(1))

    __radd__, __rmul__ = __add__, __mul__


def as_series(value):
    return value if isinstance(value, Terms) else Terms(lambda n: value * (n == 0))


def falling(x, k):
    if x.denominator == 1 and 0 <= x < k:
        return Fraction(0)
    return math.prod((x - i for i in range(whole(k, 0))), start=Fraction(1))


def square_root(x):
    root = Fraction(math.isqrt(max(x.numerator, 0)), math.isqrt(x.denominator))
    if root * root != x:
        raise Undefined(f"{x} has no rational root")
    return root


def repeated(step):
    return lambda f, t=1: reduce(lambda g, _: step(g), range(whole(t, 0)), f)


def cumulated(f):
    sums = [Fraction(0)]

    def rule(n):
        while len(sums) <= n + 1:
            sums.append(sums[-1] + f(len(sums) - 1))
        return sums[n + 1]

    return Terms(rule)


def extrapolated(sums, lengths):
    """The value at 1/n = 0 of the polynomial in 1/n through the partial sums."""
    scale = 2**400
    weights = (math.prod(Fraction(n, n - m) for m in lengths if m != n) for n in lengths)
    return Fraction(sum(round(sums[n] * scale * w) for n, w in zip(lengths, weights, strict=True)), scale)


@cache
def parsed(text):
    return ast.parse(re.sub(r"(?<![<>!=])=(?!=)", "==", text).replace("^", "**").strip(), mode="eval").body


class Instance:
    """Values for the symbols of a claim. A sequence is a formula in x, or a tuple of terms before zeros.

    A formula in i and x is a family.
    """

    def __init__(self, values, definitions, horizon):
        self.horizon, self.rounded = horizon, False
        self.names = self._functions() | {"z": Terms(lambda n: n == 1), "inf": math.inf}
        for name, value in values.items():
            if isinstance(value, tuple):
                self.names[name] = Terms(lambda n, terms=value: terms[n] if n < len(terms) else 0)
            elif isinstance(value, str) and re.search(r"\bi\b", value):
                self.names[name] = self._family(parsed(value))
            else:
                self.names[name] = (
                    self._sequence(parsed(value), "x", {}) if isinstance(value, str) else Fraction(value)
                )
        for text in definitions:
            name, index, body = re.fullmatch(r"(\w+)(?:\((\w+)\))? = (.*)", text).groups()
            self.names[name] = (
                self._sequence(parsed(body), index, {}) if index else self.value(parsed(body), {})
            )

    def _functions(self):
        total = cache(self.infinite_sum)

        def mean(f):
            return total(weighted(f))

        @cache
        def weighted(f):
            return Terms(lambda x: x * f(x))

        @cache
        def tail(f):
            head = cumulated(f)
            return Terms(lambda s: total(f) - head(s), below_zero=True)

        @cache
        def power(h, n):
            return power(h, n - 1) * h if whole(n, 0) else as_series(1)

        @cache
        def compound(p, h):
            return Terms(lambda s: total(Terms(lambda n: p(n) and p(n) * power(h, n)(s))))

        return {
            "cum": cache(repeated(cumulated)),
            "diff": cache(repeated(lambda f: Terms(lambda s: f(s) - (f(s - 1) if s else 0)))),
            "deriv": repeated(lambda f: Terms(lambda n: (n + 1) * f(n + 1))),
            "tail": tail,
            "stoploss": lambda f: Terms(lambda s: tail(weighted(f))(s) - s * tail(f)(s), below_zero=True),
            "conv": cache(operator.mul),
            "power": power,
            "compound": compound,
            "total": total,
            "mean": mean,
            "gf": lambda f: Terms(f),
            "coeff": lambda series, n: as_series(series)(n),
            "falling": falling,
            "rising": lambda x, k: falling(x + k - 1, k),
            "binomial": lambda x, k: falling(x, k) / math.factorial(whole(k)) if k >= 0 else Fraction(0),
            "factorial": lambda n: Fraction(math.factorial(whole(n, 0))),
            "floor": lambda x: Fraction(math.floor(x)),
            "indicator": Fraction,
            "sqrt": square_root,
            "abs": abs,
            "min": min,
            "max": max,
        }

    def infinite_sum(self, f):
        terms = [f(n) for n in range(_LENGTHS[-1] + 2)]
        if not any(terms[_LENGTHS[0] :]):
            return sum(terms)
        sums = list(accumulate(terms))
        limit = sums[-1]
        if any(abs(term) > _TOLERANCE**3 for term in terms[-12:]):
            limit = extrapolated(sums, _LENGTHS)
            other = extrapolated(sums, [n + 1 for n in _LENGTHS[2:]])
            if abs(limit - other) > _TOLERANCE / 1000 or max(map(abs, terms[-12:])) >= max(
                map(abs, terms[100:112])
            ):
                raise Undefined("an infinite sum does not settle")
        simple = limit.limit_denominator(10**10)
        if abs(simple - limit) < _TOLERANCE**2:
            return simple
        self.rounded = True
        return limit

    def _sequence(self, body, index, local):
        return Terms(lambda n: self.value(body, local | {index: Fraction(n)}))

    def _family(self, body):
        member = cache(lambda i: self._sequence(body, "x", {"i": i}))
        return lambda i, *index: member(i)(*index) if index else member(i)

    def value(self, node, local):
        match node:
            case ast.Constant(value=number):
                return Fraction(number)
            case ast.Name(id=name):
                return local[name] if name in local else self.names[name]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return self.value(operand, local) * -1
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return self.value(left, local) ** whole(self.value(right, local))
            case ast.BinOp(left=left, op=op, right=right):
                return _ARITHMETIC[type(op)](self.value(left, local), self.value(right, local))
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return self.value(body if self.value(test, local) else otherwise, local)
            case ast.Compare(left=left, ops=ops, comparators=others):
                sides = [self.value(side, local) for side in (left, *others)]
                return all(map(self._compared, ops, sides, sides[1:]))
            case ast.Call(func=ast.Name(id="seq"), args=[body, index]):
                return self._sequence(body, index.id, local)
            case ast.Call(func=ast.Name(id="sum" | "product" as kind), args=[body, index, low, high]):
                low, high = whole(self.value(low, local)), self.value(high, local)
                return self._folded(
                    kind, lambda n: self.value(body, local | {index.id: Fraction(n)}), low, high
                )
            case ast.Call(func=ast.Call(func=ast.Name(id="gf")) as series, args=[point]):
                f, w = self.value(series, local), self.value(point, local)
                return self.infinite_sum(lambda n: f(n) * w**n)
            case ast.Call(func=function, args=arguments):
                return self.value(function, local)(*(self.value(argument, local) for argument in arguments))
        raise ValueError(f"cannot read {ast.unparse(node)}")

    def _folded(self, kind, term, low, high):
        if high != math.inf:
            terms = map(term, range(low, whole(high) + 1))
            return sum(terms, Fraction(0)) if kind == "sum" else math.prod(terms, start=Fraction(1))
        if isinstance(term(low), Terms):  # whose x-th term is a multiple of z^x
            return Terms(lambda n: sum(term(x)(n) for x in range(low, n + 1)))
        return self.infinite_sum(lambda n: term(low + n))

    def _compared(self, op, left, right):
        if isinstance(left, Terms) or isinstance(right, Terms):
            left, right = as_series(left), as_series(right)
            return all(self._compared(op, left(n), right(n)) for n in range(self.horizon))
        close = self.rounded and abs(left - right) < _TOLERANCE
        return _RELATIONS[type(op)](0 if close else left - right, 0)

    def failures(self, statement):
        """The indices in the window at which a statement is false. Each index needs its lower limit written."""
        relation, _, ranges = statement.partition(" for ")
        conditions = parsed(f"[{ranges}]").elts
        indices = [name for name in ("j", "s") if re.search(rf"\b{name}\b", ranges)]
        found = []
        for point in product(range(-12, self.horizon), repeat=len(indices)):
            local = dict(zip(indices, map(Fraction, point), strict=True))
            if all(self.value(c, local) for c in conditions) and not self.value(parsed(relation), local):
                found.append(local)
        return found


def objection(keys, witness):
    """Why the witness does not show that the claim with these keys is false, or None if it does."""
    places = [*witness.at.values(), *(v for v in witness.values.values() if isinstance(v, int))]
    places += [len(v) for v in witness.values.values() if isinstance(v, tuple)]
    try:
        instance = Instance(witness.values, keys.get("define", ()), max([12, *places]) + 8)
        for assumption in keys.get("assume", ()):
            if instance.failures(assumption):
                return f"an assumption fails: {assumption}"
        failures = [place for goal in keys["claim"] for place in instance.failures(goal)]
    except ArithmeticError as error:
        return f"a formula is undefined: {error}"
    if {name: n for name, n in witness.at.items() if name != "z"} in failures:
        return None
    return "the claim fails, but elsewhere" if failures else "the claim holds"
