"""The pmf of a compound law or a portfolio in balls, with no subtraction between lattice points.

A sum of products of exact zeros is an exact zero, so these routes also decide the support.
"""

from collections import Counter
from fractions import Fraction

from ..aggregates import Collective, Individual
from ..aggregates.joint import adds_only, progeny_of, progeny_pmf, solvable
from ..aggregates.late import LateCount
from ..backends.balls import Ball, Balls
from ..counts import Binomial, Count, CountTable, PoissonBinomial
from ..counts.modified import Rescaled
from ..counts.nested import Nested
from ..counts.rational import RationalCount
from ..scalars import Exact, power
from .claims import coefficients
from .series import Series, composed, listed, product, raised, solved, times


def _adding_form(count: Count, at_zero: Exact) -> tuple[tuple[Exact, ...], tuple[Exact, ...], int] | None:
    """(a, b, m) if the count's own recursion never subtracts, and holds from n = 1 or from its first term."""
    late = count.late_sundt()
    if late and late[1] <= min(count.least, 1) and adds_only(late[0]) and solvable(late[0], at_zero):
        return *late[0], late[1]
    return None


def _is_early_binomial(model: Collective, points: int) -> bool:
    """Whether Panjer's weights stay positive that far, and are few enough to be quicker than powers."""
    size = model.severity.greatest
    short = size is not None and 20 * size < points
    count, least = model.count, max(model.severity.least, 1)
    return isinstance(count, Binomial) and short and count.p != 1 and (count.n + 1) * least >= points - 1


def method_name(model: Collective | Individual, points: int) -> str:
    """The named method whose formula `pmf` follows."""
    if isinstance(model, Individual):
        return "convolution"
    count, at_zero = model.count, model.severity.mass(0)
    if _is_early_binomial(model, points):
        return "panjer"
    if isinstance(count, Rescaled | Nested):
        return "two-step"
    if isinstance(count, Binomial | PoissonBinomial):
        return "convolution"
    if form := _adding_form(count, at_zero):
        return "panjer" if len(form[0]) == 1 else "sundt"
    return "lagrangian" if _is_joint(count, at_zero) else "composition"


def _is_joint(count: Count, at_zero: Exact) -> bool:
    return at_zero != 0 and progeny_of(count) is not None


def pmf(model: Collective | Individual, points: int, balls: Balls) -> list[Ball]:
    """The first values of the pmf, inside the context of `balls`."""
    from flint import arb_poly

    if isinstance(model, Individual):
        return listed(
            product([_policies(*row, points, balls) for row in sorted(model.classes)], points), points
        )
    if _is_early_binomial(model, points) and (late := LateCount.of(model)):
        return late.recursion(points, balls).run()
    h = arb_poly(model.severity.masses(points, balls))
    return listed(_compound(model.count, h, model.severity.mass(0), points, balls), points)


def _policies(index: int, q: Exact, n: int, points: int, balls: Balls) -> Series:
    """The binomial(n, q) law on the multiples of an index."""
    from flint import arb_poly

    if q == 1:
        return arb_poly([1]).left_shift(n * index) if n * index < points else arb_poly([])
    most = min(n, (points - 1) // index)
    masses, odds = [balls.convert(1 - q) ** n, *[balls.zero] * (most * index)], balls.convert(q / (1 - q))
    for j in range(most):
        masses[(j + 1) * index] = masses[j * index] * odds * (n - j) / (j + 1)
    return arb_poly(masses)


def _compound(count: Count, h: Series, at_zero: Exact, points: int, balls: Balls) -> Series:
    """The count's pgf at the series h, whose constant term is exactly `at_zero`."""
    from flint import arb_poly

    above = h.right_shift(1).left_shift(1)
    if count.greatest == 0 or above.length() == 0:
        return arb_poly([balls.convert(count.pgf(at_zero))])
    if isinstance(count, Rescaled):
        rest = _compound(count.count, h, at_zero, points, balls).right_shift(1).left_shift(1)
        return rest * balls.convert(count.factor) + balls.convert(count.pgf(at_zero))
    if isinstance(count, Nested):
        inner = _compound(count.inner, h, at_zero, points, balls)
        return _compound(count.outer, inner, count.inner.pgf(at_zero), points, balls)
    if isinstance(count, Binomial | PoissonBinomial):
        risks = {count.p: count.n} if isinstance(count, Binomial) else Counter(count.q)
        powers = [raised(h * balls.convert(q) + balls.convert(1 - q), n, points) for q, n in risks.items()]
        return product(powers, points)
    if form := _adding_form(count, at_zero):
        return arb_poly(_sundt(count, *form, h, at_zero, points, balls))
    if _is_joint(count, at_zero):
        return arb_poly(progeny_pmf(count, h.coeffs(), at_zero, points, balls, subtract=False))
    if at_zero != 0 and count.greatest is not None and isinstance(count, RationalCount | CountTable):
        return composed(coefficients(count, Fraction(0), count.greatest + 1, balls), h, points)
    most = (points - 1) // next(x for x in range(1, above.length()) if not above[x].is_zero())
    terms = 1 + (most if count.greatest is None else min(most, count.greatest))
    return composed(coefficients(count, at_zero, terms, balls), above, points)


def _sundt(
    count: Count,
    a: tuple[Exact, ...],
    b: tuple[Exact, ...],
    late: int,
    h: Series,
    at_zero: Exact,
    points: int,
    balls: Balls,
) -> list[Ball]:
    """Sundt (1992), with each weight a_i + b_i x/(i s) written as (a_i (s−x) + (a_i + b_i/i) x)/s."""
    from flint import arb_poly

    divisor = balls.convert(1 - sum(value * power(at_zero, i) for i, value in enumerate(a, 1)))
    first, second, convolved = arb_poly([]), arb_poly([]), arb_poly([1])
    for i, (u, v) in enumerate(zip(a, b, strict=True), 1):
        convolved = times(convolved, h, points)
        first += convolved * (balls.convert(u) / divisor)
        second += convolved * (balls.convert(u + v * Fraction(1, i)) / divisor)
    r = h * (balls.convert(count.pmf(1)) / divisor) if late else arb_poly([])
    return solved(balls.convert(count.pgf(at_zero)), r, first, second.derivative().left_shift(1), points)
