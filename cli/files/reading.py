"""The one way in for every file of numbers."""

from dataclasses import replace

from ...exact.exceptions import InputError
from ...exact.files.decoding import Source, read_bytes, read_text
from ...exact.scalars import brief
from .binary import binary_grid
from .cells import MARKS
from .delimited import SEPARATORS, Line, split
from .documents import document_grid
from .grid import Grid
from .layout import arrange
from .printed import drop_elided_columns, named_vector, numbered_lines, unwrap, vector
from .table import Table


def read_table(
    source: Source,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    summary_rows: str | None = None,
    partial: bool = False,
) -> Table:
    r"""The table in a file, given as a path, as bytes, or as "-" for standard input.

    The keywords are needed only where the file is ambiguous, and then the error names the one to give.
    `separator` is "comma", "semicolon", "tab", "pipe", "space" or "none"; `decimal` is "point" or "comma";
    `header` is the number of the header's row, or 0 for none; `sheet` is a name or a number from 1.
    `summary_rows` is "keep" to read totals and the like as data, or "skip" to leave the doubtful ones out too.
    A printout that leaves rows out is refused, unless `partial` is set.

    >>> table = read_table(b"Fire claims\n\nAmount;Share\n1.000;12,50%\n2.500;NA\n")
    >>> table
    2 rows with the columns 'Amount', 'Share'
    >>> [cell.value for cell in table["amount"]]
    [Decimal('1000'), Decimal('2500')]
    >>> [(cell.row, cell.kind, cell.value, cell.digits) for cell in table["share"]]
    [(4, 'number', Decimal('0.1250'), 4), (5, 'missing', None, None)]
    """
    separator, decimal = _choice("separator", separator, SEPARATORS), _choice("decimal", decimal, MARKS)
    data = read_bytes(source)
    notes: list[str] = []
    grid = binary_grid(data, None if sheet is None else str(sheet))
    cuts: list[int] = []
    if grid is None:
        text = read_text(data, encoding, note=notes.append)
        grid = document_grid(text) or _text_grid(
            numbered_lines(text, cuts if partial else None), separator, notes
        )
    if cuts:
        notes.append(f"row {cuts[0]} shows that the printout leaves values out")
    elided = bool(cuts and grid.rows) and cuts[0] < grid.rows[-1].number
    return replace(arrange(grid, header, decimal, summary_rows, notes), elided=elided)


def _choice(option: str, given: str | None, choices: dict[str, str]) -> str | None:
    """The name of a mark that is given by name or as itself."""
    for name, mark in choices.items():
        if given is not None and given.lower() in (name, mark):
            return name
    if given is not None:
        raise InputError(f"--{option} is one of {', '.join(choices)}, not {brief(given)}")
    return None


def _text_grid(lines: list[Line], separator: str | None, notes: list[str]) -> Grid:
    if not lines:
        raise InputError("the file is empty")
    grid = vector(lines) or (None if separator else named_vector(lines))
    grid = grid or split(lines, None if separator is None else SEPARATORS[separator])
    if grid.separator == " ":
        drop_elided_columns(grid, notes)
        grid.rows = unwrap(grid.rows)
    return grid
