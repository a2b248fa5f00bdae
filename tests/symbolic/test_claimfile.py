import json
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from truetail.exact.exceptions import InputError
from truetail.symbolic import Claim, ClaimError, check, read_claim
from truetail.symbolic.language.claimfile import claim_from

FORMAT_1 = Path(__file__).with_name("format1.toml")


def test_a_format_1_file_keeps_its_meaning():
    assert read_claim(FORMAT_1) == Claim.parse(
        ["f(m) = f(0)*r(m)", "f(s+2) = q^2*f(s) for s >= 0"],
        assume=["0 < q < 1", "f(s) = q*f(s-1) for s >= 1"],
        define="r(n) = q^n",
        sequences="f",
        integers="m",
        constants="q",
        title="A geometric tail",
    )
    assert check(FORMAT_1).verdict == "proved"


def test_a_claim_keeps_its_keys_as_typed():
    claim = read_claim(FORMAT_1)
    table = tomllib.loads(FORMAT_1.read_text(encoding="utf-8"))
    assert {"format": 1, **claim.source} == {"format": 1, **table}
    assert Claim.parse(**claim.source) == claim_from(json.loads(json.dumps(table))) == claim
    assert Claim.parse(("n = n",), integers="n", assume=[]).source == {"claim": ["n = n"], "integers": "n"}


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (["claim"], "must be a table"),
        ({1: "1 = 1"}, "must be a table"),
        ({}, "no claim"),
        ({"claim": "1 = 1", "assumes": []}, "did you mean 'assume'"),
        ({"claim": "1 = 1", "assume": None}, "assume must be text"),
        ({"claim": "1 = 1", "title": 3}, "title must be text"),
        ({"claim": "1 = 1", "format": 2}, "later format"),
        ({"claim": "1 = 1", "title": "a" * 200_000}, "200,000 characters"),
    ],
)
def test_a_table_is_checked_as_a_file_is(table, reason):
    with pytest.raises(ClaimError, match=reason):
        claim_from(table)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    text = FORMAT_1.read_text(encoding="utf-8").replace("\n", end)
    assert read_claim(text.encode(encoding)) == read_claim(FORMAT_1)


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ('claim = "1 = @zeta"', "unknown symbol 'zeta'"),
        ('# claim = "1 = y"\ntitle = "1 = y"\nclaim = "1 = @y"', "unknown symbol 'y'"),
        ('claim = "1 = y"\nassume = ["1 = 1", # it\'s "1 = y"\n  \'1 = @y\']', "unknown symbol 'y'"),
        ('claim = """\n1 +\n\t2 = @y"""', "unknown symbol 'y'"),
        ("claim = '''\n1 +\n  2 = @y\n'''", "unknown symbol 'y'"),
        ('claim = """1 + \\  \n\n   2 \\u2264\\t\\U00000033 + @y"""', "unknown symbol 'y'"),
        ('"claim" = "1 =\\n@\\u03bb"', "unknown symbol 'λ'"),
        ('claim = "1 = (2@"', "expected '\\)'"),
        ('claim = "@"', "expected a number"),
        ('sequences = "f, @2g"\nclaim = "1 = 1"', "cannot be a name"),
        ('sequences = ["f", "@g h"]\nclaim = "1 = 1"', "cannot be a name"),
        ('claim = "1 = 1"\n@assumptions = []', "unknown key 'assumptions'; did you mean 'assume'"),
        ('claim = "1 = 1"\n@assume = [["1 = 1"]]', "assume must be text"),
        ('claim = "1 = 1"\n@title = 3', "title must be text"),
        ("later = 1\n@format = 2", "later format"),
        ('claim =@\u00a0"1 = 1"', "plain space"),
        ("@format = true", "whole number"),
        ("title = 'a'\nclaim = @“1 = 1”", "straight quotes"),
        ('assume = ["1 = 1"\n  @"2 = 2"]', "commas"),
        ("claim = [[[[[[[[@" + "[" * 50_000, "nested too deeply"),
        ("a." * 200 + "a@." + "a." * 50_000 + "a = 1", "nested too deeply"),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_an_error_points_into_the_file(marked, reason):
    before = marked.partition("@")[0].split("\n")
    with pytest.raises(ClaimError, match=f"^line {len(before)}, column {len(before[-1]) + 1}: .*{reason}"):
        read_claim(marked.replace("@", "").encode())


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "no claim"),
        (b"#" * 200_001, "larger than"),
        (b"format = " + b"9" * 5000, "too long"),
        (3, "path"),
    ],
    ids=["empty", "large", "digits", "no path"],
)
def test_refusals(content, reason):
    with pytest.raises(InputError, match=reason):
        read_claim(content)


@given(st.text(" \t\n\u00a0\u2003", max_size=8), st.text("'\"#\\[=é ", max_size=8))
def test_any_spacing_or_title_leaves_the_place_right(space, title):
    text = f"title = {json.dumps(title)}\nclaim = {json.dumps(f'1{space}={space}Q')}"
    with pytest.raises(ClaimError) as caught:
        read_claim(text.encode())
    assert caught.value.offset == text.index("Q")


@given(st.lists(st.sampled_from([*"\"'[]{}=.,#\\\n 1y", '"""', "'''", "claim = ", "format", "1 = 1"])))
def test_any_text_is_a_claim_or_is_refused(parts):
    with suppress(InputError):
        assert read_claim("".join(parts).encode()).goals
