import math
import pickle
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import ctx, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from oracles import mp, real
from scipy import integrate, stats

from truetail.exact import Compound, InputError, Poisson, Severity
from truetail.exact.backends import get_backend
from truetail.exact.scalars import ball, enclose
from truetail.exact.severities import DISCRETIZATIONS, summation

MPMATH = get_backend("mpmath", 60)
CUTS = {"round": mp.mpf(0.5), "down": 1, "up": 0}
LAWS = [
    ("exponential", (0.7,), stats.expon(scale=1 / 0.7)),
    ("gamma", (2.5, 0.8), stats.gamma(2.5, scale=1 / 0.8)),
    ("gamma", (0.3, 2), stats.gamma(0.3, scale=0.5)),
    ("lognormal", (0.5, 0.4), stats.lognorm(0.4, scale=math.exp(0.5))),
    ("pareto", (12.5, 9), stats.lomax(12.5, scale=9)),
    ("genpareto", (0.05, 2, 1.3), stats.genpareto(0.05, 1.3, 2)),
    ("genpareto", (0, 2, 1), stats.genpareto(0, 1, 2)),
    ("genpareto", (-0.4, 2, 0.75), stats.genpareto(-0.4, 0.75, 2)),
    ("weibull", (1.7, 3), stats.weibull_min(1.7, scale=3)),
]


def close(value, expected, digits=55):
    return abs(real(value) - expected) <= abs(expected) * mp.mpf(10) ** -digits


def survival(law, rule, step, index):
    """P(Y > index) from scipy's floats."""
    if index < 0:
        return 1
    if rule != "unbiased":
        return law.sf((index + float(CUTS[rule])) * step)
    low, high = index * step, (index + 1) * step
    edges = sorted({low, high, *(edge for edge in law.support() if low < edge < high)})
    return sum(integrate.fixed_quad(law.sf, a, b, n=200)[0] for a, b in pairwise(edges)) / step


@pytest.mark.parametrize("rule", DISCRETIZATIONS)
@pytest.mark.parametrize(("name", "parameters", "law"), LAWS)
def test_masses_match_scipy_and_sums_match_the_masses(name, parameters, law, rule):
    severity = getattr(Severity, name)(*parameters, step=0.5, discretize=rule)
    masses = severity.masses(1500 if "pareto" in name else 160, get_backend("float64"))
    for j in (0, 2, 5):
        expected = survival(law, rule, 0.5, j - 1) - survival(law, rule, 0.5, j)
        assert masses[j] == pytest.approx(expected, rel=1e-6, abs=1e-12)
        assert float(severity.mass(j)) == masses[j]
    assert severity.least == next(j for j, mass in enumerate(masses) if mass)
    assert masses[-1] > 0 or severity.greatest is None
    for k in range(4):
        assert float(severity.moment(k)) == pytest.approx(
            math.fsum(j**k * f for j, f in enumerate(masses)), 1e-11
        )
    for t in (1, 2, 3):
        tails = severity.tails(20, t, get_backend("float64"))
        for s in (0, 4, 19):
            expected = math.fsum(math.comb(j - s - 1, t - 1) * f for j, f in enumerate(masses) if j > s)
            assert [tails[s], float(severity.tail(s, t))] == pytest.approx([expected] * 2, rel=1e-9, abs=0)
    if rule == "unbiased":
        assert float(severity.moment(1)) / 2 == pytest.approx(law.mean(), 1e-13)


def test_masses_keep_their_digits_in_both_far_tails():
    masses = Severity.lognormal(6, 0.05).masses(4000, MPMATH)
    for j in (0, 1, 50, 340, 403, 430, 700, 3999):
        low, high = ((mp.log(x) - 6) * 20 if x > 0 else -mp.inf for x in (j - mp.mpf(0.5), j + mp.mpf(0.5)))
        assert close(masses[j], mp.ncdf(high) - mp.ncdf(low) if high < 0 else mp.ncdf(-low) - mp.ncdf(-high))
    assert max(masses[0], masses[-1]) < mp.mpf(10) ** -450


@pytest.mark.parametrize(
    ("severity", "sf"),
    [
        (Severity.lognormal(0, 2), lambda x: mp.ncdf(-mp.log(x) / 2)),
        (Severity.gamma(2.5, 0.001), lambda x: mp.gammainc(2.5, x / 1000, regularized=True)),
        (Severity.weibull(0.5, 3), lambda x: mp.exp(-mp.sqrt(x / 3))),
        (Severity.pareto(0.5, 4), lambda x: mp.sqrt(4 / (4 + x))),
    ],
)
def test_a_long_run_of_balls_holds_the_true_masses(severity, sf):
    balls = severity.mass_balls(20_000, 128)
    assert min(value.rel_accuracy_bits() for value in balls) >= 128
    for j in range(1, 20_000, 487):
        middle, radius = (mp.mpf(tuple(map(int, v.man_exp()))) for v in (balls[j].mid(), balls[j].rad()))
        assert abs(middle - (sf(j - mp.mpf(0.5)) - sf(j + mp.mpf(0.5)))) <= radius


@given(st.fractions(Fraction(21, 10), 6, max_denominator=10), st.integers(1, 50), st.sampled_from(list(CUTS)))
def test_pareto_moments_are_hurwitz_zeta_values(shape, scale, rule):
    severity, a, q = Severity.pareto(shape, scale, step=1, discretize=rule), real(shape), scale + CUTS[rule]
    with mp.workdps(80):
        mean = scale**a * mp.zeta(a, q)
        assert close(MPMATH.convert(severity.moment(1)), mean)
        assert close(
            MPMATH.convert(severity.moment(2)), 2 * scale**a * mp.zeta(a - 1, q) + (1 - 2 * q) * mean
        )


@pytest.mark.parametrize("rate", [Fraction(1, 10**6), Fraction(1), Fraction(300)])
def test_exponential_claims_rounded_down_are_geometric(rate):
    q = mp.exp(-real(rate))
    for severity in (make(discretize="down") for make in _exponentials(rate)):
        assert close(MPMATH.convert(severity.moment(2)), q * (1 + q) / (1 - q) ** 2)
        assert close(severity.tails(900, 3, MPMATH)[-1], q**902 / (1 - q) ** 2)


def _exponentials(rate):
    yield lambda **rule: Severity.exponential(rate, step=1, **rule)
    yield lambda **rule: Severity.gamma(1, rate, step=1, **rule)
    yield lambda **rule: Severity.weibull(1, 1 / rate, step=1, **rule)


SMOOTH = [
    Severity.lognormal(1, 0.7),
    Severity.gamma(3.5, 0.2),
    Severity.weibull(0.6, 2),
    Severity.pareto(9, 5, step=1),
]


@pytest.mark.parametrize("k", [0, 1])
@pytest.mark.parametrize("severity", SMOOTH)
def test_the_remainder_bounds_the_error_of_a_low_order(severity, k):
    from flint import arb_poly

    law, x, p = severity.law, Fraction(7, 2), [1, 2, 3]
    with ctx.workprec(100):
        true = summation.lattice_sum(law, k, x, fmpq_poly(p))
        for n in (6, 8, 12):
            error = true - summation._euler_maclaurin(law, k, x, arb_poly(p), n)
            assert not error.contains(ball(0))
            assert summation._remainder(law, k, x, arb_poly(p), n).contains(error)


def test_a_heavy_mean_at_any_precision():
    mean = Severity.lognormal(0, 2).moment(1)

    def sf(j):
        return mp.ncdf(-mp.log(j + mp.mpf(0.5)) / 2)

    with mp.workdps(30):
        z = mp.log(mp.mpf(200.5)) / 2
        integral = mp.exp(2) * mp.ncdf(2 - z) - 200.5 * mp.ncdf(-z)
        assert close(
            MPMATH.convert(mean),
            mp.fsum(map(sf, range(200))) + mp.sumem(sf, [200, mp.inf], integral=integral),
            25,
        )
    assert enclose(mean, 100).contains(enclose(mean, 1000))


def test_rational_and_infinite_values():
    claims = Severity.pareto(2, 3, discretize="unbiased")
    assert (claims.mass(0), claims.moment(1), claims.moment(2)) == (Fraction(1, 4), 3, math.inf)
    model = Compound(Poisson(1), Severity.pareto(1, 1, discretize="down"))
    assert model.pmf(2, backend="fraction").strings() == ["exp(-1/2)", "1/6*exp(-1/2)"]
    assert model.stop_loss(1, backend="float64")[0] == math.inf
    assert float(Severity.pareto(1, 1, discretize="unbiased").mass(1)) == pytest.approx(math.log(4 / 3))
    point = Severity.genpareto(-1, 0.25, 3)
    assert (point.least, point.greatest, point.mass(3), point.moment(2)) == (3, 3, 1, 9)
    with pytest.raises(InputError, match="rational"):
        Compound(Poisson(1), Severity.lognormal(0, 1)).pmf(3, backend="fraction")


def test_the_published_poisson_lognormal_case():
    model = Compound(Poisson(100), Severity.lognormal(0, 2))
    cdf = model.cdf(5850, backend="float64")
    assert [cdf[0], cdf[5849]] == pytest.approx([2.50419437866e-28, 0.999000217026], rel=3e-12, abs=0)
    assert model.quantile(0.999, backend="float64") == 5849


def test_a_severity_and_its_constants_cross_processes():
    severity = Severity.gamma(2, 3)
    copy, mean = pickle.loads(pickle.dumps((severity, severity.moment(1))))
    assert (copy, float(mean)) == (severity, float(severity.moment(1)))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Severity.lognormal(0, 0), "sigma must be above 0"),
        (lambda: Severity.gamma(1, -1), "rate must be above 0"),
        (lambda: Severity.genpareto(1, 1, -1), "location must be at least 0"),
        (lambda: Severity.weibull(1, 1, step=0), "step must be above 0"),
        (lambda: Severity.pareto(1, 1, discretize="lower"), "round, down, up, unbiased"),
    ],
)
def test_impossible_parameters(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize("rule", ["round", "unbiased"])
def test_a_long_bounded_law_sums_like_its_masses(rule):
    severity = Severity.genpareto(-0.3, 400, 2.5, discretize=rule)
    masses = severity.masses(2000, MPMATH)
    assert close(MPMATH.convert(severity.moment(3)), mp.fsum(j**3 * real(f) for j, f in enumerate(masses)))


def test_the_left_tail_of_a_narrow_gamma():
    masses = Severity.gamma(2000, 10).masses(201, MPMATH)
    for j in (1, 100, 178, 200):
        below, above = (mp.gammainc(2000, 0, 10 * j + side, regularized=True) for side in (-5, 5))
        assert close(masses[j], above - below)
