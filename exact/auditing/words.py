"""An audit in plain words."""

import math
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from ..backends import Number
from ..files.tabular import html_table
from ..scalars import brief
from .effects import Effect
from .report import Audit

EFFECT_HEADER = ["measure", "from the values", "true", "relative error", ""]
_USEFUL, _TRUSTED = 3, 6  # correct digits
_MEASURES = {"mean": "mean", "var": "VaR", "tvar": "TVaR"}


def _figure(number: Number | None, digits: int = 2) -> str:
    if number is None:
        return "-"
    return str(number.context.nstr(number, digits, min_fixed=-4, max_fixed=16)).removesuffix(".0")


def _digits(digits: float) -> str:
    return f"{math.floor(digits * 10) / 10:.1f} digits"


def _points(count: int) -> str:
    return f"{count:,} point{'s' * (count != 1)}"


def _level(effect: Effect) -> str:
    return f"{brief(100 * (effect.level or 0))}%"


def _joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def headline(audit: Audit) -> str:
    """What the errors do to VaR, the worst first. It is empty for a quantity that has no VaR."""
    risks = [effect for effect in reversed(audit.effects) if effect.measure == "var"]
    wrong = [effect for effect in risks if effect.value is not None and effect.value != effect.true]
    parts = []
    for effect in wrong:
        error = effect.relative_error
        size = f", {_figure(abs(100 * error))}% too {'low' if error < 0 else 'high'}" if error else ""
        true = "lies far beyond them" if effect.true is None else f"is {_figure(effect.true, 15)}"
        given = _figure(effect.value, 15)
        parts.append(f"VaR {_level(effect)} is {given} from these values{size}: the true one {true}.")
    if right := [
        _level(effect) for effect in risks[::-1] if effect.value is not None and effect not in wrong
    ]:
        parts.append(f"VaR is right at {_joined(right)}.")
    for reason in dict.fromkeys(effect.reason for effect in risks if effect.value is None):
        levels = [
            _level(effect) for effect in risks[::-1] if effect.value is None and effect.reason == reason
        ]
        parts.append(f"VaR at {_joined(levels)} cannot be had: {reason}.")
    return " ".join(parts)


def verdict(audit: Audit) -> str:
    """How many digits hold, and where. Only values that pass everywhere, and keep six digits, can be trusted."""
    accuracy, least = audit.accuracy, audit.score.min_digits
    if least is None:
        return "No point can be scored."
    if audit.passed:
        if least >= _TRUSTED:
            return (
                f"Can be trusted throughout, up to x = {brief(accuracy.x[-1])}, to at least {_digits(least)}."
            )
        return f"No point is off by 10%, but the worst keeps only {_digits(least)}."
    wanted = max(audit.require or 0, _USEFUL)
    edges = [-1, *np.flatnonzero(audit.failing | (accuracy.digits < wanted)).tolist(), len(accuracy.x)]
    run = max(map(range, (edge + 1 for edge in edges), edges[1:]), key=len)
    if np.isnan(accuracy.digits[run.start : run.stop]).all():
        return f"No point has {wanted:g} correct digits."
    first, last = brief(accuracy.x[run.start]), brief(accuracy.x[run[-1]])
    if not run.start:
        return f"The values have {wanted:g} correct digits only up to x = {last}."
    return f"The longest stretch with {wanted:g} correct digits is from x = {first} to {last}."


def _taken(audit: Audit) -> str:
    if audit.x_column is None:
        x = f"x = 0, {brief(audit.model.step)}, ... in the order of the rows"
    else:
        x = f"the amounts in {f'column {brief(audit.x_column)}' if audit.x_column else 'the row names'}"
    return (
        f"Scored column {brief(audit.column)} as the {audit.quantity} at {x}: {_points(audit.score.points)}."
    )


def _stretches(audit: Audit) -> Iterator[str]:
    """How the digits fall away from the first point."""
    ends: dict[int, int] = {}
    for digits in (12, 9, 6, 3):
        short = np.flatnonzero(audit.accuracy.digits < digits)
        if len(short) and short[0]:
            ends.setdefault(int(short[0]) - 1, digits)
    if ends and (audit.score.min_digits or 0) < 6:
        parts = (f"{digits} digits up to x = {brief(audit.accuracy.x[end])}" for end, digits in ends.items())
        yield f"It keeps {', '.join(parts)}."


def _faults(audit: Audit) -> Iterator[str]:
    score, accuracy = audit.score, audit.accuracy
    logs, computed = accuracy.log_errors, accuracy.arrays[0]
    if score.first_bad is not None:
        first = brief(score.first_bad)
        yield f"Bad, that is off by 10% or more: {_points(score.bad_points)}, the first at x = {first}."
    if len(gaps := np.flatnonzero((logs == np.inf) & ~computed.is_finite)):
        first = brief(accuracy.x[gaps[0]])
        yield f"NA, NaN or infinite, and so bad: {_points(len(gaps))}, the first at x = {first}."
    if score.negatives:
        yield f"Negative: {_points(score.negatives)}."
    if np.isfinite(logs).any():
        at = int(np.where(np.isfinite(logs), logs, -np.inf).argmax())
        yield f"The largest relative error is {_figure(accuracy.relative_error(at))}, at x = {brief(accuracy.x[at])}."
    if accuracy.vanished:
        yield "Every value is zero, as when a start value underflows."
    if apart := score.zero_points + score.underflow_points:
        yield f"Counted apart, because the true value is zero or below the range of floats: {_points(apart)}."
    if score.stray_points:
        at = len(logs) - 1 - int(np.where(np.isnan(logs), computed.logs(), -np.inf)[::-1].argmax())
        size, x = abs(computed[at]), accuracy.x[at]
        yield f"The values are false at {score.stray_points:,} of those, by up to {_figure(size)} at x = {brief(x)}."


def _causes(audit: Audit) -> Iterator[str]:
    if audit.cause is None or audit.fits:
        return
    left = audit.computing.score
    if 15 <= (audit.score.min_digits or 0) < 17:
        yield "That is about all that a double holds."
    elif audit.computing is audit.accuracy:
        yield "The values were not rounded for print, so the digits were lost in computing."
    elif left.min_digits == audit.accuracy.resolution:
        yield "The digits were lost in printing: every value is right as far as it is printed."
    elif audit.cause == "printing":
        yield f"The digits were lost in printing. The computation kept up to {_digits(left.min_digits or 0)}."
    else:
        yield "The digits were lost in computing: the errors exceed the rounding of what is printed."
    if audit.cause == "computing" and not (audit.computing.digits > 3).any():
        yield "No point has more than 3 digits, so the values may also belong to another model."
    if blamed := audit.score.bad_points - left.bad_points:
        yield f"Printing alone, as when a small value shows as zero, explains {blamed:,} of the bad points."


def _limits(audit: Audit) -> Iterator[str]:
    if audit.mass_beyond:
        yield (
            f"The values end at x = {brief(audit.accuracy.x[-1])}, and cannot show the tail beyond, "
            f"which has probability {_figure(audit.mass_beyond)}."
        )
    if audit.mass_skipped:
        yield f"They leave out earlier points, with probability {_figure(audit.mass_skipped)} in all."
    if audit.effects and (audit.mass_beyond or audit.mass_skipped):
        yield "For the mean and TVaR, true values stand in for those that are left out."


def findings(audit: Audit) -> Iterator[str]:
    """Everything but the table of effects, a sentence or two at a time."""
    if lead := headline(audit):
        yield lead
    yield _taken(audit)
    yield from audit.notes
    if audit.fits:
        yield f"The values fit another reading: {audit.fits}. The score is for what was asked."
    yield verdict(audit)
    for part in (_stretches, _faults, _causes, _limits):
        yield from part(audit)
    if audit.require is not None:
        yield f"The requirement of {audit.require:g} digits is {'met' if audit.passed else 'not met'}."


def effect_rows(audit: Audit) -> list[list[str]]:
    """The rows under `EFFECT_HEADER`."""
    return [
        [
            _MEASURES[effect.measure] + (f" {brief(100 * effect.level)}%" if effect.level else ""),
            _figure(effect.value, 10),
            _figure(effect.true, 10),
            _figure(effect.relative_error),
            effect.reason,
        ]
        for effect in audit.effects
    ]


def summary(audit: Audit) -> str:
    """The headline and the verdict."""
    return " ".join(filter(None, [headline(audit), verdict(audit)]))


def html(audit: Audit) -> str:
    """The findings and the effects, for a notebook."""
    table = html_table("", [EFFECT_HEADER, *effect_rows(audit)]) if audit.effects else ""
    return "".join(f"<p>{escape(line)}</p>" for line in findings(audit)) + table
