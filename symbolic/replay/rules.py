"""Every kind of step that adds a fact or changes the goal, gathered from the files of the methods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from . import equalities, goals, orders, steps, telescoping
from .algebra.conditions import Wanted
from .algebra.facts import Facts
from .algebra.limits import Unjustified, ensure
from .algebra.terms import Z
from .cases import Case, granting, is_convergence
from .fields import Step
from .goals import Change
from .steps import Fact, Inference, given

INFERENCES: Mapping[str, Inference] = {
    **steps.INFERENCES,
    **equalities.INFERENCES,
    **telescoping.INFERENCES,
    **orders.INFERENCES,
}
CHANGES: Mapping[str, Change] = {**goals.CHANGES, **telescoping.CHANGES, **orders.CHANGES}


def inferred(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Fact:
    """The fact that a step gives. It rests on its premises' conditions, and on any that the step wants."""
    statement = step.rule in ("assumption", "hypothesis")
    rule, allowed = INFERENCES[step.rule], is_convergence if statement else lambda wanted: wanted.written
    try:
        (term, op), used = granting(given(facts, premises), lambda f: rule(case, f, step, premises), allowed)
    except Wanted:
        raise Unjustified("it needs a condition that the claim does not call for") from None
    ensure(not term.series or op != ">", "a series has no sign")
    if op == "=" and step.rule != "combination":
        term = term.numerator / Z ** min((dict(m).get(Z.atoms[0], 0) for m in term.numerator.top), default=0)
    return Fact(term, op, used.conditions)
