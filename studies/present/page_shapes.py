"""The page's 3D data: a script for each case, since a page opened from a disk may load nothing else."""

import re
import zlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from studies.core.units import Unit
from studies.present.pages import short
from studies.present.scene import RAMPS, Colouring, Scene
from studies.store.folder import Folder, write_atomically
from studies.store.packing import pack

EMBEDDED_BYTES = 10_000_000  # with Plotly, a page then stays within what e-mail carries
_FORMAT, _ADDRESS = 1, "shapes/{}.js"
_PACKED = re.compile(rb'[A-Za-z0-9+/]+=*";\n')
# The steps to which nodes, displacements and colours are kept: each is finer than a screen can show.
_IN_SECTION, _IN_DISPLACEMENT, _IN_COLOUR_BAR = 8000, 2000, 255


def scene_data(folder: Folder, key: str, scene: Scene, length: Unit) -> dict[str, Any]:
    """What viewer.js needs to show a case. Its script is written too, unless that is current."""
    name, path = stamp(folder, key), folder.path / _ADDRESS.format(key)
    start = f'(window.SHAPES ??= {{}})["{name}"] = "'.encode()
    if not _is_current(path, start):
        write_atomically(path, start + pack(_arrays(scene)).encode() + b'";\n')
    # Shapes that are seen from one side share a camera, so that the reader's view stays between them.
    cameras: dict[str, dict[str, Any]] = {}
    sides = {}
    for each in dict.fromkeys([scene.leading, *scene.named("mode")]):
        camera = {part: values.round(4).tolist() for part, values in vars(scene.camera(each)).items()}
        cameras.setdefault(side := str(camera["axes"]), camera)
        sides[each] = list(cameras).index(side)
    shapes = [
        {"name": each, "kind": shape.kind, "caption": shape.caption, "camera": sides.get(each, 0)}
        | {
            "stroke": short(shape.stroke / length.size),
            "fields": [_field(*one) for one in shape.fields.items()],
        }
        for each, shape in scene.shapes.items()
    ]
    return {"name": name, "file": _ADDRESS.format(key), "cameras": list(cameras.values()), "shapes": shapes}


def stamp(folder: Folder, key: str) -> str:
    """Changes whenever the saved case does: a failed case is solved again under the same key."""
    return f"{_FORMAT}-{key}-{zlib.crc32(folder.case_path(key).read_bytes()):08x}"


def embedded(folder: Folder, keys: Collection[str]) -> str:
    """These cases' scripts, to go inside a page that can be sent alone. Nothing if they are too large."""
    paths = [folder.path / _ADDRESS.format(key) for key in keys]
    if sum(path.stat().st_size for path in paths) > EMBEDDED_BYTES:
        return ""
    return "".join(path.read_text(encoding="ascii") for path in paths)


def _is_current(path: Path, start: bytes) -> bool:
    with suppress(OSError):
        content = path.read_bytes()
        return content.startswith(start) and bool(_PACKED.fullmatch(content, len(start)))
    return False


def _field(name: str, colouring: Colouring) -> list[Any]:
    """[name, title, unit, ramp, the unit's size, the top of the colour bar, the largest value]."""
    figures = colouring.unit.size, colouring.top, float(colouring.values.max())
    return [name, colouring.title, colouring.unit.name, RAMPS.index(colouring.ramp), *map(short, figures)]


def _arrays(scene: Scene) -> dict[str, tuple[np.ndarray, float]]:
    """In N, mm and MPa, so that a change of units rewrites nothing. The page works out the nodal fields."""
    arrays = {
        "nodes": (scene.nodes.T, np.ptp(scene.nodes[:, :2]) / _IN_SECTION),
        "quads": (scene.quads.T, 1.0),
    }
    for name, shape in scene.shapes.items():
        arrays[name] = shape.displacement.T, shape.fields["displacement"].top / _IN_DISPLACEMENT
        for field, colouring in shape.fields.items():
            if not colouring.at_nodes:
                arrays[f"{name} {field}"] = colouring.values, colouring.top / _IN_COLOUR_BAR
    return arrays
