"""Recipes for instances: which integers, which shapes of sequence, which pool of numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from random import Random

from ..language.tree import Node, Statement, number
from .effort import Effort, Undefined, Unusable
from .evaluator import Evaluator, Lookup, is_series
from .members import member_names, parts
from .roles import runs_along
from .scalars import rational
from .sequences import Terms
from .shapes import RATIOS, Shape, fitted
from .survey import Survey, dimensions
from .unknowns import Value


def _numbers(text: str) -> tuple[Value, ...]:
    return tuple(rational(Fraction(word)) for word in text.split())


PROBABILITIES = _numbers("1/2 1/3 2/3 1/4 3/4 1/5 2/5 1/6")
SIGNED = _numbers("1 2 3 -1 -2 -3 1/2 -1/2 3/2 1/3 -2/3 5/2 4 5")
POSITIVE = _numbers("1 2 3 1/2 3/2 1/3 4")
_EXTREMES = _numbers("1/20 19/20 10 -10")
COUNTS = (1, 2, 1, 3, 0, 2)
_MAX_SIZE = 400

#: ``recursive``: what a ranged equation seems to define goes on for ever, and the rest is finite.
#: ``finite``: all are finite. ``geometric``: the rest is c r^n. ``mixed``: each is drawn at random.
STYLES = ("recursive", "recursive", "finite", "recursive", "geometric", "recursive", "finite", "mixed")


def styles(survey: Survey) -> tuple[str, ...]:
    """The styles to take in turn. ``level`` makes a sequence constant from some index on."""
    return (*STYLES[:3], "level", *STYLES[4:]) if survey.levelling else STYLES


@dataclass(frozen=True)
class Plan:
    """All that decides an instance. Names late in ``ranking`` are solved for, and early ones are chosen."""

    seed: int
    integers: Mapping[str, int]
    shapes: Mapping[str, Shape]
    ranking: tuple[str, ...]
    pool: tuple[Value, ...]
    descending: bool = False
    #: Values to try first for some cells, and values that some constants must take.
    preferred: Mapping[tuple[str, int], Value] = field(default_factory=dict)
    constants: Mapping[str, Value] = field(default_factory=dict)
    #: A formula to make zero, at one of the first places in the ranges of a goal.
    edge: tuple[Statement, Node] | None = None

    @property
    def rows(self) -> dict[str, range]:
        """The ``rows`` of the families that have finitely many different members."""
        return {name: shape.rows for name, shape in self.shapes.items() if shape.rows}

    def shape(self, name: str) -> Shape:
        """The shape of a sequence, or of a member of a family."""
        family, leading = parts(name)
        shape = self.shapes[family]
        return Shape(0) if shape.closed and shape.rows and shape.rows[-1] in leading else shape

    def rank(self, name: str, index: int = 0) -> tuple[int, ...]:
        """The rank of a constant or a term."""
        family, leading = parts(name)
        return self.ranking.index(family), index, *leading

    def names(self, survey: Survey) -> list[str]:
        """The sequences, with each family as its different members, or as its first ones if there is no end to them."""
        counts = {name: survey.claim.families.get(name, 1) for name in survey.sequences}
        first = {name: self.shapes[name].rows or range(4 if n == 2 else 2) for name, n in counts.items()}
        return [member for name, n in counts.items() for member in member_names(name, n, first[name])]


def subjects(survey: Survey, random: Random | None = None, spare_summed: bool = False) -> list[str]:
    """For each ranged equation, the sequence that it most likely defines.

    A sequence with an assumed total is hard to solve for, so ``spare_summed`` takes another where one will do.
    """
    found: list[str] = []
    equations = [s for s in survey.claim.assumptions if s.relation.op == "=" and (s.ranges or is_series(s))]
    equations = [s for s in equations if not _sets_zeros(s)]
    for statement in sorted(equations, key=lambda s: len(survey.uses(s, survey.sequences))):
        names = [name for name in survey.uses(statement, survey.sequences) if name not in found]
        names = [name for name in names if name not in survey.claim.families or runs_along(statement, name)]
        if spare_summed:
            names = [
                name for name in _at_own_index(statement) if name in names and name not in survey.summed
            ] or names
        if names:
            found.append(random.choice(names) if random else _likeliest(statement, names))
    for statement in survey.claim.assumptions:  # such as f(s) <= f(s-1), which a finite f meets in few ways
        if statement.ranges and statement.relation.op != "=":
            left, right = (side.free_names() for side in statement.relation.args)
            found += [name for name in survey.sequences if name in left & right and name not in found]
    return found


@lru_cache(maxsize=4)
def _usual_subjects(survey: Survey, spare_summed: bool) -> list[str]:
    return subjects(survey, None, spare_summed)


def _sets_zeros(statement: Statement) -> bool:
    """Whether an equation only says where a sequence is zero, which a finite one can be."""
    left, right = statement.relation.args
    return left.op == "at" and left.args[0].op in ("sequence", "member") and right == number(0)


def _at_own_index(statement: Statement) -> list[str]:
    """The sequences that a statement reads at one of its endless indices."""
    indices = {span.name for span in statement.ranges if span.high is None}
    terms = (node.args for node in statement.relation.walk() if node.op == "at")
    return [sequence.name for sequence, index in terms if index.name in indices]


@lru_cache(maxsize=2)
def _formulas(survey: Survey) -> list[str]:
    """The sequences that are given by a formula in their index, such as a polynomial, and so do not end."""
    found = []
    for statement in survey.claim.assumptions:
        left, right = statement.relation.args
        if statement.relation.op == "=" and left.op == "at" and left.args[0].name in _at_own_index(statement):
            index = left.args[1].name
            reads = any(node.op == "at" and index in node.free for node in right.walk())
            found += [left.args[0].name] * (index in right.free and not reads)
    return [name for name in survey.sequences if name in found]


def _not_zero(survey: Survey, integers: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    """The terms that an assumption such as b(k) != 0 or h(0) > 0 needs a sequence to have."""
    for statement in survey.claim.assumptions:
        left, right = statement.relation.args
        strict = statement.relation.op in ("!=", "<", ">") and right == number(0) and not statement.ranges
        if strict and left.op == "at" and left.args[0].op == "sequence":
            sequence, index = left.args
            if index.op == "number" or (index.op == "symbol" and index.name in integers):
                yield sequence.name, min(integers.get(index.name, int(index.value)), _MAX_SIZE)


def _likeliest(statement: Statement, names: list[str]) -> str:
    left, right = (Counter(node.name for node in side.walk()) for side in statement.relation.args)
    return max(
        names, key=lambda name: (bool(left[name] and right[name]), bool(left[name]), left[name] + right[name])
    )


def draw(survey: Survey, style: str, attempt: int, seed: int, effort: Effort) -> Plan:
    """The plan for one attempt. Early attempts are the smallest."""
    random = Random(f"{seed} {attempt}")
    integers = _integers(survey, attempt, random, effort)
    spare = attempt % 4 == 1
    solved = subjects(survey, random, spare) if style == "mixed" else _usual_subjects(survey, spare)
    others = [name for name in (*survey.sequences, *survey.constants) if name not in solved]
    random.shuffle(others)
    ranking = [*others, *solved]
    if style == "finite" and random.random() < 0.75:
        ranking = [*solved, *others]
    formulas = _formulas(survey) if style == "finite" else []
    ranking.sort(key=formulas.__contains__)
    wide = min(max([survey.reach, *integers.values()]) + 2, _MAX_SIZE)
    shapes = {}
    for name in survey.sequences:
        size = 2 + (attempt > 0) if attempt < 2 else random.choice((2, 3, 3, 4, 4, 5))
        if random.random() < (0.5 if survey.reach > 3 else 0.15) and attempt:
            size = max(size, wide)
        zeros = int(attempt > 0 and random.random() < 0.3 and name not in solved)
        kind = random.choice(("finite", "endless", "geometric")) if style == "mixed" else style
        if style == "level" and name in survey.levelling and (attempt < len(STYLES) or random.random() < 0.8):
            shapes[name] = Shape(size + zeros, zeros, ratio=1)
        elif kind == "endless" or name in formulas or (name in solved and style not in ("finite", "mixed")):
            shapes[name] = Shape(max(size, wide), endless=True)
        elif kind == "geometric" and (len(survey.sequences) == 1 or random.random() < 0.7):
            ratio = RATIOS[0] if attempt < len(STYLES) else random.choice(RATIOS)
            shapes[name] = Shape(
                zeros + (1 if attempt < len(STYLES) else random.choice((1, 2, 3))), zeros, ratio=ratio
            )
        else:
            shapes[name] = Shape(size + zeros, zeros)
    for name, index in _not_zero(survey, integers):
        shape = shapes[name]
        shapes[name] = replace(shape, size=max(shape.size, index + 1), zeros=min(shape.zeros, index))
    shapes = fitted(survey, shapes, solved, max(integers.values(), default=0), attempt)
    ranking.sort(key=lambda name: name not in survey.claim.integer_sequences or name in solved)
    descending = style == "finite" and random.random() < 0.7
    pool = _pool(survey, attempt, random)
    preferred = {}
    symbols = [*survey.constants, *survey.sequences]
    if symbols and attempt % 3 == 2:  # one symbol after another starts at 0, and later at other edges
        turn, position = divmod(attempt // 3, len(symbols))
        preferred[symbols[position], 0] = _edges(survey)[turn % len(_edges(survey))]
        if symbols[position] in survey.constants:
            ranking.sort(key=lambda name: name != symbols[position])
    return Plan(random.getrandbits(32), integers, shapes, tuple(ranking), pool, descending, preferred)


def varied(plan: Plan, seed: int) -> Plan:
    """A plan like one that worked, with other numbers, and with some integers and finite sequences smaller."""
    random = Random(f"{plan.seed} {seed}")
    integers = {name: random.choice((n, min(n, 1), min(n, 2), n, 0)) for name, n in plan.integers.items()}
    shapes = {
        name: shape
        if shape.endless or random.random() < 0.7
        else replace(shape, size=random.choice((1, 2, 3)), zeros=0, ratio=None)
        for name, shape in plan.shapes.items()
    }
    return replace(plan, seed=random.getrandbits(32), integers=integers, shapes=shapes)


@lru_cache(maxsize=2)
def _edges(survey: Survey) -> list[Value]:
    """The values at which a factor is likeliest to vanish: 0, ±1 and the literals, the least plain first."""
    literals = sorted(survey.literals, key=lambda value: -abs(value.numerator) * value.denominator)
    signed = (sign * value for value in literals for sign in (1, -1))
    return [rational(value) for value in dict.fromkeys([Fraction(0), *signed, Fraction(1), Fraction(-1)])]


def _pool(survey: Survey, attempt: int, random: Random) -> tuple[Value, ...]:
    special = [0, 1, *_edges(survey)]
    turn = attempt % 7
    if turn == 3:  # zeros and coincidences
        return (0, 1, 1)
    if turn == 5:
        return (random.choice(special), random.choice(special), random.choice(SIGNED))
    if turn == 6:  # extremes, for inequalities
        beyond = (value * scale for value in special if value for scale in (2, rational(Fraction(1, 2))))
        return (*_EXTREMES, *beyond)
    return (POSITIVE, PROBABILITIES, SIGNED)[turn % 3]


def _no_sequence(name: str) -> Terms:
    raise Unusable("only the integers are known")


def _integers(survey: Survey, attempt: int, random: Random, effort: Effort) -> dict[str, int]:
    """Integers that meet the assumptions about integers alone: small ones, and some near the literals."""
    others = [*survey.sequences, *survey.constants]
    conditions = [
        s for s in survey.claim.assumptions if not (s.ranges or dimensions(s) or survey.uses(s, others))
    ]
    far = [mark + step for step in (0, 1, -1, 2) for mark in survey.landmarks]

    def one(trial: int) -> int:
        if not trial and attempt < 4 and len(survey.integers) == 1:
            return (1, 2, 0, 3)[attempt]
        if far and attempt + trial > 1 and random.random() < 0.5:
            return random.choice(far[: len(survey.landmarks) * random.choice((1, 1, 2, 4))])
        return random.randint(0, min(2 + attempt // 2, 6) + trial // 8)

    def met(statement: Statement, values: dict[str, int]) -> bool:
        evaluator = Evaluator(
            survey.claim,
            Lookup(values.__getitem__, _no_sequence),
            effort,
            survey.reach + sum(values.values()) + 2,
            guesses=True,
        )
        try:
            return evaluator.sides(statement, {}) is None or evaluator.holds(statement.relation, {})
        except Undefined:
            return False

    for trial in range(200 if survey.integers else 0):
        values = {name: one(trial) for name in survey.integers}
        if far and not trial and attempt >= 4 and attempt % 2 == 0:  # each landmark has its turn
            turn, position = divmod(attempt // 2 - 2, len(values))
            values[survey.integers[position]] = far[turn % len(far)]
        for statement in conditions:  # mend an equation by walking one of its integers
            names = survey.uses(statement, survey.integers)
            if statement.relation.op == "=" and names:
                name = random.choice(names)
                walk = range(min(4 * (survey.reach + sum(values.values())) + 8, _MAX_SIZE))
                values[name] = next(
                    (n for n in (values[name], *walk) if met(statement, values | {name: n})), 0
                )
        if all(met(statement, values) for statement in conditions):
            return values
    return dict.fromkeys(survey.integers, 0)
