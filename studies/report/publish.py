"""Writing a record into its folder: first what must not be lost, then what can be made again."""

import pandas as pd
from rich.console import Console

from studies.report import pictures
from studies.report.page import page
from studies.report.table import csv_bytes
from studies.running.folder import PAGE, Folder, write_atomically
from studies.running.progress import warn
from studies.running.record import Record


def publish(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> None:
    """Saves the record, results.csv, and report.html with the pictures that there are."""
    folder.save_record(record)
    if kept := folder.save_table(csv_bytes(table)):
        warn(console, f"The folder held other results. Their table is kept as {kept}")
    _save_page(record, table, folder)


def illustrate(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> None:
    """Draws the pictures that the page lacks. A failure costs only those, and is a warning."""
    keys = [
        key
        for key in set(record.cases.values())
        if (result := folder.case(key)) and not pictures.is_drawn(folder, key, result)
    ]
    if keys:
        if trouble := pictures.draw(folder, keys, console):
            warn(console, trouble)
        _save_page(record, table, folder)


def _save_page(record: Record, table: pd.DataFrame, folder: Folder) -> None:
    write_atomically(folder.path / PAGE, page(record, table, folder).encode(errors="replace"))
