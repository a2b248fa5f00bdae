"""Runs of several methods in several arithmetics, measured against the true values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..backends import Backend, Number
from ..backends.certified import CertifiedBackend
from ..backends.floats import FLOAT64
from ..backends.multiprecision import MAX_DIGITS, MpmathBackend
from ..exceptions import InputError, warn
from ..models import Model, Values
from ..models.quantities import checked_order
from ..refusals import require_affordable
from ..scalars import integer
from ..settings import cached_property
from .accuracy import Accuracy, Score, magnitude
from .bound import log_bound
from .formats import backend_label, least_normal, precision, read_backend
from .growth import Growth
from .reference import true_values
from .stability import Stability, loop_of, stability
from .supplied import split_methods, supplied_values
from .tables import data_frame, summary_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .advice import Advice

MethodLike: TypeAlias = str | Callable[..., Any] | Iterable[Any]

TRIAL_POINTS = 1_024
DEFAULT_BACKENDS = ("float32", "float64", "mpmath")
_GUARD_DIGITS = 10  # errors are measured this far past a run's precision, with true values as far again


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """One method in one arithmetic: its values, and how accurate they are."""

    values: Values
    accuracy: Accuracy
    model: Model | None = None
    """The model that a built-in method ran on. None for a user's function or array."""

    @property
    def label(self) -> str:
        """The method and the arithmetic, such as "panjer mpmath:50"."""
        return f"{self.values.method} {backend_label(self.values.arithmetic)}"

    @property
    def score(self) -> Score:
        """The summary of the run's errors."""
        return self.accuracy.score

    @property
    def growth(self) -> Growth | None:
        """How the relative error grows along the points. None if too few are scored, or all are bad."""
        score = self.score
        scored = score.points - score.zero_points - score.underflow_points
        return None if score.bad_points >= scored else self.accuracy.growth

    @cached_property
    def stability(self) -> Stability | None:
        """The signs of the method's coefficients. None for a user's function or array."""
        values = self.values
        if self.model is None:
            return None
        return stability(self.model, values.method, values.quantity, values.order, len(values))

    @cached_property
    def guaranteed_digits(self) -> NDArray[np.float64]:
        """−log10 of the a-priori bound on each relative error, and NaN where there is none.

        The bound ends at the first negative coefficient, and at the first true value below the format's range.
        """
        values, signs, points = self.values, self.stability, len(self.values)
        loop = self.model and loop_of(self.model, values.method, values.quantity, values.order, points)
        if not loop or not signs or signs.non_negative is None or loop.subtracts:
            return np.full(points, np.nan)
        if not values.arithmetic.rounds or values.backend == "certified":
            return np.full(points, np.nan)
        digits = -log_bound(loop, values.arithmetic, points)
        if signs.first_negative is not None:
            digits[int(signs.first_negative / values.step) :] = np.nan
        logs, true = self.accuracy.log_errors, self.accuracy.true
        outside = (i for i in np.flatnonzero(np.isnan(logs) | (logs == np.inf)).tolist() if true[i])
        digits[next(outside, points) :] = np.nan
        return digits

    def to_numpy(self) -> NDArray[np.void]:
        """A record of doubles for each point. `log10_true` and `correct_digits` hold where the others underflow."""
        accuracy = self.accuracy
        with np.errstate(over="ignore"):
            columns = {
                "x": [FLOAT64.convert(point) for point in accuracy.x],
                "true": list(map(float, accuracy.true)),
                "value": list(map(float, accuracy.computed)),
                "absolute_error": list(map(float, accuracy.absolute_errors)),
                "relative_error": 10**accuracy.log_errors,
                "correct_digits": accuracy.digits,
                "guaranteed_digits": self.guaranteed_digits,
                "log10_true": list(map(magnitude, accuracy.true)),
            }
        records = np.empty(len(accuracy.x), [(name, np.float64) for name in columns])
        for name, column in columns.items():
            records[name] = column
        return records

    def to_pandas(self) -> Any:
        """`to_numpy` as a DataFrame, with the method and the backend."""
        return data_frame([self])

    def _repr_html_(self) -> str:
        return summary_html([self])

    def __repr__(self) -> str:
        score = self.score
        digits = "no point scored" if score.min_digits is None else f"{score.min_digits:.1f} digits at worst"
        bad = f", {score.bad_points:,} bad points from x = {score.first_bad}" if score.bad_points else ""
        return f"<{self.label}: {digits}{bad}>"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`. `true` holds mpmath numbers, with more digits than any run carries."""

    model: Model
    quantity: str
    order: int | None
    x: tuple[Fraction, ...]
    true: tuple[Number, ...]
    runs: tuple[Run, ...]

    def plot(self) -> "Figure":
        """A matplotlib figure of the values and their correct digits along x. Its `savefig` writes a file."""
        from .plot import draw

        return draw(self)

    def advise(self, target_digits: int | None = None, *, trial_points: int = TRIAL_POINTS) -> "Advice":
        """Each method's stability, and with `target_digits` the working precision that it needs for so many.

        On the first `trial_points` points it also runs every method of the model to rank them, and finds the
        least stable order of Dhaene, Willmot and Sundt (2003), (16). Those take quadratic time; 0 leaves them out.

        >>> from truetail.exact import Compound, Poisson, Severity
        >>> compare(Compound(Poisson(3), Severity.uniform(1, 4)), 20).advise(trial_points=0)
        Every coefficient of panjer is non-negative at these points, so its loop is stable.
        """
        from .advice import advise

        return advise(self, target_digits, trial_points)

    def to_numpy(self) -> NDArray[np.void]:
        """`Run.to_numpy` with a row for each run, so that `["relative_error"]` is a matrix of runs by points."""
        return np.stack([run.to_numpy() for run in self.runs])

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each run and point."""
        return data_frame(self.runs)

    def _repr_html_(self) -> str:
        return summary_html(self.runs)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.runs))


def compare(
    model: Model,
    points: int,
    *,
    quantity: str = "pmf",
    order: int | None = None,
    methods: MethodLike | Iterable[MethodLike] | Mapping[str, MethodLike] | None = None,
    backends: str | Iterable[str | Backend] = DEFAULT_BACKENDS,
    digits: int | None = None,
) -> Comparison:
    """Run each method on each backend, and measure −log10(|computed − true|/|true|) at each point.

    `methods` are among `model.methods(quantity)`, or "all". The default is the first of them, which is the
    textbook recursion whether it is stable or not. A backend may carry its precision, as "mpmath:30" does;
    `digits` sets it for those that do not. The true values are certified, to 20 digits past any run's.

    An array of `points` numbers may stand for a method, and so may a function of `(points)` or `(model, points)`
    that returns one. Each is scored once, in the arithmetic of its numbers, with an `InputWarning` if
    `backends` asks for another. The keys of a dict label them.

    Panjer's recursion subtracts for a binomial count, and loses every digit in the right tail:

    >>> from truetail.exact import Binomial, Compound, Severity
    >>> model = Compound(Binomial(30, 0.9), Severity.uniform(1, 4))
    >>> result = compare(model, 121, methods=["panjer", "convolution"], backends="float64")
    >>> [(run.label, run.score.bad_points > 0) for run in result.runs]
    [('panjer float64', True), ('convolution float64', False)]
    """
    arithmetics = _arithmetics(backends, digits)
    order, points = checked_order(quantity, order), integer(points, "the number of points", least=1)
    given, own = split_methods(model.methods(quantity)[:1] if methods is None else methods)
    names = _method_names(model, quantity, given) if given or not own else []
    running = arithmetics if names else []
    reference = CertifiedBackend(min(max(map(_resolution, running or [FLOAT64])) + _GUARD_DIGITS, MAX_DIGITS))
    require_affordable(model, points, reference, *running, fixed=True)
    results: list[tuple[Values, Model | None]] = [
        (model.values(quantity, points, order=order, method=name, backend=arithmetic), model)
        for name in names
        for arithmetic in arithmetics
    ]
    for label, entry in own.items():
        numbers, arithmetic = supplied_values(label, entry, model, points)
        unapplied = [name for name in map(backend_label, arithmetics) if name != backend_label(arithmetic)]
        if (
            unapplied
            and (backends is not DEFAULT_BACKENDS or digits is not None)
            and (callable(entry) or not names)
        ):
            warn(
                f"{label} was scored once, in the {backend_label(arithmetic)} of its own numbers; the backends "
                f"{', '.join(unapplied)} apply only to built-in methods. For another arithmetic, give a "
                "function that computes in it"
            )
        results.append((Values(numbers, quantity, label, arithmetic, model.step, order), None))
    wide = MpmathBackend(max(_resolution(values.arithmetic) for values, _ in results) + _GUARD_DIGITS)
    true = tuple(true_values(model, quantity, points, order, wide))
    x = results[0][0].x
    runs = tuple(Run(values, measure(values, x, true), source) for values, source in results)
    return Comparison(model, quantity, order, x, true, runs)


def measure(
    values: Values, x: Sequence[Fraction], true: Sequence[Number], resolution: int | None = None
) -> Accuracy:
    """The accuracy of values against true ones, by default to 10 digits past their own precision."""
    wide = MpmathBackend(true[0].context.dps)
    computed = tuple(_widened(number, wide) for number in values)
    arithmetic = values.arithmetic
    return Accuracy(x, computed, true, resolution or _resolution(arithmetic), least_normal(arithmetic))


def _arithmetics(backends: str | Iterable[str | Backend], digits: int | None) -> list[Backend]:
    read = [read_backend(name, digits) for name in ([backends] if isinstance(backends, str) else backends)]
    if not read:
        raise InputError("there is no backend to compare")
    if digits is not None and all(backend.digits != digits for backend in read):
        raise InputError("digits sets the precision of a bare mpmath, and there is none among the backends")
    return list({backend_label(backend): backend for backend in read}.values())


def _method_names(model: Model, quantity: str, given: list[str]) -> list[str]:
    """Distinct names. One that does not apply comes first, for the model to refuse before any work."""
    available = model.methods(quantity)
    names = dict.fromkeys(name for entry in given for name in (available if entry == "all" else [entry]))
    if not names:
        raise InputError(f"there is no method to compare for the {quantity}")
    return sorted(names, key=lambda name: name in available)


def _resolution(backend: Backend) -> int:
    return math.ceil(precision(backend)) + _GUARD_DIGITS


def _widened(number: Number, wide: MpmathBackend) -> Number:
    """A float's own binary value, not the decimal that it prints as."""
    if isinstance(number, float | np.floating):
        return wide.mp.mpf(float(number))
    return wide.mp.mpf(number) if hasattr(number, "_mpf_") else wide.convert(number)
