"""The cases of a statement, or of a sum within it, as a region in which each index is a linear form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from ..effort import Effort
from ..unknowns import Value
from .regions import Linear, bounds, unknown

Signs = frozenset[int]
ANY, ZERO, POSITIVE = frozenset((-1, 0, 1)), frozenset((0,)), frozenset((1,))
NOT_NEGATIVE, NOT_ZERO = ZERO | POSITIVE, ANY - ZERO


@dataclass(frozen=True)
class Scope:
    """Names that are ``moving`` and names that are ``fixed``, with ``facts`` that are at least 0 in every case."""

    effort: Effort
    moving: Mapping[str, Linear] = field(default_factory=dict)
    fixed: Mapping[str, Value] = field(default_factory=dict)
    facts: list[Linear] = field(default_factory=list)
    numbers: Iterator[int] = field(default_factory=count)

    def fresh(self) -> Linear:
        """An unknown that is not yet in use."""
        return unknown(next(self.numbers))

    def given(self, *facts: Linear) -> Scope:
        """The cases in which some more forms are at least 0."""
        return replace(self, facts=[*self.facts, *facts])

    def binding(self, name: str, value: Linear | Value) -> Scope:
        """The scope with one more name, which hides any other of its kind."""
        moving, fixed = ({k: v for k, v in part.items() if k != name} for part in (self.moving, self.fixed))
        (moving if isinstance(value, Linear) else fixed)[name] = value
        return replace(self, moving=moving, fixed=fixed)

    @property
    def unnamed(self) -> Scope:
        """The same cases, with no name in force."""
        return replace(self, moving={}, fixed={})

    @property
    def is_empty(self) -> bool:
        """Whether it is shown that there is no case."""
        return bounds(self.facts, Linear(), self.effort) is None

    def limits(self, form: Linear) -> tuple[int | None, int | None]:
        """Bounds on an integer. They cross if there is no case."""
        return bounds(self.facts, form, self.effort) or (1, -1)

    def signs(self, form: Linear) -> Signs:
        """The signs that a form may have."""
        low, high = self.limits(form.whole)
        first, last = (
            -1 if low is None else max(min(low, 1), -1),
            1 if high is None else max(min(high, 1), -1),
        )
        return frozenset(range(first, last + 1))


def times(a: Signs, b: Signs) -> Signs:
    """The signs of a product."""
    return frozenset(x * y for x in a for y in b)


def plus(a: Signs, b: Signs) -> Signs:
    """The signs of a sum."""
    return ANY if -1 in times(a, b) else frozenset(x or y for x in a for y in b)


def negated(a: Signs) -> Signs:
    """The signs of the negative."""
    return frozenset(-x for x in a)
