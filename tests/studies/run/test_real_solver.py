"""The commands with the shell solver itself behind them."""

import pytest

from studies import api

HEADER = "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],length [mm],fy [MPa]\n"


def test_a_mesh_past_the_limit_is_bad_input(tmp_path):
    (tmp_path / "long.csv").write_text(HEADER + "pipeline,stub,c,150,60,18,1.5,3,900000,350\n")
    with pytest.raises(api.RunError, match=r"pipeline: .*limit"):
        api.run(tmp_path / "long.csv", out=tmp_path / "out")
    assert not (tmp_path / "out" / "cases").exists()


@pytest.mark.slow
def test_the_shell_buckles_as_the_clamped_finite_strips_do(tmp_path):
    (tmp_path / "stub.csv").write_text(HEADER + "S1,stub,c,150,60,18,1.5,3,600,350\n")
    table = api.buckle(tmp_path / "stub.csv", out=tmp_path / "out").set_index(["quantity", "method"])
    assert table.value["buckling", "shell"] == pytest.approx(
        table.value["buckling_clamped", "strip"], rel=0.03
    )
    assert table.note["buckling_mode_1", "shell"].startswith("local")
    assert list((tmp_path / "out").glob("shapes/*.js"))
