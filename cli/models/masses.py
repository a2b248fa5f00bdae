"""Tables of probabilities, typed or from a file: their sum, and their amounts on the lattice."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from ...exact import InputError, Severity
from ...exact.counts import CountTable
from ...exact.models.portfolio import common_step
from ...exact.scalars import amount_text, brief
from ...exact.severities.base import lattice_step
from ...exact.severities.default_step import Cdf, cdf_of, fitting_step, lost_claims
from ...exact.severities.lattice import shares
from ..output import warn

Masses = Mapping[Fraction, Fraction]


def count_table(masses: Masses, normalize: bool = False) -> CountTable:
    """The count with these probabilities."""
    return CountTable(_summing_to_one(masses, normalize))


def severity_table(
    masses: Masses, step: object = None, discretize: str | None = None, normalize: bool = False
) -> Severity:
    """The severity with these probabilities. With `discretize`, amounts may lie between lattice points.

    >>> severity_table({Fraction(125): Fraction(1)}, 100, "unbiased")
    Severity({100: 0.75, 200: 0.25}, step=100)
    """
    masses, unit = _summing_to_one(masses, normalize), lattice_step(1 if step is None else step)
    if discretize is None or min(masses) < 0 or min(masses.values()) < 0:
        if off := next((amount for amount in masses if amount > 0 and amount % unit), None):
            common = amount_text(common_step(list(masses)))
            raise InputError(
                f"the amount {brief(off)} is not a multiple of the step {brief(unit)}; "
                f"give --step {common}, which divides every amount, or a --discretize rule"
            )
        return Severity(masses, unit)
    if any(amount % unit for amount in masses):
        warn_of_lost_claims(cdf_of(masses), unit, discretize, is_default=step is None)
    moved: dict[Fraction, Fraction] = defaultdict(Fraction)
    for amount, mass in masses.items():
        for index, share in shares(amount / unit, discretize):
            moved[index * unit] += mass * share
    return Severity(moved, unit)


def warn_of_lost_claims(cdf: Cdf, step: Fraction, rule: str, *, is_default: bool) -> None:
    """A step that the user chose gets more latitude, and under a rule that keeps the mean it passes."""
    if (is_default or rule != "unbiased") and (fault := lost_claims(cdf, step, 0.5 if is_default else 0.9)):
        warn(f"the {'default ' * is_default}step of {brief(step)} {fault}; give --step {fitting_step(cdf)}")


def _summing_to_one(masses: Masses, normalize: bool) -> Masses:
    total = sum(masses.values(), Fraction(0))
    if total == 1:
        return masses
    if total <= 0:
        raise InputError(f"the probabilities sum to {brief(total)}, not 1")
    if not normalize:
        hint = "if they are percentages, write them with %, or " if abs(total - 100) < 1 else ""
        if abs(total - 1) < Fraction(1, 100):
            hint = "decimals are read exactly, so write a third as 1/3, or "
        raise InputError(
            f"the probabilities sum to {brief(total)}, not 1; {hint}give --normalize to divide them by their sum"
        )
    warn(f"the probabilities were divided by their sum, {brief(total)}")
    return {amount: mass / total for amount, mass in masses.items()}
