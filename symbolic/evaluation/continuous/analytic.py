"""Which claims about functions can be compared by Taylor coefficients at 0, as sequences are."""

from __future__ import annotations

from ...language.claim import Claim
from ...language.continuous import variable, variables
from ...language.tree import Kind, Node, degree, number


def has_taylor_series(claim: Claim) -> bool:
    """Whether each real variable stands only in polynomials, in exp(c*x), and in convolutions and equations.

    >>> has_taylor_series(Claim.parse("integral(exp(y), y, 0, x) = exp(x) - 1 for x > 0"))
    True
    >>> has_taylor_series(Claim.parse("integral(exp(-y), y, 0, inf) = 1"))
    False
    """
    statements = (*claim.assumptions, *claim.goals)
    return (
        all(statement.relation.op == "=" for statement in statements if statement.variable)
        and all(_fits(definition.body, "", "", False) for definition in claim.definitions.values())
        and all(_fits(node, "", "", True) for statement in statements for node in statement.nodes())
    )


def _fits(node: Node, x: str, y: str, divides: bool) -> bool:
    """``y`` is the variable of the integral around ``node``, if any. It may divide by x only if ``divides``."""
    op, args, used = node.op, node.args, variables(node)
    if op == "curve":
        return _fits(args[0], args[1].name, "", divides)
    if not used:
        other = op in ("value", "integral") or (op == "power" and node.kind is Kind.FUNCTION)
        return not other and all(_fits(part, x, y, divides) for part in args)
    if not used <= {x, y}:
        return False
    if op == "value":
        places = [variable(x), variable(y), Node("-", (variable(x), variable(y)))]
        return args[1] in places and _fits(args[0], x, y, False)
    if op == "integral":
        term, inner, low, high = args
        simple = low == number(0) and high.op == "variable" and high != inner
        return simple and _fits(term, high.name, inner.name, divides and high.name == x)
    if op == "/" and variables(args[1]) and not (divides and _is_monomial(args[1], x)):
        return False
    if op in ("+", "-", "*", "/", "neg") or (op == "^" and args[1].op == "number"):
        return all(_fits(part, x, y, divides) for part in args)
    return op == "variable" or (op == "exp" and degree(args[0], used) == 1 and _fits(args[0], x, y, False))


def _is_monomial(node: Node, x: str) -> bool:
    if not variables(node) or node == variable(x):
        return True
    return node.op in ("*", "neg", "^") and all(_is_monomial(part, x) for part in node.args)
