"""A table of named columns, and the choice of each column's decimal mark."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...exact.exceptions import InputError
from ...exact.scalars import brief
from ...exact.summaries import Figures
from .cells import Cell, Reading, Stored, Uncalculated, are_simple, kind_of, plain, readings
from .skipping import Skipped

if TYPE_CHECKING:
    from numpy.typing import NDArray


def _proven_marks(found: Iterable[dict[str, Reading]]) -> set[str]:
    return {mark for options in found if len(options) == 1 for mark in options}


@dataclass(frozen=True)
class Notation:
    """What a file as a whole says about its decimal mark."""

    stated: str | None
    point_is_safe: bool  # the format leaves no room for points between thousands
    rows: Sequence[Sequence[str]]

    @cached_property
    def marks(self) -> set[str]:
        texts = (text for row in self.rows[:10_000] for text in row if not isinstance(text, Stored))
        return _proven_marks(map(readings, texts))


class Column:
    """A sequence of cells. `name` is "" if the file gives none; `position` counts from 1.

    Cells are read when first asked for, so an ambiguous column that nobody uses does no harm.
    """

    def __init__(
        self, name: str, position: int, texts: Sequence[str], rows: Sequence[int], notation: Notation
    ) -> None:
        self.name = name
        self.position = position
        self.texts = texts
        self._rows = rows
        self._notation = notation

    @cached_property
    def uncalculated(self) -> Uncalculated | None:
        """The first formula with no stored value, for which the column is refused when it is read."""
        return next((text for text in self.texts if isinstance(text, Uncalculated)), None)

    def picked(self, places: Sequence[int]) -> "Column":
        """The column with those of its cells alone."""
        texts, rows = [self.texts[i] for i in places], [self._rows[i] for i in places]
        column = Column(self.name, self.position, texts, rows, self._notation)
        if "_cells" in vars(self):
            column._cells = [self._cells[i] for i in places]
        return column

    def figures(self) -> Figures:
        """The numbers in doubles, for telling summary rows. An ambiguous cell has its first reading."""
        try:
            values = [cell.value for cell in self]
        except InputError:
            found = (next(iter(readings(text).values()), None) for text in self.texts)
            values = [reading and reading.value for reading in found]
        return Figures.of(values)

    @cached_property
    def _cells(self) -> list[Cell]:
        if self.uncalculated:
            raise self.uncalculated.refusal()
        if self._notation.stated != "comma" and are_simple(self.texts):
            return [
                Cell(text, row, "number", Decimal(text))
                for text, row in zip(self.texts, self._rows, strict=True)
            ]
        found = [readings(text) for text in self.texts]
        marks = _proven_marks(f for f, t in zip(found, self.texts, strict=True) if not isinstance(t, Stored))
        return [self._cell(*cell, marks) for cell in zip(self.texts, self._rows, found, strict=True)]

    def _cell(self, text: str, row: int, options: dict[str, Reading], marks: set[str]) -> Cell:
        if not options:
            return Cell(text, row, kind_of(text))
        mark = "point" if isinstance(text, Stored) else self._notation.stated
        if mark is None and len(options) == 2 and options["point"] != options["comma"]:
            mark = self._settle(text, row, options, marks or self._notation.marks)
        reading = options.get(mark or next(iter(options)))
        if reading is None:
            raise InputError(f"row {row}, {self}: {brief(text)} is not a number with --decimal {mark}")
        return Cell(text, row, "number", *reading, binary=text.binary if isinstance(text, Stored) else "")

    def _settle(self, text: str, row: int, options: dict[str, Reading], marks: set[str]) -> str:
        if len(marks) == 1:
            return next(iter(marks))
        if not marks and self._notation.point_is_safe and "," not in text:
            return "point"
        raise InputError(
            f"row {row}, {self}: {brief(text)} is {options['point'].value} with --decimal point and "
            f"{options['comma'].value} with --decimal comma; give one of them"
        )

    @cached_property
    def numeric(self) -> bool:
        """Whether numbers are at least as common as text, near the top."""
        kinds = ["number" if isinstance(text, Uncalculated) else kind_of(text) for text in self.texts[:200]]
        return kinds.count("number") >= max(kinds.count("text"), 1)

    @property
    def blank(self) -> bool:
        """Whether it holds neither numbers nor text near the top, but only the likes of NA and NaN."""
        return not any(kind_of(text) in ("number", "text") for text in self.texts[:200])

    def to_numpy(self) -> "NDArray[Any]":
        """The nearest floats, with NaN for gaps and text."""
        import numpy

        return numpy.array([float(cell) for cell in self])

    def __getitem__(self, index: int) -> Cell:
        return self._cells[index]

    def __iter__(self) -> Iterator[Cell]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self.texts)

    def __repr__(self) -> str:
        return f"column {brief(self.name) if self.name else self.position}"


def folded(name: str) -> str:
    """A name without regard to letter case, or to the marks between its words."""
    return re.sub(r"[\s_.-]+", " ", plain(name).casefold()).strip()


@dataclass(frozen=True, repr=False)
class Table:
    """The columns of a file, without its row names. `notes` says what was skipped or inferred."""

    columns: tuple[Column, ...]
    row_names: Column | None
    notes: tuple[str, ...]
    elided: bool = False
    """Whether a printout leaves out rows between those that it shows."""
    skipped: tuple[Skipped, ...] = ()
    """Each row with content that is neither the header nor in the table, with the reason."""
    stated: Mapping[str, str] = field(default_factory=dict, compare=False)
    """What a JSON document says beside its lists, such as its "quantity"."""

    @property
    def names(self) -> list[str]:
        """The name of each column. A name may stand twice."""
        return [column.name for column in self.columns]

    def __getitem__(self, key: str | int) -> Column:
        """The column with this name, or at this position from 1; position 0 is the row names.

        Letter case matters only where it tells two names apart. A name that stands twice is accepted if
        both columns say the same.
        """
        name = str(key)
        matches = [] if isinstance(key, int) else [c for c in self.columns if c.name == name]
        if not matches and isinstance(key, str):
            matches = [c for c in self.columns if folded(c.name) == folded(name)]
        if not matches:
            matches = [
                c for c in (self.row_names, *self.columns) if c is not None and str(c.position) == name
            ]
        if not matches:
            raise InputError(f"there is no column {brief(key)}; the file has {self.listing()}")
        if any(other.texts != matches[0].texts for other in matches[1:]):
            places = " and ".join(str(column.position) for column in matches)
            raise InputError(
                f"columns {places} are both named {brief(key)} and differ; give the number instead"
            )
        return matches[0]

    def __len__(self) -> int:
        return len(self.columns[0])

    def listing(self) -> str:
        """The columns, for a message."""
        shown = [brief(column.name) if column.name else str(column.position) for column in self.columns[:20]]
        return f"the column{'s' * (len(shown) > 1)} {', '.join(shown)}{', ...' * (len(self.columns) > 20)}"

    def __repr__(self) -> str:
        return "\n".join([f"{len(self):,} row{'s' * (len(self) > 1)} with {self.listing()}", *self.notes])
