"""What one cell says: a number in any usual spelling, a gap, or text."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from ...exact.exceptions import InputError
from ...exact.scalars import brief
from .limits import MAX_EXPONENT, MAX_NUMBER

Kind = Literal["number", "missing", "nan", "inf", "text"]
MARKS = {"point": ".", "comma": ","}

_MISSING = {"", "na", "<na>", "n/a", "#n/a", "#nv", "null", "none", "missing"}
_NAN = re.compile(r"[+-]?nan|#(num!|div/0!|value!|ref!|name\?)|-?1\.#(ind|qnan)0*")
_INF = re.compile(r"[+-]?(inf|infinity|∞|1\.#inf0*)")
_PLAIN = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | {"’": "'"}
)
_CURRENCY = r"(?:[ACR]|US|HK|NZ)?\$|[€£¥₹₩₽₪₺￥円元]|USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|INR|[DNS]KK|[NS][OE]K|PLN|kr\.?|zł"
_DRESSED = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>-?)(?P<figures>[0-9.,][0-9.,' ]*?)"
    rf"(?:[eEdD](?P<exponent>[+-]?[0-9]{{1,9}}))? ?(?:(?P<scale>[%‰])|(?P<after>{_CURRENCY}))?"
)
_RATIO = re.compile(r"([+-]?[0-9]{1,2000}) ?/ ?(0*[1-9][0-9]{0,2000})")
_SIMPLE = re.compile(r"-?(?:0|[0-9]+(?!\.[0-9]{3}$))(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,4})?")


def _figures(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if mark == "." else "(?!)"
    return re.compile(
        rf"(?=[{mark}]?[0-9])(?P<whole>[0-9]*|{thousands}|{lakhs})(?:[{mark}](?P<part>[0-9]*))?"
    )


_FIGURES = {"point": _figures(".", ","), "comma": _figures(",", ".")}


class Stored(str):
    """A number that a binary file holds as a number, so that its point is known to be a decimal point."""

    binary = ""
    statistic = ""
    """Such as "sum", if the cell's formula takes that of its own column."""

    @classmethod
    def of(cls, text: object, binary: str) -> "Stored":
        """With the name of the float format that holds it, if one does."""
        stored = cls(text)
        stored.binary = binary
        return stored


class Uncalculated(str):
    """A formula for which a workbook stores no value."""

    address = ""

    @classmethod
    def at(cls, address: str, formula: str) -> "Uncalculated":
        text = cls(formula)
        text.address = address
        return text

    def refusal(self) -> InputError:
        return InputError(
            f"cell {self.address} holds the formula {brief(str(self))}, but no stored value; open the workbook in "
            "a spreadsheet program and save it again, or write the number in its place"
        )


class Reading(NamedTuple):
    value: Decimal | Fraction
    unit: str  # a currency, "%" or "‰", or ""


@dataclass(frozen=True, slots=True)
class Cell:
    """One entry of a table.

    `value` is exact, and None unless `kind` is "number". A percentage is already divided by 100. `row` is
    the line of a text file, the row of a sheet, or the place in an array, counted from 1. `binary` names the
    float format of a cell in .npy or xlsx; `value` is then the shortest decimal that identifies the float.
    """

    text: str
    row: int
    kind: Kind
    value: Decimal | Fraction | None = None
    unit: str = ""
    binary: str = ""

    @property
    def digits(self) -> int | None:
        """The significant digits that were printed, trailing zeros included. A ratio such as 1/3 has None."""
        return len(self.value.as_tuple().digits) if isinstance(self.value, Decimal) else None

    def __float__(self) -> float:
        """The nearest float; NaN for a gap or for text."""
        if self.kind == "inf":
            return -math.inf if plain(self.text).startswith("-") else math.inf
        return math.nan if self.value is None else float(self.value)


def plain(text: str) -> str:
    """Without typographic variants, padding, or the marks that keep a spreadsheet from converting a cell."""
    text = (text if text.isascii() else text.translate(_PLAIN)).strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.strip("'")


def readings(text: str) -> dict[str, Reading]:
    """The number that the text is with each decimal mark under which it is one.

    >>> {mark: str(reading.value) for mark, reading in readings("€ 1.250").items()}
    {'point': '1.250', 'comma': '1250'}
    >>> readings("12,5 %")
    {'comma': Reading(value=Decimal('0.125'), unit='%')}
    """
    if len(text) > MAX_NUMBER:
        return {}
    if _SIMPLE.fullmatch(text):
        simple = Reading(Decimal(text), "")
        return {"point": simple} if "." in text else dict.fromkeys(MARKS, simple)
    text = plain(text)
    if ratio := _RATIO.fullmatch(text):
        return dict.fromkeys(MARKS, Reading(Fraction(int(ratio[1]), int(ratio[2])), ""))
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    found = _DRESSED.fullmatch(text)
    if not found or (found["sign"] and found["inner"]) or abs(int(found["exponent"] or 0)) > MAX_EXPONENT:
        return {}
    exponent = int(found["exponent"] or 0) - {"%": 2, "‰": 3, None: 0}[found["scale"]]
    unit = found["scale"] or found["before"] or found["after"] or ""
    result = {}
    for mark, pattern in _FIGURES.items():
        if (figures := pattern.fullmatch(found["figures"])) and not (figures["gap"] and found["exponent"]):
            whole = re.sub("[^0-9]", "", figures["whole"])
            number = f"{found['sign']}{found['inner']}{whole}.{figures['part'] or ''}e{exponent}"
            result[mark] = Reading(Decimal(number), unit)
    return result


def are_simple(texts: Sequence[str]) -> bool:
    """Whether each is a bare number from a text file, which `Decimal` reads as `readings` does."""
    return (
        set(map(type, texts)) == {str}
        and max(map(len, texts)) <= MAX_NUMBER
        and all(map(_SIMPLE.fullmatch, texts))
    )


def kind_of(text: str) -> Kind:
    """What the text is, with either decimal mark."""
    if readings(text):
        return "number"
    word = plain(text).lower()
    if word in _MISSING:
        return "missing"
    return "nan" if _NAN.fullmatch(word) else "inf" if _INF.fullmatch(word) else "text"


def is_gap(text: str) -> bool:
    """Whether the text is empty, or a dash or a word such as NA that says so."""
    return len(text) < 8 and (text.lower() in _MISSING or text.lower() in ("nan", "-", "–", "—"))


def is_value(text: str) -> bool:
    """Whether the text is a number, or a word such as NA that stands in for one."""
    return bool(text) and kind_of(text) != "text"
