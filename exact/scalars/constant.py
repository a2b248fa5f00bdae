"""Irrational constants, held exactly as linear forms with rational coefficients."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, total_ordering
from typing import Any, TypeAlias

from ..exceptions import InputError
from ..settings import exclusive
from .atoms import Atom, Base, Call, Exponential
from .enclosure import approximate, enclose
from .kinds import Exact, ball, is_symbolic, to_sympy
from .text import brief, exact_text

Monomial: TypeAlias = frozenset[tuple[Atom, Fraction]]
_UNIT: Monomial = frozenset()
_MAX_POWER_BITS = 1 << 18  # a longer power of a rational stays unevaluated
_MAX_PRODUCT_TERMS = 16  # a longer product of two sums is not multiplied out,
_FEW_ATOMS = 6  # unless they are polynomials in so few factors, whose terms then collect


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Constant:
    """A sum of rational multiples of products of irrational factors.

    `exp`, `log`, `power` and `named` make constants, and ordinary arithmetic combines them. A result with no
    irrational term left is a `Fraction`. `==` compares forms; `<` compares values, by ball arithmetic.

    >>> scale = exp(-5)
    >>> 1 - scale * Fraction(5, 2)
    1 - 5/2*exp(-5)
    >>> scale * exp(5), scale < Fraction(1, 148), float(scale)
    (Fraction(1, 1), True, 0.006737946999085467)
    """

    terms: Mapping[Monomial, Fraction]

    def __add__(self, other: Exact) -> Exact:
        if not isinstance(other, int | Fraction | Constant):
            return other if isinstance(other, float) and math.isinf(other) else NotImplemented
        terms = dict(self.terms)
        for monomial, coefficient in _terms(other):
            terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient
        return _collect(terms)

    def __mul__(self, other: Exact) -> Exact:
        if isinstance(other, int | Fraction):
            return _collect({monomial: c * other for monomial, c in self.terms.items()})
        if not isinstance(other, Constant):
            return NotImplemented
        sizes = len(self.terms), len(other.terms)
        if min(sizes) > 1 and math.prod(sizes) > _MAX_PRODUCT_TERMS and _atom_count(self, other) > _FEW_ATOMS:
            return _product([(Base(self), Fraction(1)), (Base(other), Fraction(1))])
        terms: dict[Monomial, Fraction] = {}
        for m, c in self.terms.items():
            for n, d in other.terms.items():
                monomial, factor = _monomial_product(m, n)
                terms[monomial] = terms.get(monomial, 0) + (c * d if factor == 1 else c * d * factor)
        return _collect(terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Exact:
        return self * -1

    def __abs__(self) -> Exact:
        return -self if self < 0 else self

    def __sub__(self, other: Exact) -> Exact:
        return self + -other

    def __rsub__(self, other: Exact) -> Exact:
        return -self + other

    def __truediv__(self, other: Exact) -> Exact:
        return Fraction(1) if self == other else self * (Fraction(1) / other)

    def __rtruediv__(self, other: Exact) -> Exact:
        return other * power(self, -1)

    def __pow__(self, exponent: Exact) -> Exact:
        return power(self, exponent)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __lt__(self, other: Exact) -> bool:
        if isinstance(other, float):
            return other > 0 if math.isinf(other) else self < Fraction(other)
        difference = self - other
        return bool((enclose(difference, 2) if isinstance(difference, Constant) else difference) < 0)

    def __float__(self) -> float:
        mantissa, exponent = approximate(self, 192)
        size = min(max(mantissa.bit_length() + exponent, -1100), 1100)  # past these, a double is 0 or inf
        try:
            return float(mantissa * Fraction(2) ** (size - mantissa.bit_length()))
        except OverflowError:
            return math.inf if mantissa > 0 else -math.inf

    def __repr__(self) -> str:
        parts = []
        for monomial, coefficient in self.terms.items():
            factors = "*".join(sorted(atom.text(exponent) for atom, exponent in monomial))
            size = "" if factors and abs(coefficient) == 1 else exact_text(abs(coefficient))
            parts.append((factors, "-" if coefficient < 0 else "+", "*".join(filter(None, (size, factors)))))
        text = " ".join(f"{sign} {term}" for _, sign, term in sorted(parts))
        return text[2:] if text[0] == "+" else f"-{text[2:]}"

    @exclusive()
    def ball(self) -> Any:
        """An arb that holds the constant, at flint's working precision."""
        from flint import ctx

        return sum(ball(c) * _monomial_ball(monomial, ctx.prec) for monomial, c in self.terms.items())

    def _sympy_(self) -> Any:
        return sum(to_sympy(c) * math.prod(a.sympy(e) for a, e in m) for m, c in self.terms.items())


@lru_cache(maxsize=1024)
def _monomial_ball(monomial: Monomial, precision: int) -> Any:
    """The values of one run share their scale, which is evaluated once for each precision."""
    return math.prod(atom.ball(exponent) for atom, exponent in monomial)


def _terms(value: int | Fraction | Constant) -> Iterable[tuple[Monomial, Fraction]]:
    return value.terms.items() if isinstance(value, Constant) else [(_UNIT, Fraction(value))]


def _collect(terms: Mapping[Monomial, Fraction]) -> Exact:
    kept = {monomial: c for monomial, c in terms.items() if c}
    return Constant(kept) if any(kept) else kept.get(_UNIT, Fraction(0))


def _split_power(base: Fraction, exponent: Fraction) -> tuple[Fraction, Fraction]:
    """(c, e) with base^exponent = c base^e, where e is 0 if the power is rational and not too long."""
    bits = max(abs(base.numerator), base.denominator).bit_length()
    if bits > 1 and abs(exponent) > 1 and abs(exponent) * bits > _MAX_POWER_BITS:
        return Fraction(1), exponent
    whole, rest = divmod(exponent, 1)
    if rest and rest.denominator <= bits:
        from flint import fmpz

        root = Fraction(*(int(fmpz(n).root(rest.denominator)) for n in base.as_integer_ratio()))
        if root**rest.denominator == base:
            return root**exponent.numerator, Fraction(0)
    return base**whole, rest


def _product(factors: Iterable[tuple[Atom, Fraction]]) -> Exact:
    exponents: dict[Atom, Fraction] = {}
    for atom, exponent in factors:
        exponents[atom] = exponents.get(atom, 0) + exponent
    coefficient = Fraction(1)
    for atom, exponent in exponents.items():
        if isinstance(atom, Base) and isinstance(atom.value, Fraction):
            factor, exponents[atom] = _split_power(atom.value, exponent)
            coefficient *= factor
    return _collect({frozenset((atom, e) for atom, e in exponents.items() if e): coefficient})


@lru_cache(maxsize=1 << 14)
def _monomial_product(left: Monomial, right: Monomial) -> tuple[Monomial, Fraction]:
    [term] = _terms(_product([*left, *right]))
    return term


def _atom_count(*constants: Constant) -> int:
    return len({atom for constant in constants for monomial in constant.terms for atom, _ in monomial})


def power(base: Exact, exponent: Exact) -> Exact:
    """base^exponent, with 0^0 = 1. A negative base needs a whole exponent.

    >>> power(Fraction(4, 9), Fraction(3, 2)), power(Fraction(1, 2), Fraction(5, 2))
    (Fraction(8, 27), 1/4*(1/2)**(1/2))
    """
    if exponent == 0 or base == 1:
        return Fraction(1)
    if is_symbolic(base) or is_symbolic(exponent):
        return to_sympy(base) ** to_sympy(exponent)
    if base == 0:
        if exponent < 0:
            raise ZeroDivisionError("zero to a negative power")
        return Fraction(0)
    if isinstance(exponent, Constant):
        return exp(exponent * log(base))
    exponent = Fraction(exponent)
    if exponent.denominator > 1 and base < 0:
        raise InputError(f"{brief(base)} to the power {brief(exponent)} is not real")
    if not isinstance(base, Constant):
        return _product([(Base(Fraction(base)), exponent)])
    if exponent == 1:
        return base
    if len(base.terms) > 1 or exponent.denominator > 1:
        return _product([(Base(base), exponent)])
    [(monomial, coefficient)] = base.terms.items()
    return power(coefficient, exponent) * _product((atom, e * exponent) for atom, e in monomial)


def exp(argument: Exact) -> Exact:
    """e^argument.

    >>> exp(-2) * exp(Fraction(1, 2)), exp(0)
    (exp(-3/2), Fraction(1, 1))
    """
    if is_symbolic(argument):
        import sympy

        return sympy.exp(argument)
    return _product((Exponential(_collect({monomial: Fraction(1)})), c) for monomial, c in _terms(argument))


def _log_ball(argument: Exact) -> Any:
    return ball(argument).log()


def log(argument: Exact) -> Exact:
    """The natural logarithm of a positive scalar.

    >>> -1 / log(Fraction(1, 2)), log(1)
    (-log(1/2)**(-1), Fraction(0, 1))
    """
    if not is_symbolic(argument) and argument <= 0:
        raise InputError(f"the logarithm of {brief(argument)} is not real")
    return Fraction(0) if argument == 1 else named("log", _log_ball, argument)


def _has_symbols(argument: Any) -> bool:
    return any(map(_has_symbols, argument)) if isinstance(argument, tuple) else is_symbolic(argument)


def named(name: str, evaluate: Callable[..., Any], *arguments: Any) -> Exact:
    """The value of a special function. Each argument is an exact scalar, a tuple of them, or a law.

    `evaluate(*arguments)` must return an arb that holds the value and shrinks as flint's working precision
    rises. Where sympy has a function called `name`, the two must mean the same.

    >>> value = named("erf", lambda x: ball(x).erf(), Fraction(1, 2))
    >>> value, float(value)
    (erf(1/2), 0.5204998778130465)
    """
    call = Call(name, arguments, evaluate)
    return call.sympy(Fraction(1)) if _has_symbols(arguments) else _product([(call, Fraction(1))])
