"""Products over an index. Each factor of the term has a product of its own, in closed form where there is one."""

from __future__ import annotations

from ..algebra.facts import Facts, remembered
from ..algebra.limits import ensure
from ..algebra.terms import ONE, Term, bound, depends, factors, lifted, line, product
from .coefficients import is_regular
from .functions import binomial, divide, exp, power, reciprocal, sign, step
from .sums import summed, written_out


@remembered
def multiplied(facts: Facts, term: Term, low: Term, high: Term) -> Term:
    """The product from ``low`` to ``high``. The terms may be power series."""
    if (each := written_out(facts, term, low, high)) is not None:
        return product(each)
    inside = facts.over(low, high)
    term = inside.substitute(term)
    ensure(is_regular(inside, term), "a product of series that may have poles")
    scale, parts = factors(term)
    result = ONE
    for factor, count in parts:
        if sign(inside, factor) < 0:
            factor, scale = -factor, scale * (-1) ** abs(count)
        own = _of_factor(facts, factor, low, high) ** abs(count)
        result *= own if count > 0 else divide(facts, ONE, own)
    return result * _of_factor(facts, lifted(scale), low, high)


def _of_factor(facts: Facts, factor: Term, low: Term, high: Term) -> Term:
    n, inside, part = facts.fresh, facts.over(low, high), factor.atom
    length = (high - low + 1) * step(facts, high - low + 1)
    if not depends(factor, n):
        return power(facts, facts.substitute(factor), length)
    if part and part.op == "exp":
        return exp(facts, summed(facts, part.args[0], low, high))
    if part and part.op == "power" and not depends(part.args[0], n):
        base, exponent = facts.substitute(part.args[0]), part.args[1]
        exponents = summed(facts, exponent, low, high)
        if sign(facts, base) > 0 or (exponents.integer and exponent.integer and facts.proves(base, "!=")):
            return power(facts, base, exponents)
    ends = None if factor.series else line(factor, n)
    if ends and facts.proves(slope := facts.substitute(ends[0]), "!=") and length == high - low + 1:
        top = facts.substitute(ends[1]) / slope + high
        return power(facts, slope, length) * binomial(facts, top, length) / reciprocal(facts, length)
    ensure(is_regular(inside, factor), "a product of series that may have poles")
    return bound("product", factor, n, low, high)
