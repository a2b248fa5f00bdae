"""From a claim's tree to terms. A sequence becomes its generating function."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from flint import fmpq

from ..language.claim import Claim
from ..language.text import formula
from ..language.tree import Kind, Node, number
from .algebra.conditions import Comparison, Doubt, Wanted
from .algebra.facts import Facts, Relation, has_local
from .algebra.limits import Unjustified, ensure, spend
from .algebra.terms import ONE, ZERO, Atom, Term, Z, atom, gf, lifted, product, total
from .calculus.coefficients import at, is_regular, value_at
from .calculus.composition import compose, tail, tail_at
from .calculus.derivatives import derivative, derive
from .calculus.functions import binomial, divide, exp, floor, indicator, log, power, reciprocal, step
from .calculus.products import multiplied
from .calculus.ranges import aligned
from .calculus.sums import MAX_WRITTEN_OUT, generating, summed

_ARITHMETIC: Mapping[str, Callable[..., Term]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
    "conv": operator.mul,
}
_NEVER_SHOWN = (ZERO, ">")


def sequence_atom(claim: Claim, name: str) -> Term:
    """The symbol of a declared sequence or family. One of integers is marked."""
    return atom("sequence", name=name + "'" * (name in claim.integer_sequences))


class _Unused(Doubt):
    """A sum would need a condition, in a place that the statement may not use."""


@dataclass(frozen=True)
class Lowering:
    """Where a formula stands. Unless the facts show that it is defined there, lowering it raises Wanted."""

    claim: Claim
    facts: Facts
    #: The values of the declared numbers, and of the names that are bound here.
    declared: Mapping[str, Term]
    names: Mapping[str, Term] = field(default_factory=dict)
    #: Whether the statement is an assumption, which holds only where it is defined.
    assumed: bool = False
    #: The goal's own indices, on whose whole range it has to be defined.
    indices: frozenset[Atom] = frozenset()
    #: A relation, not known to hold, without which the statement may not use this formula.
    only_if: Relation | None = None
    #: Whether the statement may use only later coefficients of this series, which can exist where it diverges.
    in_part: bool = False
    #: Whether its names mean what they do in the statement.
    literal: bool = True
    #: How many of the facts' spans are sums inside the statement.
    nesting: int = 0

    def relation(self, node: Node) -> Relation:
        """A comparison, as a term that is compared with zero."""
        left, right = self._each(node.args)
        return (right - left, node.op.replace("<", ">")) if "<" in node.op else (left - right, node.op)

    def lower(self, node: Node) -> Term:
        """A number, a series, or the series of a sequence. A sum that may not be used is given no condition."""
        spend(5)
        try:
            return self._lower(node)
        except Wanted as wanted:
            condition, reason = wanted.condition, "a series that may not be used is not shown to converge"
            if isinstance(condition, Comparison):
                if condition.converges and (self.only_if or (self.in_part and _composes(node))):
                    raise _Unused(reason, *(self.only_if or (condition.term, ">"))) from None
            elif self.only_if and not wanted.written:
                raise _Unused(reason, *self.only_if) from None
            raise

    def _each(self, nodes: Sequence[Node]) -> list[Term]:
        """Several formulas. One may want the very condition that another cannot be given."""
        terms, unused = [], None
        for node in nodes:
            try:
                terms.append(self.lower(node))
            except _Unused as error:
                unused = error
        if unused:
            raise unused
        return terms

    def _lower(self, node: Node) -> Term:
        match node.op:
            case "number":
                return lifted(fmpq(node.value.numerator, node.value.denominator))
            case "z":
                return Z
            case "symbol":
                return self.names[node.name] if node.name in self.names else self.declared[node.name]
            case "sequence":
                return value_at(self.facts, sequence_atom(self.claim, node.name), ZERO, Z)
            case "member":
                indices = self._each(node.args)
                ensure(all(index.integer for index in indices), "an index that may not be an integer")
                return value_at(
                    self.facts, atom("member", sequence_atom(self.claim, node.name), *indices), ZERO, Z
                )
            case "defined":
                return self._opened(node).lower(self.claim.definitions[node.name].body)
            case "at":
                return self._at(node.args[0], self.lower(node.args[1]))
            case "seq":  # an operator may read none of the terms
                inside = self._over(node.args[1].name, ZERO, None)
                inside = inside._provided(*_NEVER_SHOWN) if self.assumed else inside
                return generating(self.facts, inside.lower(node.args[0]), ZERO)
            case "sum" | "product":
                return self._iterated(node)
            case "indicator":
                return indicator(self.facts, *self.relation(node.args[0]))
            case "table" | "row":
                raise Unjustified("no translation of a table")
            case "gf":
                return self.lower(node.args[0])
            case "power":
                times = self.lower(node.args[1])
                return self._apply(node, self._provided(times, ">").lower(node.args[0]), times)
            case "coeff":
                index = self.lower(node.args[1])
                return at(self.facts, self._reading(index, node.args[0]).lower(node.args[0]), index)
        args = self._each(node.args)
        return _ARITHMETIC[node.op](*args) if node.op in _ARITHMETIC else self._apply(node, *args)

    def _provided(self, term: Term, op: str) -> Lowering:
        """The place of a formula that is used only where ``term op 0``."""
        return self if self.only_if or self.facts.proves(term, op) else replace(self, only_if=(term, op))

    def _reading(self, index: Term, series: Node) -> Lowering:
        """The place of a series or sequence of which one coefficient is used."""
        first = (
            series.op == "cum"
            or index == 0
            or (index.atom in self.indices and not self.facts.proves(index, ">"))
        )
        from_zero = self.nesting and not self.facts.proves(index, ">")  # in a sum, as g(s - x) is at x = s
        return replace(self._provided(index, ">="), in_part=not (first or from_zero))

    def _over(self, name: str, low: Term, high: Term | None) -> Lowering:
        names, facts = {**self.names, name: self.facts.fresh}, self.facts.over(low, high)
        place = self if high is None else self._provided(high - low, ">=")
        return replace(place, facts=facts, names=names, nesting=self.nesting + 1)

    def _opened(self, node: Node) -> Lowering:
        names = dict(
            zip(self.claim.definitions[node.name].parameters, map(self.lower, node.args), strict=True)
        )
        return replace(self, names=names, literal=self.literal and not names)

    def _at(self, sequence: Node, index: Term) -> Term:
        facts = self.facts
        ensure(index.integer, "an index that may not be an integer")
        if sequence.op == "defined":
            return self._opened(sequence)._at(self.claim.definitions[sequence.name].body, index)
        present = step(facts, index)
        if sequence.op == "seq":
            if present == 0:
                return ZERO
            inside = replace(self, names={**self.names, sequence.args[1].name: index}, literal=False)
            if present == 1:
                return inside.lower(sequence.args[0])
            inside = replace(inside._provided(index, ">="), facts=facts.assuming(index, ">="))
            return present * facts.substitute(inside.lower(sequence.args[0]))
        if sequence.op == "tail":
            series, order = map(self.lower, sequence.args)
            self._need(order, ">=", sequence.args[1])
            return tail_at(facts, series, order, index)
        if sequence.op == "stoploss" and present != 1:
            return tail_at(facts, self.lower(sequence.args[0]), lifted(2), index - 1)
        return at(facts, self._reading(index, sequence).lower(sequence), index)

    def _iterated(self, node: Node) -> Term:
        term, name, first, last = node.args
        facts, low = self.facts, self.lower(first)
        high = None if last.op == "inf" else self.lower(last)
        ensure(low.integer and (high is None or high.integer), "a limit that may not be an integer")
        if high is not None:
            count = 0 if facts.proves(low - high, ">") else (high - low + 1).literal
            if count is not None and count <= MAX_WRITTEN_OUT:
                each = ({**self.names, name.name: low + j} for j in range(count))
                terms = (replace(self, names=names, literal=False).lower(term) for names in each)
                return (total if node.op == "sum" else product)(terms)
        body = self._over(name.name, low, high).lower(term)
        if high is not None:
            body, low, high = aligned(facts, body, low, high)
        return (
            multiplied(facts, body, low, high)
            if node.op == "product" and high
            else summed(facts, body, low, high)
        )

    def _need(self, term: Term, op: str, node: Node | None = None, reached: bool = True) -> None:
        """The formula is undefined unless ``term op 0``."""
        facts = self.facts
        if facts.proves(term, op):
            return
        inner = facts.spans[len(facts.spans) - self.nesting :]
        last = max(
            (i for i, span in enumerate(inner, 1) if not span.variable.free.isdisjoint(term.free)), default=0
        )
        ranges = inner[:last]
        reached = reached and not self.only_if and not ranges
        if self.assumed and not reached:
            return
        own = self.indices.union(*(span.variable.free for span in inner))
        ensure(
            self.assumed or term.series or not term.free <= own, "the claim may be undefined on its own range"
        )
        typed = node and self.literal and not has_local(*(self.names.get(name) for name in node.free))
        words = formula(node) if node and typed else ""
        if (condition := Comparison(term, op, False, reached, words, ranges)) not in facts.conditions:
            raise Wanted(condition)

    def _apply(self, node: Node, first: Term, last: Term = ZERO) -> Term:
        facts, op = self.facts, node.op
        if op in ("cum", "diff", "tail", "power", "deriv", "rising", "falling"):
            self._need(last, ">=", node.args[1])
        if op in ("real^", "log"):
            if node.args[0].kind is Kind.SERIES:
                self._need(at(facts, self._regular(first), ZERO), ">")
            elif op == "log" or facts.proves(-last, ">="):
                self._need(first, ">", node.args[0])
            else:
                self._real_power(first, last, node)
        match op:
            case "/":
                self._need(last, "!=", node.args[1])
                return divide(facts, first, last)
            case "^" if not facts.proves(last, ">="):
                if not facts.assuming(-last, ">").proves(first, "!="):
                    self._unless_both(first, last, node.args[0])
                return power(facts, first, last)
            case "^" | "real^" | "power":
                return power(facts, first, last)
            case "cum" | "diff":
                return first * power(facts, 1 - Z, last if op == "diff" else -last)
            case "tail":
                return tail(facts, first, last)
            case "stoploss":  # at s, the sum of the tail from s on
                once = tail(facts, first, ONE)
                return (compose(facts, once, ONE) - Z * once) / (1 - Z)
            case "compound" | "substitute":
                return compose(facts, self._regular(first), self._regular(last))
            case "total" | "mean":
                base, order = (
                    first.atoms[0].args[0] if first.atom and first.atom.args else ZERO,
                    int(op == "mean"),
                )
                if first == gf(base) and facts.moments.get(base, -1) >= order:
                    return value_at(facts, base, lifted(order), ONE)
                return compose(facts, derive(facts, first) if order else first, ONE)
            case "deriv":
                return derivative(facts, first, last)
            case "exp" | "log":
                return (exp if op == "exp" else log)(facts, first)
            case "binomial":
                return binomial(facts, first, last)
            case "rising" | "falling":
                top = first + last - 1 if op == "rising" else first
                return divide(facts, binomial(facts, top, last), reciprocal(facts, last))
            case "factorial":
                self._need(first, ">=", node.args[0])
                return divide(facts, ONE, reciprocal(facts, first))
            case "gamma":
                self._need(reciprocal(facts, first - 1), "!=", Node("/", (number(1), node)))
                return divide(facts, ONE, reciprocal(facts, first - 1))
            case "floor":
                return floor(first)
            case "abs":
                return first * (2 * step(facts, first) - 1)
            case "max" | "min":
                return last + (first - last) * step(facts, first - last if op == "max" else last - first)
        raise Unjustified(f"no translation of {op}")

    def _real_power(self, base: Term, exponent: Term, node: Node) -> None:
        """Such a power is defined for a positive base, and is 0 for the base 0 and a positive exponent."""
        if self._is_own(base) and self.facts.proves(base, ">=") and not self.facts.proves(base, ">"):
            self._need(exponent, ">", node.args[1], self.facts.proves(base, "="))
        else:
            self._need(base, ">=" if self.assumed or self.facts.proves(exponent, ">") else ">", node.args[0])

    def _is_own(self, term: Term) -> bool:
        """Whether a term has no symbols but indices."""
        return term.free <= self.indices.union(*(span.variable.free for span in self.facts.spans))

    def _unless_both(self, base: Term, exponent: Term, node: Node) -> None:
        """A power is undefined if its base is 0 and its exponent is negative."""
        negative = self.facts.proves(-exponent, ">")
        if negative or not self._is_own(base):
            return self._need(base, "!=", node, negative)
        return self._need(exponent, ">=", None, self.facts.proves(base, "="))

    def _regular(self, series: Term) -> Term:
        ensure(is_regular(self.facts, series), "a series that may have a negative power of z")
        return series


def _composes(node: Node) -> bool:
    """Whether a formula is an infinite sum of series."""
    return node.op in ("compound", "substitute", "sum") and node.kind in (Kind.SERIES, Kind.SEQUENCE)
