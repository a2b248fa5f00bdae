"""The law of a random sum of claims."""

from dataclasses import dataclass
from fractions import Fraction

from ..backends import Backend, Number
from ..counts import Count
from ..counts.base import greatest_of_sum
from ..exceptions import InputError
from ..recursions import compound_moments
from ..scalars import brief, is_infinite
from ..severities import BaseSeverity
from .base import Aggregate


@dataclass(frozen=True, repr=False)
class Collective(Aggregate):
    """S = Y_1 + ... + Y_N, for independent claims of one law and a count that is independent of them."""

    count: Count
    severity: BaseSeverity

    def __post_init__(self) -> None:
        if not isinstance(self.count, Count):
            raise InputError(f"the count must be a law such as Poisson(5), not {brief(self.count)}")
        if not isinstance(self.severity, BaseSeverity):
            raise InputError(
                f"the severity must be a law such as Severity({{1: 1}}), not {brief(self.severity)}"
            )

    @property
    def step(self) -> Fraction:
        return self.severity.step

    @property
    def greatest(self) -> int | None:
        return greatest_of_sum(self.count.greatest, self.severity.greatest)

    @property
    def given_masses(self) -> bool:
        return not self.severity.enclosable

    def finite_moments(self, order: int) -> int:
        # Unless S is zero, E S^j is finite just if E N^j and E Y^j both are.
        for j in range(1, order + 1):
            if self.greatest != 0 and (
                (self.count.greatest is None and is_infinite(self.count.factorial_moment(j)))
                or not self.severity.has_moment(j)
            ):
                return j - 1
        return order

    def moment_methods(self) -> tuple[str, ...]:
        """Hesselager's Theorem 2, of which Panjer's class is the case k = 1, or its (3.3) alone."""
        ratio = ("hesselager",) if self.count.ratio() else ()
        return (*ratio, *(("panjer",) if self.count.panjer() else ()), "convolution")

    def lattice_moments(self, order: int, backend: Backend, method: str | None = None) -> list[Number]:
        if self.greatest == 0 or order == 0:
            return [backend.zero] * order
        mu = [backend.one, *(backend.convert(self.severity.moment(j)) for j in range(1, order + 1))]
        ratio = None if method == "convolution" else self.count.ratio()
        return compound_moments(self.count.weighted_moments(Fraction(1), order), mu, ratio, backend)
