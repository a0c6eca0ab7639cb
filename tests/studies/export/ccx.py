"""Runs an exported deck in CalculiX, and reads its output by the recipe in the deck's own header."""

import os
import re
import shutil
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

INSTALLED = shutil.which("ccx") is not None
_TOTAL = re.compile(r"total force \(fx,fy,fz\) for set (\S+) and time +(\S+)\s+(\S+) +(\S+) +(\S+) *\n")


@dataclass(frozen=True)
class Output:
    """The `load` at each `stroke`, the buckling `factors`, and whether the step ran to its end."""

    stroke: np.ndarray
    load: np.ndarray
    factors: np.ndarray
    finished: bool
    log: str

    @property
    def buckling(self):
        return self.factors[self.factors > 0].min() * self.load[0]

    @property
    def fall(self):
        """The share of its highest value that the load has lost."""
        return 1 - self.load[-1] / self.load.max() if len(self.load) else 0.0


def header(deck):
    """The comments that open a deck, as one line."""
    return " ".join(Path(deck).read_text().partition("\n*HEADING")[0].replace("**", " ").split())


def stated_result(deck):
    return float(re.search(r"cfsverify's result: (\S+)", header(deck))[1])


def run(deck, timeout, stop_at_fall=None):
    """`ccx -i` on one thread in the deck's folder. It is stopped once the load falls by the given share."""
    deck, deadline = Path(deck), time.monotonic() + timeout
    deck.with_suffix(".dat").unlink(missing_ok=True)
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with deck.with_suffix(".log").open("w") as log:
        ccx = subprocess.Popen(
            ["ccx", "-i", deck.stem], cwd=deck.parent, env=one_thread, stdout=log, stderr=log
        )
        try:
            while ccx.poll() is None and time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    ccx.wait(1)
                if stop_at_fall and read(deck).fall >= stop_at_fall:
                    break
        finally:
            ccx.kill()
            ccx.wait()
    return read(deck)


def read(deck):
    dat, log = (path.read_text() if path.exists() else "" for path in map(deck.with_suffix, (".dat", ".log")))
    totals = {}
    for name, *numbers in _TOTAL.findall(dat):
        totals.setdefault(name, []).append([float(number) for number in numbers])
    terms = re.findall(r"([-+]? ?[\d.e+-]+) \* f([xyz])\((\w+)\)", header(deck))
    count = min(len(totals.get(name, ())) for *_, name in terms)
    rows = {name: np.reshape(totals.get(name, [])[:count], (count, 4)) for *_, name in terms}
    load = sum(
        float(factor.replace(" ", "")) * rows[name][:, " xyz".index(axis)] for factor, axis, name in terms
    )
    factors = re.findall(r"^ +\d+ +(\S+E\S+) *$", dat.partition("B U C K L I N G")[2], re.MULTILINE)
    finished = "Job finished" in log and "*ERROR" not in log
    return Output(rows[terms[0][2]][:, 0], load, np.array(factors, float), finished, log)
