"""Where a real variable may stand."""

from __future__ import annotations

from .tree import BINDERS, ClaimError, Kind, Node, number

#: The operators that take a real variable, with the places where they do if not everywhere.
_TAKING = dict.fromkeys(
    ("+", "-", "*", "/", "neg", "^", "real^", "exp", "log", "gamma", "abs", "min", "max", "integral"),
    slice(None),
) | {"sum": slice(1), "product": slice(1), "value": slice(1, None)}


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
    """Whether ``name`` occurs in the argument of a function, or in a limit of an integral."""
    points = node.args[{"value": 1, "integral": 2}.get(node.op, len(node.args)) :]
    return name in node.free and (
        any(name in point.free for point in points) or any(points_at(part, name) for part in node.args)
    )


def spans_both_limits(node: Node, name: str) -> bool:
    """Whether ``name`` is in both limits of an integral, as the index of a discretised density is."""
    return any(
        part.op == "integral" and name in part.args[2].free & part.args[3].free for part in node.walk()
    )


def as_random_sum(term: Node, index: Node, low: Node) -> Node | None:
    """The sum of p(n)*power(f, n)(x) over n from 1 as compound(p, f)(x), if it has that form."""
    for weight, value in (term.args, term.args[::-1]) if term.op == "*" and low == number(1) else ():
        power = value.args[0] if value.op == "value" else value
        if (value.op, power.op) == ("value", "power") and power.args[1] == index:
            f, x = power.args[0], value.args[1]
            if index.name not in f.free | x.free and not variables(weight) and weight.kind is not Kind.SERIES:
                own = weight.op == "at" and weight.args[1] == index and index.name not in weight.args[0].free
                count = weight.args[0] if own else Node("seq", (weight, index), kind=Kind.SEQUENCE)
                return Node("value", (Node("compound", (count, f), kind=Kind.FUNCTION), x))
    return None


def curve(body: Node, name: str) -> Node:
    """``body`` as a function of the variable ``name``."""
    check_variables(body)
    return Node("curve", (body, variable(name)), kind=Kind.FUNCTION, offset=body.offset)


def check_variables(node: Node) -> None:
    """Raise ClaimError if a real variable stands where it has no meaning, or a function is taken where it has none."""
    if node.op == "value" and not variables(point := node.args[1]):
        if point.op == "number" and not point.value:
            raise ClaimError(
                "a function is taken above 0 only; name its limit at 0 as a constant", point.offset
            )
        if node.args[0].op == "function":
            reason = (
                "a function with no definition is taken at a real variable: in an integral, or in a statement "
                "'for x > 0' whose x is not declared as an integer or a constant"
            )
            raise ClaimError(reason, node.offset)
    parts = node.args[0].args if node.op == "indicator" else node.args
    allowed = parts if node.op == "indicator" else parts[_TAKING.get(node.op, slice(0))]
    for part in parts:
        if part not in allowed and variables(part) and node.op != "curve":
            reason = (
                "a real variable can stand only in arithmetic, exp, log, sqrt, gamma, abs, min, max, indicator, "
                "the term of a sum or product, an integral, and as the last argument of a function"
            )
            raise ClaimError(reason, part.offset)
        check_variables(part)
