"""What truetail raises for input it cannot accept, and how it warns of input that it doubts."""

import inspect
import warnings


class InputError(ValueError):
    """Input that is impossible, ambiguous or past a limit. The message names the cause."""


class InputWarning(UserWarning):
    """Input that was accepted, but may not be what was meant. The message names the doubt and how to settle it."""


def warn(message: str) -> None:
    """Issue an `InputWarning` at the line outside truetail that led to it."""
    frame, level = inspect.currentframe(), 1
    package = __name__.partition(".")[0] + "."
    while frame and frame.f_globals.get("__name__", "").startswith((package, "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
