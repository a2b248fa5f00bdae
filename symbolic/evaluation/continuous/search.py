"""The search for a counterexample among the values of functions at points, their jumps included."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

from flint import arb, fmpq

from ....exact.settings import working_precision
from ...deadline import Deadline, OutOfTime
from ...language.claim import Claim
from ...language.text import statement_text
from ...language.tree import Statement, number
from ..effort import Divergent, Effort, Undefined, Unmet, Unusable
from ..results import Counterexample, Search
from ..scalars import PRECISION, SIGNS, is_ball, rational, sign, text
from ..unknowns import Value
from .functions import Functions
from .instances import drawn
from .numbers import Names

_STEPS, _STEPS_FOR_EACH = 60_000, 4_000
_USUAL = [fmpq(1, 2), fmpq(1), fmpq(3, 2), fmpq(2), fmpq(1, 5), fmpq(11, 4)]
_MAX_POINTS, _MAX_PLACES, _DEPTH = 16, 12, 4
#: Values agree if their difference is within this part of them, and is not shown to be other than 0.
_CLOSE = arb(10) ** -6


def search(
    claim: Claim, deadline: Deadline, *, instances: int, seed: int = 0, asserts_convergence: bool = True
) -> Search:
    """Compare the goals on up to ``instances`` instances. A failure that is not shown in full is a ``suspect``.

    >>> keys = {"define": "f(x) = indicator(x < 1)", "functions": "f"}
    >>> claim = Claim.parse("f(x) = indicator(x <= 1) for x > 0", **keys)
    >>> print(search(claim, Deadline.after(10), instances=1).counterexample)
    at x = 1, the left side is 0 and the right side is 1
    """
    found, seen, dropped, spent = Search(0, 0, ""), set(), Counter[str](), 0
    free = claim.constants or claim.integers or claim.sequences or claim.functions
    with working_precision(PRECISION), suppress(OutOfTime):
        for attempt in range(20 + 3 * instances if free else 1):
            tired = spent > _STEPS_FOR_EACH * instances * (1 if found.instances else 5)
            if found.counterexample or found.instances >= instances or tired:
                break
            effort = Effort(deadline, _STEPS)
            try:
                trial = _Trial(*drawn(claim, Random(f"{seed} {attempt}"), effort), bool(free))
                if (key := str(trial.described())) not in seen:
                    seen.add(key)
                    trial.check_assumptions()
                    found = trial.compared(found, asserts_convergence)
                    dropped.update(trial.gaps)
            except (Unmet, Undefined):
                pass
            except (Unusable, RecursionError) as error:
                dropped[str(error) if isinstance(error, Unusable) else "the formulas nest too deeply"] += 1
            spent += effort.spent
    scope = (
        f"{found.instances} instance{'s' * (found.instances != 1)}; irrational values were compared as balls"
    )
    gaps = tuple(
        f"{count} dropped in whole or in part, as {reason}" for reason, count in dropped.most_common(2)
    )
    return replace(found, scope=scope, gaps=gaps)


class _Trial:
    def __init__(self, instance: Functions, formulas: dict[str, str], free: bool) -> None:
        self.instance, self.formulas, self.claim, self.free = instance, formulas, instance.claim, free
        #: Whether the assumptions are shown to hold everywhere, and not only where they were tried.
        self.shown, self.gaps = True, set[str]()

    def check_assumptions(self) -> None:
        for statement in self.claim.assumptions:
            for place in self._places(statement):
                left, right = self._sides(statement, place)
                if not self._agree(statement.relation.op, left, right):
                    raise Unmet
                self.shown &= sign(left - right) is not None and self.instance.enclosed
            self.shown &= not (statement.ranges or statement.variable) or self._holds_throughout(statement)

    def _holds_throughout(self, statement: Statement) -> bool:
        """Whether an assumption says f(x) ≥ 0 of a function with no negative part."""
        left, right = (side.args[0] if side.op == "curve" else side for side in statement.relation.args)
        plain = (statement.relation.op, left.op, right) == (">=", "value", number(0))
        shape = (
            self.instance.shapes.get(left.args[0].name) if plain and left.args[0].op == "function" else None
        )
        return shape is not None and all(scale > 0 for scale in shape.values())

    def compared(self, found: Search, asserts_convergence: bool) -> Search:
        count = 0
        for goal in self.claim.goals:
            for place in self._places(goal):
                try:
                    left, right = self._sides(goal, place)
                    agree = self._agree(goal.relation.op, left, right)
                except Undefined as error:
                    self.gaps.add("the claim is undefined there")
                    diverges = isinstance(error, Divergent)
                    if self.shown and not found.undefined and (asserts_convergence or not diverges):
                        reason = "an integral diverges" if diverges else error.reason
                        failure = self._failure(goal, place, "undefined", "undefined", reason)
                        found = replace(found, undefined=replace(failure, always=not self.free))
                    continue
                except Unusable as error:
                    self.gaps.add(str(error))
                    continue
                count += 1
                if not agree:
                    failure = self._failure(goal, place, text(left), text(right), f"{goal.relation.op} fails")
                    if self.shown and self.instance.enclosed:
                        return replace(found, counterexample=failure, suspect=None)
                    found = replace(found, suspect=found.suspect or failure)
        return replace(found, instances=found.instances + bool(count), comparisons=found.comparisons + count)

    def _agree(self, op: str, left: Value, right: Value) -> bool:
        """False only if a comparison fails for certain, or by far where the values are not enclosed."""
        gap = left - right
        close = bool(abs(gap) < _CLOSE * (1 + abs(left)))
        if sign(gap) is not None and (self.instance.enclosed or not close):
            return sign(gap) in SIGNS[op]
        if close and 0 in SIGNS[op]:
            return True
        raise Unusable("the two sides are too close to tell apart, or their balls too wide")

    def _sides(self, statement: Statement, place: Names) -> tuple[Value, Value]:
        sides = (side.args[0] if side.op == "curve" else side for side in statement.relation.args)
        left, right = (self.instance.number(side, place) for side in sides)
        return left, right

    def _places(self, statement: Statement) -> Iterator[Names]:
        """The first values of the indices, each with some points."""
        for indices in islice(self._indices(statement, 0, {}), _MAX_PLACES):
            if statement.variable:
                places = ({**indices, statement.variable: x} for x in self._points(statement, indices))
                yield from (place for place in places if self._is_in_range(statement, place))
            else:
                yield indices

    def _is_in_range(self, statement: Statement, place: Names) -> bool:
        """Whether a point is in a narrowed range, which stands as the same indicators on both sides."""
        left, right = (side.args[0] if side.op == "curve" else side for side in statement.relation.args)
        while 0 in SIGNS[statement.relation.op] and left.op == right.op == "*":
            if left.args[0] != right.args[0] or left.args[0].op != "indicator":
                break
            with suppress(Undefined, Unusable):
                if not self.instance.number(left.args[0], place):
                    return False
            left, right = left.args[1], right.args[1]
        return True

    def _indices(self, statement: Statement, depth: int, names: Names) -> Iterator[Names]:
        instance = self.instance
        if depth == len(statement.ranges):
            yield from [names] * all(instance.holds(guard, names) for guard in statement.guards)
            return
        span = statement.ranges[depth]
        low = instance.number(span.low, names)
        high = low + _DEPTH if span.high is None else min(low + _DEPTH, instance.number(span.high, names) + 1)
        for index in range(low, high):
            yield from self._indices(statement, depth + 1, {**names, span.name: index})

    def _points(self, statement: Statement, indices: Names) -> list[fmpq]:
        """The usual points, and those at and after which the formulas change."""
        breaks = {fmpq(rational(node.value)) for node in self.claim.nodes() if node.op == "number"}
        breaks |= {fmpq(value) for value in self.instance.values.values() if not is_ball(value)}
        own: set[fmpq] = set()
        for side in statement.relation.args:
            with suppress(Unusable, Undefined):
                shape = self.instance.function(side, indices) if _may_jump(self.claim) else {}
                own.update(place for bump in shape for place in bump[:2] if place is not None)
        others = sorted(own)[:5] + sorted(breaks, reverse=True)[:3] * _may_jump(self.claim)
        points = dict.fromkeys([*_USUAL, *others, *(place + fmpq(1, 3) for place in others)])
        near = self.instance.enclosed
        return [x for x in points if x > 0 and (near or x < 3)][: _MAX_POINTS + len(_USUAL)]

    def described(self) -> tuple[dict[str, str | tuple[str, ...]], dict[str, str]]:
        """Each symbol's value as text, and how each sequence goes on."""
        instance = self.instance
        values: dict[str, str | tuple[str, ...]] = {
            f"{name}(x)": shape for name, shape in self.formulas.items()
        }
        values |= {name: tuple(map(text, terms.first[:6])) for name, terms in instance.sequences.items()}
        values |= {name: text(value) for name, value in instance.values.items()}
        rests = {True: "then as the assumptions require", False: "then zeros"}
        return values, {name: rests[bool(terms.rule)] for name, terms in instance.sequences.items()}

    def _failure(self, goal: Statement, place: Names, left: str, right: str, reason: str) -> Counterexample:
        values, afterwards = self.described()
        at = {name: text(value) for name, value in place.items()}
        return Counterexample(values, at, statement_text(goal), left, right, reason, afterwards)


def _may_jump(claim: Claim) -> bool:
    """Whether a formula has cases, or takes a function at a point that a number delays."""
    points = (part for node in claim.nodes() if node.op == "value" for part in node.args[1].walk())
    delayed = any(part.op not in ("variable", "-") for part in points)
    return delayed or any(node.op in ("indicator", "abs", "min", "max") for node in claim.nodes())
