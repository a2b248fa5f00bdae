"""How readily a reader would accept an instance: real probabilities, no degenerate law, rational numbers."""

from __future__ import annotations

from dataclasses import replace

from ..language.tree import Kind, Node, Range, Statement, number
from .members import parts
from .plans import subjects
from .scalars import is_ball, sign
from .survey import Survey
from .trial import Trial


def blemishes(trial: Trial) -> int:
    """A count of what a reader might hold against an instance, with the graver things counted more than once."""
    numbers = [*trial.solution.numbers.values(), *(x for terms in trial.leading.values() for x in terms)]
    count = 2 * (trial.balls or any(map(is_ball, numbers)))
    count += 2 * sum(not any(map(sign, terms)) for terms in trial.declared.values())
    for law in trial.survey.laws:
        members = [name for name in trial.leading if parts(name)[0] == law]
        count += max((_as_law(trial, name) for name in members), default=0)
    return count


def _as_law(trial: Trial, name: str) -> int:
    present, ends = [x for x in trial.leading[name] if sign(x)], trial.solution.sequence(name).end is not None
    improper = sum(present) > 1 or (ends and sum(present) < 1)
    return 3 * any(x < 0 for x in present) + 2 * (len(present) < 2) + bool(improper)


def with_probabilities(survey: Survey) -> Survey:
    """The survey of the same claim, assuming as well that what is used as a law is one.

    A sequence that an equation defines is only made positive, since its total would seldom be rational.
    """
    extra, solved, index = [], subjects(survey), Node("symbol", name="n'", kind=Kind.INTEGER)
    for name in survey.laws:
        count = survey.claim.families.get(name, 1) - 1
        leading = tuple(Node("symbol", name=f"i{k}'", kind=Kind.INTEGER) for k in range(count))
        f = Node("member" if leading else "sequence", leading, name, kind=Kind.SEQUENCE)
        every = tuple(Range(i.name, number(0)) for i in leading)
        if name not in survey.summed:
            positive = Node(">=", (Node("at", (f, index)), number(0)), kind=Kind.RELATION)
            extra.append(Statement(positive, (*every, Range(index.name, number(0)))))
            whole = Node("=", (Node("total", (f,)), number(1)), kind=Kind.RELATION)
            extra += [Statement(whole, every)] * (name not in solved)
    claim = replace(survey.claim, assumptions=(*survey.claim.assumptions, *extra))
    return Survey(claim, survey.asserts_convergence) if extra else survey
