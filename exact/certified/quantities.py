"""Every quantity of a compound law or a portfolio, and the ruin probability, on either engine."""

from ..scalars import Exact
from ..severities.ladder import Ladder
from . import sizes
from .pmf import Law, pmf
from .series import Engine, Series, Unsuited
from .tails import tail


def tail_order(quantity: str, order: int | None) -> int:
    """The t of the tail Λ^t behind a quantity, or 0 if there is none."""
    return {"sf": 1, "stop-loss": 2, "tail": order or 0}.get(quantity, 0)


def series(law: Law, quantity: str, order: int | None, points: int, engine: Engine) -> tuple[Series, str]:
    """A finite quantity in lattice units, and the name of its route in balls."""
    if not (t := tail_order(quantity, order)):
        values = pmf(law, points, engine)
        for _ in range(1 if quantity == "cdf" else order or 0):
            values = values.summed()
        return values, "no-subtraction"
    early = int(quantity == "stop-loss")  # which is Λ²f(s − 1)
    n = points - early if law.greatest is None else min(points - early, law.greatest + 1 - t)
    found, route = tail(law, n, t, engine) if n > 0 else (engine.of([]), "balls")
    if found is None:
        raise Unsuited
    values = found.padded(points, early)
    return values.plus(engine.of(law.lattice_moments(1, engine.balls))) if early else values, route


def ruin(ladders: tuple[Ladder, ...], theta: Exact, points: int, engine: Engine) -> list[Series]:
    """(θ + P(L > 0)) ψ(m) = P(L > m) + Σ_{j ≥ 1} P(L = j) ψ(m − j), for ladder heights L of the same claims."""
    claims, bounds = ladders[0].claims, []
    mean, (heights, beyond) = claims.moment(1), sizes.tails(claims, points, 2, engine)
    for ladder in ladders:
        shift = ladder.shift
        inverse = 1 / (theta * mean + (mean if shift else mean - claims.tail(0)))
        r = beyond.padded(len(beyond) + 1, 1).plus(engine.of([mean])) if shift else beyond
        r, v = r.scaled(inverse), heights.padded(len(heights) + shift, shift).scaled(inverse)
        bounds.append(engine.solved(r[:1], r, None, v, points, divided=False))
    return bounds
