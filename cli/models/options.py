"""The options that the commands on a model share."""

from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import Any

import click

from ...exact import BACKENDS, DEFAULT_BACKEND, QUANTITIES, Compound, InputError, Model
from ...exact.models.base import Options
from ...exact.scalars import brief, integer, rational
from ...exact.severities import DISCRETIZATIONS
from ...exact.severities.discretised import Discretised
from ..files.options import FileOptions, file_options
from ..output import Command
from .advice import advising
from .families import COUNT, SEVERITY
from .masses import warn_of_lost_claims
from .sources import read_count, read_portfolio, read_severity

_NUMERIC_BACKENDS = [name for name in BACKENDS if name != "symbolic"]  # a model string has no symbols

_GOES_WITH = {
    "discretize": "severity",
    "normalize": "severity",
    "count_columns": "count",
    "severity_columns": "severity",
    "portfolio_columns": "portfolio",
}


def share(text: str, name: str) -> Fraction:
    """A number such as 0.2 or 20%."""
    return rational(text.strip().removesuffix("%"), name) / (100 if "%" in text else 1)


def severity_options(command: Command) -> Command:
    """``--normalize`` and ``--severity-columns``."""
    normalize = click.option(
        "--normalize", "--normalise", is_flag=True, help="Divide a table's probabilities by their sum."
    )
    columns = click.option("--severity-columns", metavar="ROLES", help="Such as amount=Betrag,probability=3.")
    return normalize(columns(command))


def arithmetic_options(method_help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """``--method``, ``--backend`` and ``--digits``. The command receives them as the one argument ``arithmetic``."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @click.option("--method", metavar="M", help=method_help)
        @click.option(
            "--backend",
            metavar="B",
            default=DEFAULT_BACKEND,
            show_default=True,
            help=f"The arithmetic: {', '.join(_NUMERIC_BACKENDS)}. mpmath:30 is mpmath at 30 digits.",
        )
        @click.option(
            "--digits",
            type=int,
            metavar="D",
            help="The digits that certified guarantees (by default 15), or that mpmath works with (50).",
        )
        @wraps(command)
        def with_arithmetic(method: str | None, backend: str, digits: int | None, **options: Any) -> None:
            command(arithmetic=_arithmetic(method, backend, digits), **options)

        return with_arithmetic

    return decorate


def _arithmetic(method: str | None, backend: str, digits: int | None) -> Options:
    """Names are read as ``errors`` reads them: in either case, and a backend perhaps with its digits."""
    name, colon, suffix = backend.strip().lower().partition(":")
    if name not in _NUMERIC_BACKENDS:
        raise InputError(f"unknown backend {brief(backend)}; choose from {', '.join(_NUMERIC_BACKENDS)}")
    if colon:
        if digits is not None:
            raise InputError("the digits stand both in --backend and as --digits; give them once")
        digits = integer(suffix, "digits", least=1)
    return {"method": method and method.strip().lower(), "backend": name, "digits": digits}


def model_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that describe a model. The command receives the one argument ``model``."""

    @click.option("--count", metavar="LAW", help=f"The number of claims: a file, {COUNT.choices()}.")
    @click.option("--severity", metavar="LAW", help=f"The claim size: a file, {SEVERITY.choices()}.")
    @click.option(
        "--portfolio",
        metavar="FILE",
        help="In place of both: policies, with the columns amount, probability and optionally policies.",
    )
    @click.option("--step", metavar="H", help="The distance between lattice points, in money.")
    @click.option(
        "--discretize",
        "--discretise",
        type=click.Choice(DISCRETIZATIONS, case_sensitive=False),
        help="How claim sizes move to the lattice. A continuous law is rounded by default.",
    )
    @severity_options
    @click.option("--count-columns", metavar="ROLES", help="Such as claims=k,frequency=Policen.")
    @click.option("--portfolio-columns", metavar="ROLES", help="Such as amount=1,probability=2,policies=4.")
    @file_options
    @wraps(command)
    def with_model(files: FileOptions, **options: Any) -> None:
        given = {name: options.pop(name) for name in ("count", "severity", "portfolio", "step", *_GOES_WITH)}
        with advising():
            command(model=_model(given, files), **options)

    return with_model


def _model(given: dict[str, Any], files: FileOptions) -> Model:
    count, severity, portfolio = given["count"], given["severity"], given["portfolio"]
    if [count, severity].count(None) != (0 if portfolio is None else 2):
        raise click.UsageError("give both --count and --severity, or --portfolio alone")
    for option, partner in _GOES_WITH.items():
        if given[option] and given[partner] is None:
            raise click.UsageError(f"--{option.replace('_', '-')} goes with --{partner}")
    if count == severity == "-":
        raise click.UsageError("only one of --count and --severity can come from standard input")
    if portfolio is not None:
        return read_portfolio(portfolio, given["step"], columns=given["portfolio_columns"], files=files)
    shared = {"normalize": given["normalize"], "files": files}
    model = Compound(
        read_count(count, columns=given["count_columns"], **shared),
        read_severity(
            severity, given["step"], given["discretize"], columns=given["severity_columns"], **shared
        ),
    )
    if isinstance(claims := model.severity, Discretised):
        warn_of_lost_claims(claims.claim_cdf, claims.step, claims.rule, is_default=False)
    return model


def quantity_options(command: Command) -> Command:
    """``--quantity`` and ``--order``."""
    quantity = click.option(
        "--quantity",
        type=click.Choice(QUANTITIES, case_sensitive=False),
        default="pmf",
        show_default=True,
        metavar="Q",
        help=f"One of {', '.join(QUANTITIES)}.",
    )
    order = click.option(
        "--order", type=int, metavar="T", help="How often cumulative or tail is applied.  [default: 1]"
    )
    return quantity(order(command))
