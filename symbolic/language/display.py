"""Notebook display for values that know nothing of typesetting."""

from __future__ import annotations

from importlib import import_module

_MODULES: dict[type, str] = {}


class Displayed:
    """A value that a notebook shows as Markdown, in the way that was registered for its class."""

    def _repr_markdown_(self) -> str | None:
        for kind, module in _MODULES.items():
            if isinstance(self, kind):
                return str(import_module(module).display(self))
        return None


def register(module: str, *kinds: type[Displayed]) -> None:
    """Show values of these kinds by the function ``display`` of a module, which is imported when first needed.

    A package registers its own classes as it is imported, and so before any of them is unpickled.
    """
    _MODULES.update(dict.fromkeys(kinds, module))
