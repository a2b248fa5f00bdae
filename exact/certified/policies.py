"""The law of independent policies, as a tree of products."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from random import Random
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..progress import tracked
from ..scalars import Exact
from . import chernoff
from .rates import Rates
from .series import Engine, Series, product, raised

Classes: TypeAlias = Sequence[tuple[int, Exact, int]]
"""(index, probability, policies) for each kind of policy."""
Claims: TypeAlias = tuple[int, Series]
"""An index, with the law of the number of claims of that size."""

_GROUP = 128  # policies that are multiplied in one by one
_SHORT = 20_000  # terms in all the factors, up to which none is cut
_MARGIN = 40  # bits by which a value may lie below Chernoff's bound, with the number of cuts
_SHARP = 2.0**40  # up to which a logarithm in a double is right to a small part of a bit
_KEPT = 0.5  # about the share of the work that is left when the far tails are cut
_ROW = 24  # amounts whose laws are multiplied in one by one
_MANY = 16  # policies of one amount, from which their number of claims is found first

Item = TypeVar("Item")


def _groups(items: Sequence[Item], size: int = _GROUP) -> Iterator[Sequence[Item]]:
    """Each takes from the whole range. Like amounts would give a comb with deep gaps, which is slow to multiply."""
    count = -(-len(items) // size)
    places = Random(0).sample(range(len(items)), len(items))  # an even stride would keep a common divisor
    return ([items[place] for place in sorted(places[k::count])] for k in range(count))


def _by_amount(classes: Classes) -> dict[int, list[tuple[Exact, int]]]:
    kinds = defaultdict(list)
    for index, q, n in classes:
        kinds[index].append((q, n))
    return dict(sorted(kinds.items()))


def _claims(kinds: list[tuple[Exact, int]], points: int, engine: Engine) -> Series:
    """The law of the number of claims."""
    singles = [(1, q) for q, n in kinds if n <= _GROUP for _ in range(n)]
    powers = [raised(engine.of([1 - q, q]), n, points) for q, n in kinds if n > _GROUP]
    return product(engine.policies(list(_groups(singles)), points) + powers, points)


class _Trimmer:
    """Cuts a factor's far tail, where under the weights z^s, with z = 2^θ, it has a share of at most 2^-bits.

    That share falls with z. So for every smaller z too, each cut takes at most 2^-bits E z^S/z^s from f(s).
    """

    def __init__(self, theta: float, bits: int) -> None:
        self._theta, self._bits = theta, bits
        self.lengths: list[int] = []
        """Of the factors that were cut."""

    def __call__(self, factor: Series) -> Series:
        logs = factor.logs()
        tilted = logs + self._theta * np.arange(len(logs))
        if abs(tilted).max(where=logs > -math.inf, initial=abs(self._theta) * len(logs)) > _SHARP:
            return factor
        matters = np.flatnonzero(tilted >= tilted.max() - self._bits - len(logs).bit_length() - 1)
        if 10 * (length := int(matters[-1]) + 1) > 9 * len(logs):
            return factor
        self.lengths.append(length)
        return factor.padded(length)


def _multiplied(
    groups: list[Series], laws: list[Claims], points: int, trim: Callable[[Series], Series]
) -> Series:
    """The law of one amount is sparse, so it is cheap to multiply in. A row of them is smooth enough for a tree."""
    rows = [
        reduce(
            lambda total, law: trim(total.times(law, points)),
            (trim(law.spaced(index, points)) for index, law in row),
        )
        for row in tracked(list(_groups(laws, _ROW)), "Multiplying")
    ]
    return product(groups + rows, points, trim)


def _trimmed_product(
    groups: list[Series], laws: list[Claims], classes: Classes, points: int, engine: Engine
) -> Series | None:
    """None if what was cut may matter at some point, as it does at a gap."""
    cumulant, bits = chernoff.individual(classes), engine.bits + _MARGIN
    trim = _Trimmer(high := chernoff.saddle(cumulant, points), bits)
    total = _multiplied(groups, laws, points, trim).padded(points)
    if not trim.lengths:
        return total
    low = min(chernoff.saddle(cumulant, first := min(trim.lengths)), high)
    missing = chernoff.roof(cumulant, low, high, points) + math.log2(len(trim.lengths)) - bits
    missing[:first] = -math.inf
    return total.covering(missing, engine.bits)


def portfolio(classes: Classes, points: int, engine: Engine) -> Series:
    """The pmf below the index `points`. It may stop early where the support does."""
    singles, laws = list[tuple[int, Exact]](), []
    for index, kinds in _by_amount(classes).items():
        if sum(n for _, n in kinds) < _MANY:
            singles += [(index, q) for q, n in kinds for _ in range(n)]
        else:
            laws.append((index, _claims(kinds, -(-points // index), engine)))
    groups = engine.policies(list(_groups(singles)), points) or [engine.of([1])] * (not laws)
    lengths = [*map(len, groups), *(index * len(law) for index, law in laws)]
    is_wide = len(lengths) > 2 and sum(lengths) > max(2 * points, _SHORT)
    trimmed = _trimmed_product(groups, laws, classes, points, engine) if is_wide else None
    return _multiplied(groups, laws, points, lambda factor: factor) if trimmed is None else trimmed


class Amount(NamedTuple):
    """The policies of one amount, for an estimate of time."""

    at: float
    singles: int
    """Those that are multiplied in one by one."""
    powers: list[int]
    """The numbers of the others, for each probability."""

    @property
    def policies(self) -> int:
        return self.singles + sum(self.powers)


def amounts(classes: Classes) -> list[Amount]:
    """By rising index."""
    return [
        Amount(index, sum(n for _, n in kinds if n <= _GROUP), [n for _, n in kinds if n > _GROUP])
        for index, kinds in _by_amount(classes).items()
    ]


def seconds(sizes: Sequence[Amount], points: int, rates: Rates) -> float:
    """About how long `portfolio` takes."""
    groups = list(_groups([size.at for size in sizes if size.policies < _MANY for _ in range(size.policies)]))
    total, lengths = sum(rates.policies(list(group), points) for group in groups), list(map(sum, groups))
    for row in _groups([size for size in sizes if size.policies >= _MANY], _ROW):
        length = 0.0
        for size in row:
            most = min(size.policies, points / size.at + 1)
            total += (
                size.singles * (1e-5 if rates.is_kernel else 5e-5)
                + rates.product(most) * size.singles / _GROUP
            )
            total += sum(rates.product(min(n, most)) * (2 + math.log2(n / min(n, most))) for n in size.powers)
            length = min(length + size.at * most, points)
            total += min(rates.direct(length * most), 10 * rates.product(length)) * (
                _KEPT if most < _GROUP else 1
            )
        lengths.append(length)
    return total + rates.tree([min(length, points) for length in lengths], points) * _KEPT
