"""The parts that a file's columns can play in a model, the names that mark them, and their numbers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from ...exact import InputError
from ...exact.scalars import brief
from ..files import Cell, Column, Table
from ..files.table import folded


def _names(text: str) -> list[str]:
    return text.split(", ")


NONE = "none"
"""In place of a column: nothing has that role."""

_AMOUNT = _names(
    "amount, claim amount, loss amount, claim size, size, severity, sum insured, sum assured, benefit, "
    "face amount, loss, claim, cost, paid, incurred, value, x, y"
)
_PROBABILITY = _names(
    "probability, claim probability, prob, pr, pmf, mass, p, q, qx, fx, share, proportion, percent"
)
_FREQUENCY = _names("frequency, freq, weight, observation, policies, count, number of claims, number, n")
_CLAIMS = _names("claims, number of claims, claim count, n, k, count, number, value, amount, x")
_POLICIES = _names(
    "policies, number of policies, policy count, n policies, lives, contracts, count, number, n"
)
_SCALES = {
    10_000: r"\bbps?\b|basis point",
    1000: r"‰|per ?mil|per (1,?000|thousand)(?![0-9,])",
    100: "%|per ?cent|pct",
}
_BRACKETS = re.compile(r"\(.*\)|\[.*\]|\bin %|[%‰€£$]|\b(in )?(eur|usd|gbp|chf)\b")


@dataclass(frozen=True)
class Roles:
    """The parts that columns can play in one kind of file, each with the names that mark it."""

    option: str
    names: Mapping[str, list[str]]

    def stated(self, table: Table, text: str) -> dict[str, Column | None]:
        """The columns that the option names, as in ``amount=Betrag,probability=3``. None for ``none``."""
        columns: dict[str, Column | None] = {}
        for item in re.split(r",(?=\s*\w+\s*=)", text):
            role, _, name = (part.strip() for part in item.partition("="))
            if role.lower() not in self.names or role.lower() in columns or not name:
                raise InputError(f"cannot read {brief(item)}; write {self.usage()}, each role at most once")
            is_none = name.lower() == NONE and NONE not in map(folded, table.names)
            columns[role.lower()] = None if is_none else table[name]
        return columns

    def usage(self) -> str:
        first, second, *others = self.names
        return f"{self.option} {first}=COLUMN,{second}=COLUMN (or {', '.join(others)}=COLUMN)"

    def unclear(self, table: Table, cause: str) -> InputError:
        return InputError(f"{cause}. The file has {table.listing()}; say which is which with {self.usage()}")


SEVERITY_ROLES = Roles(
    "--severity-columns", {"amount": _AMOUNT, "probability": _PROBABILITY, "frequency": _FREQUENCY}
)
COUNT_ROLES = Roles(
    "--count-columns", {"claims": _CLAIMS, "probability": _PROBABILITY, "frequency": _FREQUENCY}
)
PORTFOLIO_ROLES = Roles(
    "--portfolio-columns", {"amount": _AMOUNT, "probability": _PROBABILITY, "policies": _POLICIES}
)


def is_named(column: Column, names: list[str]) -> bool:
    """Whether a column has one of the names, but for case, a plural and a unit."""
    name = folded(_BRACKETS.sub("", folded(column.name)))
    return bool({name, name.removesuffix("s"), re.sub("ies$", "y", name)} & set(names))


def numbers(column: Column, role: str) -> list[Fraction]:
    """The values of a column, none of them missing or negative. A header with % makes probabilities percent."""
    currencies = {cell.unit: cell for cell in column if cell.unit not in ("", "%", "‰")}
    if len(currencies) > 1:
        first, second, *_ = currencies.values()
        raise InputError(
            f"{column} has {first.unit} in row {first.row} and {second.unit} in row {second.row}"
        )
    scales = [scale for scale, words in _SCALES.items() if re.search(words, column.name, re.IGNORECASE)]
    scale = scales[0] if scales and role == "probability" else 1
    return [
        value if cell.unit else value / scale
        for cell, value in zip(column, _checked(column, role), strict=True)
    ]


def _checked(column: Column, role: str) -> Iterator[Fraction]:
    for cell in column:
        if cell.value is None:
            found = f"the cell is {brief(cell.text) if cell.text else 'empty'}"
            raise fault(cell, column, f"{found}, where a finite number is needed")
        if cell.value < 0:
            raise fault(cell, column, f"{brief(cell.text)} is negative")
        if role in ("claims", "policies") and cell.value != int(cell.value):
            raise fault(cell, column, f"the number of {role} must be whole, not {brief(cell.text)}")
        if role == "amount" and cell.unit in ("%", "‰"):
            raise fault(cell, column, f"the amount {brief(cell.text)} is a share, not money")
        yield Fraction(cell.value)


def fault(cell: Cell, column: Column, cause: str) -> InputError:
    """The error for one cell."""
    return InputError(f"row {cell.row}, {column}: {cause}")


def total_of(column: Column) -> Fraction:
    """The sum of a column that could be probabilities, and 0 for any other."""
    with suppress(InputError):
        return sum(numbers(column, "probability"), Fraction(0))
    return Fraction(0)
