"""Arrays saved by numpy, and workbooks."""

import io
import math
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from ...exact.exceptions import InputError
from ...exact.scalars import brief
from ...exact.settings import exclusive
from .cells import Stored, readings
from .grid import Grid, Row, trimmed
from .limits import MAX_UNPACKED, check_size
from .table import folded

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"\x1f\x8b": "compressed with gzip, as R's .rds and .RData are",
    b"PAR1": "a Parquet file",
    b"%PDF": "a PDF document",
    b"\x80\x04\x95": "a pickle, which can run code when it is loaded",
    b"\x80\x05\x95": "a pickle, which can run code when it is loaded",
}
_INSTEAD = "save the table as CSV, xlsx or .npy"


def binary_grid(data: bytes, sheet: str | None) -> Grid | None:
    """The grid of a file that is not text. Content decides the format, whatever the file is called."""
    for magic, description in _UNREADABLE.items():
        if data.startswith(magic):
            raise InputError(f"the file is {description}; {_INSTEAD}")
    if not data.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        return None
    try:
        # The warnings are about styles and extensions, which are not read. All threads share their filters.
        with exclusive(), warnings.catch_warnings(action="ignore"):
            return _workbook(data, sheet) if data.startswith(b"PK") else _array(data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # both libraries let through whatever their zip, XML and header parsers raise
        raise InputError(f"the file is damaged or cut short ({brief(error)})") from None


def _array(data: bytes) -> Grid:
    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError(
            "the array holds pickled objects, which are never loaded; save it with a float dtype"
        )
    names = list(dtype.names or ())
    if any(part.kind not in "fiuU" for part in [dtype[name] for name in names] or [dtype]):
        raise InputError(f"the array holds {brief(dtype)}, not real numbers")
    if not 1 <= len(shape) <= (1 if names else 2):
        raise InputError(f"the array has the shape {shape}; a table needs a vector or a matrix")
    shape = shape[1:] if shape[0] == 1 and len(shape) == 2 and shape[1] > 3 else shape
    width = len(names) or math.prod(shape[1:])
    check_size(shape[0], width)
    if math.prod(shape) * dtype.itemsize > len(data):
        raise InputError("the file is damaged or cut short (it is smaller than its array)")
    array = npy.read_array(io.BytesIO(data), allow_pickle=False)
    records = array if names else array.reshape(shape[0], width)
    rows = [Row(number, [_stored(entry) for entry in record]) for number, record in enumerate(records, 1)]
    return Grid(rows, names=names or [""] * width)


def _stored(entry: Any) -> Stored:
    return Stored.of(entry, entry.dtype.name if entry.dtype.kind == "f" else "")


def _workbook(data: bytes, sheet: str | None) -> Grid:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"the file is a zip archive, such as .ods or .npz, but not xlsx; {_INSTEAD}")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED:,} bytes")
    from openpyxl import load_workbook

    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    titles = ", ".join(brief(each.title) for each in sheets[:20])
    if sheet is not None:
        chosen = [each for each in sheets if folded(each.title) == folded(sheet)]
        chosen = chosen or [each for place, each in enumerate(sheets, 1) if str(place) == sheet]
        if not chosen:
            raise InputError(f"there is no sheet {brief(sheet)}; --sheet takes one of {titles}")
        return Grid(_sheet_rows(chosen[0]))
    filled: list[list[Row]] = []
    for rows in (_sheet_rows(each) for each in sheets if each.sheet_state == "visible"):
        if any(readings(field) for row in rows for field in row.fields):
            if filled:
                raise InputError(f"several sheets hold numbers; choose one of {titles} with --sheet")
            filled.append(rows)
    return Grid(filled[0] if filled else [])


def _sheet_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some writers declare A1 whatever the sheet holds
    rows: list[Row] = []
    for number, cells in enumerate(sheet.iter_rows(), 1):
        row = trimmed(number, [_text(cell) for cell in cells])
        check_size(number, len(row.fields))
        if row.fields:
            rows.append(row)
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if "%" in cell.number_format and '"%' not in cell.number_format and "\\%" not in cell.number_format:
        return Stored.of(f"{Decimal(repr(value)).scaleb(2)}%", "float64")
    return Stored.of(repr(value), "float64")
