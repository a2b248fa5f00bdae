"""Sundt's class R_k[a, b], and its best known members past Panjer's."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..exceptions import InputError
from ..scalars import Exact, brief, exact, exp, is_symbolic, power, rational
from ..settings import cached_property
from .base import Coefficients, Count
from .logderivative import (
    Integral,
    coefficients,
    from_flint,
    has_root_in_unit_interval,
    quotient,
    recentred,
    to_flint,
    value_at,
)

MAX_SUNDT_ORDER = 50
CHECKED_TERMS = 200


def listed(values: object, name: str) -> list[object]:
    """The items of a list that the user gave."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list such as [0.1, 0.2], not {brief(values)}")
    return list(values)


def _coefficient(value: object, name: str) -> Exact:
    return exact(value, name) if is_symbolic(value) else rational(value, name)


@dataclass(frozen=True, repr=False)
class _SundtClass(Count):
    """A count that is given by its coefficients alone. p(0) is whatever makes the total 1."""

    @abstractmethod
    def _given(self) -> Coefficients: ...

    @cached_property
    def _has_symbols(self) -> bool:
        return any(is_symbolic(c) for row in self._given() for c in row)

    @cached_property
    def _reduced(self) -> Coefficients:
        """The shortest coefficients of the same law. Their 1 − Σ a(x) z^x has no zero in [0, 1]."""
        if self._has_symbols:
            return self._given()
        top, bottom = map(to_flint, quotient(*self._given()))
        common = top.gcd(bottom)
        return coefficients(from_flint(top // common), from_flint(bottom // common))

    @cached_property
    def _integral(self) -> Integral:
        return Integral.of(*quotient(*self._reduced))

    def _check(self) -> None:
        if self._has_symbols:
            return
        if has_root_in_unit_interval(quotient(*self._reduced)[1]):
            raise InputError(f"{self!r} is not a distribution: its terms cannot be scaled to sum to 1")
        self._relative(Fraction(0), CHECKED_TERMS)
        if self._integral.must_change_sign():
            raise InputError(f"{self!r} is not a distribution: p(n) is negative for some large n")

    def _relative(self, z: Exact, terms: int) -> list[Exact]:
        """The coefficients of P around z, over P(z). They are in Sundt's class too."""
        a, b = coefficients(*(recentred(part, z) for part in quotient(*self._reduced)))
        values: list[Exact] = [Fraction(1)]
        for n in range(1, terms):
            value: Exact = sum((a[i] + b[i] / n) * values[n - 1 - i] for i in range(min(n, len(a))))
            if isinstance(value, Fraction) and value < 0:
                where = f"p({n}) is negative" if z == 0 else "p(n) is negative for some large n"
                raise InputError(f"{self!r} is not a distribution: {where}")
            values.append(value.cancel() if is_symbolic(value) else value)
        return values[:terms]

    def _formula(self, z: Exact) -> Exact:
        """P(z) where the coefficients hold symbols."""
        import sympy

        w = sympy.Dummy("w")
        top, bottom = (value_at(part, w) for part in quotient(*self._reduced))
        return Fraction(1) if z == 1 else exp(sympy.Integral(top / bottom, (w, 1, z)))

    @property
    def greatest(self) -> int | None:
        return None if self._has_symbols else self._integral.degree()

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        scale = self._formula(z) if self._has_symbols else self._integral.exponential(z)
        return [scale * value for value in self._relative(z, terms)]

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        return self.pgf_coefficients(z, n + 1)[n]

    def panjer(self) -> tuple[Exact, Exact] | None:
        a, b = self._reduced
        return (a[0], b[0]) if len(a) == 1 else None

    def sundt(self) -> Coefficients:
        return self._reduced


@dataclass(frozen=True, repr=False)
class Sundt(_SundtClass):
    """p(n) = Σ_{x=1..k} (a(x) + b(x)/n) p(n−x) for n ≥ 1: R_k[a, b] of Sundt (1992).

    `a` and `b` list rationals or symbols from x = 1, for k up to 50; the shorter ends in zeros. They are
    refused if the terms have no sum, if one of the first 200 is negative, or if the singularities of the
    generating function show that a later one is. That no later term is negative is otherwise assumed.

    >>> Sundt([0, 0], [1, 2]).pmf(2), Sundt([-1, -1], [3, 6]).pmf(2)
    (3/2*exp(-2), Fraction(1, 3))
    """

    a: tuple[Exact, ...]
    b: tuple[Exact, ...]

    def __post_init__(self) -> None:
        rows = {"a": listed(self.a, "Sundt's a"), "b": listed(self.b, "Sundt's b")}
        k = max(map(len, rows.values()))
        if not 1 <= k <= MAX_SUNDT_ORDER:
            raise InputError(f"Sundt's a and b must have from 1 to {MAX_SUNDT_ORDER} terms, not {k:,}")
        for name, row in rows.items():
            padded = [*row, *[0] * (k - len(row))]
            self._set(**{name: tuple(_coefficient(c, f"a term of Sundt's {name}") for c in padded)})
        self._check()

    def _given(self) -> Coefficients:
        return self.a, self.b

    def __repr__(self) -> str:
        a, b = (", ".join(map(brief, row)) for row in self._given())
        return f"Sundt(a=[{a}], b=[{b}])"


@dataclass(frozen=True, repr=False)
class Schroeter(_SundtClass):
    """p(n) = (a + b/n) p(n−1) + (c/n) p(n−2) for n ≥ 1: Schröter (1990). It is `Sundt([a, 0], [b, c])`.

    >>> Schroeter(0.5, 1, -0.5).pmf(1)  # a geometric count plus a Poisson one
    3/4*exp(-1)
    """

    a: Exact
    b: Exact
    c: Exact

    def __post_init__(self) -> None:
        self._set(**{name: _coefficient(getattr(self, name), f"Schroeter's {name}") for name in "abc"})
        self._check()

    def _given(self) -> Coefficients:
        return (self.a, Fraction(0)), (self.b, self.c)

    def _formula(self, z: Exact) -> Exact:
        a, b, c = self.a, self.b, self.c
        if a == 0:
            return exp(b * (z - 1) + c * (z * z - 1) / 2)
        return exp(c / a * (1 - z)) * power((1 - a) / (1 - a * z), (a + b + c / a) / a)
