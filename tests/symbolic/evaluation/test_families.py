"""Families, tables, integer sequences and real arguments: their values, and what is shown of their instances."""

import json
from fractions import Fraction
from itertools import product
from math import comb, prod

import pytest

from truetail.exact.exceptions import InputError
from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation import confirmation, findings
from truetail.symbolic.evaluation.instance import Instance, Undefined
from truetail.symbolic.evaluation.search import search

H = {(0, 0): Fraction(1, 4), (0, 2): Fraction(1, 8), (1, 0): Fraction(1, 2), (2, 1): Fraction(1, 8)}
P = [Fraction(1, 2), Fraction(1, 3), 0, Fraction(1, 6)]


def value(formula, define=(), **given):
    names = {"sequences": "h p", "integer_sequences": "n", "constants": "a"}
    claim = Claim.parse(f"{formula} = 0*h(0, 0)", define=define, **names)
    values = {
        "h": lambda x: [H.get((x, y), 0) for y in range(3)],
        "p": P,
        "n": [2, 0, 3],
        "a": Fraction(1, 3),
    }
    return Instance(claim, values | given).evaluate(claim.goals[0])[0]


def sum_of(count, place):
    """The chance that so many pairs from H add up to a place."""
    draws = (
        pairs
        for pairs in product(H, repeat=count)
        if all(sum(p[i] for p in pairs) == place[i] for i in (0, 1))
    )
    return sum(prod(map(H.get, pairs)) for pairs in draws)


def run(goal, *assume, instances=4, **names):
    claim = Claim.parse(goal, assume=assume, **({"sequences": "T f h"} | names))
    return search(claim, Deadline.after(120), instances=instances, asserts_convergence=False)


@pytest.mark.parametrize("place", [(0, 0), (0, 4), (1, 2), (3, 1), (4, 2), (-1, 0), (1, -1)], ids=str)
def test_bivariate_operators_add_up_independent_pairs(place):
    assert value(f"conv(h, h){place}") == sum_of(2, place)
    assert [value(f"power(h, {n}){place}") for n in range(4)] == [sum_of(n, place) for n in range(4)]
    assert value(f"compound(p, h){place}") == sum(p * sum_of(n, place) for n, p in enumerate(P))


def test_a_bivariate_geometric_compound_has_its_closed_form():
    """With p(n) = 2^-n and the masses 1/4 at (0, 0), 1/2 at (1, 0) and 1/4 at (0, 1), the series is 8/(7 - 2x - y)."""
    rows = {0: [Fraction(1, 4), Fraction(1, 4)], 1: [Fraction(1, 2)]}
    given = {"h": lambda x: rows.get(x, []), "p": lambda n: Fraction(1, 2**n)}
    assert value("compound(p, h)(2, 3)", **given) == Fraction(8 * comb(5, 2) * 2**2, 7**6)


def test_a_member_is_arbitrary_at_a_negative_leading_argument_but_no_table_reads_it():
    given = {"h": lambda i: [i + 5, 1]}
    assert [value(text, **given) for text in ("h(-2, 0)", "h(2, -1)", "power(h, 1)(-2, 0)")] == [3, 0, 0]


def test_integer_terms_serve_as_exponents_limits_and_indices():
    assert value("(-a)^n(2) + sum(p(j), j, 0, n(0)) + p(n(2))") == Fraction(-1, 27) + 1


def test_a_definition_takes_real_arguments():
    define = ["u(c, k) = c^k"]
    assert value("u(a, 2) + u(a + 1, 1) + u(a, -1)", define) == Fraction(1, 9) + Fraction(4, 3)
    assert value("u(sqrt(2), 2) - u(sqrt(3), 2)", define).contains(-1)


def test_zero_has_positive_real_powers_only():
    assert (value("0^a"), value("0^0")) == (0, 1)
    for formula in ("0^(-a)", "0^(0*a)"):
        with pytest.raises(Undefined):
            value(formula)


@pytest.mark.parametrize(
    ("given", "words"), [({"h": [1]}, "is a family"), ({"n": [Fraction(1, 2)]}, "integers from 0")]
)
def test_a_value_of_the_wrong_kind_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        value("n(0)", **given)


def test_a_counterexample_gives_every_member():
    laws = ["h(i, x) >= 0 for i >= 1, x >= 0", "total(h(i)) = 1 for i >= 1"]
    example = run("mean(conv(h(1), h(2))) = 2*mean(h(1))", *laws).counterexample
    data = json.loads(json.dumps(example.to_dict()))
    assert set(data["values"]) == {"h(1)", "h(2)"}
    assert data["afterwards"] == {"h(1)": "then zeros", "h(2)": "then zeros"}
    assert data["families"] == {"h": "h(i) is h(1) for i < 1, and h(2) for i > 2"}
    members = [list(map(Fraction, data["values"][name])) for name in ("h(1)", "h(2)")]
    assert all(sum(masses) == 1 and min(masses) >= 0 for masses in members)
    first, second = (sum(x * mass for x, mass in enumerate(masses)) for masses in members)
    assert (Fraction(example.left), Fraction(example.right)) == (first + second, 2 * first)
    assert data["families"]["h"] in str(example)
    assert all(text in example._repr_markdown_() for text in ("$h(2) = (", "h(i) is h(1) for i"))


def test_a_counterexample_gives_the_first_rows_of_a_table():
    rules = ["T(0, k) = indicator(k = 0) for k >= 0", "T(n, k) = T(n-1, k) + T(n-1, k-1) for n >= 1, k >= 0"]
    example = run("T(n, 2) = max(n - 1, 0) for n >= 0", *rules).counterexample
    assert example.values == {f"T({n})": tuple(str(comb(n, k)) for k in range(n + 1)) for n in range(4)}
    assert (example.at, example.left, example.right) == ({"n": "3"}, "3", "2")


START = "T(0, k) = 1 for k >= 0"
STEP = "T(n, k) = T(n-1, k) + 1 for n >= 1, k >= 0"
#: Assumptions that nothing satisfies, although their first cases can be met.
EMPTY = {
    "a divisor vanishes far out": [
        START,
        "T(n, k) = T(n-1, k)/(n*k - floor(exp(4))^2) for n >= 1, k >= 0",
    ],
    "a divisor vanishes on a far line": [
        START,
        "T(n, k) = T(n-1, k)/(n + k - floor(exp(6))) for n >= 1, k >= 0",
    ],
    "two rules differ far out": [START, STEP, "T(n, k) = min(n + 1, floor(exp(5))) for n >= 2, k >= n"],
    "two rules differ on a far diagonal": [
        START,
        STEP,
        "T(n, k) = 0 for n >= 0, k >= 0, n + k = floor(exp(4))",
    ],
    "a sign fails in a far row": [START, STEP, "T(n, k) < exp(5) for n >= 0, k >= 0"],
    "a term gives itself far out": [
        START,
        "T(n, k) = T(n - indicator(n < exp(4)), k) + 1 for n >= 1, k >= 0",
    ],
    "a weight vanishes far out": [
        START,
        "indicator(n < exp(4))*T(n, k) = T(n-1, k)^2 + 1 for n >= 1, k >= 0",
    ],
    "a far member is bound": [
        "T(i, 0) = 1 for i >= 0",
        "T(i, x)*indicator(i > exp(5)) = 0 for i >= 0, x >= 0",
    ],
    "a parameter changes far out": ["f(i) = indicator(i < exp(4)) for i >= 0", "f(i)*T(i, 0) = 1 for i >= 0"],
}


@pytest.fixture
def attempts(monkeypatch):
    """The failures that the search tries to confirm, until it has tried a few. None is looked into any further."""
    tried = []

    def doubt(self, *_):
        self.spent += 10**6 * (len(tried) > 1)

    def confirm(*arguments):
        tried.append(arguments)
        return confirmation.confirm(*arguments)

    monkeypatch.setattr(findings, "confirm", confirm)
    monkeypatch.setattr(findings.Findings, "_doubt", doubt)
    return tried


@pytest.mark.parametrize("name", EMPTY)
def test_nothing_is_refuted_under_assumptions_that_fail_late(name, attempts):
    assert run("T(1, 0) = -1", *EMPTY[name], instances=1).counterexample is None
    assert attempts


@pytest.mark.parametrize(
    "rule", ["n(i) = floor(exp(4)) - i for i >= 0", "2*n(i) = 2 + indicator(i > exp(4)) for i >= 0"]
)
def test_nothing_is_refuted_where_terms_stop_being_integers_from_0(rule, attempts):
    assert run("n(0) = 0", rule, integer_sequences="n", instances=1).counterexample is None
    assert attempts
