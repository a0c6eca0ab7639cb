import pytest

from studies import api
from tests.studies.export.specimens import COLUMNS, write_columns, write_table


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path)


@pytest.fixture
def exported(table, tmp_path):
    """Exports one of the small specimens on the coarse mesh, and returns its files."""

    def export(id, to, **options):
        options = {"mesh": "coarse", "solve": False, "out": tmp_path / to, "progress": False} | options
        listed = api.export(write_columns(tmp_path) if id in COLUMNS else table, to=to, only=id, **options)
        assert set(listed["status"]) == {"ok"}, listed["note"].tolist()
        return [tmp_path / file for file in listed["file"]]

    return export
