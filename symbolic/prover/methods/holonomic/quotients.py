"""Rational functions in FLINT's polynomials, for long chains of arithmetic. Each atom is an indeterminate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly_ctx

from ....replay.algebra.limits import ensure, spend
from ....replay.algebra.terms import MAX_MONOMIALS, Atom, Polynomial, Term

#: The largest product of two polynomials that is formed, in pairs of monomials.
MAX_PRODUCT = 5_000_000


def times(left: Any, right: Any) -> Any:
    """The product of two polynomials, unless it would take too long."""
    ensure(len(left) * len(right) <= MAX_PRODUCT, "the polynomials grow too large")
    spend(5 + len(left) * len(right) // 20)
    return left * right


def common_factor(polynomials: Iterable[Any]) -> Any:
    """The greatest common divisor."""
    common, *others = sorted(polynomials, key=len)
    for other in others:
        spend(len(other))
        common = common.gcd(other)
    return common


@dataclass(frozen=True)
class Quotient:
    """``top / below``, in lowest terms."""

    top: Any
    below: Any

    def __add__(self, other: Quotient) -> Quotient:
        common = common_factor([self.below, other.below])
        own, rest = self.below / common, other.below / common
        top = times(self.top, rest) + times(other.top, own)
        cancelled = common_factor([top, common]) if top else common
        return Quotient(top / cancelled, times(own, other.below / cancelled) if top else common / common)

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.below)

    def __mul__(self, other: Quotient) -> Quotient:
        a, b = self.top.gcd(other.below), other.top.gcd(self.below)
        return Quotient(times(self.top / a, other.top / b), times(self.below / b, other.below / a))

    def __truediv__(self, other: Quotient) -> Quotient:
        return self * Quotient(other.below, other.top)


class Field:
    """Takes terms in the atoms of some ``terms`` to quotients, and back."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self.atoms = sorted({part for term in terms for part in term.atoms})
        self.ring = fmpq_mpoly_ctx.get(("x", len(self.atoms) + 1), "lex")
        self._places = {part: place for place, part in enumerate(self.atoms)}

    def of(self, term: Term) -> Quotient:
        """A term as a quotient."""
        return Quotient(self._polynomial(term.numerator), self._polynomial(term.denominator))

    def _polynomial(self, term: Term) -> Any:
        spend(len(term.top))
        rows = {}
        for monomial, scale in term.top.items():
            exponents = [0] * (len(self.atoms) + 1)
            for part, count in monomial:
                exponents[self._places[part]] = count
            rows[tuple(exponents)] = scale
        return self.ring.from_dict(rows)

    def term(self, quotient: Quotient) -> Term:
        """A quotient as a term."""
        return self.polynomial(quotient.top) / self.polynomial(quotient.below)

    def polynomial(self, poly: Any) -> Term:
        """A polynomial as a term, in which the square of (-1)^n is 1 again."""
        ensure(len(poly) <= MAX_MONOMIALS, "the polynomials grow too large")
        spend(len(poly))
        top: Polynomial = {}
        for exponents, scale in poly.terms():
            powers = (
                (a, int(k) % 2 if a.alternating else int(k))
                for a, k in zip(self.atoms, exponents, strict=False)
                if k
            )
            monomial = tuple(pair for pair in powers if pair[1])
            top[monomial] = top.get(monomial, 0) + scale
        return Term({monomial: scale for monomial, scale in top.items() if scale})

    def has(self, poly: Any, part: Atom) -> bool:
        """Whether an atom occurs in a polynomial."""
        return part in self._places and bool(poly.degrees()[self._places[part]] > 0)

    def coefficients(self, quotient: Quotient, part: Atom) -> list[Quotient]:
        """The coefficients of the powers of an atom, from the constant one up."""
        ensure(not self.has(quotient.below, part), "a sum or a sequence is a divisor")
        found, rest, one = [], quotient.top, self.ring.constant(1)
        while rest:
            rest, constant = divmod(rest, self.ring.gen(self._places[part]))
            found.append(Quotient(constant, one) * Quotient(one, quotient.below))
        return found
