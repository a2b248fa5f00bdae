"""Two threads for independent compiled loops. The work is split in the same way on any number of threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from ...exceptions import InputError


def thread_count() -> int:
    """The processors that this process may use, or TRUETAIL_THREADS if that is set."""
    if not (text := os.environ.get("TRUETAIL_THREADS")):
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not text.strip().isdecimal() or int(text) < 1:
        raise InputError(f"TRUETAIL_THREADS must be a whole number from 1, not {text!r}")
    return int(text)


@cache
def _worker(process: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child lacks its parent's threads."""
    return ThreadPoolExecutor(1, "truetail")


def both(job: Callable[[int], None], *, pays: bool) -> None:
    """Do job(0) and job(1), side by side if that pays. They must not write to the same memory."""
    other = _worker(os.getpid()).submit(job, 1) if pays and thread_count() > 1 else None
    job(0)
    if other is None or other.cancel():  # on a busy machine, the worker may not have started
        job(1)
    else:
        other.result()
