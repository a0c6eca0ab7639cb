"""`Lanes`: a number type for kernels, which holds one value for each element of a block.

Its arithmetic is LLVM's on vectors, so it runs on the processor's widest registers with no loop left for the
compiler to vectorise. Plain numbers mix with it. A comparison gives a `Mask`, and `where` stands in for `if`.
Lanes are of double precision, or of single precision and twice as many. The two kinds do not mix.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from fem.kernels.arrays import WIDTH
from fem.kernels.compiler import FAST_MATH, inlined

Lanes = Any
Mask = Any

_FLAGS = tuple(sorted(FAST_MATH))
_LANE = ir.IntType(32)


class _LanesType(types.Type):
    bitwidth = 64 * WIDTH

    def __init__(self, number: Any) -> None:
        super().__init__(f"Lanes({number})")
        self.number, self.count = number, self.bitwidth // number.bitwidth

    @property
    def vector(self) -> Any:
        return ir.VectorType(ir.DoubleType() if self.number == types.float64 else ir.FloatType(), self.count)

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer | types.Float) else None


class _MaskType(types.Type):
    def __init__(self, lanes: _LanesType) -> None:
        super().__init__(f"Mask({lanes.number})")
        self.lanes = lanes


class _RecordType(types.Record):
    @property
    def dtype(self) -> np.dtype:
        """Plain bytes, as NumPy has no type for its fields."""
        return np.dtype((np.void, self.size))


_lanes, SINGLES = _LanesType(types.float64), _LanesType(types.float32)
_VECTOR = _lanes.vector
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))
register_model(_RecordType)(models.RecordModel)
register_model(_MaskType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), kind.lanes.count))
)


@lower_cast(types.Integer, _LanesType)
@lower_cast(types.Float, _LanesType)
def _spread(context: Any, builder: Any, kind: Any, lanes: Any, number: Any) -> Any:
    number = context.cast(builder, number, kind, lanes.number)
    single = builder.insert_element(lanes.vector(ir.Undefined), number, _LANE(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_LANE, lanes.count)(None))


def _define_unary(function: Any, emit: Callable[[Any, Any], Any]) -> None:
    type_callable(function)(lambda context: lambda a: a if isinstance(a, _LanesType) else None)
    lower_builtin(function, _LanesType)(lambda context, builder, signature, values: emit(builder, *values))


def _define_binary(function: Any, emit: Callable[[Any, Any, Any], Any], compares: bool = False) -> None:
    """An operator on two `Lanes`, or on one and a plain number."""

    def lanes_of(*kinds: Any) -> Any:
        others = {kind for kind in kinds if not isinstance(kind, types.Integer | types.Float)}
        return others.pop() if others in ({_lanes}, {SINGLES}) else None

    def typer(a: Any, b: Any) -> Any:
        lanes = lanes_of(a, b)
        return _MaskType(lanes) if compares and lanes is not None else lanes

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = lanes_of(*signature.args)
        a, b = (context.cast(builder, values[i], signature.args[i], lanes) for i in (0, 1))
        return emit(builder, a, b)

    type_callable(function)(lambda context: typer)
    for pair in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(function, *pair)(lower)


def _arithmetic(instruction: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FLAGS)


def _comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _square_root(builder: Any, a: Any) -> Any:
    kind, name = (
        ir.FunctionType(a.type, [a.type]),
        f"llvm.sqrt.v{a.type.count}{a.type.element.intrinsic_name}",
    )
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [a])


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_binary(getattr(operator, _name), _arithmetic(_instruction))
    _define_binary(getattr(operator, f"i{_name}"), _arithmetic(_instruction))
_define_binary(operator.lt, _comparison("<"), compares=True)
_define_binary(operator.gt, _comparison(">"), compares=True)
_define_unary(operator.neg, lambda builder, a: builder.fneg(a, flags=_FLAGS))
_define_unary(math.sqrt, _square_root)
type_callable(operator.and_)(lambda context: lambda a, b: a if isinstance(a, _MaskType) and a == b else None)
lower_builtin(operator.and_, _MaskType, _MaskType)(
    lambda context, builder, signature, values: builder.and_(*values)
)


# Such a function returns its signature, and what emits its instructions. Kernels call it without `typing`.
operation = cast(Callable[[Callable[..., Any]], Callable[..., Any]], intrinsic)


@operation
def spread(typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _lanes(_lanes), lambda context, builder, signature, values: values[0]


@operation
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """As NumPy's."""
    lanes = mask.lanes
    return lanes(mask, lanes, lanes), lambda context, builder, signature, values: builder.select(*values)


@operation
def any_lane(typing: Any, mask: Any) -> Any:
    """Whether a comparison holds for any element of the block."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.IntType(mask.lanes.count)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), emit


@operation
def in_lanes(typing: Any, record: Any) -> Any:
    """The record, on the same memory, with the last axis of each field of floats read as one `Lanes`."""
    fields = []
    for name, member in record.members:
        kind = member
        if isinstance(member.dtype, types.Float):
            kind = _LanesType(member.dtype)
            if member.ndim > 1:
                kind = types.NestedArray(kind, member.shape[:-1])
                kind.aligned = False  # a copied or unpickled array may start anywhere
        fields.append((name, {"type": kind, "offset": record.offset(name)}))
    seen = _RecordType(fields, record.size, aligned=False)
    return seen(record), lambda context, builder, signature, values: values[0]


def _addresses(context: Any, builder: Any, signature: Any, values: Any, run: Any) -> list[Any]:
    """Of the `run` from table[row, column] in each lane, for the arguments (table, rows, column)."""
    table = context.make_array(signature.args[0])(context, builder, values[0])
    width = builder.extract_value(table.shape, 1)
    rows = builder.fptosi(values[1], ir.VectorType(_LANE, WIDTH))
    rows = [builder.sext(builder.extract_element(rows, _LANE(lane)), width.type) for lane in range(WIDTH)]
    start = builder.gep(table.data, [values[2]])
    return [builder.bitcast(builder.gep(start, [builder.mul(row, width)]), run.as_pointer()) for row in rows]


def _is_table(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.dtype, kind.ndim, kind.layout) == (types.float64, 2, "C")


def pick(builder: Any, a: Any, b: Any, places: Iterable[int]) -> Any:
    """The entries at these places in two vectors laid end to end."""
    places = list(places)
    return builder.shuffle_vector(a, b, ir.VectorType(_LANE, len(places))(places))


@operation
def gather(typing: Any, table: Any, rows: Any, column: Any, count: Any) -> Any:
    """table[rows, column : column + count], with a row of its own for each lane. `count` is 3 or 4."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        run = ir.VectorType(ir.DoubleType(), count.literal_value)
        runs = [
            builder.load(address, align=8) for address in _addresses(context, builder, signature, values, run)
        ]
        runs = [pick(builder, each, each, range(4)) for each in runs]
        while runs[0].type.count < WIDTH:
            runs = [
                pick(builder, a, b, range(2 * a.type.count))
                for a, b in zip(runs[::2], runs[1::2], strict=True)
            ]
        for _ in range(2):  # each round of taking alternate entries does half of the transposition
            pairs = list(zip(runs[::2], runs[1::2], strict=True))
            runs = [pick(builder, a, b, range(start, 2 * WIDTH, 2)) for start in (0, 1) for a, b in pairs]
        return context.make_tuple(builder, signature.return_type, runs[: run.count])

    if not (_is_table(table) and isinstance(count, types.IntegerLiteral)):
        return None
    return types.UniTuple(_lanes, count.literal_value)(table, _lanes, types.intp, count), emit


@operation
def scatter_add(typing: Any, table: Any, rows: Any, column: Any, numbers: Any) -> Any:
    """table[rows, column : column + 6] += the six `numbers`, lane after lane, as two may share a row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vectors = [*cgutils.unpack_tuple(builder, values[3]), *[_VECTOR(ir.Undefined)] * 2]
        interleaved = [lane + second for lane in range(WIDTH) for second in (0, WIDTH)]
        halves = interleaved[:WIDTH], interleaved[WIDTH:]
        for _ in range(3):  # each round of interleaving does a third of the transposition
            vectors = [pick(builder, vectors[k], vectors[k + 4], half) for k in range(4) for half in halves]
        run = ir.VectorType(ir.DoubleType(), 6)
        for lane, address in enumerate(_addresses(context, builder, signature, values, run)):
            index, start = divmod(8 * lane, WIDTH)
            added = pick(builder, vectors[index], vectors[index], range(start, start + 6))
            builder.store(builder.fadd(builder.load(address, align=8), added), address, align=8)

    return (
        (types.none(table, _lanes, types.intp, types.UniTuple(_lanes, 6)), emit) if _is_table(table) else None
    )


@inlined
def zero() -> tuple[Lanes, Lanes, Lanes]:
    return spread(0.0), spread(0.0), spread(0.0)


@inlined
def larger(a: Lanes, b: Lanes) -> Lanes:
    return where(a > b, a, b)


@inlined
def smaller(a: Lanes, b: Lanes) -> Lanes:
    return where(a < b, a, b)


@inlined
def clear(array: np.ndarray) -> None:
    for i in range(array.shape[0]):
        for j in range(array.shape[1]):
            array[i, j] = spread(0.0)
