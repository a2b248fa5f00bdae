"""Taking a term to other facts: each atom is built again by its own rule, from the inside out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..algebra.facts import Facts, remembered
from ..algebra.limits import ensure
from ..algebra.terms import (
    BINDERS,
    DECLARED,
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    atom,
    factors,
    lifted,
    mapped,
    product,
)
from . import functions
from .coefficients import at, is_nonzero, is_regular, value_at
from .composition import by_parts, compose, tail, tail_at
from .derivatives import derivative, whole
from .lagrange import inverse_series
from .products import multiplied
from .sums import generating, summed

_Values = tuple[tuple[Atom, Term], ...]


@dataclass(frozen=True, eq=False)
class Calculus(Facts):
    """Facts, with the rules that they may call on."""

    def substitute(self, term: Term, values: Mapping[Term, Term] | None = None) -> Term:
        return _term(self, term, tuple((name.atoms[0], value) for name, value in (values or {}).items()))

    def constant_term(self, series: Term) -> Term | None:
        return at(self, series, ZERO) if is_regular(self, series) else None

    def is_nonzero_series(self, factor: Term) -> bool:
        return is_nonzero(self, factor)

    def require_parts(self, series: Term, point: Term, strictly: bool) -> None:
        if strictly:
            by_parts(self, series, point + Z)
        else:
            compose(self, series, point + Z, True)


@remembered
def _term(facts: Facts, term: Term, values: _Values) -> Term:
    # A binder takes the next free index, and would capture a symbol of that name which is not in force.
    ensure(facts.symbols.union(name for name, _ in values) >= term.free, "a symbol that is not in force")

    def image(part: Atom) -> Term:
        return _atom(facts, part, tuple(pair for pair in values if pair[0] in part.free))

    if not term.atoms:
        return term
    top = mapped(term.numerator, image)
    if top == 0 or term.denominator == 1:
        return top
    scale, parts = factors(term.denominator)
    return (
        top * product(functions.divide(facts, ONE, mapped(p, image)) ** k for p, k in parts) / lifted(scale)
    )


@remembered
def _atom(facts: Facts, part: Atom, values: _Values) -> Term:
    if part.name or part == Z.atom:
        return values[0][1] if values else lifted(part)
    if facts.outer and not values and facts.spans[-1].variable.free.isdisjoint(part.free):
        return _atom(facts.outer, part, ())
    if part.op in BINDERS:
        return _binder(facts, part, values)
    args = [_term(facts, argument, values) for argument in part.args]
    match part.op:
        case "series":
            return _series(facts, part.args[0], *args)
        case "member":
            ensure(all(argument.integer for argument in args[1:]), "an index that may not be an integer")
            return atom("member", *args)
        case "whole":
            return args[0]
        case "inverse":
            return functions.divide(facts, ONE, args[0])
        case "floor":
            return functions.floor(args[0])
    return _RULES[part.op](facts, *args)


def _binder(facts: Facts, part: Atom, values: _Values) -> Term:
    body, index, *limits = part.args
    low, high = (_term(facts, limit, values) for limit in limits) if limits else (ZERO, None)
    body = _term(facts.over(low, high), body, (*values, (index.atoms[0], facts.fresh)))
    if high is None:
        return generating(facts, body, low)
    return (summed if part.op == "sum" else multiplied)(facts, body, low, high)


def _series(facts: Facts, old: Term, base: Term, order: Term, place: Term) -> Term:
    """``base`` is a declared sequence, or the series that the ``old`` base has become."""
    ensure(order.integer and facts.proves(order, ">="), "a derivative whose order may be negative")
    ensure(is_regular(facts, place), "a series that may have a pole")
    if old.atoms[0].op in DECLARED:
        return value_at(facts, base, order, place)
    kept = whole(facts, base) if base.series else None
    if kept is not None and (kept.atoms[0].op != "whole" or old.atoms[0].op == "whole"):
        return value_at(facts, kept, order, place)
    return compose(facts, derivative(facts, base, order), place, True)


_RULES: Mapping[str, Callable[..., Term]] = {
    "at": at,
    "tail": tail_at,
    "tails": tail,
    "implicit": inverse_series,
    **{op: getattr(functions, op) for op in ("step", "power", "exp", "log", "reciprocal", "binomial")},
}
