"""Which form of the joint recursion of Hesselager (1997) a count takes."""

from ..backends import Backend, Number
from ..counts import Count
from ..counts.base import Coefficients
from ..counts.lagrangian import Progeny
from ..counts.modified import Shifted
from ..recursions.lagrangian import lagrangian, lagrangian_by_powers
from ..scalars import Exact, power, surely


def progeny_of(count: Count) -> Progeny | None:
    """The basic Lagrangian count that this is, or is the shift of."""
    base = count.count if isinstance(count, Shifted) else count
    return base if isinstance(base, Progeny) else None


def adds_only(coefficients: Coefficients) -> bool:
    """Whether every weight a_i + b_i y/(i x) is at least 0, for 0 ≤ y ≤ x."""
    return all(
        surely(a >= 0) and surely(i * a + b >= 0)
        for i, (a, b) in enumerate(zip(*coefficients, strict=True), 1)
    )


def solvable(coefficients: Coefficients, at_zero: Exact) -> bool:
    """Whether 1 − Σ a_i at_zero^i, which divides in a compound recursion, is not zero."""
    return bool(sum(a * power(at_zero, i) for i, a in enumerate(coefficients[0], 1)) != 1)


def progeny_pmf(
    count: Count, h: list[Number], at_zero: Exact, points: int, backend: Backend, *, subtract: bool
) -> list[Number]:
    """The compound pmf of a count that `progeny_of` accepts. `at_zero` is h(0), exactly."""
    progeny = progeny_of(count)
    assert progeny is not None
    offspring, root = progeny.offspring, progeny.pgf(at_zero)
    coefficients = offspring.sundt()
    if (
        coefficients
        and coefficients[0]
        and (subtract or adds_only(coefficients))
        and solvable(coefficients, root)
    ):
        a, b = ([backend.convert(value) for value in side] for side in coefficients)
        start = backend.convert(root), backend.convert(offspring.pmf(0) if at_zero == 0 else root / at_zero)
        f, shifted = lagrangian(a, b, h, start, points, backend)
    else:
        terms = points if offspring.greatest is None else min(points, offspring.greatest + 1)
        c = [backend.convert(value) for value in offspring.pgf_expansion(root, terms)]
        f, shifted = lagrangian_by_powers(c, h, points, backend)
    return f if count is progeny else shifted
