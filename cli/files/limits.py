"""The sizes past which a table is refused. The limit on bytes is that of `exact.files.decoding`."""

from ...exact.exceptions import InputError

MAX_ROWS = 1_100_000
MAX_COLUMNS = 1000
MAX_CELLS = 10_000_000
MAX_UNPACKED = 100 * 2**20
"""Bytes in a workbook once it is unzipped."""
MAX_NUMBER = 5000
"""Characters in one number."""
MAX_EXPONENT = 100_000


def check_size(rows: int, columns: int = 1) -> None:
    """Refuse a table that has reached this size."""
    sizes = {
        "rows": (rows, MAX_ROWS),
        "columns": (columns, MAX_COLUMNS),
        "cells": (rows * columns, MAX_CELLS),
    }
    for noun, (size, limit) in sizes.items():
        if size > limit:
            raise InputError(f"the file has more than the limit of {limit:,} {noun}")
