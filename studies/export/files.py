"""The names of exported files, and the seal by which we know one that we may replace."""

import hashlib
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from studies.core.errors import RunError
from studies.store.folder import write_atomically

FORMAT = 1
BUCKLE = "-buckle"
_LONGEST = 60  # bytes
_PLAIN = re.compile(r"[\w(][\w.,&()+=#-]*(?<!\.)")  # no space, at which CalculiX cuts a job's name short
# Windows' devices; the name of a second deck; and a name that ends like one of those that are made here.
_TAKEN = re.compile(rf"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*{BUCKLE}|.*_[0-9a-f]{{12}}", re.IGNORECASE)
_COMMENTS = {".inp": "** {}\n", ".vtu": "<!-- {} -->\n", ".msh": "$Comments\n{}\n$EndComments\n"}
_SEAL = re.compile(rb"cfsverify export (\d{1,9}), sha256 ")


def stems(ids: Sequence[str]) -> dict[str, str]:
    """Each id as a file name on any system: itself if it can be, or else its plain letters and a hash."""
    counts = Counter(map(_folded, ids))

    def stem(id: str) -> str:
        plain = _PLAIN.fullmatch(id) and len(id.encode()) <= _LONGEST and not _TAKEN.fullmatch(id)
        if plain and counts[_folded(id)] == 1:
            return id
        letters = re.sub(r"[^A-Za-z0-9-]+", "_", id)[: _LONGEST - 13].strip("_-") or "specimen"
        return f"{letters}_{hashlib.sha256(id.encode(errors='surrogatepass')).hexdigest()[:12]}"

    return {id: stem(id) for id in ids}


def save(path: Path, content: bytes) -> None:
    """Writes the file with a last comment that holds its hash."""
    require_replaceable(path)
    write_atomically(path, content + _seal(path, content))


def require_replaceable(path: Path) -> None:
    """Refuses any file but one that we wrote and nobody has edited since."""
    if not os.path.lexists(path):
        return
    try:
        content = path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise RunError(f"cannot read {path}: {error.strerror}") from None
    body = content[: -len(_seal(path, b""))]
    if content == body + _seal(path, body):
        return
    if not (seal := _SEAL.search(content)):
        reason = "is not cfsverify's"
    elif int(seal[1]) > FORMAT:
        reason = "was written by a later cfsverify"
    else:
        reason = "has been edited since it was exported"
    raise RunError(f"{path} {reason}. Move it, or choose a folder with --out.")


def _folded(name: str) -> str:
    """Windows and macOS take names for the same if they are so in this form."""
    return unicodedata.normalize("NFC", name).casefold()


def _seal(path: Path, content: bytes) -> bytes:
    text = f"cfsverify export {FORMAT}, sha256 {hashlib.sha256(content).hexdigest()}"
    return _COMMENTS[path.suffix].format(text).encode()
