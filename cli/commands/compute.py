"""``truetail compute``: values, risk measures and moments."""

import math

import click
from click.core import ParameterSource

from ...exact import Model, RiskMeasures, Values
from ...exact.models.base import Options
from ...exact.scalars import amount_text, parameter
from ..columns import Column, write_columns, write_document
from ..figures import rounded
from ..models.options import arithmetic_options, model_options, quantity_options, share
from ..models.readings import files_read
from ..output import format_option, warn, working, write_csv, write_json
from ..results import Figures, decimals, figures, lattice, source, write_note


@click.command("compute")
@model_options
@click.option("--points", type=int, metavar="N", help="Values at the first N lattice points.")
@click.option(
    "--quantile",
    "--level",
    "quantiles",
    multiple=True,
    metavar="P",
    help="VaR, TVaR and CTE at a level, such as 0.995 or 99.5%; may be repeated.",
)
@click.option("--moments", type=int, metavar="K", help="The raw moments 1 to K.")
@quantity_options
@arithmetic_options("The recursion, such as panjer. By default, a sound one.")
@format_option("table", "json", "csv")
def command(
    model: Model,
    points: int | None,
    quantiles: tuple[str, ...],
    moments: int | None,
    quantity: str,
    order: int | None,
    arithmetic: Options,
    output_format: str,
) -> None:
    """Compute the law of the total claims: give one of --points, --quantile and --moments.

    \b
    Examples:
      truetail compute --count "poisson(5)" --severity 1:0.5,2:0.5 --points 10
      truetail compute --count "binomial(3, 0.3)" --severity "uniform(1, 4)" \\
          --points 13 --quantity cdf --backend fraction --format csv
      truetail compute --count "poisson(5)" --severity 1:1 --quantile 0.995
    """
    if [points, quantiles or None, moments].count(None) != 2:
        raise click.UsageError("give exactly one of --points, --quantile and --moments")
    chosen = click.get_current_context().get_parameter_source("quantity") is not ParameterSource.DEFAULT
    if points is None and (chosen or order is not None):
        raise click.UsageError("--quantity and --order go with --points")

    if quantiles:
        levels = [parameter(share(text, "the level"), "the level", above=0, below=1) for text in quantiles]
        with working("Computing"):  # the highest first, since it is the one that may be out of reach
            risks = {
                level: model.risk_measures(level, **arithmetic) for level in sorted(set(levels), reverse=True)
            }
        _write_risk_measures([risks[level] for level in levels], output_format)
        write_note(risks[levels[-1]], output_format, *risks.values())
        return
    with working("Computing"):
        if points is not None:
            values = model.values(quantity, points, order=order, **arithmetic)
        else:
            values = model.moments(moments or 0, **arithmetic)
    _write_values(values, output_format)
    _warn_if_impossible(values)
    write_note(values, output_format)


def _write_values(values: Values, output_format: str) -> None:
    x, text, is_moments = lattice(values), figures(values, output_format), values.quantity == "moments"
    if output_format != "json":
        name = values.quantity if values.order is None else f"{values.quantity}^{values.order}"
        heading = "value" if output_format == "csv" else "moment" if is_moments else name
        write_columns(
            {"order" if is_moments else "x": x} | text.named(heading, "radius", "exactly"), output_format
        )
    elif is_moments:
        write_document(source(values) | text.named("moments", "radius", "") | files_read())
    else:
        head = {"quantity": values.quantity, "order": values.order, **source(values), "x": x}
        write_document(head | text.named("value", "radius", "") | files_read())


def _write_risk_measures(risks: list[RiskMeasures], output_format: str) -> None:
    rows = [{"level": amount_text(risk.level), **risk.strings()} for risk in risks]
    radii = [risk.radius_strings() or {} for risk in risks]
    if output_format == "json":
        levels = [
            {**row, **({"radius": radius} if radius else {})} for row, radius in zip(rows, radii, strict=True)
        ]
        write_json({**source(risks[-1]), **levels[-1], "levels": levels, **files_read()})
    elif output_format == "csv":
        for row, radius in zip(rows, radii, strict=True):
            row |= {f"{name}_radius": text for name, text in radius.items()}
        write_csv(list(rows[0]), [list(row.values()) for row in rows])
    else:
        text = Figures(
            Column([text for risk in risks for text in _shown(risk)]),
            Column([text for radius in radii for text in radius.values()]) if radii[0] else None,
            None
            if risks[0].arithmetic.rounds
            else Column(decimals([n for r in risks for n in (r.var, r.tvar, r.cte)])),
        )
        keys = {"level": Column([row["level"] for row in rows for _ in range(3)])} if len(risks) > 1 else {}
        keys["measure"] = Column(["VaR", "TVaR", "CTE"] * len(risks))
        write_columns(keys | text.named("value", "radius", "exactly"), output_format)


def _shown(risk: RiskMeasures) -> list[str]:
    texts, backend = risk.strings(), risk.arithmetic
    if backend.name == "mpmath" and backend.digits:
        texts |= {"tvar": rounded(risk.tvar, backend.digits), "cte": rounded(risk.cte, backend.digits)}
    return list(texts.values())


def _warn_if_impossible(values: Values) -> None:
    """Say so when rounding has done damage that shows without the true values."""
    if values.route or not values.arithmetic.rounds:
        return
    impossible = sum(1 for number in values if number < 0 or math.isnan(number))
    if impossible:
        warn(
            f"{impossible:,} of the {len(values):,} values are negative or NaN: {values.method} lost its "
            f"digits on {values.arithmetic!r}. 'truetail errors' shows where."
        )
    elif values.quantity in ("pmf", "cdf") and values.digits is None and not any(values):
        warn(f"every value is zero, which may be underflow on {values.backend}; try --backend certified.")
