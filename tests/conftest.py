import signal

import pytest
from hypothesis import settings

# Seeded and quick: every run draws the same examples.
settings.register_profile("cfsverify", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("cfsverify")


@pytest.fixture(autouse=True)
def _broken_pipes_raise():
    """A test that meshes lets gmsh reset SIGPIPE. A later write to a closed pipe would then end pytest."""
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
