"""When to give up on another process: it has used its CPU time, or it has stopped using any."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

import psutil

#: A process hangs if it gains less than `PROGRESS` seconds of CPU in `PATIENCE` seconds on the wall clock.
PROGRESS, PATIENCE = 0.1, 60.0
#: A longer gap between two looks means that the watcher was suspended, and most likely the process with it.
_LONGEST_GAP = 1.0
OVERRAN, HUNG = "the time ran out, and the engine was stopped", "the engine hung, and was stopped"


@dataclass(frozen=True)
class Began:
    """A process's word that it begins a call, and its CPU clock then.

    It gives its own ``pid``, because on Windows the process that was started may be only a launcher.
    """

    pid: int
    clock: float


def cpu_clock(pid: int) -> float | None:
    """The seconds of CPU that a process has used, if the system tells."""
    try:
        times = psutil.Process(pid).cpu_times()
    except (psutil.Error, OSError):
        return None
    return float(times.user + times.system)


@dataclass
class Watch:
    """One call, which may use ``seconds`` of CPU."""

    seconds: float
    began: Began | None = None
    _used: float = 0.0
    _stalled: float = 0.0
    _looked: float = field(default_factory=lambda: time.monotonic())

    def reason_to_stop(self) -> str | None:
        """Look at the process, as one should several times a second."""
        now = time.monotonic()
        gap, self._looked = min(now - self._looked, _LONGEST_GAP), now
        self._stalled += gap
        if self.began:
            clock = cpu_clock(self.began.pid)
            # Where the system keeps the clock to itself, the wall clock has to stand in for it.
            used = self._used + self._stalled if clock is None else clock - self.began.clock
            if used > self.seconds:
                return OVERRAN
            if used >= self._used + PROGRESS:
                self._used, self._stalled = used, 0.0
        return HUNG if self._stalled > PATIENCE else None
