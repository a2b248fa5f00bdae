"""Functions on (0, ∞) as combinations of bumps, up to their values at single points.

No bump is negative, so a coefficient that is a ball encloses every function between the multiples of its bump.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from math import comb
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

from ..effort import Divergent, Effort, Unusable
from ..scalars import divide, exp, gamma, is_ball, power, real_power
from ..unknowns import Value

NOUGHT = fmpq(0)
SHIFTED_POWER = "a fractional or negative power that is shifted or truncated is not integrated here"


class Bump(NamedTuple):
    """(y − start)^rise (end − y)^fall exp(rate (y − start)) between start and end. With no end it is a ray."""

    start: fmpq = NOUGHT
    end: fmpq | None = None
    rise: fmpq = NOUGHT
    fall: fmpq = NOUGHT
    rate: fmpq = NOUGHT

    def __hash__(self) -> int:
        return hash(tuple(map(str, self)))  # many times faster than flint's own


Shape: TypeAlias = dict[Bump, Value]


def exact(value: Value) -> fmpq:
    """A place, an exponent or a rate, which has to be rational."""
    if is_ball(value):
        raise Unusable("a jump, an exponent or a rate is irrational")
    return fmpq(value)


def collected(parts: Iterable[tuple[Bump, Value]]) -> Shape:
    """The sum of multiples of bumps."""
    shape: Shape = {}
    for bump, scale in parts:
        shape[bump] = shape.get(bump, 0) + scale
    return {bump: scale for bump, scale in shape.items() if not scale == 0}  # noqa: SIM201, a ball may be neither


def combined(*parts: tuple[Value, Shape]) -> Shape:
    """A linear combination."""
    return collected((bump, weight * scale) for weight, shape in parts for bump, scale in shape.items())


def window(low: fmpq, high: fmpq | None) -> Shape:
    """1 between two points."""
    return {Bump(low, high): 1} if high is None or low < high else {}


def _expanded(gap: fmpq, exponent: fmpq, sign: int = 1) -> list[tuple[fmpq, Value]]:
    """(gap + sign u)^exponent, as powers of u with their coefficients."""
    if exponent == 0 or (gap == 0 and sign > 0):
        return [(exponent, 1)]
    if exponent.q != 1 or exponent < 0:
        raise Unusable(SHIFTED_POWER)
    n = int(exponent)
    return [(fmpq(k), comb(n, k) * sign**k * gap ** (n - k)) for k in range(n + 1)]


def _cut(bump: Bump, start: fmpq, end: fmpq | None) -> Iterator[tuple[Bump, Value]]:
    """A bump on a part of its interval."""
    falls = [(NOUGHT, 1)] if bump.end is None or end is None else _expanded(bump.end - end, bump.fall)
    for rise, first in _expanded(start - bump.start, bump.rise):
        for fall, second in falls:
            yield (
                Bump(start, end, rise, fall, bump.rate),
                first * second * exp(bump.rate * (start - bump.start)),
            )


def multiplied(left: Shape, right: Shape, effort: Effort) -> Shape:
    """The product at one point."""
    parts = []
    for a, first in left.items():
        for b, second in right.items():
            start, end = (
                max(a.start, b.start),
                min((e for e in (a.end, b.end) if e is not None), default=None),
            )
            for p, third in _cut(a, start, end) if end is None or start < end else ():
                for q, fourth in _cut(b, start, end):
                    effort.spend()
                    bump = Bump(start, end, p.rise + q.rise, p.fall + q.fall, p.rate + q.rate)
                    parts.append((bump, first * second * third * fourth))
    return collected(parts)


def rays(shape: Shape) -> Shape:
    """The same function with no bump that ends. It has to be integrable."""
    parts = []
    for bump, scale in shape.items():
        if bump.rise <= -1:
            raise Unusable("an integral may diverge")
        if bump.end is None:
            parts.append((bump, scale))
            continue
        for more, weight in _expanded(bump.end - bump.start, bump.fall, -1):
            ray = Bump(bump.start, None, bump.rise + more, NOUGHT, bump.rate)
            parts += [
                (ray, scale * weight),
                *((b, -scale * weight * c) for b, c in _cut(ray, bump.end, None)),
            ]
    return collected(parts)


def convolved(left: Shape, right: Shape, effort: Effort) -> Shape:
    """The convolution."""
    parts = []
    effort.spend(3 * (len(left) + len(right)))
    for pair in product(rays(left).items(), rays(right).items()):
        (b, second), (a, first) = sorted(pair, key=lambda part: part[0].rise)
        effort.spend(1 + (a.rate != b.rate) * int(((a.rise + b.rise + 1) * (b.rise + 1)).floor()) // 2)
        parts += [
            (Bump(a.start + b.start, None, k, NOUGHT, r), first * second * c) for k, r, c in _pair(a, b)
        ]
    return collected(parts)


def _pair(a: Bump, b: Bump) -> Iterator[tuple[fmpq, fmpq, Value]]:
    """The convolution of two rays from 0, as powers, rates and coefficients."""
    if a.rate == b.rate:
        yield a.rise + b.rise + 1, a.rate, _beta(a.rise + 1, b.rise + 1)
        return
    if a.rise.q != 1:
        raise Unusable("a convolution has no closed form")
    gap = a.rate - b.rate  # expand (x - y)^n, and integrate y^m exp(gap y) by parts
    for k, weight in _expanded(fmpq(1), b.rise, -1):
        m, scale = int(a.rise + k), weight / gap
        for j in range(m, -1, -1):
            yield b.rise - k + j, a.rate, scale
            last, scale = scale, -scale * j / gap
        yield b.rise - k, b.rate, -last


def _beta(a: fmpq, b: fmpq) -> Value:
    return divide(gamma(a) * gamma(b), gamma(a + b))


def area(shape: Shape) -> Value:
    """The integral over (0, ∞)."""
    slow = {b: scale for b, scale in shape.items() if b.end is None and (b.rate, b.rise) >= (0, -1)}
    last = max((bump.start for bump in slow), default=NOUGHT)
    if left := collected((b, scale * c) for bump, scale in slow.items() for b, c in _cut(bump, last, None)):
        raise (
            Divergent() if all(scale != 0 for scale in left.values()) else Unusable("an integral may diverge")
        )
    ended = ((b._replace(end=last) if b in slow else b, scale) for b, scale in shape.items())
    return sum((scale * _area(bump) for bump, scale in ended if bump.start != bump.end), 0)


def _area(bump: Bump) -> Value:
    a, b = bump.rise + 1, bump.fall + 1
    if min(a, b) <= 0:
        raise Unusable("an integral may diverge")
    if bump.end is None:
        return gamma(a) * real_power(-bump.rate, -a)
    length = bump.end - bump.start
    kummer = arb(bump.rate * length).hypgeom_1f1(arb(a), arb(a + b)) if bump.rate else 1
    return _beta(a, b) * real_power(length, a + b - 1) * kummer


def moved(shape: Shape, slope: fmpq, offset: fmpq) -> Shape:
    """The function at slope y + offset, for y on the whole line."""
    parts = []
    for bump, scale in shape.items():
        start, end = (bump.start - offset) / slope, None if bump.end is None else (bump.end - offset) / slope
        scale *= real_power(abs(slope), bump.rise + bump.fall)
        if slope > 0:
            parts.append((Bump(start, end, bump.rise, bump.fall, bump.rate * slope), scale))
        elif bump.end is not None:
            scale *= exp(bump.rate * (bump.end - bump.start))
            parts.append((Bump(end, start, bump.fall, bump.rise, bump.rate * slope), scale))
        elif start > 0:
            parts.append(
                (
                    Bump(NOUGHT, start, NOUGHT, bump.rise, bump.rate * slope),
                    scale * exp(-bump.rate * slope * start),
                )
            )
    return collected(parts)


def lines(shape: Shape, low: fmpq, high: fmpq | None) -> Iterator[tuple[fmpq, fmpq | None, Value, Value]]:
    """A piecewise linear function between two points: each interval, its slope, and the value at its start."""
    inside = {
        p for bump in shape for p in bump[:2] if p is not None and low < p and (high is None or p < high)
    }
    for start, end in pairwise([low, *sorted(inside), high]):
        slope = value = 0
        for bump, scale in shape.items():
            if bump.start <= start and (bump.end is None or start < bump.end):
                if bump.rate or (bump.rise, bump.fall) not in ((0, 0), (1, 0), (0, 1)):
                    raise Unusable("a formula is not piecewise linear")
                slope += scale * (bump.rise - bump.fall)
                value += (
                    scale
                    * power(start - bump.start, int(bump.rise))
                    * (bump.end - start if bump.end and bump.fall else 1)
                )
        yield start, end, slope, value
