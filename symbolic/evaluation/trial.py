"""One instance, and the comparison of the goals on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from ..language.tree import Statement
from .effort import Divergent, Effort, Undefined, Unmet, Unusable
from .evaluator import Evaluator, Indices, is_series
from .lines import POWER
from .members import parts
from .one_sided import overshoot
from .plans import Plan
from .scalars import SIGNS, is_ball, is_tight, sign, text
from .series import as_series
from .solver import Solution, Solver, UndefinedAssumption
from .survey import Survey
from .unknowns import Form, Value

_MAX_POINTS = 600
_EVERY_INDEX_TO = 64


@dataclass(frozen=True)
class Failure:
    """A place where a goal is false or, if there is a ``cause``, undefined."""

    goal: Statement
    at: Indices
    cause: Undefined | None = None
    #: Both sides as they were found, where they are defined.
    sides: Sequence[Value] = (None, None)


class Trial:
    """The instance that a plan leads to. Raises Unusable if it leads to none."""

    def __init__(self, survey: Survey, plan: Plan, effort: Effort) -> None:
        self.survey, self.effort = survey, effort
        self.solver = _solved(survey, plan, effort)
        self.plan, self.solution = self.solver.plan, Solution(self.solver)
        shown = {name: self.solution.sequence(name) for name in self.plan.names(survey)}
        #: The first terms of each sequence and member.
        self.leading = {name: [f(n) for n in range(f.end or 5)] for name, f in shown.items() if f.end != 0}
        self.comparisons, self.balls = 0, False
        #: Whether some comparison was too hard to make, and whether one was passed over as undefined.
        self.gave_up = self.passed_over = False
        self.furthest: dict[str, int] = {}
        self.false: Failure | None = None
        self.undefined: Failure | None = None

    @property
    def sequence_keys(self) -> dict[str, str]:
        """For each sequence and family, text that is equal for those that look the same."""
        return {
            name: str([(n, text(x)) for n, x in enumerate(f) if sign(x)]) for name, f in self.declared.items()
        }

    @property
    def declared(self) -> dict[str, list[Value]]:
        """The first terms of each sequence, and those of all the members of each family."""
        found: dict[str, list[Value]] = {}
        for name, terms in self.leading.items():
            found.setdefault(parts(name)[0], []).extend(terms)
        return found

    @property
    def key(self) -> str:
        """Equal for instances that look the same."""
        return str((list(map(text, self.solution.numbers.values())), self.sequence_keys))

    @property
    def spread(self) -> set[str]:
        """The sequences that have at least two terms that are not zero."""
        return {name for name, f in self.declared.items() if sum(bool(sign(x)) for x in f) > 1}

    @property
    def degenerate(self) -> bool:
        """Whether some sequence starts with nothing but zeros, or none is spread."""
        return bool(self.leading) and not (
            self.spread and all(any(map(sign, f)) for f in self.declared.values())
        )

    def compare(self, depth: int, until_undefined: bool = False) -> None:
        """Compare each goal at indices up to about ``depth`` and near the literals, until one is false."""
        evaluator = Evaluator(self.survey.claim, self.solution, self.effort, self.solver.reach, guesses=True)
        for goal in self.survey.claim.goals:
            try:
                for at in self._places(evaluator, goal, depth):
                    if self._compare_at(evaluator, goal, at) or (until_undefined and self.undefined):
                        return
            except (Undefined, Unusable, RecursionError) as error:
                if self.solver.failed:
                    kind = Unmet if isinstance(error, Unmet) else Unusable
                    raise kind("the assumptions cannot be met further on") from None
                self.gave_up = True

    def _compare_at(self, evaluator: Evaluator, goal: Statement, at: Indices) -> bool:
        try:
            sides = deciding_numbers(evaluator, goal, at)
        except Undefined as cause:
            self.passed_over = True
            excused = isinstance(cause, Divergent) and not self.survey.asserts_convergence
            if not excused or self.survey.is_fixed(cause.names, goal):
                self.undefined = self.undefined or Failure(goal, at, cause)
            return False
        except Unusable:
            if self.solver.failed or (bounds := overshoot(evaluator, goal, at)) is None:
                raise
            self.false = Failure(goal, at, sides=bounds)
            return True
        if sides is None:
            return False
        difference = sides[0] - sides[1]
        outcome = sign(difference)
        if outcome is None and is_tight(*sides) and goal.relation.op != "=":
            self.gave_up = True
            return False
        if outcome is None and not is_tight(*sides):
            raise Unusable("the sides are too close to call")
        self.comparisons += 1
        self.balls |= is_ball(difference)
        for key, index in at.items():
            name = power_name(goal, key)
            self.furthest[name] = max(index, self.furthest.get(name, index))
        if outcome is not None and outcome not in SIGNS[goal.relation.op]:
            self.false = Failure(goal, at, sides=sides)
        return self.false is not None

    def _places(self, evaluator: Evaluator, goal: Statement, depth: int) -> Iterator[Indices]:
        """The indices to try, simplest first."""
        powers = is_series(goal) and goal.relation.op == "="
        count = len(goal.ranges) + powers
        marks = [*self.survey.landmarks, *(n for n in self.plan.integers.values() if n > 3)]
        if count == 1:
            depth = max([depth, *(mark + 3 for mark in marks if mark <= _EVERY_INDEX_TO)])
        else:
            depth = max(2, depth + 2 - 2 * count)

        def choose(_: int, low: int, high: int | None) -> list[int]:
            near = [base + mark + step for mark in marks for base in (0, low) for step in (-1, 0, 1, 2)]
            near += [2 * mark + step for mark in marks for step in (0, 1) if count == 1 and mark < 20]
            indices = {*range(low, low + depth + 1), *near, *([] if high is None else [high - 1, high])}
            return sorted(n for n in indices if low <= n and (high is None or n <= high))

        points = list(islice(evaluator.points(goal, choose), 20 * _MAX_POINTS))
        points.sort(key=lambda at: sum(map(abs, at.values())))
        if len(points) > _MAX_POINTS:
            half = _MAX_POINTS // 2
            points = points[:half] + points[half :: len(points) // half]
        for at in points:
            if not powers:
                yield at
                continue
            try:
                low = min(0, *(side.low for side in evaluator.sides(goal, at) or [as_series(0)]))
            except Undefined:
                yield at
                continue
            self.effort.spend(-low)
            yield from ({**at, POWER: n} for n in (*range(low, 0), *choose(0, 0, None)))


def power_name(goal: Statement, key: str) -> str:
    """An index as it is reported: for an equation between functions, the power is of their variable."""
    return f"{goal.variable}^" if key == POWER and goal.variable else key


def _solved(survey: Survey, plan: Plan, effort: Effort) -> Solver:
    """Solve. Where that fails after equations have settled some constants, start again from those."""
    solver = Solver(survey, plan, effort)
    try:
        solver.solve()
    except UndefinedAssumption:
        raise
    except Unusable:
        cells = [solver.cells[name, 0] for name in survey.constants if (name, 0) in solver.cells]
        if all(cell.value is None or (cell.name, 0) in solver.chosen for cell in cells):
            raise
        if any(type(cell.read()) is Form or is_ball(cell.read()) for cell in cells):
            raise
        constants = {**plan.constants, **{cell.name: cell.read() for cell in cells}}
        solver = Solver(survey, replace(plan, constants=constants, descending=False), effort)
        solver.solve()
    return solver


def deciding_numbers(evaluator: Evaluator, goal: Statement, at: Indices) -> tuple[Value, Value] | None:
    """The two numbers that decide a goal at one place."""
    sides = evaluator.sides(goal, at)
    if sides is None or not is_series(goal):
        return sides
    left, right = sides
    if POWER in at:
        return left(at[POWER]), right(at[POWER])
    # Two series are unequal at their first difference, and are known to be equal only if both end.
    finite = left.end is not None and right.end is not None
    for n in range(
        min(left.low, right.low), max(left.end, right.end) if finite else evaluator.operators.reach + 8
    ):
        evaluator.effort.spend()
        if sign(left(n) - right(n)) != 0:
            return left(n), right(n)
    return (left(0), right(0)) if finite else None
