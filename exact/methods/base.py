"""What a model may ask of a method."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from ..aggregates import Aggregate
from ..backends import Backend, Number
from ..recursions import Recursion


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
