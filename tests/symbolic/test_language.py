"""The parser, the printers and the limits of the claim language."""

from contextlib import suppress

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from truetail.symbolic import check
from truetail.symbolic.language.claim import Claim
from truetail.symbolic.language.resolve import FUNCTIONS
from truetail.symbolic.language.text import statement_text
from truetail.symbolic.language.tree import ClaimError


def parse(text, **more):
    return Claim.parse(text, sequences="f g", integers="t", constants="a q", **more)


def assert_round_trip(claim):
    assert parse([statement_text(goal) for goal in claim.goals]).goals == claim.goals


def filled(templates, *parts):
    return st.builds(str.format, st.sampled_from(templates), *parts)


integers = st.sampled_from(["t", "s", "2", "s - 1", "-t"])
sequences = st.recursive(
    st.sampled_from(["f", "g"]),
    lambda inner: filled(["cum({}, t)", "tail({})", "conv({}, {})", "({} - a*{})"], inner, inner),
    max_leaves=3,
)
formulas = st.recursive(
    st.sampled_from(["a", "t", "3", "0.25", "1e-3", "z", "gf(f)"]) | filled(["{}({})"], sequences, integers),
    lambda inner: filled(
        [
            "{} + {}",
            "{} - ({})",
            "{}*{}",
            "{}/({})",
            "-{}",
            "({})^t",
            "({})^-a",
            "sqrt({})",
            "sum({}, x, 0, s)",
        ],
        inner,
        inner,
    ),
    max_leaves=8,
)
WORDS = [*FUNCTIONS, *"fgtaqzsx()()(),,+-*/^=<>012", "for", "and", "all", "inf", "!=", ">=", "0.5", "1e9"]


@given(formulas, formulas)
def test_text_parses_back_to_the_same_tree(left, right):
    claim = parse(f"{left} = {right} for s >= 1, s != t")
    assert_round_trip(claim)
    assert claim.latex().count("{") == claim.latex().count("}")


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("a-(q-1) == -a**2", "a - (q - 1) = -a^2"),
        ("(-a)^2 ≤ 2^3^2", "(-a)^2 <= 2^(3^2)"),
        ("a/(q*2) ≠ .50", "a/(q*2) != 0.5"),
        ("cum(f, 1) = g", "cum(f)(n) = g(n) for n >= 0"),
        ("f(i) = 0 for i < t", "f(i) = 0 for 0 <= i <= t - 1"),
        ("sum(f(x), x, 0, ∞) > f(s) for all s > 2", "sum(f(x), x, 0, inf) > f(s) for s >= 3"),
    ],
)
def test_printed_text(typed, printed):
    claim = parse(typed)
    assert statement_text(claim.goals[0]) == printed
    assert_round_trip(claim)


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("cum(f, t)(0) <= a/q", r"\Gamma^{t} f(0) \le \frac{a}{q}"),
        ("sum(f(x), x, 0, inf)*a = 1", r"\left(\sum_{x=0}^{\infty} f(x)\right)\,a = 1"),
        ("(a + 1)^t = binomial(a, t)", r"\left(a + 1\right)^{t} = \binom{a}{t}"),
    ],
)
def test_printed_latex(typed, latex):
    assert parse(typed).lines(latex=True) == [("claim", latex)]


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("f(0) = cun(f)(0)", 8, "did you mean 'cum'"),
        ("f(s) = 0", 3, "unknown symbol 's'"),
        ("2 a = 1", 3, "write * for a product"),
        ("t! = 1", 2, "factorial"),
        ("f(a) = 1", 3, "expected an integer"),
        ("f(0 = 1", 8, "expected ',' or ')'"),
        ("a + 1", 6, "a comparison"),
        ("a = conv(f)(0)", 5, "wrong number of arguments"),
        ("__import__('os') = 1", 1, "unexpected character"),
    ],
)
def test_an_error_points_at_its_cause(text, column, words):
    with pytest.raises(ClaimError) as caught:
        parse(text)
    message, line, mark = str(caught.value).split("\n")
    assert message.startswith(f"line 1, column {column}: ")
    assert words in message
    assert (line, mark) == (f"  {text}", " " * (column + 1) + "^")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a = " + "(" * 500 + "a" + ")" * 500, "nested"),
        ("a = " + "-" * 500 + "a", "nested"),
        ("a = " + "+".join("a" * 500), "chain"),
        ("a = " + " " * 10_000 + "a", "characters"),
        ("a = 1e999999999", "digits"),
        ("a = 9^9^9^9", "exponent"),
        ("a = ((a^100)^100)^100", "exponent"),
        ("a = factorial(10^9)", "order"),
    ],
    ids=range(8),
)
def test_oversized_input_is_refused(text, words):
    with pytest.raises(ClaimError, match=words):
        parse(text)


def test_definitions_cannot_multiply_out_of_bounds():
    doubling = ["d0 = a", *(f"d{i + 1} = d{i} + d{i}" for i in range(60))]
    with pytest.raises(ClaimError, match="written out"):
        parse("d60 = 0", define=doubling)


@st.composite
def damaged(draw):
    text = f"{draw(formulas)} = {draw(formulas)} for 0 <= s <= t"
    place = draw(st.integers(0, len(text)))
    return text[:place] + draw(st.sampled_from(["", *WORDS])) + text[place + draw(st.integers(0, 3)) :]


@settings(max_examples=max(300, settings().max_examples))
@given(st.text(max_size=30) | st.lists(st.sampled_from(WORDS), max_size=14).map(" ".join) | damaged())
@example("a = 1 for all")
@example("a = 0^(-1) + (1/0)^2")
def test_any_text_gives_a_claim_or_a_claim_error(text):
    with suppress(ClaimError):
        parse("a = a", define=text)
    try:
        claim = parse(text)
    except ClaimError as error:
        offset = error.offset
    else:
        offset = 0
        assert claim.latex()
        assert_round_trip(claim)
    assert 0 <= offset <= len(text)


@pytest.mark.parametrize("limit", ["m >= s", "s <= m", "m > s + 1", "s + 1 < m"])
def test_a_comparison_with_an_earlier_index_restricts(limit):
    claim = Claim.parse("f(0) = 0", assume=f"f(s) = 0 for s >= 0, {limit}", sequences="f", integers="m")
    (assumption,) = claim.assumptions
    assert [span.name for span in assumption.ranges] == ["s"]
    assert "m" in assumption.free_names()


def test_a_declared_integer_that_the_statement_uses_is_an_index():
    claim = Claim.parse("f(0) = 0", assume="f(s) = f(m) for s >= 0, m > s + 1", sequences="f", integers="m")
    assert [span.name for span in claim.assumptions[0].ranges] == ["s", "m"]


@pytest.mark.parametrize(
    ("define", "assume", "claim", "verdict"),
    [
        (["g(x) = n*x"], "f = g", "f(2) = 2*n", "proved"),
        (["g(x) = n*x"], "f = g", "f(2) = 4", "refuted"),
        (["g(x) = n"], "f(n) = (2*g)(0) for n >= 1", "f(3) = 6", "proved"),
        (["g(x) = n", "u = 2*g"], "f(n) = u(0) for n >= 1", "f(3) = 6", "proved"),
        (["d = 2*n", "e(n) = d + n"], "f(n) = e(1) for n >= 1", "f(3) = 7", "proved"),
        (["d = 2*n", "e(n, x) = d + n"], "f(n) = e(1, 0) for n >= 1", "f(3) = 7", "proved"),
        (["d = 2*n"], "f(n) = sum(d + n, n, 0, 1) for n >= 1", "f(3) = 13", "proved"),
        (["d = 2*n"], "f(n) = sum(sum(d + n, n, 0, n), n, 0, 1) for n >= 1", "f(3) = 19", "proved"),
        (["g(x) = n/n", "h(x) = 1"], [], "g = h", "proved"),
    ],
)
def test_no_index_captures_a_name_inside_a_definition(define, assume, claim, verdict):
    claim = Claim.parse(claim, define=define, assume=assume, sequences="f", integers="n")
    assert check(claim, timeout=200).verdict == verdict


def test_a_name_behind_a_definition_can_be_an_index():
    claim = Claim.parse(
        "1 = 1", define="d = m", assume="f(d) = d for s >= 0, 0 <= m <= s", sequences="f", integers="m"
    )
    assert [span.name for span in claim.assumptions[0].ranges] == ["s", "m"]


def test_two_rebound_indices_get_different_new_names():
    assume = "c = sum(sum(n + 0*d, n_, 0, 2), n, 0, 0) for 0 <= n <= 0, 0 <= n_ <= 0"
    claim = Claim.parse("c = 3", assume=assume, define="d = n + n_", integers="n n_", constants="c")
    assert check(claim, timeout=200).verdict == "refuted"


def test_an_integer_in_its_own_limit_is_restricted():
    (goal,) = Claim.parse("n <= 1 for n <= 2 - n", integers="n").goals
    assert (goal.ranges, len(goal.guards)) == ((), 1)


def test_the_scope_states_a_range_once():
    result = check(Claim.parse("n + 1 > n for n >= 0", integers="n"), timeout=200)
    assert result.scope.startswith("for all n >= 0;")


@pytest.mark.parametrize(
    ("claim", "families"),
    [
        ("h(1, 2) = f(0)", {"h": 2}),
        ("cum(h(1))(2) = h(1, 2) + f(0)", {"h": 2}),
        ("gf(h(1)) = gf(f)", {"h": 2}),
        ("h(1, 2, 3) = total(h(0, 0))", {"h": 3}),
        ("compound(f, h)(1, 2) = h(1, 2) + power(conv(h, h), 2)(0, 1)", {"h": 2}),
    ],
)
def test_its_uses_tell_how_many_arguments_a_sequence_takes(claim, families):
    parsed = Claim.parse(claim, sequences="f h")
    assert (parsed.families, parsed.sequences) == (families, ("f",))
    assert parsed.lines() == [("claim", claim)]


def test_a_term_of_an_integer_sequence_can_be_an_order_or_a_limit():
    keys = {"claim": "power(f, n(1))(0) = sum(1, x, 1, m(1, 2))", "sequences": "f"}
    assert Claim.parse(**keys, integer_sequences="n m").integer_sequences == ("n", "m")
    with pytest.raises(ClaimError, match="expected an integer"):
        Claim.parse(**keys | {"sequences": "f n m"})


def test_an_argument_is_real_if_a_use_makes_it_so():
    define = ["p(a, k, n) = a^n*k", "g(b, x) = cum(p(b, 1))(x)", "M(t) = exp(t)"]
    claim = Claim.parse("g(c, 2) = M(c) + M(0)", define=define, constants="c")
    assert [set(d.reals) for d in claim.definitions.values()] == [{"a"}, {"b"}, {"t"}]
    assert not Claim.parse("g(1, 2) = M(1)", define=define).definitions["p"].reals


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("h(1, 2) > h(1)", r"takes 2 arguments: write h\(i, x\)"),
        ("cum(h)(1) = h(1, 2)", r"takes 2 arguments: write h\(i\)"),
        ("h(1, 2, 3) = h(1)", "takes 3 arguments"),
        ("h(1, 1, 1, 1, 1, 1, 1) = 0", "may take 6 arguments"),
        ("p(c) = 1", r"column 3: expected an integer, but 'c' is a number"),
        ("M(c) = M(n) for n >= 0", "taken at a real number elsewhere"),
    ],
)
def test_a_wrong_use_of_arguments_is_refused(claim, message):
    with pytest.raises(ClaimError, match=message):
        Claim.parse(claim, sequences="h", constants="c", define=["p(n) = factorial(n)", "M(t) = exp(t)"])
