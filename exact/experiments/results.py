"""What a sweep gives back: a few figures for each cell, and no values."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields
from typing import Any

from ..analysis import Score
from ..files.tabular import data_frame, html_table

_SHOWN = 60  # rows of a notebook's table


@dataclass(frozen=True)
class Cell:
    """One model by one method on one backend. A cell that failed has a `failure` and no figures."""

    model: Hashable
    """The model's key, or its repr if the models came as a list."""
    method: str
    backend: str
    score: Score | None = None
    scaled_error: float | None = None
    """max |computed − true| / max |true|: the error that a graph would show. A NaN makes it infinite."""
    failure: str | None = None


@dataclass(frozen=True, repr=False)
class Sweep:
    """The result of `sweep`: its cells by model, then method, then backend, in the order given."""

    cells: tuple[Cell, ...]

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.cells)

    def __getitem__(self, index: int) -> Cell:
        return self.cells[index]

    @property
    def failures(self) -> tuple[Cell, ...]:
        """The cells that gave no figures."""
        return tuple(cell for cell in self if cell.failure is not None)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each cell, and a column for each field of the cell and of its score."""
        frame = data_frame([_record(cell) for cell in self])
        return frame.astype(dict.fromkeys(("min_digits", "first_bad", "scaled_error"), float))

    def __repr__(self) -> str:
        return f"<sweep: {len(self):,} cells, {len(self.failures):,} failed>"

    def _repr_html_(self) -> str:
        header = ["model", "method", "backend", "min digits", "first bad x", "scaled error", "failure"]
        caption = repr(self)[1:-1] + (f"; the first {_SHOWN} are shown" if len(self) > _SHOWN else "")
        return html_table(caption, [header, *map(_row, self.cells[:_SHOWN])])


def _record(cell: Cell) -> dict[str, object]:
    return {
        "model": cell.model,
        "method": cell.method,
        "backend": cell.backend,
        **{field.name: getattr(cell.score, field.name, None) for field in fields(Score)},
        "scaled_error": cell.scaled_error,
        "failure": cell.failure,
    }


def _row(cell: Cell) -> list[str]:
    record = _record(cell)
    forms = {"min_digits": ".1f", "first_bad": "", "scaled_error": ".1e", "failure": ""}
    figures = ("" if record[name] is None else format(record[name], form) for name, form in forms.items())
    return [str(cell.model), cell.method, cell.backend, *figures]
