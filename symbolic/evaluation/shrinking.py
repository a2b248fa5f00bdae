"""Makes a failing instance smaller: fewer terms, smaller integers, plainer numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from flint import fmpq

from .members import parts
from .plans import Plan
from .plausibility import blemishes
from .scalars import bits, is_ball, sign
from .shapes import roles
from .trial import Failure, Trial
from .unknowns import Value

MAX_TRIES = 80
#: What a constant that is zero costs, since it tends to make a law degenerate: more than 1/2 or 2 does.
_ZERO_CONSTANT = 8
_PLAINEST = (0, 1, fmpq(1, 2), -1, 2)
_FEW_ROWS = (range(1, 2), range(1, 3), range(2), range(-1, 1), range(3), range(1, 4))


def shrink(
    trial: Trial, failure: Failure, attempt: Callable[[Plan], tuple[Trial, Failure] | None]
) -> Iterator[tuple[Trial, Failure]]:
    """Ever simpler failing instances. ``attempt`` gives the failure, if any, that a plan leads to."""
    tried: set[object] = set()
    improved = True
    while improved:
        improved = False
        for change, plan in _simpler(trial):
            if change in tried:
                continue
            if len(tried) >= MAX_TRIES:
                return
            tried.add(change)
            found = attempt(plan)
            if found is not None and _cost(*found) < _cost(trial, failure):
                (trial, failure), improved = found, True
                yield found
                break


def _simpler(trial: Trial) -> Iterator[tuple[object, Plan]]:
    """Plans that differ in one place, each with a label for the change."""
    chosen = trial.solver.chosen
    plan = replace(trial.plan, preferred=dict(chosen))
    for name in _all_zeros(trial):
        for cell in sorted(cell for cell in chosen if parts(cell[0])[0] == name)[:3]:
            yield (cell, "1"), replace(plan, preferred={**chosen, cell: 1})
    yield from _fewer_members(trial, plan)
    for name in trial.solver.tables:
        free = [cell for cell in chosen if parts(cell[0])[0] == name]
        for kept in (0, 1, 2):
            later = [cell for cell in free if max(cell[1], *map(abs, parts(cell[0])[1])) >= kept]
            yield (name, kept, "free"), replace(plan, preferred={**chosen, **dict.fromkeys(later, 0)})
    for name, value in plan.integers.items():
        for less in sorted({0, 1, 2, value // 2, value - 1}):
            if 0 <= less < value:
                yield (name, less), replace(plan, integers={**plan.integers, name: less})
    for name, shape in plan.shapes.items():
        if shape.ratio is not None and shape.size > 1:
            yield (name, "early"), _reshaped(plan, name, size=1, zeros=0)
        for size in sorted({1, 2, 3, shape.size // 2, shape.size - 1}):
            if 0 < size < shape.size or (size and shape.ratio is not None):
                smaller = _reshaped(plan, name, size=size, ratio=None)
                yield (name, smaller.shapes[name]), smaller
                if shape.ratio == 1 and size < shape.size and trial.survey.claim.families:
                    yield (name, size, "level"), _reshaped(plan, name, size=size)
    for name in trial.leading:
        cells = [cell for cell, value in chosen.items() if cell[0] == name and value != 0]
        for part in (cells[:-1], cells[:-2], cells[: len(cells) // 2]) if len(cells) > 3 else ():
            yield tuple(part), replace(plan, preferred={**chosen, **dict.fromkeys(part, 0)})
        free = sorted(cell for cell in chosen if cell[0] == name)
        for cell in free[:2] if len(free) > 3 else ():
            yield (cell, "alone"), replace(plan, preferred={**chosen, **dict.fromkeys(free, 0), cell: 1})
    for plain in _PLAINEST:
        for cell, value in chosen.items():
            is_constant = cell[0] in trial.survey.constants
            if _size(plain, is_constant) < _size(value, is_constant):
                yield (cell, str(plain)), replace(plan, preferred={**chosen, cell: plain})


def _fewer_members(trial: Trial, plan: Plan) -> Iterator[tuple[object, Plan]]:
    """Plans in which fewer members differ: of all the families together with their parameters, then of each."""
    settling = sorted(roles(trial.survey).parameters)
    for names in (tuple(plan.rows), *((name,) for name in plan.rows if len(plan.rows) > 1)):
        for rows in _FEW_ROWS if names else ():
            smaller = plan
            for name in (
                name for name in names if len(plan.rows[name]) > len(rows) > plan.shapes[name].closed
            ):
                smaller = _reshaped(smaller, name, rows=rows)
            for name in settling if len(names) == len(plan.rows) and smaller is not plan else ():
                smaller = _reshaped(smaller, name, size=min(rows.stop, plan.shapes[name].size))
            if smaller is not plan:
                yield (names, rows), smaller


def _reshaped(plan: Plan, name: str, **changes: Value) -> Plan:
    return replace(plan, shapes={**plan.shapes, name: replace(plan.shapes[name], **changes)})


def _all_zeros(trial: Trial) -> list[str]:
    return [name for name, terms in trial.declared.items() if not any(map(sign, terms))]


def _size(value: Value, is_constant: bool = False) -> int:
    if is_ball(value):
        return 40
    return (
        _ZERO_CONSTANT * is_constant
        if value == 0
        else 2 + 2 * bits(value) + (sign(value) == -1) + (value.denominator != 1)
    )


def _cost(trial: Trial, failure: Failure) -> tuple[int, int]:
    """First what a reader might hold against an instance, then its size."""
    size = sum(_size(value, name in trial.survey.constants) for name, value in trial.solution.numbers.items())
    for name, terms in trial.leading.items():
        shape = trial.plan.shape(name)
        size += len(terms) + sum(map(_size, terms[: shape.size if shape.ratio else None]))
    size += sum(
        _size(x)
        for (name, n), x in trial.solver.chosen.items()
        if n and n >= len(trial.leading.get(name, ()))
    )
    size += sum(shape.size for shape in trial.plan.shapes.values() if shape.endless or shape.ratio)
    size += sum(8 * len(rows) for rows in trial.plan.rows.values())
    return blemishes(trial), size + 4 * sum(map(abs, (*failure.at.values(), *trial.plan.integers.values())))
