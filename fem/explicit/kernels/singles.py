"""What the explicit kernels need of single-precision `Lanes`: moving them to and from records, and sums.

A run is eight numbers in a row of one record, from the start of a named field. `rows` says whose run each
lane holds: an array of record numbers, `Lanes` of them, or the first of `LANES` records in a row.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from fem.explicit.kernels.layout import LANES
from fem.kernels.lanes import SINGLES, operation, pick

_RUN = ir.VectorType(ir.FloatType(), 8)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_AS_WRITTEN = ("nsz",)  # any flag stops Numba from adding those that let the compiler reorder a sum


def _runs(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The address of each lane's run, for the arguments (records, rows, field)."""
    (table, rows, field), index = signature.args[:3], context.get_value_type(types.intp)
    if isinstance(rows, types.Integer):
        numbers = [builder.add(values[1], values[1].type(lane)) for lane in range(LANES)]
    elif rows == SINGLES:
        whole = builder.fptosi(values[1], _INTEGERS)
        numbers = [builder.extract_element(whole, index(lane)) for lane in range(LANES)]
    else:
        data = context.make_array(rows)(context, builder, values[1]).data
        numbers = [builder.load(builder.gep(data, [index(lane)])) for lane in range(LANES)]
    data, offset = (
        context.make_array(table)(context, builder, values[0]).data,
        table.dtype.offset(field.literal_value),
    )
    records = [builder.gep(data, [builder.zext(number, index)]) for number in numbers]
    return [cgutils.pointer_add(builder, record, offset, _RUN.as_pointer()) for record in records]


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    """Each half of eight vectors, as an 8 x 8 matrix. Each round of interleaving does a third of it."""
    halves = [
        [start + half + k + second for half in (0, 8) for k in range(4) for second in (0, LANES)]
        for start in (0, 4)
    ]
    for _ in range(3):
        vectors = [pick(builder, vectors[k], vectors[k + 4], half) for k in range(4) for half in halves]
    return vectors


def _is_field(records: Any, field: Any) -> bool:
    return isinstance(field, types.StringLiteral) and (records.ndim, records.layout) == (1, "C")


@operation
def read_runs(typing: Any, records: Any, rows: Any, field: Any) -> Any:
    """The eight numbers of each lane's run."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        runs = [builder.load(address, align=4) for address in _runs(context, builder, signature, values)]
        pairs = [pick(builder, runs[k], runs[k + 8], range(LANES)) for k in range(8)]
        return context.make_tuple(builder, signature.return_type, _transposed(builder, pairs))

    return (types.UniTuple(SINGLES, 8)(records, rows, field), emit) if _is_field(records, field) else None


def _storing(adds: bool) -> Any:
    def store(typing: Any, records: Any, rows: Any, field: Any, numbers: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
            vectors = [*cgutils.unpack_tuple(builder, values[3]), *[SINGLES.vector(None)] * 8]
            pairs = _transposed(builder, vectors[:8])
            for lane, address in enumerate(_runs(context, builder, signature, values)):
                half, k = divmod(lane, 8)
                run = pick(builder, pairs[k], pairs[k], range(8 * half, 8 * half + 8))
                if adds:  # lane after lane, as two may share a record
                    run = builder.fadd(builder.load(address, align=4), run)
                builder.store(run, address, align=4)

        given = types.UniTuple(SINGLES, len(numbers))
        return (types.none(records, rows, field, given), emit) if _is_field(records, field) else None

    return operation(store)


write_runs, add_runs = _storing(adds=False), _storing(adds=True)
"""(records, rows, field, numbers): sets each lane's run, or adds to it. Zeros make up eight `numbers`."""


@operation
def singles(typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return SINGLES(SINGLES), lambda context, builder, signature, values: values[0]


def _reducing(combine: Any) -> Any:
    def reduce(typing: Any, lanes: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            a = values[0]
            while (half := a.type.count // 2) > 0:
                a = combine(
                    builder, pick(builder, a, a, range(half)), pick(builder, a, a, range(half, 2 * half))
                )
            return builder.fpext(builder.extract_element(a, ir.IntType(32)(0)), ir.DoubleType())

        return types.float64(SINGLES), emit

    return operation(reduce)


lane_sum = _reducing(lambda builder, a, b: builder.fadd(a, b))
lane_max = _reducing(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


@operation
def add_exactly(typing: Any, total: Any, small: Any) -> Any:
    """Their rounded sum, and the remainder that the rounding left out (Kahan 1965)."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rounded = builder.fadd(*values, flags=_AS_WRITTEN)
        taken = builder.fsub(rounded, values[0], flags=_AS_WRITTEN)
        remainder = builder.fsub(values[1], taken, flags=_AS_WRITTEN)
        return context.make_tuple(builder, signature.return_type, [rounded, remainder])

    return types.UniTuple(SINGLES, 2)(SINGLES, SINGLES), emit


@operation
def octave(typing: Any, positive: Any) -> Any:
    """The whole part of log2, which is a float's exponent, and 2 to that power."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.and_(builder.bitcast(values[0], _INTEGERS), _INTEGERS([0xFF << 23] * LANES))
        exponent = builder.sub(builder.lshr(bits, _INTEGERS([23] * LANES)), _INTEGERS([127] * LANES))
        both = builder.sitofp(exponent, SINGLES.vector), builder.bitcast(bits, SINGLES.vector)
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(SINGLES, 2)(SINGLES), emit
