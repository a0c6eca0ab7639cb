"""Quad meshes in other programs' files, through meshio."""

from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike

from meshes.errors import MeshError

Fields = Mapping[str, ArrayLike]


def write_vtu(
    path: Path,
    nodes: ArrayLike,
    quads: ArrayLike,
    point_data: Fields,
    cell_data: Fields,
    *,
    single: bool = False,
) -> None:
    """A compressed VTK grid, with its real numbers in `single` or double precision."""
    import meshio

    def stored(values: ArrayLike) -> np.ndarray:
        array = np.asarray(values)
        return array.astype(np.int32 if array.dtype.kind in "biu" else np.float32 if single else np.float64)

    points = np.asarray(nodes, np.float32 if single else np.float64)
    mesh = meshio.Mesh(
        points,
        [("quad", stored(quads))],
        point_data={name: stored(values) for name, values in point_data.items()},
        cell_data={name: [stored(values)] for name, values in cell_data.items()},
    )
    meshio.vtu.write(path, mesh, binary=True, compression="zlib")


def write_series(
    folder: Path, nodes: ArrayLike, quads: ArrayLike, times: ArrayLike, point_data: Fields, cell_data: Fields
) -> Path:
    """Single-precision frames of a moving mesh, and the PVD index that ParaView opens, whose path is returned.

    For k `times`, `nodes` is (k, n, 3), each of `point_data` (k, n, ...) and each of `cell_data` (k, m).
    The index is written last, so it never names a frame that is missing. An earlier series is replaced.
    """
    times, nodes, quads = np.asarray(times, float), np.asarray(nodes), np.asarray(quads)
    points = {name: np.asarray(values) for name, values in point_data.items()}
    cells = {name: np.asarray(values) for name, values in cell_data.items()}
    if times.ndim != 1 or nodes.ndim != 3 or nodes.shape[::2] != (len(times), 3):
        raise MeshError(f"nodes must be (k, n, 3) for k times, not {nodes.shape} for times of {times.shape}")
    for fields, count in ((points, nodes.shape[1]), (cells, len(quads))):
        for name, values in fields.items():
            if values.shape[:2] != (len(times), count):
                raise MeshError(
                    f"{name!r} must have {len(times)} frames of {count} values, not {values.shape}"
                )

    folder.mkdir(parents=True, exist_ok=True)
    index = folder / "frames.pvd"
    for old in (index, *folder.glob("frame-[0-9][0-9][0-9][0-9]*.vtu")):
        old.unlink(missing_ok=True)
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for frame, time in enumerate(times.tolist()):
        name = f"frame-{frame:04d}.vtu"
        now = ({key: values[frame] for key, values in fields.items()} for fields in (points, cells))
        write_vtu(folder / name, nodes[frame], quads, *now, single=True)
        ElementTree.SubElement(collection, "DataSet", timestep=repr(time), file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(index, encoding="utf-8", xml_declaration=True)
    return index
