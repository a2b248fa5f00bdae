"""A proof as data: facts that know where they come from, and the moves that close a goal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..replay.algebra.conditions import Condition
from ..replay.algebra.facts import Facts, Relation
from ..replay.algebra.terms import Term
from ..replay.cases import Case
from ..replay.fields import Step
from ..replay.rules import inferred
from ..replay.steps import Fact

#: A step's own sentence for the reader, with a term for each ``{}``. ``USES`` stands for the numbers of its premises,
#: and ``FIRST`` for that of a move's first. Unless it ends with a full stop, a formula follows it.
Says = tuple[str, *tuple[Term, ...]]


@dataclass(frozen=True, eq=False)
class Known:
    """A fact, with the step that gives it from its premises."""

    fact: Fact
    fields: Mapping[str, Any]
    premises: tuple[Known, ...] = ()
    #: The proof inside the step, if it has one.
    inner: Moves = ()
    says: Says | None = None

    @property
    def term(self) -> Term:
        """What is compared with zero."""
        return self.fact.term


@dataclass(frozen=True, eq=False)
class Move:
    """A step that changes or closes the goal, with the proofs inside it under their fields' names.

    The move ``read`` only shows the goal to the reader, and is no step of a certificate.
    """

    fields: Mapping[str, Any]
    premises: tuple[Known, ...] = ()
    parts: Mapping[str, Moves] = field(default_factory=dict)
    #: For the reader: what both sides come to, where the move leaves nothing to show.
    shown: Term | None = None
    says: Says | None = None


Moves = tuple[Move, ...]


class GoalProof(NamedTuple):
    """The variable of its induction, if any; its moves; and how many of the first goals it may use."""

    induction: str | None
    moves: Moves
    lemmas: int = 0


class Stuck(Exception):
    """An attempt failed, with ``residual`` left to show. A split on one of the ``doubts`` might help."""

    def __init__(
        self, reason: str, doubts: Iterable[Relation] = (), residual: Relation | None = None
    ) -> None:
        super().__init__(reason)
        self.reason, self.doubts, self.residual = reason, tuple(dict.fromkeys(doubts)), residual


class Trivial(Stuck):
    """The goal would follow if a series were not zero, and it is trivial if that series is zero."""


def infer(case: Case, facts: Facts, rule: str, *premises: Known, **fields: Any) -> Known:
    """A fact by one of the checker's rules, or Unjustified."""
    fields = {"rule": rule, **fields}
    return Known(inferred(case, facts, Step(fields), [known.fact for known in premises]), fields, premises)


def conditions_of(premises: Iterable[Known]) -> tuple[Condition, ...]:
    """All that some facts rest on."""
    return tuple(dict.fromkeys(condition for known in premises for condition in known.fact.conditions))


def conditions_in(moves: Moves) -> tuple[Condition, ...]:
    """All that the premises of some moves rest on."""
    return conditions_of(known for move in moves for known in move.premises)


def all_fields(moves: Moves) -> Iterator[Mapping[str, Any]]:
    """The fields of every step of a proof, at any depth."""
    pending = as_steps(moves)
    for step in pending:
        pending += [inner for key in ("steps", "then", "else") for inner in step.get(key, ())]
        pending += [inner for steps in step.get("proofs", ()) for inner in steps]
        yield step


def as_steps(moves: Moves, outer: Sequence[Known] = ()) -> list[dict[str, Any]]:
    """The steps of a certificate. Each fact is stated once, just before it is first used."""
    steps: list[dict[str, Any]] = []
    numbers = {known: number for number, known in enumerate(outer, 1)}

    def uses(premises: Sequence[Known]) -> dict[str, list[int]]:
        for known in (known for known in premises if known not in numbers):
            step = {**known.fields, **uses(known.premises), "gives": known.term}
            steps.append(step | ({"steps": as_steps(known.inner, list(numbers))} if known.inner else {}))
            numbers[known] = len(numbers) + 1
        return {"uses": [numbers[known] for known in premises]} if premises else {}

    for move in (move for move in moves if move.fields["rule"] != "read"):
        step = {**move.fields, **uses(move.premises)}
        parts = {key: as_steps(part, list(numbers)) for key, part in move.parts.items()}
        steps.append(step | ({"proofs": list(parts.values())} if step["rule"] == "values" else parts))
    return steps
