"""The checker's arithmetic and translation, against brute force."""

from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from truetail.symbolic import Claim
from truetail.symbolic.replay.algebra.linear import infeasible
from truetail.symbolic.replay.algebra.terms import atom, factors, lifted, total
from truetail.symbolic.replay.calculus.coefficients import at
from truetail.symbolic.replay.calculus.sums import generating
from truetail.symbolic.replay.cases import Case, granting

INTEGERS = [atom("integer", name=name) for name in "ijk"]
small = st.integers(-3, 3)
polynomials = st.lists(st.tuples(small, st.integers(0, 2), st.integers(0, 2)), max_size=4).map(
    lambda rows: total(c * INTEGERS[0] ** a * INTEGERS[1] ** b for c, a, b in rows)
)


@given(polynomials, polynomials, polynomials)
def test_terms_are_a_field_in_lowest_terms(a, b, c):
    assert (a + b) * c == a * c + b * c
    if b != 0 and c != 0:
        assert a * c / (b * c) == a / b
        assert a / b + a / c == a * (b + c) / (b * c)
        scale, parts = factors(a / b)
        assert lifted(scale) * prod(part**count for part, count in parts) == a / b


@given(st.lists(st.tuples(small, small, small, st.integers(-6, 6), st.booleans()), max_size=6))
def test_inequalities_with_a_solution_are_never_called_infeasible(rows):
    terms = [(total(c * x for c, x in zip(row, INTEGERS, strict=False)) + row[3], row[4]) for row in rows]
    used = [row for number, row in enumerate(rows) if infeasible(terms) >> number & 1]

    def holds(row, point):
        return sum(c * x for c, x in zip(row, point, strict=False)) + row[3] >= row[4]

    assert not used or not any(
        all(holds(row, point) for row in used) for point in product(range(-4, 5), repeat=3)
    )


def test_integers_are_rounded():
    i, x = INTEGERS[0], atom("real", name="x")
    assert infeasible([(2 * i - 1, False), (1 - 2 * i, False)])
    assert not infeasible([(2 * x - 1, False), (1 - 2 * x, False)])


F = [3, -1, 4, 2]


def f(x):
    return F[x] if 0 <= x < len(F) else 0


def tail(t, s):
    return f(s) if t == 0 else sum(tail(t - 1, x) for x in range(s + 1, len(F)))


def choose(x, k):
    return prod(Fraction(x - j, j + 1) for j in range(k)) if k >= 0 else 0


FORMULAS = {
    "f(s + t)": lambda s, t: f(s + t),
    "s^2*2^s*f(s - t)": lambda s, t: s**2 * 2**s * f(s - t),
    "t^s/factorial(s)": lambda s, t: Fraction(t**s, factorial(s)),
    "binomial(s, t)*f(s)": lambda s, t: comb(s, t) * f(s),
    "binomial(s + t - 1, s) + binomial(t - 2, s)": lambda s, t: choose(s + t - 1, s) + choose(t - 2, s),
    "f(s)/(s + 2) + 1/(s + 1)": lambda s, t: Fraction(f(s), s + 2) + Fraction(1, s + 1),
    "sum(x*f(x)*f(s - x), x, 1, s - 1)": lambda s, t: sum(x * f(x) * f(s - x) for x in range(1, s)),
    "sum(f(s - x)/x, x, 1, t)": lambda s, t: sum(Fraction(f(s - x), x) for x in range(1, t + 1)),
    "sum(binomial(x, s)*f(x), x, s, t)": lambda s, t: sum(comb(x, s) * f(x) for x in range(s, t + 1)),
    "sum(max(x - s, 0)*f(x), x, 0, inf)": lambda s, t: sum(max(x - s, 0) * f(x) for x in range(4)),
    "sum(x^s*f(x), x, 0, inf)/factorial(s)": lambda s, t: Fraction(
        sum(x**s * f(x) for x in range(4)), factorial(s)
    ),
    "indicator(s >= t)*f(s) + indicator(s = t)": lambda s, t: (s >= t) * f(s) + (s == t),
    "tail(f, t + 1)(s - 2) + tail(f, 2)(s - t)": lambda s, t: tail(t + 1, s - 2) + tail(2, s - t),
    "cum(f, 2)(s - t)": lambda s, t: sum((s - t - x + 1) * f(x) for x in range(s - t + 1)),
}


@pytest.mark.parametrize("text", FORMULAS)
def test_a_generating_function_has_the_formula_as_its_coefficients(text):
    """The series is made for symbolic t, and then t and the terms of f are put in."""
    assume = [*(f"f({x}) = {value}" for x, value in enumerate(F)), f"f(x) = 0 for x >= {len(F)}"]
    general, special = (
        Claim.parse(f"{text} = 0 for s >= 0", assume=a, sequences="f", integers="t") for a in ([], assume)
    )
    case, known = Case(general, general.goals[0]), Case(special, special.goals[0]).facts
    s, t = case.indices["s"], case.declared["t"]

    def series(facts):
        term, _ = case.relation(case.goal.relation, facts)
        return generating(facts, facts.over(lifted(0), None).substitute(term, {s: facts.fresh}), lifted(0))

    def number(term):
        """A sum of the declared sequence, which the facts leave as an atom."""
        rows = [(c, prod(value(a) ** k for a, k in m)) for m, c in term.top.items()]
        return sum(Fraction(int(c.p), int(c.q)) * x for c, x in rows)

    def value(part):
        order, point = part.args[1].literal, part.args[2].literal
        return sum(comb(x, order) * factorial(order) * f(x) * point ** (x - order) for x in range(order, 4))

    whole, _ = granting(case.facts, series, bool)
    for order, index in product(range(4), range(6)):
        found = at(known, known.substitute(whole, {t: lifted(order)}), lifted(index))
        assert number(found) == FORMULAS[text](index, order), (order, index)
