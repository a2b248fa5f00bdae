"""One case of a proof: what has been put for each symbol, and what has been supposed on the way."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy

from ..deadline import Deadline
from ..language.claim import Claim
from ..language.tree import Statement
from .atoms import Expr, Relation, new_index
from .facts import Facts
from .rewriting import substitute


@dataclass(frozen=True)
class Problem:
    """One goal of a claim, with a symbol for each declared number and for each index of the goal."""

    claim: Claim
    goal: Statement

    @cached_property
    def declared(self) -> dict[str, Expr]:
        """The integers, then the constants."""
        integers = {name: sympy.Symbol(name, integer=True) for name in self.claim.integers}
        return integers | {name: sympy.Symbol(name) for name in self.claim.constants}

    @cached_property
    def indices(self) -> dict[str, Expr]:
        """The goal's own indices, outermost first."""
        return {span.name: new_index(span.name) for span in self.goal.ranges}


@dataclass(frozen=True)
class Induction:
    """The hypothesis of an induction: the goal at ``values``, for every value of the indices in ``general``."""

    variable: Expr
    least: Expr
    values: Mapping[Expr, Expr]
    general: tuple[str, ...]


@dataclass(frozen=True)
class Case:
    """``values`` gives the original symbols in terms of the current ones, which ``supposed`` speaks of."""

    values: Mapping[Expr, Expr] = field(default_factory=dict)
    supposed: tuple[Relation, ...] = ()
    induction: Induction | None = None

    @property
    def key(self) -> object:
        """Equal for equal cases."""
        induction = self.induction and (
            self.induction.variable,
            self.induction.least,
            *self.induction.values.items(),
        )
        return frozenset(self.values.items()), frozenset(self.supposed), induction

    def supposing(self, expr: Expr, op: str) -> Case:
        """This case with one more relation."""
        return replace(self, supposed=(*self.supposed, (expr, op)))

    def putting(self, symbol: Expr, value: Expr, deadline: Deadline) -> Case:
        """This case with a value in the place of a current symbol."""
        nothing = Facts(deadline)

        def put(expr: Expr) -> Expr:
            return substitute(expr, {symbol: value}, nothing)

        def carried(values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
            return {symbol: value} | {original: put(current) for original, current in values.items()}

        induction = self.induction and replace(
            self.induction, least=put(self.induction.least), values=carried(self.induction.values)
        )
        return Case(carried(self.values), tuple((put(expr), op) for expr, op in self.supposed), induction)

    def value(self, symbol: Expr) -> Expr:
        """What an original symbol is in this case."""
        return self.values.get(symbol, symbol)
