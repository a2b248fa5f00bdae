"""What every law of an aggregate loss offers."""

from fractions import Fraction
from typing import TypedDict, Unpack

from ..aggregates import Aggregate
from ..backends import DEFAULT_BACKEND, Backend, Number, get_backend
from ..backends.balls import sharpened
from ..backends.certified import CertifiedBackend
from ..backends.enclosure import Enclosures
from ..exceptions import InputError
from ..limits import MAX_ORDER
from ..methods import applicable
from ..methods.evaluation import checked_order
from ..recursions.operators import padded
from ..scalars import brief, integer, parameter, rational
from ..settings import exclusive
from . import quantiles
from .refusals import affordable_plan
from .requests import Request
from .risk import RiskMeasures, risk_measures
from .values import Values


class Options(TypedDict, total=False):
    """The keywords that every result takes. `Model.values` describes them."""

    backend: str | Backend
    method: str | None
    digits: int | None


def _risk_request(
    level: object,
    backend: str | Backend = DEFAULT_BACKEND,
    method: str | None = None,
    digits: int | None = None,
) -> tuple[Fraction, Backend, str | None]:
    return (
        parameter(rational(level, "the level"), "the level", above=0, below=1),
        get_backend(backend, digits),
        method,
    )


class Model(Aggregate):
    """The law of an aggregate loss S on the lattice 0, step, 2 step, ..., with pmf f.

    A subclass gives its lattice, its support and its moments. The methods that accept it do the rest.
    """

    def rough_quantile(self, level: Fraction, guess: int) -> int:
        """About how many points reach the quantile, found cheaply. It is the guess if nothing better is known."""
        return guess

    @exclusive()
    def methods(self, quantity: str = "pmf") -> tuple[str, ...]:
        """The names of the methods that give a quantity, or "moments", for this model."""
        if quantity == "moments":
            return self.moment_methods()
        checked_order(quantity, None)
        return tuple(method.name for method in applicable(self, quantity))

    @exclusive()
    def values(
        self,
        quantity: str,
        points: int,
        *,
        backend: str | Backend = DEFAULT_BACKEND,
        method: str | None = None,
        digits: int | None = None,
        order: int | None = None,
    ) -> Values:
        """A quantity at the first `points` lattice points.

        `quantity` is "pmf", "cdf", "sf", "stop-loss", or with `order` "cumulative" or "tail". `backend` names
        the arithmetic, and `digits` is its decimal precision if it has a choice. `method` is one of
        `methods(quantity)`. Without it, a backend that rounds gets a method that does not subtract.

        On the default backend, "certified", each value has a rigorous radius and `digits` digits, 15 unless given.
        """
        order = checked_order(quantity, order)
        points = integer(points, "the number of points", least=1)
        arithmetic = get_backend(backend, digits)
        numbers, name, route = affordable_plan(
            Request(self, quantity, order, method), points, arithmetic
        ).run()
        unit = self.step if quantity == "stop-loss" else Fraction(1)
        if isinstance(arithmetic, CertifiedBackend):
            money = Enclosures(numbers, arithmetic.digits, unit)
            return Values(money, quantity, name, arithmetic, self.step, order, route, self.given_masses)
        if unit != 1 and self.finite_moments(1):
            with arithmetic.context():
                step = arithmetic.convert(unit)
                numbers = [number * step for number in numbers]
        return Values(tuple(numbers), quantity, name, arithmetic, self.step, order)

    def pmf(self, points: int, **options: Unpack[Options]) -> Values:
        """P(S = x). The keywords are `backend`, `method` and `digits`, as in `values`."""
        return self.values("pmf", points, **options)

    def cdf(self, points: int, **options: Unpack[Options]) -> Values:
        """P(S ≤ x)."""
        return self.values("cdf", points, **options)

    def sf(self, points: int, **options: Unpack[Options]) -> Values:
        """P(S > x)."""
        return self.values("sf", points, **options)

    def stop_loss(self, points: int, **options: Unpack[Options]) -> Values:
        """E (S − x)+, in money. It is infinite if the mean is."""
        return self.values("stop-loss", points, **options)

    def cumulative(self, points: int, order: int = 1, **options: Unpack[Options]) -> Values:
        """Γ^order f, where Γf(s) = f(0) + ... + f(s) over lattice indices."""
        return self.values("cumulative", points, order=order, **options)

    def tail(self, points: int, order: int = 1, **options: Unpack[Options]) -> Values:
        """Λ^order f, where Λf(s) = f(s+1) + f(s+2) + ... It is infinite if E S^(order−1) is."""
        return self.values("tail", points, order=order, **options)

    @exclusive()
    def risk_measures(self, level: object, **options: Unpack[Options]) -> RiskMeasures:
        """`quantile`, `tvar` and `cte` from one run, for 0 < level < 1."""
        level, arithmetic, method = _risk_request(level, **options)
        if isinstance(arithmetic, CertifiedBackend):
            return quantiles.risk_measures(self, level, method, arithmetic)
        return risk_measures(self, level, method, arithmetic)

    @exclusive()
    def quantile(self, level: object, **options: Unpack[Options]) -> Fraction:
        """VaR: the least amount x with P(S ≤ x) ≥ level, for 0 < level < 1."""
        level, arithmetic, method = _risk_request(level, **options)
        if isinstance(arithmetic, CertifiedBackend):
            return quantiles.quantile(self, level, method).at * self.step
        return self.risk_measures(level, **options).var

    def tvar(self, level: object, **options: Unpack[Options]) -> Number:
        """The average of the quantiles from the level to 1: VaR + E (S − VaR)+/(1 − level)."""
        return self.risk_measures(level, **options).tvar

    def cte(self, level: object, **options: Unpack[Options]) -> Number:
        """E[S given S > VaR]. Where VaR is the greatest possible loss, it is VaR."""
        return self.risk_measures(level, **options).cte

    @exclusive()
    def moments(
        self,
        k: int,
        *,
        backend: str | Backend = DEFAULT_BACKEND,
        method: str | None = None,
        digits: int | None = None,
    ) -> Values:
        """The raw moments E S, ..., E S^k, in money. One that does not exist is infinite."""
        k = integer(k, "the number of moments", least=1, most=MAX_ORDER)
        arithmetic, names = get_backend(backend, digits), self.moment_methods()
        if method is not None and method not in names:
            raise InputError(
                f"the method {brief(method)} gives no moments here; choose from {', '.join(names)}"
            )
        finite, name = self.finite_moments(k), method or names[0]

        def run(working: Backend) -> list[Number]:
            lattice = self.lattice_moments(finite, working, method)
            money = [moment * working.convert(self.step**j) for j, moment in enumerate(lattice, 1)]
            return padded(money, k, working.infinity())

        if isinstance(arithmetic, CertifiedBackend):
            numbers = Enclosures(sharpened(run, arithmetic.bits, "the moment recursion"), arithmetic.digits)
            return Values(numbers, "moments", name, arithmetic, route="balls", given_masses=self.given_masses)
        with arithmetic.context():
            return Values(tuple(run(arithmetic)), "moments", name, arithmetic)
