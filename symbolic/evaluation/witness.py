"""An instance that is described at every index, and is shown to meet every case of every assumption.

A sequence ends, or goes on by a stated rule, or is defined by one of the assumed equations. Each other
assumption is shown from its eventual form, and by evaluating the cases before that form starts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..language.tree import Statement
from .boxes import deciding_box
from .continuations import Continuation, exponential, geometric, polynomial
from .effort import Effort, TooLate, Undefined, Unmet, Unshown, Unusable
from .evaluator import Evaluator, Lookup
from .exponential_type import ExponentialType
from .guessing import nearest_fraction
from .laws import Law, as_unknown, law_of
from .lines import Line, deciding_ranges, is_endless, lines
from .members import parts
from .scalars import is_inexact, natural
from .sequences import Terms
from .solver import cases, require
from .tabulation.tabulator import Tabulator, ruled_names
from .trial import Trial
from .unknowns import Cell, Form, Value

#: Cases of a line that are evaluated before its form is asked for.
_FIRST_CASES = 6
#: The highest degree of a polynomial that is recognised in an integer sequence.
_DEGREE = 6


class Way(NamedTuple):
    """How the endless sequences of a trial are made to go on."""

    #: Whether one that seems to end or to be geometric is made so.
    patterns: bool = False
    #: Whether one whose terms an equation gives one by one is treated as a table is.
    by_rules: bool = False
    #: The degree of the polynomial that continues one that no equation defines.
    degree: int = 0


class Witness:
    """The instance that a trial suggests. Its rational numbers are taken over, and the others solved for anew."""

    def __init__(self, trial: Trial, effort: Effort, way: Way) -> None:
        self._degree, (patterns, by_rules, _) = way.degree, way
        #: Whether some sequence had no equation to define it.
        self.runs_on = False
        self.trial, self.survey, self.effort = trial, trial.survey, effort
        self._departs = False
        self.continuations: dict[str, Continuation] = {}
        self.laws: dict[str, Law] = {}
        self.terms: dict[str, Terms] = {}
        self._cells: dict[tuple[str, int], Cell] = {}
        ruled = ruled_names(trial.solver, by_rules) if by_rules or trial.solver.tables else []
        self.tabulator = Tabulator(trial.solver, ruled, self._evaluator)
        self._furthest = {name: -1 for name in trial.plan.names(self.survey) if parts(name)[0] not in ruled}
        #: The assumptions that are no rules, each with finitely many cases if it is about members that repeat.
        self._assumptions: list[tuple[Statement, Statement]] = []
        for name in self._furthest:
            self.terms[name] = Terms(partial(self._term, name))
            if (continuation := self._planned(name, patterns)) is not None:
                self._continue(name, continuation)
        self.evaluator = self._evaluator({})

    @property
    def departs(self) -> bool:
        """Whether some sequence was made to go on in a way that the trial's need not."""
        tied = any(self.survey.uses(s, self.tabulator.names) for s, _ in self._assumptions)
        return self._departs or self.runs_on or self.tabulator.departs or tied

    def number(self, name: str) -> Value:
        """A constant or an integer."""
        value = self.trial.solution.numbers[name]
        return self._cell(name, 0).read() if is_inexact(value) else value

    def construct(self) -> None:
        """Settle every symbol. Raises Unshown if some sequence cannot be continued."""
        survey, tabulator = self.survey, self.tabulator
        with _assuming():
            others = [
                s for s in survey.claim.assumptions if all(s is not r.statement for r in tabulator.rules)
            ]
            self._assumptions = [(statement, self._shortened(statement)) for statement in others]
            single = [
                (s, short) for s, short in self._assumptions if s.relation.op == "=" and not is_endless(short)
            ]
            equations = [s for s, short in self._assumptions if s.relation.op == "=" and is_endless(short)]
            equations = [s for s in equations if not survey.uses(s, tabulator.names)]
            late = [
                short
                for s, short in single
                if (survey.has_endless_sum(s) and self._open(s)) or survey.uses(s, tabulator.names)
            ]
            for _, short in single:
                if short not in late:
                    self._show_cases(short)
            candidates: list[Line] = []
            for statement in sorted(filter(self._open, equations), key=lambda s: len(self._open(s))):
                with suppress(Unshown):
                    candidates += lines(self.evaluator, statement)
            self._find_laws([line for line in candidates if not line.statement.variable])
            self.evaluator = self._evaluator({})
            for law in self.laws.values():
                self._advance(law, law.start)
            for statement in late:
                self._show_cases(statement)

    def show_assumptions(self) -> None:
        """Raises Unmet if an assumption is shown false, else Unusable if one is not shown true."""
        doubt = None
        pairs = sorted(self._assumptions, key=lambda pair: pair[0].relation.op != "=")
        whole = [name for name in self.terms if parts(name)[0] in self.survey.claim.integer_sequences]
        steps: list[Callable[[], None]] = [
            self.tabulator.show,
            *(partial(self._show_whole, name) for name in whole),
        ]
        for step in steps + [partial(self._show, *pair) for pair in pairs]:
            try:
                with _assuming():
                    step()
            except Unmet:
                raise
            except Unusable as error:
                doubt = error
        if doubt:
            raise doubt

    def close(self) -> None:
        """Apply each law up to the last term that anything depends on, so that later terms are free to follow it."""
        self.tabulator.close()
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

    def _shortened(self, statement: Statement) -> Statement:
        if not self.survey.uses(statement, self.trial.plan.rows):
            return statement
        return replace(statement, ranges=tuple(deciding_ranges(self.evaluator, statement, 0)))

    def _evaluator(self, instead: Mapping[str, Terms]) -> Evaluator:
        def sequence(name: str) -> Terms:
            return instead.get(name) or self.terms.get(name) or self.tabulator.sequence(name)

        symbols = Lookup(self.number, sequence, self.trial.plan.rows)
        return Evaluator(self.survey.claim, symbols, self.effort, self.trial.solver.reach, guesses=False)

    def _planned(self, name: str, patterns: bool) -> Continuation | None:
        shape, seen = self.trial.plan.shape(name), self.trial.solution.sequence(name)
        if not shape.endless and shape.ratio is None:
            return Continuation(shape.size)
        if name in self.survey.claim.functions:
            self._departs = True
            return exponential(seen, self.effort)
        if not shape.endless:
            return Continuation(shape.size, (shape.ratio,))
        found = geometric(seen, self.trial.solver.reach + 16) if patterns else None
        self._departs |= found is not None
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
            evaluator = self._evaluator({name: as_unknown(name, self.terms[name]) for name in pending})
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
        """Laws for several open sequences, which read no others, in the order that solves them."""
        found: dict[str, Law] = {}
        unused, count = [line for line in candidates if len(self._open(line.statement)) > 1], -1
        while count < len(found):
            count = len(found)
            for line in list(unused):
                with suppress(Unshown):
                    law = law_of(line, evaluator, found)
                    found[law.name] = law
                    unused.remove(line)
        closed = all(name in found for law in found.values() for name, _ in law.rest.shifts)
        return list(found.values()) if closed else []

    def _let_run_on(self, name: str) -> None:
        """Continue a sequence that no equation defines: by its pattern if it has one, else as a polynomial."""
        plan, seen = self.trial.plan, self.trial.solution.sequence(name)
        guess = geometric(seen, self.trial.solver.reach + 16) or polynomial(
            plan.shape(name).size, self._degree
        )
        self.runs_on = True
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
        self._departs |= is_inexact(value)
        cell.value = nearest_fraction(value) if is_inexact(value) else value

    def _advance(self, law: Law, last: int) -> None:
        """Apply a law's cases up to ``last``."""
        if law.busy:
            return
        law.busy = True
        try:
            with _assuming():
                while law.reached <= last:
                    require("=", law.line.difference(self.evaluator, law.reached))
                    law.reached += 1
        finally:
            law.busy = False

    def _show(self, statement: Statement, short: Statement) -> None:
        """Show an assumption, unless it is an equation with finitely many cases, as `construct` has shown those."""
        if not is_endless(short):
            if statement.relation.op != "=":
                self._show_cases(short)
            return
        try:
            self._show_endless(statement)
        except Unshown:
            self.tabulator.consistency.show_holds(statement)

    def _show_whole(self, name: str) -> None:
        """A polynomial is an integer everywhere if it is one at as many neighbouring integers as it has terms."""
        form = self.evaluator.operators.structure.form(self.terms[name])
        truths, start = form.truth(">=")
        for n in range(start + _DEGREE + 1):
            natural(self.terms[name](n))
        coefficients = form.polynomial(_DEGREE)
        if coefficients is None or truths != {True}:
            raise Unshown("the terms of a sequence are not shown to be integers from 0")

    def _show_cases(self, statement: Statement) -> None:
        for relation, difference in cases(self.evaluator, statement, 0):
            require(relation, difference)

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
                    require(statement.relation.op, sides[0] - sides[1])
        for line in found:
            self._show_line(line)

    def _show_line(self, line: Line) -> None:
        if any(line == law.line for law in self.laws.values()):
            return
        for n in range(line.low, line.low + _FIRST_CASES):
            require(line.relation, line.difference(self.evaluator, n))
        for n in range(line.low + _FIRST_CASES, self._holds_from(line)):
            require(line.relation, line.difference(self.evaluator, n))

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


@contextmanager
def _assuming() -> Iterator[None]:
    """An assumption holds only where it is defined."""
    try:
        yield
    except Undefined:
        raise Unmet("an assumption is undefined") from None
