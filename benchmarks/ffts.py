"""Long certified runs beside one FFT, aggregate and actuar: python benchmarks/ffts.py --aggregate-python PYTHON

Prints Markdown tables. A peer that is not installed is named, and left out. docs/performance.md has the method.
"""

import argparse
import math
import os
import platform
import subprocess
import sys
import time
from decimal import Decimal

from peers import HERE, JobFailed, measure, processor, table

# The title, the work, its points, and the points that actuar is given, whose time is quadratic in them.
ROWS = [
    ("Poisson(100), lognormal(0, 2), pmf at 2^20 points", "poisson", 1 << 20, 1 << 15),
    ("Ruin, pareto(5, 4), loading 0.2, step 0.01, 2^20 points", "ruin", 1 << 20, 1 << 15),
    ("Binomial(100000, 0.001), lognormal(2, 1), 65,536 points", "binomial", 1 << 16, 1 << 15),
    ("genpoisson(20, 0.5), lognormal(2, 1), 65,536 points", "genpoisson", 1 << 16, None),
    ("Poisson(50), gamma(2, 0.1), sf at 20,000 points", "gamma", 20_000, 20_000),
    ("waring(20, 3), lognormal(2, 1), 20,000 points", "waring", 20_000, None),
    ("2,000 loans, VaR and TVaR at 99.9%", "loans", 1, None),
    ("The first model, sf at 2^20 points", "heavy-sf", 1 << 20, None),
    ("100,000 policies of 100 amounts, VaR and TVaR at 99.9%", "policies", 1, None),
    ("poisson_lognormal(3, 1), lognormal(2, 1), 20,000 points", "mixed", 20_000, None),
]
PEERS = {
    "numpy": ["poisson", "ruin", "binomial", "genpoisson", "gamma"],
    "aggregate": ["poisson", "binomial", "gamma"],
}
ONE_SHOT = (
    "suppressMessages(library(actuar)); VaR(aggregateDist('recursive', model.freq = 'poisson', lambda = 100, "
    "model.sev = c(0, rep(1/1000, 1000)), tol = 0.004, maxit = 1e6), 0.995)"
)


def job(tool, work, points, python=sys.executable, **variables):
    if tool == "actuar":
        return measure(["Rscript", HERE / "peers_actuar.R", f"fft-{work}", str(points)], None)
    variables |= {"PYTHONDONTWRITEBYTECODE": ""}
    return measure([python, HERE / "ffts_jobs.py", tool, work, str(points)], os.environ | variables)


def digits(result, certified):
    """Correct digits at the first and the last point, and the fewest of all the samples."""
    if len(result.samples[0]) == 2:
        errors = [Decimal(radius) / Decimal(value) for value, radius in result.samples]
    else:
        pairs = zip(result.samples, certified.samples, strict=True)
        errors = [abs(Decimal(own) / Decimal(true) - 1) for [own], [true, _] in pairs]
    found = [max(math.floor(-error.log10()), 0) if error else 17 for error in errors]
    return [str(found[0]), str(found[-1]), str(min(found))]


def rows(unit, python, missing):
    for title, work, points, fewer in ROWS:
        own = job("truetail", work, points)
        tools = [("truetail", points), *((tool, points) for tool in PEERS if work in PEERS[tool])]
        for tool, size in [*tools, *[("actuar", fewer)] * bool(fewer)]:
            try:
                result = (
                    own
                    if tool == "truetail"
                    else job(tool, work, size, python if tool == "aggregate" else sys.executable)
                )
            except JobFailed as failure:
                missing[tool] = str(failure)
                continue
            certified = own if size == points else job("truetail", work, size)
            name = tool if size == points else f"{tool}, {size:,} points"
            times = f"{result.warm:.3g}", f"{result.warm / unit:.2g}"
            yield [
                title * (result is own),
                name,
                *times,
                *digits(result, certified),
                f"{result.megabytes:.0f}",
            ]


def scaling():
    for title, work, points, _ in ROWS[:5]:
        many = max(points, 1 << 18) // 10 * 10
        short, long = (job("truetail", work, size).warm for size in (many // 10, many))
        alone = job("truetail", work, many, TRUETAIL_THREADS="1").warm
        yield [title.rsplit(", ", 1)[0], f"{many:,}", f"{long / short:.1f}×", f"{alone / long:.2f}×"]


def one_shot(missing):
    line = "compute --count poisson(100) --severity uniform(1,1000) --quantile 0.995"
    for tool, command in (
        ("truetail", [sys.executable, "-m", "truetail.cli", *line.split()]),
        ("actuar", ["Rscript", "-e", ONE_SHOT]),
    ):
        seconds = []
        try:
            for _ in range(6):
                start = time.perf_counter()
                subprocess.run(
                    command, check=True, capture_output=True, env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
                )
                seconds.append(time.perf_counter() - start)
        except (OSError, subprocess.CalledProcessError) as failure:
            missing[tool] = str(failure)
            continue
        yield [tool, f"{min(seconds):.2f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--aggregate-python", default=sys.executable, help="an interpreter with aggregate 2.1"
    )
    python, missing = parser.parse_args().aggregate_python, {}
    unit = job("unit", "poisson", 1 << 20).warm
    print(
        f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}. The unit is {unit:.3f} s.\n"
    )
    header = ["Work", "Tool", "Warm, s", "Units", "Digits: first", "Last", "Fewest", "Peak MB"]
    table(header, list(rows(unit, python, missing)))
    table(
        ["Model", "Points", "Time over that of a tenth of them", "Time on one thread over two"],
        list(scaling()),
    )
    table(["One command: Poisson(100), U(1000), VaR 99.5%", "Seconds"], list(one_shot(missing)))
    print(f"Load: {os.getloadavg()[1]:.1f}" if hasattr(os, "getloadavg") else "")
    for tool, reason in missing.items():
        print(f"Missing: {tool} ({reason})")


if __name__ == "__main__":
    main()
