"""Stale, damaged or disabled compiled code never changes a value."""

import ast
import os
import subprocess
import sys

import mpmath
import pytest

from truetail.exact import Compound, Poisson, Severity
from truetail.exact.certified.kernel import loops
from truetail.exact.models.routes import forced_kernel

# P(S = 150) for a Poisson(30) number of claims that are uniform on 1..40.
KERNEL = """
from truetail.exact import Compound, Poisson, Severity
from truetail.exact.models.routes import forced_kernel
with forced_kernel():
    values = Compound(Poisson(30), Severity.uniform(1, 40)).pmf(151)
print(values[150], values.route)
"""
# A loop in one file, with a constant and a helper in another. It prints its value, and if numba was needed.
LOOP = """
from truetail.exact.fast.jit import jit
from parts import FACTOR, offset
@jit()
def loop(x, rows): return FACTOR * x + offset() + int(rows[1, 2]), len(rows)
"""
PARTS = "from truetail.exact.fast.jit import jit\nFACTOR = {}\n@jit(inline=True)\ndef offset(): return {}\n"
CALL = """
import pathlib, sys, numpy
from truetail.exact.fast.native import Loops
loops = Loops("loop", [pathlib.Path(name).absolute() for name in ("loop.py", "parts.py")])
print(*loops.loop(7, numpy.arange(24.0).reshape(4, 6)[::2, ::2]), "numba" in sys.modules)
"""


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


def test_the_kernel_and_its_cached_code_give_the_right_value(tmp_path, true_value):
    with forced_kernel():
        assert float(Compound(Poisson(30), Severity.uniform(1, 40)).pmf(151)[150]) == true_value
    script = KERNEL + "import sys; print('numba' in sys.modules)"
    variables = {name: os.environ[name] for name in ["NUMBA_CACHE_DIR"] if name in os.environ}
    value, route, compiled = python("-c", script, folder=tmp_path, **variables)
    assert (float(value), route, compiled) == (true_value, "kernel", "False")


def test_the_cache_follows_every_file_that_the_kernel_is_compiled_from():
    sources = set(loops.arrays._sources)
    imported = {
        (path.parents[node.level - 1] / f"{node.module.replace('.', '/')}.py")
        for path in sources
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.level and node.module
    }
    assert {path.name for path in imported - sources} == {"jit.py"}  # which every cache follows


def test_a_disabled_compiler_gives_the_right_values(tmp_path, true_value):
    floats = "print(Compound(Poisson(30), Severity.uniform(1, 40)).pmf(12_000, backend='float64')[150])"
    value, route, double = python("-c", KERNEL + floats, folder=tmp_path, NUMBA_DISABLE_JIT="1")
    assert (float(value), route) == (true_value, "no-subtraction")
    assert float(double) == pytest.approx(true_value.expected, rel=1e-13, abs=0)


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "loop.py").write_text(LOOP)
    (tmp_path / "parts.py").write_text(PARTS.format(2, 1))
    home = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home"))
    return lambda: " ".join(python("-c", CALL, folder=tmp_path, **home))


def test_a_cache_is_used_only_while_it_is_whole_and_fresh(tmp_path, toy):
    assert toy() == "31 2 True"
    (tmp_path / "parts.py").write_text(PARTS.format(2, 50))
    assert toy() == "80 2 True"
    [path] = tmp_path.glob("__pycache__/loop_*.code")
    path.write_bytes(path.read_bytes()[:100] + b"\x01" * 20 + path.read_bytes()[120:])
    assert [toy(), toy()] == ["80 2 True", "80 2 False"]


@pytest.mark.parametrize("has_cache_folder", [True, False])
def test_compiling_where_the_source_folder_takes_no_cache(tmp_path, toy, has_cache_folder):
    (tmp_path / "__pycache__").touch()  # a file in a folder's place stops root too, as permissions would not
    if not has_cache_folder:
        (tmp_path / "home").touch()
    assert toy() == "31 2 True"
    assert not has_cache_folder or toy() == "31 2 False"
