"""An equation between sums of symbolic length is shown term by term."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from ...replay.algebra.conditions import Wanted
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import ONE, ZERO, Term, factors
from ...replay.calculus.ranges import gathered
from ...replay.calculus.sums import summed
from ...replay.cases import Case, resting_on
from ...replay.checker import all_terms, each_term
from ...replay.fields import Step
from ...replay.goals import Goal
from ..derivation import Known, Move, Moves, Stuck, conditions_in, infer

#: How deeply sums may nest in a goal.
MAX_NESTING = 3


def by_terms(case: Case, goal: Goal, prove: Callable[[Goal], Moves]) -> Moves | None:
    """The move that closes a polynomial, if a factor of it is made of sums whose terms ``prove`` shows to cancel."""
    if len(goal.facts.spans) >= MAX_NESTING:
        return None
    for factor in (factor for factor, _ in factors(goal.term)[1] if any(a.op == "sum" for a in factor.atoms)):
        with suppress(Unjustified, Wanted, Stuck):
            known = [
                pair for group in _groups(goal, factor) for pair in _cancelled(case, goal, *group, prove)
            ]
            cofactors = [goal.term / factor * part / fact.term for fact, part in known]
            if all(cofactor.denominator == 1 for cofactor in cofactors):
                fields = {"rule": "reduction", "times": ONE, "cofactors": cofactors, "gives": ZERO}
                return (Move(fields, tuple(fact for fact, _ in known)),)
    return None


def _groups(goal: Goal, term: Term) -> list[tuple[Term, Term, Term, Term]]:
    """A term in parts, each with the formula and the limits of the one sum that it is."""
    groups = []
    for low, high in dict.fromkeys(part.args[2:] for part in term.atoms if part.op == "sum"):
        part, body = gathered(goal.facts, term, low, high)
        groups += [(part, body, low, high)] * (part != 0)
        term -= part
    if term != 0:
        raise Stuck("some terms are in no sum")
    return groups


def _cancelled(
    case: Case, goal: Goal, part: Term, body: Term, low: Term, high: Term, prove: Callable[[Goal], Moves]
) -> list[tuple[Known, Term]]:
    """Equations, each with a multiple of it. The multiples add up to ``part``."""
    fields = {"rule": "termwise", "term": body, "low": low, "high": high, "op": "="}
    inner = prove(each_term(goal.facts, Step(fields), "="))
    known = Known(all_terms(resting_on(goal.facts, conditions_in(inner)), Step(fields)), fields, (), inner)
    whole = summed(goal.facts, body, low, high)
    found = [(known, whole)] * (whole != 0)
    if whole != part:
        found.append(
            (infer(case, goal.facts, "law", name="collected", terms=[part, low, high]), part - whole)
        )
    return found
