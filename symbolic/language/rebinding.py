"""An assumption ``for n >= 1`` that rebinds a declared n does so inside the definitions that it uses, too."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from .tree import BINDERS, Definition, Kind, Node, Statement


def with_definitions_rebound(
    statement: Statement, definitions: dict[str, Definition], declared: Collection[str]
) -> Statement:
    """The statement with a copy of each such definition, which takes n as a parameter and joins ``definitions``."""

    def through(node: Node, name: str) -> Node:
        if node.op == "defined" and _uses(definitions[node.name], name, definitions):
            index = Node("symbol", name=name, kind=Kind.INTEGER)
            return replace(
                node, name=copy(node.name, name), args=(index, *(through(a, name) for a in node.args))
            )
        hidden = 2 * (node.op in BINDERS and node.args[1].name == name)
        return replace(node, args=(*node.args[:hidden], *(through(a, name) for a in node.args[hidden:])))

    def copy(original: str, name: str) -> str:
        old, label = definitions[original], f"{original}_at_{name}"
        parameters, body = (name, *old.parameters), through(old.body, name)
        taken = {*declared, *(span.name for span in statement.ranges)}
        while label in taken or definitions.get(label, new := Definition(label, parameters, body)) != new:
            label += "_"
        definitions[label] = Definition(label, parameters, body)
        return label

    for position, span in enumerate(statement.ranges, 1):
        if span.name in declared:
            later = (
                replace(s, low=through(s.low, span.name), high=s.high and through(s.high, span.name))
                for s in statement.ranges[position:]
            )
            guards = tuple(through(guard, span.name) for guard in statement.guards)
            statement = Statement(
                through(statement.relation, span.name), (*statement.ranges[:position], *later), guards
            )
    return statement


def _uses(definition: Definition, name: str, definitions: dict[str, Definition]) -> bool:
    """Whether a definition depends on a declared name that none of its parameters hides."""
    free = definition.body.free - set(definition.parameters)
    inner = (definitions[other] for other in free if other in definitions and other != definition.name)
    return name not in definition.parameters and (
        name in free or any(_uses(d, name, definitions) for d in inner)
    )
