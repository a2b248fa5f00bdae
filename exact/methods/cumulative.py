"""Γ^t f without the pmf, by Theorems 1, 3 and 5 of Dhaene, Willmot and Sundt (2003)."""

from abc import abstractmethod
from typing import Any

from ..aggregates import Aggregate
from ..aggregates.late import LateCount
from ..backends import Backend, Number
from ..certified.rates import Work
from ..recursions import Recursion, theorem1, theorem3, theorem5
from .base import Effort, LinearMethod, Method
from .choice import METHODS
from .depril import DePril, WhiteGreville
from .sundt import SundtMethod


class Derived(Method):
    """A method that starts from another's `Recursion` for the pmf."""

    needs = "it needs a pmf with f(s) = g(s)/s + sum of (a(x) + b(x)/s) f(s-x)"

    def sources(self) -> list[LinearMethod]:
        """The methods to start from, in order of preference."""
        return [method for method in METHODS.values() if isinstance(method, LinearMethod)]

    def _source(self, model: Aggregate) -> LinearMethod | None:
        return next((method for method in self.sources() if method.obstacle(model, "pmf") is None), None)

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        return self.needs if self._source(model) is None else None

    def effort(self, model: Any, work: Work) -> Effort:
        method = self._source(model)
        assert method is not None
        return method.effort(model, work)

    def pmf_recursion(self, model: Aggregate, points: int, backend: Backend) -> Recursion:
        """The recursion of the first source that applies."""
        method = self._source(model)
        assert method is not None
        return method.recursion(model, points, backend)


class Renewal(Derived):
    """A method that starts from the form (24), which has no b."""

    needs = "it needs a count with p(n) = sum of a(x) p(n-x) from some n on, such as the geometric"

    def sources(self) -> list[LinearMethod]:
        return [SundtMethod()]

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        late = LateCount.of(model)
        return self.needs if late is None or any(value != 0 for value in late.b) else None


class _Cumulative(Derived):
    yields = ("cumulative",)

    @abstractmethod
    def transform(self, recursion: Recursion, t: int) -> Recursion: ...

    def run(self, model: Aggregate, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        return self.transform(self.pmf_recursion(model, points, backend), order).run()


class Theorem1(_Cumulative):
    """Recursion (4), with b shifted. For a compound law it is Corollary 2, with (13) and (14)."""

    name = "dws-thm1"

    def transform(self, recursion: Recursion, t: int) -> Recursion:
        return theorem1(recursion, t)


class Theorem3(_Cumulative):
    """Recursion (20), with a and b differenced."""

    name = "dws-thm3"

    def transform(self, recursion: Recursion, t: int) -> Recursion:
        return theorem3(recursion, t)


class Theorem5(Renewal, _Cumulative):
    """Recursion (25), with r cumulated."""

    name = "dws-thm5"

    def transform(self, recursion: Recursion, t: int) -> Recursion:
        return theorem5(recursion, t)


class Equation16(Theorem1):
    """Recursion (16), with t added to the De Pril transform."""

    name = "dws-eq16"
    needs = "it needs a model that depril or white-greville accepts"

    def sources(self) -> list[LinearMethod]:
        return [WhiteGreville(), DePril()]
