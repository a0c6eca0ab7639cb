"""What the mesh and the solver's settings are worth, in per cent of the peak load.

Run: python -m tests.benchmarks.convergence
"""

from tests.benchmarks.shell_cases import Trial, print_changes


def one_flange(id, test, fastened):
    """No one-flange test is bundled, so the sections of the two-flange tests stand in."""
    return Trial(id, {"test": test, "length": None, "tied": None, "fastened": fastened})


STUBS = {f"stub {id}": Trial(id) for id in ("1A1A1", "1A1B1", "1A1C1", "1A1D1", "1A1E1")}
FIRST = {
    "ETF C-200-7-60": Trial("C-200-7-60-ETF"),
    "ITF C-200-7-60": Trial("C-200-7-60-ITF"),
    "EOF C-120-7-60": one_flange("C-120-7-60-ETF", "EOF", fastened=False),
    "IOF C-120-7-60": one_flange("C-120-7-60-ETF", "IOF", fastened=False),
    "third-point inland-24": Trial("inland-24"),
    "four-point 3B1A": Trial("3B1A"),
    "uniform moment C1-DW40-1": Trial("C1-DW40-1"),
}
SECOND = {
    "ETF Z-120-10-30": Trial("Z-120-10-30-ETF"),
    "ITF C-300-10-30": Trial("C-300-10-30-ITF"),
    "EOF Z-200-7-60": one_flange("Z-200-7-60-ETF", "EOF", fastened=True),
    "IOF Z-200-7-60": one_flange("Z-200-7-60-ETF", "IOF", fastened=True),
    "third-point ford-07": Trial("ford-07"),
    "four-point 4A1A": Trial("4A1A"),
    "uniform moment C2-DW40-2": Trial("C2-DW40-2"),
}
SETTINGS = {
    "penalty × 10": lambda trial: trial.under(contact_stiffness_scale=10.0),
    # A step departs from a straight line by the square of its length.
    "half the step": lambda trial: trial.under(resolution=0.005),
    "no symmetry": lambda trial: trial.under(symmetry=False),
    "9 thickness points": lambda trial: trial.under(thickness_points=9),
}

if __name__ == "__main__":
    print_changes({"stub 1A1D1": STUBS["stub 1A1D1"], **FIRST}, SETTINGS)
    meshes = {mesh: lambda trial, mesh=mesh: trial.under(mesh) for mesh in ("coarse", "fine")}
    print_changes(STUBS | dict(sorted((FIRST | SECOND).items())), meshes)
