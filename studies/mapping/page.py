"""The maps' part of report.html."""

from markupsafe import Markup

from studies.running.folder import Folder
from studies.running.options import Units


def map_section(folder: Folder, units: Units) -> Markup | None:
    """An HTML fragment with its own script, which needs Plotly. None if the folder holds no map."""
    return None
