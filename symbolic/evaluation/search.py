"""The search for a counterexample among small exact instances."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from flint import ctx

from ..deadline import Deadline, OutOfTime
from ..language.claim import Claim
from ..language.text import statement_text
from .confirmation import confirm
from .effort import Effort, Unmet, Unusable
from .plans import STYLES, Plan, draw, varied
from .results import Counterexample, Search
from .scalars import PRECISION
from .shrinking import shrink
from .solver import UndefinedAssumption
from .survey import Survey
from .trial import Failure, Trial

__all__ = ["Counterexample", "Search", "search"]

#: Steps allowed for one instance, and in all for each instance asked for.
_STEPS, _STEPS_IN_ALL = 150_000, 100_000
#: A style that has failed so often, while another works, is mostly skipped.
_PATIENCE = 6
#: Steps that count as one more failure, on an instance that was of no use and on one that was.
_WASTED, _DEAR = 4_000, 15_000
#: Attempts and steps spent on finding a rational counterexample, once there is another.
_RATIONAL_ATTEMPTS, _RATIONAL_STEPS = 80, 100_000


def search(
    claim: Claim, deadline: Deadline, *, instances: int, seed: int = 0, asserts_convergence: bool = True
) -> Search:
    """Compare the goals on up to ``instances`` instances of the assumptions, simplest first.

    The result depends on the seed alone, unless the deadline cuts the search short. Without
    ``asserts_convergence``, an instance on which a sum diverges is passed over rather than reported.

    >>> claim = Claim.parse("cum(f)(s) = f(s) for s >= 0", sequences="f")
    >>> print(search(claim, Deadline.after(10), instances=10).counterexample)
    f = (1, then zeros)
    at s = 1, the left side is 1 and the right side is 0
    """
    run = _Run(Survey(claim, asserts_convergence), deadline, instances)
    with ctx.workprec(PRECISION):
        try:
            run.explore(seed)
            run.try_edges(seed)
            run.prefer_rational(seed)
        except OutOfTime:
            run.cut_short = True
    return run.result()


class _Run:
    def __init__(self, survey: Survey, deadline: Deadline, wanted: int) -> None:
        self.survey, self.deadline, self.wanted = survey, deadline, wanted
        self.seen: set[str] = set()
        self.spread: set[str] = set()
        self.usable: list[Plan] = []
        self.best: Plan | None = None
        self.sound = self.degenerate = self.comparisons = self.spent = self.unconfirmed = 0
        self.balls = self.cut_short = False
        self.furthest: dict[str, int] = {}
        self.found: dict[str, Counterexample] = {}
        self.undefined_assumption: str | None = None

    def explore(self, seed: int) -> None:
        survey = self.survey
        free = survey.sequences or survey.integers or survey.constants
        failures: Counter[str] = Counter()
        for attempt in range(60 + 6 * self.wanted if free else 1):
            enough = self.sound + min(self.degenerate, self.wanted // 3) >= self.wanted
            if enough or "false" in self.found or self.spent > _STEPS_IN_ALL * (self.wanted + 10):
                return
            self.deadline.check()
            style = STYLES[attempt % len(STYLES)]
            if self.sound and failures[style] >= _PATIENCE and attempt % (failures[style] | 1):
                continue
            effort, before = Effort(self.deadline, _STEPS), self.sound
            try:
                trial = Trial(survey, draw(survey, style, attempt, seed, effort), effort)
                if trial.key not in self.seen:
                    self.seen.add(trial.key)
                    if self._compare(trial, depth=12 if self.sound % 8 == 2 else 7):
                        self._count(trial)
            except UndefinedAssumption as error:
                self._note(error)
            except (Unusable, RecursionError):
                pass
            self.spent += effort.spent
            wasted = failures[style] + 1 + effort.spent // _WASTED
            failures[style] = wasted if self.sound == before else effort.spent // _DEAR
        if (
            self.best is not None and "false" not in self.found
        ):  # there are few instances, so go further on one
            with suppress(Unusable, RecursionError):
                self._compare(Trial(survey, self.best, Effort(self.deadline, _STEPS)), depth=30)

    def try_edges(self, seed: int) -> None:
        """Solve for a divisor to be zero, or for a strict comparison to be a tie, which chance seldom brings."""
        edges, budget = self.survey.edges(), self.spent + _WASTED * self.wanted
        for attempt in range(
            self.wanted * min(len(self.survey.sequences) + 1, 5) if edges and self.usable else 0
        ):
            if self.found or self.spent > budget:
                return
            effort, turn = Effort(self.deadline, _STEPS // 5), attempt // len(edges)
            with suppress(Unusable, RecursionError):
                plan = varied(self.usable[turn % len(self.usable)], seed + turn)
                self._compare(Trial(self.survey, replace(plan, edge=edges[attempt % len(edges)]), effort), 7)
            self.spent += effort.spent

    def prefer_rational(self, seed: int) -> None:
        """Replace a counterexample that has irrational numbers by one on finite sequences that has none."""
        kind = "false" if "false" in self.found else "undefined"
        old, doubts, effort = self.found.get(kind), self.unconfirmed, Effort(self.deadline, _RATIONAL_STEPS)
        if old is None or old.exact or old.always or not self.survey.sequences:
            return
        try:
            for attempt in range(_RATIONAL_ATTEMPTS):
                with suppress(Unusable, RecursionError):
                    trial = Trial(self.survey, draw(self.survey, "finite", attempt, seed, effort), effort)
                    trial.compare(7)
                    failure = trial.false if kind == "false" else trial.undefined
                    if failure and not trial.balls and self._report(kind, trial, failure, 7):
                        return
                if effort.spent >= _RATIONAL_STEPS:
                    return
        finally:
            self.unconfirmed = doubts
            if not self.found[kind].exact:
                self.found[kind] = old

    def _note(self, error: UndefinedAssumption) -> None:
        statement, names = error.statement, error.cause.names
        limits = [*(span.low for span in statement.ranges), *statement.guards]
        if names is not None and self.survey.is_fixed(
            names.union(*(n.free_names() for n in limits)), statement
        ):
            self.undefined_assumption = f"{statement_text(statement)}: {error.cause.reason}"

    def _compare(self, trial: Trial, depth: int) -> bool:
        """Compare the goals on an instance, and say whether that was evidence."""
        trial.compare(depth)
        for kind, failure in (("false", trial.false), ("undefined", trial.undefined)):
            if failure and self._is_news(kind, failure) and not self._report(kind, trial, failure, depth):
                return False
        if trial.comparisons:
            self.comparisons += trial.comparisons
            self.balls |= trial.balls
            for name, index in (*trial.furthest.items(), *trial.plan.integers.items()):
                self.furthest[name] = max(index, self.furthest.get(name, index))
        return trial.comparisons > 0

    def _count(self, trial: Trial) -> None:
        if not self.sound:
            self.best = trial.plan
        self.usable.append(trial.plan)
        self.degenerate += trial.degenerate
        self.sound += not trial.degenerate
        self.spread |= trial.spread

    def _is_news(self, kind: str, failure: Failure) -> bool:
        return kind not in self.found or (self._always(failure) and not self.found[kind].always)

    def _always(self, failure: Failure) -> bool:
        return failure.cause is not None and self.survey.is_fixed(failure.cause.names, failure.goal)

    def _report(self, kind: str, trial: Trial, failure: Failure, depth: int) -> bool:
        """Record a failure if it is confirmed, and then the simplest like it that is."""

        def attempt(plan: Plan) -> tuple[Trial, Failure] | None:
            if allowance.spent >= allowance.limit:
                return None
            effort = Effort(self.deadline, _STEPS)
            try:
                other = Trial(self.survey, plan, effort)
                other.compare(depth)
            except (Unusable, RecursionError):
                return None
            finally:
                allowance.spent += effort.spent
            found = other.false if kind == "false" else other.undefined
            return (other, found) if found and self._always(found) >= self._always(failure) else None

        def record(trial: Trial, failure: Failure) -> bool:
            try:
                self.found[kind] = confirm(trial, failure)
            except (Unusable, RecursionError) as error:
                self.unconfirmed += (
                    kind == "false" and kind not in self.found and not isinstance(error, Unmet)
                )
                return False
            return True

        allowance = Effort(self.deadline, 2 * _STEPS)
        if not record(trial, failure):
            return False
        with suppress(OutOfTime):
            for simpler in list(shrink(trial, failure, attempt))[:-4:-1]:
                if record(*simpler):
                    break
        return True

    def result(self) -> Search:
        count = min(self.sound + self.degenerate, self.wanted)
        doubts = 0 if "false" in self.found else self.unconfirmed
        narrow = ", ".join(name for name in self.survey.sequences if name not in self.spread)
        limits = [
            f"powers of {name[:-1]} <= {n}" if name[-1] == "^" else f"{name} <= {n}"
            for name, n in self.furthest.items()
        ]
        notes = [
            note
            for applies, note in (
                (count and not self.sound, "only degenerate ones, whose sequences are zero or a single term"),
                (self.sound and narrow, f"degenerate in {narrow}, never more than a single term"),
                (self.balls, "irrational values were compared as balls"),
                (doubts, f"a goal failed on {doubts} more, which could not be confirmed"),
                (self.cut_short, "stopped at the time limit"),
            )
            if applies
        ]
        head = f"{count} instance{'s' * (count != 1)}" if count else "no usable instance was found"
        return Search(
            count,
            self.comparisons,
            "; ".join([", ".join([head, *limits]), *notes]),
            self.found.get("false"),
            self.found.get("undefined"),
            None if self.seen else self.undefined_assumption,
            doubts,
        )
