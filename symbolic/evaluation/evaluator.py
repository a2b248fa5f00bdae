"""The value of a formula, given values for the declared symbols."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Protocol

from ..language.claim import Claim
from ..language.text import formula
from ..language.tree import BINDERS, Kind, Node, Statement
from . import scalars
from .effort import Effort, TooLate, Undefined, Unshown
from .eventual.formulas import Formulas
from .eventual.freezing import Freezer
from .eventual.repeated import repeated
from .eventual.sums import Aim
from .members import member_name, nearest
from .scalars import bounded, identity, natural, rational
from .sequences import Terms, operand, single
from .series import as_series
from .series_sums import series_sum
from .summation import Summation
from .support import Indices, Support
from .tables import Bivariate, Table
from .taylor import Expansion, convolution, random_sum
from .unknowns import Value, known

__all__ = ["Evaluator", "Indices", "Lookup", "is_series"]

Rule = Callable[[Indices], Value]

_ON_NUMBERS: dict[str, Callable[..., Value]] = {
    "at": Terms.__call__,
    "+": operator.add,
    "-": operator.sub,
    "neg": operator.neg,
    "*": lambda x, y: bounded(x * y),
    "/": lambda x, y: bounded(scalars.divide(x, y)),
    "^": scalars.power,
    "binomial": scalars.binomial,
    "rising": lambda x, k: scalars.stepped(x, k, 1),
    "falling": lambda x, k: scalars.stepped(x, k, -1),
    "factorial": lambda n: scalars.gamma(n + 1),
    "gamma": scalars.gamma,
    "exp": scalars.exp,
    "log": scalars.log,
    "abs": scalars.absolute,
    "min": scalars.minimum,
    "max": lambda x, y: -scalars.minimum(-x, -y),
    "floor": scalars.floor,
}
_ON_SEQUENCES = ("cum", "diff", "tail", "stoploss", "conv", "power", "compound", "total", "mean")
_SERIES_KINDS = (Kind.SERIES, Kind.FUNCTION)
_QUICK, _THOROUGH = Aim(64, 4_000), Aim(80, 40_000)
#: Where only the second argument can make an operation undefined.
_SECOND_AT_FAULT = ("/", "rising", "falling", "cum", "diff", "tail", "power", "deriv")


class Symbols(Protocol):
    """Values for a claim's declared names."""

    @property
    def rows(self) -> Mapping[str, range]:
        """For some families, the leading arguments outside which a member is the same as the nearest within."""

    def number(self, name: str) -> Value:
        """A constant or an integer."""

    def sequence(self, name: str) -> Terms:
        """A sequence, or a member of a family."""


@dataclass
class Lookup:
    """Symbols that two functions give."""

    number: Callable[[str], Value]
    sequence: Callable[[str], Terms]
    rows: Mapping[str, range] = field(default_factory=dict)


class Evaluator:
    """Evaluates the formulas of one claim on one instance, and remembers what it can use again.

    Unless it ``guesses``, each value is exact or a ball that holds the true one, and each Undefined is true.
    """

    def __init__(
        self,
        claim: Claim,
        symbols: Symbols | Lookup,
        effort: Effort,
        reach: int,
        *,
        guesses: bool,
        aim: Aim | None = None,
    ) -> None:
        self.claim, self.symbols, self.effort = claim, symbols, effort
        self.operators = Summation(effort, reach, guesses, aim or (_QUICK if guesses else _THOROUGH))
        structure = self.operators.structure
        freezer = Freezer(self.value, symbols.sequence, claim.definitions, structure, symbols.rows)
        self.formulas = Formulas(self.value, claim.definitions, structure, repeated, freezer)
        self._declared = {*claim.sequences, *claim.functions, *claim.integers, *claim.constants}
        self._declared.update(claim.definitions, claim.families)
        bound = {node.args[1].name for node in claim.nodes() if node.op in BINDERS}
        bound.update(*(definition.parameters for definition in claim.definitions.values()))
        #: The declared names that no index or parameter shares.
        self._unshared = self._declared - bound
        self._support = Support(self.value, claim.definitions, self._declared, reach)
        self._reals = {name for definition in claim.definitions.values() for name in definition.reals}
        #: The terms of integer sequences that an assumption may be solved for. Any other is settled when it is read.
        self._solvable = {id(part) for s in claim.assumptions for part in _linear_parts(s.relation)}
        self._rules: dict[int, Rule] = {}
        self._memory: dict[tuple[object, ...], Value] = {}

    def value(self, node: Node, at: Indices) -> Value:
        """A number, or the `Terms` of a sequence or a series."""
        return (self._rules.get(id(node)) or self.rule(node))(at)

    def rule(self, node: Node) -> Rule:
        """A formula as a function of the indices, so that its tree is read once and not at every term."""
        if id(node) not in self._rules:
            self._rules[id(node)] = self._operation(node) if node.args else self._leaf(node)
        return self._rules[id(node)]

    def _leaf(self, node: Node) -> Rule:
        name, number, sequence = node.name, self.symbols.number, self.symbols.sequence
        if node.op == "symbol":
            return lambda at: at[name] if name in at else number(name)
        if node.op == "number":
            literal = rational(node.value)
            return lambda _: literal
        return (lambda _: sequence(name)) if node.op in ("sequence", "function") else self._remembered(node)

    def _operation(self, node: Node) -> Rule:
        whole = node.op == "at" and node.kind is Kind.INTEGER and id(node) not in self._solvable
        apply: Callable[..., Value] | None = _whole_term if whole else _ON_NUMBERS.get(node.op)
        if apply is None or node.kind is Kind.SERIES:
            return self._remembered(node)
        effort, first, last = self.effort, self.rule(node.args[0]), self.rule(node.args[-1])
        unary = len(node.args) == 1

        def rule(at: Indices) -> Value:
            effort.spent += 1
            if effort.spent >= effort.next_look:
                effort.spend(0)
            try:
                return apply(first(at)) if unary else apply(first(at), last(at))
            except Undefined as error:
                self._blame(error, node)
                raise

        return rule

    def _remembered(self, node: Node) -> Rule:
        names = tuple(node.free)
        memory: dict[tuple[object, ...], Value] = {}
        real = not self._reals.isdisjoint(names)

        def rule(at: Indices) -> Value:
            self.effort.spend()
            key = tuple(identity(at[n]) for n in names if n in at) if real else tuple(map(at.get, names))
            if key not in memory:
                try:
                    memory[key] = self._compute(node, at)
                except Undefined as error:
                    self._blame(error, node)
                    raise
            return memory[key]

        return rule

    def points(
        self,
        statement: Statement,
        choose: Callable[[int, int, int | None], range | list[int]],
        at: Indices | None = None,
        depth: int = 0,
    ) -> Iterator[Indices]:
        """Indices in a statement's ranges. ``choose(depth, low, high)`` picks the values of each."""
        at = at or {}
        if depth == len(statement.ranges):
            yield at
            return
        span = statement.ranges[depth]
        high = None if span.high is None else self.value(span.high, at)
        for index in choose(depth, self.value(span.low, at), high):
            self.effort.spend()
            yield from self.points(statement, choose, {**at, span.name: index}, depth + 1)

    def holds(self, relation: Node, at: Indices) -> bool:
        """Whether a comparison of two numbers is true."""
        return scalars.holds(relation.op, *(self.value(side, at) for side in relation.args))

    def sides(self, statement: Statement, at: Indices) -> tuple[Value, Value] | None:
        """Two numbers or two series; None where a restriction of the statement fails."""
        if statement.guards and not all(self.holds(guard, at) for guard in statement.guards):
            return None
        first, second = statement.relation.args
        left, right = self.value(first, at), self.value(second, at)
        return (as_series(left), as_series(right)) if is_series(statement) else (left, right)

    def _blame(self, error: Undefined, node: Node) -> None:
        """Record the names that decide whether the undefined operation is reached, and is undefined."""
        if error.names is None:
            if node.op == "/" and len(divisor := formula(node.args[1])) <= 60:
                error.reason = f"the divisor {divisor} is zero"
            error.names = (node.args[1] if node.op in _SECOND_AT_FAULT else node).free
        elif error.names - self._unshared:
            if node.op in ("at", "coeff"):  # an order, as in power(h, n), decides which terms are read
                error.names |= node.args[0].free.intersection(self.claim.integers)
            reaching = {
                "at": node.args[1:],
                "coeff": node.args[1:],
                "row": node.args[1:],
                "defined": node.args,
            }
            for part in node.args[2:] if node.op in ("sum", "product") else reaching.get(node.op, ()):
                error.names |= part.free

    def _compute(self, node: Node, at: Indices) -> Value:
        op, args, operators = node.op, node.args, self.operators
        if op in ("sum", "product"):
            return self._repeat(node, at)
        if op == "seq":
            return self._sequence(args[0], args[1].name, at)
        if op == "table":
            return Table(lambda i: self.value(args[0], {**at, args[1].name: i}), self._last_row(node, at))
        if op == "curve":
            return Expansion(operators, lambda part: self.value(part, at)).series(args[0])
        if op == "indicator":
            return int(self.holds(args[0], at))
        values = [self.value(argument, at) for argument in args]
        if op == "defined":
            values = list(map(known, values))
            key = (node.name, *map(identity, values))
            if key not in self._memory:
                definition = self.claim.definitions[node.name]
                self._memory[key] = self.value(
                    definition.body, dict(zip(definition.parameters, values, strict=True))
                )
            return self._memory[key]
        if op == "member":
            return self.symbols.sequence(
                member_name(node.name, nearest(values, self.symbols.rows.get(node.name)))
            )
        if op == "row":
            return values[0](values[1])
        if node.kind is Kind.TABLE:
            return getattr(Bivariate(operators), op)(*(operand(v) if type(v) is Terms else v for v in values))
        if node.kind is Kind.FUNCTION:
            first, second = map(operand, values)
            return (convolution if op == "conv" else random_sum)(operators, first, second)
        if op in _ON_SEQUENCES:
            return getattr(operators, op)(*(operand(v) if type(v) is Terms else v for v in values))
        if op == "real^" and node.kind is not Kind.SERIES:
            return scalars.real_power(*values)
        return single(1, 1) if op == "z" else self._on_series(op, as_series(values[0]), values[-1])

    def _last_row(self, table: Node, at: Indices) -> int | None:
        """An index from which the rows of a table are zero."""
        row, name = table.args[0], table.args[1].name
        frozen, start = self.formulas.freezer.frozen(row, name, at, frozenset())
        with suppress(Undefined):
            if name not in frozen.free and self.value(frozen, at).end == 0:
                return max(start or 0, 0)
        return None

    def _sequence(self, body: Node, name: str, at: Indices) -> Terms:
        term, operators = self.rule(body), self.operators
        origin = ("formula", partial(self.formulas.along, body, name, at))
        terms = Terms(lambda n: term({**at, name: n}), origin=origin)
        if operators.guesses:
            terms.end = self._support.cut(body, name, at)
        elif self._support.cut(body, name, at) is not None:
            with suppress(Unshown, TooLate):
                form = operators.structure.form(terms)
                terms.end = None if form.terms else form.start
        return terms

    def _endless(self, node: Node, term: Callable[[int], Value], low: int, at: Indices) -> Value:
        body, name, operators = node.args[0], node.args[1].name, self.operators
        if node.kind is Kind.SERIES:
            try:
                return series_sum(self.formulas, node, cache(term), low, at)
            except Unshown:
                if not operators.guesses:
                    raise
            late = self._support.lateness(body, name, at) + max(0, -low)
            return operators.guessed_series(cache(lambda n: term(low + n)), late)
        if operators.guesses and (end := self._support.cut(body, name, at, low)) is not None:
            return operators.add_up(term, low, end)
        late = self._support.lateness(body, name, at) if operators.guesses else 0
        return operators.endless(term, low, partial(self.formulas.along, body, name, at), late)

    def _on_series(self, op: str, f: Terms, last: Value) -> Value:
        operators = self.operators
        rules: dict[str, Callable[[], Value]] = {
            "gf": lambda: operand(f),
            "neg": lambda: operators.negative(f),
            "+": lambda: operators.plus([f, as_series(last)]),
            "-": lambda: operators.plus([f, operators.negative(as_series(last))]),
            "*": lambda: operators.conv(f, as_series(last)),
            "/": lambda: operators.conv(f, operators.reciprocal(as_series(last))),
            "^": lambda: operators.integer_power(f, last),
            "real^": lambda: operators.real_power(f, last),
            "exp": lambda: operators.exp(f),
            "log": lambda: operators.log(f),
            "deriv": lambda: operators.deriv(f, last),
            "coeff": lambda: f(last),
        }
        if op != "substitute":
            return rules[op]()
        if type(last) is Terms:
            return operators.compound(operators.regular(f), operators.regular(last))
        return operators.at_number(f, last)

    def _repeat(self, node: Node, at: Indices) -> Value:
        body, name, low = node.args[0], node.args[1].name, self.value(node.args[2], at)
        series, operators, rule = node.kind is Kind.SERIES, self.operators, self.rule(body)

        def term(n: int) -> Value:
            value = rule({**at, name: n})
            return as_series(value) if series else value

        if node.args[3].op == "inf":
            return self._endless(node, term, low, at)
        end = self.value(node.args[3], at) + 1
        if node.op == "sum" and not series:
            return operators.add_up(term, low, end)
        self.effort.spend(max(0, end - low))
        if node.op == "sum":
            return operators.plus([term(n) for n in range(low, end)])
        result: Value = single(1) if series else 1
        for n in range(low, end):
            result = operators.conv(result, term(n)) if series else bounded(result * term(n))
        return result


def _whole_term(f: Terms, n: int) -> int:
    return natural(f(n))


def _linear_parts(node: Node) -> Iterator[Node]:
    """The parts that a comparison only adds up and multiplies."""
    yield node
    if node.kind is Kind.RELATION or node.op in ("+", "-", "neg", "*", "sum"):
        for part in node.args[:1] if node.op == "sum" else node.args:
            yield from _linear_parts(part)


def is_series(statement: Statement) -> bool:
    """Whether a statement compares power series, or functions by their Taylor series."""
    left, right = statement.relation.args
    return left.kind in _SERIES_KINDS or right.kind in _SERIES_KINDS
