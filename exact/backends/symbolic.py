"""Formulas: sympy parameters in, sympy expressions out."""

from fractions import Fraction
from typing import Any

from ..exceptions import InputError
from ..scalars import Constant, brief, exact_text, to_sympy
from ..settings import exclusive
from .base import Backend, Number


class SymbolicBackend(Backend):
    """sympy. A formula holds for generic values of its symbols: those that make no denominator zero."""

    name = "symbolic"
    rounds = False

    def from_rational(self, value: Fraction) -> Number:
        return to_sympy(value)

    def from_constant(self, value: Constant) -> Number:
        return to_sympy(value)

    def from_sympy(self, value: Any) -> Number:
        return value

    def infinity(self) -> Number:
        import sympy

        return sympy.oo

    def tidy(self, number: Number) -> Number:
        import sympy

        if number.is_Number:
            return number
        # Transcendental parts are hidden, or cancel() would take exp(-λ(1 − f0)) and p^r apart.
        parts = number.atoms(sympy.Function) | {p for p in number.atoms(sympy.Pow) if not p.exp.is_Integer}
        hidden = {part: sympy.Dummy() for part in parts}
        reduced = sympy.factor_terms(sympy.cancel(number.xreplace(hidden)))
        return reduced.xreplace({dummy: part for part, dummy in hidden.items()})

    def _require_number(self, number: Number) -> None:
        if number.free_symbols:
            raise InputError(f"{brief(number)} has no numerical value until its symbols are given one")

    @exclusive()
    def reaches(self, number: Number, level: Fraction) -> bool:
        self._require_number(number)
        return super().reaches(number, level)

    def text(self, number: Number) -> str:
        if number.is_Rational:
            return exact_text(Fraction(number.p, number.q))
        return "inf" if number == self.infinity() else str(number)

    @exclusive()
    def to_float(self, number: Number) -> float:
        self._require_number(number)
        return float(number.evalf(20, maxn=10_000))


SYMBOLIC = SymbolicBackend()
