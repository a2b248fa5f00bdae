"""Continuous claims in Panjer and Willmot (1982), against the mixture of gamma densities."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from scipy import integrate, stats

from truetail.exact import (
    Binomial,
    Geometric,
    Hypergeometric,
    InputError,
    NegativeBinomial,
    Poisson,
    Ratio,
    Waring,
    compound_density,
)
from truetail.exact.recursions import GammaAuxiliary, falling_form


def mixture(count, shape, rate):
    """Σ p(n) Gamma(n shape, rate), since a sum of gamma claims is gamma."""
    n = np.arange(1, 60)
    p = np.array([float(count.pmf(int(j))) for j in n])
    return lambda x: p @ stats.gamma.pdf(x, n * float(shape), scale=1 / rate)


@pytest.mark.parametrize("shape", [0.3, 1, 1.5, 2.5])
@pytest.mark.parametrize("count", [Poisson(3), Binomial(4, 0.4), NegativeBinomial(1.5, 0.5)])
def test_the_estimate_covers_the_error(count, shape):
    result = compound_density(
        count, lambda y: 2 * (2 * y) ** (shape - 1) * math.exp(-2 * y) / math.gamma(shape), 0.05, 81
    )
    true = mixture(count, shape, 2)
    errors = np.abs(np.array(result.values[1:]) - [true(float(x)) for x in result.x[1:]])
    assert result.atom == float(count.pmf(0))
    assert result.values[0] == pytest.approx(stats.gamma.pdf(0, shape, scale=0.5) * float(count.pmf(1)))
    assert errors.max() < 0.01 * max(result.values[1:])
    assert max(result.errors) <= 30 * errors.max()
    assert np.all(errors <= result.errors[1:])


def test_a_density_with_a_jump():
    result = compound_density(Binomial(2, 0.5), lambda y: float(y < 1), 0.02, 90)
    for x, value, error in zip(result.x, result.values, result.errors, strict=True):
        assert abs(value - ((x < 1) / 2 + min(x, 2 - x) / 4)) <= error + 1e-15 < 0.02


@pytest.mark.parametrize("backend", ["fraction", "mpmath", "float32", "symbolic"])
def test_backends_agree(backend):
    runs = (
        compound_density(Geometric(0.5), lambda y: 2 / (1 + y) ** 3, 0.25, 4, backend=b)
        for b in (backend, "float64")
    )
    values, expected = ([float(value) for value in run.values] for run in runs)
    assert values == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("count", "density", "step", "message"),
    [
        (Waring(1, 1), math.exp, 1, "needs a count"),
        (Poisson(1), 3, 1, "must be a function"),
        (Poisson(1), lambda y: -1, 1, "at least 0"),
        (Poisson(1), lambda y: 1 / y, 1, "too steeply"),
        (Poisson(1), lambda y: 1 / (y - 1) ** 2, 1, "finite number at 1"),
        (Geometric(0.1), stats.expon.pdf, 5, "too long"),
    ],
)
def test_bad_input(count, density, step, message):
    with pytest.raises(InputError, match=message):
        compound_density(count, density, step, 3)


@pytest.mark.parametrize("shape", [F(1), F(2), F(5, 2)])
def test_the_gamma_mixture_solves_each_case(shape):
    claims, x, symbol = GammaAuxiliary(shape, 2), 1.25, sympy.Symbol("y", positive=True)
    f, h, h_log, h10, h21, k1, k2 = (
        sympy.lambdify(symbol, getattr(claims, name)(symbol), "math")
        for name in ("f", "h", "h_log", "h10", "h21", "k1", "k2")
    )

    def parts(count):
        g = mixture(count, shape, 2)
        alpha, beta = ([float(c) for c in side] for side in falling_form(count.ratio()))
        return (
            alpha,
            beta,
            float(count.pmf(0)),
            g(x),
            lambda k: integrate.quad(lambda y: k(y) * g(x - y), 0, x)[0],
        )

    a, b, p0, g, integral = parts(Ratio([4, -1], [2]))
    weighted = integral(lambda y: (x - y) * h(y)) + x * float(claims.h_atom) * g
    assert a[0] * g == pytest.approx(b[0] * p0 * f(x) + b[0] * integral(f) - b[1] * weighted)

    a, b, p0, g, integral = parts(Waring(2, 3))
    panjer = b[0] * p0 * x * f(x) + integral(lambda y: (b[1] * x + (b[0] - b[1]) * y) * f(y))
    assert a[1] * x * g == pytest.approx(panjer + a[0] * integral(h10))
    assert a[1] * x * g == pytest.approx(panjer - a[0] * integral(lambda y: y * h_log(y)))

    a, b, p0, g, integral = parts(Hypergeometric(10, 4, 3))
    braces = integral(lambda y: (x - y) * (a[1] * h10(y) - a[2] * h21(y) + b[1] * y * f(y) + b[2] * k2(y)))
    last = b[2] * integral(lambda y: (x - y) ** 2 * f(y))
    assert a[2] * x * x * g == pytest.approx(b[0] * p0 * k1(x) + b[0] * integral(k1) + braces + last)


def test_case_1b_has_no_function_below_shape_one():
    with pytest.raises(InputError, match="at least 1"):
        GammaAuxiliary(0.5, 1).h(1)


def test_a_poisson_mean_whose_start_underflows():
    """The density is exp(−λ − x) √(λ/x) I₁(2√(λx))."""
    result = compound_density(Poisson(800), lambda y: math.exp(-y), step=0.25, points=3201)
    assert abs(result.values[3200] - 0.009971219000808) <= result.errors[3200] < 1e-4


@pytest.mark.parametrize(
    ("mean", "shape", "step", "backend"),
    [(30, 2, 4, "float64"), (100, 0.5, 1, "float32"), (100, 2, 2, "mpmath"), (800, 5, 20, "float64")],
)
def test_the_estimate_covers_the_error_of_a_large_count(mean, shape, step, backend):
    points = int(1.1 * mean * shape / step)
    result = compound_density(
        Poisson(mean),
        lambda y: y ** (shape - 1) * math.exp(-y) / math.gamma(shape),
        step,
        points,
        backend=backend,
    )
    n, half = np.arange(1, 3 * mean), points // 2
    true = stats.gamma.pdf(np.array(result.x[half:], float)[:, None], n * shape) @ stats.poisson.pmf(n, mean)
    values, errors = np.array(result.values[half:], float), np.array(result.errors[half:], float)
    assert np.all(abs(values - true) <= errors)
    assert errors[true.argmax()] < 0.5 * true.max()


def test_a_jump_between_grid_points_does_not_multiply_with_the_count():
    """At its mean, the sum is close to normal: Edgeworth's first term vanishes, and the next is of order 1/λ."""
    result = compound_density(Poisson(400), lambda y: (y < 1.03) / 1.03, 0.5, 413)
    true = stats.norm.pdf(0, scale=math.sqrt(400 * 1.03**2 / 3))
    assert abs(result.values[412] - true) <= result.errors[412] < 0.05 * true


def test_a_step_that_holds_most_claims_is_refused():
    with pytest.raises(InputError, match="too long"):
        compound_density(Poisson(800), lambda y: math.exp(-y), 40, 30)
