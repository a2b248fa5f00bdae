"""The rules for inequalities between sums and between series.

Of a series, ``>= 0`` says that no coefficient is negative. docs/inequalities.md gives each step with its fields.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .algebra.facts import Facts, Relation
from .algebra.limits import ensure
from .algebra.terms import ONE, ZERO, Atom, Term, Z, mapped, total
from .calculus.coefficients import at, is_regular
from .calculus.composition import by_parts, compose
from .calculus.derivatives import derive
from .calculus.functions import indicator, power
from .cases import Case, resting_on
from .fields import Step
from .goals import Change, Goal
from .steps import Fact, Inference, given, stated
from .summands import regrouped

MAX_ORDER = 8


def has_sign(facts: Facts, term: Term, premises: Sequence[Fact] = (), op: str = ">=") -> bool:
    """Whether a number or a series is not negative, or a number positive: as a premise, or by its form."""
    if term.series and op != ">=":
        return False
    if any(fact.term == term and fact.op in (op, ">") for fact in premises):
        return True
    return facts.nonnegative(term) if term.series else facts.proves(term, op)


def weighing(goal: Goal, step: Step, premises: Sequence[Fact]) -> Goal:
    """goal = K × remainder + the sum of weights times facts. Only the weight of an equation may be negative."""
    facts, op = given(goal.facts, premises), step.text("op", goal.op)
    rest, remainder = stated(goal.facts, step.term("rest", ONE)), stated(goal.facts, step.term("gives"))
    weights = [stated(goal.facts, weight) for weight in step.terms("weights")]
    ensure(goal.op != "=" and (op == goal.op or (goal.op, op) == (">", ">=")), "the goal is no inequality")
    ensure(len(weights) <= len(premises), "a weight has no fact")
    pairs = list(zip(weights, premises, strict=False))
    for weight, fact in pairs:
        ensure(fact.op == "=" or "!=" not in (fact.op, op), "a fact has no sign")
        ensure(fact.op == "=" or has_sign(facts, weight, premises), "a weight may be negative")
    ensure(
        has_sign(facts, rest, premises, ">=" if op == ">=" else ">"),
        "the factor of the remainder may have the wrong sign",
    )
    products = [weight * fact.term for weight, fact in pairs]
    ensure(goal.term == rest * remainder + total(products), "the identity is false")
    if goal.op == ">":
        ensure(not any(term.series for term in (remainder, rest, *products)), "a series has no sign")
        strict = (fact.op == ">" and has_sign(facts, weight, premises, ">") for weight, fact in pairs)
        ensure(op == ">" or any(strict), "no part is shown to be positive")
    return Goal(resting_on(goal.facts, facts.conditions), remainder, op)


def _unsigned(facts: Facts, step: Step, key: str, premises: Sequence[Fact]) -> Term:
    """A field that is a number or a power series, with no negative term."""
    term = stated(facts, step.term(key))
    ensure(is_regular(facts, term), "a series that may have a pole")
    ensure(has_sign(facts, term, premises), f"the {key} may have a negative term")
    return term


def _at_most_one(facts: Facts, series: Term, premises: Sequence[Fact]) -> None:
    ensure(has_sign(facts, (1 - series) / (1 - Z), premises), "a partial sum may be above 1")


def _tail(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """(X(w) - X)/(w - z) has at z^n the sum of X's terms past n, each times a power of w."""
    series, place = (_unsigned(facts, step, key, premises) for key in ("series", "place"))
    ensure(not place.series, "a series where a number is needed")
    return (compose(facts, series, place) - series) / (place - Z), ">="


def _slope(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    return derive(facts, _unsigned(facts, step, "series", premises)), ">="


def _renewal(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """1/(c - A) is the sum of A^n/c^(n + 1), where A has no constant term."""
    series = stated(facts, step.term("series"))
    ensure(is_regular(facts, series), "a series that may have a pole")
    first = at(facts, series, ZERO)
    ensure(has_sign(facts, first, premises, ">"), "the first term may not be positive")
    ensure(has_sign(facts, first - series, premises), "a later term may be positive")
    return ONE / series, ">="


def _compounding(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """X(H) ((1 - H)/(1 - z))^k. Where H is 1 and X has a pole there, it is the limit of that for tH as t rises to 1."""
    series, place = (_unsigned(facts, step, key, premises) for key in ("series", "place"))
    order = step.number("order", 0, MAX_ORDER, 0)
    if order:
        _at_most_one(facts, place, premises)
    return compose(facts, series * (1 - Z) ** order, place) / (1 - Z) ** order, ">="


def _mean_value(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """P(G) - P(F) is G - F times a series with no negative term, whose total is at most P'(1) if F's and G's are 1.

    So if no term of W (G - F) is below -c, none of W (P(G) - P(F)) is below -c P'(1).
    """
    outer, first, second, slack = (
        _unsigned(facts, step, key, premises) for key in ("series", "first", "second", "slack")
    )
    times = stated(facts, step.term("times"))
    ensure(not slack.series, "a series where a number is needed")
    ensure(
        has_sign(facts, times * (second - first) + slack / (1 - Z), premises),
        "the inner series are not shown to be in order",
    )
    difference = times * (compose(facts, outer, second) - compose(facts, outer, first))
    if slack == 0:
        return difference, ">="
    for inner in (first, second):
        _at_most_one(facts, inner, premises)
    return difference + slack * compose(facts, Z * derive(facts, outer), ONE) / (1 - Z), ">="


def _limit(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """If W has a total, the derivative of (1 - z) W tends to -W(1), by Abel's theorem."""
    series = stated(facts, step.term("series"))
    slope = derive(facts, (1 - Z) * mapped(series.numerator, _formula) / series.denominator)
    top, below = (by_parts(facts, side, ONE) for side in (slope.numerator, slope.denominator))
    return below * compose(facts, series, ONE) + top, "="


def _formula(part: Atom) -> Term:
    """The formula of a series that was kept whole, and else the atom itself."""
    base = part.args[0].atoms[0] if part.op == "series" and part.args[1:] == (ZERO, Z) else None
    return base.args[0] if base and base.op == "whole" else part.term


def _growth(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """b^e is at least 1 if b is on the side of 1 that e is of 0."""
    base, exponent = (stated(facts, step.term(key)) for key in ("base", "exponent"))
    ensure(not (base.series or exponent.series), "a series where a number is needed")
    ensure(facts.proves(base, ">"), "the base may not be positive")
    ensure(facts.proves((base - 1) * exponent, ">="), "the power may be below 1")
    return power(facts, base, exponent) - 1, ">="


def _branch(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """B - c max(x, 0) is at most B, and at most B - c x. So a bound on an absolute value is two bounds."""
    ensure(premises and premises[0].op in (">=", ">"), "the step needs an inequality")
    term, times = (stated(facts, step.term(key)) for key in ("term", "times"))
    ensure(not any(part.series for part in (term, times, premises[0].term)), "a series has no sign")
    ensure(facts.proves(times, ">="), "a weight may be negative")
    excess = term * (indicator(facts, term, ">=") - step.number("side", 0, 1))
    return premises[0].term + times * excess, premises[0].op


INFERENCES: Mapping[str, Inference] = {
    "tail": _tail,
    "slope": _slope,
    "renewal": _renewal,
    "compounding": _compounding,
    "mean value": _mean_value,
    "limit": _limit,
    "growth": _growth,
    "branch": _branch,
    "regrouped": regrouped,
}
CHANGES: Mapping[str, Change] = {"weights": weighing}
