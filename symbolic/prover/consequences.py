"""The facts that may bear on a goal: instances and sums of the assumptions, their derivatives and compositions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any

from ..language.tree import Statement
from ..replay.algebra.conditions import Doubt, Wanted
from ..replay.algebra.facts import Facts, Relation, remembered
from ..replay.algebra.limits import Unjustified
from ..replay.algebra.terms import ONE, ZERO, Atom, Term, Z, atom, gf, lifted, line, within
from ..replay.calculus.derivatives import opened
from ..replay.cases import Case, granting, limits
from ..replay.checker import all_terms, each_term
from ..replay.fields import Step
from ..replay.steps import given
from .derivation import Known, Move, infer
from .identities import laws_for, partings, reindexings

MAX_INSTANCES, MAX_DERIVATIVES, MAX_SUMS, ROUNDS = 70, 5, 20, 3


@dataclass(frozen=True, eq=False)
class Source:
    """An assumption, or the hypothesis of an induction, with the fields of the step that uses it."""

    statement: Statement
    rule: str
    fields: dict[str, Any]


def sources(case: Case) -> list[Source]:
    """The assumptions, and the goal at the value before."""
    found = [Source(a, "assumption", {"number": n}) for n, a in enumerate(case.claim.assumptions, 1)]
    if case.induction in case.indices:
        found.append(Source(case.goal, "hypothesis", {}))
    elif case.induction:
        symbol = case.declared[case.induction]
        found.append(Source(case.goal, "hypothesis", {"earlier": case.values.get(symbol, symbol) - 1}))
    return found


@remembered
def attempt(
    facts: Facts, case: Case, rule: str, premises: tuple[Known, ...], *fields: tuple[str, Any]
) -> Any:
    """A fact, or why there is none. The fields are hashable: ``at`` as pairs, and ``terms`` as a tuple."""
    values = {key: dict(v) if key == "at" else list(v) if key == "terms" else v for key, v in fields}
    try:
        return infer(case, facts, rule, *premises, **values)
    except Unjustified as error:
        return error


@remembered
def _patterns(
    facts: Facts, case: Case, statement: Statement, assumed: bool
) -> dict[str, list[tuple[Term, Term, Term]]]:
    """For each index of a statement: the series whose coefficient it takes at slope × index + offset."""
    lowering, indices = replace(case.lowering(facts, assumed), names={}), {}
    with suppress(Unjustified, Wanted):
        for span in statement.ranges:
            indices[span.name] = lowering.facts.fresh
            inside = lowering.facts.over(*limits(lowering, span.low, span.high))
            lowering = replace(lowering, facts=inside, names=dict(indices))
        (term, _), _ = granting(
            inside, lambda f: replace(lowering, facts=f).relation(statement.relation), bool
        )
        own = frozenset().union(*(index.free for index in indices.values()))
        terms = [part for part in within(term) if part.op == "at"]
        lines = {
            name: [(a.args[0], line(a.args[1], index)) for a in terms] for name, index in indices.items()
        }
        return {
            name: [
                (series, *ends)
                for series, ends in pairs
                if ends and ends[0] in (1, -1) and own.isdisjoint(ends[1].free)
            ]
            for name, pairs in lines.items()
        }
    return {}


@remembered
def _termwise_laws(facts: Facts, case: Case, part: Atom) -> list[Known]:
    """The laws of the factors of a sum's terms, multiplied by the other factors and summed."""
    found, (low, high) = [], part.args[2:]
    with suppress(Unjustified, Wanted):
        body, inside = opened(facts, part)
        for factor in (lifted(a) for a, count in min(body.top) if count == 1):
            for name, terms, _ in laws_for(inside, factor.atoms, factor.atoms, 1):
                law = attempt(inside, case, "law", (), ("name", name), ("terms", terms))
                if isinstance(law, Known) and law.term != 0 and (rest := body / factor).denominator == 1:
                    fields = {
                        "rule": "termwise",
                        "term": rest * law.term,
                        "low": low,
                        "high": high,
                        "op": "=",
                    }
                    move = Move(
                        {"rule": "reduction", "times": ONE, "cofactors": [rest], "gives": ZERO}, (law,)
                    )
                    each_term(facts, Step(fields), "=")
                    found.append(
                        Known(all_terms(given(facts, [law.fact]), Step(fields)), fields, (), (move,))
                    )
    return found


class Consequences:
    """Gathers facts for some target terms. An ``effort`` of 1 casts a wider net than 0."""

    def __init__(
        self, case: Case, facts: Facts, targets: Iterable[Term], effort: int, factorial: bool = False
    ):
        self.case, self.facts, self.effort = case, facts, effort
        self.equations: dict[Term, Known] = {}
        self.inequalities: dict[Relation, Known] = {}
        #: Side conditions that could be neither shown nor ruled out.
        self.doubts: list[Relation] = []
        self.pool: dict[Atom, None] = {}
        self._identities: dict[Term, Known] = {}
        for target in targets:
            self._notice(target)
        self.wanted = tuple(self.pool)
        self._about_series = any(part.series or part.op == "series" for part in self.pool)
        self._top_order = max((a.args[1].literal or 0 for a in self.pool if a.op == "series"), default=0) + 1
        self._sources = sources(case)
        for number in range(len(case.supposed) + len(case.goal.guards)):
            self._state(known := self._try("supposition", number=number + 1))
            self._notice(known.term if known and effort else ZERO)
        for source in self._sources:
            self._adopt(source, factorial)
        for done in range(ROUNDS):
            size = len(self.pool)
            self._round(done)
            if len(self.pool) == size:
                break

    def _notice(self, term: Term) -> None:
        self.pool.update(dict.fromkeys(within(term)))

    def _try(self, rule: str, *premises: Known, **fields: Any) -> Known | None:
        outcome = attempt(self.facts, self.case, rule, premises, *fields.items())
        if isinstance(outcome, Doubt) and outcome.relation[0].free:
            self.doubts.append(outcome.relation)
        return outcome if isinstance(outcome, Known) else None

    def _add(self, known: Known | None) -> None:
        if known and known.term != 0:
            self.equations.setdefault(known.term, known)
            self._notice(known.term)

    def _state(self, known: Known | None) -> None:
        if known and known.fact.op != "=":
            if not self.facts.proves(*known.fact[:2]):
                self.inequalities.setdefault(known.fact[:2], known)
        elif known and known.term.series:
            self._identities.setdefault(known.term, known)
        else:
            self._add(known)

    def _adopt(self, source: Source, factorial: bool) -> None:
        """Take a statement that has no index, and sum one that has."""
        ranges, equation = source.statement.ranges, source.statement.relation.op == "="
        if not ranges:
            return self._state(self._try(source.rule, **source.fields))
        own = source.rule == "hypothesis"
        values = self.case.lowering(self.facts, False).names if own else {}
        if own and self.case.induction and self.case.induction in values:
            values = {**values, self.case.induction: values[self.case.induction] - 1}
        for span in ranges if equation and (own or len(ranges) == 1) else ():
            plain = span.high is None and not span.low.free
            if (self._about_series and (plain or self.effort)) and not (
                own and span.name == self.case.induction
            ):
                others = tuple(pair for pair in values.items() if pair[0] != span.name)
                for weight in ({}, {"factorial": True})[: 1 + factorial]:
                    where = {"at": others} if others else {}
                    self._state(self._try(source.rule, **source.fields, over=span.name, **where, **weight))
        if own:
            self._state(self._try(source.rule, **source.fields, at=tuple(values.items())))
        return None

    def _round(self, done: int) -> None:
        atoms = tuple(self.pool)
        for source in self._sources:
            if source.statement.ranges and (done <= self.effort or source.statement.relation.op != "="):
                names = [span.name for span in source.statement.ranges]
                choices = product(*(self._candidates(source, name, atoms) for name in names))
                for values in islice(choices, MAX_INSTANCES):
                    self._state(
                        self._try(source.rule, **source.fields, at=tuple(zip(names, values, strict=True)))
                    )
        for name, terms, base in laws_for(self.facts, tuple(self.pool), self.wanted, self.effort):
            (self._state if base else self._add)(self._try("law", name=name, terms=terms))
        for identity in list(self._identities.values()):
            self._prolong(identity)
        if self.effort:
            self._relate_sums()

    def _relate_sums(self) -> None:
        """Sum by parts, and keep each change of index that leads from one known sum to others."""
        own = [part for part in self.wanted if part.op == "sum"]
        for terms in [terms for part in own for terms in partings(self.facts, part)]:
            self._add(known := self._try("law", name="by parts", terms=terms))
            own += [part for part in known.term.atoms if part.op == "sum"] if known else []
        for part in own[:MAX_SUMS]:
            for known in _termwise_laws(self.facts, self.case, part):
                self._add(known)
        sums = tuple(part for part in self.pool if part.op == "sum")[:MAX_SUMS]
        for terms in (terms for part in sums for terms in reindexings(part, sums)):
            known = self._try("law", name="reindexed", terms=terms)
            if known and all(part in self.pool for part in known.term.atoms if part.op == "sum"):
                self._add(known)

    def _candidates(self, source: Source, name: str, atoms: tuple[Atom, ...]) -> list[Term]:
        """Values of one index at which a statement speaks of terms that have been met."""
        patterns = _patterns(self.facts, self.case, source.statement, source.rule == "assumption").get(
            name, []
        )
        terms = [part.args for part in atoms if part.op == "at"]
        found = [
            (index - c) * slope for own, slope, c in patterns for series, index in terms if series == own
        ]
        if self.effort:
            moving = frozenset().union(*(series.free for series, _, _ in patterns))
            literal = [i.literal for series, i in terms if i.literal is not None and moving & series.free]
            found += map(lifted, range(min(max(literal, default=-2) + 2, MAX_INSTANCES)))
        if self.effort or not found:
            present = frozenset().union(*(part.free for part in self.wanted))
            own = self.case.lowering(self.facts, False).names.values()
            found += [index for index in own if index.free & present]
            found += [span.variable for span in self.facts.spans]
        return list(dict.fromkeys(found))

    def _prolong(self, identity: Known) -> None:
        """Differentiate an identity as often as the pool calls for, and compose it as the pool does."""
        own, met = _orders(within(identity.term)), _orders([*self.pool, *self.facts.values])
        gaps: dict[Term, int] = {} if own else {Z: self.effort}
        for (base, place), order in met.items():
            for where, mine in ((Z, own.get((base, place))), (place, own.get((base, Z)))):
                if mine is not None:
                    gap = max(0, min(order, self._top_order) - mine + self.effort + (where.value is not None))
                    gaps[where] = max(gaps.get(where, 0), min(gap, MAX_DERIVATIVES))
        if any(part.op == "sum" and part.series for part in identity.term.atoms) or (
            not gaps and self.effort
        ):
            gaps.setdefault(Z, 0)
        chain = [identity]
        for place, gap in gaps.items():
            while len(chain) <= gap and (later := self._try("derivative", chain[-1])):
                chain.append(later)
            for known in chain[: gap + 1]:
                self._add(known if place == Z else self._composed(known, place))
        for index in self._indices(identity):
            self._add(self._try("coefficient", identity, index=index))

    def _composed(self, known: Known, place: Term) -> Known | None:
        """An identity at a place, if need be with the convergence that another assumption takes for granted."""
        lenders = [
            other for other in self._identities.values() if other.fact.conditions != self.facts.conditions
        ]
        outcomes = (
            self._try("composition", known, *others, place=place)
            for others in ((), lenders)[: 1 + bool(lenders)]
        )
        return next(filter(None, outcomes), None)

    def _indices(self, identity: Known) -> Iterator[Term]:
        """The coefficients of an identity that bear on the pool, unless they are instances of an assumption."""
        if "over" in identity.fields:
            return
        bases = {gf(part.args[0]) for part in within(identity.term) if part.op == "series"}
        places = [part.args[1] for part in self.pool if part.op == "at" and part.args[0] in bases]
        last = max((place.literal for place in places if place.literal is not None), default=-1)
        yield from map(lifted, range(min(last + 1 + self.effort, MAX_INSTANCES) if last >= 0 else 0))


def _orders(atoms: Iterable[Atom]) -> dict[tuple[Term, Term], int]:
    """The highest derivative of each base at each place. A symbolic order counts by its constant part."""
    found: dict[tuple[Term, Term], int] = {}
    for part in (part for part in atoms if part.op == "series" or (part.op == "tail" and part.args[2] == -1)):
        base, order, place = (
            part.args if part.op == "series" else (atom("tails", part.args[0], part.args[1] - 1), ZERO, ONE)
        )
        count = int(order.constant.floor())
        found[base, place] = max(count, found.get((base, place), count))
    return found
