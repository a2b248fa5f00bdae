"""What a failure on a trial amounts to: a counterexample, an artefact of a guess, or a suspect."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..language.tree import Statement
from .description import describe, glimpse
from .effort import Effort, TooLate, Undefined, Unmet, Unshown, Unusable
from .evaluator import Evaluator, Indices, is_series
from .lines import POWER, is_endless, lines
from .one_sided import Beyond, overshoot
from .results import Counterexample
from .scalars import SIGNS, is_tight, sign
from .series import as_series
from .solver import cases
from .survey import dimensions
from .trial import Failure, Trial, deciding_numbers
from .unknowns import Value, known
from .witness import Way, Witness

#: Steps allowed for showing one counterexample, and for the longer look at a suspect.
STEPS = 400_000
#: How many more terms of each sum that look takes in, and how many more cases of an assumption, by the number
#: of its indices that have no end.
_FURTHER, _CASES = 64, (0, 1_000, 8)


def confirm(trial: Trial, failure: Failure, effort: Effort) -> Counterexample:
    """The failure as a counterexample, of which nothing is guessed.

    Raises Unmet if it is shown to be none, and otherwise Unusable if it is not shown to be one.
    """
    trial.effort.limit = trial.effort.spent + STEPS
    endless = any(shape.endless for shape in trial.plan.shapes.values())
    ways = [Way(), *[Way(patterns=True)] * endless]
    ways += [Way(by_rules=True)] * any(rule.name not in trial.solver.tables for rule in trial.solver.rules)
    for way in ways:
        witness = None
        try:
            witness = Witness(trial, effort, way)
            witness.construct()
            return _confirmed(witness, failure)
        except Unmet:
            if witness is None or not witness.departs:
                raise
            ways += [Way(degree=1), Way(degree=2)] * (witness.runs_on and way == Way())
        except (Unusable, RecursionError):
            pass
    raise Unshown("a failure is not shown")


def _confirmed(witness: Witness, failure: Failure) -> Counterexample:
    try:
        found = _found_again(witness.evaluator, failure)
    except Unmet:
        raise
    except Unusable:
        witness.show_assumptions()  # one of them may yet be shown false
        raise
    witness.show_assumptions()
    example = describe(witness.trial, witness.evaluator, found)
    witness.close()
    return example


def suspect(trial: Trial, failure: Failure) -> Counterexample:
    """A failure that is not shown, if it outlasts a longer look with the same guesses. Raises Unmet if not."""
    claim, solver = trial.survey.claim, trial.solver
    trial.effort.limit = trial.effort.spent + STEPS // 4
    evaluator = Evaluator(claim, trial.solution, trial.effort, solver.reach, guesses=True)
    example = glimpse(trial, failure)
    further = Evaluator(claim, trial.solution, trial.effort, 2 * solver.reach + _FURTHER, guesses=True)
    try:
        example = describe(trial, evaluator, _found_again(evaluator, failure))
        for level in range(solver.reach + max(_CASES)):
            solver.extend(level)
            for statement in claim.assumptions:
                count = min(dimensions(statement), 2)
                if level <= bool(count) * solver.reach + _CASES[count]:
                    _look_at(further, statement, level)
            if level == solver.reach:
                _found_again(further, failure)
    except Undefined:
        raise Unmet("an assumption is undefined further on") from None
    except Unmet:
        raise
    except (Unusable, RecursionError):
        pass
    return example


def _look_at(evaluator: Evaluator, statement: Statement, level: int) -> None:
    for relation, difference in cases(evaluator, statement, level):
        if sign(difference) not in (None, *SIGNS[relation]):
            raise Unmet("an assumption fails further on")


def _found_again(evaluator: Evaluator, failure: Failure) -> Failure:
    """The failure as this evaluator has it. Raises Unmet if the goal does not fail so."""
    goal = failure.goal
    _check_place(evaluator, goal, failure.at)
    if any(type(side) is Beyond for side in failure.sides):
        if (bounds := overshoot(evaluator, goal, failure.at)) is None:
            raise Unshown("a partial sum is not shown to bound its sum")
        return replace(failure, sides=bounds)
    sides, cause = _both_sides(evaluator, goal, failure.at)
    if type(cause) is not type(failure.cause):
        raise Unmet("the failure is not found again")
    if cause is None:
        outcome = sign(sides[0] - sides[1])
        if outcome is None and not (goal.relation.op == "=" and is_tight(*sides)):
            raise Unshown("the sides are too close to call")
        if outcome in (None, *SIGNS[goal.relation.op]):
            raise Unmet("the failure is not found again")
    return replace(failure, cause=cause, sides=sides)


def _check_place(evaluator: Evaluator, goal: Statement, at: Indices) -> None:
    try:
        for depth, span in enumerate(goal.ranges):
            outer = {other.name: at[other.name] for other in goal.ranges[:depth]}
            high = at[span.name] if span.high is None else evaluator.value(span.high, outer)
            if not evaluator.value(span.low, outer) <= at[span.name] <= high:
                raise Unmet("the goal does not apply here")
        if not all(evaluator.holds(guard, at) for guard in goal.guards):
            raise Unmet("the goal does not apply here")
    except Undefined:
        raise Unmet("the goal does not apply here") from None


def _both_sides(evaluator: Evaluator, goal: Statement, at: Indices) -> tuple[list[Value], Undefined | None]:
    """Each side's number, or None and the cause. A series must also be defined a little further on."""
    sides: list[Value] = []
    cause = None
    for node in goal.relation.args:
        try:
            side = evaluator.value(node, at)
            if is_series(goal):
                series, power = as_series(side), at.get(POWER, 0)
                side, *_ = map(series, range(power, power + 4))
            sides.append(known(side))
        except Undefined as error:
            sides.append(None)
            cause = cause or error
    if cause is None and is_series(goal) and POWER not in at:
        sides = list(map(known, deciding_numbers(evaluator, goal, at) or (0, 1)))
    return sides, cause


def late_failure(trial: Trial, goals: list[Statement], effort: Effort) -> Failure | None:
    """A place, however far on, where the eventual form of one of these goals shows that it fails."""
    trial.effort.limit = trial.effort.spent + effort.limit
    witness = Witness(trial, effort, Way())
    witness.construct()
    evaluator = witness.evaluator
    for goal in filter(is_endless, goals):
        with suppress(Undefined, Unshown, TooLate):
            for line in lines(evaluator, goal):
                applies, start = line.guarded(evaluator)
                last = max(start, line.form(evaluator).truth(line.relation)[1]) + 1
                for n in range(line.low, last + 1) if True in applies else ():
                    difference = line.difference(evaluator, n)
                    if difference is not None and sign(known(difference)) not in (
                        None,
                        *SIGNS[line.relation],
                    ):
                        at = {**line.at, line.name: n}
                        return Failure(goal, at, sides=_both_sides(evaluator, goal, at)[0])
    return None
