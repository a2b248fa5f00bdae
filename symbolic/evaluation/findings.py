"""The failures of one search: confirmed, made plausible and small, or kept as suspects."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from ..deadline import Deadline, OutOfTime
from .confirmation import STEPS, confirm, suspect
from .description import glimpse
from .effort import Effort, Unmet, Unusable
from .plans import PROBABILITIES, Plan, draw
from .plausibility import blemishes, with_probabilities
from .results import Counterexample
from .shrinking import shrink
from .survey import Survey
from .trial import Failure, Trial

#: Attempts and steps spent on finding a more plausible counterexample, and steps on making it smaller.
_PLAUSIBLE_ATTEMPTS, _PLAUSIBLE_STEPS, _SHRINKING_STEPS = 24, 24_000, 30_000
#: How many failures that are not shown are shrunk, in the hope that a simpler one is.
_SUSPECTS_SHRUNK = 2


@dataclass
class Findings:
    """Each mapping has the keys ``false`` and ``undefined``, for the two ways in which a goal can fail."""

    deadline: Deadline
    seed: int
    shown: dict[str, Counterexample] = field(default_factory=dict)
    suspects: dict[str, Counterexample] = field(default_factory=dict)
    spent: int = 0
    _shrunk: int = 0

    def is_news(self, trial: Trial, failure: Failure) -> bool:
        """Whether a failure could add to what is shown."""
        known = self.shown.get(_kind(failure))
        return known is None or (_always(trial, failure) and not known.always)

    def report(self, trial: Trial, failure: Failure, depth: int) -> bool:
        """Look into a failure, and say whether this one was shown."""
        try:
            if not self._is_shown(trial, failure, depth):
                return False
        except OutOfTime:
            self.suspects.setdefault(_kind(failure), glimpse(trial, failure))
            raise
        with suppress(OutOfTime):
            self._simplify(*self._more_plausible(trial, failure, depth), depth)
        return True

    def _is_shown(self, trial: Trial, failure: Failure, depth: int) -> bool:
        try:
            self._record(trial, failure)
        except Unmet:
            return False
        except Unusable:
            self._doubt(trial, failure, depth)
            return False
        return True

    def _record(self, trial: Trial, failure: Failure) -> None:
        effort = Effort(self.deadline, STEPS)
        try:
            self.shown[_kind(failure)] = confirm(trial, failure, effort)
        finally:
            self.spent += effort.spent

    def _doubt(self, trial: Trial, failure: Failure, depth: int) -> None:
        if self._shrunk >= _SUSPECTS_SHRUNK and _kind(failure) in self.suspects:
            return
        before = trial.effort.spent
        try:
            example = suspect(trial, failure)
        except Unmet:
            return
        finally:
            self.spent += trial.effort.spent - before
        self.suspects.setdefault(_kind(failure), example)
        self._shrunk += 1
        self._simplify(trial, failure, depth)

    def _attempt(
        self, survey: Survey, like: tuple[Trial, Failure], depth: int, effort: Effort, plan: Plan
    ) -> tuple[Trial, Failure] | None:
        """The failure of the same kind, if any, that a plan leads to."""
        if effort.spent >= effort.limit:
            return None
        own = Effort(self.deadline, effort.limit // 3)
        try:
            trial = Trial(survey, plan, own)
            trial.compare(depth, until_undefined=like[1].cause is not None and not _always(*like))
        except (Unusable, RecursionError):
            return None
        finally:
            effort.spent += own.spent
        failure = trial.undefined if like[1].cause else trial.false
        return (trial, failure) if failure and _always(trial, failure) >= _always(*like) else None

    def _more_plausible(self, trial: Trial, failure: Failure, depth: int) -> tuple[Trial, Failure]:
        best, effort = (trial, failure), Effort(self.deadline, _PLAUSIBLE_STEPS)
        if not blemishes(trial) or not trial.survey.sequences or _always(trial, failure):
            return best
        survey = with_probabilities(trial.survey)
        for attempt in range(_PLAUSIBLE_ATTEMPTS):
            with suppress(Unusable):
                plan = draw(survey, ("recursive", "finite")[attempt % 2], attempt // 2 + 1, self.seed, effort)
                pool = PROBABILITIES if attempt % 4 < 2 else (*PROBABILITIES, 1, 2)
                plan = replace(plan, pool=pool, preferred={})
                found = self._attempt(survey, (trial, failure), depth, effort, plan)
                if found and blemishes(found[0]) < blemishes(best[0]):
                    self._record(*found)
                    best = found
            if not blemishes(best[0]) or effort.spent >= effort.limit:
                break
        return best

    def _simplify(self, trial: Trial, failure: Failure, depth: int) -> None:
        """Record the simplest failure like this one that is shown, if there is one."""
        effort = Effort(self.deadline, _SHRINKING_STEPS)
        attempt = partial(self._attempt, trial.survey, (trial, failure), depth, effort)
        for simpler in list(shrink(trial, failure, attempt))[:-5:-1]:
            with suppress(Unusable):
                self._record(*simpler)
                break
        self.spent += effort.spent


def _kind(failure: Failure) -> str:
    return "undefined" if failure.cause else "false"


def _always(trial: Trial, failure: Failure) -> bool:
    return failure.cause is not None and trial.survey.is_fixed(failure.cause.names, failure.goal)
