"""What a method may ask of the law of an aggregate loss."""

from abc import ABC, abstractmethod
from fractions import Fraction

from ..backends import Backend, Number


class Aggregate(ABC):
    """The law of a loss S on the lattice 0, step, 2 step, ...: its support and its moments, but not its values."""

    @property
    @abstractmethod
    def step(self) -> Fraction:
        """The money between lattice points."""

    @property
    @abstractmethod
    def greatest(self) -> int | None:
        """The greatest index with a positive probability, or None if there is none."""

    @property
    def given_masses(self) -> bool:
        """Whether some masses come from floats of unknown error, so that results hold for them as given."""
        return False

    @abstractmethod
    def finite_moments(self, order: int) -> int:
        """How many of E S, ..., E S^order are finite."""

    @abstractmethod
    def lattice_moments(self, order: int, backend: Backend, method: str | None = None) -> list[Number]:
        """E (S/step)^j for j = 1, ..., order, which must be finite, by one of `moment_methods`."""

    def moment_methods(self) -> tuple[str, ...]:
        """The names of the ways to the moments, the default first."""
        return ("convolution",)
