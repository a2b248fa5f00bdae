"""Files that are not text: which kind they are, and the arrays that numpy saves."""

import io
import math
import warnings
from typing import Any

from ...exact.exceptions import InputError
from ...exact.scalars import brief
from ...exact.settings import exclusive
from .cells import Stored
from .grid import Grid, Row
from .limits import check_size
from .workbook import INSTEAD, workbook_grid

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"X\n\x00\x00\x00": "an .rds file of R",
    b"RDX2\n": "an .RData file of R",
    b"RDX3\n": "an .RData file of R",
    b"BZh91AY": "compressed with bzip2, not gzip",
    b"\xfd7zXZ": "compressed with xz, not gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd, not gzip",
    b"PAR1": "a Parquet file",
    b"%PDF": "a PDF document",
    b"\x80\x04\x95": "a pickle, which can run code when it is loaded",
    b"\x80\x05\x95": "a pickle, which can run code when it is loaded",
}


def binary_grid(data: bytes, sheet: str | None) -> Grid | None:
    """The grid of a file that is not text. Content decides the format, whatever the file is called."""
    for magic, description in _UNREADABLE.items():
        if data.startswith(magic):
            raise InputError(f"the file is {description}; {INSTEAD}")
    if not data.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        return None
    try:
        # The warnings are about styles and extensions, which are not read. All threads share their filters.
        with exclusive(), warnings.catch_warnings(action="ignore"):
            return workbook_grid(data, sheet) if data.startswith(b"PK") else _array(data)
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
