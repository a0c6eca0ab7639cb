import pytest

from studies.present import view
from tests.studies.present import folders


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)


@pytest.fixture
def folder(tmp_path):
    return folders.stored(tmp_path / "out")


@pytest.fixture
def ordered(monkeypatch):
    """Takes the renderer's place, and keeps the pictures that it was asked for."""
    orders = []
    monkeypatch.setattr(view, "draw", lambda due, _: orders.extend(due))
    return orders
