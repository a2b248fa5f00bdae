"""Affine forms in unknowns. A non-linear operation gives values to the unknowns of one operand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

#: An ``int``, an ``fmpq``, an ``arb`` ball or, while assumptions are being solved, a `Form`.
Value: TypeAlias = Any


@dataclass(eq=False)
class Cell:
    """A constant, or one term of a sequence. Of two cells, that of higher ``rank`` is solved for."""

    name: str
    index: int
    rank: tuple[int, ...]
    choose: Callable[[Cell], None]
    value: Value = None

    def read(self) -> Value:
        """The cell's value in the cells that are still unknown."""
        if self.value is None:
            return Form(0, {self: 1})
        if type(self.value) is Form:
            self.value = settled(self.value)
        return self.value


class Subtracting:
    """Negation and subtraction, for a class that adds and multiplies."""

    __slots__ = ()

    def __neg__(self: Value) -> Value:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other


class Form(Subtracting):
    """``constant`` plus the sum of weight × cell."""

    __slots__ = ("constant", "weights")

    def __init__(self, constant: Value, weights: dict[Cell, Value]) -> None:
        self.constant, self.weights = constant, weights

    def leader(self) -> Cell:
        """The cell of highest rank."""
        return max(self.weights, key=lambda cell: cell.rank)

    def __add__(self, other: Value) -> Value:
        if type(other) is not Form:
            return Form(self.constant + other, self.weights)
        weights = dict(self.weights)
        for cell, weight in other.weights.items():
            weights[cell] = weights.get(cell, 0) + weight
            if weights[cell] == 0:
                del weights[cell]
        constant = self.constant + other.constant
        return Form(constant, weights) if weights else constant

    def __mul__(self, other: Value) -> Value:
        if type(other) is not Form:
            if other == 0:
                return 0
            return Form(self.constant * other, {cell: w * other for cell, w in self.weights.items()})
        left, right = settled(self), settled(other)
        if type(left) is Form and type(right) is Form:
            left, right = sorted((left, right), key=lambda form: form.leader().rank)
            return known(left) * settled(right)
        return left * right

    __radd__ = __add__
    __rmul__ = __mul__


def settled(value: Value) -> Value:
    """``value`` without the cells that have been solved for or chosen since it was made."""
    if type(value) is not Form:
        return value
    for cell in value.weights:
        if cell.value is not None:
            break
    else:
        return value
    result = value.constant
    for cell, weight in value.weights.items():
        result = cell.read() * weight + result
    return result


def known(value: Value) -> Value:
    """``value`` as a number, after choosing values for its unknowns."""
    while type(value) is Form:
        value = settled(value)
        if type(value) is Form:
            cell = min(value.weights, key=lambda cell: cell.rank)
            cell.choose(cell)
    return value


def numbers_in(value: Value) -> list[Value]:
    """A number, or the constant and the weights of a form."""
    value = settled(value)
    return [value.constant, *value.weights.values()] if type(value) is Form else [value]
