"""A count that is itself a random sum of counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..backends.fraction import FRACTION
from ..recursions.stop_loss import sundt_weights, weighted_pmf
from ..scalars import Exact, is_infinite
from ..settings import cached_property
from .base import Coefficients, Count, Singularity, checked_count, greatest_of_sum
from .series import derived_series, product, sums_of

_MAX_SUNDT_ORDER = 100


def _compose(outer: Sequence[Exact], inner: Sequence[Exact]) -> list[Exact]:
    """Σ outer[k] inner^k, where inner[0] is zero."""
    total, raised = [Fraction(0)] * len(outer), [Fraction(n == 0) for n in range(len(outer))]
    for coefficient in outer:
        total = [before + coefficient * term for before, term in zip(total, raised, strict=True)]
        raised = product(inner, raised)
    return total


def _compose_flint(outer: Any, inner: Any) -> Any:
    return outer(inner)


class Nested(Count):
    """A count with the pgf P_outer(P_inner(z))."""

    outer: Count
    inner: Count

    @property
    def least(self) -> int:
        return self.outer.least * self.inner.least

    @property
    def greatest(self) -> int | None:
        return greatest_of_sum(self.outer.greatest, self.inner.greatest)

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        return self.pgf_coefficients(z, n + 1)[n]

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        if self.greatest == 0 or terms == 0:
            return [Fraction(n == 0) for n in range(terms)]
        at, *rest = self.inner.pgf_expansion(z, terms)
        outer = self.outer.pgf_expansion(Fraction(1) if z == 1 else at, terms)
        values = derived_series(self, z, [outer, [Fraction(0), *rest]], _compose_flint, _compose)
        # No ball can show that a coefficient is zero, so the support decides that.
        support = sums_of([n for n, c in enumerate(rest, 1) if c != 0], [c != 0 for c in outer], terms)
        return [value if support >> n & 1 else Fraction(0) for n, value in enumerate(values)]

    @cached_property
    def _sundt(self) -> Coefficients | None:
        """Sundt's class is closed under compounding with a finite law: Hürlimann (2016), (39)."""
        outer, most = self.outer.sundt(), self.inner.greatest
        if outer is None or not outer[0] or not most or len(outer[0]) * most > _MAX_SUNDT_ORDER:
            return None
        h = self.inner.pgf_coefficients(Fraction(0), most + 1)
        if not all(isinstance(value, int | Fraction) for value in (*outer[0], *outer[1], *h)):
            return None
        weights = sundt_weights(*outer, h, _MAX_SUNDT_ORDER + 1, FRACTION)
        if weights.A[0] == 1:
            return None
        recursion = weighted_pmf(weights, Fraction(1), 1, FRACTION)
        return tuple(recursion.a), tuple(recursion.b)

    def sundt(self) -> Coefficients | None:
        return self._sundt

    def panjer(self) -> tuple[Exact, Exact] | None:
        both = self._sundt
        return (both[0][0], both[1][0]) if both and len(both[0]) == 1 else None

    def singularity(self) -> Singularity | None:
        outer, inner = self.outer.singularity(), self.inner.singularity()
        if self.greatest == 0:
            return super().singularity()
        return inner if outer is not None and is_infinite(outer.radius) else None


@dataclass(frozen=True, repr=False)
class CompoundCount(Nested):
    """N = M_1 + ... + M_K, where K has the law `outer` and each M the law `inner`, all independent.

    With a basic Lagrangian `inner`, it is a general Lagrangian count: Hesselager (1997), section 2.

    >>> from truetail.exact import Binomial
    >>> CompoundCount(Binomial(2, 0.5), Binomial(1, 0.5)).pmf(2)
    Fraction(1, 16)
    """

    outer: Count
    inner: Count

    def __post_init__(self) -> None:
        checked_count(self.outer, "the outer count of compound")
        checked_count(self.inner, "the inner count of compound")
