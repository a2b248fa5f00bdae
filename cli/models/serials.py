"""Whether a column of whole numbers names its rows, rather than weighing them."""

import math
from itertools import pairwise

from ...exact import InputError
from ..files import Column

_LONG = 10_000  # a policy number has at least five digits


def distinct_integers(column: Column) -> list[int]:
    """The column's values if they are whole and all differ, and there are at least two. Else none."""
    try:
        values = [
            int(c.value) for c in column if c.value is not None and c.value == int(c.value) and not c.unit
        ]
    except InputError:
        return []
    return values if len(set(values)) == len(column) > 1 else []


def is_serial(column: Column) -> bool:
    """Whether the values are consecutive. Many of them may stand in any order, as after sorting by another column."""
    values = distinct_integers(column)
    consecutive = bool(values) and max(values) - min(values) == len(values) - 1
    return consecutive and (len(values) >= 5 or values == sorted(values))


def is_numbering(column: Column) -> bool:
    """Whether the values look like serial numbers, perhaps with gaps, or like policy numbers."""
    values = distinct_integers(column)
    if not values:
        return False
    most = 10 if len(values) < 10 else math.inf  # chance does not put many values in order
    rising = len(values) >= 4 and all(0 < after - before <= most for before, after in pairwise(values))
    long = min(values) >= _LONG and max(values) < 10 * min(values) and any(value % 10 for value in values)
    return is_serial(column) or rising or long
