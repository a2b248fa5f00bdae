"""An inequality is shown from the signs of its parts, term by term in a sum, and last by Z3."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement

from ...replay.algebra.limits import Unjustified
from ...replay.algebra.linear import infeasible
from ...replay.algebra.terms import ONE, Term, split, total
from ...replay.calculus.derivatives import opened
from ...replay.cases import Case
from ...replay.checker import all_terms, each_term
from ...replay.fields import Step
from ...replay.goals import Goal, with_all
from ...replay.steps import given
from ..consequences import Consequences, attempt
from ..derivation import Known, Move, Moves, Stuck
from .elimination import pseudo_division
from .equations import closing, contradiction, open_questions, reduced, rescaled
from .solver import by_solver

#: How deeply sums may nest in a goal.
MAX_NESTING = 2
MAX_SUBSTITUTIONS, MAX_ROWS = 6, 30


def compares(case: Case, goal: Goal, effort: int) -> Moves:
    """The moves that show a term to be positive, not negative or not zero; or Stuck."""
    if moves := closing(goal, []):
        return moves
    if goal.term.series:
        raise Stuck("the signs of a series are not known", residual=goal[1:])
    found = Consequences(case, goal.facts, [goal.term], effort)
    premises = [
        *found.inequalities.values(),
        *(row for row in found.equations.values() if not row.term.series),
    ]
    if moves := closing(goal, premises):
        return moves
    for before, rest in _substituted(goal, list(found.equations.values())):
        if last := closing(rest, [*found.inequalities.values(), *_of_sums(case, rest)]):
            return (*before, *last)
    in_a_case = bool(case.supposed or case.values)
    if in_a_case and (moves := contradiction(found, reduced(found, []), goal)):
        return moves
    if effort and (moves := _by_products(case, goal, premises) or by_solver(goal, premises, in_a_case)):
        return moves
    raise Stuck(
        "the inequality does not follow from the signs", [*open_questions(goal.term), *found.doubts], goal[1:]
    )


def _substituted(goal: Goal, equations: Sequence[Known]) -> Iterator[tuple[Moves, Goal]]:
    """The goal, and what it becomes when one atom after another is taken from an equation."""
    yield (), goal
    below = goal.term.denominator
    times = next((side for side in (below, -below) if goal.facts.proves(side, ">")), None)
    if times is None:
        return
    states = [(rescaled(goal.term, times, goal.term * times), goal.term * times)]
    for part in states[0][1].atoms:
        for moves, term in states[:MAX_SUBSTITUTIONS]:
            for row in (
                row
                for row in equations
                if part in row.term.atoms and part in term.atoms and not row.term.series
            ):
                scale, (cofactor,), (rest,) = pseudo_division([term], row.term, part)
                turn = next((sign for sign in (1, -1) if goal.facts.proves(scale * sign, ">")), 0)
                if turn and not part.name and part not in rest.atoms:
                    fields = {"rule": "reduction", "times": scale * turn, "cofactors": [cofactor * turn]}
                    states.append(((*moves, Move(fields | {"gives": rest * turn}, (row,))), rest * turn))
    yield from ((moves, goal._replace(term=term)) for moves, term in states[1 : MAX_SUBSTITUTIONS + 1])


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


def _of_sums(case: Case, goal: Goal) -> Iterator[Known]:
    """The signs of the goal's sums: of all on one range together, and else of each."""
    facts = goal.facts
    groups: dict[tuple[Term, ...], list[tuple[Term, Term]]] = {}
    for core, scale in split(goal.term, lambda a: a.op == "sum") if len(facts.spans) < MAX_NESTING else ():
        if core.atom:
            with suppress(Unjustified):
                groups.setdefault(core.atom.args[2:], []).append((opened(facts, core.atom)[0], scale))
    for (low, high), parts in groups.items():
        together = total(body * scale for body, scale in parts)
        for body in dict.fromkeys([together, *(body * sign for body, _ in parts for sign in (1, -1))]):
            if known := _termwise(case, goal, body, low, high):
                yield known
                if body == together:
                    break


def _termwise(case: Case, goal: Goal, body: Term, low: Term, high: Term) -> Known | None:
    for op in (">", ">=") if goal.op != ">=" else (">=",):
        fields = {"rule": "termwise", "term": body, "low": low, "high": high, "op": op}
        with suppress(Unjustified, Stuck):
            inner = compares(case, each_term(goal.facts, Step(fields), op), 0)
            return Known(all_terms(goal.facts, Step(fields)), fields, (), inner)
    return None
