"""What is left to show, and the steps that change it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .algebra.conditions import Comparison, Convergence
from .algebra.facts import Facts, extended
from .algebra.limits import Unjustified, ensure
from .algebra.terms import ONE, ZERO, Term, Z, lifted
from .calculus.coefficients import at, is_regular
from .calculus.derivatives import derive
from .calculus.sums import generating
from .cases import Case, granting, resting_on
from .fields import Step
from .steps import Fact, combination, given, stated


class Goal(NamedTuple):
    """``term op 0`` is to be shown. The proof rests on the conditions of ``facts``, which only ever grow."""

    facts: Facts
    term: Term
    op: str


#: A rule that leaves another goal.
Change = Callable[[Goal, Step, Sequence[Fact]], Goal]


def opening(case: Case) -> tuple[Facts, Goal | Unjustified]:
    """The facts under which a case may be divided; and its goal, or why that cannot be read.

    Those facts hold the conditions for the goal to be defined. Each part asks for the convergence that it needs.
    """
    tried = [case.facts]

    def read(facts: Facts) -> tuple[Term, str]:
        tried.append(facts)
        return case.relation(case.goal.relation, facts)

    goal: Goal | Unjustified
    try:
        relation, facts = granting(case.facts, read, bool)
        parts = [
            c for c in facts.conditions if not (isinstance(c, Convergence) and c.base.atoms[0].op == "whole")
        ]
        if len(case.facts.conditions) < len(parts) < len(facts.conditions):  # the parts may settle the whole
            relation, facts = granting(resting_on(case.facts, parts), read, bool)
        goal = Goal(facts, *relation)
    except Unjustified as error:
        goal = error
    return resting_on(case.facts, (c for c in tried[-1].conditions if isinstance(c, Comparison))), goal


def supposing(case: Case, facts: Facts, term: Term, op: str) -> Case:
    """A case within another, which keeps that one's conditions."""
    ensure(op in ("=", "!=") or not term.series, "a series has no sign")
    return replace(case, supposed=(*case.supposed, (term, op)), conditions=facts.conditions)


def where(goal: Goal, term: Term, op: str) -> Goal:
    """A goal on one side of a relation between numbers."""
    ensure(not term.series, "a series has no sign")
    facts = goal.facts.assuming(term, op)
    return Goal(facts, facts.substitute(goal.term), goal.op)


def putting(case: Case, facts: Facts, symbol: Term, value: Term) -> Case:
    """A case with a value in the place of a symbol that is shown to equal it."""
    free = [s for s in (*case.declared.values(), *case.indices.values()) if s not in case.values]
    ensure(symbol in free and all(lifted(part) in free for part in value.atoms), "no value for a symbol")
    ensure(
        value.denominator == 1 and symbol.atom not in value.free, "the value is no polynomial in the others"
    )
    ensure(value.integer or not symbol.integer, "the value may not be an integer")
    ensure(facts.proves(symbol - value, "="), "the symbol may have another value")
    return replace(case.putting(symbol, value), conditions=facts.conditions)


def each_value(case: Case, facts: Facts, symbol: Term, low: int, count: int) -> list[Case]:
    """A case for each value of an integer that is shown to have no others."""
    ensure(symbol.atom in facts.symbols and symbol.integer, "no integer symbol")
    ensure(
        facts.proves(symbol - low, ">=") and facts.proves(low + count - symbol, ">"), "a value may be missing"
    )
    values = map(lifted, range(low, low + count))
    return [putting(case, facts.assuming(symbol - value, "="), symbol, value) for value in values]


def summing(goal: Goal, step: Step, premises: Sequence[Fact] = ()) -> Goal:
    """A term is zero, or not negative, if its generating function is."""
    facts, index = given(goal.facts, premises), step.term("index")
    low, times = (stated(facts, step.term(key)) for key in ("from", "times"))
    ensure(index.atom in facts.symbols and index.integer, "the index is no integer symbol")
    ensure(goal.op in ("=", ">=") and not goal.term.series and not times.series, "the goal cannot be summed")
    ensure(facts.proves(index - low, ">="), "the sum may start too late")
    ensure(facts.proves(times, "!=" if goal.op == "=" else ">"), "the multiplier may be zero")

    def series(f: Facts) -> Term:
        return generating(f, f.over(low, None).substitute(goal.term * times, {index: f.fresh}), low)

    term, facts = granting(facts, series, lambda wanted: isinstance(wanted.condition, Convergence))
    return Goal(facts, term, goal.op)


def reducing(goal: Goal, step: Step, premises: Sequence[Fact]) -> Goal:
    """M × goal = K × remainder + the sum of cofactors times equations, where M is not zero."""
    facts, times, rest = given(goal.facts, premises), step.term("times"), step.term("rest", ONE)
    remainder, zero = step.term("gives"), combination(step, premises, goal.term)
    ensure(remainder.denominator == 1 and rest.denominator == 1, "the remainder is no polynomial")
    ensure(times * goal.term == rest * remainder + zero, "the identity is false")
    ensure(goal.op == "=" or (rest == 1 and not (goal.term.series or remainder.series)), "no equation")
    ensure(facts.proves(times, ">" if ">" in goal.op else "!="), "the multiplier may be zero")
    return Goal(facts, remainder, goal.op)


def unique(goal: Goal, step: Step) -> tuple[Goal, Goal]:
    """If A z G' = B G and A(0) is not zero, the first term of G that is not zero has the index B(0)/A(0)."""
    facts, series = goal.facts, goal.term
    left, right = (stated(facts, step.term(side)) for side in ("left", "right"))
    ensure(
        goal.op == "=" and all(is_regular(facts, term) for term in (series, left, right)), "no power series"
    )
    ensure(facts.proves(at(facts, left, ZERO), "!="), "the leading coefficient may vanish at 0")
    first = at(facts, right, ZERO) / at(facts, left, ZERO)
    never = facts.proves(-first, ">") or (first.value is not None and not first.integer)
    equation = Goal(facts, left * Z * derive(facts, series) - right * series, "=")
    return equation, Goal(facts, ZERO if never else at(facts, series, first), "=")


def with_all(facts: Facts, premises: Sequence[Fact]) -> Facts:
    """The facts with the premises, equations too."""
    return extended(given(facts, premises), ((fact.term, "=") for fact in premises if fact.op == "="))


def holds(goal: Goal, premises: Sequence[Fact]) -> bool:
    """Whether the goal follows from the premises by linear arithmetic and the laws of signs."""
    facts = with_all(goal.facts, premises)
    if goal.term.series and goal.op == ">=":
        return facts.nonnegative(goal.term)
    return facts.proves(goal.term, goal.op)


def is_empty(facts: Facts, premises: Sequence[Fact]) -> bool:
    """Whether the facts and the premises exclude each other."""
    known = given(facts, premises)
    false = any(fact.op == "=" and known.proves(fact.term, "!=") for fact in premises)
    return false or with_all(facts, premises).contradictory()


CHANGES: Mapping[str, Change] = {"sum": summing, "reduction": reducing}
