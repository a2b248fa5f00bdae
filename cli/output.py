"""What every command writes with: consoles, tables, JSON, CSV and files."""

import codecs
import csv
import io
import json
import os
import re
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ..exact.progress import reporting

if TYPE_CHECKING:
    from rich.console import Console

Command = TypeVar("Command", bound=Callable[..., Any])

_ASCII = {"−": "-", "–": "-", "≥": ">=", "≤": "<=", "≠": "!=", "×": "*", "·": "*", "…": "...", "→": "->"}
_ASCII |= {"²": "^2", "³": "^3", "∞": "inf", "±": "+/-", "Λ": "Lambda", "λ": "lambda"}
_PLAIN_ASCII = "truetail_ascii"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEGATIVE_NUMBER = re.compile(r"-(?:inf|\d(?:[\d.e+\-*/^() ]|xp|log|sqrt)*)")


def format_option(*formats: str) -> Callable[[Command], Command]:
    """``--format``, passed to the command as ``output_format``. The first format is the default."""
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(formats, case_sensitive=False),
        default=formats[0],
        show_default=True,
        help="How to write the result.",
    )


def stdout() -> "Console":
    """A console for results. A plain string is printed as it is; style it with ``rich.text.Text``."""
    return _console(errors=False)


def stderr() -> "Console":
    """A console for progress and warnings."""
    return _console(errors=True)


def _console(*, errors: bool) -> "Console":
    from rich.console import Console

    stream = sys.stderr if errors else sys.stdout
    # A pipe has no width, and rich would otherwise take that of the terminal behind it.
    width = None if stream.isatty() or "COLUMNS" in os.environ else 120
    return Console(stderr=errors, markup=False, emoji=False, highlight=False, width=width)


def record(subject: str) -> list[Any]:
    """What the running command has noted on a subject, for its JSON. Outside a command nothing is kept."""
    context = click.get_current_context(silent=True)
    notes: list[Any] = [] if context is None else context.meta.setdefault(f"truetail.{subject}", [])
    return notes


def warn(message: str) -> None:
    """One line on standard error."""
    record("warnings").append(message)
    print(f"Warning: {message}", file=sys.stderr)


@contextmanager
def working(activity: str) -> Iterator[None]:
    """A spinner on standard error while the block runs, if that is a terminal. A long loop adds how far it is."""
    if not sys.stderr.isatty():
        yield
        return
    with stderr().status(activity, spinner="line") as status:

        def show(loop: str, done: int, total: int) -> None:
            status.update(f"{loop} {done / max(total, 1):.0%}")

        with reporting(show):
            yield


def tolerate_any_encoding() -> None:
    """Have both standard streams spell out in ASCII whatever their encoding lacks."""
    codecs.register_error("truetail", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if codecs.lookup(stream.encoding).name == "ascii":
                codecs.register(_plain_ascii)
                stream.reconfigure(encoding=_PLAIN_ASCII)
            stream.reconfigure(errors="truetail")


def _plain_ascii(name: str) -> codecs.CodecInfo | None:
    """ASCII by another name: click takes a stream that says ASCII for a mistake, and writes UTF-8 to it."""
    if name != _PLAIN_ASCII:
        return None
    codec = codecs.lookup("ascii")
    return codecs.CodecInfo(
        codec.encode,
        codec.decode,
        incrementalencoder=codec.incrementalencoder,
        incrementaldecoder=codec.incrementaldecoder,
        name=name,
    )


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _ASCII:
        return _ASCII[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", case, "LETTER", name]:
            return name.title() if case == "CAPITAL" else name.lower()
        case ["LATIN", case, "LETTER", letter, "WITH", *_]:
            return letter if case == "CAPITAL" else letter.lower()
    return character.encode("ascii", "backslashreplace").decode()


def _terminal_width() -> int:
    """A pipe has no limit, so that a program reads whole lines."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize


def folded(text: str, width: int, lead: str = "", hang: int = 0) -> str:
    """Text broken at spaces alone, its later lines starting ``hang`` columns past the end of ``lead``."""
    return textwrap.fill(
        text,
        width,
        initial_indent=lead,
        subsequent_indent=" " * (len(lead) + hang),
        break_long_words=False,
        break_on_hyphens=False,
    )


def write_prose(text: str, lead: str = "", widest: int = sys.maxsize) -> None:
    """Each line of ``text``, folded to the terminal."""
    for line in text.split("\n"):
        click.echo(folded(line, min(_terminal_width(), widest), lead))


def write_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, align: str = "", keys: int = 1
) -> None:
    """Columns of figures, one line to a row, so that no digit is lost.

    ``align`` holds ``<`` or ``>`` for each of the first columns; the rest are aligned right. A table too wide
    for the terminal is written in parts, each of which repeats the first ``keys`` columns.
    """
    columns = list(zip(header, *([str(cell) for cell in row] for row in rows), strict=True))
    widths = [max(map(len, column)) for column in columns]
    write_aligned(header, [column[1:] for column in columns], widths, align, keys)


def write_aligned(
    header: Sequence[str], columns: Sequence[Iterable[str]], widths: Sequence[int], align: str, keys: int = 1
) -> None:
    """As `write_table`, a row at a time, where the widths are known."""
    sides = align.ljust(len(widths), ">")
    for index, part in enumerate(_parts(widths, keys, _terminal_width())):
        template = "  ".join(f"{{:{sides[i]}{widths[i]}}}" for i in part)
        click.secho("\n" * bool(index) + template.format(*(header[i] for i in part)).rstrip(), bold=True)
        rows = zip(*(columns[i] for i in part), strict=True)
        sys.stdout.writelines(template.format(*row).rstrip() + "\n" for row in rows)


def _parts(widths: Sequence[int], keys: int, room: int) -> list[list[int]]:
    """The columns of each part. One that is too wide for any part stays beside the one before it.

    >>> _parts([2, 10, 10, 10, 90], 1, 30)
    [[0, 1, 2], [0, 3, 4]]
    """

    def fits(*part: int) -> bool:
        return sum(widths[i] + 2 for i in part) - 2 <= room

    parts = [list(range(keys))]
    for column in range(keys, len(widths)):
        if not fits(*parts[-1], column) and fits(*range(keys), column) and len(parts[-1]) > keys:
            parts.append(list(range(keys)))
        parts[-1].append(column)
    return parts


def write_json(document: object) -> None:
    """Strict JSON in ASCII: a NaN or an infinity in ``document`` is a bug, and raises."""
    sys.stdout.write(json.dumps(document, indent=2, allow_nan=False) + "\n")


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """CSV in which None is an empty cell, and text that a spreadsheet would run is quoted with ``'``."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)


def _inert(cell: object) -> object:
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return "'" + cell
    return cell
