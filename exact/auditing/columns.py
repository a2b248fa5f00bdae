"""Which column holds the values and which the amounts, and the lattice point of each row."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..exceptions import InputError
from ..limits import MAX_POINTS
from ..scalars import brief
from ..settings import cached_property
from .entries import Entry

# Each tuple is in order of preference, and the names within one string rank alike.
_AMOUNTS = (
    "x",
    "loss losses amount amounts aggregateloss totalloss aggregateclaims knots betrag montant",
    "s k n total claims size index i",
)
_VALUES = {
    "pmf": ("pmf ptotal", "p f fx fs px ps prob probs probability probabilities mass density pdf"),
    "cdf": ("cdf", "F Fx Fs cumulative cumprob distribution"),
    "sf": ("sf", "S Sx survival ccdf exceedance tail"),
    "stop-loss": ("stoploss", "sl stoplosspremium premium"),
    "cumulative": ("cumulative", "cum gamma"),
    "tail": ("tail", "lambda"),
}
_ANY_QUANTITY = ("value",)
_SLACK = Fraction(1, 10**6)  # an amount may itself be rounded, as 0.30000000000000004 and 0.3333333 are


@dataclass(frozen=True, eq=False)
class Source:
    """A column of numbers, read only if it is needed. Position 0 is the row names."""

    name: str
    position: int
    read: Callable[[], list[Entry]]

    @cached_property
    def entries(self) -> list[Entry]:
        return self.read()

    def __str__(self) -> str:
        if not self.position:
            return "the row names"
        return f"column {brief(self.name) if self.name else self.position}"


def _key(name: str) -> str:
    """Letter case matters only in f against F and s against S, as in F(x)."""
    bare = re.sub(r"[\W_]+", "", re.sub(r"\s+[(\[].*[)\]]$", "", name))
    return bare if bare in ("F", "Fx", "Fs", "S", "Sx") else bare.casefold()


def _named(columns: Sequence[Source], ranks: Sequence[str], *, any_case: bool = False) -> list[Source]:
    for names in ranks:
        keys = [_key(column.name).lower() if any_case else _key(column.name) for column in columns]
        if found := [column for column, key in zip(columns, keys, strict=True) if key in names.split()]:
            return found
    return []


def _only(columns: Sequence[Source], what: str, option: str) -> Source:
    """The first of columns that all say the same."""
    if any(
        [e.value for e in other.entries] != [e.value for e in columns[0].entries] for other in columns[1:]
    ):
        names = ", ".join(
            f"{c.position} {brief(c.name)}" if c.name else str(c.position) for c in columns[:20]
        )
        raise InputError(f"the {what} could be in any of the columns {names}; choose one with {option}")
    return columns[0]


def _distinct(column: Source) -> bool:
    try:
        entries = column.entries
    except InputError:
        return False
    return len({e.value for e in entries if e.finite}) == len(entries)


def _counts_from(column: Source, start: int) -> bool:
    return all(e.value == index for index, e in enumerate(column.entries, start))


def _index(amount: Entry, step: Fraction) -> int | None:
    top, bottom = amount.value.as_integer_ratio()
    index, rest = divmod(top * step.denominator, bottom * step.numerator)
    if not rest:
        return index if index >= 0 else None
    ratio = Fraction(amount.value) / step
    index = round(ratio)
    return index if index >= 0 and abs(ratio - index) <= _SLACK * min(max(index, 1), 1000) else None


def _could_be_amounts(column: Source, step: Fraction) -> bool:
    """Most of it lies on the lattice or is whole. The rest is for `lattice_indices` to complain of."""
    head = [e for e in column.entries[:200] if e.finite]
    fitting = {e.value for e in head if _index(e, step) or _index(e, Fraction(1))}
    return 2 * (len(fitting) + 1) > len(head) and bool(fitting)


def choose(
    columns: Sequence[Source],
    quantity: str,
    step: Fraction,
    value: Source | None,
    x: Source | None,
    find_x: bool,
) -> tuple[Source, Source | None]:
    """The column of values and that of amounts, where they are not given. With no amounts, the second is None."""
    row_names = next((column for column in columns if not column.position), None)
    free = [column for column in columns if column.position and column not in (value, x)]
    if x is None and find_x and len(free) > (value is None):
        named = _named(free, _AMOUNTS)
        if not named:  # a capital S names the total as often as its survival function
            named = [c for c in free if _key(c.name) == "S" and _could_be_amounts(c, step)]
        likely = named or [c for c in free if c is free[0] and _could_be_amounts(c, step)]
        likely = likely or [c for c in free if _distinct(c) and _could_be_amounts(c, step)]
        if likely:
            x = _only(likely, "amounts", "--x-column")
            free = [column for column in free if column not in likely]
    if value is None:
        if not free:
            raise InputError("there is no column of values; name one with --column")
        named = _named(free, _VALUES[quantity]) or _named(free, _VALUES[quantity], any_case=True)
        named = named or _named(free, _ANY_QUANTITY)
        value = _only(named or free, quantity, "--column")
    if x is None and find_x and row_names and _distinct(row_names):
        counted = _counts_from(row_names, 0) or _counts_from(row_names, 1)
        x = None if counted else row_names
    return value, x


def lattice_indices(x: Source, step: Fraction, notes: list[str]) -> list[int]:
    """Each amount divided by the step."""
    for amount in x.entries:
        if not amount.finite:
            raise InputError(f"{amount.where} has no amount in {x}")
    if step > 1 and len(x.entries) > 1 and (_counts_from(x, 0) or _counts_from(x, 1)):
        notes.append(f"The amounts rise by 1, so they were taken as numbers of steps of {brief(step)}.")
        step = Fraction(1)
    seen: dict[int, Entry] = {}
    for amount in x.entries:
        index = _index(amount, step)
        if index is None or index >= MAX_POINTS:
            raise InputError(
                f"{amount.where}: the amount {brief(Fraction(amount.value))} in {x} is not one of the first "
                f"{MAX_POINTS:,} multiples of the step {brief(step)} from 0; see --step and --x-column"
            )
        if seen.setdefault(index, amount) is not amount:
            raise InputError(f"{seen[index].where} and {amount.where} have the same amount in {x}")
    return list(seen)
