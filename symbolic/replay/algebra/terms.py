"""Terms: rational functions of atoms, in lowest terms.

Every atom has a value for all arguments; docs/certificates.md lists them. Arithmetic here cancels freely, so it is
right only where each denominator is not zero. Hence a term belongs to the facts under which it was built, and it is
taken to other facts only by `Facts.substitute`, which shows each denominator anew.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from math import gcd, lcm, prod
from typing import Any, Generic, TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from .limits import Unjustified, ensure, spend

Rational: TypeAlias = Any
Monomial: TypeAlias = tuple[tuple["Atom", int], ...]
Polynomial: TypeAlias = dict[Monomial, Rational]

MAX_TEXT, MAX_MONOMIALS, MAX_DEGREE, MAX_BITS = 40_000, 20_000, 2_000, 400_000
#: A polynomial with more monomials, or of a higher degree, is not factored.
_FACTORED_SIZE, _FACTORED_DEGREE = 2_000, 64
#: Atoms whose second argument is an index that they bind in their first.
BINDERS = ("sum", "product", "terms")
#: The bases of which nothing is known but what is assumed: a declared sequence, and a member of a declared family.
DECLARED = ("sequence", "member")
_UNIT: Polynomial = {(): fmpq(1)}
_NO_SERIES = ("at", "tail", "whole", "tails", "implicit")
_Value = TypeVar("_Value")


class lazy(Generic[_Value]):
    """A cached property. That of Python 3.11 takes a lock, which costs more than most of these."""

    def __init__(self, function: Callable[[Any], _Value]) -> None:
        self.function, self.__doc__ = function, function.__doc__

    def __get__(self, owner: Any, _: object = None) -> _Value:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self.function.__name__] = self.function(owner)
        return value


class Atom(str):
    """A symbol, or a function of terms. It compares as its text does."""

    op: str
    name: str
    args: tuple[Term, ...]
    #: The symbols and sequences that occur unbound.
    free: frozenset[Atom]
    series: bool
    integer: bool
    #: How deeply binders nest in it. A binder's index is named after the depth of its body.
    depth: int
    #: Whether it is (-1)^n, which is its own inverse.
    alternating: bool
    term: Term

    def __new__(cls, op: str, *args: Term, name: str = "") -> Atom:
        text = f"{op}:{name}" if name else f"{op}({','.join(part.text for part in args)})"
        ensure(len(text) <= MAX_TEXT, "a formula is too large")
        self = super().__new__(cls, text)
        self.op, self.name, self.args = op, name, args
        self.free = frozenset([self]) if name else frozenset().union(*(part.free for part in args))
        self.depth = max((part.depth for part in args), default=0)
        if op in BINDERS:
            self.free, self.depth = self.free - args[1].free, max(self.depth, args[0].depth + 1)
        inner = args[2:] if op == "series" else args if op not in _NO_SERIES else ()
        self.series = op == "z" or any(part.series for part in inner)
        self.integer = op in ("integer", "step", "floor") or (op == "at" and _counts(args[0]))
        self.alternating = op == "power" and args[0] == -1 and args[1].integer
        self.term = Term({((self, 1),): _UNIT[()]})
        return self


def _counts(series: Term) -> bool:
    """Whether a series is that of a declared sequence of integers, whose name ends in a prime."""
    part = series.atom
    if part is None or part.op != "series" or part.args[1:] != (ZERO, Z):
        return False
    base = part.args[0].atoms[0]
    return (base.args[0].atoms[0] if base.op == "member" else base).name.endswith("'")


class Term:
    """``top / below``. Powers of single atoms are kept in ``top``, where exponents may be negative."""

    def __init__(self, top: Polynomial, below: Polynomial = _UNIT) -> None:
        self.top, self.below = top, below

    @lazy
    def text(self) -> str:
        """The same for equal terms, and only for them."""
        return _text(self.top) + ("" if self.below is _UNIT else f"/{_text(self.below)}")

    @lazy
    def _hash(self) -> int:
        return hash((frozenset(self.top), len(self.below), int(self.top[()].p) if () in self.top else 0))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if isinstance(other, int):
            return self.below is _UNIT and (self.top == {(): other} if other else not self.top)
        return isinstance(other, Term) and self.top == other.top and self.below == other.below

    def __repr__(self) -> str:
        return self.text

    @lazy
    def atoms(self) -> tuple[Atom, ...]:
        """The atoms of which it is a rational function."""
        return tuple(sorted({atom for monomial in (*self.top, *self.below) for atom, _ in monomial}))

    @lazy
    def free(self) -> frozenset[Atom]:
        """The symbols and sequences that occur unbound."""
        return frozenset().union(*(atom.free for atom in self.atoms))

    @lazy
    def series(self) -> bool:
        """Whether it is a series in z, rather than a number."""
        return any(atom.series for atom in self.atoms)

    @property
    def depth(self) -> int:
        """How deeply binders nest in it."""
        return max((atom.depth for atom in self.atoms), default=0)

    @lazy
    def integer(self) -> bool:
        """Whether its form shows it to be an integer."""
        whole = all(c.q == 1 and all(a.integer and k > 0 for a, k in m) for m, c in self.top.items())
        return whole and self.below is _UNIT

    @lazy
    def value(self) -> Rational | None:
        """The number that it is, if it has no atom."""
        return self.constant if self.below is _UNIT and len(self.top) == (() in self.top) else None

    @property
    def literal(self) -> int | None:
        """The integer that it is, if it has no atom."""
        return int(self.value.p) if self.value is not None and self.value.q == 1 else None

    @property
    def constant(self) -> Rational:
        """The part of a polynomial that has no atom."""
        return self.top.get((), fmpq(0)) if self.below is _UNIT else fmpq(0)

    @lazy
    def atom(self) -> Atom | None:
        """The atom that it is, if it is one."""
        return self.atoms[0] if len(self.top) == len(self.atoms) == 1 and self == self.atoms[0].term else None

    @lazy
    def denominator(self) -> Term:
        """The polynomial that it is over."""
        return Term(_shifted(self.below, self._poles)) if self._poles or self.below is not _UNIT else ONE

    @lazy
    def numerator(self) -> Term:
        """The term times its denominator."""
        return Term(_shifted(self.top, self._poles)) if self._poles or self.below is not _UNIT else self

    @lazy
    def _poles(self) -> Monomial:
        return tuple(sorted(dict(sorted((a, -k) for m in self.top for a, k in m if k < 0)).items()))

    def monomials(self) -> list[tuple[Rational, Term]]:
        """Coefficients and monomials, each over ``below``, that add up to the term."""
        return [(self.top[m], Term({m: fmpq(1)}, self.below)) for m in sorted(self.top)]

    def __add__(self, other: Term | int) -> Term:
        other = lifted(other)
        if self.below is other.below is _UNIT:
            return Term(_add(dict(self.top), other.top)) if other.top else self
        return total([self, other])

    def __neg__(self) -> Term:
        return Term({m: -c for m, c in self.top.items()}, self.below)

    def __sub__(self, other: Term | int) -> Term:
        return self + -lifted(other)

    def __rsub__(self, other: int) -> Term:
        return -self + other

    def __mul__(self, other: Term | int) -> Term:
        other = lifted(other)
        if self is ONE or other is ONE:
            return other if self is ONE else self
        return _fraction(_times(self.top, other.top), _times(self.below, other.below))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Term | int) -> Term:
        """For a divisor that is known not to be zero; `functions.divide` takes any."""
        other = lifted(other)
        return _fraction(_times(self.top, other.below), _times(self.below, other.top))

    def __pow__(self, count: int) -> Term:
        if count < 0:
            return (ONE / self) ** -count
        ensure(count <= MAX_DEGREE, "an exponent is too large")
        if count < 2:
            return self if count else ONE
        half = self ** (count // 2)
        return half * half * self ** (count % 2)


def lifted(value: Term | Atom | Rational) -> Term:
    """An atom or a rational number as a term."""
    if isinstance(value, (Term, Atom)):
        return value if isinstance(value, Term) else value.term
    return _whole(value) if isinstance(value, int) else Term({(): fmpq(value)} if value else {})


@lru_cache(maxsize=1_000)
def _whole(value: int) -> Term:
    return Term({(): fmpq(value)} if value else {})


@lru_cache(maxsize=50_000)
def atom(op: str, *args: Term, name: str = "") -> Term:
    """An atom as it stands, with no rule applied."""
    return lifted(Atom(op, *args, name=name))


ZERO, ONE, Z = lifted(0), lifted(1), atom("z")


def gf(base: Term) -> Term:
    """The series of a base: one of `DECLARED`, or a ``terms``, ``whole``, ``tails`` or ``implicit`` atom."""
    return atom("series", base, ZERO, Z)


def total(terms: Iterable[Term]) -> Term:
    """The sum."""
    groups: list[tuple[Polynomial, Polynomial]] = [({}, _UNIT)]
    for term in terms:
        for top, below in groups:
            if below is term.below or below == term.below:
                _add(top, term.top)
                break
        else:
            groups.append((dict(term.top), term.below))
    result = Term(groups[0][0])
    for top, below in groups[1:]:
        both = _add(dict(_times(result.top, below)), _times(top, result.below))
        result = _fraction(both, _times(result.below, below))
    return result


def product(terms: Iterable[Term]) -> Term:
    """The product."""
    result = ONE
    for term in terms:
        result *= term
    return result


def _text(polynomial: Polynomial) -> str:
    parts = (str(polynomial[m]) + "".join(f"*{a}^{k}" for a, k in m) for m in sorted(polynomial))
    return f"[{' '.join(parts)}]"


def _add(into: Polynomial, other: Polynomial) -> Polynomial:
    spend(1 + len(other))
    for monomial, scale in other.items():
        if monomial not in into:
            into[monomial] = scale
        elif both := into[monomial] + scale:
            into[monomial] = both
        else:
            del into[monomial]
    return into


@lru_cache(maxsize=200_000)
def _joined(left: Monomial, right: Monomial) -> Monomial:
    """A product of monomials. A step is its own square, and (-1)^n is its own inverse."""
    powers = dict(left)
    for part, count in right:
        count += powers.get(part, 0)
        powers[part] = count % 2 if part.alternating else 1 if count > 1 and part.op == "step" else count
        ensure(abs(count) <= MAX_DEGREE, "an exponent is too large")
        if not powers[part]:
            del powers[part]
    return tuple(sorted(powers.items()))


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    if left is _UNIT or right is _UNIT:
        return right if left is _UNIT else left
    spend(1 + len(left) * len(right))
    ensure(len(left) * len(right) <= 20 * MAX_MONOMIALS, "a product is too large")
    result: Polynomial = {}
    for first, scale in left.items():
        if scale.height_bits() > MAX_BITS:
            raise Unjustified("a number is too large")
        for second, other in right.items():
            both = _joined(first, second) if second else first
            result[both] = result[both] + scale * other if both in result else scale * other
    ensure(len(result) <= MAX_MONOMIALS, "a product is too large")
    return result if all(result.values()) else {m: scale for m, scale in result.items() if scale}


def _content(polynomial: Polynomial) -> Monomial:
    """The least power of each atom."""
    if len(polynomial) == 1:
        return next(iter(polynomial))
    rows = list(map(dict, polynomial))
    least = ((a, min(row.get(a, 0) for row in rows)) for a in sorted({a for row in rows for a in row}))
    return tuple(pair for pair in least if pair[1])


def _shifted(polynomial: Polynomial, by: Monomial, scale: Rational = 1) -> Polynomial:
    return _times(polynomial, {by: fmpq(scale)}) if by or scale != 1 else polynomial


def _primitive(polynomial: Polynomial) -> tuple[Rational, Monomial, Polynomial]:
    """A scale, a monomial, and a rest with coprime whole coefficients of which the first is positive."""
    content = _content(polynomial)
    rest = _shifted(polynomial, tuple((a, -k) for a, k in content))
    ensure(rest, "a division by zero")
    scale = fmpq(gcd(*(int(c.p) for c in rest.values())), lcm(*(int(c.q) for c in rest.values())))
    scale = scale if rest[min(rest)] > 0 else -scale
    return scale, content, _shifted(rest, (), 1 / scale)


def _in_flint(*polynomials: Polynomial) -> tuple[list[Any], Callable[[Any], Polynomial]]:
    atoms = sorted({a for polynomial in polynomials for monomial in polynomial for a, _ in monomial})
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")

    def back(poly: Any) -> Polynomial:
        return {tuple((a, int(k)) for a, k in zip(atoms, ks, strict=True) if k): c for ks, c in poly.terms()}

    rows = ([(dict(m), c) for m, c in polynomial.items()] for polynomial in polynomials)
    return [ring.from_dict({tuple([m.get(a, 0) for a in atoms]): c for m, c in row}) for row in rows], back


def _fraction(top: Polynomial, below: Polynomial) -> Term:
    if below is _UNIT:
        return Term(top)
    if len(below) == 1:
        ((content, scale),) = below.items()
        return Term(_shifted(top, tuple((a, -k) for a, k in content), 1 / scale))
    scale, content, below = _primitive(below)
    top = _shifted(top, tuple((a, -k) for a, k in content), 1 / scale)
    if len(below) > 1 and len(top) > 1:
        spend(20 + 4 * (len(top) + len(below)))
        own, shift, rest = _primitive(top)
        (upper, lower), back = _in_flint(rest, below)
        spans = zip(upper.degrees(), lower.degrees(), strict=True)  # (x^n - 1)/(x - 1) has n monomials
        ensure(
            prod(int(max(a, b)) for a, b in spans if a and b) <= 50 * MAX_MONOMIALS,
            "a quotient may be too large",
        )
        if not (common := upper.gcd(lower)).is_one():
            return _fraction(_shifted(back(upper / common), shift, own), back(lower / common))
    return Term(top, below) if top and len(below) > 1 else Term(top)


@lru_cache(maxsize=20_000)
def factors(term: Term) -> tuple[Rational, tuple[tuple[Term, int], ...]]:
    """A number, and polynomials with their exponents, whose product is the term."""
    if not term.top:
        return fmpq(0), ()
    scale, content, rest = _primitive(term.top)
    found = [(lifted(part), count) for part, count in content]
    for polynomial, side in ((rest, 1), (term.below, -1)):
        degree = max(sum(k for _, k in monomial) for monomial in polynomial)
        if not 1 < degree <= _FACTORED_DEGREE or len(polynomial) > _FACTORED_SIZE:
            found += [(Term(polynomial), side)] if degree else []
            continue
        (poly,), back = _in_flint(polynomial)
        unit, parts = poly.factor()
        scale *= unit**side
        for part, count in parts:
            own, _, primitive = _primitive(back(part))
            scale *= own ** (side * int(count))
            found.append((Term(primitive), side * int(count)))
    return scale, tuple(sorted(found, key=lambda pair: pair[0].text))


def split(term: Term, moving: Callable[[Atom], bool]) -> list[tuple[Term, Term]]:
    """Pairs of a product of ``moving`` atoms and its coefficient, which has none. They add up to the term."""
    chosen = set(filter(moving, term.atoms))
    if not chosen:
        return [(ONE, term)] if term.top else []
    lower = [] if term.below is _UNIT else factors(Term(term.below))[1]
    lower = [(f, k) for f, k in lower if not chosen.isdisjoint(f.atoms)]
    inside = product(f**k for f, k in lower)
    outside = (Term(term.below) / inside).top if lower else term.below
    groups: dict[Monomial, Polynomial] = {}
    for monomial, scale in term.top.items():
        core = tuple(pair for pair in monomial if pair[0] in chosen)
        groups.setdefault(core, {})[tuple(pair for pair in monomial if pair[0] not in chosen)] = scale
    cores = ((Term({core: fmpq(1)}), _fraction(groups[core], outside)) for core in sorted(groups))
    return [(core / inside if lower else core, scale) for core, scale in cores]


@lru_cache(maxsize=5_000)
def pieces(term: Term, variable: Term) -> list[tuple[Term, Term]]:
    """As `split` for all that depends on an index or on z, with each piece's own denominator."""
    cores = split(term, lambda a: a != variable.atom and depends(a, variable))
    return [(core * part, scale) for core, rest in cores for part, scale in split(rest, variable.atom.__eq__)]


def depends(part: Term | Atom, variable: Term) -> bool:
    """Whether it depends on a symbol, or on z."""
    return part.series if variable.series else variable.atom in part.free


@lru_cache(maxsize=20_000)
def line(term: Term, variable: Term) -> tuple[Term, Term] | None:
    """The slope and the intercept, if a term is linear in a symbol or in z."""
    parts = dict(split(term, lambda a: depends(a, variable)))
    return (parts.get(variable, ZERO), parts.get(ONE, ZERO)) if set(parts) <= {variable, ONE} else None


def mapped(polynomial: Term, image: Callable[[Atom], Term]) -> Term:
    """A polynomial with a term in the place of each atom."""
    ensure(polynomial.denominator == 1, "a quotient where a polynomial is needed")
    images = {part: image(part) for part in polynomial.atoms}
    moved = {part for part, value in images.items() if value != part.term}
    parts = split(polynomial, moved.__contains__)
    return (
        total(scale * product(images[a] ** k for a, k in min(core.top)) for core, scale in parts)
        if moved
        else polynomial
    )


def renamed(term: Term, names: Mapping[Atom | None, Term]) -> Term:
    """A term with other names for some indices, and no rule applied."""

    def image(part: Atom) -> Term:
        if part.name or part.free.isdisjoint(names):
            return names.get(part) or lifted(part)
        return atom(part.op, *(renamed(argument, names) for argument in part.args))

    return (
        term
        if term.free.isdisjoint(names)
        else mapped(term.numerator, image) / mapped(term.denominator, image)
    )


def bound(op: str, body: Term, index: Term, *limits: Term) -> Term:
    """A binder as it stands, with its index named so that equal sums are equal terms."""
    name = atom("integer", name=f"_{body.depth}")
    return atom(op, renamed(body, {index.atom: name}), name, *limits)


def within(term: Term) -> Iterator[Atom]:
    """The atoms of a term and of their arguments, but not those in a base or under a binder."""
    for part in term.atoms:
        yield part
        for argument in part.args[2:] if part.op in (*BINDERS, "series") else part.args:
            yield from within(argument)
