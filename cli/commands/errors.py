"""``truetail errors``: the digits that each method keeps in each arithmetic."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import click
import numpy as np
from numpy.typing import NDArray

from ...exact import Model
from ...exact.analysis import Advice, Comparison, Run, compare
from ...exact.analysis.comparison import DEFAULT_BACKENDS, TRIAL_POINTS
from ...exact.analysis.formats import backend_label
from ...exact.analysis.tables import SUMMARY_HEADER, digits_text, summary_row
from ...exact.exceptions import InputError
from ..figures import amount, amounts, rounded
from ..models.options import model_options, quantity_options
from ..models.readings import files_read
from ..output import format_option, working, write_csv, write_json, write_prose, write_table
from ..plots import plot_option, save_plot

SAMPLED_ROWS = 20
CSV_HEADER = [
    "method",
    "backend",
    "x",
    "true",
    "value",
    "relative_error",
    "correct_digits",
    "absolute_error",
    "guaranteed_digits",
]


@click.command("errors")
@model_options
@click.option("--points", type=int, required=True, metavar="N", help="Measure the first N lattice points.")
@quantity_options
@click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="M",
    help="A recursion, or all; may be repeated. By default the textbook one, stable or not.",
)
@click.option(
    "--backend",
    "backends",
    multiple=True,
    default=DEFAULT_BACKENDS,
    show_default=True,
    metavar="B",
    help="An arithmetic; may be repeated. mpmath:30 is mpmath at 30 digits.",
)
@click.option("--digits", type=int, metavar="D", help="The precision of a bare mpmath.")
@click.option(
    "--target-digits", type=int, metavar="D", help="Find the working precision for D correct digits."
)
@click.option(
    "--advise", is_flag=True, help="Rank every method, and find the least stable order of summation."
)
@click.option(
    "--trial-points",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"As --advise, on the first N points in place of {TRIAL_POINTS:,}.",
)
@plot_option
@format_option("table", "json", "csv")
def command(
    model: Model,
    points: int,
    quantity: str,
    order: int | None,
    methods: tuple[str, ...],
    backends: tuple[str, ...],
    digits: int | None,
    target_digits: int | None,
    advise: bool,
    trial_points: int | None,
    plot: Path | None,
    output_format: str,
) -> None:
    """Measure the digits that each method keeps in each arithmetic, against exact values.

    The table samples the points; csv and json hold them all.

    \b
    Examples:
      truetail errors --count "binomial(50, 0.9)" --severity "uniform(1, 5)" \\
          --points 251 --plot errors.png
      truetail errors --count "poisson(5)" --severity 1:0.5,2:0.5 --points 80 \\
          --quantity sf --method all --backend float64 --backend mpmath:30
    """
    trial = trial_points or (TRIAL_POINTS if advise else 0)
    if output_format == "csv" and (trial or target_digits is not None):
        raise InputError("csv has no place for advice; use --format table or json")
    with working("Measuring"):
        result = compare(
            model,
            points,
            quantity=quantity,
            order=order,
            methods=_split(methods) or None,
            backends=_split(backends),
            digits=digits,
        )
        advice = result.advise(target_digits, trial_points=trial)
        if plot:
            save_plot(result.plot(), plot)
    if output_format == "json":
        runs = [_run_json(run) for run in result.runs]
        write_json(
            {
                "quantity": quantity,
                "order": result.order,
                "x": amounts(result.x),
                "runs": runs,
                "advice": _advice_json(advice),
                **files_read(),
            }
        )
    elif output_format == "csv":
        write_csv(CSV_HEADER, _csv_rows(result))
    else:
        _write_summary(result)
        _write_samples(result)
        write_prose("\nAdvice:")
        for text in [*advice.sentences(), *_bound_sentences(result)]:
            write_prose(text, "- ", widest=100)
        if not trial and target_digits is None:
            write_prose(
                "--advise ranks every method, and --target-digits D finds the precision for D digits."
            )


def _split(options: tuple[str, ...]) -> list[str]:
    return [name.strip().lower() for option in options for name in option.split(",")]


def _listed(digits: NDArray[np.float64]) -> list[float | None]:
    return [None if math.isnan(value) else round(value, 3) for value in digits.tolist()]


def _advice_json(advice: Advice) -> dict[str, object]:
    fields = asdict(advice)
    for entry in fields["stability"]:
        entry["first_negative"] = amount(entry["first_negative"])
    return {**fields, "text": advice.sentences()}


def _bound_sentences(result: Comparison) -> Iterator[str]:
    for run in result.runs:
        if len(bounded := np.flatnonzero(np.isfinite(run.guaranteed_digits))) > 1:
            digits = digits_text(run.guaranteed_digits[bounded[-1]], run.accuracy)
            yield f"Underflow apart, {run.label} is bound to keep {digits} digits up to x = {result.x[bounded[-1]]}."


def _error_texts(run: Run) -> tuple[list[str | None], list[str]]:
    """The relative and the absolute errors."""
    relative = [None if error is None else rounded(error, 6) for error in run.accuracy.relative_errors]
    pairs = zip(relative, run.accuracy.absolute_errors, strict=True)
    return relative, ["0" if text == "0" else rounded(error, 6) for text, error in pairs]


def _run_json(run: Run) -> dict[str, object]:
    values, score = run.values, run.score
    relative, absolute = _error_texts(run)
    return {
        "method": values.method,
        "backend": values.backend,
        "digits": values.digits,
        **asdict(score),
        "first_bad": amount(score.first_bad),
        "growth": run.growth and asdict(run.growth),
        "correct_digits": _listed(run.accuracy.digits),
        "guaranteed_digits": _listed(run.guaranteed_digits),
        "relative_error": relative,
        "absolute_error": absolute,
    }


def _csv_rows(result: Comparison) -> Iterator[list[object]]:
    x = amounts(result.x)
    for run in result.runs:
        accuracy, source = run.accuracy, [run.values.method, backend_label(run.values.arithmetic)]
        true = [rounded(value, accuracy.resolution) for value in result.true]
        relative, absolute = _error_texts(run)
        digits, bound = _listed(accuracy.digits), _listed(run.guaranteed_digits)
        for row in zip(x, true, run.values.strings(), relative, digits, absolute, bound, strict=True):
            yield [*source, *row]


def _write_summary(result: Comparison) -> None:
    write_table(SUMMARY_HEADER, map(summary_row, result.runs), align="<<>>>>><", keys=2)
    write_prose(f"\nOf {len(result.x):,} points, one is bad if its relative error is 0.1 or more.")
    if any(run.score.zero_points or run.score.underflow_points for run in result.runs):
        write_prose("Apart, and shown as -: the true value is zero, or below the format's range.")
    for run in result.runs:
        if run.accuracy.vanished:
            write_prose(f"{run.label} gives zero at every point.")
        if run.score.stray_points:
            write_prose(f"{run.label} gives a false value at {run.score.stray_points:,} points apart.")


def _write_samples(result: Comparison) -> None:
    """Evenly spaced points with a true value other than zero, the last of them, and each first bad one."""
    indices = np.flatnonzero(result.runs[0].accuracy.arrays[1].signs).tolist() or [0]
    stride = max(1, math.ceil((len(indices) - 1) / SAMPLED_ROWS))
    first_bad = [
        int(run.score.first_bad / result.model.step) for run in result.runs if run.score.first_bad is not None
    ]
    rows = sorted({*indices[::stride], indices[-1], *first_bad})
    for method in dict.fromkeys(run.values.method for run in result.runs):
        runs = [run for run in result.runs if run.values.method == method]
        write_prose(f"\nCorrect digits by {method}:")
        write_table(
            ["x", f"true {result.quantity}", *(backend_label(run.values.arithmetic) for run in runs)],
            (
                [
                    result.x[index],
                    rounded(result.true[index], 6),
                    *(digits_text(run.accuracy.digits[index], run.accuracy) for run in runs),
                ]
                for index in rows
            ),
            align="><",
        )
