import json
import subprocess
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest
from command_line import PROGRAM, document, refusal, truetail

from truetail.symbolic import check

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "claim.toml").write_text(text, encoding="utf-8")
        return tmp_path / "claim.toml"

    return write


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_examples(path):
    result = check(path, timeout=200)
    assert (result.verdict, result.replayed) == (
        ("refuted", False) if path.stem == "typo" else ("proved", True)
    )


def test_a_refutation_gives_both_sides():
    code, out, _ = truetail("check --format json", EXAMPLES / "typo.toml")
    data = json.loads(out)
    assert (code, data["verdict"], data["conditions"]) == (1, "refuted", [])
    assert Fraction(data["counterexample"]["left"]) != Fraction(data["counterexample"]["right"])


def test_a_divisor_is_a_condition_unless_strict(file):
    path = file('constants = "c"\nclaim = "c/c = 1"')
    code, out, _ = truetail("check --timeout 100", path)
    assert (code, "Provided c != 0" in out) == (0, True)
    assert truetail("check --strict", path).code == 1


def test_no_time_gives_no_answer():
    code, out, _ = truetail("check --timeout 1e-6 --format json", EXAMPLES / "schroeter.toml")
    assert (code, json.loads(out)["verdict"]) == (3, "undecided")


def test_standard_input():
    run = subprocess.run([*PROGRAM, "check", "-"], input=b'claim = "1 = 2"', capture_output=True, timeout=100)
    assert (run.returncode, b"refuted" in run.stdout, run.stderr) == (1, True, b"")


def test_bad_input(file, tmp_path):
    path = file('sequences = "f"\nclaim = """\nf(0) =\n  cumm(f)(0)"""')
    assert "line 4, column 3: unknown symbol 'cumm'" in refusal("check", path)
    assert "absent.toml" in refusal("check", tmp_path / "absent.toml")
    for seconds in ("0", "-1", "nan", "inf"):
        assert "time limit" in refusal("check --timeout", seconds, path)
    path = file('constants = "c"\nassume = ["c > 1", "c < 0"]\nclaim = "c = 5"')
    assert "contradict" in refusal("check --timeout 100", path)


def test_a_certificate_replays_with_the_same_conditions(tmp_path):
    path = tmp_path / "proof.json"
    checked = document("check --timeout 100", EXAMPLES / "ab1.toml", "--certificate", path)
    stored, replayed = json.loads(path.read_bytes()), document("replay", path)
    typed = tomllib.loads((EXAMPLES / "ab1.toml").read_text(encoding="utf-8"))
    assert (stored["format"], stored["claim"]) == (typed.pop("format"), typed)
    assert (checked["replayed"], replayed["accepted"], replayed["trusted"]) == (True, True, [])
    assert "1 - a*h(0) != 0" in checked["conditions"]
    assert replayed["conditions"] == checked["conditions"]
    path.write_text(path.read_text().replace("b*x/s", "b*x/(2*s)"))
    code, out, _ = truetail("replay --format json", path)
    assert (code, json.loads(out)["accepted"]) == (1, False)
    assert "not a certificate" in refusal("replay", EXAMPLES / "ab1.toml")


def test_without_a_proof_no_certificate_is_written(file, tmp_path):
    old = tmp_path / "old.json"
    old.write_text("{}")
    code, out, err = truetail("check --format json", EXAMPLES / "typo.toml", "--certificate", old)
    assert (code, json.loads(out)["replayed"], old.read_text()) == (1, False, "{}")
    assert "no certificate" in err
    path = file('claim = "1 = 1"')
    assert "would replace" in refusal("check", path, "--certificate", path)
    assert "no folder" in refusal("check", path, "--certificate", tmp_path / "absent" / "proof.json")


def test_a_step_on_trust_is_named(file, tmp_path):
    path = file('constants = "a b"\nclaim = "a^2 + b^2 + 1 > a*b"')
    checked = document("check --timeout 100", path, "--certificate", tmp_path / "proof.json")
    assert (checked["verdict"], checked["replayed"]) == ("proved", False)
    assert document("replay", tmp_path / "proof.json")["trusted"] == ["nonlinear arithmetic"]
