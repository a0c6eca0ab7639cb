"""What the page shows of a case. Its 3D data are a script, as a page on a disk may load nothing else."""

import json
import re
import zlib
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fem.strips.shares import Shares
from studies.core.errors import cause
from studies.core.results import ShellResult
from studies.core.units import SYSTEMS, Unit
from studies.models.version import code_version
from studies.present.pages import short
from studies.present.scene import RAMPS, Camera, Colouring, Scene, scene_of
from studies.store import case_file
from studies.store.folder import Folder, write_atomically
from studies.store.packing import pack
from studies.store.record import Curve

EMBEDDED_BYTES = 10_000_000  # with Plotly, a page then stays within what e-mail carries
_FORMAT, _ADDRESS = 2, "shapes/{}.js"
_START = '(window.SHAPES ??= {})["%s"] = "'
_LOST: dict[str, Any] = {"assumptions": [], "health": [], "modes": []}
_LOST["trouble"] = (
    "The saved case is missing or damaged, with its shapes and assumptions. Run the study again."
)
_PACKED = re.compile(rb'[A-Za-z0-9+/]+=*";\n')
# The steps to which nodes, displacements and colours are kept: each is finer than a screen can show.
_IN_SECTION, _IN_RIG, _IN_DISPLACEMENT, _IN_COLOUR_BAR = 8000, 2000, 2000, 255
_ON_THE_WAY = 3  # times those steps, in the many frames that lead up to a collapsed shape


def case_data(folder: Folder, key: str, units: str, test: str) -> dict[str, Any]:
    """A case's figures and scene, from `case_files` if those are current. Any lacking script is written."""
    try:
        name, path = stamp(folder, key), folder.path / _ADDRESS.format(key)
    except OSError:
        return _LOST
    has_script = _is_current(path, name)
    with suppress(OSError, ValueError, TypeError):
        label, data = json.loads(path.with_suffix(".json").read_bytes())
        if has_script and label == _label(name, units, test):
            return data
    if (result := folder.case(key)) is None:
        return _LOST

    def save(scene: Scene) -> None:
        if not has_script:
            write_atomically(path, _script(name, scene))

    return _data(result, key, name, units, test, save)


def case_files(units: str, key: str, content: bytes, test: str) -> dict[str, bytes]:
    """The script and the data of a case's file, by their paths. The worker that solved it makes them."""
    name, address, scenes = _stamp(key, content), _ADDRESS.format(key), list[Scene]()
    result = case_file.decode(content)
    data = _data(result, key, name, units, test, scenes.append) if result else _LOST
    if "scene" not in data:
        return {}
    return {
        address: _script(name, scenes[0]),
        address.replace(".js", ".json"): json.dumps([_label(name, units, test), data]).encode(),
    }


def scaled(values: Iterable[float], unit: Unit) -> list[float | None]:
    return [short(value / unit.size) for value in values]


def _data(
    result: ShellResult, key: str, name: str, units: str, test: str, save: Callable[[Scene], None]
) -> dict[str, Any]:
    """If the case's shapes cannot be shown, `trouble` says why in place of `scene`."""
    length, load = SYSTEMS[units].length, SYSTEMS[units].load(test)
    data: dict[str, Any] = {"assumptions": result.assumptions}
    data["health"] = [[figure, short(value)] for figure, value in result.health.items()]
    data["modes"] = [
        {
            "load": short(one.load / load.size),
            "kind": one.kind,
            "shares": _shares(one.shares),
            "halfWavelength": short(one.half_wavelength / length.size),
        }
        for one in result.modes
    ]
    if (state := result.collapsed) is not None:
        data["curve"] = [scaled(state.stroke, length), scaled(state.load, load)]
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            if scene := scene_of(result, units, test):
                save(scene)
                data["scene"] = _scene_data(key, name, scene, length, load)
    except Exception as error:  # such as a run that blew up: its figures must still be shown
        data["trouble"] = f"The shapes cannot be shown: {cause(error)}"
    return data


def _scene_data(key: str, name: str, scene: Scene, length: Unit, load: Unit) -> dict[str, Any]:
    """What viewer.js needs to show a case. The `steps` lead up to the collapsed shape."""
    # Shapes that are seen from one side share a camera, so that the reader's view stays between them.
    cameras: dict[str, dict[str, Any]] = {}
    sides = {}
    for each in dict.fromkeys([scene.leading, *scene.named("mode")]):
        camera = _camera(scene.camera(each))
        if (side := str(camera["axes"])) not in cameras:
            cameras[side] = camera | {"withRig": _camera(scene.camera(each, rig=True))}
        sides[each] = list(cameras).index(side)
    shapes = [
        {"name": each, "kind": shape.kind, "caption": shape.caption, "camera": sides.get(each, 0)}
        | {"stroke": short(shape.stroke / length.size), "load": short(shape.load / load.size)}
        | {"fields": [_field(*one) for one in shape.fields.items()], "shares": _shares(shape.shares)}
        for each, shape in scene.shapes.items()
    ]
    styles = scene.rig.styles if scene.rig else {}
    return {
        "name": name,
        "file": _ADDRESS.format(key),
        "cameras": list(cameras.values()),
        "shapes": [shape for shape in shapes if shape["kind"] != "step"],
        "steps": [_step(shape) for shape in shapes if shape["kind"] == "step"][:-1],
        "rig": [{"kind": kind, **asdict(style)} for kind, style in styles.items()],
    }


def _step(shape: dict[str, Any]) -> list[Any]:
    """[caption, stroke, load, each field's largest value]. The rest is as in the collapsed shape."""
    return [shape["caption"], shape["stroke"], shape["load"], *(field[-1] for field in shape["fields"])]


def _camera(camera: Camera) -> dict[str, Any]:
    return {part: values.round(4).tolist() for part, values in vars(camera).items()}


def _shares(shares: Shares | None) -> list[float] | None:
    return [round(share, 3) for share in shares.by_kind.values()] if shares else None


def signature_data(curve: Curve, length: Unit, load: Unit) -> dict[str, Any]:
    """What signature.js needs: the curve, the section's shapes, the shares and the named points."""
    named = {"local": curve.local, "distortional": curve.distortional}
    return {
        "signature": [scaled(curve.half_wavelength, length), scaled(curve.load, load)],
        "strips": curve.section,
        # As whole per cent, and without the global share, which is the rest: a large study has many curves.
        "shares": [[round(100 * shares[kind]) for shares in curve.shares] for kind in (0, 1)],
        "named": {
            kind: [short(at[0] / length.size), short(at[1] / load.size)] for kind, at in named.items() if at
        },
    }


def stamp(folder: Folder, key: str) -> str:
    """Changes whenever the saved case does: a failed case is solved again under the same key."""
    return _stamp(key, folder.case_path(key).read_bytes())


def embedded(folder: Folder, keys: Collection[str]) -> str:
    """These cases' scripts, to go inside a page that can be sent alone. Nothing if they are too large."""
    paths = [folder.path / _ADDRESS.format(key) for key in keys]
    if sum(path.stat().st_size for path in paths) > EMBEDDED_BYTES:
        return ""
    return "".join(path.read_text(encoding="ascii") for path in paths)


def _stamp(key: str, content: bytes) -> str:
    return f"{_FORMAT}-{key}-{zlib.crc32(content):08x}"


def _label(name: str, units: str, test: str) -> list[str]:
    """All that a case's data depend on, the code that makes them included."""
    return [name, units, test, _drawing_version()]


@cache
def _drawing_version() -> str:
    return code_version(Path(__file__).with_stem(name) for name in ("page_shapes", "scene", "rig_drawing"))


def _script(name: str, scene: Scene) -> bytes:
    return f'{_START % name}{pack(_arrays(scene))}";\n'.encode()


def _is_current(path: Path, name: str) -> bool:
    start = (_START % name).encode()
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
    nodes, quads = scene.nodes, scene.quads
    arrays = {"nodes": (nodes.T, np.ptp(nodes[:, :2]) / _IN_SECTION), "quads": (quads.T, 1.0)}
    if rig := scene.rig:
        arrays["rig"] = rig.points.T, np.ptp(nodes[:, :2]) / _IN_RIG
        arrays |= {"rig quads": (rig.quads.T, 1.0), "rig kinds": (rig.kinds, 1.0)}
    for name, shape in scene.shapes.items():
        if name in scene.named("step")[-1:]:  # that is the collapsed shape
            continue
        coarseness = _ON_THE_WAY if shape.kind == "step" else 1
        step = coarseness * shape.fields["displacement"].top / _IN_DISPLACEMENT
        arrays[name] = shape.displacement.T, step
        if rig:
            arrays[f"{name} rig"] = rig.displacement(shape.displacement).T, step
        for field, colouring in shape.fields.items():
            if not colouring.at_nodes:
                arrays[f"{name} {field}"] = colouring.values, coarseness * colouring.top / _IN_COLOUR_BAR
    return arrays
