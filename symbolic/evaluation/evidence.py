"""What the instances of one search amount to, and what they leave untried."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from ..language.text import brief
from .scalars import text
from .survey import Survey
from .trial import Trial


@dataclass
class Evidence:
    """Counts of the instances on which goals were compared, and of those that were ``dropped``, by the reason."""

    survey: Survey
    sound: int = 0
    degenerate: int = 0
    comparisons: int = 0
    balls: bool = False
    dropped: Counter[str] = field(default_factory=Counter)
    _spread: set[str] = field(default_factory=set)
    _furthest: dict[str, int] = field(default_factory=dict)
    _values: dict[str, set[str]] = field(default_factory=dict)

    def add_comparisons(self, trial: Trial) -> None:
        """Take in how far the goals were compared on an instance."""
        self.comparisons += trial.comparisons
        self.balls |= trial.balls
        for name, index in (*trial.furthest.items(), *trial.plan.integers.items()):
            self._furthest[name] = max(index, self._furthest.get(name, index))

    def add_instance(self, trial: Trial) -> None:
        """Count a new instance on which some goal was compared."""
        self.degenerate += trial.degenerate
        self.sound += not trial.degenerate
        self._spread |= trial.spread
        for name, value in trial.solution.numbers.items():
            self._values.setdefault(name, set()).add(f"{name} = {brief(text(value), 30)}")
        for name, key in trial.sequence_keys.items():
            self._values.setdefault(name, set()).add(key)

    def scope(self, count: int) -> list[str]:
        """How many instances there were and how far they went, then what was weak in them."""
        narrow = ", ".join(name for name in self.survey.sequences if name not in self._spread)
        limits = [
            f"powers of {name[:-1]} <= {n}" if name[-1] == "^" else f"{name} <= {n}"
            for name, n in self._furthest.items()
        ]
        head = f"{count} instance{'s' * (count != 1)}" if count else "no usable instance was found"
        notes = (
            (count and not self.sound, "only degenerate ones, whose sequences are zero or a single term"),
            (self.sound and narrow, f"degenerate in {narrow}, never more than a single term"),
            (self.balls, "irrational values were compared as balls"),
        )
        return [", ".join([head, *limits]), *(note for applies, note in notes if applies)]

    def gaps(self) -> tuple[str, ...]:
        """The symbols that had one value throughout, and the instances that gave no evidence."""
        fixed = [
            name if name in self.survey.sequences else min(values)
            for name, values in self._values.items()
            if len(values) == 1
        ]
        notes = [f"never varied: {', '.join(fixed)}"] * bool(fixed)
        return (*notes, *(f"{n} dropped, {reason}" for reason, n in self.dropped.items()))
