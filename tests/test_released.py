"""What was released keeps working: the names, arguments and flags of released.txt, and the JSON fields."""

import ast
import inspect
import json
import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
from command_line import document, truetail

from truetail.exact import Compound, Poisson, Severity
from truetail.exact.analysis import compare
from truetail.proofs import Omission

TEXT = Path(__file__).with_name("released.txt").read_text(encoding="utf-8")
SECTIONS = {
    name: body.splitlines() for name, body in re.findall(r"^\[(.*)\]\n((?:.+\n)+)", TEXT, re.MULTILINE)
}

RESULT = {"verdict", "scope", "conditions", "counterexample", "statement", "steps"}
STEP = {"text", "formula", "depth"}
COUNTEREXAMPLE = {"values", "at", "goal", "left", "right", "reason", "afterwards", "always"}
ENTRY = {"id", "title", "covers", "printed", "corrected", "scope", "conditions", "counterexample"}
ENTRY |= {"changes_results", "repair", "note", "printed_result", "corrected_result"}
COUNTS = {"statements", "valid_as_transcribed", "corrected", "no_valid_form", "proved", "checked", "omitted"}


def takes(function, released):
    """Whether a function accepts the shortest and the longest calls of a released signature, with their meaning."""
    old = ast.parse(f"def f{released}: ...").body[0].args
    positional, named = [a.arg for a in old.args], [a.arg for a in old.kwonlyargs]
    required = positional[: len(positional) - len(old.defaults)]
    required += [name for name, default in zip(named, old.kw_defaults, strict=True) if default is None]
    new = inspect.signature(function)
    try:
        new.bind(**dict.fromkeys(required))
        bound = new.bind(*positional, **{name: name for name in named}).arguments
        new.bind(*positional, *["more"] * 9 * bool(old.vararg), **dict.fromkeys(named))
    except TypeError:
        return False
    open_ended = any(p.kind is p.VAR_KEYWORD for p in new.parameters.values())
    return all(bound.get(name) == name for name in positional) and (open_ended or not old.kwarg)


def kept(module, line):
    name, bracket, arguments = line.partition("(")
    *owners, last = name.split(".")
    if name.split(".")[0] not in module.__all__:
        return False
    owner = reduce(getattr, owners, module)
    if not bracket:
        return hasattr(owner, last) or last in getattr(owner, "__dataclass_fields__", ())
    return hasattr(owner, last) and takes(getattr(owner, last), bracket + arguments)


@pytest.mark.parametrize("name", [name for name in SECTIONS if " " not in name])
def test_names_and_their_arguments_stay(name):
    module = import_module(name)
    assert [line for line in SECTIONS[name] if not kept(module, line)] == []


@pytest.mark.parametrize(
    ("function", "compatible"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a, b=1, new=0, *, c=2, newer=3: 0, True),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, renamed=2: 0, False),
        (lambda a, b=1, *, c=2, needed: 0, False),
    ],
)
def test_only_optional_arguments_may_be_added(function, compatible):
    assert takes(function, "(a, b=..., *, c=...)") is compatible


@pytest.mark.parametrize("name", [name for name in SECTIONS if " " in name])
def test_flags_and_their_choices_stay(name):
    command = import_module(f"truetail.cli.commands.{name.split()[1]}").command
    flags = {flag: option for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    for flag, *choices in map(str.split, SECTIONS[name]):
        assert set(choices) <= set(getattr(flags[flag].type, "choices", ())), flag


def test_the_json_of_check_keeps_its_fields(tmp_path):
    def checked(claim):
        (tmp_path / "c.toml").write_text(f"sequences = ['f']\nclaim = '{claim}'")
        return json.loads(truetail("check --format json", tmp_path / "c.toml").out)

    proved, refuted = checked("cum(f)(s) = cum(f)(s-1) + f(s) for s >= 0"), checked("f(0) = f(1)")
    assert set(proved) & set(refuted) >= {"title", *RESULT}
    assert set(proved["steps"][0]) >= STEP
    assert set(refuted["counterexample"]) >= COUNTEREXAMPLE


def test_the_json_of_verify_keeps_its_fields(monkeypatch):
    monkeypatch.setattr(
        "truetail.proofs.entries._omissions", lambda: (Omission("hu.remark", "A remark", "Prose."),)
    )
    found = document("verify hu.lem2.1 hu.remark")
    (entry,), (omission,) = found["entries"], found["omitted"]
    assert set(entry) >= ENTRY
    assert set(entry["printed_result"]) & set(entry["corrected_result"]) >= RESULT
    assert set(entry["counterexample"]) >= COUNTEREXAMPLE
    assert set(omission) >= {"id", "title", "reason"}
    assert set(found["summary"]["hu"]) & set(found["summary"]["all"]) >= COUNTS


def test_the_true_values_of_a_comparison_are_a_tuple():
    true = compare(Compound(Poisson(3), Severity.uniform(1, 4)), 6).true
    assert (type(true), len(true + true)) == (tuple, 12)
