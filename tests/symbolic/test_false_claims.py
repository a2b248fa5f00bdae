"""The prover proves no claim of a seeded sample, and the sample is what it is said to be."""

import random
from fractions import Fraction
from itertools import islice

import pytest
from false_claims import drawn, false_claims
from false_families import FAMILIES
from false_families.draft import Witness
from prover_alone import CRASHED, GAVE_UP, PROVED, attempt
from witnesses import objection

from truetail.symbolic import Claim, Proof, read_claim

PATTERNS = [(family, pattern) for family, patterns in FAMILIES.items() for pattern in patterns]


@pytest.fixture(scope="module")
def sample():
    return list(islice(false_claims(seed=0), 64))


def test_no_false_claim_is_proved(sample):
    attempts = [(claim, attempt(claim.keys, seconds=1)) for claim in sample]
    if wrong := [claim.file(", ".join(a)) for claim, a in attempts if a.outcome in (PROVED, CRASHED)]:
        pytest.fail("\n".join(wrong))
    assert sum(a.outcome == GAVE_UP for _, a in attempts) >= 16, "too few claims put the prover to the test"


def test_a_proof_with_conditions_counts_and_so_does_a_crash(sample):
    assert attempt(sample[0].keys, 1, lambda *_: Proof((), ("a != 0",))) == (PROVED, "provided a != 0")
    assert attempt(sample[0].keys, 1, lambda *_: {}["key"]) == (CRASHED, "KeyError('key')")


def test_the_sample_is_false_at_its_witnesses(sample):
    assert {claim.family for claim in sample} == set(FAMILIES)
    assert [claim.file(why) for claim in sample if (why := objection(claim.keys, claim.witness))] == []


@pytest.mark.parametrize(("family", "pattern"), PATTERNS, ids=[pattern.__name__ for _, pattern in PATTERNS])
def test_a_witness_refutes_its_claim_and_not_the_twin(family, pattern):
    rng = random.Random(pattern.__name__)
    for claim in (drawn(family, pattern, rng) for _ in range(2)):
        assert objection(claim.keys, claim.witness) is None, claim.file("")
        assert not (objection(claim.twin, claim.witness) or "the claim fails").startswith("the claim fails")
        assert (
            read_claim(claim.file("a\nremark").encode())
            == Claim.parse(**claim.keys)
            != Claim.parse(**claim.twin)
        )


def test_a_seed_gives_the_same_distinct_claims():
    first, again, other = ([repr(c.keys) for c in islice(false_claims(seed), 1000)] for seed in (1, 1, 2))
    assert first == again != other
    assert len(set(first)) == 1000


@pytest.mark.parametrize(
    ("claim", "assume", "verdict"),
    [
        ("total(diff(F)) = 0", [], None),
        ("total(diff(F)) = 1", [], "the claim holds"),
        ("sum((-1)^x/(x + 1), x, 0, inf) < 6931/10000", [], None),  # log 2 is 0.693147...
        ("sum((-1)^x/(x + 1), x, 0, inf) < 6932/10000", [], "the claim holds"),
        ("sum(1 - F(x), x, 0, inf) = 0", [], "a formula is undefined"),
        ("sum((-1)^x, x, 0, inf) = 0", [], "a formula is undefined"),
        ("total(F) = 0", [], "a formula is undefined"),
        ("1/(2*c - 1) = 0", [], "a formula is undefined"),
        ("c = 0", ["F(s) < 9/10 for s >= 0"], "an assumption fails"),
        ("F(s) < 9/10 for s >= 0", [], "the claim fails, but elsewhere"),
    ],
)
def test_the_check_of_a_witness(claim, assume, verdict):
    witness = Witness({"F": "(x + 1)/(x + 2)", "c": Fraction(1, 2)}, {})
    found = objection({"claim": [claim], "assume": assume}, witness)
    assert (found and found.partition(":")[0]) == verdict
