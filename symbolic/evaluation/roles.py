"""How the assumptions use each family, and the sequences that give its members their parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ..language.tree import Node, Statement, number
from .evaluator import is_series
from .survey import Survey, dimensions

_DECLARED = ("sequence", "member")


def endless_indices(statement: Statement) -> set[str]:
    """The indices of a statement that have no upper limit."""
    return {span.name for span in statement.ranges if span.high is None}


def choosing_indices(statement: Statement) -> set[str]:
    """The endless indices that choose a member of a family, or that a definition takes before its own index."""
    nodes = (node for node in statement.relation.walk() if node.op in ("member", "defined"))
    return endless_indices(statement) & {name for node in nodes for part in node.args for name in part.free}


def runs_along(statement: Statement, family: str) -> bool:
    """Whether a statement is about the terms of a member one by one, and not just about its sums or its start."""
    indices = {span.name for span in statement.ranges}
    terms = (node.args for node in statement.relation.walk() if node.op == "at")
    return is_series(statement) or any(family in f.free and index.free & indices for f, index in terms)


def read_at(statement: Statement, indices: Collection[str]) -> set[str]:
    """The declared sequences and families that a statement reads at one of those indices."""
    terms = (node.args for node in statement.relation.walk() if node.op == "at")
    return {f.name for f, index in terms if f.op in _DECLARED and not index.free.isdisjoint(indices)}


class Roles:
    """The roles in one claim. They only steer which instances are tried."""

    def __init__(self, survey: Survey) -> None:
        self.survey, assumptions, families = survey, survey.claim.assumptions, survey.claim.families
        about = (s for s in assumptions if survey.uses(s, families))
        #: The sequences with a term for each member of a family, as a(i) has in p(i, n) = a(i)*p(i, n-1).
        self.parameters = {name for s in about for name in read_at(s, choosing_indices(s))} - set(families)
        #: The sequences and families of which no later term may be zero, as with q(j) > 0 or n(j) >= 1.
        self.never_zero = {name for statement in assumptions for name in _never_zero(statement)}
        equations = (s for s in assumptions if s.relation.op == "=" and dimensions(s))
        self.in_equations = {name for s in equations for name in survey.uses(s, survey.sequences)}

    def keeps_changing(self, family: str, solved: Collection[str]) -> bool:
        """Whether an assumption is likely to make infinitely many members differ."""
        for statement in (s for s in self.survey.claim.assumptions if self.survey.uses(s, [family])):
            members = {node.args for node in _members(statement.relation, family)}
            indices = choosing_indices(statement)
            others = self.survey.uses(statement, self.survey.claim.families)
            moving = read_at(statement, indices).union(others).intersection(solved) - {family}
            limits = {name for node in list(statement.nodes())[1:] for name in node.free}
            driven = statement.relation.op == "=" and family in solved and (len(members) > 1 or moving)
            if indices and (driven or indices & {*_bare(statement.relation), *limits}):
                return True
        return False

    def is_joint_law(self, family: str) -> bool:
        """Whether a family is used as a table, or summed over all its members, so that these had better end."""
        for node in self.survey.claim.nodes():
            if node.op == "table" and node.args[0].name == family:
                return True
            if node.op == "sum" and node.args[3].op == "inf":
                term, index = node.args[:2]
                weighted = any(part.op == "sequence" for part in term.walk())
                if not weighted and any(index.name in member.free for member in _members(term, family)):
                    return True
        return False

    def reaches_back(self, family: str) -> bool:
        """Whether a leading argument subtracts, and so may be negative."""
        members = (node for node in self.survey.claim.nodes() if node.op == "member" and node.name == family)
        return any(part.op in ("-", "neg") for member in members for part in member.walk())


def _members(node: Node, family: str) -> Iterator[Node]:
    return (part for part in node.walk() if part.op == "member" and part.name == family)


def _bare(node: Node) -> Iterator[str]:
    """The names that stand in a formula other than as leading arguments, or as the index of a declared sequence."""
    if node.op == "symbol":
        yield node.name
    elif node.op != "member" and not (node.op == "at" and node.args[0].op == "sequence"):
        for part in node.args:
            yield from _bare(part)


def _never_zero(statement: Statement) -> set[str]:
    op, (left, right) = statement.relation.op, statement.relation.args
    if op[0] == ">" or (op == "!=" and right == number(0)):
        op, left, right = op.replace(">", "<"), right, left
    excludes = (
        left == number(0) if op == "!=" else left.op == "number" and op in ("<", "<=" * (left.value > 0))
    )
    if not excludes or right.op != "at":
        return set()
    return read_at(Statement(right), endless_indices(statement)) & {right.args[0].name}
