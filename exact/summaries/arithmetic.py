"""Which statistics of other rows the numbers of a row equal."""

import math
import re
from collections.abc import Iterator

import numpy as np

from .sheet import Rows, Sheet, SheetColumn

_NOISE = 1e-12  # of sums in doubles
_PERCENTILE = re.compile(r"(?i)[pq]([0-9]{2})|([0-9]{1,2}(?:\.[0-9]+)?)(?: ?%|\w* percentile)")
_WEIGHING = 4  # so many columns are tried as the weights of a mean


def _statistics(sheet: Sheet, column: SheetColumn, rows: Rows, every: bool) -> Iterator[tuple[str, float]]:
    values = column.figures.values[rows]
    known = values[~np.isnan(values)]
    if len(known):
        yield "sum", known.sum()
    if every and len(known):
        yield from (("mean", known.mean()), ("count", len(known)), ("maximum", known.max()))
        yield from (("minimum", known.min()), ("median", float(np.median(known))))
        if len(known) > 1:
            yield from (("deviation", known.std(ddof=ddof)) for ddof in (0, 1))
    for other in sheet.measures[:_WEIGHING]:
        if other is not column:
            weights = other.figures.values[rows]
            product = float(values @ weights)
            yield from (("weighted sum", product), ("weighted mean", product / weights.sum()))


def equalled(sheet: Sheet, column: SheetColumn, row: int, rows: Rows, slack: float, every: bool) -> set[str]:
    """The statistics of `rows` that a cell equals, but for rounding in print of at most `slack` of its size."""
    value, half = (float(part[row]) for part in column.figures)
    if not (value and math.isfinite(value)):
        return set()
    found = set()
    with np.errstate(all="ignore"):
        for name, true in _statistics(sheet, column, rows, every):
            allowed = half
            if name == "sum":  # each term may be printed rounded too
                allowed = min(half + 2 * math.sqrt(len(rows)) * half, slack / 100 * abs(value))
            if abs(value - true) <= min(allowed, slack * abs(value)) + _NOISE * abs(value):
                found.add(name)
    return found


def matches(sheet: Sheet, row: int, rows: Rows, slack: float, *, every: bool = False) -> Iterator[set[str]]:
    """`equalled` for each number in the row. Without `every`, only sums and weighted figures."""
    for column in sheet.measures:
        values = column.figures.values
        if not math.isnan(values[row]) and (values[row] or values[rows].any()):
            yield equalled(sheet, column, row, rows, slack, every)


def is_percentile(sheet: Sheet, row: int, rows: Rows) -> bool:
    """Whether a label such as "25%" or "P90" names a percentile of `rows` that the row holds."""
    named = (_PERCENTILE.fullmatch(column.texts[row]) for column in sheet.labels)
    level = next((float(found[1] or found[2]) / 100 for found in named if found), None)
    figures = [column.figures for column in sheet.measures if not math.isnan(column.figures.values[row])]
    return (
        level is not None
        and bool(figures)
        and all(
            abs(np.nanquantile(values[rows], level) - values[row]) <= halves[row] + _NOISE * abs(values[row])
            for values, halves in figures
        )
    )


def is_share(sheet: Sheet, row: int, rows: Rows) -> bool:
    """Whether a column needs the row to sum to 1, as probabilities do."""
    for column in sheet.measures[:_WEIGHING]:
        values = column.figures.values
        if 0.02 < values[row] < 1 and abs(values[rows].sum() + values[row] - 1) <= 0.01:
            return True
    return False


def is_beyond_chance(sheet: Sheet, row: int, rows: Rows) -> bool:
    """Whether a row that equals the sum of `rows` could hardly do so by chance.

    It could where there are few terms, in round numbers and in one column, or where each term doubles the last.
    """
    columns = [c.figures for c in sheet.measures if c.figures.values[row] > 0]
    if not columns:
        return False
    values, halves = columns[0]
    terms = values[rows][values[rows] > 0]
    if len(terms) < 3 or 0.45 < terms[-1] / values[row] < 0.55:
        return False
    if any(not np.allclose(other[rows] / other[row], values[rows] / values[row]) for other, _ in columns[1:]):
        return True
    with np.errstate(all="ignore"):
        units = np.rint(terms / max(2 * float(np.nanmin(halves[rows])), values[row] * 1e-9)).astype(np.int64)
    return len(terms) >= 8 or bool(units.sum() >= 1000 * max(np.gcd.reduce(units), 1))
