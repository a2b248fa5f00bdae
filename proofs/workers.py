"""Calls made in child processes, which can be killed whatever library they are stuck in.

The children are plain interpreters that import only this package. Those of multiprocessing would either run
the caller's script again, which fails in a notebook or without a ``__main__`` guard, or fork its threads.
"""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, TypeVar

from ..exact.exceptions import InputError
from ..symbolic.deadline import last_resort
from .watch import Began, Watch

Value = TypeVar("Value")

# Ctrl-C reaches the whole process group, and only the parent should answer it.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"from {__name__} import serve; serve()"
)
#: Seconds of CPU past its own limit in which the engine may still hand in what it has.
GRACE = 3.0
#: On Windows, Ctrl-C does not interrupt a wait, so the waits are short.
_POLL = 0.05
#: Seconds of CPU past its limit at which a child ends itself, in case its parent was killed.
_ORPHANED = 5.0
#: The longest time that every system's timers take.
_LONGEST = 2e6


@dataclass(frozen=True)
class Stopped:
    """Stands for the value of a call that gave none."""

    reason: str


def attempt(call: Callable[[], Value]) -> Value | Stopped:
    """The value of a call in this process. Bad input raises, and any other failure becomes `Stopped`."""
    try:
        return call()
    except InputError:
        raise
    except Exception as error:
        return Stopped(f"the engine failed with {type(error).__name__}: {str(error)[:200]}")


def as_finished(
    calls: Sequence[Callable[[], Value]], workers: int, seconds: float
) -> Generator[tuple[int, Value | Stopped], None, None]:
    """Each call's position and value as it finishes, with at most ``seconds`` of CPU for each.

    A child takes the next call as soon as it is free. Closing the generator kills the children.
    """
    waiting = deque(enumerate(calls))
    replies: SimpleQueue[tuple[_Child, Any]] = SimpleQueue()
    busy: dict[_Child, tuple[int, Watch]] = {}
    idle: list[_Child] = []
    children: list[_Child] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                if not idle:
                    children.append(_Child(replies))
                child = idle.pop() if idle else children[-1]
                position, call = waiting.popleft()
                busy[child] = position, Watch(seconds)
                child.send(call, seconds)
            try:
                child, reply = replies.get(timeout=_POLL)
            except Empty:
                reasons = [(c, why) for c, (_, watch) in busy.items() if (why := watch.reason_to_stop())]
                if not reasons:
                    continue
                child, reply = reasons[0][0], Stopped(reasons[0][1])
            if child not in busy:  # the last word of one that is gone
                idle = [other for other in idle if other is not child]
                continue
            if isinstance(reply, Began):
                busy[child][1].began = reply
                continue
            if isinstance(reply, InputError):
                raise reply
            if isinstance(reply, Stopped):
                child.kill()
            else:
                idle.append(child)
            yield busy.pop(child)[0], reply
    finally:
        for child in children:
            child.kill()


class _Child:
    def __init__(self, replies: SimpleQueue[tuple[_Child, Any]]) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONHASHSEED": "0"},  # the same order of sets on every run
        )
        Thread(target=self._listen, args=(replies,), daemon=True).start()

    def _listen(self, replies: SimpleQueue[tuple[_Child, Any]]) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe:
            _relay(pipe, lambda reply: replies.put((self, reply)))
        replies.put((self, Stopped("the engine's process ended early, perhaps for lack of memory")))

    def send(self, call: Callable[[], object], seconds: float) -> None:
        assert self.process.stdin
        with suppress(OSError):  # the listener reports a child that has died
            self.process.stdin.write(pickle.dumps((pickle.dumps(call), seconds)))
            self.process.stdin.flush()

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


def _relay(pipe: IO[bytes], deliver: Callable[[Any], None]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(pipe))


def serve() -> None:
    """A child's whole life: answer calls until the parent's end of the pipe closes."""
    # The pipes move off the standard streams, which a library may print to or inspect.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    requests: SimpleQueue[tuple[bytes, float]] = SimpleQueue()
    gc.set_threshold(
        50_000, 20, 20
    )  # the searches make many small objects, and few of them are garbage cycles

    def listen() -> None:
        _relay(incoming, requests.put)
        os._exit(0)

    def answer(reply: object) -> None:
        try:
            outgoing.write(pickle.dumps(reply))
            outgoing.flush()
        except OSError:
            os._exit(0)

    Thread(target=listen, daemon=True).start()
    while True:
        call, seconds = requests.get()
        answer(Began(os.getpid(), time.process_time()))
        with _ending_after(seconds + _ORPHANED, nowhere):
            try:
                reply = attempt(pickle.loads(call))
            except InputError as error:
                reply = error
        answer(reply)


@contextmanager
def _ending_after(seconds: float, nowhere: int) -> Iterator[None]:
    """End this process after so much CPU or, failing that, by the wall clock.

    Neither timer runs Python code, so they fire even while a library holds the interpreter's lock.
    """
    faulthandler.dump_traceback_later(min(last_resort(seconds), _LONGEST), file=nowhere, exit=True)
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, min(seconds, _LONGEST))
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
        if sys.platform != "win32":
            signal.setitimer(signal.ITIMER_PROF, 0)
