"""The audit of a file."""

import math
from functools import partial
from typing import Unpack

from ..exact import InputError, Model
from ..exact.auditing import Audit
from ..exact.auditing.columns import Source
from ..exact.auditing.entries import Entry
from ..exact.auditing.scoring import DEFAULT_LEVELS, audit_columns
from ..exact.files import decoding
from ..exact.scalars import brief
from .files import Column, read_table
from .files.options import FileOptions
from .own_results import formula_entries, has_formulas, quantity_of

__all__ = ["audit_file"]

_NOTES = 20


def audit_file(
    source: decoding.Source,
    model: Model,
    *,
    quantity: str | None = None,
    order: int | None = None,
    column: str | int | None = None,
    x_column: str | int | None = None,
    require: object = None,
    levels: object = DEFAULT_LEVELS,
    **files: Unpack[FileOptions],
) -> Audit:
    r"""`truetail.exact.auditing.audit` for a path, bytes, or "-". The further keywords are `read_table`'s.

    With no `quantity` it is the pmf, unless the file is one of `compute`'s own and shows another.

    >>> from truetail.exact import Binomial, Compound, Severity
    >>> result = audit_file(b"x;p\n2;0,000\n0;0,980\n1;0,020\n", Compound(Binomial(2, 0.01), Severity({1: 1})))
    >>> print(result.column, result.score.first_bad, result.cause)
    p 2 printing
    """
    try:
        table = read_table(source, partial=True, **files)
    except InputError as error:
        if isinstance(source, bytes) or source == "-":
            raise
        raise InputError(f"{source}: {error}") from None
    notes = [f"{note[0].upper()}{note[1:]}." for note in table.notes[:_NOTES]]
    notes += [f"There are {len(table.notes) - _NOTES:,} more notes like these."] * (len(table.notes) > _NOTES)
    if isinstance(model, Model):
        quantity, order = quantity_of(table, model, quantity, order, notes)
    sources = {
        each: Source(each.name if each.position else "", each.position, partial(_entries, each))
        for each in (table.row_names, *table.columns)
        if each is not None
    }
    if has_formulas(table):
        read = partial(formula_entries, table["value"], model, quantity or "pmf", order)
        sources[table["value"]], column = Source("value", 2, read), column or "value"
    find_x = x_column is None or str(x_column).lower() != "none"
    value = None if column is None else sources[table[column]]
    x = sources[table[x_column]] if x_column is not None and find_x else None
    usable = [each for key, each in sources.items() if key.numeric or _all_gaps(key)]
    result = audit_columns(usable, model, quantity or "pmf", order, value, x, find_x, require, levels, notes)
    if table.elided and result.x_column is None:
        raise InputError("the printout leaves rows out, and has no amounts to place the others by")
    return result


def _all_gaps(column: Column) -> bool:
    """A result that failed altogether is still a result."""
    return column.position > 0 and bool(column.name) and column.blank


def _entries(column: Column) -> list[Entry]:
    entries = []
    for cell in column:
        if cell.kind == "text":
            raise InputError(f"row {cell.row}, {column}: {brief(cell.text)} is not a number")
        value = cell.value if cell.value is not None else float(cell) if cell.kind == "inf" else math.nan
        entries.append(Entry(value, f"row {cell.row}", cell.binary))
    return entries
