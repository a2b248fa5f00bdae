"""Eight doubles that are worked on as one value, for compiled loops. No operation carries a fast-math flag."""

# mypy: allow-untyped-calls, allow-subclassing-any

from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INT32 = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


register_model(_Lanes)(_Model)
_LANES = _Lanes()
_intrinsic: Any = intrinsic


def _row(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, operands[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [operands[1]], source_etype=_VECTOR)


def _shuffled(builder: Any, vector: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INT32, len(places)), places))


def _type_load(_context: Any, rows: Any, index: Any) -> Any:
    """One row of a C-ordered matrix of doubles that is eight wide."""
    return _LANES(rows, types.int64), lambda c, builder, *rest: builder.load(
        _row(c, builder, *rest), align=8, typ=_VECTOR
    )


def _type_store(_context: Any, rows: Any, index: Any, value: Any) -> Any:
    """Write such a row."""

    def build(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        builder.store(operands[2], _row(context, builder, signature, operands), align=8)
        return context.get_dummy_value()

    return types.none(rows, types.int64, _LANES), build


def _type_spread(_context: Any, value: Any) -> Any:
    """One double in every lane."""

    def build(_context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        return _shuffled(builder, builder.insert_element(_VECTOR(None), operands[0], _INT32(0)), [0] * WIDTH)

    return _LANES(types.float64), build


def _type_total(_context: Any, value: Any) -> Any:
    """The sum of the lanes, in halves."""

    def build(_context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        vector = operands[0]
        while (half := vector.type.count // 2) > 0:
            vector = builder.fadd(*(_shuffled(builder, vector, [*range(i, i + half)]) for i in (0, half)))
        return builder.extract_element(vector, _INT32(0))

    return types.float64(_LANES), build


def _fma(builder: Any, *operands: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.fma.v{WIDTH}f64"), operands
    )


def _binary(name: str) -> Any:
    def typed(_context: Any, a: Any, b: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda _c, builder, _s, operands: getattr(builder, name)(*operands)

    return _intrinsic(typed)


def _fused(build: Callable[..., Any]) -> Any:
    def typed(_context: Any, a: Any, b: Any, c: Any) -> Any:
        return _LANES(_LANES, _LANES, _LANES), lambda _c, builder, _s, operands: build(builder, *operands)

    return _intrinsic(typed)


load, store, spread, total = map(_intrinsic, (_type_load, _type_store, _type_spread, _type_total))
add, sub, mul = map(_binary, ("fadd", "fsub", "fmul"))
# a b + c, a b − c and c − a b, each rounded once.
fma = _fused(_fma)
fms = _fused(lambda builder, a, b, c: _fma(builder, a, b, builder.fneg(c)))
fnma = _fused(lambda builder, a, b, c: _fma(builder, builder.fneg(a), b, c))
