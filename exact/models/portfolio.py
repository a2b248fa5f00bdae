"""The individual model."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..aggregates import Individual
from ..counts import Poisson
from ..exceptions import InputError
from ..scalars import Exact, brief, is_symbolic
from ..severities import Severity
from ..severities.base import lattice_step
from .base import Model
from .compound import Compound
from .policy_rows import read_policies


def common_step(amounts: list[Fraction]) -> Fraction:
    numerator = math.gcd(*(amount.numerator for amount in amounts))
    return Fraction(numerator or 1, math.lcm(*(amount.denominator for amount in amounts)))


@dataclass(frozen=True, init=False, repr=False)
class Portfolio(Individual, Model):
    """Independent policies, each of which pays its amount with its probability: De Pril (1989).

    A row is (amount, probability) or (amount, probability, policies), or a mapping with those keys; a pandas
    frame with such columns serves too. Any probability from 0 to 1 is allowed. Amounts are in money. `step`
    must divide them all, and by default is the greatest number that does.

    A total or the like among the rows of a frame or of mappings is skipped, with an `InputWarning`. `summary_rows`
    is "keep" to read every row as data, or "skip" to leave the doubtful ones out too.

    >>> model = Portfolio([(500, 0.1, 2), (1500, 0.5)])
    >>> print(model.step, *model.pmf(6, backend="fraction"))
    500 81/200 9/100 1/200 81/200 9/100 1/200
    """

    def __init__(self, rows: Iterable[Any], step: object = None, *, summary_rows: str | None = None) -> None:
        read = read_policies(rows, summary_rows)
        unit = common_step([amount for amount, _, _ in read.values()]) if step is None else lattice_step(step)
        merged: dict[tuple[int, Exact], int] = {}
        for number, (amount, q, policies) in read.items():
            index, rest = divmod(amount, unit)
            if rest:
                raise InputError(
                    f"row {number} of the portfolio: the amount {brief(amount)} is not a multiple of the "
                    f"step {brief(unit)}"
                )
            if index and q != 0 and policies:
                merged[index, q] = merged.get((index, q), 0) + policies
        object.__setattr__(self, "_step", unit)
        object.__setattr__(self, "classes", tuple((*key, policies) for key, policies in merged.items()))

    def rough_quantile(self, level: Fraction, guess: int) -> int:
        """That of the collective model with the same expected claims of each size."""
        rates: dict[int, Fraction] = defaultdict(Fraction)
        for index, q, policies in self.classes:
            if is_symbolic(q):
                return guess
            rates[index] += Fraction(float(q)) * policies
        if not (total := sum(rates.values())):
            return guess
        sizes = Severity({index: rate / total for index, rate in rates.items()})
        return Compound(Poisson(total), sizes).rough_quantile(level, guess)

    def __repr__(self) -> str:
        rows = [f"({brief(i * self.step)}, {brief(q)}, {brief(n)})" for i, q, n in self.classes[:4]]
        listing = ", ".join(rows + ["..."] * (len(self.classes) > 4))
        return f"Portfolio([{listing}], step={brief(self.step)})"
