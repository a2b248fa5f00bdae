"""Hypergeometric sums and sequences with a linear recurrence, by creative telescoping and induction.

`holonomic` proves the general case. Each relation that it has to take for granted splits off a special case: the
first values, an index at which the recurrence is singular, or a value of a parameter.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...replay.algebra.conditions import Doubt, Wanted
from ...replay.algebra.facts import Facts, Relation, has_local, negated
from ...replay.algebra.limits import Unjustified, ensure
from ...replay.algebra.terms import ZERO, Term, depends, lifted, line, split
from ...replay.cases import Case
from ...replay.goals import Goal, each_value, is_empty, opening, putting, supposing
from ...replay.telescoping import ends, is_sum
from ..derivation import Move, Moves, Stuck, all_fields
from .holonomic.assumed import recurrences
from .holonomic.closure import by_recurrence, variable
from .holonomic.convolutions import as_a_sum
from .holonomic.gosper import content
from .holonomic.sums import is_hypergeometric, is_unknown

#: The highest order of a recurrence; how many values may be split off; and how deeply special cases may nest.
MAX_ORDER, MAX_VALUES, MAX_DEPTH = 6, 64, 3
#: Attempts at a general case before the method gives up.
MAX_ATTEMPTS = 120


class _False(Exception):
    """In a special case the two sides are different numbers, so no other recurrence will do better."""


def by_telescoping(root: Case, prove: Callable[[Case], Moves]) -> tuple[str | None, Moves]:
    """The variable of an induction, if any, and a proof of a whole goal. ``prove`` is the search for one case."""
    with suppress(Unjustified, Wanted, _False):
        method = _Method(prove)
        goal = method.opened(root)[1]
        if isinstance(goal, Goal) and _applies(root, goal):
            case, moves = method.by_any(
                [replace(root, induction=name) for name in _variables(root, goal)] or [root], 0
            )
            used = any(step["rule"] == "hypothesis" for step in all_fields(moves))
            return (case.induction if used else None), moves
    raise Stuck("creative telescoping gives no proof")


def _applies(case: Case, goal: Goal) -> bool:
    """Whether the goal has a hypergeometric sum or a sequence with a recurrence, and no other sum or sequence."""
    if goal.op != "=" or not is_hypergeometric(goal.term):
        return False
    terms = [part for part in goal.term.atoms if part.op == "at" and part.args[1].literal is None]
    series = {part.args[0] for part in terms if not as_a_sum(goal.facts, case, part)}
    if series:
        return series <= {recurrence.series for recurrence in recurrences(goal.facts, case)}
    return bool(terms) or any(map(is_sum, goal.term.atoms))


def _variables(case: Case, goal: Goal) -> list[str]:
    """The integers on which an induction may run; first those that say where a sum ends."""
    symbols = {**case.declared, **case.indices}
    fixed = set().union(*(case.claim.depends_on(a) for a in case.claim.assumptions if a.ranges)) - set(
        case.indices
    )
    lasts = [ends(part)[1] if is_sum(part) else part.args[1] for part in goal.term.atoms if is_unknown(part)]
    names = [name for name, s in symbols.items() if s.integer and depends(goal.term, s) and name not in fixed]
    return sorted(names, key=lambda name: not any(last and depends(last, symbols[name]) for last in lasts))


def _shortfall(facts: Facts, term: Term) -> int | None:
    """The least number from 0 that an integer is shown to need added, so as not to be negative."""
    if not term.integer or not facts.proves(term + MAX_VALUES, ">="):
        return None
    return bisect_left(range(MAX_VALUES), True, key=lambda count: facts.proves(term + count, ">="))


def _general_side(facts: Facts, term: Term, op: str) -> Relation:
    """A relation that settles a doubt. An integer that can have only a few values below a root is taken past it."""
    if term.integer and op == "!=":
        side = next((side for side in (term, -term) if _shortfall(facts, side) is not None), None)
        return (term, op) if side is None else (side - 1, ">=")
    if not term.integer or op not in (">", ">="):
        return term, op
    term -= int(op == ">")
    for part in (part for part in term.atoms if part.op == "floor"):  # its argument is enough of a bound
        slope = dict(split(term, part.__eq__)).get(lifted(part), ZERO).constant
        term += (part.args[0] - int(slope > 0) - lifted(part)) * lifted(slope)
    return (term if term.integer else term / lifted(content([term]))), ">="


@dataclass
class _Method:
    prove: Callable[[Case], Moves]
    attempts: int = 0
    _cases: dict[object, tuple[Facts, Goal | Unjustified]] = field(default_factory=dict)

    def opened(self, case: Case) -> tuple[Facts, Goal | Unjustified]:
        key = (tuple(case.values.items()), case.supposed)
        if key not in self._cases:
            self._cases[key] = opening(case)
        return self._cases[key]

    def by_any(self, cases: Sequence[Case], depth: int) -> tuple[Case, Moves]:
        """One case, by a recurrence of the least order in any of the variables that ``cases`` offer for it."""
        cases = list(cases)
        for order in range(MAX_ORDER + 1):
            for case in list(cases):
                if order and (not case.induction or variable(case) in case.values):
                    continue
                try:
                    if moves := self._of_order(case, order, depth):
                        return case, moves
                except (Unjustified, Wanted, Stuck):
                    cases = [other for other in cases if other is not case or not order]
        raise Stuck("no recurrence was found")

    def _of_order(self, case: Case, order: int, depth: int) -> Moves | None:
        """The general case first, under as many relations as it turns out to need; then the special ones."""
        facts, needs = self.opened(case)[0], dict[object, Relation]()
        while True:
            self.attempts += 1
            ensure(self.attempts <= MAX_ATTEMPTS, "too many attempts failed")
            chain = [case]
            for relation in needs.values():
                chain.append(supposing(chain[-1], self.opened(chain[-1])[0], *relation))
            inner, goal = self.opened(chain[-1])
            ensure(not is_empty(inner, []), "no general case is left")
            try:
                if not isinstance(goal, Goal):
                    raise goal
                moves = by_recurrence(chain[-1], goal, order)
                break
            except Doubt as doubt:
                term, op = relation = _general_side(facts, *doubt.relation)
                key = (term - lifted(term.constant), op) if term.integer and op == ">=" else relation
                plain = op != "=" and not has_local(term) and facts.substitute(term) == term
                ensure(plain and needs.get(key) != relation, doubt.args[0])
                needs[key] = relation
        for outer, (term, op) in reversed(list(zip(chain, needs.values(), strict=False))) if moves else ():
            apart = supposing(outer, self.opened(outer)[0], *negated(term, op))
            special = self._special(apart, term, op, depth + 1)
            fields = {"rule": "cases", "term": negated(term, op)[0], "op": negated(term, op)[1]}
            moves = (Move(fields, parts={"then": special, "else": moves or ()}),)
        return moves

    def _special(self, case: Case, term: Term, op: str, depth: int) -> Moves:
        """The case in which ``term op 0`` is supposed to fail, one value at a time if it has few."""
        facts = self.opened(case)[0]
        count = _shortfall(facts, term) if op == ">=" else None
        if is_empty(facts, []):
            return (Move({"rule": "empty"}),)
        if count is None or count == 1:
            return self._at_root(case, term + (count or 0), depth)
        symbol = lifted(term.atoms[0])
        if symbol.atoms[0].name and (low := (symbol - term - count).literal) is not None:
            cases = each_value(case, facts, symbol, low, count)
            proofs = {str(value): self._whole(part, depth) for value, part in enumerate(cases, low)}
            return (Move({"rule": "values", "symbol": symbol, "from": low}, parts=proofs),)
        last = (term + 1, ">=")
        parts = {
            "then": self._at_root(supposing(case, facts, *last), term + 1, depth),
            "else": self._special(supposing(case, facts, *negated(*last)), *last, depth),
        }
        return (Move({"rule": "cases", "term": term + 1, "op": ">="}, parts=parts),)

    def _at_root(self, case: Case, term: Term, depth: int) -> Moves:
        """A case, with a symbol solved for if the term is zero in it."""
        facts = self.opened(case)[0]
        for symbol, value in _solutions(case, term):
            try:
                part = putting(case, facts, symbol, value)
            except Unjustified:
                continue
            fields = {"rule": "put", "symbol": symbol, "value": value}
            return (Move(fields, parts={"steps": self._whole(part, depth)}),)
        return self._whole(case, depth)

    def _whole(self, case: Case, depth: int) -> Moves:
        """A special case, by this method if that has anything to do, and else by the others."""
        facts, goal = self.opened(case)
        if isinstance(goal, Goal) and goal.term != 0 and not is_empty(facts, []):
            if goal.term.value is not None and not case.claim.assumptions:
                raise _False
            closed = not any(map(is_unknown, goal.term.atoms))
            if depth <= MAX_DEPTH and (closed or _applies(case, goal)):
                with suppress(Stuck):
                    return self.by_any([case], depth)[1]
        return self.prove(replace(case, induction=None))


def _solutions(case: Case, term: Term) -> Iterator[tuple[Term, Term]]:
    """The values of a symbol that make a term zero; first that of the induction's variable."""
    symbols = [lifted(part) for part in term.atoms if part.name]
    for symbol in sorted(symbols, key=lambda s: bool(case.induction) and s != variable(case)):
        slope, rest = line(term, symbol) or (symbol, symbol)
        if slope.value is not None:
            yield symbol, -rest / slope
