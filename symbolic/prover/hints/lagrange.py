"""Which form of Lagrange inversion may sum a series, and which series may be the root of T = W Φ(T)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from ...replay.algebra.conditions import Wanted
from ...replay.algebra.facts import Facts, powers, remembered
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import (
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    depends,
    factors,
    gf,
    lifted,
    line,
    total,
)
from ...replay.calculus.coefficients import at
from ...replay.calculus.derivatives import derive
from ...replay.calculus.functions import exp, power
from ...replay.calculus.laws import LAWS

#: A law's name, and its terms after the series.
_Form = tuple[str, tuple[Term, ...]]


@remembered
def inversions(facts: Facts, base: Term) -> list[_Form]:
    """The simplest form that fits a base's terms, if any does: one with no derivative of the series, if possible."""
    found: list[tuple[int, int, int, _Form]] = []
    body, index = base.atoms[0].args
    with suppress(Unjustified, Wanted):
        term = facts.over(lifted(4), None).substitute(body, {index: facts.fresh})
        for name, terms in (*_abel(facts, term), *_rothe(facts, term), *_of_coefficient(facts, term)):
            with suppress(Unjustified, Wanted):
                law = LAWS[name](facts, gf(base), *terms)
                order = max(a.args[1].constant for a in law.atoms if a.op == "series" and a.args[0] == base)
                found.append((order, len(law.top), len(found), (name, (gf(base), *terms))))
    return [min(found)[-1]] if found else []


def _shifts(facts: Facts, term: Term) -> list[Term]:
    """The shifts that take a factorial in a term to n!, with the divisors that it may absorb."""
    n = facts.fresh
    own = [k for a in term.atoms if a.op == "reciprocal" and (k := (n - a.args[0]).literal) is not None]
    return [lifted(k + by) for k in own[:1] for by in (0, 1, 2, -1, -2)]


def _abel(facts: Facts, term: Term) -> Iterator[_Form]:
    """Terms with (c + μn)^n/n!."""
    n, sign = facts.fresh, (-1) ** any(part.alternating for part in term.atoms)
    for part in (a for a in term.atoms if a.op == "power" and all(depends(side, n) for side in a.args)):
        slope, offset = line(part.args[0] * sign, n) or (ZERO, ZERO)
        for shift in _shifts(facts, term) if slope != 0 else ():
            rate, start = facts.substitute(slope), facts.substitute(offset + slope * shift)
            phi, first = exp(facts, rate * Z), lifted(max(-(shift.literal or 0), 1))
            if start != 0:
                yield "inversion", (phi, exp(facts, start * Z), shift, first)
            yield "diagonal", (phi, exp(facts, start * Z), shift, first)


def _rothe(facts: Facts, term: Term) -> Iterator[_Form]:
    """Terms with binomial(c + μn, n), also as factorials. For a whole number μ they are hypergeometric."""
    n = facts.fresh
    for factor, count in factors(term)[1]:
        part = factor.atom
        top = part and ((part.op, count) == ("reciprocal", -1) or (part.op, count) == ("binomial", 1))
        if part and top and (ends := line(part.args[0], n)) and ends[0].literal not in (-1, 0, 1):
            for shift in _shifts(facts, term) or [n - part.args[-1]] * (part.op == "binomial"):
                rate, first = facts.substitute(ends[0]), lifted(max(-(shift.literal or 0), 0))
                for order in (facts.substitute(ends[1]) + rate * shift + by for by in (0, 1, -1)):
                    yield "inverse power", (1 + Z, rate, order, shift, first)
                order = facts.substitute(ends[1]) + rate * shift
                yield "diagonal", (power(facts, 1 + Z, rate), power(facts, 1 + Z, order), shift, first)


def _of_coefficient(facts: Facts, term: Term) -> Iterator[_Form]:
    """Terms with the coefficient of z^n in Ψ Φ^n."""
    n = facts.fresh
    for part in (a for a in term.atoms if a.op == "at" and depends(a.args[0], n) and a.args[1] == n):
        phi, psi, moving = ONE, ONE, []
        for base, exponent in powers(part.args[0]):
            inner = base.atom
            if inner and inner.op == "exp" and (ends := line(inner.args[0] * exponent, n)):
                phi, psi = (
                    own * exp(facts, facts.substitute(e)) for own, e in zip((phi, psi), ends, strict=True)
                )
            elif not depends(base, n) and (ends := line(exponent, n)):
                base, slope, start = map(facts.substitute, (base, *ends))
                phi, psi = phi * power(facts, base, slope), psi * power(facts, base, start)
                moving += [(base, slope)] * (slope != 0)
        for factor, count in factors(term)[1]:
            if count < 0 and (ends := line(factor, n)) and ends[0] != 0:
                order = facts.substitute(ends[1] / ends[0])
                root, rate = moving[0] if len(moving) == 1 else (phi, ONE)
                yield "inverse power", (root, rate, order * rate, ZERO, ZERO)
        yield from (("diagonal", (phi, psi, ZERO, start)) for start in (ZERO, ONE))


def roots(facts: Facts, term: Atom, atoms: Iterable[Atom]) -> list[Term]:
    """Guesses at T(W), from W's own exponentials and from the series that stand in other atoms."""
    place, phi = term.args[2], term.args[0].atoms[0].args[0]
    found = []
    with suppress(Unjustified, Wanted):
        rate = derive(facts, phi) / phi
        inner = [f.atoms[0].args[0] * k for f, k in factors(place)[1] if f.atom and f.atom.op == "exp"]
        if inner and not rate.series:
            found += [-total(inner) / rate, -total(part for part in inner if part.series) / rate]
        for part in (part for part in atoms if place.series and part.series):
            if part.op == "series" and part.args[0].atoms[0].name and part.args[1:] == (ZERO, Z):
                found.append(lifted(part))
            elif part.op == "exp" and not rate.series:
                found.append(part.args[0] / rate)
            elif part.op == "power" and facts.proves(start := at(facts, part.args[0], ZERO), "!="):
                found.append(part.args[0] / start - 1)
    unknown = (value for value in found if not any(a.args[:1] == term.args[:1] for a in value.atoms))
    return [value for value in dict.fromkeys(unknown) if value != 0 and value.series == place.series]
