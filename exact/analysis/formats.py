"""What error measurement needs to know of an arithmetic."""

import math

from ..backends import Backend, get_backend
from ..backends.floats import FloatBackend
from ..backends.multiprecision import DEFAULT_DIGITS
from ..exceptions import InputError
from ..scalars import integer

MAX_DIGITS = 10_000


def read_backend(name: str | Backend, digits: int | None = None) -> Backend:
    """The backend that a name such as "float32" or "mpmath:30" means. `digits` serves a bare "mpmath".

    >>> read_backend("mpmath:30", 20), read_backend("mpmath", 20), read_backend("float32", 20)
    (mpmath(30 digits), mpmath(20 digits), float32)
    """
    family, colon, suffix = name.partition(":") if isinstance(name, str) else (name, "", "")
    backend = get_backend(family)
    if backend.name == "symbolic":
        raise InputError("the symbolic backend gives formulas, which have no rounding error to measure")
    if colon or (digits is not None and backend.digits is not None and isinstance(name, str)):
        return get_backend(family, integer(suffix if colon else digits, "digits", least=1, most=MAX_DIGITS))
    return backend


def backend_label(backend: Backend) -> str:
    """The name that `read_backend` takes."""
    return backend.name if backend.digits is None else f"{backend.name}:{backend.digits}"


def precision(backend: Backend) -> float:
    """The decimal digits that the arithmetic carries. An exact one is measured as mpmath's default is."""
    if isinstance(backend, FloatBackend):
        return (int(backend.format.nmant) + 1) * math.log10(2)
    return backend.digits or DEFAULT_DIGITS


def least_normal(backend: Backend) -> float:
    """The least magnitude that the arithmetic holds at full precision; zero if its range has no end."""
    return float(backend.format.smallest_normal) if isinstance(backend, FloatBackend) else 0.0


def floored(digits: float | None) -> str:
    """To one decimal, rounded down, so that no digit is claimed that is not there."""
    return "-" if digits is None or math.isnan(digits) else f"{math.floor(digits * 10) / 10:.1f}"
