"""The only module that talks to gmsh: it meshes one sheet's centre line and sweeps it along the member."""

import platform
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from meshes.errors import GmshUnavailable, MeshError
from meshes.pieces import Piece

_LOCK = threading.Lock()  # gmsh keeps one state for the whole process
_QUAD = 3  # gmsh's code for a four-node quadrangle
_EDGE_TO_MIDDLE = 0.5  # of the element widths in a graded piece
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Mesh.ElementOrder": 1,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.RecombineAll": 0,
}
_PACKAGES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
_RPM_PACKAGES = "mesa-libGLU libXrender libXcursor libXft libXinerama libgomp"


def sweep(pieces: Sequence[Piece], closed: bool, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points (r, 2) in order along the sheet, and its quads as (m, 4, 2) of level and ring number."""
    with _model() as gmsh:
        geo = gmsh.model.geo
        corners = [geo.addPoint(*piece.start, 0) for piece in pieces]
        corners.append(corners[0] if closed else geo.addPoint(*pieces[-1].end, 0))
        curves = [_add_curve(geo, piece, corners[i], corners[i + 1]) for i, piece in enumerate(pieces)]
        heights = (levels[1:] / levels[-1]).tolist()
        geo.extrude([(1, curve) for curve in curves], 0, 0, levels[-1], [1] * len(heights), heights, True)
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        quad_tags = gmsh.model.mesh.getElementsByType(_QUAD)[1]
        insides = [gmsh.model.mesh.getNodes(1, curve)[1].reshape(-1, 3)[:, :2] for curve in curves]

    ring = []
    for piece, inside in zip(pieces, insides, strict=True):
        ring += [piece.start, *inside[np.argsort(np.linalg.norm(inside - piece.start, axis=1))]]
    points = np.array(ring if closed else [*ring, pieces[-1].end])
    order = np.argsort(tags)
    nodes = coordinates.reshape(-1, 3)[order[np.searchsorted(tags, quad_tags, sorter=order)]]
    if len(nodes) != 4 * (len(levels) - 1) * sum(piece.count for piece in pieces):
        raise MeshError("gmsh did not fill the member with quadrilaterals")
    places = KDTree(levels[:, None]).query(nodes[:, 2:])[1], KDTree(points).query(nodes[:, :2])[1]
    return points, np.column_stack(places).reshape(-1, 4, 2)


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
            gmsh.model.add("cfsverify")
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
