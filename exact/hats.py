"""The integrals of a claim density against the hat functions of a grid, in doubles."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .exceptions import InputError

_TOLERANCE = 1e-11  # of a piece's mass
_MOST_HALVINGS = 36

# Gauss's rule gives the integrals. It cannot see a jump near an end, so Lobatto's, from just inside, checks it.
_GAUSS = legendre.leggauss(6)
_ROOT = (3 / 7) ** 0.5
_LOBATTO = np.array([1e-9 - 1, -_ROOT, 0, _ROOT, 1 - 1e-9]), np.array([9, 49, 64, 49, 9]) / 90


def hat_weights(density: Callable[[float], float], h: float, cells: int) -> NDArray[np.float64]:
    """The mass at each of the points 0, h, ..., if every claim is shared between its neighbours to keep its mean.

    A cell is halved where the density jumps or bends, and the first again and again towards a pole at 0.

    >>> hat_weights(lambda y: 2.0 * (y < 0.5), 1, 2).round(9).tolist()
    [0.75, 0.25, 0.0]
    """
    hats, spare = (
        np.zeros(cells + 1),
        20_000 + 2 * cells,
    )  # so many halvings, since a noisy density never settles

    def rule(
        nodes: NDArray[np.float64], weights: NDArray[np.float64], low: float, high: float
    ) -> NDArray[np.float64]:
        y = low + (high - low) * (nodes + 1) / 2
        return np.array([y, (high - low) / 2 * weights * [density(point) for point in y.tolist()]])

    def add(cell: int, low: float, high: float, halvings: int = 0) -> float:
        nonlocal spare
        y, mass = rule(*_GAUSS, low, high)
        if spare and halvings < _MOST_HALVINGS and not settled(float(mass.sum()), low, high):
            spare, middle = spare - 1, (low + high) / 2
            return add(cell, low, middle, halvings + 1) + add(cell, middle, high, halvings + 1)
        hats[cell : cell + 2] += mass @ (cell + 1 - y / h), mass @ (y / h - cell)
        return float(mass.sum())

    def settled(mass: float, low: float, high: float) -> bool:
        try:
            return bool(abs(rule(*_LOBATTO, low, high)[1].sum() - mass) <= _TOLERANCE)
        except InputError:  # a pole, at which only this check looked
            return True

    for cell in range(1, cells):
        add(cell, cell * h, (cell + 1) * h)
    high = h
    while add(0, high / 2, high) > 1e-14 * hats[0]:
        high /= 2
        if high < 1e-280:
            raise InputError("the claim density rises too steeply at 0 to be integrated")
    add(0, 0, high / 2)
    if hats.sum() > 1.01:
        raise InputError("the claim density has an integral above 1")
    return hats
