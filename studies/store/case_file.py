"""A shell result as one .npz file: plain arrays, with the rest as JSON in the array `header`. No pickles."""

import io
import json
import zipfile
import zlib
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np

from studies.core.results import Collapsed, Frames, Mode, Row, ShellResult
from studies.store.migration import upgraded_row
from studies.store.record import FORMAT

_GROUPS: dict[str, Any] = {"collapsed": Collapsed, "frames": Frames}  # of arrays, which share a prefix
_DAMAGE = (OSError, EOFError, KeyError, TypeError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)


def encode(result: ShellResult) -> bytes:
    """The file's content. Rows lose their id: specimens with equal inputs share one case."""
    header = {
        "format": FORMAT,
        "rows": [{name: value for name, value in vars(row).items() if name != "id"} for row in result.rows],
        "assumptions": result.assumptions,
        "health": dict(result.health),
        "modes": [
            {"load": mode.load, "kind": mode.kind, "half_wavelength": mode.half_wavelength}
            for mode in result.modes
        ],
    }
    text = json.dumps(header, default=lambda number: number.item())
    arrays: dict[str, Any] = {"header": np.frombuffer(text.encode(), np.uint8), **_arrays(result)}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def decode(content: bytes) -> ShellResult | None:
    """The whole result, its rows with empty ids. None if it is cut short, corrupt or of a later format.

    Reading every array checks every checksum.
    """
    with suppress(*_DAMAGE), np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        header = json.loads(arrays["header"].tobytes())
        if header["format"] > FORMAT:
            return None
        groups = {
            name: kind(**{f.name: arrays[f"{name}_{f.name}"] for f in fields(kind)})
            for name, kind in _GROUPS.items()
            if f"{name}_stroke" in arrays
        }
        rows = [Row(id="", **row) for row in header["rows"]]
        return ShellResult(
            rows=tuple(rows if header["format"] == FORMAT else map(upgraded_row, rows)),
            assumptions=tuple(header["assumptions"]),
            health=header["health"],
            nodes=arrays.get("nodes"),
            quads=arrays.get("quads"),
            modes=tuple(Mode(shape=arrays[f"mode_{n}"], **mode) for n, mode in enumerate(header["modes"], 1)),
            **groups,
        )
    return None


def _arrays(result: ShellResult) -> dict[str, np.ndarray]:
    """Fields over the mesh are only ever drawn, so single precision is enough and halves the folder."""
    arrays = {f"mode_{n}": np.asarray(mode.shape, np.float32) for n, mode in enumerate(result.modes, 1)}
    if result.nodes is not None and result.quads is not None:
        arrays |= {"nodes": np.asarray(result.nodes, float), "quads": np.asarray(result.quads, np.int32)}
    for group in _GROUPS:
        for name, values in getattr(getattr(result, group), "__dict__", {}).items():
            kind = float if name in ("stroke", "load") else np.float32
            arrays[f"{group}_{name}"] = np.asarray(values, kind)
    return arrays
