"""Formulas modulo facts that are linear in a sum or in a term of a sequence."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ....replay.algebra.facts import Facts
from ....replay.algebra.terms import ONE, ZERO, Atom, Term, lifted
from ....replay.calculus.ratios import aligned
from ....replay.telescoping import is_sum
from ...derivation import Known
from .quotients import Field, Quotient


class _Reduced(NamedTuple):
    """A formula is ``rest`` plus the sum of ``cofactors`` times facts."""

    rest: Quotient
    cofactors: dict[Known, Quotient]


class Rewriting:
    """Solves each fact in turn for its pivot, or else for any sum, and puts the values into some formulas."""

    def __init__(self, facts: Facts, formulas: Sequence[Term], pivots: Mapping[Known, Atom | None]) -> None:
        terms = aligned(facts, [*formulas, *(known.term for known in pivots)])
        self._field = field = Field(terms)
        self._zero = field.of(ZERO)
        self._values: dict[Atom, _Reduced] = {}
        for (known, pivot), term in zip(pivots.items(), terms[len(formulas) :], strict=True):
            rest, cofactors = self._reduced(field.of(term))
            options = [
                a for a in field.atoms if (a == pivot if pivot else is_sum(a)) and field.has(rest.top, a)
            ]
            if leads := {part: field.coefficients(rest, part)[1] for part in options}:
                unknown = min(leads, key=lambda part: len(leads[part].top))
                sources = {known: field.of(ONE)} | {other: -scale for other, scale in cofactors.items()}
                self._values[unknown] = _Reduced(
                    -field.coefficients(rest, unknown)[0] / leads[unknown],
                    {other: scale / leads[unknown] for other, scale in sources.items()},
                )
        self._rows = [self._reduced(field.of(term)) for term in terms[: len(formulas)]]

    def _reduced(self, term: Quotient) -> _Reduced:
        cofactors: dict[Known, Quotient] = {}
        for unknown, (value, sources) in self._values.items():
            if self._field.has(term.top, unknown):
                scales, symbol = self._field.coefficients(term, unknown), self._field.of(lifted(unknown))
                quotient = term = self._zero
                for scale in reversed(scales):  # Horner's rule
                    quotient, term = quotient * symbol + term, term * value + scale
                cofactors |= {k: cofactors.get(k, self._zero) + quotient * c for k, c in sources.items()}
        return _Reduced(term, cofactors)

    def remainders(self) -> list[Term]:
        """What is left of each formula."""
        return [self._field.term(row.rest) for row in self._rows]

    def cofactors(self, weights: Sequence[Term]) -> dict[Known, Term]:
        """The multiples of the facts that were taken from a weighted sum of the formulas."""
        found: dict[Known, Quotient] = {}
        for weight, row in zip(map(self._field.of, weights), self._rows, strict=True):
            found |= {k: found.get(k, self._zero) + weight * c for k, c in row.cofactors.items()}
        return {known: self._field.term(cofactor) for known, cofactor in found.items()}
