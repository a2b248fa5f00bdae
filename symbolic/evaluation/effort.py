"""The ways in which an evaluation gives no value, and the meter that bounds its work."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..deadline import Deadline


class Undefined(Exception):
    """The formula has no value here. ``names`` are those on which the cause depends, once known."""

    def __init__(self, reason: str, names: Iterable[str] | None = None) -> None:
        super().__init__(reason)
        self.reason, self.names = reason, None if names is None else frozenset(names)


class Divergent(Undefined):
    """An infinite sum has no value."""

    def __init__(self) -> None:
        super().__init__("an infinite sum diverges")


class Unusable(Exception):
    """Nothing can be concluded: the value is too large, or too hard to find."""


class Unmet(Unusable):
    """The instance does not meet the assumptions."""


class Unshown(Unusable):
    """No rule settles what happens at every index. The first terms may still suggest it."""


class TooLate(Unusable):
    """A formula is known to change at an index that is out of reach, so its first terms suggest nothing."""

    def __init__(self) -> None:
        super().__init__("a formula settles too late")


@dataclass
class Effort:
    """A count of steps, so that giving up does not depend on the machine's speed."""

    deadline: Deadline
    limit: int
    spent: int = 0
    next_look: int = 0

    def spend(self, steps: int = 1) -> None:
        """Count steps about to be taken. Raises Unusable past the limit, and OutOfTime past the deadline."""
        self.spent += steps
        if self.spent >= self.next_look:
            if self.spent > self.limit:
                self.spent = self.limit
                raise Unusable("the evaluation takes too many steps")
            self.deadline.check()
            self.next_look = self.spent + 64
