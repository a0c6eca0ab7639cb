"""The stored shell results of the bundled tests. If one drifts, `python -m studies.stored` renews them."""

import pytest

from studies import api
from studies.inputs import load_study
from studies.maps.job import solver_for
from studies.store import bundled as tables


def stored(study, quantity):
    return tables.shell_rows(study).query("quantity == @quantity").set_index("id")["value"]


@pytest.mark.parametrize(("study", "quantity"), tables.TABLES.items())
def test_every_bundled_specimen_has_a_row(study, quantity):
    assert list(stored(study, quantity).index) == [specimen.id for specimen in load_study(study).specimens]
    assert tables.origin(study).mesh == "normal"


@pytest.mark.parametrize(
    ("study", "id", "tolerance"),
    [
        ("all", "1A1E1", 0.005),
        ("all", "3B1A", 0.005),
        ("all", "C-120-7-30-ETF", 0.005),
        # Rounding differs between processors, and it can change the later folds.
        ("pan-1993-crushing", "drop-B3-43.2", 0.03),
        pytest.param("all", "inland-24", 0.005, marks=pytest.mark.slow),
        pytest.param("all", "C1-DW40-1", 0.005, marks=pytest.mark.slow),
    ],
)
@pytest.mark.long
def test_a_stored_row_is_what_the_solver_gives_today(study, id, tolerance):
    loaded, quantity = load_study(study, [id]), tables.TABLES[study]
    solver = solver_for(quantity)
    result = solver.solve(solver.prepare(loaded.specimens[0], loaded.protocol, "normal"), True)
    value = next(row.value for row in result.rows if row.quantity == quantity)
    assert value == pytest.approx(stored(study, quantity)[id], rel=tolerance)


def test_run_solves_a_bundled_specimen_and_does_not_look_it_up(tmp_path):
    table = api.run("all", only="1A1E1", out=tmp_path, workers=1, progress=False)
    assert len(list((tmp_path / "cases").iterdir())) == 1
    assert not table["note"].str.contains("stored with").any()
