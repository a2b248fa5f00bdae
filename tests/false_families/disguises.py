"""Changes that keep a claim false at its witness, and its twin true, but lead a prover another way."""

from .draft import lit
from .parts import identity, law, tending_to

_REVERSED = str.maketrans("<>", "><")


def swapped(d):
    goal = d.goal
    goal.left, goal.op, goal.right = goal.right, goal.op.translate(_REVERSED), goal.left


def on_one_side(d):
    d.goal.left, d.goal.right = f"{d.goal.left} - ({d.goal.right})", "0"


def scaled(d):
    factors = [lit(d.positive())] + ["(s^2 + 1)", "2^s"] * ("s" in d.goal.at)
    factor = d.pick(*factors) if d.chance() else d.constant(d.positive(), "@ > 0")
    d.goal.left, d.goal.right = (f"{factor}*({side})" for side in (d.goal.left, d.goal.right))


def with_an_identity(d):
    """The two sides of an identity are added to those of the goal."""
    if d.goal.at.get("s", -1) >= 0:
        left, right = identity(d)
        d.goal.left, d.goal.right = f"{d.goal.left} + {left}", f"{d.goal.right} + ({right})"


def named(d):
    """The left side gets a definition."""
    if not d.goal.at:
        d.goal.left = d.define("constants", d.goal.left)
    elif d.goal.ranges == "s >= 0":
        d.goal.left = d.define("sequences", d.goal.left, "(s)") + "(s)"


def guarded(d):
    """The goal is claimed only for some values of a new constant."""
    if d.goal.ranges:
        value = d.signed()
        d.goal.ranges += f", {d.constant(value)} {d.pick('>', '!=')} {value - d.positive()}"


def after_a_true_goal(d):
    d.true_goals.append("{} = {} for s >= 0".format(*identity(d)))


def beside_a_limit(d):
    """A further assumption, which looks contradictory if a limit is forgotten."""
    limit = lit(d.signed())
    d.sequence(tending_to(d, limit), f"total(diff(@)) = {limit}")


def beside_a_recursion(d):
    recursion = law(d)
    f = d.sequence(f"1 if x == 0 else {recursion.step}")
    d.assume(f"{recursion.recursion(f)} for s >= 1")


def shuffled(d):
    d.rng.shuffle(d.assumptions)


#: In the order in which they apply, each with its probability.
DISGUISES = {
    with_an_identity: 0.1,
    scaled: 0.2,
    swapped: 0.3,
    on_one_side: 0.15,
    named: 0.15,
    guarded: 0.1,
    after_a_true_goal: 0.05,
    beside_a_limit: 0.1,
    beside_a_recursion: 0.05,
    shuffled: 0.5,
}
