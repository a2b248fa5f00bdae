"""The search for summary rows. It weighs three things: a row's arithmetic, its place, and its labels.

A row is skipped if it equals a statistic of other rows, and a label, a missing id or an empty line sets it apart,
or chance cannot explain the match. A row with an id like the others is data. What lies between is kept, and named.
"""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from ..exceptions import InputError
from ..scalars import brief
from .arithmetic import is_percentile
from .marked import find_above, find_marked
from .record import FOOTER, Finding, Record
from .sheet import Rows, Sheet, SheetColumn
from .unmarked import find_footer, find_subtotals

SUMMARY_RULES = ("keep", "skip")
"""What a caller may say of the rows that would be named: they are all data, or all summaries."""


def find_summaries(
    columns: Sequence[SheetColumn], gaps: Collection[int] = (), rule: str | None = None
) -> list[Finding]:
    """The rows that are or may be summaries, in order. `gaps` are the rows that have an empty line above them.

    With the `rule` "skip" all of them are skipped. With "keep" every row is data.
    """
    if rule not in (None, *SUMMARY_RULES):
        raise InputError(f"the rule for summary rows is {' or '.join(SUMMARY_RULES)}, not {brief(rule)}")
    sheet = Sheet(columns, gaps)
    if rule == "keep" or sheet.size < 2 or not sheet.measures:
        return []
    record, order = Record(sheet), np.arange(sheet.size)
    with np.errstate(all="ignore"):
        find_marked(record, order)
        find_above(record, order)
        _spare_kinds_of_claim(record)
        _spare_look_alikes(record, order)
        find_subtotals(record, order)
        find_footer(record, order, may_skip=True)
        find_subtotals(record, order[::-1])
        if not record.found:
            find_footer(record, order[::-1], may_skip=False)
        _find_by_word(record, order)
        _find_after_total(record, order)
    return [each._replace(skipped=each.skipped or rule == "skip") for _, each in sorted(record.found.items())]


def _spare_kinds_of_claim(record: Record) -> None:
    """A label such as "Total", on rows of which most are no sums, is a kind of claim."""
    worded = record.sheet.worded
    end = next((row for row in reversed(range(record.sheet.size)) if row not in worded), 0)
    skipped = Counter(finding.label for finding in record.found.values() if finding.skipped)
    amid = Counter(
        label for row, (label, _) in worded.items() if label and row < end and not record.is_skipped(row)
    )
    for row, finding in list(record.found.items()):
        if 0 < skipped[finding.label] <= amid[finding.label]:
            record.found[row] = finding._replace(skipped=False)
            record.totals.discard(row)


def _spare_look_alikes(record: Record, order: Rows) -> None:
    """A missing label shows little if rows of data lack one too, and a lone subtotal amid the data is no pattern."""
    sheet = record.sheet
    wordless = [row for row in record.totals if row not in sheet.worded]
    if not wordless:
        return
    kinds = np.column_stack([column.kinds for column in sheet.columns])
    usual = set(map(bytes, kinds[record.data(order)]))
    ends = [*order[:1].tolist(), *order[-FOOTER:].tolist()]
    is_lone = len(record.found) == 1
    for row in wordless:
        is_set_off = sheet.gaps[row] or sheet.gaps[row + 1]
        followed = row + 1 < sheet.size and (row not in ends or sheet.is_familiar(row + 1, order[:row]))
        if not is_set_off and (bytes(kinds[row]) in usual or (is_lone and row and followed)):
            record.found[row] = record.found[row]._replace(skipped=False)
            record.totals.discard(row)


def _find_by_word(record: Record, order: Rows) -> None:
    """Rows that are called a total or the like and nothing else, although their numbers are not that."""
    sheet, rows = record.sheet, record.data(order)
    bare = [row for row in sorted(sheet.worded) if sheet.worded[row][1].bare and not record.is_skipped(row)]
    plain = rows[~np.isin(rows, bare)]
    footer = [row for row in order[-FOOTER:].tolist() if len(plain) and row > plain[-1]]
    closed = any(map(record.is_skipped, footer))
    for row in bare if len(plain) else ():
        label, said = sheet.worded[row]
        is_total, is_single = "sum" in said.statistics, sheet.wordings[label] <= 1
        is_suspect = row in footer or (is_total and is_single) or not label
        if is_suspect and not sheet.has_id(row, plain[: max(int(np.searchsorted(plain, row)), 1)]):
            sure = not label or (row in footer and (closed or (is_total and is_single)))
            closed |= sure and row in footer
            record.note(row, "it is marked as one, though its numbers do not add up", sure)


def _find_after_total(record: Record, order: Rows) -> None:
    """The few rows after a summary of everything may be percentiles, or statistics that are not tried."""
    sheet, rows = record.sheet, record.data(order)
    totals = sorted(record.totals & set(order[-FOOTER:].tolist()))
    for row in rows[rows > totals[0]].tolist() if totals and rows[0] < totals[0] else ():
        before = rows[rows < totals[0]]
        if is_percentile(sheet, row, before):
            record.note(row, f"it equals that percentile of {len(before):,} rows", True)
        elif row > totals[-1] and not (
            sheet.has_id(row, before) or sheet.is_familiar(row, rows[rows != row])
        ):
            record.note(row, "it follows a total", False)
