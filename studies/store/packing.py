"""Arrays that are only ever drawn, as short text that a browser can read.

The text is base64 of a zlib stream. That holds one line of JSON, with the format's version and each array's
name, shape and step, and then the arrays. A value is stored as a whole number of steps, less the number
before it, with its sign in the lowest bit; an array's lowest bytes come first, then its second, third and
fourth. Smooth fields so become long runs of small bytes. templates/shapes.js has the browser's reader.
"""

import json
import math
import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping

import numpy as np

FORMAT = 1


def pack(arrays: Mapping[str, tuple[np.ndarray, float]]) -> str:
    """Each array comes with its step, to half of which it is kept. Put its smoothest axis last."""
    listed = [[name, values.shape, float(step)] for name, (values, step) in arrays.items()]
    header = json.dumps({"format": FORMAT, "arrays": listed}, separators=(",", ":"))
    body = b"".join(_bytes(name, *stepped) for name, stepped in arrays.items())
    return b64encode(zlib.compress(f"{header}\n".encode() + body, 4)).decode()


def unpack(text: str) -> dict[str, np.ndarray]:
    line, _, body = zlib.decompress(b64decode(text)).partition(b"\n")
    header, arrays, start = json.loads(line), {}, 0
    if header["format"] > FORMAT:
        raise ValueError("these shapes were written by a later version of cfsverify")
    for name, shape, step in header["arrays"]:
        size = 4 * math.prod(shape)
        signed = np.frombuffer(body, np.uint8, size, start).reshape(4, -1).T.copy().view("<i4").ravel()
        arrays[name] = step * np.cumsum((signed >> 1) ^ -(signed & 1)).reshape(shape)
        start += size
    return arrays


def _bytes(name: str, values: np.ndarray, step: float) -> bytes:
    steps = np.rint(values.ravel() / step)
    if not (np.abs(steps) < 2**29).all():
        raise ValueError(f"{name} holds a value that is not a finite number, or is far out of scale")
    changes = np.diff(steps.astype(np.int32), prepend=np.int32(0))
    signed = ((changes << 1) ^ (changes >> 31)).astype("<i4")
    return signed.view(np.uint8).reshape(-1, 4).T.tobytes()
