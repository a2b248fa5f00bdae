"""Certified values against definitions and exact arithmetic."""

import math
import pickle
from fractions import Fraction as F

import oracles
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st
from strategies import SIZES, levels, masses, probabilities, severity

import truetail.exact as tt
from truetail.exact import Binomial, Compound, InputError, Poisson, Portfolio, Severity
from truetail.exact.backends.printing import printed
from truetail.exact.scalars import enclose, is_infinite

UNIT = Severity({1: 1})
QUANTITIES = [("pmf", None), ("cdf", None), ("sf", None), ("stop-loss", None), ("cumulative", 3), ("tail", 3)]

quantities = st.sampled_from(QUANTITIES)
wide = st.lists(st.sampled_from([0, 0, 1, 3, F(1, 10**25), F(1, 10**400)]), min_size=1, max_size=4).filter(
    any
)
laws = masses(4) | wide.map(lambda weights: [F(weight) / sum(weights) for weight in weights])
chances = probabilities | st.sampled_from([F(1, 10**350), 1 - F(1, 10**40)])
finite = st.one_of(
    st.builds(Binomial, st.integers(0, 6), chances),
    st.builds(tt.PoissonBinomial, st.lists(chances, min_size=1, max_size=4)),
    laws.map(lambda law: tt.CountTable(dict(enumerate(law)))),
    st.builds(tt.ZeroModified, st.just(tt.Hypergeometric(7, 5, 4)), chances),
    st.builds(
        tt.CompoundCount, st.just(tt.CountTable({0: 0.5, 2: 0.5})), st.builds(Binomial, st.just(2), chances)
    ),
    st.sampled_from([tt.Polya(5, 0.5, 3), tt.Sundt([-1, -1], [3, 6]), tt.Ratio([9, -6, 1], [0, -1, 1])]),
)
UNBOUNDED = [
    Poisson(3),
    Poisson("1e-30"),
    tt.NegativeBinomial(0.25, 0.9),
    tt.Geometric(0.999),
    tt.Logarithmic(0.01),
    tt.ZeroTruncated(Poisson(0.01)),
    tt.ZeroModified(tt.NegativeBinomial(2, 0.99), 0.3),
    tt.Sundt([0, 0], [0, 0.01]),
    tt.Schroeter(0.5, 1, -0.5),
    tt.Waring(2, 5),
    tt.Waring(1, 1),
    tt.GenWaring(2, 3, 4),
    tt.HyperPoisson(2, 3),
    tt.Borel(0.5),
    tt.Consul(2, 0.25),
    tt.Shifted(tt.Consul(3, 0.25)),
    tt.Lagrangian(tt.NegativeBinomial(2, 0.75)),
    tt.Lagrangian(tt.CountTable({0: 0.75, 2: 0.25})),
    tt.GenPoisson(2, 0.5),
    tt.CompoundCount(Poisson(0.01), Binomial(2, 0.5)),
    tt.Euler(0.5, 0.5),
    tt.GenEuler(a=0.25, theta=0.5, q=0.5),
]


def assert_holds(texts, radii, truths, digits=15):
    with ctx.workprec(12_000):
        for text, radius, true in zip(texts, radii, truths, strict=True):
            if true == 0 or is_infinite(true):
                assert (text, radius) == ("0" if true == 0 else "inf", "0")
            elif isinstance(true, int | F):
                assert abs(F(text) - true) <= F(radius) <= F(true) / 10**digits
            else:
                true = true if isinstance(true, arb) else enclose(true, 400)
                assert abs(arb(text) - true) <= arb(radius) <= true / 10**digits


def assert_encloses(values, truths):
    assert_holds(values.strings(), values.radius_strings(), truths, values.digits)


def whole_law(count, law):
    return oracles.compound(
        [count.pmf(n) for n in range(count.greatest + 1)], law, count.greatest * len(law) + 3
    )


@given(finite, laws, st.sampled_from([1, 15, 60]))
def test_a_finite_count(count, law, digits):
    f, model = whole_law(count, law), Compound(count, severity(law))
    for name, order in QUANTITIES:
        assert_encloses(
            model.values(name, len(f), order=order, digits=digits), oracles.quantity(f, name, order)
        )
    assert_encloses(model.moments(3, digits=digits), [oracles.moment(f, j) for j in (1, 2, 3)])


@given(finite, laws, quantities)
def test_every_named_method(count, law, quantity):
    f, model, (name, order) = whole_law(count, law), Compound(count, severity(law)), quantity
    for method in model.methods(name):
        values = model.values(name, len(f), order=order, method=method)
        assert_encloses(values, oracles.quantity(f, name, order))


@given(st.lists(st.tuples(st.integers(0, 5), chances, st.integers(1, 3)), min_size=1, max_size=4), quantities)
def test_a_portfolio(rows, quantity):
    f, (name, order) = [1], quantity
    for amount, q, n in rows:
        f = oracles.convolve(f, oracles.compound(oracles.binomial(n, q), [0] * amount + [1], 16), 63)
    assert_encloses(Portfolio(rows, 1).values(name, 63, order=order), oracles.quantity(f, name, order))


@pytest.mark.parametrize("count", UNBOUNDED, ids=repr)
@pytest.mark.parametrize(
    "law", [{1: 1 - F(1, 10**20), 3: F(1, 10**20)}, {0: 0.25, 2: 0.75}], ids=["tiny", "gaps"]
)
def test_an_unbounded_count(count, law):
    model = Compound(count, Severity(law))
    nested = tt.Euler | tt.GenEuler | tt.Borel | tt.Consul | tt.Shifted | tt.Lagrangian | tt.GenPoisson
    points = (
        8 if isinstance(count, nested) else 50 if 0 in law else 26
    )  # exact values of the first kind swell
    for name, order in QUANTITIES:
        exact = model.values(name, points, order=order, backend="fraction", method="convolution")
        assert_encloses(model.values(name, points, order=order), exact)


@pytest.mark.parametrize("digits", [15, 200])
def test_a_far_tail_is_summed_backwards(digits):
    model = Compound(Poisson(2), UNIT)
    sf, stop_loss = model.sf(400, digits=digits), model.stop_loss(400, digits=digits)
    assert {sf.route, stop_loss.route} <= {"backward-sum", "kernel"}
    with ctx.workprec(5000):
        true = [arb(2).gamma_lower(n + 1, regularized=1) for n in range(400)]
        excess = [2 * before - n * at for n, (before, at) in enumerate(zip([1, *true], true, strict=False))]
    assert_encloses(sf, true)
    assert_encloses(stop_loss, [2, *excess[1:]])


def test_a_binomial_before_its_weights_turn_negative():
    law = [F(1, 4), F(1, 4), 0, F(1, 2)]
    f = oracles.compound(oracles.binomial(64, F(1, 10)), law, 193)
    for method in (None, "panjer"):
        assert_encloses(Compound(Binomial(64, 0.1), severity(law)).pmf(66, method=method), f[:66])


def test_a_far_tail_of_a_hyper_poisson_count():
    model = Compound(tt.HyperPoisson(2, 0.5), UNIT)
    assert model.sf(100).route in ("backward-sum", "kernel")
    assert_encloses(model.sf(100), model.sf(100, backend="fraction"))


def test_discretised_masses_are_enclosed():
    values = Compound(Binomial(1, 1), Severity.exponential(3, step=1, discretize="up")).sf(400, digits=30)
    with ctx.workprec(3000):
        assert_encloses(values, [1, *(arb(-3 * n).exp() for n in range(1, 400))])


def test_a_float_cdf_is_certified_for_its_masses():
    claims = Severity.from_cdf(lambda x: -math.expm1(-x))
    model, law = Compound(Binomial(2, 0.5), claims), [claims.mass(j) for j in range(45)]
    f = oracles.compound(oracles.binomial(2, F(1, 2)), law, 100)
    for name in ("pmf", "sf", "stop-loss"):
        values = model.values(name, 100)
        assert_encloses(values, oracles.quantity(f, name))
        assert "for the given masses" in repr(values)
    assert model.risk_measures(0.9).given_masses
    assert not Compound(Poisson(1), SIZES).pmf(1).given_masses


@pytest.mark.parametrize("count", [count for count in UNBOUNDED if count.least], ids=repr)
def test_a_long_run_of_a_count_alone(count):
    assert_encloses(Compound(count, UNIT).pmf(40), count.pgf_coefficients(F(0), 40))


@pytest.mark.parametrize("method", [None, "sundt"])
def test_a_late_negative_term_of_a_sundt_count_is_refused(method):
    count = tt.Sundt([0, 0, 0], [100, -1, "1e-9"])
    with pytest.raises(InputError, match="not a distribution"):
        Compound(count, UNIT).pmf(3000, method=method)


@given(finite, masses(4), levels, st.data())
def test_risk_measures_at_and_beside_ties(count, law, level, data):
    f = whole_law(count, law)
    near = [p + shift for p in oracles.cumulative(f) for shift in (0, F(1, 10**90), -F(1, 10**90))]
    level = data.draw(st.sampled_from([level, *(p for p in near if 0 < p < 1)]))
    risk, (var, *means) = Compound(count, severity(law)).risk_measures(level), oracles.risk_measures(f, level)
    assert risk.var == var
    assert_holds(risk.strings().values(), risk.radius_strings().values(), [var, *means])


def test_ties():
    assert Compound(Binomial(2, 0.5), UNIT).quantile(0.75) == 1
    assert Compound(Binomial(2, 0.1), UNIT).risk_measures(0.81).route == "exact"
    assert Compound(tt.ZeroModified(Poisson(1), 0.3), UNIT).quantile(0.3) == 0


def test_a_tie_that_has_no_rational_form_ends():
    with ctx.workprec(8000):
        level = arb(-1).exp().str(2000, radius=False)
    with pytest.raises(InputError, match="move the level"):
        Compound(Poisson(1), UNIT).quantile(level)


def test_a_heavy_tail_finds_its_points():
    assert Compound(tt.Waring(1, 1), UNIT).quantile("499/500") == 498  # P(N > n) = 1/(n + 2)
    with pytest.raises(InputError, match="use a larger step"):
        Compound(Poisson(1), Severity.pareto(0.1, 1)).quantile(0.99)


@given(laws.filter(lambda law: law[0] != 1), st.sampled_from([None, "two-stage-survival", "one-stage"]))
def test_ruin(law, method):
    for function, arguments in ((tt.ruin_bounds, (0.2, 20)), (tt.mixed_ruin_bounds, (2, 30, 6))):
        bounds = function(severity(law), *arguments, method=method if function is tt.ruin_bounds else None)
        exact = function(severity(law), *arguments, backend="fraction")
        assert_encloses(bounds.upper, exact.upper)
        if function is tt.ruin_bounds:
            assert_encloses(bounds.lower, exact.lower)


@given(st.integers(-(10**30), 10**30), st.integers(-3000, 3000), st.integers(0, 10**12), st.integers(1, 40))
def test_printing_holds_the_whole_ball(middle, exponent, radius, shown):
    value, printed_radius = map(F, printed(arb((middle, exponent), (radius, exponent)), shown))
    assert abs(value - middle * F(2) ** exponent) + radius * F(2) ** exponent <= printed_radius


def test_a_value_is_a_usable_number():
    values = Compound(Binomial(1, "1/3"), Severity({5: 1}, step=5)).stop_loss(2)
    value, zero = values
    assert (str(value), repr(zero), f"{value:.2f}", float(value)) == (
        "1.6666666666666667",
        "0",
        "1.67",
        5 / 3,
    )
    assert value == F(5, 3) == 1 + value - 1
    assert value == 5 / 3 != zero
    assert zero < value < F(5, 3) + F(1, 10**16)
    assert not value < F(5, 3)
    assert 3e-17 < value.radius == values.radius[0] < 4e-17
    assert 0.0 < Compound(Poisson(1000), UNIT).pmf(1)[0] < 1e-300
    copy = pickle.loads(pickle.dumps(values))
    assert (copy.strings(), copy.radius_strings(), copy.route) == (
        values.strings(),
        values.radius_strings(),
        "balls",
    )
