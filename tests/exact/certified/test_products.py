"""The kernel's products and its long lags, against flint's own arithmetic on the same numbers."""

from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb, arb_poly, ctx, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.exact import InputError
from truetail.exact.certified.kernel import bound, product, run, tables
from truetail.exact.certified.kernel.scaled import Scaled

SHAPES = {
    "flat": lambda x, n, draw: 0 * x,
    "steep": lambda x, n, draw: -37.3 * x,
    "bell": lambda x, n, draw: -3000 * (x / n - 0.3) ** 2,
    "cliff": lambda x, n, draw: -((x / 30) ** 4),
    "heavy": lambda x, n, draw: -40 * np.log2(x + 1),
    "humps": lambda x, n, draw: -9000 * np.minimum((x / n - 0.1) ** 2, (x / n - 0.8) ** 2 + 0.01),
    "noise": lambda x, n, draw: draw.integers(-90, 0, n),
    "comb": lambda x, n, draw: -500.0 * (x % 2),
    "even": lambda x, n, draw: np.where(x % 2, -np.inf, -x / 9),
    "sparse": lambda x, n, draw: np.where(draw.random(n) < 0.9, -np.inf, -x / 5),
    "gap": lambda x, n, draw: np.where((x > 3) & (x < 0.7 * n), -np.inf, 0),
}
shapes = st.sampled_from(list(SHAPES))


@pytest.fixture(autouse=True, scope="module")
def _long_balls():
    with ctx.workprec(300):
        yield


def numbers(shape, n, seed):
    """Exact numbers with every bit in use."""
    draw = np.random.default_rng(seed)
    logs = np.asarray(SHAPES[shape](np.arange(n), n, draw), float)
    present = logs > -np.inf
    hi = draw.uniform(0.5, 1, n) * present
    exponent = np.where(present, np.where(present, logs, 0).astype(np.int64), bound.ZERO_EXPONENT)
    return Scaled(np.stack([hi, hi * draw.uniform(-1, 1, n) * 2.0**-54]), exponent, 0)


def middles(values):
    rows = zip(values.hi.tolist(), values.lo.tolist(), values.exponent.tolist(), strict=True)
    return [(arb(hi) + lo) * arb((1, exponent)) if hi else arb(0) for hi, lo, exponent in rows]


def assert_within_bound(values, truths):
    for s, (value, truth) in enumerate(zip(middles(values), truths, strict=True)):
        radius = bound.relative_radius(values.error + s * values.slope)
        assert abs(truth / value - 1) < radius if value != 0 else truth.is_zero(), s


@pytest.fixture
def _small_blocks(monkeypatch):
    """So that short series are split, tilted and transformed as long ones are."""
    monkeypatch.setattr(product, "_BLOCK_COST", 300)
    monkeypatch.setattr(product, "_ROW_COST", 4)
    monkeypatch.setattr(run, "NEAR", 32)
    monkeypatch.setattr(run, "FEW_TERMS", 40)


@pytest.mark.usefixtures("_small_blocks")
@settings(max_examples=max(settings().max_examples, 100))
@given(shapes, shapes, st.integers(1, 700), st.integers(1, 700), st.integers(1, 1400), st.booleans())
def test_a_product_keeps_every_term_relatively(left, right, m, n, points, is_square):
    a = numbers(left, m, m)
    b = a if is_square else numbers(right, n, n + 1)
    values, truth = a.times(b, points), arb_poly(middles(a)) * arb_poly(middles(b))
    assert len(values) == min(points, len(a) + len(b) - 1)
    assert values.radius < 1e-27
    assert_within_bound(values, [truth[s] for s in range(len(values))])


@pytest.mark.usefixtures("_small_blocks")
@given(
    shapes, st.integers(2, 400), st.integers(1, 400), st.sampled_from([F(1, 10**9), 1, 300]), st.booleans()
)
def test_a_recursion_with_long_lags(shape, n, points, mean, has_u):
    h, start, r = numbers(shape, n, n), Scaled.of([F(1, 3)]), numbers("heavy", 5, 0)
    v = h.scaled(mean).weighted()
    values = run.solved(start, r, h if has_u else None, v, points, divided=True)
    c, forcing, f = middles(h), middles(r) + [0] * points, [arb(1) / 3]
    weights = [arb(F(mean).numerator) / F(mean).denominator * x * mass for x, mass in enumerate(c)]
    for s in range(1, points):
        terms = ((has_u * c[x] * (s - x) + weights[x]) * f[s - x] for x in range(1, min(s + 1, n)))
        f.append((sum(terms, arb(0)) + forcing[s]) / s)
    assert_within_bound(values, f)


@pytest.mark.parametrize("n", [1 << 12, 1 << 13, (1 << 17) - 1])
def test_a_transform_of_the_greatest_integers(n):
    """Each term of this square is a count times one number, and the residues grow as far as they can."""
    top = Scaled(np.stack([np.full(n, 1 - 2.0**-53), np.full(n, 2.0**-55)]), np.zeros(n, np.int64), 0)
    [value], places = middles(top[:1]), np.r_[0 : 2 * n - 1 : 97, n - 1, 2 * n - 2]
    square = top.times(top, 2 * n)[places]
    assert_within_bound(square, [value * value * min(s + 1, 2 * n - 1 - s) for s in places.tolist()])


def test_the_constants_are_what_the_proof_says():
    assert all(fmpz(p).is_prime() and p < 2**47 and p % 2**22 == 1 for p in tables.PRIMES)
    assert np.prod(tables.PRIMES, dtype=object) > 4 * bound.MAX_TRANSFORM * (2**bound.FIXED_BITS + 2**80) ** 2
    for j, (hi, lo) in enumerate(tables.roots_of_two().tolist()):
        power = arb(j % 1024) / (1024 if j < 1024 else 1024**2)
        assert abs((arb(hi) + lo) / arb(2) ** (power - 1) - 1) < 2.0**-106


def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    a, b, results = numbers("humps", 30_000, 1), numbers("heavy", 20_000, 2), []
    for threads in "12":
        monkeypatch.setenv("TRUETAIL_THREADS", threads)
        values = a.times(b, 50_000)
        results.append((values.parts.tobytes(), values.exponent.tobytes(), values.error))
    assert results[0] == results[1]
    monkeypatch.setenv("TRUETAIL_THREADS", "many")
    with pytest.raises(InputError, match="TRUETAIL_THREADS must be a whole number"):
        a.times(b, 50_000)


@given(shapes, st.integers(1, 1500), st.booleans())
def test_running_sums(shape, n, backwards):
    a, way = numbers(shape, n, n), -1 if backwards else 1
    assert_within_bound(a.summed(backwards=backwards), np.cumsum(np.array(middles(a)[::way], object))[::way])
