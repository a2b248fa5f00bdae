"""The pmf of a compound law or a portfolio, on either engine."""

import math
from typing import TypeAlias

import numpy as np

from ..aggregates import Collective, Individual
from . import sizes
from .policies import portfolio
from .recipes import log_inverse, recipe
from .series import Engine, Series

Law: TypeAlias = Collective | Individual

_BITS_A_POINT = 64  # more than a compound law with an unbounded count is likely to fall by


def method_name(law: Law) -> str:
    """The named method whose formula `pmf` follows."""
    return "convolution" if isinstance(law, Individual) else recipe(law.count, law.severity.mass(0)).name


def claims_that_matter(law: Collective, points: int, below: int, engine: Engine) -> Series:
    """The masses below an index, without those so far out in a light tail that the points will hardly miss them."""
    if law.count.greatest is None and below > 64:
        below = sizes.negligible_from(law.severity, below, _BITS_A_POINT * points + 8 * engine.bits)
    return sizes.masses(law.severity, below, engine)


def compounded(law: Collective, h: Series, points: int, below: int, engine: Engine) -> Series:
    """P(S = s, and every claim is below an index), where h is from `claims_that_matter`.

    At most s claims above zero make up s. So if h stops short, f(s) lacks at most s times the chance that one of
    those is past its end.
    """
    severity, at_zero = law.severity, law.severity.mass(0)
    way = recipe(law.count, at_zero)
    f = way.series(h, points, engine)
    f = f if len(f) == points else f.padded(points)
    if len(h) >= below or (severity.greatest is not None and len(h) > severity.greatest):
        return f
    lacking = sizes.log_survival(severity, len(h) - 1) + math.log2(points) + log_inverse(1 - at_zero)
    covered = f.covering(np.where(np.arange(points) < len(h), -math.inf, lacking), engine.bits)
    if covered is None:
        return way.series(sizes.masses(severity, below, engine), points, engine).padded(points)
    return covered


def pmf(law: Law, points: int, engine: Engine) -> Series:
    """Exactly `points` values."""
    n = points if law.greatest is None else min(points, law.greatest + 1)
    if isinstance(law, Individual):
        f = portfolio(law.classes, n, engine)
    elif law.greatest == 0:
        f = engine.of([1])
    else:
        f = compounded(law, claims_that_matter(law, n, n, engine), n, n, engine)
    return f if len(f) == points else f.padded(points)
