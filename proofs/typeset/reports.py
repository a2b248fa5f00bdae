"""A run of `verify`, or one checked claim, as a web page and as LaTeX."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from ...exact.exceptions import InputError
from ...exact.files.writing import check_writable, write_file
from ...symbolic import VERDICTS, Result
from ...symbolic.language.latex import escape, one_line
from ...symbolic.typeset.blocks import Block, Formula, Math, Paragraph, prose
from ...symbolic.typeset.layout import result_blocks
from ...symbolic.typeset.tex import in_ascii, tex
from ..entries import FAULTS, PAPERS, Omission
from ..ordering import in_reading_order
from ..runner import Finding
from ..summary import TABLE_LEGEND, summary_table
from .layout import finding_parts

_CAVEAT = (
    "The verdicts are on machine transcriptions of the papers, so a slip may be the transcription's and not the "
    f"author's. {TABLE_LEGEND}"
)
_LEGEND = (
    "Γ cumulates a sequence, Δ takes its differences and Λ its tails. A bar marks the stop-loss transform, * a "
    "convolution, ∨ a compound distribution and G[f] a generating function. Overlined and underlined exponents "
    "give rising and falling factorials."
)
Outcomes = Result | Finding | Iterable[Result | Finding]


@dataclass(frozen=True)
class _Item:
    """One statement. Each of its ``parts`` is a verdict, or nothing for remarks, and the blocks under it."""

    id: str
    title: str
    paper: str
    parts: Sequence[tuple[str, Sequence[Block]]]
    fault: str | None = None
    narrower: bool = False

    @property
    def verdicts(self) -> list[str]:
        return [verdict for verdict, _ in self.parts if verdict]


def write_report(path: str | os.PathLike[str], results: Outcomes, omissions: Sequence[Omission] = ()) -> None:
    """Write findings of `verify`, or results of `check`, as one HTML page that needs no network.

    The name must end in .html or .htm. An old file is replaced in one step, or else left whole.
    """
    from jinja2 import Environment, StrictUndefined

    from ...symbolic.typeset.mathml import mathml

    target = report_path(path)
    groups, table = _arranged(results, omissions)
    items = [item for group in groups.values() for item in group]
    environment = Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    environment.filters |= {"mathml": mathml, "one_line": one_line}
    environment.tests |= {"math": lambda p: isinstance(p, Math), "formula": lambda b: isinstance(b, Formula)}
    template = (files(__package__) / "templates" / "report.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        title=items[0].title if len(items) == 1 else "Verified statements",
        single=len(items) == 1,
        groups=groups,
        citations=_citations(items),
        faults=[fault for fault in FAULTS if any(item.fault == fault for item in items)],
        table=table,
        verdicts=[v for v in (*VERDICTS, "omitted") if any(v in item.verdicts for item in items)],
        corrections=any(len(item.verdicts) > 1 for item in items),
        caveat=_CAVEAT,
        legend=_LEGEND,
    )
    write_file(target, page)


def report_path(path: str | os.PathLike[str]) -> Path:
    """The path of a report, if one can be written there."""
    target = Path(path)
    check_writable(target)
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the name of a report must end in .html, and {str(path)!r} does not")
    return target


def latex_report(results: Outcomes, omissions: Sequence[Omission] = ()) -> str:
    r"""Findings of `verify`, or results of `check`, as ASCII LaTeX for a document that loads amsmath.

    >>> from truetail.symbolic import Claim, check
    >>> r"\textbf{Verdict: refuted.}" in latex_report(check(Claim.parse("n^2 = n", integers="n")))
    True
    """
    groups, table = _arranged(results, omissions)
    several = sum(map(len, groups.values())) > 1
    cited = _citations([item for group in groups.values() for item in group])
    chunks = [f"% Written by truetail. Needs \\usepackage{{amsmath}}.\n{tex([Paragraph((_LEGEND,))])}"]
    if table:
        papers = [Paragraph((citation,), f"{paper}:") for paper, citation in cited.items()]
        chunks += [tex([*papers, Paragraph((_CAVEAT,))]), *[_tabular(table)] * several]
    for heading, items in groups.items():
        chunks += [rf"\subsection*{{{escape(heading)}}}"] if heading and several else []
        for item in items:
            title = f"{item.id}: {item.title}" if item.id else item.title
            blocks = (block for _, part in item.parts for block in part)
            chunks.append(rf"\subsubsection*{{{escape(title)}}}" + "\n" + tex(blocks))
    return in_ascii("\n".join(chunks))


def _citations(items: Sequence[_Item]) -> dict[str, str]:
    return {paper: citation for paper, citation in PAPERS.items() if any(i.paper == paper for i in items)}


def _tabular(table: Sequence[Sequence[str]]) -> str:
    header = " & ".join(r"\shortstack[r]{" + r"\\".join(cell.rsplit(" ", 1)) + "}" for cell in table[0])
    rows = [header + r" \\ \hline", *(" & ".join(row) + r" \\" for row in table[1:])]
    opening = r"\begin{center}\small\begin{tabular}{l" + "r" * (len(table[0]) - 1) + "}"
    return "\n".join([opening, *rows, r"\end{tabular}\end{center}", ""])


def _arranged(
    results: Outcomes, omissions: Sequence[Omission]
) -> tuple[dict[str, list[_Item]], list[list[str]]]:
    """The items by heading, with users' own claims under ``""``, and the summary if there is a paper."""
    given = list(results) if isinstance(results, Iterable) else [results]
    findings = [finding for finding in given if isinstance(finding, Finding)]
    own = [outcome for outcome in given if not isinstance(outcome, Finding)]
    outcomes: dict[str, Sequence[object]] = {"": own, **in_reading_order(findings), "Omitted": omissions}
    groups = {heading: [_item(outcome) for outcome in group] for heading, group in outcomes.items() if group}
    return groups, summary_table(findings, omissions) if findings or omissions else []


def _item(outcome: object) -> _Item:
    if isinstance(outcome, Result):
        title = outcome.claim.title.strip() if outcome.claim else ""
        return _Item("", title or "Claim", "", [(outcome.verdict, result_blocks(outcome, "Verdict"))])
    if isinstance(outcome, Omission):
        return _Item(
            outcome.id, outcome.title, outcome.paper, [("omitted", prose("Omitted:", outcome.reason))]
        )
    if not isinstance(outcome, Finding):
        raise InputError(f"a report takes what verify or check returns, not a {type(outcome).__name__}")
    verdicts = ("", outcome.printed.verdict, outcome.final.verdict)
    parts = [part for part in zip(verdicts, finding_parts(outcome), strict=True) if part[1]]
    entry = outcome.entry
    return _Item(entry.id, entry.title, entry.paper, parts, outcome.fault, bool(entry.restriction))
