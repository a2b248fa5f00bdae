"""Notebook display for values that know nothing of typesetting."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar


class Displayed:
    """A value that a notebook shows as Markdown. The package that defines the value says how, on import.

    Unpickling imports that package too, so a value from another process displays like any other.
    """

    _display: ClassVar[Callable[[Any], str]]

    @classmethod
    def display_with(cls, markdown: Callable[[Any], str]) -> None:
        """Show each value of this class as ``markdown(value)``."""
        cls._display = markdown

    def _repr_markdown_(self) -> str:
        return type(self)._display(self)
