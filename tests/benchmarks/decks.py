"""The exported decks in CalculiX: its buckling loads and peaks beside ours, on the same mesh.

Run: python -m tests.benchmarks.decks [--mesh MESH] [--keep DIR] [ID ...]. Where a peak differs by more than
4 %, ours is found again with CalculiX's two points through the thickness. If a load still differs, both
programs go on to the next finer mesh. The benchmark fails if none agrees, or if CalculiX passes no peak.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

from fem.shell.material import pack_steels
from studies import api
from tests.studies.export import ccx
from tests.studies.export.specimens import write_table

TO_PEAK = ("lipped-c", "slotted-c", "tube", "closed-hat", "uniform-moment", "four-point", "ETF-bolted")
BUCKLING_ONLY = ("four-point-plates", "ETF", "ITF", "EOF", "IOF")
MESHES = ("coarse", "normal", "fine")
TOLERANCE = 0.04
PAST_PEAK = 0.01  # the fall in load at which CalculiX is stopped
TIMEOUT = 1800  # s


def export(id, mesh, out, solve):
    """The collapse and buckling decks. For buckling alone we seek every mode, as CalculiX does."""
    out.mkdir(parents=True, exist_ok=True)
    study, protocol = out / "study.toml", "" if solve else "[protocol]\nsymmetry = false\n"
    study.write_text(f'version = 1\ntables = ["{write_table(out).name}"]\n{protocol}')
    listed = api.export(study, to="calculix", only=id, out=out, mesh=mesh, solve=solve, progress=False)
    return [Path(file) for file in listed["file"]]


def two_gauss_points(materials, points):
    """In place of Simpson's rule. The faces stay, with no weight, since the solver looks for yield there."""
    height = 0.5 / np.sqrt(3)
    layers = np.array([[-0.5, 0], [-height, 0.5], [0, 0], [height, 0.5], [0.5, 0]])
    return pack_steels(materials, points)._replace(layers=layers)


def agrees(id, load, mesh, deck, theirs):
    ours = ccx.stated_result(deck)
    print(f"| {id} | {load} | {mesh} | {ours:.5g} | {theirs:.5g} | {theirs / ours - 1:+.1%} |", flush=True)
    return abs(theirs / ours - 1) <= TOLERANCE


def compare_buckling(id, mesh, folder):
    _, deck = export(id, mesh, folder / f"{mesh}-buckling", solve=False)
    output = ccx.run(deck, TIMEOUT)
    if not output.finished:
        raise RuntimeError(f"CalculiX did not buckle {id}: {output.log[-300:]}")
    return agrees(id, "buckling", mesh, deck, output.buckling)


def compare_peaks(id, mesh, folder):
    deck, _ = export(id, mesh, folder / mesh, solve=True)
    output = ccx.run(deck, TIMEOUT, PAST_PEAK)
    if output.fall < PAST_PEAK:
        raise RuntimeError(
            f"CalculiX reached no peak of {id}, after loads of {output.load}: {output.log[-300:]}"
        )
    if agrees(id, "peak", mesh, deck, output.load.max()):
        return True
    with mock.patch("fem.shell.structure.pack_steels", two_gauss_points):
        deck, _ = export(id, mesh, folder / f"{mesh}-two-points", solve=True)
    return agrees(id, "peak, ours with two points", mesh, deck, output.load.max())


def settles(compare, id, meshes, folder):
    try:
        return any(compare(id, mesh, folder) for mesh in meshes)
    except RuntimeError as error:
        print(error, flush=True)
        return False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ids", nargs="*", metavar="ID", default=TO_PEAK + BUCKLING_ONLY)
    parser.add_argument("--mesh", choices=MESHES, default="coarse", help="the first mesh to try")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the decks and their output here")
    given = parser.parse_args()
    if not ccx.INSTALLED:
        raise SystemExit("this benchmark needs CalculiX: apt-get install calculix-ccx")
    print("| specimen | load (N, N mm) | mesh | cfsverify | CalculiX | difference |")
    with tempfile.TemporaryDirectory() as scratch:
        folder, meshes = given.keep or Path(scratch), MESHES[MESHES.index(given.mesh) :]
        agreed = [
            settles(compare, id, meshes, folder)
            for id in given.ids
            for compare in ((compare_buckling, compare_peaks) if id in TO_PEAK else (compare_buckling,))
        ]
    sys.exit(not all(agreed))


if __name__ == "__main__":
    main()
