"""Sums and products over an index, and the generating function of a formula.

Each function takes a term in the index `facts.fresh` and builds it again on the range that it is given. So a range
can be widened freely: where a divisor may vanish on the wider range, it becomes an ``inverse`` and cancels nothing.
"""

from __future__ import annotations

from contextlib import suppress

from flint import fmpq_poly

from ..algebra.conditions import Convergence, Wanted
from ..algebra.facts import Facts, remembered
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import (
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    atom,
    bound,
    depends,
    factors,
    gf,
    lifted,
    line,
    mapped,
    pieces,
    product,
    renamed,
    split,
    total,
)
from .coefficients import at, is_regular, valuation
from .composition import compose, tail
from .convergence import moment_weight
from .derivatives import derivative, derive
from .functions import binomial, divide, exp, log, power, reciprocal, step

#: A sum or product with at most this many terms is written out.
MAX_WRITTEN_OUT = 200


def written_out(facts: Facts, term: Term, low: Term, high: Term | None) -> list[Term] | None:
    """The terms of a range that is short or empty."""
    ensure(low.integer and (high is None or high.integer), "a limit that may not be an integer")
    if high is None or facts.proves(low - high, ">"):
        return None if high is None else []
    count = (high - low + 1).literal
    if count is None or count > MAX_WRITTEN_OUT:
        return None
    return [facts.substitute(term, {facts.fresh: low + j}) for j in range(count)]


def _narrowed(facts: Facts, core: Term, low: Term, high: Term | None) -> tuple[Term, Term | None]:
    """The limits, moved in to where a step cuts the term off, or to a few terms before a sequence starts."""
    for part in (
        part for part, count in min(core.top) if count > 0 and part.op in ("step", "at", "reciprocal")
    ):
        slope, rest = line(part.args[-1], facts.fresh) or (ZERO, ZERO)
        if not rest.integer or (
            part.op == "at" and slope == -1 and not is_regular(facts.over(low, high), part.args[0])
        ):
            continue
        if slope == 1 and part.op == "step":
            low = -rest if facts.proves(-rest - low, ">=") or _vanishes(facts, core, -rest, low - 1) else low
        elif part.op == "reciprocal" and (slope, rest, high) == (ONE, ZERO, None) and low.free:
            low = ZERO if facts.proves(-low, ">=") else low
        elif slope == 1 and part.op == "at" and high and not depends(part.args[0], facts.fresh):
            first = (valuation(facts, facts.substitute(part.args[0])) or low + rest) - rest
            low = first if (high - first).literal is not None and facts.proves(first - low, ">=") else low
        elif slope == -1 and high is None:
            high = None if part.op == "reciprocal" else rest
        elif slope == -1 and high and (part.op == "step" or (rest - low).literal is not None):
            high = rest if facts.proves(high - rest, ">=") else high
    return low, high


def _widened(facts: Facts, term: Term, low: Term, high: Term) -> tuple[Term, Term]:
    """The limits, without a side of a min or a max beyond which the terms are zero."""
    for inner, outer in _sides(high, 1):
        if _vanishes(facts, term, inner + 1, outer):
            return low, outer
    for inner, outer in _sides(low, -1):
        if _vanishes(facts, term, outer, inner - 1):
            return outer, high
    return low, high


def _sides(limit: Term, sign: int) -> list[tuple[Term, Term]]:
    """a and b in both orders, if a limit is min(a, b), or with the sign -1 max(a, b)."""
    for part in (part for part in limit.atoms if part.op == "step"):
        parts = dict(split(limit, part.__eq__))
        slope, rest = parts.get(lifted(part), ZERO), parts.get(ONE, ZERO)
        if slope * sign == -part.args[0]:
            return [(rest, rest + slope), (rest + slope, rest)]
    return []


def _vanishes(facts: Facts, term: Term, low: Term, high: Term | None) -> bool:
    with suppress(Unjustified):
        return facts.over(low, high).substitute(term) == 0
    return False


@remembered
def summed(facts: Facts, term: Term, low: Term, high: Term | None) -> Term:
    """The sum from ``low`` to ``high``, or with no end. The terms may be series."""
    if (each := written_out(facts, term, low, high)) is not None:
        return total(each)
    n, term = facts.fresh, facts.over(low, high).substitute(term)
    if high is None:
        return _endless(facts, term, low)
    if (wider := _widened(facts, term, low, high)) != (low, high):
        return summed(facts, term, *wider)
    parts = []
    for core, scale in pieces(term, n):
        if (limits := _narrowed(facts, core, low, high)) != (low, high):
            part = summed(facts, core, *limits)
        elif core == 1:
            part = (high - low + 1) * step(facts, high - low + 1)
        elif core.atoms == n.atoms and core.denominator == 1 and facts.proves(high - low + 1, ">="):
            part = _powers_below(core, high + 1) - _powers_below(core, low)
        else:
            part = bound("sum", core, n, low, high)
            if core.series and _narrowed(facts, core, low, None)[1] is None:
                with suppress(Unjustified):
                    part = _endless(facts, core, low) if _vanishes(facts, core, high + 1, None) else part
        parts.append(facts.substitute(scale) * part)
    return total(parts)


def _powers_below(monomial: Term, end: Term) -> Term:
    """The sum of n^k below ``end``, up to a constant, by Bernoulli's polynomial."""
    order = min(monomial.top)[0][1] + 1
    return total(lifted(c) * end**j for j, c in enumerate(fmpq_poly.bernoulli_poly(order).coeffs())) / order


def _endless(facts: Facts, term: Term, low: Term) -> Term:
    """An infinite sum is a generating function at 1, or at the series whose powers are in its terms."""
    n = facts.fresh
    if not term.series:
        inner = [
            a for a in term.atoms if a.op == "at" and depends(a.args[0], n) and not depends(a.args[1], n)
        ]
        if len(inner) == 1 and inner[0] not in (weight := term / lifted(inner[0])).atoms:
            try:  # a coefficient of a sum of series
                series = summed(facts, weight * inner[0].args[0], low, None)
            except Wanted as wanted:
                ensure(
                    isinstance(wanted.condition, Convergence),
                    "one coefficient may converge where the series do not",
                )
                raise
            return at(facts, series, facts.substitute(inner[0].args[1]))
        shifts = [a.args[1] - n for a in term.atoms if a.op == "at" and not depends(a.args[1] - n, n)]
        by = shifts[0] if len(shifts) == 1 and shifts[0].free else ZERO
        by = by if facts.proves(low + by, ">=") else -low
        term, low = renamed(term, {n.atom: n - by}), low + by
        return compose(facts, generating(facts, term, low), ONE)
    parts = split(term, lambda a: a.series and depends(a, n))
    result = []
    for core, rest in parts:
        value, ratio, other = _geometric(facts, core)
        if not facts.proves(low, ">=") or (other != 1 and low != 0):
            return summed(facts, renamed(term, {n.atom: n + low}), ZERO, None)
        ensure(other == 1, "an infinite sum of series that are not powers of one series")
        for scale, numbers in split(rest, lambda a: a.series):
            ensure(len(parts) == 1 or facts.constant_term(ratio) == 0, "a sum whose parts may diverge")
            front = value * facts.substitute(scale)
            try:
                result.append(front * compose(facts, generating(facts, numbers, low), ratio))
            except Wanted as wanted:
                ensure(wanted.written or facts.proves(front, "!="), "a series converges if a factor is zero")
                raise
    return total(result)


def _geometric(facts: Facts, core: Term) -> tuple[Term, Term, Term]:
    """a, r and u for a product a r^n u(n) on a range from 0 or later."""
    value = ratio = rest = ONE
    scale, parts = factors(core)
    for factor, count in parts:
        part = factor.atom
        ends = line(part.args[-1], facts.fresh) if part and part.op in ("power", "exp") else None
        if part and ends and part.op == "exp":
            own = [exp(facts, facts.substitute(end) * count) for end in ends]
        elif part and ends and not depends(part.args[0], facts.fresh) and _splits(facts, part, ends, count):
            own = [
                power(facts, facts.substitute(part.args[0]), facts.substitute(end) * count) for end in ends
            ]
        else:
            rest *= factor**count
            continue
        ratio, value = ratio * own[0], value * own[1]
    return value, ratio, rest * lifted(scale)


def _splits(facts: Facts, part: Atom, ends: tuple[Term, Term], count: int) -> bool:
    """Whether b^(a n + c) is (b^a)^n b^c."""
    base = facts.substitute(part.args[0])
    if not part.args[1].integer:
        return facts.proves(facts.constant_term(base) or ZERO, ">")
    return facts.proves(base, "!=") or (count > 0 and all(facts.proves(end, ">=") for end in ends))


def _splits_from(facts: Facts, part: Atom, count: int, low: Term) -> bool:
    """Whether a power would split, were its index counted from ``low``."""
    moving = part.op == "power" and not depends(part.args[0], facts.fresh)
    ends = line(part.args[1], facts.fresh) if moving else None
    return ends is not None and _splits(facts, part, (ends[0], ends[0] * low + ends[1]), count)


@remembered
def generating(facts: Facts, term: Term, low: Term) -> Term:
    """The sum of term × z^n over n from ``low``."""
    n = facts.fresh
    ensure(low.integer and not term.series, "a sequence with no generating function")
    inside = facts.over(low, None)
    term, parts = _taylor_form(inside, inside.substitute(term), n), []
    for weight, rest in split(term, lambda a: a.op == "power" and depends(a.args[0], n)):
        if weight != 1 and any(a.op == "sum" and depends(a, n) for a in rest.atoms):
            rest = at(inside, generating(facts, rest, low), n)
        parts += [
            facts.substitute(scale) * _product(facts, core, low) for core, scale in pieces(weight * rest, n)
        ]
    return total(parts)


def _taylor_form(facts: Facts, term: Term, n: Term) -> Term:
    """A derivative at a number whose order moves with n, as a coefficient of the series about that number."""

    def image(part: Atom) -> Term:
        if part.op != "series" or not depends(part.args[1], n) or any(depends(a, n) for a in part.args[::2]):
            return lifted(part)
        base, order, point = part.args
        return divide(facts, at(facts, compose(facts, gf(base), point + Z), order), reciprocal(facts, order))

    if not any(part.op == "series" and depends(part.args[1], n) for part in term.atoms):
        return term
    return divide(facts, mapped(term.numerator, image), mapped(term.denominator, image))


def _head(facts: Facts, term: Term, low: Term, high: Term) -> Term:
    """The sum of term × z^n over a finite range, as it stands."""
    inside = facts.over(low, high)
    return summed(facts, inside.substitute(term) * power(inside, Z, facts.fresh), low, high)


def _from(facts: Facts, series: Term, term: Term, first: Term, low: Term) -> Term:
    """The series from ``low``, given that from ``first``."""
    return series - _head(facts, term, first, low - 1) + _head(facts, term, low, first - 1)


def _shifted(facts: Facts, term: Term, low: Term, by: Term) -> Term:
    return generating(facts, renamed(term, {facts.fresh.atom: facts.fresh - by}), low + by) * power(
        facts, Z, -by
    )


def _product(facts: Facts, term: Term, low: Term) -> Term:
    n = facts.fresh
    first, last = _narrowed(facts, term, low, None)
    if last is not None:
        return _head(facts, term, first, last)
    if first != low:
        return generating(facts, term, first)
    value, ratio, rest = _geometric(facts, term)
    later = low != 0 and any(_splits_from(facts, part, count, low) for part, count in min(rest.top))
    if rest != term and (low.literal or 0) < 0:
        return _from(facts, generating(facts, term, ZERO), term, ZERO, low)
    if later or (rest != term and not facts.proves(low, ">=")):
        return _shifted(facts, term, low, -low)
    if rest != term:
        return value * compose(facts, generating(facts, rest, low), ratio * Z)
    order = dict(min(term.top)).get(n.atoms[0], 0)
    core = term / n ** max(order, 0)
    series = _factorials(facts, core, low)
    if series is None and (by := _anchor(facts, term, low)) != 0:
        return _shifted(facts, term, low, by)
    series = _core(facts, core, low) if series is None else series
    for _ in range(order):  # a factor n is z d/dz
        series = Z * derive(facts, series)
    return series


def _anchor(facts: Facts, term: Term, low: Term) -> Term:
    """The c for which a sequence in the term, or else a moment or a factorial, is taken at n + c."""
    n, atoms = facts.fresh, [part for part, count in min(term.top) if count > 0]
    moments = [moment_weight(facts.over(low, None), a.args[0].atoms[0]) for a in atoms if a.op == "series"]
    for places, whole in (
        ([part.args[-1] for part in atoms if part.op in ("at", "tail")], True),
        ([weight[0] for weight in moments if weight], True),
        ([part.args[1] for part in atoms if part.op == "binomial"], True),
        ([part.args[0] for part in atoms if part.op == "reciprocal" and part.args[0].integer], False),
    ):
        offsets = [place - n for place in places if not depends(place - n, n)]
        if offsets:
            least = min(offsets, key=lambda c: (c.literal is None, (c - lifted(c.constant)).text, c.constant))
            return least if whole else least - lifted(least.constant)
    return lifted(low.constant) - low if term != 1 else ZERO


def _core(facts: Facts, core: Term, low: Term) -> Term:
    n, part = facts.fresh, core.atom
    if core == 1:
        return power(facts, Z, low) / (1 - Z)
    if (
        (shift := (ONE / core - n).literal) is not None
        and (low + shift).literal
        and facts.proves(low + shift, ">")
    ):
        return _from(facts, -log(facts, 1 - Z) * Z**-shift, core, lifted(1 - shift), low)
    sums = [a for a, count in min(core.top) if a.op == "sum" and count == 1]
    with suppress(Unjustified):
        if len(sums) == 1:
            return _swapped(facts, sums[0], core / lifted(sums[0]), low)
    for factor in (a for a, count in min(core.top) if count == 1 and _is_shifted_power(facts, a)):
        return generating(facts, core / lifted(factor) * _expanded(facts.over(low, None), factor, n), low)
    series = _known(facts, core) if part or len(core.atoms) == 2 else None
    if series is None:
        series = gf(bound("terms", facts.over(ZERO, None).substitute(core), n))
    return _from(facts, series, core, ZERO, low)


def _is_shifted_power(facts: Facts, part: Atom) -> bool:
    """Whether an atom is (n + c)^k, for a whole number c other than 0 and an integer k from 0."""
    n = facts.fresh
    if part.op != "power" or not (part.args[0] - n).literal or depends(part.args[1], n):
        return False
    return part.args[1].integer and facts.proves(part.args[1], ">=")


def _expanded(facts: Facts, part: Atom, n: Term) -> Term:
    """(n + c)^k by the binomial theorem."""
    (base, order), j = part.args, facts.fresh
    inside = facts.over(ZERO, order)
    term = binomial(inside, order, j) * power(inside, base - n, order - j) * power(inside, n, j)
    return summed(facts, term, ZERO, order)


def _known(facts: Facts, core: Term) -> Term | None:
    """The series from n = 0 of a coefficient, a tail, a binomial coefficient, or a moment over n!."""
    n, part = facts.fresh, core.atom
    if part and part.op in ("at", "tail", "binomial") and part.args[-1] == n:
        fixed = [facts.substitute(a) for a in part.args[:-1] if not depends(a, n)]
        if part.op == "binomial" and not fixed:
            gap = part.args[0] - n
            return None if depends(gap, n) else power(facts, 1 - Z, -facts.substitute(gap) - 1)
        if len(fixed) < len(part.args) - 1:
            return None
        if part.op == "at":
            return fixed[0] if is_regular(facts, fixed[0]) else None
        return tail(facts, *fixed) if part.op == "tail" else power(facts, 1 + Z, fixed[0])
    moment = (core / atom("reciprocal", n)).atom
    if moment and moment.op == "series" and not any(depends(a, n) for a in moment.args[1:]):
        weight, series = moment_weight(facts.over(ZERO, None), moment.args[0].atoms[0]) or (ZERO, ZERO)
        if weight == n and not depends(series, n):
            order, point = map(facts.substitute, moment.args[1:])
            series = derivative(facts, facts.substitute(series), order)
            return compose(facts, series, point * exp(facts, Z), True) * exp(facts, order * Z)
    return None


def _factorials(facts: Facts, core: Term, low: Term) -> Term | None:
    """The exponential and the binomial series, and a falling factorial as a derivative."""
    n, (scale, parts) = facts.fresh, factors(core)
    own = {part.atom.args[0]: count for part, count in parts if part.atom and part.atom.op == "reciprocal"}
    rest = lifted(scale) * product(p**k for p, k in parts if not (p.atom and p.atom.op == "reciprocal"))
    if not own or len(own) > 2 or any(abs(count) != 1 for count in own.values()):
        return None
    arguments = []
    for x, count in own.items():  # 1/x! over x + 1 is 1/(x + 1)!, and x! over x is (x - 1)!
        while _divides(factor := x + 1 if count > 0 else x, rest.denominator):
            rest, x = rest * factor, x + count
        arguments.append((x, count))
    anchors = [x for x, count in arguments if count > 0 and (x - n).integer and not depends(x - n, n)]
    if len(anchors) != 1:
        return None
    first = n - anchors[0]
    term = rest * product(atom("reciprocal", x) ** count for x, count in arguments)
    others = [(x, count) for x, count in arguments if (x, count) != (anchors[0], 1)]
    x, count = others[0] if others else (ZERO, 0)
    gap = x + anchors[0] * count  # free of n in both kinds of binomial series
    if depends(gap, n) or (depends(rest, n) and not (count < 0 and gap.integer)):
        return None
    gap, first = facts.substitute(gap), facts.substitute(first)
    if count < 0 and not facts.proves(gap + 1, ">"):
        return None
    if depends(rest, n):
        weights = generating(facts, renamed(rest, {n.atom: n + first - gap}), ZERO)
        return _from(facts, derivative(facts, weights, gap) * power(facts, Z, first), term, first, low)
    if count < 0:
        series = divide(facts, power(facts, 1 - Z, -gap - 1), reciprocal(facts, gap))
    else:
        series = power(facts, 1 + Z, gap) * reciprocal(facts, gap) if count else exp(facts, Z)
    return _from(facts, facts.substitute(rest) * series * power(facts, Z, first), term, first, low)


def _divides(factor: Term, polynomial: Term) -> bool:
    return any((part / factor).value is not None for part, _ in factors(polynomial)[1])


def _up_to(facts: Facts, index: Term, last: Term) -> Term:
    """An integer that is not negative just if an index is at most ``last``, with no floor(n/d) left in it."""
    part = (last - lifted(last.constant)).atom
    if part and part.op == "floor" and (ends := line(part.args[0], facts.fresh)) and ends[0] != 0:
        divisor = ONE / ends[0]
        gap = divisor * (part.args[0] + lifted(last.constant) - index)
        if divisor.integer and gap.integer and facts.proves(divisor, ">"):
            return gap
    return last - index


def _swapped(facts: Facts, inner: Atom, weight: Term, low: Term) -> Term:
    """The series of a finite sum, summed over n first. A convolution thereby becomes a product."""
    n, (body, index, first, last) = facts.fresh, inner.args
    last, cap = next((pair for pair in _sides(last, 1) if not depends(pair[1], n)), (last, None))
    slopes = [(line(limit, n) or (Z, Z))[0] for limit in (first, last)]
    ensure(cap is None or slopes[1] != 0, "a limit that does not move with the index")
    gaps = [index - first, _up_to(facts, index, last)]
    floored = gaps[1] != last - index
    ensure(
        slopes[0] in (0, 1) and (floored or slopes[1] in (0, 1)), "a limit that does not move with the index"
    )
    start, least = low, facts.substitute(first, {n: low})
    if slopes == [ZERO, ONE]:  # begin where the sum begins to have terms
        start = least - (last - n)
    elif slopes == [ZERO, ZERO] and not any(
        a.op == "inverse" for a in facts.over(ZERO, None).substitute(weight).atoms
    ):
        start = ZERO if (low.literal or 0) > 0 else low
    outer = facts.over(least, (cap and facts.substitute(cap)) if slopes[1] != 0 else facts.substitute(last))
    y, m = facts.fresh, outer.fresh
    inside, names = outer.over(start, None), {n: m, index: y}
    cuts = (step(inside, renamed(gap, {n.atom: m, index.atom: y})) for gap in gaps)
    term = inside.substitute(body, names) * inside.substitute(weight, names) * product(cuts)
    series = summed(facts, generating(outer, term, start), least, outer.spans[-1].high)
    return _from(facts, series, weight * lifted(inner), start, low)
