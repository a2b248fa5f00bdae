"""A false claim is refuted by an instance that is shown in full, and no guess brings a true one into doubt."""

from fractions import Fraction
from pathlib import Path

import pytest

from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline, OutOfTime
from truetail.symbolic.evaluation import findings
from truetail.symbolic.evaluation.search import search
from truetail.symbolic.language.claimfile import read_claim

VERDICTS = Path(__file__).parents[1] / "verdicts"


def run(subject, instances=8, seed=0):
    return search(subject, Deadline.after(120), instances=instances, seed=seed, asserts_convergence=False)


def claim(goal, *assume, define=()):
    names = {"sequences": "f g h p F", "integers": "t m", "constants": "a b c q"}
    heads = {text.split("(")[0].split(" ")[0] for text in define}
    kept = {key: [name for name in text.split() if name not in heads] for key, text in names.items()}
    return Claim.parse(goal, assume=assume, define=define, **kept)


def files(pattern):
    return pytest.mark.parametrize("path", sorted(VERDICTS.glob(pattern)), ids=lambda path: path.stem)


@files("true-*.toml")
def test_a_true_file_has_instances_and_no_failure(path):
    for seed in (0, 1):
        found = run(read_claim(path), 20, seed)
        assert found.instances
        assert (found.counterexample, found.undefined, found.suspect) == (None, None, None)


@files("false-*.toml")
def test_a_false_file_is_refuted(path):
    found = run(read_claim(path))
    if path.stem == "false-hidden-condition":  # it holds wherever the mean is finite
        assert found.counterexample is None
        assert any("undefined" in gap for gap in found.gaps)
    else:
        assert found.counterexample


def test_the_first_index_of_a_late_failure_is_given():
    example = run(read_claim(VERDICTS / "false-empty-case.toml")).counterexample
    assert (example.at, Fraction(example.left)) == ({"s": "98"}, Fraction(98 + 1, 98 + 2))


NEYMAN = ["p(x) = exp(-a)*b^x/factorial(x)*sum((a*exp(-b))^j*j^x/factorial(j), j, 0, inf)"]
BEALL = "p(x+1) = a*b*exp(-b)/(x+1)*sum(b^j/factorial(j)*p(x-j), j, 0, x) for x >= 0"
CONSUL = ["p(x) = a*(a + b*x)^(x-1)*exp(-a - b*x)/factorial(x)"]
PANJER = ["f(s) = c/s*sum(x*h(x)*f(s-x), x, 1, s) for s >= 1", "total(f) = 1", "c > 0"]
PANJER += ["h(0) = 0", "h(x) >= 0 for x >= 0", "total(h) = 1"]
CDF = ["F(s) >= F(s-1) for s >= 0", "total(diff(F)) = 1"]
COMPOUND = ["p(n) = exp(-c)*c^n/factorial(n)", "g = compound(p, h)"]
LAW = ["h(x) >= 0 for x >= 0", "total(h) = 1", "c > 0"]

#: True claims, each made so that the first terms of a sum or the first cases of an assumption mislead.
TRUE = {
    "neyman": claim(BEALL, "a > 0", "b > 0", define=NEYMAN),
    "generalized poisson": claim("mean(p) = a/(1 - b)", "a > 0", "0 <= b < 1", define=CONSUL),
    "panjer mean": claim("mean(f) = c*mean(h)", *PANJER),
    "compound mean": claim("mean(g) = c*mean(h)", *LAW, define=COMPOUND),
    "distribution function": claim("F(s) >= 0 for s >= 0", *CDF),
    "late square": claim("sum(indicator(x > t^2 + 30*t)/3^x, x, 0, inf) > 0"),
    "late by a constant": claim("sum(indicator(x*c > 60)*0.9^x, x, 0, inf) > 0", "0 < c < 1"),
    "late by a power": claim("sum(indicator(1.1^x > 1000)*0.9^x, x, 0, inf) > 0"),
    "late in a sequence": claim("total(f) > 0", define=["f(x) = max(0, x*x - 3000)/2^x"]),
    "late in a series": claim("coeff(sum(indicator(x^2 > 4000)*(1/2 + z)^x, x, 0, inf), 0) > 0"),
    "late by a floor": claim("sum(floor(x/97)*0.99^x, x, 0, inf) > 0"),
    "late by a root": claim("sum(max(0, sqrt(x) - 9)*0.9^x, x, 0, inf) > 0"),
    "late by a logarithm": claim("sum(max(0, log(x) - 4)*0.9^x, x, 1, inf) > 0"),
    "late by a binomial": claim("sum(binomial(x, t^3)/3^x, x, 0, inf) > 0", "t <= 5"),
    "late shift": claim("sum(f(x - t^3), x, 0, inf) = total(f)"),
    "late convolution": claim("sum(power(h, t^2 + 20)(x), x, 0, inf) = total(h)^(t^2 + 20)"),
    "early end": claim("sum(indicator(x^2 < 3000), x, 0, inf) = 55"),
    "capped growth": claim("sum(min(1.1^x, 10^6*0.9^x), x, 0, inf) > 0"),
    "capped harmonic": claim("sum(min(1/x, 200/x^2), x, 1, inf) < 8"),
    "bent ratio": claim("sum(min(0.5^x*10^20, 0.8^x), x, 0, inf) < 5"),
    "absolute": claim("sum(abs(x*x - 2500)*0.9^x, x, 0, inf) > sum((2500 - x*x)*0.9^x, x, 0, inf)"),
    "slow exponential": claim("c <= 0", "c > -1", "(1 + c/20)^s <= 2 + s^3 for s >= 0"),
    "factorial wins": claim("c = 0", "c >= 0", "c*factorial(s) <= 10*40^s for s >= 0"),
    "square wins": claim("c <= 0", "c*s^2 <= 300*s + 50 for s >= 0"),
    "root wins": claim("c <= 0", "c*sqrt(s) <= 50 for s >= 0"),
    "alternation wins": claim("c = 0", "c*(-1.05)^s <= 40 + s for s >= 0"),
    "drift": claim("c <= 0", "f(s) = f(s-1) + c/100 for s >= 1", "f(s) <= 50 for s >= 0"),
    "late singular step": claim("f(0) = 0", "(s/9 - 9)*f(s) = f(s-1) for s >= 1"),
    "late pole in an assumption": claim("c != 1", "f(s) = 1/(s/9 - 9*c) for s >= 0"),
    "late guard": claim("c = 0", "c*s = 0 for s >= 0, s/9 > 9"),
    "late guard on a sequence": claim("f(0) = 0", "f(s) = f(s-1) for s >= 1", "f(s) = 0 for s >= 0, s/9 > 9"),
    "late total": claim("c = 0", "sum(c*indicator(x^2 > 5000)/2^x, x, 0, inf) = 0"),
    "late coefficient": claim("c = 0", "gf(seq(c*max(0, x/9 - 9), x)) = 0*z"),
    "partial sums": claim(
        "total(f) <= 1", "f(s) = q^s*f(0) for s >= 0", "0 < q < 1", "cum(f)(s) <= 1 for s >= 0"
    ),
    "limit from below": claim("c >= 1", "s/(s + 300) <= c for s >= 0"),
    "near miss": claim("c >= exp(1)", "cum(seq(1/factorial(x), x))(s) <= c for s >= 0"),
    "tiny gap": claim("sum(1/factorial(x), x, 0, inf) > sum(1/factorial(x), x, 0, 12)"),
    "derivatives of powers": claim("sum(deriv(gf(h)^i)/i, i, 1, inf) = deriv(gf(h))/(1 - gf(h))", "h(0) = 0"),
    "late power of z": claim("coeff(sum(z^x + z^(2*x)*indicator(x/9 > 9), x, 0, inf), 164) = 2"),
    "slow product": claim("f(0) <= 0", "f(s) = f(s-1)*(1 + 1/s^2) for s >= 1", "f(s) <= 3.6*f(0) for s >= 0"),
    "late pole in a recursion": claim("f(0) != 1", "f(s) = f(s-1)/(1 - f(s-1)/9/9) for s >= 1"),
    "vanishing weight": claim("f(0) = 0", "f(s)*g(s) = f(s-1) for s >= 1", "g(s) = 9 - s/9 for s >= 0"),
    "high order at 0": Claim.parse(
        "c = 0", assume=["f(x) = c*x^9*x^9*x^9 for x > 0", "f(x) = 0 for x > 0"], functions="f", constants="c"
    ),
    "exact surd": claim("c^4 = 3*c + 2", "c^2 = c + 1"),
    "far apart": claim("f(0) = 0", "f(i) = f(i-1) for i >= 1", "f(i)*f(j) = 0 for i >= 0, j >= i + 9"),
    "conway and maxwell": claim("sum(c^x/factorial(x)^a, x, 0, inf) > exp(c)", "c > 0", "0 < a < 1"),
    "bounded range": claim("f(s) = 0 for s <= m", "f(s) = 0 for s >= 0, m >= s"),
}
#: True claims whose assumptions fail out of the evaluator's sight. They may be in doubt, but never refuted.
BEYOND = {
    "far square": claim("c <= 0", "c*s^2 <= 10^7*s + 50 for s >= 0"),
    "second root": claim(
        "f(1) = f(0)/2", "f(s) = 1.51*f(s-1) - 0.505*f(s-2) for s >= 2", "abs(f(s)) <= 90 for s >= 0"
    ),
    "logarithm wins": claim("c <= 0", "c*log(s) <= 50 for s >= 1"),
    "harmonic drift": claim("c <= 0", "f(s) = f(s-1) + c/s for s >= 1", "f(s) <= 50 for s >= 0"),
    "two indices": claim("c <= 0", "c*min(i, j)/9/9/9 <= 1 for i >= 0, j >= 0"),
    "triangle": claim("c <= 0", "c*(j/9/9)^2 <= 9 + i for i >= 0, j <= i"),
    "very late start": claim("sum(indicator(x^2 > 10^9)*0.9999^x, x, 0, inf) > 0"),
    "very late pole": claim("c != 1", "f(s) = 1/(s - 10^5*c) for s >= 0"),
    "nonlinear drift": claim(
        "f(0) <= 0", "f(s) = f(s-1) + f(s-1)^2/9/9/9/9 for s >= 1", "f(s) <= 9 for s >= 0"
    ),
    "bounded by no partial sum": claim("sum(1/(x*log(x)^2), x, 2, inf) > 2.1"),
    "guessed divisor": claim("c = c", "c < 1/sum(indicator(log(log(x)) > 1.6)/(x*log(x))^2, x, 2, inf)"),
    "guessed divergence": claim("sum(indicator(log(log(x)) < 1.6), x, 2, inf) > 0"),
    "guessed zero": claim("sum(indicator(log(log(x)) > 1.6)/(x*log(x)^2), x, 2, inf) > 0"),
    "slow divergence": claim("c = 0", "sum(c/(x*log(x)), x, 2, inf) < 90"),
}
FALSE = {
    "neyman": claim(BEALL.replace("exp(-b)/", "exp(-a)/"), "a > 0", "b > 0", define=NEYMAN),
    "generalized poisson": claim("mean(p) = a/(1 - b)^2", "a > 0", "0 <= b < 1", define=CONSUL),
    "panjer mean": claim("mean(f) = c*mean(h)^2", *PANJER),
    "panjer with masses": claim("f(2) = c*h(2)*f(0)", *PANJER, "f(s) >= 0 for s >= 0"),
    "compound mean": claim("mean(g) = c + mean(h)", *LAW, define=COMPOUND),
    "distribution function": claim("F(s) < 1 for s >= 0", *CDF),
    "summed differences": claim("c = 0", "sum(F(x) - F(x-1), x, 0, inf) = c"),
    "late level": claim("1 - 0.99^s < 0.999 for s >= 0"),
    "late crossing": claim("1.02^s < 5 + s^2 for s >= 0"),
    "late recursion": claim("f(s) < 9.99 for s >= 0", "f(0) = 0", "f(s) = 0.99*f(s-1) + 0.1 for s >= 1"),
    "late piece": claim("min(s^2, 90000) = s^2 for s >= 0"),
    "late start": claim("sum(indicator(x >= t^3)/2^x, x, 0, inf) = 2/2^(t^3)*indicator(t < 4)"),
    "capped sum": claim("sum(min(1, 3*0.99^x), x, 0, inf) > 210"),
    "within the horizon": claim("c <= -1/2", "c > -1", "(1 + c)^s <= 2 + s^4 for s >= 0"),
    "slow sum": claim("sum(1/x^2, x, 1, inf) = 1.6449340668"),
    "one sign": claim("sum(1/(x*log(x)^2), x, 2, inf) < 1"),
    "guarded assumption": claim("f(1) = 0", "f(s) = 0 for s >= 0, s^2 > 3"),
    "nonlinear recursion": claim("f(2) = f(0)^2", "f(s) = f(s-1)^2 for s >= 1"),
    "joint recursion": claim(
        "f(2) = g(2)", "f(s) = g(s-1) + 1 for s >= 1", "g(s) = f(s)*s + g(s-1) for s >= 1"
    ),
    "convolution root": claim("f(1) = g(1)", "conv(f, f)(s) = g(s) for s >= 0", "f(0) = 1"),
    "falling": claim("f(s) = f(0) for s >= 0", "f(s) <= f(s-1) for s >= 1", "f(s) > 0 for s >= 0"),
    "two indices": claim("f(1) = f(0)", "f(i) >= f(j) for i >= 0, j >= i"),
    "conway and maxwell": claim("sum(c^x/factorial(x)^a, x, 0, inf) = exp(c/a)", "c > 0", "0 < a < 1"),
    "derivatives of powers": claim("sum(deriv(gf(h)^i)/i, i, 1, inf) = deriv(gf(h))/(1 + gf(h))", "h(0) = 0"),
    "logarithm of a series": claim("h(2) = f(2)", "gf(f) = exp(gf(h))", "h(0) = 0", "f(s) = 0 for s >= 3"),
    "implicit severity": claim(
        "h(2) = g(2)", "compound(seq(1/2^n, n), h) = g", "h(0) = 0", "g(s) = 0 for s > 2"
    ),
    "shifted polynomial": claim(
        "sum(g(i)*c^i, i, 1, inf) = gf(f)(c + 1)", define=["g(i) = sum(binomial(j, i)*f(j), j, i, inf)"]
    ),
    "rational root": claim("a = 0", "(7*c - 23)*a = 0"),
    "quadratic assumption": claim("c > 0", "c^2 = c + 1"),
    "disjoint terms": claim("f(0) = 0", "f(i)*f(j) = 0 for i >= 0, j >= 0, i != j"),
    "limit from the left": claim("f(s) = g(s) for s >= 0", "f(s) = g(s) for s >= 0, m > s + 1"),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_not_doubted(name):
    found = run(TRUE[name], 12)
    assert (found.counterexample, found.suspect, found.undefined_assumption) == (None, None, None)
    assert found.undefined is None or not found.undefined.always
    assert found.instances


@pytest.mark.parametrize("name", BEYOND)
def test_a_true_claim_out_of_reach_is_not_refuted(name):
    found = run(BEYOND[name], 4)
    assert (found.counterexample, found.undefined, found.undefined_assumption) == (None, None, None)


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_refuted(name):
    assert run(FALSE[name], 20).counterexample


def test_a_failure_that_is_not_shown_is_a_suspect():
    found = run(BEYOND["logarithm wins"], 4)
    assert Fraction(found.suspect.values["c"]) > 0


def test_a_failure_that_there_is_no_time_to_confirm_is_a_suspect(monkeypatch):
    def too_late(*_):
        raise OutOfTime

    monkeypatch.setattr(findings, "confirm", too_late)
    found = run(claim("f(0) = f(0) + 1"))
    assert found.counterexample is None
    assert Fraction(found.suspect.right) == Fraction(found.suspect.values["f"][0]) + 1


def test_a_counterexample_has_real_probabilities_and_the_defined_values():
    subject = claim("mean(g) = mean(p) + mu", define=["g = compound(p, h)", "mu = mean(h)"])
    example = run(subject).counterexample
    p, h = ([*map(Fraction, example.values[name])] for name in "ph")
    for law in (p, h):
        assert sum(law) == 1
        assert min(law) >= 0
        assert max(law) < 1
    assert Fraction(example.defined["mu"]) == sum(x * mass for x, mass in enumerate(h))
    assert Fraction(example.defined["g"][0]) == sum(mass * h[0] ** n for n, mass in enumerate(p))
    assert f"mu = {example.defined['mu']}" in str(example)


def test_the_gaps_in_the_evidence_are_named():
    assert run(claim("a*b = 0", "a = 0")).gaps == ("never varied: a = 0",)
    found = run(claim("sum(c/(x*log(x)^2), x, 2, inf)*a = 0", "a*c = 0"), 20)
    assert any("could not be evaluated" in gap for gap in found.gaps)
