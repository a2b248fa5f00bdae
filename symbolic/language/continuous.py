"""Where a real variable may stand, so that every formula in it is a function with a Taylor series at 0."""

from __future__ import annotations

from .tree import BINDERS, ClaimError, Kind, Node, degree


def variable(name: str) -> Node:
    """A real variable."""
    return Node("variable", name=name)


def variables(node: Node) -> set[str]:
    """The real variables that occur unbound."""
    names = [variables(part) for part in node.args]
    if node.op in BINDERS:
        names[:2] = [names[0] - names[1]]
    return set().union(*names, [node.name] if node.op == "variable" else [])


def points_at(node: Node, name: str) -> bool:
    """Whether ``name`` occurs in the argument of a function, or in the upper limit of an integral."""
    return name in node.free_names() and (
        (node.op in ("value", "integral") and name in node.args[-1].free_names())
        or any(points_at(part, name) for part in node.args)
    )


def curve(body: Node, name: str, divides: bool = False) -> Node:
    """``body`` as a function of the variable ``name``, by which it may divide only if ``divides``."""
    _check(body, name, "", divides)
    return Node("curve", (body, variable(name)), kind=Kind.FUNCTION, offset=body.offset)


def check_no_variable(node: Node) -> None:
    """Raise ClaimError if a function is read, or an integral taken, with no real variable in force."""
    for part in node.walk():
        if part.op in ("value", "integral", "variable"):
            reason = (
                "functions and integrals are taken at a real variable, in an equation 'for x > 0' "
                "whose x is not declared as an integer or a constant"
            )
            raise ClaimError(reason, part.offset)


def _check(node: Node, x: str, y: str, divides: bool) -> None:
    """``x`` is the variable, and ``y`` that of the integral around ``node``, if there is one."""
    op, args, used = node.op, node.args, variables(node)
    if not used:
        check_no_variable(node)
    elif not used <= {x, y}:
        raise ClaimError("an integral may use only its own variable and its upper limit", node.offset)
    elif op == "value":
        places = [variable(x), variable(y), Node("-", (variable(x), variable(y)))]
        check_no_variable(args[0])
        if args[1] not in places:
            allowed = f"{x}, {y} or {x} - {y}" if y else x
            raise ClaimError(f"here a function can be taken only at {allowed}", args[1].offset)
    elif op == "integral":
        term, inner, low, high = args
        if low.op != "number" or low.value or high.op != "variable" or high == inner:
            raise ClaimError("an integral runs from 0 to a real variable other than its own", node.offset)
        _check(term, high.name, inner.name, divides and high.name == x)
    elif op == "/":
        if not (_is_monomial(args[1], x) if divides else not variables(args[1])):
            allowed = f"numbers and powers of {x}" if divides else "numbers"
            raise ClaimError(f"here a divisor can hold only {allowed}", args[1].offset)
        for part in args:
            _check(part, x, y, divides)
    elif op in ("+", "-", "*", "neg") or (op == "^" and args[1].op == "number"):
        for part in args:
            _check(part, x, y, divides)
    elif op == "exp" and degree(args[0], used) == 1:
        _check(args[0], x, y, False)
    elif op != "variable":
        reason = "a real variable can stand only in polynomials, in exp(c*x), in functions and in integrals"
        raise ClaimError(reason, node.offset)


def _is_monomial(node: Node, x: str) -> bool:
    if not variables(node) or node == variable(x):
        return True
    return node.op in ("*", "neg", "^") and all(_is_monomial(part, x) for part in node.args)
