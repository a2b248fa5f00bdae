"""A count's pgf at a series, with no subtraction: one recipe for each kind of count, which also prices itself."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from ..aggregates.joint import adds_only, progeny_of, solvable
from ..counts import Binomial, Count, PoissonBinomial
from ..counts.lagrangian import Progeny
from ..counts.modified import Rescaled
from ..counts.nested import Nested
from ..scalars import Exact, enclose, power
from . import claims
from .composition import claims_needed, composed, stride
from .policies import portfolio
from .rates import Work
from .series import Engine, Series, log2_above, product, raised

_FEW_POINTS, _FAINT = 256, 200  # bits, for the second
_FEW_KINDS = 4  # of risk in a Poisson-binomial count, up to which their powers are multiplied
_MOST_ORDER = 100  # of a count's recursion: each order costs a product


@dataclass(frozen=True)
class Recipe(ABC):
    """A way to P(h) for one count, and for series h with the constant term `at_zero` and a sum of 1 at most."""

    count: Count
    at_zero: Exact

    @property
    @abstractmethod
    def name(self) -> str:
        """The named method whose formula it follows."""

    @abstractmethod
    def series(self, h: Series, points: int, engine: Engine) -> Series:
        """P(h), below the index `points`. It may stop early where only zeros follow."""

    @abstractmethod
    def seconds(self, work: Work) -> float:
        """About how long that takes."""

    def derivative(self, h: Series, value: Series, points: int, engine: Engine) -> Series:
        """P'(h), given P(h), for a count with a mean of 1 at most."""
        most, kept = self.count.greatest, 1 - self.at_zero

        def weights(terms: int) -> Series:
            slopes: Series = thinned(self.count, self.at_zero, terms + 1, engine).weighted()[1:]
            return slopes.scaled(1 / kept)

        inner = h.starting(0).scaled(1 / kept)
        return composed(weights, most and most - 1, claims.log_total(self.count), inner, points, engine)


class Certain(Recipe):
    """No claim is above zero."""

    name = "composition"

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        return engine.of([1])

    def derivative(self, h: Series, value: Series, points: int, engine: Engine) -> Series:
        return engine.of([0])

    def seconds(self, work: Work) -> float:
        return 0


@dataclass(frozen=True)
class ChangedAtZero(Recipe):
    """A zero-modified count is its base, scaled above zero."""

    count: Rescaled
    name = "two-step"

    @property
    def base(self) -> Recipe:
        return recipe(self.count.count, self.at_zero)

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        return (
            self.base.series(h, points, engine)
            .scaled(self.count.factor)
            .starting(self.count.pgf(self.at_zero))
        )

    def seconds(self, work: Work) -> float:
        return self.base.seconds(work)


@dataclass(frozen=True)
class TwoSteps(Recipe):
    """The inner count's compound law is the outer count's severity."""

    count: Nested
    name = "two-step"

    def _steps(self) -> tuple[Recipe, Recipe]:
        count = self.count
        return recipe(count.inner, self.at_zero), recipe(count.outer, count.inner.pgf(self.at_zero))

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        inner, outer = self._steps()
        return outer.series(inner.series(h, points, engine).starting(outer.at_zero), points, engine)

    def seconds(self, work: Work) -> float:
        inner, outer = self._steps()
        return inner.seconds(work) + outer.seconds(work.after(self.count.inner.greatest))


@dataclass(frozen=True)
class Powers(Recipe):
    """Π (1 − q + q h)^n over the kinds of risk."""

    risks: tuple[tuple[Exact, int], ...]
    name = "convolution"

    def _power(self, q: Exact, n: int, h: Series, points: int, engine: Engine) -> Series:
        return raised(h.scaled(q).plus(engine.of([1 - q])), n, points) if n else engine.of([1])

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        return product([self._power(q, n, h, points, engine) for q, n in self.risks], points)

    def derivative(self, h: Series, value: Series, points: int, engine: Engine) -> Series:
        if len(self.risks) > 1:
            return super().derivative(h, value, points, engine)
        [(q, n)] = self.risks
        return self._power(q, n - 1, h, points, engine).scaled(n * q)

    def seconds(self, work: Work) -> float:
        return sum(work.power(n) for _, n in self.risks) + (len(self.risks) - 1) * work.product()


@dataclass(frozen=True)
class Linear(Recipe):
    """Sundt (1992), with each weight a_i + b_i x/(i s) written as (a_i (s − x) + (a_i + b_i/i) x)/s.

    A count whose recursion holds only from n = 2, and that is never zero, adds p(1) h(s).
    """

    a: tuple[Exact, ...]
    b: tuple[Exact, ...]
    is_late: bool

    @property
    def name(self) -> str:
        return "panjer" if len(self.a) == 1 else "sundt"

    @property
    def _ends(self) -> list[Exact]:
        return [a + b * Fraction(1, i) for i, (a, b) in enumerate(zip(self.a, self.b, strict=True), 1)]

    @property
    def _inverse(self) -> Exact:
        return Fraction(1) / (1 - sum(value * power(self.at_zero, i) for i, value in enumerate(self.a, 1)))

    def _mixed(self, rows: list[list[Exact]], h: Series, points: int, engine: Engine) -> list[Series]:
        """Σ row[i] h^i over the divisor, for each row."""
        inverse, convolved = self._inverse, h
        sums = [engine.of([row[0] * inverse]) for row in rows]
        for i in range(1, max(map(len, rows))):
            convolved = convolved.times(h, points) if i > 1 else h
            for k, row in enumerate(rows):
                if i < len(row) and row[i] != 0:
                    sums[k] = sums[k].plus(convolved.scaled(row[i] * inverse))
        return sums

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        forcing = [0, self.count.pmf(1)] if self.is_late else [0]
        start = engine.of([self.count.pgf(self.at_zero)])
        if all(b == 0 for b in self.b):
            u, r = self._mixed([[0, *self.a], forcing], h, points, engine)
            return engine.solved(start, r, None, u, points, divided=False)
        u, v, r = self._mixed([[0, *self.a], [0, *self._ends], forcing], h, points, engine)
        return engine.solved(start, r.weighted(), u if len(u) > 1 else None, v.weighted(), points)

    def derivative(self, h: Series, value: Series, points: int, engine: Engine) -> Series:
        """From P'(w) (1 − Σ a_i w^i) = P(w) Σ (i a_i + b_i) w^(i−1), which lacks p(1) for a late count."""
        u, top = self._mixed(
            [[0, *self.a], [i * end for i, end in enumerate(self._ends, 1)]], h, points, engine
        )
        r = value.times(top, points).plus(
            engine.of([self.count.pmf(1) * self._inverse if self.is_late else 0])
        )
        return engine.solved(r[:1], r, None, u, points, divided=False) if len(u) > 1 else r

    def seconds(self, work: Work) -> float:
        wide, channels = (
            work.after(len(self.a)),
            1 + (any(a != 0 for a in self.a) and any(b != 0 for b in self.b)),
        )
        return (len(self.a) - 1) * work.product(wide.reach) + wide.solve(channels)


@dataclass(frozen=True)
class Branching(Recipe):
    """F = h φ(F), for a Lagrangian count whose offspring have the pgf φ. The shifted count has φ(F).

    Newton's step from n terms to 2 n needs no subtraction. With F cut after n terms, the next n are those of
    h φ(F), divided by the series 1 − h φ'(F): a renewal equation. See Pivoteau, Salvy and Soria (2012).
    """

    progeny: Progeny
    name = "lagrangian"

    @property
    def _offspring(self) -> Recipe:
        return recipe(self.progeny.offspring, self.progeny.pgf(self.at_zero))

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        offspring = self._offspring
        root = offspring.at_zero
        inverse = 1 / (1 - self.at_zero * offspring.count.pgf_expansion(root, 2)[1])
        f, known = engine.of([root]), min(h.least_step() or points, points)
        for shift in range(((points - 1) // known).bit_length())[::-1]:
            end = -(-points >> shift)
            value = offspring.series(f, end, engine)
            r = h.times(value, end).padded(end)[known:].scaled(inverse)
            slope = h.times(offspring.derivative(f, value, end - known, engine), end - known).scaled(inverse)
            step = engine.solved(r[:1], r, None, slope, end - known, divided=False)
            f, known = f.plus(step.moved(known)).starting(root), end
        return f if self.count is self.progeny else offspring.series(f, points, engine)

    def seconds(self, work: Work) -> float:
        dense = work.after(None)
        half = replace(dense, points=work.points // 2 + 1)
        last = self._offspring.seconds(dense) + self._offspring.seconds(half) / 2 + half.solve(1)
        return (
            2 * (last + 1.5 * work.product(work.reach)) + 12 * work.product(1, 1) * work.points.bit_length()
        )


class Composed(Recipe):
    """Σ p(n) h^{*n}, for any count."""

    name = "composition"

    def series(self, h: Series, points: int, engine: Engine) -> Series:
        lost, inner = expansion(self.count, self.at_zero, h, points, engine)
        weights = partial(thinned, self.count, lost, engine=engine)
        return composed(weights, self.count.greatest, claims.log_total(self.count), inner, points, engine)

    def seconds(self, work: Work) -> float:
        terms = work.claims(self.count.greatest)
        count = stride(terms, work.points)
        giant = work.after(count)
        sums = work.direct(terms * giant.reach) + terms * claims.seconds_each(self.count, work.rates.bits)
        return (
            count * work.product(work.reach, giant.reach)
            + (terms // count + 8) * work.product(giant.reach)
            + sums
        )


def expansion(count: Count, at_zero: Exact, h: Series, points: int, engine: Engine) -> tuple[Exact, Series]:
    """The chance that a claim is left out of a composition, and the law of the others.

    Without the claims of size zero the sum is finite and shorter, but the count's own terms are often far cheaper.
    """
    if at_zero == 0:
        return at_zero, h.starting(0)
    inner = h.starting(0).scaled(1 / (1 - at_zero))
    if count.greatest is not None:
        return Fraction(0), h
    # The first mass above zero sets the least value that the terms left out must be negligible against.
    is_plain = points > _FEW_POINTS and inner[: (inner.least_step() or 0) + 1].logs()[-1] > -_FAINT
    if is_plain and not claims.may_turn_negative(count):
        with_zeros, without = (claims_needed(sizes, points, engine.bits + _FAINT) for sizes in (h, inner))
        if with_zeros < 2 * min(without, points):
            return Fraction(0), h
    return at_zero, inner


def thinned(count: Count, lost: Exact, terms: int, engine: Engine) -> Series:
    """The first probabilities of the number of claims that are kept, when each is lost with that chance."""
    if isinstance(count, PoissonBinomial):
        risks = [(1, q * (1 - lost), n) for q, n in Counter(count.q).items() if q != 0]
        return portfolio(risks, terms, engine).padded(terms)
    if isinstance(way := recipe(count, lost), Composed):
        return engine.of(claims.probabilities(count, lost, terms, engine.balls))
    return way.series(engine.of([lost, 1 - lost]), terms, engine).padded(terms)


def log_inverse(value: Exact) -> float:
    """About log2(1/value), rounded up."""
    return math.ceil(log2_above(enclose(1 / value, 20))) + 1


def recipe(count: Count, at_zero: Exact) -> Recipe:
    """The quickest way for a count, and for claims with that mass at zero."""
    if count.greatest == 0 or at_zero == 1:
        return Certain(count, at_zero)
    if isinstance(count, Rescaled):
        return ChangedAtZero(count, at_zero)
    if isinstance(count, Nested):
        return TwoSteps(count, at_zero)
    if isinstance(count, Binomial):
        return Powers(count, at_zero, ((count.p, count.n),))
    if isinstance(count, PoissonBinomial):
        risks = tuple(Counter(count.q).items())
        return Powers(count, at_zero, risks) if len(risks) <= _FEW_KINDS else Composed(count, at_zero)
    if progeny := progeny_of(count):
        return Branching(count, at_zero, progeny)
    if late := count.late_sundt():
        (a, b), m = late
        if (
            m <= min(count.least, 1)
            and len(a) <= _MOST_ORDER
            and adds_only((a, b))
            and solvable((a, b), at_zero)
        ):
            return Linear(count, at_zero, a, b, bool(m))
    return Composed(count, at_zero)
