import os
import time

import pytest
from clocks import Clocks

from truetail.proofs.watch import Began, Watch, cpu_clock


@pytest.fixture
def clocks(monkeypatch):
    monkeypatch.setattr("truetail.proofs.watch.time", fake := Clocks())
    monkeypatch.setattr("truetail.proofs.watch.cpu_clock", lambda _: fake.cpu)
    return fake


def until_stopped(watch, clocks, share):
    """The seconds on the wall clock after which a process with a share of one core is stopped, and why."""
    start = clocks.wall
    while not (reason := watch.reason_to_stop()):
        clocks.run(0.5, share)
    return clocks.wall - start, reason


@pytest.mark.parametrize("share", [1, 1 / 4, 1 / 256])
def test_a_process_gets_its_cpu_time_under_any_load(clocks, share):
    stopped = until_stopped(Watch(23, Began(1, clocks.cpu)), clocks, share)
    assert stopped == (23 / share + 0.5, "the time ran out, and the engine was stopped")


@pytest.mark.parametrize("begins", [True, False])
def test_a_process_that_uses_no_cpu_is_stopped_after_a_minute(clocks, begins):
    watch = Watch(480, Began(1, clocks.cpu) if begins else None)
    assert until_stopped(watch, clocks, 0) == (60.5, "the engine hung, and was stopped")


def test_a_suspended_machine_is_no_hang(clocks):
    watch = Watch(23, Began(1, clocks.cpu))
    clocks.run(3600, 0)
    assert watch.reason_to_stop() is None


def test_the_wall_clock_stands_in_for_a_cpu_clock_that_is_hidden(clocks, monkeypatch):
    monkeypatch.setattr("truetail.proofs.watch.cpu_clock", lambda _: None)
    assert until_stopped(Watch(100, Began(1, 0)), clocks, 1) == (
        100.5,
        "the time ran out, and the engine was stopped",
    )


def test_a_process_and_its_watcher_read_the_same_clock():
    before, seen, after = time.process_time(), cpu_clock(os.getpid()), time.process_time()
    assert before - 0.1 <= seen <= after + 0.1  # the system may count in ticks
