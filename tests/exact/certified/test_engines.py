"""Each kind of model on both engines, against definitions that share no code with them."""

import math
from contextlib import nullcontext
from fractions import Fraction as F
from itertools import accumulate, pairwise
from unittest.mock import patch

import mpmath
import pytest
from flint import arb, arb_poly, arb_series, ctx
from hypothesis import given
from hypothesis import strategies as st

import truetail.exact as tt
from truetail.exact import Compound, Portfolio, Severity
from truetail.exact.certified import policies
from truetail.exact.certified.kernel.engine import KernelEngine
from truetail.exact.models.routes import forced_kernel

BITS = 1200
both_engines = pytest.mark.parametrize("digits", [15, 40], ids=["kernel", "balls"])


@pytest.fixture(autouse=True, scope="module")
def _long_balls_and_series():
    cap, ctx.cap = ctx.cap, 5000
    with ctx.workprec(BITS):
        yield
    ctx.cap = cap


def real(number):
    return arb(F(number).numerator) / F(number).denominator


def assert_holds(model, quantity, truths, digits, order=None):
    with forced_kernel() if digits == 15 else nullcontext():
        values = model.values(quantity, len(truths), digits=digits, order=order)
    assert (values.route == "kernel") == (digits == 15)
    for s, (value, truth) in enumerate(zip(values, truths, strict=True)):
        assert truth.is_zero() or truth.rel_accuracy_bits() > 170, "the oracle is too coarse"
        assert value.ball.overlaps(truth), s
        assert value.ball.rad() <= truth / 10**digits, s


def assert_all_hold(model, f, mean, digits):
    """The tails are complements of the true pmf, in balls that are long enough."""
    sf = [1 - total for total in accumulate(f)]
    assert_holds(model, "pmf", f, digits)
    assert_holds(model, "sf", sf, digits)
    assert_holds(model, "stop-loss", [mean - total for total in accumulate(sf[:-1], initial=0)], digits)


# P(X > x), for the severity of the same row.
SURVIVALS = [
    (lambda **k: Severity.lognormal(0, 2, **k), lambda x: (x.log() / 2 / arb(2).sqrt()).erfc() / 2),
    (lambda **k: Severity.lognormal(7, 0.1, **k), lambda x: ((x.log() - 7) * 10 / arb(2).sqrt()).erfc() / 2),
    (lambda **k: Severity.gamma(2, 0.1, **k), lambda x: (1 + x / 10) * (-x / 10).exp()),
    (lambda **k: Severity.exponential(0.01, **k), lambda x: (-x / 100).exp()),
    (lambda **k: Severity.weibull(3, 400, **k), lambda x: (-((x / 400) ** 3)).exp()),
    (lambda **k: Severity.pareto(5, 4, **k), lambda x: (4 / (4 + x)) ** 5),
    (
        lambda **k: Severity.genpareto(-0.4, 1000, 300, **k),
        lambda x: (1 - (x - 300).max(0) / 2500) ** real(2.5),
    ),
]


@pytest.mark.parametrize(("rule", "cut"), [("round", 0.5), ("down", 1), ("up", 0)])
@pytest.mark.parametrize(("build", "survival"), SURVIVALS)
def test_panels_hold_the_masses(build, survival, rule, cut):
    severity, engine = build(step=1, discretize=rule), KernelEngine(62)
    assert sum(panel.count for panel in severity.panels(2700, 20)) > 1500
    masses = engine.masses(severity, 2700)
    assert masses.radius < 1e-28
    for j in range(400, 2700, 29):
        assert masses[j].contains(survival(arb(j - 1 + cut)) - survival(arb(j + cut))), j


def test_panels_hold_unbiased_masses():
    masses = KernelEngine(62).masses(Severity.pareto(5, 4, step=F(1, 100), discretize="unbiased"), 100_000)
    for j in range(1, 100_000, 331):
        before, at, after = (100 * (400 / arb(400 + x)) ** 4 for x in (j - 1, j, j + 1))  # E (X − x)+
        assert masses[j].contains(before - 2 * at + after), j


def branching(offspring, h):
    """F = h φ(F), by iteration. Each round gains a term or, with claims of size zero, a few bits."""
    f = 0 * h
    for _ in range(400):
        f = h * offspring(f)
    return f


# The count, its pgf and its mean.
COUNTS = [
    (tt.Poisson(3), lambda h: (3 * (h - 1)).exp(), 3),
    (tt.NegativeBinomial(0.5, 0.75), lambda h: (3 / (4 - h)).sqrt(), F(1, 6)),
    (tt.Binomial(1000, F(1, 500)), lambda h: (1 + (h - 1) / 500) ** 1000, 2),
    (tt.ZeroTruncated(tt.Geometric(0.5)), lambda h: h / (2 - h), 2),
    (tt.CompoundCount(tt.Poisson(2), tt.Binomial(2, 0.5)), lambda h: ((1 + h) ** 2 / 2 - 2).exp(), 2),
    (tt.Consul(2, 0.25), lambda h: 9 * h / (8 - 3 * h + 4 * (4 - 3 * h).sqrt()), 2),
    (tt.CountTable({0: 0.5, 1: 0.25, 70: 0.25}), lambda h: (2 + h + h**70) / 4, F(71, 4)),
    (
        tt.PoissonBinomial([F(k, 10) for k in range(1, 8)]),
        lambda h: math.prod(1 + (h - 1) * k / 10 for k in range(1, 8)),
        F(28, 10),
    ),
]


@both_engines
@pytest.mark.parametrize(("count", "pgf", "mean"), COUNTS, ids=[type(row[0]).__name__ for row in COUNTS])
def test_a_heavy_tail_far_below_a_complement(count, pgf, mean, digits):
    survival = [arb(1), *((2 / arb(2 + j)) ** 14 for j in range(1, 301))]
    h = arb_series([before - after for before, after in pairwise(survival)], prec=300)
    model = Compound(count, Severity.pareto(14, 2, step=1, discretize="down"))
    assert_all_hold(model, pgf(h).coeffs(), real(mean) * 2**14 * arb(14).zeta(3), digits)


@both_engines
def test_a_tail_of_the_third_order_with_large_claims(digits):
    survival = [arb(1), *((2 / arb(2 + j)) ** 24 for j in range(1, 41))]
    h = arb_series([before - after for before, after in pairwise(survival)], prec=40)
    first = 2**24 * arb(24).zeta(3)
    pairs = 2**24 * (arb(23).zeta(3) - 3 * arb(24).zeta(3))  # E C(Y, 2)
    tail = (3 * (h - 1)).exp().coeffs()
    for whole in (1, 3 * first, 3 * pairs + (3 * first) ** 2 / 2):
        tail = [whole - total for total in accumulate(tail)]
    model = Compound(tt.Poisson(3), Severity.pareto(24, 2, step=1, discretize="down"))
    assert_holds(model, "tail", tail, digits, order=3)


@both_engines
def test_a_tail_of_the_fourth_order_as_a_complement(digits):
    """For a geometric law on 0, 1, 2, ..., each order multiplies the tail by its mean."""
    model = Compound(tt.Geometric(F(1, 100)), Severity({1: 1}))
    assert_holds(model, "tail", [real(F(99, 100)) ** (s + 1) * 99**3 for s in range(50)], digits, order=4)


@both_engines
def test_a_light_unbounded_tail(digits):
    """The true tail is summed term by term, since it ends near 1e-1,700,000."""
    edges = [arb(1), *((-(((arb(j) + 0.5) / 10) ** 5)).exp() for j in range(520))]
    base = arb_poly([before - after for before, after in pairwise(edges)]) * 0.5 + 0.5
    with ctx.workprec(250):
        f = (base * base * base).coeffs()
    sf = list(accumulate(reversed(f[1:])))[::-1][:500]
    assert_holds(Compound(tt.Binomial(3, 0.5), Severity.weibull(5, 10, step=1)), "sf", sf, digits)


@both_engines
@pytest.mark.parametrize("at_zero", [F(0), F(1, 50), F(9, 10)])
def test_a_composition_is_cut_short_with_its_remainder(at_zero, digits):
    """P(N = n) = 2/(n + 1) − 4/(n + 2) + 2/(n + 3), so the pgf is elementary."""
    table = {0: at_zero, 1: (1 - at_zero) / 100, 9: (1 - at_zero) * F(99, 100)}
    with ctx.workprec(8000):
        h = arb_series([real(table.get(x, 0)) for x in range(10)], prec=703)
        top = 2 * (-(1 - h).log() * (1 - h) ** 2 - h + 3 * h * h / 2)
        low = int(at_zero == 0)  # flint does not cancel a power of z that stands under a ball
        f = (
            arb_series(top.coeffs()[3 * low :], prec=700) / arb_series(h.coeffs()[low:], prec=700) ** 3
        ).coeffs()
    assert_all_hold(Compound(tt.Waring(1, 2), Severity(table)), f, real((1 - at_zero) * F(892, 100)), digits)


@both_engines
@pytest.mark.parametrize(
    ("offspring", "pgf"),
    [
        (tt.Poisson(0.5), lambda f: ((f - 1) / 2).exp()),
        (tt.NegativeBinomial(2, 0.75), lambda f: (3 / (4 - f)) ** 2),
        (tt.CountTable({0: 0.75, 3: 0.25}), lambda f: (3 + f**3) / 4),
        (tt.ZeroModified(tt.Geometric(0.5), 0.75), lambda f: (3 + f / (2 - f)) / 4),
    ],
    ids=["poisson", "negbinomial", "table", "modified"],
)
def test_a_lagrangian_count_by_newtons_steps(offspring, pgf, digits):
    model = Compound(tt.Lagrangian(offspring), Severity({2: F(1, 3), 3: F(1, 2), 11: F(1, 6)}))
    with ctx.workprec(400):
        f = branching(pgf, arb_series([0, 0, 2, 3, *[0] * 7, 1], prec=90) / 6)
    truths = [value if value > 0 else arb(0) for value in (f[s] for s in range(90))]
    assert_holds(model, "pmf", truths, digits)


@both_engines
def test_a_mass_left_out_of_a_light_tail_is_covered(digits):
    edges = [arb(1), *((-(((arb(j) + 0.5) / 2) ** 4)).exp() for j in range(200))]
    h, f = [before - after for before, after in pairwise(edges)], [(-edges[1]).exp()]
    for s in range(1, 200):
        f.append(sum(x * h[x] * f[s - x] for x in range(1, s + 1)) / s)
    assert_holds(Compound(tt.Poisson(1), Severity.weibull(4, 2, step=1)), "pmf", f, digits)


@given(
    st.lists(
        st.tuples(
            st.sampled_from([1, 2, 7, 30, 31]),
            st.sampled_from([F(1, 3), F(1, 10**40), F(99, 100), 1]),
            st.sampled_from([1, 2, 20, 130]),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_a_portfolio_in_the_kernel(rows):
    total = arb_poly([1])
    for amount, q, n in rows:
        for _ in range(n):
            total = (total * real(1 - q) + total.left_shift(amount) * real(q)).truncate(300)
    assert_holds(Portfolio(rows, 1), "pmf", [total[s] for s in range(300)], 15)


@pytest.mark.parametrize(("mu", "sigma", "lost"), [(3, 1, 0), (5, F(1, 10), F(1, 4))])
def test_many_poisson_lognormal_terms_share_their_nodes(mu, sigma, lost):
    values, mp = tt.PoissonLognormal(mu, sigma).thinned_balls(F(lost), 700, 128), mpmath.MPContext()
    mp.dps = 45
    centre, spread = mu + mp.log(1 - mp.mpf(float(lost))), mp.mpf(F(sigma).numerator) / F(sigma).denominator
    for n in (2, 9, 130, 699):
        scale = mp.mpf(values[n].mid().str(50, radius=False))
        peak = mp.findroot(
            lambda t, n=n: n - mp.exp(t) - (t - centre) / spread**2, (-9, 9), solver="anderson"
        )
        width = 1 / mp.sqrt(mp.exp(peak) + spread**-2)

        def integrand(t, n=n, scale=scale):
            return mp.exp(n * t - mp.exp(t)) / mp.factorial(n) * mp.npdf(t, centre, spread) / scale

        assert values[n].rel_accuracy_bits() >= 128
        assert abs(mp.quad(integrand, [peak + k * width for k in (-40, -8, 0, 8, 20)]) - 1) < 1e-30


def test_a_finite_cdf_ends_in_exact_ones():
    with forced_kernel():
        values = Compound(tt.Binomial(3, 0.3), Severity.uniform(1, 3)).cdf(20_002)
    assert values.route == "kernel"
    assert values[8] < 1
    assert {repr(values[9]), repr(values[-1])} == set(values.strings()[9:]) == {"1"}
    assert set(values.radius_strings()[9:]) == {"0"}


@both_engines
def test_a_shortened_composition_keeps_its_gaps(digits):
    with ctx.workprec(4000):
        h = arb_series([1, *[0] * 5, 2, 0, 0, 0, 7], prec=400) / 10
        f = (2 * (-(1 - h).log() * (1 - h) ** 2 - h + 3 * h * h / 2) / h**3).coeffs()
    truths = [value if value > 0 else arb(0) for value in f]
    assert sum(value.is_zero() for value in truths) > 199
    assert_holds(Compound(tt.Waring(1, 2), Severity({0: 0.1, 6: 0.2, 10: 0.7})), "pmf", truths, digits)


@pytest.mark.parametrize("gap", [1, 2])
def test_the_far_tails_of_a_portfolios_factors_are_cut(gap):
    """With even amounts the cut cannot be covered at the odd points, and is taken back."""
    rows, total = [(gap * amount, F(1, 20), 500) for amount in range(1, 13)], arb_poly([1])
    with ctx.workprec(250):
        for amount, q, n in rows:
            masses = (arb_poly([real(1 - q), real(q)]) ** n).coeffs()
            spread = [0 if s % amount else masses[s // amount] for s in range(min(n * amount + 1, 2500))]
            total = (total * arb_poly(spread)).truncate(2500)
    with patch.object(policies, "_multiplied", wraps=policies._multiplied) as multiplied:
        assert_holds(Portfolio(rows, 1), "pmf", [total[s] for s in range(2500)], 15)
    assert multiplied.call_count == gap
