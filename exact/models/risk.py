"""Quantiles and the tail means that go with them."""

from dataclasses import dataclass
from fractions import Fraction

from ..aggregates import Aggregate
from ..backends import Backend, Number
from ..exceptions import InputError
from ..methods import choose_method
from ..methods.evaluation import Evaluation
from ..scalars import amount_text, brief
from .display import bundle, named_rows, provenance, short_text
from .requests import Request
from .search import Search


@dataclass(frozen=True, repr=False)
class RiskMeasures:
    """VaR, TVaR and CTE at one level, in money. VaR is a lattice point; the others are backend numbers."""

    level: Fraction
    var: Fraction
    tvar: Number
    cte: Number
    method: str
    arithmetic: Backend
    route: str | None = None
    """How a certified VaR was decided: by a route of `Values`, or at a tie by "exact" arithmetic."""
    given_masses: bool = False
    """As for `Values`."""

    def strings(self) -> dict[str, str]:
        """The three measures as text that neither rounds nor underflows."""
        text = self.arithmetic.text
        return {"var": amount_text(self.var), "tvar": text(self.tvar), "cte": text(self.cte)}

    def radius_strings(self) -> dict[str, str] | None:
        """For each of `strings`, a bound on its distance from the true value. None unless certified."""
        if self.route is None:
            return None
        return {"var": "0", "tvar": self.tvar.strings()[1], "cte": self.cte.strings()[1]}

    @property
    def radius(self) -> dict[str, Number] | None:
        """Those bounds as numbers."""
        if self.route is None:
            return None
        return {"var": self.arithmetic.zero, "tvar": self.tvar.radius, "cte": self.cte.radius}

    def _title(self) -> str:
        how = provenance(self.method, self.arithmetic, self.route, self.given_masses)
        return f"risk measures at {brief(self.level)}, {how}"

    def __repr__(self) -> str:
        tvar, cte = (short_text(number, self.arithmetic, 26) for number in (self.tvar, self.cte))
        return f"<{self._title()}: VaR {brief(self.var)}, TVaR {tvar}, CTE {cte}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        rows = named_rows({"VaR": self.var, "TVaR": self.tvar, "CTE": self.cte}, self.arithmetic)
        return bundle(self._title(), ("measure", f"at {brief(self.level)}"), rows, self.arithmetic)


def _cdf_to_quantile(run: Evaluation, level: Fraction, search: Search) -> list[Number]:
    """The cdf up to and including the first point at which it reaches the level."""
    while True:
        cdf = run.cumulative(1, search.points)
        for index, value in enumerate(cdf):
            if run.backend.reaches(value, level):
                return cdf[: index + 1]
        if search.exhausted:
            raise InputError(
                f"the cdf by {run.method.name} on {run.backend!r} never reaches {brief(level)}, through "
                "rounding or underflow; use the certified backend"
            )
        search.grow()


def risk_measures(model: Aggregate, level: Fraction, method: str | None, backend: Backend) -> RiskMeasures:
    """VaR, then TVaR = VaR + E (S − VaR)+/(1 − p) and CTE = VaR + E (S − VaR)+/P(S > VaR)."""
    search = Search(Request(model, "cdf", method=method), level, backend)
    run = Evaluation(model, choose_method(model, "cdf", method, backend, search.last), backend)
    with backend.context():
        if backend.text(backend.convert(level)) in (backend.text(backend.zero), backend.text(backend.one)):
            raise InputError(
                f"the level {brief(level)} rounds to 0 or 1 on {backend!r}; use the certified backend"
            )
        *below, at = _cdf_to_quantile(run, level, search)
        var = len(below) * model.step
        if len(below) == model.greatest:
            tvar = cte = backend.convert(var)
        elif model.finite_moments(1) < 1:
            tvar = cte = backend.infinity()
        else:
            [mean] = model.lattice_moments(1, backend)
            excess = (mean - backend.sum(1 - value for value in below)) * backend.convert(model.step)
            tvar = backend.tidy(backend.convert(var) + excess / backend.convert(1 - level))
            try:
                cte = backend.tidy(backend.convert(var) + excess / (1 - at))
            except ZeroDivisionError:
                raise InputError(
                    f"P(S > VaR) rounds to zero on {backend!r}; use the certified backend"
                ) from None
    return RiskMeasures(level, var, tvar, cte, run.method.name, backend)
