"""Where a long formula may break. Browsers never break MathML, so it is cut into pieces that they set as words.

Pieces nest as the formula does. A line therefore breaks at a relation before it does at a plus sign, and inside a
bracket or a fraction only if that is wider than the line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from xml.etree.ElementTree import Element

Row = list[Element]

#: The `_width` that fits on a phone, even where it is indented.
_SHORT = 18
_RELATIONS, _SIGNS, _PRODUCTS = set("=<>≤≥≠↦"), set("+−-±"), set("·⋅×*∗∨/")
_SCRIPTS = ("msub", "msup", "msubsup")
_TALL = ("mfrac", "munderover", "munder", "msubsup")


@dataclass(frozen=True)
class Pieces:
    """Parts between which a line may break."""

    parts: tuple[Piece, ...]


@dataclass(frozen=True)
class Stack:
    """A fraction whose two parts may break, with what must stay beside it."""

    before: Row
    top: Piece
    bottom: Piece
    after: Row


Piece = Row | Pieces | Stack


def is_tall(element: Element) -> bool:
    """Whether brackets around it have to stretch."""
    return any(part.tag in _TALL for part in element.iter())


def cut(row: Row, before: Row, after: Row) -> Piece:
    """A row in pieces, of which the first begins with ``before`` and the last ends with ``after``."""
    if _width(*before, *row, *after) <= _SHORT:
        return [*before, *row, *after]
    row = [part for element in row for part in _opened(element)]
    if row and _sign(row[0]) in _SIGNS:  # a sign of its own, whatever comes to stand before it
        row[0] = _with(row[0], lspace="0", rspace="0")
    depths = list(accumulate(map(_step, row), initial=0))
    for breaks in _BREAKS:
        if places := [i for i in range(1, len(row)) if not depths[i] and breaks(row[i - 1], row[i])]:
            return _cut_at(places, row, before, after)
    outside = [i for i, depth in enumerate(depths) if not depth]
    start, end = max(pairwise(outside), key=lambda span: _width(*row[span[0] : span[1]]), default=(0, 0))
    if end - start > 2:
        return cut(row[start + 1 : end - 1], [*before, *row[: start + 1]], [*row[end - 1 :], *after])
    if end > start and _is_fraction(row[start]) and _width(row[start]) > _SHORT / 2:
        top, bottom = (cut([part], [], []) for part in row[start])
        return Stack([*before, *row[:start]], top, bottom, [*row[end:], *after])
    return [*before, *row, *after]


def _cut_at(places: list[int], row: Row, before: Row, after: Row) -> Piece:
    first = places[0]
    if len(places) == 1 and _sign(row[first]) in _RELATIONS and _width(*before, *row[:first]) <= _SHORT / 3:
        return cut(
            row[first + 1 :], [*before, *row[: first + 1]], after
        )  # a short left side gets no line to itself
    parts = []
    for start, end in pairwise([0, *places, len(row)]):
        lead, rest = (before if start == 0 else []), row[start:end]
        if start and len(rest) > 1 and _sign(rest[0]) in _RELATIONS | _SIGNS | _PRODUCTS:
            lead, rest = [_with(rest[0], form="infix")], rest[1:]  # or it would be spaced as a prefix
        parts.append(cut(rest, lead, after if end == len(row) else []))
    return Pieces(tuple(parts))


def _opened(element: Element) -> Iterator[Element]:
    """A wide group as its members. Its brackets keep a size that suits what was between them."""
    if _width(element) <= _SHORT / 2:
        yield element
    elif _is_bracketed(element):
        size = {"minsize": "2.3em", "maxsize": "2.3em"} if is_tall(element) else {"stretchy": "false"}
        yield _with(element[0], form="prefix", **size)
        yield from (part for member in element[1:-1] for part in _opened(member))
        yield _with(element[-1], form="postfix", **size)
    elif element.tag == "mrow" and not element.attrib and any(part.tag != "mi" for part in element):
        yield from (part for member in element for part in _opened(member))
    elif element.tag in _SCRIPTS:
        *members, last = _opened(element[0])
        scripted = Element(element.tag, element.attrib)
        scripted.extend([_held(last), *element[1:]])
        yield from (*members, scripted)
    else:
        yield element


def _held(element: Element) -> Element:
    """The element in a row of its own, since a bracket that bears a script stretches only there."""
    row = Element("mrow")
    row.extend([element, Element("mpadded")])
    return row if "minsize" in element.attrib else element


def _with(operator: Element, **attributes: str) -> Element:
    copy = Element(operator.tag, attributes)
    copy.text = operator.text
    return copy


def _is_bracketed(element: Element) -> bool:
    return element.tag == "mrow" and len(element) > 1 and all(element[i].get("fence") for i in (0, -1))


def _is_fraction(element: Element) -> bool:
    return element.tag == "mfrac" and "linethickness" not in element.attrib  # which a binomial has


def _sign(element: Element) -> str:
    return element.text or "" if element.tag in ("mo", "mi") else ""


def _step(element: Element) -> int:
    """1 for an opening bracket and -1 for a closing one."""
    if element.tag in _SCRIPTS or (element.tag == "mrow" and element.find("mpadded") is not None):
        return _step(element[0])
    form = {"(": "prefix", "[": "prefix", ")": "postfix", "]": "postfix"}.get(
        _sign(element), element.get("form")
    )
    return (form == "prefix") - (form == "postfix")


def _space(element: Element) -> float:
    """The width of a space in em."""
    width = element.get("width", "") if element.tag == "mspace" else ""
    return float(width[:-2]) if width.endswith("em") else 0.0


def _width(*elements: Element) -> float:
    """Roughly how many letters wide the elements are, side by side."""
    total = 0.0
    for element in elements:
        if element.tag in _SCRIPTS:
            total += _width(element[0]) + 0.7 * max(map(_width, element[1:]))
        elif element.tag in ("mfrac", "munder", "mover", "munderover"):
            total += 1 + max(map(_width, element))
        else:
            padding = 1.5 * (_sign(element) in _RELATIONS | _SIGNS) + 2 * _space(element)
            total += len(element.text or "") + padding + _width(*element)
    return total


#: Whether a line may break between two neighbours, from the best kind of place to the worst.
_BREAKS: tuple[Callable[[Element, Element], bool], ...] = (
    lambda left, right: _space(left) >= 1,
    lambda left, right: _sign(left) == ",",
    lambda left, right: _sign(right) in _RELATIONS,
    lambda left, right: _sign(right) in _SIGNS and _sign(left) not in _RELATIONS | _SIGNS | _PRODUCTS,
    lambda left, right: _sign(right) in _PRODUCTS or _space(left) > 0,
    lambda left, right: (
        (_step(left) < 0 or _is_bracketed(left)) and (_step(right) > 0 or _is_bracketed(right))
    ),
)
