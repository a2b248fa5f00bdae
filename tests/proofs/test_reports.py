"""Summaries, the errata page and omitted statements, on entries made for the purpose."""

import pytest
from command_line import document, truetail

from truetail.exact.exceptions import InputError
from truetail.proofs import Entry, Finding, Omission, errata, summary, verify
from truetail.symbolic import Result

REMARK = Omission("pw.aside", "A remark on speed", "It is a timing | not a formula.")


def finding(name, printed, corrected=None, covers=(), **keys):
    form = {"define": [], "assume": ["a > 0", "b > 0"], "claim": "a = b"}
    repaired = form | {"assume": ["a > 0"], "claim": "a = a"} if corrected else None
    entry = Entry(name, "a*b <i>", "1", form, repaired, covers, **keys)
    return Finding(
        entry, Result(printed, "7 instances; no proof, as it is late"), corrected and Result(corrected, "")
    )


RUN = [
    finding("dws.a", "proved", covers=("dws.b", "dws.c")),
    finding("dws.d", "refuted", "proved", covers=("dws.e",), fault="misprint"),
    finding("hu.a", "checked"),
    finding("hu.b", "ill-formed", "undecided"),
]


def test_statements_are_counted_with_their_covers():
    rows = {paper: list(row.values())[:8] for paper, row in summary(RUN, [REMARK]).items()}
    assert rows == {
        "dws": [5, 3, 2, 0, 5, 0, 0, 0],
        "hu": [2, 1, 0, 1, 0, 0, 1, 0],
        "pw": [1, 0, 0, 0, 0, 0, 0, 1],
        "all": [8, 4, 2, 1, 5, 0, 1, 1],
    }


def test_a_formula_is_counted_once_and_a_narrower_one_apart():
    again = finding("dws.f", "refuted", "proved", fault="misprint", restates="dws.d")
    counts = summary([*RUN, again, finding("pw.a", "proved", restriction="k = 1")])["all"]
    assert {name: count for name, count in list(counts.items())[8:] if count} == {
        "formulas": 5,
        "formulas_valid": 3,
        "misprints": 1,
        "proved_in_full": 2,
        "proved_narrower": 1,
        "only_checked": 1,
        "unsettled": 1,
    }
    assert summary([again])["all"]["formulas"] == 1


def test_a_grade_is_one_of_three_and_is_shown_only_on_a_failure():
    assert finding("dws.a", "proved", "proved", fault="error").to_dict()["fault"] is None
    with pytest.raises(InputError, match="not 'typo'"):
        finding("dws.a", "refuted", "proved", fault="typo")


def test_the_page_shows_changes_and_keeps_text_as_text():
    page = errata(RUN, [REMARK])
    assert "```text\ndrop    b > 0\nclaim   a = a\n```" in page
    assert "| `hu.a` | a\\*b \\<i> | 7 instances |" in page
    assert "a timing \\| not a formula" in page
    assert "dws.a" not in page


def test_the_overview_does_not_hide_what_has_no_valid_form(monkeypatch):
    monkeypatch.setattr("truetail.cli.commands.verify.verify", lambda **_: RUN)
    code, out, _ = truetail("verify")
    assert (code, "dws.d" in out) == (1, False)
    assert "Left with no valid form\n  hu.b" in out


def test_an_omitted_statement_gives_its_reason(monkeypatch):
    monkeypatch.setattr("truetail.proofs.entries._omissions", lambda: (REMARK,))
    code, out, _ = truetail("verify PW.aside")
    assert (code, REMARK.reason in out) == (0, True)
    data = document("verify pw.aside")
    assert (data["entries"], data["omitted"]) == ([], [vars(REMARK)])
    with pytest.raises(InputError, match="It is a timing"):
        verify("pw.aside")


def test_an_entry_with_no_valid_form_fails_the_command(monkeypatch):
    monkeypatch.setattr("truetail.proofs.runner.check", lambda *_, **__: 1 / 0)
    code, out, _ = truetail("verify dws.thm1")
    assert (code, "undecided" in out, "ZeroDivisionError" in out) == (1, True, True)
