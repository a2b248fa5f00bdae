"""Readings next to the one that was asked for, which the values may fit instead."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis.arrays import MpArray
from ..counts import Binomial, Count, Geometric, NegativeBinomial
from ..counts.modified import Rescaled, ZeroModified, ZeroTruncated
from ..exceptions import InputError
from ..models import Compound, Model
from ..scalars import brief
from ..severities import DISCRETIZATIONS, SEVERITIES, BaseSeverity
from ..severities.discretised import Discretised
from .truth import Truth

_AGREES = 1e-9  # a median relative error that needs no other explanation
_FITS = 1e-4  # the most that a neighbour may have
_BETTER = 1000  # and the factor by which it must beat the reading asked for

_RECIPROCALS = {
    "exponential": (0, "the mean for the rate"),
    "gamma": (1, "the scale for the rate"),
    "weibull": (1, "the rate for the scale"),
    "pareto": (1, "the rate for the scale"),
}
Floats = NDArray[np.float64]


def _counts(count: Count) -> Iterator[tuple[str, Count]]:
    if isinstance(count, Binomial | NegativeBinomial | Geometric) and count.p != 1 and count.p != 0:
        yield "1 − p for p", replace(count, p=1 - count.p)
        if not isinstance(count, Binomial):
            yield "the odds (1 − p)/p for p", replace(count, p=1 / (1 + count.p))
        if isinstance(count, Geometric):
            yield "a geometric count that starts at 1", ZeroTruncated(count)
    elif isinstance(count, Rescaled):
        for words, inner in _counts(count.count):
            yield words, ZeroTruncated(inner) if count.p0 == 0 else ZeroModified(inner, count.p0)


def _severities(severity: BaseSeverity) -> Iterator[tuple[str, BaseSeverity]]:
    if not isinstance(severity, Discretised):
        return
    for rule in DISCRETIZATIONS:
        if rule != severity.rule:
            yield f"another discretisation (--discretize {rule})", replace(severity, rule=rule)
    build, given = SEVERITIES[severity.family], severity.parameters
    lattice: dict[str, Any] = {"step": severity.step, "discretize": severity.rule}
    if severity.family in _RECIPROCALS:
        place, words = _RECIPROCALS[severity.family]
        yield words, build(*given[:place], 1 / given[place], **lattice)


def _models(model: Model) -> Iterator[tuple[str, Model]]:
    if isinstance(model, Compound):
        for words, count in _counts(model.count):
            yield f"the model with {words}: {count!r}", replace(model, count=count)
        for words, severity in _severities(model.severity):
            yield f"the model with {words}: {severity!r}", replace(model, severity=severity)


def _readings(
    truth: Truth, quantity: str, order: int | None, at: NDArray[np.int64], stride: int
) -> Iterator[tuple[str, Floats]]:
    """Each reading in words, with what it would have at these lattice points. The cheap ones come first."""
    step = truth.model.step
    for other in dict.fromkeys([quantity, "pmf", "cdf", "sf", "stop-loss"]):
        true = truth(other, order if other == quantity else None).floats
        name = f"the {other}" + ("" if other == quantity else f" (--quantity {other})")
        before = {"sf": 1.0, "stop-loss": true[0] + float(step)}.get(other, 0.0)
        yield name, true[at]
        yield (
            f"{name} with an index that starts at 1: the value at x belongs to x − {brief(step)}",
            (np.append(before, true)[at]),
        )
        yield f"{name} without its first point: the value at x belongs to x + {brief(step)}", true[at + 1]
        yield f"{name} in percent", 100 * true[at]
        if stride > 1:
            yield f"{name} on a step of {brief(stride * step)} (--step)", true[at // stride]
        if step != 1 and other == "pmf":
            yield f"a density: {name} divided by the step {brief(step)}", true[at] / float(step)
        if step != 1 and other == "stop-loss":
            yield f"{name} in steps, not in money", true[at] / float(step)
    for words, model in _models(truth.model):
        try:
            yield words, Truth(model, int(at.max()) + 1, truth.backend)(quantity, order).floats[at]
        except InputError:  # a neighbour past the limits is not the user's fault
            continue


def neighbour(
    truth: Truth,
    quantity: str,
    order: int | None,
    indices: Sequence[int],
    computed: MpArray,
    slack: MpArray,
) -> str | None:
    """The first reading that fits far better than the one asked for, by the median error beyond `slack`.

    Values that are nearly zero or nearly equal count once at most: flat tails fit almost any reading.
    """
    values = computed.floats
    usable = np.flatnonzero(np.isfinite(values) & (values > 0))
    if len(usable):
        usable = usable[values[usable] > 1e-9 * min(values[usable].max(), 1)]
    usable = usable[np.unique(np.round(np.log10(values[usable]), 3), return_index=True)[1]]
    if len(usable) < 2:
        return None
    at, values, room = np.array(indices)[usable], values[usable], slack.floats[usable]

    def misfit(expected: Floats) -> float:
        with np.errstate(all="ignore"):
            return float(np.median(np.maximum(np.abs(values - expected) - room, 0) / values))

    asked = misfit(truth(quantity, order).floats[at])
    if asked <= _AGREES:
        return None
    readings = _readings(truth, quantity, order, at, math.gcd(*indices))
    return next((words for words, other in readings if misfit(other) <= min(_FITS, asked / _BETTER)), None)
