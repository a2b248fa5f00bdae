"""The search for a counterexample among small exact instances."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import product

from ...exact.settings import working_precision
from ..deadline import Deadline, OutOfTime
from ..language.claim import Claim
from ..language.text import statement_text
from .confirmation import late_failure
from .effort import Effort, Unmet, Unusable
from .evidence import Evidence
from .findings import Findings
from .plans import Plan, draw, styles, varied
from .results import Counterexample, Search
from .roots import roots
from .scalars import PRECISION
from .solver import UndefinedAssumption
from .survey import Survey
from .trial import Trial

__all__ = ["Counterexample", "Search", "search"]

#: Steps allowed for one instance, and in all for each instance asked for.
_STEPS, _STEPS_IN_ALL = 150_000, 100_000
#: A search for n instances stops at half as many after this many times n² steps, unless it has met a failure
#: or the claim has large numbers to try.
_BRISK = 300
#: One attempt in so many has all the steps that an instance is allowed.
_GENEROUS = 41
#: How far past its start an index is usually taken.
_DEPTH = 7
#: A style that has failed so often, while another works, is mostly skipped.
_PATIENCE = 6
#: Steps that count as one more failure, on an instance that was of no use and on one that was.
_WASTED, _DEAR = 4_000, 15_000
#: Instances on which a goal is followed to its eventual form, and the steps allowed for each.
_FOLLOWED, _FOLLOWING_STEPS = 3, 60_000
#: How many roots of polynomials are tried, and with how many plans of each kind.
_ROOTS, _ROOT_PLANS = 12, 4
_NOT_EVALUATED, _UNDEFINED = "as they could not be evaluated", "as the claim is undefined there"


def search(
    claim: Claim, deadline: Deadline, *, instances: int, seed: int = 0, asserts_convergence: bool = True
) -> Search:
    """Compare the goals on up to ``instances`` instances of the assumptions, simplest first.

    A counterexample is shown in full; a failure that is neither shown nor excluded is only a ``suspect``.
    The result depends on the seed alone, unless the deadline cuts the search short. Without
    ``asserts_convergence``, an instance on which a sum diverges is passed over rather than reported.

    >>> claim = Claim.parse("cum(f)(s) = f(s) for s >= 0", sequences="f")
    >>> print(search(claim, Deadline.after(10), instances=10).counterexample)
    f = (1, then zeros)
    at s = 1, the left side is 1 and the right side is 0
    """
    run = _Run(Survey(claim, asserts_convergence), deadline, instances, seed)
    with working_precision(PRECISION):
        try:
            run.explore()
            run.try_roots()
            run.try_edges()
            if "undefined" in run.findings.shown:  # a false goal would say more
                run.explore()
        except OutOfTime:
            run.cut_short = True
    return run.result()


class _Run:
    def __init__(self, survey: Survey, deadline: Deadline, wanted: int, seed: int) -> None:
        self.survey, self.deadline, self.wanted, self.seed = survey, deadline, wanted, seed
        self.evidence, self.findings = Evidence(survey), Findings(deadline, seed)
        self.seen: set[str] = set()
        self.usable: list[Plan] = []
        self.best: Plan | None = None
        free = survey.sequences or survey.integers or survey.constants
        self.attempts = iter(range(60 + 6 * wanted if free else 1))
        self.spent = 0
        self.costs: list[int] = []
        self.cut_short = False
        self.undefined_assumption: str | None = None

    def explore(self) -> None:
        survey, evidence, cycle = self.survey, self.evidence, styles(self.survey)
        failures: Counter[str] = Counter()
        for attempt in self.attempts:
            count = evidence.sound + min(evidence.degenerate, self.wanted // 3)
            curious = (
                max(survey.landmarks, default=0) > _DEPTH or self.findings.shown or self.findings.suspects
            )
            brisk = self.spent > _BRISK * self.wanted**2 and not curious
            enough = count >= self.wanted or (brisk and 2 * count >= self.wanted)
            tired = self.spent + self.findings.spent > _STEPS_IN_ALL * (self.wanted + 10)
            if enough or tired or "false" in self.findings.shown:
                return
            self.deadline.check()
            style = cycle[attempt % len(cycle)]
            if evidence.sound and failures[style] >= _PATIENCE and attempt % (failures[style] | 1):
                continue
            effort, before = Effort(self.deadline, self._allowance(attempt)), evidence.sound
            try:
                self._try(Trial(survey, draw(survey, style, attempt, self.seed, effort), effort))
            except UndefinedAssumption as error:
                self._note(error)
            except Unmet:
                pass
            except (Unusable, RecursionError):
                evidence.dropped[_NOT_EVALUATED] += 1
            self.spent += effort.spent
            self.costs += [effort.spent] * (evidence.sound > before)
            wasted = failures[style] + 1 + effort.spent // _WASTED
            failures[style] = wasted if evidence.sound == before else effort.spent // _DEAR
        if self.best is not None and "false" not in self.findings.shown:
            with suppress(Unusable, RecursionError):  # there are few instances, so go further on one
                self._compare(Trial(survey, self.best, Effort(self.deadline, _STEPS)), depth=30)
            self.best = None

    def _allowance(self, attempt: int) -> int:
        """Steps for one instance. Once some have been of use, only one attempt in many may cost far more."""
        if not self.costs or attempt % _GENEROUS == _GENEROUS - 1:
            return _STEPS
        return min(_STEPS, _WASTED + 3 * max(self.costs))

    def _try(self, trial: Trial) -> None:
        key, evidence = trial.key, self.evidence
        if key in self.seen:
            return
        self.seen.add(key)
        if self._compare(trial, depth=12 if evidence.sound % 8 == 2 else _DEPTH):
            if not evidence.sound:
                self.best = trial.plan
            self.usable.append(trial.plan)
            evidence.add_instance(trial)
            if len(self.usable) <= _FOLLOWED and self.survey.may_fail_late and not trial.false:
                self._follow(trial)
        elif not trial.comparisons and (trial.gave_up or trial.passed_over):
            evidence.dropped[_NOT_EVALUATED if trial.gave_up else _UNDEFINED] += 1

    def _follow(self, trial: Trial) -> None:
        with suppress(Unusable, RecursionError):
            failure = late_failure(trial, self.survey.may_fail_late, Effort(self.deadline, _FOLLOWING_STEPS))
            if failure:
                self.findings.report(trial, failure, _DEPTH)

    def try_roots(self) -> None:
        """Give a constant each value at which a polynomial in it is zero, in plans both new and tried."""
        first, worked = styles(self.survey)[:_ROOT_PLANS], self.usable[:_ROOT_PLANS]
        for (name, root), attempt in product(roots(self.survey)[:_ROOTS], range(len(first) + len(worked))):
            if "false" in self.findings.shown:
                return
            effort = Effort(self.deadline, _STEPS // 10)
            with suppress(Unusable, RecursionError):
                if attempt < len(first):
                    plan = draw(self.survey, first[attempt], attempt, self.seed, effort)
                else:
                    plan = worked[attempt - len(first)]
                self._try(Trial(self.survey, replace(plan, constants={name: root}, preferred={}), effort))

    def try_edges(self) -> None:
        """Solve for a divisor to be zero, or for a comparison only just to fail, which chance seldom brings."""
        edges, budget = self.survey.edges(), self.spent + _WASTED * self.wanted
        for attempt in range(
            self.wanted * min(len(self.survey.sequences) + 1, 5) if edges and self.usable else 0
        ):
            if self.findings.shown or self.spent > budget:
                return
            effort, turn = Effort(self.deadline, _STEPS // 5), attempt // len(edges)
            with suppress(Unusable, RecursionError):
                plan = varied(self.usable[turn % len(self.usable)], self.seed + turn)
                self._compare(
                    Trial(self.survey, replace(plan, edge=edges[attempt % len(edges)]), effort), _DEPTH
                )
            self.spent += effort.spent

    def _note(self, error: UndefinedAssumption) -> None:
        statement, cause = error.statement, error.cause
        limits = list(statement.nodes())[1:]
        if cause.names is None or error.guessed:
            return
        if self.survey.is_fixed(cause.names.union(*(limit.free for limit in limits)), statement):
            self.undefined_assumption = f"{statement_text(statement)}: {cause.reason}"

    def _compare(self, trial: Trial, depth: int) -> bool:
        """Compare the goals on an instance, and say whether that was evidence."""
        trial.compare(depth)
        for failure in (trial.false, trial.undefined):
            if (
                failure
                and self.findings.is_news(trial, failure)
                and not self.findings.report(trial, failure, depth)
            ):
                return False
        if trial.comparisons:
            self.evidence.add_comparisons(trial)
        return trial.comparisons > 0

    def result(self) -> Search:
        evidence, shown = self.evidence, self.findings.shown
        count = min(evidence.sound + evidence.degenerate, self.wanted)
        suspects = [found for kind, found in sorted(self.findings.suspects.items()) if kind not in shown]
        refuted = "false" in shown
        return Search(
            count,
            evidence.comparisons,
            "; ".join([*evidence.scope(count), *["stopped at the time limit"] * self.cut_short]),
            shown.get("false"),
            shown.get("undefined"),
            None if self.seen else self.undefined_assumption,
            suspects[0] if suspects and not refuted else None,
            evidence.gaps(),
        )
