"""Every quantity from whatever a method yields."""

from dataclasses import dataclass

from ..aggregates import Aggregate
from ..backends import Backend, Number
from ..exceptions import InputError
from ..limits import MAX_ORDER
from ..recursions.operators import cumulate, difference, padded, stop_loss_from_cumulative, tail_from_cdf
from ..scalars import brief, integer
from .base import Method

QUANTITIES = ("pmf", "cdf", "sf", "stop-loss", "cumulative", "tail")


def checked_order(quantity: str, order: int | None) -> int | None:
    """The order that goes with a quantity: 1 unless given for "cumulative" and "tail", else None."""
    if quantity not in QUANTITIES:
        raise InputError(f"unknown quantity {brief(quantity)}; choose from {', '.join(QUANTITIES)}")
    if quantity in ("cumulative", "tail"):
        return 1 if order is None else integer(order, "the order", most=MAX_ORDER)
    if order is not None:
        raise InputError(f"an order goes with the quantities cumulative and tail, not with {quantity}")
    return None


@dataclass(frozen=True)
class Evaluation:
    """One model by one method on one backend, in lattice units and inside the backend's context.

    Past the end of a finite support the values are known, so the method is not run there.
    """

    model: Aggregate
    method: Method
    backend: Backend

    def values(self, quantity: str, order: int | None, points: int) -> list[Number]:
        if quantity == "stop-loss":
            return self.stop_loss(points)
        if quantity == "pmf" or order == 0:
            return self.pmf(points)
        operator = self.cumulative if quantity in ("cdf", "cumulative") else self.tail
        return operator(order or 1, points)

    def _within(self, points: int, offset: int) -> int:
        """How many of the points lie below the greatest index plus `offset`."""
        greatest = self.model.greatest
        return points if greatest is None else max(0, min(points, greatest + offset))

    def _run(self, quantity: str, order: int, points: int) -> list[Number]:
        return self.method.run(self.model, quantity, order, points, self.backend) if points else []

    def pmf(self, points: int) -> list[Number]:
        n, backend = self._within(points, 1), self.backend
        if self.model.greatest == 0:
            values = [backend.one]
        elif "pmf" in self.method.yields:
            values = self._run("pmf", 0, n)
        elif "cumulative" in self.method.yields:
            values = difference(self._run("cumulative", 1, n), 1, backend)
        else:
            values = [-value for value in difference([backend.one, *self.tail(1, n)], 1, backend)[1:]]
        return padded(values, points, backend.zero)

    def cumulative(self, t: int, points: int) -> list[Number]:
        n, backend, yields = self._within(points, 0), self.backend, self.method.yields
        if t > 1:
            if "cumulative" in yields and n:
                return self._run("cumulative", t, points)
            return cumulate(self.cumulative(1, points), t - 1, backend)
        if "cumulative" in yields:
            values = self._run("cumulative", 1, n)
        elif "pmf" in yields:
            values = cumulate(self.pmf(n), 1, backend)
        else:
            values = [1 - value for value in self.tail(1, n)]
        return padded(values, points, backend.one)

    def tail(self, t: int, points: int) -> list[Number]:
        n, backend, yields = self._within(points, 1 - t), self.backend, self.method.yields
        if self.model.finite_moments(t - 1) < t - 1:
            return [backend.infinity()] * points
        if "tail" in yields:
            values = self._run("tail", t, n)
        elif "pmf" in yields or "cumulative" in yields:
            values = tail_from_cdf(self.cumulative(1, n), self.model.lattice_moments(t - 1, backend), backend)
        else:  # Λf(s) is the fall of the stop-loss transform from s to s + 1
            sf = [-value for value in difference(self.stop_loss(n + 1), 1, backend)[1:]]
            moments = self.model.lattice_moments(t - 1, backend)
            values = sf if t == 1 else tail_from_cdf([1 - value for value in sf], moments, backend)
        return padded(values, points, backend.zero)

    def stop_loss(self, points: int) -> list[Number]:
        n, backend, yields = self._within(points, 0), self.backend, self.method.yields
        if self.model.finite_moments(1) < 1:
            return [backend.infinity()] * points
        [mean] = self.model.lattice_moments(1, backend)
        if "stop-loss" in yields or not n:
            values = self._run("stop-loss", 0, n)
        elif "cumulative" in yields and "tail" not in yields:
            values = stop_loss_from_cumulative(self.cumulative(2, n), mean, backend)
        else:
            values = [mean, *self.tail(2, n - 1)]
        return padded(values, points, backend.zero)
