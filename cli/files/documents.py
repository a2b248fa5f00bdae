"""Tables in JSON: an object of lists, as `compute` writes it, or a list of records."""

import json
import re
from typing import Any

from ...exact.exceptions import InputError
from ...exact.scalars import brief
from .cells import Stored, readings
from .grid import Grid, Row
from .limits import check_size

_START = re.compile(
    r'(?:\s*+(?:#|//|```).*+\n)*+(?=\s*+(\[\s*+)?\{\s*+")'
)  # after comments, or a Markdown fence


def document_grid(text: str) -> Grid | None:
    """The grid of a JSON text, or None for any other text. Rows are counted along the lists, from 1."""
    if not (start := _START.match(text)):
        return None
    text = "\n" * start[0].count("\n") + text[start.end() :].rstrip("`\n ")
    check_size(text.count(",") // 1000, 1000)  # each cell but the last is followed by a comma
    try:
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged or cut short at line {error.lineno}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a table") from None
    columns = _records(document) if isinstance(document, list) else _lists(document)
    lengths = {name: len(column) for name, column in columns.items()}
    if not lengths:
        raise InputError(
            "the JSON holds no lists of numbers; a result needs values at points, as --points gives"
        )
    (first, size), *others = lengths.items()
    check_size(size, len(columns))
    for name, length in others:
        if length != size:
            raise InputError(
                f"the list {brief(first)} has {size:,} entries, and {brief(name)} has {length:,}"
            )
    rows = [
        Row(number, list(map(_text, row)))
        for number, row in enumerate(zip(*columns.values(), strict=True), 1)
    ]
    stated = (
        {key: value for key, value in document.items() if isinstance(value, str)}
        if isinstance(document, dict)
        else {}
    )
    return Grid(rows, names=list(columns), point_is_safe=True, stated=stated)


def _lists(document: dict[str, Any]) -> dict[str, list[Any]]:
    return {
        name: column
        for name, column in document.items()
        if isinstance(column, list) and column and not any(isinstance(item, dict | list) for item in column)
    }


def _records(document: list[Any]) -> dict[str, list[Any]]:
    if not all(isinstance(record, dict) for record in document):
        raise InputError("the JSON is a list that mixes records with other things")
    names = dict.fromkeys(name for record in document for name in record)
    check_size(len(document), len(names))
    return {name: [record.get(name) for record in document] for name in names}


def _text(item: Any) -> str:
    if not isinstance(item, str):
        return "" if item is None else type(item).__name__
    return Stored.of(item, "") if "point" in readings(item) and "," not in item else item
