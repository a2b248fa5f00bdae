"""The transforms of claims about functions and tables, and the evaluator of functions at points."""

import tomllib
from fractions import Fraction
from pathlib import Path
from random import Random

import mpmath
import pytest
from false_families.transforms import PATTERNS, twins
from flint import arb
from prover_alone import GAVE_UP, attempt

from truetail.exact.settings import working_precision
from truetail.symbolic import Claim, check
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation.continuous.functions import Functions
from truetail.symbolic.evaluation.continuous.search import search
from truetail.symbolic.evaluation.effort import Effort
from truetail.symbolic.evaluation.instance import Instance
from truetail.symbolic.prover.derivation import Stuck
from truetail.symbolic.prover.proving import prove
from truetail.symbolic.replay import replay
from truetail.symbolic.replay.transforms import transformed

HERE = Path(__file__).parent
CLAIMS = tomllib.loads((HERE / "transforms.toml").read_text(encoding="utf-8"))["claims"]
#: Factors as they are typed, and by their definitions.
FACTORS = {
    "y": lambda y: y,
    "(2 - y)^2": lambda y: (2 - y) ** 2,
    "exp(-y/2)": lambda y: mpmath.exp(-y / 2),
    "indicator(2*y > 1)": lambda y: int(2 * y > 1),
    "indicator(y <= 2)": lambda y: int(y <= 2),
    "max(0, 1 - abs(y - 1))": lambda y: max(0, 1 - abs(y - 1)),
    "min(y, 3/2)": lambda y: min(y, 1.5),
    "exp(-abs(y - 1))": lambda y: mpmath.exp(-abs(y - 1)),
    "integral(indicator(v < 1)*exp(v - y), v, 0, y)": lambda y: mpmath.exp(min(y, 1) - y) - mpmath.exp(-y),
    "integral(exp(-v), v, y, inf)": lambda y: mpmath.exp(-y),
}
BREAKS = [0, 0.5, 1, 1.5, 2, 3]


def drawn(rng):
    return rng.choices(sorted(FACTORS), k=rng.randint(1, 3))


def quadrature(factors, points, rate=1):
    return mpmath.quad(lambda y: mpmath.fprod(FACTORS[f](y) for f in factors) * mpmath.exp(-rate * y), points)


def at_points(claim):
    with working_precision(300):
        instance = Functions(claim, Effort(Deadline.after(60), 10**7))
        return arb(instance.number(claim.goals[0].relation.args[0], {}))


def in_the_image(claim, values):
    image = transformed(claim)
    side = Instance(image, values).evaluate(image.goals[0])[0]
    return float(side)


@pytest.mark.parametrize("seed", range(12))
def test_an_integral_agrees_with_quadrature(seed):
    factors, (low, high) = drawn(Random(seed)), [(0, "inf"), (0, 3), (1, 2), (2, "inf")][seed % 4]
    claim = Claim.parse(f"integral({'*'.join(factors)}*exp(-y), y, {low}, {high}) = 0")
    expected = float(quadrature(factors, [p for p in (*BREAKS, mpmath.inf) if low <= p <= float(high)]))
    assert float(at_points(claim)) == pytest.approx(expected, abs=1e-9)
    assert in_the_image(claim, {"t": 1}) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_the_transform_of_a_convolution_is_the_product_of_two_quadratures(seed):
    first, second = drawn(Random(seed)), drawn(Random(-1000 - seed))
    define = [f"f(y) = {'*'.join(first)}", f"g(y) = {'*'.join(second)}"]
    expected = float(mpmath.fprod(quadrature(own, [*BREAKS, mpmath.inf], 4) for own in (first, second)))
    equation = Claim.parse("integral(f(y)*g(x - y), y, 0, x) = 0 for x > 0", define=define, functions="f g")
    assert in_the_image(equation, {"t": 4}) == pytest.approx(expected, abs=1e-12)
    number = Claim.parse("integral(exp(-4*x)*conv(f, g)(x), x, 0, inf) = 0", define=define, functions="f g")
    assert float(at_points(number)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("point", [Fraction(1, 2), 3, 12])
def test_the_ball_of_a_random_sum_holds_its_value(point):
    define = ["f(x) = 2*exp(-2*x)", "p(n) = (3/4)^n/4"]
    value = at_points(Claim.parse(f"compound(p, f)({point}) = 0", define=define, functions="f"))
    with working_precision(300):
        assert value.contains(3 * (-arb(float(point)) / 2).exp() / 8)
    assert value.rad() > 0


@pytest.mark.parametrize("keys", CLAIMS, ids=lambda keys: keys["title"])
def test_a_true_claim_is_proved(keys):
    assert attempt(keys, 60).outcome == "proved"


@pytest.mark.parametrize("name", ["gamma-shapes", "ruin-renewal", "uniform-densities", "bivariate-panjer"])
def test_the_literature_is_proved_and_replayed(name):
    result = check(HERE / "literature" / f"{name}.toml", timeout=60)
    assert result.verdict == "proved"
    assert replay(result.proof.certificate).conditions == result.conditions


@pytest.mark.parametrize("pattern", PATTERNS, ids=lambda pattern: pattern[0])
def test_a_false_twin_is_not_proved(pattern):
    false, _, _ = next(twins(*pattern))
    assert attempt(false, 60).outcome == GAVE_UP


def test_a_claim_that_is_false_at_one_point_is_refuted_there():
    false, true, _ = next(twins(*PATTERNS[1]))
    found = check(Claim.parse(**false)).counterexample
    assert str(found) == "at x = 1, the left side is 1 and the right side is 2"
    assert check(Claim.parse(**true)).verdict == "proved"


def test_an_instance_that_is_only_approximate_refutes_nothing():
    assume = "g(x) = indicator(x <= 1) + integral(g(y), y, 0, x) for x > 0"
    claim = Claim.parse("g(x) = exp(x) for x > 0", assume=assume, functions="g")
    found = search(claim, Deadline.after(60), instances=1)
    assert (found.counterexample, found.suspect.at) == (None, {"x": "3/2"})


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("conv(f, g)(x) = conv(g, f)(x) for x > 0", []),
        ("x*f(x) = f(x)*x for x > 0", ["f is continuous on (0, inf)"]),
        ("integral(indicator(y < 0)/c, y, 0, x) = 0 for x > 0", ["c != 0"]),
        ("compound(p, f) = compound(p, f)", ["f is continuous on (0, inf)", "p grows at most geometrically"]),
        (
            "integral(y*f(y), y, x, inf) + integral(y*f(y), y, 0, x) = integral(y*f(y), y, 0, inf) for x > 0",
            ["integral(x*f(x), x, 0, inf) converges absolutely"],
        ),
    ],
)
def test_the_conditions_beyond_the_growth_of_declared_functions(text, conditions):
    found = attempt({"claim": text, "functions": "f g", "sequences": "p", "constants": "c"}, 60)
    assert [part for part in found.detail.split("; ") if "C*x^e" not in part] == conditions


def test_the_conditions_of_a_compound_table_name_its_term_at_the_origin():
    text = "g(x, y)/h(0, 0) = g(x, y)/h(0, 0) for x >= 0, y >= 0"
    found = attempt({"claim": text, "define": "g = compound(p, h)", "sequences": "p h"}, 60)
    assert set(found.detail.removeprefix("provided ").split("; ")) == {
        "h(0, 0) != 0",
        "the series of p, with all its derivatives, converges absolutely at h(0, 0)",
    }


STEPS = "s(x) = sum(indicator(x > k) - indicator(x >= k + 1), k, 1, 2)"
TILTED = "integral(exp(-{}*x)*{}(x), x, 0, inf)"
DELAYED = {"functions": "F G", "define": ["F(x) = x/c", "G(x) = F(x - d)"]}
ROWS = {"sequences": "h", "define": ["g = conv(h, h)", "w(x, y) = sum(h(u, y)/c, u, 1, x)"]}


def test_two_terms_of_one_sum_have_to_agree_at_a_jump():
    """At x = 2 the terms are 1 - 1 and 0 - 0, and the right side is 1."""
    keys = {"claim": "s(x) = indicator(x > 1) - indicator(x >= 3) for x > 0", "functions": "s"}
    assert attempt({**keys, "define": STEPS}, 60).outcome == GAVE_UP
    true = {**keys, "define": STEPS.replace(">=", ">"), "claim": keys["claim"].replace(">=", ">")}
    assert attempt(true, 60).outcome == "proved"


@pytest.mark.parametrize(
    ("function", "second", "goal"),
    [
        ("compound(p, f)", TILTED.format("n", "compound(p, f)") + " = q(n) for n >= 0", "q(0) = q(1)"),
        ("f", TILTED.format(2, "f") + " = q(n) for 2 <= n <= 2", "q(2) = 1"),
    ],
)
def test_an_index_is_not_the_declared_integer_that_it_hides(function, second, goal):
    """With n = 0, f(x) = exp(-x) and one claim for certain, q(k) is 1/(k + 1)."""
    keys = {"claim": goal, "assume": [TILTED.format("n", function) + " = 1", second]}
    assert attempt({**keys, "functions": "f", "sequences": "p q", "integers": "n"}, 60).outcome == GAVE_UP


@pytest.mark.parametrize(
    "keys",
    [
        {"assume": ["d >= 0", "integral(1/c, y, 0, d) = 0"]},
        {"assume": ["d > 0", "integral(1/c, y, 1, d) = 0"]},
        {"assume": ["d > 0", "integral(G(y), y, 0, 1) = 0"], **DELAYED},
        {"assume": ["d > 0", "conv(G, G)(1) = 0"], **DELAYED},
        {"assume": ["h(0, 0) >= 0", "w(0, 0) = 0"], **ROWS},
        {"assume": ["w(0, y) = h(x, y) for x >= 0, y >= 0"], **ROWS},
    ],
    ids=lambda keys: keys["assume"][-1],
)
def test_an_assumption_says_nothing_of_a_divisor_that_it_may_not_reach(keys):
    """Each holds at c = 0, with d = 0, d = 1 or h = 0."""
    assert attempt({"claim": "c/c = 1", "constants": "c d", **keys}, 60).detail == "provided c != 0"


@pytest.mark.parametrize(
    "keys",
    [
        {"claim": "(d - 1)/c = 2", "assume": ["c > 0", "d > 0", "integral(1/c, y, 1, d) = 2"]},
        {"claim": "h(0, 0) = d", "assume": ["c > 0", "h(0, 0) + w(0, 0) = d"], **ROWS},
    ],
)
def test_such_an_assumption_is_used_if_its_divisor_is_not_zero(keys):
    assert attempt({"constants": "c d", **keys}, 60).outcome == "proved"


ROOT = {"functions": "f g", "define": ["f(x) = 1", "g(x) = sqrt(x + 1)"]}


@pytest.mark.parametrize(
    "keys",
    [
        {"claim": "integral(exp(-x)*integral(indicator(x - y > 0)*exp(-y), y, 0, inf), x, 0, inf) = 1/2"},
        {"claim": "conv(f, g)(x) = 2/3*((x + 1)^(3/2) - 1) for x > 0", **ROOT},
        {"claim": "integral(g(y - 1), y, 0, 4) = 14/3", **ROOT},
        {"claim": "integral(1, y, 0, m) >= 3", "integers": "m n", "assume": "n = m - 3"},
        {"claim": "integral(1, y, 1, x)/(x - 1) = 1 for x > 1"},
        {"claim": "integral(1/y^2, y, 1, inf) = 1"},
        {"claim": "integral(integral(indicator(x > 2), y, 0, inf), x, 0, 1) = 0"},
    ],
    ids=lambda keys: keys["claim"],
)
def test_a_true_claim_neither_fails_nor_is_undefined_at_a_point(keys):
    found = search(Claim.parse(**keys), Deadline.after(60), instances=10)
    assert (found.counterexample, found.suspect, found.undefined) == (None, None, None)


def test_an_integral_that_diverges_is_still_found():
    assert search(Claim.parse("integral(1/y, y, 1, inf) = 1"), Deadline.after(60), instances=1).undefined


@pytest.mark.parametrize(
    "assume",
    [
        ["d >= 0", "F(x) = x/c for 0 < x < d"],
        ["d > 0", "F(x) = x/c for 1 < x < d", "d >= 1"],
        ["d > 0", "G(x) = 0 for 0 < x < d"],
    ],
    ids=lambda assume: assume[1],
)
def test_a_narrowed_range_may_not_reach_a_divisor(assume):
    """Each holds at c = 0, with d = 0 or d = 1."""
    define = ["F(x) = x", "H(x) = x/c", "G(x) = H(x - d)"]
    keys = {"claim": "c/c = 1", "constants": "c d", "functions": "F G H", "define": define}
    assert attempt({**keys, "assume": assume}, 60).detail == "provided c != 0"


def test_a_range_that_is_not_empty_reaches_its_divisor():
    keys = {"claim": "c/c = 1", "constants": "c d", "functions": "F", "define": "F(x) = x"}
    assert (
        attempt({**keys, "assume": ["d > 0", "F(x) = x/c for 0 < x < d"]}, 60).detail == "with no condition"
    )


@pytest.mark.parametrize("assume", ["conv(G, G)(1) = 0", "F(x) = integral(f(y), y, 0, x) for 0 < x < d"])
def test_an_integral_that_is_not_reached_is_not_assumed_to_converge(assume):
    """Each holds for f = 1 and d = 0."""
    total = "integral(f(x), x, 0, inf)"
    define = ["F(x) = x*integral(f(y), y, 0, inf)", "G(x) = F(x - 2)"]
    keys = {"claim": f"{total} = {total}", "functions": "f F G", "constants": "d", "define": define}
    assert f"{total} converges absolutely" in attempt({**keys, "assume": ["d >= 0", assume]}, 60).detail


@pytest.mark.parametrize(
    "text",
    [
        "integral(0*y*(1/n), y, 0, 1) + sum(1/n, n, 1, 2) = 3/2",
        "integral(0*y*(1/n), y, 0, 1) + sum(1/n, k, 1, 0) = 0",
        "g(x, y)*0*(1/n) + sum(1/n, k, 1, 0)*h(x, y) = 0 for x >= 0, y >= 0",
    ],
)
def test_a_divisor_in_a_sum_does_not_stand_for_one_outside_it(text):
    """The first term divides by n."""
    keys = {"sequences": "h", "define": "g = conv(h, h)"} if "h(" in text else {}
    assert attempt({"claim": text, "integers": "n", **keys}, 60).detail in (
        "provided n != 0",
        "provided n >= 1",
    )


@pytest.mark.parametrize(("base", "outcome"), [("-y", GAVE_UP), ("y", "proved")])
def test_a_real_power_needs_a_positive_base_whatever_its_exponent_comes_to(base, outcome):
    keys = {"claim": f"integral(({base})^G(1), y, 0, 1) = 1/3", "functions": "G", "define": "G(x) = 2"}
    assert attempt(keys, 60).outcome == outcome


@pytest.mark.parametrize(
    ("text", "define"),
    [("F(x)/(x - 1) >= 1 for x > 1", "F(x) = x"), ("integral(F(y - 1), y, 0, 1) = 0", "F(x) = sqrt(-x)")],
)
def test_a_formula_is_not_undefined_where_it_is_not_taken(text, define):
    found = search(Claim.parse(text, define=define, functions="F"), Deadline.after(60), instances=1)
    assert (found.instances, found.counterexample, found.undefined) == (1, None, None)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("pareto-limited-mean", "power of x + th, as in Pareto's density, has no transform here"),
        ("equilibrium-moments", "no rule gives integral(x^k*fe(x), x, 0, inf)"),
    ],
)
def test_the_reason_for_no_proof_is_in_the_names_of_the_claim(name, words):
    keys = tomllib.loads((HERE / "further" / f"{name}.toml").read_text(encoding="utf-8"))
    with pytest.raises(Stuck) as stuck:
        prove(Claim.parse(**keys), Deadline.after(60))
    assert words in str(stuck.value)


def test_what_holds_for_large_t_on_the_range_of_an_assumption_is_not_given_to_a_goal():
    """At m = 0 the assumption says nothing."""
    assume = "g(x) = compound(p, f)(x) for x > 0, 1 <= j <= m"
    keys = {"functions": "f g", "sequences": "p", "integers": "m", "define": "f(x) = indicator(x > m - 1)"}
    assert attempt({"claim": "m >= 1", "assume": assume, **keys}, 60).outcome == GAVE_UP


EXPONENTIAL = {"functions": "f", "define": "f(x) = exp(-x)"}


def test_a_random_sum_does_not_say_that_its_count_is_defined_at_0():
    """At c = 0 the integral is the sum of 1/(n 2^n), which is log 2."""
    total = "integral(sum(1/(n + c)*(1/2)^n*power(f, n)(x), n, 1, inf), x, 0, inf) = d"
    keys = {"claim": "c > 0", "assume": ["c >= 0", total], "constants": "c d", **EXPONENTIAL}
    assert attempt(keys, 60).outcome == GAVE_UP


@pytest.mark.parametrize(("right", "outcome"), [("1 - exp(-x)", "proved"), ("1", GAVE_UP)])
def test_a_count_may_be_undefined_at_0(right, outcome):
    """The n-fold convolution is x^(n - 1) exp(-x)/(n - 1)!, so the left side is (exp(x) - 1) exp(-x)."""
    text = f"x*sum(1/n*power(f, n)(x), n, 1, inf) = {right} for x > 0"
    assert attempt({"claim": text, **EXPONENTIAL}, 60).outcome == outcome


def test_the_evaluator_does_not_ask_for_a_count_at_0():
    """Only the term n = 1 is not zero."""
    claim = Claim.parse("sum(0^(n - 1)*power(f, n)(1), n, 1, inf) = exp(-1)", **EXPONENTIAL)
    found = search(claim, Deadline.after(60), instances=1)
    assert (found.counterexample, found.undefined) == (None, None)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("0*compound(q, f)(x) = 0 for x > 0", "1/(n - 2)"),
        ("0*compound(q, f)(x) = 0 for x > 0", "1/c"),
        ("integral(0*compound(q, f)(x), x, 0, inf) = 0", "factorial(n)^2"),
    ],
)
def test_a_factor_0_does_not_make_a_random_sum_defined(text, count):
    keys = {
        "claim": text,
        "functions": "f",
        "constants": "c",
        "define": ["f(x) = exp(-x)", f"q(n) = {count}"],
    }
    found = attempt(keys, 60)
    assert found.outcome == GAVE_UP or "converges absolutely" in found.detail


def test_an_argument_that_a_function_does_not_use_has_to_be_defined():
    keys = {"functions": "F", "constants": "c", "define": "F(a, x) = exp(-x)"}
    assert attempt({"claim": "integral(F(1/c, x), x, 0, inf) = 1", **keys}, 60).detail == "provided c != 0"


def table_keys(*define):
    return {"sequences": "h k", "constants": "c", "integers": "n", "define": ["g = conv(h, h)", *define]}


@pytest.mark.parametrize(("factor", "outcome"), [("3", GAVE_UP), ("2*n", "proved")])
def test_an_index_does_not_capture_a_name_in_the_definition_of_a_table(factor, outcome):
    """Both terms are n h(0, 0), with the declared n."""
    keys = {"claim": f"sum(w(0, 0), n, 1, 2) = {factor}*h(0, 0)", **table_keys("w(x, y) = n*h(x, y)")}
    assert attempt(keys, 60).outcome == outcome


def test_the_power_0_of_a_table_does_not_reach_its_divisor():
    """The assumption holds at c = n = 0."""
    keys = table_keys("w(x, y) = h(x, y)/c", "v = power(w, n)")
    assert attempt({"claim": "c > 0", "assume": ["c >= 0", "v(0, 0) = 1"], **keys}, 60).outcome == GAVE_UP


@pytest.mark.parametrize(("term", "used"), [("1/x", False), ("1/(x + 1)", True)])
@pytest.mark.parametrize("right", ["a(x) for x >= 1", "sum(a(u)*h(x - u, y), u, 1, x) for x >= 0"])
def test_the_image_of_an_assumption_takes_no_undefined_term_that_the_assumption_skips(right, term, used):
    claim = Claim.parse("c = c", assume=f"h(x, y) = {right}, y >= 0", **table_keys(f"a(x) = {term}"))
    assert any("a" in statement.free_names() for statement in transformed(claim).assumptions) == used


@pytest.mark.parametrize(("count", "a", "b"), [("q^n/c", "q", "0"), ("q^n/n", "q", "-q")])
def test_a_count_with_a_divisor_has_panjers_recursion(count, a, b):
    """In each, w(n) = (a + b/n) w(n - 1) from n = 2 on."""
    text = f"g(x) = w(1)*f(x) + integral(({a} + ({b})*y/x)*f(y)*g(x - y), y, 0, x) for x > 0"
    keys = {"functions": "f", "constants": "q c", "define": [f"w(n) = {count}", "g(x) = compound(w, f)(x)"]}
    assert attempt({"claim": text, **keys}, 60).outcome == "proved"


@pytest.mark.parametrize("limit", ["2*x < d", "x - d < 0", "x < d - x", "2*x < 0", "0*x > d"])
def test_a_range_in_any_form_may_be_empty(limit):
    """No x > 0 is in the range at d = 0, so the assumption holds at c = 0."""
    assume = ["c >= 0", "d >= 0", f"f(x)/c = f(x) for x > 0, {limit}"]
    assert (
        attempt({"claim": "c > 0", "assume": assume, **EXPONENTIAL, "constants": "c d"}, 60).outcome
        == GAVE_UP
    )


def count_keys(count, density="exp(-x)"):
    return {
        "functions": "f",
        "constants": "c",
        "integers": "m",
        "define": [f"f(x) = {density}", f"q(n) = {count}"],
    }


def test_a_factor_0_does_not_make_an_inner_integral_converge():
    """The inner integral is x times the sum of n!^2."""
    text = "integral(0*integral(x*compound(q, f)(y), y, 0, inf), x, 0, 1) = 0"
    assert attempt({"claim": text, **count_keys("factorial(n)^2")}, 60).outcome == GAVE_UP


def test_an_empty_integral_does_not_reach_an_inner_integral():
    """The assumption holds at c = m = 0."""
    assume = ["c >= 0", "integral(integral(x*exp(-y)*compound(q, f)(y), y, 0, inf), x, 0, m) = 0"]
    assert attempt({"claim": "c > 0", "assume": assume, **count_keys("1/c/2^n")}, 60).outcome == GAVE_UP


@pytest.mark.parametrize(("count", "used"), [("1/c", False), ("1/2^n", True)])
def test_a_range_that_ends_before_a_delay_does_not_reach_a_count(count, used):
    claim = Claim.parse("c = c", assume="m*compound(q, f)(x - 1) = 0 for 0 < x <= 1", **count_keys(count))
    assert any("q" in statement.free_names() for statement in transformed(claim).assumptions) == used


def test_a_random_sum_of_the_function_0_needs_its_count():
    """No term of the count is defined at c = 0."""
    found = attempt({"claim": "compound(q, f)(x) = 0 for x > 0", **count_keys("1/(n*c)", "0*x")}, 60)
    assert found.outcome == GAVE_UP or "c != 0" in found.detail


@pytest.mark.parametrize("first", [0, 1])
def test_a_compound_table_does_not_give_its_count_a_mean(first):
    """The assumptions hold for p(n) = 1/((n + 1)(n + 2)), whose mean diverges, if h is 0 but at (0, 0)."""
    assume = ["h(0, 0) = 1", "total(p) = 1", f"k(x, y) = g(x, y) for x >= {first}, y >= 0"]
    keys = {"sequences": "p h k", "define": ["g = compound(p, h)"], "assume": assume}
    found = attempt({"claim": "mean(p) = mean(p)", **keys}, 60)
    assert found.outcome == GAVE_UP or "of p converges" in found.detail
