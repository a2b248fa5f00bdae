"""A claim size as series: its masses and its tails."""

import math
from bisect import bisect_left

from ..scalars import enclose
from ..severities import BaseSeverity
from ..severities.discretised import Discretised
from ..severities.ladder import Ladder
from .series import Engine, Series, log2_above


def masses(severity: BaseSeverity, points: int, engine: Engine) -> Series:
    """The first masses, or fewer where the support ends."""
    if not isinstance(severity, Ladder):
        return engine.masses(severity, points)
    claims = severity.claims
    heights = tails(claims, points, 1, engine)[0].scaled(1 / claims.moment(1))
    return heights.padded(min(len(heights) + severity.shift, points), severity.shift)


def tails(severity: BaseSeverity, points: int, order: int, engine: Engine) -> list[Series]:
    """Λ^t of the masses for t = 1, ..., order, which must be finite. Each is summed back from its last point."""
    if severity.greatest is not None:
        points = max(min(points, severity.greatest), 1)
    if not severity.enclosable:  # its masses are differences of its tails, and not the other way round
        return [engine.of(severity.tail_balls(points, t, engine.balls.bits)) for t in range(1, order + 1)]
    found = [masses(severity, points, engine)]
    for t in range(1, order + 1):
        last = engine.of([severity.tail(points - 1, t)]).padded(points, points - 1)
        found.append(found[-1][1:].plus(last).summed(backwards=True))
    return found[1:]


def log_survival(severity: BaseSeverity, index: int) -> float:
    """Of P(Y > index)."""
    return log2_above(enclose(severity.tail(index), 20))


def negligible_from(severity: BaseSeverity, end: int, bits: int) -> int:
    """The least index, or else `end`, from which a continuous law has less mass than 2^-bits."""
    if not isinstance(severity, Discretised) or not -math.inf < log_survival(severity, end - 1) < -bits:
        return end
    return bisect_left(range(end), True, lo=1, key=lambda index: log_survival(severity, index - 1) < -bits)
