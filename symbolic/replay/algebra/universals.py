"""What an assumption says of every member of a family, such as h(i, x) >= 0 for 1 <= i <= k and x >= 0."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .terms import ONE, ZERO, Atom, Term, Z, atom, gf, line, renamed


def coordinates(part: Atom) -> tuple[object, tuple[Term, ...]] | None:
    """For a term or a sum of a family's member: what kind of number it is, and its integer arguments."""
    series = part.args[0].atom if part.op == "at" else part
    if series is None or series.op != "series" or (base := series.args[0].atoms[0]).op != "member":
        return None
    if part.op == "at":
        return (base.args[0], (*base.args[1:], part.args[1])) if series.args[1:] == (ZERO, Z) else None
    return (base.args[0], *series.args[1:]), base.args[1:]


class Universal(NamedTuple):
    """``term op 0`` for all values of the ``variables`` at which no ``gap`` is negative."""

    #: The atom of the term that it is about.
    subject: Atom
    variables: tuple[Term, ...]
    gaps: tuple[Term, ...]
    term: Term
    op: str

    @classmethod
    def of(
        cls, subject: Atom, indices: Sequence[Term], gaps: Sequence[Term], term: Term, op: str
    ) -> Universal:
        """With names for the indices that no sum has."""
        names = {index.atom: atom("integer", name=f"%any{i}") for i, index in enumerate(indices)}
        own, term, *gaps = (renamed(each, names) for each in (subject.term, term, *gaps))
        return cls(own.atoms[0], tuple(names.values()), tuple(gaps), term, op)

    def about(self, part: Atom, holds: Callable[[Term, str], bool]) -> Term | None:
        """The term at the values which make the subject a given atom, if these are shown to be in range."""
        pattern, actual = coordinates(self.subject), coordinates(part)
        if not pattern or not actual or pattern[0] != actual[0] or len(pattern[1]) != len(actual[1]):
            return None
        values: dict[Atom | None, Term] = {}
        for place, value in zip(pattern[1], actual[1], strict=True):
            place = renamed(place, values)
            open_ = [v for v in self.variables if v.atom in place.free]
            slope, rest = (line(place, open_[0]) if len(open_) == 1 else None) or (ZERO, place)
            if slope == ONE:
                values[open_[0].atom] = value - rest
            elif open_ or place != value:
                return None
        inside = len(values) == len(self.variables) and all(
            holds(renamed(g, values), ">=") for g in self.gaps
        )
        return renamed(self.term, values) if inside else None

    def last_index(self, base: Term, holds: Callable[[Term, str], bool]) -> Term | None:
        """An index past which this makes every term of a member zero."""
        index, starts = atom("integer", name="%last"), []

        def late(gap: Term, op: str) -> bool:
            if index.atom not in gap.free:
                return holds(gap, op)
            starts.append(index - gap)
            return index.atom not in starts[-1].free

        own = atom("at", gf(base), index)
        ends = self.op == "=" and self.about(own.atoms[0], late) == own
        return starts[0] - 1 if ends and len(starts) == 1 else None
