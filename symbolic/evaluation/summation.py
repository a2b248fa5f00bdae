"""Infinite sums: enclosed by what their structure shows, else guessed if that is allowed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import comb

from .effort import Divergent, Unshown, Unusable
from .eventual import functions, generating
from .eventual.forms import Eventual, N, constant
from .eventual.operators import Structure
from .eventual.quotients import Quotient
from .eventual.sums import Aim, enclosed_sum, is_accurate
from .guessing import guessed_sum
from .scalars import is_ball, power, sign
from .sequences import Terms
from .series import SeriesOperators
from .unknowns import Value, numbers_in


@dataclass
class Summation(SeriesOperators):
    """All the operators. With ``guesses``, terms with no known form are taken to keep one pattern from ``reach`` on."""

    guesses: bool
    aim: Aim

    def __post_init__(self) -> None:
        self.structure = Structure(self)
        self.has_guessed = False

    def _guess(self, term: Callable[[int], Value], late: int) -> Value:
        self.has_guessed = True
        return guessed_sum(term, self.reach + late, self.effort)

    def endless(
        self, term: Callable[[int], Value], low: int, form: Callable[[], Eventual], late: int = 0
    ) -> Value:
        """term(low) + term(low + 1) + ..., for terms of that ``form``. A guess starts ``late`` terms later."""
        guess = partial(self._guess, lambda n: term(low + n), late + max(0, -low))
        try:
            found = form().from_index(low)
            total = enclosed_sum(term, low, found, self.effort, self.aim)
        except Unshown:
            if self.guesses:
                return guess()
            self.add_up(term, low, low + min(self.reach, 40))  # one undefined term would settle the matter
            raise
        if self.guesses and not (
            found.is_exact or is_accurate(total, self.aim.bits) or is_ball(term(found.start))
        ):
            with suppress(Unusable, Divergent):
                sharper = guess()
                return sharper if not any(map(sign, numbers_in(sharper - total))) else total
        return total

    def beyond(self, f: Terms, s: int, k: int) -> Value:
        """The sum of (x − s)^k f(x) over x > s, for k = 0 or 1."""
        weight = N - constant(s) if k else constant(1)
        return self.endless(lambda x: f(x) * (x - s) ** k, s + 1, lambda: self.structure.form(f) * weight)

    def expanded(self, f: Terms, w: Value, k: int) -> Value:
        """The sum of binomial(n, k) f(n) w^(n − k) over all n ≥ k, for w other than 0."""

        def add() -> Value:
            if not is_ball(w):
                with suppress(Unshown):
                    series = generating.about(self.structure.series(f), w)
                    self.effort.spend(4 + k * series.bottom.degree())
                    return generating.coefficients(series, k + 1)[k]
                with suppress(Unshown, Divergent):
                    return self._by_denominator(f, w, k)
            if k == 0 and w == 1:
                return self.endless(f, 0, partial(self.structure.form, f))
            return self.endless(lambda n: f(n) * (comb(n, k) * w ** (n - k)), k, form)

        def form() -> Eventual:
            terms = self.structure.form(f)
            if not terms.terms:
                return terms
            return terms * functions.binomial(N, constant(k)) * functions.power(constant(w), N - constant(k))

        if is_ball(w):
            return add()
        key = (w, k, self.guesses, self.reach)  # a guess must not pass to an evaluator that makes none
        if key not in f.derived:
            f.derived[key] = add()
        return f.derived[key]

    def _by_denominator(self, f: Terms, w: Value, k: int) -> Value:
        """`expanded` for a recurrence with rational weights, whose first terms may be balls or unknowns."""
        if f.origin[0] != "recurrence":
            raise Unshown("a generating function is not rational")
        bottom, end = f.origin[1]().denominator()
        inverse = generating.coefficients(generating.about(Quotient(1, bottom), w), k + 1)
        self.effort.spend(end * (bottom.degree() + k + 1))
        total = 0
        for n in range(end):
            top = sum(f(n - i) * c for i, c in enumerate(bottom.coeffs()))
            total = (
                top * sum(comb(n, j) * power(w, n - j) * inverse[k - j] for j in range(min(n, k) + 1)) + total
            )
        return total

    def guessed_series(self, part: Callable[[int], Terms], late: int) -> Terms:
        """part(0) + part(1) + ..., with each coefficient guessed."""
        self.has_guessed = True
        self.effort.spend(self.reach + late)
        low = min(0, *(part(i).low for i in range(self.reach + late)))

        def coefficient(n: int, i: int) -> Value:
            if part(i).low < low:
                raise Unusable("a sum of series has ever lower powers of z")
            return part(i)(n)

        return Terms(lambda n: self._guess(partial(coefficient, n), late + abs(n)), None, low)
