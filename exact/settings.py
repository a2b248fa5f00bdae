"""The one guard of settings that a whole process shares.

flint has one working precision and one length of series for all threads. mpmath has one precision too, which
sympy changes while it evaluates. Whatever sets or relies on them holds one lock, so threads take turns, and a
call gives what it gives alone. No other file assigns to those settings.
"""

import functools
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

_lock = threading.RLock()


def _new_lock() -> None:
    """A forked child lacks the thread that may hold its parent's lock."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_lock)


@contextmanager
def exclusive() -> Iterator[None]:
    """Keep other threads' calls waiting while a block runs, or as `@exclusive()` a function. It may be nested."""
    with _lock:
        yield


@contextmanager
def _flint_setting(name: str, value: int) -> Iterator[None]:
    from flint import ctx

    with _lock:
        before = getattr(ctx, name)
        try:
            setattr(ctx, name, value)
            yield
        finally:
            setattr(ctx, name, before)


def working_precision(bits: int) -> AbstractContextManager[None]:
    """Have flint's balls work with so many bits while a block runs, and keep other threads waiting.

    >>> from flint import arb
    >>> with working_precision(200):
    ...     (arb(1) / 3).rel_accuracy_bits() > 190
    True
    """
    return _flint_setting("prec", bits)


def series_length(terms: int) -> AbstractContextManager[None]:
    """Let flint's series have so many terms while a block runs, and keep other threads waiting."""
    return _flint_setting("cap", terms)


if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """As in later Pythons, with no lock of its own: a thread could hold that while it waits for the guard."""

        def __init__(self, function: Any) -> None:
            super().__init__(function)
            self.lock = nullcontext()
