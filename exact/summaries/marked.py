"""Summaries that something sets apart: a word, a group's name, a missing id, or an empty line."""

from collections import Counter

import numpy as np

from .arithmetic import is_share, matches
from .record import FOOTER, Record, equals
from .sheet import Rows, Sheet

_LEVELS = 50  # a subtotal may span so many smaller ones
_SMALL, _BUDGET = (
    2000,
    10**8,
)  # once so many cells have been summed, only small groups and the footer are tried
_WORDED, _MARKED = 0.1, 0.02  # the rounding that is allowed for, as a share of the value


def find_marked(record: Record, order: Rows) -> None:
    """Try each row that looks different against the rows since the last summary, or since an earlier one."""
    sheet, rows = record.sheet, order.tolist()
    extended = {
        place: found[1]
        for place in range(1, len(rows) if sheet.labels else 0)
        if (found := sheet.extension(rows[place], rows[place - 1]))
    }
    endings = Counter(extended.values())
    places = {*sheet.changes(order).tolist(), *extended, len(rows) - 1}
    places |= {place for place, row in enumerate(rows) if row in sheet.worded}
    kept, size, done, starts, spent = np.empty(len(rows), np.intp), 0, 0, [0], 0
    for place in sorted(places - {0, -1}):
        kept[size : size + place - done] = order[done:place]
        size, done, row = size + place - done, place, rows[place]
        in_footer, follows = place >= len(rows) - 6 * FOOTER, starts[-1] == size
        begins = starts[-2 : -2 - _LEVELS : -1] if follows else starts[-1:]
        groups = [kept[begin:size] for begin in dict.fromkeys([*begins, 0])]
        if spent > _BUDGET and not in_footer:
            groups = [group for group in groups if len(group) <= _SMALL]
        named = None
        if place in extended or (in_footer and row in sheet.worded):
            named = _named_group(sheet, row, kept[:size], in_footer)
            if (
                named is not None
                and len(named) == 1
                and row not in sheet.worded
                and endings[extended[place]] < 2
            ):
                named = None  # "Fire damage" may well cost what "Fire" did
        spent += sum(map(len, groups)) * (20 if row in sheet.worded else 1)
        if any(
            _is_summary(record, row, each, each is named, follows)
            for each in (named, *groups)
            if each is not None
        ):
            done += 1
            starts += [] if follows else [size]


def find_above(record: Record, order: Rows) -> None:
    """Summaries that stand above their groups, as in a pivot table, and then a total below them all."""
    before, worded = len(record.found), record.sheet.worded
    rows = record.data(order)[::-1]
    find_marked(record, rows[1:] if rows[0] in worded and worded[rows[0]][1].bare else rows)
    if len(record.found) > before:
        find_marked(record, record.data(order))


def _named_group(sheet: Sheet, row: int, rows: Rows, anywhere: bool) -> Rows | None:
    """The rows whose label a row's own extends: those just before it, or in a footer all of them."""
    for other in rows[: -_SMALL if anywhere else -2 : -1].tolist():
        if found := sheet.extension(row, other):
            texts, group = found[0].texts, found[0].texts[other]
            if anywhere and row in sheet.worded and (other != rows[-1] or row >= sheet.size - FOOTER):
                everywhere: Rows = rows[[texts[each] == group for each in rows.tolist()]]
                if other != rows[-1] or any(
                    "sum" in each for each in matches(sheet, row, everywhere, _MARKED)
                ):
                    return everywhere
            length = next((i for i, each in enumerate(rows[::-1]) if texts[each] != group), len(rows))
            return rows[-length:]
    return None


def _is_summary(record: Record, row: int, rows: Rows, is_named: bool, follows: bool) -> bool:
    """Judge a row against one group, which its label may name. It may follow another summary."""
    sheet = record.sheet
    said = sheet.worded[row][1] if row in sheet.worded else None
    bare = bool(said and said.bare)
    if (len(rows) < 2 and not (bare or is_named)) or (not bare and sheet.has_id(row, rows)):
        return False
    if not (said or is_named or sheet.stands_out(row, rows)):
        return False
    wanted = said.statistics if said else {"sum"}
    found = list(matches(sheet, row, rows, _WORDED if bare else _MARKED, every=wanted != {"sum"}))
    agreed = {name for each in found for name in each if (name.split()[-1] if said else name) in wanted}
    if not agreed or (not bare and is_share(sheet, row, rows)):
        return False
    sums = sum("sum" in each for each in found)
    if not said:
        record.note(row, equals(agreed, rows), sums > 1 or all(found))
    elif all(found) or (sums and (bare or is_named or 2 * sums >= len(found))):  # one sum shows a total
        sure = is_named or follows or _word_suffices(sheet, row, rows, agreed, found)
        record.note(row, equals(agreed, rows), sure and not sheet.has_id(row, rows))
    if record.is_skipped(row) and not is_named:
        record.totals.add(row)
    return record.is_skipped(row)


def _word_suffices(sheet: Sheet, row: int, rows: Rows, agreed: set[str], found: list[set[str]]) -> bool:
    """Whether a word and its statistic are enough. Any row may be the greatest, and anyone be called Max."""
    label, said = sheet.worded[row]
    if "sum" in agreed or "weighted sum" in agreed:
        return True
    if len(rows) < 2:
        return False
    beside = sheet.worded.get(row + (1 if row > rows[-1] else -1))
    if sheet.stands_out(row, rows) or (beside and (said.bare or beside[1].bare)):
        return True
    if all({"maximum", "minimum"} <= each for each in found):  # all rows are alike
        return False
    is_telling = any("mean" in name for name in agreed) or (
        len(label.split()) == 1 and sheet.wordings[label] == 1
    )
    return said.bare or (is_telling and row == sheet.size - 1 and len(rows) > 2)
