"""How many arguments each declared sequence takes, which its uses tell."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from .parser import parse
from .resolve import FUNCTIONS
from .tree import ClaimError, Kind, Node

MAX_ARGUMENTS = 6


def families(names: Collection[str], texts: Iterable[str]) -> dict[str, int]:
    """The names that take several arguments, with their number.

    >>> families(["f", "h", "u"], ["f(x) = h(1, x) + cum(h(2))(x) + total(u(3))"])
    {'h': 2, 'u': 2}
    """
    terms: dict[str, int] = {}
    rows: dict[str, int] = {}
    for text in texts:
        with suppress(ClaimError):  # it is reported when its turn comes
            sentence = parse(text)
            for relation in (*sentence.relations, *(r for chain in sentence.conditions for r in chain)):
                for name, count, whole in _uses(relation, False):
                    found = rows if whole else terms
                    found[name] = max(found.get(name, 0), count + whole)
    counts = {name: terms.get(name) or rows.get(name, 1) for name in names}
    for name in (name for name, count in counts.items() if count > MAX_ARGUMENTS):
        raise ClaimError(f"a sequence may take {MAX_ARGUMENTS} arguments, and {name!r} has {counts[name]}")
    return {name: count for name, count in counts.items() if count > 1}


def _uses(node: Node, whole: bool) -> Iterator[tuple[str, int, bool]]:
    """Each name that is called, with how many arguments, and whether a ``whole`` sequence is wanted there."""
    wanted = [whole and node.op in ("+", "-", "neg")] * len(node.args)
    if node.op == "call":
        callee = node.args[0]
        kinds = FUNCTIONS[callee.name][1] if callee.name in FUNCTIONS else ()
        wanted = [True, *(kind is Kind.SEQUENCE for kind in kinds), *[False] * len(node.args)]
        if callee.op == "name":
            yield callee.name, len(node.args) - 1, whole
    for argument, sequence in zip(node.args, wanted, strict=False):
        yield from _uses(argument, sequence)
