"""The errors of many models, methods and backends, one task to a cell."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from typing import Any

from ..analysis import Accuracy, compare
from ..analysis.formats import backend_label, read_backend
from ..backends import Backend
from ..exceptions import InputError
from ..limits import MAX_POINTS
from ..methods import METHODS
from ..methods.evaluation import checked_order
from ..models import Model
from ..progress import report
from ..scalars import brief, integer
from .results import Cell, Sweep


def sweep(
    models: Model | Iterable[Model] | Mapping[Any, Model],
    points: int | Callable[[Model], object],
    *,
    quantity: str = "pmf",
    order: int | None = None,
    methods: str | Iterable[str] | None = None,
    backends: str | Iterable[str | Backend] = "float64",
    executor: Executor | None = None,
) -> Sweep:
    """Score each model by each method on each backend against certified values, as `compare` does for one.

    `models` is a list, or a mapping from labels of your own. `points` is a number, or a function that gives
    one for a model; it is called here, not on a worker. `methods` are names, or "all" that apply to each
    model; the default is the textbook one. A backend may carry its precision, as "mpmath:30" does.

    Each cell is one task for `executor`, such as a `ProcessPoolExecutor` or a Dask client's `get_executor()`.
    Without one they run here. The result is the same either way, and the executor is left open. A cell that
    fails, as when its method does not apply, holds the reason and leaves the others as they are.

    >>> from truetail.exact import Binomial, Compound, Severity
    >>> models = {p: Compound(Binomial(30, p), Severity.uniform(1, 4)) for p in (0.1, 0.9)}
    >>> result = sweep(models, 90, methods=["panjer", "dws-thm5"])
    >>> result
    <sweep: 4 cells, 2 failed>
    >>> [(cell.model, cell.score.min_digits > 5) for cell in result if cell.score]
    [(0.1, True), (0.9, True)]
    """
    checked_order(quantity, order)
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"the executor must be one such as ProcessPoolExecutor(), not {brief(executor)}")
    size = points if callable(points) else _checked_points(points)
    names = None if methods is None else [_checked_method(name) for name in listed(methods, "method")]
    labels = dict.fromkeys(backend_label(read_backend(name)) for name in listed(backends, "backend"))
    tasks = []
    for label, model in _labelled(models):
        count, failure = _points_of(model, size)
        tasks += [
            (Cell(label, name, backend, failure=failure), _Task(model, count, quantity, order, name, backend))
            for name in _methods_of(model, quantity, names)
            for backend in labels
        ]
    outcomes = _outcomes([task for cell, task in tasks if cell.failure is None], executor)
    return Sweep(
        tuple(cell if cell.failure else replace(outcomes.pop(0), model=cell.model) for cell, _ in tasks)
    )


@dataclass(frozen=True)
class _Task:
    """What a worker gets. The model's label stays with the caller, so it need not pickle."""

    model: Model
    points: int
    quantity: str
    order: int | None
    method: str
    backend: str

    def measure(self) -> Cell:
        try:
            [run] = compare(
                self.model,
                self.points,
                quantity=self.quantity,
                order=self.order,
                methods=self.method,
                backends=self.backend,
            ).runs
            return Cell(None, self.method, self.backend, run.score, _scaled_error(run.accuracy))
        except Exception as error:
            return self.failed(error)

    def failed(self, error: Exception) -> Cell:
        return Cell(None, self.method, self.backend, failure=_reason(error))


def _outcomes(tasks: Sequence[_Task], executor: Executor | None) -> list[Cell]:
    """In the order of the tasks. An interrupt cancels those that have not started."""
    futures: list[Future[Cell]] = []
    cells: list[Cell] = []
    try:
        if executor is not None:
            futures.extend(_submitted(tasks, executor))
        for index, task in enumerate(tasks):
            try:
                cells.append(task.measure() if executor is None else futures[index].result())
            except Exception as error:  # the task did not pickle, or its worker died
                cells.append(task.failed(error))
            report("Sweeping", len(cells), len(tasks))
    finally:
        for future in futures[len(cells) :]:
            future.cancel()
    return cells


def _submitted(tasks: Sequence[_Task], executor: Executor) -> Iterator[Future[Cell]]:
    for task in tasks:
        try:
            yield executor.submit(task.measure)
        except Exception as error:
            refused: Future[Cell] = Future()
            refused.set_exception(error)
            yield refused


def _scaled_error(accuracy: Accuracy) -> float:
    mp = accuracy.true[0].context
    pairs = zip(accuracy.computed, accuracy.true, strict=True)
    errors = [abs(computed - true) for computed, true in pairs if computed != true]
    if not errors:
        return 0.0
    peak = max((abs(true) for true in accuracy.true if mp.isfinite(true)), default=0)
    return float(max(errors) / peak) if peak and all(map(mp.isfinite, errors)) else math.inf


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def listed(given: Any, noun: str) -> list[Any]:
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not entries:
        raise InputError(f"there is no {noun} to sweep")
    return entries


def _labelled(models: Any) -> list[tuple[Hashable, Model]]:
    keyed = isinstance(models, Mapping)
    entries = listed(models.values() if keyed else models, "model")
    for model in entries:
        if not isinstance(model, Model):
            raise InputError(f"a sweep takes models such as Compound(count, severity), not {brief(model)}")
    return list(zip(models if keyed else map(repr, entries), entries, strict=True))


def _checked_points(points: object) -> int:
    return integer(points, "the number of points", least=1, most=MAX_POINTS)


def _checked_method(name: object) -> str:
    if not isinstance(name, str) or name not in ("all", *METHODS):
        raise InputError(f"unknown method {brief(name)}; choose from all, {', '.join(METHODS)}")
    return name


def _points_of(model: Model, points: int | Callable[[Model], object]) -> tuple[int, str | None]:
    """The number of points, or why there is none."""
    try:
        return _checked_points(points(model) if callable(points) else points), None
    except Exception as error:
        return 0, _reason(error)


def _methods_of(model: Model, quantity: str, names: Sequence[str] | None) -> Iterable[str]:
    try:
        available = model.methods(quantity) if names is None or "all" in names else ()
    except Exception:  # the cell meets the same error, and records it
        available = ()
    available = available or ("all",)
    if names is None:
        return available[:1]
    return dict.fromkeys(name for entry in names for name in (available if entry == "all" else [entry]))
