"""The kernel's values against an oracle that shares no code with truetail: python benchmarks/oracle.py

The oracle takes masses as differences of a survival function, and the count's pgf as flint's own exp, power or
inverse of a series. Those subtract, so it works with many bits, and its balls show whether they were enough.
Prints a Markdown table, and exits with 1 if a radius misses a true value.
"""

import sys
from fractions import Fraction
from itertools import accumulate, pairwise

from flint import arb, arb_poly, arb_series, ctx

from truetail import exact
from truetail.exact import Compound, Portfolio, Severity


def real(number):
    return arb(number.numerator) / number.denominator


def rounded(survival, points):
    edges = [arb(1), *(survival(arb(j) + 0.5) for j in range(points))]
    return arb_series([before - after for before, after in pairwise(edges)], prec=points)


def lognormal(mu, sigma, points):
    scale = real(Fraction(sigma)) * arb(2).sqrt()
    return rounded(lambda x: ((x.log() - mu) / scale).erfc() / 2, points)


def poisson(mean, h):
    """exp(mean (h − 1)). flint's exp loses many bits at a large mean, and its squares lose none."""
    halvings = mean.bit_length() + 1
    f = ((h - 1) * mean / 2**halvings).exp()
    for _ in range(halvings):
        f = f * f
    return f


def listed(series, points):
    return [series[s] for s in range(points)]


def complement(f):
    return [1 - total for total in accumulate(f)]


def heavy():
    model, points = Compound(exact.Poisson(100), Severity.lognormal(0, 2, step=1)), 1 << 17
    f = listed(poisson(100, lognormal(0, 2, points)), points)
    return [(model.pmf(points), f), (model.sf(points), complement(f))]


def light():
    model, points = Compound(exact.Poisson(50), Severity.gamma(2, 0.1, step=1)), 20_000
    f = listed(poisson(50, rounded(lambda x: (1 + x / 10) * (-x / 10).exp(), points)), points)
    return [(model.pmf(points), f), (model.sf(points), complement(f))]


def humps():
    model, points = Compound(exact.NegativeBinomial(2, 0.5), Severity.lognormal(6, "1/20", step=1)), 6_000
    h = lognormal(6, "1/20", points).coeffs()
    # Near zero the pmf is below 2^-9,000, which no inverse of a series would show. The products below only add.
    sharp = [(((arb(j) + 0.5).log() - 6) * -20 / arb(2).sqrt()).erfc() / 2 for j in range(400)]
    h = arb_poly([sharp[0], *(after - before for before, after in pairwise(sharp)), *h[400:]])
    half, power = arb_poly([0.5]), h * 0.5
    for _ in range(7):  # 1/(2 − h) to 128 claims, which stay below 6,000 with a chance under 2^-100,000
        half, power = (half * (1 + power)).truncate(points), (power * power).truncate(points)
    f = half * half
    return [(model.pmf(points), listed(f, points))]


def two_humps():
    table = {x: Fraction(1, 3000) * (1 - Fraction(1, 10**60)) for x in range(1, 3001)}
    table |= {x: Fraction(1, 2000 * 10**60) for x in range(50_001, 52_001)}
    h, points = arb_series([real(table.get(x, Fraction(0))) for x in range(52_001)], prec=110_000), 110_000
    return [(Compound(exact.Poisson(2), Severity(table)).pmf(points), listed(poisson(2, h), points))]


def gapped():
    table, points = {x: Fraction(1, 600) for x in range(6000, 7200, 2)}, 120_000
    base, f = arb_poly([real(table.get(x, Fraction(0))) for x in range(7200)]) * 0.25 + 0.75, arb_poly([1])
    for _ in range(24):
        f = (f * base).truncate(points)
    return [(Compound(exact.Binomial(24, 0.25), Severity(table)).pmf(points), listed(f, points))]


def steep():
    """The binomial law on 0 and 1 falls to 2^-1,400,000."""
    n, f = 150_000, [(arb(999) / 1000) ** 150_000]
    for k in range(n):
        f.append(f[-1] * (n - k) / (999 * (k + 1)))
    model = Compound(exact.Binomial(n, 0.001), Severity({1: 1}))
    return [(model.pmf(n + 1), f), (model.sf(n // 2), list(accumulate(reversed(f[1:])))[::-1][: n // 2])]


def lagrangian():
    """The Borel pgf is −W(−λ z e^−λ)/λ, here by Newton's method with its subtractions."""
    points = 30_000
    h, f = lognormal(2, 1, points), arb_series([0], prec=1)
    for length in [1] * 12 + [min(1 << k, points) for k in range(1, 16)]:
        f = arb_series(f.coeffs(), prec=length)
        image = h * ((f - 1) / 2).exp()
        f += (image - f) / (1 - image / 2)
    model = Compound(exact.GenPoisson(20, 0.5), Severity.lognormal(2, 1, step=1))
    return [(model.pmf(points), listed(poisson(20, f), points))]


def waring():
    """P(N = n) = 2/(n + 1) − 4/(n + 2) + 2/(n + 3), and the claims start at 1, so the pgf is elementary."""
    points = 12_000
    edges = [(100 / arb(100 + j)) ** 5 for j in range(points + 3)]
    h = arb_series([0, *(before - after for before, after in pairwise(edges))], prec=points + 3)
    top = 2 * (-(1 - h).log() * (1 - h) ** 2 - h + 3 * h * h / 2)
    f = listed(
        arb_series(top.coeffs()[3:], prec=points) / arb_series(h.coeffs()[1:], prec=points) ** 3, points
    )
    model = Compound(exact.Waring(1, 2), Severity.pareto(5, 100, step=1, discretize="up"))
    return [(model.pmf(points), f), (model.sf(points), complement(f))]


def ruin():
    points, bounds = 1 << 16, []
    beyond = [(400 / arb(400 + j)) ** 4 for j in range(points + 1)]  # of a ladder height
    masses = [before - after for before, after in pairwise(beyond)]
    for shift in (0, 1):
        bounds.append(complement(listed(1 / (6 - 5 * arb_series([0] * shift + masses, prec=points)), points)))
    found = exact.ruin_bounds(Severity.pareto(5, 4, step=0.01), 0.2, points)
    return list(zip((found.lower, found.upper), bounds, strict=True))


def portfolio():
    rows = [(1 + 37 * i % 997, Fraction(50 + 53 * i % 1450, 10_000)) for i in range(300)]
    level = [arb_poly([real(1 - q), *[0] * (amount - 1), real(q)]) for amount, q in rows]
    while len(level) > 1:
        level = [level[i] * level[i + 1] if i + 1 < len(level) else level[i] for i in range(0, len(level), 2)]
    return [(Portfolio(rows).pmf(level[0].length()), level[0].coeffs())]


CASES = [
    ("Poisson(100), lognormal(0, 2): pmf and sf", heavy, 320),
    ("Poisson(50), gamma(2, 0.1): pmf and sf", light, 3200),
    ("negbinomial(2, 0.5), lognormal(6, 0.05): a comb of humps", humps, 200),
    ("Poisson(2), two humps of which one has the mass 1e-60", two_humps, 700),
    ("binomial(24, 0.25), even sizes from 6,000 to 7,198", gapped, 200),
    ("binomial(150000, 0.001), size 1: pmf and sf", steep, 200),
    ("genpoisson(20, 0.5), lognormal(2, 1)", lagrangian, 500),
    ("waring(1, 2), pareto(5, 100): pmf and sf", waring, 600),
    ("Ruin, pareto(5, 4), step 0.01: both bounds", ruin, 300),
    ("A portfolio of 300 policies, to its greatest loss", portfolio, 200),
]


def scored(values, truths):
    """The misses, the zeros, the greatest relative error and the greatest relative radius."""
    misses = zeros = error = radius = 0
    if values.route != "kernel":
        sys.exit(f"{values!r} did not come from the kernel")
    for value, truth in zip(values, truths, strict=True):
        if truth.is_zero():
            zeros, misses = zeros + 1, misses + (not value.ball.is_zero())
            continue
        if truth.rel_accuracy_bits() < 130:
            sys.exit(f"the oracle has only {truth.rel_accuracy_bits()} bits for {values!r}")
        misses += not value.ball.contains(truth)
        error = max(error, abs(float(value.ball.mid() / truth - 1)))
        radius = max(radius, float(value.ball.rad() / truth))
    return misses, zeros, error, radius


def main():
    print("| Law | Values | Zeros | Misses | Greatest relative error | Greatest relative radius |")
    print("|---|---|---|---|---|---|")
    total = missed = 0
    ctx.cap = 1 << 20
    for title, case, bits in CASES:
        if sys.argv[1:] and case.__name__ not in sys.argv[1:]:
            continue
        ctx.prec = bits
        pairs = case()
        misses, zeros, errors, radii = zip(*(scored(*pair) for pair in pairs), strict=True)
        count = sum(len(values) for values, _ in pairs)
        total, missed = total + count, missed + sum(misses)
        cells = f"{count:,} | {sum(zeros):,} | {sum(misses)} | {max(errors):.0e} | {max(radii):.0e}"
        print(f"| {title} | {cells} |", flush=True)
    print(f"\n{total:,} values, {missed} outside their radius.")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
