from pathlib import Path

import pytest
from theorems import THEOREMS

from truetail.symbolic import Claim, ClaimError, Proof, check, checking, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.prover.derivation import Stuck
from truetail.symbolic.prover.proving import prove

DIVIDES = Claim.parse(
    "f(s) = g(s)/c for s >= 0", assume="c*f(s) = g(s) for s >= 0", sequences="f g", constants="c"
)


def test_a_divisor_becomes_a_condition():
    result = check(DIVIDES)
    assert (result.verdict, result.conditions) == ("proved", ("c != 0",))


def test_strictly_a_divisor_that_can_vanish_refutes():
    result = check(DIVIDES, strict=True)
    assert (result.verdict, result.counterexample.values["c"]) == ("refuted", "0")


def test_division_by_zero_on_the_claims_own_range_is_ill_formed():
    assert check(Claim.parse("s*f(s)/s = f(s) for s >= 0", sequences="f")).verdict == "ill-formed"


def test_a_true_claim_out_of_reach_is_only_checked():
    result = check(Claim.parse("binomial(2*n, n) <= 4^n/sqrt(3*n + 1) + 1 for n >= 1"))
    assert (result.verdict, result.proof) == ("checked", None)
    assert "n <= " in result.scope


@pytest.mark.parametrize(
    "assume",
    [
        ["f(0) = 1", "f(0) = 2"],
        ["c > 1", "c < 0"],
        ["f(0) > 0", "f(s) = 0 for s >= 0"],
        ["f(0) = 1", "f(s) = 2*f(s-1) for s >= 1", "f(3) = 5"],
        ["f(s) = f(s) + 1 for s >= 0"],
        ["c^2 < 0"],
        ["1 = 2"],
    ],
)
def test_contradictory_assumptions_are_an_error(assume):
    with pytest.raises(ClaimError, match="contradict"):
        check(Claim.parse("f(1) = c", assume=assume, sequences="f", constants="c"))


def test_a_series_that_may_diverge_is_refuted_only_if_convergence_is_asserted():
    claim = Claim.parse("f(0) = sum((-1)^k*sum(binomial(x, k)*f(x), x, 0, inf), k, 0, inf)", sequences="f")
    assert any("converges absolutely at 2" in condition for condition in check(claim).conditions)
    assert check(claim, asserts_convergence=True).counterexample.right == "undefined"


def test_a_wrong_mean_of_a_compound_poisson_law_is_refuted():
    assume = [
        "f(s) = lam/s*sum(x*h(x)*f(s-x), x, 1, s) for s >= 1",
        "total(f) = 1",
        "total(h) = 1",
        "h(0) = 0",
    ]
    claim = Claim.parse(
        "mean(f) = lam*mean(h)^2", assume=[*assume, "lam > 0"], sequences="f h", constants="lam"
    )
    assert check(claim, timeout=120).verdict == "refuted"


OUT_OF_SIGHT = {"assume": "c*log(s) <= 50 for s >= 1", "constants": "c"}


def test_a_failure_that_is_not_shown_leaves_the_claim_undecided():
    result = check(Claim.parse("c <= 0", **OUT_OF_SIGHT))
    assert (result.verdict, result.counterexample) == ("undecided", None)
    assert result.to_dict()["suspect"]["values"]["c"] == result.suspect.left
    assert f"c = {result.suspect.left}" in result.scope


def test_a_suspect_outweighs_a_derivation(monkeypatch):
    monkeypatch.setattr(checking, "_attempt", lambda *_: (Proof((), ()), ""))
    result = check(Claim.parse("c <= 0", **OUT_OF_SIGHT))
    assert (result.verdict, result.proof) == ("undecided", None)


def test_checked_says_what_never_varied():
    result = check(
        Claim.parse("binomial(2*n, n) <= 4^n/sqrt(3*n + c) + 1 for n >= 1", assume="c = 1", constants="c")
    )
    assert result.verdict == "checked"
    assert "never varied: c = 1" in result.scope


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "verdicts").glob("*.toml")), ids=lambda p: p.stem
)
def test_the_first_line_of_each_file_gives_its_verdict(path):
    result = check(path, timeout=200)
    if path.stem == "false-hidden-condition":
        assert (result.verdict, result.conditions) == ("proved", ("c - a > 1",))
    elif (
        path.stem == "true-distribution-function"
    ):  # the assumptions imply the condition, as no term is negative
        condition = "the total of the coefficients of (1 - z)*gf(F) converges absolutely"
        assert (result.verdict, result.conditions) == ("proved", (condition,))
    elif path.stem.startswith("false"):
        assert result.verdict == "refuted"
        with pytest.raises(Stuck):
            prove(result.claim, Deadline.after(200))
    else:
        provable = "proved or checked" not in path.read_text(encoding="utf-8")
        assert (result.verdict, result.conditions) in [("proved", ()), *[("checked", ())] * (not provable)]


def test_a_failed_proof_shows_its_residual():
    with pytest.raises(Stuck, match=r"it remains to show .*c\*.*P\(H\) = 0"):
        prove(
            read_claim(Path(__file__).parents[2] / "examples" / "typo.toml"),
            Deadline.after(200),
            lambda: True,
        )


def test_the_proof_of_a_theorem_takes_three_lines():
    steps = check(THEOREMS["symbolic order"], timeout=200).proof.steps
    assert [step.formula for step in steps] == [
        "z*(1 - A)*F' = (z*A' + B - b(0))*F + G",
        "((b(0) - z*A' - B)*F + z*(1 - A)*F' - G)/(1 - z)^t = 0",
        "",
    ]
    assert "assumption 3" in steps[0].text


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("tail(p)(s) = 1/(s+1) for s >= 0", {"define": "p(x) = 1/(x*(x+1))"}),
        ("stoploss(p)(s) = sum((x-s)*p(x), x, s+1, inf) for s >= 0", {"define": "p(x) = (1/2)^x/x"}),
        (
            "tail(p)(s) = tail(p)(s+1) + p(s+1) for s >= 1",
            {"constants": "q", "assume": "0 < q < 1", "define": "p(n) = -q^n/(n*log(1-q))"},
        ),
    ],
)
def test_a_tail_does_not_read_the_terms_before_it(text, keys):
    assert check(Claim.parse(text, **keys), strict=True, timeout=200).valid
    assert check(Claim.parse(text.replace(" = ", " = 2*", 1), **keys), timeout=200).verdict == "refuted"


@pytest.mark.parametrize(
    "keys",
    [
        {"claim": "p(m) = 1/m", "define": "p(n) = 1/n"},
        {"claim": "p(m)*n = n/(m-2) for n >= 0", "define": "p(n) = 1/(n-2)"},
        {"claim": "sum(1/(n-2), n, 0, m) = sum(1/(n-2), n, 0, m-1) + 1/(m-2)"},
        {"claim": "power(p, m)(0) >= 0", "define": "p(x) = 1/x"},
        {
            "claim": "f(0) = -1/3",
            "sequences": "f",
            "assume": ["f(s) = 1/(s-3) for 0 <= s <= m", "f(10)^3 = 2"],
        },
    ],
)
def test_what_is_defined_for_some_values_is_not_ill_formed(keys):
    assert check(Claim.parse(**keys, integers="n m"), timeout=200).verdict in (
        "proved",
        "checked",
        "undecided",
    )


@pytest.mark.parametrize(
    ("text", "verdict"),
    [("f(2) = 4", "proved"), ("f(2) = f(1)", "refuted"), ("g(2) = 7 and d = 2*n", "proved")],
)
def test_a_range_in_an_assumption_reaches_into_its_definitions(text, verdict):
    claim = Claim.parse(
        text,
        integers="n",
        sequences="f g",
        define=["d = 2*n", "e(x) = d + x"],
        assume=["f(n) = d for n >= 1", "g(n) = e(3) for n >= 1"],
    )
    assert check(claim, timeout=200).verdict == verdict


def test_a_contradiction_among_functions_names_their_class():
    claim = Claim.parse(
        "f(x) = 3 for x > 0", assume=["f(x) = 1 for x > 0", "f(x) = 2 for x > 0"], functions="f"
    )
    with pytest.raises(ClaimError, match="Laplace transforms"):
        check(claim, timeout=200)
