"""A formula at large values of an index, with a number for the index wherever that no longer matters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...language.tree import BINDERS, Definition, Kind, Node, degree, number
from ..effort import TooLate, Undefined, Unshown
from ..members import member_names
from ..sequences import Terms
from ..unknowns import Value
from .operators import Structure

#: A formula, and the value of the index from which it stands for another; None if it does so at every value.
Frozen = tuple[Node, int | None]


def latest(*starts: int | None) -> int | None:
    """The largest of the starts that there are."""
    return max((start for start in starts if start is not None), default=None)


@dataclass
class Freezer:
    """Reads formulas on an instance in which the members of each family in ``rows`` repeat outside that range."""

    value: Callable[[Node, Mapping[str, int]], Value]
    sequence: Callable[[str], Terms]
    definitions: Mapping[str, Definition]
    structure: Structure
    rows: Mapping[str, range]
    #: Rules are remembered by the identity of their node, so a node that is made here has to stay.
    _made: list[Node] = field(default_factory=list)

    def frozen(self, node: Node, name: str, at: Mapping[str, int], open_names: frozenset[str]) -> Frozen:
        """The formula at large ``name``, for the indices ``at`` and any values of the ``open_names``."""
        if name not in node.free:
            return node, None
        self.structure.operators.effort.spend()
        args, starts = list(node.args), []
        for position, argument in enumerate(args):
            binds = node.op in BINDERS and position < 2
            if binds and args[1].name == name:
                continue
            inner = open_names | {args[1].name} if binds else open_names
            found = self._argument(node, position, name, at, inner) or self.frozen(argument, name, at, inner)
            args[position] = found[0]
            starts.append(found[1])
        if (start := latest(*starts)) is None:
            return node, None
        self._made.append(replace(node, args=tuple(args)))
        return self._made[-1], start

    def literal(self, value: int) -> Node:
        """A number as a formula that can be evaluated."""
        self._made.append(number(value))
        return self._made[-1]

    def _argument(
        self, node: Node, position: int, name: str, at: Mapping[str, int], open_names: frozenset[str]
    ) -> Frozen | None:
        """A number for an argument that rises with the index past all that the operation tells apart."""
        argument = node.args[position]
        if argument.kind is not Kind.INTEGER or degree(argument, {name}) != 1:
            return None
        if node.op not in ("member", "defined", "at", "row") or (argument.free - {name}) & open_names:
            return None
        with suppress(Unshown, TooLate, Undefined):
            first, second = (self.value(argument, {**at, name: n}) for n in (0, 1))
            if second > first:
                last = self._level_from(node, position, at, open_names | {name})
                return number(last), -((first - last) // (second - first))
        return None

    def _level_from(self, node: Node, position: int, at: Mapping[str, int], unknown: frozenset[str]) -> int:
        """A value from which an argument does not change the result, whatever the other arguments are."""
        if node.op == "member" and node.name in self.rows:
            return self.rows[node.name][-1]
        if node.op == "defined":
            definition = self.definitions[node.name]
            return self._without(definition.body, definition.parameters[position], definition.parameters)
        target = node.args[0]
        if (
            node.op == "row"
            and target.free.isdisjoint(unknown)
            and (end := self.value(target, at).end) is not None
        ):
            return int(end)
        if node.op == "at" and target.op == "sequence":
            return self._constant_from(target.name)
        if node.op == "at" and target.op == "member" and target.name in self.rows:
            names = member_names(target.name, len(target.args) + 1, self.rows[target.name])
            return max(map(self._constant_from, names))
        if node.op == "at" and target.op == "defined":
            definition = self.definitions[target.name]
            if definition.body.op == "seq":
                term, index = definition.body.args
                return max(self._without(term, index.name, definition.parameters), 0)
        raise Unshown("a term does not settle")

    def _without(self, body: Node, name: str, others: tuple[str, ...]) -> int:
        frozen, start = self.frozen(body, name, {}, frozenset(others))
        if name in frozen.free:
            raise Unshown("a term does not settle")
        return start or 0

    def _constant_from(self, name: str) -> int:
        form = self.structure.form(self.sequence(name))
        if form.polynomial(0) is None:
            raise Unshown("a term does not settle")
        return form.start
