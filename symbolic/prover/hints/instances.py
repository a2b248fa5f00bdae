"""The values of its indices at which a statement speaks of atoms that have been met."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ...language.tree import Statement
from ...replay.algebra.conditions import Wanted
from ...replay.algebra.facts import Facts, remembered
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import Atom, Term, line, within
from ...replay.cases import Case, granting, limits

#: What an integer is the argument of: a series, or a family and a position.
Slot = tuple[Term, int]


def with_inner(atoms: Iterable[Atom]) -> Iterator[Atom]:
    """Some atoms, and those under their sums and products."""
    for part in atoms:
        yield part
        if part.op in ("sum", "product"):
            yield from with_inner(within(part.args[0]))


def is_bound(term: Term) -> bool:
    """Whether a term has the index of a binder around it."""
    return any(symbol.name.startswith("_") for symbol in term.free)


def slots(atoms: Iterable[Atom]) -> Iterator[tuple[Slot, Term]]:
    """The index of each coefficient, and the arguments of each member of a family."""
    for part in with_inner(atoms):
        series = part.args[0].atom if part.op == "at" else part
        base = series.args[0].atoms[0] if series and series.op == "series" else None
        member = base if base and base.op == "member" else None
        found = [((member.args[0], i), index) for i, index in enumerate(member.args[1:], 1)] if member else []
        if part.op == "at":
            found.append(((member.args[0] if member else part.args[0], 0), part.args[1]))
        yield from (pair for pair in found if not is_bound(pair[1]))


@remembered
def patterns(
    facts: Facts, case: Case, statement: Statement, assumed: bool
) -> dict[str, list[tuple[Slot, Term, Term]]]:
    """For each index of a statement: the slots that it fills with slope × index + offset."""
    lowering, indices = replace(case.lowering(facts, assumed), names={}), {}
    with suppress(Unjustified, Wanted):
        for span in statement.ranges:
            indices[span.name] = lowering.facts.fresh
            inside = lowering.facts.over(*limits(lowering, span.low, span.high))
            lowering = replace(lowering, facts=inside, names=dict(indices))
        (term, _), _ = granting(
            inside, lambda f: replace(lowering, facts=f).relation(statement.relation), bool
        )
        own, filled = (
            frozenset().union(*(index.free for index in indices.values())),
            list(slots(within(term))),
        )
        return {
            name: [
                (slot, *ends)
                for slot, value in filled
                if (ends := line(value, index)) and ends[0] in (1, -1) and own.isdisjoint(ends[1].free)
            ]
            for name, index in indices.items()
        }
    return {}


def matches(own: Iterable[tuple[Slot, Term, Term]], atoms: Iterable[Atom]) -> list[Term]:
    """The values of an index at which its patterns give arguments of some atoms."""
    filled = list(slots(atoms))
    return list(
        dict.fromkeys((value - c) * slope for slot, slope, c in own for met, value in filled if met == slot)
    )
