"""A limit on work that long loops look at. It counts CPU time, so a busy machine gets as far as an idle one."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass


class OutOfTime(Exception):
    """The time allowed has passed."""


def last_resort(seconds: float) -> float:
    """The seconds on the wall clock that work is given in which to use so many seconds of CPU."""
    return 60 + 30 * seconds


@dataclass(frozen=True)
class Deadline:
    """A reading of this thread's CPU clock, which means nothing in another thread."""

    end: float
    #: A moment on the monotonic clock that ends the work too, however little CPU it was given.
    wall_end: float = math.inf

    @classmethod
    def after(cls, seconds: float) -> Deadline:
        """The moment when this thread has used ``seconds`` more of CPU."""
        return cls(time.thread_time() + seconds, time.monotonic() + last_resort(seconds))

    @property
    def left(self) -> float:
        """Seconds of CPU until the deadline."""
        return 0.0 if time.monotonic() > self.wall_end else max(0.0, self.end - time.thread_time())

    def share(self, fraction: float) -> Deadline:
        """An earlier deadline, after that part of the time left."""
        return Deadline(time.thread_time() + self.left * fraction, self.wall_end)

    def check(self) -> None:
        """Raise OutOfTime if the deadline has passed."""
        if not self.left:
            raise OutOfTime
