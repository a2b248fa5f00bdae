import csv
import io
import sys
from pathlib import Path

import click
import pytest

from truetail.cli import output
from truetail.exact import InputError
from truetail.exact.files.writing import write_file


def test_text_is_never_a_spreadsheet_formula(capsys):
    formulas, numbers = ["=1+1", "@A1", "+A1", "-1+A1"], ["-3/4", "-2.5e-400", "-5/2*exp(-5)", "-inf"]
    output.write_csv(formulas, [numbers])
    assert list(csv.reader(capsys.readouterr().out.splitlines())) == [[f"'{f}" for f in formulas], numbers]


def test_text_is_never_markup(capsys):
    output.stdout().print("[bold]a[/x] :smile:")
    assert capsys.readouterr().out == "[bold]a[/x] :smile:\n"


@pytest.mark.parametrize("write", [click.echo, lambda text: output.stdout().print(text)])
def test_a_console_without_utf8(write, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    output.tolerate_any_encoding()
    write("Γ(1−z)² ≥ θ, Hürlimann ☃")
    assert stream.buffer.getvalue().strip() == rb"Gamma(1-z)^2 >= theta, Hurlimann \u2603"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "report.txt"
    write_file(path, "old Γ")

    def fill_the_disk(self, data):
        self.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        write_file(path, "new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == ["old Γ".encode()]


@pytest.fixture
def narrow(capsys, monkeypatch):
    """What a call writes to a terminal of 24 columns."""

    def lines(write, *arguments, **options):
        monkeypatch.setenv("COLUMNS", "24")
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        write(*arguments, **options)
        return click.unstyle(capsys.readouterr().out).splitlines()

    return lines


def test_a_wide_table_is_split_on_a_terminal_and_whole_in_a_pipe(narrow, capsys):
    table = ["x", "lower", "upper"], [[7, "0.123456789012", "0.987654321098"]]
    output.write_table(*table)
    assert [line.split() for line in capsys.readouterr().out.splitlines()] == [
        ["x", "lower", "upper"],
        ["7", "0.123456789012", "0.987654321098"],
    ]
    assert narrow(output.write_table, *table, align="<<<") == [
        "x  lower",
        "7  0.123456789012",
        "",
        "x  upper",
        "7  0.987654321098",
    ]


def test_prose_is_folded_between_words(narrow):
    text = "The largest error is 2.8e-15, on route no-subtraction."
    assert narrow(output.write_prose, text, "- ") == [
        "- The largest error is",
        "  2.8e-15, on route",
        "  no-subtraction.",
    ]
