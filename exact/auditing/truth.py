"""The model's true values over the range of an audit."""

from dataclasses import dataclass, field

from ..analysis.arrays import MpArray
from ..backends.certified import DEFAULT_DIGITS
from ..backends.multiprecision import MpmathBackend
from ..models import Model


@dataclass(frozen=True)
class Truth:
    """Each quantity at the first `points` lattice points, certified when it is first asked for."""

    model: Model
    points: int
    backend: MpmathBackend
    scored: tuple[str, int | None] | None = None
    """The quantity and order that need the backend's digits. The others have those of a certified value."""
    _known: dict[tuple[str, int | None], MpArray] = field(default_factory=dict)

    def __call__(self, quantity: str, order: int | None = None) -> MpArray:
        if (quantity, order) not in self._known:
            digits = self.backend.digits if (quantity, order) == self.scored else DEFAULT_DIGITS
            values = self.model.values(quantity, self.points, order=order, digits=digits)
            self._known[quantity, order] = MpArray.of(values.numbers, self.backend.mp)
        return self._known[quantity, order]
