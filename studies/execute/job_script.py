"""One batch job of workers: its script, which dask-jobqueue writes, and its submission."""

import math
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from distributed import Security

from studies.core.errors import RunError
from studies.core.options import Certificates, ClusterFile
from studies.execute.cluster import HTTP_ADDRESS, THREAD_LIMITS, WORKER_SETTINGS
from studies.execute.interrupts import handlers_kept

with handlers_kept():  # importing dask-jobqueue would make Ctrl-C exit with status 0, as a finished run does
    from dask_jobqueue.lsf import LSFJob
    from dask_jobqueue.pbs import PBSJob
    from dask_jobqueue.sge import SGEJob
    from dask_jobqueue.slurm import SLURMJob

COMMAND_SECONDS = 120.0
_JOBS = {"Slurm": SLURMJob, "PBS": PBSJob, "LSF": LSFJob, "SGE": SGEJob}
_TLS_OPTIONS = ("--tls-ca-file", "--tls-cert", "--tls-key")


def security(file: ClusterFile) -> Security | None:
    """The user's certificates, or one made for this run alone. Each end of a connection must show one."""
    if not isinstance(file.tls, Certificates):
        return Security.temporary() if file.tls else None
    files = {"tls_ca_file": str(file.tls.ca)}
    for role in ("client", "scheduler", "worker"):
        files |= {f"tls_{role}_cert": str(file.tls.certificate), f"tls_{role}_key": str(file.tls.key)}
    return Security(require_encryption=True, **files)


def script(file: ClusterFile, scheduler: str, name: str, keys: Security | None) -> str:
    """A job of a single-threaded worker for each core. Their names start with `name`."""
    tls_lines, tls_options = _tls(file, keys)
    job = _JOBS[file.system.name](
        scheduler,
        name=name,
        job_name="cfsverify",
        cores=file.cores,
        processes=file.cores,
        memory=file.memory,
        walltime=_walltime(file),
        queue=file.queue or None,
        **{"account" if file.system.name in ("Slurm", "PBS") else "project": file.account or None},
        job_extra_directives=[*_sge_directives(file), *file.directives] or None,
        job_directives_skip=list(file.omit) or None,
        job_script_prologue=[*file.setup, *_environment(), *tls_lines],
        python=shlex.quote(file.python),
        interface=file.interface or None,
        log_directory=file.logs and str(file.logs),
        # A factorisation cannot spill, so Dask's memory limit would only pause a worker and hang the run.
        worker_extra_args=[
            *("--memory-limit", "0", "--no-dashboard", "--dashboard-address", HTTP_ADDRESS),
            *tls_options,
        ],
    )
    return job.job_script()


def submit(file: ClusterFile, text: str) -> str:
    """Submits a script, and gives its job's id. Raises `RunError` with the system's reason for a refusal.

    dask-jobqueue would write the script, key and all, where any user can read it, and drop LSF's reason.
    """
    with tempfile.TemporaryDirectory() as private:
        (path := Path(private) / "cfsverify.sh").write_text(text)
        # LSF reads directives only from its standard input.
        command, given = ([], text) if file.system.name == "LSF" else ([path], "")
        try:
            done = subprocess.run(
                [file.system.submit, *command],
                input=given,
                capture_output=True,
                errors="replace",
                timeout=COMMAND_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            reason = str(error)
        else:
            if done.returncode == 0 and (id := re.search(r"\d+", done.stdout)):
                return id[0]
            reason = f"{done.stderr}{done.stdout}".strip() or "it gave no reason"
    raise RunError(f"{file.system.submit} took no job from {file.path}: {reason}")


def _sge_directives(file: ClusterFile) -> list[str]:
    """SGE's default shell is csh, and it counts memory by the core. A user's own request replaces ours."""
    if file.system.name != "SGE":
        return []
    ours = {
        r"(^|\s)-S\s": "-S /bin/bash",
        r"mem\w*=": f"-l mem_free={math.ceil(file.memory / file.cores / 2**20)}M",
    }
    return [
        line
        for pattern, line in ours.items()
        if not re.search(pattern, " ".join(file.directives)) and not any(text in line for text in file.omit)
    ]


def _walltime(file: ClusterFile) -> str:
    hours, minutes = divmod(math.ceil(file.walltime / 60), 60)
    return f"{hours:02}:{minutes:02}" + ("" if file.system.name == "LSF" else ":00")


def _environment() -> list[str]:
    values = dict.fromkeys(THREAD_LIMITS, "1")
    for setting, value in WORKER_SETTINGS.items():
        values["DASK_" + setting.upper().replace(".", "__").replace("-", "_")] = repr(value)
    return [f"export {name}={shlex.quote(value)}" for name, value in values.items()]


def _tls(file: ClusterFile, keys: Security | None) -> tuple[list[str], list[str]]:
    """Lines for the script, and options for its workers. A run's own key travels in the script."""
    if keys is None:
        return [], []
    if isinstance(file.tls, Certificates):
        lines, paths = [], [shlex.quote(str(path)) for path in vars(file.tls).values()]
    else:
        made = keys.get_tls_config_for_role("worker")
        lines = [
            "pem=$(mktemp)",
            "trap 'rm -f \"$pem\"' EXIT",
            f"cat >\"$pem\" <<'END'\n{made['cert']}{made['key']}END",
        ]
        paths = ['"$pem"'] * 3
    return lines, [word for pair in zip(_TLS_OPTIONS, paths, strict=True) for word in pair]
