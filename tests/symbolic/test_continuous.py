"""Claims about functions on (0, ∞): the language, the Taylor evaluator and the verdicts."""

from fractions import Fraction
from math import factorial

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.symbolic import Claim, ClaimError, check
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation.instance import Instance

SYMBOLS = {"functions": "f g", "sequences": "p", "constants": "c"}
POLYNOMIALS = st.lists(st.integers(-3, 3), min_size=1, max_size=3)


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
    assert result.conditions == (
        "abs(f(x)), abs(g(x)) <= C*x^e*exp(C*x) for some C and some e > -1",
        "c != 0",
    )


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
        ("conv(f, g)(0) = 0", "above 0 only"),
        ("f(x) = 0 for x >= 0", "write 'for x > 0'"),
        ("f(x) = 0 for x > c", "write 'for x > 0'"),
        ("f(x) > 0 for x > 1", "every value above 0"),
        ("f(x) = p(x) for x > 0", "is a real variable"),
        ("f(x) = p(floor(x)) for x > 0", "can stand only"),
        ("f(x) = sum(1, k, 0, indicator(x > 1)) for x > 0", "can stand only"),
        ("f(x) = 0 for x > 0, x != 2", "cannot restrict"),
        ("integral(exp(-s*y), y, 0, inf) = 1/s for s > 0", "list it under constants"),
        ("f + 1 = 0", "give it an argument"),
        ("conv(p, f)(x) = 0 for x > 0", "expected a function"),
    ],
)
def test_what_has_no_meaning_is_refused(text, message):
    with pytest.raises(ClaimError, match=message):
        Claim.parse(text, **SYMBOLS)


def test_a_narrower_range_is_an_indicator_on_each_side():
    claim = Claim.parse("f(x) = 1 for 1 <= x < c", **SYMBOLS)
    inside = "indicator(x < c)*(indicator(1 <= x)*{})"
    assert claim.lines() == [("claim", f"{inside.format('f(x)')} = {inside.format(1)} for x > 0")]


def test_a_limit_that_is_also_an_index_is_an_integer():
    (goal,) = Claim.parse("p(n) = integral(f(y), y, n - 1, n) for n >= 1", **SYMBOLS).goals
    assert (goal.variable, [span.name for span in goal.ranges]) == ("", ["n"])


def test_a_sum_over_convolution_powers_is_a_random_sum():
    typed = Claim.parse("sum(p(n)*power(f, n)(x), n, 1, inf) = 0 for x > 0", **SYMBOLS)
    assert typed == Claim.parse("compound(p, f)(x) = 0 for x > 0", **SYMBOLS)
