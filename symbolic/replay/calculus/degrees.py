"""Where a series ends."""

from __future__ import annotations

from ..algebra.facts import Facts, powers, remembered
from ..algebra.terms import ONE, ZERO, Atom, Term, Z, factors, line, pieces, total


def greatest(facts: Facts, terms: list[Term]) -> Term | None:
    """One of some integers, or a little more, that is shown to be at least all of them."""
    tops = (term + slack for slack in (0, 1, 2, 4, 8) for term in dict.fromkeys(terms))
    return next((top for top in tops if all(facts.proves(top - term, ">=") for term in terms)), None)


@remembered
def degree(facts: Facts, series: Term) -> Term | None:
    """An index past which every coefficient is zero, if one is shown."""
    each = [_of_product(facts, core) for core, _ in pieces(series, Z)]
    known = [last for last in each if last is not None]
    return greatest(facts, known or [ZERO]) if len(known) == len(each) else None


def _of_product(facts: Facts, core: Term) -> Term | None:
    parts = []
    for base, exponent in powers(core):
        last = ONE if base == Z else _of_atom(facts, base.atom) if base.atom else degree(facts, base)
        if last is None or not exponent.integer or not (base == Z or facts.proves(exponent, ">=")):
            return None
        parts.append(last * exponent)
    return total(parts)


def _of_atom(facts: Facts, part: Atom) -> Term | None:
    if part.op != "series":
        return None
    last, inner = last_index(facts, part.args[0]), degree(facts, part.args[2])
    if last is None or inner is None or not facts.proves(inner, ">="):
        return None
    return (last - part.args[1]) * inner


@remembered
def last_index(facts: Facts, base: Term) -> Term | None:
    """As `degree`, for a base."""
    part = base.atoms[0]
    if part.op == "whole":
        return degree(facts, part.args[0])
    if part.op == "tails":
        return degree(facts, part.args[0])
    if part.op == "member":
        return next(filter(None, (each.last_index(base, facts.proves) for each in facts.universals)), None)
    if part.op != "terms":
        return facts.lasts.get(base)
    for factor, count in factors(part.args[0])[1]:
        inner = factor.atom
        if inner is None or count < 0 or inner.op not in ("at", "step", "reciprocal"):
            continue
        slope, offset = line(inner.args[-1], part.args[1]) or (ZERO, ZERO)
        if slope == -1 and offset.integer and inner.op != "at":
            return offset
        fixed = inner.op == "at" and part.args[1].free.isdisjoint(inner.args[0].free)
        if slope == 1 and fixed and (last := degree(facts, inner.args[0])) is not None:
            return last - offset
    return None
