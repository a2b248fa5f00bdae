"""Which arguments of an atom an equation may simplify."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from ...replay.algebra.facts import Facts, remembered
from ...replay.algebra.limits import Unjustified
from ...replay.algebra.terms import ONE, ZERO, Atom, Term, lifted, mapped, split, within
from ...replay.equalities import ARGUMENTS
from ..derivation import Known


@remembered
def _solved(facts: Facts, equation: Term, unknown: Atom) -> Term | None:
    """The value that an equation gives to a series or a sum, if it is free of that one's base."""
    parts = dict(split(equation, unknown.__eq__))
    if set(parts) - {ONE} != {lifted(unknown)} or not facts.proves(parts[lifted(unknown)], "!="):
        return None
    value = -parts.get(ONE, ZERO) / parts[lifted(unknown)]
    if value.series > unknown.series:
        return None
    if unknown.op != "series":
        return value if all(part.name for part in value.atoms) else None
    others = [_rank(part) for part in within(value) if part.op == "series"]
    return value if all(rank < _rank(unknown) for rank in others) else None


def _rank(series: Atom) -> tuple[int, str]:
    """A series is only written in those of a lower rank, so that no rewriting is undone."""
    base = series.args[0].atoms[0]
    if any(part.op == "series" and part.args[0].atoms[0].op == "implicit" for part in series.args[2].atoms):
        return 0, base
    return {"implicit": 0, "terms": 1, "whole": 3}.get(base.op, 2), base


def replacements(
    facts: Facts, atoms: Iterable[Atom], equations: Iterable[Known]
) -> Iterator[tuple[Known, Term, int, Term]]:
    """An equation, an atom, the position of an argument, and what the equation makes of that."""
    equations = list(equations)
    roots = [
        (known, known.fields["terms"][0]) for known in equations if known.fields.get("name") == "implicit"
    ]
    for part in atoms:
        for position in ARGUMENTS.get(part.op, ()):
            old = part.args[position]
            if part.op == "at" and old.atom and old.atom.op == "series" and old.atom.args[0].atoms[0].name:
                continue
            for known, root in roots:
                if old != root and old.series and ((old - root).numerator / known.term).value is not None:
                    yield known, lifted(part), position, root
            for unknown in (a for a in old.atoms if a.op in ("series", "at")):
                for known in (known for known in equations if unknown in known.term.atoms):
                    fixed = known.fields["rule"] == "fixed point" and known.fields["term"].atom == unknown
                    if (
                        value := known.fields["value"] if fixed else _solved(facts, known.term, unknown)
                    ) is not None:
                        with suppress(Unjustified):
                            yield known, lifted(part), position, _put(old, unknown, value)
                            break


def _put(term: Term, unknown: Atom, value: Term) -> Term:
    top, below = (
        mapped(side, lambda a: value if a == unknown else a.term)
        for side in (term.numerator, term.denominator)
    )
    return top / below
