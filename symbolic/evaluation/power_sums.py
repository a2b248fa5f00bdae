"""Infinite sums of series of the form A × the sum of p(x) H^x, each of whose coefficients is a sum of numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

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


def power_sum(formulas: Formulas, body: Node, name: str, low: int, at: Mapping[str, int]) -> Terms:
    """The sum of the series ``body`` over the index ``name`` from ``low``. Raises Unshown if it has another form."""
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

    def weight(n: int) -> Value:
        result = 1
        for node, divides in numbers:
            value = formulas.value(node, {**at, name: low + n})
            result = divide(result, value) if divides else result * value
        return result

    def form() -> Eventual:
        result = constant(1)
        for node, divides in numbers:
            result *= formulas.form(node, place) ** (-1 if divides else 1)
        return result

    weights = Terms(weight, origin=("formula", form))
    formulas.structure.whole(weights)
    return operators.conv(fixed, operators.compound(weights, ratio))
