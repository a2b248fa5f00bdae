"""The density of an aggregate loss with continuous claims, by Panjer and Willmot (1982), (16)."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .backends import Backend, Number, get_backend
from .backends.floats import FLOAT64
from .counts import Count
from .counts.base import checked_count
from .exceptions import InputError, warn
from .hats import hat_weights
from .models import Compound
from .scalars import brief, integer, is_symbolic
from .settings import exclusive
from .severities import Severity
from .severities.base import lattice_step

Pair: TypeAlias = tuple[Number, Number]

MAX_GRID = 20_000
"""Points in one density. The work is quadratic in them."""

_MOST_DRIFT = 0.1  # past this, the three trapezoid solutions need not show their own error
_LEAST_START = Fraction(1, 10**20)  # a smaller p(1) comes near the end of float32


@dataclass(frozen=True, repr=False)
class Density:
    """P(S = 0) as `atom`, and the density of S at `x` as `values`. At 0 it is the limit from above.

    `errors` estimates the size of each value's error from the grid. It is no bound, and leaves rounding out.
    """

    atom: Number
    x: tuple[Fraction, ...]
    values: tuple[Number, ...]
    errors: tuple[Number, ...]

    def __repr__(self) -> str:
        extent = f"{len(self.values):,} points from 0 to {brief(self.x[-1])}"
        return f"<density at {extent}, with an atom of {brief(self.atom)} at 0>"


def _trapezoid(
    a: Number, b: Number, p1: Number, f: Sequence[Number], h: Number, backend: Backend
) -> list[Number]:
    """The solution of (16) on the grid of step h, with its integral taken by the trapezoid rule."""
    density = backend.vector(f)
    weighted = backend.vector([y * value for y, value in enumerate(f)])
    g = density * p1
    for x in range(1, len(f)):
        inner = backend.dot(density[1:x] * a + weighted[1:x] * (b / x), g[1:x][::-1])
        g[x] = backend.tidy((p1 * f[x] + h * (inner + (a + b) * f[x] * g[0] / 2)) / (1 - h * a * f[0] / 2))
    return list(g)


def _sample(density: Callable[[Any], Any], amount: Fraction, backend: Backend) -> Number:
    argument = backend.convert(amount) if backend.dtype is object else float(amount)
    try:
        value = density(argument)
        number = backend.convert(value.item() if hasattr(value, "item") else value)
    except (ArithmeticError, ValueError, InputError) as error:
        raise InputError(f"the claim density must be a finite number at {brief(amount)}") from error
    if not getattr(number, "free_symbols", None) and not 0 <= backend.to_float(number) < math.inf:
        raise InputError(
            f"the claim density must be finite and at least 0, not {brief(value)} at {brief(amount)}"
        )
    return number


def _float_sample(density: Callable[[Any], Any], y: float) -> float:
    """As `_sample` in doubles, but quick where the value is in order."""
    with suppress(ArithmeticError, ValueError, TypeError):
        if 0 <= (value := float(density(y))) < math.inf:
            return value
    return float(_sample(density, Fraction(y), FLOAT64))


def _bounded(density: Callable[[Any], Any], backend: Backend) -> bool:
    """Whether the density has a value at 0."""
    try:
        _sample(density, Fraction(0), backend)
    except InputError:
        return False
    return True


def _samples(
    a: Number, density: Callable[[Any], Any], step: Fraction, points: int, backend: Backend
) -> list[Number]:
    """The claim density at every quarter of a step."""
    f = [_sample(density, j * step / 4, backend) for j in range(4 * points - 3)]
    corner = backend.convert(step) * a * f[0]
    if not getattr(corner, "free_symbols", None) and backend.to_float(corner) >= 1:
        raise InputError(f"the step {brief(step)} is too long for a claim density this high at 0")
    return f


def _drift(count: Count, f: Sequence[Number], step: Fraction, backend: Backend) -> float:
    """The trapezoid rule's error in the claims' total mass, times the mean count. The density is off by exp of it."""
    mean = count.factorial_moment(1)
    if is_symbolic(mean) or any(getattr(value, "free_symbols", None) for value in f):
        return 0.0
    heights = np.array([backend.to_float(value) for value in f])
    coarse, middle, fine = (np.trapezoid(heights[::n], dx=float(step) * n / 4) for n in (4, 2, 1))
    return float(mean) * float(abs(coarse - middle) + abs(middle - fine))


def _by_values(
    count: Count, pair: Pair, f: Sequence[Number], step: Fraction, backend: Backend
) -> list[list[Number]]:
    """The trapezoid solutions at the step, its half and its quarter."""
    p1 = backend.convert(count.pmf(1))
    return [
        _trapezoid(*pair, p1, f[:: 4 // parts], backend.convert(step / parts), backend)[::parts]
        for parts in (1, 2, 4)
    ]


def _by_weights(
    count: Count, hats: NDArray[np.float64], step: Fraction, points: int, backend: Backend
) -> list[list[Number]]:
    """The same three solutions past 0, by product integration, which turns (16) into a law on the integers.

    Each claim keeps its mass and its mean, so errors do not multiply with the count. Where the backend rounds,
    the law is certified and rounded once, so that a start value below its range does no harm.
    """
    solutions = []
    for parts in (4, 2, 1):
        masses = dict(enumerate(map(Fraction, hats.tolist())))
        total = max(sum(masses.values(), Fraction(0)), Fraction(1))
        masses[len(hats)] = total - sum(masses.values(), Fraction(0))  # the claims past the grid
        model = Compound(count, Severity({index: mass / total for index, mass in masses.items()}))
        size, h = parts * (points - 1) + 1, step / parts
        if backend.rounds:
            balls = [(value / h).ball for value in model.pmf(size)[parts::parts]]
            solutions.append(backend.from_balls(partial(_as_they_are, balls)) or [])
        else:
            g = model.pmf(size, backend=backend, method="panjer")
            solutions.append([value / backend.convert(h) for value in g[parts::parts]])
        hats = np.convolve(hats, [0.5, 1, 0.5])[1::2]
    return solutions[::-1]


def _as_they_are(balls: list[Any], _bits: int) -> list[Any]:
    return balls


def _estimate(u: Number, v: Number, w: Number, backend: Backend) -> Number:
    """The last change and half the one before. Values that rise by a factor may rise by it again."""
    last = abs(w - v)
    return (last * (w / v) if backend.rounds and 0 < v < w else last) + abs(v - u) / 2


def _solved(
    count: Count, pair: Pair, density: Callable[[Any], Any], step: Fraction, points: int, backend: Backend
) -> tuple[list[Number], list[Number]]:
    """The values and their estimated errors, by the rule that suits the density and the count."""
    bounded = _bounded(density, backend)
    first = backend.zero if count.greatest == 0 else backend.infinity()
    if bounded:
        f = _samples(pair[0], density, step, points, backend)
        drifts = _drift(count, f, step, backend) > _MOST_DRIFT
        if drifts and not backend.rounds:
            warn(
                f"the step {brief(step)} is long for so many claims, and the errors may be understated; use float64"
            )
        if not (backend.rounds and (drifts or 0 < count.pmf(1) < _LEAST_START)):
            runs = _by_values(count, pair, f, step, backend)
            return runs[-1], [_estimate(u, v, w, backend) for u, v, w in zip(*runs, strict=True)]
        first = backend.convert(count.pmf(1)) * f[0]
    hats = hat_weights(partial(_float_sample, density), float(step) / 4, 4 * points)
    if bounded and hats[0] > 1 / 2:
        raise InputError(f"the step {brief(step)} is too long: most claims lie within a quarter of it")
    runs = _by_weights(count, hats, step, points, backend)
    errors = [_estimate(u, v, w, backend) for u, v, w in zip(*runs, strict=True)]
    return [first, *runs[-1]], [backend.zero, *errors]


@exclusive()
def compound_density(
    count: Count,
    density: Callable[[Any], Any],
    step: object,
    points: int,
    *,
    backend: str | Backend = "float64",
    digits: int | None = None,
) -> Density:
    """The density g of S at 0, step, 2 step, ..., from the claim density f: Panjer and Willmot (1982), (16).

        g(x) = p(1) f(x) + ∫_0^x (a + b y/x) f(y) g(x−y) dy

    The count has p(n) = (a + b/n) p(n−1), so that a = β_1/α_1 and b = (β_0 − β_1)/α_1. `density` is called
    with a float on the float backends, and else with the backend's number.

    The trapezoid rule runs at the step, its half and its quarter, and the last gives the values. The error
    falls with the square of the step if f is smooth, and with the step if f jumps. The estimate adds the last
    change and half the one before, so that it covers both.

    A density with no finite value at 0, such as a gamma of shape below 1, is taken to have a pole there, and
    g(0) is infinite. It is called with floats, and product integration replaces the trapezoid rule.
    So it does for a large count, which would multiply the rule's error in each claim's mass.

    >>> from truetail.exact import Geometric
    >>> result = compound_density(Geometric(0.5), lambda y: math.exp(-y), step=0.1, points=21)
    >>> print(f"{result.values[20]:.5f} {math.exp(-1) / 4:.5f} {result.errors[20]:.0e}")
    0.09197 0.09197 1e-05
    """
    pair = checked_count(count, "the count").panjer()
    if pair is None:
        raise InputError(
            f"the density needs a count with p(n) = (a + b/n) p(n-1) for all n >= 1, not {count!r}"
        )
    if not callable(density):
        raise InputError(f"the claim density must be a function, not {brief(density)}")
    width, arithmetic = lattice_step(step), get_backend(backend, digits)
    if arithmetic.name == "certified":
        raise InputError("a density's error is estimated, not bounded, so it cannot be certified; use mpmath")
    points = integer(points, "the number of points", least=1, most=MAX_GRID)
    with arithmetic.context():
        a, b = map(arithmetic.coefficient, pair)
        values, errors = _solved(count, (a, b), density, width, points, arithmetic)
        atom = arithmetic.convert(count.pmf(0))
    return Density(atom, tuple(j * width for j in range(points)), tuple(values), tuple(errors))
