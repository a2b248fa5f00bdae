"""Infinite sums of series: those whose terms end or have ever higher powers of z, and A × the sum of p(x) H^x."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from ..language.tree import Kind, Node
from .effort import Unshown
from .eventual.forms import Eventual, N, constant
from .eventual.formulas import Formulas, Place
from .eventual.functions import whole_line
from .scalars import divide, is_zero, sign
from .sequences import Terms, single
from .series import as_series
from .unknowns import Value, known


def _factors(node: Node, name: str) -> Iterator[tuple[Node, bool]]:
    """The factors of a series, each with whether it divides."""
    if node.kind is Kind.SERIES and name in node.free and node.op in ("*", "/"):
        yield from _factors(node.args[0], name)
        yield from _factors(node.args[1], name) if node.op == "*" else [(node.args[1], True)]
    else:
        yield node, False


def series_sum(
    formulas: Formulas, node: Node, part: Callable[[int], Terms], low: int, at: Mapping[str, int]
) -> Terms:
    """A ``sum`` of series to infinity, whose term at x is part(x). Raises Unshown if no rule fits it."""
    body, name, operators = node.args[0], node.args[1].name, formulas.structure.operators
    with suppress(Unshown):
        return _power_sum(formulas, body, name, low, at)
    slope, first = _lowest_power(formulas, body, name, low, at)
    for factor, divides in _factors(body, name):
        if factor.kind is not Kind.SERIES and not divides:
            form = formulas.along(factor, name, at)
            if not form.terms:
                operators.effort.spend(max(0, form.start - low))
                return operators.plus([part(x) for x in range(low, form.start)])
    if slope < 1:
        raise Unshown("each coefficient of a sum of series has infinitely many terms")
    return Terms(
        lambda n: operators.add_up(lambda x: part(x)(n), low, low + (n - first) // slope + 1), None, first
    )


def _lowest_power(
    formulas: Formulas, node: Node, name: str, low: int, at: Mapping[str, int]
) -> tuple[int, int]:
    """(a, b) such that a series is defined at each index low + j, and has no power of z below a j + b."""
    op, args, place = node.op, node.args, Place(at, {name: N + constant(low)})
    if name not in node.free:
        series = as_series(formulas.value(node, at))
        return 0, series.low + is_zero(series(series.low))
    if node.kind is not Kind.SERIES or (op == "/" and args[1].kind is not Kind.SERIES):
        number = args[1] if node.kind is Kind.SERIES else node
        formulas.structure.whole(_weights(formulas, [(number, number is not node)], name, low, at))
        return (0, 0) if number is node else _lowest_power(formulas, args[0], name, low, at)
    slope, first = _lowest_power(formulas, args[0], name, low, at)
    if op == "neg" or (op == "deriv" and args[1].op == "number"):
        return slope, first - (op == "deriv") * int(args[-1].value)
    if op in ("+", "-", "*"):
        other = _lowest_power(formulas, args[1], name, low, at)
        return (
            (slope + other[0], first + other[1])
            if op == "*"
            else (min(slope, other[0]), min(first, other[1]))
        )
    if op == "exp" and min(slope, first) >= 0:
        return 0, 0
    if op in ("^", "real^") and name not in args[0].free:
        base = as_series(formulas.value(args[0], at))
        if base.low == 0 and sign(known(base(0))) in ((1, -1) if op == "^" else (1,)):
            formulas.structure.whole(_weights(formulas, [(args[1], False)], name, low, at))
            return 0, 0
    if op == "^" and name not in args[0].free:
        exponent = formulas.form(args[1], place)
        rate, least = whole_line(exponent)
        if min(rate, least) >= 0 and not exponent.start:
            return first * rate, first * least
    raise Unshown("a term of a sum of series may be undefined")


def _weights(
    formulas: Formulas, numbers: list[tuple[Node, bool]], name: str, low: int, at: Mapping[str, int]
) -> Terms:
    """The product of some numbers, each of which may divide, at the indices from ``low`` on."""

    def weight(n: int) -> Value:
        result = 1
        for node, divides in numbers:
            value = formulas.value(node, {**at, name: low + n})
            result = divide(result, value) if divides else result * value
        return result

    def form() -> Eventual:
        result = constant(1)
        for node, divides in numbers:
            result *= formulas.form(node, Place(at, {name: N + constant(low)})) ** (-1 if divides else 1)
        return result

    return Terms(weight, origin=("formula", form))


def _power_sum(formulas: Formulas, body: Node, name: str, low: int, at: Mapping[str, int]) -> Terms:
    operators, place = formulas.structure.operators, Place(at, {name: N + constant(low)})
    fixed, ratio, numbers = single(1), single(1), []
    for node, divides in _factors(body, name):
        if node.kind is not Kind.SERIES:
            numbers.append((node, divides))
        elif name not in node.free:
            series = formulas.value(node, at)
            fixed = operators.conv(fixed, operators.reciprocal(series) if divides else series)
        elif node.op == "^" and name not in node.args[0].free and not divides:
            base, exponent = as_series(formulas.value(node.args[0], at)), formulas.form(node.args[1], place)
            slope, first = whole_line(exponent)
            if slope < 0 or base.low < 0 or exponent.start:
                raise Unshown("a sum of series has ever lower powers of z")
            fixed = operators.conv(fixed, operators.integer_power(base, first))
            ratio = operators.conv(ratio, operators.power(base, slope))
        else:
            raise Unshown("the terms of a sum of series are not powers of one series")
    if not is_zero(ratio(0)) and not sign(known(fixed(fixed.low))):
        raise Unshown("a sum of series that may diverge has a factor that may be zero")
    weights = _weights(formulas, numbers, name, low, at)
    formulas.structure.whole(weights)
    return operators.conv(fixed, operators.compound(weights, ratio))
