"""A table as the search for summary rows sees it: what each row looks like beside the others."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..settings import cached_property
from .vocabulary import Wording, is_id_name, wording

Rows: TypeAlias = NDArray[np.intp]
"""Places in the table, from 0."""

BLANK, NUMBER, LETTER, CODE, WORDS = range(5)
_DIGIT = re.compile("[0-9]")
_NOT_PLAIN = re.compile(r"[^0-9eE.,+\-\n]")


class Figures(NamedTuple):
    """A column's numbers, NaN where there is none, and half a unit in the last place of each."""

    values: NDArray[np.float64]
    halves: NDArray[np.float64]

    @classmethod
    def of(cls, numbers: Sequence[Decimal | Fraction | None]) -> "Figures":
        """A decimal shows its last place. A fraction is exact."""
        values = [
            math.nan if n is None else float(n) if isinstance(n, Decimal) or abs(n) < 1e300 else math.inf
            for n in numbers
        ]
        places = [n.as_tuple().exponent if isinstance(n, Decimal) else -400 for n in numbers]
        with np.errstate(all="ignore"):
            return cls(np.array(values), 10.0 ** np.array(places, float).clip(None, 0) / 2)


@dataclass(eq=False)
class SheetColumn:
    """One column. A gap is "". `read` is None for a column of text, and is called only if it must be."""

    name: str
    texts: Sequence[str]
    read: Callable[[], Figures] | None = None
    numbers_rows: bool = False
    """Whether these are row names, which a program gives to a total as to any other row."""
    formulas: Mapping[int, str] = field(default_factory=dict)
    """The statistic that a cell's formula takes of its own column."""

    @cached_property
    def figures(self) -> Figures:
        assert self.read is not None
        return self.read()

    @cached_property
    def kinds(self) -> NDArray[np.int8]:
        """What each cell holds. A code is text with a digit in it."""
        if self.read and "" not in self.texts and not _NOT_PLAIN.search("\n".join(self.texts)):
            return np.full(len(self.texts), NUMBER, np.int8)
        known = {text: _kind(text) for text in set(self.texts)}
        kinds = np.array([known[text] for text in self.texts], np.int8)
        return np.where(np.isnan(self.figures.values), kinds, NUMBER).astype(np.int8) if self.read else kinds

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.texts)


def _kind(text: str) -> int:
    if not text:
        return BLANK
    return CODE if _DIGIT.search(text) else LETTER if len(text) == 1 and text.isascii() else WORDS


def _shape(text: str) -> str:
    return re.sub(r"[^\W_]+", "a", text)


class Sheet:
    """The columns, parted into measures and labels. `gaps` are the rows that have an empty line above them."""

    def __init__(self, columns: Sequence[SheetColumn], gaps: Collection[int]) -> None:
        self.size, self.columns = len(columns[0].texts), columns
        numeric = [column for column in columns if column.read and not column.numbers_rows]
        self.measures = [column for column in numeric if not is_id_name(column.name)] or numeric
        self.labels = [column for column in columns if column not in self.measures]
        self.gaps = np.zeros(self.size + 1, bool)
        self.gaps[list(gaps)] = True

    @cached_property
    def worded(self) -> dict[int, tuple[str, Wording]]:
        """The rows whose text or formula names a statistic, each with that text."""
        found: dict[int, tuple[str, Wording]] = {}
        for column in self.columns:
            for row in np.flatnonzero(column.kinds > NUMBER).tolist():
                text = column.texts[row]
                if (said := wording(text)) and (row not in found or said.bare or len(found[row][0]) == 1):
                    found[row] = text, said
        for column in self.measures:
            for row, statistic in column.formulas.items():
                found.setdefault(row, ("", Wording(frozenset([statistic]), True)))
        return found

    @cached_property
    def wordings(self) -> Counter[str]:
        """How many rows have each of those texts."""
        return Counter(text for text, _ in self.worded.values() if text)

    def label(self, row: int) -> str:
        """The text by which a message names a row."""
        texts = (column.texts[row] for column in self.columns if column.kinds[row] > NUMBER)
        return self.worded[row][0] if row in self.worded else next(texts, "")

    def has_id(self, row: int, rows: Rows) -> bool:
        """Whether a row has an id of its own, like that of the last of `rows`."""
        before, (label, said) = int(rows[-1]), self.worded.get(row, ("", None))
        if said and said.bare and label == self.columns[0].texts[row]:
            return False  # an id would come first
        for column in self.labels:
            text, other, kind = column.texts[row], column.texts[before], column.kinds[row]
            if kind != column.kinds[before] or kind in (BLANK, WORDS) or column.counts[text] > 1:
                continue
            if kind != NUMBER:
                alike = _shape(text) == _shape(other) or text[0] == other[0]
                if (
                    alike
                    and (not wording(text) or wording(other))
                    and not (text.startswith(other) and len(text) > len(other) + 2)
                ):
                    return True
            elif not column.numbers_rows and not self._adds_ids(column, row, rows):
                return True
        return len(self.measures) > 1 and self._runs_on(self.measures[0], row, rows)

    @staticmethod
    def _adds_ids(column: SheetColumn, row: int, rows: Rows) -> bool:
        """Whether the place of an id holds the sum, the mean or the count of the ids."""
        value, ids = column.figures.values[row], column.figures.values[rows]
        is_sum = value > ids[-1] + 1 and value == ids.sum()
        is_mean = value % 1 > 0 and abs(value - ids.mean()) < 0.5 and not (ids % 1).any()
        return len(rows) > 1 and bool(is_sum or is_mean or 2 * value == 2 * len(rows) < ids.min())

    @staticmethod
    def _runs_on(column: SheetColumn, row: int, rows: Rows) -> bool:
        """Whether the column goes on counting, as serial numbers and the points of a lattice do."""
        steps = np.diff(column.figures.values[[*rows[-3:], row]])
        return steps.tolist() in ([1, 1, 1], [-1, -1, -1])

    def is_numbered(self, row: int) -> bool:
        """Whether a row has a number as its row name."""
        return any(column.numbers_rows and column.kinds[row] == NUMBER for column in self.labels)

    def is_familiar(self, row: int, rows: Rows) -> bool:
        """Whether a row has labels, and each of them stands on one of `rows` too."""
        filled = [c for c in self.labels if c.texts[row] and not (c.numbers_rows and c.kinds[row] == NUMBER)]
        filled = [c for c in filled if c.kinds[rows].any()] or filled  # a lone remark says nothing
        return bool(filled) and all(
            c.counts[c.texts[row]] > 1 and any(c.texts[other] == c.texts[row] for other in rows)
            for c in filled
        )

    def stands_out(self, row: int, rows: Rows) -> bool:
        """Whether a row lacks what all of `rows` have, has text in its place, or is set off by an empty line."""
        first, last, before = int(rows.min()), int(rows.max()), int(rows[-1])
        beside = self.gaps[max(row, before)] and abs(row - before) == 1
        stray = len(rows) // 3 if row == self.size - 1 else 0  # empty lines that do not make a pattern
        if beside and self.gaps[first + 1 : last + 1].sum() <= stray:
            beyond = row + 1 if row > before else row
            if beyond in (0, self.size) or self.gaps[beyond]:
                return True
        for column in self.columns:
            kinds = column.kinds
            if kinds[row] != kinds[before] and (kinds[rows] == kinds[before]).all():
                others = (c for c in self.labels if c is not column and not c.numbers_rows)
                is_remark = kinds[before] == BLANK and any(c.texts[row] for c in others)
                if not is_remark and not (kinds[before] == WORDS and kinds[row] != BLANK):
                    return True
        return any(c.read and self._adds_ids(c, row, rows) for c in self.labels)

    def changes(self, rows: Rows) -> Rows:
        """The places among `rows` at which a row looks other than the one before it."""
        changed = self.gaps[np.maximum(rows[1:], rows[:-1])]
        for column in self.columns:
            changed = changed | (column.kinds[rows[1:]] != column.kinds[rows[:-1]])
        return np.flatnonzero(changed) + 1

    def extension(self, row: int, other: int) -> tuple[SheetColumn, str] | None:
        """The column in which a row's label is the other's and more, as "Fire total" is "Fire", and that more."""
        for column in self.labels:
            text, group = column.texts[row], column.texts[other]
            if group and len(text) > len(group) + 1 and (text.startswith(group) or text.endswith(group)):
                return column, text.replace(group, "", 1)
        return None
