"""The evaluator against brute force, and against sums that are known in closed form."""

import math
from fractions import Fraction as F
from itertools import accumulate, product

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from truetail.exact.exceptions import InputError
from truetail.symbolic.evaluation.instance import Instance, Undefined, Unusable
from truetail.symbolic.language.claim import Claim

terms = st.lists(st.fractions(-3, 3, max_denominator=4), min_size=1, max_size=4)
small = st.integers(0, 3)


def value(formula, power=0, **values):
    claim = Claim.parse(f"{formula} = 0", sequences="f g", integers="t", constants="a")
    return Instance(claim, values).evaluate(claim.goals[0], power=power)[0]


def halves(n):
    return F(1, 2 ** (n + 1))


@given(terms, small, st.integers(0, 6))
def test_cum_and_diff(f, t, s):
    sums = [*f, *[0] * 7]
    for _ in range(t):
        sums = list(accumulate(sums))
    assert value(f"cum(f, t)({s})", f=f, t=t) == sums[s]
    weights = [(-1) ** (s - x) * math.comb(t, s - x) for x in range(s + 1)]
    assert value(f"diff(f, t)({s})", f=f, t=t) == sum(w * x for w, x in zip(weights, f, strict=False))


@given(terms, st.integers(1, 3), st.integers(-3, 4))
def test_tail_and_stoploss(f, t, s):
    later = [(x, mass) for x, mass in enumerate(f) if x > s]
    assert value(f"tail(f, t)({s})", f=f, t=t) == sum(math.comb(x - s - 1, t - 1) * m for x, m in later)
    assert value(f"stoploss(f)({s})", f=f) == sum((x - s) * mass for x, mass in later)


@given(terms, terms, st.integers(0, 5))
def test_compound_against_enumerated_outcomes(f, g, s):
    outcomes = [sizes for n in range(len(f)) for sizes in product(range(len(g)), repeat=n)]
    expected = sum(f[len(xs)] * math.prod(g[x] for x in xs) for xs in outcomes if sum(xs) == s)
    assert value(f"compound(f, g)({s})", f=f, g=g) == expected
    assert value("gf(f)(gf(g))", power=s, f=f, g=g) == expected


@given(terms, terms.filter(any), st.integers(-2, 5))
def test_series_division_undoes_multiplication(f, g, n):
    assert value("gf(f)/gf(g)*gf(g)", power=n, f=f, g=g) == (f[n] if 0 <= n < len(f) else 0)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("total(f) + mean(f)", 2),
        ("tail(f, 3)(4)", halves(4)),
        ("stoploss(f)(3)", F(1, 8)),
        ("stoploss(f)(-2)", 3),
        ("diff(tail(f))(0)", F(1, 2)),
        ("gf(f)(-1)", F(1, 3)),
        ("deriv(gf(f), 2)(1)", 2),
        ("compound(f, f)(0)", F(2, 3)),
        ("sum(f(x)*indicator(x > 30), x, 0, inf)", F(1, 2**31)),
        ("sum(1/((n+1)*(n+2)), n, 0, inf)", 1),
        ("sum(n/((n+1)*(n+2)*(n+3)), n, 0, inf)", F(1, 4)),
        ("sum(x, x, 3, 2) + product(x, x, 3, 2)", 1),
        ("binomial(-1/2, 2) + binomial(3, -1) + 0^0", F(11, 8)),
        ("rising(2, 3) + falling(5, 2) + floor(-1/2)", 43),
        ("(8/27)^(2/3) + sqrt(0)", F(4, 9)),
        ("coeff(exp(z), 4) + coeff(log(1 - z), 3)", F(1, 24) - F(1, 3)),
        ("coeff((1 - sqrt(1 - 4*z))/(2*z), 5)", 42),
        ("coeff(deriv(1/z), -2)", -1),
        ("coeff(sum(z^n*n, n, 0, inf), 30)", 30),
    ],
)
def test_exact_values(formula, expected):
    assert value(formula, f=halves) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sum(30^n/factorial(n), n, 0, inf)", lambda: mpmath.exp(30)),
        ("sum(exp(-2)*2^n/factorial(n)*n^2, n, 0, inf)", lambda: 6),
        ("sum((1/2)^n/n, n, 1, inf)", lambda: mpmath.log(2)),
        ("sum((-1)^n/(2*n+1), n, 0, inf)", lambda: mpmath.pi / 4),
        ("sum(binomial(2*n, n)/5^n, n, 0, inf)", lambda: mpmath.sqrt(5)),
        ("gamma(1/2)^2", lambda: mpmath.pi),
    ],
)
def test_irrational_values(formula, expected):
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(value(formula).str(50, radius=False)) / expected() - 1) < 1e-45


@pytest.mark.parametrize(
    "formula",
    [
        "1/(2 - 2)",
        "0^(-1)",
        "log(0)",
        "0^(-a)",
        "0^(a - a)",
        "z^a",
        "factorial(-1)",
        "cum(f, -1)(0)",
        "0*(1/0)",
        "gf(f)(2)",
        "sum((-1)^n, n, 0, inf)",
        "sum(1/n, n, 1, inf)",
        "sum(factorial(n)/9^n, n, 0, inf)",
        "sum(g(n)/(n - 9), n, 0, inf)",
        "gf(f)(1/z)",
        "log(z)",
        "1/(z - z)",
    ],
)
def test_undefined(formula):
    with pytest.raises(Undefined):
        value(formula, f=halves, g=[1], a=1)


def test_a_sum_with_no_recurrence_is_guessed_only_if_its_terms_fall_steadily():
    total = value("total(f)", f=lambda n: F(1, 2**n + 1))
    closer = sum(F(1, 2**n + 1) for n in range(200))
    assert (total * closer.denominator).contains(closer.numerator)
    assert total.rad() < 2**-55
    for term in (lambda n: 1 / (n + 1 + halves(n)), lambda n: F(math.isqrt(math.factorial(n)), 50**n)):
        with pytest.raises(Unusable):
            value("total(f)", f=term)


@pytest.mark.parametrize("values", [{}, {"f": [0.5], "t": 1}, {"f": [1], "t": -1}, {"f": 1, "t": 1}])
def test_bad_values_are_refused(values):
    with pytest.raises(InputError, match=r"'[ft]'"):
        value("f(t)", **values)
