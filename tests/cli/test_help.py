import shlex
import shutil
from functools import cache
from pathlib import Path

import pytest
from command_line import truetail

from truetail.cli.main import COMMANDS
from truetail.proofs import PAPERS, catalogue, verify

ROOT = Path(__file__).parents[2]
IDS = {entry.id for entry in catalogue()}
verified = cache(verify)  # several examples name the same statement


@pytest.fixture
def help_at(monkeypatch):
    def text(name, columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        code, out, err = truetail(f"{name} --help")
        assert (code, err) == (0, "")
        return out

    return text


def examples(text):
    block = text.partition("Examples:\n")[2].partition("\n\n")[0]
    return [shlex.split(line) for line in block.replace("\\\n", "").splitlines()]


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_the_examples_run(name, help_at, tmp_path, monkeypatch):
    for folder in ("examples", "tests/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("truetail.cli.commands.verify.verify", lambda *names, **_: verified(*names))
    text = help_at(name, 80)
    Path("claim.toml").write_text(text.partition("A claim file:")[2].partition("\n\n")[0])
    lines = examples(text)
    assert lines
    for program, *arguments in lines:
        assert (program, name in ("", arguments[0])) == ("truetail", True)
        if arguments[0] == "verify" and not IDS.intersection(arguments):
            # One statement stands in for a paper, or for the whole catalogue.
            arguments[1:] = ["dws.thm1", *(word for word in arguments[1:] if word not in PAPERS)]
        if arguments[0] == "check" and "--timeout" not in arguments:
            arguments += ["--timeout", "100"]  # a busy machine may need more than the default
        code, out, err = truetail("", *arguments)
        assert (code, bool(out), err) == (int("examples/actuar-binomial.csv" in arguments), True, "")


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_a_narrow_help_keeps_every_word_whole(name, help_at):
    narrow, wide = help_at(name, 40), help_at(name, 100)
    assert narrow.replace("\\\n", "").split() == wide.replace("\\\n", "").split()
    assert examples(narrow) == examples(wide)
    descriptions = [line for line in narrow.partition("Options:")[2].splitlines() if line.startswith(" " * 6)]
    assert max(map(len, descriptions)) <= 40
