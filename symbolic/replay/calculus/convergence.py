"""Whether a series converges: by the assumptions, by the ratio test, or as a condition."""

from __future__ import annotations

from contextlib import suppress

from ..algebra.conditions import Comparison, Convergence, Doubt, Wanted
from ..algebra.facts import Facts, Span, has_local, negated
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import (
    DECLARED,
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    bound,
    depends,
    factors,
    gf,
    lifted,
    renamed,
    split,
)
from ..algebra.universals import Universal
from .degrees import last_index
from .functions import exp
from .growth import LATE, growth, is_inside


def require(
    facts: Facts, base: Term, order: Term | None, point: Term, majorant: tuple[Term, Term] | None = None
) -> None:
    """Return if the sum of n^order |base(n) point^n| is shown to be finite. Otherwise raise Wanted or Unjustified."""
    if (point == 0 and not majorant) or last_index(facts, base) is not None:
        return None
    part, need = base.atoms[0], Convergence(base, None if has_local(order) else order, point, majorant)
    if part.op == "tails" and not majorant and facts.proves(1 - point**2, ">="):
        return converges(facts, part.args[0], None if order is None else order + part.args[1], ONE)
    if not majorant and (weighted := moment_weight(facts, part)) and facts.proves(weighted[0], ">="):
        return converges(facts, weighted[1], None if order is None else order + weighted[0], point)
    known = [other for other in facts.conditions if isinstance(other, Convergence)]
    assumed = [Convergence(base, lifted(facts.moments[base]), ONE)] if base in facts.moments else []
    absolute = base in facts.nonnegatives or (assumed and facts.proves(1 - point**2, ">"))
    if any(covers(facts, other, need) for other in known + assumed * bool(absolute)):
        return None
    if part.op == "implicit":  # the tree function has the radius 1/e
        tree = part.args[0] == exp(facts, Z) and not majorant
        return ensure(tree and is_inside(facts, point, ONE), "a series is not shown to converge")
    if _is_given(part):
        return _decide(facts, need)
    if part.op == "whole" and not majorant:
        with suppress(Unjustified, Wanted):
            return facts.require_parts(part.args[0], point, True)
    ranges = _ranges_of(facts, base) if part.op == "member" else ()
    fixed = (point, *(majorant or ()), *[base] * (not ranges))
    ensure(not has_local(*fixed), "convergence that depends on the index of a sum")
    plain = (other._replace(majorant=None) for other in known + assumed)
    written = any(covers(facts, other, need._replace(majorant=None)) for other in plain)
    raise Wanted(need._replace(ranges=ranges), written)


def _ranges_of(facts: Facts, member: Term) -> tuple[Span, ...]:
    """The spans of the indices in a member of a family, and of those in their limits."""
    used, found = set(member.free), []
    for span in reversed(facts.spans):
        if span.variable.atom in used:
            found.append(span)
            used |= span.low.free | (span.high or ZERO).free
    return tuple(reversed(found))


def _is_among(facts: Facts, known: Convergence, base: Term) -> bool:
    """Whether a base is one of the members of a family that a condition is about."""
    gaps = [gap for i, low, high in known.ranges for gap in (i - low, (high or i) - i)]
    each = Universal.of(gf(known.base).atoms[0], [span[0] for span in known.ranges], gaps, ZERO, "=")
    return each.about(gf(base).atoms[0], facts.proves) is not None


def converges(facts: Facts, series: Term, order: Term | None, point: Term) -> None:
    """As `require`, for any series."""
    if (part := series.atom) and part.op == "series" and part.args[1:] == (ZERO, Z):
        require(facts, part.args[0], order, point)
    else:
        facts.require_parts(series, point, False)


def covers(facts: Facts, known: Convergence, need: Convergence) -> bool:
    """Whether one convergence implies another."""
    plain = known.ranges == need.ranges and known.base == need.base
    same = _is_among(facts, known, need.base) if known.ranges and not need.ranges else plain
    if not same or need.majorant not in (None, known.majorant):
        return False
    gap = known.point**2 - need.point**2
    enough = known.order is None or (need.order is not None and facts.proves(known.order - need.order, ">="))
    return (enough and facts.proves(gap, ">=")) or (not need.majorant and facts.proves(gap, ">"))


def moment_weight(facts: Facts, base: Atom) -> tuple[Term, Term] | None:
    """k and the series of u, if a base has the terms x^k u(x)."""
    if base.op != "terms":
        return None
    body, index = base.args
    for factor, count in factors(body)[1]:
        part = factor.atom
        own = part and (part.op, count) == ("power", 1) and part.args[0] == index
        if part and own and part.args[1].integer and not depends(part.args[1], index):
            rest = renamed(body / factor, {index.atom: facts.fresh})
            return part.args[1], facts.substitute(gf(bound("terms", rest, facts.fresh)))
    return None


def _is_given(base: Atom) -> bool:
    """Whether a base's terms are a formula in numbers, with no unknown sequence."""
    if base.op in DECLARED:
        return False
    variable = base.args[1] if base.op == "terms" else Z
    moving = [part for part in base.args[0].atoms if depends(part, variable)]
    return not any(map(_has_unknown, moving))


def _has_unknown(part: Atom) -> bool:
    if part.op == "series" and part.series and not _is_given(part.args[0].atoms[0]):
        return True
    if part.op == "at" and part.args[1].literal is not None:
        return False
    return any(_has_unknown(inner) for argument in part.args for inner in argument.atoms)


def demand(facts: Facts, term: Term, unless_zero: Term = ZERO) -> None:
    """Return if a number is shown to be positive, which is enough for a given series to converge.

    Otherwise that is a condition only if the series diverges without it, as it does where ``unless_zero`` is not
    zero. A stronger condition would leave out values at which the claim is defined, and may be false.
    """
    if facts.proves(term, ">"):
        return
    ensure(not facts.proves(*negated(term, ">")), "a series is not absolutely convergent")
    ensure(term.free and not has_local(term), "a series is not shown to converge")
    if unless_zero == 0 or any(span.high is not None for span in facts.spans):
        raise Doubt("a series is not shown to converge", term.numerator, ">")
    check_not_zero(facts, unless_zero, term)
    plain = term.numerator if facts.proves(term.denominator, ">") else term
    raise Wanted(Comparison(plain, ">", converges=True))


def check_not_zero(facts: Facts, scale: Term, positive: Term) -> None:
    """Raise Doubt unless a scale is shown not to be zero wherever a number is not positive."""
    failing = facts.assuming(*negated(positive, ">"))
    for part, _ in factors(scale)[1]:
        if not part.series and not failing.proves(part, "!="):
            raise Doubt("a series converges if a factor is zero", part, "=")


def ratio(facts: Facts, base: Atom, start: int) -> tuple[Term, Term]:
    """Polynomials p and q in `facts.fresh` with q(n) t(n + 1) = p(n) t(n) from ``start`` on, for the terms t."""
    (body, index), n, inside = base.args, facts.fresh, facts.over(lifted(start), None)
    now, after = (inside.substitute(body, {index: place}) for place in (n, n + 1))
    ensure(now != 0, "the terms are zero")
    quotient = after / now
    fixed = all(part == n.atom or not depends(part, n) for part in quotient.atoms)
    ensure(fixed and quotient.denominator * after == quotient.numerator * now, "no rational ratio of terms")
    return quotient.numerator, quotient.denominator


def coefficients_in(polynomial: Term, variable: Term) -> list[Term]:
    """The coefficients of a polynomial, from its constant term up."""
    parts = split(polynomial, lambda part: part == variable.atom)
    ensure(all(core.denominator == 1 for core, _ in parts), "no polynomial")
    found = {sum(k for _, k in min(core.top)): scale for core, scale in parts}
    return [found.get(k, ZERO) for k in range(max(found, default=0) + 1)]


def _decide(facts: Facts, need: Convergence) -> None:
    """The ratio test, and Gauss's where the ratio tends to 1."""
    part = need.base.atoms[0]
    if part.op != "terms":
        ensure(part.op == "whole" and not need.majorant, "a series is not shown to converge")
        return facts.require_parts(part.args[0], need.point, True)
    try:
        top, below = ([ZERO, *coefficients_in(side, facts.fresh)] for side in ratio(facts, part, LATE))
    except Unjustified:
        fast, steady = growth(facts, part)
        bounded = fast == 0 and not need.majorant and is_inside(facts, need.point, steady)
        return ensure(bounded or facts.proves(-fast, ">"), "a series is not shown to converge")
    ensure(len(top) <= len(below) and facts.proves(below[-1], "!="), "a series is not shown to converge")
    if len(top) < len(below):
        return None
    ensure(not need.majorant, "a series is not shown to converge")
    limit, late = top[-1] / below[-1] * need.point, facts.over(lifted(LATE), None)
    endless = late.proves(late.substitute(part.args[0], {part.args[1]: facts.fresh}), "!=")
    if limit**2 == 1 and need.order is not None:  # at -1 the series may converge, though not absolutely
        ensure(facts.proves(top[-1], "!="), "a series is not shown to converge")
        excess = below[-2] / below[-1] - top[-2] / top[-1] - need.order - 1
        return demand(facts, excess, lifted(int(endless and limit == 1)))
    for gap in (1 - limit, 1 + limit):  # on the edge of the disc, too, it may converge
        demand(facts, gap, gap if endless else ZERO)
    return None
