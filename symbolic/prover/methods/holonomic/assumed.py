"""The instances of assumed recurrences that tie together the terms of a sequence in some formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ....language.tree import Node
from ....replay.algebra.conditions import Wanted
from ....replay.algebra.facts import Facts, remembered
from ....replay.algebra.limits import Unjustified, ensure
from ....replay.algebra.terms import Atom, Term, atom, depends, lifted, split
from ....replay.cases import Case, granting, is_domain, limits
from ....replay.lowering import Lowering
from ...derivation import Known, infer
from .convolutions import as_a_sum
from .sums import is_hypergeometric

#: The longest stretch of a sequence that is tied together.
MAX_STRETCH = 16


class Recurrence(NamedTuple):
    """An assumption that is linear in the terms of one sequence, from its index plus ``first`` to plus ``last``."""

    number: int
    name: str
    series: Term
    first: int
    last: int


@remembered
def recurrences(facts: Facts, case: Case) -> list[Recurrence]:
    """The assumptions that are recurrences, or that give a sequence by a formula."""
    found, n = [], facts.fresh
    for number, statement in enumerate(case.claim.assumptions, 1):
        if len(statement.ranges) != 1 or statement.relation.op != "=":
            continue
        with suppress(Unjustified, Wanted):
            (span,), lowering = statement.ranges, case.lowering(facts)
            inside = facts.over(*limits(lowering, span.low, span.high))
            read = partial(_relation, replace(lowering, names={span.name: n}), statement.relation)
            term = granting(inside, read, is_domain)[0].numerator
            terms = [part for part in term.atoms if part.op == "at" and depends(part, n)]
            offsets = [offset for part in terms if (offset := (part.args[1] - n).literal) is not None]
            series = {part.args[0] for part in terms}
            linear = all(core == 1 or core.atom for core, _ in split(term, terms.__contains__))
            plain = len(series) == 1 and len(offsets) == len(terms) and is_hypergeometric(term)
            if linear and plain and not depends(terms[0].args[0], n):
                found.append(Recurrence(number, span.name, series.pop(), min(offsets), max(offsets)))
    return found


def _relation(lowering: Lowering, node: Node, facts: Facts) -> Term:
    return replace(lowering, facts=facts).relation(node)[0]


def instances(case: Case, facts: Facts, formulas: Sequence[Term]) -> Iterator[tuple[Known, Atom]]:
    """Each fact that reduces a term in the formulas to earlier ones or to sums, with that term; the earliest first."""
    stretches: dict[tuple[Term, Term], list[int]] = {}
    for part in sorted({part for formula in formulas for part in formula.atoms if part.op == "at"}):
        series, index = part.args
        if known := as_a_sum(facts, case, part):
            yield known, part
        elif index.literal is None:
            stretches.setdefault((series, index - lifted(index.constant)), []).append(int(index.constant))
    for (series, start), offsets in stretches.items():
        own = [recurrence for recurrence in recurrences(facts, case) if recurrence.series == series]
        ensure(own and max(offsets) - min(offsets) <= MAX_STRETCH, "a sequence has no recurrence")
        number, name, _, first, last = min(own, key=lambda each: each.last - each.first)
        for shift in range(min(offsets) - first, max(offsets) - last + 1):
            known = infer(case, facts, "assumption", number=number, at={name: start + shift})
            yield known, atom("at", series, start + shift + last).atoms[0]
