"""A cache of compiled code that is used only if it is whole and up to date. Importing this imports numba.

numba's own key covers the file of a function, but not the constants and intrinsics that are compiled into it
from other files. It also loads whatever it finds. Here each entry carries a checksum of itself, of its key and
of all those sources, and one that fails the check is compiled again.
"""

import ast
import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
import numpy as np
from numba.core import caching, serialize

_numba_caching: Any = caching
_dumps: Any = serialize.dumps


@cache
def _imports(text: str, package: str | None) -> list[str]:
    """The modules of the package that a source imports at its top."""
    names = []
    for node in ast.parse(text).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            base = resolve_name("." * node.level + (node.module or ""), package)
            parts = (f"{base}.{alias.name}" for alias in node.names)
            names += [part if part in sys.modules else base for part in parts]
    return list(dict.fromkeys(names))


def fingerprint(function: Callable[..., Any], options: Mapping[str, Any]) -> bytes:
    """A digest of all that decides a function's code: its module, those that it imports, and the compiler.

    The modules' numbers count as they stand in memory too, since a file may change after it is imported.
    """
    parts: list[object] = [numba.__version__, llvmlite.__version__, np.__version__, sorted(options.items())]
    names = [function.__module__]
    for name in names:
        module = sys.modules[name]
        text = inspect.getsource(module)
        numbers = [item for item in vars(module).items() if isinstance(item[1], int | float)]
        parts += [text, sorted(numbers)]
        names += [other for other in _imports(text, module.__package__) if other not in names]
    return hashlib.sha256(repr(parts).encode()).digest()


class _CheckedFiles:
    """numba's index and data files, with a checksum on each entry."""

    def __init__(self, files: Any, sources: bytes) -> None:
        self._files, self._sources = files, sources

    def _checksum(self, key: object, payload: bytes) -> bytes:
        return hashlib.sha256(self._sources + repr(key).encode() + payload).digest()

    def load(self, key: object) -> Any:
        try:
            checksum, payload = self._files.load(key)
            return pickle.loads(payload) if checksum == self._checksum(key, payload) else None
        except Exception:  # there is no entry, or unpickling raised whatever the damage led it to
            return None

    def save(self, key: object, data: Any) -> None:
        payload = _dumps(data)
        entry = self._checksum(key, payload), payload
        try:
            self._files.save(key, entry)
        except Exception:  # a damaged index is begun anew; a full disk only costs the next process time
            with suppress(OSError):
                self.flush()
                self._files.save(key, entry)

    def flush(self) -> None:
        self._files.flush()


def enable(dispatcher: Any, options: Mapping[str, Any]) -> None:
    """Give a compiled function this cache, or leave it with none where that cannot be done."""
    # RuntimeError: no folder can be written. OSError: no source. AttributeError: a numba with other insides.
    with suppress(RuntimeError, OSError, AttributeError):
        store = _numba_caching.FunctionCache(dispatcher.py_func)
        store._cache_file = _CheckedFiles(store._cache_file, fingerprint(dispatcher.py_func, options))
        dispatcher._cache = store
