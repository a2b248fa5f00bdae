"""A sum that cannot be enclosed, but whose terms keep one sign, lies beyond each of its later partial sums."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from flint import arb

from ..language.tree import Kind, Node, Statement
from .effort import Undefined, Unusable
from .evaluator import Evaluator, Indices, is_series
from .scalars import SIGNS, sign, text
from .unknowns import Value, known

#: Terms added past the index from which they keep their sign.
_TERMS = 120


class Beyond(NamedTuple):
    """A number that is at least (``direction`` 1) or at most (−1) the ``bound``, or is infinite that way."""

    bound: Value
    direction: int

    def __str__(self) -> str:
        return f"{'>=' if self.direction > 0 else '<='} {text(arb(self.bound), 8)}"


def overshoot(evaluator: Evaluator, goal: Statement, at: Indices) -> list[Value] | None:
    """Both sides, one of them a `Beyond`, if one is an infinite sum whose partial sum already breaks the goal."""
    sides = goal.relation.args
    for position in (0, 1) if not is_series(goal) else ():
        with suppress(Unusable, Undefined):
            found = _beyond(evaluator, sides[position], at)
            if found is None or not all(evaluator.holds(guard, at) for guard in goal.guards):
                continue
            other = known(evaluator.value(sides[1 - position], at))
            outcome = -found.direction if position else found.direction
            if sign(found.bound - other) == found.direction and outcome not in SIGNS[goal.relation.op]:
                return [other, found] if position else [found, other]
    return None


def _beyond(evaluator: Evaluator, node: Node, at: Indices) -> Beyond | None:
    if node.op == "defined" and not node.args:
        return _beyond(evaluator, evaluator.claim.definitions[node.name].body, {})
    if node.op in ("total", "mean"):
        f, low = evaluator.value(node.args[0], at), 0
        form = evaluator.operators.structure.form(f)

        def term(n: int) -> Value:
            return f(n) * (n if node.op == "mean" else 1)

    elif node.op == "sum" and node.args[3].op == "inf" and node.kind is not Kind.SERIES:
        body, name, low = node.args[0], node.args[1].name, evaluator.value(node.args[2], at)
        form = evaluator.formulas.along(body, name, at)

        def term(n: int) -> Value:
            return evaluator.value(body, {**at, name: n})

    else:
        return None
    for direction, relation in ((1, ">="), (-1, "<=")):
        with suppress(Unusable):
            truths, start = form.truth(relation)
            if truths == {True}:
                return Beyond(
                    known(evaluator.operators.add_up(term, low, max(start, low) + _TERMS)), direction
                )
    return None
