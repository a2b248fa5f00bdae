"""Two rules that take an equation inside a formula: equal arguments give equal values, and T = W Φ(T) has one root."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .algebra.facts import Facts, Relation
from .algebra.limits import Unjustified, ensure
from .algebra.terms import ZERO, Term, atom
from .calculus.composition import compose
from .calculus.derivatives import derive
from .cases import Case
from .fields import Step
from .steps import Fact, Inference, stated

#: For each kind of atom, the arguments that may be replaced.
ARGUMENTS = {"power": (0, 1), "series": (2,)} | dict.fromkeys(
    ("exp", "log", "at", "reciprocal", "binomial"), (0,)
)


def _ensure_zero(facts: Facts, term: Term, premises: Sequence[Fact]) -> None:
    """A term is zero as it stands, or as a multiple of an equation."""
    each = (term.numerator / fact.term for fact in premises if fact.op == "=" and fact.term != 0)
    ensure(
        term == 0 or any(facts.proves(times.denominator, "!=") for times in each),
        "the equation does not show it",
    )


def _congruence(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """An atom keeps its value if one argument is replaced by an equal one."""
    term, value = (stated(facts, step.term(key)) for key in ("term", "value"))
    part, position = term.atom, step.number("argument", 0, 2)
    if part is None or position not in ARGUMENTS.get(part.op, ()):
        raise Unjustified("no such argument can be replaced")
    old = part.args[position]
    ensure(old.series >= value.series and old.integer <= value.integer, "the value is of another kind")
    _ensure_zero(facts, old - value, premises)
    return term - facts.substitute(
        atom(part.op, *part.args[:position], value, *part.args[position + 1 :])
    ), "="


def _fixed_point(case: Case, facts: Facts, step: Step, premises: Sequence[Fact]) -> Relation:
    """T(W) is S if S = W Φ(S), where W and S are series with no constant term.

    Of numbers from 0, and a Φ with no negative term, T(W) is the least such S. As Φ is convex, S is the least if
    W Φ'(S) < 1.
    """
    term, value = (stated(facts, step.term(key)) for key in ("term", "value"))
    part = term.atom
    if part is None or part.op != "series" or part.args[1] != 0 or part.args[0].atoms[0].op != "implicit":
        raise Unjustified("the term is not defined by a fixed point")
    phi, place = part.args[0].atoms[0].args[0], part.args[2]
    if place.series:
        ensure(
            facts.constant_term(place) == facts.constant_term(value) == ZERO,
            "a constant term may not be zero",
        )
    else:
        ensure(not value.series and facts.nonnegative(phi), "a term may be negative")
        margin = 1 - place * compose(facts, derive(facts, phi), value)
        least = facts.proves(place, ">=") and facts.proves(value, ">=") and facts.proves(margin, ">")
        ensure(least, "there may be a smaller fixed point")
    _ensure_zero(facts, value - place * compose(facts, phi, value), premises)
    return term - value, "="


INFERENCES: Mapping[str, Inference] = {"congruence": _congruence, "fixed point": _fixed_point}
