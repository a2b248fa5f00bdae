"""The density of an aggregate loss with continuous claims, by Panjer and Willmot (1982), (16)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .backends import Backend, Number, get_backend
from .backends.floats import FLOAT64
from .counts import Count
from .counts.base import checked_count
from .exceptions import InputError
from .recursions import panjer
from .scalars import brief, integer, rational
from .settings import exclusive
from .severities.base import lattice_step

Pair: TypeAlias = tuple[Number, Number]

MAX_GRID = 20_000
"""Points in one density. The work is quadratic in them."""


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


def _bounded(density: Callable[[Any], Any], backend: Backend) -> bool:
    """Whether the density has a value at 0."""
    try:
        _sample(density, Fraction(0), backend)
    except InputError:
        return False
    return True


def _by_values(
    count: Count, pair: Pair, density: Callable[[Any], Any], step: Fraction, points: int, backend: Backend
) -> list[list[Number]]:
    """The trapezoid solutions at the step, its half and its quarter."""
    f = [_sample(density, j * step / 4, backend) for j in range(4 * points - 3)]
    corner = backend.convert(step) * pair[0] * f[0]
    if not getattr(corner, "free_symbols", None) and backend.to_float(corner) >= 1:
        raise InputError(f"the step {brief(step)} is too long for a claim density this high at 0")
    p1 = backend.convert(count.pmf(1))
    return [
        _trapezoid(*pair, p1, f[:: 4 // parts], backend.convert(step / parts), backend)[::parts]
        for parts in (1, 2, 4)
    ]


def _hat_weights(density: Callable[[Any], Any], h: float, cells: int) -> NDArray[np.float64]:
    """The integral of f against each hat function of the grid, by Gauss's rule in doubles.

    The first cell is halved again and again towards the pole at 0.
    """
    nodes, weights = np.polynomial.legendre.leggauss(6)
    hats = np.zeros(cells + 1)

    def add(cell: int, low: float, high: float) -> float:
        y = low + (high - low) * (nodes + 1) / 2
        mass = (high - low) / 2 * weights * [_sample(density, Fraction(point), FLOAT64) for point in y]
        hats[cell : cell + 2] += mass @ (cell + 1 - y / h), mass @ (y / h - cell)
        return float(mass.sum())

    for cell in range(1, cells):
        add(cell, cell * h, (cell + 1) * h)
    high = h
    while add(0, high / 2, high) > 1e-14 * hats[0]:
        high /= 2
        if high < 1e-280:
            raise InputError("the claim density rises too steeply at 0 to be integrated")
    if hats.sum() > 1.01:
        raise InputError("the claim density has an integral above 1")
    return hats


def _by_weights(
    count: Count, pair: Pair, density: Callable[[Any], Any], step: Fraction, points: int, backend: Backend
) -> list[list[Number]]:
    """The same three solutions by product integration, which turns (16) into its form on the integers."""
    hats, solutions = _hat_weights(density, float(step) / 4, 4 * points), []
    for parts in (4, 2, 1):
        masses = [backend.convert(float(hat)) for hat in hats]
        start = backend.convert(count.pgf(min(rational(float(hats[0])), Fraction(1))))
        g = panjer(*pair, masses, start, parts * (points - 1) + 1, backend).run()
        solutions.append([value / backend.convert(step / parts) for value in g[parts::parts]])
        hats = np.convolve(hats, [0.5, 1, 0.5])[1::2]
    return solutions[::-1]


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
        bounded, zero = _bounded(density, arithmetic), arithmetic.zero
        a, b = map(arithmetic.coefficient, pair)
        solve = _by_values if bounded else _by_weights
        coarse, middle, values = solve(count, (a, b), density, width, points, arithmetic)
        errors = [abs(w - v) + abs(v - u) / 2 for u, v, w in zip(coarse, middle, values, strict=True)]
        if not bounded:
            values, errors = (
                [zero if count.greatest == 0 else arithmetic.infinity(), *values],
                [zero, *errors],
            )
        atom = arithmetic.convert(count.pmf(0))
    return Density(atom, tuple(j * width for j in range(points)), tuple(values), tuple(errors))
