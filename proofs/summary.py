"""The counts of a run, by paper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from .entries import PAPERS, Omission
from .runner import Finding

#: Counts of statements, in which a formula appears as often as its paper states it.
_STATEMENTS = (
    "statements",
    "valid_as_transcribed",
    "corrected",
    "no_valid_form",
    "proved",
    "replayed",
    "checked",
    "omitted",
)
#: Counts of distinct formulas, and their headings in a table.
_FORMULAS = {
    "formulas": "formulas",
    "formulas_valid": "hold",
    "errors": "error",
    "missing_conditions": "missing condition",
    "misprints": "misprint",
    "proved_in_full": "proved",
    "proved_narrower": "narrower",
    "only_checked": "checked",
    "unsettled": "unsettled",
}
COLUMNS = (*_STATEMENTS, *_FORMULAS, "replayed_in_full")

TABLE_LEGEND = (
    "A formula counts once, however often it is restated. As transcribed it holds or has a fault, whose grade "
    "is model-labelled. Its final form is proved in full, proved in a narrower form than the paper's, or only "
    "checked."
)


def summary(findings: Sequence[Finding], omissions: Sequence[Omission] = ()) -> dict[str, dict[str, int]]:
    """Counts of formulas and of statements for each paper, and under ``"all"``.

    Among the ``formulas`` each counts once. As transcribed they are ``formulas_valid``, ``errors``,
    ``missing_conditions`` or ``misprints``. In their final form they are ``proved_in_full``,
    ``proved_narrower``, ``only_checked`` or ``unsettled``. The checker ``replayed_in_full`` so many of the
    first kind with no step on trust.

    Among the ``statements`` each restatement counts again. They are ``valid_as_transcribed``, ``corrected``,
    left with ``no_valid_form``, or ``omitted``. The first two kinds are split again into ``checked`` and
    ``proved``, in full or not, of which the checker ``replayed`` so many.

    >>> from truetail.proofs import verify
    >>> counts = summary(verify("hu.lem2.1"))["hu"]
    >>> counts["statements"], counts["formulas"], counts["misprints"]
    (2, 1, 1)
    """
    counts: dict[str, Counter[str]] = {paper: Counter() for paper in PAPERS}
    for finding in findings:
        counts[finding.entry.paper].update([*_as_statement(finding)] * (1 + len(finding.entry.covers)))
    for finding in distinct(findings):
        counts[finding.entry.paper].update(_as_formula(finding))
    for omission in omissions:
        counts[omission.paper].update(["statements", "omitted"])
    rows = {paper: row for paper, row in counts.items() if row} | {"all": sum(counts.values(), Counter())}
    return {paper: {column: row[column] for column in COLUMNS} for paper, row in rows.items()}


def distinct(findings: Sequence[Finding]) -> list[Finding]:
    """The findings, but for those that restate another among them."""
    names = {finding.entry.id for finding in findings}
    return [finding for finding in findings if finding.entry.restates not in names]


def _as_statement(finding: Finding) -> Iterator[str]:
    yield "statements"
    if not finding.final.valid:
        yield "no_valid_form"
        return
    yield "valid_as_transcribed" if finding.printed.valid else "corrected"
    yield finding.final.verdict
    if finding.final.replayed:
        yield "replayed"


def _as_formula(finding: Finding) -> Iterator[str]:
    yield "formulas"
    if finding.printed.valid:
        yield "formulas_valid"
    elif finding.fault:
        yield finding.fault.replace(" ", "_") + "s"
    if finding.final.verdict != "proved":
        yield "only_checked" if finding.final.valid else "unsettled"
    elif finding.entry.restriction:
        yield "proved_narrower"
    else:
        yield "proved_in_full"
        if finding.final.replayed:
            yield "replayed_in_full"


def summary_table(findings: Sequence[Finding], omissions: Sequence[Omission]) -> list[list[str]]:
    """The counts of formulas as rows of text under a header. The unsettled have a column only if there is one."""
    counts = summary(findings, omissions)
    columns = [column for column in _FORMULAS if column != "unsettled" or counts["all"][column]]
    header = ["paper", *(_FORMULAS[column] for column in columns)]
    return [header, *([paper, *(str(row[column]) for column in columns)] for paper, row in counts.items())]
