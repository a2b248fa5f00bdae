"""Coefficients of products of given series, such as conv(u, v)(n) and cum(u)(n), as hypergeometric sums."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ....replay.algebra.conditions import Wanted
from ....replay.algebra.facts import Facts, remembered
from ....replay.algebra.limits import Unjustified
from ....replay.algebra.terms import Atom, factors
from ....replay.cases import Case
from ...derivation import Known, infer
from .sums import is_hypergeometric


@remembered
def as_a_sum(facts: Facts, case: Case, part: Atom) -> Known | None:
    """The fact that gives a coefficient by such sums alone, if there is one."""
    series, index = part.args
    if any(symbol.op == "sequence" for symbol in series.free):
        return None
    splits = (factor**k for factor, count in factors(series)[1] for k in (count, 1) if count > 0)
    for left in (left for left in dict.fromkeys(splits) if left != series):
        with suppress(Unjustified, Wanted):
            known = infer(case, facts, "convolution", left=left, right=series / left, index=index)
            if [a for a in known.term.atoms if a.op == "at"] == [part] and is_hypergeometric(known.term):
                return replace(known, says=("By the definition of a product of series",))
    return None
