"""The transform of a function about a point s: the power series of the integral of exp((z − s) x) f(x)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ....language.tree import Kind, Node, Statement, number
from ...algebra.limits import ensure
from ..formulas import ONE, ZERO, Names, Z, added, apply, compared, natural, raised, series_of, times
from .pieces import Core, Piece, Term, gamma, integrable, summed
from .signs import Signs


@dataclass
class Moments:
    """What the coefficient of z^0 in a transform about 0 takes: moments of ``functions``, up to ``order``."""

    order: int = 0
    has_pole: bool = False
    #: Each declared function with the point about which it is transformed.
    functions: list[tuple[str, Node]] = field(default_factory=list)


def _counts(terms: Iterable[Term]) -> Iterator[Node]:
    """The counts of the random sums in a function of x."""
    for core in (term.x.core for term in terms if term.x.core):
        yield from [core.node] * (core.op == "compound")
        for part in core.parts:
            yield from _counts(part)


class Series:
    """Takes transforms about ``t``, which is as large as need be, or about 0."""

    def __init__(self, signs: Signs, names: Names) -> None:
        self.signs, self.names, self.t = signs, names, Node("symbol", name=names.new("t"))
        signs.declare(constant=self.t.name)
        #: The sequence of coefficients of each declared function, for each point.
        self.sequences: dict[tuple[str, Node], str] = {}
        #: Comparisons that hold for all large t; and each count, with the constant term of what is put into its series.
        self.large = [compared(self.t, ">")]
        self.compounds: list[tuple[Node, Node]] = []
        self._shifted: dict[Node, Node] = {}
        #: Comparisons that hold for all large t on the ranges of one statement, and perhaps nowhere else.
        self.large_within: dict[Statement, list[Node]] = {}

    def of(self, terms: Sequence[Term], point: Node, moments: Moments | None = None) -> Node:
        """The transform of a function of x. Without ``moments``, the point is t plus a number."""
        terms = integrable(self.signs, terms)
        others = set(_counts(term for term in terms if term.scale != ZERO and not term.sums))
        for count in _counts(term for term in terms if term.scale == ZERO):  # its conditions would be lost
            kept = not moments and (count in others or self._is_defined(series_of(count)))
            ensure(kept, "a random sum that is multiplied by 0 is not shown to be defined")
        return added(summed(self.signs, term, self._piece(term.x, point, moments)) for term in terms)

    def _piece(self, piece: Piece, point: Node, moments: Moments | None) -> Node:
        signs, own, order = self.signs, apply("-", point, piece.rate), natural(piece.power)
        delay = apply("exp", times(piece.delay, apply("-", Z, point)))
        if piece.core:
            if moments:
                moments.order += order or 0
            return times(delay, apply("deriv", self._core(piece.core, own, moments), piece.power))
        if moments and order is not None and signs.same(own, ZERO):
            own, moments.has_pole, moments.order = ZERO, True, moments.order + order + 1
        elif moments:
            signs.need(own, ">", ZERO, "for an integral to converge")
        elif not signs.shows(own, ">=", self.t):
            ensure(signs.is_fixed(own), "no transform of an exponential that grows with an index")
            self.large.append(compared(own, ">"))
        below = raised(apply("-", own, Z), apply("+", piece.power, ONE))
        return apply("/", times(gamma(piece.power), delay), below)

    def _core(self, core: Core, point: Node, moments: Moments | None) -> Node:
        ensure(self.signs.is_fixed(point), "no transform of a function times an exponential with an index")
        if core.op == "function":
            name, point = core.node.name, self.t if self.signs.same(point, self.t) else point
            visible = (key for key in self.sequences if key[0] == name and self.signs.is_fixed(key[1]))
            known = (key for key in visible if self.signs.same(key[1], point))
            key = next(known, (name, point))
            if key not in self.sequences:
                self.sequences[key] = name if point == self.t else self.names.new(name)
                self.signs.declare(sequence=self.sequences[key])
            if moments:
                moments.functions.append(key)
            return series_of(self.sequences[key])
        parts = [self.of(part, point, moments) for part in core.parts]
        if core.op == "conv":
            return times(*parts)
        if core.op == "power":
            ensure(not (moments and moments.has_pole), "a convolution power is not shown to have an integral")
            return raised(parts[0], core.node)
        (inner,), signs, shifted = parts, self.signs, self._from_one(core.node)
        count = shifted or core.node
        ensure(not (shifted and inner == ZERO), "a random sum of the function 0 is not shown to be defined")
        if (
            moments
        ):  # the prover asks for absolute convergence at the integral of a function that is not negative
            positive = all(not term.x.core and signs.shows(term.scale, ">=") for term in core.parts[0])
            ensure(
                positive and not moments.has_pole, "no rule for the integral of this random sum to infinity"
            )
        else:
            ensure(signs.is_fixed(count, inner), "no transform of a random sum that depends on an index")
            self.compounds.append((count, start := Node("coeff", (inner, ZERO))))
            if signs.shows(
                ratio := self._ratio(count, ""), "=", ratio
            ):  # any number would do, as start tends to 0
                within = signs.statement.ranges or signs.statement.guards
                large = self.large_within.setdefault(signs.statement, []) if within else self.large
                large += [compared(apply(op, ONE, times(ratio, start)), ">") for op in "+-"]
        whole = Node("substitute", (series_of(count), inner), kind=Kind.SERIES)
        return times(inner, whole) if shifted else apply("-", whole, Node("at", (count, ZERO)))

    def _is_defined(self, node: Node) -> bool:
        return self.signs.shows(node, "=", node)

    def _from_one(self, count: Node) -> Node | None:
        """The terms p(1), p(2), ... of a count, if p(0) may be undefined: a random sum does not take it."""
        first, second = (Node("at", (count, index)) for index in (ZERO, ONE))
        if count.op == "sequence" or self.signs.is_defined_with(first, second):
            return None
        if count.op == "seq":
            body, n = count.args
            term = self.names.put(body, {n.name: apply("+", n, ONE)})
        else:
            n = Node("symbol", name=self.names.new("n"), kind=Kind.INTEGER)
            term = Node("at", (count, apply("+", n, ONE)))
        return self._shifted.setdefault(count, Node("seq", (term, n), kind=Kind.SEQUENCE))

    def _ratio(self, node: Node, index: str) -> Node:
        """A guess at the ratio of a given count's late terms: the product of the bases of its powers."""
        op, args = node.op, node.args
        if op in ("defined", "at"):
            return self._ratio(self.names.opened(node) if op == "defined" else args[0], "")
        if op == "seq":
            return self._ratio(args[0], args[1].name)
        if op in ("*", "/") and index in node.free:
            return apply(op, *(self._ratio(part, index) if index in part.free else ONE for part in args))
        return args[0] if op in ("^", "real^") and index in args[1].free - args[0].free else ONE

    def total(self, terms: Sequence[Term]) -> tuple[Node, list[tuple[str, Node, int]]]:
        """The integral over (0, ∞), and the moments of declared functions that have to converge absolutely.

        A pole at 0 stands for a polynomial in x. Where the poles cancel, what is left is a sum of tails.
        """
        taken = [Moments() for _ in terms]
        whole = added(self.of([term], ZERO, moments) for term, moments in zip(terms, taken, strict=True))
        poles = max((moments.order for moments in taken if moments.has_pole), default=0)
        whole = times(raised(Z, number(poles)), whole)
        *lower, value = (Node("coeff", (whole, number(k))) for k in range(poles + 1))
        ensure(
            all(self.signs.shows(c, "=", if_defined=True) for c in lower),
            "an integral to infinity is not shown to converge",
        )
        return value, [(*key, moments.order) for moments in taken for key in moments.functions]
