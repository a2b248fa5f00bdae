"""Proofs with no split into cases: take the goal as it stands, or sum it into a generating function."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ..replay.algebra.conditions import Doubt, Wanted
from ..replay.algebra.facts import Facts
from ..replay.algebra.limits import Unjustified
from ..replay.algebra.terms import Term, Z, depends, factors, pieces, product
from ..replay.calculus.functions import reciprocal
from ..replay.cases import Case
from ..replay.fields import Step
from ..replay.goals import Goal, summing
from ..replay.steps import divisors
from .derivation import Move, Moves, Stuck, Trivial
from .methods.equations import open_questions, vanishes
from .methods.inequalities import compares

#: How to sum a goal: over which index, from where, and times what. None leaves it as it stands.
Route = tuple[Term, int, Term] | None


def prove_directly(case: Case, goal: Goal) -> Moves:
    """The moves that close the goal of one case, or Stuck."""
    if goal.term == 0 and goal.op in ("=", ">="):
        return (Move({"rule": "read", "gives": goal.term}, shown=_left(case, goal)),)
    failures: list[Stuck] = []
    routes: dict[Route, tuple[Moves, Goal] | None] = {}
    for effort in (0, 1):
        for route in _routes(case, goal):
            try:
                if route not in routes:
                    routes[route] = None
                    routes[route] = _summed(case, goal, *route) if route else ((), goal)
                if start := routes[route]:
                    weighted = bool(route and any(part.op == "reciprocal" for part in route[2].atoms))
                    rest = (
                        vanishes(case, start[1], effort, weighted)
                        if goal.op == "="
                        else compares(case, start[1], effort)
                    )
                    return (Move({"rule": "read", "gives": goal.term}), *start[0], *rest)
            except (Unjustified, Wanted, RecursionError) as error:
                failures.append(Stuck(str(error), [error.relation] if isinstance(error, Doubt) else ()))
            except Trivial:
                raise
            except Stuck as stuck:
                failures.append(stuck)
    left = [failure for failure in failures if failure.residual]
    shown = (
        min(left, key=lambda f: len(repr(f.residual))) if left and goal.op == "=" else (left or failures)[0]
    )
    doubts = [*open_questions(goal.term), *(doubt for failure in failures for doubt in failure.doubts)]
    raise Stuck(shown.reason, doubts, shown.residual)


def _left(case: Case, goal: Goal) -> Term:
    return case.lowering(goal.facts, False).lower(case.goal.relation.args[0])


def _summed(case: Case, goal: Goal, index: Term, low: int, times: Term) -> tuple[Moves, Goal]:
    fields = {"rule": "sum", "index": index, "from": low, "times": times}
    series = summing(goal, Step(fields))
    shown = None
    with suppress(Unjustified, Wanted):
        shown = (
            summing(goal._replace(term=_left(case, goal)), Step(fields)).term if series.term == 0 else None
        )
    return (Move(fields | {"gives": series.term}, shown=shown),), series


def _routes(case: Case, goal: Goal) -> Iterator[Route]:
    term = goal.term
    derived = [a for a in term.atoms if a.op == "sum" or (a.op == "at" and not _is_plain(a.args[0]))]
    derived += [
        a for a in term.atoms if a.op == "series" and any(depends(a, i) for i in case.indices.values())
    ]
    first = term.series or not derived or goal.op != "="
    yield from [None] * first
    own = [index for index in reversed(case.indices.values()) if depends(term, index)]
    places = [place for a in term.atoms if a.op in ("at", "sum") for place in a.args[1 + (a.op == "sum") :]]
    declared = [
        symbol for symbol in case.declared.values() if any(depends(place, symbol) for place in places)
    ]
    for index in (
        (own or declared) if (places or derived) and not term.series and goal.op in ("=", ">=") else ()
    ):
        low = least(goal.facts, index)
        if low is not None and index.integer:
            yield from ((index, low, times) for times in dict.fromkeys(_multipliers(case, goal, index, low)))
    yield from [None] * (not first)


def least(facts: Facts, index: Term) -> int | None:
    """A whole number that an integer never falls below, as large as is easily shown."""
    low = next((k for k in (0, -8, -100) if facts.proves(index - k, ">=")), None)
    while low is not None and low < 64 and facts.proves(index - low - 1, ">="):
        low += 1
    return low


def _is_plain(series: Term) -> bool:
    return bool(series.atom and series.atom.op == "series" and series.atom.args[2] == Z)


def _multipliers(case: Case, goal: Goal, index: Term, low: int) -> Iterator[Term]:
    """Clear the divisors; and also the factorials in front of a sum, which turns binomial sums into products."""
    plain, fewest = (
        product(f**k for f, k in factors(divisors(goal.term, index, absorbing))[1] if depends(f, index))
        for absorbing in (False, True)
    )
    for core, _ in pieces(goal.term * plain, index):
        if any(part.op == "sum" for part in core.atoms):
            closed = (
                (f, k)
                for f, k in factors(core)[1]
                if f.atom and f.atom.op in ("reciprocal", "power", "binomial")
            )
            if (front := product(f**k for f, k in closed)) != 1 and goal.facts.proves(front, "!="):
                yield plain / front
    moments = any(part.op == "series" and depends(part, index) for part in goal.term.atoms)
    weights = [fewest, plain * reciprocal(goal.facts, index)] if low >= 0 else [fewest]
    weighted = moments or any(
        node.op == "binomial" for a in case.claim.assumptions for node in a.relation.walk()
    )
    yield from weights[::-1] if moments else weights[: 1 + weighted]
