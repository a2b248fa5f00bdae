"""The whole catalogue. statements.txt has an ID for each statement of the five papers, definitions apart."""

import re
from collections import Counter
from pathlib import Path

import pytest
from command_line import document, truetail

from truetail.proofs import PAPERS, catalogue, errata, omitted, summary
from truetail.symbolic import Claim, check

STATEMENTS = set((Path(__file__).parent / "statements.txt").read_text(encoding="utf-8").split())
ERRATA = Path(__file__).parents[2] / "docs" / "errata.md"


def settled(entries):
    return [name for entry in entries for name in (entry.id, *entry.covers)]


def test_each_statement_is_settled_or_omitted_exactly_once():
    assert len(STATEMENTS) == 256
    names = settled(catalogue()) + [omission.id for omission in omitted()]
    assert [name for name, times in Counter(names).items() if times > 1] == []
    assert sorted(set(names) ^ STATEMENTS) == []
    assert all(omission.title and omission.reason for omission in omitted())


def test_enough_statements_are_covered():
    assert len(STATEMENTS.intersection(settled(catalogue()))) >= 230


def test_what_is_narrower_is_counted_apart(findings):
    proved = [f.entry for f in findings if f.final.verdict == "proved"]
    once = [entry for entry in proved if not entry.restates]
    counts = summary(findings)["all"]
    assert counts["proved"] == len(settled(proved))
    assert counts["proved_in_full"] == sum(not entry.restriction for entry in once)
    assert counts["proved_narrower"] == sum(bool(entry.restriction) for entry in once)
    readme = " ".join((ERRATA.parents[1] / "README.md").read_text(encoding="utf-8").split())
    assert f"replays {counts['replayed_in_full']} of the full proofs" in readme


def test_a_restatement_names_an_entry_that_is_counted():
    counted = {entry.id for entry in catalogue() if not entry.restates}
    assert {entry.restates for entry in catalogue()} - counted == {""}


def test_every_theorem_lemma_and_corollary_ends_proved(findings):
    def major(entry):
        numbered = any(re.fullmatch(r"\w+\.(thm|lem|cor)[\d.]*", name) for name in settled([entry]))
        return numbered or entry.title.startswith(("Theorem", "Lemma", "Corollary"))

    chosen = [f for f in findings if major(f.entry)]
    assert chosen
    assert [f for f in chosen if f.final.verdict != "proved"] == []


def test_no_entry_is_left_without_a_valid_form(findings):
    assert [f.entry for f in findings] == list(catalogue())
    assert [f for f in findings if not f.final.valid] == []


def test_only_what_fails_is_corrected_and_the_repair_is_described(findings):
    corrected = [f for f in findings if f.corrected]
    assert [f for f in corrected if f.printed.verdict not in ("refuted", "ill-formed")] == []
    assert [f for f in corrected if not f.entry.repair] == []


def test_every_correction_is_graded_and_nothing_else_is(findings):
    assert [f for f in findings if bool(f.corrected) != bool(f.entry.fault)] == []
    assert {f.to_dict()["fault"] for f in findings} == {None, "misprint", "missing condition", "error"}


def test_only_what_gives_wrong_numbers_changes_results(findings):
    changing = [f for f in findings if f.entry.changes_results]
    assert {(f.fault, f.printed.verdict) for f in changing} == {("error", "refuted"), ("misprint", "refuted")}
    assert [f for f in findings if f.fault == "error" and not f.entry.changes_results] == []


def test_a_statement_with_a_sound_reading_holds(findings):
    names = {
        "hu.eq7",
        "hu.ex5.1",
        "hu.v_pi_diff",
        "pw.eq22",
        "pw.finite",
        "dws.lower_moment",
        "dws.bt_support",
    }
    assert {f.entry.id for f in findings if f.printed.valid} >= names


@pytest.mark.parametrize("name", ["h94.thm1", "h94.thm2", "h94.eq2.15", "h94.eq3.4"])
def test_hesselagers_recursions_fail_with_other_coefficients(name):
    form = catalogue(name)[0].corrected
    spoiled = ["c(i) = 7*a(i) + 42" if text.startswith("c(i) =") else text for text in form["define"]]
    assert check(Claim.parse(**{**form, "define": spoiled}), timeout=100).verdict == "refuted"


def test_the_errata_page_is_current(findings):
    current = ERRATA.read_text(encoding="utf-8").splitlines()
    assert current == errata(findings, omitted()).splitlines(), (
        "run: truetail verify --format markdown > docs/errata.md"
    )


def test_the_errata_lead_with_the_main_results_and_then_the_gravest_faults(findings):
    page, order = errata(findings), ["error", "missing condition", "misprint"]
    failing = {f.entry.id: order.index(f.fault) for f in findings if not f.printed.valid}
    assert re.findall(r"^### `(.*?)`", page, re.MULTILINE) == sorted(failing, key=failing.get)
    assert re.findall(r"^## (.*)", page, re.MULTILINE)[:2] == ["Main results", "Errors"]
    assert {f.entry.paper for f in findings if f.entry.headline} == set(PAPERS)


@pytest.fixture
def _same_run(findings, monkeypatch):
    monkeypatch.setattr("truetail.cli.commands.verify.verify", lambda **_: findings)


@pytest.mark.usefixtures("_same_run")
def test_the_command_lists_main_results_and_errors_and_counts_the_rest(findings):
    def listed(line):
        return {row.split()[0] for row in truetail(line).out.splitlines() if row} & STATEMENTS

    assert listed("verify") == {f.entry.id for f in findings if f.entry.headline or f.fault == "error"}
    words = " ".join(truetail("verify").out.split())
    assert all(citation in words for citation in PAPERS.values())
    assert "the renewal recursion for tails [error; correction proved]" in words
    assert listed("verify --all") >= {f.entry.id for f in findings} | {o.id for o in omitted()}
    ending = truetail("verify").out.splitlines()[-14:]
    assert any(row.startswith("paper") for row in ending)
    assert any(row.split()[:2] == ["all", str(sum(not f.entry.restates for f in findings))] for row in ending)
    assert truetail("verify --format markdown").out == errata(findings, omitted())
    assert [row["id"] for row in document("verify")["omitted"]] == [o.id for o in omitted()]


def test_proofs_replay_with_nothing_trusted(findings):
    proved = [f for f in findings if f.final.verdict == "proved"]
    trusting = {f.entry.id: f.final.proof.trusted for f in proved if not f.to_dict()["replayed"]}
    assert len(trusting) <= 3
    assert trusting.keys().isdisjoint(["dws.thm1", "dws.thm3", "hu.lem2.1", "h94.eq3.3"])
    assert set(trusting.values()) <= {("nonlinear arithmetic",)}
    assert summary(findings)["all"]["replayed"] == len(settled(f.entry for f in proved if f.final.replayed))
