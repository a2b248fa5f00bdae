"""Runs of several methods in several arithmetics, measured against the true values."""

from collections.abc import Callable, Iterable, Mapping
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
from ..methods.evaluation import checked_order
from ..models import Model, Values
from ..models.refusals import require_affordable
from ..models.requests import Request
from ..scalars import integer
from ..views import view
from .advice import Advice, advise
from .formats import backend_label, read_backend
from .reference import true_values
from .run import GUARD_DIGITS, Run, measure, resolution_of
from .supplied import split_methods, supplied_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MethodLike: TypeAlias = str | Callable[..., Any] | Iterable[Any]

TRIAL_POINTS = 1_024
DEFAULT_BACKENDS = ("float32", "float64", "mpmath")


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
        figure: Figure = view(self, "draw")
        return figure

    def advise(self, target_digits: int | None = None, *, trial_points: int = TRIAL_POINTS) -> Advice:
        """Each method's stability, and with `target_digits` the working precision that it needs for so many.

        On the first `trial_points` points it also runs every method of the model to rank them, and finds the
        least stable order of Dhaene, Willmot and Sundt (2003), (16). Those take quadratic time; 0 leaves them out.

        >>> from truetail.exact import Compound, Poisson, Severity
        >>> compare(Compound(Poisson(3), Severity.uniform(1, 4)), 20).advise(trial_points=0)
        Every coefficient of panjer is non-negative at these points, so its loop is stable.
        """
        return advise(self.model, self.runs, target_digits, trial_points)

    def to_numpy(self) -> NDArray[np.void]:
        """`Run.to_numpy` with a row for each run, so that `["relative_error"]` is a matrix of runs by points."""
        return np.stack([run.to_numpy() for run in self.runs])

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each run and point."""
        return view(self, "frame")

    def _repr_html_(self) -> str:
        return str(view(self, "html"))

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
    reference = CertifiedBackend(
        min(max(map(resolution_of, running or [FLOAT64])) + GUARD_DIGITS, MAX_DIGITS)
    )
    require_affordable(Request(model, quantity, order), points, reference, fixed=True)
    for name in names:
        require_affordable(Request(model, quantity, order, name), points, *running, fixed=True)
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
    wide = MpmathBackend(max(resolution_of(values.arithmetic) for values, _ in results) + GUARD_DIGITS)
    true = true_values(model, quantity, points, order, wide)
    x = results[0][0].x
    runs = tuple(Run(values, measure(values, x, true), source) for values, source in results)
    return Comparison(model, quantity, order, x, tuple(true), runs)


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
