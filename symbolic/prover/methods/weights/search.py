"""The search for weights: take one known inequality after another away from a goal, smallest remainder first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from itertools import count

from ....replay.algebra.conditions import Wanted
from ....replay.algebra.facts import Facts, Relation, negated
from ....replay.algebra.limits import Unjustified
from ....replay.algebra.terms import ONE, Term, depends, factors, product, split, within
from ....replay.cases import Case
from ....replay.fields import Step
from ....replay.goals import Goal, is_empty, summing, where
from ....replay.orders import has_sign
from ...derivation import Known, Move, Moves
from ..equations import closing
from .instances import instances
from .numbers import number_divisors, quotients, taken
from .options import Divisor, Option, Outcome, Prover, divisor, weighed
from .series import is_hopeless, series_divisors, series_options, unknowns, wholes
from .sums import sum_options

#: The goals that one search may look at: at each depth of nesting, in all, and in all for a series.
MAX_GOALS, MAX_TOTAL, MAX_SERIES = (24, 8, 4, 3), 90, 60
#: How deeply sums may nest, and the most monomials of a goal.
MAX_NESTING, MAX_SIZE = 2, 80


class Weighing(Prover):
    """Looks for the proof of one inequality."""

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        #: Equations between numbers that follow from the assumptions and the laws, for use outside sums.
        self._equations: list[Known] = []
        self._depth, self._left = 0, 0
        self._shown: dict[Goal, Moves | None] = {}
        #: The least depth at which each goal was tried. The search is wider there than further down.
        self._tried: dict[Goal, int] = {}

    def run(self, goal: Goal, equations: Iterable[Known]) -> Moves | None:
        """A proof of the goal's generating function, or else of the goal as it stands."""
        if any(part.op == "step" for part in goal.term.atoms):  # cases come first
            return None
        derived = (k for k in equations if k.fields["rule"] not in ("assumption", "supposition"))
        self._equations = [known for known in derived if not (known.term.series or wholes(known.term))]
        starts = [*self._summed(goal), ((), goal)]
        for before, start in reversed(starts) if self.case.induction else starts:
            self._left = MAX_SERIES if start.term.series else MAX_TOTAL
            if (moves := self.show(start)) is not None:
                return (*before, *moves)
        return None

    def _summed(self, goal: Goal) -> Iterator[Outcome]:
        case = self.case
        places = [part.args[-1] for part in goal.term.atoms if part.op in ("at", "sum")]
        for span in case.goal.ranges[-1:] if goal.op == ">=" and not goal.facts.spans else ():
            index = case.indices[span.name]
            again = case.supposed and all(term.free == index.free for term, _ in case.supposed)
            if not again and span.name != case.induction and any(depends(place, index) for place in places):
                with suppress(Unjustified, Wanted):
                    low = case.lowering(goal.facts, False).lower(span.low)
                    times = _multiplier(goal, index)
                    fields = {"rule": "sum", "index": index, "from": low, "times": times}
                    series = summing(goal, Step(fields))
                    if all(part.args[1] == 0 for part in unknowns(series.term) if part.op == "series"):
                        yield (Move(fields | {"gives": series.term}),), series

    def show(self, goal: Goal) -> Moves | None:
        if has_sign(goal.facts, goal.term, (), goal.op):
            return (Move({"rule": "signs"}),)
        if goal.op != "!=" and is_hopeless(goal.facts, goal.term):
            return None
        if not self._shown.get(goal) and self._depth < self._tried.get(goal, len(MAX_GOALS)):
            self._tried[goal] = self._depth
            self._depth += 1
            try:
                self._shown[goal] = self._best_first(goal) or self._both_sides(goal)
            finally:
                self._depth -= 1
        return self._shown.get(goal)

    def _best_first(self, start: Goal) -> Moves | None:
        queue: list[tuple[float, int, Moves, Option]] = [(0, 0, (), Option(start.term, lambda: ((), start)))]
        seen, order, left = set(), count(1), MAX_GOALS[self._depth - 1]
        while queue and left and self._left > 0:
            _, _, before, option = heappop(queue)
            outcome = None
            with suppress(Unjustified, Wanted):
                vain = option.rest in seen or (start.op != "!=" and is_hopeless(start.facts, option.rest))
                outcome = None if vain else option.take()
            if outcome is None:
                continue
            moves, goal = (*before, *outcome[0]), outcome[1]
            if goal.term == 0 and goal.op == ">=":
                return moves
            seen.add(goal.term)
            left, self._left = left - 1, self._left - 1
            if last := self._closing(goal):
                return (*moves, *last)
            for option in self._options(goal, moves):
                if option.rest not in seen and len(option.rest.top) <= MAX_SIZE:
                    rank = _size(goal.facts, option.rest) + option.price + len(moves) / 2
                    heappush(queue, (rank, next(order), moves, option))
        return None

    def _closing(self, goal: Goal) -> Moves | None:
        if goal.term.series:
            return closing(goal, [])
        atoms = {part for part in goal.term.atoms if not part.integer}
        found = (k for k in instances(self, goal.facts, goal.term) if not atoms.isdisjoint(k.term.atoms))
        return closing(goal, [k for k in found if all(a in atoms or a.op != "sum" for a in k.term.atoms)])

    def _options(self, goal: Goal, before: Moves) -> Iterator[Option]:
        facts, term = goal.facts, goal.term
        with suppress(Unjustified, Wanted):
            divisors = [*series_divisors(self, facts, term)] if term.series else []
            divisors += [
                by._replace(price=by.price + 2 * bool(unknowns(term)))
                for by in number_divisors(self, facts, term)
            ]
            divisors += [divisor(known, price=1) for known in self._equations if not facts.spans]
            if goal.op == "!=":
                yield from self._divided(goal, (by for by in divisors if by.op == "="))
                return
            if forced := next(self._divided(goal, _definitions(divisors, term)), None):
                yield forced
                return
            if (factor := _positive_part(facts, term, goal.op)).atoms:
                yield Option(term / factor, partial(weighed, goal, [], (), factor), -1)
                return
            yield from self._divided(goal, divisors)
            if term.series:
                yield from series_options(self, goal)
            elif len(facts.spans) < MAX_NESTING:
                turned = any(
                    known.fields["rule"] == "regrouped" for move in before for known in move.premises
                )
                yield from sum_options(self, goal, not turned)

    def _divided(self, goal: Goal, divisors: Iterable[Divisor]) -> Iterator[Option]:
        for by in divisors:
            for weight, rest, price in quotients(goal.facts, goal.term, by):
                yield Option(rest, partial(taken, self, goal, by, weight), price)

    def _both_sides(self, goal: Goal) -> Moves | None:
        """A proof by cases, for the terms of a sum."""
        for relation in _questions(goal.facts, goal.term)[:1] if goal.facts.spans else ():
            parts = {}
            self._depth -= 1  # each case settles one question, so they cannot nest without end
            try:
                for key, side in (("then", relation), ("else", negated(*relation))):
                    inner = where(goal, *side)
                    moves = (
                        (Move({"rule": "contradiction"}),) if is_empty(inner.facts, []) else self.show(inner)
                    )
                    if moves is None:
                        return None
                    parts[key] = moves
            finally:
                self._depth += 1
            return (Move({"rule": "cases", "term": relation[0], "op": relation[1]}, parts=parts),)
        return None


def _definitions(divisors: Sequence[Divisor], term: Term) -> Iterator[Divisor]:
    """The equations that lose nothing: those for an unknown of which nothing else is known, and for a moment."""
    for by in (by for by in divisors if by.op == "="):
        others = {part for other in divisors if other is not by for part in other.atoms}
        own = [part for part in by.atoms if part not in others and (part.series or part.op == "at")]
        own += [part for part in by.atoms if term.series and part.op == "series" and not part.series]
        if by.defines or own:
            yield by._replace(atoms=by.atoms if by.defines else own, price=-5)


def _questions(facts: Facts, term: Term) -> list[Relation]:
    """The open relations that would settle a step in a term, the innermost first, or whether a sequence has ended."""
    atoms = list(within(term))
    gaps = [part.args[0] for part in reversed(atoms) if part.op == "step"]
    for series, index in (part.args for part in atoms if part.op == "at" and part.args[0].atom):
        base = series.atoms[0].args[0]
        gaps += [facts.lasts[base] - index] if base in facts.lasts else []
        gaps += [index - facts.firsts[base]] if base in facts.firsts else []
    return [(gap, ">=") for gap in gaps if not facts.proves(gap, ">=") and not facts.proves(-gap, ">")]


def _multiplier(goal: Goal, index: Term) -> Term:
    """What clears a goal's divisors, and leaves no power of a number in front of its first coefficient."""
    below = _positive_part(goal.facts, goal.term.denominator)
    times = product(factor**k for factor, k in factors(below)[1] if depends(factor, index))
    fronts = (scale for core, scale in split(goal.term * times, lambda part: part.op == "at") if core != 1)
    for factor, k in factors(_positive_part(goal.facts, next(fronts, ONE)))[1]:
        if factor.atom and factor.atom.op in ("power", "exp") and depends(factor, index):
            times /= factor**k
    return times if goal.facts.proves(times, ">") else -times


def _positive_part(facts: Facts, term: Term, op: str = ">") -> Term:
    """The product of those factors whose signs are known, each turned to be positive."""
    parts = [
        (side, exponent)
        for factor, exponent in factors(term)[1]
        for side in [facts.absolute(factor, op) or ONE]
        if not factor.series
    ]
    return product(side**exponent for side, exponent in parts)


def _size(facts: Facts, term: Term) -> float:
    """How far a goal is from being shown, by its unknowns and its length."""
    if has_sign(facts, term):
        return -10
    weights = {"series": 1.0, "at": 1.0, "sum": 1.5, "tail": 1.0}
    return sum(weights.get(part.op, 0.2) * (1 + part.series) for part in term.atoms) + len(term.top) / 10
