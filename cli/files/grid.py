"""What every format is reduced to before its header is looked for."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from .cells import Uncalculated, is_value, readings


class Row(NamedTuple):
    number: int
    fields: list[str]

    @property
    def first(self) -> str:
        """The first field that is not empty."""
        return next(field for field in self.fields if field)


def trimmed(number: int, fields: list[str]) -> Row:
    """A row without the empty fields at its end."""
    while fields and not fields[-1]:
        fields.pop()
    return Row(number, fields)


def could_be_header(row: Row) -> bool:
    """Words, perhaps with a year as the name of a later column."""
    first = row.first
    if any(isinstance(field, Uncalculated) for field in row.fields):
        return False
    if is_value(first) or re.match(r"[-+.]?[0-9]\S*$", first):
        return False
    numbers = [field for field in row.fields if readings(field)]
    return not numbers or (
        2 * len(numbers) < len(row.fields) and all(re.fullmatch("(19|20)..", f) for f in numbers)
    )


@dataclass
class Grid:
    """The rows of a file that are not empty."""

    rows: list[Row]
    comments: list[Row] = field(default_factory=list)
    separator: str | None = None
    names: list[str] | None = None
    """The header, where the format itself settles it."""
    labelled: bool = False
    """Whether the text shows that rows may begin with a name for which the header has no field."""
    point_is_safe: bool = False
    spans: dict[int, int] = field(default_factory=dict)
    """The fields in each of the first lines of a text, with the empty ones at its end."""
    stated: dict[str, str] = field(default_factory=dict)
    """What a JSON document says beside its lists."""

    def has_room(self, head: Row, width: int) -> bool:
        """Whether a header reaches this far, if only with empty names. In a sheet it always does."""
        return self.separator is None or self.spans.get(head.number, 0) >= width
