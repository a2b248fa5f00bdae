"""From a formula in real variables to terms."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from ....language.continuous import variable, variables
from ....language.text import formula
from ....language.tree import RELATIONS, Kind, Node, Range, number
from ...algebra.limits import Unjustified, ensure, spend
from ..formulas import ONE, ZERO, added, apply, compared, natural, raised, series_of, times
from .integrals import INFINITY, Integrals, value_at
from .pieces import Core, Piece, Term, convolved, integrable, multiplied, scaled

_MINUS = number(-1)


class Frame(NamedTuple):
    """The variable ``x``, and under an integral its variable ``y``, which runs from 0 to ``top``."""

    x: str
    y: str = ""
    top: Node = INFINITY


class Reader:
    """Reads the formulas of one statement. The place ``difference`` of a term is top − y."""

    def __init__(self, integrals: Integrals, continuous: frozenset[str], assumed: bool) -> None:
        self.integrals, self.signs, self.names = integrals, integrals.signs, integrals.series.names
        #: The definitions that have to be opened; and whether the formula at hand is assumed to be defined.
        self.continuous, self.assumed = continuous, assumed
        #: The numbers that were met, all of which have to be defined; and the series of the counts of random sums.
        self.numbers: list[Node] = []
        #: Those that the formula may never reach, and those of delayed functions, which a bounded range can miss.
        self.idle: list[Node] = []
        self.late: list[Node] = []
        #: Whether a function that may be unbounded is delayed. A convolution can then jump, as from the left.
        self.rough = False
        self.times = partial(multiplied, self.signs)

    def plain(self, node: Node) -> Node:
        """A formula with no free real variable, with values for its integrals and functions."""
        op, args = node.op, node.args
        if node.free.isdisjoint(self.continuous) and all(part.op != "integral" for part in node.walk()):
            return node
        spend(5)
        if op == "defined" and node.name in self.continuous:
            return self.plain(self._opened(node))
        if op == "integral":
            return added(term.scale for term in self._integral(node, ""))
        if op == "value":
            function, point = self._opened(args[0]), self._number(args[1])
            self.signs.need(point, ">", ZERO, "to take a function there")
            if function.op == "curve":
                return self.plain(self.names.put(function.args[0], {function.args[1].name: point}))
            ensure(function.op == "conv", "no rule for the value of such a function at a number")
            start = len(self.late)
            terms = self.function(function)
            self.idle += self.late[start:]
            return value_at(self.signs, terms, point)
        if op in ("sum", "product", "seq", "table"):
            with self._under(node) as (body, *rest):
                return replace(node, args=(self.plain(body), *rest))
        return replace(node, args=tuple(map(self.plain, args)))

    def sides(self, relation: Node) -> list[list[Term]]:
        """The sides of an equation between functions. Its range may end before a delay, or be empty."""
        signs, (left, right) = (
            self.signs,
            (side.args[0] if side.op == "curve" else side for side in relation.args),
        )
        starts, ends = [ZERO], list[Node]()
        while left.op == right.op == "*" and left.args[0] == right.args[0] and left.args[0].op == "indicator":
            test, x = left.args[0].args[0], relation.args[0].args[1]
            if x in test.args and not variables(limit := test.args[test.args[0] == x]):
                (starts if (test.args[0] == x) == (">" in test.op) else ends).append(self.plain(limit))
            elif variables(test):  # such as 2*x < d, which is not shown to hold anywhere
                ends.append(ZERO)
            left, right = left.args[1], right.args[1]
        reached = all(signs.shows(start, "<", end) for start in starts for end in ends)
        self.assumed &= reached
        sides = [self.function(side) for side in relation.args]
        self.idle += self.late * bool(ends) if reached else self.numbers
        return sides

    def function(self, node: Node) -> list[Term]:
        """A function, as terms in x."""
        node, signs = self._opened(node), self.signs
        op, args = node.op, node.args
        if op == "curve":
            body, x = self.names.rebound(node).args
            return self._terms(body, Frame(x.name))
        if op == "function":
            return [Term(x=Piece(core=Core(op, node), bare=frozenset([node.name])))]
        if op == "conv":
            return convolved(signs, *map(self.function, args))
        inner, other = (
            (args[1], self.plain(args[0])) if op == "compound" else (args[0], self._number(args[1]))
        )
        self.numbers += [series_of(other)] * (op == "compound")
        terms = integrable(signs, self.function(inner))
        if op == "power":
            signs.need(other, ">=", ONE, "for a convolution power to be a function")
            if (count := natural(other)) and count <= 8 and not any(term.sums for term in terms):
                return reduce(partial(convolved, signs), [terms] * count)
        jumps = frozenset(jump for term in terms for jump in term.x.jumps)  # those of the first power
        bare = frozenset(name for term in terms for name in term.x.bare)
        return [Term(x=Piece(core=Core(op, other, (tuple(terms),)), jumps=jumps, bare=bare))]

    def _opened(self, node: Node) -> Node:
        while node.op == "defined":
            for argument in self.names.unused(node):
                self._number(argument)
            node = self.names.opened(node)
        return node

    def _number(self, node: Node) -> Node:
        self.numbers.append(self.plain(node))
        return self.numbers[-1]

    @contextmanager
    def _under(self, node: Node) -> Iterator[tuple[Node, ...]]:
        """The arguments of a sum or the like, with a new index whose range is known meanwhile."""
        body, index, *limits = self.names.rebound(node).args
        limits = [self._number(limit) if limit != INFINITY else limit for limit in limits]
        low, high = limits or (ZERO, INFINITY)
        self.signs.ranges[index.name] = Range(index.name, low, None if high == INFINITY else high)
        assumed, self.assumed = self.assumed, False
        yield body, index, *limits
        self.assumed = assumed

    def _terms(self, node: Node, frame: Frame) -> list[Term]:
        op, args, used = node.op, node.args, variables(node)
        spend(5)
        if not used:
            return [Term(self._number(node))]
        ensure(used <= {frame.x, frame.y}, "no transform of an integral that uses two outer variables")
        if op == "variable":
            return [_placed(Term(x=Piece(1)), "y" if node.name == frame.y else "x")]
        if op in ("+", "-", "neg"):
            first = self._terms(args[0], frame) if op != "neg" else []
            return first + scaled(ONE if op == "+" else _MINUS, self._terms(args[-1], frame))
        if op == "*":
            return self.times(*(self._terms(part, frame) for part in args))
        if op == "/":
            return self.times(self._terms(args[0], frame), self._power(args[1], _MINUS, frame))
        if op in ("^", "real^") and not variables(args[1]):
            exponent = self._number(args[1])
            if op == "real^" and exponent.kind is Kind.INTEGER:  # it is no integer by its form
                for term in self._terms(args[0], frame):
                    positive = not any(p.core for p in term[1:4]) and self.signs.shows(term.scale, ">")
                    ensure(positive, f"the base of {formula(node)} is not shown to be positive")
            return self._power(args[0], exponent, frame)
        if op == "value":
            return self._value(args[0], args[1], frame)
        if op == "integral" and len(used) == 1:
            (name,) = used
            return [_placed(term, "y" if name == frame.y else "x") for term in self._integral(node, name)]
        if op == "sum" and args[3] != INFINITY:
            with self._under(node) as (body, index, *_):
                return [term._replace(sums=(index.name, *term.sums)) for term in self._terms(body, frame)]
        if op in ("abs", "min", "max", "exp", "indicator") and (branches := _branches(node)):
            step = self._step(compared(branches[0], ">="), frame, jumps=False)
            sides = zip((step, [Term(), *scaled(_MINUS, step)]), branches[1:], strict=True)
            terms = [term for where, way in sides for term in self.times(where, self._terms(way, frame))]
            unknown = Piece(jumps=frozenset([(ZERO, "neither")] * (op == "indicator" and frame.x in used)))
            return self.times(terms, [Term(x=unknown)])
        if op == "indicator" and args[0].op not in ("=", "!="):
            return self._step(args[0], frame)
        if op == "exp":
            x, y, offset = self._line(args[0], frame)
            return [Term(apply("exp", offset), Piece(rate=x), Piece(rate=y))]
        raise Unjustified(f"no transform of {formula(node)}")

    def _line(self, node: Node, frame: Frame) -> list[Node]:
        """The coefficients of x, y and 1 in a linear formula."""
        terms, shapes = self._terms(node, frame), (Term(x=Piece(1)), Term(y=Piece(1)), Term())
        ensure(all(term._replace(scale=ONE) in shapes for term in terms), f"{formula(node)} is not linear")
        return [added(term.scale for term in terms if term[1:] == shape[1:]) for shape in shapes]

    def _located(self, node: Node, frame: Frame, rising: bool) -> tuple[str, Node, Node]:
        """A linear formula as slope v + offset, where v is x, y or their difference: that place, and the two."""
        (x, y, offset), signs = self._line(node, frame), self.signs
        if signs.same(y, ZERO):
            return "x", x, offset
        if frame.top.op == "variable" and signs.same(x, apply("neg", y)):
            return "difference", x, offset
        ensure(signs.same(x, ZERO), f"no transform of a function of {formula(node)} between these limits")
        if rising and frame.top.op not in ("variable", "inf") and signs.shows(y, "<"):
            return "difference", apply("neg", y), apply("+", offset, times(y, frame.top))
        return "y", y, offset

    def _step(self, relation: Node, frame: Frame, jumps: bool = True) -> list[Term]:
        """The indicator of a linear inequality."""
        op, signs = relation.op, self.signs
        place, slope, offset = self._located(apply("-", *relation.args), frame, False)
        if signs.same(slope, ZERO):
            return [Term(Node("indicator", (compared(offset, op),), kind=Kind.INTEGER))]
        rises = signs.shows(slope, ">")
        signs.need(slope, ">" if rises else "<", ZERO, "to find a jump")
        point, after = apply("/", apply("neg", offset), slope), rises == (">" in op)
        step = Term()
        if place == "y" and frame.top.op not in ("variable", "inf") and signs.shows(point, ">=", frame.top):
            return [Term(ZERO if after else ONE)]
        if not signs.shows(point, "<="):
            signs.need(point, ">=", ZERO, "to place a jump")
            side = "right" if after == ("=" in op) else "left"
            step = _placed(Term(x=Piece(delay=point, jumps=frozenset([(point, side)] * jumps))), place)
        return [step] if after else [Term(), step._replace(scale=_MINUS)]

    def _power(self, base: Node, exponent: Node, frame: Frame) -> list[Term]:
        terms, signs = self._terms(base, frame), self.signs
        if count := natural(exponent):
            return reduce(self.times, [terms] * count)
        if len(terms) > 1 and base.op == "*":
            return self.times(*(self._power(part, exponent, frame) for part in base.args))
        if len(terms) > 1:
            place, slope, offset = self._located(base, frame, True)
            ensure(
                signs.shows(offset, "="),
                f"a fractional or negative power of {formula(base)}, as in Pareto's density, has no transform here",
            )
            terms = [_placed(Term(slope, Piece(1)), place)]
        (term,) = terms
        closed = all(p._replace(weight=0, power=ZERO, rate=ZERO) == Piece() for p in term[1:4])
        ensure(closed and not term.sums, f"no transform of a power of {formula(base)}")
        if exponent.kind is not Kind.INTEGER:
            signs.need(term.scale, ">", ZERO, "for a power to be defined")
        scale = Node("/", (ONE, term.scale)) if exponent == _MINUS else raised(term.scale, exponent)
        x, y, difference = (_raised(piece, exponent) for piece in term[1:4])
        return [Term(self._number(scale) if term.scale != ONE else ONE, x, y, difference)]

    def _value(self, function: Node, point: Node, frame: Frame) -> list[Term]:
        signs, function = self.signs, self._opened(function)
        x, y, offset = self._line(point, frame)
        plain = signs.same(offset, ZERO) and {x, y} == {ZERO, ONE}
        bounded = y != ZERO and frame.top.op not in ("variable", "inf")  # it may be undefined past the limit
        positive = all(signs.shows(part, ">=") for part in (x, y, offset)) and signs.shows(added((x, y)), ">")
        if function.op == "curve" and positive and (bounded or not plain):
            return self._terms(self.names.put(function.args[0], {function.args[1].name: point}), frame)
        place, slope, offset = self._located(point, frame, True)
        if (
            function.op == "curve"
            and place == "difference"
            and signs.shows(offset, ">")
            and signs.shows(slope, ">")
        ):
            return self._terms(self.names.put(function.args[0], {function.args[1].name: point}), frame)
        ensure(
            signs.same(slope, ONE) and signs.shows(offset, "<="),
            f"no transform of a function at {formula(point)}",
        )
        start, assumed, delayed = len(self.numbers), self.assumed, not signs.same(offset, ZERO)
        self.assumed &= not delayed  # it may never be reached
        terms = self.function(function)
        self.assumed = assumed if delayed else self.assumed
        if delayed:
            self.late += self.numbers[start:]
            terms = [self._delayed(term, apply("neg", offset)) for term in integrable(signs, terms)]
        return [_placed(term, place) for term in terms]

    def _delayed(self, term: Term, by: Node) -> Term:
        piece = term.x
        self.rough |= bool(piece.core) or not self.signs.shows(piece.power, ">=")
        jumps = {(by, "left"), *((apply("+", point, by), side) for point, side in piece.jumps)}
        return term._replace(x=piece._replace(delay=apply("+", piece.delay, by), jumps=frozenset(jumps)))

    def _integral(self, node: Node, x: str) -> list[Term]:
        """An integral as a function of x. Between equal limits, its term does not have to be defined."""
        limits, start, late = node.args[2:], len(self.numbers), len(self.late)
        terms = self._between(node, x)
        if INFINITY not in limits and not any(map(variables, limits)):
            low, high = map(self.plain, limits)
            self.idle += self.late[late:] if self.signs.shows(low, "!=", high) else self.numbers[start:]
        elif limits[0] == limits[1]:
            self.idle += self.numbers[start:]
        return terms

    def _between(self, node: Node, x: str) -> list[Term]:
        """The integral from 0 to the upper limit, less that from 0 to the lower one."""
        low, high = node.args[2:]
        if low == ZERO:
            return self._split(node, x) or self._from_zero(node, x)
        self.assumed = False  # the parts may diverge
        try:
            lower, upper = (
                self._from_zero(replace(node, args=(*node.args[:2], ZERO, top)), x) for top in (low, high)
            )
        except Unjustified:
            if high != INFINITY or not (
                low == variable(x) or (not variables(low) and self.signs.shows(self._number(low), ">="))
            ):
                raise
            body, y = self.names.rebound(node).args[:2]
            moved = self.names.put(body, {y.name: Node("+", (low, y))})
            return self._from_zero(replace(node, args=(moved, y, ZERO, high)), x)
        return upper + scaled(_MINUS, lower)

    def _split(self, node: Node, x: str) -> list[Term]:
        """An integral to infinity whose term changes at y = x, as those before and after x."""
        body, y, _, high = self.names.rebound(node).args
        gap = (variable(x), y)
        if (
            high != INFINITY
            or not (found := _branches(body))
            or found[0] not in (Node("-", gap), Node("-", gap[::-1]))
        ):
            return []
        before, after = found[1:] if found[0].args == gap else found[:0:-1]
        parts = ((before, y, ZERO, gap[0]), (after, y, gap[0], high))
        return [term for part in parts for term in self._integral(replace(node, args=part), x)]

    def _from_zero(self, node: Node, x: str) -> list[Term]:
        signs, (body, y, _, top) = self.signs, self.names.rebound(node).args
        ensure(top == variable(x) or not variables(top), f"no transform of an integral to {formula(top)}")
        if top.op not in ("variable", "inf"):
            signs.need(top := self._number(top), ">=", ZERO, "for a limit of an integral")
        assumed, self.assumed = self.assumed, False
        terms, found = self._terms(body, Frame(x, y.name, top)), []
        self.assumed = assumed
        for outer in dict.fromkeys(term.x for term in terms):
            own = [term for term in terms if term.x == outer]
            apart = top.op == "variable" or outer == Piece() or not any(term.sums for term in own)
            ensure(apart, "no rule for the integral of such a sum")
            if top == INFINITY:
                integrand, alone = [Term(t.scale, t.y, sums=t.sums) for t in own], x not in variables(body)
                total = self.integrals.total(integrand, node if alone else None, assumed and alone)
                if x and any(term.x.core for term in integrand):  # a random sum in it may diverge
                    self.numbers.append(total)
                found.append(Term(total, outer))
                continue
            pairs = (([Term(t.scale, t.y, sums=t.sums)], [Term(x=t.difference)]) for t in own)
            inner = [term for pair in pairs for term in convolved(signs, *pair)]
            inner = inner if top.op == "variable" else [Term(value_at(signs, inner, top))]
            found += self.times([Term(x=outer)], inner)
        return found


def _placed(term: Term, place: str) -> Term:
    """A term in x, as one in that place."""
    pieces = (term.x if place == name else Piece() for name in ("x", "y", "difference"))
    x, y, difference = pieces
    return Term(term.scale, x, y, difference, term.sums)


def _raised(piece: Piece, exponent: Node) -> Piece:
    weight = -piece.weight if exponent == _MINUS else 0
    power = piece.power if weight else apply("+", piece.power, number(piece.weight))
    return Piece(weight, power=times(power, exponent), rate=times(piece.rate, exponent))


def _branches(node: Node) -> tuple[Node, Node, Node] | None:
    """For an innermost abs, min or max: a test, and the formula where that is positive and where it is negative."""
    op, args = node.op, node.args
    if not variables(node) or op not in (
        "+",
        "-",
        "*",
        "/",
        "neg",
        "abs",
        "min",
        "max",
        "exp",
        "indicator",
        *RELATIONS,
    ):
        return None
    for i, part in enumerate(args):
        if found := _branches(part):
            then, otherwise = (replace(node, args=(*args[:i], way, *args[i + 1 :])) for way in found[1:])
            return found[0], then, otherwise
    if op == "abs":
        return args[0], args[0], Node("neg", args)
    return (
        (apply("-", *(args if op == "max" else args[::-1])), args[0], args[1])
        if op in ("min", "max")
        else None
    )
