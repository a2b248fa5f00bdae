"""Whether a hypergeometric term tends to zero."""

from __future__ import annotations

from ..algebra.facts import Facts
from ..algebra.terms import ZERO, Term, depends, line, pieces
from .convergence import coefficients_in
from .ratios import aligned

#: The ratio of terms is taken so far past the first index.
_LATE = 64


def tends_to_zero(facts: Facts, term: Term, low: Term) -> bool:
    """Whether a term in the index `facts.fresh` is shown to tend to 0 as that runs on from ``low``."""
    late = facts.over(low + _LATE, None)
    parts = pieces(late.substitute(term), facts.fresh)
    return all(_ends(core, facts.fresh) or _decays(late, core, facts.fresh) for core, _ in parts)


def _ends(core: Term, k: Term) -> bool:
    """Whether it has a factor 1/x! for an integer x that falls."""
    arguments = (part.args[0] for part, count in min(core.top) if part.op == "reciprocal" and count > 0)
    return any(x.integer and ((line(x, k) or (ZERO,))[0].literal or 0) < 0 for x in arguments)


def _decays(late: Facts, core: Term, k: Term) -> bool:
    """The ratio of terms tends to less than 1 in size; or its size is 1 - s/k + O(1/k^2), with s > 0."""
    now, after = aligned(late, [core, late.substitute(core, {k: k + 1})])
    if now == 0 or any(part != k.atom and depends(part, k) for part in (after / now).atoms):
        return False
    ratio = after / now
    top, below = ([ZERO, *coefficients_in(side, k)] for side in (ratio.numerator, ratio.denominator))
    if len(top) > len(below) or not late.proves(below[-1], "!="):
        return False
    limit = top[-1] / below[-1] if len(top) == len(below) else ZERO
    if limit**2 == 1:
        return late.proves((below[-2] - top[-2] * limit) / below[-1], ">")
    return late.proves(1 - limit, ">") and late.proves(1 + limit, ">")
