"""When and how a float recursion runs compiled. Its values keep every bit, but for the payload of a NaN."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..progress import tracked
from .native import Loops, is_available

_STEP_SECONDS, _TERM_SECONDS = 5e-6, 4e-9  # of the generic loop
_LEAST_SECONDS = 0.02
_CHUNK_TERMS = 1 << 24
_LOOPS = Loops(f"{__package__}.float_loop", [Path(__file__).with_name("float_loop.py")])


def repays(f: NDArray[Any], k: int) -> bool:
    """Whether `f` holds floats, and the generic loop would take longer than fetching the compiled one."""
    seconds = len(f) * (_STEP_SECONDS + _TERM_SECONDS * min(k, len(f)))
    return (
        f.dtype in (np.float64, np.float32)
        and seconds > _LEAST_SECONDS
        and seconds > _LOOPS.start_seconds()
        and is_available()
    )


def _are_plain(values: NDArray[Any]) -> bool:
    """Whether all are finite and without a minus sign, so that each times +0 is +0."""
    return bool(np.isfinite(values).all() and not np.signbit(values).any())


def fill(
    f: NDArray[Any],
    a: Sequence[Any],
    b: Sequence[Any],
    forcing: Sequence[Any],
    *,
    h: Sequence[Any] | None = None,
    divisor: Any = None,
    beyond: Any = None,
) -> bool:
    """f(s) = (forcing(s) + Σ (b(x)/s + a(x)) h(x) f(s−x) + beyond/s Σ_{x>k} f(s−x))/divisor, for s ≥ 1.

    What is left out becomes −0 in a sum and 1 in a product, which change no bit. Returns False, and writes
    nothing, if a scalar has another type than `f`: the generic loop would then mix precisions.
    """
    kind, k, points = f.dtype.type, len(a), len(f)
    if not all(type(value) is kind for value in (*forcing, divisor, beyond) if value is not None):
        return False
    divisor = kind(1) if divisor is None else divisor
    a_x, forced = np.array(a, kind), np.array(forcing, kind)
    b_x = np.array(b, kind) if len(b) else np.full(k, -0.0, kind)
    h_x = np.ones(k, kind) if h is None else np.array(h, kind)
    # Rounding is monotone, so no later weight exceeds that at s = 1. Once k values are +0, all the rest are.
    dies_out = beyond is None and divisor > 0 and (b_x >= 0).all()
    dies_out = dies_out and all(map(_are_plain, (a_x, h_x, (b_x + a_x) * h_x)))

    backwards, state, room = np.zeros(points, kind), np.array([divisor, 0], kind), np.empty(64, kind)
    backwards[-1] = f[0]
    far, length = np.array([] if beyond is None else [beyond], kind), max(1, _CHUNK_TERMS // (k + 32))
    for first in tracked(range(1, points, length)):
        stop = min(first + length, points)
        _LOOPS.advance(backwards, a_x, b_x, h_x, forced, far, state, room, first, stop)
        window = backwards[points - stop :][:k]
        if dies_out and stop > max(k, len(forced)) and not window.any() and _are_plain(window):
            break
    f[:] = backwards[::-1]
    return True
