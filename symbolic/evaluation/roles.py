"""How the assumptions use each family, and the sequences that give its members their parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ..language.tree import Kind, Node, Statement, number
from .evaluator import is_series
from .survey import Survey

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


def parameters(survey: Survey) -> set[str]:
    """The sequences with a term for each member of a family, as a(i) has in p(i, n) = a(i)*p(i, n-1)."""
    about = (s for s in survey.claim.assumptions if survey.uses(s, survey.claim.families))
    return {name for s in about for name in read_at(s, choosing_indices(s))} - set(survey.claim.families)


def keeps_changing(survey: Survey, family: str, solved: Collection[str]) -> bool:
    """Whether an equation is likely to make infinitely many members differ."""
    for statement in survey.claim.assumptions:
        if statement.relation.op != "=" or not survey.uses(statement, [family]):
            continue
        members = {n.args for n in statement.relation.walk() if n.op == "member" and n.name == family}
        indices = choosing_indices(statement)
        others = survey.uses(statement, survey.claim.families)
        moving = read_at(statement, indices).union(others).intersection(solved) - {family}
        limits = {name for span in statement.ranges for n in (span.low, span.high) if n for name in n.free}
        if indices and (len(members) > 1 or moving or indices & {*_bare(statement.relation), *limits}):
            return True
    return False


def _bare(node: Node) -> Iterator[str]:
    """The names that stand in a formula other than as arguments of what is declared."""
    if node.op == "symbol":
        yield node.name
    elif node.op != "member" and not (node.op == "at" and node.args[0].op == "sequence"):
        for part in node.args:
            yield from _bare(part)


def is_joint_law(survey: Survey, family: str) -> bool:
    """Whether a family is used as a table, or summed over all its members, so that these had better end."""
    for node in survey.claim.nodes():
        if node.kind is Kind.TABLE and node.op == "table" and node.args[0].name == family:
            return True
        if node.op == "sum" and node.args[3].op == "inf":
            members = (part for part in node.args[0].walk() if part.op == "member" and part.name == family)
            alone = not any(p.op == "sequence" for p in node.args[0].walk())
            if alone and any(node.args[1].name in member.free for member in members):
                return True
    return False


def never_zero(survey: Survey) -> set[str]:
    """The sequences and families of which no later term may be zero, as with q(j) > 0 or n(j) >= 1."""
    found = set()
    for statement in survey.claim.assumptions:
        op, (left, right) = statement.relation.op, statement.relation.args
        if op[0] == ">":
            op, left, right = op.replace(">", "<"), right, left
        if op == "!=" and right == number(0):
            left, right = right, left
        excludes = left.op == "number" and (op in ("<", "!=") or (op == "<=" and left.value > 0))
        if excludes and right.op == "at":
            found |= read_at(Statement(right), endless_indices(statement)) & {right.args[0].name}
    return found
