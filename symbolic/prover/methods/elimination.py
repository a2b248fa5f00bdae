"""Reduction modulo equations, in sympy's polynomial ring with a generator for each atom.

Series form an integral domain, so a generator can be eliminated whenever its coefficient is known not to be zero.
No other division is made: a coefficient that might be zero is handed back, for the search to split cases on. Each
row records its cofactors, which the checker multiplies out again in its own arithmetic.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq
from sympy.polys.domains import QQ
from sympy.polys.rings import PolyRing

from ...replay.algebra.facts import Facts
from ...replay.algebra.limits import ensure, spend
from ...replay.algebra.terms import ONE, ZERO, Atom, Term, Z, factors, lifted, product
from ...replay.calculus.convergence import coefficients_in
from ...replay.steps import Fact
from ..derivation import Known, Move, conditions_of

Poly: TypeAlias = Any
MAX_PRODUCT = 200_000


@lru_cache(maxsize=64)
def _ring(size: int) -> PolyRing:
    return PolyRing([f"x{i}" for i in range(size)], QQ)


def pseudo_division(
    terms: Sequence[Term], divisor: Term, unknown: Atom
) -> tuple[Term, list[Term], list[Term]]:
    """M, and for each term q and r, with M × term = q × divisor + r and r of a lower degree than the divisor."""
    atoms = [unknown, *sorted({part for term in (*terms, divisor) for part in term.atoms} - {unknown})]
    ring = _ring(-(-len(atoms) // 4) * 4)
    places = {part: i for i, part in enumerate(atoms)}

    def poly(term: Term) -> Poly:
        rows = {}
        for monomial, scale in term.top.items():
            exponents = [0] * ring.ngens
            for part, count in monomial:
                exponents[places[part]] = count
            rows[tuple(exponents)] = QQ(int(scale.p), int(scale.q))
        return ring.from_dict(rows)

    def term(poly: Poly) -> Term:
        rows = {tuple([(a, k) for a, k in zip(atoms, ks, strict=False) if k]): c for ks, c in poly.items()}
        return lifted(1) * Term({m: fmpq(int(c.numerator), int(c.denominator)) for m, c in rows.items()})

    def times(left: Poly, right: Poly) -> Poly:
        spend(len(left) * len(right))
        ensure(len(left) * len(right) <= MAX_PRODUCT, "the polynomials grow too large")
        return left * right

    pivot, remainders = poly(divisor), [poly(each) for each in terms]
    degree, multiplier, quotients = pivot.degree(0), ring.one, [ring.zero for _ in terms]
    initial = pivot.coeff_wrt(0, degree)
    while (top := max((r.degree(0) for r in remainders if r), default=-1)) >= degree:
        leads = [r.coeff_wrt(0, top) * ring.gens[0] ** (top - degree) for r in remainders]
        if initial.is_ground:
            leads = [lead.quo_ground(initial.LC) for lead in leads]
        else:
            multiplier = times(multiplier, initial)
            remainders, quotients = (
                [times(each, initial) for each in side] for side in (remainders, quotients)
            )
        remainders = [r - times(lead, pivot) for r, lead in zip(remainders, leads, strict=True)]
        quotients = [q + lead for q, lead in zip(quotients, leads, strict=True)]
    return term(multiplier), list(map(term, quotients)), list(map(term, remainders))


@lru_cache(maxsize=10_000)
def _degrees(term: Term) -> dict[Atom, int]:
    found: dict[Atom, int] = {}
    for part, count in (pair for monomial in term.top for pair in monomial):
        found[part] = max(count, found.get(part, 0))
    return found


@dataclass
class Reduction:
    """Takes some polynomial ``targets`` to their remainders, all times one multiplier that is not zero.

    ``signs`` are the inequalities that ``facts`` holds beyond ``plain``.
    ``moves`` are the steps that were taken on the first target.
    """

    plain: Facts
    facts: Facts
    signs: tuple[Known, ...]
    targets: list[Term]
    coefficient: Callable[[Known, int], Known | None]
    moves: list[Move] = field(default_factory=list)
    rows: list[Known] = field(default_factory=list)
    #: Factors that would have allowed a further step, had they been known not to be zero.
    blocked: list[Term] = field(default_factory=list)
    #: An equation that is false.
    false: Known | None = None
    _tidied: set[Known] = field(default_factory=set)

    def run(self, equations: Sequence[Known]) -> Reduction:
        """Eliminate until the targets are zero or no equation can be solved. With no target, to the end."""
        self.rows, higher = _bearing(self.targets, equations) if self.targets else list(equations), []
        while any(target != 0 for target in self.targets) or not self.targets:
            choice = self._choose(easy=True)
            if choice is None:
                self.rows = [part for row in self.rows for part in self._tidy(row)]
                choice = self._choose(easy=False)
            self.false = next((row for row in self.rows if row.term.value is not None), None)
            if self.false or choice is None:
                break
            self._eliminate(*choice)
            higher += [choice] * (_degrees(choice[0].term)[choice[1]] > 1)
        for row, unknown in higher:
            self._divide_targets(row, unknown)
        self._try_multiples()
        return self

    def why_not_zero(self, term: Term) -> tuple[Known, ...]:
        """The inequalities that it takes to show a multiplier not to be zero."""
        return () if self.plain.proves(term, "!=") else self.signs

    def _is_nonzero(self, term: Term) -> bool:
        return len(term.top) <= 60 and self.facts.proves(term, "!=")

    def _choose(self, easy: bool) -> tuple[Known, Atom] | None:
        options = []
        for i, row in enumerate(self.rows):
            own = {part: degree for part, degree in _degrees(row.term).items() if part != Z.atom}
            for part, degree in ({a: d for a, d in own.items() if a.series} or own).items():
                order = part.args[1].constant if part.op in ("series", "at") else -1000 - bool(part.name)
                options.append((degree, part.series, -order, len(row.term.top), i, part))
        self.blocked = []
        for degree, *_, i, part in sorted(options):
            if easy and degree > 1:
                break
            row = self.rows[i]
            holding = [m for m in row.term.top if (part, degree) in m]
            if holding == [((part, degree),)]:
                return row, part
            if not easy:
                initial = coefficients_in(row.term, lifted(part))[-1]
                doubtful = [factor for factor, _ in factors(initial)[1] if not self._is_nonzero(factor)]
                if not doubtful:
                    return row, part
                self.blocked.append(doubtful[0])
        return None

    def _combined(self, result: Term, times: Term, parts: dict[Known, Term], **more: int) -> Known:
        premises = (*parts, *self.why_not_zero(times))
        fields = {"rule": "combination", "times": times, "cofactors": list(parts.values()), **more}
        return Known(Fact(result, "=", conditions_of(premises)), fields, premises)

    def _tidy(self, row: Known) -> list[Known]:
        """Drop repeated factors and factors that are not zero; split a polynomial in z into its coefficients."""
        if row in self._tidied:
            return [row]
        if [part for part in row.term.atoms if part.series] == [Z.atom]:
            each = (self.coefficient(row, j) for j, c in enumerate(coefficients_in(row.term, Z)) if c != 0)
            return [tidy for part in each if part and part.term != 0 for tidy in self._tidy(part)]
        scale, parts = factors(row.term)
        kept = {factor: count for factor, count in parts if not self._is_nonzero(factor)}
        most = max(kept.values(), default=1)
        if len(kept) < len(parts) or most > 1:
            times = lifted(scale) * product(factor**count for factor, count in parts if factor not in kept)
            cofactor = product(factor ** (most - count) for factor, count in kept.items())
            row = self._combined(product(kept), times, {row: cofactor}, **{"power": most} if most > 1 else {})
        self._tidied.add(row)
        return [row] if row.term != 0 else []

    def _eliminate(self, row: Known, unknown: Atom) -> None:
        self._divide_targets(row, unknown)
        degree, rows = _degrees(row.term)[unknown], []
        for other in (other for other in self.rows if other is not row):
            if _degrees(other.term).get(unknown, 0) >= degree:
                times, (quotient,), (rest,) = pseudo_division([other.term], row.term, unknown)
                other = self._combined(rest, ONE, {other: times, row: -quotient})
            rows += [other] * (other.term != 0)
        self.rows = rows

    def _divide_targets(self, row: Known, unknown: Atom) -> None:
        if any(_degrees(target).get(unknown, 0) >= _degrees(row.term)[unknown] for target in self.targets):
            times, quotients, rests = pseudo_division(self.targets, row.term, unknown)
            self._move(row, times, quotients[0], rests)

    def _move(self, row: Known, times: Term, cofactor: Term, rests: list[Term]) -> None:
        fields = {"rule": "reduction", "times": times, "cofactors": [cofactor], "gives": rests[0]}
        self.moves.append(Move(fields, (row, *self.why_not_zero(times))))
        self.targets = rests

    def _try_multiples(self) -> None:
        """A target may be a multiple of an equation that could not be solved for anything."""
        for row in self.rows if len(self.targets) == 1 and not self.false else ():
            if self.targets[0] != 0 and (quotient := self.targets[0] / row.term).denominator == 1:
                self._move(row, ONE, quotient, [ZERO])
        present = {part for target in self.targets for part in target.atoms}
        for row in (row for row in self.rows if present & set(row.term.atoms)):
            if len(parts := factors(row.term)[1]) > 1:
                self.blocked.insert(
                    0, min((factor for factor, _ in parts), key=lambda factor: len(factor.top))
                )


def _bearing(targets: Sequence[Term], equations: Sequence[Known]) -> list[Known]:
    """An equation that can be solved for an unknown that occurs nowhere else only determines that unknown."""
    wanted, kept = {part for target in targets for part in target.atoms} | {Z.atom}, list(equations)

    def solvable(term: Term) -> set[Atom]:
        alone = ([part for part, _ in monomial if part != Z.atom] for monomial in term.top)
        return {parts[0] for parts in alone if len(parts) == 1 and parts[0].series == term.series} - wanted

    unknowns = {row: solvable(row.term) for row in kept}
    while True:
        counts = Counter(part for row in kept for part in row.term.atoms)
        useful = [row for row in kept if all(counts[part] > 1 for part in unknowns[row])]
        if len(useful) == len(kept):
            return kept
        kept = useful
