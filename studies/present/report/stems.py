"""File names for specimens, whose ids may be any text."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable

_LONGEST = 80  # bytes, well inside every file system's limit
_UNSAFE = re.compile(r"[^\w.+,=()-]+")
# Windows keeps these names for devices, and `x.gif` would be both one id's folder and another's picture.
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.gif", re.IGNORECASE)


def file_stems(ids: Iterable[str]) -> dict[str, str]:
    """For each id of a study, a file name that is safe on Linux, macOS and Windows, and is its own.

    It is the id itself where that will do. Otherwise, as for `a/b` or for ids that differ only in case, it is
    the id's safe characters and then `~` and a short hash of the whole id.
    """
    plain = {id: _plain(id) for id in ids}
    uses = Counter(id.casefold() for id in plain)
    return {
        id: id if id == name and uses[id.casefold()] == 1 else f"{name}~{_hash(id)}"
        for id, name in plain.items()
    }


def _plain(id: str) -> str:
    name = _UNSAFE.sub("_", id).encode()[:_LONGEST].decode(errors="ignore").strip(".-") or "_"
    return f"_{name.replace('.', '_')}" if _RESERVED.fullmatch(name) else name


def _hash(id: str) -> str:
    return hashlib.sha256(id.encode(errors="surrogatepass")).hexdigest()[:8]
