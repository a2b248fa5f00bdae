"""The terms of a sum, or of a series: how they may be grouped, and what follows from the sign of each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from .algebra.facts import Facts, Relation
from .algebra.limits import Unjustified, ensure
from .algebra.terms import ONE, ZERO, Term, total
from .calculus import functions
from .calculus.coefficients import at, is_regular
from .calculus.composition import compose
from .calculus.sums import summed
from .cases import Case, granting
from .fields import Step
from .goals import Goal
from .steps import Fact, stated

MAX_CUTS = 12


def regrouped(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """A sum, or a coefficient of a product, as the sums in the index slope × n + shift between some cuts."""
    term, shift = (stated(facts, step.term(key, ZERO)) for key in ("term", "shift"))
    slope, cuts = step.number("slope", -1, 1, 1), [stated(facts, cut) for cut in step.terms("cuts")]
    ensure(slope and shift.integer and all(cut.integer for cut in cuts), "no change of index")
    ensure(1 < len(cuts) <= MAX_CUTS, "too few cuts, or too many")
    ensure(all(facts.proves(b - a, ">=") for a, b in pairwise(cuts)), "the cuts may be out of order")
    summand, first, last = _summands(facts, term, step)
    low, high = (first - shift, last - shift) if slope == 1 else (shift - last, shift - first)
    ensure(facts.proves(low - cuts[0], ">=") and facts.proves(cuts[-1] - high, ">"), "a term may be left out")

    def part(start: Term, stop: Term) -> Term:
        inside, n = facts.over(start, stop - 1), facts.fresh
        present = functions.step(inside, n - low) * functions.step(inside, high - n)
        body = present * summand(inside, slope * n + shift) if present != 0 else ZERO
        return summed(facts, body, start, stop - 1)

    return term - total(part(*ends) for ends in pairwise(cuts)), "="


def _summands(facts: Facts, term: Term, step: Step) -> tuple[Callable[[Facts, Term], Term], Term, Term]:
    """The summand at an index, and the first and the last index."""
    if term.atom and term.atom.op == "sum":
        body, index, first, last = term.atom.args
        return lambda inside, n: inside.substitute(body, {index: n}), first, last
    if not (term.atom and term.atom.op == "at"):
        raise Unjustified("neither a sum nor a coefficient")
    (series, place), factor = term.atom.args, stated(facts, step.term("factor"))
    other = stated(facts, step.term("cofactor"))
    ensure(factor * other == series, "the factors are not those of the series")
    ensure(is_regular(facts, factor) and is_regular(facts, other), "a series that may have a pole")
    return lambda inside, n: at(inside, factor, n) * at(inside, other, place - n), ZERO, place


class Block(NamedTuple):
    """A step with a proof inside it: what that has to show, and the fact that then follows."""

    goal: Callable[[Facts, Step], Goal]
    relation: Callable[[Facts, Step], Relation]

    def fact(self, facts: Facts, step: Step) -> Fact:
        """The fact, under facts that hold the conditions of the proof inside."""
        relation, facts = granting(facts, lambda f: self.relation(f, step), lambda wanted: wanted.written)
        return Fact(*relation, facts.conditions)


def _auxiliary(facts: Facts, step: Step) -> Goal:
    return Goal(facts, stated(facts, step.term("gives")), ">=")


def _each_coefficient(facts: Facts, step: Step) -> Goal:
    series, low = stated(facts, step.term("series")), stated(facts, step.term("low", ZERO))
    ensure(is_regular(facts, series), "a series that may have a pole")
    ensure(low.integer and facts.proves(low, ">="), "the first index may be negative")
    inside = facts.over(low, None)
    return Goal(inside, at(inside, series, facts.fresh), ">=")


def _all_coefficients(facts: Facts, step: Step) -> Relation:
    ensure(step.term("low", ZERO) == 0, "a coefficient is left out")
    return step.term("series"), ">="


def _further_terms(facts: Facts, step: Step) -> Relation:
    """The total of a series, less its terms before ``low``."""
    series, last = step.term("series"), step.term("low", ZERO) - 1
    head = ZERO if last == -1 else summed(facts, at(facts.over(ZERO, last), series, facts.fresh), ZERO, last)
    return compose(facts, series, ONE) - head, ">="


BLOCKS: Mapping[str, Block] = {
    "auxiliary": Block(_auxiliary, lambda _, step: (step.term("gives"), ">=")),
    "coefficients": Block(_each_coefficient, _all_coefficients),
    "further terms": Block(_each_coefficient, _further_terms),
}
