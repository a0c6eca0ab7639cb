"""The report's section on crushing."""

import pandas as pd
from markupsafe import Markup

from studies.running.record import Record


def crush_section(record: Record, table: pd.DataFrame) -> Markup | None:
    return None
