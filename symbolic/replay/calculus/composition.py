"""A power series at a number or at another series, and the tails that follow from its value at 1."""

from __future__ import annotations

from dataclasses import dataclass
from math import factorial

from ..algebra.conditions import Comparison, Doubt, Wanted
from ..algebra.facts import Facts, powers, remembered
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import (
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    atom,
    factors,
    gf,
    lifted,
    line,
    mapped,
    split,
    total,
)
from .coefficients import at, is_regular, value_at
from .convergence import check_not_zero, coefficients_in, converges, demand, require
from .derivatives import MAX_ORDER, derivative, under, whole
from .functions import binomial, exp, log, power, sign


@remembered
def compose(facts: Facts, series: Term, place: Term, products: bool = False) -> Term:
    """A power series at ``place``: part by part where that is justified, and otherwise as a whole.

    A sum can converge although its parts do not. So a part's convergence is asked for only if the claim sums
    that part too, or if the series is little else: see `_is_direct`.
    """
    if place == Z or not series.series:
        return series
    try:
        return by_parts(facts, series, place)
    except Wanted as wanted:
        if wanted.written:
            raise
        if _is_direct(series, products):
            condition = wanted.condition
            for _, scale in _highest(series) or [(ONE, series)]:
                check_not_zero(facts, scale, condition.term if isinstance(condition, Comparison) else ZERO)
            raise
    except Unjustified:
        if whole(facts, series).atoms[0].op != "whole":
            raise
    return by_parts(facts, gf(whole(facts, series)), place)


def _highest(series: Term) -> list[tuple[Term, Term]]:
    """The parts of a series that have the highest derivatives of its bases, with their coefficients."""
    parts = split(series, lambda a: a.series and a != Z.atom)
    parts = [
        (core, scale) for core, scale in parts if core != 1 and not (core.atom and core.atom.op == "sum")
    ]
    heights = [sum(a.args[1].literal or 0 for a in core.atoms if a.op == "series") for core, _ in parts]
    return [part for part, height in zip(parts, heights, strict=True) if height == max(heights)]


def _is_direct(series: Term, products: bool) -> bool:
    """Whether a series is a closed form; or its highest derivative of one base has no differences taken of it."""
    cores = (core for core, _ in split(series, lambda a: a.op == "series" and a.series) if core != 1)
    bases = {frozenset(a.args[0] for a in core.atoms if a.op == "series") for core in cores}
    if len(bases) != 1:
        return not bases
    return all(
        (products or _is_one_series(core)) and len(split(scale.numerator, lambda a: a.series)) == 1
        for core, scale in _highest(series)
    )


def _is_one_series(core: Term) -> bool:
    """One base, times powers of z and what the chain rule adds to it."""
    bases = [(base.atom, exponent) for base, exponent in powers(core) if base != Z]
    outer = [part for part, _ in bases if part and part.op == "series" and part.args[2] != Z]
    inner = {a.args[0] for part in outer for a in part.args[2].atoms if a.op == "series"}
    rest = [(part, k) for part, k in bases if not (part and part.op == "series" and part.args[0] in inner)]
    return len(rest) == 1 and rest[0][0] is not None and rest[0][0].op == "series" and rest[0][1] == 1


def by_parts(facts: Facts, series: Term, place: Term) -> Term:
    """A power series at ``place``, from the values of its atoms there."""
    if place == Z or not series.series:
        return series
    ensure(is_regular(facts, series) and is_regular(facts, place), "a series that may have a pole")
    if place == 0:
        return at(facts, series, ZERO)
    return _Substitution(facts, place, at(facts, place, ZERO)).of(series)


@dataclass(frozen=True)
class _Substitution:
    """Putting ``place``, whose constant term is ``point``, for z."""

    facts: Facts
    place: Term
    point: Term

    def of(self, series: Term) -> Term:
        facts, top, below = self.facts, series.numerator, series.denominator
        for factor, count in factors(below)[1] if self.point != 0 else ():
            if not factor.series or factor == Z:  # the series has no pole at 0
                continue
            if not self._cancels(series.numerator, factor, count):
                self._require_inside(factor, series.numerator)
            elif (ends := line(factor, Z)) and ends[0] * self.place + ends[1] == 0:  # l'Hôpital's rule
                ensure(top == series.numerator, "two poles at one point")
                # The rule gives a limit. That is the sum of the coefficients if the parts of `top` converge.
                mapped(top, self._atom)
                top = _without_idle(facts, derivative(facts, top, lifted(count)), self.place)
                top /= factorial(count) * ends[0] ** count
                below /= factor**count
        divisor = mapped(below, self._atom)
        if not facts.proves(divisor, "!="):
            raise Doubt("a divisor may become zero", divisor, "=")
        return (mapped(top, self._atom) if top.denominator == 1 else self.of(top)) / divisor

    def _cancels(self, top: Term, factor: Term, count: int) -> bool:
        """Whether a linear factor has a root that is not beyond the point, and the numerator vanishes there."""
        slope, start = line(factor, Z) or (Z, Z)
        if slope.value is None or start.value is None:
            return False
        root = -start / slope
        if self.facts.proves(root**2 - self.point**2, ">"):
            return False
        try:
            orders = (derivative(self.facts, top, lifted(order)) for order in range(count + 1))
            values = (in_the_limit(self.facts, series, root) for series in orders)
            return all(value == 0 or order == count for order, value in enumerate(values))
        except Unjustified:
            return False

    def _require_inside(self, factor: Term, top: Term = ZERO) -> None:
        """A factor has no zero in the disc if its other terms have one sign and stay below its constant term.

        If it does, and it divides a polynomial ``top`` that is not zero there, the quotient diverges.
        """
        facts, part = self.facts, factor.atom
        if part and part.op in ("exp", "power"):
            return None if part.op == "exp" else self._require_inside(part.args[0])
        start = at(facts, factor, ZERO)
        ensure(is_regular(facts, factor) and facts.proves(start, "!="), "a divisor may vanish at 0")
        rest = 1 - factor / start
        if ends := line(rest, Z):
            scales = coefficients_in(top, Z)
            residue = total(scale * ends[0] ** power_ for power_, scale in enumerate(reversed(scales)))
            demand(facts, 1 - ends[0] * self.point, ZERO if residue.series else residue)
            return demand(facts, 1 + ends[0] * self.point, ZERO if residue.series else residue)
        ensure(
            facts.nonnegative(rest) and facts.proves(self.point, ">="), "a divisor may vanish inside the disc"
        )
        return demand(facts, 1 - by_parts(facts, rest, self.point), ZERO if top.series else top)

    def _atom(self, part: Atom) -> Term:
        facts = self.facts
        if not part.series or part == Z.atom:
            return self.place if part.series else lifted(part)
        if part.op in ("sum", "product"):
            return under(facts, part, lambda inside, body: by_parts(inside, body, self.place))
        ensure(part.op != "inverse", "a divisor may be zero")
        inner = by_parts(facts, part.args[2 if part.op == "series" else 0], self.place)
        if part.op == "series":
            self._require(*part.args)
            return value_at(facts, part.args[0], part.args[1], inner)
        if part.op == "power":
            exponent = part.args[1]
            whole_ = exponent.integer and (facts.proves(exponent, ">=") or facts.proves(inner, "!="))
            ensure(whole_ or sign(facts, inner) > 0, "a power may become undefined")
            if (
                not (exponent.integer and facts.proves(exponent, ">="))
                and part.args[0] != Z
                and self.point != 0
            ):
                self._require_inside(part.args[0])
            return power(facts, inner, exponent)
        if part.op == "log" and self.point != 0:
            self._require_inside(part.args[0])
        return (exp if part.op == "exp" else log)(facts, inner)

    def _require(self, base: Term, order: Term, inner: Term) -> None:
        """A base at W(z) may be summed at v if it converges at the sum of the absolute values of W's terms there."""
        facts, point = self.facts, self.point
        reach, majorant, ends = by_parts(facts, inner, point), None, line(inner, Z)
        sizes = [facts.absolute(term, ">=") for term in ((ends[0] * point, ends[1]) if ends else ())]
        if ends and ends[1] == 0:
            pass  # the point keeps its sign, which tells Gauss's test whether the terms alternate
        elif (size := facts.absolute(point, ">=")) is not None and facts.nonnegative(inner):
            reach = by_parts(facts, inner, size)
        elif sizes and sizes[0] is not None and sizes[1] is not None:
            reach = sizes[0] + sizes[1]
        elif point != 0:
            majorant = (inner, point)
        require(facts, base, None if self.place.series or point == 0 else order, reach, majorant)


def tail(facts: Facts, series: Term, order: Term) -> Term:
    """The series of a tail of any order. Each step takes X to (X(1) - X)/(1 - z)."""
    ensure(order.integer and facts.proves(order, ">="), "a tail whose order may be negative")
    if order.literal is None:
        try:
            converges(facts, series, order - 1, ONE)
        except Wanted:
            if not facts.proves(order, ">"):
                raise Doubt("a tail of order 0 is no sum", order, ">") from None
            raise
        return gf(atom("tails", series, order))
    ensure(order.literal <= MAX_ORDER, "a tail of too high an order")
    for _ in range(order.literal):
        series = (compose(facts, series, ONE) - series) / (1 - Z)
    return series


def tail_at(facts: Facts, series: Term, order: Term, index: Term) -> Term:
    """A tail at any integer. Below 0, each order adds up the values of the one before."""
    ensure(index.integer, "an index that may not be an integer")
    if order.literal is None:
        tail(facts, series, order)
        early = index.literal is None and -MAX_ORDER < index.constant < 0 and not facts.proves(index, ">=")
        if early and facts.proves(order, ">"):
            return tail_at(facts, series, order, index + 1) + tail_at(facts, series, order - 1, index + 1)
        return atom("tail", series, order, index)
    if facts.proves(index, ">="):
        return at(facts, tail(facts, series, order), index)
    ensure(0 <= order.literal <= MAX_ORDER, "a tail whose order is negative or too high")
    moments = (
        compose(facts, derivative(facts, series, lifted(j)), ONE) / factorial(j) for j in range(order.literal)
    )
    polynomial = total(
        binomial(facts, -index - 1, order - 1 - j) * moment for j, moment in enumerate(moments)
    )
    return polynomial + (-ONE) ** order.literal * at(facts, series / (1 - Z) ** order.literal, index)


def in_the_limit(facts: Facts, polynomial: Term, place: Term) -> Term:
    """The limit of a polynomial in series as z tends to ``place``, which may exist where its sum does not."""
    return by_parts(facts, _without_idle(facts, polynomial, place), place)


def _without_idle(facts: Facts, polynomial: Term, place: Term) -> Term:
    """By Abel's theorem, (w - z)^j times the j-th derivative of F tends to 0 at w if F converges there."""
    for part in polynomial.atoms if place.value else ():
        if (
            part.op == "series"
            and part.args[2] == Z
            and part not in polynomial.denominator.atoms
            and (order := part.args[1].literal)
        ):
            rest, factor, *higher = [*coefficients_in(polynomial, lifted(part)), ZERO]
            plain = all(a == Z.atom or not a.series for a in factor.atoms) and factor.denominator == 1
            roots = sum(k for f, k in factors(factor)[1] if (f / (Z - place)).value is not None)
            if plain and len(higher) == 1 and roots:
                require(facts, part.args[0], lifted(max(order - roots, 0)), place)
                polynomial = rest
    return polynomial
