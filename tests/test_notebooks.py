"""The example notebooks run, with no screen, to their closing assertions, and are stored without outputs."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[1] / "examples").glob("*.ipynb"))


@pytest.mark.long
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_its_plots(path, tmp_path, monkeypatch):
    for name in ("DISPLAY", "MPLBACKEND"):
        monkeypatch.delenv(name, raising=False)
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    assert cells[-1].source.splitlines()[-1].startswith("assert ")

    NotebookClient(notebook, timeout=1200, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in cells:
        assert not [output.text for output in cell.outputs if output.get("name") == "stderr"]
        if ".plot_" in cell.source:
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)
