"""`Lanes`: a number type for kernels, which holds one value for each element of a block.

Its arithmetic is LLVM's on vectors, so it runs on the processor's widest registers with no loop left for the
compiler to vectorise. Plain numbers mix with it. A comparison gives a `Mask`, and `where` stands in for `if`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from fem.kernels.arrays import WIDTH
from fem.kernels.compiler import FAST_MATH

Lanes = Any
Mask = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = tuple(sorted(FAST_MATH))
_LANE = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    bitwidth = 64 * WIDTH

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer | types.Float) else None


class _MaskType(types.Type):  # type: ignore[misc]
    pass


class _RecordType(types.Record):  # type: ignore[misc]
    @property
    def dtype(self) -> np.dtype:
        """Plain bytes, as NumPy has no type for its fields."""
        return np.dtype((np.void, self.size))


_lanes, _mask = _LanesType("Lanes"), _MaskType("Mask")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_RecordType)(models.RecordModel)
register_model(_MaskType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))
)


@lower_cast(types.Integer, _LanesType)  # type: ignore[untyped-decorator]
@lower_cast(types.Float, _LanesType)  # type: ignore[untyped-decorator]
def _spread(context: Any, builder: Any, kind: Any, _: Any, number: Any) -> Any:
    number = context.cast(builder, number, kind, types.float64)
    single = builder.insert_element(_VECTOR(ir.Undefined), number, _LANE(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_LANE, WIDTH)(None))


def _define_unary(function: Any, kind: Any, emit: Callable[[Any, Any], Any]) -> None:
    type_callable(function)(lambda context: lambda a: kind if a == kind else None)
    lower_builtin(function, kind)(lambda context, builder, signature, values: emit(builder, *values))


def _define_binary(function: Any, result: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    """An operator on two `Lanes`, or on one and a plain number."""

    def typer(a: Any, b: Any) -> Any:
        numbers = all(isinstance(kind, _LanesType | types.Integer | types.Float) for kind in (a, b))
        return result if numbers and _lanes in (a, b) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (context.cast(builder, values[i], signature.args[i], _lanes) for i in (0, 1))
        return emit(builder, a, b)

    type_callable(function)(lambda context: typer)
    for pair in ((_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes)):
        lower_builtin(function, *pair)(lower)


def _arithmetic(instruction: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FLAGS)


def _comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _llvm_function(name: str) -> Callable[[Any, Any], Any]:
    def emit(builder: Any, a: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), [a]
        )

    return emit


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_binary(getattr(operator, _name), _lanes, _arithmetic(_instruction))
    _define_binary(getattr(operator, f"i{_name}"), _lanes, _arithmetic(_instruction))
_define_binary(operator.lt, _mask, _comparison("<"))
_define_binary(operator.gt, _mask, _comparison(">"))
_define_unary(operator.neg, _lanes, lambda builder, a: builder.fneg(a, flags=_FLAGS))
_define_unary(math.sqrt, _lanes, _llvm_function("sqrt"))
_define_unary(abs, _lanes, _llvm_function("fabs"))
_define_unary(operator.invert, _mask, lambda builder, a: builder.not_(a))
type_callable(operator.and_)(lambda context: lambda a, b: _mask if a == b == _mask else None)
lower_builtin(operator.and_, _mask, _mask)(lambda context, builder, signature, values: builder.and_(*values))


def _operation(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function for kernels to call, given as its signature and the instructions that it stands for."""
    return intrinsic(function)  # type: ignore[no-any-return]


@_operation
def spread(typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _lanes(_lanes), lambda context, builder, signature, values: values[0]


@_operation
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """As NumPy's."""
    return _lanes(_mask, _lanes, _lanes), lambda context, builder, signature, values: builder.select(*values)


@_operation
def any_lane(typing: Any, mask: Any) -> Any:
    """Whether a comparison holds for any element of the block."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(_mask), emit


@_operation
def in_lanes(typing: Any, record: Any) -> Any:
    """A record of `arrays`, on the same memory, with the last axis of each field read as one `Lanes`."""
    fields = []
    for name, member in record.members:
        kind = types.NestedArray(_lanes, member.shape[:-1]) if member.ndim > 1 else _lanes
        if member.ndim > 1:
            kind.aligned = False  # a copied or unpickled array may start anywhere
        fields.append((name, {"type": kind, "offset": record.offset(name)}))
    seen = _RecordType(fields, record.size, aligned=False)
    return seen(record), lambda context, builder, signature, values: values[0]


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Of table[row, column] in each lane, for the arguments (table, rows, column)."""
    table = context.make_array(signature.args[0])(context, builder, values[0])
    width = builder.extract_value(table.shape, 1)
    rows = builder.fptosi(values[1], ir.VectorType(_LANE, WIDTH))
    rows = [builder.sext(builder.extract_element(rows, _LANE(lane)), width.type) for lane in range(WIDTH)]
    return [builder.gep(builder.gep(table.data, [builder.mul(row, width)]), [values[2]]) for row in rows]


def _is_table(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.dtype, kind.ndim, kind.layout) == (types.float64, 2, "C")


@_operation
def gather(typing: Any, table: Any, rows: Any, column: Any) -> Any:
    """table[rows, column], with a row of its own for each lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = _VECTOR(ir.Undefined)
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            found = builder.insert_element(found, builder.load(address), _LANE(lane))
        return found

    return (_lanes(table, _lanes, types.intp), emit) if _is_table(table) else None


@_operation
def scatter_add(typing: Any, table: Any, rows: Any, column: Any, numbers: Any) -> Any:
    """table[rows, column:column + len(numbers)] += numbers, lane after lane, as two may share a row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        columns = cgutils.unpack_tuple(builder, values[3])
        run = ir.VectorType(ir.DoubleType(), len(columns))
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            added, address = run(ir.Undefined), builder.bitcast(address, run.as_pointer())
            for k, each in enumerate(columns):
                added = builder.insert_element(added, builder.extract_element(each, _LANE(lane)), _LANE(k))
            builder.store(builder.fadd(builder.load(address, align=8), added), address, align=8)

    signature = types.none(table, _lanes, types.intp, types.UniTuple(_lanes, len(numbers)))
    return (signature, emit) if _is_table(table) else None
