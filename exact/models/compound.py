"""The collective model."""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

from ..backends import Backend, Number
from ..counts import Count
from ..exceptions import InputError
from ..limits import FAR
from ..recursions import compound_moments
from ..scalars import brief, is_infinite
from ..severities import BaseSeverity
from ..severities.coarse import Outline
from .base import Model

_ROUGH_POINTS, _ROUGH_TRIES = 1000, 30


@dataclass(frozen=True, repr=False)
class Compound(Model):
    """S = Y_1 + ... + Y_N, with f = Σ p(n) h^{*n}: Hesselager (1994), (1.2).

    The claims are independent of each other and of N, and all have the severity's law h.

    >>> from truetail.exact import Poisson, Severity
    >>> model = Compound(Poisson(5), Severity({1: 0.5, 2: 0.3, 3: 0.2}))
    >>> model.pmf(3, backend="fraction").strings()
    ['exp(-5)', '5/2*exp(-5)', '37/8*exp(-5)']
    >>> print(model.quantile(0.995), *model.moments(2, backend="fraction"))
    21 17/2 359/4
    """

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
        claims, size = self.count.greatest, self.severity.greatest
        if claims == 0 or size == 0:
            return 0
        return None if claims is None or size is None else claims * size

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

    def rough_quantile(self, level: Fraction, guess: int) -> int:
        """The quantile on a lattice so wide that a thousand points hold it."""
        outline, factor = Outline(self.severity), -(-min(2 * guess, FAR) // _ROUGH_POINTS)
        digits = 15 + int(1 / (1 - level)).bit_length() * 3 // 10
        try:
            for _ in range(_ROUGH_TRIES):
                cdf = Compound(self.count, outline.widened(factor, _ROUGH_POINTS)).cdf(
                    _ROUGH_POINTS, digits=digits
                )
                points = 1 + bisect_left(cdf, True, key=lambda value: bool(value >= level))
                guess = points * factor
                if points > _ROUGH_POINTS and guess < FAR:
                    factor *= 64
                elif 2 * points < _ROUGH_POINTS and factor > 1:
                    factor = -(-guess * 3 // (2 * _ROUGH_POINTS))
                else:
                    break
        except (InputError, TypeError):  # a sympy parameter, or a limit that even this run passes
            pass
        return guess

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

    def __repr__(self) -> str:
        return f"Compound({self.count!r}, {self.severity!r})"
