"""What follows from a binomial coefficient not being zero: none of its factors x, x - 1, ..., x - k + 1 is."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from .terms import ONE, Term, lifted


def is_part_of_a_run(term: Term, nonzeros: Iterable[Term], at_least_zero: Callable[[Term], bool]) -> bool:
    """Whether a binomial coefficient or a single factor has only factors of one that is among ``nonzeros``."""
    runs = sorted(part.atom for part in nonzeros if part.atom and part.atom.op == "binomial")
    for x, k in (run.args for run in (() if term.integer else runs)):
        if term.atom and term.atom.op == "binomial":
            top, count = term.atom.args
            tops = [top, count - 1 - top]  # the same factors with the other sign
        else:
            shared = [m for m in sorted(term.top) if m in x.top and not all(part.integer for part, _ in m)]
            tops, count = [term * lifted(x.top[m] / term.top[m]) for m in shared[:1]], ONE
        for gap in (x - top for top in tops):
            if gap.integer and all(map(at_least_zero, (count, gap, k - count - gap))):
                return True
    return False
