"""A tree as text that parses back to it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from .tree import RELATIONS, Definition, Kind, Node, Range, Statement

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "neg": 3, "^": 4, "real^": 4} | dict.fromkeys(RELATIONS, 0)
ATOM = 5


def binding(node: Node) -> int:
    """How tightly a node holds together: a looser one inside it needs brackets."""
    return _BINDING.get(node.op, ATOM)


def formula(node: Node) -> str:
    """One formula."""
    op, args = node.op, node.args
    if op == "number":
        return decimal(node)
    if op == "curve":
        return formula(args[0])
    if op == "neg":
        return "-" + _within(args[0], 4)
    if op in ("^", "real^"):
        return f"{_within(args[0], ATOM)}^{_within(args[1], ATOM)}"
    if op in _BINDING:
        mark = op if op in ("*", "/") else f" {op} "
        return _within(args[0], binding(node)) + mark + _within(args[1], binding(node) + 1)
    if op == "table":
        return args[0].name
    if op == "row" or (op == "at" and args[0].op == "row"):
        table, *indices = args if op == "row" else (*args[0].args, args[1])
        return _call(formula(table), tuple(indices))
    if op in ("at", "value") and args[0].op in ("defined", "member"):
        return _call(args[0].name, (*args[0].args, args[1]))
    if op in ("at", "value", "substitute"):
        return _call(_within(args[0], ATOM), args[1:])
    if op in ("cum", "diff", "tail", "deriv") and args[1].op == "number" and args[1].value == 1:
        args = args[:1]
    return _call(node.name or op, args) if args else node.name or op


def decimal(node: Node) -> str:
    """A literal, which was typed as a finite decimal."""
    places = 0
    while (node.value * 10**places).denominator != 1:
        places += 1
    digits = str(node.value * 10**places).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}" if places else digits


def _within(node: Node, least: int) -> str:
    return formula(node) if binding(node) >= least else f"({formula(node)})"


def _call(name: str, args: tuple[Node, ...]) -> str:
    return f"{name}({', '.join(map(formula, args))})"


def brief(text: str, width: int = 80) -> str:
    """Text on one line, cut short for a repr."""
    line = " ".join(text.split())
    return line if len(line) <= width else line[: width - 3] + "..."


def numbered(lines: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """A claim's lines with a number after each ``assume``, by which a proof refers to it."""
    numbers = count(1)
    return [(f"{role} {next(numbers)}" if role == "assume" else role, line) for role, line in lines]


def range_text(span: Range) -> str:
    """``s >= 1``, or ``1 <= s <= m``."""
    if span.high is None:
        return f"{span.name} >= {formula(span.low)}"
    return f"{formula(span.low)} <= {span.name} <= {formula(span.high)}"


def statement_text(statement: Statement) -> str:
    """A statement with its ``for``."""
    conditions = [*map(range_text, statement.ranges), *map(formula, statement.guards)]
    conditions += [f"{statement.variable} > 0"] * bool(statement.variable)
    return formula(statement.relation) + (" for " + ", ".join(conditions) if conditions else "")


def as_equation(definition: Definition) -> Node:
    """A definition as the equation that was written."""
    parameters = tuple(Node("symbol", name=name, kind=Kind.INTEGER) for name in definition.parameters)
    head, body = Node("defined", parameters, definition.name), definition.body
    if body.op in ("seq", "curve"):
        head, body = Node("at" if body.op == "seq" else "value", (head, body.args[1])), body.args[0]
    return Node("=", (head, body), kind=Kind.RELATION)
