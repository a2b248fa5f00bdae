"""What ``compute`` and ``ruin`` write of a result: its figures, their radii, and where they came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from ..exact import RiskMeasures, Values
from ..exact.backends import Backend, Number, get_backend
from ..exact.backends.enclosure import Enclosures
from ..exact.progress import report
from ..exact.scalars import amount_text
from .columns import Column
from .figures import amounts, rounded
from .output import warn, working, write_prose

SHORT_DIGITS = 12
_BLOCK, _EXACT_BLOCK = 50_000, 64  # values turned into text at a time; enough for the kernel to print them
_GIVEN_MASSES = "certified for the given masses, whose own error is unknown"


@dataclass(frozen=True)
class Figures:
    """Values as text."""

    value: Column
    radius: Column | None
    """Where the values are certified."""
    decimal: Column | None
    """In a table, where the values are exact, and so may run to many lines."""

    def named(self, value: str, radius: str, exactly: str) -> dict[str, Column]:
        """The columns that there are, under these headings."""
        if self.decimal:
            return {value: self.decimal, exactly: self.value}
        return {value: self.value} | ({radius: self.radius} if self.radius else {})


def _blocks(values: Values) -> Iterator[Values]:
    """Parts of about equal length: a short last one would print its certified values in another style."""
    numbers, most = values.numbers, _BLOCK if values.arithmetic.rounds else _EXACT_BLOCK
    length = ceil(len(values) / ceil(len(values) / most))
    for first in range(0, len(values), length):
        report("Writing", first, len(values))
        part = slice(first, first + length)
        if isinstance(numbers, Enclosures):
            yield replace(values, numbers=Enclosures(numbers.balls[part], numbers.digits, numbers.factor))
        else:
            yield replace(values, numbers=numbers[part])


def figures(values: Values, output_format: str, digits: int | None = None) -> Figures:
    """The text for that format. A table shows `digits` of mpmath's digits, by default all that were asked for."""
    backend, is_table = values.arithmetic, output_format == "table"
    result = Figures(
        Column(), Column() if values.route else None, Column() if is_table and not backend.rounds else None
    )
    with working("Writing"):
        for block in _blocks(values):
            # mpmath's own text has a few digits more than were asked for, so that it reads back unchanged.
            shown = (digits or backend.digits) if is_table and backend.name == "mpmath" else None
            result.value.extend([rounded(number, shown) for number in block] if shown else block.strings())
            if result.radius:
                result.radius.extend(block.radius_strings() or ())
            if result.decimal:
                result.decimal.extend(decimals(block))
    return result


def decimals(numbers: Sequence[Number]) -> list[str]:
    """Exact numbers as short decimals."""
    convert = get_backend("mpmath", 30).convert
    return [rounded(convert(number), SHORT_DIGITS) for number in numbers]


def lattice(values: Values) -> Column:
    """The amounts, or the orders of moments, as `amounts` has them."""
    first, step = int(values.quantity == "moments"), values.step
    indices = range(first, first + len(values))
    is_whole = isinstance(amounts([indices[-1] * step, *(i * step for i in indices[:2])])[0], int)
    column = Column(quoted=not is_whole)
    for start in range(0, len(indices), _BLOCK):
        units = [index * step.numerator for index in indices[start : start + _BLOCK]]
        column.extend([str(n) if is_whole else amount_text(Fraction(n, step.denominator)) for n in units])
    return column


def source(result: Values | RiskMeasures) -> dict[str, object]:
    """The JSON fields that say how a result was computed."""
    backend: Backend = result.arithmetic
    fields: dict[str, object] = {"method": result.method, "backend": backend.name, "digits": backend.digits}
    return fields | ({"route": result.route, "given_masses": result.given_masses} if result.route else {})


def write_note(result: Values | RiskMeasures, output_format: str, *others: RiskMeasures) -> None:
    """Name the routes of certified results under their table. CSV has no place for a note, so it gets a warning."""
    if result.route and output_format == "table":
        ways = dict.fromkeys(f"{each.method}, route {each.route}" for each in (result, *others))
        write_prose(
            f"\nThe truth is within the radius of each value. Method {'; '.join(ways)}"
            + (f"; {_GIVEN_MASSES}." if result.given_masses else ".")
        )
    elif result.route and result.given_masses and output_format == "csv":
        warn(f"these values are {_GIVEN_MASSES}.")
