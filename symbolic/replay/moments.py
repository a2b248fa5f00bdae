"""The convergence of the parts of a sum, where a claim calls for it without writing it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .algebra.conditions import Convergence, Wanted
from .algebra.facts import Facts, powers
from .algebra.limits import Unjustified, ensure
from .algebra.terms import ONE, ZERO, Term, Z, split
from .calculus.derivatives import derive
from .cases import Case, limits, resting_on
from .fields import Step
from .goals import Goal, opening
from .rules import inferred


def wholes(facts: Facts) -> list[Convergence]:
    """The conditions that a formula in series converges, of whose parts that is not known."""
    return [c for c in facts.conditions if isinstance(c, Convergence) and c.base.atoms[0].op == "whole"]


def with_moments(case: Case, facts: Facts) -> Case:
    """The case with the conditions that the assumptions, or the goal's own sums, imply for the parts of those."""
    goal = opening(case)[1]
    ensure(isinstance(goal, Goal), "the goal cannot be read")
    needs = wholes(goal.facts) if isinstance(goal, Goal) else []
    parts = frozenset().union(*(need.base.free for need in needs))
    found = [c for c in _assumed(case, facts) if c.base.atom in parts]
    found += [c for need in needs if need.point == 1 for c in _implied(facts, need.base.atoms[0].args[0])]
    return replace(case, conditions=resting_on(facts, found).conditions)


def _assumed(case: Case, facts: Facts) -> Iterator[Convergence]:
    """What each assumption takes for granted at its first index."""
    for number, statement in enumerate(case.claim.assumptions, 1):
        for span in statement.ranges if len(statement.ranges) == 1 else ():
            with suppress(Unjustified, Wanted):
                first = {span.name: limits(case.lowering(facts), span.low, None)[0]}
                fact = inferred(case, facts, Step({"rule": "assumption", "number": number, "at": first}), [])
                yield from (c for c in fact.conditions if isinstance(c, Convergence))


def _implied(facts: Facts, series: Term) -> Iterator[Convergence]:
    """Where no term is negative, a sum of products has a total only if each factor has, or another is zero.

    The tail of such a series has a total only if its derivative has.
    """
    if series.denominator != 1:
        series = derive(facts, series * (Z - 1))
    if series.denominator != 1 or not facts.nonnegative(series):
        return
    for core, scale in split(series, lambda part: part.series):
        for base, exponent in powers(core):
            part = base.atom
            plain = part and part.op == "series" and part.args[2] == Z and part.args[0].atoms[0].name
            new = part and plain and (part.args[1] != ZERO or part.args[0] not in facts.moments)
            if part and new and exponent == 1 and facts.proves(scale * core / base, "!="):
                yield Convergence(part.args[0], part.args[1], ONE)
