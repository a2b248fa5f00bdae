"""What the text of a claim says about where to look."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..language.claim import Claim
from ..language.continuous import variables
from ..language.limits import constant
from ..language.tree import Kind, Node, Statement, number
from .evaluator import is_series

#: Operators under which a large literal may change the pattern of a sequence, and is no mere factor.
_STRUCTURAL = (
    "at",
    "indicator",
    "min",
    "max",
    "abs",
    "floor",
    "binomial",
    "falling",
    "rising",
    "sum",
    "product",
    "^",
    "defined",
    "member",
    "row",
    "coeff",
    "factorial",
    "gamma",
)
_ENDLESS = ("total", "mean", "tail", "stoploss", "inf", "substitute", "compound")
_OF_LAWS = ("compound", "power", "stoploss", "mean", "total", "tail")
_PIECEWISE = ("indicator", "min", "max", "abs", "floor")
_SMALL = 100


class Survey:
    """The names that a claim uses, and the numbers that stand in it."""

    def __init__(self, claim: Claim, asserts_convergence: bool = True) -> None:
        self.asserts_convergence = asserts_convergence
        self.claim = claim
        statements = (*claim.assumptions, *claim.goals)
        self._uses = {id(statement): claim.depends_on(statement) for statement in statements}
        used = set().union(*self._uses.values())
        self.sequences, self.integers, self.constants = (
            [name for name in names if name in used]
            for names in (
                (*claim.sequences, *claim.families, *claim.functions),
                claim.integers,
                claim.constants,
            )
        )
        self._endless = {id(s) for s in statements if any(node.op in _ENDLESS for node in self.nodes(s))}
        assumed = [pair for statement in claim.assumptions for pair in self._literals(statement)]
        everywhere = assumed + [pair for goal in claim.goals for pair in self._literals(goal)]
        #: Every literal, and every value of arithmetic on literals.
        self.literals = sorted({value for value, _ in everywhere})
        #: The sizes of those past the indices that are tried anyway.
        self.landmarks = sorted({size for value in self.literals if (size := math.ceil(abs(value))) > 3})
        #: The largest size in the assumptions, and the largest at which a sequence may change its pattern.
        self.assumed = _largest(assumed)
        self.reach = _largest(everywhere)
        nodes = [node for statement in statements for node in self.nodes(statement)]
        totals = (node for s in claim.assumptions for node in s.relation.args if node.op == "total")
        #: The sequences whose total is assumed, and those that are used as probability laws.
        self.summed = {node.args[0].name for node in totals}
        laws = {part.name for node in nodes if node.op in _OF_LAWS for part in node.args}
        self.laws = [name for name in (*claim.sequences, *claim.families) if name in laws and name in used]
        #: The sequences that may well tend to a limit other than zero, as a distribution function does.
        self.levelling = self._levelling(nodes) if self._endless or claim.assumptions else []
        #: The goals that can hold at many first indices and fail later.
        self.may_fail_late = [
            goal
            for goal in claim.goals
            if dimensions(goal) == 1
            and not goal.variable
            and (goal.relation.op != "=" or any(node.op in _PIECEWISE for node in self.nodes(goal)))
        ]

    def _levelling(self, nodes: list[Node]) -> list[str]:
        """Those whose differences stand in an infinite sum, or are assumed to have a sign."""
        summed = [
            node for node in nodes if node.op in _ENDLESS or (node.op == "sum" and node.args[3].op == "inf")
        ]
        compared = [s.relation for s in self.claim.assumptions if s.ranges and s.relation.op != "="]
        inside = [part for node in (*summed, *compared) for part in self.nodes_of(node)]
        names = {
            name for node in inside if node.op == "diff" for name in self.claim.depends_on(Statement(node))
        }
        for left, right in (node.args for node in inside if node.op in ("-", "<", "<=", ">", ">=")):
            names |= (
                {f.args[0].name for f in (left, right) if left.op == right.op == "at"}
                & left.free
                & right.free
            )
        return [name for name in self.claim.sequences if name in names and name not in self.summed]

    def nodes_of(self, node: Node) -> Iterator[Node]:
        """Every node of a formula and of the definitions that it uses."""
        yield from node.walk()
        for name in self.claim.depends_on(Statement(node)) & self.claim.definitions.keys():
            yield from self.claim.definitions[name].body.walk()

    def uses(self, statement: Statement, names: Iterable[str]) -> list[str]:
        """Those of ``names`` on which a statement depends."""
        return [name for name in names if name in self._uses[id(statement)]]

    def has_endless_sum(self, statement: Statement) -> bool:
        """Whether a statement may add up all of a sequence."""
        return id(statement) in self._endless

    def nodes(self, statement: Statement) -> Iterator[Node]:
        """Every node of a statement and of the definitions that it uses."""
        for root in self._roots(statement):
            yield from root.walk()

    def edges(self) -> list[tuple[Statement, Node]]:
        """Formulas whose vanishing would spoil a goal: its divisors, and the gap in a comparison, or nearly that."""
        unknown = {*self.sequences, *self.constants}
        declared = {*unknown, *self.integers, *self.claim.definitions}
        found: dict[Node, Statement] = {}
        for goal in self.claim.goals:
            nodes = [node.args[1] for node in self.nodes(goal) if node.op == "/"]
            if goal.relation.op in ("!=", "<", ">") and not is_series(goal):
                nodes.append(Node("-", goal.relation.args))
            elif goal.relation.op in ("<=", ">="):
                less, more = goal.relation.args[:: 1 if goal.relation.op == "<=" else -1]
                slight = min([Fraction(1), *(abs(value) for value in self.literals if value)]) / 2
                nodes.append(Node("-", (Node("-", (less, more)), number(slight))))
            names = declared | {span.name for span in goal.ranges}
            for node in nodes:
                usable = node.kind is Kind.REAL and node.free <= names and not variables(node)
                if usable and unknown & self.claim.depends_on(Statement(node)):
                    found.setdefault(node, goal)
        return [(goal, node) for node, goal in found.items()]

    def is_fixed(self, names: Iterable[str] | None, statement: Statement) -> bool:
        """Whether ``names``, in a statement, stand for the same thing on every instance."""
        if names is None:
            return False
        free = set(names) - {span.name for span in statement.ranges}
        probe = Statement(Node("+", tuple(Node("symbol", name=name) for name in free)))
        return self.claim.depends_on(probe).isdisjoint([*self.sequences, *self.integers, *self.constants])

    def _roots(self, statement: Statement) -> list[Node]:
        definitions = self.claim.definitions
        return [*statement.nodes(), *(definitions[name].body for name in self.uses(statement, definitions))]

    def _literals(self, statement: Statement) -> Iterator[tuple[Fraction, bool]]:
        """Each literal value, and whether it may mark an index."""
        pending = [(root, False) for root in self._roots(statement)]
        pending += [(node, True) for node in list(statement.nodes())[1:]]
        leveled = dimensions(statement) > 0 and statement in self.claim.assumptions
        while pending:
            node, structural = pending.pop()
            value = constant(node, self.claim.definitions)
            if value is not None:
                yield value, structural or leveled or abs(value) <= _SMALL
            pending += [(part, structural or node.op in _STRUCTURAL) for part in node.args]


def dimensions(statement: Statement) -> int:
    """How many of a statement's indices have no end, counting the power of z."""
    return sum(span.high is None for span in statement.ranges) + is_series(statement)


def _largest(literals: list[tuple[Fraction, bool]]) -> int:
    return max((math.ceil(abs(value)) for value, marks in literals if marks), default=0)
