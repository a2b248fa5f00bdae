"""Bounds and orders from the literature are proved, and their steps cannot be spoiled."""

import copy
import json
import os
from functools import cache
from pathlib import Path

import pytest

from truetail.symbolic import Claim, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.prover.proving import prove
from truetail.symbolic.replay import orders, replay
from truetail.symbolic.replay.algebra.limits import Unjustified
from truetail.symbolic.replay.cases import Case
from truetail.symbolic.replay.fields import Step
from truetail.symbolic.replay.goals import Goal
from truetail.symbolic.replay.rules import inferred
from truetail.symbolic.replay.steps import Fact
from truetail.symbolic.replay.summands import BLOCKS

HERE = Path(__file__).parent
#: The claims under ``longer`` take most of a minute together.
FILES = "**/*.toml" if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else "*.toml"
STORED = {
    path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("replay/format1/*order*.json"))
}
RULES = {*orders.INFERENCES, *orders.CHANGES, *BLOCKS, "moments"}


@pytest.mark.parametrize("path", sorted((HERE / "inequalities").glob(FILES)), ids=lambda path: path.stem)
def test_a_claim_is_proved_with_nothing_trusted(path):
    assert prove(read_claim(path), Deadline.after(120)).trusted == ()


def test_stop_loss_order_asks_for_the_means_and_no_more():
    proof = prove(read_claim(HERE / "literature" / "stop-loss-order.toml"), Deadline.after(120))
    assert set(proof.conditions) == {f"the mean of {name} converges absolutely" for name in "fgh"}
    assert proof.trusted == ()


def test_a_factor_need_have_no_mean_where_the_other_may_be_zero():
    assume = ["f(x) >= 0 for x >= 0", "h(x) >= 0 for x >= 0", "total(h) = 1"]
    claim = {"sequences": ["f", "h"], "assume": assume, "claim": "0*mean(conv(f, h)) >= 0"}
    steps = [{"rule": "moments", "steps": []}]
    outcome = replay({"format": 1, "claim": claim, "atoms": [], "proofs": [{"steps": steps}]})
    assert outcome.accepted
    assert "the mean of f converges absolutely" in outcome.conditions
    assert "the mean of h converges absolutely" not in outcome.conditions


def steps_of(data):
    pending = [step for proof in data["proofs"] for step in proof["steps"]]
    for step in pending:
        pending += [inner for key in ("steps", "then", "else") for inner in step.get(key, ())]
    return pending


def places():
    """For each field of each kind of step, the first stored step that has it."""
    found = {}
    for name, data in STORED.items():
        for position, step in enumerate(steps_of(data)):
            for key in step.keys() - {"rule"} if step["rule"] in RULES or name == "order-chebyshev" else ():
                found.setdefault((step["rule"], key), (name, position))
    return sorted(found.items())


def test_the_stored_certificates_have_every_kind_of_step():
    assert {rule for (rule, _), _ in places()} >= RULES


@pytest.mark.parametrize(("field", "place"), places(), ids=[" ".join(field) for field, _ in places()])
def test_no_field_can_be_spoiled(field, place):
    (_, key), (name, position) = field, place
    value = steps_of(STORED[name])[position][key]
    if key == "op":
        wrong = "="
    elif isinstance(value, list):
        wrong = [f"1 + {value[0]}", *value[1:]] if isinstance(value[0], str) else value[1:]
    else:
        last = str(value).partition(" ; ")[0].rpartition(" + ")[2]
        wrong = f"1 + {last} + {value}" if isinstance(value, str) else value + 1
    for spoiled in (wrong, {"no": "term"}):
        data = copy.deepcopy(STORED[name])
        steps_of(data)[position][key] = spoiled
        outcome = replay(data)
        assert (outcome.accepted, bool(outcome.reason)) == (False, True)


@cache
def setting():
    assume = [f"{name}(x) >= 0 for x >= 0" for name in "fgp"] + [f"total({name}) = 1" for name in "fgp"]
    assume += ["mean(p) = 2", "f(0) = 0", "g(0) = 0", "a > 0", "s >= 1"]
    claim = Claim.parse("a > 0", assume=assume, sequences="f g p h", constants="a c", integers="s t")
    return Case(claim, claim.goals[0])


@cache
def term(text):
    """In these, f, g and p are distributions, a is positive, and nothing is known of h, c and t."""
    claim = Claim.parse(f"{text} = 0", sequences="f g p h", constants="a c", integers="s t")
    return setting().relation(claim.goals[0].relation, setting().facts)[0]


def step(rule, fields):
    def read(key, value):
        if isinstance(value, list):
            return list(map(term, value))
        return term(value) if isinstance(value, str) and key != "op" else value

    return Step({"rule": rule} | {key: read(key, value) for key, value in fields.items()})


def facts(*relations):
    return [Fact(term(text), op, ()) for text, op in relations]


MEAN_VALUE = {"series": "gf(p)", "first": "gf(f)", "second": "gf(g)", "times": "1", "slack": "0"}
PRODUCT = {"term": "conv(f, h)(s)", "factor": "gf(f)", "cofactor": "gf(h)", "cuts": ["0", "s + 1"]}


@pytest.mark.parametrize(
    ("rule", "fields", "premises", "reason"),
    [
        ("tail", {"series": "gf(h)", "place": "0"}, [], "series may have a negative"),
        ("tail", {"series": "gf(f)", "place": "-1/2"}, [], "place may have a negative"),
        ("tail", {"series": "gf(f)", "place": "z"}, [], "a number is needed"),
        ("tail", {"series": "gf(f)", "place": "2"}, [], "does not call for"),
        ("tail", {"series": "gf(h)", "place": "0"}, [("gf(h)", "!=")], "may have a negative"),
        ("slope", {"series": "1/z"}, [], "pole"),
        ("renewal", {"series": "1 + z"}, [], "later term may be positive"),
        ("renewal", {"series": "-1 - z"}, [], "first term may not be positive"),
        ("renewal", {"series": "c^2 - z"}, [], "first term may not be positive"),
        ("compounding", {"series": "gf(p)", "place": "-z"}, [], "place may have a negative"),
        ("compounding", {"series": "1", "place": "2*z", "order": 1}, [], "above 1"),
        ("mean value", MEAN_VALUE, [], "not shown to be in order"),
        ("mean value", MEAN_VALUE | {"series": "gf(h)"}, [("gf(g) - gf(f)", ">=")], "may have a negative"),
        ("mean value", MEAN_VALUE | {"first": "2*z", "second": "2*z", "slack": "a"}, [], "above 1"),
        ("mean value", MEAN_VALUE | {"second": "gf(f)", "slack": "z"}, [], "a number is needed"),
        ("growth", {"base": "a", "exponent": "s"}, [], "below 1"),
        ("growth", {"base": "-2", "exponent": "-s"}, [], "base may not be positive"),
        ("branch", {"term": "c", "times": "-1", "side": 0}, [("c", ">=")], "weight may be negative"),
        ("branch", {"term": "c", "times": "1", "side": 0}, [("c", "!=")], "needs an inequality"),
        ("limit", {"series": "1/(1 - z)"}, [], "converge"),
        ("limit", {"series": "gf(h)"}, [], "does not call for"),
        ("regrouped", PRODUCT | {"cuts": ["0", "s"]}, [], "left out"),
        ("regrouped", PRODUCT | {"cuts": ["1", "s + 1"]}, [], "left out"),
        ("regrouped", PRODUCT | {"cuts": ["0", "t", "s + 1"]}, [], "out of order"),
        ("regrouped", PRODUCT | {"slope": 0}, [], "no change of index"),
        ("regrouped", PRODUCT | {"shift": "1/2"}, [], "no change of index"),
        ("regrouped", PRODUCT | {"factor": "z*gf(f)", "cofactor": "gf(h)/z"}, [], "pole"),
        ("regrouped", PRODUCT | {"term": "c"}, [], "neither a sum"),
    ],
)
def test_a_fact_is_refused_without_its_side_condition(rule, fields, premises, reason):
    with pytest.raises(Unjustified, match=reason):
        inferred(setting(), setting().facts, step(rule, fields), facts(*premises))


@pytest.mark.parametrize(
    ("goal", "fields", "premise", "reason"),
    [
        (("c*h(0)", ">="), {"weights": ["c"]}, ("h(0)", ">="), "weight may be negative"),
        (("(1 - z)*gf(h)", ">="), {"weights": ["1 - z"]}, ("gf(h)", ">="), "weight may be negative"),
        (("c", ">="), {"weights": ["1"]}, ("c", "!="), "no sign"),
        (("c - 1", "!="), {"weights": ["1"], "gives": "-1"}, ("c", ">="), "no sign"),
        (("c", "="), {"weights": ["1"]}, ("c", ">="), "no inequality"),
        (("c", "!="), {"weights": ["1"], "op": ">="}, ("c", "="), "no inequality"),
        (("c", ">"), {"weights": ["1"], "op": ">="}, ("c", ">="), "shown to be positive"),
        (("t*c", ">"), {"weights": ["t"], "op": ">="}, ("c", ">"), "shown to be positive"),
        (("t", ">"), {"rest": "t", "gives": "1"}, ("c", ">"), "wrong sign"),
        (("c", ">="), {"rest": "c", "gives": "1"}, ("t", ">="), "wrong sign"),
        (("c", ">="), {"weights": ["1", "1"]}, ("c", ">="), "no fact"),
    ],
)
def test_weights_are_refused_without_their_signs(goal, fields, premise, reason):
    start = Goal(setting().facts, term(goal[0]), goal[1])
    with pytest.raises(Unjustified, match=reason):
        orders.weighing(start, step("weights", {"gives": "0"} | fields), facts(premise))


@pytest.mark.parametrize(
    ("rule", "fields", "reason"),
    [
        ("coefficients", {"series": "1 - 1/z"}, "pole"),
        ("coefficients", {"series": "z - 1", "low": "1"}, "left out"),
        ("further terms", {"series": "gf(f)", "low": "t - 1"}, "may be negative"),
    ],
)
def test_no_coefficient_is_passed_over(rule, fields, reason):
    block, arguments = BLOCKS[rule], (setting().facts, step(rule, fields))
    with pytest.raises(Unjustified, match=reason):
        [part(*arguments) for part in (block.goal, block.fact)]
