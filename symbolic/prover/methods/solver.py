"""Nonlinear arithmetic, decided by Z3. The checker cannot replay it, so it is a step that is listed as trusted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...replay.algebra.facts import Relation, negated
from ...replay.algebra.terms import Atom, Polynomial, Term
from ...replay.goals import Goal
from ...replay.steps import Fact, given
from ..derivation import Known, Move, Moves

RULE = "nonlinear arithmetic"
#: Z3's count of work for one question, which is the same on every machine; and a last resort in milliseconds.
EFFORT, _TIMEOUT = 200_000, 20_000
MAX_DEGREE, MAX_RELATIONS = 8, 80


def by_solver(goal: Goal, premises: Sequence[Known], in_a_case: bool) -> Moves | None:
    """The moves that close a goal which follows in the real numbers. Only a case may be found not to occur."""
    facts = given(goal.facts, (known.fact for known in premises))
    known = facts.around([goal.term, *(known.term for known in premises)], False)
    relations = [*known, *(known.fact[:2] for known in premises)]
    if not impossible([*relations, negated(goal.term, goal.op)]) or (not in_a_case and impossible(relations)):
        return None
    step = Known(Fact(goal.term, goal.op, facts.conditions), {"rule": RULE, "op": goal.op}, tuple(premises))
    return (Move({"rule": "signs"}, (step,)),)


def impossible(relations: Sequence[Relation]) -> bool:
    """Whether Z3 shows that some relations between real numbers have no common solution."""
    import z3

    names: dict[Atom, str] = {}

    def text(polynomial: Polynomial) -> str:
        rows = (
            (
                f"(/ {abs(c.p)}.0 {c.q}.0)",
                "-" * (c < 0),
                [names.setdefault(a, f"v{len(names)}") for a, k in m for _ in range(k)],
            )
            for m, c in polynomial.items()
        )
        return (
            "(+ 0.0 "
            + " ".join(f"(* {sign}1.0 {size} {' '.join(atoms)})" for size, sign, atoms in rows)
            + ")"
        )

    lines = []
    for term, op in (relation for relation in relations[-MAX_RELATIONS:] if _is_small(relation[0])):
        top, below = text(term.numerator.top), text(term.denominator.top)
        lines += [
            f"(assert ({'distinct' if op == '!=' else op} (* {top} {below}) 0.0))",
            f"(assert (distinct {below} 0.0))",
        ]
    for part in [part for part in names if part.op == "step" and part.args[0].denominator == 1]:
        lines.append(f"(assert (= {names[part]} (ite (>= {text(part.args[0].top)} 0.0) 1.0 0.0)))")
    context = z3.Context()
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set(rlimit=EFFORT, timeout=_TIMEOUT)
    solver.from_string("".join([*(f"(declare-const {name} Real)" for name in names.values()), *lines]))
    try:
        return bool(solver.check() == z3.unsat)
    except z3.Z3Exception:
        return False


def _is_small(term: Term) -> bool:
    degrees: Iterable[int] = (sum(abs(count) for _, count in monomial) for monomial in term.top)
    return not term.series and max(degrees, default=0) <= MAX_DEGREE and len(term.top) <= 200
