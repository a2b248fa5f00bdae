"""The search for a proof of one goal: a direct one, else cases, else induction."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from ..replay.algebra.conditions import Doubt, Wanted
from ..replay.algebra.facts import Facts, Relation, negated
from ..replay.algebra.limits import Unjustified
from ..replay.algebra.terms import Term, depends, lifted, line
from ..replay.cases import Case
from ..replay.goals import Goal, each_value, is_empty, opening, putting, supposing
from ..replay.moments import wholes, with_moments
from ..replay.steps import is_inherited
from .derivation import Move, Moves, Stuck, Trivial, all_fields
from .direct import least, prove_directly

#: An integer with at most this many values is taken one value at a time.
MAX_VALUES = 40
MAX_DEPTH = 3
#: Direct attempts that may fail before the search gives up. Unlike time, this is the same on every machine.
MAX_FAILURES = 14
_MOMENTS = "The sums that the claim takes converge part by part."


class Search:
    """Looks for a proof of one goal. ``room`` is how many more splits may be nested."""

    def __init__(self, root: Case) -> None:
        self.root, self.failures = root, 0
        self._cases: dict[object, tuple[Facts, Goal | Unjustified]] = {}
        self._attempts: dict[object, Moves | Stuck] = {}

    def directly(self) -> Moves:
        """A proof with no split but those that the assumptions call for, or Stuck."""
        return self._prove(self.root, 0)

    def within(self, case: Case) -> Moves:
        """A proof of one case, with any splits but no induction of its own; or Stuck."""
        return self._prove(case, MAX_DEPTH)

    def run(self, stuck: Stuck) -> tuple[str | None, Moves]:
        """Once `directly` is stuck: the variable of an induction, if any, and a proof with few nested splits."""
        atoms = stuck.residual[0].atoms if stuck.residual else ()
        cases_first = not atoms or any(part.op in ("step", "inverse") for part in atoms)
        names = [None, *self._inductions()] if cases_first else [*self._inductions(), None]
        for room, name in product(range(1, MAX_DEPTH + 1), names):
            with suppress(Stuck):
                moves = self._prove(replace(self.root, induction=name), room)
                used = any(step["rule"] == "hypothesis" for step in all_fields(moves))
                return (name if used else None), moves
        raise stuck

    def _inductions(self) -> list[str]:
        claim, goal = self.root.claim, self.root.goal
        fixed = {n for n in claim.integers if not all(is_inherited(claim, a, n) for a in claim.assumptions)}
        declared = [name for name in claim.integers if name in claim.depends_on(goal) - fixed]
        return [*(name for name in declared if name not in self.root.indices), *self.root.indices]

    def _prove(self, case: Case, room: int, before: Relation | None = None) -> Moves:
        key = (tuple(case.values.items()), case.supposed, case.conditions)
        if key not in self._cases:
            try:
                self._cases[key] = opening(case)
            except (Unjustified, Wanted) as error:
                raise Stuck(str(error)) from None
        facts, goal = self._cases[key]
        if is_empty(facts, []):
            if not (case.supposed or case.values):
                raise Stuck(
                    "the assumptions, with the conditions for the claim to be defined, exclude each other"
                )
            return (Move({"rule": "empty"}),)
        for symbol, value in _solved(case, facts):
            with suppress(Unjustified):
                rest = self._prove(putting(case, facts, symbol, value), room, before)
                return (Move({"rule": "put", "symbol": symbol, "value": value}, parts={"steps": rest}),)
        if not (isinstance(goal, Goal) and goal.term == 0) and (few := _few_values(case, facts)):
            symbol, low, _ = few
            proofs = {
                str(i): self._prove(part, room) for i, part in enumerate(each_value(case, facts, *few), low)
            }
            return (Move({"rule": "values", "symbol": symbol, "from": low}, parts=proofs),)
        if wider := _by_parts(case, facts, goal):
            rest = self._prove(wider, room, before)
            return (Move({"rule": "moments"}, parts={"steps": rest}, says=(_MOMENTS,)),)
        if room and (first := _first_of_induction(case, facts)):
            return self._split(case, facts, first, room - 1)
        try:
            return self._direct(case, goal, (*key, case.induction))
        except Trivial as trivial:
            return self._split(case, facts, trivial.doubts[0], room)
        except Stuck as stuck:
            changed = before is None or stuck.residual != before
            for relation in self._splits(case, facts, stuck) if room and changed else ():
                with suppress(Stuck):
                    return self._split(case, facts, relation, room - 1, stuck.residual)
            raise

    def _direct(self, case: Case, goal: Goal | Unjustified, key: tuple[object, ...]) -> Moves:
        if not isinstance(goal, Goal):
            raise Stuck(str(goal), [goal.relation] if isinstance(goal, Doubt) else ())
        if isinstance(plain := self._attempts.get((*key[:-1], None)), tuple):
            return plain
        if key not in self._attempts:
            if self.failures >= MAX_FAILURES:
                raise Stuck("too many attempts failed")
            try:
                self._attempts[key] = prove_directly(case, goal)
            except Stuck as stuck:
                self.failures += 1
                self._attempts[key] = stuck
        if isinstance(attempt := self._attempts[key], Stuck):
            raise attempt
        return attempt

    def _split(
        self, case: Case, facts: Facts, relation: Relation, room: int, before: Relation | None = None
    ) -> Moves:
        """Both sides of a relation. The opposite comes first, since it is the general case and fails sooner."""
        other = self._prove(supposing(case, facts, *negated(*relation)), room, before)
        parts = {"then": self._prove(supposing(case, facts, *relation), room, before), "else": other}
        return (Move({"rule": "cases", "term": relation[0], "op": relation[1]}, parts=parts),)

    def _splits(self, case: Case, facts: Facts, stuck: Stuck) -> list[Relation]:
        def is_open(term: Term, op: str) -> bool:
            with suppress(Unjustified, Wanted):
                usable = facts.substitute(term) == term and (op == "=" or not term.series)
                return usable and not facts.proves(term, op) and not facts.proves(*negated(term, op))
            return False

        doubts = [_narrow_side(*doubt) for doubt in stuck.doubts]
        doubts = [doubt for doubt in dict.fromkeys(doubts) if is_open(*doubt)]
        ranges = [doubt for doubt in doubts if doubt[0].integer]
        firsts = [first for symbol in reversed(_integers(case)) if (first := _first(case, facts, symbol))]
        return list(dict.fromkeys([*ranges[:2], *[d for d in doubts if d not in ranges][:2], *firsts[:2]]))


def _by_parts(case: Case, facts: Facts, goal: Goal | Unjustified) -> Case | None:
    """The case in which an inequality's sums can be taken part by part, if they are taken whole in this one."""
    if isinstance(goal, Goal) and ">" in goal.op and wholes(goal.facts):
        with suppress(Unjustified, Wanted):
            if (wider := with_moments(case, facts)).conditions != facts.conditions:
                return wider
    return None


def _integers(case: Case) -> list[Term]:
    """The integers that a case leaves open: the declared ones, then the goal's indices."""
    used = set().union(*map(case.claim.depends_on, (case.goal, *case.claim.assumptions)))
    declared = [symbol for name, symbol in case.declared.items() if symbol.integer and name in used]
    return [symbol for symbol in (*declared, *case.indices.values()) if symbol not in case.values]


def _narrow_side(term: Term, op: str) -> Relation:
    """Of a relation and its opposite the one that holds more seldom, as far as its form shows. Integers have >=."""
    if op in ("=", "!="):
        return term, "="
    if not term.integer:
        return term, op
    term -= int(op == ">")
    return (
        (-term - 1, ">=")
        if all(scale > 0 for monomial, scale in term.top.items() if monomial)
        else (term, ">=")
    )


def _first_of_induction(case: Case, facts: Facts) -> Relation | None:
    """That the variable of an induction has its first value, unless the case already tells."""
    symbol = {**case.declared, **case.indices}.get(case.induction or "")
    if symbol is None or symbol in case.values or any(depends(term, symbol) for term, _ in case.supposed):
        return None
    return _first(case, facts, symbol)


def _first(case: Case, facts: Facts, symbol: Term) -> Relation | None:
    """That an integer has its least value, which for an index may be a formula."""
    for span in case.goal.ranges:
        if case.indices[span.name] == symbol and span.low.free:
            with suppress(Unjustified, Wanted):
                low = case.lowering(facts, False).lower(span.low)
                if not facts.proves(symbol - low, ">"):
                    return low - symbol, ">="
    return None if (start := least(facts, symbol)) is None else (start - symbol, ">=")


def _solved(case: Case, facts: Facts) -> Iterator[tuple[Term, Term]]:
    """The symbols that the facts give in terms of the others."""
    symbols = [s for s in (*case.declared.values(), *case.indices.values()) if s not in case.values]
    for row, strict in facts.rows:
        if all(lifted(part) in symbols for part in row.atoms) and row.denominator == 1:
            row -= int(strict and row.integer)
            for symbol in (symbol for symbol in reversed(symbols) if depends(row, symbol)):
                slope, rest = line(row, symbol) or (symbol, symbol)
                if slope.value is not None and facts.proves(row, "="):
                    yield symbol, -rest / slope


def _few_values(case: Case, facts: Facts) -> tuple[Term, int, int] | None:
    """An integer that has few values, with the first and their number."""
    for symbol in _integers(case):
        if facts.proves(2 * MAX_VALUES - symbol, ">=") and (low := least(facts, symbol)) is not None:
            for count in (
                count for count in range(1, MAX_VALUES + 1) if facts.proves(low + count - symbol, ">")
            ):
                return symbol, low, count
    return None
