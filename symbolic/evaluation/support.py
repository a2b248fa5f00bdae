"""A quick estimate of where the terms of a sum end or settle, for an evaluator that may guess."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from ..language.tree import Definition, Kind, Node, degree
from .sequences import Terms
from .unknowns import Value

#: The values of the indices in force.
Indices = Mapping[str, int]
#: Operations that are undefined at isolated places.
_PARTIAL = ("/", "real^", "log", "gamma", "factorial")


@dataclass
class Support:
    """Reads terms on one instance, whose formulas ``value`` evaluates."""

    value: Callable[[Node, Indices], Value]
    definitions: Mapping[str, Definition]
    declared: Collection[str]
    reach: int
    _poles: dict[tuple[int, str | None], bool] = field(default_factory=dict)

    def lateness(self, node: Node, name: str, at: Indices) -> int:
        """The largest size of the integers in a term that do not vary with its index, added up along sums."""
        free = node.free
        fixed = name not in free and all(other in at or other in self.declared for other in free)
        if fixed and node.kind is Kind.INTEGER and any(other in at for other in free):
            return abs(int(self.value(node, at))) if node.op in ("symbol", "+", "-", "*") else 0
        sizes = [self.lateness(argument, name, at) for argument in node.args]
        return sum(sizes) if node.op in ("+", "-") else max(sizes, default=0)

    def cut(self, node: Node, name: str, at: Indices, low: int = 0) -> int | None:
        """Where to stop reading a term that ends in zeros: past its poles, if it can have any."""
        end = self._support(node, name, at)
        if end is None or not self._may_have_poles(node, name):
            return end
        return max(end, max(low, 0) + self.reach + self.lateness(node, name, at))

    def _may_have_poles(self, node: Node, name: str | None) -> bool:
        """Whether a formula may be undefined at some values of ``name``, or of any index if that is None."""
        key = (id(node), name)
        if key not in self._poles:
            varies = name is None or name in node.free
            parts = [(part, name) for part in node.args]
            if node.op == "at" and varies:
                parts = [(node.args[0], None), parts[1]]
            elif node.op == "defined":
                parts = [(self.definitions[node.name].body, None)]
            here = node.op in _PARTIAL
            self._poles[key] = varies and (here or any(self._may_have_poles(*part) for part in parts))
        return self._poles[key]

    def _support(self, node: Node, name: str, at: Indices) -> int | None:
        """An index from which a term is zero by its form."""
        op, args = node.op, node.args
        if op in ("*", "+", "-", "neg", "/"):
            ends = [self._support(part, name, at) for part in (args[:1] if op == "/" else args)]
            found = [end for end in ends if end is not None]
            return min(found, default=None) if op == "*" else max(found) if found == ends else None
        if op != "at" or name in args[0].free or degree(args[1], {name}) != 1:
            return None
        f: Terms = self.value(args[0], at)
        first, second = (int(self.value(args[1], {**at, name: n})) for n in (0, 1))
        slope = second - first
        if slope > 0 and f.end is not None:
            return -((first - f.end) // slope)
        return (first - f.start) // -slope + 1 if slope < 0 and f.start is not None else None
