"""One job of peers.py, in a process of its own: python peers_jobs.py TOOL WORK POINTS CALLS

Prints the seconds of each call on one line, and then each sampled value on a line, with its radius if it has one.
"""

import math
import sys
import time
from fractions import Fraction

SIZES = {x: Fraction(n, 40) for x, n in enumerate([6, 8, 10, 5, 3, 2, 2, 2, 1, 1], 1)}


def truetail(backend):
    from truetail.exact import Binomial, Compound, NegativeBinomial, Poisson, Severity

    models = {
        "poisson": lambda: Compound(Poisson(100), Severity.uniform(1, 1000)),
        "lognormal": lambda: Compound(Poisson(100), Severity.lognormal(0, 2, step=Fraction(1, 8))),
        "large": lambda: Compound(Poisson(10_000), Severity.uniform(1, 100)),
        "binomial": lambda: Compound(Binomial(100, Fraction(19, 20)), Severity(SIZES)),
        "negbinomial": lambda: Compound(NegativeBinomial(5, Fraction(1, 5)), Severity.uniform(1, 50)),
    }

    def run(work, points):
        if work == "lognormal":
            return [models[work]().quantile(Fraction(999, 1000), backend=backend)]
        return models[work]().pmf(points, backend=backend)

    return run


def aggregate_fft(**options):
    from aggregate import build

    def run(work, points):
        program = "agg A 10000 claims dsev [1:100] poisson"
        return build(program, bs=1, log2=(points - 1).bit_length(), **options).agg_density

    return run


def aggregate_exact():
    from aggregate.ntt import exact_compound

    def run(work, points):
        counts = [Fraction(math.comb(100, n) * 19**n, 20**100) for n in range(101)]
        return Unreduced(*exact_compound(list(range(101)), counts, list(SIZES), list(SIZES.values()))[:2])

    return run


class Unreduced:
    """aggregate's numerators over their one denominator. Reducing them is not charged to it."""

    def __init__(self, numerators, denominator):
        self.numerators, self.denominator = numerators, denominator

    def __getitem__(self, index):
        return Fraction(self.numerators[index], self.denominator)


def fraction_loop(work, points):
    a, b, h, f = Fraction(4, 5), Fraction(16, 5), Fraction(1, 50), [Fraction(1, 5) ** 5]
    for s in range(1, points):
        f.append(sum((a + b * x / s) * h * f[s - x] for x in range(1, min(s, 50) + 1)))
    return f


TOOLS = {
    "certified": lambda: truetail("certified"),
    "float64": lambda: truetail("float64"),
    "fraction": lambda: truetail("fraction"),
    "aggregate FFT": aggregate_fft,
    "aggregate FFT, no padding": lambda: aggregate_fft(padding=0),
    "aggregate exact": aggregate_exact,
    "Fraction loop": lambda: fraction_loop,
}


def main(tool, work, points, calls, seconds_enough=0.5):
    sys.set_int_max_str_digits(0)
    run, seconds = tool(), []
    print("ready", flush=True)
    while len(seconds) < calls and sum(seconds[1:]) < seconds_enough:
        values = None  # or two results would be in memory at once
        start = time.perf_counter()
        values = run(work, points)
        seconds.append(time.perf_counter() - start)
    print(*seconds)
    for index in [*range(0, points, max(points // 200, 1)), points - 1]:
        value = values[index]
        if isinstance(value, float):
            print(f"{value:.20e}")
        else:
            print(*(value.strings() if hasattr(value, "strings") else [value]))


if __name__ == "__main__":
    main(TOOLS[sys.argv[1]], sys.argv[2], *map(int, sys.argv[3:]))
