"""The number of claims among independent risks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..scalars import Exact, brief, parameter
from ..settings import cached_property
from .base import Coefficients, Count
from .logderivative import Polynomial, coefficients, from_flint, rational_product, to_flint
from .sundt import listed


def _expand(factors: Sequence[tuple[Exact, Exact]], terms: int) -> list[Exact]:
    """The first `terms` coefficients of Π (u + v z)."""
    product: list[Exact] = [Fraction(1)]
    if all(isinstance(c, Fraction) for factor in factors for c in factor):
        product = list(rational_product(factors, terms))
    else:
        for u, v in factors:
            product = [u * c + v * d for c, d in zip([*product, 0], [0, *product], strict=True)][:terms]
    return [*product, *[Fraction(0)] * terms][:terms]


@dataclass(frozen=True, repr=False)
class PoissonBinomial(Count):
    """The number of claims when risk i has one with probability q_i: P(z) = Π (1 − q_i + q_i z).

    This is the count of White and Greville (1959). Any 0 ≤ q_i ≤ 1 is allowed. With none equal to 1 it is in
    Sundt's class, and k is the number of different q_i above 0.

    >>> PoissonBinomial([0.1, 0.5, 1]).pmf(2)
    Fraction(1, 2)
    """

    q: tuple[Exact, ...]

    def __post_init__(self) -> None:
        given = listed(self.q, "the Poisson-binomial q")
        self._set(q=tuple(parameter(q, "a claim probability", least=0, most=1) for q in given))

    @property
    def least(self) -> int:
        return self.q.count(1)

    @property
    def greatest(self) -> int:
        return len(self.q) - self.q.count(0)

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        return _expand([(1 - q + q * z, q) for q in self.q], terms)

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        return self.pgf_coefficients(z, n + 1)[n] if n <= self.greatest else Fraction(0)

    @cached_property
    def _coefficients(self) -> Coefficients:
        """From P'/P = Σ q_i/(1 − q_i + q_i z), over a common denominator."""
        risks = Counter(q for q in self.q if q != 0)
        k, factors = len(risks), {q: (1 - q, q) for q in risks}
        bottom = _expand(list(factors.values()), k + 1)
        if all(isinstance(q, Fraction) for q in risks):
            whole = to_flint(bottom)
            parts = (whole // to_flint(factors[q]) * to_flint([number * q]) for q, number in risks.items())
            return coefficients(from_flint(sum(parts, to_flint([]))), tuple(bottom))
        top: Polynomial = (Fraction(0),) * k
        for q, number in risks.items():
            others = _expand([factor for key, factor in factors.items() if key != q], k)
            top = tuple(c + number * q * d for c, d in zip(top, others, strict=True))
        return coefficients(top, tuple(bottom))

    def panjer(self) -> tuple[Exact, Exact] | None:
        if self.least or len(set(self.q) - {0}) > 1:
            return None
        [a], [b] = self._coefficients
        return a, b

    def sundt(self) -> Coefficients | None:
        return None if self.least else self._coefficients

    def __repr__(self) -> str:
        shown = [*map(brief, self.q[:6]), *["..."] * (len(self.q) > 6)]
        return f"PoissonBinomial(q=[{', '.join(shown)}])"
