"""What the search for summary rows has found so far."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .sheet import Rows, Sheet

FOOTER = 10
"""So many rows at an end of the table are examined whatever they look like."""

_SIMPLEST_FIRST = "sum,mean,count,maximum,minimum,median,deviation,weighted mean,weighted sum"


class Finding(NamedTuple):
    """A row, by its place from 0, that is or may be a summary."""

    row: int
    label: str
    reason: str
    """Such as "it equals the sum of 4 rows"."""
    skipped: bool


def equals(statistics: Collection[str], rows: Rows) -> str:
    """The reason for a row that equals those statistics of `rows`."""
    name = next(name for name in _SIMPLEST_FIRST.split(",") if name in statistics)
    return f"it equals the {name} of {len(rows):,} row{'s' * (len(rows) > 1)}"


@dataclass
class Record:
    """The findings on one sheet."""

    sheet: Sheet
    found: dict[int, Finding] = field(default_factory=dict)
    totals: set[int] = field(default_factory=set)
    """The summaries that something sets apart, and whose label names no group."""

    def note(self, row: int, reason: str, skipped: bool) -> None:
        """A row is skipped, or else doubted. A doubt never undoes a skip."""
        if skipped or row not in self.found:
            self.found[row] = Finding(row, self.sheet.label(row), reason, skipped)

    def is_skipped(self, row: int) -> bool:
        return row in self.found and self.found[row].skipped

    def data(self, rows: Rows) -> Rows:
        """Those that are not skipped."""
        return rows[~np.isin(rows, [row for row in self.found if self.is_skipped(row)])]
