"""The facts that may bear on a goal: instances and sums of the assumptions, their derivatives and compositions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any

from ..language.tree import Statement
from ..language.tree import number as literal
from ..replay.algebra.conditions import Doubt, Wanted
from ..replay.algebra.facts import Facts, Relation, remembered
from ..replay.algebra.limits import Unjustified
from ..replay.algebra.terms import ONE, ZERO, Atom, Term, Z, atom, gf, lifted, total, within
from ..replay.calculus.derivatives import opened
from ..replay.cases import Case
from ..replay.checker import all_terms, each_term
from ..replay.fields import Step
from ..replay.steps import given
from .derivation import Known, Move, infer
from .hints.congruence import replacements
from .hints.instances import Slot, is_bound, matches, patterns, slots, with_inner
from .hints.lagrange import roots
from .hints.laws import laws_for, partings, reindexings

MAX_INSTANCES, MAX_DERIVATIVES, MAX_SUMS, ROUNDS = 70, 5, 48, 3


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
    """A fact, or why there is none. The fields are hashable: ``at`` as pairs, and a list as a tuple."""
    values = {key: dict(v) if key == "at" else list(v) if isinstance(v, tuple) else v for key, v in fields}
    try:
        return infer(case, facts, rule, *premises, **values)
    except Unjustified as error:
        return error


@remembered
def _termwise(facts: Facts, case: Case, part: Atom) -> list[Known]:
    """The laws and the assumptions on the factors of a sum's terms, multiplied by the other factors and summed."""
    found, (low, high) = [], part.args[2:]
    with suppress(Unjustified, Wanted):
        body, inside = opened(facts, part)
        for factor in (a for a, count in min(body.top) if count == 1):
            rest = body / factor.term
            for law in _about(inside, case, factor) if rest.denominator == 1 or factor.op == "at" else ():
                fields = {"rule": "termwise", "term": rest * law.term, "low": low, "high": high, "op": "="}
                times = (rest * law.term).denominator
                reduction = {"rule": "reduction", "times": rest.denominator, "cofactors": [rest.numerator]}
                if times == rest.denominator:
                    each_term(facts, Step(fields), "=")
                    fact = all_terms(given(facts, [law.fact]), Step(fields))
                    found.append(Known(fact, fields, (), (Move(reduction | {"gives": ZERO}, (law,)),)))
    return found


def _about(facts: Facts, case: Case, factor: Atom) -> Iterator[Known]:
    """The equations that a law gives for an atom, or an assumption that has it on its left."""
    each = [
        attempt(facts, case, "law", (), ("name", name), ("terms", terms))
        for name, terms, _ in laws_for(facts, (factor,), (factor,), 1)
    ]
    for number, statement in enumerate(case.claim.assumptions, 1):
        if factor.op == "at" and statement.ranges and statement.relation.op == "=":
            left = Statement(
                replace(statement.relation, args=(statement.relation.args[0], literal(0))), statement.ranges
            )
            own = patterns(facts, case, left, True)
            for values in islice(product(*(matches(own[name], [factor]) for name in own)), 2 if own else 0):
                where = ("at", tuple(zip(own, values, strict=True)))
                known = attempt(facts, case, "assumption", (), ("number", number), where)
                each += [known] if isinstance(known, Known) and factor in known.term.atoms else []
    yield from (known for known in each if isinstance(known, Known) and known.term != 0)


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
        self._about_series = any(part.series or part.op == "series" for part in with_inner(self.pool))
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
                for weight in [
                    {},
                    *[{"factorial": True}] * factorial,
                    *[{"divided": True}] * self._is_formula(source),
                ]:
                    where = {"at": others} if others else {}
                    self._state(self._try(source.rule, **source.fields, over=span.name, **where, **weight))
        if own:
            self._state(self._try(source.rule, **source.fields, at=tuple(values.items())))
        return None

    def _is_formula(self, source: Source) -> bool:
        """Whether a statement gives terms by a quotient with powers, which inversion may sum as it stands."""
        ops = {node.op for node in source.statement.relation.walk()}
        return bool(
            self.effort and "/" in ops and "sum" not in ops and ops & {"power", "coeff", "^", "binomial"}
        )

    def _round(self, done: int) -> None:
        atoms = tuple(self.pool)
        for source in self._sources:
            if source.statement.ranges and (done <= self.effort or source.statement.relation.op != "="):
                names = [span.name for span in source.statement.ranges]
                if len(names) > 1 and source.rule == "assumption" and source.statement.relation.op == "=":
                    self._sum_rows(source, atoms)
                choices = product(*(self._candidates(source, name, atoms) for name in names))
                for values in islice(choices, MAX_INSTANCES):
                    self._state(
                        self._try(source.rule, **source.fields, at=tuple(zip(names, values, strict=True)))
                    )
        for name, terms, base in laws_for(self.facts, tuple(self.pool), self.wanted, self.effort):
            (self._state if base else self._add)(self._try("law", name=name, terms=terms))
        for identity in list(self._identities.values()):
            self._prolong(identity)
        self._find_roots()
        self._rewrite()
        if self.effort:
            self._relate_sums()

    def _find_roots(self) -> None:
        """Find the values of implicit series."""
        series = (part for part in self.pool if part.op == "series" and part.args[1] == 0)
        implicit = [part for part in series if part.args[0].atoms[0].op == "implicit"]
        if not implicit:
            return
        known = [*self._identities.values(), *self.equations.values()]
        atoms = list(dict.fromkeys([*self.pool, *(a for row in known for a in within(row.term))]))
        for part in implicit:
            for value in roots(self.facts, part, atoms):
                lenders = [(row,) for row in known if set(value.atoms) & set(row.term.atoms)]
                each = (self._try("fixed point", *own, term=part.term, value=value) for own in [(), *lenders])
                self._add(next(filter(None, each), None))

    def _rewrite(self) -> None:
        """Take closed forms inside other atoms, until that gives no new equation."""
        for _ in range(ROUNDS):
            size = len(self.equations)
            rows = [r for r in self.equations.values() if self.effort or r.fields["rule"] == "fixed point"]
            found = list(islice(replacements(self.facts, tuple(self.pool), rows), MAX_SUMS))
            for row, term, position, value in found:
                self._add(self._try("congruence", row, term=term, argument=position, value=value))
            if len(self.equations) == size:
                break

    def _relate_sums(self) -> None:
        """Sum by parts, and keep each change of index that leads from one known sum to others."""
        own = [part for part in self.wanted if part.op == "sum"]
        for terms in [terms for part in own for terms in partings(self.facts, part)]:
            self._add(known := self._try("law", name="by parts", terms=terms))
            own += [part for part in known.term.atoms if part.op == "sum"] if known else []
        for part in own[:MAX_SUMS]:
            for known in _termwise(self.facts, self.case, part):
                self._add(known)
        for part in [part for part in self.pool if part.op == "sum"][:MAX_SUMS]:
            for position in range(sum(inner.op == "sum" for inner in part.args[0].atoms)):
                self._add(self._try("law", name="interchange", terms=(part.term, lifted(position))))
        sums = tuple(part for part in self.pool if part.op in ("sum", "product"))[:MAX_SUMS]
        for terms in (terms for part in sums for terms in reindexings(part, sums)):
            known = self._try("law", name="reindexed", terms=terms)
            if known and all(part in self.pool for part in known.term.atoms if part.op in ("sum", "product")):
                self._add(known)

    def _patterns(self, source: Source, name: str) -> list[tuple[Slot, Term, Term]]:
        return patterns(self.facts, self.case, source.statement, source.rule == "assumption").get(name, [])

    def _sum_rows(self, source: Source, atoms: tuple[Atom, ...]) -> None:
        """Sum an assumption on a family over its last argument, for each member that has been met."""
        names = [span.name for span in source.statement.ranges]
        for over in (
            name for name in names if any(slot[1] == 0 for slot, _, _ in self._patterns(source, name))
        ):
            others = [name for name in names if name != over]
            series = [part for part in atoms if part.op != "at"]
            for values in islice(product(*(matches(self._patterns(source, n), series) for n in others)), 4):
                where = tuple(zip(others, values, strict=True))
                self._state(self._try(source.rule, **source.fields, over=over, at=where))

    def _candidates(self, source: Source, name: str, atoms: tuple[Atom, ...]) -> list[Term]:
        """Values of one index at which a statement speaks of terms that have been met."""
        own = self._patterns(source, name)
        found = matches(own, atoms)
        if self.effort:
            moving = frozenset().union(*(slot[0].free for slot, _, _ in own))
            whole = [i.literal for slot, i in slots(atoms) if i.literal is not None and moving & slot[0].free]
            found += map(lifted, range(min(max(whole, default=-2) + 2, MAX_INSTANCES)))
        if self.effort or not found:
            present = frozenset().union(*(part.free for part in self.wanted))
            indices = self.case.lowering(self.facts, False).names.values()
            found += [index for index in indices if index.free & present]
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
    for part in with_inner(atoms):
        if not (part.op == "series" or (part.op == "tail" and part.args[2] == -1)):
            continue
        base, order, place = (
            part.args if part.op == "series" else (atom("tails", part.args[0], part.args[1] - 1), ZERO, ONE)
        )
        if is_bound(place):
            continue
        if is_bound(base):  # the bases under sums count as one, if they are made of the same sequences
            base = total(symbol.term for symbol in base.free if symbol.op == "sequence") + 1
        count = int(order.constant.floor())
        found[base, place] = max(count, found.get((base, place), count))
    return found
