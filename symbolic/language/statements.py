"""Sentences to statements and definitions: which names a ``for`` binds, and over what."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from .continuous import check_variables, curve, points_at, spans_both_limits, variable
from .limits import check_expansion
from .parser import Sentence, parse
from .resolve import FUNCTIONS, RealArgument, Scope, expect, index_for, term_of
from .tree import ClaimError, Definition, Kind, Node, Range, Statement, names_behind, number, shifted

_ASSUME = (
    "for {}, list the name under sequences and put 'f(0) = 1' and 'f(n) = n*f(n-1) for n >= 1' under assume"
)
_ZERO = Fraction(0)
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


def read_statements(text: str, scope: Scope, rebindable: Collection[str]) -> list[Statement]:
    """The statements of one sentence. A ``for`` may bind a new name, or one in ``rebindable``."""
    sentence, statements = parse(text), []
    for raw in sentence.relations:
        real = _real_variable(raw, sentence.conditions, scope)
        window = [relation for chain in sentence.conditions if real in _names(chain) for relation in chain]
        others = [chain for chain in sentence.conditions if real not in _names(chain)]
        inside, ranges, guards = _ranges(sentence._replace(conditions=others), scope, rebindable)
        if real:
            statement = Statement(_between_functions(raw, window, inside, real), ranges, guards)
        else:
            statement = _statement(raw, inside, ranges, guards)
        for node in statement.nodes():
            check_variables(node)
            check_expansion(node, scope.definitions)
        statements.append(statement)
    return statements


def _ranges(
    sentence: Sentence, scope: Scope, rebindable: Collection[str]
) -> tuple[Scope, tuple[Range, ...], tuple[Node, ...]]:
    """The scope inside a ``for``, with its ranges and guards."""
    ranges: list[Range] = []
    guards: list[Node] = []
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
            scope = scope.binding(name)
    return scope, tuple(ranges), tuple(guards)


def read_definition(text: str, scope: Scope, functions: Collection[str] = ()) -> Definition:
    """``name = formula``, or ``name(i, ..., x) = formula``, where x is real for a name in ``functions``."""
    sentence = parse(text)
    if len(sentence.relations) != 1 or sentence.relations[0].op != "=" or sentence.conditions:
        raise ClaimError(
            "a definition is 'name = formula' or 'name(x) = formula', with no 'for'; for a range, write "
            "f(n) = formula*indicator(n >= 1), or list f under sequences and put the equation under assume"
        )
    left, right = sentence.relations[0].args
    head = left.args if left.op == "call" else (left,)
    names = [part.name for part in head]
    for position, part in enumerate(head):
        if part.op != "name" or (position and part.name in names[1:position]):
            raise ClaimError(
                f"expected a new name; {_ASSUME.format('a single term or a recursion')}", part.offset
            )
    if scope.knows(names[0]):
        raise ClaimError(
            f"{names[0]!r} is already declared or defined; a defined name needs no declaration, "
            "and an equation for a declared one goes under assume",
            left.offset,
        )
    parameters = names[1:]
    calls = (node.args[0] for node in right.walk() if node.op == "call")
    for own in (c for c in calls if c.name == names[0] and c.name not in (*FUNCTIONS, *parameters)):
        raise ClaimError(f"a definition cannot use itself; {_ASSUME.format('a recursion')}", own.offset)
    reals = frozenset(name for i, name in enumerate(parameters) if (names[0], i) in scope.reals)
    scope = scope.binding(*parameters).binding(*reals, kind=Kind.REAL)
    body = scope.resolve(right)
    check_expansion(body, scope.definitions)
    if parameters and body.kind in (Kind.INTEGER, Kind.REAL) and parameters[-1] not in reals:
        last = parameters.pop()
        if names[0] in functions or (points_at(body, last) and not spans_both_limits(body, last)):
            real = scope.binding(last, kind=Kind.VARIABLE)
            return Definition(names[0], tuple(parameters), curve(real.resolve(right), last), reals)
        body = Node("seq", (body, Node("symbol", name=last, kind=Kind.INTEGER)), kind=Kind.SEQUENCE)
    check_variables(body)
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


def _statement(raw: Node, scope: Scope, ranges: tuple[Range, ...], guards: tuple[Node, ...]) -> Statement:
    """One comparison with no real variable. Whole sequences, tables and functions are compared term by term."""
    sides = [scope.resolve(side) for side in raw.args]
    index = index_for(scope, *sides, *guards)
    whole = {side.kind for side in sides} if raw.op == "=" else set()
    if whole == {Kind.TABLE}:
        sides = [Node("row", (side, index), kind=Kind.SEQUENCE) for side in sides]
        whole, ranges = {Kind.SEQUENCE}, (*ranges, Range(index.name, number(0)))
        index = index_for(scope, *sides, *guards)
    if whole == {Kind.FUNCTION}:
        x = index.name if scope.knows("x") or any("x" in node.free for node in (*sides, *guards)) else "x"
        sides = [curve(Node("value", (side, variable(x))), x) for side in sides]
    elif whole == {Kind.SEQUENCE}:
        sides, ranges = [term_of(side, index) for side in sides], (*ranges, Range(index.name, number(0)))
    else:
        sides = list(scope.resolve(raw).args)
    return Statement(replace(raw, args=tuple(sides), kind=Kind.RELATION), ranges, guards)


def _real_variable(raw: Node, conditions: list[list[Node]], scope: Scope) -> str | None:
    """The new name in a ``for`` at which a comparison takes a function or ends an integral, unless it is an index."""
    relations = [relation for chain in conditions for relation in chain]
    sides = (side for relation in relations for side in relation.args)
    new = [
        side.name for side in sides if side.op == "name" and side.name != "inf" and not scope.knows(side.name)
    ]
    inside = scope.binding(*new)

    def resolved(place: Scope) -> list[Node]:
        try:
            return [place.resolve(side) for side in raw.args]
        except ClaimError:  # it is reported when its turn comes
            return []

    nodes = resolved(inside)
    positive = [name for name in new if any(_lower_limit(r, name) == (">", _ZERO) for r in relations)]
    for name in (*positive, *new):
        pointed = any(points_at(node, name) for node in nodes)
        if pointed and (name in positive or resolved(inside.binding(name, kind=Kind.VARIABLE))):
            return name
    for name in positive if any(part.op == "integral" for node in nodes for part in node.walk()) else ():
        with suppress(RealArgument):
            if resolved(inside.binding(name, kind=Kind.REAL)):
                reason = f"for a real {name}, list it under constants and assume {name} > 0; else write {name} >= 1"
                raise ClaimError(reason, raw.offset)
    return None


def _between_functions(raw: Node, window: list[Node], scope: Scope, x: str) -> Node:
    """A comparison for all x > 0. A narrower range becomes an indicator on each side."""
    limits = [_lower_limit(relation, x) for relation in window]
    if not any(limit and limit != (">=", _ZERO) for limit in limits):
        reason = (
            f"{x!r} is a real variable, which is positive: write 'for {x} > 0', and any other limit after it; "
            "or list it under integers"
        )
        raise ClaimError(reason, window[0].offset)
    scope = scope.binding(x, kind=Kind.VARIABLE)
    sides = [expect(scope.resolve(side), Kind.REAL) for side in raw.args]
    for relation, limit in zip(window, limits, strict=True):
        if relation.op in ("=", "!="):
            raise ClaimError(
                f"{x!r} is a real variable, so {relation.op} cannot restrict it", relation.offset
            )
        if limit != (">", _ZERO) and (relation.op[0], relation.args[1].name) != ("<", "inf"):
            if raw.op not in ("=", "<=", ">="):
                raise ClaimError(f"with {raw.op}, a real variable takes every value above 0", relation.offset)
            inside = Node("indicator", (_scalar(scope.resolve(relation)),), kind=Kind.INTEGER)
            sides = [Node("*", (inside, side)) for side in sides]
    return replace(raw, args=tuple(curve(side, x) for side in sides), kind=Kind.RELATION)


def _lower_limit(relation: Node, name: str) -> tuple[str, Fraction] | None:
    """The operator and the literal of ``name > literal`` or ``name >= literal``, written either way round."""
    op, (left, right) = relation.op, relation.args
    if (left.op, left.name) != ("name", name):
        op, left, right = _MIRRORED.get(op, op), right, left
    fits = (left.op, left.name, op[0], right.op) == ("name", name, ">", "number")
    return (op, right.value) if fits else None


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
