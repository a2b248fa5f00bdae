"""One job of ffts.py, in a process of its own: python ffts_jobs.py TOOL WORK POINTS.

It prints what peers_jobs.py prints.
"""

import sys
from fractions import Fraction

import numpy as np
from peers_jobs import main


def truetail():
    from truetail import exact
    from truetail.exact import Compound, Portfolio, Severity

    def sized(count):
        return lambda points: Compound(count, Severity.lognormal(2, 1, step=1)).pmf(points)

    def tvar(rows):
        return lambda _: [Portfolio(rows).tvar(0.999)]

    def heavy():
        return Compound(exact.Poisson(100), Severity.lognormal(0, 2, step=1))

    works = {
        "poisson": lambda points: heavy().pmf(points),
        "heavy-sf": lambda points: heavy().sf(points),
        "ruin": lambda points: exact.ruin_bounds(Severity.pareto(5, 4, step=0.01), 0.2, points).upper,
        "binomial": sized(exact.Binomial(100_000, 0.001)),
        "genpoisson": sized(exact.GenPoisson(20, 0.5)),
        "gamma": lambda points: Compound(exact.Poisson(50), Severity.gamma(2, 0.1, step=1)).sf(points),
        "waring": sized(exact.Waring(20, 3)),
        "mixed": sized(exact.PoissonLognormal(3, 1)),
        "loans": tvar([(1 + 37 * i % 997, Fraction(50 + 53 * i % 3001, 10_000)) for i in range(2000)]),
        "policies": tvar([(1 + 37 * i % 100, Fraction(50 + 53 * i % 14_500, 10**6)) for i in range(100_000)]),
    }
    return lambda work, points: works[work](points)


def compounded(pgf, survival, points):
    """With the usual padding to twice the points."""
    size = 2 << (points - 1).bit_length()
    return np.fft.irfft(pgf(np.fft.rfft(-np.diff(survival, prepend=1), size)))[:points]


def numpy():
    from scipy import special, stats

    def genpoisson(h):
        return np.exp(20 * (-2 * special.lambertw(-h * np.exp(-0.5) / 2) - 1))

    def run(work, points):
        x = np.arange(points) + 0.5
        if work == "ruin":
            return 1 - compounded(lambda h: 1 / (6 - 5 * h), (400 / (399.5 + x)) ** 4, points).cumsum()
        if work == "gamma":
            return (
                1
                - compounded(lambda h: np.exp(50 * (h - 1)), stats.gamma(2, scale=10).sf(x), points).cumsum()
            )
        if work == "poisson":
            return compounded(lambda h: np.exp(100 * (h - 1)), stats.lognorm(2).sf(x), points)
        pgf = genpoisson if work == "genpoisson" else lambda h: (0.999 + h / 1000) ** 100_000
        return compounded(pgf, stats.lognorm(1, scale=np.exp(2)).sf(x), points)

    return run


def aggregate():
    from aggregate import build

    programs = {
        "poisson": "agg A 100 claims sev lognorm 2 poisson",
        "binomial": f"agg A 100 claims sev {np.exp(2):.17g} * lognorm 1 binomial 0.001",
        "gamma": "agg A 50 claims sev 10 * gamma 2 poisson",
    }

    def run(work, points):
        f = build(programs[work], bs=1, log2=(points - 1).bit_length(), normalize=False).agg_density
        return 1 - f.cumsum() if work == "gamma" else f

    return run


def unit():
    h = np.random.default_rng(0).dirichlet(np.ones(1 << 20))
    return lambda work, points: np.fft.irfft(np.exp(100 * (np.fft.rfft(h, 2**21) - 1)))


if __name__ == "__main__":
    tools = {"truetail": truetail, "numpy": numpy, "aggregate": aggregate, "unit": unit}
    main(tools[sys.argv[1]], sys.argv[2], int(sys.argv[3]), 6, seconds_enough=2)
