"""One case of one goal: what its assumptions say, and what is to be shown in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from ..language.claim import Claim
from ..language.tree import Node, Statement
from .algebra.conditions import Comparison, Condition, Wanted
from .algebra.facts import Facts, Relation, Span, extended, remembered
from .algebra.limits import Unjustified, ensure
from .algebra.terms import ONE, ZERO, Term, atom, depends, factors, gf, lazy, lifted, line, renamed, split
from .algebra.universals import Universal, coordinates
from .calculus.coefficients import at
from .calculus.rebuilding import Calculus
from .lowering import Lowering, sequence_atom

MAX_CONDITIONS = 100
_Result = TypeVar("_Result")


@remembered
def granted(facts: Facts, condition: Condition) -> Facts:
    """The facts with one more condition."""
    if condition in facts.conditions:
        return facts
    facts = replace(facts, conditions=(*facts.conditions, condition), outer=None)
    usable = isinstance(condition, Comparison) and condition.reached
    return facts.assuming(condition.term, condition.op) if usable else facts  # type: ignore[union-attr]


def resting_on(facts: Facts, conditions: Iterable[Condition]) -> Facts:
    """The facts with more conditions."""
    for condition in conditions:
        facts = granted(facts, condition)
    return facts


def granting(
    facts: Facts, work: Callable[[Facts], _Result], allowed: Callable[[Wanted], bool]
) -> tuple[_Result, Facts]:
    """The result of some work, and the facts with each allowed condition that it wanted."""
    while True:
        try:
            return work(facts), facts
        except Wanted as wanted:
            if not allowed(wanted):
                raise
            new = wanted.condition not in facts.conditions and len(facts.conditions) < MAX_CONDITIONS
            ensure(new, "a condition that does not help")
            if isinstance(condition := wanted.condition, Comparison) and condition.reached:
                ensure(facts.proves(condition.term.denominator, "!="), "a condition that may be undefined")
            facts = granted(facts, wanted.condition)


def is_domain(wanted: Wanted) -> bool:
    """Whether a condition is one for a formula to be defined, rather than for a sum to converge."""
    return isinstance(wanted.condition, Comparison) and not wanted.condition.converges


def is_convergence(wanted: Wanted) -> bool:
    """The opposite of `is_domain`."""
    return not is_domain(wanted)


@dataclass(frozen=True, eq=False)
class Case:
    """A goal where some symbols have ``values``, some relations are ``supposed``, and some conditions hold."""

    claim: Claim
    goal: Statement
    #: The integer on which the whole proof of the goal is an induction.
    induction: str | None = None
    values: Mapping[Term, Term] = field(default_factory=dict)
    supposed: tuple[Relation, ...] = ()
    conditions: tuple[Condition, ...] = ()

    @property
    def declared(self) -> dict[str, Term]:
        """The symbol of each declared number."""
        kinds = dict.fromkeys(self.claim.integers, "integer") | dict.fromkeys(self.claim.constants, "real")
        return {name: atom(kind, name=name) for name, kind in kinds.items()}

    @property
    def indices(self) -> dict[str, Term]:
        """The symbol of each of the goal's indices. One that hides a declared name is marked."""
        return {
            s.name: atom("integer", name=s.name + "'" * (s.name in self.claim.integers))
            for s in self.goal.ranges
        }

    def lowering(self, facts: Facts, assumed: bool = True) -> Lowering:
        """The translator of the assumptions, or of the goal."""
        declared, names = (
            {n: self.values.get(s, s) for n, s in own.items()} for own in (self.declared, self.indices)
        )
        indices = frozenset(symbol.atoms[0] for symbol in self.indices.values())
        return Lowering(self.claim, facts, declared, {} if assumed else names, assumed, indices)

    def putting(self, symbol: Term, value: Term) -> Case:
        """This case with a polynomial for one more symbol."""
        values = {name: renamed(old, {symbol.atom: value}) for name, old in self.values.items()}
        return replace(self, values={**values, symbol: value})

    @lazy
    def facts(self) -> Facts:
        """What is known before the goal's own formula is read. An assumption that cannot be read is left out."""
        symbols = [*self.declared.values(), *self.indices.values()]
        symbols += [sequence_atom(self.claim, name) for name in (*self.claim.sequences, *self.claim.families)]
        moments = sorted(pair for statement in self.claim.assumptions for pair in self._moments(statement))
        facts: Facts = Calculus(
            frozenset(symbol.atoms[0] for symbol in symbols),
            self.conditions,
            moments={sequence_atom(self.claim, name): order for name, order in moments},
        )
        facts = extended(facts, ((self.values.get(s, s), ">=") for s in self.declared.values() if s.integer))
        usable = [(c.term, c.op) for c in self.conditions if isinstance(c, Comparison) and c.reached]
        # What is learned late changes the normal form of what was read early, and may show that it converges.
        for allowed in (lambda _: False, is_convergence):
            for term, op in (*self.supposed, *usable):
                with suppress(Unjustified, Wanted):
                    facts = _with_relation(facts, facts.substitute(term, self.values), op)
            for statement in sorted(self.claim.assumptions, key=lambda a: bool(a.ranges)):
                with suppress(Unjustified, Wanted):
                    facts = granting(facts, partial(self._learned, statement), allowed)[0]
            facts = _with_signs(facts, (sequence_atom(self.claim, name) for name in self.claim.sequences))
        for span in self.goal.ranges:
            for node, side in ((span.low, 1), (span.high, -1)):
                index = self.lowering(facts, False).names[span.name]
                if node is not None:
                    limit, facts = granting(facts, partial(self._limit, node, span.name), bool)
                    facts = facts.assuming((index - limit) * side, ">=")
        for guard in self.goal.guards:
            relation, facts = granting(facts, partial(self.relation, guard), bool)
            facts = _with_relation(facts, *relation)
        return facts

    def relation(self, node: Node, facts: Facts) -> Relation:
        """The goal's own comparison, or one of its guards."""
        return self.lowering(facts, False).relation(node)

    def _limit(self, node: Node, name: str, facts: Facts) -> Term:
        lowering, order = self.lowering(facts, False), list(self.indices)
        return replace(lowering, names={n: lowering.names[n] for n in order[: order.index(name)]}).lower(node)

    def _moments(self, statement: Statement) -> Iterator[tuple[str, int]]:
        """The sequences whose total or mean an assumption takes, and so says to converge."""
        pending = [] if statement.ranges or statement.guards else list(statement.relation.args)
        for node in pending:
            if node.op in ("total", "mean") and node.args[0].op == "sequence":
                yield node.args[0].name, int(node.op == "mean")
            elif node.op == "defined" and not node.args:
                pending.append(self.claim.definitions[node.name].body)
            elif node.op in ("+", "-", "*", "/", "neg"):
                pending += node.args

    def _learned(self, statement: Statement, facts: Facts) -> Facts:
        """The facts with what one assumption adds to them."""
        if statement.guards or not _is_informative(statement):
            return facts
        if statement.ranges and not statement.free_names().isdisjoint(self.claim.families):
            facts = self._of_family(statement, facts)
        if len(statement.ranges) > 1:
            return facts
        lowering, inside, span = self.lowering(facts), facts, None
        if statement.ranges:
            (own,) = statement.ranges
            span = Span(facts.fresh, *limits(lowering, own.low, own.high))
            lowering = replace(lowering, names={own.name: span.variable})
            inside = facts.over(span.low, span.high)
            if span.high is not None and not facts.proves(span.high - span.low, ">="):
                lowering = replace(lowering, only_if=(span.high - span.low, ">="))
        relation, inside = granting(
            inside, lambda f: replace(lowering, facts=f).relation(statement.relation), is_domain
        )
        relations = [
            (c.term, c.op) for c in inside.conditions[len(facts.conditions) :] if isinstance(c, Comparison)
        ]
        for term, op in (*relations, relation):
            if span and depends(term, span.variable):
                over = facts.over(span.low, span.high)
                facts = _with_terms(facts, span, _core(over, over.substitute(term), op), op)
            elif not span or span.high is None:
                facts = _with_relation(facts, facts.substitute(term), op)
        return facts

    def _of_family(self, statement: Statement, facts: Facts) -> Facts:
        """The facts with a bound or a value that an assumption gives to each of some terms of a family."""
        lowering, indices, gaps = self.lowering(facts), [], []
        for span in statement.ranges:
            index, (low, high) = lowering.facts.fresh, limits(lowering, span.low, span.high)
            indices.append(index)
            gaps += [index - low, *([] if high is None else [high - index])]
            if high is not None and not lowering.facts.proves(high - low, ">="):
                lowering = replace(lowering, only_if=(high - low, ">="))
            names = {**lowering.names, span.name: index}
            lowering = replace(lowering, facts=lowering.facts.over(low, high), names=names)
        term, op = lowering.relation(statement.relation)
        term = _core(lowering.facts, term, op)
        subjects = [part for part in term.atoms if coordinates(part) and not part.series]
        if len(subjects) != 1 or term.series:
            return facts
        if op == "=":  # it has to give the subject a rational value
            parts = dict(split(term, subjects[0].__eq__))
            if set(parts) - {ONE} != {subjects[0].term} or any(c.value is None for c in parts.values()):
                return facts
            term /= parts[subjects[0].term]
        universal = Universal.of(subjects[0], indices, gaps, term, op)
        return replace(facts, universals=tuple(dict.fromkeys([*facts.universals, universal])))


def with_lemmas(claim: Claim, count: int) -> Claim:
    """The claim with its first goals among its assumptions, for the proof of a later one."""
    return replace(claim, assumptions=(*claim.assumptions, *claim.goals[:count]))


def limits(lowering: Lowering, low: Node, high: Node | None) -> tuple[Term, Term | None]:
    """The limits of a range, which have to be defined as they stand."""
    lowering = replace(lowering, assumed=False)
    try:
        return lowering.lower(low), None if high is None else lowering.lower(high)
    except Wanted:
        raise Unjustified("a limit may be undefined") from None


def _is_informative(statement: Statement) -> bool:
    """Whether an assumption may tell of signs, zeros or divisors. The others are only used in steps."""
    nodes, indices = list(statement.relation.walk()), {span.name for span in statement.ranges}
    plain = not any(node.op == "sum" for node in nodes) and sum(node.op == "at" for node in nodes) <= 1
    return not indices or plain or any(node.op == "/" and node.args[1].free - indices for node in nodes)


def _core(facts: Facts, term: Term, op: str) -> Term:
    """A term without those divisors, free of sequences, that do not bear on how it compares with zero."""
    for factor, count in factors(term.denominator)[1] if not term.series else ():
        if all(part.name for part in factor.atoms):
            term *= (factor if op in ("=", "!=") else facts.absolute(factor, ">") or ONE) ** count
    return term


def _with_relation(facts: Facts, term: Term, op: str) -> Facts:
    facts = facts.assuming(term, op)
    parts = [part for part, _ in factors(term)[1] if not facts.proves(part, "!=")] if op == "=" else []
    if len(parts) != 1 or len(parts[0].atoms) != 1 or (part := parts[0].atoms[0]).op not in ("at", "series"):
        return facts
    scales = dict(split(parts[0], lambda _: True))
    if set(scales) - {ONE} != {lifted(part)}:
        return facts
    value, base = -scales.get(ONE, ZERO) / scales[lifted(part)], part.args[0]
    if part.series:
        zero = value == 0 and lifted(part) == gf(base) and base.atoms[0].op == "sequence"
        return replace(facts, lasts={**facts.lasts, base: -ONE}) if zero else facts
    facts = replace(facts, values={**facts.values, part: value})
    return _with_zeros(facts, base, part.args[1], part.args[1]) if value == 0 and part.op == "at" else facts


def _with_terms(facts: Facts, span: Span, term: Term, op: str) -> Facts:
    """What a relation at each index of a span says of the one sequence in it."""
    n = span.variable
    moving = [part for part in term.atoms if part.op == "at" and depends(part, n)]
    ends = line(moving[0].args[1], n) if len(moving) == 1 else None
    if not ends or ends[0] != 1 or depends(series := moving[0].args[0], n):
        return facts
    low, high = span.low + ends[1], None if span.high is None else span.high + ends[1]
    if (
        op == "="
        and not depends(scale := term / lifted(moving[0]), n)
        and facts.proves(facts.substitute(scale), "!=")
    ):
        return _with_zeros(facts, series, low, high)
    if term.series:
        return facts
    term = renamed(term, {n.atom: n - ends[1]})
    sides = [(term, op)] if op != "=" else [(term, ">="), (-term, ">=")]
    bounds = (*facts.bounds, *((series, Span(n, low, high), side) for side in sides))
    return replace(facts, bounds=tuple(dict.fromkeys(bounds)))


def _with_zeros(facts: Facts, series: Term, low: Term, high: Term | None) -> Facts:
    """The facts, given that the coefficients from ``low`` to ``high`` are zero."""
    base = series.atoms[0].args[0] if series.atom and series.atom.args else ZERO
    if series != gf(base) or base.atoms[0].op != "sequence":
        return facts
    if high is None:
        better = base not in facts.lasts or facts.proves(facts.lasts[base] - low, ">=")
        return replace(facts, lasts={**facts.lasts, base: low - 1}) if better else facts
    first = facts.firsts.get(base, ZERO)
    better = facts.proves(first - low, ">=") and facts.proves(high + 1 - first, ">=")
    return replace(facts, firsts={**facts.firsts, base: high + 1}) if better else facts


def _with_signs(facts: Facts, bases: Iterable[Term]) -> Facts:
    """The facts with the sequences that they show to have no negative term."""
    later, found = facts.over(ONE, None), set()
    for base in bases:
        if all(f.proves(at(f, gf(base), index), ">=") for f, index in ((later, facts.fresh), (facts, ZERO))):
            found.add(base)
    return replace(facts, nonnegatives=frozenset(found))
