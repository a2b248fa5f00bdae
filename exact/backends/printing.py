"""A ball as a decimal, with a radius that covers the rounding to that decimal too."""

from typing import Any

_EXACT_RANGE = 5000  # a ball further from 1 than so many decimal places is not tested for being a decimal


def scientific(units: int, exponent: int) -> str:
    """units × 10^exponent, laid out as Python lays out a float, but with no limit on the exponent.

    >>> scientific(7500, -4), scientific(-12, -436), scientific(4, 2)
    ('0.75', '-1.2e-435', '400')
    """
    from flint import fmpz

    if not units:
        return "0"
    sign, figures = "-" * (units < 0), str(fmpz(abs(units)))
    point, room = len(figures) + exponent, max(len(figures), 16)
    figures = figures.rstrip("0")
    if -4 < point <= 0:
        return f"{sign}0.{'0' * -point}{figures}"
    if 0 < point <= room:
        return sign + f"{figures[:point].ljust(point, '0')}.{figures[point:]}".rstrip(".")
    power = str(fmpz(abs(point - 1))).zfill(2)
    return sign + f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{'-' if point < 1 else '+'}{power}"


def printed(ball: Any, shown: int) -> tuple[str, str]:
    """A value of at most `shown` digits, of which none is off by more than a unit, and its radius.

    The value ± the radius holds the whole ball. The radius has two digits, and is rounded up.

    >>> from flint import arb
    >>> printed(arb(2) / 3, 5), printed(arb(3) / 4, 5), printed(arb(0), 5)
    (('0.66667', '3.4e-06'), ('0.75', '0'), ('0', '0'))
    """
    from flint import fmpq, fmpz

    if not ball.is_finite():
        if ball.is_exact() and not ball.is_nan():
            return ("inf" if ball > 0 else "-inf"), "0"
        return "nan", "inf"
    if ball.is_zero():
        return "0", "0"
    middle, radius, exponent = map(int, ball.mid_rad_10exp(shown + 5))
    dropped = max(len(str(fmpz(abs(middle)))) - shown, len(str(fmpz(2 * radius))) if radius else 0)
    unit = 10**dropped
    units = (2 * middle + unit) // (2 * unit)
    radius += abs(middle - units * unit)
    if ball.is_exact() and abs(exponent) < _EXACT_RANGE + shown:
        mantissa, twos = ball.man_exp()
        if mantissa * fmpq(2) ** int(twos) == units * fmpq(10) ** (exponent + dropped):
            radius = 0
    spare = max(len(str(fmpz(radius))) - 2, 0)
    return scientific(units, exponent + dropped), scientific(-(-radius // 10**spare), exponent + spare)
