"""The picture of an audit: the values and a close-up of their failure above, their correct digits below."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..analysis.accuracy import magnitude
from ..analysis.plot import NotebookFigure, frame_magnitudes, magnitudes
from ..scalars import brief
from .report import Audit
from .words import headline, verdict

_RED = "#D55E00"
_DECADES = 12  # below the peak, unless the failure lies deeper
_BESIDE = 30  # points at most on either side of the close-up's centre


def _dots(count: int) -> dict[str, Any]:
    return {"linestyle": "", "markersize": 3 if count > 100 else 6, "rasterized": count > 5000}


def _close_up(audit: Audit) -> slice | None:
    """The points around the failure: the end of the good stretch, on the side of the largest absolute error."""
    failing = np.flatnonzero(audit.failing)
    if not len(failing):
        return None
    errors = np.nan_to_num([magnitude(audit.accuracy.absolute_errors[i]) for i in failing], posinf=1e300)
    worst, trusted = int(failing[errors.argmax()]), audit.trusted
    edge = trusted.stop if worst >= trusted.stop else trusted.start - 1
    centre = edge if trusted else worst
    return slice(max(centre - _BESIDE // 2, 0), min(centre + _BESIDE, len(audit.failing)))


def _draw_values(axes: Axes, audit: Audit, x: NDArray[np.float64], part: slice | None) -> None:
    accuracy = audit.accuracy
    true, given = magnitudes(accuracy.true), magnitudes(accuracy.computed)
    negative, dots = np.array([value < 0 for value in accuracy.computed]), _dots(len(x))
    axes.plot(x, true, color="0.8", linewidth=5, label="true value")
    good, failing = ~audit.failing & ~negative, audit.failing & ~negative
    for shown, colour, marker, label in (
        (good, "C0", ".", "given value"),
        (failing, _RED, ".", "failing value"),
        (negative, _RED, "v", "negative value"),
    ):
        if shown.any():
            axes.plot(x[shown], given[shown], colour, marker=marker, label=label, **dots)
    frame_magnitudes(axes, true)
    if np.isfinite(true).any():
        near = np.fmax(true[part], given[part]) if part else true
        deepest = min(np.nanmax(true) - _DECADES, np.nanmin(near, initial=np.inf) - 4)
        top = max(np.nanmax(true), np.nanmax(near, initial=-np.inf)) + 0.5
        axes.set_ylim(max(axes.get_ylim()[0], deepest), np.ceil(top))
    if part:
        axes.axvspan(x[part][0], x[part][-1], color="0.5", alpha=0.12, linewidth=0)
    axes.set(xlabel="x", ylabel=f"|{audit.quantity}|")


def _draw_close_up(axes: Axes, audit: Audit, x: NDArray[np.float64], part: slice) -> None:
    """On a linear scale, in units of a power of ten, so that signs show and no value underflows."""
    numbers = audit.accuracy.true[part], audit.accuracy.computed[part]
    logs = magnitudes([*numbers[0], *numbers[1]])
    power = int(np.floor(np.nanmax(logs))) if np.isfinite(logs).any() else 0
    power = power if abs(power) > 2 else 0
    unit = numbers[0][0].context.mpf(10) ** power
    true, given = (np.array([float(number / unit) for number in row]) for row in numbers)
    at, failing = x[part], audit.failing[part]
    axes.axhline(0, color="0.3", linewidth=0.6)
    axes.plot(at, true, color="0.8", linewidth=5)
    axes.plot(at, given, color="C0", marker=".", linewidth=0.5)
    axes.plot(at[failing], given[failing], _RED, marker="o", markersize=4, linestyle="")
    for place in at[~np.isfinite(given)]:
        axes.axvline(place, color=_RED, linewidth=2, alpha=0.3)
    wrong = [e for e in audit.effects if e.measure == "var" and e.relative_error and e.level]
    for effect in wrong[-1:]:
        level = brief(100 * (effect.level or 0))
        for value, colour, whose in ((effect.value, _RED, "given"), (effect.true, "0.3", "true")):
            if value is not None and 2 * at[0] - at[-1] <= value <= 2 * at[-1] - at[0]:
                axes.axvline(
                    float(value), color=colour, linestyle="--", linewidth=1, label=f"{whose} VaR {level}%"
                )
    axes.set_title("Close-up of the failure", fontsize=9)
    axes.set(xlabel="x", ylabel=audit.quantity + (f" / $10^{{{power}}}$" if power else ""))


def _draw_digits(axes: Axes, audit: Audit, x: NDArray[np.float64]) -> None:
    accuracy = audit.accuracy
    axes.plot(x, accuracy.digits, "C0", marker=".", **_dots(len(x)))
    if any(audit.rounding):
        printed = [
            magnitude(value) - magnitude(half) if value and half else np.nan
            for value, half in zip(accuracy.true, audit.rounding, strict=True)
        ]
        axes.plot(x, np.maximum(printed, 0), "#009E73", linewidth=1, label="digits that printing keeps")
    axes.axhspan(-1, 1, color=_RED, alpha=0.1, linewidth=0, label="off by 10% or more")
    if audit.require is not None:
        axes.axhline(audit.require, color="0.2", linestyle=":", linewidth=1, label="required")
    axes.set(xlabel="x", ylabel="correct digits", ylim=(-0.5, None))
    axes.locator_params(axis="y", integer=True)


def draw(audit: Audit) -> Figure:
    """The figure, which belongs to no window."""
    figure = NotebookFigure(figsize=(9, 7), dpi=130, layout="constrained")
    x, part = np.array(audit.accuracy.x, float), _close_up(audit)
    grid = figure.add_gridspec(2, 2, height_ratios=(3, 2))
    _draw_values(figure.add_subplot(grid[0, 0] if part else grid[0, :]), audit, x, part)
    _draw_digits(figure.add_subplot(grid[1, :]), audit, x)
    if part:
        _draw_close_up(figure.add_subplot(grid[0, 1]), audit, x, part)
    for axes in figure.axes:
        axes.grid(color="0.92")
        axes.spines[["top", "right"]].set_visible(False)
    lines = [f"Audit of the {audit.quantity}", *filter(None, [headline(audit), verdict(audit)])]
    figure.suptitle("\n".join(textwrap.fill(line, 125) for line in lines), fontsize=9, parse_math=False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=9, markerscale=2)
    return figure
