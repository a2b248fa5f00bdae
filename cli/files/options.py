"""The options that settle what a file leaves open."""

import os
from collections.abc import Callable
from functools import wraps
from typing import Any, TypedDict

import click

from ...exact.summaries import SUMMARY_RULES
from .cells import MARKS
from .delimited import SEPARATORS


class FileOptions(TypedDict, total=False):
    """The keywords of `read_table`."""

    encoding: str | None
    separator: str | None
    decimal: str | None
    header: int | None
    sheet: str | None
    summary_rows: str | None


def with_sheet(path: str, files: FileOptions | None) -> tuple[str, FileOptions]:
    """The path and the options for it, where FILE#NAME names a sheet."""
    options: FileOptions = {**(files or {})}
    if "#" in path and not os.path.exists(path):
        path, _, options["sheet"] = path.rpartition("#")
    return path, options


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command receives them as the one argument ``files``."""

    @click.option("--encoding", metavar="NAME", help="The code page of a file, such as cp1251.")
    @click.option("--separator", metavar="NAME", help=f"What parts a file's fields: {', '.join(SEPARATORS)}.")
    @click.option("--decimal", metavar="NAME", help=f"A file's decimal mark: {' or '.join(MARKS)}.")
    @click.option(
        "--header", type=click.IntRange(0), metavar="ROW", help="The row of a file's header; 0 for none."
    )
    @click.option("--sheet", metavar="NAME", help="A workbook's sheet. FILE#NAME sets it for one file.")
    @click.option(
        "--summary-rows",
        type=click.Choice(SUMMARY_RULES, case_sensitive=False),
        help="Read a file's totals and the like as data, or skip the doubtful ones too.",
    )
    @wraps(command)
    def with_files(**options: Any) -> None:
        files = {name: options.pop(name) for name in FileOptions.__annotations__}
        command(files=files, **options)

    return with_files
