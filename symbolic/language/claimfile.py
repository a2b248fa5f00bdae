"""Claim files: TOML whose keys are the arguments of `Claim.parse`. docs/checking.md describes them."""

from __future__ import annotations

import inspect
import os
import re
import tomllib
import warnings
from collections.abc import Callable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from ...exact.exceptions import InputError
from ...exact.files.decoding import Source, read_text
from .claim import Claim
from .tree import ClaimError

FORMAT = 1
MAX_BYTES = 200_000
KEYS = tuple(inspect.signature(Claim.parse).parameters)
#: The keys that hold formulas, in the order in which they are parsed.
FORMULAS = ("define", "assume", "claim")

# tomllib recurses into brackets and takes quadratic time over dotted keys. A claim needs neither.
_MAX_DEPTH, _MAX_DOTS = 8, 200
# A closing quote is optional, so that one pass suffices for any text.
_TOKEN = re.compile(
    r'#[^\n]*|"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?|[\w-]+|\S",
    re.DOTALL,
)
_ESCAPED = re.compile(r"(?P<joined>\\[ \t]*\n[ \t\n]*)|\\(?:U.{8}|u.{4}|x..|.)|.", re.DOTALL)
_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")


class _Word(NamedTuple):
    """A key or a string as it is typed, and the key that it is or stands under."""

    key: str
    typed: str
    offset: int
    is_key: bool


def read_claim(path: Source, *, encoding: str | None = None) -> Claim:
    r"""The claim in a file, given as a path, as bytes, or as "-" for standard input.

    ``encoding`` is needed only for a legacy code page. A `ClaimError` points into the file.

    >>> read_claim(b'sequences = ["f"]\nclaim = "cum(f)(0) = f(0)"')
    <Claim cum(f)(0) = f(0)>
    >>> try:
    ...     read_claim(b'sequences = ["f"]\nclaim = "cumm(f)(0) = f(0)"')
    ... except ClaimError as error:
    ...     print(error)
    line 2, column 10: unknown symbol 'cumm'; did you mean 'cum'?
      claim = "cumm(f)(0) = f(0)"
               ^
    """
    return claim_in(file_text(path, encoding))


def file_text(path: Source, encoding: str | None, note: Callable[[str], None] = warnings.warn) -> str:
    """The text of a claim file."""
    if not isinstance(path, bytes | str | os.PathLike):
        raise InputError(f"expected a Claim or the path of a claim file, not {type(path).__name__}")
    try:
        return read_text(path, encoding, limit=MAX_BYTES, note=note)
    except InputError as error:
        if isinstance(path, bytes) or path == "-":
            raise
        raise InputError(f"{os.fspath(path)[-200:]}: {error}") from None


def claim_in(text: str) -> Claim:
    """The claim in the text of a file."""
    words = list(_words(text))
    table = _table(text)
    keys = {word.key: word.offset for word in reversed(words) if word.is_key}

    def at_key(key: str, reason: str) -> ClaimError:
        return ClaimError(reason, keys[key], text) if key in keys else ClaimError(reason)

    arguments = _arguments(table, at_key)
    try:
        return Claim.parse(**arguments)
    except ClaimError as error:
        offset = _located(error, words)
        if offset is None:  # an error about a whole key begins with its name
            raise at_key(error.reason.split()[0], error.reason) from None
        raise ClaimError(error.reason, offset, text) from None


def claim_from(table: object) -> Claim:
    """The claim in a table with the keys of a file, such as `Claim.source`. It is checked as a file is.

    >>> claim_from({"format": 1, "integers": "n", "claim": ["n >= 0"]}).source
    {'integers': 'n', 'claim': ['n >= 0']}
    """
    if not isinstance(table, Mapping) or not all(isinstance(key, str) for key in table):
        raise ClaimError("a claim must be a table with the keys of a claim file")
    arguments = _arguments(table, lambda _, reason: ClaimError(reason))
    items = (
        item
        for value in arguments.values()
        for item in (value if isinstance(value, list | tuple) else [value])
    )
    if sum(len(item) for item in items if isinstance(item, str)) > MAX_BYTES:
        raise ClaimError(f"a claim may have {MAX_BYTES:,} characters")
    return Claim.parse(**arguments)


def _arguments(table: Mapping[str, Any], at_key: Callable[[str, str], ClaimError]) -> dict[str, Any]:
    """The arguments of `Claim.parse` in a table. ``at_key`` makes the error for a key and a reason."""
    arguments = dict(table)
    version = arguments.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise at_key("format", f"format must be a whole number without quotes, as in format = {FORMAT}")
    if version > FORMAT:
        raise at_key("format", f"the file is in a later format than {FORMAT}; upgrade truetail to read it")
    for key in arguments:
        if key not in KEYS:
            typed, known = key[:40].lower(), [*KEYS, "format"]
            close = [k for k in known if k[:4] == typed[:4]] or get_close_matches(typed, known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(KEYS)} and format"
            raise at_key(key, f"unknown key {key[:40]!r}; {hint}")
    if "claim" not in arguments:
        raise ClaimError('the file has no claim; add a line such as claim = "f(s) >= 0 for s >= 0"')
    if not isinstance(arguments.get("title", ""), str):
        raise at_key("title", "title must be text in quotes")
    return arguments


def _table(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        place = _PLACE.search(str(error))
        if place is None:  # Python's own limit on the digits of an integer
            raise ClaimError("this is not valid TOML: a number is too long") from None
        offset, cause = len(text.rstrip()), str(error)[: place.start()][:100]
        if place[1]:
            offset = sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1
        hint = {
            "Invalid value": 'put text in straight quotes, as in "f(0) = 1"',
            "Unclosed array": "a list has commas between its items, and ends with ]",
            "Illegal character '\\n'": 'close the quotes, or use """ around text of several lines',
            "Cannot overwrite a value": 'give each key once, with a list such as ["a = 1", "b = 2"]',
        }.get(cause)
        if (found := text[offset : offset + 1]).isspace() and not found.isascii():
            hint = f"the character here is {found!a}, so type a plain space in its place"
        reason = f"this is not valid TOML: {cause[0].lower()}{cause[1:]}" + (f"; {hint}" if hint else "")
        raise ClaimError(reason, offset, text) from None


def _words(text: str) -> Iterator[_Word]:
    """The keys and strings of a file. tomllib gives their values, but not their places."""
    tokens = [token for token in _TOKEN.finditer(text) if token[0][0] != "#"]
    key, depth, dots = "", 0, 0
    for token, following in zip(tokens, [*(token[0] for token in tokens[1:]), ""], strict=False):
        typed = token[0]
        depth += (typed in ("[", "{")) - (typed in ("]", "}") and depth > 0)
        dots += typed == "."
        if depth > _MAX_DEPTH or dots > _MAX_DOTS:
            reason = "the file is nested too deeply; each key holds a text or a list of texts"
            raise ClaimError(reason, token.start(), text)
        if depth == 0 and following == "=":
            key = typed.strip("\"'")
            yield _Word(key, typed, token.start(), True)
        elif typed[0] in "\"'":
            yield _Word(key, typed, token.start(), False)


def _located(error: ClaimError, words: list[_Word]) -> int | None:
    """Where in the file an error lies, given the formula or the name that it lies in."""
    strings = [(word.key, *_characters(word)) for word in words if not word.is_key and word.key != "title"]
    for key, value, offsets in strings:
        if key not in FORMULAS and error.text:
            for name in re.finditer(r"[^,\s]+", value):
                if error.text in (name[0], value) and error.reason.startswith(repr(error.text[:40])):
                    return offsets[name.start()]
    for wanted in FORMULAS:
        for key, value, offsets in strings:
            if (key, value) == (wanted, error.text):
                return offsets[min(error.offset, len(value))]
    return None


def _characters(word: _Word) -> tuple[str, list[int]]:
    """The value of a valid string, and the offset in the file of each character and of the end."""
    typed = word.typed
    quotes = 3 if typed[:3] in ('"""', "'''") else 1
    start, end = quotes + (typed[quotes] == "\n"), len(typed) - quotes
    if typed[0] == "'":
        places = list(range(start, end))
    else:
        places = [match.start() for match in _ESCAPED.finditer(typed, start, end) if not match["joined"]]
    return tomllib.loads(f"value = {typed}")["value"], [word.offset + place for place in (*places, end)]
