"""A refusal of another notation says how the claim language writes it."""

import pytest

from truetail.symbolic import Claim, ClaimError

SYMBOLS = {"sequences": "f g", "integers": "n m", "constants": "a q"}


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("n! = 1", "factorial(n)"),
        ("Sum(f(k), k, 0, n) = 1", "sum(f(k), k, 0, n)"),
        ("sum(f(k), k=0..n) = 1", "sum(f(k), k, 0, n)"),
        ("sum(f(k), k=1..5) = 1", "sum(f(k), k, 0, n)"),
        ("sum(f(k), (k,0,n)) = 1", "sum(f(k), k, 0, n)"),
        ("Sum(f(k), (k,0,n)) = 1", "sum(f(k), k, 0, n)"),
        ("sum(f(k) for k in range(n)) = 1", "sum(f(k), k, 0, n)"),
        ("sum(f(k), k = 0, n) = 1", "sum(term, index, from, to)"),
        ("sum(f(k), k, 0, Infinity) = 1", "write inf"),
        ("prod(f(k), k, 0, n) = 1", "product("),
        ("int(y, y, 0, 1) = 1", "integral("),
        ("C(n, m) = 1", "binomial(n, k)"),
        ("choose(n, m) = 1", "binomial(n, k)"),
        ("n choose m = 1", "binomial(n, k)"),
        ("Gamma(a) = 1", "gamma(x)"),
        ("ln(a) = 1", "log(x)"),
        ("e^a = 1", "exp(x)"),
        ("a = pi", "gamma(1/2)^2"),
        ("f[n] = 1", "f(n)"),
        ("f_n = 1", "f(n)"),
        ("f'(n) = 1", "deriv(F)"),
        ("E[X] = 1", "mean(f)"),
        ("E(X) = 1", "mean(f)"),
        ("f(n) = 1 if n > 0", "indicator(n = 0)"),
        ("f(n) = if(n > 0, 1, 0)", "indicator(n = 0)"),
        ("f(n) = (n > 0)*a", "indicator(x < y)"),
        ("indicator(0 < a < 1) = 1", "indicator(a < x)*indicator(x < b)"),
        ("n mod 2 = 0", "floor(n/m)"),
        ("n % 2 = 0", "floor(n/m)"),
        ("ceil(a) = 1", "-floor(-x)"),
        ("beta(a, q) = 1", "gamma(a)*gamma(b)/gamma(a + b)"),
        ("pochhammer(a, n) = 1", "rising(x, k)"),
        ("f(s) = 0 for all s", "for n >= 0"),
        ("f(s) = g(x) for s, x >= 0", "for n >= 0"),
        ("f(s) = 0 for s in N", "for n >= 0"),
        ("f(s) = 0 for s = 0, 1, ...", "for n >= 0"),
        ("for s >= 0, f(s) = 0", "the ranges come last"),
        ("forall s f(s) = 0", "the ranges come last"),
        ("f(s) = 0, s >= 0", "write 'for'"),
        ("f(s) = 0 where s >= 0", "write 'for'"),
        ("a > 0 => q > 0", "under assume"),
        ("2n = 1", "* for a product"),
        ("n(n + 1) = 1", "* for a product"),
        ("(a + 1)(q + 1) = 1", "* for a product"),
        ("aq = 1", "a*q"),
        ("a² = 1", "a^2"),
        ("|a| = 1", "abs(x)"),
        ("a^{n+1} = 1", "round brackets"),
        ("(f*g)(n) = 1", "conv(f, g)"),
        ("(f^2)(n) = 1", "power(f, n)"),
        ("lambda = 1", "declare it"),
    ],
)
def test_the_refusal_shows_the_spelling(text, hint):
    with pytest.raises(ClaimError) as caught:
        Claim.parse(text, **SYMBOLS)
    assert hint in caught.value.reason


@pytest.mark.parametrize(
    ("define", "hint"),
    [
        ("u(k) = k*u(k-1)", "'f(n) = n*f(n-1) for n >= 1' under assume"),
        ("u(0) = 1", "'f(0) = 1'"),
        ("u(k) = 1/k for k >= 1", "formula*indicator(n >= 1)"),
        ("u(k) := k", "write ="),
        ("f(k) = k", "needs no declaration"),
    ],
)
def test_a_definition_that_is_an_assumption(define, hint):
    with pytest.raises(ClaimError) as caught:
        Claim.parse("a = a", define=define, **SYMBOLS)
    assert hint in caught.value.reason


def test_min_and_max_take_several_arguments():
    short, nested = (Claim.parse(f"{side} = 1", **SYMBOLS) for side in ("min(a, q, n)", "min(min(a, q), n)"))
    assert short == nested


def test_a_name_that_has_a_hint_can_still_be_declared():
    claim = Claim.parse("C(0)*e + pi = lambda", sequences="C", constants="e pi lambda")
    assert claim.lines() == [("claim", "C(0)*e + pi = lambda")]
