"""``truetail check``: the user's own claim."""

from pathlib import Path

import click

from ...exact.exceptions import InputError
from ...exact.files.writing import check_writable, write_file
from ...proofs import check_isolated, latex_report, write_report
from ...symbolic.checking import DEFAULT_SECONDS
from ...symbolic.language.claimfile import file_text
from ...symbolic.replay import certificate_text
from ..output import format_option, warn, working, write_json
from ..verdicts import paragraph, report_option, show_result

_EXIT_CODES = {"proved": 0, "refuted": 1}
_OTHERWISE = 3


@click.command("check")
@click.argument("file")
@click.option(
    "--timeout",
    type=float,
    default=DEFAULT_SECONDS,
    show_default=True,
    metavar="SECONDS",
    help="The CPU time in which to look for a proof or a counterexample. A busy machine takes longer.",
)
@click.option("--strict", is_flag=True, help="Refute a claim whose assumptions allow a divisor to be zero.")
@click.option(
    "--encoding", metavar="NAME", help="The file's code page, such as cp1250, if it is not Unicode."
)
@click.option(
    "--certificate",
    type=click.Path(path_type=Path),
    metavar="FILE.json",
    help="Also write the proof as a certificate, which 'truetail replay' checks.",
)
@format_option("table", "json", "latex")
@report_option
@click.pass_context
def command(
    context: click.Context,
    file: str,
    timeout: float,
    strict: bool,
    encoding: str | None,
    certificate: Path | None,
    output_format: str,
    report: Path | None,
) -> None:
    """Prove or refute the claim in FILE, which is TOML; - reads standard input.

    Exits with 0 if it is proved, 1 if it is refuted, and 3 if it is checked, undecided or ill-formed.

    \b
    A claim file:
      sequences = ["f"]
      constants = ["lam"]
      assume = ["f(s) = lam/s * f(s-1) for s >= 1"]
      claim = "f(s) = f(0) * lam^s/factorial(s) for s >= 0"

    \b
    Examples:
      truetail check examples/schroeter.toml
      truetail check claim.toml --timeout 60 --format json
      truetail check claim.toml --certificate claim.json
      truetail check claim.toml --report claim.html --format latex
    """
    content = file_text(file, encoding, warn).encode()
    if certificate:
        _check_target(certificate, file, report)
    with working("Checking"):
        result = check_isolated(content, timeout=timeout, strict=strict)
    if certificate and result.proof:
        write_file(certificate, certificate_text(result.proof.certificate or {}))
    elif certificate:
        kept = f", and {certificate} is left as it was" * certificate.exists()
        warn(f"there is no proof, so no certificate was written{kept}")
    if report:
        write_report(report, result)
    title = result.claim.title if result.claim else ""
    if output_format == "json":
        write_json({"title": title or None} | result.to_dict())
    elif output_format == "latex":
        click.echo(latex_report(result), nl=False)
    else:
        if title:
            paragraph(title)
            click.echo()
        show_result("Verdict", result)
    context.exit(_EXIT_CODES.get(result.verdict, _OTHERWISE))


def _check_target(certificate: Path, *others: str | Path | None) -> None:
    check_writable(certificate)
    if any(other and Path(other).resolve() == certificate.resolve() for other in others):
        raise InputError(f"the certificate would replace {certificate}; give it a name of its own")
