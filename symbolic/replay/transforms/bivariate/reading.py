"""From a formula in two indices to its series."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import product
from typing import NamedTuple

from ....language.text import formula
from ....language.tree import Kind, Node, number
from ...algebra.limits import Unjustified, ensure, spend
from ..formulas import ONE, ZERO, Z, added, apply, natural, series_of, times
from .images import MARKS, Images, composed

MAX_TERMS = 200
#: On each axis: the index x of the statement, the index u of a sum from 0 to x, and x − u.
OUTER, INNER, REST = "outer", "inner", "rest"
Index = tuple[int, str]
#: The divisor x + y.
BOTH = (0, "both")


class Term(NamedTuple):
    """A number times indices, times terms of tables, where some indices are 0, over some divisors."""

    scale: Node = ONE
    weights: tuple[Index, ...] = ()
    #: Series, each with the indices at which it is read. It has no other terms than at 0 on an axis with none.
    factors: tuple[tuple[Node, tuple[Index, ...]], ...] = ()
    zeros: tuple[Index, ...] = ()
    divisors: tuple[Index, ...] = ()
    #: The axes on which it is summed.
    sums: tuple[int, ...] = ()


def multiplied(left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    """The product of two sums of terms."""
    ensure(len(left) * len(right) <= MAX_TERMS, f"a formula in tables has over {MAX_TERMS} terms")
    pairs = product(left, right)
    return [Term(times(a.scale, b.scale), *map(operator.add, a[1:], b[1:])) for a, b in pairs]


def _unless(*zeros: Index) -> list[Term]:
    return [Term(), Term(number(-1), zeros=zeros)]


def positive_sum(relation: Node) -> list[Node]:
    """The parts of a sum of indices that is said to be positive, or none."""
    if (relation.op, relation.args[1]) not in ((">", ZERO), ("!=", ZERO), (">=", ONE)):
        return []
    return list(relation.args[0].args if relation.args[0].op == "+" else relation.args[:1])


class Reader:
    """Reads the formulas of one statement. ``tabular`` names the definitions that use a table."""

    def __init__(self, images: Images, tabular: frozenset[str]) -> None:
        self.images, self.names, self.tabular = images, images.names, tabular
        #: The numbers and series that were met, all of which have to be defined.
        self.met: list[Node] = []
        #: Those that row 0 or column 0 may not reach; and those of them in a table that is read only there.
        self.late: list[Node] = []
        self.idle: list[Node] = []

    def plain(self, node: Node) -> Node:
        """A formula that reads tables at (0, 0) only."""
        op, args = node.op, node.args
        if op == "at" and args[1] == ZERO and args[0].args[-1:] == (ZERO,) and self._is_row(args[0]):
            return self.images.edge(self.images.edge(self._table_at(args[0], True), 0), 1)
        if op == "defined" and node.name in self.tabular:
            return self.plain(self._opened(node))
        ensure(node.kind is not Kind.TABLE, "no rule for this use of a table")
        if op in ("sum", "product", "seq") and any(map(self._is_opened, node.walk())):
            node = self.names.rebound(node)
        return replace(node, args=tuple(map(self.plain, node.args)))

    def _is_opened(self, node: Node) -> bool:
        """Whether a name may be written out, which an index around it must not capture."""
        return node.op == "defined" and (node.name in self.tabular or self._is_row(node))

    def _opened(self, node: Node) -> Node:
        self.met += [self.plain(argument) for argument in self.names.unused(node)]
        return self.names.opened(node)

    def terms(self, node: Node, indices: dict[Node, Index], first: int = 0) -> list[Term]:
        """A formula in ``indices``, where x is at least ``first``."""
        op, args = node.op, node.args
        spend(5)
        if node.free.isdisjoint(name for index in indices for name in index.free):
            ensure(node.kind is not Kind.SERIES, "no rule for a table of power series")
            self.met.append(self.plain(node))
            return [Term(self.met[-1])]
        if node in indices and indices[node][1] != REST:
            return [Term(weights=(indices[node],))]
        if op in ("+", "-", "neg"):
            last = multiplied([Term(number(1 if op == "+" else -1))], self.terms(args[-1], indices, first))
            return last if op == "neg" else self.terms(args[0], indices, first) + last
        if op == "*" or (op == "^" and natural(args[1])):
            parts = args if op == "*" else args[:1] * int(args[1].value)
            return reduce(multiplied, (self.terms(part, indices, first) for part in parts))
        if op == "/":
            return multiplied(self.terms(args[0], indices, first), [self._reciprocal(args[1], indices)])
        if op == "indicator":
            equal = args[0].op == "="
            parts = tuple(positive_sum(replace(args[0], op="!=") if equal else args[0]))
            if parts and all(part in indices for part in parts):
                zeros = tuple(indices[part] for part in parts)
                return [Term(zeros=zeros)] if equal else _unless(*zeros)
        if op == "sum":
            return self._sum(node, indices, first)
        if op == "at":
            return [self._factor(node, indices, first)]
        raise Unjustified(f"no rule for {formula(node)} in a claim about tables")

    def series(self, terms: Sequence[Term]) -> Node:
        """The series of a formula with no divisors."""
        ensure(not any(term.divisors for term in terms), "a definition of a table divides by an index")
        return added(times(term.scale, self._series(term)) for term in terms)

    def _series(self, term: Term) -> Node:
        factors = list(term.factors)
        for axis in (0, 1):
            roles = [(axis, role) for role in ((INNER, REST) if axis in term.sums else (OUTER,))]
            read = [index for _, own in factors for index in own if index[0] == axis]
            simple = len(set(read)) == len(read) and set(read) <= set(roles) and term.sums.count(axis) < 2
            ensure(simple, "no rule for this product of tables, which is no convolution")
            factors += [(apply("/", ONE, apply("-", ONE, MARKS[axis])), (i,)) for i in roles if i not in read]
        inner = ([index for index in own if index[1] != OUTER] for _, own in factors)
        whole = times(
            *(self._marked(series, own, term) for (series, _), own in zip(factors, inner, strict=True))
        )
        return self._marked(whole, ((0, OUTER), (1, OUTER)), term)

    def _marked(self, series: Node, own: Sequence[Index], term: Term) -> Node:
        for index in own:
            for _ in range(term.weights.count(index)):
                series = self.images.weighted(series, index[0])
                spend(sum(1 for _ in series.walk()))
            series = self.images.edge(series, index[0]) if index in term.zeros else series
        return series

    def _reciprocal(self, node: Node, indices: dict[Node, Index]) -> Term:
        if node.op == "*":
            return multiplied(*([self._reciprocal(part, indices)] for part in node.args))[0]
        if node.op == "+" and {indices.get(part) for part in node.args} == {(0, OUTER), (1, OUTER)}:
            return Term(divisors=(BOTH,))
        if node in indices and indices[node][1] == OUTER:
            return Term(divisors=(indices[node],))
        ensure(all(node.free.isdisjoint(i.free) for i in indices), f"no rule for the divisor {formula(node)}")
        return self.terms(Node("/", (ONE, node)), indices)[0]

    def _sum(self, node: Node, indices: dict[Node, Index], first: int) -> list[Term]:
        body, u, low, high = self.names.rebound(node).args
        short = high.op == "-" and high.args[1] == ONE
        x = high.args[0] if short else high
        axis, role = indices.get(x, (0, ""))
        free = (axis, INNER) not in indices.values()
        ensure(
            role == OUTER and free and low in (ZERO, ONE),
            f"no rule for a sum from {formula(low)} to {formula(high)}",
        )
        inner = {**indices, u: (axis, INNER), Node("-", (x, u), kind=Kind.INTEGER): (axis, REST)}
        start, late = len(self.met), len(self.late)
        terms = multiplied([Term(sums=(axis,))], self.terms(body, inner, first))
        self.late += (n for n in self.met[start:] if (low == ONE or short) and n.kind is not Kind.SERIES)
        if low == ONE or short:
            self.skip_first_terms(late)
        terms = multiplied(terms, _unless((axis, INNER))) if low == ONE else terms
        return multiplied(terms, _unless((axis, REST))) if short else terms

    def skip_first_terms(self, start: int = 0) -> None:
        """Note that the sequences met from ``start`` on may not be read at their first indices."""
        self.idle += (node for node in self.late[start:] if node.kind is Kind.SERIES)

    def _factor(self, node: Node, indices: dict[Node, Index], first: int) -> Term:
        """A term of a table, or of a sequence. Rows before the first are unknown, and so cannot be read."""
        target, last = node.args
        names = {name for index in indices for name in index.free}
        single = target.free.isdisjoint(names) and not self._is_row(target)
        fixed = single or (self._is_row(target) and all(a.free.isdisjoint(names) for a in target.args[:-1]))
        ensure(fixed, f"no rule for {formula(node)} in a claim about tables")
        series, own = Z if single else self._table_at(target, ZERO in (target.args[-1], last)), []
        for place, point in enumerate([last] if single else [target.args[-1], last]):
            if point == ZERO:
                series = self.images.edge(series, place)
                continue
            lag = natural(point.args[1]) if point.op == "-" else None
            axis, role = indices.get(point.args[0] if lag else point, (place, ""))
            allowed = not lag or (role == OUTER and (single or axis or lag <= first))
            ensure(bool(role) and allowed and (single or axis == place), f"no rule for {formula(node)}")
            if single:
                self.met.append(series := composed(series_of(self.plain(target)), MARKS[axis]))
                self.late += [series_of(self.plain(target))] * (target.op != "sequence")
                ensure(not lag or target.op == "sequence", f"no rule for {formula(node)}")
            series = times(apply("^", MARKS[axis], number(lag or 0)), series)
            own.append((axis, role))
        return Term(factors=((series, tuple(own)),))

    def _is_row(self, node: Node) -> bool:
        if node.op == "defined" and node.args:
            definition = self.names.claim.definitions[node.name]
            return definition.body.op == "seq" and not definition.reals
        return node.op == "row" or (node.op == "member" and len(node.args) == 1)

    def _table_at(self, row: Node, on_edge: bool) -> Node:
        """The series of a table, which may be read in row 0 or column 0 only."""
        start = len(self.late)
        series = self._table_of(row)
        self.idle += self.late[start:] * on_edge
        return series

    def _table_of(self, row: Node) -> Node:
        """The series of the table that has some row."""
        if row.op != "defined":
            return self._table(row.args[0]) if row.op == "row" else self.images.part((row.name, 0, 0))
        x = Node("symbol", name=self.names.new("x"), kind=Kind.INTEGER)
        body, y = self.names.rebound(self._opened(replace(row, args=(*row.args[:-1], x)))).args
        return self.series(self.terms(body, {x: (0, OUTER), y: (1, OUTER)}))

    def _table(self, node: Node) -> Node:
        op, args = node.op, node.args
        if op == "defined":
            return self._table(self._opened(node))
        if op == "table":
            ensure(self._is_row(args[0]), f"no rule for the table {formula(node)}")
            return self._table_of(args[0])
        if op == "conv":
            return times(*map(self._table, args))
        if op == "power":
            order = self.plain(args[1])
            self.met += [Node("factorial", (order,))] * (natural(order) is None)  # it must not be negative
            start, base = len(self.met), self._table(args[0])
            if not natural(order):  # the power 0 reads no term
                self.idle += (part for part in self.met[start:] if part.kind is not Kind.SERIES)
            return apply("^", base, order)
        self.met.append(composed(series_of(self.plain(args[0])), self._table(args[1])))
        return self.met[-1]
