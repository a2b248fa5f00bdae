"""A rough copy of a claim size on a wider lattice, in floats. It serves estimates, and never a result."""

import heapq
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from .base import BaseSeverity
from .table import Severity

_SPLITS = 200


class Outline:
    """P(Y > i) at enough indices for straight lines between them to stand for it."""

    def __init__(self, severity: BaseSeverity) -> None:
        self._severity = severity
        self._survival = cache(lambda index: float(severity.tail(index)))

    def _nodes(self, end: int) -> tuple[Any, Any]:
        if isinstance(self._severity, Severity):
            table = self._severity.masses_below(self._severity.greatest + 1)
            beyond = np.cumsum([0, *map(float, reversed(table.values()))])[::-1]
            places = [min(index, end) for index in table]
            return np.array([0, *np.repeat(places, 2), end], float), beyond.repeat(2)
        indices = sorted({0, end, *(int(2 ** (k / 4)) for k in range(4 * end.bit_length() - 4))})
        gaps = [self._gap(*pair) for pair in pairwise(indices)]
        heapq.heapify(gaps)
        for _ in range(_SPLITS):
            _, low, high = heapq.heappop(gaps)
            indices.append(middle := (low + high) // 2)
            heapq.heappush(gaps, self._gap(low, middle))
            heapq.heappush(gaps, self._gap(middle, high))
        indices = sorted(set(indices))
        edges = [edge for index in indices for edge in (index, index + 1)]
        return np.array(edges, float), np.repeat([self._survival(index) for index in indices], 2)

    def _gap(self, low: int, high: int) -> tuple[float, int, int]:
        """First comes the gap that leaves most of the mean unknown."""
        return -max(high - low - 1, 0) * (self._survival(low) - self._survival(high)), low, high

    def widened(self, factor: int, points: int) -> Severity:
        """The law of Y/factor, shared between neighbours so as to keep its mean, and capped at `points`."""
        x, survival = self._nodes(factor * points)
        edges = np.arange(points + 1) * float(factor)
        order = np.argsort(np.concatenate([x, edges]), kind="stable")
        heights = np.concatenate([survival, np.interp(edges, x, survival)])[order]
        x = np.concatenate([x, edges])[order]
        areas = np.diff(x) * (heights[1:] + heights[:-1]) / 2
        cells = np.bincount(np.searchsorted(edges, x[:-1], "right") - 1, areas, points)[:points] / float(
            factor
        )
        beyond = [Fraction(1), *map(Fraction, np.minimum.accumulate(cells.clip(0, 1)).tolist()), Fraction(0)]
        return Severity({index: before - after for index, (before, after) in enumerate(pairwise(beyond))})
