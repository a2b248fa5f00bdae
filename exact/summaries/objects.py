"""Summary rows among the rows that a program passes in: a frame, a Series, records or tuples."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from ..exceptions import InputError, warn
from ..scalars import brief, rational
from .finding import find_summaries
from .sheet import Figures, SheetColumn

_NAMED = 5


def _text(item: object) -> str:
    text = "" if item is None else str(item).strip()
    return "" if text in ("nan", "<NA>", "NaT") else text


def _number(item: object) -> Decimal | Fraction | None:
    if isinstance(item, Fraction):
        return item
    if isinstance(item, bool) or not isinstance(item, numbers.Real | Decimal | str):
        return None
    try:
        number = Decimal(str(item))
        return number if number.is_finite() else None
    except ArithmeticError:
        try:
            return rational(item)
        except InputError:
            return None


def _figures(items: Sequence[object]) -> Figures:
    return Figures.of([_number(item) for item in items])


def is_numeric(items: Sequence[object]) -> bool:
    """Whether numbers are at least as common as text, near the top."""
    filled = [item for item in items[:200] if isinstance(item, Fraction) or _text(item)]
    return 2 * sum(_number(item) is not None for item in filled) >= max(len(filled), 1)


def _column(name: str, items: Sequence[object], numbers_rows: bool = False) -> SheetColumn:
    texts = ["1" if isinstance(item, Fraction) else _text(item) for item in items]
    return SheetColumn(name, texts, partial(_figures, items) if is_numeric(items) else None, numbers_rows)


def summary_places(
    columns: Mapping[Any, Sequence[object]],
    index: Iterable[object] | None,
    rule: str | None,
    *,
    labelled: bool,
) -> set[int]:
    """The places of the rows to leave out. They are named in a warning, as are those that are only doubted.

    Rows that are not `labelled`, such as tuples, are a program's own. They are kept unless the rule is "skip",
    and named only where a file would lose them.
    """
    if rule == "keep" or not columns:
        return set()
    sheet = [_column(str(name), items) for name, items in columns.items()]
    if index is not None and (
        getattr(index, "name", None) or getattr(getattr(index, "dtype", None), "kind", "") != "i"
    ):
        sheet.insert(0, _column("", list(index), numbers_rows=not getattr(index, "name", None)))
    findings = find_summaries(sheet, rule=rule)
    if not labelled and rule is None:
        findings = [finding._replace(skipped=False) for finding in findings if finding.skipped]
    for skipped, verdict, advice in (
        (True, "skipped as summaries", "summary_rows='keep' reads every row as data"),
        (False, "read as data, but may be summaries", "give summary_rows='skip' or 'keep'"),
    ):
        named = [
            f"row {each.row + 1}{f', {brief(each.label)}' if each.label else ''} ({each.reason})"
            for each in findings
            if each.skipped == skipped
        ]
        if named:
            more = f" and {len(named) - _NAMED:,} more" * (len(named) > _NAMED)
            warn(f"these rows were {verdict}: {', '.join(named[:_NAMED])}{more}; {advice}")
    return {finding.row for finding in findings if finding.skipped}
