"""Calls on several threads give what they give alone."""

import math
import os
import pickle
import re
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import pytest

from truetail.exact import (
    Borel,
    Compound,
    CompoundCount,
    CountTable,
    Euler,
    Lagrangian,
    Poisson,
    Portfolio,
    Severity,
    ZeroTruncated,
    ruin_bounds,
)
from truetail.exact.settings import cached_property, exclusive, working_precision
from truetail.symbolic import Claim, check

ROOT = Path(__file__).parents[2]
PATIENCE = 120  # seconds after which a thread counts as hung


def progeny(points):
    return Compound(Lagrangian(CountTable({0: 0.5, 1: 0.3, 2: 0.2})), Severity({1: 1})).pmf(points)


def text(values):
    return values.strings(), values.radius_strings()


CALLS = [
    *(lambda points=points: text(progeny(points)) for points in (10, 30, 11, 45)),
    lambda: text(Compound(ZeroTruncated(Poisson(2)), Severity.gamma(2, 0.5)).sf(12, digits=60)),
    lambda: text(Compound(CompoundCount(Poisson(1), Borel(0.3)), Severity({0: 0.5, 2: 0.5})).pmf(24)),
    lambda: text(Compound(Euler(0.5, 0.5), Severity({1: 0.5, 3: 0.5}, step=0.5)).stop_loss(9, digits=5)),
    lambda: text(ruin_bounds(Severity.pareto(5, 4), 0.2, 12).upper),
    lambda: text(Portfolio([(1, 0.1, 5), (3, 0.2)]).risk_measures(0.9)),
    lambda: Compound(Poisson(3), Severity.lognormal(0, 1)).pmf(9, backend="mpmath", digits=80).strings(),
    lambda: repr(pickle.loads(pickle.dumps(progeny(5)[4] / 3 + 0.1))),
    lambda: repr(float(ZeroTruncated(Poisson(0.001)).pmf(2))),
]


def on_threads(calls):
    """The results, from threads that cannot keep the process alive if they hang."""
    results = {}

    def work(first):
        results.update({place: calls[place]() for place in range(first, len(calls), 5)})

    threads = [threading.Thread(target=work, args=(first,), daemon=True) for first in range(5)]
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join(PATIENCE)
    finally:
        sys.setswitchinterval(before)
    return [results.get(place) for place in range(len(calls))]


def test_concurrent_calls_give_what_they_give_alone():
    before = flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec
    assert on_threads(CALLS * 5) == [call() for call in CALLS] * 5
    assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == before


def test_claims_are_checked_beside_computations():
    wrong = Claim.parse("exp(s) = 1 + s for s >= 0")
    calls = [lambda: check(wrong).verdict, CALLS[1], CALLS[4]] * 3
    assert on_threads(calls) == ["refuted", CALLS[1](), CALLS[4]()] * 3


def test_a_progeny_beside_other_sizes_has_the_value_of_lagranges_formula():
    """p(12) = [z^11] (0.5 + 0.3 z + 0.2 z²)^12 / 12."""
    p0, p1, p2 = Fraction(1, 2), Fraction(3, 10), Fraction(1, 5)
    true = sum(
        math.comb(12, j) * math.comb(12 - j, 11 - 2 * j) * p2**j * p1 ** (11 - 2 * j) * p0 ** (j + 1) / 12
        for j in range(6)
    )
    assert float(true) == pytest.approx(0.007394873985, abs=1e-12)
    sizes = [30, 10, 30, 11, 30, 9] * 6
    results = on_threads([lambda points=points: progeny(points) for points in sizes])
    assert [values[12] == true for values in results[::2]] == [True] * 18


@pytest.mark.parametrize("bits", [2, 700])
def test_no_result_depends_on_the_precision_that_another_thread_has_set(bits):
    expected = [call() for call in CALLS]
    with working_precision(bits):
        assert [call() for call in CALLS] == expected


def test_a_cached_property_that_waits_for_the_guard_does_not_block_its_holder():
    started = threading.Event()

    class Law:
        @cached_property
        def value(self):
            started.set()
            with exclusive():
                return 7

    waiting = threading.Thread(target=lambda: Law().value, daemon=True)

    def hold():
        with exclusive():
            waiting.start()
            started.wait(PATIENCE)
            return Law().value

    assert on_threads([hold]) == [7]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_forked_during_another_threads_call_can_compute():
    def fork():
        if (child := os.fork()) == 0:
            signal.alarm(PATIENCE)
            os._exit(0 if progeny(2)[1] == 0.5 else 1)
        return os.waitpid(child, 0)[1]

    progeny(2)
    with exclusive(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(fork).result() == 0


def test_only_the_guard_changes_shared_settings():
    changes = re.compile(r"\b(work|extra)(prec|dps)\(|(?<!self\.)\b(ctx|mp)\.(prec|dps|cap) *[-+*]?=(?!=)")
    paths = [
        path for layer in ("exact", "symbolic", "proofs", "cli") for path in (ROOT / layer).rglob("*.py")
    ]
    assert [path.name for path in paths if changes.search(path.read_text(encoding="utf-8"))] == []
    locking = re.compile(r"from functools import .*cached_property")
    paths = (ROOT / "exact").rglob("*.py")
    assert [path.name for path in paths if locking.search(path.read_text(encoding="utf-8"))] == [
        "settings.py"
    ]
