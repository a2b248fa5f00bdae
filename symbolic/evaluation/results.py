"""What a search reports."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..language.display import Displayed
from ..language.text import brief


@dataclass(frozen=True, repr=False)
class Counterexample(Displayed):
    """An instance of the assumptions at which a goal fails or is undefined. Every number is text.

    ``values`` gives each symbol a number or its leading terms, and ``afterwards`` says how each sequence
    goes on. ``at`` gives the goal's indices, with the power of z under ``"z^"`` for a series, and that
    of a real variable x under ``"x^"`` for functions, which are compared by their Taylor coefficients.
    A side of which only a bound is known starts with ``>=`` or ``<=``.
    """

    values: Mapping[str, str | tuple[str, ...]]
    at: Mapping[str, str]
    goal: str
    left: str
    right: str
    reason: str
    afterwards: Mapping[str, str] = field(default_factory=dict)
    #: For an undefined goal: whether the cause depends on the goal's indices alone.
    always: bool = False
    #: The values there of the names that the goal defines, in the same way as ``values``.
    defined: Mapping[str, str | tuple[str, ...]] = field(default_factory=dict)
    #: For each family, whose members are in ``values`` under names such as ``"h(2)"``: what the others are.
    families: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_undefined(self) -> bool:
        """Whether the goal has no value here, rather than a wrong one."""
        return "undefined" in (self.left, self.right)

    @property
    def exact(self) -> bool:
        """Whether the instance and both sides are rational."""
        numbers = (self.left, self.right, *map(str, self.values.values()))
        return not any("+/-" in number or "sqrt" in number for number in numbers)

    def to_dict(self) -> dict[str, object]:
        """The fields as plain data, fit for JSON."""
        values, defined = (
            {name: value if isinstance(value, str) else list(value) for name, value in part.items()}
            for part in (self.values, self.defined)
        )
        mappings = {
            "values": values,
            "defined": defined,
            "at": dict(self.at),
            "afterwards": dict(self.afterwards),
            "families": dict(self.families),
        }
        return {**vars(self), **mappings}

    def __repr__(self) -> str:
        place = ", ".join(name + (n if name[-1] == "^" else f" = {n}") for name, n in self.at.items())
        sides = f"left {brief(self.left, 24)}, right {brief(self.right, 24)}"
        return f"<Counterexample{' at ' * bool(place)}{place}: {sides}>"

    def __str__(self) -> str:
        given, defined = (
            ", ".join(
                f"{name} = {value}"
                if isinstance(value, str)
                else f"{name} = ({', '.join(value)}, {self.afterwards[name]})"
                for name, value in part.items()
            )
            for part in (self.values, self.defined)
        )
        places = [
            f"the coefficient of {name}{n}" if name[-1] == "^" else f"{name} = {n}"
            for name, n in self.at.items()
        ]
        outcome = f"the left side is {self.left} and the right side is {self.right}"
        if self.is_undefined:
            outcome += f": {self.reason}"
        elif self.left == self.right:
            outcome += f", so {self.reason}"
        if places:
            outcome = f"at {', '.join(places)}, {outcome}"
        return "\n".join(
            line for line in (given, *self.families.values(), defined and f"so {defined}", outcome) if line
        )


@dataclass(frozen=True)
class Search:
    """The outcome of a search. ``instances`` counts those on which some goal was compared."""

    instances: int
    comparisons: int
    scope: str
    counterexample: Counterexample | None = None
    undefined: Counterexample | None = None
    undefined_assumption: str | None = None
    #: An instance on which a goal seems to fail, but which was shown neither to be a counterexample nor not to.
    suspect: Counterexample | None = None
    #: What the instances left untried: symbols that never varied, and instances that were dropped.
    gaps: tuple[str, ...] = ()
