"""From the text of an option, be it a model string or the name of a file, to what it describes."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ...exact import InputError, Portfolio
from ...exact.counts import Count
from ...exact.severities import BaseSeverity
from ..files import Table, read_table
from ..files.options import FileOptions, with_sheet
from ..output import record, warn
from .families import COUNT, SEVERITY
from .readings import Law, Reading, report
from .tables import count_from, portfolio_from, severity_from

_NOTES = 20
_FILE_NAME = re.compile(r"-|.*\.[A-Za-z]{2,4}(#.*)?|[^(:]*[A-Za-z][^(:]*[/\\][^(:]*|[./~]*/[^(:]*")


def read_severity(
    text: str,
    step: object = None,
    discretize: str | None = None,
    *,
    normalize: bool = False,
    columns: str | None = None,
    files: FileOptions | None = None,
) -> BaseSeverity:
    """The severity that ``--severity``, ``--step`` and ``--discretize`` describe."""
    if _is_file(text, "severity", columns):
        return _from_file(
            "severity", text, files, lambda t: severity_from(t, columns, step, discretize, normalize)
        )
    with _blaming("--severity"):
        return SEVERITY.read(text, step=step, discretize=discretize, normalize=normalize)


def read_count(
    text: str, *, normalize: bool = False, columns: str | None = None, files: FileOptions | None = None
) -> Count:
    """The count that ``--count`` describes."""
    if _is_file(text, "count", columns):
        return _from_file("count", text, files, lambda table: count_from(table, columns, normalize))
    with _blaming("--count"):
        return COUNT.read(text, normalize=normalize)


def read_portfolio(
    path: str, step: object = None, *, columns: str | None = None, files: FileOptions | None = None
) -> Portfolio:
    """The model that ``--portfolio`` and ``--step`` describe."""
    return _from_file("portfolio", path, files, lambda table: portfolio_from(table, columns, step))


def _is_file(text: str, option: str, columns: str | None) -> bool:
    found = os.path.exists(text) or (len(text) < 4096 and bool(_FILE_NAME.fullmatch(text)))
    if columns is not None and not found:
        raise InputError(f"--{option}-columns goes with a file as --{option}")
    return found


def _from_file(
    option: str, text: str, files: FileOptions | None, build: Callable[[Table], Reading[Law]]
) -> Law:
    path, options = with_sheet(text, files)
    earlier = len(record("warnings"))
    with _blaming(f"--{option} {text}"):
        table = read_table(path, **options)
        more = [f"there are {len(table.notes) - _NOTES:,} more notes like these"] * (
            len(table.notes) > _NOTES
        )
        for note in [*table.notes[:_NOTES], *more]:
            warn(f"{'standard input' if path == '-' else path}: {note}")
        reading = build(table)
    report(option, text, table, reading, record("warnings")[earlier:])
    return reading.law


@contextmanager
def _blaming(option: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
