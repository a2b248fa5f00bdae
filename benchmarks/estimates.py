"""Each route's own estimate of its time, beside the processor time that it takes: python benchmarks/estimates.py

Every request is sized so that its estimate is about 0.3 s. Prints a Markdown table, and a summary.
"""

import math
import os
import resource
import sys
from bisect import bisect_left
from fractions import Fraction

from truetail import exact
from truetail.exact import Compound, Portfolio, Severity, get_backend
from truetail.exact.models.plans import plan
from truetail.exact.models.requests import Request
from truetail.exact.models.routes import forced_kernel

SECONDS, MOST_SECONDS = 0.3, 8
LEAST_SECONDS = 0.01  # about what a child process takes by itself
SIZES = {
    "lognormal(2, 1)": Severity.lognormal(2, 1, step=1),
    "gamma(2, 0.1)": Severity.gamma(2, 0.1, step=1),
    "U(10)": Severity.uniform(1, 10),
    "U(300)": Severity.uniform(1, 300),
}
COUNTS = {
    "poisson": exact.Poisson(100),
    "negbinomial": exact.NegativeBinomial(5, 0.2),
    "binomial": exact.Binomial(100_000, 0.001),
    "binomial(300, 0.9)": exact.Binomial(300, 0.9),
    "genpoisson": exact.GenPoisson(20, 0.5),
    "borel": exact.Borel(0.5),
    "consul": exact.Consul(2, 0.25),
    "lagrangian(table)": exact.Lagrangian(exact.CountTable({0: 0.75, 3: 0.25})),
    "waring": exact.Waring(20, 3),
    "hyperpoisson": exact.HyperPoisson(20, 3),
    "poisson_lognormal": exact.PoissonLognormal(3, 1),
    "euler": exact.Euler(0.5, 0.5),
    "schroeter": exact.Schroeter(0.5, 2, 1),
    "geometric": exact.Geometric(0.1),
}
PORTFOLIOS = {
    "2,000 loans": [(1 + 37 * i % 997, Fraction(50 + 53 * i % 1450, 10_000)) for i in range(2000)],
    "100 classes": [(1 + i, Fraction(1 + i % 7, 100), 1000) for i in range(100)],
}
# The counts, the claims, the quantity, the backend with its digits, and the methods.
GROUPS = [
    ([name for name in COUNTS if name != "geometric"], "lognormal(2, 1)", "pmf", "certified", [None]),
    (["poisson", "binomial", "genpoisson", "waring"], "U(10)", "pmf", "certified", [None]),
    (["poisson", "binomial", "borel", "waring"], "gamma(2, 0.1)", "stop-loss", "certified", [None]),
    (["poisson", "binomial", "genpoisson", "waring"], "lognormal(2, 1)", "pmf", "certified:50", [None]),
    (["poisson", "binomial"], "U(300)", "sf", "certified:1000", [None]),
    (list(PORTFOLIOS), "", "cdf", "certified", [None, "depril"]),
    *(
        (list(PORTFOLIOS), "", "cdf", backend, [None])
        for backend in ("certified:50", "float64", "mpmath", "fraction")
    ),
    *(
        group
        for backend in ("float64", "mpmath", "fraction", "certified")
        for group in (
            (
                ["negbinomial"],
                "U(300)",
                "cdf",
                backend,
                ["sundt", "depril", "convolution", "dws-thm3", "hesselager"],
            ),
            (["binomial(300, 0.9)"], "U(10)", "pmf", backend, ["panjer", "convolution"]),
            (["consul"], "U(10)", "pmf", backend, ["lagrangian"]),
            (["genpoisson"], "U(10)", "pmf", backend, ["two-step", "convolution"]),
            (["waring"], "U(10)", "pmf", backend, ["willmot-panjer", "composition"]),
            (
                ["poisson"],
                "U(10)",
                "stop-loss",
                backend,
                ["panjer", "hurlimann", "hurlimann-pseudo", "pw-1a"],
            ),
        )
    ),
]


def cases():
    for counts, sizes, quantity, backend, methods in GROUPS:
        name, _, digits = backend.partition(":")
        for count in counts:
            model = Compound(COUNTS[count], SIZES[sizes]) if sizes else Portfolio(PORTFOLIOS[count])
            for method in methods:
                title = f"{count}{', ' * bool(sizes)}{sizes} | {quantity} | {backend} | {method or ''}"
                yield (
                    title,
                    Request(model, quantity, None, method),
                    get_backend(name, int(digits) if digits else None),
                )


def seconds_taken(run):
    """In a child process, which is stopped after `MOST_SECONDS` and meets no cache from another run."""
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
        os._exit(run() is None)
    _, status, usage = os.wait4(child, 0)
    return usage.ru_utime + usage.ru_stime if not status else math.inf


def main():
    with forced_kernel():  # so that no loop is loaded or compiled on the clock
        Compound(exact.Binomial(50, 0.5), SIZES["lognormal(2, 1)"]).sf(9000)
        Portfolio(PORTFOLIOS["2,000 loans"]).cdf(9000)
    Compound(COUNTS["poisson"], SIZES["U(300)"]).pmf(300_000, backend="float64")
    print(
        "| Model | Quantity | Backend | Method | Points | Estimate, s | Taken, s | Ratio |\n"
        + "|---" * 8
        + "|"
    )
    ratios = []
    for title, request, backend in cases():
        if not all(word in title for word in sys.argv[1:]):
            continue
        sizes = [int(1.1**k) for k in range(20, 150) if 1.1**k < (request.model.greatest or 10**7)]
        points = sizes[bisect_left(sizes[:-1], SECONDS, key=lambda n: plan(request, n, backend).cost.seconds)]
        chosen = plan(request, points, backend)
        taken = seconds_taken(chosen.run)
        ratios.append(taken / max(chosen.cost.seconds, LEAST_SECONDS))
        print(
            f"| {title} | {points:,} | {chosen.cost.seconds:.2f} | {taken:.2f} | {ratios[-1]:.2f} |",
            flush=True,
        )
    within = sum(0.2 <= ratio <= 5 for ratio in ratios)
    print(f"\n{within} of {len(ratios)} are within a factor of 5.")
    print(f"The ratios run from {min(ratios):.2f} to {max(ratios):.1f}.")


if __name__ == "__main__":
    main()
