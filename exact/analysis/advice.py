"""Advice on a comparison: which method to use, and at what precision."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..backends import Backend
from ..backends.floats import FLOAT64
from ..backends.multiprecision import MpmathBackend
from ..exceptions import InputError
from ..models import Model
from ..scalars import integer
from .formats import MAX_DIGITS, backend_label, floored
from .orders import StableOrder, stable_order
from .reference import true_values
from .run import Run, measure
from .stability import Stability


@dataclass(frozen=True)
class Precision:
    """The mpmath precision at which a run of a method kept `target` digits at every scored point."""

    method: str
    target: int
    working_digits: int | None
    """A run with one digit fewer fell short. None if 10,000 digits do."""
    measured_digits: float | None

    def __str__(self) -> str:
        start = f"For {self.target} correct digits, {self.method} needs"
        if self.working_digits is None:
            return f"{start} more than {MAX_DIGITS:,} working digits."
        return f"{start} mpmath:{self.working_digits}; a run at that precision kept {floored(self.measured_digits)}."


@dataclass(frozen=True)
class Ranking:
    """Every method of the model on one backend."""

    backend: str
    points: int
    best: str | None
    """The method with the fewest bad points, and of those the most digits. None if no point is scored."""
    min_digits: dict[str, float]
    """For each method, the best first."""
    refused: dict[str, str]
    """Why a method did not run."""

    def __str__(self) -> str:
        where = f"in {self.backend} on the first {self.points:,} points"
        if self.best is None:
            return f"No method can be scored {where}."
        if not any(self.min_digits.values()):
            return f"No method keeps a digit at every point {where}; {self.best} has the fewest bad points."
        best, *rest = (f"{name} ({floored(digits)})" for name, digits in self.min_digits.items() if digits)
        lost = sum(not digits for digits in self.min_digits.values())
        text = f"The most accurate method {where}, by its fewest correct digits, is {best}."
        text += f" Then come {', '.join(rest)}." * bool(rest)
        return text + f" Methods that lose every digit somewhere: {lost} of {len(self.min_digits)}." * bool(
            lost
        )


@dataclass(frozen=True, repr=False)
class Advice:
    """The result of `Comparison.advise`. It prints as plain sentences."""

    stability: tuple[Stability, ...]
    precision: tuple[Precision, ...] = ()
    stable_order: StableOrder | None = None
    ranking: Ranking | None = None

    def sentences(self) -> list[str]:
        """One short paragraph for each part."""
        return [
            str(part) for part in (*self.stability, *self.precision, self.stable_order, self.ranking) if part
        ]

    def __repr__(self) -> str:
        return "\n".join(self.sentences())

    def _repr_html_(self) -> str:
        return "<ul>" + "".join(f"<li>{html.escape(text)}</li>" for text in self.sentences()) + "</ul>"


def advise(model: Model, runs: Sequence[Run], target_digits: int | None, trial_points: int) -> Advice:
    """See `Comparison.advise`."""
    trial = min(integer(trial_points, "the number of trial points"), len(runs[0].values))
    signs = {run.stability.method: run.stability for run in runs if run.stability}
    precision: tuple[Precision, ...] = ()
    if target_digits is not None:
        target = integer(target_digits, "the target digits", least=1, most=MAX_DIGITS)
        precision = tuple(_precision(model, runs[0], name, target) for name in signs)
    if not trial:
        return Advice(tuple(signs.values()), precision)
    used = [run.values.arithmetic for run in runs]
    rounding = [backend for backend in used if backend.rounds and backend.name != "certified"]
    backend = FLOAT64 if FLOAT64 in used or not rounding else rounding[0]
    order = stable_order(model, trial, backend)
    return Advice(tuple(signs.values()), precision, order, _ranking(model, runs[0], trial, backend))


def _precision(model: Model, like: Run, method: str, target: int) -> Precision:
    quantity, order, points = like.values.quantity, like.values.order, len(like.values)
    true = true_values(model, quantity, points, order, MpmathBackend(target + 20))
    short, enough, kept, digits = 0, None, None, min(target + 2, MAX_DIGITS)
    while short < MAX_DIGITS and (enough is None or enough - short > 1):
        values = model.values(quantity, points, order=order, method=method, backend=MpmathBackend(digits))
        logs = measure(values, like.accuracy.x, true, target + 10).log_errors
        reached = -float(np.max(logs[~np.isnan(logs)], initial=-target - 10))
        if reached >= target:
            enough, kept = digits, reached
        else:
            short = digits
        # A working digit more mostly gives a correct digit more. With none correct, the error may say little.
        guess = digits + math.ceil(min(target - reached, MAX_DIGITS))
        if reached < 1:
            guess = max(guess, 2 * digits) if enough is None else (short + enough) // 2
        elif reached >= target + 10:
            guess = min(guess, (short + digits) // 2)
        digits = max(short + 1, min(guess, MAX_DIGITS if enough is None else enough - 1))
    return Precision(method, target, enough, kept)


def _ranking(model: Model, like: Run, points: int, backend: Backend) -> Ranking:
    quantity, scores, refused = like.values.quantity, {}, {}
    for name in model.methods(quantity):
        if (
            name == "composition"
        ):  # it rounds certified values once, so it does not work in the backend at all
            continue
        try:
            values = model.values(quantity, points, order=like.values.order, method=name, backend=backend)
        except InputError as error:
            refused[name] = str(error)
            continue
        score = measure(values, like.accuracy.x[:points], like.accuracy.true[:points]).score
        if score.min_digits is not None:
            scores[name] = (score.bad_points, -score.min_digits)
    ranked = {name: -scores[name][1] for name in sorted(scores, key=scores.__getitem__)}
    return Ranking(backend_label(backend), points, next(iter(ranked), None), ranked, refused)
