"""Severities, counts and portfolios from the table in a file."""

from collections import defaultdict
from fractions import Fraction

from ...exact import InputError, Portfolio, Severity
from ...exact.counts import CountTable
from ...exact.models.portfolio import common_step
from ...exact.scalars import amount_text, brief
from ...exact.scalars.steps import round_steps
from ...exact.severities.base import lattice_step
from ...exact.severities.default_step import cdf_of, fitting_step
from ..files import Column, Table
from ..output import warn
from .columns import COUNT_ROLES, SEVERITY_ROLES, fault, numbers
from .masses import Masses, count_table, severity_table
from .readings import Reading
from .roles import law_columns, portfolio_columns

_MOST_POINTS = 20_000  # a step is advised only if it puts the greatest amount no further out


def severity_from(
    table: Table, columns: str | None, step: object, discretize: str | None, normalize: bool
) -> Reading[Severity]:
    """Amounts with probabilities or frequencies, or raw claims. Repeated amounts are added up."""
    unit = lattice_step(1 if step is None else step)
    roles = law_columns(table, SEVERITY_ROLES, columns, unit)
    masses = _masses(roles, "amount", unit)
    if "amount" in roles and discretize is None and any(amount % unit for amount in masses):
        raise _off_lattice(roles["amount"], unit, _severity_advice(masses, step is not None))
    if step is None and len(masses) > 1 and (common := common_step(list(masses))) >= 10:
        warn(
            f"every amount is a multiple of {brief(common)}, so --step {brief(common)} would need fewer points"
        )
    severity = severity_table(masses, step, discretize, normalize)
    return Reading(severity, roles, _mean(masses), severity.moment(1) * unit)


def count_from(table: Table, columns: str | None, normalize: bool) -> Reading[CountTable]:
    """Numbers of claims with probabilities or frequencies, or one observed number to a row."""
    roles = law_columns(table, COUNT_ROLES, columns, Fraction(1))
    masses = _masses(roles, "claims", Fraction(1))
    return Reading(count_table(masses, normalize), roles, _mean(masses), _mean(masses))


def portfolio_from(table: Table, columns: str | None, step: object) -> Reading[Portfolio]:
    """One row to a policy, or to a group of like policies."""
    roles = portfolio_columns(table, columns)
    values = {role: numbers(column, role) for role, column in roles.items()}
    for cell, probability in zip(roles["probability"], values["probability"], strict=True):
        if probability > 1:
            cause = f"the probability {brief(cell.text)} is above 1; a percentage needs % in the cell or the header"
            raise fault(cell, roles["probability"], cause)
    if (
        step is not None
        and (common := common_step(values["amount"])) % (unit := lattice_step(step))
        and any(values["amount"])
    ):
        advice = f"round every amount to a multiple of {amount_text(unit)} in the file"
        if max(values["amount"]) <= _MOST_POINTS * common:
            advice = f"give --step {amount_text(common)}, which divides every amount, or {advice}"
        raise _off_lattice(roles["amount"], unit, advice)
    model = Portfolio(zip(*values.values(), strict=True), step, summary_rows="keep")
    mean = model.step * sum(index * policies * q for index, q, policies in model.classes)
    return Reading(model, roles, mean, mean)


def _mean(masses: Masses) -> Fraction:
    return sum((value * mass for value, mass in masses.items()), Fraction(0)) / sum(masses.values())


def _masses(roles: dict[str, Column], outcome: str, unit: Fraction) -> Masses:
    values = {role: numbers(column, role) for role, column in roles.items()}
    size = len(next(iter(values.values())))
    outcomes = values.get(outcome) or [i * unit for i in range(size)]
    weights = values.get("probability") or values.get("frequency") or [Fraction(1)] * size
    total = 1 if "probability" in values else sum(weights)
    if not total:
        raise InputError(f"every frequency in {roles['frequency']} is 0")
    masses: dict[Fraction, Fraction] = defaultdict(Fraction)
    for value, weight in zip(outcomes, weights, strict=True):
        masses[value] += weight
    return {value: mass / total for value, mass in masses.items()}


def _severity_advice(masses: Masses, has_step: bool) -> str:
    """Real claims have no common divisor worth a step, so they must move to the lattice."""
    common, greatest = common_step(list(masses)), max(masses)
    dividing = (
        f"give --step {amount_text(common)}, which divides every amount"
        if greatest <= _MOST_POINTS * common
        else ""
    )
    rules = "--discretize unbiased, which shares each amount between two points and keeps the mean"
    if has_step:
        return f"give {rules}{dividing and f'; or {dividing}'}"
    step = max(Fraction(fitting_step(cdf_of(masses))), next(round_steps(greatest / _MOST_POINTS)))
    return dividing or f"give --step {amount_text(step)} {rules}"


def _off_lattice(column: Column, unit: Fraction, advice: str) -> InputError:
    cell = next(cell for cell in column if Fraction(cell.value or 0) % unit)
    return fault(
        cell, column, f"the amount {brief(cell.text)} is not a multiple of the step {brief(unit)}; {advice}"
    )
