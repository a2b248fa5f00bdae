"""What is known at one point of a proof, and the signs that follow from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from .balls import ball_sign
from .conditions import Condition, Convergence, Wanted
from .limits import Unjustified, ensure, spend
from .linear import infeasible
from .runs import is_part_of_a_run
from .terms import (
    DECLARED,
    ONE,
    ZERO,
    Atom,
    Monomial,
    Term,
    Z,
    atom,
    factors,
    gf,
    lazy,
    lifted,
    line,
    renamed,
    split,
)
from .universals import Universal

#: A term and how it compares with zero.
Relation: TypeAlias = tuple[Term, str]
SIGNS = {"=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
_ANY = frozenset({-1, 0, 1})
#: How many laws of signs may be chained.
_DEPTH = 3
_Function = TypeVar("_Function", bound=Callable[..., Any])


def negated(term: Term, op: str) -> Relation:
    """The opposite relation."""
    return (term if op in ("=", "!=") else -term), {"=": "!=", "!=": "=", ">=": ">", ">": ">="}[op]


def has_local(*terms: Term | None) -> bool:
    """Whether a term depends on the index of a sum around it."""
    return any(part.name.startswith("%") for term in terms if term is not None for part in term.free)


def remembered(function: _Function) -> _Function:
    """Cache a function of the facts, which are its first argument."""

    @wraps(function)
    def cached(facts: Facts, *args: Any) -> Any:
        key = (function, *args)
        if key not in facts.memory:
            spend(10)
            facts.memory[key] = function(facts, *args)
        return facts.memory[key]

    return cast(_Function, cached)


class Span(NamedTuple):
    """An index and its limits. ``high`` is None where there is no end."""

    variable: Term
    low: Term
    high: Term | None


@dataclass(frozen=True, eq=False)
class Facts(ABC):
    """An immutable state of knowledge. Whatever is derived under it rests on its ``conditions``."""

    symbols: frozenset[Atom]
    conditions: tuple[Condition, ...] = ()
    spans: tuple[Span, ...] = ()
    #: Polynomials that are at least 0, each with whether it is above 0.
    rows: tuple[tuple[Term, bool], ...] = ()
    #: Numbers and series that are not zero.
    nonzeros: frozenset[Term] = frozenset()
    #: Atoms that are equal to a rational number.
    values: Mapping[Atom, Term] = field(default_factory=dict)
    #: For a declared sequence: inequalities on its term at each index of a span; the first and the last index at which
    #: it can differ from zero; whether no term is negative; and how many moments an assumption says that it has.
    bounds: tuple[tuple[Term, Span, Relation], ...] = ()
    firsts: Mapping[Term, Term] = field(default_factory=dict)
    lasts: Mapping[Term, Term] = field(default_factory=dict)
    nonnegatives: frozenset[Term] = frozenset()
    moments: Mapping[Term, int] = field(default_factory=dict)
    #: What is assumed of the members of families.
    universals: tuple[Universal, ...] = ()
    #: These facts without their last span, if that is all that they add.
    outer: Facts | None = None
    memory: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @abstractmethod
    def substitute(self, term: Term, values: Mapping[Term, Term] | None = None) -> Term:
        """A term from any other facts, with values for some symbols, built again under these."""

    @abstractmethod
    def constant_term(self, series: Term) -> Term | None:
        """The value at z = 0, if the series is shown to have no negative power of z."""

    @abstractmethod
    def is_nonzero_series(self, factor: Term) -> bool:
        """Whether a series that does not factor is shown not to be zero."""

    @abstractmethod
    def require_parts(self, series: Term, point: Term, strictly: bool) -> None:
        """Require that a series converges at a number with all its derivatives: by its parts, or else as a whole."""

    @lazy
    def fresh(self) -> Term:
        """The index that `over` brings in next."""
        return atom("integer", name=f"%{len(self.spans)}")

    @remembered
    def over(self, low: Term, high: Term | None) -> Facts:
        """These facts, with `fresh` running from ``low`` to ``high``."""
        ensure(low.integer and (high is None or high.integer), "a limit that may not be an integer")
        index = self.fresh
        limits = [(index - low, False), *([(high - index, False)] if high is not None else [])]
        spans, rows = (*self.spans, Span(index, low, high)), (*self.rows, *limits)
        return replace(self, symbols=self.symbols | index.free, spans=spans, rows=rows, outer=self)

    @remembered
    def assuming(self, term: Term, op: str) -> Facts:
        """These facts and one more. Of a series, only that it is not zero is kept."""
        scale, parts = factors(term)
        nonzeros = self.nonzeros | {part for part, count in parts if count < 0 or op in ("!=", ">")}
        if term.series:
            return replace(self, nonzeros=nonzeros, outer=None)
        core = lifted(scale)  # the term without its factors of known sign
        for part, count in parts:
            signs = (self.signs(part) if len(parts) > 1 else _ANY) - ({0} if part in nonzeros else set())
            known = signs in ({1}, {-1})
            core *= lifted(min(signs)) ** count if known else part ** abs(count)
        rows = [(side, op == ">") for side in (core, term) if op != "!=" and side.below == ONE.top]
        rows += [(-side, False) for side, _ in rows if op == "="]
        for part in sorted(nonzeros - self.nonzeros, key=repr) if op == "!=" or len(parts) > 1 else ():
            rows += [(part * sign, True) for sign in (1, -1) if -sign not in self.signs(part)]
        for part in sorted(self.nonzeros, key=repr) if term.integer else ():  # n >= 4 and n != 4 give n > 4
            rows += [(side, True) for side in (part, -part) if side == term - int(op == ">") and op != "!="]
        rows += [(ZERO, True)] * (term == 0 and op == "!=")
        return replace(self, rows=tuple(dict.fromkeys([*self.rows, *rows])), nonzeros=nonzeros, outer=None)

    def proves(self, term: Term, op: str) -> bool:
        """Whether a number is shown to compare with zero as ``op`` says, or a series not to be zero."""
        if not term.series:
            return self.signs(term) <= SIGNS[op]
        return op == "!=" and all(
            count < 0 or part.atoms == Z.atoms or part in self.nonzeros or self.is_nonzero_series(part)
            if part.series
            else self.proves(part, op)
            for part, count in factors(term)[1]
        )

    def absolute(self, term: Term, op: str) -> Term | None:
        """A number or its negative, whichever is shown to compare with zero as ``op`` says."""
        return next((side for side in (term, -term) if self.proves(side, op)), None)

    def contradictory(self) -> bool:
        """Whether the facts are shown to exclude each other."""
        known = self.around(())
        zero = any(not self.signs(term) for term, op in known if op == "!=")
        return zero or bool(infeasible([(term, op == ">") for term, op in known if op != "!="]))

    def around(self, terms: Iterable[Term], products: bool = True) -> list[Relation]:
        """All that is known, with the laws of the atoms in it and in some more terms, and of their ``products``."""
        known = [*terms, *(row for row, _ in self.rows)]
        monomials = sorted(
            {m for t in known for m in (*(t.top if products else ()), *(((a, 1),) for a in t.atoms))}
        )
        rows = [*self.rows, *(law for monomial in monomials for law in self._laws(monomial, _DEPTH))]
        nonzeros = [(part, "!=") for part in sorted(self.nonzeros, key=repr) if not part.series]
        return nonzeros + [(row, ">" if strict else ">=") for row, strict in dict.fromkeys(rows)]

    def signs(self, term: Term, depth: int = _DEPTH) -> frozenset[int]:
        """The signs that a number may have."""
        if term.value is not None:
            return frozenset({int(term.value > 0) - int(term.value < 0)})
        return self._signs(term, depth)

    @remembered
    def _signs(self, term: Term, depth: int) -> frozenset[int]:
        if not term.free and (sign := ball_sign(term)):
            return frozenset({sign})
        scale, parts = factors(term)
        if len(parts) == 1 and parts[0][1] == 1:
            return frozenset(sign if scale > 0 else -sign for sign in self._linear(parts[0][0], depth))
        signs = {1 if scale > 0 else -1}
        for part, count in parts:
            own = self._linear(part, depth) - ({0} if count < 0 else set())
            signs = {sign * other ** abs(count) for sign in signs for other in own}
        whole = len(signs) > 1 and term.below == ONE.top
        return frozenset(signs) & (self._linear(term, depth) if whole else _ANY)

    @remembered
    def _linear(self, term: Term, depth: int) -> frozenset[int]:
        """The signs that are left by the rows that bear on a polynomial, and by the laws of their monomials."""
        rows: dict[tuple[Term, bool], None] = {}
        pending, reached = sorted(term.top), {(), *term.top}
        for monomial in pending:
            for row in (*self._rows_with(monomial), *self._laws(monomial, depth)) if monomial else ():
                if row not in rows and (not term.integer or all(part.integer for part in row[0].atoms)):
                    rows[row] = None
                    pending += sorted(set(row[0].top) - reached)
                    reached.update(row[0].top)
        signs = set(_ANY) - ({0} if term in self.nonzeros or self._never_zero(term.atom, depth) else set())
        signs -= {0} if self._assumed_nonzero(term, depth) else set()
        if depth and is_part_of_a_run(term, self.nonzeros, lambda gap: -1 not in self.signs(gap, depth - 1)):
            signs -= {0}
        bounded = rows and all(any(m in row.top for row, _ in rows) for m in term.top if m)
        for sign in (1, -1) if bounded else ():
            if infeasible([*rows, (term * sign, True)]):
                signs -= {sign, 0} if infeasible([*rows, (term * sign, False)]) else {sign}
        if signs == _ANY and term.integer and any(abs(scale) > 1 for scale in term.top.values()):
            signs -= {0} if infeasible([*rows, (term, False), (-term, False)]) else set()
        return frozenset(signs) & (self._by_ends(term, depth) if len(signs) > 1 else _ANY)

    def _by_ends(self, term: Term, depth: int) -> frozenset[int]:
        """A line in an index lies between its values at the ends of the range."""
        index, low, high = self.spans[-1] if self.spans else (Z, Z, None)
        ends = line(term, index) if high is not None and depth and index.atom in term.atoms else None
        if not ends or high is None or ends[0].value is not None:
            return _ANY
        signs = frozenset().union(*(self.signs(ends[0] * end + ends[1], depth - 1) for end in (low, high)))
        return _ANY if {1, -1} <= signs else signs

    @remembered
    def _rows_with(self, monomial: Monomial) -> list[tuple[Term, bool]]:
        return [row for row in self.rows if monomial in row[0].top]

    def _never_zero(self, part: Atom | None, depth: int) -> bool:
        if part is not None and part.op == "product" and depth:
            inside, body = self._opened(part)
            return 0 not in inside.signs(body, depth - 1)
        whole = part is not None and part.op == "power" and part.args[1].integer
        return bool(whole and part and depth and 0 not in self.signs(part.args[0], depth - 1))

    def _opened(self, binder: Atom) -> tuple[Facts, Term]:
        """The facts on the range of a sum or a product, and its term as it stands."""
        return self.over(*binder.args[2:]), renamed(binder.args[0], {binder.args[1].atom: self.fresh})

    @remembered
    def _laws(self, monomial: Monomial, depth: int) -> list[tuple[Term, bool]]:
        """Inequalities that hold of a monomial by its form."""
        if not depth or not monomial or (monomial == ((monomial[0][0], 1),) and monomial[0][0].name):
            return []
        whole, (first, count) = Term({monomial: ONE.constant}), monomial[0]
        if whole.atom:
            laws = self._of_atom(first, lambda term, op: self.signs(term, depth - 1) <= SIGNS[op], depth - 1)
            return [(term, op == ">") for term, op in laws if term.below == ONE.top]
        found = [(whole, self.signs(whole, depth - 1))]
        if (
            count > 0 and sum(abs(k) for _, k in monomial) <= 4
        ):  # the products of x and 1 - x with y and 1 - y
            x, y = lifted(first), whole / lifted(first)
            for a, b in ((1 - x, y), (x, 1 - y), (1 - x, 1 - y)):
                signs = {i * j for i in self.signs(a, depth - 1) for j in self.signs(b, depth - 1)}
                found.append((a * b, frozenset(signs)))
        return [(t * s, 0 not in signs) for t, signs in found for s in (1, -1) if -s not in signs]

    def _of_atom(self, part: Atom, holds: Callable[[Term, str], bool], depth: int) -> Iterator[Relation]:
        v, x, y = lifted(part), part.args[0], part.args[-1]

        def given(conclusion: Term, *premises: Term) -> Iterator[Relation]:
            """At least 0 if the premises are, and above 0 if they all are."""
            if op := next((op for op in (">", ">=") if all(holds(p, op) for p in premises)), None):
                yield conclusion, op

        match part.op:
            case "step":
                yield from ((v, ">="), (1 - v, ">="), (v * x, ">="), (v * x - x, ">="))
            case "floor":
                yield from ((x - v, ">="), (v + 1 - x, ">"))
                yield from [(v, ">=")] * holds(x, ">=") + [(-v, ">=")] * holds(1 - x, ">")
            case "sum" if not part.series and holds(y - part.args[2], ">="):
                inside, body = self._opened(part)
                yield from [(v, ">")] * (inside.signs(body, depth) == {1})
            case "product":
                inside, body = self._opened(part)
                signs = inside.signs(body, depth)
                yield from [(v, ">=" if 0 in signs else ">")] * (-1 not in signs)
            case "inverse":
                yield from (*given(v, x), *given(-v, -x))
            case "exp":
                yield from ((v, ">"), (v - 1 - x, ">="), *given(1 - v, -x))
            case "log" if holds(x, ">"):
                yield from (
                    (x - 1 - v, ">" if holds(x - 1, "!=") else ">="),
                    *given(v, x - 1),
                    *given(-v, 1 - x),
                )
            case "reciprocal":
                yield from [(v, ">")] if holds(x + 1, ">") else [(v, ">=")] * x.integer
            case "binomial" if holds(y, ">=") and holds(x - y + 1, ">"):
                yield v, ">"
            case "power" if x == -1:
                yield from ((1 - v, ">="), (1 + v, ">="))
            case "power" if holds(x, ">="):
                yield from (*given(v, x), *given(1 - v, 1 - x, y), *given(v - 1, x - 1, y))
                for k in (k for k in (1, 2, 3) if holds(y - k, ">=")):
                    yield from (*given(x**k - v, x, 1 - x, y - k), *given(v - x**k, x - 1, y - k))
            case "series" if self._nonnegative(v, ONE, depth):
                yield from ((v, ">="), *self._above_first(part))
            case "at" if self.nonnegative(x, depth):
                yield from ((v, ">="), *self._below_total(x, y, v))
        yield from self._assumed(part, (">", ">="), holds)

    def _assumed(
        self, part: Atom, ops: Sequence[str], holds: Callable[[Term, str], bool]
    ) -> Iterator[Relation]:
        """What the assumptions with ranges say of an atom, in comparisons of some kinds."""
        for series, (index, low, high), (term, op) in self.bounds if part.op == "at" else ():
            x, y = part.args
            if op in ops and series == x and holds(y - low, ">=") and (high is None or holds(high - y, ">=")):
                yield renamed(term, {index.atom: y}), op
        for universal in self.universals:
            if universal.op in ops and (instance := universal.about(part, holds)) is not None:
                yield instance, universal.op

    def _assumed_nonzero(self, term: Term, depth: int) -> bool:
        def holds(gap: Term, op: str) -> bool:
            return self.signs(gap, depth - 1) <= SIGNS[op]

        own = (other for part in term.atoms if depth for other, _ in self._assumed(part, ("!=",), holds))
        return any((factor / term).value is not None for other in own for factor, _ in factors(other)[1])

    def _above_first(self, part: Atom) -> Iterator[Relation]:
        """A given series with no negative term is at least its first term, if it converges."""
        base, order, place = part.args
        if (given := base.atoms[0]).op == "terms" and order == 0:
            with suppress(Unjustified, Wanted):
                self.require_parts(gf(base), place, True)
                yield lifted(part) - self.substitute(given.args[0], {given.args[1]: ZERO}), ">="

    def _below_total(self, series: Term, index: Term, term: Term) -> Iterator[Relation]:
        """With no negative term, a sequence has no negative tail or stop-loss, and no term above its total."""
        summed = (c for c in self.conditions if isinstance(c, Convergence) and c.point == 1 and not c.ranges)
        orders = [
            *self.moments.items(),
            *((c.base, 1 if c.order is None else c.order.literal) for c in summed),
        ]
        for base, order in orders:
            whole, mean, own = (
                self.known(atom("series", base, *at)) for at in ((ZERO, ONE), (ONE, ONE), (ZERO, Z))
            )
            if not self.never_negative(base) or order is None or order < 0:
                continue
            if series in (own, own / (1 - Z)):
                first = atom("at", own, ZERO) if series == own and (index.literal or 0) > 0 else ZERO
                yield whole - term - self.known(first), ">="
            elif order and series == own / (1 - Z) ** 2:
                yield mean - (index + 1) * whole + term, ">="

    def known(self, term: Term) -> Term:
        """The value of an atom, if the facts give it one."""
        if term.atom is None or term.atom in self.values:
            return self.values[term.atom] if term.atom else term
        for universal in (universal for universal in self.universals if universal.op == "="):
            if (zero := universal.about(term.atom, self.proves)) is not None:
                return term - zero
        return term

    @remembered
    def never_negative(self, base: Term) -> bool:
        """Whether a declared sequence or a member of a family is known to have no negative term."""
        part, term = base.atoms[0], atom("at", gf(base), self.fresh)
        if part.op not in DECLARED or base in self.nonnegatives or term.integer:
            return part.op in DECLARED

        def shown(facts: Facts, index: Term) -> bool:
            own = atom("at", gf(base), index)
            each = ((u.about(own.atoms[0], facts.proves), u.op) for u in self.universals)
            return extended(facts, ((t, op) for t, op in each if t is not None)).signs(own, 0) <= SIGNS[">="]

        return part.op == "member" and shown(self, ZERO) and shown(self.over(ONE, None), self.fresh)

    def nonnegative(self, series: Term, depth: int = _DEPTH) -> bool:
        """Whether the form of a series shows that none of its terms is negative."""
        return all(
            self.signs(scale, depth) <= SIGNS[">="]
            and all(self._nonnegative(base, exponent, depth) for base, exponent in powers(core))
            for core, scale in split(series, lambda part: part.series)
        )

    def _nonnegative(self, base: Term, exponent: Term, depth: int) -> bool:
        if base == Z:
            return True
        if (ends := line(base, Z)) and ends[1] == 1 and not self.signs(ends[0], depth) & {1}:
            return 1 not in self.signs(exponent, depth)
        if not exponent.integer or -1 in self.signs(exponent, depth):
            return False
        part = base.atom
        if part is None:
            return self.nonnegative(base, depth)
        if part.op == "product":
            inside, body = self._opened(part)
            return inside.nonnegative(body, depth)
        if part.op == "series" and (inner := part.args[0].atom) and inner.op == "terms":
            body = renamed(inner.args[0], {inner.args[1].atom: self.fresh})
            outer = body.denominator == 1 and -1 not in self.over(ZERO, None).signs(body, depth)
        else:
            outer = part.op == "exp" or (part.op == "series" and self.never_negative(part.args[0]))
        place = part.args[-1] if outer else ZERO
        return outer and (
            self.nonnegative(place, depth) if place.series else -1 not in self.signs(place, depth)
        )


def powers(core: Term) -> list[tuple[Term, Term]]:
    """The factors of a product with their exponents, where a factor and its symbolic powers count as one."""
    exponents: dict[Term, list[Term]] = {}
    for part, count in factors(core)[1]:
        inner = part.atom
        base, exponent = inner.args if inner and inner.op == "power" else (part, ONE)
        exponents.setdefault(base, []).append(exponent * count)
    return [(base, sum(own, ZERO)) for base, own in exponents.items()]


def extended(facts: Facts, relations: Iterable[Relation]) -> Facts:
    """The facts and some more."""
    for relation in relations:
        facts = facts.assuming(*relation)
    return facts
