"""Families, symbolic lengths, inversion and lemmas: what is proved, and where each rule has to stop."""

import re
from pathlib import Path

import pytest
from prover_alone import GAVE_UP, OUT_OF_TIME, attempt

from truetail.symbolic import Claim, check, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.prover.proving import prove
from truetail.symbolic.replay import replay

#: True claims that the prover does not reach.
UNPROVED = {"stirling-powers"}
FILES = [
    path
    for path in sorted((Path(__file__).parents[1] / "methods").glob("*.toml"))
    if path.stem not in UNPROVED
]
BOREL = "sum(exp(-mu*n)*(mu*n)^(n-1)/factorial(n), n, 1, inf)"
GAUSS = (
    "sum(rising(a, n)*rising(b, n)/(rising(c, n)*factorial(n)), n, 0, inf)"
    " = gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))"
)


def proof_of(claim, **keys):
    return prove(Claim.parse(claim, **keys), Deadline.after(60))


#: The claims from the literature that have no test beside their own method.
LITERATURE = [
    *("abel", "beta-binomial-mean", "borel-tanner", "buzen", "compound-borel", "conway-maxwell"),
    *(
        "de-pril-individual",
        "discrete-ruin",
        "generalized-poisson-shift",
        "hesselager-2.12",
        "hesselager-3.4",
    ),
    *("lagrange-inversion", "neyman-a", "poisson-inverse-gaussian", "sundt-order-k", "weighted-convolution"),
]


@pytest.mark.parametrize("name", LITERATURE)
def test_a_claim_from_the_literature_is_proved_as_it_stands(name):
    result = check(Path(__file__).parents[1] / "literature" / f"{name}.toml", timeout=120)
    assert (result.verdict, result.replayed) == ("proved", True)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_true_claim_is_proved(path):
    assert prove(read_claim(path), Deadline.after(60)).trusted == ()


@pytest.mark.parametrize(
    "keys",
    [
        # Past mu = 1 the branching process may not die out, and the Borel probabilities add up to less than 1.
        {"claim": f"{BOREL} = 1", "assume": "mu > 1", "constants": "mu"},
        {"claim": f"{BOREL} = 1", "assume": "mu > 0", "constants": "mu"},
        # T = z exp(T) has the radius 1/e, so this sum diverges.
        {"claim": "sum(n^(n-1)/factorial(n)/2^n, n, 1, inf) >= 0"},
        {"claim": "sum(lam^j/factorial(j)^nu, j, 0, inf) > 0", "assume": "lam > 0", "constants": "lam nu"},
        # 0^nu is 0, and not 1; and an assumption with x^nu does not make x positive.
        {"claim": "x^nu > 0 for x >= 0", "assume": "nu > 0", "constants": "nu"},
        {"claim": "x > 0", "assume": "x^nu = y", "constants": "x y nu"},
        # A sum of positive terms may be empty.
        {
            "claim": "sum(w(i), i, 1, m) > 0",
            "assume": "w(i) > 0 for i >= 0",
            "sequences": "w",
            "integers": "m",
        },
        # A real sequence is none of integers.
        {"claim": "floor(n(1)) = n(1)", "assume": "n(i) >= 0 for i >= 0", "sequences": "n"},
        # A member is zero only where its last argument is negative.
        {"claim": "h(-1, 0) = 0", "sequences": "h"},
    ],
    ids=lambda keys: keys["claim"],
)
def test_a_rule_stops_at_its_side_condition(keys):
    assert attempt(keys, 2).outcome in (GAVE_UP, OUT_OF_TIME)


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        ("floor(n(1)) = n(1) and n(2) >= 0 and m(1, 2) >= 0", {"integer_sequences": "n m"}),
        (
            "sum(a^(n - 2*k)/factorial(n - 2*k)/factorial(k), k, 0, floor(n/2)) = coeff(exp(a*z + z^2), n) for n >= 0",
            {"constants": "a"},
        ),
        ("1/sum(w(i), i, 0, m) > 0", {"sequences": "w", "integers": "m", "assume": "w(i) > 0 for i >= 0"}),
        (GAUSS, {"constants": "a b c", "assume": "a > 0 and b > 0 and c > a + b"}),
        ("h(0, -1) = 0", {"sequences": "h"}),
        ("sum(x^nu, x, 0, 1) = 1", {"assume": "nu > 0", "constants": "nu"}),
        ("sum(x^3, x, 1, n) = sum(x, x, 1, n)^2", {"integers": "n"}),
    ],
)
def test_what_the_language_says_needs_no_condition(claim, keys):
    assert proof_of(claim, **keys).conditions == ()


def test_a_sum_over_the_members_asks_each_to_converge():
    claim = "total(seq(sum(h(i, x), i, 1, m), x)) = sum(total(h(i)), i, 1, m)"
    conditions = proof_of(claim, sequences="h", integers="m").conditions
    assert len(conditions) == 1
    assert re.fullmatch(r"the total of h\((\w)\) converges absolutely, for \1 from 1 to m", conditions[0])


def test_an_induction_on_an_unknown_name_is_rejected():
    assume = ["f(0) = 0", "f(i) = f(i-1)^2 for 1 <= i <= k"]
    data = proof_of("f(k) = 0", assume=assume, sequences="f", integers="k").certificate
    assert data["proofs"][0]["induction"] == "k"
    outcome = replay(data | {"proofs": [data["proofs"][0] | {"induction": "m"}]})
    assert outcome.reason == "goal 1: the induction is on no integer"


def test_a_goal_serves_only_the_goals_after_it():
    goals = ["f(n) = n^2 for n >= 0", "f(2*n) = 4*f(n) for n >= 0"]
    proof = proof_of(goals, assume=["f(0) = 0", "f(n) = f(n-1) + 2*n - 1 for n >= 1"], sequences="f")
    first, second = proof.certificate["proofs"]
    assert second["lemmas"] == 1
    claim = proof.certificate["claim"]
    for texts, proofs in ((goals[::-1], [second, first]), (goals, [first, second | {"lemmas": 0}])):
        assert not replay(proof.certificate | {"claim": claim | {"claim": texts}, "proofs": proofs}).accepted
