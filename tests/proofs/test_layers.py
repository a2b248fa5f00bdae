"""The recursions that run, fed sympy symbols, satisfy the statements that are proved."""

from dataclasses import replace

import pytest
import sympy

from truetail.exact import Binomial, Compound, Severity
from truetail.exact.backends import get_backend
from truetail.exact.recursions import Recursion, theorem1, theorem3
from truetail.proofs import catalogue
from truetail.symbolic import Claim
from truetail.symbolic.language.tree import Statement
from truetail.symbolic.replay.algebra.terms import lifted
from truetail.symbolic.replay.cases import Case, granting
from truetail.symbolic.replay.lowering import Lowering

POINTS = 5
Z = sympy.Symbol("z")


def value(claim, node, sequences, **integers):
    """A formula of a claim as the checker reads it, with lists of sympy expressions put for its sequences."""

    def filled(term):
        top, below = (
            sympy.Add(
                *(sympy.Rational(str(c)) * sympy.Mul(*(one(a) ** k for a, k in m)) for m, c in side.items())
            )
            for side in (term.top, term.below)
        )
        return top / below

    def one(atom):
        if atom.op == "z":
            return Z
        if atom.op == "sequence":
            return sympy.Add(*(term * Z**n for n, term in enumerate(sequences[atom.name])))
        series, order, *place = map(filled, atom.args)
        return series.diff(Z, order).subs(Z, place[0]) if place else series.expand().coeff(Z, order)

    numbers = {name: lifted(number) for name, number in integers.items()}
    facts = Case(replace(claim, assumptions=()), Statement(node)).facts
    return filled(granting(facts, lambda known: Lowering(claim, known, numbers).lower(node), bool)[0])


def sides(claim, statement, sequences, **integers):
    return [value(claim, side, sequences, **integers) for side in statement.relation.args]


def same(*expressions):
    return all(sympy.cancel(expression - expressions[0]) == 0 for expression in expressions[1:])


@pytest.mark.parametrize("t", [1, 2, 3])
@pytest.mark.parametrize(("name", "theorem", "a0"), [("dws.thm1", theorem1, 0), ("dws.thm3", theorem3, -1)])
def test_cumulated_recursions(name, theorem, a0, t):
    claim = catalogue(name)[0].claim()
    a, b, g = (sympy.symbols(f"{letter}1:3") for letter in "abg")
    recursion = Recursion(get_backend("symbolic"), POINTS, sympy.Symbol("f0"), a=a, b=b, g=g)
    given = {"f": recursion.run(), "a": [a0, *a], "b": [0, *b], "g": [0, *g], "r": [0, g[0], g[1] / 2]}
    cumulated = theorem(recursion, t).run()
    for s in range(1, POINTS):
        assert all(same(*sides(claim, assumption, given, s=s)) for assumption in claim.assumptions)
        assert same(cumulated[s], *sides(claim, claim.goals[0], given, s=s, t=t))


q, h = sympy.symbols("q h")
MODEL = Compound(Binomial(2, q), Severity({1: h, 2: 1 - h}))


def test_moment_recursion():
    claim = catalogue("h94.thm2")[0].claim(corrected=True)
    given = {
        "p": [(1 - q) ** 2, 2 * q * (1 - q), q**2],
        "f": [0, h, 1 - h],
        "a": [3 * q, -q],
        "b": [0, 1 - q],
    }
    assert all(same(*sides(claim, claim.assumptions[-1], given, k=1, n=n)) for n in (1, 2, 3))
    for s, moment in enumerate(MODEL.moments(3, backend="symbolic", method="hesselager"), 1):
        assert same(moment, *sides(claim, claim.goals[0], given, k=1, i=0, s=s))
        assert same(*sides(claim, claim.goals[1], given, k=1, s=s))


def test_stop_loss_series():
    entry = catalogue("hu.lem2.1")[0]
    given = {
        "f": list(MODEL.pmf(POINTS, backend="symbolic")),
        "pi": list(MODEL.stop_loss(POINTS, backend="symbolic")),
    }
    define = [line for line in entry.corrected["define"] if not line.startswith("pi")]
    for text, holds in ((entry.corrected["claim"], True), (entry.printed["claim"], False)):
        claim = Claim.parse(text, sequences="f pi", define=define)  # pi is now what the recursion gave
        assert same(*sides(claim, claim.goals[0], given)) is holds
