"""Panjer's recursion."""

from dataclasses import replace
from typing import Any

from ..aggregates import Aggregate, Collective
from ..aggregates.late import LateCount
from ..backends import Backend
from ..certified.rates import Work
from ..counts import Count
from ..recursions import Recursion, convolution_power, panjer
from ..scalars import is_infinite, power, surely
from .base import Effort, LinearMethod


def _panjer_class(model: Aggregate) -> LateCount | None:
    """The count's recursion, if it is in the (a, b, 0) or the (a, b, 1) class."""
    late = LateCount.of(model)
    return late if late is not None and len(late.a) == 1 and late.m <= 1 else None


def _all_or_nothing(count: Count) -> bool:
    """Whether N is 0 or its greatest value n, that is whether E N (n − N) = 0."""
    n = count.greatest
    if n is None or count.least == n:
        return n is not None
    mean = count.factorial_moment(1)
    return count.least == 0 and not is_infinite(mean) and count.factorial_moment(2) == (n - 1) * mean


class Panjer(LinearMethod):
    """Panjer (1981), for the (a, b, 0) and (a, b, 1) classes.

    In the second, the recursion runs on the law given at least one claim, times its probability, and p(0) is
    added at the end. The binomial at p = 1, zero-modified or not, takes the recursion's limit.
    """

    name = "panjer"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if isinstance(model, Collective) and (_panjer_class(model) or _all_or_nothing(model.count)):
            return None
        return "it needs a count with p(n) = (a + b/n) p(n-1) for all n >= 2"

    def stable(self, model: Collective, points: int) -> bool:
        late = _panjer_class(model)
        if late is None:
            return False
        # a + b x/s is linear in x/s, so its ends decide: x = s, and the least x over the greatest s.
        [a], [b] = late.a, late.b
        least = min(max(model.severity.least, 1), points - 1)
        return surely(a + b >= 0) and surely(a * (points - 1) + b * least >= 0)

    def effort(self, model: Any, work: Work) -> Effort:
        return Effort.of(work.points, work.reach, is_linear=True)

    def recursion(self, model: Collective, points: int, backend: Backend) -> Recursion:
        count, severity = model.count, model.severity
        late = _panjer_class(model)
        if late is None:
            n, m = count.greatest or 0, severity.least
            none = 0 if count.least == n else count.pmf(0)
            start = backend.convert((1 - none) * power(severity.mass(m), n))
            limit = convolution_power(n, severity.masses(points, backend, first=m), start, points, backend)
            return replace(limit, shift=n * m, offset=[] if none == 0 else [backend.convert(none)])
        a, b = backend.coefficient(late.a[0]), backend.coefficient(late.b[0])
        head, r = ([backend.convert(value) for value in part] for part in late.terms())
        h = severity.masses(points, backend)
        return replace(panjer(a, b, h, backend.convert(late.start()), points, backend, *r), offset=head)
