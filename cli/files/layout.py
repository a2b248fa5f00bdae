"""Which rows of a grid are titles, header, data and footer, and whether a column holds row names."""

import re
from collections import Counter
from collections.abc import Sequence

from ...exact.exceptions import InputError
from .cells import Uncalculated, is_value
from .grid import Grid, Row, could_be_header
from .skipping import Skips
from .summaries import data_rows, without_footnotes
from .table import Column, Notation, Table

_ROW_NAMES = ("", "Unnamed: 0", "#")
_SAMPLE = 300
_TITLES = 4  # a header may follow so many rows that look like data


def arrange(
    grid: Grid, header: int | None, decimal: str | None, summary_rows: str | None, notes: list[str]
) -> Table:
    """The table in a grid. `header` is the number of the header's row, 0 for none, or None to look for it."""
    names, body, skips = grid.names, grid.rows, Skips(notes)
    if names is None and body:
        names, body = _named_body(grid, header, skips)
    if not body or names is None:
        _refuse_formulas([field for row in grid.rows for field in row.fields])
        raise InputError("the file has no rows of numbers")
    if len(body) == 1 and len(names) > 3 and not any(names):  # a vector written along a line
        names, body = [""], [Row(body[0].number, [field]) for field in body[0].fields]
    notation = Notation(decimal, grid.point_is_safe, [row.fields for row in body])
    numbers = [row.number for row in body]
    labelled = len(names) > 1 and names[0] in _ROW_NAMES and any(names[1:])
    columns = [
        Column(name, i + 1 - labelled, [f[i] if i < len(f) else "" for _, f in body], numbers, notation)
        for i, name in enumerate(names)
    ]
    if body[0].number < body[-1].number and len(kept := data_rows(columns, body, summary_rows, skips)) < len(
        body
    ):
        if not kept:
            raise InputError("every row may be a summary; --summary-rows keep reads them as data")
        columns = [column.picked(kept) for column in columns]
    numeric = [column for column in columns[labelled:] if column.numeric]
    if numeric and all(column.uncalculated for column in numeric):
        _refuse_formulas(numeric[0].texts)
    row_names = columns[0] if labelled else None
    return Table(
        tuple(columns[labelled:]), row_names, tuple(notes), skipped=skips.listed(), stated=grid.stated
    )


def _refuse_formulas(texts: Sequence[str]) -> None:
    for text in texts:
        if isinstance(text, Uncalculated):
            raise text.refusal()


def _named_body(grid: Grid, header: int | None, skips: Skips) -> tuple[list[str] | None, list[Row]]:
    """The names of the columns, and the rows between the header and the footnotes."""
    _drop_margin(grid.rows)
    head, below = _find_header(grid, skips.notes) if header is None else _stated_header(grid, header)
    body = [row for row in below if head is None or row.fields != head.fields]
    width = max(len(row.fields) for row in [*body[:1], *([head] if head else [])]) if body else 0
    body = without_footnotes(body, width, grid.separator == " ", skips)
    if not body:
        return None, body
    used = {row.number for row in body} | {head.number if head else 0}
    for row in grid.rows:
        if row.number not in used:
            skips.add(row.number, "header" if head and row.number > head.number else "title")
    for comment in grid.comments:
        if comment.number not in used:
            holds = comment.number > body[0].number and all(map(is_value, comment.fields))
            note = f"row {comment.number} holds numbers, but is a comment and was skipped"
            skips.add(comment.number, "comment", note if holds else None)
    return _names(head, body, grid, skips.notes), body


def _drop_margin(rows: list[Row]) -> None:
    """Remove empty columns at the left, which a title alone may reach into."""
    filled = [row for row in rows if any(row.fields[1:])]
    margin = min((next(i for i, field in enumerate(row.fields) if field) for row in filled), default=0)
    if margin and not any(is_value(row.fields[0]) for row in rows):
        for row in filled:
            del row.fields[:margin]


def _has_values(row: Row) -> bool:
    return any(map(is_value, row.fields))


def _stated_header(grid: Grid, number: int) -> tuple[Row | None, list[Row]]:
    head = next((row for row in grid.rows + grid.comments if row.number == number), None)
    if number and head is None:
        raise InputError(f"--header {number} names a row that is empty or past the end")
    return head, [row for row in grid.rows if row.number > number]


def _find_header(grid: Grid, notes: list[str]) -> tuple[Row | None, list[Row]]:
    rows = grid.rows
    data = [row for row in rows[:_SAMPLE] if _has_values(row)]
    if not data:
        return None, []
    later = data[len(data) // 2 :]  # titles may hold numbers too, but they come first
    width = Counter(len(row.fields) for row in later).most_common(1)[0][0]
    votes = Counter(i for row in later for i, field in enumerate(row.fields) if is_value(field))
    numeric = [i for i, count in votes.items() if 2 * count > len(later)] or list(votes)

    def is_data(row: Row) -> bool:
        return len(row.fields) > max(numeric) and all(is_value(row.fields[i]) for i in numeric)

    start = next((i for i, row in enumerate(rows[:_SAMPLE]) if is_data(row)), rows.index(data[0]))
    if (late := _header_below_numbers(rows, start, width)) and is_data(rows[late + 1]):
        notes.append(f"row {rows[late].number} was taken as the header, and the numbers above it as a title")
        return rows[late], rows[late + 1 :]
    for i, row in enumerate(rows[: start + 1]):
        if len(row.fields) >= width and could_be_header(row):
            break
        if len(row.fields) == width and _is_pandas_header(row, rows[i + 1 : _SAMPLE], grid):
            return row, rows[i + 1 :]
    above = sorted(rows[:start] + [row for row in grid.comments if row.number < rows[start].number][-1:])
    candidates = [row for row in above if could_be_header(row)]
    fitting = [row for row in candidates if _fits(row, width, rows[start:], grid)]
    plain = [row for row in fitting if row not in grid.comments]
    if fitting:
        head = _best(plain or fitting)
        if any(row.number == head.number - 1 for row in plain):
            notes.append(
                f"row {head.number} was taken as the header, not the row above; --header changes that"
            )
        body = [row for row in rows if row.number > head.number]
        while body and body[0] in candidates and not _is_namesake(body):
            for i, unit in enumerate(body[0].fields[: len(head.fields)]):
                head.fields[i] += f" ({unit.strip('()[]')})" if "%" in unit or "‰" in unit else ""
            notes.append(f"row {body.pop(0).number}, between the header and the numbers, was skipped")
        return head, body
    if start and grid.separator != " " and rows[start - 1] in candidates and len(rows[start - 1].fields) > 1:
        return rows[start - 1], rows[start:]  # too short, which `_names` reports
    # With no header to mark the start, a faulty first row must not pass for a title.
    while start and len(rows[start - 1].fields) <= width and not could_be_header(rows[start - 1]):
        start -= 1
    if start:
        notes.append(
            f"the text above row {rows[start].number} was skipped as a title; --header names a header"
        )
    return None, rows[start:]


def _header_below_numbers(rows: list[Row], start: int, width: int) -> int | None:
    """The place of a header that follows a title such as "Year,2024", which is as wide as the data."""

    def is_words(row: Row) -> bool:
        return len(row.fields) >= width and could_be_header(row) and not _has_values(row)

    if width < 2 or is_value(rows[start].fields[0]) or any(map(is_words, rows[:start])):
        return None
    return next((i for i in range(start + 1, min(start + _TITLES, len(rows) - 1)) if is_words(rows[i])), None)


def _is_namesake(body: list[Row]) -> bool:
    """Whether the first row has the label of a later row of numbers, and so is data that lacks its number."""
    label = body[0].fields[0]
    return bool(label) and any(row.fields[0] == label and _has_values(row) for row in body[1:_SAMPLE])


def _best(rows: list[Row]) -> Row:
    """The last of the rows that could be the header, unless it only gives the units of the one before."""
    units = all(re.fullmatch(r"[(\[].*[)\]]|\W*|[A-Z]{3}", field) for field in rows[-1].fields)
    return rows[-2] if units and len(rows) > 1 and rows[-2].number + 1 == rows[-1].number else rows[-1]


def _is_pandas_header(row: Row, below: list[Row], grid: Grid) -> bool:
    """pandas numbers the columns that have no names."""
    indexed = row.fields[0] == ""
    if not below or row.fields[indexed:] != [str(i) for i in range(len(row.fields) - indexed)]:
        return False
    if not indexed and grid.separator != " " and all(re.search("[.e]", r.fields[-1]) for r in below):
        raise InputError(
            f"row {row.number} may be data, or the header that pandas gives to unnamed columns; "
            f"give --header 0 for data or --header {row.number} for a header"
        )
    return indexed


def _fits(head: Row, width: int, body: list[Row], grid: Grid) -> bool:
    if 1 < len(head.fields) < width and grid.has_room(head, width):
        return True
    if len(head.fields) == width - 1:
        return (len(head.fields) > 1 or grid.labelled) and _has_row_names(body[:_SAMPLE], grid)
    return len(head.fields) == width or (len(head.fields) > width and grid.separator != " ")


def _has_row_names(body: list[Row], grid: Grid) -> bool:
    """R leaves the row names out of the header. An unquoted 1,000 makes a row too long in the same way."""
    firsts = [row.fields[0] for row in body if _has_values(row)]
    counted = grid.separator in ("\t", ";") and firsts == [str(i + 1) for i in range(len(firsts))]
    return len(set(firsts)) == len(firsts) and (grid.labelled or counted or not any(map(is_value, firsts)))


def _names(head: Row | None, body: list[Row], grid: Grid, notes: list[str]) -> list[str]:
    widths = {len(row.fields) for row in body}
    if head is None:
        names, model = [""] * len(body[0].fields), f"row {body[0].number}"
    else:
        names, model = head.fields, f"the header in row {head.number}"
        if grid.has_room(head, max(widths)):
            names = names + [""] * (max(widths) - len(names))
        elif widths == {len(names) + 1} and _has_row_names(body, grid):
            if not grid.labelled:
                notes.append(
                    "each row has one field more than the header, so the first was taken as its name"
                )
            names = ["", *names]
    for row in body:
        # Between spaces an empty field leaves no trace, so a short row cannot be lined up either.
        if len(row.fields) > len(names) or (len(row.fields) < len(names) and grid.separator == " "):
            hint = "; a number with a comma in it needs quotation marks" if grid.separator == "," else ""
            raise InputError(
                f"row {row.number} has {len(row.fields)} fields where {model} has {len(names)}{hint}; "
                "--separator and --header set the layout"
            )
    return names
