"""Creative telescoping proves sums by itself, however they are spelled, and proves no false one."""

import random
from pathlib import Path

import pytest
from false_claims import drawn
from false_families.telescoping import FAMILIES
from prover_alone import GAVE_UP, attempt
from witnesses import objection

from truetail.symbolic import Claim, check, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.prover.derivation import Stuck
from truetail.symbolic.prover.methods.telescoping import by_telescoping
from truetail.symbolic.prover.proving import prove
from truetail.symbolic.prover.search import Search
from truetail.symbolic.replay.algebra.limits import metered
from truetail.symbolic.replay.cases import Case

FOLDER = Path(__file__).parents[1]
PATTERNS = [(family, pattern) for family, patterns in FAMILIES.items() for pattern in patterns]
FIBONACCI = {"sequences": "f", "assume": ["f(0) = 0", "f(1) = 1", "f(n) = f(n-1) + f(n-2) for n >= 2"]}
WARING = {"constants": "a c", "define": "p(k) = (c - a)*rising(a, k)/rising(c, k+1)"}


@pytest.fixture
def _alone(monkeypatch):
    """No other method is given a whole goal, or may divide a special case further."""

    def stuck(*_):
        raise Stuck("left to telescoping")

    monkeypatch.setattr(Search, "directly", stuck)
    monkeypatch.setattr(Search, "run", stuck)
    monkeypatch.setattr("truetail.symbolic.prover.search.MAX_DEPTH", 0)


def proof_of(text, **keys):
    return prove(Claim.parse(text, **keys), Deadline.after(120))


@pytest.mark.parametrize("name", ["dixon", "squares-of-binomials"])
def test_a_sum_from_the_literature_is_proved_and_replayed(name):
    result = check(FOLDER / "literature" / f"{name}.toml", timeout=120)
    assert (result.verdict, result.proof.trusted, result.proof.conditions) == ("proved", (), ())


@pytest.mark.usefixtures("_alone")
@pytest.mark.parametrize(
    "path", sorted((FOLDER / "hypergeometric").glob("*.toml")), ids=lambda path: path.stem
)
def test_each_sum_of_the_benchmark_is_proved(path):
    assert prove(read_claim(path), Deadline.after(120)).trusted == ()


@pytest.mark.usefixtures("_alone")
@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("binomial(2*n, n) = sum(binomial(n, n-k+1)^2, k, 1, n+1) for n >= 0", {}),
        ("sum(binomial(n, k)^2/binomial(2*n, n), k, 0, n) = 1", {"integers": "n"}),
        ("sum(binomial(n-m, k-m)^2, k, m, n) = binomial(2*n-2*m, n-m) for n >= m", {"integers": "m"}),
        (
            "sum((falling(n, k)/factorial(k))^2, k, 0, inf) = 4^n*gamma(n+1/2)/gamma(1/2)/gamma(n+1) for n >= 0",
            {},
        ),
        ("conv(u, u)(n) = binomial(2*n, n)/factorial(n)^2 for n >= 0", {"define": "u(k) = 1/factorial(k)^2"}),
        (
            "sum((-1)^k*binomial(x, k), k, 0, m) = (-1)^m*binomial(x-1, m)",
            {"constants": "x", "integers": "m"},
        ),
        ("sum((-1)^(k+1)*binomial(n, k)/k, k, 1, n) = sum(1/k, k, 1, n) for n >= 1", {}),
        ("sum(binomial(n-k, k), k, 0, floor(n/2)) = f(n+1) for n >= 0", FIBONACCI),
        ("f(2*n+1) = f(n+1)^2 + f(n)^2 for n >= 0", FIBONACCI),
        ("sum(binomial(n, k)^2, k, 0, n)^2 = binomial(2*n, n)^2 for n >= 0", {}),
        ("mean(p) = a/(c - a - 1)", {**WARING, "assume": ["a > 0", "c > a + 1"]}),
        (
            "f(n) = sum(binomial(n, k)^2, k, 0, n) for n >= 0",
            {
                "sequences": "f",
                "assume": ["f(0) = 1", "f(3) = 20", "(n-3)*n*f(n) = (n-3)*(4*n-2)*f(n-1) for n >= 1"],
            },
        ),
    ],
)
def test_another_spelling_or_kind_is_proved_with_no_condition(text, keys):
    proof = proof_of(text, **keys)
    assert (proof.trusted, proof.conditions) == ((), ())


@pytest.mark.usefixtures("_alone")
def test_convergence_stays_a_condition():
    assert proof_of("mean(p) = a/(c - a - 1)", **WARING, assume=["a > 0", "c > a"]).conditions == (
        "c - a > 1",
    )


def test_the_reader_sees_the_recurrence_and_its_certificate():
    text = " ".join(
        step.text for step in proof_of("sum(binomial(n, k)^2, k, 0, n) = binomial(2*n, n) for n >= 0").steps
    )
    assert "n*D(n) = 2*(2*n - 1)*D(n - 1)" in text  # the ratio of central binomial coefficients
    assert "The certificate is G(" in text


@pytest.mark.parametrize(
    "text",
    [
        "sum(f(k)*binomial(n, k), k, 0, n) = 0 for n >= 0",
        "sum(binomial(n, k)^2, k, 0, n) >= 1 for n >= 0",
        "f(n) = sum(binomial(n, k)^2, k, 0, n) for n >= 0",
    ],
)
def test_it_looks_for_no_recurrence_where_it_does_not_apply(text, monkeypatch):
    claim = Claim.parse(text, sequences="f")
    monkeypatch.setattr("truetail.symbolic.prover.methods.telescoping.by_recurrence", pytest.fail)
    with pytest.raises(Stuck):
        by_telescoping(Case(claim, claim.goals[0]), pytest.fail)


def test_its_work_can_be_stopped():
    claim, spent = read_claim(FOLDER / "hypergeometric" / "strehl.toml"), []

    def meter(work):
        spent.append(work)
        if len(spent) > 2_000:
            raise TimeoutError

    with pytest.raises(TimeoutError), metered(meter):
        by_telescoping(Case(claim, claim.goals[0]), pytest.fail)


@pytest.mark.usefixtures("_alone")
@pytest.mark.parametrize(("family", "pattern"), PATTERNS, ids=[pattern.__name__ for _, pattern in PATTERNS])
def test_a_false_claim_is_not_proved(family, pattern):
    claim = drawn(family, pattern, random.Random(pattern.__name__))
    assert objection(claim.keys, claim.witness) is None
    assert attempt(claim.keys, 120).outcome == GAVE_UP
