"""Both sides of a statement, on sequences and numbers that the caller gives."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from ...exact.exceptions import InputError
from ...exact.settings import working_precision
from ..deadline import Deadline
from ..language.claim import Claim
from ..language.tree import Statement
from .effort import Effort, Undefined, Unusable
from .evaluator import Evaluator, is_series
from .eventual.sums import Aim
from .members import parts
from .scalars import PRECISION, is_ball, rational
from .sequences import Terms
from .series import as_series
from .survey import Survey
from .unknowns import Value

__all__ = ["Instance", "Undefined", "Unusable"]

Rational = int | Fraction
Given = (
    Rational
    | Sequence[Rational]
    | Callable[[int], Rational]
    | Callable[..., Sequence[Rational] | Callable[[int], Rational]]
)
_STEPS = 20_000_000


class Instance:
    """Values for a claim's symbols. A sequence is a list, with zeros after it, or a function of the index.

    A family is a function of its leading arguments, which gives such a sequence.
    A function on (0, ∞) is given as the sequence of its Taylor coefficients at 0.
    An infinite sum over a sequence that is given as a function is guessed from its first terms.

    >>> claim = Claim.parse("tail(f)(s) = 1 - cum(f)(s) for s >= 0", sequences="f")
    >>> Instance(claim, {"f": lambda n: Fraction(1, 2 ** (n + 1))}).evaluate(claim.goals[0], {"s": 2})
    (Fraction(1, 8), Fraction(1, 8))
    """

    def __init__(self, claim: Claim, values: Mapping[str, Given], deadline: Deadline | None = None) -> None:
        survey = Survey(claim)
        self.rows: dict[str, range] = {}
        self._claim = claim
        self._values: dict[str, Value] = {}
        for name in (*survey.sequences, *survey.integers, *survey.constants):
            if name not in values:
                raise InputError(f"no value is given for {name!r}")
            self._values[name] = _read(claim, name, values[name])
        sizes = [f.end or 0 for f in self._values.values() if type(f) is Terms]
        reach = (
            survey.reach + sum(self._values[name] for name in survey.integers) + max(sizes, default=0) + 12
        )
        effort = Effort(deadline or Deadline(float("inf")), _STEPS)
        self._evaluator = Evaluator(claim, self, effort, reach, guesses=True, aim=Aim(200, _STEPS // 10))

    def number(self, name: str) -> Value:
        """A constant or an integer."""
        return self._values[name]

    def sequence(self, name: str) -> Terms:
        """A sequence, or a member of a family."""
        if name not in self._values:
            family, leading = parts(name)
            self._values[name] = _terms(self._claim, family, self._values[family](*leading))
        terms: Terms = self._values[name]
        return terms

    def evaluate(
        self, statement: Statement, at: Mapping[str, int] | None = None, power: int = 0
    ) -> tuple[Value, Value]:
        """Both sides at the indices ``at``; for series, their coefficients of z^power.

        Each is a Fraction, or a flint ball where it may be irrational. Ranges are not checked.
        Raises Undefined where a side has no value, and Unusable where its value cannot be found.
        """
        at = at or {}
        for span in statement.ranges:
            if span.name not in at:
                raise InputError(f"no value is given for the index {span.name!r}")
        with working_precision(PRECISION):
            sides = [self._evaluator.value(side, at) for side in statement.relation.args]
            if is_series(statement):
                sides = [as_series(side)(power) for side in sides]
        left, right = (x if is_ball(x) else Fraction(int(x.numerator), int(x.denominator)) for x in sides)
        return left, right


def _terms(claim: Claim, name: str, given: Value) -> Terms:
    listed = isinstance(given, Sequence) and all(isinstance(term, Rational) for term in given)
    if not (listed or callable(given)):
        raise InputError(f"{name!r} must be a list of integers and fractions, or a function")

    def term(n: int) -> Value:
        value = rational(given[n] if listed else given(n))
        if name in claim.integer_sequences and not (type(value) is int and value >= 0):
            raise InputError(f"the terms of {name!r} must be integers from 0")
        return value

    return Terms(term, len(given) if listed else None)


def _read(claim: Claim, name: str, given: Given) -> Value:
    if name in claim.families:
        if not callable(given):
            raise InputError(
                f"{name!r} is a family: give a function of its leading arguments that returns a sequence"
            )
        return given
    if name in claim.sequences + claim.functions:
        return _terms(claim, name, given)
    if name in claim.integers and not (isinstance(given, int) and given >= 0):
        raise InputError(f"{name!r} must be an integer from 0")
    if not isinstance(given, Rational):
        raise InputError(f"{name!r} must be an integer or a fraction")
    return rational(given)
