"""The checker accepts the prover's certificates, and none that is spoiled."""

import copy
import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from theorems import THEOREMS

from truetail.exact import InputError
from truetail.proofs import catalogue
from truetail.symbolic import Claim, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.prover.proving import prove
from truetail.symbolic.replay import certificate_text, equalities, replay
from truetail.symbolic.replay.steps import INFERENCES

EXAMPLES = Path(__file__).parents[3] / "examples"
STORED = sorted((Path(__file__).parent / "format1").glob("*.json"))
DOUBLING = "f(s) = 2*f(s-1) for s >= 1"
CLAIMS = {
    **{name: catalogue(name)[0].claim(corrected=True) for name in ("dws.thm1", "dws.thm6", "hu.lem2.1")},
    "ab1": read_claim(EXAMPLES / "ab1.toml"),
    **{name: THEOREMS[name] for name in ("uniqueness", "positive by induction", "implicit equation")},
    "abel": read_claim(Path(__file__).parents[1] / "literature" / "abel.toml"),
    **{
        name: read_claim(Path(__file__).parents[1] / "methods" / f"{name}.toml")
        for name in ("triangle-interchange", "rothe-hagen")
    },
    "values": Claim.parse("f(t) = 2^t*f(0)", assume=[DOUBLING, "t <= 2"], sequences="f", integers="t"),
    "coefficients": Claim.parse("f(2) = 4*f(0)", assume="(1 - 2*z)*gf(f) = f(0)", sequences="f"),
    "products": Claim.parse("a*c >= b*c", assume=["a - b = d", "d >= 0", "c >= 0"], constants="a b c d"),
    "guard": Claim.parse("f(s)^2 = g(s)^2 for s >= 0, f(s) = -g(s)", sequences="f g"),
    "signs": Claim.parse(
        "a*b + 4 >= 2*a + 2*b + c", assume=["a >= 2", "b >= 2", "c <= 0"], constants="a b c"
    ),
    "no such case": Claim.parse(
        "indicator(f(s) < 0) = 0 for s >= 1", assume="f(s) = f(s-1)^2 for s >= 1", sequences="f"
    ),
}
#: The terms of a law that give the same true equation when 1 is added: a later start, or a Ψ that is differentiated.
IDLE = {"inversion": (2, 4), "diagonal": (4,), "inverse power": (5,)}


@cache
def certificate(name):
    return prove(CLAIMS[name], Deadline.after(120)).certificate


def blocks(data):
    """Every list of steps, at any depth."""
    pending = [proof["steps"] for proof in data["proofs"]]
    for steps in pending:
        for step in steps:
            pending += [step[key] for key in ("steps", "then", "else") if key in step] + step.get(
                "proofs", []
            )
        yield steps


def spoilings(step):
    """The step with one field changed."""
    for key, value in step.items():
        if key in (
            "gives",
            "times",
            "term",
            "place",
            "index",
            "value",
            "left",
            "right",
            "low",
            "high",
            "earlier",
        ):
            yield step | {key: f"1 + {value}"}
        elif key in ("cofactors", "terms"):
            places = (i for i in range(len(value)) if i not in IDLE.get(step.get("name"), ()))
            yield from (step | {key: [*value[:i], f"1 + {value[i]}", *value[i + 1 :]]} for i in places)
        elif key == "at":
            yield step | {key: {name: f"1 + {term}" for name, term in value.items()}}
        elif key in ("number", "from", "argument"):
            yield step | {key: value + 1}
        elif key == "uses":
            yield step | {key: value[1:]}
        elif key == "proofs":
            yield step | {key: value[:-1]}
        elif key in ("then", "else") and value:
            yield step | {key: []}
        elif key == "op":
            yield step | {key: {">": "=", ">=": ">"}.get(value, ">")}


def spoiled(data):
    """The certificate with one step changed or left out."""
    for number, steps in enumerate(blocks(data)):
        for position, step in enumerate(steps):
            for new in [[], *([other] for other in spoilings(step))]:
                changed = copy.deepcopy(data)
                list(blocks(changed))[number][position : position + 1] = new
                yield changed, (step, new)


@pytest.mark.parametrize("name", CLAIMS)
def test_a_certificate_is_accepted_as_text(name):
    outcome = replay(certificate_text(certificate(name)).encode())
    assert (outcome.accepted, outcome.trusted, outcome.claim) == (True, (), CLAIMS[name])


@pytest.mark.parametrize("name", CLAIMS)
def test_no_step_can_be_spoiled(name):
    assert [change for data, change in spoiled(certificate(name)) if replay(data).accepted] == []


def test_those_certificates_have_every_kind_of_step():
    rules = {step["rule"] for name in CLAIMS for steps in blocks(certificate(name)) for step in steps}
    others = {
        "sum",
        "reduction",
        "uniqueness",
        "termwise",
        "signs",
        "contradiction",
        "cases",
        "values",
        "put",
    }
    assert rules >= {*INFERENCES, *equalities.INFERENCES, *others}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("dws.thm1", "t*(1 - cum(a)(x-1))", "t*(1 - cum(a)(x))"),
        ("dws.thm1", "a(0) = 0", "a(1) = 0"),
        ("dws.thm1", "f(s-x), x, 1, s) for s >= 1", "f(s-x), x, 1, s) for s >= 2"),
        ("dws.thm6", "t+1-j", "t-j"),
        ("hu.lem2.1", "(1 - z)^2", "(1 - z^2)"),
        ("hu.lem2.1", "total(f) = 1", "total(f) > 0"),
        ("ab1", "for n >= 2", "for n >= 3"),
        ("uniqueness", "g(0) = p(0)", "g(1) = p(0)"),
        ("positive by induction", "f(0) >= 0", "f(1) >= 0"),
        ("positive by induction", "for x >= 1", "for x >= 2"),
        ("values", "t <= 2", "t <= 3"),
        ("guard", "f(s) = -g(s)", "f(s) >= -g(s)"),
        ("signs", "a >= 2", "a >= 1"),
    ],
)
def test_a_certificate_does_not_prove_another_claim(name, old, new):
    text = json.dumps(certificate(name)["claim"])
    assert old in text
    assert not replay(certificate(name) | {"claim": json.loads(text.replace(old, new))}).accepted


def written(claim, steps, atoms=(), **more):
    return {"format": 1, "claim": claim, "atoms": list(atoms), "proofs": [{"steps": steps, **more}]}


C, F, Z = ["real", "c"], ["sequence", "f"], ["z"]
S, SERIES = ["integer", "s"], ["series", "1*a1", "0", "1*a2"]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (
            written(
                {"constants": "c", "claim": "1 = 0"},
                [{"rule": "reduction", "times": "0", "gives": "0"}],
            ),
            "the multiplier may be zero",
        ),
        (
            written(
                {"sequences": "f", "claim": "f(s) = 0 for s >= 0"},
                [{"rule": "hypothesis", "at": {"s": "1*a0"}, "gives": "1*a4"}],
                [S, F, Z, SERIES, ["at", "1*a3", "1*a0"]],
                induction="s",
            ),
            "not at a smaller value",
        ),
        (
            written(
                {"sequences": "f", "integers": "s", "assume": "f(s) = f(s+1)", "claim": "f(s+1) = f(0)"},
                [{"rule": "hypothesis", "earlier": "-1 + 1*a0", "gives": "0"}],
                [S],
                induction="s",
            ),
            "may be below the first value",
        ),
        (
            written(
                {"sequences": "f", "assume": "f(s) = 0 for s >= 1", "claim": "f(0) = 0"},
                [{"rule": "assumption", "number": 1, "at": {"s": "0"}, "gives": "0"}],
            ),
            "out of its range",
        ),
        (
            written(
                {"sequences": "f", "assume": "gf(f) = 1 + z*gf(f)", "claim": "1 = 0"},
                [
                    {"rule": "assumption", "number": 1, "gives": "-1 + 1*a3 + -1*a2*a3"},
                    {"rule": "composition", "uses": [1], "place": "1", "gives": "-1"},
                    {"rule": "contradiction", "uses": [2]},
                ],
                [S, F, Z, SERIES],
            ),
            "a condition that the claim does not call for",
        ),
        (
            written(
                {"constants": "c", "assume": "x >= 0 for x >= 0", "claim": "c < 1"},
                [{"rule": "assumption", "number": 1, "at": {"x": "1*a3"}, "gives": "1*a3"}],
                [C, Z, ["tail", "1 ; 1 + -1*a0*a1", "1", "0"], ["step", "1*a2"]],
            ),
            "a condition that the claim does not call for",
        ),
        (
            written({"constants": "c", "assume": "c = 0", "claim": "1/c = 5"}, [{"rule": "signs"}]),
            "exclude each other",
        ),
        (
            written({"constants": "c", "claim": "log(-c^2 - 1) = 5"}, [{"rule": "empty"}]),
            "exclude each other",
        ),
        (written({"constants": "c", "claim": "coeff(1/(c + z), -1) = 0"}, []), "not reached"),
        (
            written(
                {"claim": "1 = 2"},
                [
                    {"rule": "law", "name": "by parts", "terms": ["1*a5", "1*a0", "0", "0"], "gives": "1"},
                    {"rule": "contradiction", "uses": [1]},
                ],
                [
                    *(["integer", name] for name in ("%0", "%1", "_0", "_1")),
                    ["sum", "1*a0 + 1*a1", "1*a2", "0", "0"],
                    ["sum", "1*a4", "1*a3", "1", "1"],
                ],
            ),
            "not in force",
        ),
        (written({"claim": "1 = 1"}, [{"rule": "signs", "because": "of this"}]), "no meaning"),
        (written({"claim": "1 = 0"}, [{"rule": "", "gives": "1", "op": "="}]), "no plain name"),
        (written({"claim": "1 = 1"}, [], [["exp", "1*a5"]]), "unknown atom"),
        (written({"claim": "1 = 1"}, [], [["exp", "__import__('os')"]]), "malformed"),
        (written({"claim": ["1 = 1", "1 = 0"]}, []), "one proof"),
    ],
)
def test_a_step_without_its_side_condition_is_rejected(data, reason):
    outcome = replay(data)
    assert not outcome.accepted
    assert reason in outcome.reason


def test_an_unknown_kind_of_step_is_listed_as_trusted():
    steps = [{"rule": "by inspection", "gives": "-1 + 1*a0", "op": ">="}, {"rule": "signs", "uses": [1]}]
    outcome = replay(written({"constants": "c", "claim": "c > 0"}, steps, [C]))
    assert (outcome.accepted, outcome.trusted) == (True, ("by inspection",))
    assert not replay(written({"constants": "c", "claim": "c > 1"}, steps, [C])).accepted


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("claim = '1 = 1'", "which is JSON"),
        ("[1]", "a JSON object"),
        ("{}", '"format": 1'),
        ('{"format": 2}', "later format"),
        ('{"format": 1, "format": 1}', "twice"),
        ('{"format": 1, "claim": {"claim": "1 = 1"}, "atoms": []}', "proofs"),
        ('{"format": 1, "claim": {"claim": "1 ="}, "atoms": [], "proofs": []}', "claim cannot be read"),
        ("[" * 100_000, "nested too deeply"),
        ("1" * 10_000, "too long"),
        (" " * 20_000_001, "20"),
    ],
    ids=range(10),
)
def test_what_is_no_certificate_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        replay(text.encode())


def test_work_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("truetail.symbolic.replay.certificate.MAX_WORK", 100)
    with pytest.raises(InputError, match="more work"):
        replay(certificate("dws.thm1"))


def test_a_formula_that_doubles_at_each_atom_is_rejected():
    atoms = [C, *(["exp", f"1*a{i} + 1*a{i}^2"] for i in range(200))]
    assert "too large" in replay(written({"claim": "1 = 1"}, [], atoms)).reason


@pytest.mark.parametrize("path", [*STORED, EXAMPLES / "schroeter.json"], ids=lambda path: path.stem)
def test_stored_certificates_of_format_1_still_replay(path):
    outcome = replay(path)
    assert (outcome.accepted, outcome.trusted) == (True, ())


def test_the_checker_loads_neither_the_prover_nor_sympy_nor_z3():
    code = (
        "import sys; from truetail.cli.main import run; assert run(['replay', sys.argv[1]]) == 0;"
        "sys.exit(any(name.split('.')[0] in ('sympy', 'z3') or '.prover' in name for name in sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, EXAMPLES / "schroeter.json"], capture_output=True, timeout=100
    )
    assert (run.returncode, run.stderr) == (0, b"")
