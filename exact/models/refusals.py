"""The refusal of a request that is too large, with changes that bring it within the limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from ..backends import Backend
from ..backends.certified import CertifiedBackend
from ..exceptions import InputError
from ..limits import FAR, MAX_POINTS
from ..scalars import amount_text, brief
from ..scalars.steps import round_steps
from .costs import Cost, cost_limit
from .plans import Plan, is_affordable, most_points, plan
from .requests import Request

_MARGIN, _QUICK = (
    4,
    10,
)  # a step that is advised leaves a run this far within the limit, and within these seconds


@dataclass(frozen=True)
class Remedy:
    """Why a request is too large, and what would be accepted. Each interface words the step in its own way."""

    cause: str
    step: Fraction | None
    """A larger step on which the same amounts are within reach."""
    points: int | None
    """The points that reach as far on that step. None for a quantile, which finds its own."""
    fitting: int
    """The most points that are accepted on the present step."""
    others: tuple[str, ...]
    """Changes that leave the model as it is."""
    blurs: bool
    """Whether the step exceeds every claim."""

    def message(self, *changes: str) -> str:
        """The cause, then those changes to the model or the range, then the others."""
        return f"{self.cause}; {'; or '.join([*changes, *self.others]) or 'ask for less'}"

    def larger_step(self, how: str) -> list[str]:
        """The advice on the step, for a model with a severity."""
        enough = f", so that {self.fitting:,} points are enough" if self.points else ""
        harm = " (that step exceeds every claim, so it overstates the spread)" * self.blurs
        return [f"use a larger step{enough}: {how}{harm}"]

    def rounding(self, then: str = "") -> list[str]:
        """The advice for a portfolio, whose step must divide its amounts."""
        return [f"round every amount to a multiple of {amount_text(self.step)}{then}"] if self.step else []

    def fewer_points(self) -> list[str]:
        """The advice where the step cannot change."""
        return [f"ask for at most {self.fitting:,} points"] if self.points and self.fitting else []


class TooLarge(InputError):
    """A request past the limits on points, time or memory."""

    remedy: Remedy


def _coarser(request: Request, points: int, backends: Sequence[Backend]) -> Fraction | None:
    """A round step on which that range is quick. Where that would blur the claims, one that is just affordable."""
    model, limit = request.model, cost_limit()
    if hasattr(model, "severity"):
        size = model.severity.greatest
    else:
        classes = getattr(model, "classes", ())
        size = sum(index * n for index, _, n in classes) // max(sum(n for *_, n in classes), 1)
    for step in islice(round_steps(model.step * 3 / 2), 3000):
        factor = math.floor(step / model.step)
        fewer, blurs = math.ceil(points * model.step / step), size is not None and 10 * factor > size
        if blurs and not hasattr(model, "severity") and factor > size:
            return None  # rounding would wipe the amounts out
        allowed = Cost(
            min(limit.seconds, 300) / 2 if blurs else min(limit.seconds / _MARGIN, _QUICK),
            limit.gigabytes / 2,
        )
        if fewer <= MAX_POINTS // 2 and all(
            plan(request, fewer, backend, factor).cost.within(allowed) for backend in backends
        ):
            return step
    return None


def _raised_limits(cost: Cost) -> str:
    limit = cost_limit()
    pairs = {"SECONDS": (cost.seconds, limit.seconds), "GIGABYTES": (cost.gigabytes, limit.gigabytes)}
    settings = [
        f"TRUETAIL_MAX_{name}={amount_text(next(round_steps(Fraction(2 * needed))))}"
        for name, (needed, allowed) in pairs.items()
        if needed > allowed
    ]
    return f"set {' and '.join(settings)} in the environment, and wait"


def too_large(
    request: Request,
    points: int,
    backends: Sequence[Backend],
    *,
    level: Fraction | None = None,
    fixed: bool = False,
) -> TooLarge:
    """The refusal of so many points, or of a quantile at `level` that needs about so many.

    `fixed` says that the caller needs these very backends.
    """
    model, limit, others = request.model, cost_limit(), []
    subject = f"{points:,} points" if points < 10**15 else f"{brief(points)} points"
    if level is not None:
        size = f"over {FAR:.0e}" if points >= FAR else f"about {float(f'{points:.3g}'):,.12g}"
        subject = f"the quantile at {brief(level)} needs {size} points, which"
    if points > MAX_POINTS:
        cause = f"{subject} are past the limit of {MAX_POINTS:,}"
    else:
        costs = {backend: plan(request, points, backend).cost for backend in backends}
        worst = max(costs, key=lambda backend: (not costs[backend].within(limit), costs[backend].seconds))
        cause = f"{subject} on {worst!r} would take about {costs[worst]}, past the limit of {limit}"
        if not fixed and is_affordable(replace(request, method=None), points, CertifiedBackend()):
            others.append(
                f"use the certified backend (--backend certified{' --digits 15' * bool(worst.digits)})"
                + " with no --method" * (request.method is not None)
            )
        memory = max(cost.gigabytes for cost in costs.values())
        others.append(_raised_limits(Cost(costs[worst].seconds, memory)))
    step = _coarser(request, points, backends) if points < FAR else None
    largest = getattr(getattr(model, "severity", None), "greatest", None)
    blurs = step is not None and largest is not None and step > largest * model.step
    reaching = math.ceil((points - 1) * model.step / (step or model.step)) + 1 if level is None else None
    remedy = Remedy(cause, step, reaching, most_points(request, *backends), tuple(others), blurs)
    then = f", and ask for {reaching:,} points" if reaching else ""
    if step and hasattr(model, "severity"):
        changes = remedy.larger_step(
            f"put the claims on step={amount_text(step)} by discretize='unbiased'{then}"
        )
    else:
        changes = remedy.rounding(then) + remedy.fewer_points()
    error = TooLarge(remedy.message(*changes))
    error.remedy = remedy
    return error


def require_affordable(request: Request, points: int, *backends: Backend, fixed: bool = False) -> None:
    """Refuse the first `points` values of a model, if on one of the backends they are past the limits.

    Call it before any mass is computed.
    """
    if not is_affordable(request, points, *backends):
        raise too_large(request, points, backends, fixed=fixed)


def affordable_plan(request: Request, points: int, backend: Backend) -> Plan:
    """The plan for those values, unless it is past the limits."""
    if points <= MAX_POINTS and (chosen := plan(request, points, backend)).cost.within(cost_limit()):
        return chosen
    raise too_large(request, points, [backend])
