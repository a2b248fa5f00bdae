"""LaTeX as the part of MathML that browsers set without a script. The page styles its classes."""

from __future__ import annotations

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from .wrapping import Piece, Pieces, Row, Stack, cut, is_tall


@lru_cache(maxsize=4096)
def mathml(latex: str, display: bool = False) -> str:
    """One formula, in pieces if it is long.

    Its text is escaped here, because the converter's own output leaves ``<`` as it is.

    >>> mathml("a < 1")
    '<math><mi>a</mi><mo>&lt;</mo><mn>1</mn></math>'
    """
    # The converter takes F''^{2} for a double superscript.
    source = re.sub(r"('+)\^\{", lambda primes: "^{" + r"\prime " * len(primes[1]), latex)
    source = source.replace(r"\mathbf{1}", "𝟏").replace("*", r"\ast ")
    try:
        [row] = convert_to_element(source, display="block" if display else "inline")
    except Exception:  # its errors have no common class, and one formula must not cost a whole run
        return f"<code>{html.escape(latex)}</code>"
    for element in row.iter():
        element.text = html.unescape(element.text or "")
    return _piece(cut(list(row), [], []), display)


def _piece(piece: Piece, display: bool) -> str:
    if isinstance(piece, Pieces):
        return f'<span class="pieces">{"".join(_piece(part, display) for part in piece.parts)}</span>'
    if isinstance(piece, Stack):
        top, bottom = (f"<span>{_piece(part, False)}</span>" for part in (piece.top, piece.bottom))
        stack = f'<span><span class="stack">{top}<span class="bar"></span>{bottom}</span></span>'
        return f'<span class="beside">{_row(piece.before, display)}{stack}{_row(piece.after, display)}</span>'
    return _row(piece, display)


def _row(row: Row, display: bool) -> str:
    style = ' displaystyle="true"' * display
    return f"<math{style}>{''.join(map(_element, row))}</math>" if row else ""


def _element(element: Element) -> str:
    tag, attributes, text = element.tag, dict(element.attrib), element.text or ""
    if tag == "mrow" and len(element) == 1 and not attributes:
        return _element(element[0])
    if tag == "mrow" and len(element) and all(part.get("mathvariant") == "italic" for part in element):
        return f"<mi>{html.escape(''.join(element.itertext()))}</mi>"  # a name, not a product
    if tag == "mrow" and len(element) and element[0].get("fence"):
        # A browser pads a bracket that may stretch, so only those around something tall do.
        element[0].attrib = element[-1].attrib = {} if is_tall(element) else {"stretchy": "false"}
    if tag in ("mover", "munder") and element[1].text == "―":  # which does not stretch
        return f'<mrow class="{tag}">{_element(element[0])}</mrow>'
    if text == "±":
        tag = "mo"
    if text and not text.strip("′″‴"):  # a font draws a prime for a superscript only on request
        attributes["class"] = "prime"
    if tag == "mo" and text.isalpha():  # \operatorname, which would be spaced as a relation
        tag, attributes = "mi", {}
    if tag == "mi" and len(text) == 1 and "Α" <= text <= "Ω":  # upright, as in TeX
        attributes["mathvariant"] = "normal"
    marks = "".join(f' {name}="{html.escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{marks}>{html.escape(text)}{''.join(map(_element, element))}</{tag}>"
