"""Columns of figures too long to hold as one object to a cell, and their table, CSV and JSON."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from .output import write_aligned, write_csv


class Column:
    """Cells of text without line breaks, kept as one string to a block.

    >>> column = Column()
    >>> column.extend(["1/2", "0.125"])
    >>> list(column), column.width
    (['1/2', '0.125'], 5)
    """

    def __init__(self, cells: Sequence[str] = (), *, quoted: bool = True) -> None:
        self.quoted = quoted
        """Whether JSON has the cells as strings, or else as numbers."""
        self.width = 0
        self._packed: list[str] = []
        self.extend(cells)

    def extend(self, cells: Sequence[str]) -> None:
        if cells:
            self.width = max(self.width, *map(len, cells))
            self._packed.append("\n".join(cells))

    def blocks(self) -> Iterator[list[str]]:
        return (block.split("\n") for block in self._packed)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.blocks())


def write_columns(columns: Mapping[str, Column], output_format: str) -> None:
    """As CSV, or as a table with the first column aligned right."""
    header, cells = list(columns), list(columns.values())
    if output_format == "csv":
        write_csv(header, zip(*cells, strict=True))
    else:
        widths = [max(len(name), column.width) for name, column in columns.items()]
        write_aligned(header, cells, widths, ">".ljust(len(widths), "<"))


def write_document(document: Mapping[str, object]) -> None:
    """What `write_json` would write if each `Column` in the mappings were a list."""
    sys.stdout.writelines(chain(_pieces(document, "\n"), "\n"))


def _pieces(item: object, newline: str) -> Iterable[str]:
    inner = newline + "  "
    if isinstance(item, Mapping):
        for index, (key, value) in enumerate(item.items()):
            yield f"{',' if index else '{'}{inner}{json.dumps(key)}: "
            yield from _pieces(value, inner)
        yield newline + "}"
    elif isinstance(item, Column):
        comma = "," + inner
        for index, cells in enumerate(item.blocks()):
            yield comma if index else "[" + inner
            yield json.dumps(cells, separators=(comma, ":"))[1:-1] if item.quoted else comma.join(cells)
        yield newline + "]"
    else:
        yield json.dumps(item, indent=2, allow_nan=False).replace("\n", newline)
