"""A specimen's imperfect mesh as a VTU or MSH file."""

import tempfile
from pathlib import Path

import numpy as np

from meshes.files import SET, write_msh, write_vtu
from studies.export.source import Scale, Source


def grid_file(source: Source, to: str, scale: Scale) -> bytes:
    """Neither format has a place for units, so the fields' names carry them."""
    mesh, sheets, length = source.case.rig.mesh, source.case.sheets, scale.length_name
    nodes = (mesh.nodes + source.imperfection) / scale.length
    on_nodes = {f"imperfection [{length}]": source.imperfection / scale.length}
    on_nodes |= {f"mode {number}": mode.shape for number, mode in enumerate(source.buckling.shown, 1)}
    on_quads = {
        f"thickness [{length}]": sheets.thickness / scale.length,
        f"fy of the flat [{scale.stress_name}]": sheets.fy / scale.stress,
        "steel": sheets.material + 1,
        "part": mesh.part + 1,
    }
    if len(mesh.welds):
        on_nodes["weld"] = np.zeros(len(nodes), int)
        on_nodes["weld"][mesh.welds] = np.arange(1, len(mesh.welds) + 1)[:, None]
    on_nodes |= _flags(mesh.node_sets, len(nodes))
    on_quads |= _flags(mesh.element_sets, len(mesh.quads))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"mesh.{to}"
        if to == "vtu":
            write_vtu(path, nodes, mesh.quads, on_nodes, on_quads)
        else:
            write_msh(path, nodes, mesh.quads, mesh.name, on_nodes, on_quads)
        return path.read_bytes()


def _flags(sets: dict[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
    return {SET + name: np.isin(np.arange(count), members) for name, members in sets.items() if len(members)}
