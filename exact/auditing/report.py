"""The result of an audit."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..analysis import Accuracy, Score
from ..analysis.arrays import MpArray
from ..backends import Number
from ..models import Model
from ..settings import cached_property
from ..views import view
from .effects import Effect

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """How right some values are. `str` gives the findings in plain words."""

    model: Model
    quantity: str
    order: int | None
    column: str | int
    """The name of the column that was scored, or its number if it has none."""
    x_column: str | int | None
    """Likewise for the amounts: 0 is the row names, and None means 0, step, 2 step, ..."""
    accuracy: Accuracy
    rounding: Sequence[Number]
    """Half a unit in the last printed place of each value; zero for one that was not rounded for print."""
    require: float | None
    effects: tuple[Effect, ...]
    fits: str | None
    """A neighbouring reading that the values fit far better than the one that was scored."""
    mass_beyond: Number
    """The true probability past the last point."""
    mass_skipped: Number
    """The true probability at the points before it that have no value."""
    notes: tuple[str, ...]

    @property
    def score(self) -> Score:
        """The summary of all points."""
        return self.accuracy.score

    @cached_property
    def computing(self) -> Accuracy:
        """The accuracy once each value has moved towards the true one as far as its `rounding` allows."""
        given = self.accuracy
        (values, true), errors = given.arrays, given.differences
        halves = MpArray.of(self.rounding, true.mp)
        if not halves.signs.any():
            return given
        excess = errors.times(errors.signs) - halves
        is_explained = (halves.signs > 0) & ((excess.signs <= 0) | (excess.logs(true) <= -given.resolution))
        moved = true.times(is_explained) + (values - halves.times(errors.signs)).times(~is_explained)
        return Accuracy(given.x, moved, given.true, given.resolution, given.least_normal)

    @property
    def cause(self) -> str | None:
        """Where the largest error arose: "printing" if rounding for print explains it, else "computing"."""
        worst, left = self.score.min_digits, self.computing.score.min_digits
        if worst is None or left is None or worst == self.accuracy.resolution:
            return None
        return "printing" if left > worst + 1 else "computing"

    @cached_property
    def failing(self) -> NDArray[np.bool_]:
        """For each point, whether it is bad or short of the digits required."""
        accuracy = self.accuracy
        failing = (accuracy.digits <= 1 + 1e-15) | (accuracy.digits < (self.require or 0))
        if (
            self.require is not None
        ):  # a point counted apart has no relative error, so its absolute one serves
            failing |= np.isnan(accuracy.digits) & (accuracy.differences.logs() > 1e-12 - self.require)
        return failing

    @property
    def passed(self) -> bool:
        """Whether no point is bad, and every point has the digits required."""
        unproven = self.require is not None and self.score.min_digits is None
        return not (self.failing.any() or unproven)

    @cached_property
    def trusted(self) -> range:
        """The places of the longest run of points that pass; the first, of several as long."""
        edges = [-1, *np.flatnonzero(self.failing).tolist(), len(self.failing)]
        return max(map(range, (edge + 1 for edge in edges), edges[1:]), key=len)

    @property
    def trusted_to(self) -> Fraction | None:
        """The last x before the first point that fails. None if the very first one does."""
        count = int(self.failing.argmax()) if self.failing.any() else len(self.failing)
        return self.accuracy.x[count - 1] if count else None

    def plot(self) -> "Figure":
        """A matplotlib figure of the values, a close-up of where they fail, and their correct digits along x."""
        figure: Figure = view(self, "draw")
        return figure

    def __str__(self) -> str:
        return "\n".join(view(self, "findings"))

    def __repr__(self) -> str:
        return f"<audit of the {self.quantity}: {view(self, 'summary')}>"

    def _repr_html_(self) -> str:
        return str(view(self, "html"))
