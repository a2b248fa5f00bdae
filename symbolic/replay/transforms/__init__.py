"""Claims that are first rewritten as claims about sequences."""

from __future__ import annotations

from ...language.claim import Claim
from .laplace import provisos, transformed

__all__ = ["explanation", "provisos", "transformed"]

_LAPLACE = (
    "Clear powers of the variable from the divisors, and take Laplace transforms as series in z = 1/t; the name "
    "of a function now stands for its transform. A convolution becomes a product, a factor x becomes -d/dt, a "
    "factor exp(c*x) shifts t by c, and a random sum becomes P(F) - p(0)."
)


def explanation(claim: Claim) -> str:
    """What `transformed` does to a claim that it changes, for the reader of a proof."""
    return _LAPLACE
