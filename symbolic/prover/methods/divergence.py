"""Whether a proof would rest on the convergence of a sequence that the assumptions make diverge."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ...language.tree import Statement
from ...replay.algebra.conditions import Condition, Convergence, Wanted
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import ONE, ZERO, Term, atom, bound, gf, lifted, split
from ...replay.calculus.coefficients import at
from ...replay.calculus.convergence import coefficients_in, ratio
from ...replay.cases import Case, granting, is_domain, limits

#: The ratio of a formula's terms is taken so far into its range.
_LATE = 8


def divergent(case: Case, conditions: Iterable[Condition]) -> str | None:
    """A declared sequence whose condition the ratio test shows to be false, if there is one."""
    for need in conditions:
        if isinstance(need, Convergence) and (name := need.base.atoms[0].name):
            for statement in case.claim.assumptions:
                with suppress(Unjustified, Wanted):
                    if (sides := _ratio(case, statement, need.base)) and _fails(case, need, *sides):
                        return name
    return None


def _ratio(case: Case, statement: Statement, base: Term) -> tuple[Term, Term] | None:
    """The ratio of successive terms, if an assumption gives it or gives the terms, and none of them is zero."""
    if (
        len(statement.ranges) != 1
        or statement.guards
        or statement.relation.op != "="
        or statement.ranges[0].high
    ):
        return None
    facts, (span,) = case.facts, statement.ranges
    n, (low, _) = facts.fresh, limits(case.lowering(facts), span.low, None)
    lowering = replace(case.lowering(facts), names={span.name: n})
    (term, _), inside = granting(
        facts.over(low, None), lambda f: replace(lowering, facts=f).relation(statement.relation), is_domain
    )
    parts = dict(split(term, lambda part: part.op == "at" and part.args[0] == gf(base)))
    places = sorted((core.atom.args[1] for core in parts if core.atom), key=lambda index: index.constant)
    own = [parts[atom("at", gf(base), place)] for place in places]
    if len(parts) != 2 or not places or (places[0] - n).literal is None:
        return None
    if not all(inside.proves(scale, "!=") for scale in parts.values()):
        return None
    if ONE in parts:
        body = facts.over(lifted(_LATE), None).substitute(parts[ONE] / own[0])
        return ratio(facts, bound("terms", body, n).atoms[0], _LATE)
    started = facts.proves(at(facts, gf(base), places[0] - n + low), "!=")
    quotient = -own[0] / own[-1]
    return (quotient.numerator, quotient.denominator) if started and places[-1] - places[0] == 1 else None


def _fails(case: Case, need: Convergence, *sides: Term) -> bool:
    facts = case.facts
    top, below = ([ZERO, *coefficients_in(side, facts.fresh)] for side in sides)
    if any(facts.fresh.atom in scale.free for scale in (*top, *below)) or len(top) < len(below):
        return False
    if not all(facts.proves(term, "!=") for term in (top[-1], below[-1], need.point)):
        return False
    limit = (top[-1] / below[-1] * need.point) ** 2
    if len(top) > len(below) or facts.proves(limit - 1, ">"):
        return True
    decay = below[-2] / below[-1] - top[-2] / top[-1]
    return limit == 1 and (need.order is None or facts.proves(need.order + 1 - decay, ">="))
