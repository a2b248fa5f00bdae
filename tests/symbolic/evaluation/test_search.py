"""The search finds instances of true claims, and counterexamples to false ones only."""

import json
import pickle
from fractions import Fraction

import pytest

from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation.search import search
from truetail.symbolic.language.claim import Claim


def claim(goal, assume=(), define=(), sequences="f g h p", integers="t k", constants="a b c q"):
    return Claim.parse(
        goal, assume=assume, define=define, sequences=sequences, integers=integers, constants=constants
    )


def run(subject, instances=10, seed=0):
    return search(subject, Deadline.after(60), instances=instances, seed=seed)


def pmf(name):
    return [f"{name}(x) >= 0 for x >= 0", f"total({name}) = 1"]


def theorem_1(shift="t*(1 - cum(a)(x-1))"):
    return claim(
        "cum(f, t)(s) = cum(g, t)(s)/s + sum((a(x) + b_t(x)/s) * cum(f, t)(s-x), x, 1, s) for s >= 1",
        ["a(0) = 0", "g(0) = 0", "f(s) = g(s)/s + sum((a(x) + b(x)/s) * f(s-x), x, 1, s) for s >= 1"],
        [f"b_t(x) = b(x) + {shift}"],
        sequences="f g a b",
        constants="",
    )


def geometric_tail(forcing):
    return claim(
        f"tail(f, t)(s) = q*({forcing} + sum(h(x)*tail(f, t)(s-x), x, 1, s)) for s >= 0",
        [*pmf("h"), "h(0) = 0", "0 < q < 1", "t >= 1"],
        ["p(n) = (1-q)*q^n", "f = compound(p, h)"],
        sequences="h",
    )


def moments(goal):
    return claim(
        goal,
        ["1 <= k <= 4", "p(n)*sum(b(i)*n^i, i, 0, k) = p(n-1)*sum(c(i)*(n-1)^i, i, 0, k) for n >= 0"],
        [
            "g(i, x) = compound(seq(n^i*p(n), n), f)(x)",
            "m(i, s) = sum(x^s*g(i, x), x, 0, inf)",
            "mu(s) = sum(x^s*f(x), x, 0, inf)",
        ],
        sequences="p f b c",
        constants="",
    )


PANJER = "p(n) = (a + b/n)*p(n-1) for n >= 1"
POISSON = ["p(n) = c/n*p(n-1) for n >= 1", "total(p) = 1", "c > 0"]
LAGRANGE = "gf(f) = z*gf(g)(gf(f))"
MOMENT_SUM = "sum(c(i)*sum(binomial(s, j)*mu(s-j)*m(i, j), j, 0, s), i, 0, k)"
TRUE = {
    "theorem 1": theorem_1(),
    "geometric tail": geometric_tail("sum(tail(f, t+1-j)(-1)*tail(h, j)(s), j, 1, t)"),
    "moments": moments(f"sum(b(i)*m(i, s), i, 0, k) = {MOMENT_SUM} for s >= 0"),
    "poisson mean": claim("mean(p) = c", POISSON),
    "poisson start": claim("p(0) = exp(-c)", POISSON),
    "panjer mean": claim("(1 - a)*mean(p) = a + b", [PANJER, *pmf("p")]),
    "panjer": claim(
        "(1 - a*h(0))*g(s) = sum((a + b*x/s)*h(x)*g(s-x), x, 1, s) for s >= 1",
        [PANJER],
        ["g = compound(p, h)"],
        sequences="p h",
    ),
    "lagrange": claim("f(n) = power(g, n)(n-1)/n for n >= 1", LAGRANGE),
    "progeny": claim("gf(f)*(1 - q*gf(f)) = (1-q)*z", ["gf(f) = z*(1-q)/(1 - q*gf(f))", "f(0) = 0"]),
    "stop-loss": claim("(1-z)^2*gf(stoploss(f)) = z*gf(f) - z + (1-z)*mean(f)", pmf("f")),
    "cdf": claim("cum(f)(s) <= 1 for s >= 0", pmf("f")),
    "positive": claim("cum(f)(s) > cum(f)(s-1) for s >= 0", "f(x) > 0 for x >= 0"),
    "late start": claim("f(s) = 2 for s >= 0", ["f(s) = f(s-1) for s >= 1", "f(50) = 2", "c > 0"]),
    "negative binomial": claim("gf(seq(binomial(a+n-1, n)*q^n, n)) = (1 - q*z)^(-a)"),
    "large integers": claim("t > k", ["t = 2*k + 1", "k >= 30"]),
}
FALSE = {
    "theorem 1": theorem_1("t*(1 - cum(a)(x))"),
    "geometric tail": geometric_tail("tail(h, t)(s)"),
    "moments": moments(f"sum(b(i)*m(i, s), i, 1, k) = {MOMENT_SUM} for s >= 0"),
    "poisson": claim("mean(p) = c^2", POISSON),
    "lagrange": claim("f(n) = power(g, n)(n-1) for n >= 1", LAGRANGE),
    "stop-loss": claim("(1-z^2)*gf(stoploss(f)) = z*gf(f) - z + (1-z)*mean(f)", pmf("f")),
    "late index": claim("cum(f)(s) = cum(f)(s-1) + f(s) + indicator(s = 37) for s >= 0"),
    "late integer": theorem_1("t*(1 - cum(a)(x-1)) + indicator(t = 25)"),
    "late term": claim("f(40) = 0"),
    "far index": claim("min(s, 5000) = s for s >= 0"),
    "zero factor": claim("f(s) = g(s) for s >= 0", "a*f(s) = a*g(s) for s >= 0"),
    "equal constants": claim("f(0) = 0", "(b - c)*f(0) = 0"),
    "one constant": claim("indicator(c = 7/3) = 0"),
    "tiny mass": claim("f(1) >= 0.001", [*pmf("f"), "f(1) > 0"]),
    "falling": claim("f(s) >= 0 for s >= 0", ["f(s) <= f(s-1) for s >= 1", "f(0) > 0"]),
    "only instance": claim(
        "f(n) < n^3 + 1 for n >= 0", ["f(0) = 0", "f(1) = 1", "f(n+2) = f(n+1) + f(n) for n >= 0"]
    ),
    "strict": claim("f(0) < 1", pmf("f")),
    "equal series": claim("gf(f)*z != gf(seq(f(n-1), n))"),
}


@pytest.mark.parametrize("name", TRUE)
def test_true_claims_get_sound_instances(name):
    result = run(TRUE[name])
    assert result.counterexample is None
    assert result.instances >= 3
    assert "degenerate" not in result.scope


@pytest.mark.parametrize("name", FALSE)
def test_false_claims_are_refuted(name):
    example = run(FALSE[name], 40).counterexample
    assert example is not None
    assert pickle.loads(pickle.dumps(example)) == example
    assert json.loads(json.dumps(example.to_dict()))["left"] == example.left


@pytest.mark.parametrize(
    "assume",
    [
        ["f(s) = f(s-1) for s >= 1", "f(0) = 1", "f(50) = 2"],
        ["(s-20)*f(s) = f(s-1) for s >= 1", "f(0) = 1"],
        ["(s-20*20)*f(s) = f(s-1) for s >= 1", "f(0) = 1"],
        ["f(s) = f(s-1) + 1/3 for s >= 1", "f(0) = 0", "f(s) < 30 for s >= 0"],
        ["f(s) = 1 for s >= 0", "total(f) = 1"],
        ["f(s) = f(s-1) + 1/s for s >= 1", "f(0) = 0", "f(s) < 12 for s >= 0"],
        ["(s - 20*t)*f(s) = f(s-1) for s >= 1", "f(0) = 1", "t >= 1"],
        ["(s/20 - t)*f(s) = f(s-1) for s >= 1", "f(0) = 1", "t >= 1"],
        ["f(s) >= 0 for s >= 0", "total(f) < 0"],
        ["exp(1) = exp(1) + 10^(-200)"],
    ],
)
def test_contradictory_assumptions_refute_nothing(assume):
    result = run(claim("f(0) = f(0) + 1", assume))
    assert (result.instances, result.counterexample) == (0, None)


def test_a_counterexample_is_small_and_right():
    example = run(claim("conv(f, g)(s) = f(s)*g(s) for s >= 0")).counterexample
    f, g = ([*map(Fraction, example.values[name]), 0, 0, 0] for name in "fg")
    s = int(example.at["s"])
    assert Fraction(example.left) == sum(f[x] * g[s - x] for x in range(s + 1)) != f[s] * g[s]
    assert sum(map(abs, f + g)) == 2


def test_undefined_goals():
    always = run(claim("s*(g(s)/s) = g(s) for s >= 0")).undefined
    assert (always.always, always.at, always.left) == (True, {"s": "0"}, "undefined")
    sometimes = run(claim("(b - c)/(b - c) = 1")).undefined
    assert not sometimes.always
    assert sometimes.values["b"] == sometimes.values["c"]
    assert not run(claim("sum(1/(x-2), x, 0, t) < 100")).undefined.always


def test_a_divergent_moment_series_is_found():
    define = "m(j) = sum(binomial(x, j)*f(x), x, 0, inf)"
    result = run(claim("f(n) = sum((-1)^(j-n)*binomial(j, n)*m(j), j, n, inf) for n >= 0", pmf("f"), define))
    assert result.counterexample is None
    assert "diverges" in result.undefined.reason


def test_an_assumption_that_is_never_defined():
    result = run(claim("f(0) = 0", "f(s) = g(s)/s for s >= 0"))
    assert result.instances == 0
    assert "the divisor s is zero" in result.undefined_assumption


def test_scope_admits_its_weaknesses():
    assert "degenerate" in run(claim("f(1) = 0", "f(s) = 0 for s >= 1")).scope
    assert "balls" in run(claim("exp(a + b) = exp(a)*exp(b)")).scope
    assert "time limit" in search(theorem_1(), Deadline.after(-1), instances=5).scope


def test_a_seed_decides_the_result():
    assert run(FALSE["theorem 1"], seed=3) == run(FALSE["theorem 1"], seed=3)


@pytest.mark.parametrize(
    ("goal", "assume"),
    [
        ("sum(x, x, 0, 10^30) >= 0", []),
        ("factorial(factorial(factorial(t + 9))) > 0", []),
        ("(t + 2)^((t + 9)^(t + 9)) > 0", []),
        ("f(s) >= 0 for s >= 0", ["f(s) = f(s-1)^2 + 2 for s >= 1", "f(0) = 9", "f(90) > 0"]),
        ("cum(f, 1000)(10^9) = cum(f, 1000)(10^9)", []),
        ("exp(exp(exp(exp(t + 9)))) > 0", []),
    ],
)
def test_huge_values_are_given_up(goal, assume):
    result = run(claim(goal, assume), 1)
    assert result.counterexample is None
    assert "time limit" not in result.scope


def first_look(text, **keys):
    return search(Claim.parse(text, **keys), Deadline.after(60), instances=8)


def test_terms_with_a_square_in_the_exponent_diverge_or_are_summed():
    assert "diverges" in first_look("sum((-1)^j*2^(j^2)/factorial(j), j, 0, inf) > 0").undefined.reason
    theta = "sum((1/2)^(j^2), j, 0, inf)"  # (1 + θ₃(0, 1/2))/2 = 1.5644684136...
    assert first_look(f"{theta} < 1.5644684136").counterexample
    assert first_look(f"{theta} > 1.5644684137").counterexample


def test_a_sequence_that_is_given_outright_is_set_before_it_is_multiplied():
    assume = ["f(0) = 7", "g(0) = d(0)*f(0)", "d(s) = 11 for s >= 0"]
    assert first_look("g(0) = 76", assume=assume, sequences="f g d").counterexample.left == "77"


def test_a_counterexample_avoids_a_sequence_of_zeros():
    found = first_look("cum(f)(s) + g(s) = f(s) + g(s) for s >= 0", sequences="f g").counterexample
    assert all(set(terms) != {"0"} for terms in found.values.values())


def test_a_rational_counterexample_is_preferred():
    assume = ["p(n) >= 0 for n >= 0", "total(p) = 1", "n*p(n) = (a*n + b)*p(n-1) for n >= 1"]
    found = first_look("mean(p) = a + b", assume=assume, sequences="p", constants="a b").counterexample
    assert "+/-" not in str(found)


def test_a_divisor_is_solved_for_zero():
    divisor = "(a - 17*b - 23*f(1))"
    found = first_look(
        f"{divisor}/{divisor} = 1", assume=["b > 5", "f(1) > 7"], constants="a b", sequences="f"
    )
    values = found.undefined.values
    assert Fraction(values["a"]) == 17 * Fraction(values["b"]) + 23 * Fraction(values["f"][1])
