"""Hypergeometric sums, by creative telescoping."""

from __future__ import annotations

from collections.abc import Callable

from ...replay.cases import Case
from ..derivation import Moves, Stuck


def by_telescoping(root: Case, prove: Callable[[Case], Moves]) -> tuple[str | None, Moves]:
    """The variable of an induction, if any, and a proof of a whole goal. ``prove`` is the search for one case."""
    raise Stuck("no sum is hypergeometric")
