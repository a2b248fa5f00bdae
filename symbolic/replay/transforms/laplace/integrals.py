"""Integrals that are numbers, and what has to converge for them to have their values."""

from __future__ import annotations

from collections.abc import Sequence

from ....language.continuous import variable
from ....language.text import formula
from ....language.tree import Kind, Node, number
from ...algebra.limits import Unjustified, ensure
from ..formulas import ZERO, added, apply, compared, natural, raised, times
from .pieces import Piece, Term, convolved, integrable, multiplied, summed
from .series import Series
from .signs import Signs

INFINITY = Node("inf")


def value_at(signs: Signs, terms: Sequence[Term], point: Node) -> Node:
    """A convolution in closed form at a point. It is continuous from the left, as its pieces are."""
    values = []
    for term in integrable(signs, terms):
        ensure(not term.x.core, "an integral up to a number has no closed form")
        gap = apply("-", point, term.x.delay)
        if not signs.shows(gap, "<="):
            value = times(raised(gap, term.x.power), apply("exp", times(term.x.rate, gap)))
            if not signs.shows(gap, ">"):
                ensure(natural(term.x.power) is not None, f"{formula(gap)} is not shown to be positive")
                value = times(Node("indicator", (compared(gap, ">"),), kind=Kind.INTEGER), value)
            values.append(summed(signs, term, value))
    return added(values)


class Integrals:
    """Gives each integral to infinity a value: from moments if it can, and otherwise as a new constant."""

    def __init__(self, series: Series) -> None:
        self.series, self.signs = series, series.signs
        #: Each new constant, with its integrand and the integral as typed.
        self.constants: dict[Node, tuple[Sequence[Term], Node]] = {}
        #: Integrals that have to converge absolutely, and those that are assumed to.
        self.needed: list[str] = []
        self.assumed: set[str] = set()

    def total(self, terms: Sequence[Term], typed: Node | None, assumed: bool) -> Node:
        """The integral of a function of x over (0, ∞). It may be ``typed`` as such, and ``assumed`` to exist."""
        signs = self.signs
        for symbol, (old, source) in self.constants.items():  # an index may hide an integer of the source
            if signs.is_fixed(source) and (ratio := self._ratio(terms, old)):
                return times(ratio, symbol)
        try:
            value, moments = self.series.total(terms)
        except Unjustified:
            if not any(term.x.core or term.sums for term in terms):
                return self._in_two_parts(terms)
            everywhere = not signs.statement.ranges and not signs.statement.guards
            if not (typed and everywhere and signs.is_fixed(typed) and any(term.x.core for term in terms)):
                raise
            value = Node("symbol", name=self.series.names.new("I"))
            self.constants[value] = (terms, typed)
            self.needed += [formula(typed)] * (not assumed)
            signs.declare(constant=value.name)
            return value
        self.needed += (self.moment(*moment) for moment in moments)
        if assumed and len(terms) == 1 and self._is_one_function(terms[0]):
            name, point, order = moments[0]
            self.assumed.update(self.moment(name, point, k) for k in range(order + 1))
        return value

    def _in_two_parts(self, terms: Sequence[Term]) -> Node:
        """The integral of a closed form up to its last jump and after it, where terms that diverge may cancel."""
        signs, last = self.signs, ZERO
        for term in terms:
            last = last if signs.shows(term.x.delay, "<=", last) else term.x.delay
        scales: dict[Piece, Node] = {}
        for scale, piece, *_ in integrable(signs, multiplied(signs, terms, [Term(x=Piece(delay=last))])):
            ensure(signs.same(piece.delay, last), "the jumps of an integrand are not shown to have an order")
            alike = (old for old in scales if old.power == piece.power and signs.same(old.rate, piece.rate))
            piece = next(alike, piece)
            scales[piece] = apply("+", scales.get(piece, ZERO), scale)
        after = [Term(scale, piece) for piece, scale in scales.items() if not signs.same(scale, ZERO)]
        return apply(
            "+", self.series.total(after)[0], value_at(signs, convolved(signs, terms, [Term()]), last)
        )

    def moment(self, name: str, point: Node, order: int | Node) -> str:
        """The integral of x^order exp(−point x) times a declared function, as text."""
        x = variable(next(n for n in ("x", "y", self.series.t.name) if n not in {name, *point.free}))
        power = raised(x, order if isinstance(order, Node) else number(order))
        value = Node("value", (Node("function", name=name), x))
        term = times(power, apply("exp", times(apply("neg", point), x)), value)
        return formula(Node("integral", (term, x, ZERO, INFINITY)))

    def _is_one_function(self, term: Term) -> bool:
        plain = not term.sums and term.x.delay == ZERO and self.signs.shows(term.scale, "!=")
        return plain and term.x.core is not None and term.x.core.op == "function"

    def _ratio(self, new: Sequence[Term], old: Sequence[Term]) -> Node | None:
        """The number by which one function is shown to be a multiple of another."""
        signs = self.signs
        if [term[1:] for term in new] != [term[1:] for term in old] or not signs.shows(old[0].scale, "!="):
            return None
        ratio = apply("/", new[0].scale, old[0].scale)
        pairs = zip(new, old, strict=True)
        return ratio if all(signs.same(a.scale, times(ratio, b.scale)) for a, b in pairs) else None
