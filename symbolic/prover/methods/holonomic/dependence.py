"""Linear dependence over the rational functions, by elimination with no fractions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ....replay.algebra.terms import ZERO, Atom, Term
from .quotients import Field, common_factor, times

#: Under the exponents of the unknowns, their coefficient; under a number, how much of that term the row holds.
_Row = dict[tuple[int, ...] | int, Any]


def dependences(terms: Sequence[Term], unknown: Callable[[Atom], bool]) -> Iterator[list[Term]]:
    """For each term that depends on those before it: weights, free of unknowns, with which they all add up to 0."""
    field = Field(terms)
    pivots: list[tuple[tuple[int, ...], _Row]] = []
    for row in _rows(field, terms, [*map(unknown, field.atoms), False]):
        for key, pivot in pivots:
            row = _eliminated(row, pivot, key) if key in row else row
        if keys := [key for key in row if isinstance(key, tuple)]:
            pivots.append((min(keys, key=lambda key: (len(row[key]), key)), row))
        else:
            yield [field.polynomial(row[i]) if i in row else ZERO for i in range(len(terms))]


def _rows(field: Field, terms: Sequence[Term], unknown: Sequence[bool]) -> Iterator[_Row]:
    """The terms as vectors, all times one polynomial that clears their divisors of the unknowns."""

    def entries(poly: Any) -> _Row:
        groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = {}
        for exponents, scale in poly.terms():
            key = tuple(int(k) for k, flag in zip(exponents, unknown, strict=True) if flag)
            rest = tuple(0 if flag else k for k, flag in zip(exponents, unknown, strict=True))
            groups.setdefault(key, {})[rest] = scale
        return {key: field.ring.from_dict(group) for key, group in groups.items()}

    quotients, clearing = list(map(field.of, terms)), field.ring.constant(1)
    scales = [common_factor(entries(quotient.below).values()) for quotient in quotients]
    divisors = [quotient.below / scale for quotient, scale in zip(quotients, scales, strict=True)]
    for divisor in divisors:
        clearing = times(clearing, divisor / clearing.gcd(divisor))
    for number, quotient in enumerate(quotients):
        yield {number: scales[number], **entries(times(quotient.top, clearing / divisors[number]))}


def _eliminated(row: _Row, pivot: _Row, key: tuple[int, ...]) -> _Row:
    """A row with no entry under ``key``, and no factor common to its entries."""
    common = common_factor([row[key], pivot[key]])
    result: _Row = {}
    for scale, entries in ((pivot[key] / common, row), (-row[key] / common, pivot)):
        for place, entry in entries.items():
            result[place] = result.get(place, 0) + times(scale, entry)
    common = common_factor(entry for entry in result.values() if entry)
    return {place: entry / common for place, entry in result.items() if entry}
