"""The rules of creative telescoping. docs/telescoping.md gives their fields.

The antidifference is a function with a value at every index: where its divisor may vanish it has an ``inverse``,
which cancels nothing. So the identity between terms holds on the whole range, or the step is rejected.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from flint import fmpq_poly

from .algebra.conditions import Doubt
from .algebra.facts import Facts, Relation
from .algebra.limits import ensure, spend
from .algebra.terms import ZERO, Atom, Term, factors, lifted, split
from .calculus.coefficients import at, is_regular
from .calculus.convergence import coefficients_in, require
from .calculus.decay import tends_to_zero
from .calculus.functions import falling, power
from .calculus.ratios import MAX_GAP, added, aligned, at_least_zero, cancel, has_zero_factor
from .calculus.sums import summed
from .cases import Case
from .fields import Step
from .goals import Change, Goal
from .steps import Fact, Inference, given, stated

#: Sums, each with its weight.
_Sums = Mapping[Atom, Term]


def is_sum(part: Atom) -> bool:
    """Whether an atom is a sum of numbers: a finite one, or a derivative of a given series at a number."""
    if part.op != "series":
        return part.op == "sum" and not part.series
    base, order, _ = part.args
    return not part.series and base.atoms[0].op == "terms" and order.literal in range(MAX_GAP)


def ends(part: Atom) -> tuple[Term, Term | None]:
    """The first index of a sum, and its last if it has one."""
    return (part.args[2], part.args[3]) if part.op == "sum" else (part.args[1], None)


def summand(facts: Facts, part: Atom, index: Term) -> Term:
    """The term of a sum at any index."""
    if part.op == "sum":
        return facts.substitute(part.args[0], {part.args[1]: index})
    (body, own), (order, point) = part.args[0].atoms[0].args, part.args[1:]
    weight = falling(index, order.literal or 0) * power(facts, facts.substitute(point), index - order)
    return weight * facts.substitute(body, {own: index})


def _terms(facts: Facts, sums: _Sums, index: Term) -> Term:
    return added(weight * summand(facts, part, index) for part, weight in sums.items())


def _vanish(gap: Facts, sums: _Sums) -> bool:
    return has_zero_factor(gap, aligned(gap, [_terms(gap, sums, gap.spans[-1].variable)], False)[0])


def _between(facts: Facts, sums: _Sums, start: Term, stop: Term) -> Term:
    """The terms from ``start`` to before ``stop``, which count as negative if ``stop`` comes first."""
    if (count := (stop - start).literal) is not None:
        ensure(abs(count) <= MAX_GAP, "too many terms lie outside the range")
        terms = added(_terms(facts, sums, start + j) for j in range(min(count, 0), max(count, 0)))
        return terms if count > 0 else -terms
    gaps = [facts.over(a, b - 1) for a, b in ((start, stop), (stop, start)) if not facts.proves(a - b, ">=")]
    others = [gap.spans[-1] for gap in gaps if not _vanish(gap, sums)]
    for _, first, last in others:
        reason = "the terms outside the range are not shown to be zero"
        ensure(len(others) < len(gaps), reason)
        raise Doubt(reason, first - (last or ZERO) - 1, ">=")
    return ZERO


def _outside(facts: Facts, sums: _Sums, low: Term, high: Term | None) -> Iterator[Term]:
    """The parts by which the sums differ from those of the same terms from ``low`` to ``high``."""
    for limits in dict.fromkeys(map(ends, sums)):
        own = {part: weight for part, weight in sums.items() if ends(part) == limits}
        first, last = facts.substitute(limits[0]), limits[1] and facts.substitute(limits[1])
        if last is None or high is None:
            ensure(last is high, "a finite sum and an infinite one have no common range")
            for part in own:
                require(facts, part.args[0], first, facts.substitute(part.args[2]))
        else:
            at_least_zero(facts, last - first + 1, "the range of a sum may be reversed")
            yield _between(facts, own, high + 1, last + 1)
        yield _between(facts, own, first, low)


def _telescoping(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """If the terms of some sums add up to G(k + 1) - G(k) on a range, there they sum to G(high + 1) - G(low)."""
    term, g, k = step.term("term"), step.term("antidifference"), facts.fresh
    low = stated(facts, step.term("low"))
    high = stated(facts, step.term("high")) if "high" in step.fields else None
    ensure(term.free <= facts.symbols, "a symbol that is not in force")
    ensure(not term.series and not g.series, "a series where a number is needed")
    parts = split(term, is_sum)
    ensure(all(core.atom for core, _ in parts), "the term is no linear combination of sums")
    sums, inside = {core.atoms[0]: facts.substitute(scale) for core, scale in parts}, facts.over(low, high)
    terms = [_terms(inside, sums, k), inside.substitute(g), -inside.substitute(g, {k: k + 1})]
    ensure(cancel(inside, terms), "the terms are not shown to be the differences of the antidifference")
    if high is None:
        ensure(tends_to_zero(facts, g, low), "the antidifference is not shown to tend to zero")
    else:
        at_least_zero(facts, high - low + 1, "the range may be reversed")
    last = ZERO if high is None else facts.substitute(g, {k: high + 1})
    boundary = added(
        aligned(facts, [*_outside(facts, sums, low, high), last, -facts.substitute(g, {k: low})])
    )
    return added([*(weight * facts.substitute(part.term) for part, weight in sums.items()), -boundary]), "="


def _convolution(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """A coefficient of a product of two power series, as a sum."""
    left, right, index = (stated(facts, step.term(key)) for key in ("left", "right", "index"))
    ensure(is_regular(facts, left) and is_regular(facts, right), "a series that may have a pole")
    inside, k = facts.over(ZERO, index), facts.fresh
    term = at(inside, left, k) * at(inside, right, index - k)
    return at(facts, left * right, index) - summed(facts, term, ZERO, index), "="


def doubtful_factors(facts: Facts, term: Term) -> list[Term]:
    """The factors that are not shown to differ from zero. A polynomial in one integer may have no root there."""

    def has_no_root(factor: Term) -> bool:
        if len(factor.atoms) != 1 or not factor.atoms[0].integer:
            return False
        scales = [scale.constant for scale in coefficients_in(factor, lifted(factor.atoms[0]))]
        spend(len(scales) ** 2)
        return len(scales) <= MAX_GAP and all(root.q != 1 for root, _ in fmpq_poly(scales).roots())

    parts = [part for part, _ in factors(term)[1]] if term != 0 else [term]
    return [part for part in parts if not (facts.proves(part, "!=") or has_no_root(part))]


def _ratios(goal: Goal, step: Step, premises: Sequence[Fact]) -> Goal:
    """M × goal less multiples of equations, where M is not zero, with neighbouring factorials in one form."""
    facts, equations = given(goal.facts, premises), [fact.term for fact in premises if fact.op == "="]
    weights = [step.term("times"), *step.terms("cofactors")]
    ensure(len(weights) == len(equations) + 1, "each equation needs one cofactor")
    ensure(goal.op == "=", "the goal is no equation")
    terms = [*map(facts.substitute, weights), goal.term, *(-equation for equation in equations)]
    ensure(not any(term.series for term in terms), "a series where a number is needed")
    ensure(not doubtful_factors(facts, terms[0]), "the multiplier may be zero")
    terms, count = aligned(facts, terms), len(weights)
    return Goal(facts, added(a * b for a, b in zip(terms[:count], terms[count:], strict=True)), "=")


INFERENCES: Mapping[str, Inference] = {"telescoping": _telescoping, "convolution": _convolution}
CHANGES: Mapping[str, Change] = {"ratios": _ratios}
