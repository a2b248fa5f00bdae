"""The two polynomials of a count with p(n) B(n) = p(n−1) A(n), in each paper's notation."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb
from typing import TypeAlias

from ..scalars import Exact, is_symbolic
from ..scalars.series import fraction, polynomial

Ratio: TypeAlias = tuple[Sequence[Exact], Sequence[Exact]]
"""(a_0..a_k, b_0..b_k) of Hesselager (1994), (1.4): the coefficients of A and B, in lists of one length."""


def is_zero(value: Exact) -> bool:
    """Whether an exact scalar is zero in form. One with symbols must vanish identically."""
    return bool((value.cancel() if is_symbolic(value) else value) == 0)


def trimmed(ratio: Ratio) -> Ratio:
    """The same polynomials with the least k."""
    a, b = ratio
    while len(a) > 1 and is_zero(a[-1]) and is_zero(b[-1]):
        a, b = a[:-1], b[:-1]
    return a, b


def shifted_coefficients(a: Sequence[Exact]) -> list[Exact]:
    """c_i = Σ_{j≥i} C(j, i) a_j, so that Σ a_i n^i = Σ c_i (n−1)^i: Hesselager (1994), (2.11)."""
    return [sum(comb(j, i) * a[j] for j in range(i, len(a))) for i in range(len(a))]


def power_to_falling(coefficients: Sequence[Exact]) -> list[Exact]:
    """The α_i with Σ α_i n(n−1)...(n−i+1) = Σ coefficients[i] n^i, as in Panjer and Willmot (1982), (1).

    >>> power_to_falling([0, 0, 0, 1])
    [0, 1, 3, 1]
    """
    alpha: list[Exact] = []
    for c in reversed(coefficients):  # Horner's rule, with n n^(i) = n^(i+1) + i n^(i)
        alpha = [
            lower + i * same for i, (lower, same) in enumerate(zip([c, *alpha], [*alpha, 0], strict=True))
        ]
    return alpha


def falling_to_power(alpha: Sequence[Exact], shift: int = 0) -> list[Exact]:
    """The coefficients in powers of n of Σ α_i (n − shift)^(i), as in Panjer and Willmot (1982), (1).

    >>> falling_to_power([0, 1, 3, 1]), falling_to_power([0, 0, 1], shift=1)
    ([0, 0, 0, 1], [2, -3, 1])
    """
    b: list[Exact] = []
    for i in reversed(range(len(alpha))):
        b = [lower - (i + shift) * same for lower, same in zip([alpha[i], *b], [*b, 0], strict=True)]
    return b


def falling_form(ratio: Ratio) -> tuple[list[Exact], list[Exact]]:
    """(α, β) with p(n) Σ α_i n^(i) = p(n−1) Σ β_i (n−1)^(i): Panjer and Willmot (1982), (1).

    `ratio` is (a, b) of Hesselager (1994), (1.4), as a count's `ratio()` gives it. For the binomial
    β_0 = Np, and for the generalized Waring β_0 = aα and β_1 = a + α + 1; the transcription has others.

    >>> from truetail.exact import Binomial
    >>> alpha, beta = falling_form(Binomial(10, 0.25).ratio())
    >>> print(*alpha, *beta)
    0 3/4 5/2 -1/4
    """
    return power_to_falling(ratio[1]), power_to_falling(shifted_coefficients(ratio[0]))


def power_form(alpha: Sequence[Exact], beta: Sequence[Exact]) -> tuple[list[Exact], list[Exact]]:
    """(a, b) of Hesselager (1994), (1.4), from (α, β) of Panjer and Willmot (1982), (1).

    >>> power_form([1, 1], [5, 5])
    ([0, 5], [1, 1])
    """
    return falling_to_power(beta, shift=1), falling_to_power(alpha)


def scaled_value(b: Sequence[Exact], x: int, m: int) -> Exact:
    """m^k B(x/m). For a least claim m > 0, the recursions are singular where it is zero."""
    return sum((c * (x**i * m ** (len(b) - 1 - i)) for i, c in enumerate(b)), Fraction(0))


def singular_indices(b: Sequence[Exact], m: int, points: int) -> list[int]:
    """The x with m ≤ x < points and B(x/m) = 0, for m > 0."""
    if all(isinstance(c, int | Fraction) for c in b) and any(b):
        roots = (fraction(root) * m for root, _ in polynomial(b).roots())
        return sorted(int(x) for x in roots if x.denominator == 1 and m <= x < points)
    return [x for x in range(m, points) if is_zero(scaled_value(b, x, m))]
