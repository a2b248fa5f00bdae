"""The collective model."""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

from ..aggregates import Collective
from ..backends.certified import CertifiedBackend
from ..backends.enclosure import Enclosures
from ..exceptions import InputError
from ..limits import FAR
from ..severities.coarse import Outline
from .base import Model
from .plans import plan
from .requests import Request

_ROUGH_POINTS, _ROUGH_TRIES = 1000, 30


@dataclass(frozen=True, repr=False)
class Compound(Collective, Model):
    """S = Y_1 + ... + Y_N, with f = Σ p(n) h^{*n}: Hesselager (1994), (1.2).

    The claims are independent of each other and of N, and all have the severity's law h.

    >>> from truetail.exact import Poisson, Severity
    >>> model = Compound(Poisson(5), Severity({1: 0.5, 2: 0.3, 3: 0.2}))
    >>> model.pmf(3, backend="fraction").strings()
    ['exp(-5)', '5/2*exp(-5)', '37/8*exp(-5)']
    >>> print(model.quantile(0.995), *model.moments(2, backend="fraction"))
    21 17/2 359/4
    """

    def rough_quantile(self, level: Fraction, guess: int) -> int:
        """The quantile on a lattice so wide that a thousand points hold it."""
        outline, factor = Outline(self.severity), -(-min(2 * guess, FAR) // _ROUGH_POINTS)
        digits = 15 + int(1 / (1 - level)).bit_length() * 3 // 10
        try:
            for _ in range(_ROUGH_TRIES):
                request = Request(Collective(self.count, outline.widened(factor, _ROUGH_POINTS)), "cdf")
                cdf = Enclosures(plan(request, _ROUGH_POINTS, CertifiedBackend(digits)).run().numbers, digits)
                points = 1 + bisect_left(cdf, True, key=lambda value: bool(value >= level))
                guess = points * factor
                if points > _ROUGH_POINTS and guess < FAR:
                    factor *= 64
                elif 2 * points < _ROUGH_POINTS and factor > 1:
                    factor = -(-guess * 3 // (2 * _ROUGH_POINTS))
                else:
                    break
        except (InputError, TypeError):  # a sympy parameter
            pass
        return guess

    def __repr__(self) -> str:
        return f"Compound({self.count!r}, {self.severity!r})"
