"""Short vectors that stay in registers, for the dense loops of the factorisation.

The compiler does not keep a tile of a matrix product in registers unless it is told to. These are LLVM's own
vectors, which it lowers to whatever the processor has. Nothing here checks an index.
Unlike `fem.kernels.lanes`, which holds one value for each of several elements, they are runs of one column.
"""

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LINE = 8  # numbers in a cache line, and in the vectors of most loops


class _Vector(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Vector({count})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Vector) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.DoubleType(), lanes.count))


def _zeros(count: int) -> Any:
    return _Vector(count)(), lambda context, *_: context.get_constant_null(_Vector(count))


@intrinsic
def line(_: Any) -> Any:
    """A cache line of zeros."""
    return _zeros(LINE)


@intrinsic
def tile(_: Any) -> Any:
    """As many zeros as leave six such vectors in the registers: two lines with AVX-512, and otherwise one."""
    return _zeros(2 * LINE if binding.get_host_cpu_features().get("avx512f") else LINE)


@intrinsic
def six(_: Any) -> Any:
    """A zero for each freedom of a node."""
    return _zeros(6)


@intrinsic
def width(_: Any, lanes: Any) -> Any:
    return types.intp(lanes), lambda context, *_: context.get_constant(types.intp, lanes.count)


def _address(context: Any, builder: Any, array: Any, values: Any, lanes: Any) -> tuple[Any, Any]:
    """Where a vector starts, and its type there, since an array may be in single precision."""
    stored = ir.VectorType(context.get_value_type(array.dtype), lanes.count)
    data = context.make_array(array)(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), stored.as_pointer()), stored


@intrinsic
def load(_: Any, array: Any, start: Any, like: Any) -> Any:
    """array[start : start + width(like)]"""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        address, stored = _address(context, builder, array, values, like)
        vector = builder.load(address, align=4, typ=stored)
        return vector if stored == values[2].type else builder.fpext(vector, values[2].type)

    return like(array, types.intp, like), generate


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """array[start : start + width(lanes)] = lanes"""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        address, stored = _address(context, builder, array, values, lanes)
        builder.store(
            values[2] if stored == values[2].type else builder.fptrunc(values[2], stored), address, 4
        )

    return types.void(array, types.intp, lanes), generate


def _spread(builder: Any, value: Any, vector: Any) -> Any:
    if value.type == vector:
        return value
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


@intrinsic
def minus(_: Any, c: Any, a: Any, b: Any) -> Any:
    """c - a b, where b is a vector or a number."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        product = builder.fmul(values[1], _spread(builder, values[2], values[0].type), flags=["contract"])
        return builder.fsub(values[0], product, flags=["contract"])

    return c(c, a, b if b == c else types.float64), generate


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of a line, by halves."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        vector, count = values[0], lanes.count
        while count := count // 2:
            mask = ir.VectorType(ir.IntType(32), count)
            low, high = (mask(list(range(start, start + count))) for start in (0, count))
            vector = builder.fadd(*(builder.shuffle_vector(vector, vector, half) for half in (low, high)))
        return builder.extract_element(vector, cgutils.int32_t(0))

    return types.float64(lanes), generate
