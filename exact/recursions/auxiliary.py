"""The auxiliary functions of Panjer and Willmot (1982), section 5. They depend on the claim size alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..backends import Backend, Number
from ..exceptions import InputError
from ..progress import tracked
from ..scalars import Exact, brief, exp, parameter, power, surely
from ..scalars.hypergeometric import gamma
from ..settings import cached_property
from .operators import convolve, padded


def series_quotient(
    top: Sequence[Number], bottom: Sequence[Number], points: int, backend: Backend
) -> list[Number]:
    """The first coefficients of a quotient of power series, where bottom[0] is not zero."""
    q = backend.vector([value / bottom[0] for value in padded(top, points, backend.zero)])
    scaled = backend.vector([value / bottom[0] for value in bottom[1:points]])
    for x in tracked(range(points)):
        n = min(x, len(scaled))
        q[x] = backend.tidy(q[x] - backend.dot(scaled[:n], q[x - n : x][::-1]))
    return list(q)


def series_product(f: Sequence[Number], g: Sequence[Number], points: int, backend: Backend) -> list[Number]:
    """Exactly `points` coefficients of a product of power series."""
    return padded(convolve(f, g, points, backend), points, backend.zero)


@dataclass(frozen=True)
class LatticeAuxiliary:
    """The auxiliary functions of Panjer and Willmot (1982) at x = 0, ..., points − 1, for whole claims.

    With f~(t) = Σ f(x) e^(−tx), h_ij has the transform f~⁽ⁱ⁾/f~⁽ʲ⁾. Each function is computed when first read.
    `f` lists the masses from 0 to m + points − 1, or to the end of the support, and m ≥ 1 is the least claim.

    h10(0) = h21(0) = −m. As transcribed, Table 1 has h10(0) = 1 and wrong digits in f''(5), h10(6) and k2(9).

    >>> from truetail.exact import get_backend
    >>> table = LatticeAuxiliary([0, *(Fraction(1, 2**x) for x in range(1, 5))], 1, 4, get_backend("fraction"))
    >>> print(*table.h10, "and", *table.k1)
    -1 -1/2 -1/4 -1/8 and 0 1/2 3/4 3/4
    """

    f: Sequence[Number]
    m: int
    points: int
    backend: Backend

    def derivative(self, order: int) -> list[Number]:
        """(−x)^order f(x), whose transform is f~⁽ᵒʳᵈᵉʳ⁾, as far as f is listed."""
        with self.backend.context():
            return [self.backend.convert((-x) ** order) * mass for x, mass in enumerate(self.f)]

    def _quotient(self, i: int, j: int) -> list[Number]:
        top, bottom = (self.derivative(order)[self.m :] for order in (i, j))
        with self.backend.context():
            return series_quotient(top, bottom, self.points, self.backend)

    def _product(self, f: Sequence[Number], g: Sequence[Number]) -> list[Number]:
        with self.backend.context():
            return series_product(f, g, self.points, self.backend)

    @cached_property
    def h01(self) -> list[Number]:
        """The function with transform f~/f~'."""
        return self._quotient(0, 1)

    @cached_property
    def h10(self) -> list[Number]:
        """The function with transform f~'/f~."""
        return self._quotient(1, 0)

    @cached_property
    def h21(self) -> list[Number]:
        """The function with transform f~''/f~'."""
        return self._quotient(2, 1)

    @cached_property
    def k1(self) -> list[Number]:
        """The function with transform f~'²/f~."""
        return self._product(self.derivative(1), self.h10)

    @cached_property
    def k2(self) -> list[Number]:
        """The function with transform f~ f~''/f~'."""
        return self._product(self.f, self.h21)

    @cached_property
    def h(self) -> list[Number]:
        """The function of case I(b), with transform f~²/f~'."""
        return self._product(self.f, self.h01)

    @cached_property
    def h_log(self) -> list[Number]:
        """The h of (22), with the transform log(f~/(f(m) e^(−mt))). It is −h10(x)/x, and 0 at 0."""
        with self.backend.context():
            return [self.backend.zero, *(-value / x for x, value in enumerate(self.h10[1:], 1))]


@dataclass(frozen=True)
class GammaAuxiliary:
    """The auxiliary functions of Panjer and Willmot (1982) for gamma claims, from (28), at an amount y > 0.

    With α the shape, λ the rate and G_a the Gamma(a, λ) density, f = G_α. Each value is an exact scalar,
    which any backend converts, and sympy symbols may stand for α, λ and y. h10 and h21 have no atom at 0.

    >>> claims = GammaAuxiliary(shape=2, rate=3)
    >>> claims.h10(1), claims.k2(1)
    (-2*exp(-3), -27/2*exp(-3))
    """

    shape: Exact
    rate: Exact

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", parameter(self.shape, "the gamma shape", above=0))
        object.__setattr__(self, "rate", parameter(self.rate, "the gamma rate", above=0))

    def _density(self, shape: Exact, y: Exact) -> Exact:
        scaled = self.rate * parameter(y, "the amount", above=0)
        return self.rate * power(scaled, shape - 1) * exp(-scaled) / gamma(shape)

    def f(self, y: Exact) -> Exact:
        """G_α(y)."""
        return self._density(self.shape, y)

    def h10(self, y: Exact) -> Exact:
        """−α e^(−λy)."""
        return -self.shape / self.rate * self._density(1, y)

    def h21(self, y: Exact) -> Exact:
        """−(α+1) e^(−λy)."""
        return -(self.shape + 1) / self.rate * self._density(1, y)

    def k1(self, y: Exact) -> Exact:
        """(α/λ)² G_(α+2)(y)."""
        return power(self.shape / self.rate, 2) * self._density(self.shape + 2, y)

    def k2(self, y: Exact) -> Exact:
        """−((α+1)/λ) G_(α+1)(y)."""
        return -(self.shape + 1) / self.rate * self._density(self.shape + 1, y)

    def h_log(self, y: Exact) -> Exact:
        """The h of (21): α e^(−λy)/y."""
        return -self.h10(y) / parameter(y, "the amount", above=0)

    def h(self, y: Exact) -> Exact:
        """The function of case I(b): −(λ/α) G_(α−1)(y). At α = 1 all of it is `h_atom`; below, there is none."""
        if surely(self.shape < 1):
            raise InputError(f"case I(b) needs a gamma shape of at least 1, not {brief(self.shape)}")
        return Fraction(0) if self.shape == 1 else -self.rate / self.shape * self._density(self.shape - 1, y)

    @property
    def h_atom(self) -> Exact:
        """The mass of `h` at 0: −λ for exponential claims, else 0. It adds x h_atom g(x) to h's integral."""
        return -self.rate if self.shape == 1 else Fraction(0)
