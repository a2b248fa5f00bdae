"""The prover alone, with no search for counterexamples to cover for it."""

import pytest
from theorems import THEOREMS

from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline, OutOfTime
from truetail.symbolic.evaluation.search import search
from truetail.symbolic.prover.derivation import Stuck
from truetail.symbolic.prover.proving import prove


@pytest.mark.parametrize("name", THEOREMS)
def test_theorems_are_proved_and_hold_on_instances(name):
    assert prove(THEOREMS[name], Deadline.after(120)).steps
    found = search(THEOREMS[name], Deadline.after(120), instances=4, asserts_convergence=False)
    assert found.instances
    assert found.counterexample is None


FALSE = [
    ("f(s) = g(s) for s >= 0", ["c*f(s) = c*g(s) for s >= 0"]),
    ("f = g", ["conv(h, f) = conv(h, g)"]),
    ("f(s) = 0 for s >= 0", ["(s - 20)*f(s) = 0 for s >= 0"]),
    ("f(s) = g(s) for s >= 0", ["f(s) = g(s) for s >= 1"]),
    ("f(s) = sum(f(s)/s, x, 1, s) for s >= 0", []),
    ("cum(f)(s) = cum(f)(s-1) + f(s) + binomial(s, 14) for s >= 0", []),
    ("diff(cum(f, t), t)(s) = f(s) + indicator(t >= 70) for s >= 0", []),
    ("c^t = c*c^max(t-1, 0)", []),
    ("binomial(t, s) = binomial(t, t-s) + binomial(-1, s) - (-1)^s*indicator(s <= t) for s >= 0", []),
    ("sqrt(c^2) = c", []),
    ("sum(f(x), x, 1, t-1) = sum(f(x), x, 1, t) - f(t)", []),
    ("sum(1, x, 3, t) = t - 2", []),
    ("f(s) = 0 for s >= 0", ["s*f(s) = 3*f(s) + f(s-1) for s >= 1", "f(0) = 0"]),
    ("f(t) = 0", ["f(0) = 0", "f(t+1) = f(t)"]),
    ("cum(f)(s) > 0 for s >= 0", ["f(x) >= 0 for x >= 0"]),
    ("sum(2^x, x, 0, inf) = -1", []),
    ("tail(f)(s-1) = tail(f)(s) + f(s) + indicator(s = -3) for s >= -5", []),
]


@pytest.mark.parametrize(("text", "assume"), FALSE)
def test_false_claims_are_not_proved(text, assume):
    claim = Claim.parse(text, assume=assume, sequences="f g h", integers="t", constants="c")
    with pytest.raises(Stuck):
        prove(claim, Deadline.after(120))


@pytest.mark.parametrize(
    "text",
    [
        "coeff(gf(seq(sum(binomial(t, y)/binomial(t+1, y), y, x, min(x, t)), x)), s) <= (t+1-s)/(t+1)",
        "coeff(gf(seq(sum(binomial(y+t, x+t)/binomial(y+t+1, x+t), y, x, 0), x)), s) <= (1-s)/(t+1)",
    ],
)
def test_a_range_is_not_widened_to_where_its_term_is_zero_over_zero(text):
    """At s = t + 2 the sum is empty, and the right side negative."""
    claim, deadline = Claim.parse(text + " for s >= 0", integers="t"), Deadline.after(120)
    with pytest.raises(Stuck):
        prove(claim, deadline)


HIDDEN = [
    ("2^t = 0", ["t >= 19.5"]),
    ("c != 0", ["cum(p)(t-1) = 0"]),
    ("c != 0", ["power(p, t)(0) = 1"]),
    ("sum(1/(t*c), x, 1, t) = 1/c", []),
    ("sum(0/((t-3)*c), x, 4, t) + sum(indicator(x = 3), x, 0, t) = 0", []),
    ("0*c^(t-1) + indicator(c = 0) = 0", []),
    ("c^(1/2 + 1/4) > 0", []),
    ("log(c) = 5", ["c < 0"]),
]


@pytest.mark.parametrize(("text", "assume"), HIDDEN)
def test_no_failure_hides_behind_a_condition_or_an_empty_first_case(text, assume):
    claim = Claim.parse(text, assume=assume, integers="t", constants="c", define="p(n) = 1/c")
    with pytest.raises(Stuck):
        prove(claim, Deadline.after(120))


@pytest.mark.parametrize("text", ["c*c^(t-1) = c^t", "c*sum(1/c, x, 1, t) = t"])
def test_a_claim_that_holds_where_its_condition_is_idle_is_proved(text):
    assert prove(Claim.parse(text, integers="t", constants="c"), Deadline.after(120)).conditions == (
        "c != 0",
    )


def test_an_inequality_of_series_states_its_convergence():
    text = "gf(f)*sum(g(x+t), x, 0, inf) + z != 0"
    claim = Claim.parse(text, assume=["f(1) = 0"], sequences="f g", integers="t")
    assert prove(claim, Deadline.after(120)).conditions


def test_the_search_heeds_the_deadline():
    with pytest.raises(OutOfTime):
        prove(THEOREMS["symbolic order"], Deadline.after(-1))


@pytest.mark.parametrize(
    ("text", "assume"),
    [
        ("coeff(1/(c + z), -1) = 0", []),  # 1 at c = 0
        ("coeff(1/gf(f), -1) = 0", []),
        ("sum(sum((c/t)^x, x, 0, inf), k, 1, t) > 0", []),  # 0 at t = 0
        ("c < 1", ["sum(sum(c^x, x, 0, inf), k, 1, t) = t"]),
        ("c < 1", ["sum(c^x/(x*(x+1)), x, 1, inf) = 1"]),  # the only solution is c = 1
        ("c > -1", ["sum(c^x/x, x, 1, inf) = d"]),
        ("c < 1", ["sum(d*c^x + t*x*c^x, x, 0, inf) = 0"]),
        ("c < 1", ["sum(f(0)*c^x + g(x), x, 0, inf) = 0"]),
        ("c < 1", ["sum(binomial(d, x)*c^x, x, 0, inf) = 4"]),  # d = 2 and c = 1
        ("c < 1", ["sum(c^x - d^x, x, 0, inf) = 0"]),
        ("sum((1 - c)*c^x, x, 0, inf) = 1", []),  # 0 at c = 1
        ("c < 100", ["tail(seq(c^x, x), t)(0) = 1"]),  # t = 0 sums nothing
        ("c^2 < 1", ["g(0) = 1", "compound(seq(c^x, x), g)(1) = 0"]),  # g = 1, 0, 0, 1
        ("c^2 < 1", ["coeff(gf(seq(c^x, x))(1 + z^2), 1) = 0"]),
        ("c < 1", ["c > 0", "g(0) = 1", "coeff(sum(c^n*gf(g)^n, n, 0, inf), 1) = 0"]),
        ("c^2 < 1", ["sum(c^n*coeff((1 + z^2)^n, t), n, 0, inf) = 0"]),  # t = 1
        ("0*sum((-1)^n*factorial(n)/rising(1 + c, n), n, 0, inf) + c > 1", ["c > 0"]),
        ("0*coeff(gf(seq(1/c, x)), -1) + c^2 > 0", []),
        ("total(diff(f)) = 0", ["total(c*f) = 0"]),  # f = 1, 1, 1, ... with c = 0
        ("total(diff(f)) = 0", ["total(f) = g(i) for 0 <= i < t"]),
        ("total(diff(f)) = 0", ["sum(f(x)*f(0), x, 0, inf) = 0"]),
        ("total(diff(f)) = 0*sum(total(f), i, 1, t)", []),
        ("total(diff(f)) = 0*tail(f, t)(0)", []),
        ("sum(f(y)*c^y, y, -2, inf) = 2*gf(f)(c)", []),
        ("total(f) = -1", ["f(0) = 1", "f(x) = 2*f(x-1) for x >= 1"]),
        ("total(f) = 1/2", ["f(0) = 1", "f(x) = -f(x-1) for x >= 1"]),
        ("total(f) - f(0) = sum(f(x), x, 1, inf)", ["f(x) = 1/(x+1) for x >= 0"]),
        ("(c^400 - 1)*(d^400 - 1)*(t^400 - 1)/((c - 1)*(d - 1)*(t - 1)) < 0", ["c > 1", "d > 1", "t > 1"]),
    ],
)
def test_a_condition_of_convergence_is_neither_false_nor_stronger_than_convergence(text, assume):
    claim = Claim.parse(text, assume=assume, sequences="f g", integers="t", constants="c d")
    with pytest.raises(Stuck):
        prove(claim, Deadline.after(120))


@pytest.mark.parametrize(
    ("text", "assume", "conditions"),
    [
        ("sum(c^x, x, 0, inf) = 1/(1 - c)", [], {"c < 1", "c > -1"}),
        ("sum(x*c^x, x, 0, inf) = c/(1 - c)^2", ["c > 0"], {"c < 1"}),
        ("mean(w) = a/(c - a - 1)", ["0 < a < c"], {"c - a > 1"}),
        ("total(w) = 1", ["0 < a < c"], set()),
        ("tail(w)(x) = 1/(x + 2) for x >= 0", ["a = 1", "c = 2"], set()),
        ("cum(f)(s) <= 1 for s >= 0", ["f(x) >= 0 for x >= 0", "total(f) = 1"], set()),
        ("stoploss(f)(s) >= 0 for s >= 0", ["f(x) >= 0 for x >= 0"], {"the mean of f converges absolutely"}),
        ("6*mean(stoploss(f)) = sum((x^3 - x)*f(x), x, 0, inf)", [], {"moment 3 of f converges absolutely"}),
    ],
)
def test_convergence_is_decided_where_a_test_does_and_no_moment_is_spare(text, assume, conditions):
    waring = "w(x) = (c - a)*rising(a, x)/rising(c, x + 1)"
    claim = Claim.parse(text, assume=assume, define=waring, sequences="f", constants="a c")
    assert set(prove(claim, Deadline.after(120)).conditions) == conditions


@pytest.mark.parametrize(
    ("define", "left", "right"),
    [
        ("p(x) = binomial(a + x - 1, x)/3^x", "total(tail(p))", "mean(p)"),
        ("W = (sqrt(5 - z) - 2)/(1 - z)", "W(1)", "1/4"),
        ("W = (log(3 - z) - log(2))/(1 - z)", "W(1)", "1/2"),
    ],
)
def test_a_limit_at_a_pole_keeps_the_divisors_of_its_derivative(define, left, right):
    def claim(scale):
        return Claim.parse(f"{left} = {scale}*{right}", define=define, assume="a > 0", constants="a")

    assert prove(claim(1), Deadline.after(120)).conditions == ()
    for scale in (2, 4):
        with pytest.raises(Stuck):
            prove(claim(scale), Deadline.after(120))


def test_a_divisor_is_listed_for_each_range():
    claim = Claim.parse(
        "0*sum(1/(c - x), x, 0, k) = 0*sum(1/(c - x), x, 0, m)", integers="k m", constants="c"
    )
    assert [condition[-4:] for condition in prove(claim, Deadline.after(120)).conditions] == ["to k", "to m"]


def test_an_equation_between_series_at_each_index_gives_no_bound_on_numbers():
    assume = "g(s)*gf(f) = z^2 for s >= 0"  # g = -1, -1, ... with f = 0, 0, -1
    with pytest.raises(Stuck):
        prove(Claim.parse("g(0) >= 0", assume=assume, sequences="f g"), Deadline.after(120))


@pytest.mark.parametrize(
    ("goals", "condition"),
    [
        (["log(1 - q + abs(a) - a) = log(1 - q) for a >= 0", "sum(q^x, x, 0, inf) = 1/(1 - q)"], "q < 1"),
        (["sum(1/(c + abs(a) - a), a, 0, n) = (n + 1)/c"], "c != 0"),
        (["gamma(c + 1) = c*gamma(c)"], "1/gamma(c) != 0"),
    ],
)
def test_a_condition_is_listed_in_words_that_mean_it(goals, condition):
    claim = Claim.parse(goals, assume="q > 0", constants="a c q", integers="n")
    conditions = prove(claim, Deadline.after(120)).conditions
    assert condition in conditions
    assert len(goals) > 1 or not any("abs" in text for text in conditions)


def test_a_condition_on_an_index_says_which_index():
    goals = [
        "1/(c + s) != 0 for 0 <= s",
        "1/(c + s) != 0 for s >= 5",
        "0*sum(sum(1/(c + j), j, 0, i), i, 0, n) = 0",
    ]
    first, second, third = prove(
        Claim.parse(goals, constants="c", integers="n"), Deadline.after(120)
    ).conditions[::-1]
    assert (first, second) == tuple(f"c + s != 0, in part {number} of the claim" for number in (2, 1))
    assert third.count(" from 0 to ") == 2


def test_a_limit_at_one_is_no_total_unless_the_terms_tend_to_zero():
    # With f(2^k) = 2^-k, the partial sums swing between 1 and 2.
    assume = ["total(f) = 1", "f(s) >= 0 for s >= 0", "mean(g) = 1", "g(s) >= 0 for s >= 0"]
    claim = Claim.parse("total(diff(seq(x*f(x), x)) + tail(g)) = mean(g)", assume=assume, sequences="f g")
    (condition,) = prove(claim, Deadline.after(60)).conditions
    assert "deriv(gf(f))" in condition
    assert condition.endswith("converges absolutely")
