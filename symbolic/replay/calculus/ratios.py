"""Factorials, binomial coefficients, powers and products whose arguments differ by whole numbers.

Each is a rational multiple of one anchor. Only identities that hold at every argument in question are used, and
nothing is divided by that may be zero. So a term keeps its value, at the zeros of 1/x! too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import takewhile

from ..algebra.conditions import Doubt
from ..algebra.facts import Facts
from ..algebra.limits import spend
from ..algebra.terms import ONE, Atom, Term, atom, lifted, mapped, product, split, total
from .functions import falling

#: Arguments that are further apart are left as they are.
MAX_GAP = 64
#: The most linear factors that are taken into one factorial.
_ABSORBED = 8
_Images = dict[Atom, Term]


def aligned(facts: Facts, terms: Sequence[Term], strictly: bool = True) -> list[Term]:
    """Terms that were built under these facts, with one anchor for each family of their atoms.

    Raises Doubt where that might change a value. Unless ``strictly``, powers are then left as they are.
    """
    images: _Images = {}
    for family in _families(terms):
        try:
            images |= _RULES[family[0].op][1](facts, family)
        except Doubt:
            if strictly or family[0].op != "power":
                raise
    return _replaced(terms, images)


def off_zero(terms: Sequence[Term]) -> list[Term]:
    """Terms with one anchor for each family of powers. They keep their values where no base is zero."""
    families = [family for family in _families(terms) if family[0].op == "power"]
    return _replaced(terms, {part: image for family in families for part, image in _lowest(family).items()})


def cancel(facts: Facts, terms: Sequence[Term]) -> bool:
    """Whether terms that were built under these facts are shown to add up to zero.

    A sum of terms c b^e, each of which is zero where its e is negative, is a polynomial in the symbols of b.
    So if it is zero where b is not, it is zero there too.
    """
    top = added(aligned(facts, terms, False)).numerator
    families = _families([top])
    if len(families) != 1 or families[0][0].op != "power":
        return top == 0
    base, parts = families[0][0].args[0], split(top, families[0].__contains__)
    plain = base.denominator == 1 and all(part.op == "real" for part in base.atoms)
    if not (plain and all(core.atom for core, _ in parts) and off_zero([top]) == [0]):
        return False
    exponents = ((core.atoms[0].args[1], scale) for core, scale in parts)
    return all(facts.proves(e, ">=") or has_zero_factor(facts.assuming(-e, ">"), c) for e, c in exponents)


def has_zero_factor(facts: Facts, term: Term) -> bool:
    """Whether a term is a multiple of x (x - 1) ... (x - j + 1)/x!, which is 1/(x - j)!, for an integer x < j."""
    top = term.numerator
    for x in (part.args[0] for part in top.atoms if part.op == "reciprocal" and part.args[0].integer):
        divisors = [atom("reciprocal", x), *(x - j for j in range(_ABSORBED))]
        count = len(list(takewhile(lambda d: d != 0 and (top / d).denominator == 1, divisors)))
        if count and facts.proves(count - 1 - x, ">"):
            return True
    return top == 0


def _replaced(terms: Sequence[Term], images: _Images) -> list[Term]:
    def moved(core: Term) -> Term:
        top, below = (
            mapped(side, lambda a: images.get(a, a.term)) for side in (core.numerator, core.denominator)
        )
        return top / below

    changed = {part for part, image in images.items() if image != lifted(part)}
    return [added(moved(core) * scale for core, scale in split(t, changed.__contains__)) for t in terms]


def added(terms: Iterable[Term]) -> Term:
    """The sum, over the least common denominator. `total` multiplies the denominators, which is slow for many."""
    groups: dict[Term, list[Term]] = {}
    for term in terms:
        groups.setdefault(Term(term.below), []).append(Term(term.top))
    common = ONE
    for below in groups:
        common *= (common / below).denominator
    return total(total(tops) * (common / below) for below, tops in groups.items()) / common


def at_least_zero(facts: Facts, term: Term, reason: str) -> None:
    """Raise Doubt unless a number is shown not to be negative."""
    if not facts.proves(term, ">="):
        raise Doubt(reason, term, ">=")


def _families(terms: Sequence[Term]) -> list[list[Atom]]:
    """The families that have more than one member in some terms."""
    atoms = sorted({part for term in terms for part in term.atoms})
    families: list[list[Atom]] = []
    for part in (part for part in atoms if part.op in _RULES and not part.series):
        spend(1 + len(families))
        if family := next((family for family in families if _related(family[0], part)), None):
            family.append(part)
        else:
            families.append([part])
    return [family for family in families if len(family) > 1]


def _related(first: Atom, second: Atom) -> bool:
    fixed = _RULES[first.op][0]
    if first.op != second.op or first.args[:fixed] != second.args[:fixed]:
        return False
    gaps = [(a - b).literal for a, b in zip(first.args[fixed:], second.args[fixed:], strict=True)]
    whole = first.op != "power" or first.args[1].integer
    return whole and all(gap is not None and abs(gap) <= MAX_GAP for gap in gaps)


def _gap(high: Term, low: Term) -> int:
    return int((high - low).constant)


def _extreme(pick: Callable[..., Term], terms: Sequence[Term]) -> Term:
    return pick(terms, key=lambda term: _gap(term, terms[0]))


def _reciprocals(facts: Facts, family: Sequence[Atom]) -> _Images:
    """1/x! is (x + 1)/(x + 1)!, for every x."""
    top = _extreme(max, [part.args[0] for part in family])
    return {part: falling(top, _gap(top, part.args[0])) * atom("reciprocal", top) for part in family}


def _binomials(facts: Facts, family: Sequence[Atom]) -> _Images:
    """The anchor has the factors that x (x - 1) ... (x - k + 1) has for every member."""
    top = _extreme(min, [part.args[0] for part in family])
    rest = _extreme(max, [part.args[0] - part.args[1] for part in family])
    at_least_zero(facts, top - rest, "the lower index of a binomial coefficient may be negative")

    def ratio(x: Term, k: Term) -> Term:
        return falling(x, _gap(x, top)) * falling(rest, _gap(rest, x - k)) / falling(k, _gap(k, top - rest))

    return {part: ratio(*part.args) * atom("binomial", top, top - rest) for part in family}


def _powers(facts: Facts, family: Sequence[Atom]) -> _Images:
    """b^(e + 1) is b b^e, unless b is 0 and e is -1."""
    if not facts.proves(family[0].args[0], "!="):
        at_least_zero(
            facts, _extreme(min, [part.args[1] for part in family]), "0 may have a negative exponent"
        )
    return _lowest(family)


def _lowest(family: Sequence[Atom]) -> _Images:
    base, least = family[0].args[0], _extreme(min, [part.args[1] for part in family])
    return {part: base ** _gap(part.args[1], least) * atom("power", base, least) for part in family}


def _products(facts: Facts, family: Sequence[Atom]) -> _Images:
    """A longer product is the shortest one times its further factors."""
    (body, index, low, _), last = family[0].args, _extreme(min, [part.args[3] for part in family])
    at_least_zero(facts, last - low + 1, "the range of a product may be reversed")

    def further(high: Term) -> Term:
        return product(facts.substitute(body, {index: high - j}) for j in range(_gap(high, last)))

    return {part: further(part.args[3]) * atom("product", body, index, low, last) for part in family}


#: For each kind of atom: how many of its first arguments a family shares, and the images of a family.
_RULES: Mapping[str, tuple[int, Callable[[Facts, Sequence[Atom]], _Images]]] = {
    "reciprocal": (0, _reciprocals),
    "binomial": (0, _binomials),
    "power": (1, _powers),
    "product": (3, _products),
}
