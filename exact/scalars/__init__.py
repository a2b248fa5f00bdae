"""Exact scalars: the numbers that a model is made of, before any backend rounds them."""

from .constant import Constant, exp, log, named, power
from .enclosure import approximate, enclose
from .kinds import Exact, ball, is_symbolic, to_sympy
from .reading import exact, integer, is_infinite, parameter, rational, surely
from .text import amount_text, brief, exact_text

__all__ = [
    "Constant",
    "Exact",
    "amount_text",
    "approximate",
    "ball",
    "brief",
    "enclose",
    "exact",
    "exact_text",
    "exp",
    "integer",
    "is_infinite",
    "is_symbolic",
    "log",
    "named",
    "parameter",
    "power",
    "rational",
    "surely",
    "to_sympy",
]
