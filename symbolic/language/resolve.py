"""Give each name of a parsed formula its meaning, and each node its kind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain, count

from . import spellings
from .continuous import as_random_sum, variable, variables
from .limits import check_size
from .tree import BINDERS, RELATIONS, ClaimError, Definition, Kind, Node, number

INTEGER, REAL, SERIES, SEQUENCE = Kind.INTEGER, Kind.REAL, Kind.SERIES, Kind.SEQUENCE
FUNCTION, VARIABLE, TABLE = Kind.FUNCTION, Kind.VARIABLE, Kind.TABLE
_WIDENING = [INTEGER, REAL, SERIES]

#: Each function's usage, argument kinds and result. A result of None is the widest argument's kind.
FUNCTIONS: dict[str, tuple[str, tuple[Kind, ...], Kind | None]] = {
    "cum": ("f, t", (SEQUENCE, INTEGER), SEQUENCE),
    "diff": ("f, t", (SEQUENCE, INTEGER), SEQUENCE),
    "tail": ("f, t", (SEQUENCE, INTEGER), SEQUENCE),
    "conv": ("f, g", (SEQUENCE, SEQUENCE), SEQUENCE),
    "power": ("h, n", (SEQUENCE, INTEGER), SEQUENCE),
    "compound": ("p, h", (SEQUENCE, SEQUENCE), SEQUENCE),
    "stoploss": ("f", (SEQUENCE,), SEQUENCE),
    "seq": ("term, index", (REAL, INTEGER), SEQUENCE),
    "total": ("f", (SEQUENCE,), REAL),
    "mean": ("f", (SEQUENCE,), REAL),
    "sum": ("term, index, from, to", (SERIES, INTEGER, INTEGER, INTEGER), None),
    "product": ("term, index, from, to", (SERIES, INTEGER, INTEGER, INTEGER), None),
    "integral": ("term, variable, from, to", (REAL, REAL, REAL, REAL), REAL),
    "binomial": ("n, k", (REAL, INTEGER), None),
    "rising": ("x, k", (REAL, INTEGER), None),
    "falling": ("x, k", (REAL, INTEGER), None),
    "factorial": ("n", (INTEGER,), INTEGER),
    "gamma": ("x", (REAL,), REAL),
    "exp": ("x", (SERIES,), None),
    "log": ("x", (SERIES,), None),
    "sqrt": ("x", (SERIES,), None),
    "abs": ("x", (REAL,), None),
    "min": ("x, y", (REAL, REAL), None),
    "max": ("x, y", (REAL, REAL), None),
    "floor": ("x", (REAL,), INTEGER),
    "indicator": ("x < y", (Kind.RELATION,), INTEGER),
    "gf": ("f", (SEQUENCE,), SERIES),
    "deriv": ("series, k", (SERIES, INTEGER), SERIES),
    "coeff": ("series, n", (SERIES, INTEGER), REAL),
}
_ORDER_DEFAULTS_TO_ONE = ("cum", "diff", "tail", "deriv")
_MAX_COMPARED = 10
_OF_TABLES = {"conv": (TABLE, TABLE), "power": (TABLE, INTEGER), "compound": (SEQUENCE, TABLE)}


class RealArgument(Exception):
    """A definition is used with a real number at some position. The claim is then read again, with it real."""

    def __init__(self, name: str, position: int, refusal: ClaimError) -> None:
        super().__init__(name, position)
        self.place, self.refusal = (name, position), refusal


def expect(node: Node, kind: Kind) -> Node:
    """``node``, if it can stand where ``kind`` is wanted."""
    widens = {node.kind, kind} <= set(_WIDENING) and _WIDENING.index(node.kind) < _WIDENING.index(kind)
    if node.kind is kind or widens:
        return node
    what = f"{node.name!r} is" if node.name else "this is"
    hint = {
        (SEQUENCE, REAL): "; give it an index, as in f(s)",
        (SEQUENCE, SERIES): "; write f(s) for one term, or gf(f) for its series",
        (FUNCTION, REAL): "; give it an argument, as in f(x)",
        (FUNCTION, SERIES): "; give it an argument, as in f(x)",
        (REAL, INTEGER): "; list it under integers, or use floor",
        (Kind.RELATION, REAL): "; write indicator(x < y) for a comparison as a number",
    }.get((node.kind, kind), "")
    if node.kind is TABLE or node.op == "member":
        name = node.args[0].name if node.op == "table" else node.name or "h"
        count = len(node.args) + 1 if node.op == "member" else 2
        usage = ", ".join("ijklm"[: count - 1]) + ", x" * (kind is not SEQUENCE)
        raise ClaimError(
            f"expected {kind.value}, but {name!r} takes {count} arguments: write {name}({usage})", node.offset
        )
    if node.op == "variable":
        raise ClaimError(f"expected {kind.value}, but {what} {VARIABLE.value}", node.offset)
    wanted = REAL if node.kind in (SEQUENCE, FUNCTION) and kind is SERIES else kind
    raise ClaimError(f"expected {wanted.value}, but {what} {node.kind.value}{hint}", node.offset)


def _widest(*kinds: Kind) -> Kind:
    return max(kinds, key=_WIDENING.index)


def index_for(scope: Scope, *nodes: Node) -> Node:
    """An index whose name is neither in force nor in use in ``nodes``."""
    used = {part.name for node in nodes for part in node.walk()}
    names = chain("njik", (f"n{number}" for number in count(1)))
    return Node("symbol", name=next(n for n in names if n not in used and not scope.knows(n)), kind=INTEGER)


def term_of(node: Node, index: Node) -> Node:
    """A sequence at an index; a number stays as it is."""
    return Node("at", (node, index), offset=node.offset) if node.kind is SEQUENCE else expect(node, REAL)


@dataclass(frozen=True)
class Scope:
    """The names in force. A declared or bound name hides a function of the same name."""

    symbols: Mapping[str, Kind]
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    #: The declared sequences that take several arguments, with their number; and those whose terms are integers.
    families: Mapping[str, int] = field(default_factory=dict)
    counts: frozenset[str] = frozenset()
    #: The name of a definition and the position of an argument, for each argument that is real.
    reals: frozenset[tuple[str, int]] = frozenset()

    def binding(self, *names: str, kind: Kind = INTEGER) -> Scope:
        """This scope with more integer indices, or more names of another kind."""
        return replace(self, symbols={**self.symbols, **dict.fromkeys(names, kind)})

    def knows(self, name: str) -> bool:
        """Whether ``name`` is declared, bound or defined."""
        return name in self.symbols or name in self.definitions

    def resolve(self, raw: Node) -> Node:
        """The resolved form of a parsed formula."""
        node = replace(self._resolve(raw), offset=raw.offset)
        check_size(node, self.definitions)
        return node

    def _resolve(self, raw: Node) -> Node:
        if raw.op == "number":
            return number(raw.value)
        if raw.op == "name":
            return self._name(raw)
        if raw.op == "call":
            return self._call(raw.args[0], raw.args[1:])
        args = tuple(self.resolve(argument) for argument in raw.args)
        if raw.op in RELATIONS:
            widest = SERIES if raw.op in ("=", "!=") else REAL
            return Node(raw.op, tuple(expect(side, widest) for side in args), kind=Kind.RELATION)
        return _arithmetic(self, raw.op, args)

    def _name(self, raw: Node) -> Node:
        name = raw.name
        if self._is_family(name):
            return self._member(raw, ())
        if name in self.symbols:
            kind = self.symbols[name]
            op = {SEQUENCE: "sequence", FUNCTION: "function"}.get(kind, "symbol")
            return variable(name) if kind is VARIABLE else Node(op, name=name, kind=kind)
        if name in self.definitions:
            return self._defined(raw, ())
        if name == "z":
            return Node("z", kind=SERIES)
        if name in FUNCTIONS:
            raise ClaimError(f"{name!r} is a function: write {name}({FUNCTIONS[name][0]})", raw.offset)
        if name == "inf":
            raise ClaimError("inf can only be the upper limit of a sum or an integral", raw.offset)
        raise self._unknown(raw, False)

    def _unknown(self, raw: Node, called: bool) -> ClaimError:
        name, own = raw.name, [*self.symbols, *self.definitions]
        known = [*own, *FUNCTIONS]
        close = [other for other in known if other.lower() == name.lower()] or get_close_matches(
            name, known, n=1
        )
        usual = (
            "list it under sequences, or define it"
            if called
            else "declare it, or give it a range after 'for'"
        )
        hint = spellings.for_name(name, called, own) or (f"did you mean {close[0]!r}?" if close else usual)
        return ClaimError(f"unknown symbol {name!r}; {hint}", raw.offset)

    def _defined(self, callee: Node, raw: tuple[Node, ...]) -> Node:
        definition = self.definitions[callee.name]
        count, indexed = len(definition.parameters), definition.body.kind in (SEQUENCE, FUNCTION)
        if not raw and (count, definition.body.kind) == (1, SEQUENCE) and not definition.reals:
            return self._table("defined", callee.name)
        if not count <= len(raw) <= count + indexed:
            raise ClaimError(f"{callee.name!r} takes {count + indexed} arguments", callee.offset)
        args = [self._argument(callee.name, i, self.resolve(argument)) for i, argument in enumerate(raw)]
        node = Node("defined", tuple(args[:count]), callee.name, kind=definition.body.kind)
        return self._taken_at(node, args[-1]) if len(raw) > count else node

    def _argument(self, name: str, position: int, argument: Node) -> Node:
        """One argument of a definition. A last one that is real elsewhere is no index, which is 0 below 0."""
        definition = self.definitions[name]
        last = position == len(definition.parameters) - 1 and definition.body.kind in (INTEGER, REAL)
        if (name, position) in self.reals:
            if last and argument.kind is INTEGER and argument.op != "number":
                reason = (
                    f"{name!r} is taken at a real number elsewhere, so it is no sequence; write n/1 for n"
                )
                raise ClaimError(reason, argument.offset)
            return expect(argument, REAL)
        index = position == len(definition.parameters)
        if index and definition.body.kind is FUNCTION:
            return argument
        try:
            return expect(argument, INTEGER)
        except ClaimError as refusal:
            if variables(argument) and index:
                reason = f"{name!r} is defined as a sequence; to take it at a real variable, list it under functions"
                raise ClaimError(reason, argument.offset) from None
            if (
                argument.kind is REAL
                and not variables(argument)
                and (not index or definition.body.op == "seq")
            ):
                raise RealArgument(name, position, refusal) from None
            raise

    def _is_family(self, name: str) -> bool:
        return name in self.families and self.symbols[name] is SEQUENCE

    def _member(self, callee: Node, raw: tuple[Node, ...]) -> Node:
        count = self.families[callee.name]
        if not raw and count == 2:
            return self._table("member", callee.name)
        if not count - 1 <= len(raw) <= count:
            raise ClaimError(f"{callee.name!r} takes {count} arguments, as it does elsewhere", callee.offset)
        args = tuple(expect(self.resolve(argument), INTEGER) for argument in raw)
        node = Node("member", args[: count - 1], callee.name, kind=SEQUENCE)
        return self._taken_at(node, args[-1]) if len(args) == count else node

    def _table(self, op: str, name: str) -> Node:
        index = index_for(self)
        return Node("table", (Node(op, (index,), name, kind=SEQUENCE), index), kind=TABLE)

    def _taken_at(self, target: Node, argument: Node) -> Node:
        if target.kind is FUNCTION:
            return Node("value", (target, expect(argument, REAL)))
        whole = target.op in ("sequence", "member") and target.name in self.counts
        return Node("at", (target, expect(argument, INTEGER)), kind=INTEGER if whole else REAL)

    def _call(self, callee: Node, raw: tuple[Node, ...]) -> Node:
        if callee.op == "name" and self._is_family(callee.name):
            return self._member(callee, raw)
        if callee.op == "name" and callee.name not in self.symbols:
            if callee.name in self.definitions:
                definition = self.definitions[callee.name]
                if definition.parameters or (len(raw) == 1 and definition.body.op == "seq"):
                    return self._defined(callee, raw)
            elif callee.name in FUNCTIONS:
                return self._function(callee, raw)
            elif callee.name != "z":
                raise self._unknown(callee, True)
        target = self.resolve(callee)
        if target.kind is TABLE:
            if len(raw) > 2:
                raise ClaimError("a table takes two arguments", raw[2].offset)
            row = Node("row", (target, expect(self.resolve(raw[0]), INTEGER)), kind=SEQUENCE)
            return self._taken_at(row, self.resolve(raw[1])) if len(raw) == 2 else row
        if target.kind not in (SEQUENCE, FUNCTION, SERIES):
            what = repr(target.name) if target.name else "this"
            raise ClaimError(
                f"{what} is {target.kind.value}, not a sequence; write * for a product", callee.offset
            )
        if len(raw) != 1:
            raise ClaimError(f"{target.kind.value} takes one argument", raw[1].offset)
        argument = self.resolve(raw[0])
        if target.kind is not SERIES:
            return self._taken_at(target, argument)
        if target.op not in ("gf", "deriv", "defined", "substitute"):
            reason = "write * for a product; to substitute into this series, name it in define"
            raise ClaimError(reason, raw[0].offset)
        return Node("substitute", (target, argument), kind=_widest(REAL, expect(argument, SERIES).kind))

    def _function(self, callee: Node, raw: tuple[Node, ...]) -> Node:
        op = callee.name
        usage, kinds, result = FUNCTIONS[op]
        if op in _ORDER_DEFAULTS_TO_ONE and len(raw) == 1:
            raw = (*raw, number(1))
        if op in ("min", "max") and 2 < len(raw) <= _MAX_COMPARED:
            raw = (Node("call", (callee, *raw[:-1]), offset=callee.offset), raw[-1])
        if len(raw) != len(kinds):
            raise ClaimError(f"wrong number of arguments: write {op}({usage})", callee.offset)
        scopes = [self] * len(raw)
        if op in BINDERS:
            if raw[1].op != "name":
                raise ClaimError(f"expected the name of an index: write {op}({usage})", raw[1].offset)
            scopes[:2] = [self.binding(raw[1].name, kind=VARIABLE if op == "integral" else INTEGER)] * 2
        endless = (
            op in ("sum", "integral")
            and raw[3].name in ("inf", "oo", "infinity")
            and not self.knows(raw[3].name)
        )
        args = [s.resolve(r) for s, r in zip(scopes, raw[: 3 if endless else None], strict=False)]
        if op in ("conv", "compound") and args[1].kind is FUNCTION:
            kinds, result = (FUNCTION if op == "conv" else SEQUENCE, FUNCTION), FUNCTION
        if op == "power" and args[0].kind is FUNCTION:
            kinds, result = (FUNCTION, INTEGER), FUNCTION
        if op in _OF_TABLES and args[op != "power"].kind is TABLE:
            kinds, result = _OF_TABLES[op], TABLE
        args = [expect(argument, k) for argument, k in zip(args, kinds, strict=False)]
        if op == "sum" and endless and (whole := as_random_sum(*args)):
            return whole
        if op == "indicator":
            for side in args[0].args:
                expect(side, REAL)
        kind = result or _widest(*(argument.kind for argument in args))
        if endless or op in ("exp", "log", "sqrt"):
            kind = _widest(kind, REAL)
        if op == "sqrt":
            half = Node("/", (number(1), number(2)))
            return Node("real^", (args[0], half), kind=kind)
        return Node(op, (*args, Node("inf")) if endless else tuple(args), kind=kind)


def _arithmetic(scope: Scope, op: str, args: tuple[Node, ...]) -> Node:
    sequences = [argument.kind is SEQUENCE for argument in args]
    scaled = (op == "*" and sum(sequences) == 1) or (op == "/" and sequences == [True, False])
    if scaled or (op in ("+", "-", "neg") and all(sequences)):
        index = index_for(scope, *args)
        return Node("seq", (Node(op, tuple(term_of(a, index) for a in args)), index), kind=SEQUENCE)
    if args[0].kind in (SEQUENCE, FUNCTION) and (op == "^" or (op == "*" and args[1].kind is args[0].kind)):
        whole, each = ("conv(f, g)", "f(x)*g(x)") if op == "*" else ("power(f, n)", "f(x)^n")
        raise ClaimError(f"write {whole} for a convolution, or {each} term by term", args[0].offset)
    kind = _widest(*(expect(argument, SERIES).kind for argument in args))
    if op == "^":
        if expect(args[1], REAL).kind is REAL:
            return Node("real^", args, kind=kind)
        if args[1].op != "number":  # the exponent may be negative
            kind = _widest(kind, REAL)
    return Node(op, args, kind=_widest(kind, REAL) if op == "/" else kind)
