"""A shell result as one .npz file: plain arrays, with the rest as JSON in the array `header`. No pickles."""

import io
import json
import zipfile
import zlib
from contextlib import suppress
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from fem.strips.shares import Shares
from studies.core.results import Collapsed, Frames, Mode, RigLayout, Row, ShellResult
from studies.store.migration import upgraded_row
from studies.store.packing import pack, unpack
from studies.store.record import FORMAT

_GROUPS: dict[str, Any] = {"collapsed": Collapsed, "frames": Frames, "rig": RigLayout}  # arrays, by prefix
_DAMAGE = (OSError, EOFError, KeyError, TypeError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)
# A collapse's frames are only drawn, so each field is kept to one of so many steps of its largest value.
_STEPS = {"displacement": 4000, "plastic_strain": 2000, "stress": 250}
_PACKED = "frames_packed"


def encode(result: ShellResult) -> bytes:
    """The file's content. Rows lose their id: specimens with equal inputs share one case."""
    header = {
        "format": FORMAT,
        "rows": [_without("id", row) for row in result.rows],
        "assumptions": result.assumptions,
        "health": dict(result.health),
        "modes": [_without("shape", mode) for mode in result.modes],
    }
    text = json.dumps(header, default=lambda one: asdict(one) if isinstance(one, Shares) else one.item())
    arrays: dict[str, Any] = {"header": np.frombuffer(text.encode(), np.uint8), **_arrays(result)}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def decode(content: bytes) -> ShellResult | None:
    """The whole result, its rows with empty ids. None if it is cut short, corrupt or of a later format.

    Reading every array checks every checksum.
    """
    with suppress(*_DAMAGE), np.load(io.BytesIO(content), allow_pickle=False) as file:
        header = json.loads(file["header"].tobytes())
        if header["format"] > FORMAT:
            return None
        arrays = dict(file)
        if _PACKED in arrays:
            unpacked = unpack(arrays[_PACKED].tobytes().decode())
            arrays |= {
                name: np.moveaxis(values, -1, 1).astype(np.float32) for name, values in unpacked.items()
            }
        groups = {}
        for name, kind in _GROUPS.items():
            keys = {each.name: f"{name}_{each.name}" for each in fields(kind)}
            if found := {field: arrays[key] for field, key in keys.items() if key in arrays}:
                groups[name] = kind(**found)
        rows = [Row(id="", **_with_shares(row)) for row in header["rows"]]
        modes = enumerate(map(_with_shares, header["modes"]), 1)
        return ShellResult(
            rows=tuple(rows if header["format"] > 1 else map(upgraded_row, rows)),
            assumptions=tuple(header["assumptions"]),
            health=header["health"],
            nodes=arrays.get("nodes"),
            quads=arrays.get("quads"),
            modes=tuple(Mode(shape=arrays[f"mode_{number}"], **mode) for number, mode in modes),
            **groups,
        )
    return None


def _without(name: str, value: Row | Mode) -> dict[str, Any]:
    return {each: held for each, held in vars(value).items() if each != name}


def _with_shares(stored: dict[str, Any]) -> dict[str, Any]:
    return stored | {"shares": Shares(**stored["shares"])} if stored.get("shares") else stored


def _arrays(result: ShellResult) -> dict[str, np.ndarray]:
    """Fields over the mesh are only ever drawn, so single precision is enough and halves the folder."""
    arrays = {f"mode_{n}": np.asarray(mode.shape, np.float32) for n, mode in enumerate(result.modes, 1)}
    if result.nodes is not None and result.quads is not None:
        arrays |= {"nodes": np.asarray(result.nodes, float), "quads": np.asarray(result.quads, np.int32)}
    for group in _GROUPS:
        for name, values in getattr(getattr(result, group), "__dict__", {}).items():
            if values is not None:
                is_field = np.asarray(values).dtype.kind == "f" and name not in ("stroke", "load", "carriers")
                arrays[f"{group}_{name}"] = np.asarray(values, np.float32 if is_field else None)
    if "frames_point" in arrays:
        with suppress(ValueError):  # the fields of a run that blew up cannot be packed, and stay as they are
            arrays = _packed(arrays)
    return arrays


def _packed(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    steps = {f"frames_{name}": count for name, count in _STEPS.items() if f"frames_{name}" in arrays}
    stepped = {
        name: (np.moveaxis(arrays[name], 1, -1), float(np.abs(arrays[name]).max() or 1) / count)
        for name, count in steps.items()
    }
    kept = {name: values for name, values in arrays.items() if name not in steps}
    return kept | {_PACKED: np.frombuffer(pack(stepped).encode(), np.uint8)}
