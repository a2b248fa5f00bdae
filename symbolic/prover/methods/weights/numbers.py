"""The relations between numbers that may be taken away from a goal, and the weights that they would have."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import permutations

from ....replay.algebra.facts import Facts
from ....replay.algebra.terms import ONE, ZERO, Atom, Term, lifted, line, total
from ....replay.calculus.functions import exp
from ....replay.goals import Goal
from ....replay.orders import has_sign
from ...derivation import Known
from .instances import instances
from .options import Divisor, Outcome, Prover, divisions, divisor, weighed
from .series import closed_forms, is_hopeless, totals, values

#: Powers are compared in a term with at most so many monomials.
_FEW = 8


def number_divisors(prover: Prover, facts: Facts, term: Term) -> Iterator[Divisor]:
    """The instances of the statements, the values of their series, and what the facts say of a term's atoms."""
    found = [*instances(prover, facts, term), *values(prover, facts, term), *_growths(prover, facts, term)]
    for part, known in (*totals(prover, facts, term), *closed_forms(prover, facts, term)):
        yield divisor(known, [part])._replace(defines=True)
    for known in (known for known in found if known.fact.op != "!="):
        if name := _named_moment(known):
            yield divisor(known, [name])._replace(defines=True)
            continue
        if facts.spans and known.fact.op == "=" and any(part.op == "sum" for part in known.term.atoms):
            continue
        recursion = known.fact.op == "=" and "at" in known.fields and len(facts.spans) == 0
        yield divisor(known, _solvable(facts, known), -4 if recursion else 2 if known.term.atom else -1)
    rows = {row: op for row, op in facts.around([term] * (not term.series), False) if op != "!="}
    stated = {known.term for known in found}
    for row, op in rows.items():
        if row not in stated and -row not in rows and not any(part.op == "step" for part in row.atoms):
            proof = partial(prover.infer, facts, "sign", gives=row, op=op)
            yield Divisor(row, op, proof, row.atoms, 3 if row.integer else 2)


def _named_moment(known: Known) -> Atom | None:
    """The constant that an equation gives as a formula in moments, such as v in ``mean(f)^2 + v = 1``."""
    atoms = known.term.atoms
    if known.fact.op != "=" or {part.op for part in atoms} != {"real", "series"}:
        return None
    lines = ((part, line(known.term, part.term)) for part in atoms if part.name)
    return next((part for part, ends in lines if ends and ends[0].value), None)


def _solvable(facts: Facts, known: Known) -> list[Atom]:
    """The atoms for which a relation is solved. A recursion gives a later term by earlier ones, and no other way."""
    atoms = known.term.atoms
    if known.fact.op != "=" or "at" not in known.fields:
        return list(atoms)
    terms = [part for part in atoms if part.op == "at"]
    terms = [part for part in terms if part.args[0].atom] or terms
    later = [(b.args[1] - a.args[1], a) for a, b in permutations(terms, 2) if a.args[0] == b.args[0]]
    earlier = {part for gap, part in later if facts.proves(gap, ">=")}
    return [part for part in terms if part not in earlier]


def _growths(prover: Prover, facts: Facts, term: Term) -> Iterator[Known]:
    """That one power in a term is at least another of the same base."""
    bases = dict.fromkeys(part.args[:-1] for part in term.atoms if part.op in ("power", "exp"))
    for base in bases if len(term.top) <= _FEW and not term.series else ():
        exponents = dict.fromkeys(
            total(a.args[-1] * k for a, k in monomial if a.op in ("power", "exp") and a.args[:-1] == base)
            + (dict(monomial).get(base[0].atoms[0], 0) if base and base[0].atom else ZERO)
            for monomial in sorted(term.top)
        )
        for first, second in permutations(exponents, 2):
            root = base[0] if base else exp(facts, ONE)
            if known := prover.infer(facts, "growth", base=root, exponent=first - second):
                yield known


def quotients(facts: Facts, term: Term, by: Divisor) -> Iterator[tuple[Term, Term, float]]:
    """The weights, remainders and prices of the divisions that are not plainly in vain."""
    for weight, rest in (*divisions(facts, term, by), *_with_moment(term, by)):
        if by.op == "=" or has_sign(facts, weight):
            yield weight, rest, by.price
        elif not (any(part.op == "sum" for part in weight.atoms) or is_hopeless(facts, weight)):
            yield weight, rest, by.price + 2


def _with_moment(term: Term, by: Divisor) -> Iterator[tuple[Term, Term]]:
    """Divisions that bring a moment into a short term, in the place of the 1 that it is compared with."""
    new = [part for part in by.atoms if part.op == "series" and part not in term.atoms]
    plain = (
        not term.series and len(term.top) <= 3 and all(part.op not in ("at", "sum") for part in term.atoms)
    )
    if (
        new
        and plain
        and by.term.constant
        and not by.term.series
        and not by.defines
        and by.term.free & term.free
    ):
        for scale, monomial in term.monomials():
            weight = monomial * lifted(scale / by.term.constant)
            yield weight, term - weight * by.term


def taken(prover: Prover, goal: Goal, by: Divisor, weight: Term) -> Outcome | None:
    """Take a multiple of a relation away from a goal, if the weight is shown to have its sign."""
    signs = () if by.op == "=" else prover.signed(goal.facts, weight)
    known = None if signs is None else by.known()
    return weighed(goal, [(weight, known)], signs or ()) if known else None
