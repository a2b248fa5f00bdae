"""An inequality is shown from the signs of its parts, as a weighted sum of known ones, and last by Z3."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement

from ...replay.algebra.linear import infeasible
from ...replay.algebra.terms import ONE
from ...replay.cases import Case
from ...replay.goals import Goal, with_all
from ...replay.steps import given
from ..consequences import Consequences, attempt
from ..derivation import Known, Moves, Stuck
from .equations import closing, contradiction, open_questions, reduced
from .solver import by_solver
from .weights.search import Weighing

MAX_ROWS = 30


def compares(case: Case, goal: Goal, effort: int) -> Moves:
    """The moves that show a term to be positive, not negative or not zero; or Stuck."""
    if moves := closing(goal, []):
        return moves
    if goal.term.series:
        raise Stuck("the signs of a series are not known", residual=goal[1:])
    search = Weighing(case)
    early = goal.op != "!=" and any(part.op in ("at", "sum") for part in goal.term.atoms)
    if effort and early:  # the wider net of consequences is seldom of use to sums
        near = Consequences(case, goal.facts, [goal.term], 0)
        if moves := search.run(goal, near.equations.values()):
            return moves
    found = Consequences(case, goal.facts, [goal.term], effort)
    premises = [
        *found.inequalities.values(),
        *(row for row in found.equations.values() if not row.term.series),
    ]
    if moves := closing(goal, premises):
        return moves
    in_a_case = bool(case.supposed or case.values)
    if in_a_case and (moves := contradiction(found, reduced(found, []), goal)):
        return moves
    if effort and (
        moves := _by_products(case, goal, premises)
        or (not early and search.run(goal, found.equations.values()))
        or by_solver(goal, premises, in_a_case)
    ):
        return moves
    doubts = [*open_questions(goal.term), *found.doubts, *search.doubts]
    raise Stuck("the inequality does not follow from the signs", doubts, goal[1:])


def _by_products(case: Case, goal: Goal, premises: Sequence[Known]) -> Moves | None:
    """Add the products of two known inequalities that bring in no new monomial."""
    signs = tuple(known for known in premises if known.fact.op != "=")
    facts = with_all(goal.facts, [known.fact for known in premises])
    known = [(term, op == ">") for term, op in facts.around([goal.term], False) if op != "!="]
    own = [
        (t, op == ">")
        for t, op in given(goal.facts, (k.fact for k in signs)).around([goal.term], False)
        if op != "!="
    ]
    present = {monomial for term in (goal.term, *(row for row, _ in known)) for monomial in term.top}
    pairs = combinations_with_replacement([row for row in own if row[0].atoms][:MAX_ROWS], 2)
    products = [(a * b, x and y) for (a, x), (b, y) in pairs if present.issuperset((a * b).top)]
    if goal.op == "!=" or goal.term.below != ONE.top:
        return None
    used = infeasible([*products, *known, (-goal.term, goal.op == ">=")])
    chosen = (row for number, row in enumerate(products) if used >> number & 1)
    steps = [
        attempt(goal.facts, case, "sign", signs, ("gives", t), ("op", ">" if strict else ">="))
        for t, strict in chosen
    ]
    return (
        closing(goal, [*steps, *premises])
        if steps and all(isinstance(step, Known) for step in steps)
        else None
    )
