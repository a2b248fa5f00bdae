"""Builds an instance that meets the assumptions, as far along its sequences as anyone reads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import islice
from typing import NamedTuple
from zlib import crc32

from ..language.tree import Kind, Node, Statement
from .cell_rules import CellRule, cell_rules
from .choices import Inequalities
from .continuations import Continuation
from .effort import Effort, Undefined, Unmet, Unshown, Unusable
from .evaluator import Evaluator, Indices, Lookup, is_series
from .laws import Law, as_unknown, law_of
from .lines import Line, lines
from .members import Descent, parts
from .plans import COUNTS, PROBABILITIES, Plan
from .roles import choosing_indices, read_at
from .scalars import MAX_BITS, SIGNS, bits, certain_sign, divide, is_zero, natural, power, sign
from .sequences import Terms, single
from .survey import Survey, dimensions
from .unknowns import Cell, Form, Value, known, settled

#: How far past a term the assumptions are applied before it is read, as f(s − 2) = ... settles it late.
_LOOKAHEAD = 2
#: An odd multiplier that spreads a checksum, so that cells with like names get unrelated values.
_MIXER = 0x9E3779B1


class Case(NamedTuple):
    """One comparison of numbers that an assumption asks for."""

    relation: str
    difference: Value


def cases(
    evaluator: Evaluator, statement: Statement, level: int, caps: Mapping[str, int] | None = None
) -> Iterator[Case]:
    """The cases in which the furthest of the endless indices is ``level`` past its start, and none past its cap."""
    relation, series = statement.relation.op, is_series(statement)
    if not series and len(statement.ranges) == 1 and (span := statement.ranges[0]).high is None:
        sides = evaluator.sides(statement, {span.name: evaluator.value(span.low, {}) + level})
        if sides is not None:
            yield Case(relation, sides[0] - sides[1])
        return
    endless = [depth for depth, span in enumerate(statement.ranges) if span.high is None]
    coefficients = series and relation == "="

    def choose(furthest: int, depth: int, low: int, high: int | None) -> range:
        if high is not None:
            return range(low, high + 1)
        steps = range(level * (depth == furthest), level + (depth >= furthest))
        cap = (caps or {}).get(statement.ranges[depth].name, level)
        return range(low + steps.start, low + min(steps.stop, cap + 1))

    last = len(statement.ranges)
    for furthest in [*endless, last] if coefficients or not (endless or level) else endless:
        for at in evaluator.points(statement, partial(choose, furthest)):
            yield from _cases_at(evaluator, statement, at, range(level * (furthest == last), level + 1))


def _cases_at(evaluator: Evaluator, statement: Statement, at: Indices, powers: range) -> Iterator[Case]:
    relation, sides = statement.relation.op, evaluator.sides(statement, at)
    if sides is None:
        return
    left, right = sides
    if not is_series(statement):
        yield Case(relation, left - right)
        return
    low = min(left.low, right.low, 0)
    if relation == "=":
        for n in range(powers.start or low, powers.stop):
            evaluator.effort.spend()
            yield Case(relation, left(n) - right(n))
    else:
        differences = (known(left(n) - right(n)) for n in range(low, evaluator.operators.reach + 8))
        yield Case(relation, next((difference for difference in differences if sign(difference)), 0))


class UndefinedAssumption(Unmet):
    """An assumption has no value on this instance, which may be in doubt if some sum was ``guessed``."""

    def __init__(self, statement: Statement, cause: Undefined, guessed: bool) -> None:
        super().__init__(cause.reason)
        self.statement, self.cause, self.guessed = statement, cause, guessed


@dataclass(eq=False)
class _Progress:
    statement: Statement
    sequences: list[str]
    endless: bool
    caps: dict[str, int] = field(default_factory=dict)
    level: int = 0
    busy: bool = False

    @property
    def is_equation(self) -> bool:
        """Whether it is an equation between numbers or series."""
        return self.statement.relation.op == "=" and not self.statement.variable


class Solver:
    """The symbols as unknown cells. Each case of an assumed equation eliminates one of them."""

    def __init__(self, survey: Survey, plan: Plan, effort: Effort) -> None:
        self.survey, self.plan, self.effort = survey, plan, effort
        finite = [shape.size for shape in plan.shapes.values() if not shape.endless]
        self.reach = survey.reach + sum(plan.integers.values()) + max(finite, default=0) + 1
        self.rows = plan.rows
        self.horizon = max(self.reach - survey.reach + survey.assumed + 2, 6)
        #: The families with no end of different members. A term of one is solved for when it is read.
        self.tables = [
            name for name in survey.sequences if name in survey.claim.families and name not in self.rows
        ]
        self._rules = [rule for rule in self.rules if rule.name in self.tables] if self.tables else []
        self.evaluator = Evaluator(survey.claim, self, effort, self.reach, guesses=True)
        self.inequalities = Inequalities(effort)
        self.cells: dict[tuple[str, int], Cell] = {}
        self.chosen: dict[tuple[str, int], Value] = {}
        self.failed = False
        self._terms: dict[str, Terms] = {}
        self._in_order: Counter[str] = Counter()
        self._on_demand, self._descent = False, Descent()
        self._progress = [
            _Progress(s, survey.uses(s, survey.sequences), dimensions(s) > 0, self._caps(s))
            for s in survey.claim.assumptions
        ]
        self._progress.sort(
            key=lambda p: (p.statement.relation.op == "=", len(p.sequences), not self._pins(p))
        )
        self._endless = [p for p in self._progress if p.endless]
        self._laws: dict[str, Law | None] = {}
        self._defining: dict[str, list[_Progress]] = {name: [] for name in survey.sequences}
        for progress in filter(lambda p: p.sequences, self._endless):
            self._defining[max(progress.sequences, key=plan.ranking.index)].append(progress)

    @cached_property
    def rules(self) -> list[CellRule]:
        """The equations that give the terms of the tables and of the endless sequences one by one."""
        endless = [name for name, shape in self.plan.shapes.items() if shape.endless and not shape.rows]
        return cell_rules(self.survey.claim.assumptions, [*self.tables, *endless])

    def solve(self) -> None:
        """Apply the assumptions past every literal in them, every integer and every finite support."""
        horizon = self.horizon
        self.effort.spend(horizon if self._endless else 0)
        late = [p for p in self._progress if self._reads_endless_sum(p) or self._reads_table(p)]
        for progress in self._progress:
            recursion = progress.statement.relation.op == "=" and progress.endless
            if progress not in late and (not recursion or self._pins(progress)):
                self._advance(progress, horizon)
        for progress in self._endless:
            self._start_implicit(progress.statement)
        if self.plan.edge:
            self._reach_edge(*self.plan.edge)
        if self.plan.descending:
            for level in range(horizon, -1, -1):
                for progress in self._endless:
                    if progress.level <= level:
                        self._apply(progress, level)
            for progress in self._endless:
                progress.level = horizon + 1
        self._on_demand = True
        for progress in late:
            self._advance(progress, 0)
        self.extend(horizon)

    def extend(self, level: int) -> None:
        """Apply every assumption up to that level."""
        for step in range(min((p.level for p in self._endless), default=level + 1), level + 1):
            for progress in self._endless:
                self._advance(progress, step)

    def number(self, name: str) -> Value:
        """A constant or an integer, perhaps still unknown."""
        for given in (self.plan.integers, self.plan.constants):
            if name in given:
                return given[name]
        return self._cell(name, 0).read()

    def sequence(self, name: str) -> Terms:
        """A sequence whose terms may still be unknown."""
        if name not in self._terms:
            self._terms[name] = self.shaped(name, partial(self._term, name))
        return self._terms[name]

    def shaped(self, name: str, rule: Callable[[int], Value]) -> Terms:
        """A sequence with those terms, and with what its shape or its law says of all the later ones."""
        shape = self.plan.shape(name)
        terms = Terms(rule, None if shape.endless or shape.ratio is not None else shape.size)
        if shape.ratio is not None:
            terms.origin = Continuation(shape.size, (shape.ratio,)).origin(terms)
        elif shape.endless:
            terms.origin = "recurrence", cache(lambda: self._law(name).recurrence(terms))
        return terms

    def _law(self, name: str) -> Law:
        """The first equation that defines a sequence, which is here taken to be the only one that matters."""
        if name not in self._laws:
            self._laws[name], unknown = None, as_unknown(name, self.sequence(name))
            symbols = Lookup(
                self.number, lambda other: unknown if other == name else self.sequence(other), self.rows
            )
            evaluator = Evaluator(self.survey.claim, symbols, self.effort, self.reach, guesses=True)
            for line in self._lines(evaluator, name):
                with suppress(Unshown, Undefined), self._descent.into(name):
                    self._laws[name] = self._laws[name] or law_of(line, evaluator)
        if (law := self._laws[name]) is None:
            raise Unshown("no equation defines a sequence")
        return law

    def _lines(self, evaluator: Evaluator, name: str) -> Iterator[Line]:
        """The lines that may define a sequence or a member."""
        family, leading = parts(name)
        for rule in (rule for rule in self._rules if rule.name == family):
            with suppress(Unshown, Undefined):
                yield rule.line(evaluator, leading)
        for progress in self._defining[family] if family not in self.tables else ():
            with suppress(Unshown, Undefined):
                yield from lines(evaluator, progress.statement) if progress.is_equation else ()

    def final(self, name: str, index: int | None = None) -> Value:
        """The number that a constant or a term ends up as. A failure here spoils the whole instance."""
        try:
            family, leading = parts(name)
            if index is not None and family in self.tables:
                self.extend(max(min(index, self.horizon + _LOOKAHEAD), *leading) + _LOOKAHEAD)
            elif index is not None and self.plan.shape(name).endless:
                self.extend(index + _LOOKAHEAD)
                self._choose_before(name, index)
            value = known(self.number(name) if index is None else self.sequence(name)(index))
            value = natural(value) if family in self.survey.claim.integer_sequences else value
            self.inequalities.review()
        except BaseException:
            self.failed = True
            raise
        return value

    def _choose_before(self, name: str, index: int) -> None:
        """Give the earlier terms their values first, since a later one that is chosen might leave them none."""
        while self.inequalities.pending and (first := self._in_order[name]) < index:
            self._in_order[name] += 1
            known(self.sequence(name)(first))

    def _start_implicit(self, statement: Statement) -> None:
        """Settle t(0) in an equation such as gf(t) = z*exp(gf(t)), before the right side has it chosen at random."""
        sides = statement.relation.args if statement.relation.op == "=" and not statement.ranges else ()
        for own, other in zip(sides, sides[::-1], strict=True):
            name = own.args[0].name if own.op == "gf" and own.args[0].op == "sequence" else ""
            if other.kind is Kind.SERIES and name in self.survey.claim.depends_on(Statement(other)):
                with suppress(Undefined, Unshown):
                    first, second = (self._first_with(other, name, guess) for guess in PROBABILITIES[:2])
                    if is_zero(first - second):
                        eliminate(self.sequence(name)(0) - first)

    def _first_with(self, series: Node, name: str, guess: Value) -> Value:
        """The constant term of a series, if the sequence ``name`` were ``guess`` and then zeros."""
        symbols = Lookup(self.number, lambda f: single(guess) if f == name else self.sequence(f), self.rows)
        return Evaluator(self.survey.claim, symbols, self.effort, self.reach, guesses=True).value(series, {})(
            0
        )

    def _reach_edge(self, goal: Statement, node: Node) -> None:
        def first(_: int, low: int, high: int | None) -> range:
            return range(low, low + 3 if high is None else min(low + 3, high + 1))

        try:
            places = list(islice(self.evaluator.points(goal, first), 9))
            if places:
                eliminate(self.evaluator.value(node, places[self.plan.seed % len(places)]))
        except Undefined:
            raise Unmet("the formula that was to be zero is undefined") from None

    def _pins(self, progress: _Progress) -> bool:
        """Whether a statement gives a sequence's terms outright, as d(s) = 1 does, and so should come first."""
        statement = progress.statement
        left, right = statement.relation.args
        plain = left.op == "at" and left.args[0].op in ("sequence", "member")
        return plain and right.free <= {*self.plan.integers, *(span.name for span in statement.ranges)}

    def _reads_endless_sum(self, progress: _Progress) -> bool:
        endless = any(self.plan.shapes[name].endless for name in progress.sequences)
        return endless and self.survey.has_endless_sum(progress.statement)

    def _reads_table(self, progress: _Progress) -> bool:
        return any(name in self.tables for name in progress.sequences)

    def _caps(self, statement: Statement) -> dict[str, int]:
        """How far to take each index that only chooses among members and parameters, which then repeat."""
        names = self.survey.uses(statement, self.survey.sequences)
        stops = [self.rows[name].stop for name in names if name in self.rows]
        if not stops or dimensions(statement) < 2 or not set(names).isdisjoint(self.tables):
            return {}
        caps = {}
        for index in choosing_indices(statement):
            shapes = [self.plan.shapes[name] for name in read_at(statement, [index])]
            if not any(shape.endless or shape.ratio not in (None, 1) for shape in shapes):
                caps[index] = max(*stops, 0, *(shape.size for shape in shapes)) + self.survey.assumed
        return caps

    def _term(self, name: str, index: int) -> Value:
        shape, (family, leading) = self.plan.shape(name), parts(name)
        if index < shape.zeros:
            return 0
        if shape.ratio is not None and index >= shape.size:
            return self._term(name, shape.size - 1) * power(shape.ratio, index - shape.size + 1)
        if family in self.tables:
            if (name, index) not in self.cells:
                self._follow_rules(self._cell(name, index), family, (*leading, index))
        elif shape.endless and self._on_demand:
            for progress in self._defining[family]:
                self._advance(progress, index)
        return self._cell(name, index).read()

    def _follow_rules(self, cell: Cell, family: str, place: tuple[int, ...]) -> None:
        for rule in self._rules:
            with self._assuming(rule.statement):
                if rule.name == family and (at := rule.case(self.evaluator, place)) is not None:
                    eliminate(rule.difference(self.evaluator, at), cell)

    def _cell(self, name: str, index: int) -> Cell:
        if (name, index) not in self.cells:
            self.cells[name, index] = Cell(name, index, self.plan.rank(name, index), self._choose)
            if parts(name)[0] in self.survey.claim.integer_sequences:
                self.inequalities.require(">=", self.cells[name, index].read())
        return self.cells[name, index]

    def _choose(self, cell: Cell) -> None:
        key, plan = (cell.name, cell.index), self.plan
        self.effort.spend(8)
        turn, stride = divmod(crc32(f"{cell.name} {cell.index}".encode(), plan.seed) * _MIXER >> 20, 2)
        family, leading = parts(cell.name)
        whole = family in self.survey.claim.integer_sequences
        pool = COUNTS if whole else plan.pool
        turn %= len(pool)
        wishes = [*pool[turn:], *pool[:turn]][:: 1 if stride else -1]
        anywhere = family in self.tables and plan.shapes[family].endless
        furthest = max([cell.index, *map(abs, leading)]) if anywhere else cell.index
        if family in plan.shapes and furthest >= plan.shapes[family].size:
            wishes.insert(0, 0)
        if key in plan.preferred or (family, cell.index) in plan.preferred:
            wishes.insert(0, plan.preferred.get(key, plan.preferred.get((family, cell.index))))
        if whole:
            wishes = [n for n in (*wishes, *range(4, 4 + self.reach)) if type(n) is int]
        cell.value = self.chosen[key] = self.inequalities.pick(cell, wishes)

    def _advance(self, progress: _Progress, level: int) -> None:
        if progress.busy:
            return
        progress.busy = True
        while progress.level <= (level if progress.endless else 0):
            self._apply(progress, progress.level)
            progress.level += 1
        progress.busy = False

    def _apply(self, progress: _Progress, level: int) -> None:
        self.effort.spend()
        statement = progress.statement
        if level > self.horizon and any(rule.statement is statement for rule in self._rules):
            return
        with self._assuming(statement):
            for relation, difference in cases(self.evaluator, statement, level, progress.caps):
                if relation == "=":
                    eliminate(difference)
                else:
                    self.inequalities.require(relation, difference)

    @contextmanager
    def _assuming(self, statement: Statement) -> Iterator[None]:
        try:
            yield
        except Undefined as cause:
            raise UndefinedAssumption(statement, cause, self.evaluator.operators.has_guessed) from None


def eliminate(difference: Value, wanted: Cell | None = None) -> bool:
    """Make a difference zero by solving for one of its cells, if possible the ``wanted`` one.

    Raises Unmet if it is a number other than zero.
    Returns whether it is now zero for certain, and not just as far as balls can tell.
    """
    difference = settled(difference)
    if type(difference) is Form:
        usable = [cell for cell, weight in difference.weights.items() if sign(weight)]
        if usable:
            cell = max(usable, key=lambda cell: (cell is wanted, cell.rank))
            rest = {other: weight for other, weight in difference.weights.items() if other is not cell}
            remainder = Form(difference.constant, rest) if rest else difference.constant
            cell.value = divide(-remainder, difference.weights[cell])
            if bits(cell.value) > MAX_BITS:
                raise Unusable("a number grows too large")
            return True
        difference = known(difference)
    if sign(difference):
        raise Unmet("an assumed equation fails")
    return sign(difference) == 0


def require(relation: str, difference: Value) -> None:
    """Make or find one case true for certain. A difference of None is no case."""
    if difference is None:
        return
    if relation != "=":
        if certain_sign(known(difference)) not in SIGNS[relation]:
            raise Unmet("an assumed inequality fails")
    elif not eliminate(difference):
        raise Unshown("an assumed equation holds only as far as balls can tell")


class Solution:
    """The solver's symbols as plain numbers."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.rows = solver, solver.rows
        self._terms: dict[str, Terms] = {}
        self.numbers = {
            name: solver.final(name) for name in (*solver.survey.integers, *solver.survey.constants)
        }

    def number(self, name: str) -> Value:
        """A constant or an integer."""
        return self.numbers[name]

    def sequence(self, name: str) -> Terms:
        """A sequence, or a member of a family."""
        if name not in self._terms:
            self._terms[name] = self.solver.shaped(name, partial(self.solver.final, name))
        return self._terms[name]
