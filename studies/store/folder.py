"""The result folder. docs/results.md describes what it holds."""

import csv
import io
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import locket
from pydantic import TypeAdapter, ValidationError

from studies.core.errors import RunError
from studies.core.results import COLUMNS, ShellResult
from studies.store import case_file
from studies.store.migration import upgraded_record
from studies.store.record import FORMAT, Record

RECORD, TABLE, PAGE = "cfsverify.json", "results.csv", "report.html"
_LOCK = ".cfsverify.lock"
# What the start of each file holds if we wrote it.
_MARKS = {RECORD: b'"format"', TABLE: ",".join(COLUMNS).encode(), PAGE: b'content="cfsverify"'}
_RECORDS = TypeAdapter(Record)
_KEY = re.compile(r"[0-9a-f]{32}")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Folder:
    """Files are named by a case's key, never by a specimen's id, so an id may be any text."""

    path: Path

    def case_path(self, key: str) -> Path:
        return self.path / "cases" / f"{key}.npz"

    def case(self, key: str) -> ShellResult | None:
        """The saved result, or None if there is none or its file is damaged."""
        try:
            return case_file.decode(self.case_path(key).read_bytes())
        except OSError:
            return None

    def save_case(self, key: str, result: ShellResult) -> None:
        write_atomically(self.case_path(key), case_file.encode(result))

    def record(self) -> Record:
        path = self.path / RECORD
        try:
            content = path.read_bytes()
            _require_known_format(content, path)
            record = _RECORDS.validate_json(content)
        except (FileNotFoundError, NotADirectoryError):
            raise RunError(
                f"{self.path} holds no results: it has no {RECORD}. If a run was killed, start it again."
            ) from None
        except OSError as error:
            raise RunError(f"cannot read {path}: {error.strerror}") from None
        except ValidationError:
            record = None
        if record is None or not _is_whole(record):
            raise RunError(f"{path} is damaged. Run the study again: the saved cases will be reused.")
        return record if record.format == FORMAT else upgraded_record(record)

    def save_record(self, record: Record) -> None:
        write_atomically(self.path / RECORD, _RECORDS.dump_json(record))

    def save_table(self, content: bytes) -> Path | None:
        """Writes results.csv. If that would lose a result, the old table is kept, and its path returned."""
        try:
            old = (self.path / TABLE).read_bytes()
        except FileNotFoundError:
            old = b""
        kept = None
        if not _results(old) <= _results(content):
            kept = self._unused_name()
            write_atomically(kept, old)
        write_atomically(self.path / TABLE, content)
        return kept

    def _unused_name(self) -> Path:
        names = (self.path / "earlier" / f"results-{number}.csv" for number in count(1))
        return next(name for name in names if not name.exists())


@contextmanager
def claimed(path: Path, marks: Mapping[str, bytes] | None = None) -> Iterator[Folder]:
    """The folder, made if need be, for this command alone. The system frees the lock however we end.

    `marks` names the command's other files, each with what its start holds if we wrote it.
    """
    require_ours(path, {**_MARKS, **(marks or {})})
    with ExitStack() as stack:
        try:
            path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locket.lock_file(str(path.resolve() / _LOCK), timeout=0))
        except OSError as error:
            raise RunError(f"cannot write to {path}: {error.strerror}. Choose a folder with --out.") from None
        except locket.LockError:
            raise RunError(f"another run is using {path}. Wait, or choose a folder with --out.") from None
        # Finds a read-only folder now, not after the first case has been solved.
        for place in filter(Path.is_dir, (path, path / "cases")):
            write_atomically(place / ".cfsverify.probe", b"")
            (place / ".cfsverify.probe").unlink()
        yield Folder(path)


def default_path(study_name: str, command: str) -> Path:
    """results/<study>, with any command but `run` added, so that no command replaces another's table."""
    name = re.sub(r"[^\w.-]+", "-", study_name)[:60].strip(".-") or "study"
    if _WINDOWS_DEVICE.fullmatch(name):
        name = f"study-{name}"
    return Path("results") / (name if command == "run" else f"{name}-{command}")


def write_atomically(path: Path, content: bytes) -> None:
    """A reader finds the old file or the whole new one, even after a crash."""
    draft = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise RunError(f"cannot write {path}: {error.strerror}") from None


def _require_known_format(content: bytes, path: Path) -> None:
    with suppress(json.JSONDecodeError, UnicodeDecodeError, AttributeError, TypeError):
        if (found := json.loads(content).get("format")) > FORMAT:
            raise RunError(f"{path} has format {found}, and this cfsverify reads up to {FORMAT}. Upgrade it.")


def require_ours(path: Path, marks: Mapping[str, bytes]) -> None:
    """Refuses to replace what we did not write, such as a user's own table named results.csv."""
    for name, mark in marks.items():
        if (start := _start(path / name)) and mark not in start:
            raise RunError(f"{path / name} is not cfsverify's. Move it, or choose a folder with --out.")
    with suppress(OSError):
        _require_known_format((path / RECORD).read_bytes(), path / RECORD)


def _is_whole(record: Record) -> bool:
    ids = {entry.id for entry in record.specimens}
    keys = record.cases.values()
    return all(row.id in ids for row in record.rows) and all(_KEY.fullmatch(key) for key in keys)


def _results(table: bytes) -> set[tuple[str, ...]]:
    """The lines of a results table that are worth keeping: all but the failed ones."""
    text = io.StringIO(table.decode("utf-8-sig", errors="replace"), newline="")
    status = COLUMNS.index("status")
    try:
        return {tuple(line) for line in csv.reader(text) if line and line[status : status + 1] != ["failed"]}
    except csv.Error:
        return {(text.getvalue(),)}


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(300)
    except OSError:
        return b""
