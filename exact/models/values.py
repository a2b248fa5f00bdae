"""A run's numbers, with where they came from."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..backends import Backend, Number
from ..backends.enclosure import Enclosures
from ..backends.floats import FLOAT64
from ..files.tabular import pandas
from ..settings import cached_property
from .display import bundle, lattice_rows, provenance, short_text


def lattice_amounts(indices: Iterable[int], step: Fraction) -> tuple[Fraction, ...]:
    """Each index times the step."""
    top, bottom = step.as_integer_ratio()
    return tuple(Fraction(index * top, None if bottom == 1 else bottom) for index in indices)


@dataclass(frozen=True, eq=False, repr=False)
class Values(Sequence[Number]):
    """The values of one quantity at the first lattice points, as a sequence of the backend's numbers.

    >>> from truetail.exact import Binomial, Compound, Severity
    >>> values = Compound(Binomial(2, 0.5), Severity({10: 1}, step=10)).cdf(3, backend="fraction")
    >>> values
    <cdf at 3 points, by panjer on fraction: 1/4, 3/4, 1>
    >>> values[1], values.x[1], values.to_numpy()
    (Fraction(3, 4), Fraction(10, 1), array([0.25, 0.75, 1.  ]))
    """

    numbers: Sequence[Number]
    quantity: str
    method: str
    arithmetic: Backend
    step: Fraction = Fraction(1)
    order: int | None = None
    """The t of a cumulative function Γ^t or a tail Λ^t."""
    route: str | None = None
    """How certified values were reached: "kernel", "no-subtraction", "backward-sum" or "balls"."""
    given_masses: bool = False
    """Whether the severity came from floats of unknown error, so that a radius holds for its masses as given."""

    @property
    def backend(self) -> str:
        """The backend's name."""
        return self.arithmetic.name

    @property
    def digits(self) -> int | None:
        """The backend's decimal precision, where that can be chosen."""
        return self.arithmetic.digits

    @cached_property
    def x(self) -> tuple[Fraction, ...]:
        """The amount at each point, index × step. For moments, their orders from 1."""
        first = int(self.quantity == "moments")
        return lattice_amounts(range(first, first + len(self)), self.step)

    def strings(self) -> list[str]:
        """Each value as text that does not underflow. A certified one has only digits that mean something."""
        if isinstance(self.numbers, Enclosures):
            return list(self.numbers.printed[0])
        return [self.arithmetic.text(number) for number in self.numbers]

    def radius_strings(self) -> list[str] | None:
        """For each of `strings`, a bound on its distance from the true value. None unless certified."""
        return list(self.numbers.printed[1]) if isinstance(self.numbers, Enclosures) else None

    @property
    def radius(self) -> Sequence[Number] | None:
        """Those bounds as numbers, which may lie below the range of a float. None unless certified."""
        return self.numbers.radii if isinstance(self.numbers, Enclosures) else None

    def to_numpy(self) -> NDArray[np.float64]:
        """Each value as the nearest double, which is zero below about 5e-324."""
        if isinstance(self.numbers, Enclosures):
            return self.numbers.to_numpy()
        return np.fromiter(map(self.arithmetic.to_float, self.numbers), dtype=np.float64, count=len(self))

    def to_pandas(self) -> Any:
        """A DataFrame of doubles, `x` and `value`. Formulas that have symbols stay as they are."""
        formulas = self.backend == "symbolic" and any(number.free_symbols for number in self)
        x = [float(FLOAT64.convert(point)) for point in self.x]
        return pandas().DataFrame({"x": x, "value": list(self) if formulas else self.to_numpy()})

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(
            tuple(self) if dtype is not None and np.dtype(dtype) == object else self.to_numpy(), dtype
        )

    def __getitem__(self, index: int | slice) -> Number:
        return list(self.numbers[index]) if isinstance(index, slice) else self.numbers[index]

    def __iter__(self) -> Iterator[Number]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)

    def __eq__(self, other: object) -> bool:
        return tuple(self) == tuple(other) if isinstance(other, Sequence) else NotImplemented

    def __getstate__(self) -> dict[str, Any]:
        if isinstance(self.numbers, Enclosures):
            return vars(self)
        return {**vars(self), "numbers": [self.arithmetic.pack(number) for number in self.numbers]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if not isinstance(self.numbers, Enclosures):
            vars(self)["numbers"] = tuple(map(self.arithmetic.unpack, self.numbers))

    def _title(self) -> str:
        name = self.quantity if self.order is None else f"{self.quantity} of order {self.order}"
        extent = f"1 to {len(self)}" if self.quantity == "moments" else f"at {len(self):,} points"
        return f"{name} {extent}, {provenance(self.method, self.arithmetic, self.route, self.given_masses)}"

    def __repr__(self) -> str:
        texts = [short_text(number, self.arithmetic, 26) for number in self.numbers[:3]]
        shown = [text if len(text) <= 26 else f"{text[:12]}...{text[-8:]}" for text in texts]
        return f"<{self._title()}: {', '.join(shown + ['...'] * (len(self) > 3))}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        moments = self.quantity == "moments"
        rows = lattice_rows(int(moments), self.step, [self.numbers], self.arithmetic)
        header = ("order", "moment") if moments else ("x", self.quantity)
        return bundle(self._title(), header, rows, self.arithmetic)
