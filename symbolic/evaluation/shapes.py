"""How a sequence or a family goes on, and the shapes that its role in a claim calls for."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from flint import fmpq

from .roles import Roles
from .survey import Survey
from .unknowns import Value

RATIOS = (fmpq(1, 2), fmpq(1, 2), fmpq(1, 3), fmpq(2, 3), fmpq(1, 4), fmpq(-1, 2))
#: The most values that a leading argument tells apart, in a family with two arguments and in one with three.
_MAX_ROWS = {2: 14, 3: 5}

roles = lru_cache(maxsize=2)(Roles)


@dataclass(frozen=True)
class Shape:
    """A sequence with free terms below ``size``, but for ``zeros`` leading zeros.

    After them it is zero, or is ``endless`` and follows the assumptions, or falls by ``ratio``.
    Each member of a family has the shape. Those with a leading argument outside ``rows``, if these are given, are
    the same as the nearest within. The last of the rows is zero if the family is ``closed``.
    """

    size: int
    zeros: int = 0
    endless: bool = False
    ratio: Value = None
    rows: range | None = None
    closed: bool = False


def fitted(
    survey: Survey, shapes: Mapping[str, Shape], solved: Collection[str], largest: int, attempt: int
) -> dict[str, Shape]:
    """Shapes that were drawn at random, made to suit the roles. ``largest`` is the largest declared integer."""
    last = max(2 + attempt % 2, min(survey.reach, 12) * (attempt % 3 == 2), largest + attempt % 2)
    found = {name: _along(survey, name, shape, last, attempt) for name, shape in shapes.items()}
    for name in found.keys() & survey.claim.families.keys():
        found[name] = _across(survey, name, found[name], solved, last, attempt)
    return found


def _along(survey: Survey, name: str, shape: Shape, last: int, attempt: int) -> Shape:
    """A parameter settles when its family does, a term that is never zero goes on, and integers do not fall."""
    known, sums = roles(survey), name in survey.laws
    lasts = name in known.never_zero
    if shape.endless and not (lasts and name not in known.in_equations and attempt % 4):
        return shape
    if name in known.parameters:
        shape = Shape(last + 1, ratio=None if name in survey.summed else 1)
    elif lasts and shape.ratio is None:
        turn = attempt + 2 * survey.sequences.index(name)
        shape = Shape(min(shape.size, 1 + attempt % 3), ratio=RATIOS[turn % 5] if sums else 1)
    if name in survey.claim.integer_sequences and shape.ratio is not None:
        return replace(shape, ratio=None if sums else 1)
    return shape


def _across(
    survey: Survey, name: str, shape: Shape, solved: Collection[str], last: int, attempt: int
) -> Shape:
    """Most families repeat their members. One that the assumptions keep changing is a table, or is so by turns."""
    known, most = roles(survey), _MAX_ROWS.get(survey.claim.families[name], 0)
    changes = known.keeps_changing(name, solved)
    if changes and name in solved and (shape.endless or attempt % 2):
        return Shape(shape.size, endless=True)
    if name not in solved and (
        attempt % 3 if changes else attempt % 8 == 4 and max(last, survey.reach) >= most
    ):
        return Shape(shape.size, endless=changes and attempt % 3 == 2)
    closed = known.is_joint_law(name) and attempt % 8 != 6
    first = -1 if attempt % 4 == 3 or (attempt % 2 and known.reaches_back(name)) else 0
    rows = range(first, last + 1 + (closed or name in solved))[:most] or range(1, 3)
    return replace(shape, rows=rows, closed=closed)
