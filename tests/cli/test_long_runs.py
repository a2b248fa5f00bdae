"""Start-up, long output, progress, Ctrl-C and the limits on cost."""

import csv
import json
import os
import select
import signal
import subprocess
import sys

import pytest
from command_line import PROGRAM, SMALL, document, refusal, truetail

from truetail.cli import results


@pytest.mark.parametrize(
    "wanted",
    ["--points 50", "--quantile 0.99", "--points 50 --backend float64", "--points 50 --backend fraction"],
)
def test_a_small_run_imports_neither_sympy_nor_numba(wanted):
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], *f"compute {SMALL} {wanted}".split()]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip() for line in lines}
    assert "numpy" in imported
    assert not imported & {"sympy", "numba"}


@pytest.mark.parametrize("backend", ["certified", "float64", "fraction"])
@pytest.mark.parametrize("output_format", ["table", "csv", "json"])
def test_output_does_not_depend_on_its_blocks(monkeypatch, backend, output_format):
    line = "compute --count poisson(2) --severity 0.5:0.5,1:0.5 --step 0.5 --points 11 --quantity stop-loss"
    whole = truetail(line, "--backend", backend, "--format", output_format)
    monkeypatch.setattr(results, "_BLOCK", 4)
    monkeypatch.setattr(results, "_EXACT_BLOCK", 3)
    assert truetail(line, "--backend", backend, "--format", output_format) == whole
    if output_format == "json":
        assert whole.out == json.dumps(json.loads(whole.out), indent=2) + "\n"
        assert json.loads(whole.out)["x"] == [f"{i / 2:g}" for i in range(11)]
    if output_format == "csv":
        assert len(list(csv.reader(whole.out.splitlines()))) == 12


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
@pytest.mark.parametrize("backend", ["certified", "float64", "fraction", "mpmath"])
def test_a_terminal_shows_progress_and_ctrl_c_is_quiet(backend):
    points = {"fraction": 8000, "mpmath": 20000}.get(backend, 3_000_000)
    size = 1000 if backend in ("fraction", "mpmath") else 8000
    line = f"compute --count poisson(100) --severity uniform(1,{size}) --points {points} --backend {backend}"
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*PROGRAM, *line.split()],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        shown = b""
        try:
            while b"%" not in shown:
                assert select.select([screen], [], [], 60)[0], shown
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=30)[0], process.returncode) == (b"", 130)
            while select.select([screen], [], [], 0)[0]:
                shown += os.read(screen, 4096)
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert b"Traceback" not in shown


@pytest.mark.parametrize(
    "line",
    [
        "compute --count waring(20,3) --severity lognormal(0,2) --step 1 --points 5000000",
        "compute --count poisson(9) --severity lognormal(0,2) --step 1 --points 20000 --method convolution",
        "compute --count poisson(100) --severity lognormal(0,2) --step 1 --points 1000000 --backend float64",
        f"compute {SMALL} --points 100000 --backend fraction",
        f"compute {SMALL} --points 1000000 --digits 100000",
        "compute --count poisson(100000) --severity uniform(1,3) --quantile 0.99 --backend fraction",
        "ruin --severity pareto(5,4) --step 1 --loading 0.2 --points 1000000 --backend float64",
    ],
)
def test_a_costly_request_is_refused_with_an_estimate(line):
    message = refusal(line)
    advice = (
        "use the certified backend" if "uniform" in line else "use a larger step"
    )  # 1..3 has no wider step
    assert all(part in message for part in ("would take about", "GB", advice))


def test_the_limits_can_be_moved(monkeypatch):
    line = f"compute {SMALL} --points 500 --backend fraction"
    monkeypatch.setenv("TRUETAIL_MAX_SECONDS", "0.0005")
    fitting = int(refusal(line).split("so that ")[1].split()[0])
    assert len(document(line, "--points", fitting)["x"]) == fitting
    assert "past the limit" in refusal(line, "--points", fitting + 1)
    monkeypatch.setenv("TRUETAIL_MAX_SECONDS", "soon")
    assert "TRUETAIL_MAX_SECONDS must be a number" in refusal(line)
