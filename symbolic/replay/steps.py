"""The steps of a proof. Each is checked against the facts before it; none involves a search.

docs/certificates.md gives each kind of step with its fields.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..language.claim import Claim
from ..language.tree import Node, Statement
from .algebra.conditions import Comparison, Condition, Doubt, Wanted
from .algebra.facts import Facts, Relation, extended
from .algebra.limits import Unjustified, ensure
from .algebra.terms import ONE, Term, Z, depends, factors, product, total
from .calculus.coefficients import at
from .calculus.composition import in_the_limit
from .calculus.derivatives import derive
from .calculus.functions import power, reciprocal
from .calculus.laws import LAWS
from .calculus.ranges import aligned
from .calculus.sums import generating, summed
from .cases import Case, granting, is_domain, limits, resting_on
from .fields import Step
from .lowering import Lowering

#: An induction may go down to this value, so that it is well founded.
FLOOR = -100


class Fact(NamedTuple):
    """``term op 0``, wherever the assumptions and the ``conditions`` hold."""

    term: Term
    op: str
    conditions: tuple[Condition, ...]


#: A rule that adds a fact.
Inference = Callable[[Case, Facts, Step, Sequence[Fact]], Relation]


def stated(facts: Facts, term: Term) -> Term:
    """A term from a certificate, which must be in normal form. That shows its denominators not to be zero."""
    try:
        ensure(facts.substitute(term) == term, "a term is not in normal form")
    except Wanted:
        raise Unjustified("a term needs a condition that the claim does not call for") from None
    return term


def given(facts: Facts, premises: Iterable[Fact]) -> Facts:
    """The facts with the premises' conditions, and with those premises that are no equations."""
    premises = list(premises)
    facts = resting_on(facts, (condition for fact in premises for condition in fact.conditions))
    return extended(facts, ((fact.term, fact.op) for fact in premises if fact.op != "="))


def _shown(facts: Facts, term: Term, op: str, reason: str) -> None:
    if not facts.proves(term, op):
        raise Doubt(reason, term, op)


def _instance(
    lowering: Lowering, statement: Statement, step: Step, check: Callable[[Lowering], None]
) -> Relation:
    """A statement at some indices; or, with ``over``, multiplied by z^n and summed over the range of one."""
    facts, values, over = lowering.facts, step.terms_by_name("at"), step.text("over", "")
    names = [span.name for span in statement.ranges]
    ensure(sorted([*values, *[over] * bool(over)]) == sorted(names), "each index needs one value")
    for span in statement.ranges:
        low, high = limits(lowering, span.low, span.high)
        inside = lowering.facts.over(low, high) if span.name == over else lowering.facts
        value = facts.fresh if span.name == over else stated(inside, values[span.name])
        ensure(value.integer, "an index that may not be an integer")
        for gap in (value - low, ONE if high is None else high - value):
            _shown(inside, gap, ">=", "an index may be out of its range")
        if span.name == over and high is not None and not lowering.facts.proves(high - low, ">="):
            lowering = replace(lowering, only_if=(high - low, ">="))
        lowering = replace(lowering, facts=inside, names={**lowering.names, span.name: value})
    for guard in statement.guards:
        _shown(lowering.facts, *replace(lowering, assumed=False).relation(guard), "a guard may fail")
    check(lowering)
    (term, op), inside = granting(
        lowering.facts,
        lambda f: replace(lowering, facts=f).relation(statement.relation),
        lambda wanted: lowering.assumed and is_domain(wanted),
    )
    if not over:
        return facts.substitute(term.numerator if op == "=" else term), op
    ensure(op != "!=" and not term.series, "only an equation or an inequality between numbers can be summed")
    n, low, high = inside.spans[-1]
    if op == "=" and len(names) == 1 and inside.conditions == facts.conditions:
        term, low, high = aligned(facts, term, low, high)
        inside = facts.over(low, high)
    if op != "=":  # of a series, >= says that no coefficient is negative
        op = ">="
    elif step.flag("factorial"):
        term *= divisors(term, n, False) * reciprocal(inside, n)
    elif not step.flag("divided"):
        term *= divisors(term, n, True)
    if high is None:
        return generating(facts, term, low), op
    return summed(facts, term * power(inside, Z, n), low, high), op


def divisors(term: Term, index: Term, absorbing: bool) -> Term:
    """A term's denominator, but for the factorials and powers in an index, which have series of their own."""
    parts = factors(term.denominator)[1]
    closed = ("reciprocal", "power", "exp")
    kept = [f for f, _ in parts if f.atom and f.atom.op in closed and depends(f, index)]
    kept += [
        f.atoms[0].args[0] for f in kept if absorbing and f.atoms[0].op == "reciprocal"
    ]  # n!/n is (n - 1)!
    return product(factor**count for factor, count in parts if factor not in kept)


def _assumption(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    statement = case.claim.assumptions[step.number("number", 1, len(case.claim.assumptions)) - 1]
    return _instance(case.lowering(facts), statement, step, lambda _: None)


def _hypothesis(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """The goal at a smaller value of the induction's variable, where the assumptions hold too."""
    certain = tuple(c for c in facts.conditions if not isinstance(c, Comparison) or c.reached)
    if certain != facts.conditions:  # the earlier goal has to be shown to be defined, and not only listed so
        facts = replace(facts, conditions=certain, outer=None)
    name, lowering = case.induction or "", case.lowering(facts, False)
    ensure(name, "this proof is no induction")
    own = name in case.indices
    now = lowering.names[name] if own else lowering.declared[name]
    earlier = {} if own else {name: stated(facts, step.term("earlier"))}

    def check(place: Lowering) -> None:
        value = place.names[name] if own else earlier[name]
        ensure(value.integer, "an index that may not be an integer")
        _shown(place.facts, now - value, ">", "the hypothesis is not at a smaller value")
        _shown(place.facts, value - FLOOR * own, ">=", "the hypothesis may be below the first value")
        for assumption in () if own else case.claim.assumptions:
            if name in case.claim.depends_on(assumption):
                ensure(is_inherited(case.claim, assumption, name), "an assumption changes with the variable")
                before, current = (
                    replace(place, names={}),
                    replace(place, names={}, declared=lowering.declared),
                )
                relations = [] if assumption.ranges else [before.relation(assumption.relation)]
                for end in (
                    s.high for s in assumption.ranges if s.high and name in _behind(case.claim, s.high)
                ):
                    relations.append((current.lower(end) - before.lower(end), ">="))
                for relation in relations:
                    _shown(place.facts, *relation, "an assumption may fail at the smaller value")

    return _instance(
        replace(lowering, declared={**lowering.declared, **earlier}, names={}), case.goal, step, check
    )


def is_inherited(claim: Claim, assumption: Statement, name: str) -> bool:
    """Whether an assumption with ranges has a declared integer at most in upper limits that have no index."""
    indices = {span.name for span in assumption.ranges}
    spans = (
        replace(s, high=None) if s.high and indices.isdisjoint(s.high.free) else s for s in assumption.ranges
    )
    return not indices or name not in claim.depends_on(replace(assumption, ranges=tuple(spans)))


def _behind(claim: Claim, node: Node) -> set[str]:
    return claim.depends_on(Statement(node))


def _supposition(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """A relation that makes the case, or else a guard of the goal."""
    position = step.number("number", 1, len(case.supposed) + len(case.goal.guards)) - 1
    if position >= len(case.supposed):
        return case.relation(case.goal.guards[position - len(case.supposed)], facts)
    term, op = case.supposed[position]
    return facts.substitute(term, case.values), op


def _equation(premises: Sequence[Fact]) -> Term:
    """The first premise. Any others only lend their conditions and signs."""
    ensure(premises and premises[0].op == "=", "the step needs an equation")
    return premises[0].term


def _derivative(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    return derive(facts, _equation(premises)), "="


def _composition(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    return in_the_limit(facts, _equation(premises), stated(facts, step.term("place"))), "="


def _coefficient(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    return at(facts, _equation(premises), stated(facts, step.term("index"))), "="


def _sign(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    """A product whose factors have known signs, for use in linear arithmetic."""
    term = stated(facts, step.term("gives"))
    ensure(facts.proves(term, step.op()), "the sign does not follow")
    ensure(step.op() != "=", "the sign is no inequality")
    return term, step.op()


def _law(case: Case, facts: Facts, step: Step, _: Sequence[Fact]) -> Relation:
    name, terms = step.text("name"), step.terms("terms")
    ensure(name in LAWS and LAWS[name].__code__.co_argcount == len(terms) + 1, "there is no such law")
    formulas = terms[:2] if name == "by parts" else []  # these are in an index, and the law builds them anew
    numbers = [stated(facts, term) for term in terms[len(formulas) :]]
    ensure(
        not any(term.series for term in numbers[_SERIES_TAKEN.get(name, 1) :]),
        "a series where a number is needed",
    )
    return LAWS[name](facts, *formulas, *numbers), "="


#: How many of a law's terms may be series, where that is not just the first.
_SERIES_TAKEN = {
    **dict.fromkeys(("pascal", "next column", "next row", "by parts"), 0),
    **dict.fromkeys(("powers", "recurrence", "inverse power"), 2),
    **dict.fromkeys(("diagonal", "inversion"), 3),
}


def combination(step: Step, premises: Sequence[Fact], *others: Term) -> Term:
    """The sum of each cofactor times its equation, which is zero."""
    equations, cofactors = [fact.term for fact in premises if fact.op == "="], step.terms("cofactors")
    ensure(len(equations) == len(cofactors), "each equation needs one cofactor")
    known = {Z.atom, *(part for term in (*equations, *others) for part in term.atoms)}
    for term in (*cofactors, step.term("times"), step.term("rest", ONE), step.term("gives")):
        ensure(known.issuperset(term.atoms), "a cofactor has an atom that the equations have not")
    ensure(
        all(term.denominator == 1 for term in (*cofactors, step.term("times"))), "a cofactor is no polynomial"
    )
    return total(cofactor * equation for cofactor, equation in zip(cofactors, equations, strict=True))


def _combination(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """Numbers and series have no divisors of zero, so R is zero if M R^k is, and M is not."""
    result, times = step.term("gives"), step.term("times")
    ensure(result.denominator == 1, "the result is no polynomial")
    ensure(
        times * result ** step.number("power", 1, 64, 1) == combination(step, premises),
        "the identity is false",
    )
    ensure(facts.proves(times, "!="), "the multiplier may be zero")
    return result, "="


INFERENCES: Mapping[str, Inference] = {
    "assumption": _assumption,
    "hypothesis": _hypothesis,
    "supposition": _supposition,
    "derivative": _derivative,
    "composition": _composition,
    "coefficient": _coefficient,
    "sign": _sign,
    "law": _law,
    "combination": _combination,
}
