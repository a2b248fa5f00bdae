"""What `audit` knows of the files that `compute` writes."""

from contextlib import suppress

from ..exact import QUANTITIES, InputError, Model, get_backend
from ..exact.auditing.entries import Entry, entry
from ..exact.scalars import brief, integer
from .figures import rounded
from .files import Column, Table

_PLAIN = ("pmf", "cdf", "sf", "stop-loss")
_SAMPLED = 2000  # the first rows, from which a CSV's quantity is told
_DIGITS = 40


def has_formulas(table: Table) -> bool:
    """Whether the table has the columns of an exact result, with text among its values."""
    return table.names == ["x", "value"] and any(cell.kind == "text" for cell in table["value"])


def _agreements(table: Table, model: Model, quantity: str) -> int:
    """How many of the first values are those of a quantity."""
    cells = list(table["value"])[:_SAMPLED]
    with suppress(InputError):
        if has_formulas(table):
            texts = model.values(quantity, len(cells), backend="fraction").strings()
            return sum(cell.text == text for cell, text in zip(cells, texts, strict=True))
        pairs = zip(cells, model.values(quantity, len(cells)), strict=True)
        return sum(
            cell.value is not None and bool(abs(true - cell.value) * 1000 <= true) for cell, true in pairs
        )
    return 0


def quantity_of(
    table: Table, model: Model, asked: str | None, order: int | None, notes: list[str]
) -> tuple[str, int | None]:
    """The quantity and its order: as asked, else as the JSON says or the values show, else the pmf."""
    if (
        table.names[:2] == ["order", "value"]
        or table.names[:1] == ["moments"]
        or table.names[:2] == ["level", "var"]
    ):
        raise InputError(
            "the file holds moments or risk measures; an audit needs values at points, as --points gives"
        )
    stated = table.stated.get("quantity")
    if stated in QUANTITIES:
        if asked in (None, stated) and order is None and "order" in table.stated:
            order = integer(table.stated["order"], "the file's order")
        if asked not in (None, stated):
            notes.append(f"The file says that it holds the {stated}.")
        return asked or str(stated), order
    if asked is None and order is None and (table.names == ["x", "value", "radius"] or has_formulas(table)):
        votes = {quantity: _agreements(table, model, quantity) for quantity in _PLAIN}
        best = max(votes, key=votes.__getitem__)
        if best != "pmf" and 2 * votes[best] > min(len(table), _SAMPLED):
            notes.append(
                f"The file does not name its quantity, and fits the {best}; --quantity names another."
            )
            return best, order
    return asked or "pmf", order


def formula_entries(column: Column, model: Model, quantity: str, order: int | None) -> list[Entry]:
    """The values of exact formulas, such as 5/2*exp(-5). Text is never evaluated, so each must be the model's own."""
    texts: list[str] = []
    with suppress(InputError):
        values = model.values(quantity, len(column), order=order, backend="fraction")
        texts = values.strings()
    convert, entries = get_backend("mpmath", _DIGITS + 10).convert, []
    for place, cell in enumerate(column):
        if cell.kind != "text":
            entries.append(Entry(float(cell) if cell.value is None else cell.value, f"row {cell.row}"))
        elif texts and cell.text.removeprefix("'") == texts[place]:
            entries.append(entry(rounded(convert(values[place]), _DIGITS), f"row {cell.row}"))
        else:
            raise InputError(
                f"row {cell.row}, {column}: {brief(cell.text)} is not a number, nor this model's exact value as "
                "compute writes it; save the result in decimals, as --backend certified does"
            )
    return entries
