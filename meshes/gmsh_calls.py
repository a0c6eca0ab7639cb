"""The only module that talks to gmsh: it divides centre lines, and fills the patches round holes."""

import platform
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from meshes.errors import GmshUnavailable, MeshError
from meshes.pieces import Piece

_LOCK = threading.Lock()  # gmsh keeps one state for the whole process
_EDGE_TO_MIDDLE = 0.5  # of the element widths in a graded piece
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Mesh.ElementOrder": 1,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.RecombineAll": 0,
    "Mesh.Smoothing": 0,
}
_MODEL, _QUAD = "cfsverify", 3  # 3 is gmsh's number for the four-node quad
_PACKAGES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
_RPM_PACKAGES = "mesa-libGLU libXrender libXcursor libXft libXinerama libgomp"


def mesh_lines(parts: Sequence[Sequence[Piece]]) -> list[np.ndarray]:
    """The points (r, 2) in order along each part's pieces, from the first's start to the last's end."""
    with _model() as gmsh:
        geo, curves = gmsh.model.geo, []
        for pieces in parts:
            corners = [geo.addPoint(*point, 0) for point in (pieces[0].start, *(p.end for p in pieces))]
            curves.append([_add_curve(geo, piece, *corners[i : i + 2]) for i, piece in enumerate(pieces)])
        geo.synchronize()
        gmsh.model.mesh.generate(1)
        found = [[gmsh.model.mesh.getNodes(1, curve)[1].reshape(-1, 3) for curve in each] for each in curves]

    lines = []
    for pieces, insides in zip(parts, found, strict=True):
        line = []
        for piece, inside in zip(pieces, insides, strict=True):
            if len(inside) != piece.count - 1:
                raise MeshError(f"gmsh did not divide the {piece.segment.name} into {piece.count} elements")
            distances = np.linalg.norm(inside[:, :2] - piece.start, axis=1)
            line += [piece.start, *inside[np.argsort(distances), :2]]
        lines.append(np.array([*line, pieces[-1].end]))
    return lines


@dataclass(frozen=True, eq=False)
class Fan:
    """A plane ring between two anticlockwise loops (k, 2), with a ray from each `inner` point to its `outer`.

    It has so many `layers` of quads, each `growth` times as thick as the one inside it.
    """

    inner: np.ndarray
    outer: np.ndarray
    layers: int
    growth: float


def mesh_fans(fans: Sequence[Fan]) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each fan's points (n, 2), of which the `outer` ones come first, and its anticlockwise quads (m, 4)."""
    meshed = []
    with _model() as gmsh:
        for fan in fans:
            corners = _add_fan(gmsh.model.geo, fan)
            gmsh.model.mesh.generate(2)
            tags, points, _ = gmsh.model.mesh.getNodes()
            outer = np.concatenate([gmsh.model.mesh.getNodes(0, corner)[0] for corner in corners])
            quads = gmsh.model.mesh.getElementsByType(_QUAD)[1].reshape(-1, 4)
            if len(quads) != fan.layers * len(corners):
                raise MeshError("gmsh did not fill the patch round a hole with quadrilaterals")
            order = np.append(outer, np.setdiff1d(tags, outer))
            row, number = np.zeros((2, int(tags.max()) + 1), int)
            row[tags], number[order] = np.arange(len(tags)), np.arange(len(tags))
            meshed.append((points.reshape(-1, 3)[row[order], :2], number[quads]))
            gmsh.model.remove()
            gmsh.model.add(_MODEL)
    return meshed


def _add_fan(geo: Any, fan: Fan) -> list[int]:
    """A transfinite surface between each ray and the next. Returns the outer points."""
    inner, outer = ([geo.addPoint(*point, 0) for point in loop] for loop in (fan.inner, fan.outer))
    rays = [geo.addLine(*ends) for ends in zip(inner, outer, strict=True)]
    for index, ray in enumerate(rays):
        geo.mesh.setTransfiniteCurve(ray, fan.layers + 1, "Progression", fan.growth)
        far, near = (geo.addLine(loop[index - 1], loop[index]) for loop in (outer, inner))
        for side in (far, near):
            geo.mesh.setTransfiniteCurve(side, 2)
        sector = geo.addPlaneSurface([geo.addCurveLoop([rays[index - 1], far, -ray, -near])])
        geo.mesh.setTransfiniteSurface(sector)
        geo.mesh.setRecombine(2, sector)
    geo.synchronize()
    return outer


def _add_curve(geo: Any, piece: Piece, start: int, end: int) -> int:
    if piece.centre is None:
        curve = geo.addLine(start, end)
    else:
        curve = geo.addCircleArc(start, geo.addPoint(*piece.centre, 0), end)
    spacing = ("Bump", _EDGE_TO_MIDDLE) if piece.graded else ("Progression", 1.0)
    geo.mesh.setTransfiniteCurve(curve, piece.count + 1, *spacing)
    return int(curve)


@contextmanager
def _model() -> Iterator[Any]:
    """A model of our own, which leaves the caller's gmsh models and options as they were."""
    gmsh = _import_gmsh()
    with _LOCK:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        options, current = {name: gmsh.option.getNumber(name) for name in _OPTIONS}, gmsh.model.getCurrent()
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add(_MODEL)
            yield gmsh
        except Exception as error:  # gmsh raises nothing narrower
            raise MeshError(f"gmsh failed: {error}") from error
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in options.items():
                    gmsh.option.setNumber(name, value)


def _import_gmsh() -> Any:
    try:
        import gmsh
    except ImportError as error:
        arm = platform.system() == "Linux" and platform.machine() == "aarch64"
        remedy = "pip has no gmsh for Linux on ARM: install python3-gmsh" if arm else "run: pip install gmsh"
        raise GmshUnavailable(f"meshing needs gmsh; {remedy}") from error
    except OSError as error:
        raise GmshUnavailable(
            f"gmsh cannot load a system library ({error}). On Debian or Ubuntu: apt-get install {_PACKAGES}. "
            f"On Fedora or Rocky: dnf install {_RPM_PACKAGES}."
        ) from error
    return gmsh
