"""The few operations that are written in LLVM's own language. None carries a fast-math flag."""

# mypy: allow-untyped-calls

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..bound import LANES

_DOUBLE, _INT32, _INT64 = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_DOUBLE, LANES)


def _fma(builder: Any, *operands: Any) -> Any:
    # llvm.fma rounds once on every processor: without the instruction, it calls the C library.
    kind = operands[0].type
    name = "llvm.fma.f64" if kind == _DOUBLE else f"llvm.fma.v{LANES}f64"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * 3), name)
    return builder.call(function, operands)


def _two_sum(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    total = builder.fadd(a, b)
    part = builder.fsub(total, a)
    return total, builder.fadd(builder.fsub(a, builder.fsub(total, part)), builder.fsub(b, part))


def _halves(builder: Any, vector: Any) -> list[Any]:
    half = vector.type.count // 2
    masks = (ir.Constant(ir.VectorType(_INT32, half), list(range(at, at + half))) for at in (0, half))
    return [builder.shuffle_vector(vector, vector, mask) for mask in masks]


def _type_fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, rounded once."""
    return types.float64(*[types.float64] * 3), lambda _c, builder, _s, operands: _fma(builder, *operands)


def _type_two_sum(_context: Any, a: Any, b: Any) -> Any:
    """a + b rounded, and exactly what the rounding lost."""

    def build(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return context.make_tuple(builder, signature.return_type, _two_sum(builder, *operands))

    return types.UniTuple(types.float64, 2)(types.float64, types.float64), build


def _type_two_to(_context: Any, k: Any) -> Any:
    """2^k for −1022 ≤ k ≤ 1023."""

    def build(_context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        return builder.bitcast(builder.shl(builder.add(operands[0], _INT64(1023)), _INT64(52)), _DOUBLE)

    return types.float64(types.int64), build


def _type_exponent_of(_context: Any, a: Any) -> Any:
    """The e with 2^(e−1) ≤ |a| < 2^e, or −1022 for zero and the subnormal numbers."""

    def build(_context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        field = builder.and_(builder.lshr(builder.bitcast(operands[0], _INT64), _INT64(52)), _INT64(2047))
        return builder.sub(field, _INT64(1022))

    return types.int64(types.float64), build


def _type_lane_dot(_context: Any, a: Any, row_a: Any, i: Any, b: Any, row_b: Any, j: Any, n: Any) -> Any:
    """Σ a[i + k] b[j + k] over k < n, a multiple of `LANES`, as a sum and its correction.

    `a` and `b` are C-ordered matrices, with high parts in the given row and low parts in the next.
    """

    def build(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        rows = []
        for at in (0, 3):
            array = context.make_array(signature.args[at])(context, builder, operands[at])
            width = builder.extract_value(array.shape, 1)
            high = builder.gep(
                array.data, [builder.add(builder.mul(operands[at + 1], width), operands[at + 2])]
            )
            rows += [high, builder.gep(high, [width])]
        sums, corrections = (cgutils.alloca_once_value(builder, _VECTOR([0.0] * LANES)) for _ in range(2))
        with cgutils.for_range_slice(builder, _INT64(0), operands[6], _INT64(LANES)) as (k, _):
            ah, al, bh, bl = (
                builder.load(
                    builder.bitcast(builder.gep(row, [k]), _VECTOR.as_pointer()), align=8, typ=_VECTOR
                )
                for row in rows
            )
            product = builder.fmul(ah, bh)
            rest = _fma(builder, al, bh, _fma(builder, ah, bl, _fma(builder, ah, bh, builder.fneg(product))))
            total, lost = _two_sum(builder, builder.load(sums), product)
            builder.store(total, sums)
            builder.store(builder.fadd(builder.load(corrections), builder.fadd(lost, rest)), corrections)
        total, correction = builder.load(sums), builder.load(corrections)
        while total.type.count > 1:
            total, lost = _two_sum(builder, *_halves(builder, total))
            correction = builder.fadd(builder.fadd(*_halves(builder, correction)), lost)
        pair = [builder.extract_element(vector, _INT32(0)) for vector in (total, correction)]
        return context.make_tuple(builder, signature.return_type, pair)

    if not all(m.ndim == 2 and m.layout == "C" and m.dtype == types.float64 for m in (a, b)):
        return None
    index = types.int64
    return types.UniTuple(types.float64, 2)(a, index, index, b, index, index, index), build


_intrinsic: Any = intrinsic
fma, two_sum, two_to, lane_dot = map(_intrinsic, (_type_fma, _type_two_sum, _type_two_to, _type_lane_dot))
exponent_of = _intrinsic(_type_exponent_of)
