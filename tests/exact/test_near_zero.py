"""Claims so far from zero that their mass there is about 1e-80486."""

import mpmath
import pytest

from truetail.exact import (
    Compound,
    CompoundCount,
    CountTable,
    Lagrangian,
    Logarithmic,
    Poisson,
    Severity,
    Shifted,
    Waring,
    ZeroModified,
    ZeroTruncated,
)

mp = mpmath.MPContext()
mp.dps = 40
TRUNCATED, LOGARITHMIC = 2 / mp.expm1(2), 1 / (2 * mp.log(2))  # their p(1)


@pytest.mark.parametrize("options", [{}, {"backend": "mpmath"}, {"method": "convolution"}])
@pytest.mark.parametrize(
    ("count", "p0", "p1"),
    [
        (ZeroTruncated(Poisson(2)), 0, TRUNCATED),
        (ZeroModified(Poisson(2), 0.5), 0.5, TRUNCATED / 2),
        (Logarithmic(0.5), 0, LOGARITHMIC),
        (Shifted(Logarithmic(0.5)), LOGARITHMIC, LOGARITHMIC / 4),
        (ZeroTruncated(Waring(1, 1)), 0, mp.mpf(1) / 3),
        (CompoundCount(Logarithmic(0.5), ZeroTruncated(Poisson(2))), 0, LOGARITHMIC * TRUNCATED),
        (Lagrangian(CountTable({0: 0.5, 1: 0.3, 2: 0.2})), 0, 0.5),
    ],
    ids=repr,
)
def test_the_first_values_come_from_one_claim(count, p0, p1, options):
    """Two claims are less likely than one by a factor of 1e-54000 or more."""
    cdf = [0, *(mp.ncdf((mp.log(x) - 10) * 100) for x in (50, 150, 250))]
    true = [p0 * (i == 0) + p1 * (cdf[i + 1] - cdf[i]) for i in range(3)]
    values = Compound(count, Severity.lognormal(10, 0.01, step=100)).pmf(3, **options)
    assert max(abs(mp.mpf(value) / right - 1) for value, right in zip(values, true, strict=True)) < 1e-15
