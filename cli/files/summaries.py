"""The rows of a file that are no data: totals and the like, and the footnotes and headings around them."""

import re
from collections.abc import Sequence

from ...exact.scalars import brief
from ...exact.summaries import Finding, SheetColumn, find_summaries
from ...exact.summaries.vocabulary import wording
from .cells import Stored, Uncalculated, is_gap, is_value
from .grid import Row, could_be_header
from .skipping import Skips, row_list
from .table import Column

_NAMED = 5  # so many rows get a note each
_COLON = re.compile(r"[^\W\d].*:")


def _is_text(row: Row) -> bool:
    return could_be_header(row) and not any(map(is_value, row.fields))


def without_footnotes(body: list[Row], width: int, ragged: bool, skips: Skips) -> list[Row]:
    """Without the last rows, if they are text, or are totals that do not line up with the columns.

    `ragged` says that a short row cannot be lined up either.
    """
    while body:
        row, first = body[-1], body[-1].first
        misfits = len(row.fields) > width or (ragged and len(row.fields) < width)
        said = wording(" ".join(field for field in row.fields if not is_value(field))) if misfits else None
        if said and said.bare:
            skips.add(row.number, "summary", f"row {row.number}, {brief(first)}, was skipped as a total")
        elif _is_text(row) or (_COLON.fullmatch(first) and not _COLON.fullmatch(body[0].first)):
            skips.add(row.number, "footnote", f"row {row.number}, {brief(first)}, was skipped as a footnote")
        else:
            break
        body.pop()
    return body


def _sheet_column(column: Column) -> SheetColumn:
    gaps = {text for text in set(column.texts) if isinstance(text, Uncalculated) or is_gap(text)}
    texts = ["" if text in gaps else text for text in column.texts] if gaps else column.texts
    formulas = {i: t.statistic for i, t in enumerate(column.texts) if isinstance(t, Stored) and t.statistic}
    return SheetColumn(
        column.name, texts, column.figures if column.numeric else None, not column.position, formulas
    )


def _notes(findings: Sequence[Finding], body: Sequence[Row], verdict: str, advice: str) -> list[str]:
    notes = [
        f"row {body[row].number}{f', {brief(label)},' if label else ''} {verdict}: {reason}"
        for row, label, reason, _ in findings[:_NAMED]
    ]
    if others := [body[finding.row].number for finding in findings[_NAMED:]]:
        notes.append(f"so with {row_list(others)}")
    return [*notes[:-1], f"{notes[-1]}; {advice}"] if notes else []


def data_rows(columns: Sequence[Column], body: Sequence[Row], rule: str | None, skips: Skips) -> list[int]:
    """The places in `body` of the rows that are neither summaries, nor text that goes with one."""
    gaps = [i for i in range(1, len(body)) if body[i].number > body[i - 1].number + 1]
    findings = find_summaries([_sheet_column(column) for column in columns], gaps, rule)
    skipped, doubted = ([each for each in findings if each.skipped == wanted] for wanted in (True, False))
    skips.notes += _notes(
        skipped, body, "was skipped as a summary", "--summary-rows keep reads every row as data"
    )
    skips.notes += _notes(
        doubted,
        body,
        "was read as data, but may be a summary",
        "--summary-rows skip leaves such rows out, and --summary-rows keep ends this warning",
    )
    dropped = {finding.row for finding in skipped}
    for place in sorted(dropped):
        skips.add(body[place].number, "summary")
    for place in sorted({place + side for place in dropped for side in (-1, 1)} - dropped):
        if 0 <= place < len(body) and _is_text(row := body[place]) and len([*filter(None, row.fields)]) == 1:
            skips.add(
                row.number, "heading", f"row {row.number}, {brief(row.first)}, was skipped as a heading"
            )
            dropped.add(place)
    return [place for place in range(len(body)) if place not in dropped]
