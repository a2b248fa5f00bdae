"""An instance that is described at every index, and is shown to meet every case of every assumption.

A sequence ends, or goes on by a stated rule, or is defined by one of the assumed equations. Each other
assumption is shown from its eventual form, and by evaluating the cases before that form starts.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from ..language.tree import Statement
from .boxes import deciding_box
from .continuations import Continuation, exponential, geometric
from .effort import Effort, TooLate, Undefined, Unmet, Unshown, Unusable
from .evaluator import Evaluator, Lookup
from .exponential_type import ExponentialType
from .guessing import nearest_fraction
from .laws import Law, as_unknown, law_of
from .lines import Line, is_endless, lines
from .members import parts
from .scalars import SIGNS, certain_sign, is_inexact
from .sequences import Terms
from .solver import cases, eliminate
from .trial import Trial
from .unknowns import Cell, Form, Value, known

#: Cases of a line that are evaluated before its form is asked for.
_FIRST_CASES = 6


class Witness:
    """The instance that a trial suggests. Its rational numbers are taken over, and the others solved for anew.

    With ``patterns``, a sequence that seems to end or to be geometric is made so.
    """

    def __init__(self, trial: Trial, effort: Effort, patterns: bool = False) -> None:
        self.trial, self.survey, self.effort = trial, trial.survey, effort
        #: Whether some sequence was made to go on in a way that the trial's need not.
        self.departs = False
        self.continuations: dict[str, Continuation] = {}
        self.laws: dict[str, Law] = {}
        self.terms: dict[str, Terms] = {}
        self._cells: dict[tuple[str, int], Cell] = {}
        if trial.solver.tables:
            raise Unshown("a family has infinitely many different members")
        self._furthest = dict.fromkeys(trial.plan.names(self.survey), -1)
        for name in self._furthest:
            self.terms[name] = Terms(partial(self._term, name))
            if (continuation := self._planned(name, patterns)) is not None:
                self._continue(name, continuation)
        self.evaluator = self._evaluator(self.terms)

    def number(self, name: str) -> Value:
        """A constant or an integer."""
        value = self.trial.solution.numbers[name]
        return self._cell(name, 0).read() if is_inexact(value) else value

    def construct(self) -> None:
        """Settle every symbol. Raises Unshown if some sequence cannot be continued."""
        equations = [s for s in self.survey.claim.assumptions if s.relation.op == "="]
        single = [statement for statement in equations if not is_endless(statement)]
        late = [s for s in single if self.survey.has_endless_sum(s) and self._open(s)]
        with _assuming():
            for statement in single:
                if statement not in late:
                    self._show_cases(statement)
            candidates: list[Line] = []
            for statement in sorted(filter(self._open, equations), key=lambda s: len(self._open(s))):
                with suppress(Unshown):
                    candidates += lines(self.evaluator, statement) if is_endless(statement) else ()
            self._find_laws([line for line in candidates if not line.statement.variable])
            self.evaluator = self._evaluator(self.terms)
            for law in self.laws.values():
                self._advance(law, law.start)
            for statement in late:
                self._show_cases(statement)

    def show_assumptions(self) -> None:
        """Raises Unmet if an assumption is shown false, else Unusable if one is not shown true."""
        doubt = None
        if self.survey.claim.integer_sequences:
            raise Unshown("the terms of a sequence are not shown to be integers")
        for statement in sorted(self.survey.claim.assumptions, key=lambda s: s.relation.op != "="):
            try:
                with _assuming():
                    if is_endless(statement):
                        self._show_endless(statement)
                    elif statement.relation.op != "=":
                        self._show_cases(statement)
            except Unmet:
                raise
            except Unusable as error:
                doubt = error
        if doubt:
            raise doubt

    def close(self) -> None:
        """Apply each law up to the last term that anything depends on, so that later terms are free to follow it."""
        while True:
            bound = [cell for cell in self._cells.values() if cell.value is not None]
            bound += [
                other for cell in bound if type(value := cell.read()) is Form for other in value.weights
            ]
            needs = ((self.laws[cell.name], cell.index) for cell in bound if cell.name in self.laws)
            behind = [(law, index - law.shift) for law, index in needs if index - law.shift >= law.reached]
            if not behind:
                return
            for law, last in behind:
                self._advance(law, last)

    def _evaluator(self, terms: dict[str, Terms]) -> Evaluator:
        symbols = Lookup(self.number, terms.__getitem__, self.trial.plan.rows)
        return Evaluator(self.survey.claim, symbols, self.effort, self.trial.solver.reach, guesses=False)

    def _planned(self, name: str, patterns: bool) -> Continuation | None:
        shape, seen = self.trial.plan.shape(name), self.trial.solution.sequence(name)
        if not shape.endless and shape.ratio is None:
            return Continuation(shape.size)
        if name in self.survey.claim.functions:
            self.departs = True
            return exponential(seen, self.effort)
        if not shape.endless:
            return Continuation(shape.size, (shape.ratio,))
        found = geometric(seen, self.trial.solver.reach + 16) if patterns else None
        self.departs |= found is not None
        return found

    def _continue(self, name: str, continuation: Continuation) -> None:
        terms, self.continuations[name] = self.terms[name], continuation
        terms.origin, terms.derived = continuation.origin(terms), {}
        terms.end = None if continuation.weights else continuation.size

    def _open(self, statement: Statement) -> list[str]:
        """The sequences of a statement that are not yet settled."""
        return [name for name in self._pending() if self.survey.uses(statement, [parts(name)[0]])]

    def _pending(self) -> list[str]:
        return [name for name in self.terms if name not in self.continuations and name not in self.laws]

    def _find_laws(self, candidates: list[Line]) -> None:
        while pending := self._pending():
            evaluator = self._evaluator(
                self.terms | {name: as_unknown(name, self.terms[name]) for name in pending}
            )
            found = self._one_law(candidates, evaluator) or self._joint_laws(candidates, evaluator)
            for law in found:
                terms, self.laws[law.name] = self.terms[law.name], law
                terms.origin, terms.derived = law.origin(terms), {}
                terms.cache.clear()
                candidates.remove(law.line)
            if not found:
                self._let_run_on(min(pending, key=self.trial.plan.rank))

    def _one_law(self, candidates: list[Line], evaluator: Evaluator) -> list[Law]:
        for line in candidates:
            if len(self._open(line.statement)) == 1:
                with suppress(Unshown):
                    return [law_of(line, evaluator)]
        return []

    def _joint_laws(self, candidates: list[Line], evaluator: Evaluator) -> list[Law]:
        """Laws for all the open sequences at once. At each index they are solved in the order of the list."""
        found: dict[str, Law] = {}
        for line in candidates * len(self._pending()):
            if len(self._open(line.statement)) > 1 and all(line != law.line for law in found.values()):
                with suppress(Unshown):
                    law = law_of(line, evaluator, found)
                    found[law.name] = law
        return list(found.values()) if len(found) == len(self._pending()) else []

    def _let_run_on(self, name: str) -> None:
        """Continue a sequence that no equation defines: by its pattern if it has one, else as a constant."""
        plan, seen = self.trial.plan, self.trial.solution.sequence(name)
        guess = geometric(seen, self.trial.solver.reach + 16) or Continuation(plan.shape(name).size, (1,))
        self.departs = True
        self._continue(name, Continuation(max(guess.size, self._furthest[name] + 1), guess.weights))

    def _term(self, name: str, index: int) -> Value:
        self._furthest[name] = max(self._furthest[name], index)
        terms, continuation = self.terms[name], self.continuations.get(name)
        if continuation and index >= continuation.size:
            first = index
            while first > continuation.size and first - 1 not in terms.cache:
                first -= 1
            self.effort.spend(index - first + 1)
            for earlier in range(first, index):
                terms(earlier)
            return continuation.term(terms, index)
        if name in self.laws:
            self._advance(self.laws[name], index - self.laws[name].shift)
        return self._cell(name, index).read()

    def _cell(self, name: str, index: int) -> Cell:
        if (name, index) not in self._cells:
            cell = Cell(name, index, self.trial.plan.rank(name, index), self._choose)
            if name in self.terms:
                seen = self.trial.solution.sequence(name).cache.get(index)
                cell.value = None if is_inexact(seen) else seen
            self._cells[name, index] = cell
        return self._cells[name, index]

    def _choose(self, cell: Cell) -> None:
        solution = self.trial.solution
        value = (
            solution.sequence(cell.name)(cell.index)
            if cell.name in self.terms
            else solution.numbers[cell.name]
        )
        self.departs |= is_inexact(value)
        cell.value = nearest_fraction(value) if is_inexact(value) else value

    def _advance(self, law: Law, last: int) -> None:
        """Apply a law's cases up to ``last``."""
        if law.busy:
            return
        law.busy = True
        try:
            with _assuming():
                while law.reached <= last:
                    _require("=", law.line.difference(self.evaluator, law.reached))
                    law.reached += 1
        finally:
            law.busy = False

    def _show_cases(self, statement: Statement) -> None:
        for relation, difference in cases(self.evaluator, statement, 0):
            _require(relation, difference)

    def _show_endless(self, statement: Statement) -> None:
        evaluator = self.evaluator
        try:
            found = list(lines(evaluator, statement))
        except Unshown:
            found, last = [], deciding_box(evaluator, statement)
            for at in evaluator.points(
                statement, lambda _, low, high: range(low, (last if high is None else min(high, last)) + 1)
            ):
                if (sides := evaluator.sides(statement, at)) is not None:
                    _require(statement.relation.op, sides[0] - sides[1])
        for line in found:
            self._show_line(line)

    def _show_line(self, line: Line) -> None:
        if any(line == law.line for law in self.laws.values()):
            return
        for n in range(line.low, line.low + _FIRST_CASES):
            _require(line.relation, line.difference(self.evaluator, n))
        for n in range(line.low + _FIRST_CASES, self._holds_from(line)):
            _require(line.relation, line.difference(self.evaluator, n))

    def _holds_from(self, line: Line) -> int:
        """An index such that a line holds everywhere if it holds before that."""
        evaluator = self.evaluator
        if line.statement.variable:
            orders = {name: max(continuation.size, 1) for name, continuation in self.continuations.items()}
            return ExponentialType(evaluator, orders).deciding(line.statement.relation, line.at)
        try:
            applies, start = line.guarded(evaluator)
            if applies == {False}:
                return start
            form = line.form(evaluator)
        except Undefined:
            raise Unshown("a part of an assumption is undefined") from None
        with suppress(Unshown, TooLate):
            truths, later = form.truth(line.relation)
            if truths == {True}:
                return max(start, later)
        if applies == {True} and form.ever_fails(line.relation):
            raise Unmet("an assumption fails in the end")
        raise Unshown("an assumption is not shown for every index")


def _require(relation: str, difference: Value) -> None:
    """Make or find one case true. A difference of None is no case."""
    if difference is None:
        return
    if relation != "=":
        if certain_sign(known(difference)) not in SIGNS[relation]:
            raise Unmet("an assumed inequality fails")
    elif not eliminate(difference):
        raise Unshown("an assumed equation holds only as far as balls can tell")


@contextmanager
def _assuming() -> Iterator[None]:
    """An assumption holds only where it is defined."""
    try:
        yield
    except Undefined:
        raise Unmet("an assumption is undefined") from None
