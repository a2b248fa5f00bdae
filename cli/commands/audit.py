"""``truetail audit``: the score of another tool's result."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, cast

import click
import numpy as np
from click.core import ParameterSource

from ...exact import Model
from ...exact.auditing import Audit
from ...exact.auditing.scoring import DEFAULT_LEVELS
from ...exact.auditing.words import EFFECT_HEADER, effect_rows
from ...exact.scalars import brief
from ..auditing import audit_file
from ..figures import amount, amounts, rounded
from ..files.options import FileOptions, with_sheet
from ..models.options import model_options, quantity_options, share
from ..models.readings import files_read
from ..output import format_option, warn, working, write_csv, write_json, write_prose, write_table
from ..plots import plot_option, save_plot


@click.command("audit")
@click.argument("file")
@model_options
@quantity_options
@click.option("--column", metavar="NAME", help="The column of values, by name or by number from 1.")
@click.option("--x-column", metavar="NAME", help="The column of amounts; 0 for the row names, or none.")
@click.option("--require", metavar="DIGITS", help="Fail unless every point has this many correct digits.")
@click.option(
    "--level",
    "--quantile",
    "levels",
    multiple=True,
    default=DEFAULT_LEVELS,
    show_default=True,
    metavar="P",
    help="A level of VaR and TVaR; may be repeated.",
)
@plot_option
@format_option("table", "json", "csv")
def command(
    file: str, model: Model, levels: tuple[str, ...], plot: Path | None, output_format: str, **options: Any
) -> None:
    """Score another tool's result against certified values. FILE may be - for standard input.

    Exits with 1 if a point is bad, or has fewer digits than --require.

    The examples run in a clone. The first fails: it is R's result for a binomial with an unstable recursion.

    \b
    Examples:
      truetail audit examples/actuar-binomial.csv --count "binomial(100, 0.95)" \\
          --severity 1:.15,2:.2,3:.25,4:.125,5:.075,6:.05,7:.05,8:.05,9:.025,10:.025
      truetail audit tests/samples/small_actuar.csv --count "poisson(5)" \\
          --severity 1:0.5,2:0.3,3:0.2 --quantity cdf --require 10
    """
    context = click.get_current_context()
    files = cast(FileOptions, {name: context.params[name] for name in FileOptions.__annotations__})
    if file == "-" and "-" in (context.params[name] for name in ("count", "severity", "portfolio")):
        raise click.UsageError("only one file can come from standard input")
    if context.get_parameter_source("quantity") is ParameterSource.DEFAULT:
        options["quantity"] = None
    file, files = with_sheet(file, files)
    with working("Auditing"):
        wanted = [share(level, "the level") for option in levels for level in option.split(",")]
        result = audit_file(file, model, levels=wanted, **options, **files)
        if plot:
            save_plot(result.plot(), plot)
    if output_format == "table":
        write_prose(str(result))
        if result.effects:
            click.echo()
            write_table(EFFECT_HEADER, effect_rows(result), align="<>>><")
    else:
        for note in (*result.notes, *([f"The values fit {result.fits}."] if result.fits else [])):
            warn(note)
        if output_format == "json":
            write_json(_document(result))
        else:
            write_csv(["x", "value", "true", "relative_error", "computing_error"], _rows(result))
    context.exit(0 if result.passed else 1)


def _text(number: Any, digits: int = 15) -> str | None:
    return None if number is None else rounded(number, digits)


def _document(result: Audit) -> dict[str, object]:
    logs = result.accuracy.log_errors
    worst = None if np.isnan(logs).all() else result.accuracy.relative_error(int(np.nanargmax(logs)))
    return {
        "quantity": result.quantity,
        "order": result.order,
        "column": result.column,
        "x_column": result.x_column,
        **asdict(result.score),
        "first_bad": amount(result.score.first_bad),
        "max_relative_error": _text(worst, 4),
        "trusted_to": amount(result.trusted_to),
        "require": result.require,
        "passed": result.passed,
        "cause": result.cause,
        "fits": result.fits,
        "mass_beyond": _text(result.mass_beyond),
        "mass_skipped": _text(result.mass_skipped),
        "effects": [
            {
                "measure": effect.measure,
                "level": effect.level and brief(effect.level),
                "value": _text(effect.value),
                "true": _text(effect.true),
                "relative_error": _text(effect.relative_error, 2),
                "reason": effect.reason or None,
            }
            for effect in result.effects
        ],
        "findings": str(result).splitlines(),
        **files_read(),
    }


def _rows(result: Audit) -> list[list[object]]:
    given = result.accuracy
    columns = (given.computed, given.true, given.relative_errors, result.computing.relative_errors)
    digits = (given.resolution, given.resolution, 4, 4)
    return [[x, *map(_text, row, digits)] for x, *row in zip(amounts(given.x), *columns, strict=True)]
