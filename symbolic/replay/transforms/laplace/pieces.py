"""Functions on (0, ∞) as sums of terms, up to their values at single points: products and convolutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import comb, factorial
from typing import NamedTuple

from ....language.tree import Kind, Node, number
from ...algebra.limits import Unjustified, ensure, spend
from ..formulas import ONE, ZERO, apply, natural, raised, times
from .signs import Signs

MAX_TERMS = 200


class Core(NamedTuple):
    """A function with no closed form: the declared ``function`` ``node``, or ``conv``, ``power`` or ``compound``.

    For the last two, ``node`` is the order or the count.
    """

    op: str
    node: Node = ZERO
    parts: tuple[tuple[Term, ...], ...] = ()


class Piece(NamedTuple):
    """v^weight u^power exp(rate u) core(u), where u = v − delay is positive, and otherwise 0."""

    weight: int = 0
    delay: Node = ZERO
    power: Node = ZERO
    rate: Node = ZERO
    core: Core | None = None
    #: Points where the formula as typed may jump, each with the side from which it is continuous there.
    jumps: frozenset[tuple[Node, str]] = frozenset()
    #: The declared functions whose own jumps it has.
    bare: frozenset[str] = frozenset()


class Term(NamedTuple):
    """A number times pieces in x, in y and in x − y, summed over some indices."""

    scale: Node = ONE
    x: Piece = Piece()
    y: Piece = Piece()
    difference: Piece = Piece()
    sums: tuple[str, ...] = ()


def scaled(scale: Node, terms: Iterable[Term]) -> list[Term]:
    """Terms times a number."""
    return [term._replace(scale=times(scale, term.scale)) for term in terms]


def multiplied(signs: Signs, left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    """The product at one point."""
    found: list[Term] = []
    for a, b in product(left, right):
        for parts in product(*(_product(signs, p, q) for p, q in zip(a[1:4], b[1:4], strict=True))):
            scales, (x, y, difference) = zip(*parts, strict=True)
            found.append(Term(times(a.scale, b.scale, *scales), x, y, difference, _joined(a, b)))
    return _collected(found)


def convolved(signs: Signs, left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    """The convolution of two functions of x, in closed form where there is one."""
    return _collected(
        Term(times(a.scale, b.scale, scale), piece._replace(delay=delay), sums=_joined(a, b))
        for a, b in product(integrable(signs, left), integrable(signs, right))
        for delay in [apply("+", a.x.delay, b.x.delay)]
        for scale, piece in _convolution(signs, a.x._replace(delay=ZERO), b.x._replace(delay=ZERO))
    )


def integrable(signs: Signs, terms: Iterable[Term]) -> list[Term]:
    """A function of x with no weights, each of whose terms is shown to be integrable where it starts."""
    found = []
    for term in terms:
        piece = term.x
        plain = piece.delay == ZERO
        for scale, power in (
            [(ONE, number(piece.weight))] if plain else _binomial(piece.delay, number(piece.weight))
        ):
            power = apply("+", piece.power, power)
            ensure(
                not piece.core or natural(power) is not None, "no transform of a function times such a power"
            )
            signs.need(power, ">", number(-1), "for a power to have an integral")
            found += scaled(scale, [term._replace(x=piece._replace(weight=0, power=power))])
    return found


def summed(signs: Signs, term: Term, value: Node) -> Node:
    """The scale of a term times a value for its pieces, under the term's sums."""
    node = times(term.scale, value)
    for span in reversed([span for name, span in signs.ranges.items() if name in term.sums]):
        index = Node("symbol", name=span.name, kind=Kind.INTEGER)
        node = Node("sum", (node, index, span.low, span.high or ZERO), kind=node.kind)
    return node


def gamma(power: Node) -> Node:
    """The factorial of a real number."""
    count = natural(power)
    return apply("gamma", apply("+", power, ONE)) if count is None else number(factorial(count))


def _joined(a: Term, b: Term) -> tuple[str, ...]:
    ensure(set(a.sums).isdisjoint(b.sums), "no transform of a power of a sum")
    return a.sums + b.sums


def _collected(terms: Iterable[Term]) -> list[Term]:
    scales: dict[Term, Node] = {}
    for term in terms:
        spend(20)
        key = term._replace(scale=ONE)
        scales[key] = apply("+", scales.get(key, ZERO), term.scale)
        ensure(len(scales) <= MAX_TERMS, f"a formula in a real variable has over {MAX_TERMS} terms")
    return [key._replace(scale=scale) for key, scale in scales.items()]


def _binomial(offset: Node, exponent: Node) -> list[tuple[Node, Node]]:
    """(u + offset)^exponent, as coefficients with their powers of u."""
    if (n := natural(exponent)) is None:
        raise Unjustified("no transform of a power that is cut off, unless its exponent is 0, 1, 2, ...")
    return [(times(number(comb(n, k)), raised(offset, number(n - k))), number(k)) for k in range(n + 1)]


def _product(signs: Signs, a: Piece, b: Piece) -> Iterator[tuple[Node, Piece]]:
    ensure(not (a.core and b.core), "a product of two functions at one point has no rule for its transform")
    gap, parts = ZERO, [(ONE, a.power)]
    if not signs.same(a.delay, b.delay):  # the earlier one is expanded about the start of the later
        if signs.shows(a.delay, ">=", b.delay):
            a, b = b, a
        signs.need(a.delay, "<=", b.delay, "to put two jumps in order")
        ensure(not a.core, "no transform of a function that is cut off, unless it has a closed form")
        gap = apply("-", b.delay, a.delay)
        parts = _binomial(gap, a.power)
    rate, core = apply("+", a.rate, b.rate), a.core or b.core
    whole = Piece(a.weight + b.weight, b.delay, ZERO, rate, core, a.jumps | b.jumps, a.bare | b.bare)
    for scale, power in parts:
        yield times(scale, apply("exp", times(a.rate, gap))), whole._replace(power=apply("+", power, b.power))


def _convolution(signs: Signs, a: Piece, b: Piece) -> Iterator[tuple[Node, Piece]]:
    closed, m, n = not (a.core or b.core), natural(a.power), natural(b.power)
    scale = times(gamma(a.power), gamma(b.power))
    if closed and signs.same(a.rate, b.rate):  # Euler's beta integral
        power = apply("+", apply("+", a.power, b.power), ONE)
        yield apply("/", scale, gamma(power)), Piece(power=power, rate=a.rate)
    elif closed and m is not None and n is not None and signs.shows(a.rate, "!=", b.rate):
        for own, other, i, k in ((a, b, m, n), (b, a, n, m)):  # partial fractions
            for j in range(i + 1):
                below = times(
                    number(factorial(i - j)), raised(apply("-", own.rate, other.rate), number(k + 1 + j))
                )
                share = apply("/", times(number((-1) ** j * comb(k + j, j)), scale), below)
                yield share, Piece(power=number(i - j), rate=own.rate)
    else:
        yield ONE, Piece(core=Core("conv", parts=((Term(x=a),), (Term(x=b),))))
