"""The terms of the tables that rules define. A term that no rule gives is free: it is as it was tried, or 0."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, cached_property, partial

from ..cell_rules import CellRule, cell_rules
from ..effort import Undefined, Unmet, Unshown
from ..evaluator import Evaluator
from ..eventual.recurrences import Recurrence
from ..guessing import nearest_fraction
from ..laws import as_unknown, law_of
from ..members import Descent, parts
from ..scalars import is_inexact, natural
from ..sequences import Terms
from ..solver import Solver, eliminate, require
from ..unknowns import Cell, Form, Value, known
from .consistency import Consistency


def ruled_names(solver: Solver, sequences_too: bool) -> list[str]:
    """The tables of an instance, and the endless sequences that rules give from them or, if asked, from anything."""
    survey, found = solver.survey, list(solver.tables)
    rules = [rule for rule in solver.rules if rule.ranges]
    for rule in rules * len(rules):
        if rule.name not in found and (sequences_too or survey.uses(rule.statement, found)):
            found.append(rule.name)
    return found


class Tabulator:
    """The sequences and families ``names``, on the instance for which ``evaluating`` makes evaluators.

    Its argument gives the sequences that are to stand in for some of the instance's own.
    """

    def __init__(
        self, solver: Solver, names: list[str], evaluating: Callable[[Mapping[str, Terms]], Evaluator]
    ) -> None:
        self.names, self._solver, self._evaluating = names, solver, evaluating
        self.rules = cell_rules(solver.survey.claim.assumptions, names)
        #: Whether a free term is other than it was tried.
        self.departs = False
        self._terms: dict[str, Terms] = {}
        self._cells: dict[tuple[str, int], Cell] = {}
        self._unfinished, self._descent = 0, Descent()

    @cached_property
    def _evaluator(self) -> Evaluator:
        return self._evaluating({})

    @cached_property
    def consistency(self) -> Consistency:
        """What is shown of the rules."""
        return Consistency(self._evaluator, self.names, self.rules)

    @cached_property
    def _free(self) -> dict[tuple[str, int], Value]:
        """The free terms that are not 0."""
        found = {}
        for (name, index), cell in list(self._solver.cells.items()):
            tried = parts(name)[0] in self.names and type(value := cell.read()) is not Form and value != 0
            if tried and self._case(name, index) is None:
                self.departs |= is_inexact(value)
                found[name, index] = nearest_fraction(value) if is_inexact(value) else value
        return found

    def sequence(self, name: str) -> Terms:
        """A sequence, or a member of a family."""
        if name not in self._terms:
            end = self.consistency.member_end(*parts(name))
            if end is not None:
                end = max([end, *(index + 1 for other, index in self._free if other == name)])
            origin = "recurrence", cache(partial(self._recurrence, name))
            self._terms[name] = Terms(partial(self._term, name), end, origin=origin)
        return self._terms[name]

    def show(self) -> None:
        """Show that every case of every rule holds, and that the terms of integer sequences are integers from 0."""
        negative = {parts(name)[0] for (name, _), value in self._free.items() if not value >= 0}
        self.consistency.show_defined(set(self.names) - negative)
        for rule, place in self.consistency.overlaps():
            if (at := rule.case(self._evaluator, place)) is not None:
                require("=", rule.difference(self._evaluator, at))
        whole = set(self._solver.survey.claim.integer_sequences).intersection(self.names)
        for (name, _), value in self._free.items():
            if parts(name)[0] in whole:
                natural(value)
        if not all(map(self.consistency.keeps_whole, whole)):
            raise Unshown("the terms of a table are not shown to be integers from 0")

    def close(self) -> None:
        """Raises Unshown if a term was left half found, since something else may then have settled it."""
        if self._unfinished:
            raise Unshown("a term of a table was not found")

    def _case(self, name: str, index: int) -> tuple[CellRule, Mapping[str, int]] | None:
        family, leading = parts(name)
        for rule in self.rules:
            if rule.name == family and (at := rule.case(self._evaluator, (*leading, index))) is not None:
                return rule, at
        return None

    def _term(self, name: str, index: int) -> Value:
        if (name, index) in self._cells:
            return self._cells[name, index].read()
        try:
            if (case := self._case(name, index)) is None:
                return self._free.get((name, index), 0)
            cell = self._cells[name, index] = Cell(name, index, self._solver.plan.rank(name, index), _refuse)
            self._unfinished += 1
            eliminate(case[0].difference(self._evaluator, case[1]), cell)
        except Undefined:
            raise Unmet("an assumption is undefined") from None
        value = known(cell.read())
        self._unfinished -= 1
        return value

    def _recurrence(self, name: str) -> Recurrence:
        (family, leading), terms = parts(name), self.sequence(name)
        evaluator = self._evaluating({name: as_unknown(name, terms)})
        for rule in (rule for rule in self.rules if rule.name == family):
            with suppress(Unshown, Undefined), self._descent.into(name):
                return law_of(rule.line(evaluator, leading), evaluator).recurrence(terms)
        raise Unshown("a member of a table follows no linear recurrence")


def _refuse(cell: Cell) -> None:
    raise Unshown("a term of a table depends on itself")
