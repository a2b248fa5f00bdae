"""Workbooks, with their formulas as last calculated."""

import io
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import repeat
from typing import Any

from ...exact.exceptions import InputError
from ...exact.scalars import brief
from .cells import Stored, Uncalculated, readings
from .grid import Grid, Row, trimmed
from .limits import MAX_UNPACKED, check_size
from .table import folded

INSTEAD = "save the table as CSV, xlsx or .npy"

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_AGGREGATE = re.compile(
    r"=\+?(SUM|AVERAGE|COUNTA?|MAX|MIN|MEDIAN|SUBTOTAL)\((?:1?0?9,)?([A-Z]+)[0-9]+:\2[0-9]+\)"
)
_STATISTICS = {"AVERAGE": "mean", "COUNT": "count", "COUNTA": "count", "MAX": "maximum", "MIN": "minimum"}
_STATISTICS |= {"MEDIAN": "median", "SUM": "sum", "SUBTOTAL": "sum"}


def workbook_grid(data: bytes, sheet: str | None) -> Grid:
    """The grid of that sheet, or of the only one that holds numbers."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"the file is a zip archive, such as .ods or .npz, but not xlsx; {INSTEAD}")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED:,} bytes")
        parts = (name for name in archive.namelist() if name.endswith(".xml"))
        has_formulas = any(_FORMULA.search(archive.read(name)) for name in parts)
        is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    from openpyxl import load_workbook

    # openpyxl gives either the values or the formulas.
    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    formulas = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None

    def rows_of(each: Any) -> list[Row]:
        return _sheet_rows(each, formulas and formulas[each.title], is_stale)

    titles = ", ".join(brief(each.title) for each in sheets[:20])
    if sheet is not None:
        chosen = [each for each in sheets if folded(each.title) == folded(sheet)]
        chosen = chosen or [each for place, each in enumerate(sheets, 1) if str(place) == sheet]
        if not chosen:
            raise InputError(f"there is no sheet {brief(sheet)}; --sheet takes one of {titles}")
        return Grid(rows_of(chosen[0]))
    filled: list[list[Row]] = []
    pending: list[Row] = []
    for rows in (rows_of(each) for each in sheets if each.sheet_state == "visible"):
        if any(readings(field) for row in rows for field in row.fields):
            if filled:
                raise InputError(f"several sheets hold numbers; choose one of {titles} with --sheet")
            filled.append(rows)
        elif any(isinstance(field, Uncalculated) for row in rows for field in row.fields):
            pending = pending or rows
    return Grid(filled[0] if filled else pending)


def _cell_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some writers declare A1 whatever the sheet holds
    yield from sheet.iter_rows()


def _sheet_rows(sheet: Any, formulas: Any, is_stale: bool) -> list[Row]:
    rows: list[Row] = []
    zeros: list[tuple[list[str], int, Uncalculated]] = []
    written = repeat(()) if formulas is None else _cell_rows(formulas)
    for number, (cells, sources) in enumerate(zip(_cell_rows(sheet), written, strict=False), 1):
        fields = [_text(cell) for cell in cells]
        for place, source in enumerate(sources):
            if source.data_type == "f":
                cell, formula = cells[place], str(getattr(source.value, "text", source.value))
                if cell.value is None and cell.data_type == "n":
                    fields[place] = Uncalculated.at(source.coordinate, formula)
                elif is_stale and cell.value == 0:
                    zeros.append((fields, place, Uncalculated.at(source.coordinate, formula)))
                else:
                    is_stale = False
                    _mark_aggregate(fields[place], formula, source.column_letter)
        row = trimmed(number, fields)
        check_size(number, len(row.fields))
        if row.fields:
            rows.append(row)
    # XlsxWriter calculates nothing: it stores 0 for every formula, and asks for a calculation on loading.
    for fields, place, text in zeros if is_stale else ():
        fields[place] = text
    return rows


def _mark_aggregate(text: str, formula: str, column: str) -> None:
    found = _AGGREGATE.fullmatch(re.sub(r"[$ ]", "", formula).upper())
    if found and found[2] == column and isinstance(text, Stored):
        text.statistic = _STATISTICS[found[1]]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if "%" in cell.number_format and '"%' not in cell.number_format and "\\%" not in cell.number_format:
        return Stored.of(f"{Decimal(repr(value)).scaleb(2)}%", "float64")
    return Stored.of(repr(value), "float64")
