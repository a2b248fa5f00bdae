import pytest
from clocks import Clocks

from truetail.symbolic.deadline import Deadline, OutOfTime


@pytest.fixture
def clocks(monkeypatch):
    monkeypatch.setattr("truetail.symbolic.deadline.time", fake := Clocks())
    return fake


@pytest.mark.parametrize("share", [1, 1 / 2, 1 / 16])
def test_a_busy_machine_gets_as_much_work_done(clocks, share):
    deadline = Deadline.after(20)
    clocks.run(19 / share, share)
    deadline.check()
    assert deadline.left == 1
    clocks.run(2 / share, share)
    assert deadline.left == 0
    with pytest.raises(OutOfTime):
        deadline.check()


def test_a_share_is_of_the_cpu_time_left(clocks):
    whole = Deadline.after(20)
    clocks.run(32, 1 / 8)
    part = whole.share(0.25)
    clocks.run(24, 1 / 8)
    assert (whole.left, part.left) == (13, 1)


def test_the_wall_clock_is_the_last_resort_of_a_deadline_and_its_shares(clocks):
    whole = Deadline.after(2)
    clocks.run(119, 0)
    part = whole.share(0.5)
    assert (whole.left, part.left) == (2, 1)
    clocks.run(2, 0)
    for deadline in (whole, part):
        with pytest.raises(OutOfTime):
            deadline.check()


def test_no_limit(clocks):
    deadline = Deadline(float("inf")).share(0.5)
    clocks.run(1e9, 1)
    assert deadline.left == float("inf")
