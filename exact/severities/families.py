"""The named continuous claim sizes."""

from fractions import Fraction
from typing import Any

from ..scalars import parameter, rational
from .base import BaseSeverity, lattice_step
from .default_step import DEFAULT_STEP, check_default
from .discretised import Discretised
from .given import GivenCdf
from .lattice import checked_rule
from .laws import GeneralizedPareto, Law
from .partial_moments import GeneralizedGamma, Lognormal

_ONE = Fraction(1)


def _number(value: object, name: str, **limits: int) -> Fraction:
    return Fraction(parameter(rational(value, name), name, **limits))


def _discretised(
    family: str, parameters: tuple[Fraction, ...], law: Law, step: object, rule: str
) -> Discretised:
    severity = Discretised(family, parameters, law, lattice_step(step), checked_rule(rule))
    check_default(step, severity.claim_cdf)
    return severity


class Families:
    """The constructors of `Severity` that discretise a law.

    `discretize` says where a claim X goes: "round" to the nearest multiple of `step`, "down" to the one
    below, "up" to the one above, and "unbiased" to both, in the shares that keep its mean. No tail is cut off.
    With no `step` it is 1, and an `InputWarning` says so if half of the claims are at most 1/2.
    """

    @staticmethod
    def exponential(rate: object, *, step: object = DEFAULT_STEP, discretize: str = "round") -> BaseSeverity:
        """P(X > x) = exp(−rate x), for rate > 0.

        >>> from truetail.exact import Severity
        >>> Severity.exponential(2, step=1, discretize="down").mass(0)
        1 - exp(-2)
        """
        h, beta = lattice_step(step), _number(rate, "the exponential's rate", above=0)
        law = GeneralizedPareto(Fraction(0), 1 / (beta * h))
        return _discretised("exponential", (beta,), law, step, discretize)

    @staticmethod
    def gamma(
        shape: object, rate: object, *, step: object = DEFAULT_STEP, discretize: str = "round"
    ) -> BaseSeverity:
        """The density is proportional to x^(shape − 1) exp(−rate x), for shape > 0 and rate > 0.

        >>> from truetail.exact import Severity
        >>> float(Severity.gamma(3, 2, discretize="unbiased").moment(1))
        1.5
        """
        a, beta = _number(shape, "the gamma's shape", above=0), _number(rate, "the gamma's rate", above=0)
        h = lattice_step(step)
        return _discretised("gamma", (a, beta), GeneralizedGamma(a, _ONE, 1 / (beta * h)), step, discretize)

    @staticmethod
    def lognormal(
        mu: object, sigma: object, *, step: object = DEFAULT_STEP, discretize: str = "round"
    ) -> BaseSeverity:
        """log X is normal, with mean mu and standard deviation sigma > 0.

        >>> from truetail.exact import Severity
        >>> float(Severity.lognormal(0, 2, discretize="up").mass(1))
        0.5
        """
        m, s = _number(mu, "the lognormal's mu"), _number(sigma, "the lognormal's sigma", above=0)
        h = lattice_step(step)
        return _discretised("lognormal", (m, s), Lognormal(m, s, 1 / h), step, discretize)

    @staticmethod
    def pareto(
        shape: object, scale: object, *, step: object = DEFAULT_STEP, discretize: str = "round"
    ) -> BaseSeverity:
        """P(X > x) = (scale/(scale + x))^shape, for shape > 0 and scale > 0. E X^k is finite for k < shape.

        >>> from truetail.exact import Severity
        >>> claims = Severity.pareto(2, 1, step=1, discretize="down")
        >>> claims.mass(1), claims.moment(2)
        (Fraction(5, 36), inf)
        """
        a, c = _number(shape, "the Pareto's shape", above=0), _number(scale, "the Pareto's scale", above=0)
        h = lattice_step(step)
        return _discretised("pareto", (a, c), GeneralizedPareto(1 / a, c / (a * h)), step, discretize)

    @staticmethod
    def genpareto(
        shape: object,
        scale: object,
        location: object = 0,
        *,
        step: object = DEFAULT_STEP,
        discretize: str = "round",
    ) -> BaseSeverity:
        """P(X > x) = (1 + shape (x − location)/scale)^(−1/shape) from location ≥ 0, for scale > 0.

        This is the law of extreme value theory, Pickands (1975). Shape 0 is the exponential, and with a
        negative shape the support ends at location − scale/shape.

        >>> from truetail.exact import Severity
        >>> Severity.genpareto(-1, 4, 10, discretize="up").moment(1)
        Fraction(25, 2)
        """
        xi = _number(shape, "the generalized Pareto's shape")
        c = _number(scale, "the generalized Pareto's scale", above=0)
        low, h = _number(location, "the generalized Pareto's location", least=0), lattice_step(step)
        return _discretised(
            "genpareto", (xi, c, low), GeneralizedPareto(xi, c / h, low / h), step, discretize
        )

    @staticmethod
    def weibull(
        shape: object, scale: object, *, step: object = DEFAULT_STEP, discretize: str = "round"
    ) -> BaseSeverity:
        """P(X > x) = exp(−(x/scale)^shape), for shape > 0 and scale > 0.

        >>> from truetail.exact import Severity
        >>> float(Severity.weibull(0.5, 3, discretize="unbiased").moment(1))
        6.0
        """
        tau, c = (
            _number(shape, "the Weibull's shape", above=0),
            _number(scale, "the Weibull's scale", above=0),
        )
        h = lattice_step(step)
        return _discretised("weibull", (tau, c), GeneralizedGamma(_ONE, tau, c / h), step, discretize)

    @staticmethod
    def from_cdf(
        cdf: Any, *, sf: Any = None, step: object = DEFAULT_STEP, discretize: str = "round"
    ) -> BaseSeverity:
        """A function x ↦ P(X ≤ x) for floats x ≥ 0, or an object with a `cdf`, such as a scipy distribution.

        `sf`, or the object's own, keeps the right tail accurate. An atom halfway between lattice points
        rounds down. The error in these floats is unknown, so the severity is not `enclosable`, and its moments
        are numerical estimates.

        >>> from truetail.exact import Severity
        >>> Severity.from_cdf(lambda x: min(x / 4, 1)).mass(0)
        Fraction(1, 8)
        """
        severity = GivenCdf.of(cdf, sf, lattice_step(step), checked_rule(discretize))
        check_default(step, severity.claim_cdf)
        return severity
