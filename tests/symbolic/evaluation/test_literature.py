"""Claims from the wider literature have instances and no failure, and a false twin of each is refuted."""

import tomllib
from pathlib import Path

import pytest

from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation import findings
from truetail.symbolic.evaluation.search import search

HERE = Path(__file__).parent


def read(path):
    return path.read_text(encoding="utf-8")


def pairs():
    for name, (old, new) in tomllib.loads(read(HERE / "twins.toml")).items():
        text = read(HERE.parent / "literature" / f"{name}.toml")
        yield pytest.param(tomllib.loads(text), tomllib.loads(text.replace(old, new)), id=name)
    for name, keys in tomllib.loads(read(HERE / "further.toml")).items():
        (old, new), shown = keys.pop("twin"), keys.pop("shown", True)
        yield pytest.param(
            keys, keys | {"claim": keys["claim"].replace(old, new)} if shown else None, id=name
        )


def run(keys, instances):
    return search(Claim.parse(**keys), Deadline.after(120), instances=instances, asserts_convergence=False)


@pytest.mark.parametrize(("true", "false"), list(pairs()))
def test_a_claim_has_instances_and_its_twin_a_counterexample(true, false, monkeypatch):
    monkeypatch.setattr(findings, "_SHRINKING_STEPS", 0)
    monkeypatch.setattr(findings, "_PLAUSIBLE_ATTEMPTS", 0)
    found = run(true, 1)
    assert found.instances
    assert (found.counterexample, found.suspect, found.undefined_assumption) == (None, None, None)
    assert false is None or run(false, 40).counterexample
