"""The radius of a series whose terms are powers and factorials, by Stirling's formula.

The logarithm of such a term is A n log n + B n + O(log n). The series converges everywhere if A < 0, and with all
its derivatives for |z| e^B < 1 if A = 0.
"""

from __future__ import annotations

from ..algebra.facts import Facts
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import ZERO, Atom, Term, depends, factors, lifted, line, product
from .functions import log

#: The terms are taken from this index on, past the exceptions of the first ones.
LATE = 64


def growth(facts: Facts, base: Atom) -> tuple[Term, Term]:
    """A and B for a base that is given by its terms."""
    late, n = facts.over(lifted(LATE), None), facts.fresh
    fast = steady = ZERO
    for factor, count in factors(late.substitute(base.args[0], {base.args[1]: n}))[1]:
        if any(part != n.atom and depends(part, n) for part in factor.atoms):
            first, second = _of_factor(facts, factor)
            fast, steady = fast + first * count, steady + second * count
    return facts.substitute(fast), facts.substitute(steady)


def _of_factor(facts: Facts, factor: Term) -> tuple[Term, Term]:
    n, part = facts.fresh, factor.atom
    if part is None or part.op not in ("reciprocal", "power") or not (ends := line(part.args[-1], n)):
        raise Unjustified("no test decides whether a given series converges")
    slope, offset = map(facts.substitute, ends)
    if part.op == "reciprocal":
        ensure(facts.proves(slope, ">"), "a factorial that may not grow")
        return -slope, slope - slope * log(facts, slope)
    if slope == 0:
        first, second = _of_factor(facts, part.args[0]) if not line(part.args[0], n) else (ZERO, ZERO)
        return first * offset, second * offset
    rate, start = map(facts.substitute, line(part.args[0], n) or (ZERO, ZERO))
    leading = start if rate == 0 else rate
    size = facts.absolute(leading, ">")
    if size is None:
        raise Unjustified("no test decides whether a given series converges")
    return (ZERO if rate == 0 else slope), slope * log(facts, size)


def is_inside(facts: Facts, point: Term, steady: Term) -> bool:
    """Whether |point| e^B is shown to be below 1. A factor that may be zero counts as 1 if it is no larger."""
    scale, parts = factors(point)
    sizes = [lifted(abs(scale))]
    for factor, count in parts:
        if (size := facts.absolute(factor, ">")) is not None:
            sizes.append(size**count)
        elif count < 0 or not (facts.proves(1 - factor, ">=") and facts.proves(1 + factor, ">=")):
            return False
    return facts.proves(-steady - log(facts, product(sizes)), ">")
