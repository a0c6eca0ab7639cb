"""The lines and arcs of a DXF drawing or a CUFSM model, in the file's own unit."""

import io
import logging
import math
import warnings
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from analytic.sections.tracing import Stroke, drawing_size
from studies.inputs import limits
from studies.inputs.faults import InputError, advice, quoted
from studies.inputs.files import read_bytes

_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = {"SPLINE": "a spline", "ELLIPSE": "an ellipse", "CIRCLE": "a circle", "MLINE": "a multiline"}
_SOLIDS = ("3DFACE", "3DSOLID", "BODY", "HELIX", "MESH", "REGION", "SURFACE", "EXTRUDEDSURFACE")
_DRAWN = ("LINE", "ARC", "LWPOLYLINE", "POLYLINE", *_CURVES, *_SOLIDS)
_FLAT = 1e-4  # of the drawing's size, or in radians: the most that it may leave the xy plane
_MAT_COMPRESSED, _MAT_COMPLEX, _MAT_NUMBERS = 15, 0x800, (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)
_NOT_FLAT = "the drawing is three-dimensional; draw the section in the xy plane"


class DrawingError(ValueError):
    """A file that holds no centre line."""


@dataclass
class Drawing:
    """`unit` is any that the file states. `passed_over` names what it has besides geometry."""

    strokes: list[Stroke]
    unit: str | None = None
    layers: set[str] = field(default_factory=set)
    passed_over: list[str] = field(default_factory=list)


def read_drawing(path: Path, layer: str = "") -> Drawing:
    """A .dxf file's one `layer`, or all that are shown; or the nodes and elements of a .mat file."""
    suffix = path.suffix.lower()
    if suffix not in (".dxf", ".mat"):
        raise DrawingError("a drawing is a .dxf file, or a .mat file from CUFSM; save it as one of those")
    try:
        data = read_bytes(path, limits.DRAWING_BYTES)
    except InputError as error:
        raise DrawingError(error.faults[0].cause.replace("split it", "save the section alone")) from None
    if layer and suffix == ".mat":
        raise DrawingError("a CUFSM model has no layers")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            drawing = _dxf(path, layer) if suffix == ".dxf" else _cufsm(data)
    except DrawingError:
        raise
    except Exception as error:  # both libraries raise errors of every kind on a damaged file
        detail = quoted(str(error).replace(str(path), path.name) or type(error).__name__)
        raise DrawingError(f"the file is damaged, or is not a {suffix} file: {detail}") from None
    if not all(abs(number) < limits.LARGEST for stroke in drawing.strokes for number in stroke[:3]):
        raise DrawingError("the drawing has a coordinate that is not a finite number")
    return drawing


def _dxf(path: Path, layer: str) -> Drawing:
    import ezdxf.filemanagement  # here, since it takes half a second

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    document = ezdxf.filemanagement.readfile(path)
    hidden = {each.dxf.name.casefold() for each in document.layers if each.is_off() or each.is_frozen()}
    drawing = Drawing([], _INSUNITS.get(document.header.get("$INSUNITS", 0)))
    heights, every_layer = [], set()
    for count, (entity, on) in enumerate(_exploded(document.modelspace(), "0", 0)):
        if count >= limits.DRAWING_ENTITIES:
            raise DrawingError(f"the drawing is over the limit of {limits.DRAWING_ENTITIES:,} entities")
        if entity.dxftype() not in _DRAWN or entity.dxf.get("invisible"):
            continue
        every_layer.add(on)
        if on.casefold() == layer.casefold() if layer else on.casefold() not in {*hidden, "defpoints"}:
            drawing.layers.add(on)
            for start, end, turn in _strokes(entity, on):
                drawing.strokes.append(Stroke(complex(start.x, start.y), complex(end.x, end.y), turn))
                heights += [start.z, end.z]
                _require_few(len(drawing.strokes))
    if not drawing.strokes:
        if layer and every_layer:
            raise DrawingError(
                f"the layer {quoted(layer)} has no lines; {advice(layer, sorted(every_layer))}"
            )
        raise DrawingError("the drawing shows no lines, arcs or polylines in its model space")
    if np.ptp(heights) > _FLAT * drawing_size(drawing.strokes):
        raise DrawingError(_NOT_FLAT)
    return drawing


def _exploded(entities: Iterable[Any], parent: str, depth: int) -> Iterator[tuple[Any, str]]:
    """Each entity and its layer, with those of blocks in their places. There, layer 0 is the block's own."""
    if depth > limits.DRAWING_BLOCK_DEPTH:
        raise DrawingError(f"the drawing's blocks are nested more than {limits.DRAWING_BLOCK_DEPTH} deep")
    for entity in entities:
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = parent if layer == "0" else layer
        yield entity, layer
        if entity.dxftype() == "INSERT":
            if entity.mcount > limits.DRAWING_LINES:
                _require_few(entity.mcount)
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield each, layer
                yield from _exploded(each.virtual_entities(), layer, depth + 1)


def _strokes(entity: Any, layer: str) -> Iterator[tuple[Any, Any, float]]:
    """The ends in world coordinates, and the turn, of each line and arc."""
    kind = entity.dxftype()
    if kind in _SOLIDS or (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
        raise DrawingError(f"the layer {quoted(layer)} has a solid or a surface, and a centre line is needed")
    if kind == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
        kind = "SPLINE"
    if kind in _CURVES:
        raise DrawingError(
            f"the layer {quoted(layer)} has {_CURVES[kind]}; draw the centre line with lines and arcs, "
            "on a layer of its own"
        )
    if kind == "LINE":
        yield entity.dxf.start, entity.dxf.end, 0.0
    elif kind == "ARC":
        normal = entity.dxf.extrusion.normalize()  # a mirrored arc's points down
        if math.hypot(normal.x, normal.y) > _FLAT:
            raise DrawingError(_NOT_FLAT)
        turn = math.radians((entity.dxf.end_angle - entity.dxf.start_angle) % 360)
        yield entity.start_point, entity.end_point, math.copysign(turn, normal.z)
    else:
        for piece in entity.virtual_entities():
            yield from _strokes(piece, layer)


def _require_few(lines: int) -> None:
    if lines > limits.DRAWING_LINES:
        raise DrawingError(f"the drawing is over the limit of {limits.DRAWING_LINES:,} lines and arcs")


def _cufsm(data: bytes) -> Drawing:
    """A row of `node` starts with a number, x and z; one of `elem` with a number, two nodes and t."""
    from scipy.io import loadmat, whosmat  # here, to keep the start quick
    from scipy.io.matlab import matfile_version, varmats_from_mat

    if data.startswith(b"MATLAB 7.3"):
        raise DrawingError("this is a MATLAB 7.3 file; save it again with the option -v7")
    listed = {name: (shape, kind) for name, shape, kind in whosmat(io.BytesIO(data))}
    for name, least in (("node", 3), ("elem", 4)):
        if name not in listed:
            raise DrawingError(f"the file has no variable {name!r}, so it is not a CUFSM model")
        shape, kind = listed[name]
        numeric = kind in ("double", "single") or "int" in kind
        if not numeric or len(shape) != 2 or not shape[0] or not least <= shape[1] <= 20:
            raise DrawingError(
                f"{name!r} is not a table of numbers with at least {least} columns, as in CUFSM"
            )
        _require_few(shape[0] - (1 if name == "node" else 0))
    if matfile_version(io.BytesIO(data))[0] == 1:
        for name, variable in varmats_from_mat(io.BytesIO(data)):
            if name in ("node", "elem") and not _holds_real_numbers(variable.getvalue()):
                raise DrawingError(f"the file is damaged: {name!r} does not hold real numbers")
    model = loadmat(io.BytesIO(data), variable_names=("node", "elem"))
    node, elem = (np.asarray(model[name], dtype=float) for name in ("node", "elem"))
    places = {number: complex(x, z) for number, x, z in node[:, :3]}
    if len(places) < len(node):
        raise DrawingError("two nodes have the same number")
    drawing = Drawing([])
    for number, first, last, thickness in elem[:, :4]:
        if first not in places or last not in places:
            raise DrawingError(f"element {number:g} joins nodes {first:g} and {last:g}, and one is missing")
        if not 0 < thickness < math.inf:
            raise DrawingError(
                f"element {number:g} has a thickness of {thickness:g}; give a hole by hole_depth"
            )
        drawing.strokes.append(Stroke(places[first], places[last], 0.0, float(thickness)))
    # CUFSM saves a single 0 where there are none.
    drawing.passed_over = [
        n for n in ("springs", "constraints") if n in listed and math.prod(listed[n][0]) > 1
    ]
    if not node[:, 3:7].all():
        drawing.passed_over.append("fixed freedoms")
    return drawing


def _holds_real_numbers(file: bytes) -> bool:
    """Of the one matrix in a version 5 file. SciPy crashes the interpreter on an unknown type of number."""
    word, body = "<u4" if file[126:128] == b"IM" else ">u4", file[128:]
    if np.frombuffer(body, word, 1)[0] == _MAT_COMPRESSED:
        body = zlib.decompressobj().decompress(body[8:], 64)
    words = np.frombuffer(body[:64].ljust(64, b"\0"), word)
    flags, name = words[4], words[10]
    kind = words[12 if name >> 16 else 14] & 0xFFFF  # a short name may be packed into its tag
    return not flags & _MAT_COMPLEX and kind in _MAT_NUMBERS
