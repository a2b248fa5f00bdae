"""Claims about functions on (0, ∞): the language, the Taylor evaluator and the Laplace tactic."""

from fractions import Fraction
from math import factorial

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.symbolic import Claim, ClaimError, check
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation.instance import Instance
from truetail.symbolic.replay.transforms.laplace import transformed

SYMBOLS = {"functions": "f g", "sequences": "p", "constants": "c"}
POLYNOMIALS = st.lists(st.integers(-3, 3), min_size=1, max_size=3)
FACTORS = ["x", "y", "(x - y)", "(2*y - x + c)^2", "exp(c*y)", "exp(-x)", "exp(2*(x - y))", "1/c"]


def coefficients(claim, values, count):
    instance = Instance(claim, values, Deadline.after(20))
    return [instance.evaluate(claim.goals[0], power=n)[0] for n in range(count)]


@settings(max_examples=15)
@given(POLYNOMIALS, POLYNOMIALS)
def test_an_integral_agrees_with_sympy(f, g):
    x, y = sympy.symbols("x y")
    first, second = (sum(a * v**i for i, a in enumerate(terms)) for terms, v in ((f, y), (g, x - y)))
    expected = sympy.Poly((x + 2 * y) * first * second, y).integrate().as_expr().subs(y, x).expand()
    claim = Claim.parse("integral((x + 2*y)/x*f(y)*g(x-y), y, 0, x) = 0 for x > 0", **SYMBOLS)
    assert coefficients(claim, {"f": f, "g": g}, 7) == [expected.coeff(x, n + 1) for n in range(7)]


def test_a_geometric_sum_of_exponentials_is_exponential():
    claim = Claim.parse("compound(p, f)(x) = 0 for x > 0", **SYMBOLS)
    values = {"p": lambda n: Fraction(1, 2 ** (n + 1)), "f": lambda n: Fraction((-1) ** n, factorial(n))}
    assert coefficients(claim, values, 8) == [Fraction(-1, 2) ** n / (4 * factorial(n)) for n in range(8)]


@settings(max_examples=40)
@given(POLYNOMIALS, POLYNOMIALS, st.lists(st.sampled_from(FACTORS), max_size=3))
def test_the_transform_takes_each_power_of_x_to_its_own(f, g, factors):
    term = "*".join([*factors, "compound(p, f)(y)", "conv(f, g)(x-y)"])
    claim = Claim.parse(f"x*exp(c*x)*g(x) - x^2 - integral({term}, y, 0, x) = 0 for x > 0", **SYMBOLS)

    def laplace(terms):
        return [0, *(a * factorial(n) for n, a in enumerate(terms))]

    numbers = {"p": [1, 2, -1], "c": 3}
    taylor = coefficients(claim, {"f": f, "g": g, **numbers}, 8)
    assert coefficients(transformed(claim), {"f": laplace(f), "g": laplace(g), **numbers}, 9) == laplace(
        taylor
    )


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("conv(f, g) = conv(g, f)", "proved"),
        ("conv(f, g)(x) = integral(y*f(y)*g(x-y) + y*g(y)*f(x-y), y, 0, x)/x for x > 0", "proved"),
        ("integral(integral(f(v), v, 0, y), y, 0, x) = integral((x-y)*f(y), y, 0, x) for x > 0", "proved"),
        ("c*integral(exp(c*y), y, 0, x) = exp(c*x) - 1 for x > 0", "proved"),
        ("f(x)*g(x) = g(x)*f(x) for x > 0", "checked"),
        ("conv(f, g)(x) = integral(f(y)*g(y), y, 0, x) for x > 0", "refuted"),
        ("integral(exp(c*y), y, 0, x) = exp(c*x) - 1 for x > 0", "refuted"),
    ],
)
def test_verdicts(text, verdict):
    assert check(Claim.parse(text, **SYMBOLS), timeout=60).verdict == verdict


def test_a_proof_says_for_which_functions_it_holds_and_keeps_its_divisors():
    result = check(
        Claim.parse("integral(c*f(y)/c, y, 0, x) = integral(f(x-y), y, 0, x) for x > 0", **SYMBOLS)
    )
    assert "Laplace" in result.proof.steps[0].text
    assert {"f is analytic on [0, inf)", "c != 0"} <= set(result.conditions)


def test_a_counterexample_names_the_power_of_the_variable():
    found = check(Claim.parse("integral(y, y, 0, u) = u^2 for u > 0")).counterexample
    assert str(found) == "at the coefficient of u^2, the left side is 1/2 and the right side is 1"


def test_text_and_latex():
    define, text = "g(x) = c*exp(-c*x)", "g(x) = integral(f(y)*g(x - y), y, 0, x) for x > 0"
    claim = Claim.parse(text, define=define, **SYMBOLS)
    assert claim.lines() == [("let", define), ("claim", text)]
    assert claim.lines(latex=True)[1][1] == r"g(x) = \int_{0}^{x} f(y)\,g(x - y)\,d{y} \qquad (x > 0)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f(1) = 0", "real variable"),
        ("f(x) = 0 for x >= 1", "real variable"),
        ("f(x) >= 0 for x > 0", "in an equation"),
        ("f(2*x) = 0 for x > 0", "only at x"),
        ("f(x) = p(x) for x > 0", "is a real variable"),
        ("f(x) = log(x) for x > 0", "only in polynomials"),
        ("f(x) = exp(x^2) for x > 0", "only in polynomials"),
        ("f(x) = 1/(1 - x) for x > 0", "powers of x"),
        ("integral(f(y)/y, y, 0, x) = 0 for x > 0", "powers of x"),
        ("integral(f(y), y, 1, x) = 0 for x > 0", "runs from 0"),
        ("integral(integral(x*f(v), v, 0, y), y, 0, x) = 0 for x > 0", "its own variable"),
        ("f(x) = 0 for x > 0, x != 2", "cannot restrict"),
        ("f + 1 = 0", "give it an argument"),
        ("conv(p, f)(x) = 0 for x > 0", "expected a function"),
    ],
)
def test_what_has_no_taylor_series_is_refused(text, message):
    with pytest.raises(ClaimError, match=message):
        Claim.parse(text, **SYMBOLS)
