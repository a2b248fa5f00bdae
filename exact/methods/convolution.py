"""The definition of a law, as a finite sum."""

from fractions import Fraction
from typing import Any

from ..aggregates import Aggregate, Collective, Individual
from ..backends import Backend, Number
from ..certified.rates import Work
from ..counts.logderivative import rational_product
from ..recursions.operators import convolve, padded
from ..scalars import Exact, power
from .base import Effort, Method


def _binomial_masses(n: int, q: Exact, terms: int, backend: Backend) -> list[Number]:
    """The first masses of binomial(n, q), for q below 1. Each is rounded once."""
    masses, mass = [], power(1 - q, n)
    for j in range(min(terms, n + 1)):
        masses.append(backend.convert(mass))
        mass = mass * ((n - j) * q / ((j + 1) * (1 - q)))
    return masses


def _portfolio(model: Individual, points: int, backend: Backend) -> list[Number]:
    certain = min(sum(index * policies for index, q, policies in model.classes if q == 1), points)
    room = points - certain
    laws = [
        (index, _binomial_masses(policies, q, -(-room // index), backend))
        for index, q, policies in model.classes
        if q != 1
    ]
    return padded([*[backend.zero] * certain, *_spaced_product(laws, room, backend)], points, backend.zero)


def _spaced_product(laws: list[tuple[int, list[Number]]], points: int, backend: Backend) -> list[Number]:
    """The convolution of laws that each have their masses at the multiples of an index."""
    if all(isinstance(mass, Fraction) for _, masses in laws for mass in masses):
        # Over one denominator, this is far quicker than reducing a long fraction at every step.
        zero = backend.zero
        spread = [
            [zero if x % index else masses[x // index] for x in range((len(masses) - 1) * index + 1)]
            for index, masses in laws
        ]
        return [backend.convert(value) for value in rational_product(spread, points)]
    f = backend.vector([backend.one])
    for index, masses in laws:
        total = backend.vector([backend.zero] * min(len(f) + index * (len(masses) - 1), points))
        for claims, mass in enumerate(masses):
            part = total[claims * index :][: len(f)]
            part += f[: len(part)] * mass
        f = total
    return [backend.tidy(value) for value in f]


def horner_effort(most: int | None, work: Work, least: int = 1) -> Effort:
    """Of one convolution with the claims for each number of them, up to `most`."""
    claims = min(most or work.points, work.points / least)
    length = min(work.points - claims * least / 2, claims * work.reach / 2 + 1)
    return Effort.of(length, work.reach, claims)


class Convolution(Method):
    """f = Σ q(n) h^{*n} by Horner's rule, for any count.

    q is the law of the number of claims above zero, and h the law of such a claim. Then h^{*n} vanishes below
    n, so that the sum is finite, and nothing is cut off.

    A portfolio is the convolution of one binomial law for each kind of policy.
    """

    name = "convolution"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        return (
            None if isinstance(model, Collective | Individual) else "it needs a compound law or a portfolio"
        )

    def stable(self, model: Aggregate, points: int) -> bool:
        return True

    def effort(self, model: Any, work: Work) -> Effort:
        if isinstance(model, Individual):
            terms = sum(min(n, work.points / index) + 1 for index, _, n in model.classes)
            return Effort(terms * work.points, 4 * terms)
        return horner_effort(model.count.greatest, work, max(model.severity.least, 1))

    def run(
        self, model: Collective | Individual, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        if isinstance(model, Individual):
            return _portfolio(model, points, backend)
        count, severity = model.count, model.severity
        at_zero, m = severity.mass(0), max(severity.least, 1)
        positive = backend.coefficient(1 - at_zero)
        h = [mass / positive for mass in severity.masses(points - m, backend, first=m)]
        most = (points - 1) // m if count.greatest is None else min((points - 1) // m, count.greatest)
        q = [
            backend.convert(c * power(1 - at_zero, n))
            for n, c in enumerate(count.pgf_expansion(at_zero, most + 1))
        ]
        f = [q[most]]
        for n in reversed(range(most)):
            f = [q[n], *[backend.zero] * (m - 1), *convolve(h, f, points - (n + 1) * m, backend)]
        return padded(f, points, backend.zero)
