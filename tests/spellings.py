"""Rewritings of a claim that do not change what it says. Each takes a statement, and gives one or None."""

from dataclasses import replace

from truetail.symbolic import Claim
from truetail.symbolic.language.text import statement_text
from truetail.symbolic.language.tree import BINDERS, Kind, Node, number

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
#: An index that no claim has.
_NEW = Node("symbol", name="idx")
_ZERO, _ONE = number(0), number(1)


def _op(op, *args):
    return Node(op, args)


def _put(node, name, value):
    if (node.op, node.name) == ("symbol", name):
        return value
    hidden = 2 * (node.op in BINDERS and node.args[1].name == name)
    return replace(
        node, args=(*node.args[:hidden], *(_put(part, name, value) for part in node.args[hidden:]))
    )


def _anywhere(change):
    """A rewriting of one formula, applied at the outermost places where it fits."""

    def through(node):
        return change(node) or replace(node, args=tuple(map(through, node.args)))

    return lambda statement: replace(statement, relation=through(statement.relation))


def _sides(change):
    def rewriting(statement):
        return replace(statement, relation=replace(statement.relation, args=change(*statement.relation.args)))

    return rewriting


def swapped(statement):
    op, (left, right) = statement.relation.op, statement.relation.args
    return replace(statement, relation=_op(_MIRRORED.get(op, op), right, left))


def _shifted(by):
    def rewriting(statement):
        if len(statement.ranges) != 1 or statement.guards:
            return None
        (span,) = statement.ranges
        low, high = (end and _op("-" if by > 0 else "+", end, _ONE) for end in (span.low, span.high))
        moved = _op("+" if by > 0 else "-", _NEW, _ONE)
        relation = _put(statement.relation, span.name, moved)
        return replace(
            statement, relation=relation, ranges=(replace(span, name=_NEW.name, low=low, high=high),)
        )

    return rewriting


def divided_by_index(statement):
    """Both sides over a number that is positive on the range."""
    span = statement.ranges[-1] if statement.ranges else None
    if span is None or span.low.op != "number":
        return None
    divisor = _op("+", Node("symbol", name=span.name), _ONE)
    return _sides(lambda a, b: (_op("/", a, divisor), _op("/", b, divisor)))(statement)


def _reversed(node):
    if node.op in ("sum", "product") and node.args[3].op != "inf":
        term, index, low, high = node.args
        return _op(node.op, _put(term, index.name, _op("-", _op("+", low, high), _NEW)), _NEW, low, high)
    return None


def _sum_shifted(node):
    if node.op in ("sum", "product"):
        term, index, low, high = node.args
        last = high if high.op == "inf" else _op("+", high, _ONE)
        return _op(node.op, _put(term, index.name, _op("-", _NEW, _ONE)), _NEW, _op("+", low, _ONE), last)
    return None


def _written_out(node):
    """An operator as the sum that defines it."""
    inner = node.args[0] if node.args else node
    if node.op in ("total", "mean"):
        term = _op("at", inner, _NEW)
        return _op("sum", _op("*", _NEW, term) if node.op == "mean" else term, _NEW, _ZERO, _op("inf"))
    if node.op != "at" or not inner.args or any(part.op == "tail" for part in inner.args):
        return None
    index, term = node.args[1], _op("at", inner.args[0], _NEW)
    if inner.op == "conv":
        return _op("sum", _op("*", term, _op("at", inner.args[1], _op("-", index, _NEW))), _NEW, _ZERO, index)
    if inner.op == "stoploss":
        return _op("sum", _op("*", _op("-", _NEW, index), term), _NEW, _op("+", index, _ONE), _op("inf"))
    if inner.op in ("cum", "tail") and inner.args[1] == _ONE and "stoploss" not in (inner.args[0].op,):
        return _op(
            "sum", term, _NEW, *((_ZERO, index) if inner.op == "cum" else (_op("+", index, _ONE), _op("inf")))
        )
    return None


REWRITINGS = {
    "sides swapped": swapped,
    "all on one side": _sides(lambda a, b: (_op("-", a, b), _ZERO)),
    "divided by 3": _sides(lambda a, b: (_op("/", a, number(3)), _op("/", b, number(3)))),
    "divided by the index": divided_by_index,
    "index up": _shifted(1),
    "index down": _shifted(-1),
    "sum reversed": _anywhere(_reversed),
    "sum shifted": _anywhere(_sum_shifted),
    "operator written out": _anywhere(_written_out),
}


def respelled(claim, name, key):
    """The claim with one rewriting of each statement under ``key``; None if it changes nothing."""
    if any(node.kind is Kind.FUNCTION for node in claim.nodes()) or any(
        "_at_" in d for d in claim.definitions
    ):
        return None
    old = claim.goals if key == "claim" else claim.assumptions
    new = [statement_text(REWRITINGS[name](statement) or statement) for statement in old]
    return None if new == [*map(statement_text, old)] else Claim.parse(**{**claim.source, key: new})
