"""The picture of a comparison: the values above, their correct digits below."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from ..backends import Number
from ..backends.floats import FLOAT64
from .accuracy import magnitude
from .comparison import Comparison
from .formats import backend_label, precision
from .run import Run

# Okabe and Ito's colours, which stay apart under colour blindness.
_COLOURS = ("#E69F00", "#0072B2", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
_DASHES = ("-", "--", ":", "-.")
_BOUND: dict[str, Any] = {"linewidth": 4, "alpha": 0.3, "solid_capstyle": "butt"}


class NotebookFigure(Figure):
    """A notebook shows a plain `Figure` as a picture only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def draw(comparison: Comparison) -> Figure:
    """The figure. It belongs to no window, so it needs no display and leaves pyplot's state alone."""
    figure = NotebookFigure(figsize=(9, 7), dpi=130, layout="constrained")
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=(2, 3))
    x = np.array([FLOAT64.convert(point) for point in comparison.x])
    true = magnitudes(comparison.true)
    above.plot(x, true, color="0.8", linewidth=5, label="true value", **_markers(true, 7))
    for run, style in zip(comparison.runs, _styles(comparison.runs), strict=True):
        computed = magnitudes(run.accuracy.computed)
        above.plot(x, computed, **style, **_markers(computed, 3))
        _draw_digits(below, x, run, style)

    name = comparison.quantity + ("" if comparison.order is None else f" of order {comparison.order}")
    figure.suptitle(f"Rounding error in the {name}", fontweight="bold")
    above.set_title(textwrap.shorten(repr(comparison.model), 115), fontsize=9, color="0.3", parse_math=False)
    above.set_ylabel(f"|{comparison.quantity}|")
    frame_magnitudes(above, true)
    below.axhspan(-1e6, 1, color="#D55E00", alpha=0.08, linewidth=0, label="no correct digit")
    if any(np.isfinite(run.guaranteed_digits).any() for run in comparison.runs):
        below.plot([], [], color="0.2", label="a-priori bound", **_BOUND)
    top = max(precision(run.values.arithmetic) for run in comparison.runs) + 2
    below.set(xlabel="x", ylabel="correct digits", ylim=(-0.04 * top, 1.03 * top))
    below.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    for axes in (above, below):
        axes.grid(color="0.92")
        axes.margins(x=0.01)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        loc="outside lower center",
        ncols=3 if len(comparison.runs) > 2 else 2,
        frameon=False,
        markerscale=0,
        handlelength=3,
        fontsize=9,
    )
    return figure


def _styles(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """A colour for each arithmetic and a dash for each method; with one arithmetic, a colour for each run."""
    backends = list(dict.fromkeys(backend_label(run.values.arithmetic) for run in runs))
    methods = list(dict.fromkeys(run.values.method for run in runs))
    styles = []
    for run in runs:
        backend, method = (
            backends.index(backend_label(run.values.arithmetic)),
            methods.index(run.values.method),
        )
        colour, dash = (method, 0) if len(backends) == 1 else (backend, method)
        styles.append(
            {
                "color": _COLOURS[colour % len(_COLOURS)],
                "linestyle": _DASHES[dash % len(_DASHES)],
                "linewidth": 1.2,
            }
        )
    return styles


def _draw_digits(axes: Axes, x: NDArray[np.float64], run: Run, style: dict[str, Any]) -> None:
    # A value that happens to be exact would spike far above the rest.
    digits = np.minimum(run.accuracy.digits, precision(run.values.arithmetic) + 2)
    label, first_bad = run.label, run.score.first_bad
    if run.accuracy.vanished:
        label += " (all zeros)"
    if first_bad is not None:
        at = FLOAT64.convert(first_bad)
        label += f", first bad at {at:.10g}"
        axes.plot(at, 0, marker="X", markersize=9, color=style["color"], markeredgecolor="white", zorder=3)
    elif run.score.min_digits is None:
        label += ", no point scored"
    label = label.replace("$", r"\$").lstrip("_")  # matplotlib reads the first as maths, and hides the second
    axes.plot(x, digits, label=label, **style, **_markers(digits, 3))
    if np.isfinite(run.guaranteed_digits).any():
        axes.plot(x, run.guaranteed_digits, color=style["color"], **_BOUND)


def magnitudes(numbers: Iterable[Number]) -> NDArray[np.float64]:
    logs = np.array([magnitude(number) for number in numbers])
    return np.where(np.isfinite(logs), logs, np.nan)


def _markers(y: NDArray[np.float64], size: float) -> dict[str, Any]:
    """Dots on the points with no neighbour, which a line does not show."""
    shown = np.pad(~np.isnan(y), 1)
    return {"marker": "o", "markersize": size, "markevery": list(shown[1:-1] & ~shown[:-2] & ~shown[2:])}


def frame_magnitudes(axes: Axes, true: NDArray[np.float64]) -> None:
    """Label logarithms as powers of ten, and let a run that explodes leave the frame."""
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:.0f}}}$"))
    low, high = (0, 0) if np.isnan(true).all() else (np.nanmin(true), np.nanmax(true))
    room = max(high - low, 4)
    bottom, top = axes.get_ylim()
    axes.set_ylim(
        np.floor(max(min(bottom, low), low - room / 4)), np.ceil(min(max(top, high + 0.1), high + room / 2))
    )
