"""An equation is shown by reducing it to zero, if need be with the uniqueness of a differential equation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ...replay.algebra.facts import Relation
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import ONE, ZERO, Atom, Term, Z, factors, lifted, split
from ...replay.calculus.derivatives import derive
from ...replay.cases import Case
from ...replay.fields import Step
from ...replay.goals import Goal, holds, is_empty, unique
from ...replay.steps import given
from ..consequences import Consequences, attempt
from ..derivation import Known, Move, Moves, Stuck, Trivial
from .elimination import Reduction
from .sums import by_terms


def reduced(found: Consequences, targets: list[Term]) -> Reduction:
    """Some polynomials modulo the equations that were found."""

    def coefficient(row: Known, index: int) -> Known | None:
        outcome = attempt(found.facts, found.case, "coefficient", (row,), ("index", lifted(index)))
        return outcome if isinstance(outcome, Known) else None

    signs = tuple(found.inequalities.values())
    facts = given(found.facts, (known.fact for known in signs))
    return Reduction(found.facts, facts, signs, targets, coefficient).run(list(found.equations.values()))


def rescaled(term: Term, times: Term, remainder: Term) -> Moves:
    """The step from a goal to a multiple or a factor of it."""
    rest = term * times / remainder
    fields = {"rule": "reduction", "times": times, "gives": remainder} | ({"rest": rest} if rest != 1 else {})
    return (Move(fields),) if term != remainder else ()


def closing(goal: Goal, premises: Sequence[Known], rule: str = "signs") -> Moves | None:
    """The step that closes a goal by arithmetic, with no more of the premises than it needs."""

    def enough(chosen: Sequence[Known]) -> bool:
        facts = [known.fact for known in chosen]
        return holds(goal, facts) if rule == "signs" else is_empty(goal.facts, facts)

    if enough(()):
        return (Move({"rule": rule}),)
    if not premises or not enough(premises):
        return None
    for known in premises[:12]:
        fewer = [other for other in premises if other is not known]
        premises = fewer if enough(fewer) else premises
    return (Move({"rule": rule}, tuple(premises)),)


def contradiction(found: Consequences, reduction: Reduction, goal: Goal) -> Moves | None:
    """The step that closes a case which does not occur. It may not rest on any further convergence."""
    numbers = [
        row for row in dict.fromkeys([*reduction.rows, *found.equations.values()]) if not row.term.series
    ]
    rows = [reduction.false] if reduction.false else [*reduction.signs, *numbers]
    rows = [row for row in rows if set(row.fact.conditions) <= set(goal.facts.conditions)]
    return closing(goal, rows, "contradiction") if rows else None


def vanishes(case: Case, goal: Goal, effort: int, factorial: bool = False, deep: bool = True) -> Moves:
    """The moves that show a term to be zero, or Stuck."""
    if goal.term == 0:
        return ()
    target = goal.term.numerator
    found = Consequences(case, goal.facts, [target], effort, factorial)
    reduction = reduced(found, [target])
    rest = reduction.targets[0]
    start = rescaled(goal.term, goal.term.denominator, target)
    moves = (*start, *reduction.moves)
    if rest == 0 and not reduction.false:
        return moves
    if (case.supposed or case.values) and (empty := contradiction(found, reduction, goal)):
        return empty
    if reduction.false:
        raise Stuck("the assumptions exclude each other")
    for series in (
        f for f in reduction.blocked if f.atom and f.atom.op == "series" and f.atom.args[1:] == (ZERO, Z)
    ):
        own = {
            part for part in rest.atoms if part.op == "series" and part.args[::2] == series.atoms[0].args[::2]
        }
        if (
            all(core != 1 for core, _ in split(rest, own.__contains__))
            and series.atoms[0].args[0].atoms[0].name
        ):
            raise Trivial("a series may be zero", [(series, "=")], (rest, "="))
    numbers = [*reduction.signs, *(row for row in reduction.rows if not row.term.series)]
    for factor in (factor for factor, _ in factors(rest)[1] if not factor.series):
        if last := closing(goal._replace(term=factor), numbers):
            return (*moves, *rescaled(rest, ONE, factor), *last)
    for before, term in dict.fromkeys([(moves, rest), (start, target)]) if effort else ():
        if last := by_terms(case, goal._replace(term=term), lambda each: _either(case, each, factorial)):
            return (*before, *last)
    for factor in (f for f, _ in factors(rest)[1] if f.series and effort and deep):
        with suppress(Unjustified, Stuck):
            if not reduction.facts.proves(factor, "!="):
                inner = _by_uniqueness(case, goal._replace(term=factor), factorial)
                return (*moves, *rescaled(rest, ONE, factor), *inner)
    doubts = [*open_questions(rest), *((factor, "=") for factor in reduction.blocked), *found.doubts]
    raise Stuck("the two sides do not reduce to the same term", [*doubts, *zero_bases(rest)], (rest, "="))


def _either(case: Case, goal: Goal, factorial: bool) -> Moves:
    with suppress(Stuck):
        return vanishes(case, goal, 0, factorial)
    return vanishes(case, goal, 1, factorial, deep=False)


def _by_uniqueness(case: Case, goal: Goal, factorial: bool) -> Moves:
    """Find a differential equation A z G' = B G for a series, and show its first possible term to be zero."""
    slope = Z * derive(goal.facts, goal.term)
    targets = [goal.term * slope.denominator, slope.numerator]
    reduction = reduced(Consequences(case, goal.facts, targets, 0, factorial), targets)
    value, change = reduction.targets
    if reduction.false or value == 0:
        raise Stuck("no differential equation")
    ratio = change / value
    fields = {"rule": "uniqueness", "left": ratio.denominator, "right": ratio.numerator}
    equation, first = unique(
        goal._replace(facts=reduction.facts if reduction.signs else goal.facts), Step(fields)
    )
    move = Move(
        fields | {"gives": first.term}, reduction.signs, {"steps": vanishes(case, equation, 0, factorial)}
    )
    return (move, *vanishes(case, first, 1, factorial, deep=False))


def _all_atoms(term: Term) -> Iterator[Atom]:
    for part in term.atoms:
        yield part
        for argument in part.args:
            yield from _all_atoms(argument)


def open_questions(term: Term) -> list[Relation]:
    """The relations that would settle the steps, inverses and sums in a term."""
    found: list[Relation] = []
    for part in _all_atoms(term):
        if part.op in ("step", "inverse"):
            found.append((part.args[0].numerator, ">=" if part.op == "step" else "="))
        elif part.op == "sum" and part.args[2].free | part.args[3].free:
            found.append((part.args[3] - part.args[2], ">="))
        elif part.op == "binomial":
            found += [(argument, ">=") for argument in reversed(part.args) if argument.integer]
    return found


def zero_bases(term: Term) -> list[Relation]:
    """The relations that would bring the powers in a term to their normal form."""
    powers = [part.args for part in _all_atoms(term) if part.op == "power" and part.args[1].integer]
    return [relation for base, exponent in powers for relation in ((exponent, ">="), (base.numerator, "="))]
