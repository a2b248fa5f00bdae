"""From a claim's tree to the prover's terms. A sequence becomes its generating function."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy

from ..language.claim import Claim
from ..language.limits import constant
from ..language.tree import Kind, Node
from . import coefficients, generating, series, special, sums
from .atoms import INFINITY, ONE, ZERO, Expr, Relation, Untranslatable, Z, generators, gf, has_z, new_index
from .facts import Facts
from .polynomials import expanded

_ARITHMETIC: dict[str, Callable[..., Expr]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "neg": lambda a: -a,
    "conv": lambda a, b: a * b,
    "gf": lambda a: a,
}


@dataclass(frozen=True)
class Scope:
    """Where a formula stands: the values of its bound names, and the facts there."""

    facts: Facts
    names: Mapping[str, Expr] = field(default_factory=dict)
    #: The indices of the sums and sequences around it.
    inner: tuple[Expr, ...] = ()
    #: What has to hold, and may not, for the statement to use its value: that a sum is not empty, for one.
    when: tuple[Relation, ...] = ()
    #: Whether its names mean what they do in the statement; not so in a definition with arguments.
    literal: bool = True

    def entering(self, name: str, low: Expr, high: Expr) -> tuple[Expr, Scope]:
        """A new index, and the scope inside its range."""
        index = new_index(name)
        when = self.when if high == INFINITY else self.provided(high - low, ">=").when
        names = {**self.names, name: index}
        return index, Scope(
            self.facts.within(index, low, high), names, (*self.inner, index), when, self.literal
        )

    def provided(self, expr: Expr, op: str) -> Scope:
        """This scope, for a value that is used only where a relation holds."""
        relation = (expanded(expr), op)
        return self if self.facts.proves(*relation) else replace(self, when=(*self.when, relation))


class Obligation(NamedTuple):
    """A relation without which a formula is undefined where ``scope.when`` holds, such as a divisor being not 0."""

    expr: Expr
    op: str
    scope: Scope
    #: The part of the formula that ``expr`` stands for, where its names can be shown as they are.
    node: Node | None


class Lowering:
    """Translates the formulas of one claim, and collects their obligations."""

    def __init__(self, claim: Claim, values: Mapping[str, Expr]) -> None:
        self.claim, self.values = claim, values
        self.obligations: list[Obligation] = []

    def relation(self, node: Node, scope: Scope) -> Relation:
        """A comparison, as a term that is compared with zero."""
        left, right, op = self.sides(node, scope)
        return left - right, op

    def sides(self, node: Node, scope: Scope) -> tuple[Expr, Expr, str]:
        """A comparison's two sides, with < and <= turned round."""
        left, right = (self.lower(side, scope) for side in node.args)
        return (right, left, node.op.replace("<", ">")) if "<" in node.op else (left, right, node.op)

    def lower(self, node: Node, scope: Scope) -> Expr:
        """A number, a series, or the series of a sequence."""
        scope.facts.deadline.check()
        if node.op in _ARITHMETIC:
            return _ARITHMETIC[node.op](*(self.lower(argument, scope) for argument in node.args))
        result = self._compound(node, scope)
        generators(result)  # refuses a division by zero
        return result

    def _compound(self, node: Node, scope: Scope) -> Expr:
        match node.op:
            case "number":
                return sympy.Rational(node.value.numerator, node.value.denominator)
            case "z":
                return Z
            case "symbol":
                return scope.names[node.name] if node.name in scope.names else self.values[node.name]
            case "sequence":
                return gf(sympy.Symbol(node.name))
            case "defined":
                return self.lower(*self._opened(node, scope))
            case "at":
                return self._at(node.args[0], expanded(self.lower(node.args[1], scope)), scope)
            case "seq":
                index, inside = scope.entering(node.args[1].name, ZERO, INFINITY)
                # Only the terms that are read have to be defined, and an operator may read none.
                inside = replace(inside, when=(*inside.when, (index, ">=")))
                return generating.generating(self.lower(node.args[0], inside), index, 0, scope.facts)
            case "sum" | "product":
                return self._iterated(node, scope)
            case "indicator":
                return _indicator(*self.relation(node.args[0], scope), scope.facts)
        args = [self.lower(argument, scope) for argument in node.args]
        self._note_domain(node, args, scope)
        return _apply(node.op, args, scope.facts)

    def _opened(self, node: Node, scope: Scope) -> tuple[Node, Scope]:
        definition = self.claim.definitions[node.name]
        names = {name: self.lower(a, scope) for name, a in zip(definition.parameters, node.args, strict=True)}
        return definition.body, replace(scope, names=names, literal=scope.literal and not names)

    def _at(self, sequence: Node, index: Expr, scope: Scope) -> Expr:
        facts = scope.facts
        if sequence.op == "defined":
            body, inside = self._opened(sequence, scope)
            return self._at(body, index, inside)
        if sequence.op == "seq":
            present = special.step(index, facts)
            names = {**scope.names, sequence.args[1].name: index}
            when = scope.provided(index, ">=").when
            inside = Scope(facts.assuming((index, ">=")), names, scope.inner, when, False)
            return present * self.lower(sequence.args[0], inside) if present != 0 else ZERO
        if sequence.op not in ("tail", "stoploss"):
            return coefficients.at(self.lower(sequence, scope), index, facts)
        args = [self.lower(argument, scope) for argument in sequence.args]
        self._note_domain(sequence, args, scope)
        if sequence.op == "tail":
            return coefficients.tail_at(args[0], args[1], index, facts)
        if facts.proves(index, ">="):
            return coefficients.at(_apply("stoploss", args, facts), index, facts)
        return coefficients.tail_at(args[0], sympy.S(2), index - 1, facts)

    def _iterated(self, node: Node, scope: Scope) -> Expr:
        term, name, first, last = node.args
        low, cuts = self._limit(first, "max", scope)
        high, upper_cuts = (INFINITY, []) if last.op == "inf" else self._limit(last, "min", scope)
        if node.op == "product" and (cuts or upper_cuts):
            raise Untranslatable("a product with min or max in a limit")
        count = expanded(high - low + 1) if high != INFINITY else high
        if count.is_Integer and count <= sums.MAX_WRITTEN_OUT and not (cuts or upper_cuts):
            each = ({**scope.names, name.name: expanded(low + j)} for j in range(int(count)))
            terms = [self.lower(term, replace(scope, names=names, literal=False)) for names in each]
            return (sympy.Add if node.op == "sum" else sympy.Mul)(*terms)
        if high != INFINITY and scope.facts.proves(-count, ">="):
            return ZERO if node.op == "sum" else ONE
        index, inside = scope.entering(name.name, low, high)
        limits = [expanded(index - cut) for cut in cuts] + [expanded(cut - index) for cut in upper_cuts]
        steps = sympy.Mul(*(special.step(limit, inside.facts) for limit in limits))
        if limits:
            kept = [(limit, ">=") for limit in limits]
            inside = replace(inside, facts=inside.facts.assuming(*kept), when=(*inside.when, *kept))
        build = sums.sigma if node.op == "sum" else sums.prod
        return build(steps * self.lower(term, inside), index, low, high, scope.facts)

    def _limit(self, node: Node, tightest: str, scope: Scope) -> tuple[Expr, list[Expr]]:
        """A limit of a sum; of max(a, b) below or min(a, b) above, one is the limit and the other a cut."""
        if node.op != tightest:
            return expanded(self.lower(node, scope)), []
        first, second = (expanded(self.lower(argument, scope)) for argument in node.args)
        return (second, [first]) if second.is_Integer == (tightest == "max") else (first, [second])

    def _note_domain(self, node: Node, args: list[Expr], scope: Scope) -> None:
        def note(position: int, op: str, expr: Expr = None, place: Scope = scope) -> None:
            shown = node.args[position] if scope.literal and expr is None else None
            expr = args[position] if expr is None else expr
            self.obligations.append(Obligation(expr, op, place, shown))

        op, facts = node.op, scope.facts
        if op == "/":
            note(1, "!=")
        elif op == "^" and not facts.proves(expanded(args[1]), ">="):
            note(0, "!=", place=scope.provided(-args[1], ">"))
        elif op in ("real^", "log") and node.args[0].kind is Kind.SERIES:
            note(0, ">", coefficients.coefficient(args[0], 0, facts))
        elif op in ("real^", "log"):
            literal = constant(node.args[1], self.claim.definitions) if op == "real^" else None
            note(0, ">=" if literal is not None and literal > 0 else ">")
        elif op in ("cum", "diff", "tail", "power", "deriv", "rising", "falling", "factorial"):
            note(-1, ">=")
        elif op == "gamma":
            note(0, "!=", special.recip(args[0] - 1, facts))


def _indicator(expr: Expr, op: str, facts: Facts) -> Expr:
    expr = expanded(expr)
    reached, passed = special.step(expr, facts), special.above(expr, facts)
    return {">=": reached, ">": passed, "=": reached - passed, "!=": 1 - reached + passed}[op]


def _apply(op: str, args: list[Expr], facts: Facts) -> Expr:
    first, last = args[0], args[-1]
    match op:
        case "/":
            return first / last
        case "^" | "real^" | "power":
            if has_z(first) and not expanded(last).is_Integer:
                coefficients.regular(first, facts)
            return special.power(first, last, facts)
        case "cum" | "diff":
            return first * special.power(1 - Z, last if op == "diff" else -last, facts)
        case "tail":
            return series.tail(first, last, facts)
        case "stoploss":  # at s, the sum of the tail from s on
            once = series.tail(first, ONE, facts)
            return (series.compose(once, ONE, facts) - Z * once) / (1 - Z)
        case "compound" | "substitute":
            return series.compose(coefficients.regular(first, facts), last, facts)
        case "total" | "mean":
            return series.compose(series.derive(first, facts, int(op == "mean")), ONE, facts)
        case "deriv":
            return series.derivative(first, last, facts)
        case "coeff":
            return coefficients.at(coefficients.regular(first, facts), last, facts)
        case "exp" | "log":
            return (special.exp if op == "exp" else special.log)(coefficients.regular(first, facts))
        case "binomial":
            return special.binom(first, last, facts)
        case "rising" | "falling":
            top = first + last - 1 if op == "rising" else first
            return special.binom(top, last, facts) / special.recip(last, facts)
        case "factorial" | "gamma":
            return 1 / special.recip(first - int(op == "gamma"), facts)
        case "floor":
            return special.floor(first)
        case "abs":
            return first * (2 * special.step(first, facts) - 1)
        case "max" | "min":
            return last + (first - last) * special.step(first - last if op == "max" else last - first, facts)
    raise Untranslatable(f"no translation of {op}")
