"""The one way to compile a loop. numba is imported when the first function is decorated."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def jit(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit(**options)` with IEEE division, without the GIL, and cached wherever that can be done.

    numba tries `NUMBA_CACHE_DIR`, the folder of the source, and then the user's cache folder. If it can write
    to none of them, each process compiles afresh. Compiled code does not see Ctrl-C, so call it in chunks.
    """

    def compiled(function: Function) -> Function:
        import numba

        from . import code_cache

        settings = {"error_model": "numpy", "nogil": True, **options}
        dispatcher = numba.njit(**settings)(function)
        code_cache.enable(dispatcher, settings)
        return cast(Function, dispatcher)

    return compiled


def is_available() -> bool:
    """Whether loops can be compiled, which `NUMBA_DISABLE_JIT` forbids. This imports numba."""
    from numba import config

    return not vars(config)["DISABLE_JIT"]


def is_loaded() -> bool:
    """Whether this process has already paid for importing numba."""
    return "numba" in sys.modules
