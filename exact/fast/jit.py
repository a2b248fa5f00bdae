"""The one way to compile a loop. Importing this imports numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


def jit(*, inline: bool = False) -> Callable[[Function], Function]:
    """`numba.njit` with IEEE division and without numba's runtime, so a loop cannot allocate or raise.

    `native.Loops` calls and caches the loops. One that is `inline` serves other compiled code alone. Compiled code
    does not see Ctrl-C, so call it in chunks.
    """

    def compiled(function: Function) -> Function:
        options: dict[str, Any] = _OPTIONS | {"forceinline": inline, "no_cpython_wrapper": inline}
        return cast(Function, numba.njit(**options)(function))

    return compiled
