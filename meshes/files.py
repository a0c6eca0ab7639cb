"""Quad meshes in other programs' files, through meshio."""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike

from meshes.errors import MeshError

if TYPE_CHECKING:
    import meshio

Fields = Mapping[str, ArrayLike]
SET = "set "
"""A field named "set web", of ones and zeros, is the set "web". VTU has no other way to hold one."""
_ENTITIES = ("point", "curve", "surface")


@dataclass(frozen=True, eq=False)
class QuadMesh:
    """`nodes` (n, 3) and `quads` (m, 4), with the file's named sets and fields. All are numbered from 0."""

    nodes: np.ndarray
    quads: np.ndarray
    node_sets: dict[str, np.ndarray]
    element_sets: dict[str, np.ndarray]
    node_data: dict[str, np.ndarray]
    element_data: dict[str, np.ndarray]


def read_mesh(path: str | PathLike[str], file_format: str | None = None) -> QuadMesh:
    """The four-node quads of a file that meshio reads, in the file's own units and order.

    Every named group of points, lines or quads gives a node set. Nodes in no quad are left out. A quad that
    is listed twice, as MSH 2.2 does for one in two groups, counts once. Any other element raises `MeshError`.
    """
    mesh = _read(Path(path), file_format)
    blocks = [index for index, block in enumerate(mesh.cells) if block.type == "quad" and len(block)]
    _require_quads(mesh, blocks, path)
    listed = np.vstack([mesh.cells[index].data for index in blocks]).astype(np.int64)
    _, first, same = np.unique(np.sort(listed, axis=1), axis=0, return_index=True, return_inverse=True)
    kept, used = np.sort(first), np.unique(listed)
    quad_number = np.searchsorted(kept, first[same.ravel()])
    starts = dict(zip(blocks, np.cumsum([0, *(len(mesh.cells[index]) for index in blocks)]), strict=False))

    node_data = {name: np.asarray(values)[used] for name, values in mesh.point_data.items()}
    element_data = {
        name: np.concatenate([values[index] for index in blocks])[kept]
        for name, values in mesh.cell_data.items()
    }
    nodes_in = {name: [np.asarray(nodes, int)] for name, nodes in mesh.point_sets.items()}
    quads_in: dict[str, list[np.ndarray]] = {}
    for name, index, cells in _groups(mesh):
        nodes_in.setdefault(name, [])
        if name not in mesh.point_sets:
            nodes_in[name].append(mesh.cells[index].data[cells].ravel())
        if index in starts:
            quads_in.setdefault(name, []).append(quad_number[starts[index] + cells])
    node_sets = {name: np.flatnonzero(np.isin(used, np.concatenate(each))) for name, each in nodes_in.items()}
    element_sets = {name: np.unique(np.concatenate(each)) for name, each in quads_in.items()}
    points = np.asarray(mesh.points, float)[used]
    return QuadMesh(
        np.pad(points, ((0, 0), (0, 3 - points.shape[1]))),
        np.searchsorted(used, listed[kept]),
        # An empty set of supports or loads would do nothing, unnoticed. A missing one raises KeyError.
        {name: nodes for name, nodes in (node_sets | _flagged(node_data)).items() if len(nodes)},
        element_sets | _flagged(element_data),
        _plain(node_data),
        _plain(element_data),
    )


def write_msh(
    path: Path, nodes: ArrayLike, quads: ArrayLike, groups: ArrayLike, point_data: Fields, cell_data: Fields
) -> None:
    """Gmsh's format 2.2, with each quad in the physical surface that `groups` names.

    It is binary, since meshio's text cannot be read back under NumPy 2.
    """
    import meshio

    names, tags = np.unique(np.asarray(groups), return_inverse=True)
    mesh = meshio.Mesh(
        np.asarray(nodes, float),
        [("quad", np.asarray(quads))],
        point_data={name: np.asarray(values, float) for name, values in point_data.items()},
        cell_data={name: [np.asarray(values, float)] for name, values in cell_data.items()}
        | {"gmsh:physical": [tags + 1], "gmsh:geometrical": [tags + 1]},
        field_data={str(name): np.array([tag, 2]) for tag, name in enumerate(names, 1)},
    )
    meshio.gmsh.write(path, mesh, fmt_version="2.2", binary=True)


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
    """Single-precision frames of a moving mesh. Returns the path of the PVD index that ParaView opens.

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


def _read(path: Path, file_format: str | None) -> "meshio.Mesh":
    """meshio prints a reader's complaint and exits, or lets out whatever error a damaged file led to."""
    import meshio

    try:
        content = path.read_bytes()
    except OSError as error:
        raise MeshError(f"cannot read {path}: {error.strerror}") from None
    if file_format is None and content.startswith((b"$MeshFormat", b"$Comments")):
        file_format = "gmsh"  # for .msh, meshio would try ANSYS first
    is_deck = file_format == "abaqus" or (file_format is None and path.suffix.lower() == ".inp")
    deck = _plain_deck(content, path) if is_deck else None
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said):
            return meshio.abaqus.read(deck) if deck else meshio.read(path, file_format)
    except (Exception, SystemExit) as error:
        cause = said.getvalue() if isinstance(error, SystemExit) else f"{type(error).__name__}: {error}"
        raise MeshError(f"meshio cannot read {path}: {' '.join(cause.split())}") from error


def _plain_deck(content: bytes, path: Path) -> io.StringIO:
    """A keyword deck's text, unless meshio would lose some of its mesh or mix up its sets.

    Comments go, since meshio takes one for the end of a card.
    """
    text = re.sub(r"(?m)^\*\*.*\n?", "", content.decode("utf-8-sig", errors="replace").replace("\r\n", "\n"))
    cards = [line.upper().replace(" ", "") for line in re.findall(r"(?m)^\*(.*)", text)]
    keywords = [card.partition(",")[0] for card in cards]
    if keywords.count("NODE") > 1 or keywords.count("INSTANCE") > 1 or "INCLUDE" in keywords:
        raise MeshError(
            f"{path} must hold one part under one *NODE card, with no *INCLUDE, for meshio to read it"
        )
    sets = [tuple(re.findall("ELSET=([^,]+)", card)) for card in cards if card.startswith("ELEMENT,")]
    if any(sets) and (not all(sets) or len(set(sets)) < len(sets)):
        raise MeshError(f"{path} must give each *ELEMENT card its own ELSET, or none, for meshio to read it")
    return io.StringIO(text)


def _require_quads(mesh: "meshio.Mesh", blocks: list[int], path: object) -> None:
    """To leave a triangle out would cut a hole in the shell."""
    counts: dict[str, int] = {}
    for block in mesh.cells:
        if block.type != "quad" and not block.type.startswith(("vertex", "line")) and len(block):
            counts[block.type] = counts.get(block.type, 0) + len(block)
    if counts:
        found = ", ".join(f"{count} of type {kind}" for kind, count in counts.items())
        raise MeshError(
            f"{path} has elements that are not four-node quads ({found}): mesh it with those alone"
        )
    if not blocks:
        raise MeshError(f"{path} has no quads. If it is from gmsh, put the surfaces in a physical group too")
    for block in mesh.cells:
        if len(block) and not 0 <= block.data.min() <= block.data.max() < len(mesh.points):
            raise MeshError(f"{path} has an element on a node that it does not define")
    if not np.isfinite(mesh.points).all():
        raise MeshError(f"{path} has a coordinate that is not a finite number")


def _groups(mesh: "meshio.Mesh") -> Iterator[tuple[str, int, np.ndarray]]:
    """Each group's name, a block, and its cells there. An unnamed physical group is "curve 3", say."""
    for name, members in mesh.cell_sets.items():
        # A deck's set lists only the blocks before it; a set of sets is not by block, and is passed over.
        if not name.startswith("gmsh:") and not any(isinstance(cells, list) for cells in members):
            for index, cells in enumerate(members):
                if cells is not None and len(cells):
                    yield name, index, np.asarray(cells, int)
    for index, tags in enumerate(mesh.cell_data.get("gmsh:physical", ())):
        names = {tuple(np.ravel(key).tolist()): name for name, key in mesh.field_data.items()}
        dimension = mesh.cells[index].dim
        for tag in np.unique(tags[tags > 0]).tolist():
            yield (
                names.get((tag, dimension), f"{_ENTITIES[dimension]} {tag}"),
                index,
                np.flatnonzero(tags == tag),
            )


def _flagged(fields: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {name.removeprefix(SET): np.flatnonzero(on) for name, on in fields.items() if name.startswith(SET)}


def _plain(fields: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {name: values for name, values in fields.items() if not name.startswith((SET, "gmsh:"))}
