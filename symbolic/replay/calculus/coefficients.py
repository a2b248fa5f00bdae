"""Coefficients of series, and where a series starts."""

from __future__ import annotations

from functools import partial
from math import factorial

from ..algebra.conditions import Wanted
from ..algebra.facts import Facts, powers, remembered
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import ONE, ZERO, Atom, Term, Z, atom, factors, gf, lifted, line, pieces, product, total
from .degrees import degree, greatest
from .derivatives import converges_around, derive, opened, under
from .functions import binomial, divide, exp, falling, indicator, log, power, reciprocal, step

#: The last coefficient that is written out, and the last that is tried for one that is not zero.
MAX_WRITTEN, _TRIED = 64, 3


@remembered
def at(facts: Facts, series: Term, index: Term) -> Term:
    """The coefficient of z^index."""
    ensure(index.integer, "an index that may not be an integer")
    if (
        series.atoms in ((), Z.atoms)
        and series.below == ONE.top
        and abs(index.literal or 0) < MAX_WRITTEN
        and index.literal is not None
    ):
        return lifted(series.top.get(min((Z**index.literal).top), 0))
    if (written := _written(facts, series, index)) is not None:
        return written
    parts = []
    for core, scale in pieces(series, Z):
        own = [(part, count) for part, count in factors(core)[1] if powers(part)[0][0] == Z]
        shift = total(powers(part)[0][1] * count for part, count in own)
        parts.append(scale * _at(facts, core / product(part**count for part, count in own), index - shift))
    return total(parts)


def _at(facts: Facts, core: Term, index: Term) -> Term:
    if core == 1:
        return indicator(facts, index, "=")
    if (written := _written(facts, core, index)) is not None:
        return written
    first, last, part = _first(facts, core), degree(facts, core), core.atom
    if any(
        gap is not None and facts.proves(gap, ">") for gap in (first and first - index, last and index - last)
    ):
        return ZERO
    if part and part.op == "sum":
        return under(facts, part, lambda inside, body: at(inside, body, index))
    if part and part.op == "series" and (ends := line(part.args[2], Z)) and ends[1] == 0:
        return power(facts, ends[0], index) * _of_base(facts, part.args[0], part.args[1], index)
    exponential = all(a.op == "exp" for a in core.atoms) and core.below == ONE.top
    if exponential and (ends := line(total(a.args[0] * k for a, k in min(core.top)), Z)) and ends[1] == 0:
        return power(facts, ends[0], index) * reciprocal(facts, index)
    (base, exponent), *others = powers(core)
    if not others and (ends := line(base, Z)) and facts.proves(ends[1], "!=" if exponent.integer else ">"):
        scale = power(facts, ends[1], exponent) * power(facts, ends[0] / ends[1], index)
        if exponent.literal is not None and -MAX_WRITTEN < exponent.literal < 0:
            order = lifted(-exponent.literal - 1)
            return (
                scale
                * power(facts, -ONE, index)
                * binomial(facts, index + order, order)
                * step(facts, index + order)
            )
        return scale * binomial(facts, exponent, index)
    return facts.known(atom("at", core, index))


def _of_base(facts: Facts, base: Term, order: Term, index: Term) -> Term:
    """The coefficient of z^index in a derivative of a base."""
    if order.literal is None:
        weight = divide(facts, reciprocal(facts, index), reciprocal(facts, index + order))
    else:
        weight = falling(index + order, order.literal)
    part, index = base.atoms[0], index + order
    first, last = facts.firsts.get(base, ZERO), facts.lasts.get(base)
    if facts.proves(first - index, ">") or (last is not None and facts.proves(index - last, ">")):
        return ZERO
    if part.op == "terms":
        return weight * step(facts, index) * facts.substitute(part.args[0], {part.args[1]: index})
    if part.op == "implicit" and index.literal is not None:  # by Lagrange inversion
        own = at(facts, power(facts, part.args[0], index), index - 1) / index if index != 0 else ZERO
        return weight * own
    if part.op == "whole":
        return weight * at(facts, part.args[0], index)
    if part.op == "tails" and facts.proves(index, ">="):
        return weight * facts.substitute(atom("tail", *part.args, index))
    return weight * facts.known(atom("at", gf(base), index))


def value_at(facts: Facts, base: Term, order: Term, place: Term) -> Term:
    """A derivative of a base at a number or a series, as it stands unless that is 0."""
    if place == 0:
        return _of_base(facts, base, order, ZERO)
    if base.atoms[0].op == "tails" and (order, place) == (ZERO, ONE):
        series, times = base.atoms[0].args
        return facts.substitute(atom("tail", series, times + 1, -ONE))
    last = facts.lasts.get(base)
    if last is not None and facts.proves(order - last, ">"):
        return ZERO
    return facts.known(atom("series", base, order, place))


def _written(facts: Facts, series: Term, index: Term) -> Term | None:
    """A coefficient at a small literal index, by arithmetic on the first coefficients of the parts."""
    if index.literal is None or index.literal > MAX_WRITTEN:
        return None
    try:
        below = series.denominator
        first = next((j for j in range(MAX_WRITTEN) if _start(facts, below, j + 1)[j] != 0), None)
        if first is None or not facts.proves(_start(facts, below, first + 1)[first], "!="):
            return None
        count = max(index.literal + first + 1, 1)
        top, lower = _start(facts, series.numerator, count), _start(facts, below, count + first)[first:]
    except (Unjustified, Wanted):
        return None
    quotient: list[Term] = []
    for j in range(count):
        quotient.append((top[j] - total(q * lower[j - i] for i, q in enumerate(quotient))) / lower[0])
    return quotient[-1] if index.literal + first >= 0 else ZERO


def _times(left: list[Term], right: list[Term]) -> list[Term]:
    return [total(a * right[j - i] for i, a in enumerate(left[: j + 1]) if a != 0) for j in range(len(left))]


@remembered
def _start(facts: Facts, polynomial: Term, count: int) -> list[Term]:
    """The first coefficients of a polynomial in power series. Refuses any atom that may have a pole."""
    rows = []
    for core, scale in pieces(polynomial, Z):
        row = [scale, *[ZERO] * (count - 1)]
        for part, times in min(core.top):
            ensure(times > 0 and core.below == ONE.top, "a quotient of series")
            for _ in range(times if part != Z.atom else 0):
                row = _times(row, _start_of_atom(facts, part, count))
            row = ([ZERO] * times + row)[:count] if part == Z.atom else row
        rows.append(row)
    return [total(row[j] for row in rows) for j in range(count)]


@remembered
def _start_of_atom(facts: Facts, part: Atom, count: int) -> list[Term]:
    if part.op == "series" and part.args[2] == Z:
        return [_of_base(facts, part.args[0], part.args[1], lifted(j)) for j in range(count)]
    if part.op == "sum":
        body, inside = opened(facts, part)
        ensure(is_regular(inside, body), "a sum that may have a pole")
        return [under(facts, part, partial(_coefficient, j)) for j in range(count)]
    if part.op == "product":  # its derivative is itself times a series
        row = [under(facts, part, partial(_coefficient, 0))]
        body, inside = opened(facts, part)
        ensure(count == 1 or inside.proves(at(inside, body, ZERO), "!="), "a factor may vanish at 0")
        slope = derive(facts, lifted(part)) / lifted(part) if count > 1 else ZERO
        for j in range(1, count):
            row.append(total(row[i] * at(facts, slope, lifted(j - 1 - i)) for i in range(j)) / j)
        return row
    inner = part.args[2 if part.op == "series" else 0]
    ensure(part.op != "inverse" and is_regular(facts, inner), "a series that may have a pole")
    start, *rest = (at(facts, inner, lifted(j)) for j in range(count))
    if part.op == "series":
        converges_around(facts, part)
    elif part.op == "power":
        whole = part.args[1].integer and (facts.proves(part.args[1], ">=") or facts.proves(start, "!="))
        ensure(whole or facts.proves(start, ">"), "a power that may have a pole")
    result = [ZERO] * count
    for order in reversed(range(count)):  # Taylor's formula, by Horner's rule
        result = _times(result, [ZERO, *rest])
        result[0] = _taylor(facts, part, start, order)
    return result


def _coefficient(index: int, facts: Facts, series: Term) -> Term:
    return at(facts, series, lifted(index))


def _taylor(facts: Facts, part: Atom, point: Term, order: int) -> Term:
    if part.op == "series":
        return value_at(facts, part.args[0], part.args[1] + order, point) / factorial(order)
    if part.op == "power":
        return binomial(facts, part.args[1], lifted(order)) * power(facts, point, part.args[1] - order)
    if part.op == "exp":
        return exp(facts, point) / factorial(order)
    return -power(facts, -point, lifted(-order)) / order if order else log(facts, point)


@remembered
def valuation(facts: Facts, series: Term) -> Term | None:
    """An index below which every coefficient is zero, if one is shown."""
    if series.atoms in ((), Z.atoms) and series.top:
        return lifted(min(sum(count for _, count in monomial) for monomial in series.top))
    each = [_first(facts, core) for core, _ in pieces(series, Z)]
    known = [-first for first in each if first is not None]
    least = greatest(facts, known or [ZERO])
    least = greatest(facts, [*known, ZERO]) if least is None else least
    if least is None or len(known) < len(each):
        return None
    first = -least
    while first.literal is not None and first.literal < _TRIED and _written(facts, series, first) == 0:
        first += 1
    return first


def is_regular(facts: Facts, series: Term) -> bool:
    """Whether a series is shown to have no negative power of z."""
    first = valuation(facts, series)
    return first is not None and facts.proves(first, ">=")


def exact_valuation(facts: Facts, series: Term) -> Term | None:
    """The index of a coefficient that is shown not to be zero."""
    places = [*map(lifted, range(_TRIED)), *(facts.firsts.get(lifted(base)) for base in sorted(series.free))]
    return next((j for j in places if j is not None and facts.proves(at(facts, series, j), "!=")), None)


@remembered
def _first(facts: Facts, core: Term) -> Term | None:
    parts = []
    for base, exponent in powers(core):
        if base == Z or not exponent.integer:
            first: Term | None = lifted(int(base == Z))
        elif facts.proves(exponent, ">="):
            first = _first_of_atom(facts, base.atom) if base.atom else valuation(facts, base)
        elif (first := exact_valuation(facts, base)) != 0 or not is_regular(facts, base):
            first = first if facts.proves(-exponent, ">=") else None
        if first is None:
            return None
        parts.append(first * exponent if exponent.integer else ZERO)
    return total(parts)


def _first_of_atom(facts: Facts, part: Atom) -> Term | None:
    if part.op == "sum":
        body, inside = opened(facts, part)
        return ZERO if is_regular(inside, body) else None
    if part.op == "series" and part.args[1:] == (ZERO, Z):
        return facts.firsts.get(part.args[0], ZERO)
    return None if part.op in ("inverse", "power") else ZERO


def is_nonzero(facts: Facts, factor: Term) -> bool:
    """Whether a series is shown not to be zero: by a coefficient, by a sum, or by its form."""
    part = factor.atom
    if part and part.op == "product":
        body, inside = opened(facts, part)
        return inside.proves(body, "!=")
    if part and part.op in ("z", "exp", "power"):
        return part.op != "power" or facts.proves(part.args[0], "!=")
    if part and part.op == "series" and part.args[2] == Z and part.args[1].literal is not None:
        base, order, _ = part.args
        others = [a for row, _ in facts.rows for a in row.atoms] + [
            a for t in facts.nonzeros for a in t.atoms
        ]
        for other in sorted({*facts.values, *others}):
            own = other.args[:1] == (base if other.op == "series" else gf(base),) and not other.series
            late = own and other.op in ("series", "at") and facts.proves(other.args[1] - order, ">=")
            if late and facts.proves(facts.known(lifted(other)), "!="):
                return True
        total_ = facts.values.get(atom("series", base, ZERO, ONE).atoms[0])
        if order == 1 and total_ is not None and facts.proves(total_ - at(facts, gf(base), ZERO), "!="):
            return base in facts.moments
    return exact_valuation(facts, factor) is not None
