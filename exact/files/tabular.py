"""Rows of results as text, as HTML and as a DataFrame."""

from collections.abc import Container, Mapping, Sequence
from html import escape
from importlib import import_module
from typing import Any

from ..exceptions import InputError

_MARKED = ' style="font-weight: bold; background: rgba(213, 94, 0, 0.2)"'


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(caption: str, rows: Sequence[Sequence[str]], marked: Container[tuple[int, int]] = ()) -> str:
    """The first row is the header. `marked` holds the (row, column) of the entries to stress."""
    lines = [f"<caption>{escape(caption)}</caption>"] if caption else []
    for i, row in enumerate(rows):
        tag = "td" if i else "th"
        entries = (
            f"<{tag}{_MARKED * ((i, j) in marked)}>{escape(text)}</{tag}>" for j, text in enumerate(row)
        )
        lines.append(f"<tr>{''.join(entries)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def pandas() -> Any:
    """The pandas module, which is optional."""
    try:
        return import_module("pandas")
    except ImportError:
        raise InputError("this needs pandas, which is optional: pip install pandas") from None


def data_frame(records: Sequence[Mapping[str, object]]) -> Any:
    """A row for each record."""
    return pandas().DataFrame(records)
