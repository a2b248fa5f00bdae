"""The counts of a run, by paper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .entries import PAPERS, Omission
from .runner import Finding

COLUMNS = (
    "statements",
    "valid_as_transcribed",
    "corrected",
    "no_valid_form",
    "proved",
    "replayed",
    "checked",
    "omitted",
)


def summary(findings: Sequence[Finding], omissions: Sequence[Omission] = ()) -> dict[str, dict[str, int]]:
    """Counts of statements for each paper, and under ``"all"``. An entry counts with all that it covers.

    Each statement is ``valid_as_transcribed``, ``corrected``, left with ``no_valid_form``, or ``omitted``.
    The first two kinds are split again into ``proved`` and ``checked``. Of the proved, the checker
    ``replayed`` so many with no step on trust.

    >>> from truetail.proofs import verify
    >>> summary(verify("hu.lem2.1"))["hu"]["valid_as_transcribed"]
    0
    """
    counts: dict[str, Counter[str]] = {paper: Counter() for paper in PAPERS}
    for finding in findings:
        kinds = ["no_valid_form"]
        if finding.final.valid:
            kinds = ["valid_as_transcribed" if finding.printed.valid else "corrected", finding.final.verdict]
            kinds += ["replayed"] * finding.final.replayed
        counts[finding.entry.paper].update(["statements", *kinds] * (1 + len(finding.entry.covers)))
    for omission in omissions:
        counts[omission.paper].update(["statements", "omitted"])
    rows = {paper: row for paper, row in counts.items() if row} | {"all": sum(counts.values(), Counter())}
    return {paper: {column: row[column] for column in COLUMNS} for paper, row in rows.items()}


def summary_table(findings: Sequence[Finding], omissions: Sequence[Omission]) -> list[list[str]]:
    """The summary as rows of text under a header, without a column of failures if there is none."""
    counts = summary(findings, omissions)
    columns = [column for column in COLUMNS if column != "no_valid_form" or counts["all"][column]]
    header = ["paper", *(column.replace("_", " ") for column in columns)]
    return [header, *([paper, *(str(row[column]) for column in columns)] for paper, row in counts.items())]
