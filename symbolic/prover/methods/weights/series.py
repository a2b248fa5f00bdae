"""Series with no negative term, of which a goal may be made up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, permutations

from ....replay.algebra.conditions import Wanted
from ....replay.algebra.facts import Facts, remembered
from ....replay.algebra.limits import Unjustified
from ....replay.algebra.terms import ONE, ZERO, Atom, Term, Z, factors, gf, line, mapped, product, total
from ....replay.calculus.coefficients import at, valuation
from ....replay.calculus.composition import by_parts, compose
from ....replay.calculus.derivatives import derive
from ....replay.calculus.functions import power, sign
from ....replay.cases import Case
from ....replay.goals import Goal
from ....replay.orders import has_sign
from ....replay.steps import given
from ...derivation import Known, Move
from .instances import branched, instances, summed_instances
from .options import Divisor, Option, Outcome, Prover, divisor, weighed

#: The most tails that are taken of one series.
MAX_TAILS = 3


def unknowns(term: Term) -> list[Atom]:
    """The series in a term, but for z."""
    return [part for part in term.atoms if part.series and part != Z.atom]


def series_divisors(prover: Prover, facts: Facts, term: Term) -> Iterator[Divisor]:
    """The summed statements, and the tails and compounds of those and of the series in a term."""
    poles = _poles(facts, term)
    stated = summed_instances(prover, facts, term)
    bounds = [k for k in stated if k.fact.op != "=" and not (k.term.atom and facts.nonnegative(k.term))]
    sides = (prover.block(facts, rule="coefficients", series=side) for side in branched(prover, facts, term))
    bounds += filter(None, sides)
    single = [known for known in bounds if len(unknowns(known.term)) == 1]
    bounds = [later for known in bounds for later in _later_terms(prover, facts, known)]
    found = [*(known for known in stated if known.fact.op == "="), *bounds]
    found += [tail for k in bounds for w in dict.fromkeys(poles) if (tail := _tail(prover, facts, k, w))]
    for part in unknowns(term):
        if part.op == "series" and part.args[2] != Z:
            own = (known for known in bounds if gf(part.args[0]).atom in known.term.atoms)
            found += filter(None, (_compounded(prover, facts, known, part.args[2]) for known in own))
    yield from (divisor(known, unknowns(known.term), -2) for known in found)
    places, plain = [*poles[:MAX_TAILS], ZERO], [a for a in unknowns(term) if facts.nonnegative(a.term)]
    yield from (Divisor(a.term, ">=", partial(prover.auxiliary, facts, a.term), [a], 3) for a in plain)
    chains = [_tails(prover, facts, part.term, places) for part in plain]
    for known in chain(*chains, *(_tails(prover, facts, known.term, places, known) for known in single)):
        yield divisor(known, unknowns(known.term), 2 if known.fields["place"] == 0 else 0.5)


def _later_terms(prover: Prover, facts: Facts, known: Known) -> list[Known]:
    """A series from its first term that may not be zero, and from the next."""
    for _ in range(MAX_TAILS):
        if not (later := _tail(prover, facts, known, ZERO)) or later.term * Z != known.term:
            return [known, later] if later else [known]
        known = later
    return [known]


def _poles(facts: Facts, term: Term) -> list[Term]:
    """The positive numbers at which a term has a pole, each as often as its order."""
    lines = ((line(factor, Z), count) for factor, count in factors(term.denominator)[1] if factor.series)
    roots = [
        -ends[1] / ends[0]
        for ends, count in lines
        if ends and facts.proves(ends[0], "!=")
        for _ in range(count)
    ]
    return sorted((root for root in roots if facts.proves(root, ">")), key=lambda root: root == 1)


def _tail(prover: Prover, facts: Facts, known: Known, place: Term) -> Known | None:
    return prover.infer(facts, "tail", known, series=known.term, place=place)


def _tails(
    prover: Prover, facts: Facts, series: Term, places: Sequence[Term], *premises: Known
) -> Iterator[Known]:
    """The tails at each selection of some places."""
    for number, place in enumerate(places):
        if place not in places[:number] and (
            known := prover.infer(facts, "tail", *premises, series=series, place=place)
        ):
            yield known
            yield from _tails(prover, facts, known.term, places[number + 1 :], known)


def _compounded(prover: Prover, facts: Facts, known: Known, place: Term) -> Known | None:
    order = _poles(facts, known.term).count(ONE)
    signs = prover.signed(facts, place, *[(1 - place) / (1 - Z)] * bool(order))
    if signs is None:
        return None
    fields = {"series": known.term, "place": place, "order": order}
    return prover.infer(facts, "compounding", known, *signs, **fields) or prover.infer(
        facts, "compounding", known, *signs, *_first_terms(prover, facts, place), **fields
    )


def _first_terms(prover: Prover, facts: Facts, term: Term) -> list[Known]:
    """The order of the first terms of some series, by which one compound may converge where another does."""
    own = [at(facts, gf(part.term), ZERO) for part in sorted(term.free) if part.op == "sequence"]
    found = instances(prover, facts, total(own))
    return [known for known in found if ">" in known.fact.op and len(known.term.atoms) > 1]


def values(prover: Prover, facts: Facts, term: Term) -> Iterator[Known]:
    """The summed inequalities and their derivatives, at the numbers at which a term takes their sequences."""
    taken = [part.args for part in term.atoms if part.op == "series" and not part.series]
    for known in summed_instances(prover, facts, term) if taken else ():
        own = [(order, place) for base, order, place in taken if base.free <= known.term.free]
        if known.fact.op == "=" or known.term.atom:
            continue
        own_series = [known]
        for _ in range(min(max((order.literal or 0 for order, _ in own), default=0) - 1, MAX_TAILS)):
            last = own_series[-1]
            own_series += filter(None, [prover.infer(facts, "slope", last, series=last.term)])
        own_series += _later_terms(prover, facts, known)[-1:]
        for place in dict.fromkeys(place for _, place in own):
            each = (prover.infer(facts, "compounding", k, series=k.term, place=place) for k in own_series)
            yield from filter(None, each)


def closed_forms(prover: Prover, facts: Facts, term: Term) -> Iterator[tuple[Atom, Known]]:
    """Equations for the totals and the compounds of the sequences that an assumption gives by a formula."""
    taken = [part for part in term.atoms if part.op == "series" and part.args[2] != Z]
    for known in summed_instances(prover, facts, term) if taken else ():
        for part in taken if known.fact.op == "=" else ():
            base, order, place = part.args
            if unknowns(known.term) == [gf(base).atom] and order.literal is not None:
                equation: Known | None = known
                for _ in range(order.literal):
                    equation = equation and prover.infer(facts, "derivative", equation)
                if equation := equation and prover.infer(facts, "composition", equation, place=place):
                    yield part, equation


def wholes(term: Term) -> dict[Atom, Term]:
    """The totals in a term of formulas that were summed as a whole, with those formulas."""
    sums = (part for part in term.atoms if part.op == "series" and part.args[1:] == (ZERO, ONE))
    return {part: base.args[0] for part in sums if (base := part.args[0].atoms[0]).op == "whole"}


def totals(prover: Prover, facts: Facts, term: Term) -> Iterator[tuple[Atom, Known]]:
    """An equation for each such total, in those of its parts; or for the difference of two, in which a part cancels."""
    found = wholes(term)
    for part, formula in found.items():
        series = gf(part.args[0])
        if ONE in _poles(facts, formula):
            each = [series, *(series - gf(other.args[0]) for other in found if other > part)]
            known = next(filter(None, (prover.infer(facts, "limit", series=own) for own in each)), None)
        else:
            law = prover.infer(facts, "law", name="whole", terms=(series,))
            known = law and prover.infer(facts, "composition", law, place=ONE)
        yield from [(part, known)] if known else ()


def is_hopeless(facts: Facts, term: Term) -> bool:
    """Whether a number is negative; or a series is at 0, or on the way to 1."""
    if has_sign(facts, -term) or not term.series:
        return has_sign(facts, -term) and not has_sign(facts, term)
    with suppress(Unjustified, Wanted):
        if is_hopeless(facts, at(facts, term, valuation(facts, term) or ZERO)):
            return True
        below = product(f**k for f, k in factors(term.denominator)[1] if f != 1 - Z)
        first, last = (by_parts(facts, below, place) for place in (ZERO, ONE))
        return facts.proves(first * last, ">") and facts.proves(
            -by_parts(facts, term.numerator, ONE) * last, ">"
        )
    return False


def series_options(prover: Prover, goal: Goal) -> Iterator[Option]:
    """Clear the denominators, take the first term away, or compare two random sums by their claims."""
    facts, term = goal.facts, goal.term
    below = [(factor * sign(facts, factor), k) for factor, k in factors(term.denominator)[1] if factor.series]
    below = [(factor, count) for factor, count in below if factor != 0]
    with suppress(Unjustified, Wanted):  # F - z is 1 - z times 1 less the tail of F
        below = [(f / (1 - Z) if unknowns(f) and by_parts(facts, f, ONE) == 0 else f, k) for f, k in below]
    for chosen in ([pair for pair in below if unknowns(pair[0])], below):
        if chosen:
            times = product(factor**count for factor, count in chosen)
            yield Option(
                term * times, partial(_cleared, prover, goal, chosen), 0 if chosen is not below else 2
            )
    scale = product(factor**count for factor, count in factors(term)[1] if not factor.series)
    for side in (scale, -scale) if scale.atoms else ():
        yield Option(term / side, partial(_scaled, prover, goal, side))
    if not unknowns(term) and (first := at(facts, term, ZERO)) != 0:
        yield Option(term - first, partial(_less, prover, goal, first), 1)
    degrees = {
        count for monomial in term.top for part, count in monomial if count > 1 and part in unknowns(term)
    }
    powers = {Z**count: [part.term for part in unknowns(term)] for count in sorted(degrees)}
    for outer, inners in (powers | _compounds(facts, prover.case)).items():
        for first, second in permutations(inners, 2):
            with suppress(Unjustified, Wanted):
                yield from _mean_value(prover, goal, outer, first, second)


def _cleared(prover: Prover, goal: Goal, below: Sequence[tuple[Term, int]]) -> Outcome | None:
    moves: list[Move] = []
    for factor in (factor for factor, count in below for _ in range(count)):
        facts, signs = goal.facts, []
        if not facts.nonnegative(ONE / factor):
            later = prover.signed(facts, at(facts, factor, ZERO) - factor)
            if later is None or not (known := prover.infer(facts, "renewal", *later, series=factor)):
                return None
            signs.append(known)
        (move,), goal = weighed(goal, [], signs, ONE / factor)
        moves.append(move)
    return tuple(moves), goal


def _scaled(prover: Prover, goal: Goal, scale: Term) -> Outcome | None:
    signs = prover.signed(goal.facts, scale)
    return None if signs is None else weighed(goal, [], signs, scale)


def _less(prover: Prover, goal: Goal, part: Term) -> Outcome | None:
    known = prover.auxiliary(goal.facts, part)
    return weighed(goal, [(ONE, known)]) if known else None


@remembered
def _compounds(facts: Facts, case: Case) -> dict[Term, list[Term]]:
    """For each count in the claim, as a series, the claims that any count is compounded with."""
    lowering, pairs = case.lowering(facts, False), []
    for node in (node for node in case.claim.nodes() if node.op in ("compound", "substitute", "power")):
        with suppress(Unjustified, Wanted, KeyError):  # the node may stand under an index of its own
            first, second = map(lowering.lower, node.args)
            pairs.append((power(facts, Z, second), first) if node.op == "power" else (first, second))
    inners = list(dict.fromkeys(inner for _, inner in pairs if inner.series))
    return {outer: inners for outer, _ in pairs}


def _without(term: Term, part: Atom) -> Term:
    top, below = (
        mapped(side, lambda a: ZERO if a == part else a.term) for side in (term.numerator, term.denominator)
    )
    return top / below


def _mean_value(prover: Prover, goal: Goal, outer: Term, first: Term, second: Term) -> Iterator[Option]:
    facts, term = goal.facts, goal.term
    order = []
    try:
        lower, upper = (compose(facts, outer, inner) for inner in (first, second))
    except Wanted:
        order = _first_terms(prover, facts, second - first)
        lower, upper = (
            compose(given(facts, (k.fact for k in order)), outer, inner) for inner in (first, second)
        )
    own = [part for part in unknowns(upper) if part not in lower.atoms]
    if first.text > second.text or not own or not set(unknowns(upper - lower)) <= set(term.atoms):
        return
    times = (term - _without(term, own[0])) / (upper - _without(upper, own[0]))
    rest, slack = term - times * (upper - lower), ZERO
    if rest != 0 and not (rest * (1 - Z)).series:
        slack, rest = rest * (1 - Z) / compose(facts, Z * derive(facts, outer), ONE), ZERO

    def take() -> Outcome | None:
        sums = [(1 - inner) / (1 - Z) for inner in (first, second) if slack != 0]
        signs = prover.signed(
            facts, times * (second - first) + slack / (1 - Z), slack, outer, first, second, *sums
        )
        fields = {"series": outer, "first": first, "second": second, "times": times, "slack": slack}
        known = None if signs is None else prover.infer(facts, "mean value", *signs, *order, **fields)
        return weighed(goal, [(ONE, known)]) if known else None

    yield Option(rest, take)
