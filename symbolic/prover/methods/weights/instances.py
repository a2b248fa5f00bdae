"""The assumptions and the hypothesis, at the indices at which they speak of the atoms of a term."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product

from ....language.tree import Statement
from ....replay.algebra.conditions import Wanted
from ....replay.algebra.facts import Facts
from ....replay.algebra.limits import Unjustified
from ....replay.algebra.terms import ONE, ZERO, Term, split, within
from ....replay.calculus.sums import generating
from ....replay.cases import Case
from ...consequences import Source, sources
from ...derivation import Known
from ...hints.instances import Slot, matches, patterns
from .options import Prover

MAX_CHOICES = 12


def _choices(
    prover: Prover, facts: Facts, source: Source, term: Term, over: str = ""
) -> Iterator[tuple[tuple[str, Term], ...]]:
    """Values for a statement's indices, but for the one that it is summed ``over``."""
    case, statement, atoms = prover.case, source.statement, list(within(term))
    names = {part.name.rstrip("'") for part in term.free if part.op != "integer"}
    if (
        source.rule == "assumption"
        and statement.ranges
        and names.isdisjoint(case.claim.depends_on(statement))
    ):
        return
    own = patterns(facts, case, statement, source.rule == "assumption") if statement.ranges else {}
    choices = {}
    for name, first in _defaults(case, facts, source).items():
        places = own.get(name, [])
        if statement.relation.op == "=":  # a recursion over the members of a family gives the latest
            places = [
                p for p in places if not any(p[0] == q[0] and p[0][1] and _is_later(q, p) for q in places)
            ]
        found = matches(places, atoms)
        anyway = source.rule == "hypothesis" or not (found or (places and statement.relation.op == "="))
        choices[name] = list(dict.fromkeys([*found, *[first] * anyway]))
    choices.pop(over, None)
    for values in islice(product(*choices.values()), MAX_CHOICES):
        yield tuple(zip(choices, values, strict=True))


def _is_later(first: tuple[Slot, Term, Term], second: tuple[Slot, Term, Term]) -> bool:
    return ((first[2] - second[2]).literal or 0) > 0


def _defaults(case: Case, facts: Facts, source: Source) -> Mapping[str, Term]:
    """For the hypothesis, the goal's indices one step back; and else each index's first value."""
    if source.rule == "hypothesis":
        names = case.lowering(facts, False).names
        return {name: value - int(name == case.induction) for name, value in names.items()}
    lows = ((span.name, span.low) for span in source.statement.ranges)
    return {name: ONE * int(low.value) if low.op == "number" else ZERO for name, low in lows}


def instances(prover: Prover, facts: Facts, term: Term) -> list[Known]:
    """The relations between numbers that bear on a term, with both sides of each bound on an absolute value."""
    case = prover.case
    found = [
        prover.infer(facts, source.rule, **source.fields, **({"at": values} if values else {}))
        for source in sources(case)
        for values in _choices(prover, facts, source, term)
    ]
    count = len(case.supposed) + len(case.goal.guards)
    found += [prover.infer(facts, "supposition", number=number + 1) for number in range(count)]
    usable = [k for k in found if k and k.term.atoms and not k.term.series]
    usable += [side for known in usable for side in _branches(prover, facts, known)]
    return list({known.fact[:2]: known for known in usable}.values())


def _branches(prover: Prover, facts: Facts, known: Known) -> Iterator[Known]:
    for part in (part for part in known.term.atoms if part.op == "step" and ">" in known.fact.op):
        times = -dict(split(known.term, part.__eq__)).get(part.term, ZERO) / part.args[0]
        for side in (0, 1) if facts.proves(times.denominator, "!=") else ():
            if branch := prover.infer(facts, "branch", known, term=part.args[0], times=times, side=side):
                yield branch


def _has_corners(statement: Statement) -> bool:
    return statement.relation.op != "=" and any(
        n.op in ("abs", "min", "max") for n in statement.relation.walk()
    )


def branched(prover: Prover, facts: Facts, term: Term) -> Iterator[Term]:
    """The series of both sides of each assumed bound on an absolute value."""
    inside = facts.over(ZERO, None)
    for source in sources(prover.case):
        statement = source.statement
        if source.rule == "assumption" and len(statement.ranges) == 1 and _has_corners(statement):
            known = prover.infer(
                inside, source.rule, **source.fields, at=((statement.ranges[0].name, facts.fresh),)
            )
            for branch in _branches(prover, inside, known) if known and known.term.free & term.free else ():
                with suppress(Unjustified, Wanted):
                    yield generating(facts, branch.term, ZERO)


def summed_instances(prover: Prover, facts: Facts, term: Term) -> list[Known]:
    """The relations between series that bear on a term: each statement times z^n, summed over an index."""
    found = []
    for source in sources(prover.case):
        if not source.statement.ranges:
            found.append(prover.infer(facts, source.rule, **source.fields))
        for span in () if _has_corners(source.statement) else source.statement.ranges[-1:]:
            if span.high is None and not (source.rule == "hypothesis" and span.name == prover.case.induction):
                for values in _choices(prover, facts, source, term, span.name):
                    where = {"at": values} if values else {}
                    found.append(prover.infer(facts, source.rule, **source.fields, over=span.name, **where))
    return list(
        {
            known.term: known for known in found if known and known.term.series and known.fact.op != "!="
        }.values()
    )
