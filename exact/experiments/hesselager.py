"""Table 3 of Hesselager (1994): which recursions are unstable for a hypergeometric count."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from ..analysis.formats import read_backend
from ..backends import Backend
from ..counts import Hypergeometric
from ..exceptions import InputError
from ..files.tabular import data_frame, html_table, text_table
from ..models import Model
from ..scalars import brief, integer
from ..severities import Severity
from .scaled_start import ScaledStart
from .sweeps import listed, sweep

_VISIBLE = 0.01  # of the greatest probability; it stands in for the paper's look at a graph
_POPULATIONS = (40, 100, 200)
_COLUMNS = tuple(product(("f1", "f2"), (0.25, 0.5, 0.75)))

# A block's method, and its least claim.
_BLOCKS = {
    "m>0": ("hesselager", 1),
    "m=0": ("hesselager", 0),
    "WP m>0": ("willmot-panjer", 1),
    "WP m=0": ("willmot-panjer", 0),
}
_SECOND_READING = "WP m=0"  # the paper has one block for Willmot and Panjer, and does not give its m

# The stars as transcribed, one character to a column.
_STARS = {
    ("hesselager", 0, 100): "...*..",
    ("hesselager", 0, 200): "**.**.",
    **{("willmot-panjer", m, 100): "....**" for m in (0, 1)},
    **{("willmot-panjer", m, 200): "...***" for m in (0, 1)},
}


class Entry(NamedTuple):
    """One cell of the table on one backend."""

    backend: str
    block: str
    population: int
    severity: str
    q: float
    scaled_error: float
    unstable: bool
    starred: bool


@dataclass(frozen=True, repr=False)
class StabilityTable:
    """The result of `hesselager_table3`. It prints, and shows in a notebook, in the paper's layout."""

    entries: tuple[Entry, ...]

    @property
    def agreement(self) -> dict[str, tuple[int, int]]:
        """For each backend: the cells that are unstable just if starred, and all cells. "WP m=0" is left out."""
        counts: dict[str, tuple[int, int]] = {}
        for entry in self.entries:
            if entry.block != _SECOND_READING:
                agreeing, cells = counts.get(entry.backend, (0, 0))
                counts[entry.backend] = agreeing + (entry.unstable == entry.starred), cells + 1
        return counts

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each entry."""
        return data_frame([entry._asdict() for entry in self.entries])

    def _layout(self, backend: str) -> tuple[str, list[list[str]], set[tuple[int, int]]]:
        """The caption, the rows of text, and the places of the unstable cells."""
        agreeing, cells = self.agreement[backend]
        caption = f"{backend}: {agreeing} of {cells} cells agree with the stars, {_SECOND_READING} aside"
        rows, marked = [["block", "S", *(f"{name} q={q}" for name, q in _COLUMNS)]], set()
        for entry in self.entries:
            if entry.backend == backend:
                if (entry.severity, entry.q) == _COLUMNS[0]:
                    rows.append([entry.block, str(entry.population)])
                if entry.unstable:
                    marked.add((len(rows) - 1, len(rows[-1])))
                rows[-1].append(f"{entry.scaled_error:.1e}" + " *" * entry.starred)
        return caption, rows, marked

    def __repr__(self) -> str:
        counts = (f"{name} {agreeing} of {cells}" for name, (agreeing, cells) in self.agreement.items())
        return f"<Hesselager's Table 3, cells that agree: {', '.join(counts)}>"

    def __str__(self) -> str:
        parts = []
        for caption, rows, marked in map(self._layout, self.agreement):
            for i, j in marked:
                rows[i][j] += " !"
            parts.append(f"{caption}\n{text_table(rows)}")
        return "\n\n".join([*parts, _legend("!")])

    def _repr_html_(self) -> str:
        tables = "".join(html_table(*self._layout(backend)) for backend in self.agreement)
        return f"{tables}<p>{_legend('bold')}</p>"


def _legend(mark: str) -> str:
    return f"Greatest error over greatest probability. {mark}: above {_VISIBLE:.0%}. *: starred in the paper."


def hesselager_table3(
    *,
    backends: str | Iterable[str | Backend] = ("float32", "float64"),
    populations: int | Iterable[int] = _POPULATIONS,
    executor: Executor | None = None,
) -> StabilityTable:
    """Hesselager (1994), Table 3, with max |computed − true| / max true beside each star as transcribed.

    The count is hypergeometric with population S, S/4 marked and qS draws; `populations` picks among the
    paper's S. The claims are f1 ∝ exp(−y/3) on 0..20 or f2, uniform on 0..149, and one more where m > 0. The
    transcription has exp(−3y), which does not give its own f1(0) = 0.2837. Each run ends at the 99.5% quantile,
    and is unstable if its error passes 1%. Start values are scaled by 2^60, to be within float32's range.

    The blocks are Theorem 1 and Willmot and Panjer's (4.5), each for m > 0 and m = 0. `executor` is that of `sweep`.

    >>> hesselager_table3(backends="float64", populations=40)
    <Hesselager's Table 3, cells that agree: float64 18 of 18>
    """
    sizes = list(dict.fromkeys(integer(size, "a population") for size in listed(populations, "population")))
    if others := [size for size in sizes if size not in _POPULATIONS]:
        raise InputError(f"the table has the populations 40, 100 and 200, not {brief(others[0])}")
    arithmetics = [read_backend(name) for name in listed(backends, "backend")]
    models = {
        (m, size, name, q): ScaledStart(Hypergeometric(size, size // 4, int(q * size)), _severity(name, m))
        for m, size, (name, q) in product((0, 1), sizes, _COLUMNS)
    }
    methods = ("hesselager", "willmot-panjer")
    result = sweep(models, _to_quantile, methods=methods, backends=arithmetics, executor=executor)
    if result.failures:
        raise InputError(f"a cell of the table failed: {result.failures[0].failure}")
    errors = {(cell.backend, cell.method, cell.model): cell.scaled_error for cell in result}
    entries = []
    for backend, block, size in product(dict.fromkeys(cell.backend for cell in result), _BLOCKS, sizes):
        method, m = _BLOCKS[block]
        for (name, q), star in zip(_COLUMNS, _STARS.get((method, m, size), "......"), strict=True):
            error = errors[backend, method, (m, size, name, q)]
            assert error is not None
            entries.append(Entry(backend, block, size, name, q, error, error > _VISIBLE, star == "*"))
    return StabilityTable(tuple(entries))


def _to_quantile(model: Model) -> Fraction:
    return model.quantile("0.995") + 1


def _severity(name: str, m: int) -> Severity:
    if name == "f2":
        return Severity.uniform(m, m + 149)
    wide = Context(prec=40)
    weights = [round(Fraction(wide.exp(wide.divide(-y, 3))) * 2**64) for y in range(21)]
    return Severity({y: Fraction(weight, sum(weights)) for y, weight in enumerate(weights, m)})
