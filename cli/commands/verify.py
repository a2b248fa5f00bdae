"""``truetail verify``: the papers' statements."""

import io
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import click

from ...proofs import (
    FAULTS,
    PAPERS,
    Finding,
    Omission,
    catalogue,
    errata,
    latex_report,
    omitted,
    summary,
    verify,
    write_report,
)
from ...proofs.ordering import by_fault, standing
from ...proofs.summary import TABLE_LEGEND, distinct, summary_table
from ..output import format_option, stderr, stdout, write_csv, write_json, write_table
from ..verdicts import paragraph, report_option, show_result, verdict_word


@click.command("verify")
@click.argument("names", nargs=-1, metavar="[ID or PAPER]...")
@click.option("--all", "everything", is_flag=True, help="List every entry, the gravest faults first.")
@format_option("table", "json", "csv", "markdown", "latex")
@report_option
@click.pass_context
def command(
    context: click.Context, names: tuple[str, ...], everything: bool, output_format: str, report: Path | None
) -> None:
    """Prove or refute the statements of five papers, as transcribed, and their corrections.

    With no name, gives the verdict on each paper's main results, lists the errors and counts the rest.
    One ID shows its proof or counterexample. The papers are dws, hu, h94, pw and h97.
    Exits with 1 if a statement is left with no valid form.

    \b
    Examples:
      truetail verify
      truetail verify dws.thm1
      truetail verify hu --format json
      truetail verify h94.thm2 --format latex
      truetail verify --report papers.html
    """
    keys, omissions = [name.strip().lower() for name in names], omitted(*names)
    entered = [key for key in keys if key in PAPERS or not omitted(key)]
    findings = _run(entered) if entered or not names else []
    if report:
        write_report(report, findings, omissions)
    rows = [finding.to_dict() for finding in findings]
    if output_format == "json":
        left_out = [asdict(omission) for omission in omissions]
        write_json({"entries": rows, "omitted": left_out, "summary": summary(findings, omissions)})
    elif output_format == "csv":
        columns = ("id", "title", "printed", "corrected", "scope")
        cells = [[row[column] for column in columns] for row in rows]
        write_csv(columns, cells + [[o.id, o.title, "omitted", None, o.reason] for o in omissions])
    elif output_format == "markdown":
        if isinstance(sys.stdout, io.TextIOWrapper):  # the same bytes on every system
            sys.stdout.reconfigure(encoding="utf-8", newline="\n")
        sys.stdout.write(errata(findings, omissions))
    elif output_format == "latex":
        click.echo(latex_report(findings, omissions), nl=False)
    elif not names or set(keys) & set(PAPERS):
        _show_report(findings, omissions, everything or bool(names))
    else:
        (_show_one if len(findings) == 1 else _show_many)(*findings)
        _show_omitted(omissions)
    context.exit(0 if all(finding.final.valid for finding in findings) else 1)


def _run(names: Sequence[str]) -> list[Finding]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("Verifying", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=stderr(), transient=True, refresh_per_second=2, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task("", total=len(catalogue(*names)))
        return verify(*names, progress=lambda _: bar.advance(task))


def _show_one(finding: Finding) -> None:
    entry = finding.entry
    paragraph(entry.title, 0, f"{entry.id}  ")
    if entry.covers:
        paragraph(", ".join(entry.covers), 0, "Also settles ")
    if entry.restates:
        paragraph(entry.restates, 0, "Restates ")
    if entry.note:
        paragraph(entry.note)
    click.echo()
    show_result("As transcribed", finding.printed, entry.lines())
    if finding.corrected:
        click.echo()
        if finding.fault:
            paragraph(FAULTS[finding.fault], 0, f"{finding.fault.capitalize()}: ")
        paragraph(entry.repair, 0, "Correction: ")
        click.echo()
        show_result("Corrected", finding.corrected)


def _show_many(*findings: Finding) -> None:
    if not findings:
        return
    width = max(len("statement"), *(len(finding.entry.id) for finding in findings))
    click.secho(f"{'statement':{width}}  transcribed  corrected   title", bold=True)
    room = max(stdout().width - width - 27, 20) if sys.stdout.isatty() else sys.maxsize
    for finding in findings:
        corrected, title = finding.corrected.verdict if finding.corrected else "", finding.entry.title
        verdicts = f"{verdict_word(finding.printed.verdict, 11)}  {verdict_word(corrected, 10)}"
        title = "(narrower) " * bool(finding.entry.restriction) + title
        shown = title if len(title) <= room else title[: room - 3] + "..."
        click.echo(f"{finding.entry.id:{width}}  {verdicts}  {shown}")


def _show_omitted(omissions: Sequence[Omission]) -> None:
    for omission in omissions:
        paragraph(omission.title, 0, f"{omission.id}  ")
        paragraph(omission.reason, 2, "Omitted: ")


def _show_report(findings: Sequence[Finding], omissions: Sequence[Omission], everything: bool) -> None:
    _show_main_results(findings)
    if everything:
        _show_everything(findings, omissions)
    else:
        _show_list("Errors as transcribed", [f for f in distinct(findings) if f.fault == "error"])
        _show_list("Left with no valid form", [f for f in findings if not f.final.valid])
    header, *rows = summary_table(findings, omissions)
    write_table(header, rows, align="<")
    click.echo()
    paragraph(f"{TABLE_LEGEND} Statements with no entry: {len(omissions)}.")
    paragraph(
        "'truetail verify ID' shows one in full" + ("." if everything else ", and --all lists them all.")
    )


def _show_main_results(findings: Sequence[Finding]) -> None:
    paragraph("The verdicts are on machine transcriptions, so a fault may not be the author's.")
    click.echo()
    width = max((len(f.entry.id) for f in findings if f.entry.headline), default=0)
    for paper, citation in PAPERS.items():
        if own := [finding for finding in findings if finding.entry.paper == paper]:
            paragraph(citation, 0, f"{paper}: ")
            for finding in (f for f in own if f.entry.headline):
                paragraph(f"{finding.entry.title} [{standing(finding)}]", 2, f"{finding.entry.id:{width}}  ")
            click.echo()


def _show_list(heading: str, findings: Sequence[Finding]) -> None:
    if findings:
        click.secho(heading, bold=True)
        width = max(len(finding.entry.id) for finding in findings)
        for finding in findings:
            paragraph(finding.entry.title, 2, f"{finding.entry.id:{width}}  ")
        click.echo()


def _show_everything(findings: Sequence[Finding], omissions: Sequence[Omission]) -> None:
    for heading, group in by_fault(findings).items():
        if group:
            click.secho(heading, bold=True)
            _show_many(*group)
            click.echo()
    if omissions:
        _show_omitted(omissions)
        click.echo()
