"""The value of a formula at a point. Only an integral needs its term as a function."""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...language.claim import Claim
from ...language.tree import Node
from .. import scalars
from ..effort import Effort, Unusable
from ..unknowns import Value

Names = Mapping[str, Value]


_OPERATORS: Mapping[str, Callable[..., Value]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "neg": operator.neg, "/": scalars.divide},
    **{"exp": scalars.exp, "log": scalars.log, "gamma": scalars.gamma, "floor": scalars.floor, "abs": abs},
    **{"^": scalars.power, "real^": scalars.real_power, "binomial": scalars.binomial, "min": scalars.minimum},
    "max": lambda x, y: -scalars.minimum(-x, -y),
    "factorial": lambda n: scalars.gamma(n + 1),
    "rising": lambda x, k: scalars.stepped(x, k, 1),
    "falling": lambda x, k: scalars.stepped(x, k, -1),
}


class Terms(NamedTuple):
    """A declared sequence: its first terms, and the rule for each next one. With no rule, zeros follow."""

    first: list[Value]
    rule: Callable[[int], Value] | None = None


@dataclass
class Numbers(ABC):
    """An instance of a claim, with ``values`` for its declared numbers."""

    claim: Claim
    effort: Effort
    values: dict[str, Value] = field(default_factory=dict)
    sequences: dict[str, Terms] = field(default_factory=dict)

    @abstractmethod
    def integral(self, node: Node, names: Names) -> Value:
        """An integral between numbers."""

    @abstractmethod
    def function_at(self, function: Node, point: Value, names: Names) -> Value:
        """A function that is no formula, at a positive number."""

    def opened(self, node: Node, names: Names) -> tuple[Node, Names]:
        """A formula that is no defined name, with the names in force there."""
        if node.op != "defined":
            return node, names
        definition = self.claim.definitions[node.name]
        values = (self.number(argument, names) for argument in node.args)
        return self.opened(definition.body, dict(zip(definition.parameters, values, strict=True)))

    def number(self, node: Node, names: Names) -> Value:
        """A formula, with values for its indices and real variables."""
        self.effort.spend()
        node, names = self.opened(node, names)
        op, args = node.op, node.args
        if op == "number":
            return scalars.rational(node.value)
        if op in ("symbol", "variable"):
            return names[node.name] if node.name in names else self.values[node.name]
        if op in _OPERATORS:
            return scalars.bounded(_OPERATORS[op](*(self.number(part, names) for part in args)))
        if op == "indicator":
            return int(self.holds(args[0], names))
        if op in ("sum", "product") and args[3].op != "inf":
            terms = (self.number(args[0], own) for own in self.over(node, names))
            return sum(terms) if op == "sum" else math.prod(terms)
        if op == "at":
            return self.term(args[0], self.number(args[1], names), names)
        if op in ("total", "mean") and args[0].op == "sequence" and not self.sequences[args[0].name].rule:
            return sum(
                n ** (op == "mean") * term for n, term in enumerate(self.sequences[args[0].name].first)
            )
        if op == "integral":
            return self.integral(node, names)
        if op == "value":
            return self._value(node, names)
        raise Unusable(f"{op} is not evaluated beside functions with jumps or integrals up to numbers")

    def holds(self, relation: Node, names: Names) -> bool:
        """Whether a comparison holds, which must be certain."""
        return scalars.holds(relation.op, *(self.number(side, names) for side in relation.args))

    def over(self, node: Node, names: Names) -> list[Names]:
        """The names in force at each term of a finite sum."""
        low, high = (self.number(limit, names) for limit in node.args[2:])
        self.effort.spend(max(0, high - low))
        return [{**names, node.args[1].name: index} for index in range(low, high + 1)]

    def term(self, sequence: Node, index: int, names: Names) -> Value:
        """A term of a sequence that is declared, or given by a formula."""
        sequence, names = self.opened(sequence, names)
        if sequence.op == "seq":
            return self.number(sequence.args[0], {**names, sequence.args[1].name: index}) if index >= 0 else 0
        if sequence.op != "sequence":
            raise Unusable(
                f"{sequence.op} is not evaluated beside functions with jumps or integrals up to numbers"
            )
        first, rule = self.sequences[sequence.name]
        while rule and len(first) <= index:
            first.append(rule(len(first)))
        return first[index] if 0 <= index < len(first) else 0

    def _value(self, node: Node, names: Names) -> Value:
        point = self.number(node.args[1], names)
        if scalars.certain_sign(point) == 0 and not any(
            part.op == "variable" for part in node.args[1].walk()
        ):
            raise Unusable("a function is taken at the number 0")
        if point <= 0:
            return 0
        function, names = self.opened(node.args[0], names)
        if function.op == "curve":
            return self.number(function.args[0], {**names, function.args[1].name: point})
        return self.function_at(function, point, names)
