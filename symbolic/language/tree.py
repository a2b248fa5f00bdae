"""The tree of a formula. The printers, the evaluator and the prover all read this one form."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import cached_property

from ...exact.exceptions import InputError

RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
#: Operators whose second argument is an index that they bind in their first.
BINDERS = ("sum", "product", "seq", "integral", "curve", "table")


class Kind(Enum):
    """What a formula stands for. The values are the words used in messages."""

    INTEGER = "an integer"
    REAL = "a number"
    SERIES = "a power series"
    SEQUENCE = "a sequence"
    TABLE = "a table"
    FUNCTION = "a function"
    VARIABLE = "a real variable"
    RELATION = "a comparison"


class ClaimError(InputError):
    """Text that has no meaning in the claim language. ``offset`` counts characters into ``text``."""

    def __init__(self, reason: str, offset: int = 0, text: str = "") -> None:
        super().__init__(reason)
        self.reason, self.offset, self.text = reason, offset, text

    def __str__(self) -> str:
        return self.pointed(self.text, self.offset) if self.text else self.reason

    def pointed(self, source: str, offset: int) -> str:
        """The reason with its line and column in ``source``, and that line with a mark under it."""
        start = source.rfind("\n", 0, offset) + 1
        line, column = source[start:].split("\n", 1)[0], offset - start
        first = max(0, column - 60)
        shown = "".join(c if c.isprintable() else " " for c in line[first : first + 100])
        number = source.count("\n", 0, offset) + 1
        return f"line {number}, column {column + 1}: {self.reason}\n  {shown}\n  {' ' * (column - first)}^"


@dataclass(frozen=True)
class Node:
    """One operator and its arguments.

    ===============================  ==========================================================
    ``number``                       ``value``, never negative
    ``symbol``, ``sequence``         ``name``: a number that is declared or bound; a sequence
    ``z``, ``inf``                   the series variable; the open upper limit of a sum
    ``+ - * / neg``                  arithmetic on numbers and series
    ``^``, ``real^``                 a power whose exponent is, or is not, of integer kind
    ``at``                           a sequence at an index
    ``member``                       the declared family ``name``, with all arguments but its last
    ``table``, ``row``               a sequence for each value of an index from 0; one row of a table
    ``function``, ``variable``       ``name``: a function on (0, ∞); a real variable
    ``value``, ``curve``             a function at a point; a formula as a function of a variable
    ``substitute``                   a series at a number or at another series
    ``defined``                      the definition ``name``, with its parameters as arguments
    a relation, or a function name   as written, with a missing order filled in as 1
    ===============================  ==========================================================
    """

    op: str
    args: tuple[Node, ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)
    kind: Kind = Kind.REAL
    offset: int = field(default=0, compare=False)

    def walk(self) -> Iterator[Node]:
        """This node and all below it."""
        yield self
        for argument in self.args:
            yield from argument.walk()

    @cached_property
    def free(self) -> frozenset[str]:
        """The symbols, sequences and definitions that occur unbound."""
        names = [argument.free for argument in self.args]
        if self.op in BINDERS:
            names[:2] = [names[0] - names[1]]
        return frozenset().union(*names, [self.name] if self.name else [])

    def free_names(self) -> set[str]:
        """`free`, as a set that may be changed."""
        return set(self.free)


def degree(node: Node, names: Set[str]) -> int:
    """0 or 1 for a formula that is constant or linear in ``names``, else more."""
    if node.free.isdisjoint(names) or node.op in ("symbol", "variable"):
        return int(node.name in names)
    degrees = [degree(argument, names) for argument in node.args]
    if node.op == "*" or (node.op == "/" and not degrees[1]):
        return sum(degrees)
    return max(degrees) if node.op in ("+", "-", "neg") else 2


def number(value: int | Fraction) -> Node:
    """A literal."""
    kind = Kind.INTEGER if value.denominator == 1 else Kind.REAL
    literal = Node("number", value=abs(Fraction(value)), kind=kind)
    return literal if value >= 0 else Node("neg", (literal,), kind=kind)


def shifted(node: Node, by: int) -> Node:
    """An integer formula plus a whole number."""
    if node.op == "number":
        return number(node.value + by)
    return Node("+" if by > 0 else "-", (node, number(abs(by))), kind=Kind.INTEGER)


@dataclass(frozen=True)
class Range:
    """The integers from ``low`` to ``high``, both included. ``high`` is None where there is no end."""

    name: str
    low: Node
    high: Node | None = None


@dataclass(frozen=True)
class Statement:
    """A relation, for all indices in ``ranges`` (outermost first) at which the ``guards`` hold."""

    relation: Node
    ranges: tuple[Range, ...] = ()
    guards: tuple[Node, ...] = ()

    @property
    def variable(self) -> str:
        """The real variable of a comparison of two ``curve`` nodes; empty for any other statement."""
        return next((side.args[1].name for side in self.relation.args if side.op == "curve"), "")

    def nodes(self) -> Iterator[Node]:
        """Every formula that the statement holds at its top."""
        yield self.relation
        for span in self.ranges:
            yield from (limit for limit in (span.low, span.high) if limit is not None)
        yield from self.guards

    def free_names(self) -> set[str]:
        """The declared and defined names that the statement depends on."""
        names = set().union(*(node.free_names() for node in (self.relation, *self.guards)))
        for span in reversed(self.ranges):
            names = (names - {span.name}) | span.low.free_names()
            names |= span.high.free_names() if span.high else set()
        return names


@dataclass(frozen=True)
class Definition:
    """A name for a formula in the declared symbols and in ``parameters``, which are integers but for the ``reals``.

    ``g(i, x) = ...`` has the one parameter ``i``, and its body is a ``seq`` in ``x``.
    """

    name: str
    parameters: tuple[str, ...]
    body: Node
    reals: frozenset[str] = frozenset()


def names_behind(names: Iterable[str], definitions: Mapping[str, Definition]) -> set[str]:
    """The names on which the definitions among ``names`` depend, directly or through others."""
    given, found = set(names), set[str]()
    for definition in reversed(list(definitions.values())):
        if definition.name in given | found:
            found |= definition.body.free - set(definition.parameters)
    return found
