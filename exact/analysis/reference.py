"""The true values that errors are measured against."""

from ..backends.multiprecision import MpmathBackend
from ..models import Model
from .arrays import MpArray


def true_values(
    model: Model, quantity: str, points: int, order: int | None, target: MpmathBackend
) -> MpArray:
    """The quantity's certified values, each correct to the precision of `target`. A true zero is exactly zero."""
    values = model.values(quantity, points, order=order, backend="certified", digits=target.digits)
    return MpArray.of(values.numbers, target.mp)
