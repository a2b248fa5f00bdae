"""What a model may ask of a method."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from ..aggregates import Aggregate
from ..backends import Backend, Number
from ..certified.rates import Work
from ..recursions import Recursion


class Effort(NamedTuple):
    """The size of a run by a method."""

    terms: float
    """Products that are added up."""
    sums: float
    """The dot products that they fall into."""
    is_linear: bool = False
    """Whether they are those of a `Recursion`, which some backends have a fast loop for."""

    @classmethod
    def of(cls, points: float, reach: float, times: float = 1, *, is_linear: bool = False) -> "Effort":
        """So many times, a sum at each point over the values before it, up to `reach` of them."""
        reach = min(reach, points)
        return cls(times * reach * (points - reach / 2), times * points, is_linear)


class Method(ABC):
    """A named way from a model to its values, in lattice units."""

    name: ClassVar[str]
    yields: ClassVar[tuple[str, ...]] = ("pmf",)
    """What `run` gives, of "pmf", "cumulative", "tail" and "stop-loss". The rest is derived from these."""

    @abstractmethod
    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        """Why the method does not apply, as a clause such as "it needs ...", or None if it does."""

    def stable(self, model: Any, points: int) -> bool:
        """Whether no step subtracts that far. A backend that rounds takes such a method by default."""
        return False

    def quick(self, model: Any) -> bool:
        """Whether no later method is much faster. An exact backend takes such a method by default."""
        return True

    def effort(self, model: Any, work: Work) -> Effort:
        """About how much a run of that size does. Unless a method says otherwise, it is quadratic in the points."""
        return Effort.of(work.points, work.points)

    @abstractmethod
    def run(self, model: Any, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        """Exactly `points` values, at least one, of a quantity in `yields`, inside the backend's context.

        `order` is at least 1 for "cumulative" and "tail", and 0 otherwise. Any moment that the quantity
        needs is finite, and S is not zero for certain.
        """


class LinearMethod(Method):
    """A method whose pmf obeys a `Recursion`. The theorems on that form then apply to its models too."""

    @abstractmethod
    def recursion(self, model: Any, points: int, backend: Backend) -> Recursion:
        """The recursion for the first `points` values of the pmf."""

    def run(self, model: Any, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        return self.recursion(model, points, backend).run()
