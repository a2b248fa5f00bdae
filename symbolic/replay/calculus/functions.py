"""Quotients, steps, powers and factorials, each in a normal form as far as the facts allow."""

from __future__ import annotations

from math import factorial

from flint import fmpq, fmpz

from ..algebra.facts import Facts, has_local, remembered
from ..algebra.limits import ensure
from ..algebra.terms import ONE, ZERO, Term, atom, factors, lifted, product, total

#: The longest product of linear factors that is multiplied out, and the largest power that is split off an atom.
MAX_FACTORS, MAX_MULTIPLE = 200, 64


def divide(facts: Facts, top: Term, below: Term) -> Term:
    """A quotient. A factor that may be zero becomes an ``inverse`` atom, which cancels nothing."""
    if below == 0:
        return ZERO
    if facts.proves(below, "!="):
        return top / below
    scale, parts = factors(below)
    each = (f**-k if k < 0 or facts.proves(f, "!=") else atom("inverse", f) ** k for f, k in parts)
    return top * product(each) / lifted(scale)


def step(facts: Facts, x: Term) -> Term:
    """1 where x is at least 0, else 0."""
    return ONE if facts.proves(x, ">=") else ZERO if facts.proves(-x, ">") else atom("step", x)


def indicator(facts: Facts, x: Term, op: str) -> Term:
    """1 where x compares with zero as ``op`` says, else 0."""
    if op in ("=", "!="):
        tie = ZERO if facts.proves(x, "!=") else step(facts, x) * step(facts, -x)
        return tie if op == "=" else 1 - tie
    return step(facts, x) if op == ">=" else step(facts, x - 1) if x.integer else 1 - step(facts, -x)


def floor(x: Term) -> Term:
    """The integer part."""
    whole = lifted(x.constant.floor())
    return x if x.integer else whole if x.value is not None else whole + atom("floor", x - whole)


def sign(facts: Facts, x: Term) -> int:
    """The sign of a number or of the constant term of a series; 0 if it is not known."""
    start = facts.constant_term(x) if x.series else x
    return 0 if start is None else 1 if facts.proves(start, ">") else -facts.proves(-start, ">")


def _parts(facts: Facts, x: Term) -> list[tuple[Term, int]]:
    """The factors of x, turned to be positive where their signs are known; its primes; and -1 if that is left."""
    scale, parts = factors(x)
    found = [(-part if sign(facts, part) < 0 else part, count) for part, count in parts]
    for (part, count), (turned, _) in zip(parts, found, strict=True):
        scale *= (1 if part == turned else -1) ** abs(count)
    for side, whole in ((1, abs(scale.p)), (-1, scale.q)):
        primes = fmpz(whole).factor() if whole < 2**48 else [(whole, 1)]
        found += [(lifted(prime), side * int(count)) for prime, count in primes]
    return found + [(-ONE, 1)] * (scale < 0)


def _by_monomials(op: str, exponent: Term, *base: Term) -> Term:
    """b^(x + 2y) as b^x (b^y)^2, or the same for exp."""
    result = ONE
    for scale, monomial in exponent.monomials():
        count = int(scale.p) if abs(scale.p) <= MAX_MULTIPLE else 1 if scale > 0 else -1
        result *= atom(op, *base, monomial * lifted(scale / count)) ** count
    return result


@remembered
def power(facts: Facts, base: Term, exponent: Term) -> Term:
    """base^exponent. The laws of exponents hold for a positive base, or for integers and a base other than 0."""
    if (count := exponent.literal) is not None:
        return base**count if count >= 0 else divide(facts, ONE, base**-count)
    if base in (0, 1):
        return indicator(facts, exponent, "=") if base == 0 else ONE
    if exponent.integer:
        if not (facts.proves(base, "!=") or facts.proves(exponent, ">=")):
            return atom("power", base, exponent)
        return product(_whole_power(facts, part, exponent, count) for part, count in _parts(facts, base))
    if sign(facts, base) <= 0:
        ensure(not base.series, "a power of a series whose constant term may not be positive")
        return atom("power", base, exponent)
    parts = _parts(facts, base)
    parts = parts if all(sign(facts, part) > 0 for part, _ in parts) else [(base, 1)]
    return product(_unit_power(facts, part, exponent * count) for part, count in parts)


def _whole_power(facts: Facts, base: Term, exponent: Term, count: int) -> Term:
    falls = any(
        scale < 0 and has_local(m) and not base.free.isdisjoint(m.free) for scale, m in exponent.monomials()
    )
    if (
        falls and count > 0 and facts.proves(exponent, ">=")
    ):  # as (x + k)^(n - k), which is summed over n as it is
        return atom("power", base, exponent) ** count
    if count < 0 or facts.proves(base, "!="):
        return _unit_power(facts, base, exponent * count)
    inner = base.atom
    if inner and inner.op == "power" and inner.args[1].integer and facts.proves(inner.args[1], ">="):
        return power(facts, inner.args[0], inner.args[1] * exponent * count)
    if all(scale > 0 and facts.proves(monomial, ">=") for scale, monomial in exponent.monomials()):
        return _unit_power(facts, base, exponent * count)
    return atom("power", base, exponent) ** count


def _unit_power(facts: Facts, base: Term, exponent: Term) -> Term:
    inner = base.atom
    if inner and inner.op == "exp":
        return exp(facts, inner.args[0] * exponent)
    if inner and inner.op == "power":
        whole = exponent.integer and inner.args[1].integer and facts.proves(inner.args[0], "!=")
        if whole or sign(facts, inner.args[0]) > 0:
            return power(facts, inner.args[0], inner.args[1] * exponent)
    count = int(exponent.constant.floor())
    return base**count * _by_monomials("power", exponent - count, base)


@remembered
def exp(facts: Facts, x: Term) -> Term:
    """The exponential of a number or of a power series."""
    ensure(not x.series or facts.constant_term(x) is not None, "exp of a series that may have a pole")
    parts = x.monomials()
    if any(monomial.series and facts.constant_term(monomial) is None for _, monomial in parts):
        return atom("exp", x)
    result = ONE
    for scale, monomial in parts:
        part = monomial * lifted(scale)
        logs = (a for a, k in min(part.top) if (a.op, k) == ("log", 1) and sign(facts, a.args[0]) > 0)
        first = next((a for a in logs if not (part / lifted(a)).series), None)
        result *= power(facts, first.args[0], part / lifted(first)) if first else _by_monomials("exp", part)
    return result


def log(facts: Facts, x: Term) -> Term:
    """The natural logarithm."""
    if sign(facts, x) <= 0:
        ensure(not x.series, "log of a series whose constant term may not be positive")
        return atom("log", x)
    parts = _parts(facts, x)
    if not all(sign(facts, part) > 0 for part, _ in parts):
        return atom("log", x)
    return total(_log(facts, part) * count for part, count in parts)


def _log(facts: Facts, x: Term) -> Term:
    inner = x.atom
    if inner and inner.op == "power" and sign(facts, inner.args[0]) > 0:
        return inner.args[1] * log(facts, inner.args[0])
    return inner.args[0] if inner and inner.op == "exp" else atom("log", x)


def falling(x: Term, count: int) -> Term:
    """x (x - 1) ..., with ``count`` factors."""
    ensure(count <= MAX_FACTORS, "a product is too long to write out")
    return product(x - j for j in range(count))


@remembered
def reciprocal(facts: Facts, x: Term) -> Term:
    """1/x!, which is entire: its value at x - 1 is x times that at x, with no exception."""
    if x.integer and facts.proves(-x, ">"):
        return ZERO
    if x.literal is not None:
        ensure(x.literal <= 5_000, "a factorial is too large")
        return lifted(fmpq(1, factorial(x.literal)))
    offset = int(x.constant.floor())
    if abs(offset) > MAX_MULTIPLE:
        return atom("reciprocal", x)
    if offset < 0 and has_local(x) and not facts.proves(x + 1, "!="):
        return atom("reciprocal", x)  # in a sum, the factor x + 1 would hide where the terms begin
    if offset < 0:
        return falling(x - offset, -offset) * atom("reciprocal", x - offset)
    steps = next(j for j in range(offset + 1) if j == offset or not facts.proves(x - j, "!="))
    return atom("reciprocal", x - steps) / falling(x, steps)


@remembered
def binomial(facts: Facts, x: Term, k: Term) -> Term:
    """The binomial coefficient of a real x and an integer k, in factorials where none is at a pole."""
    ensure(k.integer, "a binomial coefficient whose lower index may not be an integer")
    if facts.proves(-k, ">"):
        return ZERO
    if k.literal is not None and (k.literal <= MAX_FACTORS or x.literal is None):
        return falling(x, k.literal) * reciprocal(facts, k)
    if facts.proves(x + 1, ">"):
        return divide(facts, reciprocal(facts, k) * reciprocal(facts, x - k), reciprocal(facts, x))
    if facts.proves(-x, ">") and facts.proves(k, ">="):
        return power(facts, -ONE, k) * binomial(facts, k - x - 1, k)
    return atom("binomial", x, k)
