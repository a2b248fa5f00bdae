"""Sentences to statements and definitions: which names a ``for`` binds, and over what."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from .continuous import check_no_variable, curve, points_at, variable
from .limits import check_expansion
from .parser import parse
from .resolve import Scope, expect, index_for, term_of
from .tree import ClaimError, Definition, Kind, Node, Range, Statement, names_behind, number, shifted

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


def read_statements(text: str, scope: Scope, rebindable: Collection[str]) -> list[Statement]:
    """The statements of one sentence. A ``for`` may bind a new name, or one in ``rebindable``."""
    sentence = parse(text)
    ranges: list[Range] = []
    guards: list[Node] = []
    positive: list[str] = []
    for position, chain in enumerate(sentence.conditions):
        bound = {span.name for span in ranges}
        used = Statement(number(0), tuple(ranges), tuple(guards)).free_names()
        free = set(rebindable) - bound - _reached(used, scope)
        if len(chain) == 1 and any(side.op == "name" and side.name in bound for side in chain[0].args):
            free = set()  # m >= s limits the index s, as s <= m does
        elif bound & _names(chain):  # so does m > s + 1, unless m has a part to play as an index
            typed = _names(
                [*sentence.relations, *(r for later in sentence.conditions[position + 1 :] for r in later)]
            )
            free &= _reached(typed, scope)
        name = _subject(chain, scope, free)
        if name is None:
            guards += [_scalar(scope.resolve(relation)) for relation in chain]
        else:
            ranges.append(_range(name, chain, scope))
            positive += [name] * (_says_positive(chain, name) and not scope.knows(name))
            scope = scope.binding(name)
    statements = [
        _statement(raw, scope, tuple(ranges), tuple(guards), positive) for raw in sentence.relations
    ]
    for statement in statements:
        for node in statement.nodes():
            check_expansion(node, scope.definitions)
    return statements


def read_definition(text: str, scope: Scope, functions: Collection[str] = ()) -> Definition:
    """``name = formula``, or ``name(i, ..., x) = formula``, where x is real for a name in ``functions``."""
    sentence = parse(text)
    if len(sentence.relations) != 1 or sentence.relations[0].op != "=" or sentence.conditions:
        raise ClaimError("a definition is 'name = formula' or 'name(x) = formula', with no 'for'")
    left, right = sentence.relations[0].args
    head = left.args if left.op == "call" else (left,)
    names = [part.name for part in head]
    for position, part in enumerate(head):
        if part.op != "name" or (position and part.name in names[1:position]):
            raise ClaimError("expected a new name", part.offset)
    if scope.knows(names[0]):
        raise ClaimError(f"{names[0]!r} is already declared or defined", left.offset)
    parameters = names[1:]
    reals = frozenset(name for i, name in enumerate(parameters) if (names[0], i) in scope.reals)
    scope = scope.binding(*parameters).binding(*reals, kind=Kind.REAL)
    body = scope.resolve(right)
    check_expansion(body, scope.definitions)
    if parameters and body.kind in (Kind.INTEGER, Kind.REAL) and parameters[-1] not in reals:
        last = parameters.pop()
        if names[0] in functions or points_at(body, last):
            real = scope.binding(last, kind=Kind.VARIABLE)
            return Definition(names[0], tuple(parameters), curve(real.resolve(right), last), reals)
        body = Node("seq", (body, Node("symbol", name=last, kind=Kind.INTEGER)), kind=Kind.SEQUENCE)
    check_no_variable(body)
    if names[0] in functions:
        expect(body, Kind.FUNCTION)
    return Definition(names[0], tuple(parameters), body, reals)


def _names(relations: Iterable[Node]) -> set[str]:
    return {node.name for relation in relations for node in relation.walk()}


def _reached(names: Collection[str], scope: Scope) -> set[str]:
    """Those names, and the ones that their definitions use."""
    return {*names, *names_behind(names, scope.definitions)}


def _scalar(relation: Node) -> Node:
    for side in relation.args:
        expect(side, Kind.REAL)
    return relation


def _statement(
    raw: Node, scope: Scope, ranges: tuple[Range, ...], guards: tuple[Node, ...], positive: list[str]
) -> Statement:
    """One comparison. An index among the ``positive`` ones is real if a function is taken at it."""
    sides = [scope.resolve(side) for side in raw.args]
    index = index_for(scope, *sides, *guards)
    real = next((name for name in positive if any(points_at(side, name) for side in sides)), None)
    whole = {side.kind for side in sides} if raw.op == "=" else set()
    if whole == {Kind.FUNCTION}:
        sides = [curve(Node("value", (side, variable(index.name))), index.name) for side in sides]
    elif whole == {Kind.SEQUENCE}:
        sides, ranges = [term_of(side, index) for side in sides], (*ranges, Range(index.name, number(0)))
    elif real and whole:
        scope, ranges = scope.binding(real, kind=Kind.VARIABLE), tuple(r for r in ranges if r.name != real)
        sides = [curve(expect(scope.resolve(side), Kind.REAL), real, divides=True) for side in raw.args]
        if real in Statement(number(0), ranges, guards).free_names():
            raise ClaimError(f"{real!r} is a real variable, so it cannot restrict the statement", raw.offset)
    else:
        sides = list(scope.resolve(raw).args)
    statement = Statement(replace(raw, args=tuple(sides), kind=Kind.RELATION), ranges, guards)
    for node in list(statement.nodes())[bool(statement.variable) :]:
        check_no_variable(node)
    return statement


def _says_positive(chain: list[Node], name: str) -> bool:
    """Whether a chain is ``name > 0`` or ``0 < name``."""
    op, (left, right) = chain[0].op, chain[0].args
    if left.name != name:
        op, right = _MIRRORED[op], left
    return len(chain) == 1 and op == ">" and right.op == "number" and right.value == 0


def _subject(chain: list[Node], scope: Scope, rebindable: set[str]) -> str | None:
    """The index that a chain gives a range to; None if it only restricts names that are in force."""
    if len(chain) > 2 or any(relation.op == "!=" for relation in chain):
        return None
    places = chain[0].args if len(chain) == 1 else chain[0].args[1:]
    names = [place.name for place in places if place.op == "name" and place.name != "inf"]
    new = [name for name in names if not scope.knows(name)]
    if new or not names or names[0] not in rebindable:
        return next(iter(new), None)
    sides = [chain[0].args[0], *(relation.args[1] for relation in chain)]
    limits = _names([side for side in sides if (side.op, side.name) != ("name", names[0])])
    return None if names[0] in _reached(limits, scope) else names[0]  # as in n <= 2 - n


def _range(name: str, chain: list[Node], scope: Scope) -> Range:
    limits: dict[str, Node] = {}
    for relation in chain:
        op, (left, right) = relation.op, relation.args
        if left.name != name:
            op, right = _MIRRORED[op], left
        if op in ("<", "<=") and right.name == "inf":
            continue
        limit = expect(scope.resolve(right), Kind.INTEGER)
        if op in ("<", ">"):
            limit = shifted(limit, 1 if op == ">" else -1)
        for end in {"=": ("low", "high"), ">": ("low",), "<": ("high",)}[op[0]]:
            if end in limits:
                raise ClaimError(f"{name!r} has two limits on one side", relation.offset)
            limits[end] = limit
    return Range(name, limits.get("low", number(0)), limits.get("high"))
