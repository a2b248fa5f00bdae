"""The law of the claims on independent policies."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ..backends import Backend, Number
from ..counts import Binomial
from ..scalars import Exact
from .base import Aggregate


@dataclass(frozen=True, repr=False)
class Individual(Aggregate):
    """The sum over policies that each pay one amount with one probability."""

    _step: Fraction
    classes: tuple[tuple[int, Exact, int], ...]
    """(amount/step, probability, policies) for each kind of policy that can pay something."""

    @property
    def step(self) -> Fraction:
        return self._step

    @property
    def greatest(self) -> int:
        return sum(index * policies for index, _, policies in self.classes)

    def finite_moments(self, order: int) -> int:
        return order

    def lattice_moments(self, order: int, backend: Backend, method: str | None = None) -> list[Number]:
        if order <= 2:  # means and variances add, which is far quicker
            means = [backend.convert(q) * (index * n) for index, q, n in self.classes] if order else []
            mean, stays = (
                backend.tidy(backend.sum(means)),
                (backend.convert(1 - q) * i for i, q, _ in self.classes),
            )
            return (
                [mean, backend.tidy(mean * mean + backend.dot(means, stays))]
                if order == 2
                else [mean][:order]
            )
        orders = range(order + 1)
        choices = [backend.vector([backend.convert(math.comb(j, i)) for i in range(j + 1)]) for j in orders]
        total = backend.vector([backend.one, *[backend.zero] * order])
        for index, q, policies in self.classes:
            claims = Binomial(policies, q).weighted_moments(Fraction(1), order)
            own = [backend.convert(moment * index**j) for j, moment in enumerate(claims)]
            sums = (backend.dot(choices[j] * total[: j + 1], own[j::-1]) for j in orders)
            total = backend.vector([backend.tidy(value) for value in sums])
        return list(total[1:])
