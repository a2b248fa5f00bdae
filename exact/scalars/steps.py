"""Round numbers, as steps to suggest."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count


def round_steps(least: Fraction) -> Iterator[Fraction]:
    """The numbers 1, 2 and 5 times a power of ten, rising from `least`, which is positive.

    >>> next(round_steps(Fraction(3, 100))), next(round_steps(Fraction(200)))
    (Fraction(1, 20), Fraction(200, 1))
    """
    bits = least.numerator.bit_length() - least.denominator.bit_length()
    for power in count(bits * 30103 // 100_000 - 2):
        yield from (step for figure in (1, 2, 5) if (step := figure * Fraction(10) ** power) >= least)


def step_for(typical: Fraction) -> Fraction:
    """A round step that puts a typical claim 20 to 50 points from zero."""
    return next(round_steps(typical / 50))
