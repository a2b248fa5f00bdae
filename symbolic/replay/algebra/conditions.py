"""What a fact may rest on besides the assumptions.

A rule never takes a condition silently. It looks for it among the facts, and otherwise raises `Wanted`. The only way
on is to start again with facts that hold the condition, and these hand it to whatever is derived under them.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from .limits import Unjustified
from .terms import Term


class Convergence(NamedTuple):
    """The sum of n^order |base(n)| r^n is finite. An order of None stands for every order.

    r is ``|point|``; or, if there is a ``majorant`` (W, v), the sum of the absolute values of the terms of W at v.
    """

    base: Term
    order: Term | None
    point: Term
    majorant: tuple[Term, Term] | None = None
    #: For the members of a family under sums: the index, first value and last value of each.
    ranges: tuple[tuple[Term, Term, Term | None], ...] = ()


class Comparison(NamedTuple):
    """``term op 0``, without which a formula is undefined or a given series diverges."""

    term: Term
    op: str
    #: Whether it is needed for a series to converge, rather than for a formula to be defined.
    converges: bool = False
    #: Whether it is needed wherever the statement applies. Otherwise it is reported, but is no fact.
    reached: bool = True
    #: The term as the claim writes it, if its names mean the same there.
    words: str = ""
    #: The index, first value and last value of each sum that it is under.
    ranges: tuple[tuple[Term, Term, Term | None], ...] = ()


Condition: TypeAlias = Convergence | Comparison


def mentions(condition: Condition, symbols: Iterable[Term]) -> bool:
    """Whether a condition depends on one of some symbols."""
    own = (
        [condition.term]
        if isinstance(condition, Comparison)
        else [*condition[:3], *(condition.majorant or ())]
    )
    terms = [*own, *(limit for span in condition.ranges for limit in span)]
    return any(symbol.atom in term.free for symbol in symbols for term in terms if term is not None)


class Wanted(Exception):
    """A rule needs a condition. It is ``written`` if the claim itself sums that series, to that order."""

    def __init__(self, condition: Condition, written: bool = False) -> None:
        super().__init__(condition)
        self.condition, self.written = condition, written


class Doubt(Unjustified):
    """A rule would apply, or would not be needed, if it were known whether ``term op 0``."""

    def __init__(self, reason: str, term: Term, op: str) -> None:
        super().__init__(reason)
        self.relation = (term, op)
