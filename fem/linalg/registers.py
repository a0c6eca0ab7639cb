"""Short vectors that stay in registers, for the dense loops of the factorisation.

The compiler does not keep a tile of a matrix product in registers unless it is told to. These are LLVM's own
vectors, which it lowers to whatever the processor has. Nothing here checks an index.
"""

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LINE = 64  # bytes in a cache line, and in the vectors of most loops


class _Vector(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype}, {count})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Vector) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


def _zeros(lanes: _Vector, array: Any) -> Any:
    return lanes(array), lambda context, *_: context.get_constant_null(lanes)


@intrinsic
def line(_: Any, array: Any) -> Any:
    """A cache line of zeros, of the array's type."""
    return _zeros(_Vector(array.dtype, 8 * LINE // array.dtype.bitwidth), array)


@intrinsic
def tile(_: Any, array: Any) -> Any:
    """As many zeros as leave six such vectors in the registers: two lines with AVX-512, and otherwise one."""
    lines = 2 if binding.get_host_cpu_features().get("avx512f") else 1
    return _zeros(_Vector(array.dtype, 8 * lines * LINE // array.dtype.bitwidth), array)


@intrinsic
def six(_: Any, array: Any) -> Any:
    """A zero for each freedom of a node."""
    return _zeros(_Vector(array.dtype, 6), array)


@intrinsic
def width(_: Any, lanes: Any) -> Any:
    return types.intp(lanes), lambda context, *_: context.get_constant(types.intp, lanes.count)


def _address(context: Any, builder: Any, array: Any, values: Any, lanes: Any) -> Any:
    data = context.make_array(array)(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), context.get_value_type(lanes).as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any, like: Any) -> Any:
    """array[start : start + width(like)]"""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        address = _address(context, builder, array, values, like)
        return builder.load(address, align=4, typ=context.get_value_type(like))

    return like(array, types.intp, like), generate


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """array[start : start + width(lanes)] = lanes"""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, values, lanes), align=4)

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

    return c(c, a, b if b == c else c.dtype), generate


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

    return lanes.dtype(lanes), generate


@intrinsic
def flushed(_: Any, lanes: Any, least: Any) -> Any:
    """With zeros for whatever is smaller than `least` in size."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        vector, bound = values[0], _spread(builder, values[1], values[0].type)
        below, above = (
            builder.fcmp_ordered("<", vector, bound),
            builder.fcmp_ordered(">", vector, builder.fneg(bound)),
        )
        return builder.select(builder.and_(below, above), vector.type(None), vector)

    return lanes(lanes, lanes.dtype), generate
