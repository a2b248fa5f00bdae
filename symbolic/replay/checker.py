"""Replaying the proof of each goal, step by step."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from .algebra.conditions import Condition, Convergence, Wanted, mentions
from .algebra.facts import Facts, negated
from .algebra.limits import Unjustified, ensure
from .algebra.terms import Term
from .calculus.sums import summed
from .cases import Case, granting, resting_on
from .fields import Malformed, Step, Table, expect
from .goals import Goal, each_value, holds, is_empty, opening, putting, supposing, unique, where
from .moments import with_moments
from .rules import CHANGES, INFERENCES, inferred
from .steps import FLOOR, Fact, given, stated
from .summands import BLOCKS

#: The steps that stand alone, and hand a case on to others.
_DIVISIONS = ("cases", "values", "put", "empty", "moments")


class Rejected(Exception):
    """A step fails. The message names it."""


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except (Unjustified, Malformed) as error:
        raise Rejected(f"{place}: {error}") from None
    except Wanted:
        raise Rejected(f"{place}: it needs a condition that the claim does not call for") from None


@dataclass
class Checker:
    """Checks proofs against one table of atoms, and lists the kinds of step that it had to trust."""

    table: Table
    trusted: list[str] = field(default_factory=list)

    def goal(self, case: Case, steps: Sequence[object], place: str) -> tuple[Condition, ...]:
        """The conditions on which a whole goal rests."""
        if case.induction is None:
            return self._case(case, steps, place)
        with _naming(place):
            symbol = {**case.declared, **case.indices}.get(case.induction)
            if symbol is None or not symbol.integer:
                raise Unjustified("the induction is on no integer")
            return tuple(throughout(self._case(case, steps, place), [symbol, *case.indices.values()]))

    def _case(self, case: Case, steps: Sequence[object], place: str) -> tuple[Condition, ...]:
        with _naming(f"{place}, step 1"):
            facts, goal = opening(case)
            possible = case.supposed or case.values or not is_empty(facts, [])
            ensure(
                possible,
                "the assumptions, with the conditions for the claim to be defined, exclude each other",
            )
            step = Step(steps[0], self.table) if len(steps) == 1 else None
            if step and step.rule in _DIVISIONS:
                parts = list(self._parts(case, facts, step, place))
                expect(not step.unread, "it has a field of no meaning")
                return (*facts.conditions, *(c for part in parts for c in self._case(*part)))
            if not isinstance(goal, Goal):
                raise goal
        return self._block(case, goal, steps, [], place).conditions

    def _parts(
        self, case: Case, facts: Facts, step: Step, place: str
    ) -> Iterator[tuple[Case, list[object], str]]:
        """The cases into which a step divides one. Together they cover it."""
        if step.rule == "empty":
            ensure(is_empty(facts, []), "the case may occur")
        elif step.rule == "values":
            symbol, low, proofs = (
                step.term("symbol"),
                step.number("from", FLOOR, -FLOOR),
                step.items("proofs"),
            )
            expect(all(isinstance(steps, list) for steps in proofs), "a case has no steps")
            for part, steps in zip(each_value(case, facts, symbol, low, len(proofs)), proofs, strict=True):
                yield part, steps, f"{place}, value {part.values[symbol].literal}"
        elif step.rule == "moments":
            yield with_moments(case, facts), step.items("steps"), place
        elif step.rule == "put":
            yield putting(case, facts, step.term("symbol"), step.term("value")), step.items("steps"), place
        else:
            relation = stated(facts, step.term("term")), step.op()
            yield supposing(case, facts, *relation), step.items("then"), f"{place}, case 1"
            yield supposing(case, facts, *negated(*relation)), step.items("else"), f"{place}, case 2"

    def _block(self, case: Case, goal: Goal, steps: Sequence[object], known: list[Fact], place: str) -> Facts:
        """Follow steps until the goal is shown. The facts that come back hold the conditions of that."""
        known, closed = list(known), False
        for number, fields in enumerate(steps, 1):
            here = f"{place}, step {number}"
            with _naming(here):
                ensure(not closed, "nothing is left to show")
                step = Step(fields, self.table)
                uses = step.items("uses")
                expect(all(type(i) is int and 1 <= i <= len(known) for i in uses), "it uses an unknown fact")
                premises = [known[i - 1] for i in uses]
                if closed := step.rule in ("signs", "contradiction"):
                    shown = holds(goal, premises) if step.rule == "signs" else is_empty(goal.facts, premises)
                    ensure(shown, "it does not follow from the facts used")
                    goal = goal._replace(facts=given(goal.facts, premises))
                elif closed := step.rule == "cases" and bool(goal.facts.spans):
                    goal = goal._replace(facts=self._both_sides(case, goal, step, known, here))
                elif step.rule in (*CHANGES, "uniqueness"):
                    goal = self._changed(case, goal, step, known, premises, here)
                    ensure(goal.term == step.term("gives"), "it leaves another goal than it says")
                else:
                    known.append(self._fact(case, goal.facts, step, known, premises, here))
                    ensure(known[-1].term == step.term("gives"), "it gives another fact than it says")
                expect(not step.unread, "it has a field of no meaning")
        with _naming(place):
            ensure(closed or (goal.term == 0 and goal.op in ("=", ">=")), "the goal is not reached")
        return goal.facts

    def _both_sides(self, case: Case, goal: Goal, step: Step, known: list[Fact], here: str) -> Facts:
        """Cases on the terms of a sum. They start from the goal as it stands, and keep the facts before them."""
        facts, relation = goal.facts, (stated(goal.facts, step.term("term")), step.op())
        for number, (key, side) in enumerate((("then", relation), ("else", negated(*relation))), 1):
            inside = self._block(case, where(goal, *side), step.items(key), known, f"{here}, case {number}")
            facts = resting_on(facts, inside.conditions)
        return facts

    def _changed(
        self, case: Case, goal: Goal, step: Step, known: list[Fact], premises: list[Fact], here: str
    ) -> Goal:
        if step.rule in CHANGES:
            return CHANGES[step.rule](goal, step, premises)
        goal = goal._replace(facts=given(goal.facts, premises))
        equation, first = unique(goal, step)
        return first._replace(facts=self._block(case, equation, step.items("steps"), known, here))

    def _fact(
        self, case: Case, facts: Facts, step: Step, known: list[Fact], premises: list[Fact], here: str
    ) -> Fact:
        if step.rule in INFERENCES:
            return inferred(case, facts, step, premises)
        facts = given(facts, premises)
        if step.rule == "termwise":
            inside = self._block(case, each_term(facts, step, step.op()), step.items("steps"), known, here)
            return all_terms(resting_on(facts, inside.conditions), step)
        if block := BLOCKS.get(step.rule):
            inside = self._block(case, block.goal(facts, step), step.items("steps"), known, here)
            return block.fact(resting_on(facts, inside.conditions), step)
        expect(step.rule not in _DIVISIONS, "it has to stand alone")
        expect(re.fullmatch(r"\w[\w -]{0,59}", step.rule), "its rule has no plain name")
        self.trusted.append(step.rule)
        step.unread.clear()
        return Fact(stated(facts, step.term("gives")), step.op(), facts.conditions)


def each_term(facts: Facts, step: Step, op: str) -> Goal:
    """What has to be shown of each term of a sum, for the same to hold of the sum."""
    low, high = (stated(facts, step.term(end)) for end in ("low", "high"))
    ensure(low.integer and high.integer and op != "!=", "no sum has its sign so")
    ensure(op != ">" or facts.proves(high - low, ">="), "the sum may be empty")
    term = stated(facts.over(low, high), step.term("term"))
    ensure(op == "=" or not term.series, "a series has no sign")
    return Goal(facts.over(low, high), term, op)


def all_terms(facts: Facts, step: Step) -> Fact:
    """The fact about a sum, once `each_term` is shown."""
    term, facts = granting(
        facts, lambda f: summed(f, *map(step.term, ("term", "low", "high"))), lambda _: False
    )
    return Fact(term.numerator if step.text("op") == "=" else term, step.text("op"), facts.conditions)


def throughout(conditions: Iterable[Condition], moving: Sequence[Term]) -> Iterator[Condition]:
    """The conditions of an induction, which must hold at every earlier value of the ``moving`` symbols too.

    A formula was shown to be defined there by each use of the hypothesis. Convergence has to be uniform.
    """
    for condition in conditions:
        if isinstance(condition, Convergence) and mentions(condition, moving):
            condition = condition._replace(order=None)
        converges = isinstance(condition, Convergence) or condition.converges
        ensure(
            not (converges and mentions(condition, moving)),
            "convergence depends on the variable of the induction",
        )
        yield condition
