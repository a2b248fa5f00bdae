"""The irrational factors of a constant. Each can enclose, print and translate a rational power of itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from .enclosure import approximate
from .kinds import Exact, ball, is_symbolic, to_sympy
from .text import exact_text


def _raised_ball(base: Any, exponent: Fraction) -> Any:
    return base ** (exponent.numerator if exponent.denominator == 1 else ball(exponent))


def _raised_text(base: str, exponent: Fraction) -> str:
    text = exact_text(exponent)
    return base if exponent == 1 else f"{base}**{text if text.isdigit() else f'({text})'}"


@dataclass(frozen=True)
class Exponential:
    """exp(argument). Its powers go inside, so that exp(2) exp(3) and exp(5) have one form."""

    argument: Exact

    def ball(self, exponent: Fraction) -> Any:
        return ball(self.argument * exponent).exp()

    def text(self, exponent: Fraction) -> str:
        return f"exp({exact_text(self.argument * exponent)})"

    def sympy(self, exponent: Fraction) -> Any:
        import sympy

        return sympy.exp(to_sympy(self.argument * exponent))


@dataclass(frozen=True)
class Base:
    """A rational or a sum, under a power that is not multiplied out."""

    value: Exact

    def ball(self, exponent: Fraction) -> Any:
        return _raised_ball(ball(self.value), exponent)

    def text(self, exponent: Fraction) -> str:
        text = exact_text(self.value)
        return _raised_text(text if text.isdigit() else f"({text})", exponent)

    def sympy(self, exponent: Fraction) -> Any:
        return to_sympy(self.value) ** to_sympy(exponent)


def _argument_text(argument: Any) -> str:
    if isinstance(argument, tuple):
        return f"[{', '.join(map(_argument_text, argument))}]"
    return exact_text(argument)


def _argument_sympy(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return tuple(map(_argument_sympy, argument))
    if isinstance(argument, int | Fraction) or is_symbolic(argument) or hasattr(argument, "_sympy_"):
        return to_sympy(argument)
    from sympy.core.symbol import Str

    return Str(f"{argument!r} #{_LAWS.setdefault(argument, len(_LAWS))}")  # a repr may be abridged


_LAWS: dict[Any, int] = {}
_UNKNOWN_TO_SYMPY: dict[Any, "Call"] = {}


def _evalf(application: Any, bits: int) -> Any:
    """The value of a function that sympy does not have, for its `evalf`."""
    import sympy

    if application not in _UNKNOWN_TO_SYMPY or application.free_symbols:
        return None
    mantissa, exponent = approximate(_UNKNOWN_TO_SYMPY[application], bits)
    return sympy.Float(mantissa, precision=bits) * sympy.Float(2, precision=bits) ** exponent


@dataclass(frozen=True)
class Call:
    """A named function at exact arguments. The name and the arguments identify the value."""

    name: str
    arguments: tuple[Any, ...]
    evaluate: Callable[..., Any] = field(compare=False)

    def ball(self, exponent: Fraction = Fraction(1)) -> Any:
        return _raised_ball(self.evaluate(*self.arguments), exponent)

    def text(self, exponent: Fraction) -> str:
        return _raised_text(f"{self.name}({', '.join(map(_argument_text, self.arguments))})", exponent)

    def sympy(self, exponent: Fraction) -> Any:
        import sympy

        known = getattr(sympy.functions, self.name, None)
        function = known or sympy.Function(self.name, __dict__={"_eval_evalf": _evalf})
        application = function(*map(_argument_sympy, self.arguments))
        if known is None:
            _UNKNOWN_TO_SYMPY[application] = self
        return application ** to_sympy(exponent)


Atom: TypeAlias = Exponential | Base | Call
