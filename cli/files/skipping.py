"""The record of which rows of a file were left out, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_LISTED = 8


class Skipped(NamedTuple):
    """A row that is not in the table: a title, comment, header, heading, summary or footnote."""

    row: int
    reason: str


@dataclass
class Skips:
    """The reason for each row, and the notes that a reader should see."""

    notes: list[str]
    reasons: dict[int, str] = field(default_factory=dict)

    def add(self, row: int, reason: str, note: str | None = None) -> None:
        self.reasons.setdefault(row, reason)
        if note:
            self.notes.append(note)

    def listed(self) -> tuple[Skipped, ...]:
        return tuple(Skipped(*item) for item in sorted(self.reasons.items()))


def row_list(rows: Sequence[int]) -> str:
    """Row numbers for a message.

    >>> row_list([4]), row_list([4, 7]), row_list(range(1, 21))
    ('row 4', 'rows 4, 7', 'rows 1, 2, 3, 4, 5, 6, 7, 8 and 12 more')
    """
    more = f" and {len(rows) - _LISTED:,} more" if len(rows) > _LISTED else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:_LISTED]))}{more}"
