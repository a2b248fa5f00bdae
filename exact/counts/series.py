"""Power series of exact scalars, for counts whose pgf is built from other pgfs.

Rational series are left to flint. Short or symbolic ones are multiplied out. The coefficients of a long
irrational series would swell as formulas, so each becomes a named constant that ball arithmetic evaluates.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from ..scalars import Exact, ball, is_infinite, is_symbolic, named
from ..settings import series_length, working_precision
from .base import Count

SHORT = 8
"""The most terms of an irrational series that are written out as formulas."""


def product(f: Sequence[Exact], g: Sequence[Exact]) -> list[Exact]:
    """f g to the length of g. `f` is no shorter."""
    return [
        sum((f[j] * g[n - j] for j in range(n + 1) if f[j] != 0 and g[n - j] != 0), Fraction(0))
        for n in range(len(g))
    ]


def finite_part(series: Sequence[Exact]) -> int:
    """How many terms come before the first infinite one."""
    return next((n for n, term in enumerate(series) if is_infinite(term)), len(series))


def derived_series(
    count: Count,
    z: Exact,
    inputs: Sequence[Sequence[Exact]],
    by_flint: Callable[..., Any],
    by_hand: Callable[..., list[Exact]],
) -> list[Exact]:
    """The Taylor coefficients of a count's pgf at z, as one operation on series of one length.

    `by_flint` does the operation on flint's series and `by_hand` on lists. From the first infinite term of
    an input onwards, the result is infinite.
    """
    from flint import arb_series, ctx, fmpq, fmpq_series

    terms = min(map(finite_part, inputs))
    infinite = [math.inf] * (len(inputs[0]) - terms)
    lists = [list(series[:terms]) for series in inputs]
    scalars = [term for series in lists for term in series]

    def run(kind: Any, convert: Callable[[Exact], Any]) -> list[Any]:
        with series_length(terms):
            result = by_flint(*(kind([convert(term) for term in series], prec=terms) for series in lists))
            return [result[n] for n in range(terms)]

    if terms > SHORT and all(isinstance(term, int | Fraction) for term in scalars):
        rationals = run(fmpq_series, lambda term: fmpq(*term.as_integer_ratio()))
        return [Fraction(int(term.p), int(term.q)) for term in rationals] + infinite
    if terms <= SHORT or any(map(is_symbolic, scalars)):
        return by_hand(*lists) + infinite

    @cache
    def balls(precision: int) -> list[Any]:
        with working_precision(precision):
            return run(arb_series, ball)

    def evaluate(_count: Count, _z: Exact, n: int) -> Any:
        return balls(1 << (ctx.prec - 1).bit_length())[n]  # nearby precisions share one run

    first = by_hand(*(series[:SHORT] for series in lists))
    return first + [named("pgf_coefficient", evaluate, count, z, n) for n in range(SHORT, terms)] + infinite


def sums_of(parts: Sequence[int], times: Sequence[bool], limit: int) -> int:
    """The set of the sums below `limit` of k parts, over every k with `times[k]`, as a bit mask."""
    found, reached, mask = 0, 1, (1 << limit) - 1
    for allowed in times:
        found |= reached if allowed else 0
        if not reached or (found | 1 == mask and reached != 1):
            break
        before, reached = reached, 0
        for part in parts:
            reached |= before << part & mask
    return found
