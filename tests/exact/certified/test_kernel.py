"""The kernel's enclosures against exact rationals, and against definitions in long balls."""

import math
import subprocess
import sys
from fractions import Fraction as F
from itertools import accumulate

import oracles
import pytest
from flint import arb, arb_poly, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.exact import (
    Binomial,
    Compound,
    CompoundCount,
    Geometric,
    Logarithmic,
    NegativeBinomial,
    Poisson,
    Schroeter,
    Severity,
    ZeroModified,
    ZeroTruncated,
    ruin_bounds,
)
from truetail.exact.certified import quantities
from truetail.exact.certified.kernel import bound
from truetail.exact.certified.kernel.engine import KernelEngine
from truetail.exact.certified.kernel.scaled import Scaled
from truetail.exact.certified.series import Unsuited
from truetail.exact.models.routes import forced_kernel
from truetail.exact.scalars import ball


@pytest.fixture(autouse=True, scope="module")
def _forced_with_long_balls():
    with forced_kernel(), ctx.workprec(600):
        yield


def enclose(model, quantity, order, points, digits):
    engine = KernelEngine(math.ceil(digits * math.log2(10)) + 2)
    with engine.balls.context():
        values, _ = quantities.series(model, quantity, order, points, engine)
    assert engine.is_sharp(values)
    return values


def holds(scaled, truths):
    """Whether each truth is within the stated radius, and is zero just where the value is."""
    for hi, lo, exponent, truth in zip(scaled.hi, scaled.lo, scaled.exponent, truths, strict=True):
        truth = arb(truth) if isinstance(truth, arb | fmpq) else ball(truth)
        if not (
            abs(truth / ((arb(hi) + lo) * arb(2) ** int(exponent)) - 1) < scaled.radius if hi else truth == 0
        ):
            return False
    return True


def by_definition(count, masses, points):
    """Σ P⁽ⁿ⁾(h(0))/n! (H(z) − h(0))^n."""
    h, power, total = arb_poly([0, *map(ball, masses[1:])]), arb_poly([1]), arb_poly([])
    for coefficient in count.pgf_coefficients(masses[0], points):
        total += power * ball(coefficient)
        power = (power * h).truncate(points)
    return [total[s] for s in range(points)]


def negative_binomial_pmf(r, p, table, points, number=fmpq):
    """Panjer's recursion in exact rationals or in balls, for a whole r."""
    h = {x: number(fmpq(*mass.as_integer_ratio())) for x, mass in table.items()}
    q = number(1 - fmpq(*p.as_integer_ratio()))
    divisor = 1 - q * h.pop(0, 0)
    f = [((1 - q) / divisor) ** r]
    for s in range(1, points):
        f.append(q * sum((1 + fmpq((r - 1) * x, s)) * m * f[s - x] for x, m in h.items() if x <= s) / divisor)
    return f


@st.composite
def tables(draw, most=12, powers=(0, 0, 0, 3, 17, 60, 130, 140, 300, 320)):
    sizes = draw(st.sets(st.integers(0, most), min_size=1, max_size=8).filter(any))
    weights = {x: F(draw(st.integers(1, 99)), 10 ** draw(st.sampled_from(powers))) for x in sizes}
    return {x: weight / sum(weights.values()) for x, weight in weights.items()}


@settings(deadline=None, max_examples=60)
@given(
    tables(),
    st.integers(1, 9),
    st.sampled_from([F(1, 3), F(1, 10**30), 1 - F(1, 10**200)]),
    st.integers(1, 24),
)
def test_encloses_exact_rationals(table, r, p, points):
    model, f = Compound(NegativeBinomial(r, p), Severity(table)), negative_binomial_pmf(r, p, table, points)
    assert holds(enclose(model, "pmf", None, points, 22), f)
    assert holds(enclose(model, "cdf", None, points, 22), accumulate(f))


@settings(deadline=None, max_examples=100)
@given(
    tables() | tables(most=60) | tables(most=400),
    st.sampled_from([1, 2, 400, 10**6]),
    st.sampled_from([F(1, 3), F(1, 10**30), 1 - F(1, 10**9), 1 - F(1, 10**200)]),
    st.integers(200, 900),
)
def test_encloses_long_balls_while_the_scale_changes(table, r, p, points):
    values = enclose(Compound(NegativeBinomial(r, p), Severity(table)), "pmf", None, points, 22)
    assert holds(values, negative_binomial_pmf(r, p, table, points, arb))


@pytest.mark.parametrize(
    "table",
    [
        {1: F(1, 10**5000), 7: 1 - F(1, 10**5000)},
        {1: 1 - F(1, 10**5000), 7: F(1, 10**5000)},
        {2: F(1, 10**300), 4: F(1, 2), 6: F(1, 2) - F(1, 10**300)},
        {3: F(1, 3), 1001: F(2, 3)},
        dict.fromkeys(range(40, 75), F(1, 35)),
        {x: F(x, 1275) for x in range(1, 51)},
    ],
)
@pytest.mark.parametrize("mean", [F(1, 10**400), 3, 10**6])
def test_long_runs_far_outside_the_range_of_doubles(table, mean):
    points, weights = 5000, {x: ball(mean * x * mass) for x, mass in table.items()}
    f = [ball(-mean).exp()]
    for s in range(1, points):
        f.append(sum((w * f[s - x] for x, w in weights.items() if x <= s), arb(0)) / s)
    assert holds(enclose(Compound(Poisson(mean), Severity(table)), "pmf", None, points, 22), f)


@pytest.mark.parametrize(
    "count",
    [
        Poisson(F(7, 2)),
        Geometric(F(1, 4)),
        NegativeBinomial(F(1, 7), F(1, 3)),
        Logarithmic(F(9, 10)),
        ZeroTruncated(Poisson(2)),
        ZeroModified(NegativeBinomial(3, F(1, 2)), F(99, 100)),
        ZeroModified(Geometric(F(1, 2)), F(1, 100)),
        Schroeter(F(1, 3), 1, 2),
        CompoundCount(Poisson(2), Binomial(3, F(1, 2))),
        CompoundCount(NegativeBinomial(2, F(1, 2)), Poisson(3)),
    ],
    ids=repr,
)
@pytest.mark.parametrize("masses", [[F(0), F(1, 3), F(0), F(2, 3)], [F(1, 4), F(1, 4), F(1, 2)]])
def test_counts_against_the_definition(count, masses):
    values = enclose(Compound(count, Severity(dict(enumerate(masses)))), "pmf", None, 16, 20)
    assert holds(values, by_definition(count, masses, 16))


def test_an_unbounded_severity_over_several_blocks():
    # With these sizes, P(Y = x) = (1 − q) q^(x−1), a geometric count gives a geometric tail.
    model = Compound(Geometric(F(1, 4)), Severity.exponential(1, discretize="up"))
    rate = 1 - (1 - arb(-1).exp()) / 4
    truths = [arb(1) / 4] + [(1 - rate) * rate**s * 3 / 4 for s in range(4499)]
    assert holds(enclose(model, "pmf", None, 4500, 20), truths)
    assert holds(enclose(model, "sf", None, 1000, 15), [rate**s * 3 / 4 for s in range(1000)])


@settings(deadline=None, max_examples=20)
@given(tables(most=5, powers=(0, 0, 2)), st.integers(1, 5), st.integers(1, 250))
def test_tails_keep_their_relative_accuracy(table, r, points):
    model = Compound(NegativeBinomial(r, F(2, 3)), Severity(table))
    sf = [1 - total for total in accumulate(negative_binomial_pmf(r, F(2, 3), table, points + 1))]
    mean = fmpq(*(F(r, 2) * sum(x * mass for x, mass in table.items())).as_integer_ratio())
    stop_loss = [mean - total for total in accumulate(sf, initial=0)]
    assert holds(enclose(model, "sf", None, points, 20), sf[:points])
    assert holds(enclose(model, "stop-loss", None, points, 20), stop_loss[:points])
    assert holds(enclose(model, "tail", 2, points, 20), stop_loss[1 : points + 1])


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_tails_of_a_geometric_law(order):
    values = enclose(Compound(Geometric(F(1, 4)), Severity({1: 1})), "tail", order, 4000, 20)
    assert holds(values, (fmpq(3, 4) ** (s + 1) * 3 ** (order - 1) for s in range(4000)))


@pytest.mark.parametrize("level", [F(1, 10**700), F(1, 2), F(999, 1000), 1 - F(1, 10**18)])
def test_quantiles(level):
    cdf = list(accumulate(arb(-2000).exp() * arb(2000) ** n / math.factorial(n) for n in range(2600)))
    found = Compound(Poisson(2000), Severity({3: 1})).risk_measures(level)
    n = next(n for n, value in enumerate(cdf) if value > ball(level))
    assert (found.var, found.route) == (3 * n, "kernel") or (found.var == 3 * n and level > 1 - F(1, 10**12))
    assert found.tvar.ball.contains(3 * n + (6000 - 3 * n + 3 * sum(cdf[:n])) / ball(1 - level))


def test_a_tie_is_left_to_exact_arithmetic():
    found = Compound(Geometric(F(1, 3)), Severity({1: 1})).risk_measures(F(5, 9))
    assert (found.var, found.route) == (1, "exact")


@pytest.mark.parametrize(
    "severity", [Severity({1: 1}), Severity({0: 0.2, 2: 0.3, 9: 0.5}), Severity.pareto(5, 4)]
)
def test_ruin_against_exact_bounds(severity):
    exact = ruin_bounds(severity, F(1, 5), 30, backend="fraction")
    found = ruin_bounds(severity, F(1, 5), 30, digits=20)
    assert holds(found.lower.numbers.balls, exact.lower)
    assert holds(found.upper.numbers.balls, exact.upper)


@settings(deadline=None)
@given(st.integers(1, 10**40), st.integers(-6000, 30), st.integers(1, 28))
def test_text_and_balls_hold_the_truth(whole, power, digits):
    truth = F(whole, 7) * F(10) ** power
    scaled = Scaled.of([truth, 0])
    (value, zero), (radius, no_radius) = scaled.decimal(digits)
    assert abs(F(value) - truth) <= F(radius) <= truth * 6 / 10**digits
    assert zero == no_radius == "0"
    assert scaled[0].contains(ball(truth))
    assert scaled.to_numpy()[0] == pytest.approx(float(truth), rel=1e-15, abs=1e-323)


def test_a_long_run_has_radii_that_cover_each_value_printed_alone():
    # P(S > s) = q^(s+1) lies just above a power of ten, where a float logarithm may fall just below it.
    q = F(1, 10) + F(1, 10**21)
    values = Compound(Geometric(1 - q), Severity({1: 1})).sf(21_000)
    assert values.route == "kernel"
    texts, radii = values.strings(), values.radius_strings()
    for s in range(0, len(values), 10):
        truth = ball(q) ** (s + 1)
        assert all(abs(arb(text) - truth) < arb(radii[s]) for text in (texts[s], str(values[s])))


def test_what_the_bound_does_not_cover_is_declined():
    sizes = Severity.uniform(1, 3)
    assert Compound(Poisson(3), sizes).pmf(10_000).route == "kernel"
    assert Compound(Poisson(3), sizes).pmf(10_000, digits=24).route == "no-subtraction"
    assert Compound(Poisson(10**30), sizes).pmf(10).route == "no-subtraction"


def test_a_small_run_does_not_load_numba():
    code = (
        "import sys; from truetail.exact import *;"
        "Compound(Poisson(5), Severity({1: 1})).pmf(500);"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)


def test_cumulative_functions_of_higher_order():
    f = [F(1, 2 ** (s + 1)) for s in range(20)]
    values = enclose(Compound(Geometric(F(1, 2)), Severity({1: 1})), "cumulative", 3, 20, 20)
    assert holds(values, oracles.cumulative(f, 3))


def test_a_recursion_longer_than_the_bound_covers_is_left_to_the_balls(monkeypatch):
    """A backward sum runs on past the points, so the limit on those does not keep it within the bound."""
    model, points = Compound(Geometric(F(1, 2)), Severity({1: 1})), 300
    monkeypatch.setattr(bound, "MAX_LENGTH", points)
    assert model.pmf(points).route == "kernel"
    with pytest.raises(Unsuited):
        enclose(model, "sf", None, points, 15)
    assert all(value.ball.contains(arb(2) ** -(s + 1)) for s, value in enumerate(model.sf(points)))
