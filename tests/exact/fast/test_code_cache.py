"""Stale, damaged or disabled compiled code never changes a value."""

import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import mpmath
import pytest

from truetail import exact
from truetail.exact import Compound, Poisson, Severity
from truetail.exact.certified import kernel

# P(S = 150) for a Poisson(30) number of claims that are uniform on 1..40.
KERNEL = """
from truetail.exact import Compound, Poisson, Severity
from truetail.exact.certified.kernel import forced
with forced():
    values = Compound(Poisson(30), Severity.uniform(1, 40)).pmf(151)
print(values[150], values.route)
"""
LOOP = """
from truetail.exact.fast.jit import jit
from .parts import FACTOR, offset
@jit()
def loop(x): return FACTOR * x + offset()
"""
PARTS = "from truetail.exact.fast.jit import jit\nFACTOR = {}\n@jit()\ndef offset(): return {}\n"


def python(*arguments, folder, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONDONTWRITEBYTECODE": "1", **variables}
    return subprocess.check_output(
        [sys.executable, *arguments], cwd=folder, env=environment, text=True
    ).split()


@pytest.fixture(scope="module")
def true_value():
    """By the definition: n claims reach 150 in Σ (−1)^j C(n, j) C(149 − 40 j, n − 1) ways."""
    mp = mpmath.MPContext()
    mp.dps = 80
    ways = [
        mp.fsum((-1) ** j * mp.binomial(n, j) * mp.binomial(149 - 40 * j, n - 1) for j in range(4))
        for n in range(1, 151)
    ]
    total = mp.fsum(w * (mp.mpf(30) / 40) ** n / mp.factorial(n) for n, w in enumerate(ways, 1))
    return pytest.approx(float(total * mp.exp(-30)), rel=1e-15, abs=0)


def test_the_kernel_is_compiled_again_when_its_lanes_change(tmp_path, true_value):
    with kernel.forced():  # so that there is a cache to copy
        assert Compound(Poisson(30), Severity.uniform(1, 40)).pmf(151).route == "kernel"
    copy = tmp_path / "truetail" / "exact"
    shutil.copytree(Path(exact.__file__).parent, copy)
    bound = copy / "certified" / "kernel" / "bound.py"
    before = bound.read_text(encoding="utf-8")
    bound.write_text(before.replace("LANES = 32\n", "LANES = 8\n"), encoding="utf-8")
    script = KERNEL + "from truetail.exact.certified.kernel.bound import LANES; print(LANES)"
    value, route, lanes = python("-c", script, folder=tmp_path)
    assert (float(value), route, lanes) == (true_value, "kernel", "8")


def test_a_disabled_compiler_gives_the_right_values(tmp_path, true_value):
    floats = "print(Compound(Poisson(30), Severity.uniform(1, 40)).pmf(12_000, backend='float64')[150])"
    value, route, double = python("-c", KERNEL + floats, folder=tmp_path, NUMBA_DISABLE_JIT="1")
    assert (float(value), route) == (true_value, "no-subtraction")
    assert float(double) == pytest.approx(true_value.expected, rel=1e-13, abs=0)


def test_a_cache_is_used_only_while_it_is_whole_and_fresh(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (package := tmp_path / "toy").mkdir()
    (package / "loop.py").write_text(LOOP)
    (package / "parts.py").write_text(PARTS.format(2, 1))

    def run():
        loop = import_module("toy.loop").loop
        outcome = loop(7), len(loop.stats.cache_hits)
        del sys.modules["toy.loop"], sys.modules["toy.parts"], sys.modules["toy"]
        return outcome

    def damage(pattern, change):
        paths = list(package.glob(f"__pycache__/{pattern}"))
        assert paths
        for path in paths:
            path.write_bytes(change(path.read_bytes()))

    assert run() == (15, 0)
    (package / "parts.py").write_text(PARTS.format(2, 50))
    assert run() == (64, 0)
    damage("*.nbc", lambda data: data[:1000] + bytes(200) + data[1200:])  # within the machine code
    assert run() == (64, 0)
    damage("*.nb?", lambda data: b"")
    assert [run(), run()] == [(64, 0), (64, 1)]
