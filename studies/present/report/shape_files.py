"""The page's 3D data: a script for each case, since a page opened from a disk may load nothing else."""

import re
import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from studies.present.report.scene import Shape
from studies.store.folder import Folder, write_atomically
from studies.store.packing import pack

FORMAT = 1
EMBEDDED_BYTES = 10_000_000
_PACKED = re.compile(rb'[A-Za-z0-9+/]+=*";\n')
# The steps to which nodes, displacements and colours are kept: each is finer than a screen can show.
_IN_SECTION, _IN_DISPLACEMENT, _IN_COLOUR_BAR = 8000, 2000, 255


def stamp(folder: Folder, key: str) -> str:
    """Changes whenever the saved case does: a failed case is solved again under the same key."""
    return f"{FORMAT}-{key}-{zlib.crc32(folder.case_path(key).read_bytes()):08x}"


def address(key: str) -> str:
    return f"shapes/{key}.js"


def save(folder: Folder, key: str, nodes: np.ndarray, quads: np.ndarray, shapes: Mapping[str, Shape]) -> str:
    """Writes the case's script, unless it is current. Returns the name under which that leaves its data."""
    name, path = stamp(folder, key), folder.path / address(key)
    start = f'(window.SHAPES ??= {{}})["{name}"] = "'.encode()
    if not _is_current(path, start):
        write_atomically(path, start + pack(_arrays(nodes, quads, shapes)).encode() + b'";\n')
    return name


def embedded(folder: Folder, keys: Collection[str]) -> str:
    """These cases' scripts, to go inside a page that can be sent alone. Nothing if they are too large."""
    paths = [folder.path / address(key) for key in keys]
    if sum(path.stat().st_size for path in paths) > EMBEDDED_BYTES:
        return ""
    return "".join(path.read_text(encoding="ascii") for path in paths)


def _is_current(path: Path, start: bytes) -> bool:
    with suppress(OSError):
        content = path.read_bytes()
        return content.startswith(start) and bool(_PACKED.fullmatch(content, len(start)))
    return False


def _arrays(
    nodes: np.ndarray, quads: np.ndarray, shapes: Mapping[str, Shape]
) -> dict[str, tuple[np.ndarray, float]]:
    """In N, mm and MPa, so that a change of units rewrites nothing. The page works out the nodal fields."""
    arrays = {"nodes": (nodes.T, np.ptp(nodes[:, :2]) / _IN_SECTION), "quads": (quads.T, 1.0)}
    for name, shape in shapes.items():
        arrays[name] = shape.displacement.T, shape.fields["displacement"].top / _IN_DISPLACEMENT
        for field, colouring in shape.fields.items():
            if not colouring.at_nodes:
                arrays[f"{name} {field}"] = colouring.values, colouring.top / _IN_COLOUR_BAR
    return arrays
