"""Which of the checker's laws may bear on some atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import permutations, product

from ...replay.algebra.conditions import Wanted
from ...replay.algebra.facts import Facts, remembered
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import (
    DECLARED,
    ONE,
    ZERO,
    Atom,
    Term,
    Z,
    atom,
    depends,
    factors,
    gf,
    lifted,
    line,
    renamed,
)
from ...replay.algebra.terms import product as product_of
from ...replay.calculus.coefficients import at
from ...replay.calculus.convergence import ratio
from ...replay.calculus.degrees import last_index
from ...replay.calculus.derivatives import opened
from .lagrange import inversions

#: A law's name and terms, and whether it is an identity that defines a base.
Law = tuple[str, tuple[Term, ...], bool]
#: The most terms of a sequence that are written out, and of a sum that are split off.
_SHORT, _FEW = 12, 3


def laws_for(facts: Facts, pool: Sequence[Atom], wanted: Sequence[Atom], effort: int) -> Iterator[Law]:
    """Laws for the ``pool`` of atoms, of which the ``wanted`` are the goal's."""
    for base in dict.fromkeys(part.args[0] for part in pool if part.op == "series"):
        yield from _of_base(facts, base)
    for part in wanted if effort else ():
        if part.op == "series" and part.args[2] == 1 and part.args[0].atoms[0].op == "terms":
            yield from _at_one(facts, part.args[0])
    for part in pool:
        if name := _of_atom(facts, part, bool(effort and part in wanted)):
            yield name, (lifted(part),), False
        for factor, count in factors(part.args[0])[1] if effort and part.op == "at" else ():
            if count < 0 and all(a == Z.atom or not a.series for a in factor.atoms):
                yield "recurrence", (lifted(part), factor), False
    for first, second in permutations([part for part in pool if part.op in ("power", "exp")], 2):
        if first.op == second.op and first.args[:-1] == second.args[:-1]:
            x, y = first.args[-1], second.args[-1]
            if ((x - y).literal or 0) > 0 or ((x / y).value or 0) > 1:
                yield "powers", (lifted(first), lifted(second)), False
    for part in (part for part in pool if part.op == "reciprocal" and part.args[0].constant < 0):
        yield "factorial", (atom("reciprocal", part.args[0] + 1),), False
    yield from _of_binomials([part for part in pool if part.op == "binomial"])


@remembered
def _of_base(facts: Facts, base: Term) -> list[Law]:
    part, series = base.atoms[0], gf(base)
    if part.op in ("whole", "tails", "implicit"):
        return [(part.op, (series,), True)]
    if part.op in DECLARED:
        last = last_index(facts, base)
        return (
            [("polynomial", (series,), True)]
            if last and last.literal is not None and last.literal <= _SHORT
            else []
        )
    found = [(name, terms, True) for name, terms in inversions(facts, base)]
    if any(
        a.op == "power" and depends(a.args[0], part.args[1]) and not a.args[1].integer
        for a in part.args[0].atoms
    ):
        found.append(("shifted", (series, ONE), True))
    if any(name != "shifted" for name, *_ in found) and not _is_hypergeometric(facts, part):
        return found
    for start in map(lifted, range(_FEW + 1)):
        with suppress(Unjustified, Wanted):
            body = facts.over(start, None).substitute(part.args[0], {part.args[1]: facts.fresh})
            if not any(a.op in ("inverse", "step") and depends(a, facts.fresh) for a in body.atoms):
                names = ["divisor"] * depends(body.denominator, facts.fresh)
                names += ["hypergeometric"] * (
                    not any(a.op == "at" and depends(a, facts.fresh) for a in body.atoms)
                )
                return [*found, *((name, (series, start), True) for name in names)]
    return found


@remembered
def _at_one(facts: Facts, base: Term) -> list[Law]:
    """Gauss's sum, if the ratio of a base's terms has two linear factors above, and n + 1 and another below."""
    n = facts.fresh
    with suppress(Unjustified, Wanted):
        top, below = ratio(facts, base.atoms[0], 0)
        sides = [
            [line(f, n) for f, k in factors(side)[1] for _ in range(k) if depends(f, n)]
            for side in (top, below)
        ]
        upper, lower = ([ends[1] / ends[0] for ends in side if ends] for side in sides)
        if len(upper) == len(lower) == 2 and ONE in lower:
            return [("gauss", (gf(base), *upper, lower[0] + lower[1] - 1), False)]
    return []


def _is_hypergeometric(facts: Facts, base: Atom) -> bool:
    with suppress(Unjustified, Wanted):
        return bool(ratio(facts, base, _SHORT))
    return False


def _of_atom(facts: Facts, part: Atom, closely: bool) -> str | None:
    match part.op:
        case "power" if any(scale.q > 1 for scale in part.args[1].top.values()):
            return "root"
        case "inverse":
            return "inverse"
        case "reciprocal" if part.args[0].constant >= 1:
            return "factorial"
        case "product" if closely:
            return "last factor"
        case "tail" if closely:
            return "tails"
    return None


def _of_binomials(atoms: Sequence[Atom]) -> Iterator[Law]:
    """Pascal's rule and its kin, between nearby coefficients."""
    families: dict[tuple[Term, ...], list[tuple[int, ...]]] = {}
    for part in atoms:
        offsets = tuple(int(argument.constant.floor()) for argument in part.args)
        families.setdefault(tuple(a - k for a, k in zip(part.args, offsets, strict=True)), []).append(offsets)
    for (top, bottom), members in families.items():
        rows, columns = (range(min(side), max(side) + 1) for side in zip(*members, strict=True))
        for i, j in product(rows, columns) if len(rows) * len(columns) <= 25 else ():
            names = {"next column": j + 1 in columns, "next row": i + 1 in rows}
            names["pascal"] = all(names.values())
            yield from ((name, (top + i, bottom + j), False) for name, applies in names.items() if applies)


def reindexings(part: Atom, sums: Sequence[Atom]) -> Iterator[tuple[Term, ...]]:
    """The changes of index that take a sum to the range of one like it, give or take a few terms."""
    low, high = part.args[2:]
    for other in (other for other in sums if (other.op, other.series) == (part.op, part.series)):
        first, last = other.args[2:]
        forward = [(ONE, shift) for shift in (ZERO, ONE, -ONE, low - first, high - last)]
        for slope, shift in dict.fromkeys([*forward, (-ONE, high + first), (-ONE, low + last)]):
            ends = (low - shift, high - shift) if slope == 1 else (shift - high, shift - low)
            gaps = [(ends[0] - first).literal, (ends[1] - last).literal]
            near = all(gap is not None and abs(gap) <= _FEW for gap in gaps) and (slope, shift, *gaps) != (
                1,
                0,
                0,
                0,
            )
            if near and _unknowns(part, slope, shift) == _unknowns(other, ONE, ZERO):
                yield lifted(part), slope, shift, first, last


@lru_cache(maxsize=2_000)
def _unknowns(part: Atom, slope: Term, shift: Term) -> set[Atom]:
    """The unknown factors of a sum's terms, after a change of index."""
    body, index = part.args[:2]
    unknown = product_of(lifted(a) for a in body.atoms if a.op in ("at", "tail", "series"))
    return set(renamed(unknown, {index.atom: slope * atom("integer", name="%any") + shift}).atoms)


@remembered
def partings(facts: Facts, part: Atom) -> list[tuple[Term, ...]]:
    """The ways to sum by parts: each factor that is a coefficient has its partial sums as a coefficient too."""
    found: list[tuple[Term, ...]] = []
    low, high = part.args[2:]
    with suppress(Unjustified, Wanted):
        body, _ = opened(facts, part)
        for factor, count in factors(body)[1]:
            series, index = factor.atom.args if factor.atom and factor.atom.op == "at" else (ZERO, ZERO)
            differenced = any(a.op == "power" and a.args[0] == 1 - Z for a in series.atoms)
            if count == 1 and differenced and not depends(index - facts.fresh, facts.fresh):
                found.append(
                    (at(facts.over(low - 1, high), series / (1 - Z), index), body / factor, low, high)
                )
    return found
