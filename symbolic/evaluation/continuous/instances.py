"""Values for a claim's symbols that have a chance of meeting its assumptions."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import partial
from random import Random

from flint import fmpq

from ...language.claim import Claim
from ...language.continuous import variables
from ...language.tree import Node, Statement
from ..effort import Effort, Undefined, Unmet
from ..scalars import certain_sign, divide, rational
from ..unknowns import Value
from .bumps import NOUGHT, Bump, Shape, combined
from .functions import Functions
from .numbers import Terms

_1, _2, _HALF = fmpq(1), fmpq(2), fmpq(1, 2)
#: Six densities, then functions that are none.
FUNCTIONS: dict[str, Shape] = {
    "exp(-x)": {Bump(rate=-_1): 1},
    "indicator(x <= 1)": {Bump(NOUGHT, _1): 1},
    "4*x*exp(-2*x)": {Bump(rise=_1, rate=-_2): 4},
    "2*exp(-2*x)": {Bump(rate=-_2): 2},
    "indicator(x > 1)*exp(1 - x)": {Bump(_1, rate=-_1): 1},
    "indicator(x <= 2)*x/2": {Bump(NOUGHT, _2, _1): _HALF},
    "3*exp(-x)": {Bump(rate=-_1): 3},
    "(1 - 2*x)*exp(-x)": {Bump(rate=-_1): 1, Bump(rise=_1, rate=-_1): -2},
    "1": {Bump(): 1},
    "sqrt(x)": {Bump(rise=_HALF): 1},
    "exp(-x)/sqrt(x)": {Bump(rise=-_HALF, rate=-_1): 1},
}
_NUMBERS = [Fraction(k, 12) for k in (12, 24, 6, 36, 18, 4, 3, 30, 8, 48, 0, -12, -6, -24)]
_DRAWS, _ITERATIONS = 200, 32


def drawn(claim: Claim, rng: Random, effort: Effort) -> tuple[Functions, dict[str, str]]:
    """An instance, and the formula of each declared function. Most assumptions are still to be checked."""
    instance, formulas = Functions(claim, effort), {}
    for name in claim.functions:
        formulas[name] = rng.choice(list(FUNCTIONS)[: rng.choice([6, len(FUNCTIONS)])])
        instance.shapes[name] = FUNCTIONS[formulas[name]]
    for name in claim.sequences:
        whole = name in claim.integer_sequences
        weights = [rng.randint(1, 4) for _ in range(rng.randint(3, 4))]
        instance.sequences[name] = Terms([w if whole else fmpq(w, sum(weights)) for w in weights])
    for statement in claim.assumptions:
        _follow_recursion(instance, statement)
    _draw_numbers(instance, rng)
    for statement in claim.assumptions:
        if solved := _iterate(instance, statement):
            formulas[solved] = "the solution of its equation"
    return instance, formulas


def _draw_numbers(instance: Functions, rng: Random) -> None:
    """Draw until the comparisons of plain numbers hold. A constant that an assumption gives takes that value."""
    claim = instance.claim
    numeric = [s for s in claim.assumptions if not (s.ranges or s.guards or s.variable)]
    given = {
        name.name: (formula, statement)
        for statement in reversed(numeric)
        for name, formula in (statement.relation.args[::-1], statement.relation.args)
        if statement.relation.op == "=" and name.op == "symbol"
        if name.name in claim.constants or formula.kind is name.kind
        if name.name not in claim.depends_on(Statement(formula))
    }
    literals = [node.value for node in claim.nodes() if node.op == "number" and node.value <= 1_000]
    pool = _NUMBERS * 3 + [near for value in set(literals) for near in (value, value + 1, value / 2)]
    counts = [1, 2, 3, 0, 4] * 3 + [int(value) + 1 for value in set(literals) if value < 30]
    plain = [s.relation for s in numeric if claim.depends_on(s) <= {*claim.constants, *claim.integers}]
    for _ in range(_DRAWS):
        instance.values.update({name: rational(rng.choice(pool)) for name in claim.constants})
        instance.values.update({name: rng.choice(counts) for name in claim.integers})
        with suppress(Undefined):
            for name, (formula, _) in reversed(given.items()):
                instance.known.clear()
                instance.values[name] = instance.number(formula, {})
            natural = all(instance.values[name] >= 0 for name in claim.integers)
            if natural and all(relation.op == "=" or instance.holds(relation, {}) for relation in plain):
                return instance.known.clear()
    raise Unmet


def _follow_recursion(instance: Functions, statement: Statement) -> None:
    """Let an equation for all n from some literal on give the terms of a sequence that it takes at n."""
    if statement.relation.op != "=" or statement.variable or statement.guards or len(statement.ranges) != 1:
        return
    (span,) = statement.ranges
    for node in statement.relation.walk() if span.high is None and span.low.op == "number" else ():
        if node.op == "at" and (node.args[0].op, node.args[1].name) == ("sequence", span.name):
            first = (instance.sequences[node.args[0].name].first + [0] * 30)[: int(span.low.value)]
            instance.sequences[node.args[0].name] = Terms(first, partial(_solved, instance, statement, first))
            return


def _solved(instance: Functions, statement: Statement, first: list[Value], n: int) -> Value:
    """The next term, if the equation is linear in it."""
    gaps = []
    for guess in (0, 1):
        first.append(guess)
        try:
            gaps.append(instance.number(Node("-", statement.relation.args), {statement.ranges[0].name: n}))
        finally:
            del first[n:]
    if certain_sign(gaps[0] - gaps[1]) == 0:
        raise Unmet
    return divide(gaps[0], gaps[0] - gaps[1])


def _iterate(instance: Functions, statement: Statement) -> str | None:
    """Solve c g(x) = ... for a declared function g by Picard's iteration, and return its name."""
    if not statement.variable or statement.ranges or statement.guards or statement.relation.op != "=":
        return None
    left, right = statement.relation.args
    *scales, value = left.args[0].args if left.args[0].op == "*" else left.args[:1]
    if value.op != "value" or value.args[0].op != "function" or any(map(variables, scales)):
        return None
    name, scale = value.args[0].name, divide(1, instance.number(scales[0], {})) if scales else 1
    for _ in range(_ITERATIONS):
        old, instance.shapes[name] = instance.shapes[name], combined((scale, instance.function(right, {})))
        instance.known.clear()
        if old == instance.shapes[name]:
            return name
    instance.iterated.add(name)
    instance.enclosed = False
    return name
