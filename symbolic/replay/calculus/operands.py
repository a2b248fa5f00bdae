"""What the laws take, and the two operations on series that many of them share."""

from __future__ import annotations

from ..algebra.facts import Facts
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import ZERO, Atom, Term, Z, depends, lifted, total
from .coefficients import at
from .convergence import coefficients_in
from .derivatives import derive

MAX_TERMS = 64


def atom_of(term: Term, *ops: str) -> Atom:
    """The atom that a term is, which has to be of one of some kinds."""
    if term.atom is None or term.atom.op not in ops:
        raise Unjustified("the law is not about such a term")
    return term.atom


def base_of(series: Term, *ops: str) -> Atom:
    """The base whose series a term is, which has to be of one of some kinds."""
    ensure(atom_of(series, "series").args[1:] == (ZERO, Z), "the law is about a base series")
    return atom_of(series.atoms[0].args[0], *ops)


def small(term: Term | None) -> int:
    """The small whole number that a term has to be."""
    if term is None or term.literal is None or abs(term.literal) > MAX_TERMS:
        raise Unjustified("the law needs a small integer")
    return term.literal


def weighted(facts: Facts, polynomial: Term, series: Term) -> Term:
    """A series with each term multiplied by a polynomial in its index."""
    parts = []
    for scale in coefficients_in(polynomial, facts.fresh):
        ensure(not depends(scale, facts.fresh), "no polynomial in the index")
        parts.append(facts.substitute(scale) * series)
        series = Z * derive(facts, series)
    return total(parts)


def later(facts: Facts, series: Term, start: int) -> Term:
    """A power series without its terms before ``start``."""
    return series - total(at(facts, series, lifted(j)) * Z**j for j in range(start))
