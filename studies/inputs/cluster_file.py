"""The file of `--cluster`: the jobs to ask a batch queue for. docs/clusters.md describes its keys."""

import os
import re
import shutil
import sys
from pathlib import Path

from studies.core.errors import RunError
from studies.core.options import BatchSystem, Certificates, ClusterFile, Mesh, Solving
from studies.inputs.block import Block, read_toml
from studies.inputs.faults import Fault, InputError, advice, quoted

VERSION = 1
_KEYS = (
    *("version", "system", "jobs", "cores", "memory", "walltime", "queue", "account", "directives", "omit"),
    *("setup", "python", "logs", "wait", "interface", "login_interface", "port", "tls"),
)
_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_LEAST_WALLTIME = 300  # s, as each job must first load or compile the solver
_LEAST_MEMORY = 500e6  # bytes for each worker


SYSTEMS = {
    "slurm": BatchSystem(
        "Slurm", "sbatch", "scancel", ("squeue", "--me", "--all", "--noheader", "--format=%i")
    ),
    "pbs": BatchSystem("PBS", "qsub", "qdel", ("qstat",)),
    "lsf": BatchSystem("LSF", "bsub", "bkill", ("bjobs",)),
    "sge": BatchSystem("SGE", "qsub", "qdel", ("qstat",)),
}


def read_solving(
    mesh: Mesh,
    workers: int | None,
    scheduler: str | None,
    cluster: str | os.PathLike[str] | None,
    time_limit: float | None,
) -> Solving:
    """A command's options, with its `cluster` file read and its batch system found. Raises `RunError`."""
    file = None if cluster is None else read_cluster_file(Path(cluster))
    solving = Solving(mesh, workers, scheduler, file, time_limit)
    if file and shutil.which(file.system.submit) is None:
        raise RunError(
            f"{file.path} asks for {file.system.name}, but there is no {file.system.submit} command here. "
            "Run on the cluster's login node."
        )
    return solving


def read_cluster_file(path: Path) -> ClusterFile:
    """Raises `RunError`, which lists every fault in the file."""
    faults: list[Fault] = []
    try:
        top = read_toml(Path(os.path.expanduser(path)), faults)  # noqa: PTH111 - Path's own can raise
        top.check_version("cluster file", VERSION)
    except InputError as error:
        raise RunError(str(error)) from None
    top.allow(_KEYS)
    cores = _whole(top, "cores", None, 1, 1024)
    file = ClusterFile(
        path=top.path,
        system=_system(top),
        jobs=_whole(top, "jobs", 1, 1, 10_000),
        cores=cores,
        memory=_memory(top, cores),
        walltime=_duration(top, "walltime", None, _LEAST_WALLTIME),
        queue=_word(top, "queue"),
        account=_word(top, "account"),
        directives=_directives(top),
        omit=tuple(filter(None, top.texts("omit"))),
        setup=tuple(top.texts("setup")),
        python=top.text("python") or sys.executable,
        logs=_logs(top),
        wait=_duration(top, "wait", _SECONDS["d"], 1),
        interface=_word(top, "interface"),
        login_interface=_word(top, "login_interface") or _word(top, "interface"),
        port=_whole(top, "port", 0, 0, 65_535),
        tls=_tls(top),
    )
    if file.system == SYSTEMS["sge"] and cores > 1 and not any("-pe " in line for line in file.directives):
        top.blame("directives", f'SGE gives several cores only by a parallel environment: "-pe smp {cores}"')
    if faults:
        raise RunError(str(InputError(faults)))
    return file


def _system(top: Block) -> BatchSystem:
    if (name := top.text("system").lower()) not in SYSTEMS:
        top.blame("system", f"the batch system is needed; {advice(name, SYSTEMS)}")
    return SYSTEMS.get(name, SYSTEMS["slurm"])


def _whole(top: Block, key: str, default: int | None, least: int, most: int) -> int:
    value = top.content.get(key, default)
    if re.fullmatch(r"[0-9]{1,9}(\.0)?", text := str(value).strip()) and least <= float(text) <= most:
        return int(float(text))
    top.blame(key, f"a whole number from {least} to {most} is needed{_instead(value)}")
    return least


def _memory(top: Block, cores: int) -> int:
    value = top.content.get("memory")
    if not (found := re.fullmatch(r"(\d{1,9}(?:\.\d+)?)\s*([mgt])(i?b)?", str(value).strip().lower())):
        top.blame("memory", f'each job\'s memory is needed, as in "{2 * cores} GB"{_instead(value)}')
        return 0
    # Batch systems count in powers of two, however they spell the unit.
    memory = int(float(found[1]) * 1024 ** (2 + "mgt".index(found[2])))
    if memory < cores * _LEAST_MEMORY:
        top.blame("memory", f'this is for the whole job, and is too little; try "{2 * cores} GB"')
    return memory


def _duration(top: Block, key: str, default: float | None, least: float) -> float:
    """A bare number and "30:00" are refused, as each batch system reads them in its own way."""
    if (value := top.content.get(key)) is None and default is not None:
        return default
    text = str(value).strip().lower()
    if found := re.fullmatch(r"(?:(\d{1,3})-)?(\d{1,4}):([0-5]\d):([0-5]\d)", text):
        parts = zip(reversed(found.groups("0")), _SECONDS.values(), strict=True)
        seconds = float(sum(int(count) * unit for count, unit in parts))
    elif found := re.fullmatch(r"(\d{1,7}(?:\.\d+)?)\s*(s|min|h|d)(?:econds?|utes?|ours?|ays?)?", text):
        seconds = float(found[1]) * _SECONDS[found[2]]
    else:
        top.blame(key, f'a time is needed, as in "90 min", "4 h" or "04:00:00"{_instead(value)}')
        return least
    if seconds < least:
        top.blame(key, f"this must be at least {least:g} s")
    return seconds


def _word(top: Block, key: str) -> str:
    if re.search(r"[^\w.,:@+/-]", word := top.text(key)):
        top.blame(key, f"a single name is needed{_instead(word)}")
    return word


def _directives(top: Block) -> tuple[str, ...]:
    """Lines may be pasted from a job script, prefix and all."""
    lines = [re.sub(r"^#(SBATCH|PBS|BSUB|\$)\s*", "", line) for line in top.texts("directives")]
    for line in lines:
        if "\n" in line or not line.startswith("-"):
            top.blame(
                "directives", f'each is one option of the batch system, as in "-q long"{_instead(line)}'
            )
    return tuple(lines)


def _logs(top: Block) -> Path | None:
    if not (name := top.text("logs")):
        return None
    if re.search(r"[\s\0]", str(folder := _located(top, name))):
        top.blame(
            "logs", f"batch systems cannot take a path with a space in it, as {quoted(str(folder))} has"
        )
    return folder


def _tls(top: Block) -> bool | Certificates:
    if isinstance(value := top.content.get("tls", True), bool):
        return value
    if not isinstance(value, dict):
        top.blame("tls", f"true, false or a [tls] block is needed{_instead(value)}")
        return True
    block, keys = top.block("tls"), ("ca", "certificate", "key")
    block.allow(keys)
    paths = {key: _located(block, block.text(key)) for key in keys}
    for key, path in paths.items():
        if not os.path.isfile(path):  # noqa: PTH113 - never raises
            block.blame(key, f"a PEM file is needed{_instead(block.content.get(key))}")
    return Certificates(**paths)


def _located(block: Block, name: str) -> Path:
    return block.file(os.path.expanduser(name)).absolute()  # noqa: PTH111 - Path's own can raise


def _instead(value: object) -> str:
    return "" if value is None else f", not {quoted(value)}"
