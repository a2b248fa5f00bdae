"""Blocks as LaTeX for the body of a paper: ASCII, with no package but amsmath and no macro of its own."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ..language.latex import GREEK, escape, greek_word
from .blocks import Block, Formula, Math

#: The `_width` past which a formula, or a part of a fraction, may not fit on a line.
_LONG, _LONG_FRACTION = 50, 42
_WIDTHS = str.maketrans(dict.fromkeys("{}^_ ", "") | dict.fromkeys("+-=", ".."))
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_TEXT = {"–": "--", "—": "---", "‐": "-", "‘": "`", "’": "'", "“": "``", "”": "''", "„": ",,", "§": r"\S{}"}
_TEXT |= {
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
}
_TEXT |= {"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "£": r"\pounds{}", "€": "EUR", "⁄": "/"}
_MATH = {"−": "-", "′": "{}'", "″": "{}''", "°": r"{}^\circ", "√": r"\surd", "ς": r"\varsigma", "ο": "o"}
_SIGNS = (
    "≤le ≥ge ≠ne ≈approx ≡equiv ∼sim ∞infty ∨vee ∧wedge ±pm ×times ·cdot ⋅cdot ∗ast ∘circ …ldots →to ←gets "
    "↦mapsto ⇒Rightarrow ⇔Leftrightarrow ∈in ∉notin ⊂subset ∪cup ∩cap ∑sum ∏prod ∫int ∂partial ∇nabla "
    "∀forall ∃exists ∆Delta ℓell"
)
_MATH |= {sign[0]: "\\" + sign[1:] for sign in _SIGNS.split()}
_MATH |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", (rf"\mathrm{{{c}}}" for c in "ABEZHIKMNOPTX"), strict=True))


def tex(blocks: Iterable[Block]) -> str:
    """The blocks as ragged paragraphs, in which TeX breaks a long formula at its signs."""
    settings = r"\begingroup\raggedright\setlength{\parskip}{4pt}\setlength{\lineskip}{4pt}\lineskiplimit=2pt"
    return in_ascii("\n".join([settings, *map(_block, blocks), r"\endgroup", ""]))


def _block(block: Block) -> str:
    indent = 1.5 * min(block.depth, 8)
    if not isinstance(block, Formula):
        lead = rf"\textbf{{{escape(block.lead)}}} " if block.lead else ""
        text = "".join(f"${_breakable(p.latex)}$" if isinstance(p, Math) else escape(p) for p in block.parts)
        keep = r"\nopagebreak" * (not text or text.endswith(":"))
        return (rf"{{\leftskip={indent:g}em {lead}{text}\par}}" if indent else rf"{lead}{text}\par") + keep
    label = (
        rf"\makebox[5em][l]{{\textit{{{block.role}}}}}" if block.role else rf"\hspace*{{{indent + 2:g}em}}"
    )
    if isinstance(block.content, Math):
        content = rf"$\displaystyle {_breakable(block.content.latex)}$"
    else:
        content = rf"\texttt{{{escape(block.content)}}}"
    return rf"\hangindent={indent + 6:g}em{label}{content}\par"


def _breakable(latex: str) -> str:
    r"""A long formula without what TeX cannot break: wide fractions, and ``\left`` with ``\right``."""
    if _width(latex) <= _LONG:
        return latex
    latex = latex.replace(r"\qquad ", r"\penalty-50\qquad ")
    for match in reversed(list(re.finditer(r"\\frac\{", latex))):
        middle = _group_end(latex, match.end() - 1)
        end = _group_end(latex, middle)
        top, bottom = latex[match.end() : middle - 1], latex[middle + 1 : end - 1]
        if max(_width(top), _width(bottom)) > _LONG_FRACTION:
            latex = rf"{latex[: match.start()]}\bigl[({top})\big/\allowbreak({bottom})\bigr]{latex[end:]}"
    latex = re.sub(r"\\(l)eft(?![a-z])|\\(r)ight(?![a-z])", lambda side: rf"\big{side[1] or side[2]}", latex)
    return latex.replace(r",\ ", r",\allowbreak\ ").replace(r")\,", r")\penalty900\,")


def _width(latex: str) -> int:
    """Roughly how many letters wide a formula is, if its fractions were on one line."""
    visible = re.sub(r"\\(?:left|right|math[a-z]+|operatorname|,)", " ", latex)
    return len(re.sub(r"\\[A-Za-z]+", ".", visible).translate(_WIDTHS))


def _group_end(latex: str, start: int) -> int:
    depth = 0
    for position in range(start, len(latex)):
        depth += {"{": 1, "}": -1}.get(latex[position], 0)
        if not depth:
            return position + 1
    return len(latex)


def in_ascii(latex: str) -> str:
    r"""Each other character as a command that works in text and in mathematics, or else as its code point.

    >>> print(in_ascii("Schröter's λ"))
    Schr\text{\"{o}}ter's \ensuremath{\lambda}
    """
    accented = rf"[^\W\d_][{''.join(_ACCENTS)}]+|[^\x00-\x7f]"
    return re.sub(accented, lambda match: _character(match[0]), unicodedata.normalize("NFC", latex))


def _character(c: str) -> str:
    if c in _TEXT:
        return rf"\text{{{_TEXT[c]}}}"
    if c in _MATH or greek_word(c) in GREEK:
        return r"\ensuremath{" + _MATH.get(c, "\\" + greek_word(c)) + "}"
    base, *marks = list(unicodedata.normalize("NFD", c))
    if marks and all(mark in _ACCENTS for mark in marks):
        letter = in_ascii(base)
        for mark in marks:
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        return rf"\text{{{letter}}}"
    if len(c) > 1:
        return "".join(map(in_ascii, c))
    plain = unicodedata.normalize("NFKC", c)
    if plain == c:
        return rf"\text{{[U+{ord(c):04X}]}}"
    script = {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(c).partition(" ")[0])
    plain = in_ascii(escape(plain))
    return rf"\ensuremath{{{{}}{script}{{{plain}}}}}" if script else plain
