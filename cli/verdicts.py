"""Claims, proofs and counterexamples on a terminal."""

from collections.abc import Sequence

import click

from ..proofs.typeset.reports import report_path
from ..symbolic import Result
from ..symbolic.language.text import numbered
from .output import folded, stdout

_COLOURS = {
    "proved": "green",
    "checked": "cyan",
    "refuted": "red",
    "ill-formed": "magenta",
    "undecided": "yellow",
}


report_option = click.option(
    "--report",
    metavar="FILE.html",
    callback=lambda _context, _option, name: None if name is None else report_path(name),
    help="Also write a web page with the typeset evidence. It works offline.",
)


def verdict_word(verdict: str, width: int = 0) -> str:
    """A verdict, in colour on a terminal."""
    return click.style(verdict.ljust(width), fg=_COLOURS.get(verdict), bold=verdict in _COLOURS)


def paragraph(text: str, indent: int = 0, lead: str = "") -> None:
    """Text wrapped at spaces to the terminal, its later lines hanging under the first."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    first = " " * indent + lead
    click.echo(folded(printable, max(stdout().width, len(first) + 20), first, 0 if lead else 2))


def show_statement(lines: Sequence[tuple[str, str]]) -> None:
    """A claim's formulas, each after its role."""
    width = max([6, *(len(role) for role, _ in lines)]) + 2
    for role, line in lines:
        paragraph(line, 2, role.ljust(width))


def show_result(heading: str, result: Result, lines: Sequence[tuple[str, str]] = ()) -> None:
    """A verdict with the statement and all of its evidence. ``lines`` stand in for text that has no meaning."""
    click.echo(f"{heading}: {verdict_word(result.verdict)}")
    lines = result.claim.lines() if result.claim else lines
    show_statement(numbered(lines) if result.proof else lines)
    if result.proof:
        click.echo("\n  Proof. A capital letter is the generating function of a sequence, and ' is d/dz.")
        for step in result.proof.steps:
            paragraph(step.text + ":" * bool(step.formula), 2 + 2 * step.depth)
            if step.formula:
                paragraph(step.formula, 6 + 2 * step.depth)
    if example := result.counterexample or result.suspect:
        click.echo("\n  Counterexample:" if result.counterexample else "\n  Suspect, not confirmed:")
        several = result.claim is not None and len(result.claim.goals) > 1
        for line in [*[f"to {example.goal}"] * several, *str(example).splitlines()]:
            paragraph(line, 4)
    click.echo()
    for condition in result.conditions:
        paragraph(condition, 2, "Provided ")
    if result.proof:
        paragraph(result.proof.standing, 2)
    paragraph(result.scope, 2, "Scope: ")
