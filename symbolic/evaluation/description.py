"""A failing instance in words and numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ..language.text import statement_text
from ..language.tree import Kind, Node
from .effort import Undefined, Unusable
from .evaluator import Evaluator
from .members import member_name, parts
from .one_sided import Beyond
from .results import Counterexample
from .scalars import is_ball, is_zero, text
from .sequences import Terms
from .trial import Failure, Trial, power_name
from .unknowns import Value, known

#: Terms shown of a sequence that has no short description.
_SHOWN = 4
#: Digits shown of an irrational value that the reader can work out from the others.
_DIGITS = 8
_TAYLOR = ", as Taylor coefficients"
_KINDS = {Kind.FUNCTION: _TAYLOR, Kind.SERIES: ", as coefficients"}


def describe(trial: Trial, evaluator: Evaluator, failure: Failure) -> Counterexample:
    """A failure on the instance that ``evaluator`` has."""
    survey, symbols = trial.survey, evaluator.symbols
    values: dict[str, str | tuple[str, ...]] = {}
    afterwards = {}
    free = sorted({name for (name, _), value in trial.solver.chosen.items() if value != 0}, key=parts)
    listed = [*trial.plan.names(survey), *(name for name in free if parts(name)[0] in trial.solver.tables)]
    for name in dict.fromkeys(listed):
        chosen = [n + 1 for (other, n), value in trial.solver.chosen.items() if other == name and value != 0]
        count = min(max([_SHOWN, *chosen]), trial.plan.shape(name).size + _SHOWN)
        values[name], rest = _leading(evaluator, symbols.sequence(name), count)
        afterwards[name] = (rest or "then as the assumptions require") + _TAYLOR * (
            name in survey.claim.functions
        )
    values |= {name: text(known(symbols.number(name))) for name in (*survey.integers, *survey.constants)}
    defined: dict[str, str | tuple[str, ...]] = {}
    for name, kind, value in _defined(trial, evaluator, failure):
        with suppress(Undefined, Unusable):
            if type(value) is not Terms:
                defined[name] = text(known(value), _DIGITS)
            elif all(is_zero(value(n)) for n in range(value.low, 0)):
                defined[name], rest = _leading(evaluator, value, _SHOWN, _DIGITS)
                afterwards[name] = (rest or "and so on") + _KINDS.get(kind, "")
    families = {
        name: _other_members(name, survey.claim.families[name], rows) for name, rows in symbols.rows.items()
    }
    for name in trial.solver.tables:
        families[name] = f"the other terms of {name} are as the assumptions require, or else 0"
    return replace(
        glimpse(trial, failure), values=values, afterwards=afterwards, defined=defined, families=families
    )


def _other_members(name: str, count: int, rows: range) -> str:
    """Which member of a family with ``count`` arguments stands for each of those that are not listed."""
    letters = "ijklm"[: count - 1]
    if len(rows) == 1:
        return f"every {name}({', '.join(letters)}) is {member_name(name, [rows[0]] * len(letters))}"
    if count == 2:
        return f"{name}(i) is {name}({rows[0]}) for i < {rows[0]}, and {name}({rows[-1]}) for i > {rows[-1]}"
    outside = f"an argument below {rows[0]} counts as {rows[0]}, and one above {rows[-1]} as {rows[-1]}"
    return f"in {name}({', '.join(letters)}), {outside}"


def glimpse(trial: Trial, failure: Failure) -> Counterexample:
    """A failure from what is already known of it, with nothing more evaluated."""
    goal, cause, relation = failure.goal, failure.cause, failure.goal.relation.op
    values: dict[str, str | tuple[str, ...]] = {
        name: tuple(map(text, f)) for name, f in trial.leading.items()
    }
    left, right = (
        "undefined" if side is None else str(side) if type(side) is Beyond else text(side)
        for side in failure.sides
    )
    return Counterexample(
        values | {name: text(value) for name, value in trial.solution.numbers.items()},
        {power_name(goal, name): str(index) for name, index in failure.at.items()},
        statement_text(goal),
        left,
        right,
        cause.reason
        if cause
        else "the sides differ"
        if relation == "="
        else f"left {relation} right is false",
        dict.fromkeys(trial.leading, "and so on"),
        always=cause is not None and trial.survey.is_fixed(cause.names, goal),
    )


def _defined(trial: Trial, evaluator: Evaluator, failure: Failure) -> Iterator[tuple[str, Kind, Value]]:
    """The definitions without parameters behind the goal. Of series, those that it names and that say something new."""
    definitions = trial.survey.claim.definitions
    named = failure.goal.free_names()
    for name in trial.survey.uses(failure.goal, definitions):
        body: Node = definitions[name].body
        if not definitions[name].parameters and (
            body.kind not in (Kind.SERIES, Kind.TABLE)
            or (body.kind is Kind.SERIES and name in named and body.op != "gf")
        ):
            try:
                value = evaluator.value(body, {})
            except (Undefined, Unusable):
                continue
            yield name, body.kind, value


def _leading(evaluator: Evaluator, f: Terms, count: int, digits: int = 20) -> tuple[tuple[str, ...], str]:
    """Enough terms of a sequence, with how it goes on if its form gives that in a few words."""
    rest = ""
    with suppress(Unusable):
        form = evaluator.operators.structure.form(f)
        if not form.terms:
            count, rest = max([1, *(n + 1 for n in range(form.start) if not is_zero(f(n)))]), "then zeros"
        elif len(form.terms) == 1 and form.is_exact and form.terms[0].growth.is_hypergeometric:
            term = form.terms[0]
            if term.ratio.is_constant:
                ratio, count = term.growth.base, form.start + 1
                while count > 1 and not is_ball(f(count - 1)) and f(count - 1) == known(f(count - 2)) * ratio:
                    count -= 1
                count += 1
                rest = (
                    "then the same for ever" if ratio == 1 else f"then each term {text(ratio)} times the last"
                )
    return tuple(text(known(f(n)), digits) for n in range(count)), rest
