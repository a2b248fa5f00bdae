"""A claim size given by a finite table."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import takewhile
from typing import Any

from ..exceptions import InputError, warn
from ..limits import MAX_TABLE
from ..scalars import Exact, brief, exact, is_symbolic, parameter, rational, surely
from ..summaries.objects import summary_places
from .base import BaseSeverity, lattice_step
from .default_step import DEFAULT_STEP, cdf_of, check_default
from .families import Families
from .lattice import checked_rule, shares


def _index(amount: object, step: Fraction) -> int:
    value = rational(amount, "a claim amount")
    index = value / step
    if index < 0:
        raise InputError(f"a claim amount must be at least 0, not {brief(value)}")
    if index.denominator != 1:
        raise InputError(
            f"the amount {brief(value)} is not a multiple of the step {brief(step)}; "
            "set a step that divides every amount"
        )
    return index.numerator


def _check_total(masses: Mapping[int, Exact]) -> None:
    total: Exact = sum(masses.values())
    if is_symbolic(total):
        total = total.cancel()
        if total.free_symbols:
            return
    if total != 1:
        near = abs(total - 1) < Fraction(1, 1000)
        hint = "; decimals are read exactly, so write a third as the fraction 1/3" if near else ""
        raise InputError(f"the severity's probabilities sum to {brief(total)}, not 1{hint}")


@dataclass(frozen=True, init=False, repr=False)
class Severity(BaseSeverity, Families):
    """Claim amounts with their probabilities.

    Amounts are in money, and are multiples of `step` from 0. The probabilities must sum to exactly 1;
    with free sympy symbols among them, that is assumed.

    >>> Severity({1: 0.5, 2: 0.3, 3: "1/5"})
    Severity({1: 0.5, 2: 0.3, 3: 0.2})
    >>> Severity({500: 0.9, 2000: 0.1}, step=500).mass(4)
    Fraction(1, 10)
    """

    step: Fraction
    _masses: dict[int, Exact]

    def __init__(self, table: Mapping[Any, Any], step: object = 1) -> None:
        if not hasattr(table, "items"):
            raise InputError("a severity maps amounts to probabilities, such as {1: 0.5, 2: 0.5}")
        if len(table) > MAX_TABLE:
            raise InputError(f"a severity has at most {MAX_TABLE:,} amounts, not {len(table):,}")
        unit = lattice_step(step)
        masses: dict[int, Exact] = {}
        for amount, probability in table.items():
            index, mass = _index(amount, unit), exact(probability, "a claim amount's probability")
            if index in masses:
                raise InputError(f"the amount {brief(index * unit)} stands twice in the severity")
            if surely(mass < 0):
                raise InputError(
                    f"the amount {brief(index * unit)} has the negative probability {brief(mass)}"
                )
            masses[index] = mass
        _check_total(masses)
        self._set(unit, {i: masses[i] for i in sorted(masses) if masses[i] != 0})

    def _set(self, step: Fraction, masses: dict[int, Exact]) -> None:
        object.__setattr__(self, "step", step)
        object.__setattr__(self, "_masses", masses)

    @classmethod
    def uniform(cls, lo: object, hi: object, step: object = 1) -> "Severity":
        """Equal probabilities on the amounts lo, lo + step, ..., hi.

        >>> Severity.uniform(1, 3)
        Severity({1: 1/3, 2: 1/3, 3: 1/3})
        """
        unit = lattice_step(step)
        first, last = _index(lo, unit), _index(hi, unit)
        size = last - first + 1
        if size < 1:
            raise InputError(
                f"uniform needs lo at most hi, not {brief(first * unit)} and {brief(last * unit)}"
            )
        if size > MAX_TABLE:
            raise InputError(
                f"a severity has at most {MAX_TABLE:,} amounts, not {brief(size)}; "
                "use a larger step that divides lo and hi"
            )
        severity = cls.__new__(cls)  # the table is valid as it is made, and checking it would be slow
        severity._set(unit, dict.fromkeys(range(first, last + 1), Fraction(1, size)))
        return severity

    @classmethod
    def from_claims(
        cls,
        claims: Iterable[Any],
        *,
        step: object = DEFAULT_STEP,
        discretize: str = "round",
        summary_rows: str | None = None,
    ) -> "Severity":
        """The empirical law of raw claims, each moved to the lattice. A claim halfway rounds down.

        With no `step` it is 1, and an `InputWarning` says so if half of the claims are at most 1/2. A total or the
        like in a pandas Series is skipped with a warning; `summary_rows` is as for `Portfolio`.

        >>> Severity.from_claims([120, 251, 260, 300], step=100)
        Severity({100: 0.25, 300: 0.75}, step=100)
        >>> Severity.from_claims([1.25], discretize="unbiased")
        Severity({1: 0.75, 2: 0.25})
        """
        unit, rule = lattice_step(step), checked_rule(discretize)
        if isinstance(claims, str | bytes | Mapping) or not isinstance(claims, Iterable):
            raise InputError(f"claims are a list of amounts, such as [120, 250], not {brief(claims)}")
        listed, index = list(claims), getattr(claims, "index", None) if hasattr(claims, "iloc") else None
        skipped = summary_places({"amount": listed}, index, summary_rows, labelled=index is not None)
        amounts = Counter(
            rational(claim, "a claim amount") for i, claim in enumerate(listed) if i not in skipped
        )
        if not amounts:
            raise InputError("there are no claims")
        counts: dict[int, Fraction] = defaultdict(Fraction)
        for amount, count in amounts.items():
            for index, share in shares(parameter(amount, "a claim amount", least=0) / unit, rule):
                counts[index] += count * share
        total = amounts.total()
        whole = sum((amount * count for amount, count in amounts.items()), Fraction(0))
        if 1000 * abs(whole - 1) < 1 and all(amount < unit and amount < 1 for amount in amounts):
            warn(
                "the claims sum to 1, so they may be probabilities at 0, step, 2 step, ...; for those, give "
                "Severity({i * step: p for i, p in enumerate(probabilities)}, step)"
            )
        check_default(step, cdf_of(amounts))
        return cls({index * unit: count / total for index, count in counts.items()}, unit)

    @property
    def least(self) -> int:
        return next(iter(self._masses))

    @property
    def greatest(self) -> int:
        return next(reversed(self._masses))

    def mass(self, index: int) -> Exact:
        return self._masses.get(index, Fraction(0))

    def masses_below(self, end: int) -> dict[int, Exact]:
        """The masses that are not zero, by rising index, at the indices below `end`."""
        return dict(takewhile(lambda entry: entry[0] < end, self._masses.items()))

    def moment(self, order: int) -> Exact:
        return sum(index**order * mass for index, mass in self._masses.items())

    def tail(self, index: int, order: int = 1) -> Exact:
        terms = (math.comb(j - index - 1, order - 1) * mass for j, mass in self._masses.items() if j > index)
        return sum(terms, Fraction(0))

    def __hash__(self) -> int:
        return hash((self.step, *self._masses.items()))

    def __repr__(self) -> str:
        indices = list(self._masses)
        shown = indices if len(indices) <= 6 else [*indices[:3], None, indices[-1]]
        table = ", ".join(
            "..." if i is None else f"{brief(i * self.step)}: {brief(self.mass(i))}" for i in shown
        )
        return f"Severity({{{table}}}{'' if self.step == 1 else f', step={brief(self.step)}'})"
