"""Laws that change the range of a finite sum or product, or the order of two sums."""

from __future__ import annotations

from collections.abc import Iterator

from ..algebra.facts import Facts
from ..algebra.limits import ensure
from ..algebra.terms import ONE, ZERO, Term, Z, lifted, line, product, split, total
from .derivatives import opened
from .functions import step
from .operands import atom_of
from .products import multiplied
from .sums import summed


def reindexed(facts: Facts, term: Term, slope: Term, shift: Term, low: Term, high: Term) -> Term:
    """A sum or product in the index slope × n + shift, over another range of n."""
    part = atom_of(term, "sum", "product")
    body, index, first, last = part.args
    ensure(slope in (1, -1) and shift.integer, "no change of index")
    first, last = (first - shift, last - shift) if slope == 1 else (shift - last, shift - first)
    ensure(
        facts.proves(last - first + 1, ">=") and facts.proves(high - low + 1, ">="), "a range may be reversed"
    )
    each, join = (summed, total) if part.op == "sum" else (multiplied, product)

    def over(start: Term, end: Term) -> Term:
        return each(
            facts, facts.over(start, end).substitute(body, {index: slope * facts.fresh + shift}), start, end
        )

    left, right = [term], [over(low, high)]
    for start, stop in ((first, low), (high + 1, last + 1)):
        forward = facts.proves(stop - start, ">=")
        ensure(forward or facts.proves(start - stop, ">="), "it is not known which range is the longer")
        (right if forward else left).append(over(start, stop - 1) if forward else over(stop, start - 1))
    return join(left) - join(right)


def aligned(facts: Facts, term: Term, low: Term, high: Term | None) -> tuple[Term, Term, Term | None]:
    """A term and its range, reversed or shifted by a whole number if its sequences are then taken at the index."""
    n = facts.fresh
    lines = [ends for place in _places(term) if (ends := line(place, n)) and ends[0] != 0]
    if not lines or (ONE, ZERO) in lines:
        return term, low, high
    shifts = {offset for slope, offset in lines if slope == 1}
    if len(shifts) == 1 and (by := next(iter(shifts))).literal:
        low, high = low + by, high and high + by
        return facts.over(low, high).substitute(term, {n: n - by}), low, high
    if high and (-ONE, low + high) in lines and all(offset.free for offset in shifts):
        return facts.over(low, high).substitute(term, {n: low + high - n}), low, high
    return term, low, high


def _places(term: Term) -> Iterator[Term]:
    """The integers at which a term takes sequences, at any depth."""
    for part in term.atoms:
        yield from part.args[1:] if part.op in ("at", "member") else ()
        for argument in part.args:
            yield from _places(argument)


def interchange(facts: Facts, term: Term, position: Term) -> Term:
    """A sum of sums, in the other order. ``position`` counts the sums among the factors of its term."""
    outer = atom_of(term, "sum")
    body, (low, high), i = opened(facts, outer)[0], outer.args[2:], facts.fresh
    sums = [part for part in body.atoms if part.op == "sum"]
    ensure(position.literal in range(len(sums)), "there is no such inner sum")
    inner = sums[position.literal or 0]
    weight, (formula, index, first, last) = body / lifted(inner), inner.args
    ensure(inner not in weight.atoms, "the inner sum is no factor")
    slopes = [(line(limit, i) or (Z, Z))[0] for limit in (first, last)]
    ensure(all(slope in (-1, 0, 1) for slope in slopes), "a limit that is not linear in the outer index")
    least = facts.substitute(first, {i: high if slopes[0] == -1 else low})
    most = facts.substitute(last, {i: low if slopes[1] == -1 else high})
    across = facts.over(least, most)
    names, both = {i: across.fresh, index: facts.fresh}, across.over(low, high)
    cuts = (step(both, both.substitute(gap, names)) for gap in (index - first, last - index))
    swapped = both.substitute(formula, names) * both.substitute(weight, {i: across.fresh}) * product(cuts)
    return term - summed(facts, summed(across, swapped, low, high), least, most)


def gathered(facts: Facts, term: Term, low: Term, high: Term) -> tuple[Term, Term]:
    """The part of a term that is linear in its sums over one range, and the term of the one sum that this is."""
    own = {part for part in term.atoms if part.op == "sum" and part.args[2:] == (low, high)}
    parts = [(core, scale) for core, scale in split(term, own.__contains__) if core.atom]
    body = total(opened(facts, core.atoms[0])[0] * scale for core, scale in parts)
    return total(core * scale for core, scale in parts), facts.over(low, high).substitute(body)


def collected(facts: Facts, term: Term, low: Term, high: Term) -> Term:
    """Sums over one range, as one sum. Its quotients may then cancel."""
    part, body = gathered(facts, term, low, high)
    return part - summed(facts, body, low, high)
