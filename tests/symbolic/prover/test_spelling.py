"""A harmless rewriting of a proved claim stays proved."""

from functools import cache
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from spellings import REWRITINGS, respelled

from truetail.proofs import catalogue
from truetail.symbolic import Claim, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.prover.proving import prove

HERE = Path(__file__).parents[1]
FILES = [
    *(f"literature/{name}" for name in ("abel", "buzen", "discrete-ruin", "generalized-poisson-shift")),
    *(f"literature/{name}" for name in ("lagrange-inversion", "neyman-a", "poisson-inverse-gaussian")),
    *(f"methods/{name}" for name in ("borel-from-pgf", "bounded-severity", "catalan", "dhaene-vandebroek")),
    *(f"methods/{name}" for name in ("newton-identities", "sundt-mean", "survival-telescopes")),
]


@cache
def claim_named(name):
    return read_claim(HERE / f"{name}.toml") if "/" in name else catalogue(name)[0].claim(corrected=True)


@settings(max_examples=30, deadline=None)
@given(
    st.sampled_from([*FILES, "dws.thm1", "hu.lem2.1"]),
    st.sampled_from(list(REWRITINGS)),
    st.sampled_from(list(REWRITINGS)),
)
def test_a_proof_survives_a_rewriting_of_the_goal_and_of_the_assumptions(name, of_goal, of_assumptions):
    claim = claim_named(name)
    claim = respelled(claim, of_goal, "claim") or claim
    claim = respelled(claim, of_assumptions, "assume") or claim
    assert prove(claim, Deadline.after(60)).trusted == ()


def test_each_rewriting_changes_the_text_as_it_says():
    claim = Claim.parse("cum(f)(s) >= sum(x*f(x), x, 1, s) for s >= 1", sequences="f")
    assert {name: respelled(claim, name, "claim").lines()[0][1] for name in REWRITINGS} == {
        "sides swapped": "sum(x*f(x), x, 1, s) <= cum(f)(s) for s >= 1",
        "all on one side": "cum(f)(s) - sum(x*f(x), x, 1, s) >= 0 for s >= 1",
        "divided by 3": "cum(f)(s)/3 >= sum(x*f(x), x, 1, s)/3 for s >= 1",
        "divided by the index": "cum(f)(s)/(s + 1) >= sum(x*f(x), x, 1, s)/(s + 1) for s >= 1",
        "index up": "cum(f)(idx + 1) >= sum(x*f(x), x, 1, idx + 1) for idx >= 1 - 1",
        "index down": "cum(f)(idx - 1) >= sum(x*f(x), x, 1, idx - 1) for idx >= 1 + 1",
        "sum reversed": "cum(f)(s) >= sum((1 + s - idx)*f(1 + s - idx), idx, 1, s) for s >= 1",
        "sum shifted": "cum(f)(s) >= sum((idx - 1)*f(idx - 1), idx, 1 + 1, s + 1) for s >= 1",
        "operator written out": "sum(f(idx), idx, 0, s) >= sum(x*f(x), x, 1, s) for s >= 1",
    }
