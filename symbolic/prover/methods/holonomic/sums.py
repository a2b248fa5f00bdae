"""The linear relations that telescoping gives between the hypergeometric sums in some formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ....replay.algebra.conditions import Doubt
from ....replay.algebra.facts import Facts, has_local
from ....replay.algebra.limits import Unjustified, ensure
from ....replay.algebra.terms import (
    ONE,
    ZERO,
    Atom,
    Term,
    atom,
    depends,
    factors,
    gf,
    lifted,
    mapped,
    renamed,
    split,
    total,
    within,
)
from ....replay.calculus.ratios import aligned, off_zero
from ....replay.cases import Case
from ....replay.telescoping import ends, is_sum, summand
from ...derivation import Known, Says, infer
from .gosper import content, summable

#: How many terms at the two ends of a range may be taken one by one, in the order in which that is tried.
_MARGINS = ((0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2), (3, 3), (4, 4), (6, 6))
_FAR = 8
_CLOSED = ("reciprocal", "binomial", "power", "exp", "product", "step", "inverse")


class Similar(NamedTuple):
    """Sums over nearly one range, whose terms are rational ``multiples`` of one ``core`` with a rational ``ratio``."""

    low: Term
    high: Term | None
    core: Term
    ratio: Term
    multiples: dict[Atom, Term]


def is_constant(part: Atom) -> bool:
    """Whether an atom may stand in the coefficients of a recurrence."""
    whole = any(symbol.integer for symbol in part.free)
    return bool(part.name) or (part.op in ("power", "exp", "log") and not whole)


def is_unknown(part: Atom) -> bool:
    """Whether an atom is a sum, or a term of a sequence."""
    return is_sum(part) or part.op == "at"


def is_hypergeometric(formula: Term) -> bool:
    """Whether its form allows each sum in a formula to be hypergeometric. This costs next to nothing."""

    def is_closed(part: Atom, index: Term) -> bool:
        return not depends(part, index) or bool(part.name) or part.op in _CLOSED

    for part in formula.atoms:
        if is_sum(part):
            body, index = (part if part.op == "sum" else part.args[0].atoms[0]).args[:2]
            if not all(is_closed(inner, index) for inner in within(body)):
                return False
    return not formula.series


def similar_sums(facts: Facts, sums: Sequence[Atom]) -> Iterator[Similar]:
    """The sums in classes. Raises Unjustified if one is not hypergeometric."""
    k, ranges = facts.fresh, {part: _reach(part) for part in sums}
    groups: dict[tuple[Term | None, ...], list[Atom]] = {}
    for part, limits in ranges.items():
        groups.setdefault(tuple(end and end - lifted(end.constant) for end in limits), []).append(part)
    for members in groups.values():
        low = max((ranges[part][0] for part in members), key=lambda end: end.constant)
        high = min((ranges[part][1] for part in members), key=lambda end: end.constant if end else 0)
        far = facts.over(low + _FAR, high and high - _FAR)
        terms = [summand(far, part, index) for index in (k, k + 1) for part in members]
        terms = off_zero(aligned(far, terms, False))
        classes: dict[Term, Similar] = {}
        for part, now, after in zip(members, terms, terms[len(members) :], strict=False):
            cores = [core for core, _ in split(now, lambda a: a != k.atom and depends(a, k))] or [ONE]
            ratio = after / now if now != 0 else ONE
            rational = all(a == k.atom or not depends(a, k) for a in ratio.atoms)
            ensure(len(cores) == 1 and rational, "a sum is not hypergeometric")
            if (core := cores[0]) not in classes:
                own = now / core if now != 0 else ONE
                classes[core] = Similar(low, high, core, ratio * own / _next(own, k), {})
            classes[core].multiples[part] = now / core
        yield from classes.values()


def _next(term: Term, k: Term) -> Term:
    return renamed(term, {k.atom: k + 1})


def _reach(part: Atom) -> tuple[Term, Term | None]:
    """The range of a sum, widened to limits with no integer part. The further terms have to be zero."""

    def widened(end: Term, up: bool) -> Term:
        def image(a: Atom) -> Term:
            return lifted(a) if a.op != "floor" else a.args[0] / lifted(content([a.args[0]])) if up else ZERO

        return mapped(end, image)

    low, high = ends(part)
    return widened(low, False), high and widened(high, True)


def relations(case: Case, facts: Facts, formulas: Sequence[Term]) -> Iterator[Known]:
    """Facts that reduce the sums in later formulas to those in earlier ones, as far as telescoping does."""
    sums = sorted({part for formula in formulas for part in formula.atoms if is_sum(part)})
    for similar in similar_sums(facts, sums):
        forms = list(dict.fromkeys(form for formula in formulas for form in _forms(formula, similar)))
        terms = tuple(_summand_of(form, similar) for form in forms)
        for weights, certificate in summable(terms, similar.ratio, facts.fresh):
            term = total(weight * form for weight, form in zip(weights, forms, strict=True))
            if term != 0:
                yield _telescoped(case, facts, similar, term, _antidifference(facts, similar, certificate))


def _summand_of(form: Term, similar: Similar) -> Term:
    return total(similar.multiples[core.atoms[0]] * scale for core, scale in split(form, is_sum))


def _forms(formula: Term, similar: Similar) -> Iterator[Term]:
    """The linear combinations of these sums of which a formula is made."""
    for _, rest in split(formula, lambda a: not is_constant(a) and a not in similar.multiples):
        parts = [(sums, scale) for sums, scale in split(rest, is_sum) if sums != 1]
        if all(sums.atom for sums, _ in parts):
            yield from [total(sums * scale for sums, scale in parts)] if parts else []
        else:
            yield from (lifted(part) for sums, _ in parts for part in sums.atoms)


def _antidifference(facts: Facts, similar: Similar, certificate: Term) -> Term:
    """The certificate times the core. A power of a base that may be zero takes in the other powers of that base."""
    g, far = certificate * similar.core, facts.over(similar.low + _FAR, similar.high and similar.high - _FAR)
    for part in similar.core.atoms:
        if part.op != "power" or far.proves(part.args[0], "!=") or far.proves(part.args[1], ">="):
            continue
        (base, exponent), rest = part.args, g / lifted(part)
        if base.atom:
            parts = [(dict(min(core.top)).get(base.atom, 0), c) for core, c in split(rest, base.atom.__eq__)]
        else:
            count = next((count for factor, count in factors(rest)[1] if (factor / base).value), 0)
            parts = [(count, rest / base**count)]
        g = total(scale * atom("power", base, exponent + count) for count, scale in parts)
    return g


def _telescoped(case: Case, facts: Facts, similar: Similar, term: Term, g: Term) -> Known:
    """The step, on as much of the range as is clear of the poles of the certificate."""
    k, poles = facts.fresh, ONE / g.denominator
    failure = Unjustified("the certificate may have a pole in the range")
    for left, right in dict.fromkeys((a, b if similar.high else 0) for a, b in _MARGINS):
        low, high = similar.low + left, similar.high and similar.high - right
        inside = facts.over(low, high)
        values = [inside.substitute(poles, {k: index}) for index in (k, k + 1)]
        if any(part.op == "inverse" for value in values for part in value.atoms):
            continue
        try:
            known = infer(
                case,
                facts,
                "telescoping",
                term=term,
                antidifference=g,
                low=low,
                **{"high": high} if high else {},
            )
        except Unjustified as error:
            if isinstance(error, Doubt) and not has_local(error.relation[0]):
                raise
            failure = error
            continue
        return replace(known, says=_sentence(case, g, k, low, high))
    raise Unjustified(str(failure))


def _sentence(case: Case, g: Term, k: Term, low: Term, high: Term | None) -> Says:
    if g == 0:
        return ("The terms of these sums cancel, but for those at the ends",)
    series = gf(atom("sequence", name=unused_name(case, "G")))
    now, after = (atom("at", series, index) for index in (k, k + 1))
    start = "The certificate is {} = {}. The terms of the sums below add up to {} for {} from {} "
    if high is None:
        return start + "on, and the certificate tends to 0. Hence", now, g, after - now, k, low
    return start + "to {}. Hence", now, g, after - now, k, low, high


def unused_name(case: Case, letter: str) -> str:
    """A name for a sequence in a sentence, which the claim does not use."""
    taken = {node.name.upper() for node in case.claim.nodes()}
    return next(name for name in (letter + str(i or "") for i in range(len(taken) + 1)) if name not in taken)
