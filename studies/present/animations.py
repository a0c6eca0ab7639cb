"""Each crushed specimen's folding: animations/<stem>.gif, and VTU frames in animations/<stem>/."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from PIL import Image
from rich.console import Console

from studies.core.errors import cause
from studies.core.progress import counting, say, warn
from studies.core.results import ShellResult
from studies.present import view
from studies.present.page_shapes import stamp
from studies.present.report import TRY_AGAIN
from studies.store.folder import Folder, write_atomically
from studies.store.record import Entry, Record

_FOLDER = "animations"
_SIZE = (360, 480)
_MARK = "cfsverify "
_ABOUT, _INDEX, _FRAMES = "about.txt", "frames.pvd", "frame-[0-9][0-9][0-9][0-9].vtu"
_CONTENTS = (
    f"Open {_INDEX} in ParaView. Its time is the stroke, and lengths are in mm. The nodes are already moved; "
    "displacement is from the perfect shape. plastic_strain is the largest equivalent strain in each element."
)


def illustrate(record: Record, folder: Folder, console: Console) -> None:
    """Writes the animations of crushing that the folder lacks. A failure costs only those: a warning."""
    crushed = {row.id for row in record.rows if (row.quantity, row.method) == ("mean_crush", "shell")}
    if not crushed:
        return
    stems, due, troubles = view.file_stems(entry.id for entry in record.specimens), [], []
    with counting(console, "Writing the frames", len(crushed)) as step:
        for entry in (entry for entry in record.specimens if entry.id in crushed):
            animation = _Animation(folder, record, entry, folder.path / _FOLDER / stems[entry.id])
            try:
                due.append(animation.update())
            except Exception as error:
                troubles.append(f"{entry.id}: {cause(error)}.")
            step()
    if any(due) and (trouble := view.draw(list(filter(None, due)), console)):
        troubles.insert(0, trouble)
    if troubles:
        warn(console, f"Not every animation could be made: {' '.join(troubles[:2])} {TRY_AGAIN}")
    if (folder.path / _FOLDER).is_dir():
        say(console, f"Animations: {folder.path / _FOLDER}")


@dataclass(frozen=True)
class _Animation:
    """One specimen's files. Each is marked with its case's stamp, so that none outlives that case."""

    folder: Folder
    record: Record
    entry: Entry
    series: Path  # the folder of its frames, beside which the GIF lies

    def update(self) -> view.Picture | None:
        """Removes what shows another case, and writes the frames. Returns the GIF, if it is to be drawn."""
        key, gif = self.record.cases.get(self.entry.id, ""), Path(f"{self.series}.gif")
        # A case that is lost keeps its animation, which is then all that is left of it.
        saved = bool(key) and self.folder.case_path(key).is_file()
        mark = _MARK + (stamp(self.folder, key) if saved else "")
        wanted = mark if saved else key or "no case"
        comment = f"{mark} {self.record.units}"
        in_gif, in_series = _comment(gif), _first_line(self.series / _ABOUT)
        if in_gif.startswith(_MARK) and wanted not in in_gif:
            gif.unlink()
        if in_series.startswith(_MARK) and wanted not in in_series:
            self._remove_series()
        has_series = in_series == mark and self._is_whole()
        if not saved or (has_series and in_gif == comment):
            return None
        if (result := self.folder.case(key)) is None or result.frames is None:
            return None
        picture = view.picture_of(self.folder, self.record, self.entry, result, "frame 1")
        if not has_series:
            self._write_series(result, f"{mark}\n{picture.title}\n{_CONTENTS}\n")
        return None if in_gif == comment else replace(picture, out=str(gif), size=_SIZE, stamp=comment)

    def _write_series(self, result: ShellResult, about: str) -> None:
        from meshes.files import write_series  # slow to import, and needed only after crushing

        frames, nodes, quads = result.frames, result.nodes, result.quads
        assert frames is not None and nodes is not None and quads is not None
        fields = {"displacement": frames.displacement}, {"plastic_strain": frames.plastic_strain}
        write_series(self.series, nodes + frames.displacement, quads, frames.stroke, *fields)
        write_atomically(self.series / _ABOUT, about.encode(errors="replace"))

    def _is_whole(self) -> bool:
        with suppress(OSError):
            listed = (self.series / _INDEX).read_bytes().count(b"<DataSet ")
            return listed == len(list(self.series.glob(_FRAMES)))
        return False

    def _remove_series(self) -> None:
        """Only our own files: a user may keep ParaView's state or pictures beside them."""
        for path in (self.series / _INDEX, *self.series.glob(_FRAMES), self.series / _ABOUT):
            path.unlink(missing_ok=True)
        with suppress(OSError):
            self.series.rmdir()


def _comment(path: Path) -> str:
    with suppress(OSError), Image.open(path) as image:
        return image.info.get("comment", b"").decode(errors="replace")
    return ""


def _first_line(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="replace").partition("\n")[0]
    return ""
