"""Quad meshes in other programs' files, through meshio and our own reader of keyword decks."""

import io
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
from meshes.keywords import read_deck
from meshes.splitting import split_into_quads

if TYPE_CHECKING:
    import meshio

Fields = Mapping[str, ArrayLike]
SET = "set "
"""A field named "set web", of ones and zeros, is the set "web". VTU has no other way to hold one."""
_ENTITIES = ("point", "curve", "surface")


@dataclass(frozen=True, eq=False)
class QuadMesh:
    """`nodes` (n, 3) and `quads` (m, 4), with the file's named sets and fields. All are numbered from 0.

    It is what `read_mesh` returns. Each set is an array of numbers, and each field has a row for each.
    """

    nodes: np.ndarray
    quads: np.ndarray
    node_sets: dict[str, np.ndarray]
    element_sets: dict[str, np.ndarray]
    node_data: dict[str, np.ndarray]
    element_data: dict[str, np.ndarray]


def read_mesh(path: str | PathLike[str], file_format: str | None = None, *, split: bool = False) -> QuadMesh:
    r"""The four-node quads of a keyword deck (`.inp`) or a file that meshio reads, in its units and order.

    `file_format` is meshio's name for the format, where the suffix does not tell.

    Every named group of points, lines or quads gives a node set. Nodes in no quad are left out. A quad that
    is listed twice, as MSH 2.2 does for one in two groups, counts once. Any other element raises `MeshError`,
    except that `split` takes triangles too: it splits each into three quads, and each quad into four.

    >>> import tempfile
    >>> deck = "*NODE\n1,0,0\n2,9,0\n3,0,9\n*ELEMENT,TYPE=S3\n1,1,2,3\n*NSET,NSET=base,GENERATE\n1,2"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "wedge.inp").write_text(deck)
    ...     mesh = read_mesh(Path(folder, "wedge.inp"), split=True)
    >>> len(mesh.quads), mesh.nodes[mesh.node_sets["base"], 0].tolist()
    (3, [0.0, 9.0, 4.5])
    """
    mesh = _read(Path(path), file_format)
    _require_shells(mesh, path, split)
    _require_sound(mesh, path)
    if split:
        mesh = split_into_quads(mesh, [name for name in mesh.point_data if name.startswith(SET)])
    blocks = [index for index, block in enumerate(mesh.cells) if block.type == "quad" and len(block)]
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

    if file_format == "abaqus" or (file_format is None and path.suffix.lower() == ".inp"):
        return read_deck(path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise MeshError(f"cannot read {path}: {error.strerror}") from None
    if file_format is None and content.startswith((b"$MeshFormat", b"$Comments")):
        file_format = "gmsh"  # for .msh, meshio would try ANSYS first
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said):
            return meshio.read(path, file_format)
    except (Exception, SystemExit) as error:
        cause = said.getvalue() if isinstance(error, SystemExit) else f"{type(error).__name__}: {error}"
        raise MeshError(f"meshio cannot read {path}: {' '.join(cause.split())}") from error


def _require_sound(mesh: "meshio.Mesh", path: object) -> None:
    for block in mesh.cells:
        if len(block) and not 0 <= np.min(block.data) <= np.max(block.data) < len(mesh.points):
            raise MeshError(f"{path} has an element on a node that it does not define")
    if not np.isfinite(mesh.points).all():
        raise MeshError(f"{path} has a coordinate that is not a finite number")


def _require_shells(mesh: "meshio.Mesh", path: object, split: bool) -> None:
    """To leave a triangle out would cut a hole in the shell."""
    counts: dict[str, int] = {}
    for block in mesh.cells:
        if not block.type.startswith(("vertex", "line")) and len(block):
            counts[block.type] = counts.get(block.type, 0) + len(block)
    if not counts:
        raise MeshError(f"{path} has no quads. If it is from gmsh, put the surfaces in a physical group too")
    others = counts.keys() - {"quad"}
    if others and not (split and others == {"triangle"}):
        found = ", ".join(f"{counts[kind]} of type {kind}" for kind in sorted(others))
        remedy = ", or pass split=True to split every element into quads" if others == {"triangle"} else ""
        raise MeshError(
            f"{path} has elements that are not four-node quads ({found}): mesh it with those alone{remedy}"
        )


def _groups(mesh: "meshio.Mesh") -> Iterator[tuple[str, int, np.ndarray]]:
    """Each group's name, a block, and its cells there. An unnamed physical group is "curve 3", say."""
    for name, members in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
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
