"""Invented records of the shell, so that a test of a verdict does not hang on the stored results."""

from dataclasses import replace

from studies.run.shell_record import ShellRecord
from studies.store.shell_record import Programme


def invented(family, ranges, **changes):
    """Three outside programmes that agree with the shell to 3 %, and two other families that are 20 % off."""
    figures = {"n": 20, "left_out": 0, "mean": 1.0, "cov": 0.03, "log_mean": 0.0, "log_deviation": 0.03}
    figures |= {"sections": 20, "designs": 20, "slopes": {"fy": 0.1}, "ranges": ranges, "rise": (0.0, "")}
    figures |= {"origin": "outside", "solver": "", "mesh": "normal", "protocol": {}, "keys": ""}
    return ShellRecord(
        Programme(series=f"lab-{number}", family=each, **figures | changes | other)
        for each, other in [
            (family, {}),
            *((replace(family, section=str(y)), {"log_mean": y}) for y in (-0.2, 0.2)),
        ]
        for number in range(3)
    )
