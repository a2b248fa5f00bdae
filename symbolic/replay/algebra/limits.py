"""How a rule declines, and the bounds on the work that it may do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_meter: ContextVar[Callable[[int], None] | None] = ContextVar("meter", default=None)


class Unjustified(Exception):
    """A rule does not apply, or its side condition was not shown. This says nothing of the claim."""


def ensure(shown: object, reason: str) -> None:
    """Raise Unjustified unless a side condition was shown."""
    if not shown:
        raise Unjustified(reason)


def spend(work: int) -> None:
    """Report work, in about the cost of multiplying two monomials."""
    if meter := _meter.get():
        meter(work)


@contextmanager
def metered(meter: Callable[[int], None]) -> Iterator[None]:
    """Pass all work to ``meter``, which may raise to stop it."""
    token = _meter.set(meter)
    try:
        yield
    finally:
        _meter.reset(token)
