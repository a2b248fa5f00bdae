"""Eventual forms: what a formula equals, or is enclosed by, at every index from some start on."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb

from ..effort import TooLate, Unshown
from ..scalars import SIGNS, is_ball, is_zero, sign
from ..unknowns import Form, Value, known, settled
from .quotients import INDEX, UNIT, Quotient, within_reach
from .terms import FLAT, Reading, Term, between, sure_sign

_MAX_TERMS = 80


@dataclass(frozen=True)
class Eventual:
    """A formula in n that is defined at every n ≥ ``start`` ≥ 0, and is there the sum of the ``terms``."""

    terms: tuple[Term, ...] = ()
    start: int = 0

    def __add__(self, other: Eventual) -> Eventual:
        return collected((*self.terms, *other.terms), max(self.start, other.start))

    def __neg__(self) -> Eventual:
        return self.scaled(-1)

    def __sub__(self, other: Eventual) -> Eventual:
        return self + -other

    def __mul__(self, other: Eventual) -> Eventual:
        if len(self.terms) * len(other.terms) > 4 * _MAX_TERMS:
            raise Unshown("a formula has too many terms")
        return collected((a * b for a in self.terms for b in other.terms), max(self.start, other.start))

    def __pow__(self, n: int) -> Eventual:
        if n in (0, 1):
            return self if n else constant(1).from_index(self.start)
        if n > 0 and len(self.terms) != 1:
            half = self ** (n // 2)
            return half * half * self ** (n % 2)
        if n > 0:
            return Eventual((self.terms[0] ** n,), self.start)
        try:
            term, start = self.leading()
        except Unshown:  # terms of one sign add up to at least any one of them
            firm = [term for term in self.terms if not (term.weak or term.reading)]
            if not firm or any(
                t.reading or t.alternates or _sign_of(t) != _sign_of(firm[0]) for t in self.terms
            ):
                raise
            return Eventual((firm[0] ** n,), self.signs()[1]).weakened()
        return Eventual((term**n,), start)

    def scaled(self, factor: Value) -> Eventual:
        """The form times a number."""
        return Eventual(() if factor == 0 else tuple(term.scaled(factor) for term in self.terms), self.start)

    def from_index(self, start: int) -> Eventual:
        """The same form, claimed no earlier than ``start``."""
        return self if start <= self.start else Eventual(self.terms, within_reach(start))

    def moved(self, slope: int, offset: int) -> Eventual:
        """The form at slope n + offset, for a slope from 1."""
        if (slope, offset) == (1, 0):
            return self
        start = within_reach(max(0, -((offset - self.start) // slope)))
        return collected((term.moved(slope, offset) for term in self.terms), start)

    def weakened(self) -> Eventual:
        """The form times an unknown factor in [0, 1]."""
        return Eventual(tuple(replace(term, weak=True) for term in self.terms), self.start)

    @property
    def is_exact(self) -> bool:
        """Whether it is one known function of n."""
        return all(term.is_exact for term in self.terms)

    @property
    def shifts(self) -> frozenset[tuple[str, int]]:
        """The sequences being defined that it reads, each with how far past n."""
        return frozenset().union(*(term.reading.shifts for term in self.terms if term.reading))

    def quotient(self) -> Quotient | None:
        """The form as a rational function with rational coefficients, if it is one."""
        total = Quotient(0)
        for term in self.terms:
            if not term.is_exact or term.growth != FLAT or is_ball(scale := known(term.scale)):
                return None
            total += term.quotient.scaled(scale)
        return total

    def polynomial(self, degree: int) -> list[Value] | None:
        """The coefficients, which may be balls, if the form is a polynomial of at most that degree."""
        coefficients: list[Value] = [0] * (degree + 1)
        for term in self.terms:
            top, bottom = term.quotient.top, term.quotient.bottom
            if not term.is_exact or term.growth != FLAT or bottom.degree() or top.degree() > degree:
                return None
            coefficients = [
                c + known(term.scale) * top[i] if top[i] else c for i, c in enumerate(coefficients)
            ]
        return coefficients

    def enclosure(self, n: int) -> Value:
        """A ball that holds the form at every index from n on; None if none is shown from so early."""
        total = arb(0)
        for term in self.terms:
            ball = None if term.reading or n < self.start else term.enclosure(n)
            if ball is None:
                return None
            ball *= known(term.scale)
            total += between(0, ball) if term.weak else ball
        return total

    def _dominant(self) -> tuple[Term, Eventual, Value]:
        """The unit that outgrows the others, the form divided by it, and a ball around the limit of that."""
        if not self.terms or any(term.reading for term in self.terms):
            raise Unshown("a formula may be zero")
        best = self.terms[0]
        for term in self.terms[1:]:
            best = term if _over(term, best).pace > (0, 0) else best
        rest = Eventual(tuple(_over(term, best) for term in self.terms), self.start)
        limit = arb(0)
        for term in (term for term in rest.terms if term.pace == (0, 0)):
            if term.growth != FLAT:
                raise Unshown("no term of a formula outgrows the others")
            part = known(term.scale) * term.quotient.lead
            limit += between(0, part) if term.weak else part
        if not sign(limit):
            raise Unshown("the leading terms of a formula may cancel")
        return Term(best.quotient, best.growth), rest, limit

    def leading(self) -> tuple[Term, int]:
        """The form as a single term that is never zero, and the index from which it is that."""
        if len(self.terms) == 1 and self.is_exact and sure_sign(self.terms[0].scale):
            return self.terms[0], max(self.start, self.terms[0].steady)
        unit, rest, _ = self._dominant()
        n = max(self.start, unit.steady, 1)
        while (ball := rest.enclosure(n)) is None or not sign(ball):
            n = within_reach(n + 1 + n // 2)
        return replace(unit, scale=ball, rough=True), n

    def ever_fails(self, relation: str) -> bool:
        """Whether the form is shown to leave that relation to 0, however late."""
        for part in self.by_parity():
            with suppress(Unshown, TooLate):
                unit, _, limit = part._dominant()
                if sure_sign(limit) * unit.last_sign not in SIGNS[relation]:
                    return True
        return False

    def signs(self) -> tuple[frozenset[int], int]:
        """The signs that the form can have from some index on, and that index."""
        if any(term.reading for term in self.terms):
            raise Unshown("a formula has no known sign")
        if not any(term.alternates for term in self.terms):
            found = {_sign_of(term) for term in self.terms} - {0}
            if len(found) < 2 and None not in found:
                firm = any(not term.weak and _sign_of(term) for term in self.terms)
                signs = frozenset(s for s in found if s) | frozenset(() if firm else (0,))
                return signs, max([self.start, *(term.steady for term in self.terms)])
        term, start = self.leading()
        if term.alternates:
            return frozenset((-1, 1)), start
        return frozenset((sure_sign(term.scale) * term.last_sign,)), start

    def by_parity(self) -> list[Eventual]:
        """The form at the even and at the odd indices if some term alternates, else the form itself."""
        return [self.moved(2, 0), self.moved(2, 1)] if any(t.alternates for t in self.terms) else [self]

    def truth(self, relation: str) -> tuple[set[bool], int]:
        """From some index on, whether the form is in that relation to 0: always, never, or by turns."""
        parts = [part.signs() for part in self.by_parity()]
        truths = [{s in SIGNS[relation] for s in signs} for signs, _ in parts]
        if any(len(truth) > 1 for truth in truths):
            raise Unshown("a comparison is too close to call")
        return set().union(*truths), within_reach(len(parts) * max(start for _, start in parts))


def _over(term: Term, other: Term) -> Term:
    """A term divided by the unit of another."""
    if term.growth == other.growth:
        return replace(term, quotient=term.quotient * other.quotient**-1, growth=FLAT)
    return term * Term(other.quotient, other.growth) ** -1


def _sign_of(term: Term) -> int | None:
    scale = sign(known(term.scale))
    return scale and scale * term.last_sign


def collected(terms: Iterable[Term], start: int) -> Eventual:
    """The sum of some terms, with like ones added up."""
    found: list[Term] = []
    for term in terms:
        scale = settled(term.scale)
        if scale is not term.scale or not (type(scale) is Form or is_ball(scale) or scale == 1):
            term = replace(term, scale=1).scaled(scale)
        for position, other in enumerate(found):
            if (merged := _merged(term, other)) is not None:
                found[position] = merged
                break
        else:
            found.append(term)
    if len(found) > _MAX_TERMS:
        raise Unshown("a formula has too many terms")
    return Eventual(tuple(term for term in found if term.quotient and not is_zero(term.scale)), start)


def _merged(a: Term, b: Term) -> Term | None:
    if a.weak or b.weak or a.reading != b.reading or (a.reading and not a.reading.plain):
        return None
    if a.growth != b.growth:
        return None
    if not (a.rough or b.rough) and (a.scale is b.scale or a.scale == b.scale):
        return replace(a, quotient=a.quotient + b.quotient)
    if a.quotient.same(b.quotient) and Form not in (type(a.scale), type(b.scale)):
        return replace(a, scale=a.scale + b.scale, rough=a.rough or b.rough)
    return None


def constant(value: Value) -> Eventual:
    """A number."""
    return Eventual((Term(UNIT),)).scaled(settled(value))


def rational(quotient: Quotient, start: int = 0) -> Eventual:
    """A rational function that has no pole from ``start`` on."""
    return Eventual((Term(quotient),) if quotient else (), start)


def defined(*parts: Eventual) -> Eventual:
    """Something of which it is only known that it is defined where ``parts`` are, and reads what they read."""
    reading = Reading(frozenset().union(*(part.shifts for part in parts)))
    return Eventual((Term(reading=reading),), max((part.start for part in parts), default=0))


def unknown(name: str) -> Eventual:
    """The term at n of a sequence that is being defined."""
    return Eventual((Term(reading=Reading(frozenset({(name, 0)}), plain=True)),))


N = rational(INDEX)
