"""The step of 1 that nobody chose, and whether it is too wide for the claims."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from ..exceptions import warn
from ..scalars import amount_text
from ..scalars.steps import step_for

Cdf: TypeAlias = Callable[[Fraction], float]
"""The distribution function of the claims as given, in money."""

_OCTAVES = 1000
_HUGE = Fraction(2**_OCTAVES)


class _Default(int):
    """A number that can be told from the same one given by a caller."""


DEFAULT_STEP: object = _Default(1)


def cdf_of(weights: Mapping[Fraction, Fraction] | Mapping[Fraction, int]) -> Cdf:
    """For amounts with their weights."""
    amounts = np.array([float(min(amount, _HUGE)) for amount in weights])
    total = sum(weights.values()) or 1
    shares = np.array([float(weight / total) for weight in weights.values()])
    return lambda x: float(shares[amounts <= float(min(x, _HUGE))].sum())


def share_below(cdf: Cdf, x: Fraction) -> float:
    """The share of the claims above zero that are at most x."""
    zero = cdf(Fraction(0))
    return (cdf(x) - zero) / (1 - zero) if zero < 1 - 1e-12 else 0.0


def fitting_step(cdf: Cdf) -> str:
    """A round step that is small beside the median of the claims above zero."""
    powers = range(-_OCTAVES, _OCTAVES)
    place = bisect_left(powers, True, key=lambda k: share_below(cdf, Fraction(2) ** k) >= 0.5)
    return amount_text(step_for(Fraction(2) ** (place - _OCTAVES)))


def lost_claims(cdf: Cdf, step: Fraction, most: float = 0.5) -> str | None:
    """What is wrong, if a share `most` of the claims lies within half a step of zero."""
    share = share_below(cdf, step / 2)
    return f"rounds the claims away: {share:.0%} of them are at most half of it" if share >= most else None


def check_default(step: object, cdf: Cdf) -> None:
    """Warn if the caller gave no step, and the default loses the claims."""
    if step is DEFAULT_STEP and (fault := lost_claims(cdf, Fraction(1))):
        warn(f"the default step of 1 {fault}; give a step such as step={fitting_step(cdf)}")
