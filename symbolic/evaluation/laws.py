"""Equations that define a sequence: from some index on, each case fixes one new term and is defined."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

from .effort import Undefined, Unshown
from .evaluator import Evaluator
from .eventual.forms import Eventual, collected, defined, unknown
from .eventual.recurrences import Recurrence
from .lines import Line
from .sequences import Terms
from .unknowns import known


@dataclass
class Law:
    """From n = ``start`` on, case n of a line reads the sequence ``name`` up to n + ``shift``.

    That term has the weight ``weight``, which is never zero. ``reached`` is the first case not yet applied.
    """

    name: str
    line: Line
    shift: int
    start: int
    weight: Eventual
    rest: Eventual
    reached: int
    busy: bool = False

    def recurrence(self, terms: Terms) -> Recurrence:
        """The law solved for its last term, if it is linear in the earlier ones."""
        parts: dict[int, Eventual] = {}
        for term in self.rest.terms:
            reading = term.reading if term.reading and term.reading.shifts else None
            if reading and not (reading.plain and self.name in dict(reading.shifts)):
                raise Unshown("a sequence follows no linear recurrence")
            back = self.shift - dict(reading.shifts)[self.name] if reading else 0
            part = replace(term, reading=None, scale=known(term.scale)) if reading else term
            parts[back] = parts.get(back, Eventual()) - Eventual((part,), self.start)
        parts = {back: (part * self.weight**-1).moved(1, -self.shift) for back, part in parts.items()}
        start = max([self.start + self.shift, *(part.start for part in parts.values())])
        forcing = parts.pop(0, Eventual())
        return Recurrence({back: part for back, part in parts.items() if part.terms}, forcing, start, terms)

    def origin(self, terms: Terms) -> tuple[object, ...]:
        """What the sequence is known to be: the solution of a linear recurrence, or just something defined."""
        try:
            recurrence = self.recurrence(terms)
        except Unshown:
            return "formula", lambda: defined().from_index(self.start + self.shift)
        return "recurrence", lambda: recurrence


def as_unknown(name: str, terms: Terms) -> Terms:
    """A sequence with the same terms, whose form says only which of them is read."""
    return Terms(terms, origin=("formula", partial(unknown, name)))


def law_of(line: Line, evaluator: Evaluator, settled: Collection[str] = ()) -> Law:
    """The law that an equation gives, on an evaluator that has the sequences being defined as unknowns.

    Of these, the ``settled`` ones may be read as far ahead as the new term. Raises Unshown if there is no law.
    """
    try:
        truths, start = line.guarded(evaluator)
        form = line.form(evaluator)
    except Undefined:
        raise Unshown("a part of an equation is undefined") from None
    shift = max((shift for _, shift in form.shifts), default=0)
    names = [name for name, ahead in form.shifts if ahead == shift and name not in settled]
    if truths != {True} or len(names) != 1:
        raise Unshown("an equation has no single last term")
    last = [term for term in form.terms if term.reading and (names[0], shift) in term.reading.shifts]
    if not all(term.reading and term.reading.plain for term in last):
        raise Unshown("an equation is not linear in its last term")
    weight = collected([replace(term, reading=None, scale=known(term.scale)) for term in last], form.start)
    rest = Eventual(tuple(term for term in form.terms if all(term is not other for other in last)))
    return Law(names[0], line, shift, max(start, weight.leading()[1], -shift), weight, rest, line.low)
