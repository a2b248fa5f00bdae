"""The rules of telescoping keep every value, and refuse a step that lacks its side condition."""

import copy
import json
from contextlib import nullcontext, suppress
from fractions import Fraction
from itertools import product
from math import factorial, prod
from pathlib import Path

import pytest

from truetail.symbolic import Claim
from truetail.symbolic.replay import replay
from truetail.symbolic.replay.algebra.limits import Unjustified
from truetail.symbolic.replay.algebra.terms import ONE, ZERO, Z, atom, bound
from truetail.symbolic.replay.calculus.decay import tends_to_zero
from truetail.symbolic.replay.calculus.ratios import aligned, cancel
from truetail.symbolic.replay.cases import Case
from truetail.symbolic.replay.fields import Step
from truetail.symbolic.replay.goals import Goal
from truetail.symbolic.replay.rules import inferred
from truetail.symbolic.replay.telescoping import CHANGES, INFERENCES

STORED = sorted((Path(__file__).parent / "format1").glob("telescoping-*.json"))
RULES = {*INFERENCES, *CHANGES}
CLAIM = Claim.parse("m + n + x = 0", integers="m n", constants="x")
CASE = Case(CLAIM, CLAIM.goals[0])
FACTS, (M, N, X), K = CASE.facts, map(CASE.declared.get, "mnx"), CASE.facts.fresh


def over_factorial(x):
    return atom("reciprocal", x)


def binomial(x, k):
    return atom("binomial", x, k)


def value(term, point):
    """A term at a point, by the definitions of its atoms."""

    def of_atom(part):
        if part.name:
            return Fraction(point[part.name])
        x, y = (value(argument, point) for argument in (part.args[0], part.args[-1]))
        if part.op == "reciprocal":
            return Fraction(1, factorial(int(x))) if x >= 0 else 0
        if part.op == "power":
            return x**y if x or y >= 0 else 0
        return Fraction(prod(x - i for i in range(int(y))), factorial(int(y))) if y >= 0 else 0

    top, below = (
        sum(Fraction(str(c)) * prod(of_atom(a) ** k for a, k in monomial) for monomial, c in side.items())
        for side in (term.top, term.below)
    )
    return Fraction(top) / below


def own_steps(data):
    pending = [data["proofs"]]
    for item in pending:
        pending += [
            x for x in (item.values() if isinstance(item, dict) else item) if isinstance(x, dict | list)
        ]
    return [item for item in pending if isinstance(item, dict) and item.get("rule") in RULES]


def spoilings(step):
    """Other values for each field. None leaves it out."""
    for key, old in step.items():
        if key == "cofactors":
            yield from ((key, [*old[:i], f"1 + {old[i]}", *old[i + 1 :]]) for i in range(len(old)))
        elif key in ("low", "high"):  # a few terms more or fewer may give the same fact
            yield key, f"100 + {old}"
        elif key in ("antidifference", "left", "right"):  # and so may an added constant
            yield key, f"{old.split(' ; ')[0].split(' + ')[0]} + {old}"
        elif key != "rule":
            yield key, old[1:] if key == "uses" else f"1 + {old}"
        yield from ((key, new) for new in (None, {}) if key != "rule")


def test_the_stored_certificates_have_each_kind_of_step():
    assert {step["rule"] for path in STORED for step in own_steps(json.loads(path.read_text()))} == RULES


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_no_field_can_be_spoiled(path):
    data, accepted = json.loads(path.read_text()), []
    assert replay(data).accepted
    for number, step in {step["rule"]: (i, step) for i, step in enumerate(own_steps(data))}.values():
        for key, new in spoilings(step):
            changed = copy.deepcopy(data)
            own_steps(changed)[number].pop(key)
            own_steps(changed)[number].update({} if new is None else {key: new})
            accepted += [(step["rule"], key, new)] * replay(changed).accepted
    assert accepted == []


@pytest.mark.parametrize(
    "terms",
    [
        [over_factorial(N - M + j) for j in (-2, 0, 3)],
        [binomial(X + i, N + j) for i, j in ((0, 2), (1, 3), (-1, 4), (0, 3))],
        [
            binomial(X - N, N + 1),
            ONE / over_factorial(N + 1) + over_factorial(N + 2),
            binomial(X - N - 1, N + 1),
        ],
        [atom("power", X, N + j) for j in (0, 2)],
    ],
)
def test_a_family_keeps_its_values_at_zeros_too(terms):
    images = aligned(FACTS, terms)
    assert images != terms
    for point in (
        dict(zip("mnx", p, strict=True)) for p in product(range(4), range(4), (-2, 0, 1, Fraction(1, 2)))
    ):
        assert [value(term, point) for term in images] == [value(term, point) for term in terms]


@pytest.mark.parametrize(
    ("terms", "point"),
    [
        ([atom("power", X, N), -X * atom("power", X, N - 1)], {"n": 0, "x": 0}),
        ([binomial(X, N), -X * binomial(X - 1, N - 1) / (N + 1)], {"n": 0, "x": 1}),
        (
            [over_factorial(N) * atom("power", X, N), -X * over_factorial(N) * atom("power", X, N - 1)],
            {"n": 0, "x": 0},
        ),
    ],
)
def test_terms_do_not_cancel_where_one_point_stands_apart(terms, point):
    assert sum(value(term, point) for term in terms) != 0
    with suppress(Unjustified):
        assert not cancel(FACTS, terms)


def test_powers_of_zero_cancel_where_factorials_remove_the_negative_ones():
    e = N - M
    terms = [
        over_factorial(e + 1) * (e + 1) * atom("power", X, e + 1),
        -X * over_factorial(e) * atom("power", X, e),
    ]
    assert {sum(value(t, {"m": m, "n": 1, "x": x}) for t in terms) for m in range(4) for x in (0, 2)} == {0}
    assert cancel(FACTS, terms)


@pytest.mark.parametrize(
    ("term", "tends"),
    [
        (K / (K + 1) ** 2, True),
        (K / (K + 1), False),
        (atom("power", -ONE, K) * K / (K + 1), False),
        (K**3 / atom("power", 2 * ONE, K), True),
        (atom("power", 2 * ONE, K) / (K + 1) ** 3, False),
        (atom("power", X, K), False),
        (atom("power", X, K) * over_factorial(K), True),
        (over_factorial(N - K) * over_factorial(K), True),
        (over_factorial(X - K), False),
        ((over_factorial(K) ** 2 / over_factorial(2 * K)) ** 2 / atom("power", 2 * ONE, K) ** 4, True),
        (
            K * (over_factorial(K) ** 2 / over_factorial(2 * K)) ** 2 / atom("power", 2 * ONE, K) ** 4,
            False,
        ),  # 1/pi
    ],
)
def test_what_tends_to_zero(term, tends):
    assert tends_to_zero(FACTS, term, ZERO) == tends


def finite(body, low, high):
    return bound("sum", body, K, low, high)


def endless(body, point):
    return atom("series", bound("terms", body, K), ZERO, point)


@pytest.mark.parametrize(
    ("term", "g", "low", "high", "reason"),
    [
        (
            finite(ONE / ((K - M) * (K - M + 1)), ZERO, N),
            ONE / (M - K),
            ZERO,
            N,
            "not shown to be the differences",
        ),
        (finite(2 * K + 1, M, N), K**2, M, N, "the range may be reversed"),
        (finite(2 * K + 1, ZERO + 2, N), K**2, ZERO, N, "the range of a sum may be reversed"),
        (finite(2 * K + 1, ZERO, M), K**2, ZERO, N, "not shown to be zero"),
        (finite(K, ZERO, N) ** 2, ZERO, ZERO, N, "no linear combination"),
        (finite(2 * K + 1, ZERO, N) * K, K**2, ZERO, N, "not in force"),
        (finite(2 * K + 1, ZERO, N), K**2 + Z, ZERO, N, "a series where"),
        (finite(ONE / ((K + 1) * (K + 2)), ZERO, N), -ONE / (K + 1), ZERO, None, "no common range"),
        (endless(ONE / ((K + 1) * (K + 2)), ONE), K / (K + 1), ZERO, None, "not shown to tend to zero"),
    ],
    ids=range(9),
)
def test_a_sum_without_its_side_condition_does_not_telescope(term, g, low, high, reason):
    fields = {"rule": "telescoping", "term": term, "antidifference": g, "low": low}
    with pytest.raises(Unjustified, match=reason):
        inferred(CASE, FACTS, Step(fields | ({"high": high} if high else {})), [])


@pytest.mark.parametrize(
    ("times", "root"),
    [(N**2 - 7 * N + 3, False), (2 * N - 3, False), (N**2 - 9, True), (X**2 - 2, True), (ZERO, True)],
)
def test_a_multiplier_may_have_no_root(times, root):
    goal, step = Goal(FACTS, M, "="), Step({"rule": "ratios", "times": times})
    with pytest.raises(Unjustified, match="may be zero") if root else nullcontext():
        assert CHANGES["ratios"](goal, step, []).term == times * M


def test_a_series_with_a_pole_is_no_factor_of_a_convolution():
    fields = {"rule": "convolution", "left": ONE / Z, "right": ONE / (1 - Z), "index": N}
    with pytest.raises(Unjustified, match="pole"):
        inferred(CASE, FACTS, Step(fields), [])


def test_only_the_factors_of_a_binomial_coefficient_inherit_that_it_is_not_zero():
    facts = FACTS.assuming(N - 3, ">=").assuming(binomial(X, N), "!=")
    lines = [(X - i) * scale for i in (-ONE, ZERO, 2 * ONE, 3 * ONE, N - 1, N) for scale in (1, -2)]
    runs = [binomial(top, N + j) for j in (-2, -1, 0, 1) for i in range(-2, 3) for top in (X + i, N - X + i)]
    points = [{"n": n, "x": x} for n in range(3, 6) for x in range(-8, 12)]
    points = [point for point in points if value(binomial(X, N), point)]
    for term in (*lines, *runs):
        assert facts.proves(term, "!=") == all(value(term, point) for point in points), term
