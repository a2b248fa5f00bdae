"""Base series at an argument, their derivatives, and what is done under a finite sum."""

from __future__ import annotations

from collections.abc import Callable

from ..algebra.facts import Facts, remembered
from ..algebra.limits import ensure
from ..algebra.terms import ONE, ZERO, Atom, Term, Z, atom, bound, lifted, line, split, total
from .convergence import require
from .functions import divide, power, reciprocal

MAX_ORDER = 40


def opened(facts: Facts, binder: Atom) -> tuple[Term, Facts]:
    """The body of a binder in the index `facts.fresh`, and the facts on its range."""
    body, index, *limits = binder.args
    inside = facts.over(*limits) if limits else facts.over(ZERO, None)
    return inside.substitute(body, {index: facts.fresh}), inside


def under(facts: Facts, binder: Atom, change: Callable[[Facts, Term], Term]) -> Term:
    """A finite sum or product with a map that respects it applied to each term."""
    body, inside = opened(facts, binder)
    return facts.substitute(bound(binder.op, change(inside, body), facts.fresh, *binder.args[2:]))


def whole(facts: Facts, series: Term) -> Term:
    """A base whose series is the given one."""
    if (part := series.atom) and part.op == "series" and part.args[1:] == (ZERO, Z):
        return part.args[0]
    ensure(facts.constant_term(series) is not None, "a series that may have a pole")
    return atom("whole", series)


@remembered
def derive(facts: Facts, series: Term) -> Term:
    """The derivative in z."""
    if not series.series:
        return ZERO
    if (below := Term(series.below)) != 1:
        top = Term(series.top)
        return (derive(facts, top) - series * derive(facts, below)) / below
    parts = []
    for part in (a for a in series.atoms if a.series):
        lowered = ((m, c, dict(m).get(part, 0)) for m, c in series.top.items())
        slope = Term({m: c * count for m, c, count in lowered if count}) / lifted(part)
        parts.append(slope * _of_atom(facts, part))
    return total(parts)


@remembered
def _of_atom(facts: Facts, part: Atom) -> Term:
    match part.op, part.args:
        case "z", _:
            return ONE
        case "series", (base, order, place):
            converges_around(facts, part)
            return atom("series", base, order + 1, place) * derive(facts, place)
        case "power", (base, exponent):
            return exponent * power(facts, base, exponent - 1) * derive(facts, base)
        case "exp", (inner,):
            return lifted(part) * derive(facts, inner)
        case "log", (inner,):
            return divide(facts, derive(facts, inner), inner)
        case "inverse", (inner,):
            return -(lifted(part) ** 2) * derive(facts, inner)
        case "product", _:
            return _of_product(facts, part)
    ensure(part.op == "sum", "a series with no known derivative")
    return under(facts, part, derive)


def _of_product(facts: Facts, part: Atom) -> Term:
    """By the logarithmic derivative if the factors do not vanish at 0; else each factor's, times the others."""
    (body, inside), (term, index, low, high), i = opened(facts, part), part.args, facts.fresh
    if inside.proves(inside.constant_term(body) or ZERO, "!="):
        return lifted(part) * facts.substitute(bound("sum", derive(inside, body) / body, i, low, high))
    before, after = (
        inside.substitute(atom("product", term, index, *ends)) for ends in ((low, i - 1), (i + 1, high))
    )
    return facts.substitute(bound("sum", before * derive(inside, body) * after, i, low, high))


def converges_around(facts: Facts, part: Atom) -> None:
    """A base at a series W has coefficients, and obeys the chain rule, if all its derivatives converge at W(0)."""
    start = facts.constant_term(part.args[2])
    ensure(start is not None, "a series that may have a pole")
    require(facts, part.args[0], None, start or ZERO)


def derivative(facts: Facts, series: Term, order: Term) -> Term:
    """The derivative of any order."""
    ensure(order.integer and facts.proves(order, ">="), "a derivative whose order may be negative")
    if order.literal is not None:
        ensure(order.literal <= MAX_ORDER, "a derivative of too high an order")
        for _ in range(order.literal):
            series = derive(facts, series)
        return series
    parts = [(_of_order(facts, core, order), scale) for core, scale in split(series, lambda a: a.series)]
    if all(part is not None for part, _ in parts):
        return total(scale * part for part, scale in parts if part is not None)
    return atom("series", whole(facts, series), order, Z)


def _of_order(facts: Facts, core: Term, order: Term) -> Term | None:
    """A derivative of symbolic order, of a base at a linear argument or of a power of z."""
    if (part := core.atom) and part.op == "series" and (ends := line(part.args[2], Z)):
        converges_around(facts, part)
        return power(facts, ends[0], order) * atom("series", part.args[0], part.args[1] + order, part.args[2])
    if core.atoms not in ((), Z.atoms) or core.denominator != 1:
        return None
    count = lifted(sum(k for _, k in min(core.top)))
    return reciprocal(facts, count - order) / reciprocal(facts, count) * power(facts, Z, count - order)
