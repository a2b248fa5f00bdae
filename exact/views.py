"""Plots, tables and words for results that know nothing of them."""

from importlib import import_module
from typing import Any

_MODULES: dict[tuple[type, str], str] = {}


def register(kind: type, **modules: str) -> None:
    """Name the module that has each view of a result, as a function of that name. It is imported when needed."""
    _MODULES.update({(kind, name): module for name, module in modules.items()})


def view(result: object, name: str) -> Any:
    """The view of that name that was registered for the result's class."""
    [module, *_] = (_MODULES[kind, name] for kind in type(result).__mro__ if (kind, name) in _MODULES)
    return getattr(import_module(module), name)(result)
