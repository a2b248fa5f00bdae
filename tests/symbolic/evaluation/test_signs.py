"""What is shown of a formula in two indices holds at each place where it is evaluated."""

from fractions import Fraction
from itertools import product
from random import Random

from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.evaluation.effort import Effort, Unusable
from truetail.symbolic.evaluation.evaluator import Evaluator, Lookup
from truetail.symbolic.evaluation.scalars import sign
from truetail.symbolic.evaluation.sequences import Terms
from truetail.symbolic.evaluation.tabulation.regions import Linear, bounds, unknown
from truetail.symbolic.evaluation.tabulation.scopes import Scope
from truetail.symbolic.evaluation.tabulation.signs import Analysis

INTEGERS = [
    "{} + {}",
    "{} - {}",
    "{}*{}",
    "min({}, {})",
    "max({}, {})",
    "floor(({})/2)",
    "indicator({} < {})",
    "abs({})",
]
NUMBERS = [
    "{x} + {y}",
    "{x} - {y}",
    "{x}*{y}",
    "{x}/{y}",
    "{x}^{i}",
    "rising({x}, {i})",
    "factorial({i})",
    "f({i})",
]
NUMBERS += [
    "sum({x}*(j - k), j, {i}, {l})",
    "product({x} + j, j, {i}, {l})",
    "power(f, {i})({l})",
    "sqrt({x})",
]
NUMBERS += [
    "conv(f, seq(j + n, j))({i})",
    "cum(seq(j*k, j))({i})",
    "coeff((1 + n*z)/(k + z*gf(f)), abs({i}))",
    "{i}",
]
RANGES = ["n >= 0, k >= 0", "n >= 1, 1 <= k <= n", "n >= 2, k > n", "n >= 0, k >= 1, n + k > 2, k != 2"]


def integer(random, depth):
    if not depth:
        return random.choice(["n", "k", "n", "k", "0", "1", "2"])
    return f"({random.choice(INTEGERS).format(*(integer(random, random.randrange(depth)) for _ in 'xy'))})"


def formula(random, depth):
    if not depth:
        return integer(random, random.randrange(2))
    parts = {key: formula(random, random.randrange(depth)) for key in "xy"}
    return f"({random.choice(NUMBERS).format(**parts, **{key: integer(random, random.randrange(2)) for key in 'il'})})"


def test_a_formula_is_defined_and_has_one_of_its_signs_in_every_case():
    random, decided = Random(0), 0
    for _ in range(200):
        text = f"{formula(random, 2)} = 0 for {random.choice(RANGES)}"
        claim, effort = Claim.parse(text, sequences="f"), Effort(Deadline.after(120), 10**6)
        f, goal = Terms([2, 0, 1].__getitem__, 3), claim.goals[0]
        evaluator = Evaluator(claim, Lookup(int, {"f": f}.__getitem__), effort, 8, guesses=False)
        analysis = Analysis(evaluator, (), {}, lambda _: None)
        try:
            signs = analysis.number(goal.relation, analysis.cases(goal.ranges, goal.guards, Scope(effort)))
        except Unusable:
            continue
        decided += len(signs) < 3
        for at in evaluator.points(
            goal, lambda _, low, high: range(low, low + 4 if high is None else high + 1)
        ):
            sides = evaluator.sides(goal, at)
            assert sides is None or sign(sides[0]) in {*signs, None}, (text, at)
    assert decided > 60


def test_bounds_hold_at_every_point_of_a_region():
    random, found = Random(0), 0

    def draw():
        return unknown(0) * random.randint(-3, 3) + unknown(1) * random.randint(-3, 3) + random.randint(-4, 6)

    def at(form: Linear, point) -> Fraction:
        return form.constant + sum(weight * point[key] for key, weight in form.weights.items())

    for _ in range(60):
        facts, form = [draw() for _ in range(3)], draw()
        limits = bounds(facts, form, Effort(Deadline.after(120), 10**6))
        points = [p for p in product(range(-5, 6), repeat=2) if all(at(fact, p) >= 0 for fact in facts)]
        assert limits is not None or not points
        for point in points:
            low, high = limits
            assert low is None or low <= at(form, point)
            assert high is None or at(form, point) <= high
        found += bool(points) and limits != (None, None)
    assert found > 20
