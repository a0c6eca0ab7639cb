"""Arithmetic on contiguous rows of 24, as single vector operations.

Written as loops, these are unrolled and then left scalar, which makes the element three times slower.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_ROW = ir.VectorType(ir.DoubleType(), 24)
_FLAGS = ("reassoc", "contract")


def _is_row(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.dtype, kind.ndim, kind.layout) == (types.float64, 1, "C")


def _address(context: Any, builder: Any, kind: Any, row: Any) -> Any:
    return builder.bitcast(context.make_array(kind)(context, builder, row).data, _ROW.as_pointer())


@intrinsic
def add_row(typing: Any, target: Any, factor: Any, row: Any) -> Any:
    """target += factor * row."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        first, second = (_address(context, builder, signature.args[i], values[i]) for i in (0, 2))
        single = builder.insert_element(_ROW(ir.Undefined), values[1], ir.IntType(32)(0))
        spread = builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), 24)(None))
        product = builder.fmul(spread, builder.load(second, align=8), flags=_FLAGS)
        builder.store(builder.fadd(builder.load(first, align=8), product, flags=_FLAGS), first, align=8)

    return (types.none(target, types.float64, row), generate) if _is_row(target) and _is_row(row) else None


@intrinsic
def dot_rows(typing: Any, first: Any, second: Any) -> Any:
    """first . second."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (
            builder.load(_address(context, builder, signature.args[i], values[i]), align=8) for i in (0, 1)
        )
        product = builder.fmul(a, b, flags=_FLAGS)
        lanes = ir.VectorType(ir.IntType(32), 8)
        thirds = [builder.shuffle_vector(product, product, lanes(list(range(i, i + 8)))) for i in (0, 8, 16)]
        total = builder.fadd(builder.fadd(thirds[0], thirds[1], flags=_FLAGS), thirds[2], flags=_FLAGS)
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), total.type])
        reduce = cgutils.get_or_insert_function(builder.module, kind, "llvm.vector.reduce.fadd.v8f64")
        return builder.call(reduce, [ir.DoubleType()(-0.0), total], fastmath=_FLAGS)

    return (types.float64(first, second), generate) if _is_row(first) and _is_row(second) else None
