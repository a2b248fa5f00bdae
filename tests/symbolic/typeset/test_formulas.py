"""Different formulas must look different."""

from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from truetail.proofs import catalogue
from truetail.symbolic import Claim, check
from truetail.symbolic.language.latex import escape, unescape
from truetail.symbolic.typeset.mathml import mathml
from truetail.symbolic.typeset.tex import in_ascii


def typeset(*formulas):
    claim = Claim.parse(
        [f"{formula} = 0" for formula in formulas],
        sequences="f g Lambda Γ",
        constants="a b a1 a_1 lam λ h_n",
        integers="n",
        define="h(i, x) = i*x",
    )
    return [line.removesuffix(" = 0") for _, line in claim.lines(latex=True)[1:]]


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("tail(Lambda)(n)", r"\Lambda \mathit{Lambda}(n)"),
        ("cum(Γ)(n)", r"\Gamma \mathit{Gamma}(n)"),
        ("gamma(a)", r"\operatorname{gamma}\left(a\right)"),
        ("cum(tail(f, 2))(n)", r"\Gamma \Lambda^{2} f(n)"),
        ("cum(power(f, 2))(n)", r"\Gamma \left(f^{*2}\right)(n)"),
        ("power(cum(f), 2)(n)", r"\left(\Gamma f\right)^{*2}(n)"),
        ("cum(f)(n)^2", r"\left(\Gamma f(n)\right)^{2}"),
        ("conv(cum(f), g)(n)", r"(\left(\Gamma f\right) * g)(n)"),
        ("coeff(gf(f), n)*a", r"\left([z^{n}]\mathcal{G}[f]\right)\,a"),
        ("a*(-b*a)", r"a \cdot \left(-b\,a\right)"),
        ("a*(b + 1)", r"a \cdot \left(b + 1\right)"),
        ("2*(1/2)", r"2 \cdot \frac{1}{2}"),
    ],
)
def test_notation(typed, latex):
    assert typeset(typed) == [latex]


@pytest.mark.parametrize("pair", [("a1", "a_1"), ("lam", "λ"), ("h(n, 0)", "h_n")])
def test_names_that_look_alike_are_told_apart(pair):
    first, second = typeset(*pair)
    assert second not in first


def test_they_are_told_apart_in_the_evidence_too():
    for text in ("(a1 + a_1)^2 = a1^2 + 2*a1*a_1 + a_1^2", "a1 = a_1"):
        shown = check(Claim.parse(text, constants="a1 a_1"))._repr_markdown_()
        assert r"\mathtt{a\_1}" in shown
        assert "a_{1}" not in shown


def test_mathml_keeps_relations_as_text():
    assert "".join(ElementTree.fromstring(mathml(r"a < b > \frac{1}{2}")).itertext()) == "a<b>12"


def pieces(latex):
    return ["".join(piece.itertext()) for piece in ElementTree.fromstring(mathml(latex, True)).iter("math")]


def test_a_long_formula_is_cut_before_its_signs():
    assert pieces("abcdefghi + jklmnopqr = -stuvwxyz - abcdefghi") == [
        "abcdefghi",
        "+jklmnopqr",
        "=−stuvwxyz",
        "−abcdefghi",
    ]


def test_brackets_and_their_exponents_stay_with_their_terms():
    assert pieces(r"y = \left(abcdefghi + jklmnopqr\right)^{2}") == ["y=(abcdefghi", "+jklmnopqr)2"]


def test_cutting_loses_no_symbol_of_the_catalogue(monkeypatch):
    claims = [entry.claim(corrected=True) for entry in catalogue()[::5]]
    formulas = sorted({line for claim in claims for _, line in claim.lines(latex=True)})
    in_pieces = [pieces(latex) for latex in formulas]
    assert max(map(len, in_pieces)) > 5
    monkeypatch.setattr("truetail.symbolic.typeset.mathml.cut", lambda row, *_: row)
    whole = [
        "".join(ElementTree.fromstring(mathml.__wrapped__(latex, True)).itertext()) for latex in formulas
    ]
    assert list(map("".join, in_pieces)) == whole


def test_a_power_of_a_second_derivative():
    assert "".join(ElementTree.fromstring(mathml("{F}''^{2}")).find("msup").itertext()) == "F′′2"


def test_what_cannot_be_converted_is_shown_as_its_source():
    assert mathml(r"\left( a < b") == r"<code>\left( a &lt; b</code>"


@given(st.text())
def test_any_text_becomes_ascii_with_paired_braces(text):
    latex = in_ascii(escape(text)).replace(r"\{", "").replace(r"\}", "")
    assert latex.isascii()
    assert latex.count("{") == latex.count("}")


@given(st.text(r"\{}$&#^_~%<>|atexbcksl"))
def test_escaping_loses_nothing(text):
    assert unescape(escape(text)) == text
