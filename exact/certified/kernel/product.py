"""Sums of products of numbers that are not negative, each to nearly full relative accuracy.

The terms a[i] b[j] with i + j = s are cut into blocks. A block is dropped if it is negligible at each of its
points, summed directly if it is small or sparse, and otherwise tilted, rounded to integers and multiplied
exactly. Where that would lose too much at some point, the block is split. docs/error-bound.md has the proof.
"""

from typing import Any, NamedTuple

import numpy as np

from . import bound, tables
from .bound import FIXED_BITS, GROUP, SETTLED, TILE, UNKNOWN, ZERO_EXPONENT
from .loops import arrays, envelope, residues
from .threads import both

_DEEPEST = 74  # bits from a floor up to all of a block's terms together, at which a transform loses 64 units
_NEGLIGIBLE = 106
_HOPE = 16  # bits below its roof at which a point is first looked for, if its floor is in doubt
_PARALLEL = 1 << 13  # the least transform that is shared between threads
# In terms of a direct sum: a row of a transform, a point's share of a group, and the handling of a block.
_ROW_COST, _GROUP_COST, _BLOCK_COST = 80, 6, 50_000
_MOST_DIRECT = 1 << 27  # terms between two chances for Ctrl-C


class Numbers(NamedTuple):
    """An array of numbers, as the compiled loops take it."""

    parts: Any
    exponent: Any


class Block(NamedTuple):
    """The terms a[i] b[j] with i0 ≤ i < i1 and j0 ≤ j < j1, at the points from k0 that have these floors."""

    i0: int
    i1: int
    j0: int
    j1: int
    k0: int
    floor: Any

    @property
    def k1(self) -> int:
        return self.k0 + len(self.floor)

    @property
    def offset(self) -> int:
        """The place of the first point in the product of the two ranges."""
        return self.k0 - self.i0 - self.j0

    @property
    def rows(self) -> int:
        """The length of a cyclic product in which nothing wraps round onto the points."""
        sizes = self.i1 - self.i0, self.j1 - self.j0
        return (
            1
            << (
                max(8, *sizes, self.offset + len(self.floor), self.i1 + self.j1 - 1 - self.k0) - 1
            ).bit_length()
        )


class Sums:
    """Running sums, to which products are added, and what that has cost each in accuracy."""

    def __init__(self, out: Numbers, origin: int = 0) -> None:
        """`out` holds the first sums, and `origin` is the point that it starts at."""
        self.origin = origin
        self.out, self._charges, self._rounding = out, np.zeros(len(out.exponent), np.int64), 0
        self._room = tables.on_cache_lines(0, 8)
        self._tiles = [
            (np.empty((7, TILE)), np.empty(TILE, np.int64)) for _ in range(2)
        ]  # one for each thread

    @property
    def error(self) -> int:
        """Of every sum, against the exact one of the same numbers."""
        return self._rounding + int(self._charges.max(initial=0)) + 1

    def add(self, a: Numbers, b: Numbers, left: range, right: range, points: range) -> None:
        """Add Σ a[i] b[s − i], over i in `left` and s − i in `right`, to the sum at each of the points s."""
        floor = np.maximum(self.out.exponent[points.start : points.stop] - 2, UNKNOWN)
        block = _tightened(a, b, Block(left.start, left.stop, right.start, right.stop, points.start, floor))
        if block is None:
            return
        if _direct_cost(a, b, block)[0] <= min(2 * _BLOCK_COST + block.rows * _ROW_COST // 2, _MOST_DIRECT):
            self._directly(a, b, block)
            return
        x, y = a.exponent[block.i0 : block.i1], b.exponent[block.j0 : block.j1]
        roof = np.full_like(block.floor, UNKNOWN)
        envelope.lay_floor(block.floor, roof, block.offset, x, y, np.empty_like(x), np.empty_like(y))
        if notches := envelope.count_notches(block.floor):
            self._hopefully(a, b, block, roof, notches)
        self._cover(a, b, block)

    def _hopefully(self, a: Numbers, b: Numbers, block: Block, roof: Any, notches: int) -> None:
        """Gaps hide terms from `lay_floor`. So guess the floors, and settle the points that bear the guess out."""
        floor, points = block.floor, slice(block.k0, block.k1)
        guess = np.maximum(floor, roof - _HOPE)
        if 256 * notches < len(floor):  # elsewhere a low floor is then likely to be a true dip
            beside = np.minimum(np.append(floor[1:], SETTLED), np.append(SETTLED, floor[:-1]))
            guess = np.where((floor <= UNKNOWN) | (floor + _HOPE < beside), guess, floor)
        trial = self._apart(a, b, block._replace(floor=guess))
        np.maximum(floor, trial.out.exponent - 2, out=floor)
        is_right = floor >= guess
        found = trial.out.parts * is_right, np.where(is_right, trial.out.exponent, ZERO_EXPONENT)
        parts = self.out.parts[:, points].copy()
        arrays.add_into(parts, self.out.exponent[points], *found, 1.0)
        self.out.parts[:, points] = parts
        self._charges[points] += trial._charges * is_right + bound.ADD
        self._rounding = max(self._rounding, trial._rounding)
        floor[is_right] = SETTLED
        if (unseen := floor <= UNKNOWN).any():  # these may have no term at all, which a count of them shows
            marks = _marks(a, block.i0, block.i1), _marks(b, block.j0, block.j1)
            whole = Block(
                0, block.i1 - block.i0, 0, block.j1 - block.j0, block.offset, np.where(unseen, -1, SETTLED)
            )
            floor[unseen & (self._apart(*marks, whole).out.exponent == ZERO_EXPONENT)] = SETTLED

    @staticmethod
    def _apart(a: Numbers, b: Numbers, block: Block) -> "Sums":
        """The block's own sums, from its first point."""
        size = len(block.floor)
        sums = Sums(Numbers(np.zeros((2, size)), np.full(size, ZERO_EXPONENT, np.int64)), block.k0)
        sums._cover(a, b, block)
        return sums

    def _cover(self, a: Numbers, b: Numbers, whole: Block) -> None:
        blocks = [whole]
        while blocks:
            if (block := _tightened(a, b, blocks.pop())) is not None:
                blocks += self._take(a, b, block)

    def _take(self, a: Numbers, b: Numbers, block: Block) -> list[Block]:
        """Add a block, or return the smaller ones that stand for it."""
        i0, i1, j0, j1, k0, floor = block
        direct, _ = _direct_cost(a, b, block)
        if direct <= _BLOCK_COST:
            return self._directly(a, b, block)
        x, y, bits = a.exponent[i0:i1], b.exponent[j0:j1], min(i1 - i0, j1 - j0).bit_length()
        tilt = envelope.best_tilt(x, y, floor, block.offset, _DEEPEST - 6 - bits)
        tops = envelope.peak(x, 1, tilt, 0)[0] + 1, envelope.peak(y, 1, tilt, 0)[0] + 1
        depth = sum(tops) + envelope.peak(floor, -1, tilt, block.offset)[0] + bits
        if depth <= -_NEGLIGIBLE:
            self._charge(block, 1)
            return []
        (p0, p1), (q0, q1) = (
            envelope.span(e, 1, tilt, max(top - depth - _NEGLIGIBLE - 2, UNKNOWN * 2))
            for e, top in zip((x, y), tops, strict=True)
        )
        kept = Block(i0 + p0, i0 + p1, j0 + q0, j0 + q1, k0, floor)
        if kept.rows < block.rows or 4 * (p1 - p0) * (q1 - q0) < 3 * len(x) * len(y):
            self._charge(block, 1)
            return [kept]
        fits = depth <= _DEEPEST and block.rows <= bound.MAX_TRANSFORM
        if direct <= min(
            block.rows * _ROW_COST * (1 if fits else 2) + _BLOCK_COST * (not fits), _MOST_DIRECT
        ):
            return self._directly(a, b, block)
        if not fits:
            return _halves(block, depth)
        self._transform(a, b, block, tilt, [FIXED_BITS - top for top in tops])
        self._charge(block, bound.truncation_error(depth) + bound.ADD, bound.TRANSFORM)
        return []

    def _charge(self, block: Block, units: int, rounding: int = 0) -> None:
        self._charges[block.k0 - self.origin : block.k1 - self.origin] += units
        self._rounding = max(self._rounding, rounding)

    def _directly(self, a: Numbers, b: Numbers, block: Block) -> list[Block]:
        i0, i1, j0, j1, k0, floor = block
        if _direct_cost(a, b, block)[1]:
            a, b, i0, i1, j0, j1 = b, a, j0, j1, i0, i1
        terms = np.flatnonzero(a.parts[0, i0:i1]) + i0
        self.add_shifted(
            Numbers(a.parts.take(terms, 1), a.exponent[terms]), terms, b, Block(0, 0, j0, j1, k0, floor)
        )
        return []

    def add_shifted(self, weights: Numbers, shifts: Any, b: Numbers, block: Block) -> None:
        """Add Σ weights[t] b[s − shifts[t]] term by term, within the block's range of b and at its points."""
        where = self.origin, block.k0, block.floor
        arrays.add_product(*self.out, *where, *weights, shifts, *b, block.j0, block.j1, *self._tiles[0])
        self._charge(block, bound.ADD * -(-len(shifts) // GROUP), bound.GROUP_SUM)

    def _transform(self, a: Numbers, b: Numbers, block: Block, tilt: int, shifts: list[int]) -> None:
        i0, i1, j0, j1, _, floor = block
        rows, constants = block.rows, (tables.moduli(), tables.roots_of_two())
        is_square, pays = a is b and (i0, i1) == (j0, j1), rows >= _PARALLEL
        if len(self._room) < (needed := rows * (2 - is_square)):
            self._room = tables.on_cache_lines(needed, 8, np.empty)
        x, y = self._room[:rows], self._room[needed - rows : needed]

        def encode(part: int) -> None:
            share = part * rows // 4, (part + 1) * rows // 4
            residues.encode(x, *share, *a, i0, i1 - i0, tilt, shifts[0], *constants, self._tiles[part][0])
            if not is_square:
                residues.encode(y, *share, *b, j0, j1 - j0, tilt, shifts[1], *constants, self._tiles[part][0])

        def decode(part: int) -> None:
            low, high = part * len(floor) // 2, (part + 1) * len(floor) // 2
            share = rows.bit_length() - 1, block.offset + low, block.offset + high
            residues.decode(
                x,
                *share,
                *self.out,
                i0 + j0 - self.origin,
                floor[low:],
                tilt,
                sum(shifts),
                *constants,
                *self._tiles[part],
            )

        both(encode, pays=pays)
        both(lambda part: residues.multiply_half(x, y, is_square, part, constants[0]), pays=pays)
        both(decode, pays=pays)


def _marks(a: Numbers, first: int, last: int) -> Numbers:
    """1 for each number that is not zero."""
    present = a.parts[0, first:last] > 0
    return Numbers(np.stack([present / 2, np.zeros(len(present))]), np.where(present, 1, ZERO_EXPONENT))


def _tightened(a: Numbers, b: Numbers, block: Block) -> Block | None:
    """The same terms, in ranges that neither start nor end in a zero or a settled point. None if there are none."""
    while True:
        i0, i1, j0, j1, k0, floor = block
        low, high = max(i0 + j0 - k0, 0), max(i1 + j1 - 1 - k0, 0)
        first, last = envelope.span(floor[low:high], -1, 0, -SETTLED)
        k0, k1, floor = k0 + low + first, k0 + low + last, floor[low + first : low + last]
        i0, i1, j0, j1 = max(i0, k0 - j1 + 1), min(i1, k1 - j0), max(j0, k0 - i1 + 1), min(j1, k1 - i0)
        if k0 >= k1 or i0 >= i1 or j0 >= j1:
            return None
        p0, p1 = envelope.span(a.exponent[i0:i1], 1, 0, ZERO_EXPONENT)
        q0, q1 = envelope.span(b.exponent[j0:j1], 1, 0, ZERO_EXPONENT)
        block = Block(i0 + p0, i0 + p1, j0 + q0, j0 + q1, k0, floor)
        if (p1 - p0, q1 - q0) == (i1 - i0, j1 - j0):
            return block


def _direct_cost(a: Numbers, b: Numbers, block: Block) -> tuple[int, bool]:
    """In terms, and whether the sum should run over b, which has fewer that are not zero."""
    i0, i1, j0, j1, _, floor = block
    width = min(len(floor), 16 * int(np.count_nonzero(floor != SETTLED)))
    over_a = np.count_nonzero(a.parts[0, i0:i1] > 0) * (min(width, j1 - j0) + 16)
    over_b = np.count_nonzero(b.parts[0, j0:j1] > 0) * (min(width, i1 - i0) + 16)
    return int(min(over_a, over_b)) + _GROUP_COST * width, bool(over_b < over_a)


def _halves(block: Block, depth: int) -> list[Block]:
    """Split the points if their floors bulge, since each half can then have its own tilt. Else split a factor."""
    i0, i1, j0, j1, k0, floor = block
    middle = len(floor) // 2
    around = floor[max(middle - 32, 0) : middle + 32]
    bulge = int(around[around != SETTLED].max(initial=UNKNOWN)) - (int(floor[0]) + int(floor[-1])) // 2
    if len(floor) > max(i1 - i0, j1 - j0) or (middle and 3 * bulge > depth):
        return [block._replace(floor=floor[:middle]), block._replace(k0=k0 + middle, floor=floor[middle:])]
    if i1 - i0 >= j1 - j0:
        return [block._replace(i1=(i0 + i1) // 2), block._replace(i0=(i0 + i1) // 2)]
    return [block._replace(j1=(j0 + j1) // 2), block._replace(j0=(j0 + j1) // 2)]
