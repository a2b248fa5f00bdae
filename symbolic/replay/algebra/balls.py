"""The sign of a number that has no symbol, by ball arithmetic."""

from __future__ import annotations

from typing import Any

from flint import arb

from ....exact.settings import working_precision
from .terms import Atom, Polynomial, Term

_BITS = 400


def ball_sign(term: Term) -> int:
    """1 or -1 if a ball around the value shows it, else 0."""
    with working_precision(_BITS):
        ball = _ball(term)
        return int(ball > 0) - int(ball < 0)


def _ball(term: Term) -> Any:
    return _polynomial(term.top) / _polynomial(term.below)


def _polynomial(polynomial: Polynomial) -> Any:
    result = arb(0)
    for monomial, scale in polynomial.items():
        value = arb(scale)
        for part, count in monomial:
            value *= _atom(part) ** count
        result += value
    return result


def _atom(part: Atom) -> Any:
    if part.op not in ("exp", "log", "power", "reciprocal"):
        return arb("nan")
    first, last = _ball(part.args[0]), _ball(part.args[-1])
    if part.op == "power":
        return (first.log() * last).exp()
    return (first + 1).rgamma() if part.op == "reciprocal" else getattr(first, part.op)()
