"""Values of a constant at which a polynomial in the claim vanishes, which chance would not bring."""

from __future__ import annotations

import operator
from collections.abc import Iterator

from flint import fmpq, fmpq_poly

from ..language.limits import constant
from ..language.tree import RELATIONS, Node
from .scalars import rational, text
from .surds import surd
from .survey import Survey
from .unknowns import Value

_MAX_DEGREE, _MAX_BITS = 12, 60
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "neg": operator.neg}


def roots(survey: Survey) -> list[tuple[str, Value]]:
    """Each constant with a rational or quadratic root, other than 0 and ±1, which are tried anyway."""
    claim, found = survey.claim, dict[tuple[str, str], Value]()
    for node in dict.fromkeys(node for node in claim.nodes() if node.op in ("+", "-", *RELATIONS)):
        for name in survey.constants:
            difference = Node("-", node.args) if node.op in RELATIONS else node
            if (polynomial := _polynomial(survey, difference, name)) is not None:
                found |= {
                    (name, text(root)): root for root in _real_roots(polynomial) if root not in (0, 1, -1)
                }
    return [(name, root) for (name, _), root in found.items()]


def _polynomial(survey: Survey, node: Node, name: str) -> Value:
    """A formula as a small polynomial in one constant; None if it is not one."""
    op, definitions = node.op, survey.claim.definitions
    if op == "number" or (op == "symbol" and node.name == name):
        return fmpq_poly([rational(node.value)] if op == "number" else [0, 1])
    if op == "defined" and not node.args:
        return _polynomial(survey, definitions[node.name].body, name)
    if op not in (*_ARITHMETIC, "/", "^") or (first := _polynomial(survey, node.args[0], name)) is None:
        return None
    if op in _ARITHMETIC:
        rest = [_polynomial(survey, part, name) for part in node.args[1:]]
        result = None if any(part is None for part in rest) else _ARITHMETIC[op](first, *rest)  # type: ignore[operator]
    elif not (number := constant(node.args[1], definitions)) or (op == "^" and not 0 < number <= _MAX_DEGREE):
        return None
    else:
        result = first / rational(number) if op == "/" else first ** int(number)
    small = (
        result is not None and result.degree() <= _MAX_DEGREE and result.numer().height_bits() <= _MAX_BITS
    )
    return result if small else None


def _real_roots(polynomial: Value) -> Iterator[Value]:
    for factor, _ in polynomial.factor()[1] if polynomial.degree() > 0 else ():
        c, b, *rest = factor.numer().coeffs()
        if not rest:
            yield fmpq(-c, b)
        elif len(rest) == 1 and (discriminant := b * b - 4 * rest[0] * c) > 0:
            square = max(k for k in range(1, 50) if discriminant % (k * k) == 0)
            for sign in (1, -1):
                yield surd(
                    fmpq(-b, 2 * rest[0]), fmpq(sign * square, 2 * rest[0]), int(discriminant) // square**2
                )
