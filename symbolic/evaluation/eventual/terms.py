"""One term of an eventual form, with the bounds that its ratio gives."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb, fmpq, fmpq_poly

from ....exact.settings import cached_property
from ..effort import Unshown
from ..scalars import MAX_BITS, bits, divide, is_ball, power, real_power, sign
from ..unknowns import Form, Value, known
from .quotients import INDEX, UNIT, Quotient, linear, run_of, steady

#: The last index at which a product of many factors is multiplied out exactly.
_EXACT_TO = 300
#: A product is not brought to its normal form from further away, unless it would start with a zero.
_FURTHEST_SHIFT = 24


def sure_sign(value: Value) -> int:
    """The sign of a number on which a rule depends."""
    found = sign(known(value))
    if found is None:
        raise Unshown("a ball is too close to zero to have a sign")
    return found


def between(low: Value, high: Value) -> Value:
    """A ball that holds two numbers."""
    return arb(low).union(arb(high))


def _times(x: Value, y: Value) -> Value:
    """A product that keeps a ball the same object, by which two terms are known to share it."""
    return x if y == 1 else y if x == 1 else x * y


def _whole(exponent: Value) -> int:
    return exponent if type(exponent) is int else int(exponent.floor())


def _raised(base: Value, n: int) -> Value:
    exact = not is_ball(base) and (abs(base) == 1 or bits(base) * abs(n) < MAX_BITS // 2)
    return base if n == 1 else power(base, n) if exact else arb(base) ** n


@dataclass(frozen=True)
class Growth:
    """base^n square^(n²), times the products and the powers below.

    ``products`` holds (p, e) for (p(0) ... p(n−1))^e. Here p, given by its coefficients, is irreducible and monic,
    and is mostly shifted so that the mean of its roots lies in [−1, 0). If e is not whole, p is k + a with a > 0.
    ``powers`` holds (a, k, c) for (n + a)^(k n + c).
    """

    base: Value = 1
    square: Value = 1
    products: tuple[tuple[tuple[Value, ...], Value], ...] = ()
    powers: tuple[tuple[Value, int, Value], ...] = ()

    def __mul__(self, other: Growth) -> Growth:
        if self is FLAT or other is FLAT:
            return other if self is FLAT else self
        products = dict(self.products)
        for p, e in other.products:
            products[p] = products.get(p, 0) + e
        powers = {a: (k, c) for a, k, c in self.powers}
        for a, k, c in other.powers:
            before = powers.get(a, (0, 0))
            powers[a] = (before[0] + k, before[1] + c)
        return Growth(
            _times(self.base, other.base),
            _times(self.square, other.square),
            tuple(sorted((p, e) for p, e in products.items() if e)),
            tuple(sorted((a, k, c) for a, (k, c) in powers.items() if k or c)),
        )

    def __pow__(self, n: int) -> Growth:
        return Growth(
            _raised(self.base, n),
            _raised(self.square, n),
            tuple((p, e * n) for p, e in self.products),
            tuple((a, k * n, c * n) for a, k, c in self.powers),
        )

    @property
    def is_hypergeometric(self) -> bool:
        """Whether its ratio is a rational function with rational coefficients."""
        return not is_ball(self.base) and self.square == 1 and not self.powers and not self.fractions

    @property
    def fractions(self) -> list[tuple[Value, Value]]:
        """(a, c) for each factor (n + a)^c, with 0 < c < 1, that a fractional power of a product gives the ratio."""
        return [(p[0], e - _whole(e)) for p, e in self.products if e != _whole(e)]

    def at(self, n: int, exact: bool) -> Value:
        """Its value: as a ball, unless it is wanted ``exact`` and can be."""
        one = fmpq(1) if exact and n <= _EXACT_TO else arb(1)
        value = _raised(self.base, n) if exact else arb(self.base) ** n
        if not (type(self.square) is int and self.square == 1):
            value *= _raised(self.square, n * n)
        for coefficients, e in self.products:
            if is_ball(one) and len(coefficients) == 2:
                product = arb(coefficients[0]).rising(n)
            else:
                product = one * math.prod(map(fmpq_poly(list(coefficients)), range(n)))
            value *= product ** _whole(e) if e == _whole(e) else arb(product) ** arb(e)
        for a, k, c in self.powers:
            value *= arb(n + a) ** arb(k * n + c)
        return value


FLAT = Growth()


class Reading(NamedTuple):
    """An unknown factor that is defined, and depends on each named sequence up to index n + its shift.

    If it is ``plain``, it is that one term of that one sequence.
    """

    shifts: frozenset[tuple[str, int]]
    plain: bool = False

    def moved(self, slope: int, offset: int) -> Reading:
        """The factor at slope n + offset."""
        if slope != 1 and self.shifts:
            raise Unshown("a sequence that is being defined is read too far ahead")
        return Reading(frozenset((name, shift + offset) for name, shift in self.shifts), self.plain)


@dataclass(frozen=True)
class Term:
    """scale × quotient(n) × growth(n), and × the factor ``reading`` if there is one.

    The scale of a ``rough`` term is a ball that holds another number at each n. A ``weak`` term has a further
    factor that is only known to lie in [0, 1]. The *unit* of a term is quotient × growth, which the methods from
    `unit_at` on are about.
    """

    quotient: Quotient = UNIT
    growth: Growth = FLAT
    scale: Value = 1
    rough: bool = False
    weak: bool = False
    reading: Reading | None = None

    def scaled(self, factor: Value) -> Term:
        """The term times a number. A rational one goes into the quotient."""
        if is_ball(factor) or type(factor) is Form:
            quotient, scale = self.quotient, _times(self.scale, factor)
        else:
            quotient, scale = self.quotient if factor == 1 else self.quotient.scaled(factor), self.scale
        return Term(quotient, self.growth, scale, self.rough, self.weak, self.reading)

    def __mul__(self, other: Term) -> Term:
        reading = self.reading or other.reading
        if self.reading and other.reading:
            reading = Reading(self.reading.shifts | other.reading.shifts)
        return Term(
            self.quotient * other.quotient,
            self.growth * other.growth,
            _times(self.scale, other.scale),
            self.rough or other.rough,
            self.weak or other.weak,
            reading,
        )

    def __pow__(self, n: int) -> Term:
        """A power other than the 0th. A negative one is valid from `steady` on."""
        if n < 0 and (self.weak or self.reading or not sure_sign(self.scale)):
            raise Unshown("a divisor may be zero")
        reading = self.reading and Reading(self.reading.shifts)
        scale = _raised(known(self.scale), n)
        return Term(self.quotient**n, self.growth**n, scale, self.rough, self.weak, reading)

    def moved(self, slope: int, offset: int) -> Term:
        """The term at slope n + offset, for a slope from 1."""
        growth, reading = self.growth, self.reading and self.reading.moved(slope, offset)
        term = replace(self, quotient=self.quotient.moved(slope, offset), reading=reading)
        if growth == FLAT:
            return term
        if growth.fractions:
            raise Unshown("a fractional power of a product is shifted")
        base = _times(_raised(growth.base, slope), _raised(growth.square, 2 * slope * offset))
        term = replace(term, growth=Growth(base, _raised(growth.square, slope * slope)))
        term = term.scaled(_raised(growth.base, offset) * _raised(growth.square, offset * offset))
        for coefficients, e in growth.products:
            p = fmpq_poly(list(coefficients))
            stretched = Quotient(run_of(p, slope).top(linear(slope, 0)))
            term *= (with_ratio(stretched, 0, 1) * Term(run_of(p, offset).moved(slope, 0))) ** _whole(e)
        for a, k, c in growth.powers:
            term *= linear_power(slope, offset + a, k * slope, k * offset + c)
        return term

    @property
    def is_exact(self) -> bool:
        """Whether the term is one known function of n."""
        return not (self.rough or self.weak or self.reading)

    def unit_at(self, n: int, exact: bool = False) -> Value:
        """The unit at an index."""
        return self.quotient(n) * self.growth.at(n, exact)

    @cached_property
    def steady(self) -> int:
        """An index from which the unit is not zero, and each ratio has the sign of the base."""
        start = self.quotient.steady()
        for coefficients, _ in self.growth.products:
            start = steady(fmpq_poly(list(coefficients)), start)
        return max([start, *(int(fmpq(-a).floor()) + 1 for a, _, _ in self.growth.powers)])

    @property
    def alternates(self) -> bool:
        """Whether the unit changes its sign at each step."""
        return sure_sign(self.growth.base) < 0

    @property
    def last_sign(self) -> int:
        """The sign from `steady` on of a unit that does not alternate."""
        if all(len(p) == 2 and p[0] > 0 for p, _ in self.growth.products):
            return sure_sign(self.quotient.lead)
        return sure_sign(self.unit_at(self.steady))

    @cached_property
    def ratio(self) -> Quotient:
        """unit(n + 1)/unit(n) but for base, square^(2n + 1), the fractions and each (1 + 1/(n + a))^(k n + c)."""
        ratio = self.quotient.moved(1, 1) * self.quotient**-1
        for coefficients, e in self.growth.products:
            ratio *= Quotient(fmpq_poly(list(coefficients))) ** _whole(e)
        for a, k, _ in self.growth.powers:
            ratio *= Quotient(linear(1, a + 1)) ** k
        return ratio

    @cached_property
    def pace(self) -> tuple[int, Value]:
        """(−1, 0) if the unit falls at least geometrically, (1, 0) if it so grows, and (0, p) if it is like n^p."""
        growth = self.growth
        if not (growth.products or growth.powers) and growth.square == 1:
            speed = sure_sign(abs(growth.base) - 1)
            return speed, 0 if speed else self.quotient.degree
        ratio, turns = self.ratio, sum(k for _, k, _ in growth.powers)
        speed = sure_sign(growth.square - 1) or sure_sign(ratio.degree + sum(c for _, c in growth.fractions))
        speed = speed or sure_sign(abs(growth.base) * (arb(turns).exp() if turns else 1) - 1)
        if speed:
            return speed, 0
        if growth.fractions or any(k for _, k, _ in growth.powers):
            raise Unshown("the growth of a term is too close to call")
        degree = ratio.top.degree()
        exponent = ratio.top[degree - 1] - ratio.bottom[degree - 1] if degree else 0
        return 0, exponent + sum(c for _, _, c in growth.powers)

    def ratio_bound(self, n: int) -> Value:
        """A bound below 1 on |unit(m + 1)/unit(m)| for all m ≥ n; None if there is none yet."""
        growth, ratio = self.growth, self.ratio
        if n < max(self.steady, 1) or not (growth.square == 1 or growth.square < 1):
            return None
        # The ratio is something bounded times m^excess square^(2m + 1), which must not rise from n on.
        excess = ratio.degree + sum(c for _, c in growth.fractions)
        if excess > 0 and not arb(fmpq(n + 1, n)) ** excess * growth.square**2 <= 1:
            return None
        bounds = (ratio * INDEX**-ratio.degree if ratio.degree else ratio).bounds(n)
        if bounds is None:
            return None
        bound = max(map(abs, bounds)) * abs(arb(growth.base)) * arb(n) ** ratio.degree
        bound *= math.prod(arb(n + a) ** arb(c) for a, c in growth.fractions) * arb(growth.square) ** (
            2 * n + 1
        )
        for a, k, c in growth.powers:
            # With v = m + a: v log(1 + 1/v) lies in [1 − 1/(2v), 1], and log(1 + 1/v) in [0, 1/v].
            step = 1 / fmpq(n + a)
            bound *= arb(max(k, k * (1 - step / 2)) + max(0, (c - k * a) * step)).exp()
        return bound.upper() if bound.upper() < 1 else None

    def decay(self, n: int) -> Value:
        """For a unit like a power of n: q with |unit(m + 1)/unit(m)| ≤ exp(−q/m) for all m ≥ n, or None."""
        if n < max(self.steady, 1):
            return None
        logarithm = self.ratio + Quotient(-1)  # log r ≤ r − 1, and 1/(v + 1) ≤ log(1 + 1/v) ≤ 1/v
        for a, _, c in self.growth.powers:
            logarithm += Quotient(c, linear(1, a + int(c < 0)))
        bounds = (logarithm * INDEX).bounds(n)
        return None if bounds is None else -bounds[1]

    def falls_from(self, n: int) -> bool:
        """Whether the size of the unit is shown never to rise from n on."""
        if self.pace[0]:
            return self.ratio_bound(n) is not None
        decay = self.decay(n)
        return decay is not None and decay >= 0

    def enclosure(self, n: int) -> Value:
        """A ball that holds the unit at every index from n on; None if n is too early to tell."""
        if self.growth in (FLAT, Growth(-1)):
            bounds = self.quotient.bounds(n)
            ball = bounds and between(*bounds)
        else:
            ball = between(0, self.unit_at(n)) if self.falls_from(n) else None
        return ball if ball is None or not self.alternates else between(ball, -ball)

    def tail_factor(self, n: int) -> Value:
        """F such that |unit(n)| + |unit(n + 1)| + ... ≤ F |unit(n)|; None if n is too early to tell."""
        if self.pace[0]:
            bound = self.ratio_bound(n)
            return None if bound is None else 1 / (1 - bound)
        decay = self.decay(n)  # so |unit(m)| ≤ |unit(n)| (n/m)^decay, which is compared with its integral
        return 1 + n / (decay - 1) if decay is not None and decay > 1 else None


def with_ratio(ratio: Quotient, start: int, value: Value) -> Term:
    """The term that is ``value`` at ``start``, and goes on by a ratio with no zero or pole at the integers there."""
    quotient, growth = UNIT, Growth(ratio.lead)
    for part, direction in ((ratio.top, 1), (ratio.bottom, -1)):
        for factor, times in part.factor()[1]:
            degree = factor.degree()
            monic = factor / factor[degree]
            shift = int((monic[degree - 1] / degree).ceil()) - 1
            if abs(shift) > _FURTHEST_SHIFT and not (degree == 1 and shift < 0 and monic[0].q == 1):
                shift = 0
            p = monic(linear(1, -shift))
            quotient *= run_of(p, shift) ** (direction * times)
            growth *= Growth(products=((tuple(p.coeffs()), direction * times),))
    unit = Term(quotient, growth)
    return unit.scaled(divide(1, unit.unit_at(start, exact=True))).scaled(value)


def linear_power(slope: Value, offset: Value, k: int, c: Value) -> Term:
    """(slope n + offset)^(k n + c), where the slope is positive, at the indices where the base is."""
    a, whole = fmpq(offset) / slope, int(fmpq(c).floor())
    powers = ((a, k, c - whole),) if k or c != whole else ()
    term = Term(Quotient(linear(1, a)) ** whole, Growth(power(slope, k), powers=powers))
    return term.scaled(real_power(slope, c))
