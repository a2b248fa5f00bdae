"""A comparison as rows: for the terminal, a notebook and pandas."""

from collections.abc import Sequence
from typing import Any

from ..files.tabular import html_table, pandas
from .accuracy import Accuracy
from .comparison import Comparison
from .formats import backend_label, floored
from .run import Run

SUMMARY_HEADER = (
    "method",
    "backend",
    "min digits",
    "first bad x",
    "bad points",
    "negatives",
    "apart",
    "growth",
)


def digits_text(digits: float | None, accuracy: Accuracy) -> str:
    """`floored`, or a lower limit if the error was too small to measure."""
    return f">{accuracy.resolution}" if digits == accuracy.resolution else floored(digits)


def summary_row(run: Run) -> list[object]:
    """The cells under `SUMMARY_HEADER`."""
    score = run.score
    return [
        run.values.method,
        backend_label(run.values.arithmetic),
        digits_text(score.min_digits, run.accuracy),
        "none" if score.first_bad is None else score.first_bad,
        score.bad_points,
        score.negatives,
        score.zero_points + score.underflow_points,
        run.growth or "-",
    ]


def _runs(result: Run | Comparison) -> Sequence[Run]:
    return [result] if isinstance(result, Run) else result.runs


def html(result: Run | Comparison) -> str:
    """A table with a row for each run."""
    runs = _runs(result)
    return html_table("", [SUMMARY_HEADER, *(list(map(str, summary_row(run))) for run in runs)])


def frame(result: Run | Comparison) -> Any:
    """A pandas frame with a row for each run and point."""
    runs = _runs(result)
    frames = [pandas().DataFrame(run.to_numpy()) for run in runs]
    for part, run in zip(frames, runs, strict=True):
        part.insert(0, "backend", backend_label(run.values.arithmetic))
        part.insert(0, "method", run.values.method)
    return pandas().concat(frames, ignore_index=True)
