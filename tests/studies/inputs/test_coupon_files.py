"""A testing machine's file. The curves are Ramberg-Osgood ones with fy = 350 MPa and E = 203 000 MPa."""

from pathlib import Path

import numpy as np
import pytest

FILES = Path(__file__).parent / "files"
STUDY = """version = 1
specimens = [{{ id = "A", test = "stub", section = "tube", steel = "m" }}]
defaults = {{ depth = "80 mm", width = "80 mm", thickness = "2 mm", radius = "3 mm" }}
[steels.m]
curve = "{}"
"""
STRAIN, STRESS = np.loadtxt(FILES / "coupon-headers.csv", delimiter=",", skiprows=1).T / [[100], [1]]
SIZES = 'coupon_width = "12.5 mm"\ncoupon_thickness = "2 mm"\ngauge_length = "50 mm"\n'
PREAMBLE = (
    "Specimen,A1\nWidth,12.5,mm\nResults\nTensile stress at yield (MPa),Strain at break (%)\n351,24.2\n\n"
)
MACHINES = {
    "preamble and units": (
        PREAMBLE + "Time,Extension,Load,Tensile strain (Strain 1),Tensile stress\n(s),(mm),(kN),(%),(MPa)",
        (STRAIN * 1e3, STRAIN * 90, STRESS / 40, STRAIN * 100, STRESS),
        "",
    ),
    "true beside engineering": (
        "True strain,True stress (MPa),Eng. strain (mm/mm),Eng. stress (ksi)",
        (STRAIN / 2, STRESS * 2, STRAIN, STRESS / 6.894757),
        "",
    ),
    "crosshead beside extensometer": (
        "Crosshead strain (%),Axial strain (%),Stress (N/mm2)",
        (STRAIN * 300, STRAIN * 100, STRESS),
        "",
    ),
    "German": ("Dehnung,Standardkraft\n%,MPa", (STRAIN * 100, STRESS), ""),
    "load and extension": ("Load (kN),Extension (mm)", (STRESS / 40, STRAIN * 50), SIZES),
    "named in the study file": (
        "Ch1,Ch2,Ch3",
        (STRAIN * 7, STRAIN * 1e6, STRESS),
        '[columns]\nCh2 = "strain [microstrain]"\nCh3 = "stress [MPa]"',
    ),
}


def saved(folder, header, columns):
    rows = (",".join(f"{value:.8g}" for value in row) for row in zip(*columns, strict=True))
    (folder / "a.csv").write_text(
        "\n".join([header, *rows, "End of test", "Highest,450,0.18"]), encoding="utf-8"
    )
    return STUDY.format("a.csv")


@pytest.mark.parametrize(("name", "done"), [("toe", "toe"), ("crosshead", "slope is 0.5"), ("headers", "")])
def test_a_raw_curve_gives_its_proof_stress_and_says_what_was_done(read, name, done):
    study = read(STUDY.format((FILES / f"coupon-{name}.csv").as_posix()), "study.toml")
    (specimen,), (test,) = study.specimens, study.coupons
    (steel,) = specimen.member.steels
    assert steel.static.fy == pytest.approx(350, rel=0.002)
    assert (test.name, len(test.raw), test.cleaned) == ("m", 47, steel.curve)
    assert bool(study.warnings) == bool(test.steps) == bool(done)
    assert done in "".join(study.warnings)
    assert done in "".join(specimen.assumed)


@pytest.mark.parametrize("machine", MACHINES)
def test_a_machines_own_file_is_read(read, tmp_path, machine):
    header, columns, more = MACHINES[machine]
    (test,) = read(saved(tmp_path, header, columns) + more, "study.toml").coupons
    assert np.array(test.raw) == pytest.approx(np.column_stack([STRAIN, STRESS]), rel=1e-6)


def test_a_reading_with_an_empty_channel_is_left_out(read, tmp_path):
    text = saved(tmp_path, "Strain,Stress (MPa)\n,0\nNaN,0", (STRAIN, STRESS))
    assert len(read(text, "study.toml").coupons[0].raw) == len(STRAIN)


@pytest.mark.parametrize(
    ("header", "columns", "cause"),
    [
        ("Strain 1,Strain 2,Stress (MPa)", (STRAIN, STRAIN, STRESS), '"Strain 1" = "strain"'),
        ("True strain,True stress (MPa)", (STRAIN, STRESS), "no column is plainly the engineering strain"),
        ("Load (kN),Extension (mm)", (STRESS / 40, STRAIN * 50), "gauge_length is missing"),
        ("strain,stress", (STRAIN, STRESS), "the unit is missing"),
        ("strain,stress [MPa]", (STRAIN * 100, STRESS), "unless marked %"),
        ("strain,stress [MPa]", (STRAIN[:34] * 100, STRESS[:34]), "unless marked %"),
        ("strain,stress [MPa]", (STRAIN[:9], STRESS[:9]), "pass its 0.2 % proof stress"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(refused, tmp_path, header, columns, cause):
    assert cause in str(refused(saved(tmp_path, header, columns), "study.toml"))
