"""Compiled loops that are called without importing numba, once they have been compiled on this machine.

Importing numba and loading its own cache takes longer than most runs do. So a loop is kept as an object file,
which llvmlite alone links into the process.
"""

import ctypes
import hashlib
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import RLock
from typing import Any

import numpy as np

from . import code_cache

_LOADED_SECONDS, _CACHED_SECONDS, _COLD_SECONDS = 0.002, 0.08, 0.4
_OWN_SOURCES = [Path(__file__).with_name(name) for name in ("native.py", "entry.py", "jit.py")]
_SCALARS = {"i": ctypes.c_int64, "f": ctypes.c_double, "b": ctypes.c_bool}
_Results = ctypes.c_int64 * 2

_locks: dict[int, RLock] = {}  # one for each process, since a forked child lacks the thread that may hold it


def is_available() -> bool:
    """Whether loops may be compiled, which `NUMBA_DISABLE_JIT` forbids."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0").strip() in ("", "0")


@cache
def _linker() -> tuple[Any, Callable[[], Any], bytes]:
    """LLVM's linker for this process, a maker of its target machine, and what identifies that."""
    import llvmlite.binding as llvm  # type: ignore[import-untyped]

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = ""
    with suppress(RuntimeError):  # some systems do not say
        features = llvm.get_host_cpu_features().flatten()
    triple, cpu = llvm.get_process_triple(), llvm.get_host_cpu_name()

    def machine() -> Any:
        kind = "static" if triple.startswith("x86") else "pic" if triple.startswith("ppc") else "default"
        return llvm.Target.from_triple(triple).create_target_machine(
            cpu, features, 3, kind, "jitdefault", jit=True
        )

    identity = triple, cpu, features, llvm.llvm_version_info, object.__basicsize__
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine()), machine, repr(identity).encode()


@cache
def _arrays_are_as_expected() -> bool:
    """Whether an array keeps its data, shape and strides where `entry` looks for them."""
    if sys.implementation.name != "cpython" or ctypes.sizeof(ctypes.c_void_p) != 8:
        return False
    sample = np.empty((3, 5))
    data, rank, *rows = (ctypes.c_uint64 * 4).from_address(id(sample) + object.__basicsize__)
    if (data, rank % 2**32) != (sample.ctypes.data, 2):
        return False
    return [tuple(_Results.from_address(row)) for row in rows] == [sample.shape, sample.strides]


def _kind(value: Any) -> Any:
    """What numba's code depends on: for an array its type, its rank, and its order of C, of Fortran or neither."""
    if type(value) is not np.ndarray:
        return type(value)
    return value.dtype.char, value.ndim, value.flags.c_contiguous or 2 * value.flags.f_contiguous


def _linked(code: bytes, name: str, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    import llvmlite.binding as llvm

    linker, count = _linker()[0], code[0]
    if not linker.get_function_address(name):
        linker.add_object_file(llvm.ObjectFileRef.from_data(code[1:]))
        linker.finalize_object()
    kinds: list[Any] = [
        ctypes.py_object if type(a) is np.ndarray else _SCALARS[np.asarray(a).dtype.kind] for a in arguments
    ]
    entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, *kinds)(linker.get_function_address(name))

    def call(*given: Any) -> Any:
        if entry(results := _Results(), *given):  # ctypes lets go of the GIL
            raise ArithmeticError(f"the compiled loop {name} failed")
        return None if not count else results[0] if count == 1 else (results[0], results[1])

    return call


class Loops:
    """The `jit` functions of a module, as attributes. `sources` are all the files that their code comes from.

    A loop takes arrays, 64-bit whole numbers, doubles and truth values, and returns up to two whole numbers.
    """

    def __init__(self, module: str, sources: Sequence[Path]) -> None:
        self._module, self._sources, self._is_used = module, sources, False
        self._version = self._digest()

    def _digest(self) -> bytes:
        digest = hashlib.sha256(self._module.encode())
        for path in (*self._sources, *_OWN_SOURCES):
            with suppress(OSError):
                digest.update(path.read_bytes())
        return digest.digest()

    @property
    def _stem(self) -> str:
        return self._module.rpartition(".")[2]

    def start_seconds(self) -> float:
        """How much a run must gain for these loops to be fetched. Compiling takes longer, but is done once."""
        if self._is_used:
            return _LOADED_SECONDS
        is_cached = code_cache.load(self._sources[0], self._stem, self._version) is not None
        return _CACHED_SECONDS if is_cached else _COLD_SECONDS

    def _fetched(self, function: str, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        _, machine, identity = _linker()
        kinds = repr(list(map(_kind, arguments))).encode()
        name = f"{self._stem}_{function}_{hashlib.sha256(identity + kinds).hexdigest()[:12]}"
        home, symbol, self._is_used = self._sources[0], f"{name}_{self._version.hex()[:12]}", True
        code = code_cache.load(home, name, self._version) if _arrays_are_as_expected() else None
        if code is None:
            from .entry import machine_code

            loop: Callable[..., Any] = getattr(import_module(self._module), function)
            code = machine_code(loop, arguments, symbol, machine()) if _arrays_are_as_expected() else None
            if code is None:
                return loop
            if self._digest() == self._version:  # or a source has changed since it was imported
                code_cache.save(home, name, self._version, code)
                code_cache.save(home, self._stem, self._version, b"")
        return _linked(code, symbol, arguments)

    def __getattr__(self, function: str) -> Callable[..., Any]:
        if function.startswith("_"):
            raise AttributeError(function)
        versions: dict[tuple[Any, ...], Callable[..., Any]] = {}

        def call(*arguments: Any) -> Any:
            if (kinds := tuple(map(_kind, arguments))) not in versions:
                with _locks.setdefault(os.getpid(), RLock()):
                    versions[kinds] = self._fetched(function, arguments)
            return versions[kinds](*arguments)

        setattr(self, function, call)
        return call
