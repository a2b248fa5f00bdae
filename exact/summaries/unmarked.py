"""Summaries that only their arithmetic and their place can show, as in a language that is not known."""

from collections.abc import Iterator

import numpy as np

from .arithmetic import is_beyond_chance, is_share, matches
from .record import FOOTER, Record, equals
from .sheet import Rows, Sheet

_SLACK = 0.005  # the rounding that is allowed for, as a share of the value


def _statistics(sheet: Sheet, row: int, rows: Rows) -> set[str]:
    """What every number of a row is of `rows`, unless it has an id or a familiar label."""
    if sheet.has_id(row, rows) or (sheet.is_familiar(row, rows) and not sheet.stands_out(row, rows)):
        return set()
    common = None
    for found in matches(sheet, row, rows, _SLACK, every=True):
        found = {name for name in found if not name.startswith("weighted")}
        if not (common := found if common is None else common & found):
            break
    return set() if not common or is_share(sheet, row, rows) else common


def find_footer(record: Record, order: Rows, *, may_skip: bool) -> None:
    """The longest run of last rows of which each is a statistic of all the data before them."""
    sheet = record.sheet
    for first in range(max(len(order) - FOOTER, 2), len(order)):
        rows, run, found = record.data(order[:first]), order[first:].tolist(), dict[int, set[str]]()
        if len(rows) < 2 or np.count_nonzero(sheet.measures[-1].figures.values[rows]) < 2:
            continue
        unknown = (row for row in run if not record.is_skipped(row))
        if not all(found.setdefault(row, _statistics(sheet, row, rows)) for row in unknown):
            continue
        if (sure := _is_footer(record, run, found, rows, may_skip)) is not None:
            for row, statistics in found.items():
                record.note(row, equals(statistics, rows), sure)
            return


def _is_footer(
    record: Record, run: list[int], found: dict[int, set[str]], rows: Rows, may_skip: bool
) -> bool | None:
    """True if those rows are summaries, False if they may be, and None if nothing but chance suggests it."""
    sheet, lead = record.sheet, run[0]
    sums = [row for row in found if "sum" in found[row]]
    means = [row for row in found if "mean" in found[row] and not found[row] & {"maximum", "minimum"}]
    worded = [row for row in found if row in sheet.worded and found[row] & sheet.worded[row][1].statistics]
    if lead in record.totals or (
        lead in sums and record.is_skipped(lead - 1)
    ):  # or follows the last subtotal
        return True
    if sheet.stands_out(lead, rows):
        return bool(sums or (means and len(rows) > 2 and may_skip))
    if lead not in (*sums, *means, *worded):
        return None
    if (sums and worded) or any(row in record.totals for row in run):
        return True
    values = sheet.measures[0].figures.values
    together = (
        len(rows) > 2 and bool(sums) and any(len(run) > 2 or values[row] not in values[rows] for row in means)
    )
    alone = run == sums and is_beyond_chance(sheet, lead, rows)
    return (together or alone) and may_skip and not sheet.is_numbered(lead)


def _chain(sheet: Sheet, rows: Rows) -> Iterator[tuple[int, Rows]]:
    """Rows that equal the sum of those since the last such row."""
    total, start = 0.0, 0
    for place, value in enumerate(sheet.measures[0].figures.values[rows].tolist()):
        adds_up = abs(value - total) <= 1e-9 * value and place - start > 1 and value > 0
        if adds_up and "sum" in _statistics(sheet, int(rows[place]), rows[start:place]):
            yield int(rows[place]), rows[start:place]
            total, start = 0.0, place + 1
        else:
            total += value


def find_subtotals(record: Record, order: Rows) -> None:
    """Groups that each end in their sum, all through the table."""
    sheet, rows = record.sheet, record.data(order)
    chain = list(_chain(sheet, rows))
    if len(chain) > 1 and chain[-1][0] in rows[-2:]:
        labels = {sheet.label(row) for row, _ in chain}
        sure = (len(labels) == 1 and "" not in labels) or all(
            is_beyond_chance(sheet, *pair) for pair in chain
        )
        values = sheet.measures[0].figures.values
        sure |= chain[-1][0] != rows[-1] and bool(
            np.isclose(values[rows[-1]], sum(values[row] for row, _ in chain), 1e-9, 0)
        )
        for row, group in chain:
            record.note(row, equals({"sum"}, group), sure and not sheet.is_numbered(row))
