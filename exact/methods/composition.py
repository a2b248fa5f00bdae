"""A compound law as one composition of power series."""

from typing import Any

from ..aggregates import Aggregate, Collective
from ..backends import Backend, Number
from ..backends.balls import Ball, sharpened
from ..certified.balls import BallEngine
from ..certified.pmf import pmf
from .convolution import Convolution

_FEW_CLAIMS = 64  # up to this many, the sum term by term is as quick


def enclosed_pmf(model: Collective, points: int, bits: int) -> list[Ball]:
    """The pmf in balls with that many correct bits, as the certified backend finds it."""
    return sharpened(lambda balls: list(pmf(model, points, BallEngine(balls, bits))), bits, "the pmf")


class Composition(Convolution):
    """The sum of `Convolution`, as the count's pgf taken at the severity's.

    On a backend that rounds, it is found in ball arithmetic without subtraction, and each value is rounded once.
    It is the default for a long run of a count that has no stable recursion.
    """

    name = "composition"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        return None if isinstance(model, Collective) else "it needs a count and a severity"

    def stable(self, model: Any, points: int) -> bool:
        claims, greatest = points // max(model.severity.least, 1), model.count.greatest
        return claims > _FEW_CLAIMS and (greatest is None or greatest > _FEW_CLAIMS)

    def quick(self, model: Any) -> bool:
        return False

    def run(self, model: Any, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        values = backend.from_balls(lambda bits: enclosed_pmf(model, points, bits))
        return super().run(model, quantity, order, points, backend) if values is None else values
