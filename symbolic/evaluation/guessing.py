"""Guesses at infinite sums whose terms are seen to obey a recurrence, or to fall steadily.

A guess is evidence, and refutes nothing. The recurrence is fitted to exact terms that lie past every number in
the claim, and must then predict `SURPLUS` more.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from math import ceil, gcd, log

from flint import arb, fmpq, fmpq_mat, fmpq_poly, nmod_mat

from .effort import Divergent, Effort, Unusable
from .eventual.forms import Eventual
from .eventual.generating import decays
from .eventual.quotients import Quotient
from .eventual.sums import Aim, enclosed_sum
from .eventual.terms import between, with_ratio
from .scalars import PRECISION, bits, bounded, divide, is_ball, midpoint, sign
from .unknowns import Form, Value, known, settled

SURPLUS = 8
MAX_START = 1_500
_PRIME = 2**61 - 1
#: Ratios of such sums may have to be recognised in their turn.
_AIM = Aim(PRECISION - 48, 10_000)
_WINDOWS = (16, 28, 48)
#: A sum that obeys no recurrence is added up to so many bits, if that takes no more than so many terms.
_FALLING_BITS, _FALLING_TERMS = 60, 260


class _NoPattern(Unusable):
    """No recurrence can be fitted to some terms, however many there are."""


def guessed_sum(term: Callable[[int], Value], start: int, effort: Effort) -> Value:
    """term(0) + term(1) + ..., if the terms keep to one pattern from ``start`` on."""
    if start > MAX_START:
        raise Unusable("an infinite sum settles too late")
    terms: list[Value] = []
    for window in _WINDOWS:
        effort.spend(start + window * window // 4)
        terms += [bounded(term(n)) for n in range(len(terms), start + window)]
        try:
            rest = _affine_sum(terms[start:], effort)
        except _NoPattern:
            break
        if rest is not None:
            return sum(terms[:start], rest)
    return _falling_sum(term, terms, effort)


def _falling_sum(term: Callable[[int], Value], terms: list[Value], effort: Effort) -> Value:
    """The sum of terms whose ratio seems to tend to a limit below 1, with a margin for those that are left out."""
    terms = list(map(known, terms))
    while all(map(sign, terms[-SURPLUS - 2 :])):
        n, total = len(terms), sum(map(arb, terms))
        ratios = [abs(arb(after) / before) for before, after in pairwise(terms[-SURPLUS - 2 :])]
        rises = [(b - a) * arb(n - SURPLUS + i) ** 1.5 for i, (a, b) in enumerate(pairwise(ratios))]
        limit = ratios[-1] + 2 * rises[-1].max(arb(0)) / arb(n).sqrt()
        if not limit < 1 or any(later > 0 and later > earlier for earlier, later in pairwise(rises)):
            break
        left = 4 * abs(arb(terms[-1])) / (1 - limit)
        excess = float((left / sum(abs(arb(x)) for x in terms)).log()) + _FALLING_BITS * log(2)
        if excess <= 0:
            return total + between(-left, left)
        more = max(SURPLUS, ceil(excess / -float(ratios[-1].log())))
        if n + more > _FALLING_TERMS:
            break
        effort.spend(more)
        terms += [known(bounded(term(i))) for i in range(n, n + more)]
    raise Unusable("the terms of an infinite sum follow no pattern that was tried")


def _affine_sum(terms: list[Value], effort: Effort) -> Value:
    """The sum, unknown by unknown. An unknown that the first terms lack cannot be left open."""
    early = {cell for term in map(settled, terms[:2]) if type(term) is Form for cell in term.weights}
    for term in map(settled, terms):
        if type(term) is Form and not early.issuperset(term.weights):
            known(term)
    forms = [term if type(term) is Form else Form(term, {}) for term in map(settled, terms)]
    total = _recognised_sum([form.constant for form in forms], effort)
    for cell in dict.fromkeys(cell for form in forms for cell in form.weights):
        part = _recognised_sum([form.weights.get(cell, 0) for form in forms], effort)
        if total is None or part is None:
            return None
        total = cell.read() * part + total
    return total


def _recognised_sum(terms: list[Value], effort: Effort) -> Value:
    """The sum of the series that starts with these numbers; None if they show no recurrence."""
    if all(term == 0 for term in terms):
        return 0
    if any(map(is_ball, terms)):
        scale, multiples = _common_factor(terms)
        total = _recognised_sum(multiples, effort)
        return None if total is None else scale * total
    terms = [fmpq(term) for term in terms]
    present = [n for n, term in enumerate(terms) if term != 0]
    stride = gcd(*(n - present[0] for n in present))
    if stride > 1 and len(present) >= SURPLUS + 4:  # as where every claim has the same size
        return _recognised_sum(terms[present[0] :: stride], effort)
    ratio = _term_ratio(terms)
    if max(map(bits, terms)) > 4_000:
        raise _NoPattern("the terms of an infinite sum are too large")
    if ratio and ratio[0].degree() + ratio[1].degree() > 0:
        recurrence = fitted_recurrence(terms, effort) if ratio[0].degree() == ratio[1].degree() else None
        if recurrence is None:
            return _hypergeometric_sum(terms[0], *ratio, effort)
    else:
        recurrence = fitted_recurrence(terms, effort)
    if recurrence is None:
        return None
    if not decays(recurrence):
        raise Divergent
    # Add up the recurrence over all n: each weight multiplies the sum, less its first few terms.
    order = len(recurrence) - 1
    return sum(c * sum(terms[: order - i]) for i, c in enumerate(recurrence)) / sum(recurrence)


def _common_factor(terms: list[Value]) -> tuple[Value, list[Value]]:
    """Balls as rational multiples of the first that is not zero."""
    present = [n for n, term in enumerate(terms) if term != 0 or sign(term) is None]
    multiples: list[Value] = [0] * len(terms)
    multiples[present[0]] = 1
    for before, n in pairwise(present):
        ratio = arb(divide(terms[n], terms[before]))
        guess = nearest_fraction(ratio)
        if ratio.rel_accuracy_bits() < PRECISION * 3 // 4 or not ratio.overlaps(arb(guess)):
            raise _NoPattern("the terms of an infinite sum have irrational ratios")
        multiples[n] = multiples[before] * guess
    return terms[present[0]], multiples


def nearest_fraction(ball: Value) -> Value:
    """The last convergent of a ball's centre whose denominator has at most a quarter of the working bits."""
    centre = midpoint(ball)
    top, bottom, (p, q), (p_before, q_before) = centre.numerator, centre.denominator, (1, 0), (0, 1)
    while bottom:
        whole, rest = divmod(top, bottom)
        if (whole * q + q_before).bit_length() > PRECISION // 4:
            break
        top, bottom, p, q, p_before, q_before = bottom, rest, whole * p + p_before, whole * q + q_before, p, q
    return fmpq(p, q)


def fitted_recurrence(terms: list[Value], effort: Effort) -> list[Value] | None:
    """The shortest c with c[0] t(n) + c[1] t(n−1) + ... = 0, by Berlekamp and Massey's algorithm."""
    if not _may_recur(terms):
        return None
    current, previous, order, gap, last = fmpq_poly([1]), fmpq_poly([1]), 0, 1, fmpq(1)
    for n in range(len(terms)):
        effort.deadline.check()
        miss = sum(c * terms[n - i] for i, c in enumerate(current.coeffs()))
        if miss != 0:
            corrected = current - previous.left_shift(gap) * bounded(miss / last)
            if 2 * order <= n:
                previous, order, gap, last = current, n + 1 - order, 0, miss
            current = corrected
            if 2 * order + SURPLUS > len(terms):
                return None
        gap += 1
    return [current[i] for i in range(order + 1)]


def _may_recur(terms: list[Value]) -> bool:
    """A test modulo a prime, since fractions grow huge in the search for a recurrence that does not exist."""
    width = (len(terms) - SURPLUS) // 2 + 1
    if width < 2 or any(term.q % _PRIME == 0 for term in terms):
        return True
    residues = [int(term.p % _PRIME) * pow(int(term.q % _PRIME), -1, _PRIME) % _PRIME for term in terms]
    return bool(
        nmod_mat([residues[n : n + width] for n in range(len(terms) - width + 1)], _PRIME).rank() < width
    )


def _null_vector(rows: list[list[Value]]) -> list[Value] | None:
    kernel, dimension = fmpq_mat(rows).numer_denom()[0].nullspace()
    return [kernel[i, 0] for i in range(len(rows[0]))] if dimension else None


def _term_ratio(terms: list[Value]) -> tuple[Value, Value] | None:
    """Polynomials P and Q with t(n+1)/t(n) = P(n)/Q(n)."""
    if len(terms) < SURPLUS + 2 or any(term == 0 for term in terms):
        return None
    size = min((len(terms) - SURPLUS) // 2, 12)
    ratios = [after / before for before, after in pairwise(terms)]
    if max(map(bits, ratios)) > 200:
        return None
    rows = [[c * n**i for c in (r.q, -r.p) for i in range(size)] for n, r in enumerate(ratios)]
    vector = _null_vector(rows)
    if vector is None:
        return None
    top, bottom = fmpq_poly(vector[:size]), fmpq_poly(vector[size:])
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    return (top, bottom) if all(top(n) == r * bottom(n) for n, r in enumerate(ratios)) else None


def _hypergeometric_sum(first: Value, top: Value, bottom: Value, effort: Effort) -> Value:
    """The sum of t(n), where t(0) = first and t(n+1)/t(n) = top(n)/bottom(n)."""
    if any(root >= 0 and root.q == 1 for part in (top, bottom) for root, _ in part.roots()):
        raise Unusable("the terms of an infinite sum change their pattern later")
    ratio, terms = Quotient(top, bottom), [arb(1)]

    def term(n: int) -> Value:
        while len(terms) <= n:
            terms.append(terms[-1] * ratio(len(terms) - 1))
        return terms[n]

    return first * enclosed_sum(term, 0, Eventual((with_ratio(ratio, 0, 1),)), effort, _AIM)
