"""`crush`, as a user runs it."""

import pytest
from typer.testing import CliRunner

from studies import api
from studies.cli import BAD_INPUT, app

HEADER = (
    "id,test,section,depth [mm],width [mm],thickness [mm],radius [mm],length [mm],fy [MPa],fu [MPa],"
    "stroke [mm],speed [m/s],drop_mass [kg],tested_mean_crush [kN]\n"
)
CHANNEL = "open,stub,c,80,40,2,2,120,300,400,,,,\n"


def table(folder, *rows):
    path = folder / "mine.csv"
    path.write_text(HEADER + "".join(rows))
    return path


@pytest.mark.long
def test_a_users_tube_is_crushed_beside_its_test_and_formulas(tmp_path, capsys):
    study = table(tmp_path, "box,stub,tube,40,40,2,2,100,300,400,40,10,500,50\n", CHANNEL)
    found = api.crush(study, out=tmp_path / "out", mesh="coarse", workers=1)
    assert "Not crushed: open (neither closed nor built up)" in capsys.readouterr().err
    assert set(found["id"]) == {"box"} and not (found["status"] == "failed").any()
    mean = found[found["quantity"] == "mean_crush"].set_index("method")["value"]
    assert {"test", "shell", "abramowicz-jones-crush"} <= set(mean.index)
    energy = found[found["quantity"] == "absorbed_energy"].iloc[0]
    assert (energy["value"], energy["unit"]) == (pytest.approx(mean["shell"] * 0.040, rel=1e-3), "kJ")
    assert list((tmp_path / "out" / "animations").rglob("*.pvd"))
    assert api.report(tmp_path / "out").equals(found)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (CHANNEL, "has none: open (neither closed nor built up)"),
        ("box,stub,tube,40,40,2,2,100,300,400,90,,,\n", "box: the stroke is over 85% of the length"),
        ("box,stub,tube,40,40,2,2,100,300,400,,,500,\n", "a drop mass needs it"),
    ],
)
def test_what_cannot_be_crushed_is_bad_input(tmp_path, row, message):
    result = CliRunner().invoke(app, ["crush", str(table(tmp_path, row)), "--out", str(tmp_path / "out")])
    assert result.exit_code == BAD_INPUT
    assert message in " ".join(result.output.split())
    assert not (tmp_path / "out").exists()
