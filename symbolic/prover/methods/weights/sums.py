"""Sums, term by term: bring them to one range, bound their factors, and complete them to infinite sums."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cmp_to_key, partial
from itertools import pairwise
from typing import Any, NamedTuple

from ....replay.algebra.conditions import Wanted
from ....replay.algebra.facts import Facts
from ....replay.algebra.limits import Unjustified, ensure
from ....replay.algebra.terms import (
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    depends,
    factors,
    gf,
    line,
    renamed,
    split,
    total,
)
from ....replay.calculus.coefficients import at
from ....replay.calculus.composition import compose
from ....replay.calculus.derivatives import derivative, opened
from ....replay.calculus.sums import generating, summed
from ....replay.checker import all_terms, each_term
from ....replay.fields import Step
from ....replay.goals import Goal
from ...derivation import Known, Moves
from .instances import instances
from .numbers import number_divisors, quotients, taken
from .options import Divisor, Option, Outcome, Prover, after, weighed
from .series import unknowns


class _Reading(NamedTuple):
    """One way to write an atom as a sum: the fields of the step, the range, and the sequences at their indices."""

    part: Atom
    fields: dict[str, Any]
    low: Term
    high: Term
    terms: frozenset[tuple[frozenset[Atom], Term]]


def sum_options(prover: Prover, goal: Goal, turning: bool) -> Iterator[Option]:
    """The ways on for the sums in a goal. If ``turning``, they may be turned round."""
    facts, term = goal.facts, goal.term
    readings = [own for part in term.atoms if (own := _readings(prover, facts, part))]
    aligned = True
    for number, first in enumerate(readings[0][: 1 + turning] if readings else ()):
        equations = _alignment(prover, facts, first, readings[1:])
        aligned = aligned and (number > 0 or equations == [])
        if equations:
            outcome = _substituted(goal, equations)
            yield Option(outcome[1].term, partial(lambda done: done, outcome), number - 1)
    if aligned:
        groups = _groups(facts, term)
        for (low, high), body in groups.items():
            yield from _of_range(prover, goal, body, low, high)
            for cut in _edges(prover, facts, body, low, high):
                if equations := _alignment(prover, facts, readings[0][0], readings[1:], cut):
                    outcome = _substituted(goal, equations)
                    yield Option(outcome[1].term, partial(lambda done: done, outcome))
        last = [ends for ends in groups if all(facts.proves(ends[1] - high, ">=") for _, high in groups)]
        ends = last[0] if last else (ZERO, -ONE)
        with suppress(Unjustified, Wanted):
            for series in _completions(facts, term, groups.get(ends, ZERO)) if not facts.spans else ():
                yield from _further(prover, goal, series, *ends)


def _readings(prover: Prover, facts: Facts, part: Atom) -> list[_Reading]:
    """For each sequence in a sum or a product, the sum in which that is taken at the index itself."""
    n, found = facts.fresh, []
    if part.op == "at" and not unknowns(part.args[0].denominator):
        series, place = part.args
        for factor in (f for f, _ in factors(series)[1] if f != series and unknowns(f)):
            terms = {(_kin(prover, factor), n), (_kin(prover, series / factor), place - n)}
            fields = {"factor": factor, "cofactor": series / factor}
            found.append(_Reading(part, fields, ZERO, place, frozenset(terms)))
    elif part.op == "sum":
        body, index, first, last = part.args
        own = [a.args for a in body.atoms if a.op == "at" and depends(a.args[1], index)]
        lines = [ends for _, place in own if (ends := line(place, index)) and ends[0] in (1, -1)]
        for slope, offset in sorted(dict.fromkeys(lines), key=lambda ends: ends != (ONE, ZERO)) or [
            (ONE, ZERO)
        ]:
            moved = {index.atom: slope * (n - offset)}
            terms = {(_kin(prover, series), renamed(place, moved)) for series, place in own}
            low, high = (first + offset, last + offset) if slope == 1 else (offset - last, offset - first)
            change = {"slope": slope.literal, "shift": -slope * offset}
            found.append(
                _Reading(part, change if moved[index.atom] != n else {}, low, high, frozenset(terms))
            )
    return found


def _kin(prover: Prover, series: Term) -> frozenset[Atom]:
    """The sequences of a series, and those with which an assumed or claimed inequality compares them."""
    claim, names = prover.case.claim, {part.name for part in series.free if part.op == "sequence"}
    compared = [
        {node.name for node in statement.relation.walk() if node.op == "sequence"}
        for statement in (*claim.assumptions, prover.case.goal)
        if statement.relation.op != "="
    ]
    names = names.union(*(pair for pair in compared if len(pair) == 2 and pair & names))
    return frozenset(Atom("sequence", name=name) for name in names)


def _alignment(
    prover: Prover, facts: Facts, first: _Reading, others: Sequence[Sequence[_Reading]], *more: Term
) -> list[tuple[Atom, Known]] | None:
    """The equations that bring sums to ranges which are the same or do not meet, with like terms at like indices."""
    chosen = [first]
    for own in others:
        met = frozenset().union(*(reading.terms for reading in chosen))
        chosen.append(max(own, key=lambda reading: len({t for t in reading.terms & met if t[0]})))
    cuts = list(dict.fromkeys(cut for reading in chosen for cut in (reading.low, reading.high + 1)))
    cuts += [cut for cut in more if cut not in cuts]
    cuts.sort(key=cmp_to_key(lambda a, b: -1 if facts.proves(b - a, ">=") else 1))
    if doubts := [(b - a, ">=") for a, b in pairwise(cuts) if not facts.proves(b - a, ">=")]:
        if len(chosen) == 1 and not more and first.part.op == "sum" and not first.fields:
            return []
        prover.doubts += doubts
        return None
    found = []
    for reading in chosen:
        between = cuts[cuts.index(reading.low) : cuts.index(reading.high + 1) + 1]
        if reading.fields or len(between) > 2:
            known = prover.infer(
                facts, "regrouped", term=reading.part.term, cuts=tuple(between), **reading.fields
            )
            if not known:
                return None
            found += [(reading.part, known)] * (reading.part in known.term.atoms)
    return found


def _substituted(goal: Goal, equations: Sequence[tuple[Atom, Known]]) -> Outcome:
    parts = []
    for part, known in equations:
        scale = dict(split(known.term, part.__eq__))[part.term]
        parts.append((dict(split(goal.term, part.__eq__)).get(part.term, ZERO) / scale, known))
    return weighed(goal, parts)


def _edges(prover: Prover, facts: Facts, body: Term, low: Term, high: Term) -> Iterator[Term]:
    """The cuts that would split off a first or a last term, at which a statement does not apply."""
    before = len(prover.doubts)
    instances(prover, facts.over(low, high), body)
    for gap in dict.fromkeys(term - int(op == ">") for term, op in prover.doubts[before:] if term.integer):
        yield from [low + 1] * (gap == facts.fresh - low - 1) + [high] * (gap == high - 1 - facts.fresh)


def _groups(facts: Facts, term: Term) -> dict[tuple[Term, Term], Term]:
    """For each range, the summand of all the sums over it."""
    groups: dict[tuple[Term, Term], Term] = {}
    for core, scale in split(term, lambda part: part.op == "sum"):
        if core.atom:
            ends = core.atom.args[2], core.atom.args[3]
            groups[ends] = groups.get(ends, ZERO) + scale * opened(facts, core.atom)[0]
    return groups


def _of_range(prover: Prover, goal: Goal, body: Term, low: Term, high: Term) -> Iterator[Option]:
    facts, inside = goal.facts, goal.facts.over(low, high)

    def take(part: Term, op: str, by: Divisor | None = None, weight: Term = ONE) -> Outcome | None:
        fields = {"rule": "termwise", "term": part, "low": low, "high": high, "op": op}
        inner = each_term(facts, Step(fields), op)
        moves: Moves | None = (taken(prover, inner, by, weight) or [None])[0] if by else prover.show(inner)
        if moves is None:
            return None
        return weighed(goal, [(ONE, Known(all_terms(after(facts, moves), Step(fields)), fields, (), moves))])

    rest = goal.term - summed(facts, body, low, high)
    for op in dict.fromkeys((goal.op, ">=")):
        yield Option(rest, partial(take, body, op))
    for by in number_divisors(prover, inside, body):
        by = by._replace(atoms=[a for a in by.atoms if not a.name and depends(a, facts.fresh)])
        for weight, left, price in quotients(inside, body, by):
            if left != 0:
                option = partial(take, body - left, ">=", by, weight)
                yield Option(rest + summed(facts, left, low, high), option, price - 2 * (by.price < 0))


def _further(prover: Prover, goal: Goal, series: Term, low: Term, high: Term) -> Iterator[Option]:
    """Take away the terms of a series past the end of a range, if none of them is negative."""
    facts = goal.facts

    def take() -> Outcome | None:
        known = prover.block(facts, rule="further terms", series=series, low=high + 1)
        return weighed(goal, [(ONE, known)]) if known else None

    with suppress(Unjustified, Wanted):  # the rank leaves out the few terms before the range
        head = (
            summed(facts, at(facts.over(low, high), series, facts.fresh), low, high) if high != -1 else ZERO
        )
        yield Option(goal.term - compose(facts, series, ONE) + head, take, -2 * (head != 0))


def _completions(facts: Facts, term: Term, body: Term) -> Iterator[Term]:
    """Series whose further terms would complete a finite sum, and those that take up the infinite sums too."""
    n = facts.fresh
    if any(line(a.args[1], n) != (ONE, ZERO) for a in body.atoms if a.op == "at" and depends(a, n)):
        return
    finite = generating(facts, body, ZERO)
    yield from [-finite] * (body != 0)
    summed_ = {part.args[0] for part in body.atoms if part.op == "at" and depends(part, n)}
    own = [a for a in term.atoms if a.op == "sum" or (a.op == "at" and (a.args[0] in summed_ or body == 0))]
    rest = dict(split(term, own.__contains__)).get(ONE, ZERO)
    if (series := _tangent(facts, rest)) != 0:
        yield series
    for completed in dict.fromkeys((finite, ZERO)):
        whole = rest + compose(facts, completed, ONE)
        series = _tangent(facts, whole)
        left = whole - compose(facts, series, ONE)
        yield from (series + left * unit - completed for unit in _units(facts, term))


def _units(facts: Facts, term: Term) -> Iterator[Term]:
    """Multiples of the moments of a term's sequences, as series whose totals are given or bounded by 1."""
    found = [(part, value) for part, value in facts.values.items() if part.op == "series"]
    for row, _ in facts.rows:
        moments = [part for part in row.atoms if part.op == "series"]
        parts = dict(split(row, moments.__contains__))
        if len(moments) == 1 and moments[0].args[2] != 1 and set(parts) == {ONE, moments[0].term}:
            found += [(moments[0], -parts[ONE] / parts[moments[0].term])] * facts.proves(
                parts[moments[0].term], "!="
            )
    for part, value in dict.fromkeys(found):
        if part.args[0].free <= term.free and facts.proves(value, "!="):
            yield _tangent(facts, part.term) / value


def _tangent(facts: Facts, term: Term) -> Term:
    """A series whose total is the linear part of a term in its infinite sums. So a variance is a sum of squares."""
    parts = []
    for part in (part for part in term.atoms if part.op == "series" and part.args[1].literal is not None):
        base, order, place = part.args
        ensure(part not in term.denominator.atoms, "a sum in a denominator")
        slope = total(
            scale * core * dict(min(core.top)).get(part, 0) for core, scale in split(term, part.__eq__)
        )
        own = compose(facts, derivative(facts, gf(base), order), place * Z) * Z ** (order.literal or 0)
        parts.append(slope / part.term * own)
    return total(parts)
