"""An assumption ``for n >= 1`` that rebinds a declared n does so inside the definitions that it uses, too."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

from .tree import BINDERS, Definition, Kind, Node, Statement, names_behind


def with_definitions_rebound(
    statement: Statement, definitions: dict[str, Definition], declared: Collection[str]
) -> Statement:
    """The statement with a copy of each such definition, which takes n as a parameter and joins ``definitions``."""
    for position, span in enumerate(statement.ranges, 1):
        if span.name in declared:
            through = _Passing(span.name, definitions, _in_use(statement, definitions, declared)).through
            later = (
                replace(s, low=through(s.low), high=s.high and through(s.high))
                for s in statement.ranges[position:]
            )
            ranges = (*statement.ranges[:position], *later)
            statement = Statement(through(statement.relation), ranges, tuple(map(through, statement.guards)))
    return statement


def _in_use(
    statement: Statement, definitions: dict[str, Definition], declared: Collection[str]
) -> frozenset[str]:
    trees = [*statement.nodes(), *(definition.body for definition in definitions.values())]
    names = {
        *declared,
        *(node.name for tree in trees for node in tree.walk()),
        *(s.name for s in statement.ranges),
    }
    return frozenset(names.union(*(definition.parameters for definition in definitions.values())))


@dataclass(frozen=True)
class _Passing:
    """Hands the index ``name`` to the definitions that use that declared name. A new name is none of the ``taken``."""

    name: str
    definitions: dict[str, Definition]
    taken: frozenset[str]

    def through(self, node: Node) -> Node:
        """A formula in which they receive it. An inner index of the same name steps aside."""
        if not self._is_behind(node.free):
            return node
        args = node.args
        if node.op in BINDERS and args[1].name == self.name:
            args = (*(_renamed(part, self.name, self._unused(self.name)) for part in args[:2]), *args[2:])
        args = tuple(map(self.through, args))
        if node.op == "defined" and self._is_behind({node.name}):
            index = Node("symbol", name=self.name, kind=Kind.INTEGER)
            return replace(node, name=self._copy(self.definitions[node.name]), args=(index, *args))
        return replace(node, args=args)

    def _is_behind(self, names: Collection[str]) -> bool:
        return self.name in names_behind(names, self.definitions)

    def _unused(self, name: str) -> str:
        while name in self.taken:
            name += "_"
        return name

    def _copy(self, old: Definition) -> str:
        other = self._unused(self.name)
        body = _renamed(old.body, self.name, other) if self.name in old.parameters else old.body
        parameters = (self.name, *(other if name == self.name else name for name in old.parameters))
        reals = frozenset(other if name == self.name else name for name in old.reals)
        new = Definition(self._unused(f"{old.name}_at_{self.name}"), parameters, self.through(body), reals)
        while self.definitions.setdefault(new.name, new) != new:
            new = replace(new, name=self._unused(new.name + "_"))
        return new.name


def _renamed(node: Node, old: str, new: str) -> Node:
    """A formula with another name for a free index."""
    if node.op in ("symbol", "variable"):
        return replace(node, name=new) if node.name == old else node
    hidden = 2 * (node.op in BINDERS and node.args[1].name == old)
    return replace(
        node, args=(*node.args[:hidden], *(_renamed(part, old, new) for part in node.args[hidden:]))
    )
