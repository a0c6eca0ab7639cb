"""A small GIF of each crushed specimen's folding, as animations/<stem>.gif."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from PIL import Image

from studies.report.picture import Picture
from studies.report.shape_files import stamp
from studies.report.stems import file_stems
from studies.report.view import picture_of
from studies.running.folder import Folder
from studies.running.record import Record

_SIZE = (360, 480)
_MARK = "cfsverify "


def due(record: Record, folder: Folder) -> Iterator[Picture]:
    """The GIFs that are missing. One that shows an earlier case under the same id is removed first."""
    crushed = {row.id for row in record.rows if (row.quantity, row.method) == ("mean_crush", "shell")}
    stems = file_stems(entry.id for entry in record.specimens)
    for entry in (entry for entry in record.specimens if entry.id in crushed):
        path, key = folder.path / "animations" / f"{stems[entry.id]}.gif", record.cases.get(entry.id)
        found = _comment(path)
        if key and not folder.case_path(key).is_file() and key in found:
            continue  # the case is lost, and this is all that is left of it
        wanted = (
            f"{_MARK}{stamp(folder, key)} {record.units}" if key and folder.case_path(key).is_file() else ""
        )
        if found.startswith(_MARK) and found != wanted:
            path.unlink()
        if key and found != wanted and (result := folder.case(key)) and result.frames:
            picture = picture_of(folder, record, entry, result, "frame 1")
            yield replace(picture, out=str(path), size=_SIZE, stamp=wanted)


def _comment(path: Path) -> str:
    try:
        with Image.open(path) as image:
            return image.info.get("comment", b"").decode(errors="replace")
    except OSError:
        return ""
