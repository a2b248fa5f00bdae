"""``truetail ruin``: bounds on the probability of ultimate ruin."""

from itertools import chain

import click

from ...exact import RuinBounds, mixed_ruin_bounds, ruin_bounds
from ...exact.models.base import Options
from ...exact.ruin import RUIN_METHODS
from ...exact.severities import SEVERITIES
from ..columns import write_columns, write_document
from ..files.options import FileOptions, file_options
from ..models.advice import advising
from ..models.families import SEVERITY
from ..models.options import arithmetic_options, severity_options, share
from ..models.readings import files_read
from ..models.sources import read_severity
from ..output import format_option, warn, working
from ..results import SHORT_DIGITS, figures, lattice, source, write_note


@click.command("ruin")
@click.option(
    "--severity", required=True, metavar="LAW", help=f"The claim size: a file, {SEVERITY.choices()}."
)
@click.option(
    "--loading", metavar="L", help="The premium's margin over the expected claims, such as 0.2 or 20%."
)
@click.option(
    "--beta",
    metavar="A,B",
    help="In place of --loading: an unknown claim rate, with expected claims over premium Beta(A, B).",
)
@click.option("--step", metavar="H", help="The distance between capitals. A smaller step narrows the bounds.")
@click.option(
    "--points", type=int, required=True, metavar="N", help="Bounds at the capitals 0, H, ..., (N-1) H."
)
@arithmetic_options(
    f"One of {', '.join(RUIN_METHODS)}; by default the first, which never subtracts. "
    "With --beta, a method for Waring counts; by default a sound one."
)
@severity_options
@file_options
@format_option("table", "json", "csv")
def command(
    severity: str,
    loading: str | None,
    beta: str | None,
    step: str | None,
    points: int,
    arithmetic: Options,
    normalize: bool,
    severity_columns: str | None,
    files: FileOptions,
    output_format: str,
) -> None:
    """Bound the probability that claims ever exceed the capital x and the premiums so far.

    Claims arrive as a Poisson process. The bounds hold for the claim sizes as given, be they continuous or
    between lattice points.

    \b
    Examples:
      truetail ruin --severity "pareto(5, 4)" --loading 0.2 --step 1 --points 51
      truetail ruin --severity 1:0.5,2:0.5 --beta 8,2 --step 0.25 --points 41
    """
    if (loading is None) == (beta is None):
        raise click.UsageError("give exactly one of --loading and --beta")
    if beta is not None and beta.count(",") != 1:
        raise click.UsageError("--beta takes two numbers, such as 8,2")
    # A table's amounts may lie between lattice points: sharing them out leaves the bounds as they are.
    is_named = severity.partition("(")[0].strip().lower() in SEVERITIES
    rule = None if is_named else "unbiased"
    claims = read_severity(severity, step, rule, normalize=normalize, columns=severity_columns, files=files)

    with advising(), working("Computing"):
        if beta is None:
            bounds = ruin_bounds(claims, share(str(loading), "the loading"), points, **arithmetic)
        else:
            first, second = beta.split(",")
            bounds = mixed_ruin_bounds(claims, first, second, points, **arithmetic)
    _write(bounds, output_format, arithmetic["digits"] or SHORT_DIGITS)
    write_note(bounds.upper, output_format)
    _warn_if_damaged(bounds)


def _write(bounds: RuinBounds, output_format: str, digits: int) -> None:
    x = lattice(bounds.lower)
    sides = {side: figures(getattr(bounds, side), output_format, digits) for side in ("lower", "upper")}
    if output_format == "json":
        values = {side: text.value for side, text in sides.items()}
        radii = {"radius": {side: text.radius for side, text in sides.items()}} if bounds.route else {}
        write_document({**source(bounds.upper), "x": x, **values, **radii, **files_read()})
        return
    gap = "_" if output_format == "csv" else " "
    lower, upper = (text.named(side, f"{side}{gap}radius", f"{side} exactly") for side, text in sides.items())
    pairs = zip(lower.items(), upper.items(), strict=True)
    write_columns({"x": x, **dict(chain.from_iterable(pairs))}, output_format)


def _warn_if_damaged(bounds: RuinBounds) -> None:
    """An upper bound is positive and falls, and a lower bound lies between zero and it."""
    lower, upper = bounds.lower, bounds.upper
    if bounds.route or not lower.arithmetic.rounds:
        return
    before = [1, *upper[:-1]]
    damaged = sum(
        not (0 <= low <= up <= last and up > 0) for low, up, last in zip(lower, upper, before, strict=True)
    )
    if damaged:
        warn(
            f"{damaged:,} of the {len(lower):,} pairs of bounds are impossible: {lower.method} lost its digits "
            f"on {lower.arithmetic!r}, through rounding or underflow."
        )
