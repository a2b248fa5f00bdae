"""The step of an induction: a linear recurrence for the difference of the two sides of a goal.

The goal at n, n - 1, ... is reduced by the assumed recurrences and by the relations between its sums. What is left
lies in a space of finite dimension, so enough of these remainders depend on each other.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ....replay.algebra.conditions import Doubt
from ....replay.algebra.facts import Facts
from ....replay.algebra.limits import ensure
from ....replay.algebra.terms import ONE, ZERO, Atom, Term, atom, factors, gf, lifted, product, total, within
from ....replay.calculus.ratios import aligned
from ....replay.cases import Case
from ....replay.fields import Step
from ....replay.goals import Goal
from ....replay.telescoping import CHANGES, doubtful_factors
from ...derivation import Known, Move, Moves, Says, infer
from .assumed import instances
from .dependence import dependences
from .gosper import content
from .rewriting import Rewriting
from .sums import is_constant, relations, unused_name

#: A range that an integer is shown to miss by at most this is worth a division into cases.
NEAR = 8


def variable(case: Case) -> Term:
    """The symbol on which a proof is an induction."""
    return {**case.declared, **case.indices}[case.induction or ""]


def by_recurrence(case: Case, goal: Goal, order: int) -> Moves | None:
    """A proof from the goal at so many earlier values, if they determine it. Raises Doubt where a case stands apart."""
    facts = goal.facts
    earlier = [_hypothesis(case, facts, back) for back in range(order, 0, -1)]
    formulas = [*(known.term / scale for known, scale in earlier), goal.term]
    _settle(facts, formulas)
    pivots: dict[Known, Atom | None] = dict(instances(case, facts, formulas))
    remainders = Rewriting(facts, formulas, pivots).remainders() if pivots else aligned(facts, formulas)
    pivots |= dict.fromkeys(relations(case, facts, remainders))
    _settle(facts, (known.term for known in pivots))
    rewriting = Rewriting(facts, formulas, pivots)
    found = dependences(rewriting.remainders(), lambda part: not is_constant(part))
    weights = next((weights for weights in found if weights[-1] != 0), None)
    if weights is None:
        return None
    weights = [weight / lifted(content(weights)) for weight in weights]
    cofactors = {known: -weight / scale for (known, scale), weight in zip(earlier, weights, strict=False)}
    cofactors |= rewriting.cofactors(weights)
    cofactors = {known: cofactor for known, cofactor in cofactors.items() if cofactor != 0}
    move = _closing(goal, weights[-1], cofactors)
    return Move({"rule": "read", "gives": goal.term}), replace(
        move, says=_sentence(case, weights, bool(cofactors))
    )


def _hypothesis(case: Case, facts: Facts, back: int) -> tuple[Known, Term]:
    """The goal at an earlier value, and the divisor of which the checker has cleared it."""
    lowering, name, value = case.lowering(facts, False), case.induction or "", variable(case) - back
    if name in case.indices:
        lowering, fields = replace(lowering, names={**lowering.names, name: value}), {}
    else:
        lowering, fields = replace(lowering, declared={**lowering.declared, name: value}), {"earlier": value}
    known = infer(
        case, facts, "hypothesis", **fields, **{"at": dict(lowering.names)} if lowering.names else {}
    )
    term = lowering.relation(case.goal.relation)[0]
    return known, term.denominator * facts.substitute(term.numerator).denominator


def _settle(facts: Facts, formulas: Iterable[Term]) -> None:
    """Raise Doubt where the form of a formula depends on the side of a range that an integer is on."""
    for part in sorted({inner for formula in formulas for inner in within(formula)}):
        if part.op == "step" and part.args[0].integer:
            x = part.args[0]
            raise Doubt("a formula has two cases", -x - 1 if facts.proves(NEAR - x, ">=") else x, ">=")
        if part.op == "inverse":
            raise Doubt("a divisor may be zero", part.args[0].numerator, "!=")
        if part.op == "binomial" and part.args[0].integer and facts.proves(part.args[0] + NEAR, ">="):
            raise Doubt("a binomial coefficient may have a negative top", part.args[0], ">=")


def _closing(goal: Goal, times: Term, cofactors: dict[Known, Term]) -> Move:
    """The step, with any divisor of a cofactor that may be zero moved into the multiplier."""
    extra = ONE
    for cofactor in cofactors.values():
        parts = factors((cofactor * extra).denominator)[1]
        extra *= product(part**count for part, count in parts if not goal.facts.proves(part, "!="))
    if doubtful := doubtful_factors(goal.facts, times * extra):
        raise Doubt("the leading coefficient of the recurrence may be zero", doubtful[0], "!=")
    fields = {"rule": "ratios", "times": times * extra}
    fields |= {"cofactors": [cofactor * extra for cofactor in cofactors.values()]} if cofactors else {}
    rest = CHANGES["ratios"](goal, Step(fields), [known.fact for known in cofactors])
    ensure(rest.term == 0, "the recurrence leaves a remainder")
    return Move(fields | {"gives": ZERO}, tuple(cofactors))


def _sentence(case: Case, weights: Sequence[Term], premises: bool) -> Says:
    if len(weights) == 1:
        return (f"By {'USES and ' * premises}the ratios of neighbouring terms, that comes to",)
    n, series = variable(case), gf(atom("sequence", name=unused_name(case, "D")))
    *before, now = (atom("at", series, n - back) for back in reversed(range(len(weights))))
    sign = 1 if factors(weights[-1])[0] > 0 else -1
    right = total(-sign * weight * term for weight, term in zip(weights, before, strict=False))
    sentence = (
        "Let {} be the difference of the two sides. It obeys the recurrence {} = {}, so by USES that comes to"
    )
    return sentence, now, sign * weights[-1] * now, right
