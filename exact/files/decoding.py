"""From a file to its text, whatever the encoding and the line ends."""

import codecs
import gzip
import io
import os
import re
import sys
import warnings
import zlib
from collections.abc import Callable
from typing import TypeAlias

from ..exceptions import InputError

Source: TypeAlias = bytes | str | os.PathLike[str]
"""The content itself, a path, or "-" for standard input."""

MAX_BYTES = 64 * 2**20

_GZIP = b"\x1f\x8b"
_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1252",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "cp949",
    "cp950",
    "gb18030",
]
_LINE_END = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_bytes(source: Source, limit: int = MAX_BYTES) -> bytes:
    """The content of a source, unpacked if it is gzip. Neither form is read past `limit` bytes."""
    try:
        if isinstance(source, bytes):
            data = source
        elif source == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped to standard input")
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(os.path.expanduser(source), "rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}") from None
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit:,} bytes")
    return _unpacked(data, limit) if data.startswith(_GZIP) else data


def _unpacked(data: bytes, limit: int) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            data = file.read(limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short ({error})") from None
    if len(data) > limit:
        raise InputError(f"the file unpacks to more than the limit of {limit:,} bytes")
    if data.startswith(_GZIP):
        raise InputError("the file is compressed with gzip twice; unpack it once")
    if data[257:262] == b"ustar":
        raise InputError("the file is a tar archive; take the table out of it")
    return data


def read_text(
    source: Source,
    encoding: str | None = None,
    *,
    limit: int = MAX_BYTES,
    note: Callable[[str], None] = warnings.warn,
) -> str:
    r"""The text of a source, with "\n" for every line end and no byte-order mark.

    A byte-order mark decides the encoding; then `encoding`; then UTF-16 or UTF-8 if the bytes fit. A legacy
    code page can only be guessed, so `note` is told which one was taken.

    >>> read_text("λ = 5\r\n".encode("utf-16"))
    'λ = 5\n'
    """
    data = read_bytes(source, limit)
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    name = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(name or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {name!r}; --encoding takes a name such as cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if name:
            raise InputError(
                f"line {line} is not valid {name}; the file is damaged, or --encoding is wrong"
            ) from None
        name = _code_page(data)
        text = data.decode(name, errors="replace")
        note(f"line {line} is not UTF-8, so the file was read as {name}; --encoding names another code page")
    text = _LINE_END.sub("\n", text.replace("\ufeff", "").rstrip("\x1a\x00"))  # DOS ends a file with Ctrl-Z
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"this is not a text file: line {line} holds the control character {control[0]!r}")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and Latin letters leave every second byte zero."""
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) // 4 or min(even, odd) > len(head) // 16:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    """Scattered accents are too little for statistics, and most often mean Western Windows."""
    foreign = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])[:20_000]
    if not re.search(b"[\x80-\xff]{3}", foreign):
        return "cp1252"
    from charset_normalizer import from_bytes

    match = from_bytes(foreign, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "cp1252"
