"""Bounds on the probability of ultimate ruin."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from .backends import DEFAULT_BACKEND, Backend, Number, get_backend
from .backends.balls import Ball, sharpened
from .backends.certified import CertifiedBackend
from .backends.enclosure import Enclosures
from .backends.multiprecision import MpmathBackend
from .certified.quantities import ruin
from .counts import Geometric, Waring
from .exceptions import InputError
from .limits import MAX_POINTS
from .models import Compound, Values
from .models.display import bundle, lattice_rows, provenance
from .models.prices import by_engine
from .models.refusals import require_affordable
from .models.requests import Request
from .models.routes import Choice, by_balls
from .recursions.beekman import beekman, beekman_one_stage, beekman_ruin
from .scalars import Exact, brief, exact, integer, is_infinite, surely
from .settings import exclusive
from .severities import BaseSeverity
from .severities.ladder import Ladder


@dataclass(frozen=True, repr=False)
class RuinBounds:
    """lower[m] ≤ ψ(x[m]) ≤ upper[m], where ψ(u) is the chance of ruin from capital u.

    On the certified backend each bound has a radius. On one that rounds, its rounding error is not bounded.
    """

    lower: Values
    upper: Values

    @property
    def x(self) -> tuple[Fraction, ...]:
        """The initial capital at each point."""
        return self.lower.x

    @property
    def route(self) -> str | None:
        """As for `Values`."""
        return self.upper.route

    @property
    def given_masses(self) -> bool:
        """As for `Values`."""
        return self.upper.given_masses

    def to_pandas(self) -> Any:
        """A DataFrame with the columns `x`, `lower` and `upper`, as for `Values`."""
        frame = self.lower.to_pandas().rename(columns={"value": "lower"})
        return frame.assign(upper=self.upper.to_pandas()["value"])

    def __repr__(self) -> str:
        upper = self.upper
        how = provenance(upper.method, upper.arithmetic, self.route, self.given_masses)
        return f"<ruin bounds for a capital of 0 to {brief((len(upper) - 1) * upper.step)}, {how}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        backend = self.upper.arithmetic
        rows = lattice_rows(0, self.upper.step, [self.lower, self.upper], backend)
        return bundle(repr(self)[1:-1], ("capital", "lower", "upper"), rows, backend)


def _two_stage(ladder: Ladder, theta: Exact, points: int, backend: Backend) -> list[Number]:
    t, beyond = ladder.masses(points, backend), ladder.tails(points, 1, backend)
    return beekman_ruin(backend.coefficient(theta), t, beyond, points, backend).run()


def _two_stage_survival(ladder: Ladder, theta: Exact, points: int, backend: Backend) -> list[Number]:
    rho = backend.coefficient(1 / (1 + theta))
    return [1 - phi for phi in beekman(rho, ladder.masses(points, backend), points, backend).run()]


def _one_stage(ladder: Ladder, theta: Exact, points: int, backend: Backend) -> list[Number]:
    rho, nu = backend.coefficient(1 / (1 + theta)), backend.coefficient(ladder.claims.moment(1))
    h = ladder.claims.masses(points, backend)
    return [1 - phi for phi in beekman_one_stage(rho, h, nu, points, backend, up=bool(ladder.shift)).run()]


_METHODS: dict[str, Callable[[Ladder, Exact, int, Backend], list[Number]]] = {
    "two-stage": _two_stage,
    "two-stage-survival": _two_stage_survival,
    "one-stage": _one_stage,
}
RUIN_METHODS = tuple(_METHODS)


def _certified(
    request: Request,
    ladders: tuple[Ladder, Ladder],
    theta: Exact,
    points: int,
    method: str,
    backend: CertifiedBackend,
) -> RuinBounds:
    bits, what = backend.bits, f"the method {method}"
    runs: list[Sequence[Ball]]
    if method == "two-stage":
        job = partial(ruin, ladders, theta, points)
        found = Choice.of(partial(by_engine, request, points=points), points, bits).by_kernel(job, bits)
        runs = [series.finished() for series in found or by_balls(job, bits, what)]
        route = "kernel" if found else "no-subtraction"
    else:  # where every height rounds down to zero, a subtraction would not show it
        attempts = [
            partial(_METHODS[method] if ladder.greatest != 0 else _two_stage, ladder, theta, points)
            for ladder in ladders
        ]
        runs, route = [sharpened(attempt, bits, what) for attempt in attempts], "balls"
    step, given = ladders[0].step, not ladders[0].enclosable
    return RuinBounds(
        *(
            Values(Enclosures(run, backend.digits), "sf", method, backend, step, None, route, given)
            for run in runs
        )
    )


def _ladders(severity: BaseSeverity) -> tuple[Ladder, Ladder]:
    # A ladder height's masses depend only on the claims' stop-loss transform at the lattice points.
    if not isinstance(severity, BaseSeverity):
        raise InputError(f"the severity must be a law such as Severity.pareto(5, 4), not {brief(severity)}")
    claims = severity.unbiased()
    if claims.greatest == 0:
        raise InputError("every claim is zero, so there is no premium to load and no ruin")
    if is_infinite(claims.moment(1)):
        raise InputError("the claims have an infinite mean, so ruin is certain at any premium")
    return Ladder(claims, 0), Ladder(claims, 1)


@exclusive()
def ruin_bounds(
    severity: BaseSeverity,
    loading: object,
    points: int,
    *,
    backend: str | Backend = DEFAULT_BACKEND,
    method: str | None = None,
    digits: int | None = None,
) -> RuinBounds:
    """ψ(u) = P(L_1 + ... + L_M > u), with P(M = m) = (1 − ρ) ρ^m and ρ = 1/(1 + loading): Hürlimann (2016), (7).

    Claims arrive as a Poisson process, have a finite mean μ > 0, and the premium is 1 + loading > 1 times
    their cost. The ladder heights L have the density P(Y > y)/μ. Rounded down to the severity's lattice they
    give the lower bound, and rounded up the upper. For a continuous severity these bound the continuous
    law's own ψ, so its `discretize` plays no part.

    The default `method`, "two-stage", never subtracts. "two-stage-survival" and "one-stage" are the corrected
    (8) and (15) for 1 − ψ, so a backend that rounds loses a small ψ with them.

    >>> from truetail.exact import Severity
    >>> bounds = ruin_bounds(Severity.pareto(5, 4), 0.2, 11, backend="fraction")
    >>> print(bounds.lower[0], bounds.upper[0], f"{float(bounds.lower[10]):.9f}")
    256/381 5/6 0.136154069
    """
    theta, arithmetic = exact(loading, "the loading"), get_backend(backend, digits)
    if surely(theta <= 0):
        raise InputError(f"the loading must be above 0, not {brief(theta)}: otherwise ruin is certain")
    name = RUIN_METHODS[0] if method is None else method
    if name not in RUIN_METHODS:
        raise InputError(f"unknown method {brief(method)} for ruin; choose from {', '.join(RUIN_METHODS)}")
    points = integer(points, "the number of points", least=1, most=MAX_POINTS)
    ladders = _ladders(severity)
    # Each bound costs what the pmf of a compound geometric law does, by a plain recursion unless it is the default.
    like = None if name == RUIN_METHODS[0] and isinstance(arithmetic, CertifiedBackend) else "sundt"
    request = Request(Compound(Geometric(1 - 1 / (1 + theta)), ladders[1]), method=like, runs=2)
    require_affordable(request, points, arithmetic)
    if isinstance(arithmetic, CertifiedBackend):
        return _certified(request, ladders, theta, points, name, arithmetic)
    with arithmetic.context():
        runs = [_METHODS[name](ladder, theta, points, arithmetic) for ladder in ladders]
        return RuinBounds(
            *(Values(tuple(map(arithmetic.tidy, run)), "sf", name, arithmetic, severity.step) for run in runs)
        )


def _rounded_once(model: Compound, points: int, backend: MpmathBackend) -> Values:
    """The certified survival function, as mpmath's numbers."""
    values = model.sf(points, digits=backend.digits)
    return Values(tuple(map(backend.mp.mpf, values)), "sf", values.method, backend, values.step)


@exclusive()
def mixed_ruin_bounds(
    severity: BaseSeverity,
    alpha: object,
    beta: object,
    points: int,
    *,
    backend: str | Backend = DEFAULT_BACKEND,
    method: str | None = None,
    digits: int | None = None,
) -> RuinBounds:
    """`ruin_bounds` where ρ, the claims' cost over the premium, is Beta(alpha, beta): Hesselager (1994), section 5.

    The claims are then a mixed Poisson process, and M has the Waring law. `method` is any that takes a Waring
    count. His Theorem 1 is the default of an exact backend, but can lose every digit where beta is large. So
    the certified backend composes series, mpmath rounds those values, and the floats take "convolution".

    >>> from truetail.exact import Severity
    >>> print(*mixed_ruin_bounds(Severity({1: 1}), 1, 1, 3, backend="fraction").upper)
    1/2 1/3 1/4
    """
    count, arithmetic = Waring(alpha, beta), get_backend(backend, digits)
    models = (Compound(count, ladder) for ladder in _ladders(severity))
    if method is None and isinstance(arithmetic, MpmathBackend):
        return RuinBounds(*(_rounded_once(model, points, arithmetic) for model in models))
    if not isinstance(arithmetic, CertifiedBackend):
        method = method or ("convolution" if arithmetic.rounds else "hesselager")
    return RuinBounds(*(model.sf(points, backend=arithmetic, method=method) for model in models))
