"""The rows of a portfolio, as a program passes them in."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias

from ..exceptions import InputError, warn
from ..limits import MAX_TABLE
from ..scalars import Exact, brief, integer, parameter, rational
from ..summaries.objects import is_numeric, summary_places
from ..summaries.vocabulary import is_id_name

Policies: TypeAlias = tuple[Fraction, Exact, int]

_COLUMNS = ("amount", "probability", "policies")


def _read_row(row: Any) -> Policies:
    if isinstance(row, Mapping):
        cells = [row[name] for name in _COLUMNS if name in row]
        complete = set(_COLUMNS[:2]) <= set(row)
    else:
        cells = row if isinstance(row, list) else []
        complete = len(cells) in (2, 3)
    if not complete:
        raise InputError(f"expected an amount, a probability and optionally policies, not {brief(row)}")
    amount, probability, policies = [*cells, 1][:3]
    return (
        parameter(rational(amount, "the amount"), "the amount", least=0),
        parameter(probability, "the probability", least=0, most=1),
        integer(policies, "the number of policies"),
    )


def _tidied(row: Any) -> Any:
    """A list, or a mapping whose keys are the columns' names where they differ from those only in letter case."""
    if isinstance(row, Mapping):
        names = {key: str(key).strip().lower() for key in row}
        return {
            name if name in _COLUMNS and name not in row else key: row[key] for key, name in names.items()
        }
    return list(row) if isinstance(row, Iterable) and not isinstance(row, str | bytes) else row


def _warn_of_counts(columns: Mapping[Any, Sequence[Any]]) -> None:
    """A column of whole numbers under another name may well be the policies."""
    for name, items in columns.items():
        if name in _COLUMNS or is_id_name(str(name)) or not is_numeric(items):
            continue
        texts = [str(item).removesuffix(".0") for item in items[:200]]
        if all(map(str.isdigit, texts)) and texts not in (
            [str(i + start) for i in range(len(texts))] for start in (0, 1)
        ):
            warn(
                f"the column {brief(name)} was not used, so each row is one policy; if it counts the policies, "
                "name it 'policies', and otherwise drop it"
            )


def read_policies(rows: Any, summary_rows: str | None) -> dict[int, Policies]:
    """(amount, probability, policies) by the number of each row that is no summary."""
    index = None
    if hasattr(rows, "columns") and hasattr(rows, "to_dict"):
        rows, index = rows.to_dict("records"), getattr(rows, "index", None)
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise InputError("a portfolio is a list of rows, such as [(1000, 0.01), (2500, 0.02, 30)]")
    listed = list(map(_tidied, islice(rows, MAX_TABLE + 1)))
    if len(listed) > MAX_TABLE:
        raise InputError(f"a portfolio has at most {MAX_TABLE:,} rows")
    columns: dict[Any, list[Any]] = {}
    if labelled := all(isinstance(row, Mapping) for row in listed):
        names = dict.fromkeys(name for row in listed for name in row)
        columns = {
            name: [row.get(name, 1 if name == "policies" else None) for row in listed] for name in names
        }
    elif all(isinstance(row, list) and len(row) == len(listed[0]) for row in listed):
        columns = dict(zip(_COLUMNS, map(list, zip(*listed, strict=True)), strict=False))
    skipped, read = summary_places(columns, index, summary_rows, labelled=labelled), {}
    for place, row in enumerate(listed):
        try:
            if place not in skipped:
                read[place + 1] = _read_row(row)
        except InputError as error:
            raise InputError(f"row {place + 1} of the portfolio: {error}") from None
    if not read:
        raise InputError("the portfolio has no rows")
    if "policies" not in columns:
        _warn_of_counts({name: [items[number - 1] for number in read] for name, items in columns.items()})
    return read
