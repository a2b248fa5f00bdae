"""The density of a random sum: its first convolution powers, and a bound on the rest."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from ...language.tree import Node, degree
from ..effort import Effort, Unusable
from ..scalars import exp, gamma, real_power
from ..unknowns import Value
from .bumps import NOUGHT, Bump, Shape, combined, convolved, rays

MAX_POWERS, _MAX_BUMPS, _SMALL = 80, 60, fmpq(1, 10**9)


class Growth(NamedTuple):
    """A sequence is at most ``scale`` times ``ratio``^n in size."""

    scale: Value
    ratio: Value


def growth(node: Node, n: str, value: Callable[[Node, int], Value]) -> Growth:
    """A bound on a formula in n ≥ 0, from its form. ``value`` gives a part of it at some n."""
    op, args = node.op, node.args
    if n not in node.free:
        return Growth(abs(value(node, 0)), 1)
    if op == "symbol":
        return Growth(1, 2)
    if op in ("neg", "+", "-", "*"):
        a, b = growth(args[0], n, value), growth(args[-1], n, value)
        if op == "*":
            return Growth(a.scale * b.scale, a.ratio * b.ratio)
        return Growth(a.scale + b.scale, arb(a.ratio).max(arb(b.ratio)))
    if op == "/" and (n not in args[1].free or _is_exponential(args[1], n)):
        top, first = growth(args[0], n, value), value(args[1], 0)
        return Growth(top.scale / abs(arb(first)), top.ratio * abs(arb(first) / value(args[1], 1)))
    if op == "indicator" or (op == "/" and args[1].op == "factorial"):
        return Growth(1, 1) if op == "indicator" else growth(args[0], n, value)
    if _is_exponential(node, n):
        return Growth(abs(value(node, 0)), abs(arb(value(node, 1)) / value(node, 0)))
    if op == "binomial" and all(degree(part, {n}) <= 1 for part in args):  # it is at most 2^(|top| + |k|)
        starts = sum(abs(value(part, 0)) for part in args)
        return Growth(2 ** arb(starts), 2 ** arb(sum(abs(value(part, 1) - value(part, 0)) for part in args)))
    raise Unusable("no bound on the terms of a count")


def _is_exponential(node: Node, n: str) -> bool:
    power = node.op == "exp" or (node.op in ("^", "real^") and n not in node.args[0].free)
    return power and degree(node.args[-1], {n}) == 1


def random_sum(
    count: Callable[[int], Value], bound: Growth | int, f: Shape, far: bool, effort: Effort
) -> Shape:
    """The sum of count(n) times the n-fold convolution of f over n ≥ 1. A ``bound`` that is an index ends the count.

    The rest is small up to a few units, or if ``far`` it has a small integral to infinity.
    """
    folded = f = rays(f)
    parts, rest = [(count(1), f)], None
    for n in range(2, (bound if isinstance(bound, int) else MAX_POWERS) + 1):
        folded = convolved(folded, f, effort)
        parts.append((count(n), folded))
        if isinstance(bound, Growth) and n % 4 == 0:
            effort.spend(8 * len(folded))
            rest = _rest(bound, f, folded, n, far)
            if len(folded) > _MAX_BUMPS or (rest and rest[0] * exp(2 * rest[1]) < _SMALL):
                break
    if isinstance(bound, int):
        return combined(*parts)
    if rest is None:
        raise Unusable("there is no bound on the rest of a random sum")
    return combined(*parts, (arb(0, rest[0].upper()), {Bump(NOUGHT, rate=rest[1]): 1}))


def _rest(bound: Growth, f: Shape, folded: Shape, n: int, far: bool) -> tuple[arb, fmpq] | None:
    """M and s such that the terms after the n-th add up to at most M exp(s y).

    Each convolution with f multiplies such a bound by at most the integral of |f(y)| exp(−s y).
    """
    fastest, rests = max((bump.rate for bump in f), default=fmpq(-1)), []
    rates = [fastest / k for k in (4, 16, 64)] if far else [fmpq(2**k, 2) for k in range(8)]
    for s in (s for s in rates if s > fastest and all(bump.rise >= 0 for bump in folded)):
        step = bound.ratio * sum((_norm(bump, s, True) * abs(scale) for bump, scale in f.items()), arb(0))
        if step < 1:
            peak = sum(_norm(bump, s, False) * abs(scale) for bump, scale in folded.items())
            rests.append((bound.scale * arb(bound.ratio) ** n * peak * step / (1 - step), s))
    return min(rests, key=lambda pair: (pair[0] * exp(2 * pair[1])).upper(), default=None)


def _norm(ray: Bump, s: fmpq, integrated: bool) -> Value:
    """The integral, or the greatest value, of a ray times exp(−s y)."""
    a, decay = ray.rise, s - ray.rate
    peak = real_power(a / decay, a) * exp(-a) if a > 0 else 1
    return arb(exp(-s * ray.start)) * (gamma(a + 1) * real_power(decay, -a - 1) if integrated else peak)
