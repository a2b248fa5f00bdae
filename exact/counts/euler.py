"""The Euler and generalized Euler counts, which Hürlimann (2016) names in Example 4.1."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ..exceptions import InputError
from ..scalars import Exact, ball, is_symbolic, named, parameter, power
from ..settings import cached_property
from .base import Count, Singularity

MAX_TERMS = 1_000_000
_WRITTEN_OUT = 64  # the rational weight of n has about n² digits, so later ones are named instead
_MAX_FACTORS = 32


@lru_cache(maxsize=16)
def _weights(theta: Exact, q: Exact, a: Exact, precision: int) -> list[Any]:
    """The balls of w(0), w(1), ... found so far at one precision."""
    return [ball(1)]


def _series_ball(theta: Exact, q: Exact, a: Exact, z: Exact, n: int) -> Any:
    """Σ_{k≥n} C(k, n) w(k) z^(k−n) for w(k) = theta^k (a; q)_k/(q; q)_k, with a geometric bound on the rest."""
    from flint import arb, ctx

    weights = _weights(theta, q, a, ctx.prec)
    rate, base, top, point = map(ball, (theta, q, a, z))
    total, factor, tolerance = arb(0), arb(1), arb(2) ** -ctx.prec
    for k in range(n, n + MAX_TERMS):
        for j in range(len(weights), k + 1):
            weights[j : j + 1] = [weights[j - 1] * rate * (1 - top * base ** (j - 1)) / (1 - base**j)]
        term = factor * weights[k]
        total += term
        step = point * (k + 1) / (k + 1 - n)
        if (k - n) % 16 == 0:
            ratio = step * rate * (1 + abs(top) * base**k) / (1 - base ** (k + 1))  # bounds all later ratios
            rest = term * ratio / (1 - ratio)
            if ratio < 1 and rest.abs_upper() <= tolerance * total.abs_upper():
                return total + rest.union(0)
        factor *= step
    raise InputError(
        f"the Euler series needs more than {MAX_TERMS:,} terms; take theta and q further below 1"
    )


class QSeries(Count):
    """A count with p(n) proportional to theta^n (a; q)_n/(q; q)_n."""

    theta: Exact
    q: Exact
    a: Exact

    def _check(self, a: Exact) -> None:
        self._set(
            theta=parameter(self.theta, "the Euler theta", least=0, below=1),
            q=parameter(self.q, "the Euler q", least=0, below=1),
            a=parameter(a, "the generalized Euler a", most=1),
        )

    @property
    def greatest(self) -> int | None:
        return 0 if self.theta == 0 or self.a == 1 else None

    def _logarithm(self, value: Exact) -> int | None:
        """The m with value = q^m, if there is a small positive one."""
        return next((m for m in range(1, _MAX_FACTORS + 1) if value == power(self.q, m)), None)

    @cached_property
    def _factors(self) -> list[tuple[Exact, Exact]] | None:
        """Pairs (u, v) whose (1 − u z)/(1 − v z) multiply to a multiple of the pgf, if finitely many do."""
        if self.greatest == 0:
            return []
        if self.q == 0:
            return [(self.a * self.theta, self.theta)]
        m = self._logarithm(self.a)
        return None if m is None else [(Fraction(0), self.theta * power(self.q, j)) for j in range(m)]

    def _series(self, z: Exact, n: int) -> Exact:
        if z == 0 and (n <= _WRITTEN_OUT or any(map(is_symbolic, (self.theta, self.q, self.a)))):
            steps = (self.theta * (1 - self.a * self.q**j) / (1 - self.q ** (j + 1)) for j in range(n))
            return math.prod(steps, start=Fraction(1))
        return named("euler_series", _series_ball, self.theta, self.q, self.a, z, n)

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        if self._factors is not None:
            return self.pgf_coefficients(z, n + 1)[n]
        if n == 0 and (m := self._logarithm(z)):  # the infinite products cancel, but for m factors each
            rates = (self.theta * power(self.q, j) for j in range(m))
            return math.prod((1 - rate) / (1 - self.a * rate) for rate in rates)
        return self._series(z, n) / self._series(Fraction(1), 0)

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        if self._factors is None:
            return super().pgf_coefficients(z, terms)
        values = [Fraction(n == 0) for n in range(terms)]
        for u, v in self._factors:
            scale, earlier, latest = (1 - v) / (1 - u), Fraction(0), Fraction(0)
            for n, value in enumerate(values):
                latest = (scale * ((1 - u * z) * value - u * earlier) + v * latest) / (1 - v * z)
                values[n], earlier = latest, value
        return values

    def singularity(self) -> Singularity:
        return Singularity(math.inf) if self.greatest == 0 else Singularity(1 / self.theta, pole=True)


@dataclass(frozen=True, repr=False)
class Euler(QSeries):
    """p(n) = (theta; q)_∞ theta^n/(q; q)_n, for 0 ≤ theta < 1 and 0 ≤ q < 1.

    Here (x; q)_n = (1 − x)(1 − x q) ... (1 − x q^(n−1)). Hürlimann (2016), Example 4.1, names the law without a
    formula. The pgf is (theta; q)_∞/(theta z; q)_∞, so his series (22) needs theta < 1/2.

    >>> float(Euler(0.5, 0.5).pmf(0))
    0.2887880950866024
    """

    theta: Exact
    q: Exact

    def __post_init__(self) -> None:
        self._check(Fraction(0))


@dataclass(frozen=True, repr=False)
class GenEuler(QSeries):
    """p(n) = theta^n (a; q)_n/(q; q)_n (theta; q)_∞/(a theta; q)_∞, for a ≤ 1 and theta and q as in `Euler`.

    The probabilities sum to 1 by the q-binomial theorem. a = 0 gives the Euler law, and a = q the geometric.

    >>> GenEuler(0.5, 0.25, 0.25).pmf(2)
    Fraction(1, 8)
    """

    theta: Exact
    q: Exact
    a: Exact

    def __post_init__(self) -> None:
        self._check(self.a)
