"""The compiled engine."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...backends.balls import Ball, Balls
from ...progress import report
from ...recursions.operators import binomial_moments
from ...scalars import Exact
from ...severities import BaseSeverity, Severity
from ...severities.discretised import Discretised
from ...severities.panels import Panel
from ..series import Combiner, Engine, Series
from . import bound, run, tables
from .loops import arrays
from .product import Block, Sums
from .scaled import Scaled
from .threads import both

_BALLS_AT_ONCE = 1 << 15


class KernelEngine(Engine):
    """It raises `Unsuited` for a number that its bound does not cover."""

    def __init__(self, wanted: int) -> None:
        self.balls, self.bits, self.wanted, self.room = Balls(192), 106, wanted, 84 - wanted

    def of(self, values: Iterable[Exact]) -> Scaled:
        return Scaled.of(values)

    def masses(self, severity: BaseSeverity, points: int) -> Scaled:
        if severity.greatest is not None:
            points = min(points, severity.greatest + 1)
        if isinstance(severity, Severity):
            table = severity.masses_below(points)
            return Scaled.of(table.values()).placed(np.fromiter(table, np.int64), points)
        masses, done, error = Scaled.zeros(points), 0, bound.INPUT
        for panel in severity.panels(points, bound.TILT_BITS) if isinstance(severity, Discretised) else ():
            _write_balls(masses, severity, done, panel.first)
            done, error = panel.first + panel.count, max(error, _write_panel(masses, panel))
            report("Discretising", done, points)
        _write_balls(masses, severity, done, points)
        return Scaled(masses.parts, masses.exponent, error).checked()

    def solved(self, start: Any, r: Any, u: Any, v: Any, points: int, *, divided: bool = True) -> Scaled:
        return run.solved(start, r, u, v, points, divided=divided)

    def combiner(self, rows: Iterable[Any], count: int, points: int) -> Combiner:
        store, error, slope = Scaled.zeros(count * points), 0, 0
        for k, row in enumerate(rows):  # the last comes first, so that the shifts rise
            at = slice((count - 1 - k) * points, (count - 1 - k) * points + len(row))
            store.parts[:, at], store.exponent[at] = row.parts, row.exponent
            error, slope = max(error, row.error), max(slope, row.slope)

        def combined(weights: Any, length: int) -> Series:
            sums, used = Sums(Scaled.zeros(length).numbers), np.flatnonzero(weights.hi)
            everywhere = Block(0, 0, 0, len(store), 0, np.zeros(length, np.int64))
            sums.add_shifted(weights[used].numbers, (used + 1 - count) * points, store.numbers, everywhere)
            return Scaled(*sums.out, error + weights.worst + sums.error, slope).checked()

        return combined

    def policies(self, groups: Sequence[Sequence[tuple[int, Exact]]], points: int) -> list[Series]:
        jobs, results = [], list[Scaled]()
        for group in groups:
            powers, error = (
                [min(index, points) for index, _ in group],
                bound.INPUT + bound.MULTIPLY + bound.ADD,
            )
            results.append(Scaled.zeros(min(sum(powers) + 1, points), len(group) * error))
            results[-1].parts[0, 0], results[-1].exponent[0] = 0.5, 1
            stay, pay = Scaled.of(1 - q for _, q in group), Scaled.of(q for _, q in group)
            jobs.append(
                (
                    *results[-1].numbers,
                    np.array(powers),
                    *stay.numbers,
                    *pay.numbers,
                    *Scaled.zeros(bound.TILE).numbers,
                )
            )
        for first in range(0, len(jobs), 2):
            pair = jobs[first : first + 2]

            def multiply(which: int, pair: list[Any] = pair) -> None:
                for job in pair[which : which + 1]:
                    arrays.multiply_binomials(*job)

            both(multiply, pays=len(results[first]) > 2000)
            report("Multiplying", first, len(jobs))
        return [result.checked() for result in results]

    def complement(self, f: Any, moments: Sequence[Ball]) -> Series | None:
        """Λ^j f = Λ^j f(−1) − ΓΛ^(j−1) f. The terms of each sign are summed apart, and subtracted once."""
        everywhere = np.zeros(len(f), np.int64)
        wholes = [Scaled.of([whole])[everywhere] for whole in binomial_moments(moments, self.balls)]
        added, taken = wholes[0], f.summed()
        for whole in wholes[1:]:
            added, taken = whole.plus(taken.summed()), added.summed()
        difference: Series | None = added.minus(taken)
        return difference

    def is_sharp(self, series: Any) -> bool:
        return bool(series.radius <= 2.0**-self.wanted)


def _write_balls(masses: Scaled, severity: BaseSeverity, first: int, last: int) -> None:
    for at in range(first, last, _BALLS_AT_ONCE):
        part = Scaled.of(severity.mass_balls(min(last - at, _BALLS_AT_ONCE), bound.INPUT_BITS, at))
        masses.parts[:, at : at + len(part)], masses.exponent[at : at + len(part)] = part.parts, part.exponent
        report("Discretising", at, len(masses))


def _write_panel(masses: Scaled, panel: Panel) -> int:
    """Returns the error. Horner's rule rounds the term of the degree k by at most 8 k + 10 units."""
    from flint import arb, arb_poly

    half, terms = panel.count - panel.count // 2, panel.polynomial.coeffs()
    shift, sizes = half.bit_length(), arb_poly([abs(term) for term in terms])
    middles = (term.mid().man_exp() for term in terms)
    c = [tables.pair(int(m), -int(e) - k * shift) for k, (m, e) in enumerate(middles)]
    loose = (panel.remainder + panel.polynomial(arb(half)).rad()) * 2**106
    error = (10 * sizes(half) + 8 * half * sizes.derivative()(half) + loose) / panel.least
    scale = Scaled.of([panel.scale])
    where = panel.first, panel.count, panel.first + panel.count // 2, 2.0**-shift
    factor = np.array([*scale.parts[:, 0], scale.exponent[0]])
    arrays.write_panel(
        masses.parts, masses.exponent, *where, np.array(c).T.copy(), factor, panel.tilt, tables.roots_of_two()
    )
    return math.ceil(float(error.upper())) + 1 + bound.INPUT + bound.MULTIPLY + bound.TILT
