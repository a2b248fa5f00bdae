"""Which search a claim is given to."""

from __future__ import annotations

from dataclasses import replace

from ...deadline import Deadline
from ...language.claim import Claim
from .. import search as by_terms
from ..results import Search
from . import search as at_points
from .analytic import has_taylor_series

#: From so many instances on, a search is a last resort.
THOROUGH = 100


def search(
    claim: Claim, deadline: Deadline, *, instances: int, seed: int, asserts_convergence: bool
) -> Search:
    """Compare the goals term by term if each function has a Taylor series, and otherwise at points.

    Where functions are only declared, a thorough search then goes on to some that have no Taylor series.
    """
    first = by_terms if has_taylor_series(claim) else at_points
    found: Search = first.search(
        claim, deadline, instances=instances, seed=seed, asserts_convergence=asserts_convergence
    )
    if first is at_points or not claim.functions or found.counterexample or instances < THOROUGH:
        return found
    more = at_points.search(claim, deadline, instances=instances // 4, seed=seed, asserts_convergence=False)
    found = found if found.instances or not more.instances else more
    return replace(found, counterexample=more.counterexample, suspect=found.suspect or more.suspect)
