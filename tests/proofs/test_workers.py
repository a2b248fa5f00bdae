import math
import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from truetail.proofs import check_isolated
from truetail.proofs.workers import Stopped, as_finished
from truetail.symbolic import Claim

#: Hours inside one C function, which never looks at a signal or lets another thread run.
STUCK = partial(sum, range(10**15))


def test_a_call_that_hangs_is_killed():
    assert list(as_finished([STUCK], 1, 0.5)) == [
        (0, Stopped("the time ran out, and the engine was stopped"))
    ]


def test_a_call_is_not_charged_for_waiting():
    assert list(as_finished([partial(time.sleep, 0.5)], 1, 0.2)) == [(0, None)]


def test_a_call_that_waits_for_ever_is_killed(monkeypatch):
    monkeypatch.setattr("truetail.proofs.watch.PATIENCE", 0)
    assert list(as_finished([partial(time.sleep, 10**6)], 1, 100)) == [
        (0, Stopped("the engine hung, and was stopped"))
    ]


def test_a_crash_costs_only_its_own_call():
    calls = [partial(os._exit, 9), partial(math.sqrt, -1), partial(print, "noise"), partial(math.sqrt, 4)]
    results = dict(as_finished(calls, 1, 100))
    assert "ended early" in results[0].reason
    assert "ValueError" in results[1].reason
    assert (results[2], results[3]) == (None, 2)


def test_a_slow_call_holds_up_no_other():
    finished = as_finished([STUCK, *(partial(abs, -n) for n in range(3))], 2, 100)
    assert [next(finished) for _ in range(3)] == [(1, 0), (2, 1), (3, 2)]
    finished.close()


def test_an_engine_that_is_stopped_leaves_the_claim_undecided(monkeypatch):
    monkeypatch.setattr("truetail.proofs.isolated.GRACE", 0)
    monkeypatch.setattr("truetail.proofs.isolated.partial", lambda *_: STUCK)
    assert check_isolated(Claim.parse("1 = 1"), timeout=0.1).verdict == "undecided"


def test_the_tallest_formula_crosses_to_the_child_and_back():
    claim = Claim.parse(" + ".join(["f"] * 52) + " = f", sequences="f")
    assert check_isolated(claim).claim.lines() == claim.lines()
    assert check_isolated(Claim.parse("+".join(["n"] * 120) + " = n", integers="n")).verdict == "refuted"


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from truetail.proofs import verify\n"
        "print('once', [f.entry.id for f in verify('hu.lem2.1', 'dws.thm1', workers=2) if f.final.valid])\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert (run.stdout, run.stderr) == ("once ['hu.lem2.1', 'dws.thm1']\n", "")


@pytest.mark.skipif(os.name != "posix", reason="signals a process group")
def test_ctrl_c_leaves_no_process():
    script = (
        "import functools, signal; from truetail.proofs.workers import as_finished\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "calls = [int, functools.partial(sum, range(10**15))]\n"
        "try:\n"
        "    for _ in as_finished(calls, 1, 100): print(flush=True)\n"
        "except KeyboardInterrupt: print('interrupted')\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, **pipes) as parent:
        parent.stdout.readline()
        time.sleep(0.2)
        os.killpg(parent.pid, signal.SIGINT)
        assert parent.communicate(timeout=60) == ("interrupted\n", "")
    with pytest.raises(ProcessLookupError):
        os.killpg(parent.pid, 0)
