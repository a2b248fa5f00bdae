"""A loop that numba has compiled, as machine code that needs no numba. Importing this imports numba.

The code gets one entry, which takes each array as the Python object and a place for up to two whole results. It
unpacks them as numba's own calling convention has it.
"""

# mypy: allow-untyped-calls

from typing import Any

import llvmlite.binding as llvm  # type: ignore[import-untyped]
import numba
import numpy as np
from llvmlite import ir
from numba import types

_WORD, _ADDRESS = ir.IntType(64), ir.IntType(8).as_pointer()
_SCALARS = {types.int64: _WORD, types.float64: ir.DoubleType(), types.boolean: ir.IntType(8)}
_RESULTS = (types.none, types.int64, types.UniTuple(types.int64, 2))
_C_LIBRARY = {"memset", "memcpy", "memmove"}


def _unpacked(builder: Any, array: Any, kind: Any) -> list[Any]:
    """numba's owner, parent, size, item size, data, shape and strides, from numpy's data, rank, shape and strides."""

    def word(base: Any, place: int, loaded: Any) -> Any:
        at = builder.gep(base, [_WORD(8 * place)], source_etype=ir.IntType(8))
        return builder.load(builder.bitcast(at, loaded.as_pointer()), typ=loaded)

    data, shape, strides = (word(array, object.__basicsize__ // 8 + place, _ADDRESS) for place in (0, 2, 3))
    lengths, steps = ([word(row, axis, _WORD) for axis in range(kind.ndim)] for row in (shape, strides))
    size = _WORD(1)
    for length in lengths:
        size = builder.mul(size, length)
    return [
        _ADDRESS(None),
        _ADDRESS(None),
        size,
        _WORD(np.dtype(kind.dtype.name).itemsize),
        data,
        *lengths,
        *steps,
    ]


def _entry(name: str, callee: str, kinds: tuple[Any, ...]) -> tuple[Any, list[Any]]:
    """Its module, and the types of what it passes on."""
    module = ir.Module()
    given = [_ADDRESS if isinstance(kind, types.Array) else _SCALARS[kind] for kind in kinds]
    entry = ir.Function(module, ir.FunctionType(ir.IntType(32), [_ADDRESS, *given]), name)
    builder = ir.IRBuilder(entry.append_basic_block())
    passed = [entry.args[0], builder.bitcast(builder.alloca(_ADDRESS), _ADDRESS)]
    for value, kind in zip(entry.args[1:], kinds, strict=True):
        passed += _unpacked(builder, value, kind) if isinstance(kind, types.Array) else [value]
    shapes = [value.type for value in passed]
    builder.ret(builder.call(ir.Function(module, ir.FunctionType(ir.IntType(32), shapes), callee), passed))
    return module, shapes


def _spelling(kind: Any) -> str:
    return "ptr" if str(kind).endswith("*") else str(kind)


def machine_code(loop: Any, arguments: tuple[Any, ...], name: str, machine: Any) -> bytes | None:
    """An object file whose entry has that name, after a byte for the number of results.

    None if this numba's code is not as the entry expects, or needs more than the C library.
    """
    kinds = tuple(map(numba.typeof, arguments))
    loop.compile(kinds)
    found = loop.overloads[kinds]
    if found.signature.return_type not in _RESULTS:
        return None
    module, callee = llvm.parse_assembly(loop.inspect_llvm(kinds)), found.fndesc.mangled_name
    entry, shapes = _entry(name, callee, kinds)
    if [_spelling(each.type) for each in module.get_function(callee).arguments] != list(
        map(_spelling, shapes)
    ):
        return None
    entry.triple, entry.data_layout = module.triple, module.data_layout
    module.link_in(llvm.parse_assembly(str(entry)))
    for part in (*module.functions, *module.global_variables):
        if not part.is_declaration and part.name != name:
            part.linkage = "internal"
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()  # numba's wrapper for Python goes, with all that it calls
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    needed = {part.name for part in (*module.functions, *module.global_variables) if part.is_declaration}
    if any(not symbol.startswith("llvm.") for symbol in needed - _C_LIBRARY):
        return None
    return bytes([_RESULTS.index(found.signature.return_type)]) + bytes(machine.emit_object(module))
