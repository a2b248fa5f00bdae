"""``truetail replay``: checking a certificate."""

import click

from ...symbolic.replay import replay
from ..output import format_option, working, write_json
from ..verdicts import paragraph, show_statement


@click.command("replay")
@click.argument("file")
@format_option("table", "json")
@click.pass_context
def command(context: click.Context, file: str, output_format: str) -> None:
    """Check the certificate in FILE, which 'truetail check --certificate' writes; - reads standard input.

    The checker starts from the claim's text, makes no search, and uses neither the prover, sympy nor Z3. It lists
    the conditions of the proof, and any kinds of step that it had to take on trust.
    Exits with 0 if the proof is accepted, 1 if it is rejected, and 2 if the file is no certificate.

    \b
    Examples:
      truetail replay examples/schroeter.json
      truetail replay examples/schroeter.json --format json
    """
    with working("Replaying"):
        outcome = replay(file)
    if output_format == "json":
        write_json(outcome.to_dict())
        context.exit(0 if outcome.accepted else 1)
    if outcome.claim.title:
        paragraph(outcome.claim.title)
        click.echo()
    word, colour = (
        ("accepted", "yellow" if outcome.trusted else "green") if outcome.accepted else ("rejected", "red")
    )
    click.echo(
        "Certificate: "
        + click.style(word, fg=colour, bold=True)
        + ", in part on trust" * bool(outcome.trusted)
    )
    show_statement(outcome.claim.lines())
    click.echo()
    for condition in outcome.conditions:
        paragraph(condition, 2, "Provided ")
    if not outcome.accepted:
        paragraph(outcome.reason, 2, "Reason: ")
    elif outcome.trusted:
        paragraph(", ".join(kind[:60] for kind in outcome.trusted), 2, "Not checked, and taken on trust: ")
    else:
        paragraph("Every step was checked.", 2)
    context.exit(0 if outcome.accepted else 1)
