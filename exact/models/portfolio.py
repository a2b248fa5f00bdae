"""The individual model."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..backends import Backend, Number
from ..counts import Binomial, Poisson
from ..exceptions import InputError
from ..limits import MAX_TABLE
from ..scalars import Exact, brief, integer, is_symbolic, parameter, rational
from ..severities import Severity
from ..severities.base import lattice_step
from .base import Model
from .compound import Compound

_COLUMNS = ("amount", "probability", "policies")


def _read_row(row: Any) -> tuple[Fraction, Exact, int]:
    if isinstance(row, Mapping):
        cells = [row[name] for name in _COLUMNS if name in row]
        complete = set(_COLUMNS[:2]) <= set(row)
    else:
        cells = list(row) if isinstance(row, Iterable) and not isinstance(row, str | bytes) else []
        complete = len(cells) in (2, 3)
    if not complete:
        raise InputError(f"expected an amount, a probability and optionally policies, not {brief(row)}")
    amount, probability, policies = [*cells, 1][:3]
    return (
        parameter(rational(amount, "the amount"), "the amount", least=0),
        parameter(probability, "the probability", least=0, most=1),
        integer(policies, "the number of policies"),
    )


def common_step(amounts: list[Fraction]) -> Fraction:
    numerator = math.gcd(*(amount.numerator for amount in amounts))
    return Fraction(numerator or 1, math.lcm(*(amount.denominator for amount in amounts)))


@dataclass(frozen=True, init=False, repr=False)
class Portfolio(Model):
    """Independent policies, each of which pays its amount with its probability: De Pril (1989).

    A row is (amount, probability) or (amount, probability, policies), or a mapping with those keys; a pandas
    frame with such columns serves too. Any probability from 0 to 1 is allowed. Amounts are in money. `step`
    must divide them all, and by default is the greatest number that does.

    >>> model = Portfolio([(500, 0.1, 2), (1500, 0.5)])
    >>> print(model.step, *model.pmf(6, backend="fraction"))
    500 81/200 9/100 1/200 81/200 9/100 1/200
    """

    _step: Fraction
    classes: tuple[tuple[int, Exact, int], ...]
    """(amount/step, probability, policies) for each kind of policy that can pay something."""

    def __init__(self, rows: Iterable[Any], step: object = None) -> None:
        given: Any = rows
        if hasattr(given, "columns") and hasattr(given, "to_dict"):
            given = given.to_dict("records")
        if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
            raise InputError("a portfolio is a list of rows, such as [(1000, 0.01), (2500, 0.02, 30)]")
        read = []
        for number, row in enumerate(given, 1):
            if number > MAX_TABLE:
                raise InputError(f"a portfolio has at most {MAX_TABLE:,} rows")
            try:
                read.append(_read_row(row))
            except InputError as error:
                raise InputError(f"row {number} of the portfolio: {error}") from None
        if not read:
            raise InputError("the portfolio has no rows")
        unit = common_step([amount for amount, _, _ in read]) if step is None else lattice_step(step)
        merged: dict[tuple[int, Exact], int] = {}
        for number, (amount, q, policies) in enumerate(read, 1):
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

    @property
    def step(self) -> Fraction:
        return self._step

    @property
    def greatest(self) -> int:
        return sum(index * policies for index, _, policies in self.classes)

    def finite_moments(self, order: int) -> int:
        return order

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

    def lattice_moments(self, order: int, backend: Backend, method: str | None = None) -> list[Number]:
        orders = range(order + 1)
        choices = [backend.vector([backend.convert(math.comb(j, i)) for i in range(j + 1)]) for j in orders]
        total = backend.vector([backend.one, *[backend.zero] * order])
        for index, q, policies in self.classes:
            claims = Binomial(policies, q).weighted_moments(Fraction(1), order)
            own = [backend.convert(moment * index**j) for j, moment in enumerate(claims)]
            sums = (backend.dot(choices[j] * total[: j + 1], own[j::-1]) for j in orders)
            total = backend.vector([backend.tidy(value) for value in sums])
        return list(total[1:])

    def __repr__(self) -> str:
        rows = [f"({brief(i * self.step)}, {brief(q)}, {brief(n)})" for i, q, n in self.classes[:4]]
        listing = ", ".join(rows + ["..."] * (len(self.classes) > 4))
        return f"Portfolio([{listing}], step={brief(self.step)})"
