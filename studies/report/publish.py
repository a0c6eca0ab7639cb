"""Writing a record into its folder: first what must not be lost, then what can be made again."""

import pandas as pd
from rich.console import Console

from studies.report import animations, pictures
from studies.report.page import page
from studies.report.table import csv_bytes
from studies.running.folder import PAGE, Folder, write_atomically
from studies.running.progress import warn
from studies.running.record import Record


def publish(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> None:
    """Saves the record, results.csv, and then report.html with its 3D data. None of it needs OpenGL."""
    folder.save_record(record)
    if kept := folder.save_table(csv_bytes(table)):
        warn(console, f"The folder held other results. Their table is kept as {kept}")
    write_atomically(folder.path / PAGE, page(record, table, folder, console).encode(errors="replace"))


def illustrate(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> None:
    """Draws the animations of crushing that the folder lacks. A failure costs only those: a warning."""
    if (due := list(animations.due(record, folder))) and (trouble := pictures.draw(due, console)):
        warn(
            console,
            f"Not every animation could be drawn: {trouble} The results and the report are complete, "
            "and `cfsverify report` on the result folder tries again.",
        )
