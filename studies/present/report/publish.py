"""Writing a record into its folder: first what must not be lost, then what can be made again."""

import pandas as pd
from rich.console import Console

from studies.core.errors import cause
from studies.core.progress import counting, say, warn
from studies.present.report import animations, pictures
from studies.present.report.page import page, stand_in
from studies.store.folder import PAGE, Folder, write_atomically
from studies.store.record import Record
from studies.store.table import csv_bytes

_AGAIN = "The results are complete, and `cfsverify report` on the result folder tries again."


def publish(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> None:
    """Saves the record, results.csv, and then report.html with its 3D data. None of it needs OpenGL."""
    folder.save_record(record)
    if kept := folder.save_table(csv_bytes(table)):
        warn(console, f"The folder held other results. Their table is kept as {kept}")
    try:
        html = page(record, table, folder, console)
    except Exception as error:  # an earlier run's page must not stay beside this table
        trouble = f"The report could not be made: {cause(error)}. {_AGAIN}"
        warn(console, trouble)
        html = stand_in(trouble)
    write_atomically(folder.path / PAGE, html.encode(errors="replace"))


def illustrate(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> None:
    """Writes the animations of crushing that the folder lacks. A failure costs only those: a warning."""
    if not (wanted := list(animations.animations(record, folder))):
        return
    due, troubles = [], []
    with counting(console, "Writing the frames", len(wanted)) as step:
        for animation in wanted:
            try:
                due.append(animation.update())
            except Exception as error:
                troubles.append(f"{animation.entry.id}: {cause(error)}.")
            step()
    if any(due) and (trouble := pictures.draw(list(filter(None, due)), console)):
        troubles.insert(0, trouble)
    if troubles:
        warn(console, f"Not every animation could be made: {' '.join(troubles[:2])} {_AGAIN}")
    if (folder.path / animations.FOLDER).is_dir():
        say(console, f"Animations: {folder.path / animations.FOLDER}")
