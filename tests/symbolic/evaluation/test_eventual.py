"""Each eventual form against the values that the definitions give, at indices near its start and far from it."""

from fractions import Fraction
from random import Random

import mpmath
import pytest
from flint import arb

from truetail.exact.settings import working_precision
from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation.effort import Divergent, Effort, Undefined, Unusable
from truetail.symbolic.evaluation.evaluator import Evaluator, Lookup
from truetail.symbolic.evaluation.scalars import PRECISION, SIGNS, sign

DEFINE = [
    "geo(x) = (1/2)^(x+1)",
    "poi(x) = exp(-2)*2^x/factorial(x)",
    "war(x) = 6/((x+1)*(x+2)*(x+3)*(x+4))",
    "two(x) = indicator(1 <= x)*indicator(x <= 2)/2",
    "low(x) = indicator(x <= 2)*(x+1)/6",
    "odd(x) = (-2/3)^x*(x-4)",
    "m(i, x) = x^i*geo(x)",
]


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(PRECISION):
        yield


def evaluator_of(formula):
    claim = Claim.parse(f"{formula} = 0 for n >= 0", define=DEFINE)
    effort = Effort(Deadline.after(600), 3_000_000)
    return Evaluator(claim, Lookup(None, None), effort, 10, guesses=False), claim.goals[0].relation.args[0]


def holds(form, n, value):
    """Whether a value lies in what the form allows at n."""
    parts = [term.scale * term.unit_at(n) * (arb(0.5, 0.5) if term.weak else 1) for term in form.terms]
    return any(term.reading for term in form.terms) or arb(value).overlaps(sum(parts, arb(0)))


def assert_true_form(formula, steps=(0, 1, 2, 3, 7, 18)):
    evaluator, node = evaluator_of(formula)
    form = evaluator.formulas.along(node, "n", {})
    for step in steps:
        assert holds(form, form.start + step, evaluator.value(node, {"n": form.start + step})), (
            formula,
            step,
        )
    return form


CLOSED = [
    "(n - 5)/(n - 5)",
    "(n^2 - 40)/(2*n - 31)",
    "min(1, 3*0.9^n)",
    "abs(n - 12)*max(n, 20 - n)",
    "indicator(n^2 > 2^n) + indicator(n != 9)",
    "floor(n/2) + floor((3*n + 1)/2) + floor(n + 1/3)",
    "binomial(2*n, n)/4^n",
    "binomial(n, 3) + binomial(7, n) + binomial(-1/2, n) + binomial(n, n + 1) + binomial(3, 5 - n)",
    "rising(-7/2, n)/falling(1/3, 2*n)",
    "rising(3 - n, n) + falling(n, n) + rising(1 - 2*n, n)",
    "gamma(n - 7/2)*gamma(1/2 - n)/factorial(3*n - 4)",
    "rising(100, n)/rising(-61/2, n)",
    "(2*n + 3)^(n - 1)*exp(-n/2)/factorial(n)",
    "(-2)^(n^2 + 1)*(1/3)^(2*n)",
    "sqrt(n + 1)/(3*n - 4)^(3/2)",
    "log(3*2^n)",
    "factorial(n + 1)^(1/3)/factorial(2*n)^(5/2)",
    "product(1 - 1/(x^2 + 3), x, -2, n)",
    "product(2^x*x, x, 1, 2*n)",
    "poi(3*n - 5) + geo(n - 9) + geo(4 - n)",
    "cum(geo, 2)(n) + diff(poi, 2)(n) + cum(war)(n)",
    "tail(odd, 2)(n) + stoploss(war)(n) + stoploss(geo)(n + 3)",
    "conv(geo, odd)(n) + conv(two, poi)(n)",
    "compound(geo, low)(n)*0 + compound(low, geo)(n) + compound(poi, seq(indicator(x = 1)/3, x))(n)",
    "power(low, n)(3) + m(2, n)",
    "coeff(1/(z^2 - 3*z^3), n) + coeff(deriv(gf(geo)/z, 2), n)",
    "coeff(exp(2*z), n) + coeff(log(3 - z), n) + coeff((4 - z)^(1/2), n)",
    "deriv(gf(geo), n + 1)(1/2) + deriv(gf(low), n)(2)",
    "sum((x + 1/n)*geo(x)*odd(n - x), x, 1, n - 2)",
    "sum((n - 2*x)^2*geo(x), x, -3, 2*n)",
    "sum(x*geo(x), x, n - 4, inf) + sum(geo(x), x, n, 3*n) + sum(1/(x + n), x, n - 2, n + 1)",
    "sum(geo(x)*odd(n - x + 2), x, 0, inf)",
    "sum(binomial(x, n)*geo(x), x, 1, inf)",
    "sum(low(x)*min(x*n, 20), x, 0, n)",
    "sum(binomial(x, n)*low(x)*n^x, x, n - 2, inf)",
    "sum(x, x, n, 10) + product(x, x, 2*n, n + 3)",
]
ENCLOSED = [
    "1/(2^n + 1)",
    "1/(n^2 - 3*sqrt(n))",
    "floor(n/3)",
    "1/log(n + 2) + log(2 + 1/(n + 1))",
    "exp(1/(n - 3)) + exp(-sqrt(n))",
    "log(n + 2) + log(1/(n + 1))",
    "(n^2 + n + 1)^(1/3)",
    "indicator(n = 3*floor(n/3))",
    "abs((-1)^n + 1/(n + 1))",
    "(-1)^floor(n/3)",
    "cum(poi)(n)",
    "tail(poi, 2)(n)",
    "tail(seq((-1)^x/(x + 1), x))(n)",
    "tail(seq(1/(x + 1)^2, x))(n)",
    "cum(seq(1/(x + 1), x))(n) + cum(seq(factorial(x), x))(n)",
    "compound(poi, low)(n)",
    "compound(geo, two)(n)",
    "conv(poi, odd)(n)",
    "coeff(1/(1 - z - z^2), n)",
    "coeff(exp(z - z^2), n)",
]


@pytest.mark.parametrize("formula", CLOSED)
def test_a_closed_form_is_the_formula(formula):
    assert assert_true_form(formula).is_exact


@pytest.mark.parametrize("formula", ENCLOSED)
def test_a_bound_holds_the_formula(formula):
    assert not any(term.reading for term in assert_true_form(formula).terms)


def random_formula(random, depth):
    if not depth:
        line = f"({random.choice([1, 1, 2, -1])}*n + {random.randint(-6, 6)})"
        number = random.choice(["1", "2", "(-1)", "(1/2)", "(-3/4)", "(5/3)", "7", "exp(1/2)", "0"])
        name = random.choice(["geo", "poi", "war", "two", "odd"])
        leaves = [line, line, number, f"{number}^{line}", f"{name}{line}", f"factorial{line}"]
        return random.choice([*leaves, f"binomial({random.choice([line, '5', '(-1/3)'])}, n)"])
    a, b = (random_formula(random, random.randrange(depth)) for _ in "ab")
    inner = a.replace("*n ", "*x ").replace(", n)", ", x)")
    shapes = [f"({a} {op} {b})" for op in "+-*/*"] + [f"min({a}, {b})", f"abs({a})", f"indicator({a} < {b})"]
    shapes += [f"sqrt({a})", f"log({a})", f"floor({a})", f"({a})^2", f"diff(seq({inner}, x))(n)"]
    return random.choice([*shapes, f"sum({inner}, x, 0, n)", f"sum({inner}*geo(n - x), x, 1, n)"])


@pytest.mark.parametrize("seed", range(4))
def test_random_formulas_have_their_forms_and_their_signs(seed):
    random, derived = Random(seed), 0
    for _ in range(120):
        formula = random_formula(random, 3)
        evaluator, node = evaluator_of(formula)
        try:
            form = evaluator.formulas.along(node, "n", {})
            truths, start = form.truth(">")
            values = {
                n: evaluator.value(node, {"n": n})
                for n in (form.start, start, start + 1, start + 9, start + 30)
            }
        except Unusable:
            continue
        derived += 1
        assert all(holds(form, n, value) for n, value in values.items()), formula
        signs = [sign(value) for n, value in values.items() if n >= start]
        assert {found in SIGNS[">"] for found in signs if found is not None} <= truths, formula
    assert derived > 40


def total(term, low=0):
    evaluator, node = evaluator_of(f"sum({term}, x, {low}, inf)")
    return evaluator.value(node, {})


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("min(1, 3*0.99^x)", 110 + 300 * Fraction(99, 100) ** 110),
        ("indicator(x >= 216)/2^x", Fraction(1, 2**215)),
        ("war(x)", Fraction(1, 3)),
        ("x/factorial(x + 1)", 1),
        ("rising(1/2, x)/rising(3, x + 1)", Fraction(2, 5)),
        ("floor(x/2)/3^x", Fraction(3, 16)),
        ("x^2*geo(x)", 3),
    ],
)
def test_sums_that_telescope_are_exact(term, expected):
    found = total(term)
    assert Fraction(int(found.numerator), int(found.denominator)) == expected


@pytest.mark.parametrize(
    ("term", "expected", "digits"),
    [
        ("(3*exp(-1))^x*x/factorial(x)", lambda: 3 / mpmath.e * mpmath.exp(3 / mpmath.e), 20),
        ("x*(1 + x/2)^(x - 1)*exp(-1 - x/2)/factorial(x)", lambda: 2, 20),
        ("1/(2^x + 1)", lambda: mpmath.nsum(lambda x: 1 / (2**x + 1), [0, mpmath.inf]), 20),
        ("(1/2)^(x^2)", lambda: (1 + mpmath.jtheta(3, 0, 0.5)) / 2, 20),
        (
            "2^x/sqrt(factorial(x))",
            lambda: mpmath.fsum(2**x / mpmath.sqrt(mpmath.fac(x)) for x in range(200)),
            20,
        ),
        ("1/(x + 1)^2", lambda: mpmath.pi**2 / 6, 20),
        ("(x + 1)^(-5/2)", lambda: mpmath.zeta(2.5), 3),
        ("(-1)^x/sqrt(x + 1)", lambda: mpmath.altzeta(0.5), 1),
        ("1/(x^2 + 1)", lambda: (1 + mpmath.pi * mpmath.coth(mpmath.pi)) / 2, 20),
        ("-geo(x)*log(geo(x))", lambda: 2 * mpmath.log(2), 20),
        ("x*compound(poi, low)(x)", lambda: mpmath.mpf(8) / 3, 3),
        ("tail(poi)(x)", lambda: 2, 15),
        ("indicator(x > 10^6)/2^x + 1/3^x", lambda: 1.5, 20),
    ],
)
def test_other_sums_are_enclosed(term, expected, digits):
    found = arb(total(term))
    with mpmath.workdps(50):
        assert found.overlaps(arb(mpmath.nstr(mpmath.mpf(expected()), 45), 1e-40))
    assert found.rad() < 10.0**-digits


@pytest.mark.parametrize(
    "term",
    [
        "1/(x + 1)",
        "1/sqrt(x + 1) - 1/(x + 1)",
        "(-1)^x",
        "1 + (-1)^x",
        "(-1)^x/sqrt(x + 1) + 1/(x + 1)",
        "binomial(2*x, x)/4^x",
        "x*rising(1/2, x)/rising(3/2, x + 1)",
        "factorial(x)/1000^x",
        "(-1)^x*1.01^(x^2)/factorial(x)",
        "indicator(x > 300)",
        "cum(poi)(x)",
    ],
)
def test_divergence_is_shown(term):
    with pytest.raises(Divergent):
        total(term)


@pytest.mark.parametrize("term", ["1/(2^x*(x - 700))", "log(abs(x - 90))/2^x", "two(x)/(2^x - 2^77)"])
def test_a_late_pole_is_found(term):
    with pytest.raises(Undefined):
        total(term)


@pytest.mark.parametrize(
    "term",
    ["indicator(x > 10^6)", "1/(2^x*(x - 10^6))", "(-1)^floor(sqrt(x))/(x + 1)", "1/((x + 2)*log(x + 2)^2)"],
)
def test_a_sum_that_no_rule_settles_has_no_value(term):
    with pytest.raises(Unusable):
        total(term)
