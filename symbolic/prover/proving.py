"""The prover's two entry points: a proof of a claim, and a contradiction among its assumptions."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import sympy

from ..deadline import Deadline
from ..language.claim import Claim
from ..language.latex import escape
from ..language.text import formula
from ..results import Proof, ProofStep
from . import laplace
from .assumptions import given
from .atoms import ZERO, Expr, Untranslatable, gf, unique
from .cases import Case, Problem
from .coefficients import at
from .consequences import Consequences
from .context import Condition, Context
from .derivation import Derivation, Line
from .display import Display
from .facts import Need
from .polynomials import limited
from .reduction import reduce
from .tactics import Search


def prove(claim: Claim, deadline: Deadline) -> Proof:
    """A proof of every goal of a claim. Raises Stuck or OutOfTime, neither of which says that it is false."""
    if laplace.is_continuous(claim):
        image = laplace.transformed(claim)
        return laplace.carried_back(claim, image, prove(image, deadline))
    whole = Derivation()
    for number, goal in enumerate(claim.goals, 1):
        if len(claim.goals) > 1:
            whole.say(f"Part {number} of the claim.")
        with limited(deadline):
            whole.include(Search(Problem(claim, goal), deadline).run(), int(len(claim.goals) > 1))
    taken = {node.name for node in claim.nodes() if node.op != "symbol"} | {
        *claim.sequences,
        *claim.constants,
    }
    taken |= {*claim.integers, *(span.name for goal in claim.goals for span in goal.ranges)}
    text, latex = Display(taken), Display(taken, latex=True)
    conditions = [_condition(c, text) for c in whole.conditions] + [
        text.need(n) for n in _strongest(whole.needs)
    ]
    return Proof(tuple(_step(line, text, latex) for line in whole.lines), unique(conditions))


def contradictory(claim: Claim, deadline: Deadline) -> bool:
    """Whether the assumptions are shown to exclude each other, by their instances at small indices."""
    with suppress(Untranslatable), limited(deadline):
        claim = laplace.transformed(claim)
        problem = Problem(claim, claim.goals[0])
        case, rules, facts = given(problem, Case(), deadline)
        if facts.contradictory():
            return True
        literals = (int(node.value) for node in claim.nodes() if node.op == "number" and node.value <= 64)
        last = sympy.S(max(literals, default=0) + 2)
        terms = [*facts.values, *(at(gf(sympy.Symbol(f)), last, facts) for f in claim.sequences)]
        found = Consequences(
            Context(problem, case, tuple(rules), facts, ZERO, ZERO, "=", ()), terms, effort=1
        )
        equations = [equation.expr for equation in found.equations.values() if not equation.needs]
        return found.facts.contradictory() or reduce([], equations, found.facts).contradiction
    return False


def _strongest(needs: Iterable[Need]) -> list[Need]:
    orders: dict[tuple[Expr, Expr, Expr], int | None] = {}
    for base, order, argument, point in needs:
        old = orders.get((base, argument, point), 0)
        orders[base, argument, point] = None if old is None or order is None else max(old, order)
    return [Need(base, order, argument, point) for (base, argument, point), order in orders.items()]


def _condition(condition: Condition, show: Display) -> str:
    subject = formula(condition.node) if condition.node else show(condition.expr)
    ranges = (f"{show(s.index)} from {show(s.low)} to {show(s.high)}" for s in condition.spans)
    return f"{subject} {condition.op} 0" + "".join(f", for {span}" for span in ranges)


def _step(line: Line, text: Display, latex: Display) -> ProofStep:
    words = line.sentence.split("{}")
    inline = [f"${_short(term, latex)}$" for term in line.terms]
    marked = "".join(
        " ".join(map(escape, part.split(" "))) + term for part, term in zip(words, [*inline, ""], strict=True)
    )
    formulas = ["", ""]
    if line.identity:
        left, op, right = line.identity
        marks = (op, {">=": r"\ge", "!=": r"\ne"}.get(op, op))
        formulas = [
            f"{_short(left, s)} {m} {_short(right, s)}" for s, m in zip((text, latex), marks, strict=True)
        ]
    sentence = line.sentence.format(*(_short(term, text) for term in line.terms))
    return ProofStep(sentence, formulas[0], marked, formulas[1], line.depth)


def _short(expr: Expr, show: Display) -> str:
    """A term, or for one too long to read its first terms and their count."""
    terms = sympy.Add.make_args(sympy.S(expr))
    if len(terms) <= 40:
        return show(expr)
    note = f"({len(terms)} terms)"
    return show(sympy.Add(*terms[:8])) + (rf" + \cdots\ \text{{{note}}}" if show.latex else f" + ... {note}")
