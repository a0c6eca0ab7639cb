"""The cluster file, and the job scripts made from it. Directives are as each system's manual spells them."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.core.errors import RunError
from studies.execute import job_script
from studies.inputs.cluster_file import read_cluster_file, read_solving
from tests.studies.run.processes import ROOT

GOOD = {"version": "1", "system": '"slurm"', "cores": "4", "memory": '"8 GB"', "walltime": '"90 min"'}


@pytest.fixture
def read(tmp_path):
    def read(**changes):
        lines = [f"{key} = {value}\n" for key, value in (GOOD | changes).items() if value is not None]
        (tmp_path / "cluster.toml").write_text("".join(lines), encoding="utf-8")
        return read_cluster_file(tmp_path / "cluster.toml")

    return read


def job(file):
    return job_script.script(file, "tls://127.0.0.1:8786", "job1", job_script.security(file))


@pytest.mark.parametrize(
    ("system", "directives"),
    [
        ("slurm", "#SBATCH -p long|#SBATCH -A steel|--cpus-per-task=4|--mem=8G|#SBATCH -t 01:30:00\n"),
        ("pbs", "#PBS -q long|#PBS -A steel|select=1:ncpus=4:mem=8192MB|#PBS -l walltime=01:30:00\n"),
        ("lsf", '#BSUB -q long|#BSUB -P "steel"|#BSUB -n 4|span[hosts=1]|#BSUB -W 01:30\n'),
        (
            "sge",
            "#$ -q long|#$ -P steel|#$ -pe smp 4|#$ -S /bin/bash|#$ -l mem_free=2048M|#$ -l h_rt=01:30:00\n",
        ),
    ],
)
def test_each_system_is_asked_for_single_threaded_workers(read, system, directives):
    more = {"directives": '["#$ -pe smp 4"]'} if system == "sge" else {}
    file = read(system=f'"{system}"', queue='"long"', account='"steel"', setup='"module load python"', **more)
    script = job(file)
    for text in (*directives.split("|"), "--nthreads 1", "--nworkers 4", "--tls-key"):
        assert text in script
    assert script.index("module load python") < script.index("export NUMBA_NUM_THREADS=1\n")
    assert re.findall(r"--memory-limit (\S+)", script)[-1] == "0"
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)


@pytest.fixture
def command(monkeypatch, tmp_path):
    """Puts a stand-in for a batch system's command first on the path."""

    def command(name, script):
        (tmp_path / name).write_text(f"#!/usr/bin/env bash\ncd '{tmp_path}'\n{script}\n")
        (tmp_path / name).chmod(0o755)

    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return command


def test_a_script_that_holds_a_key_is_its_owners_alone_whatever_dask_jobqueue_calls_its_file(
    read, command, monkeypatch, tmp_path
):
    monkeypatch.delattr("dask_jobqueue.core.Job.job_file")
    command("sbatch", 'cp -Rp "$(dirname "$1")" seen; echo "$1" >where; echo Submitted batch job 41')
    assert job_script.submit(read(), job(read())) == "41"
    assert "PRIVATE KEY" in (tmp_path / "seen" / "cfsverify.sh").read_text()
    assert (tmp_path / "seen").stat().st_mode & 0o077 == 0
    assert not Path((tmp_path / "where").read_text().strip()).exists()


def test_lsf_reads_its_script_from_its_input_and_its_refusal_is_quoted(read, command):
    file = read(system='"lsf"')
    command("bsub", 'grep -q "^#BSUB -n 4" && echo "Job <72> is submitted to queue <long>."')
    assert job_script.submit(file, job(file)) == "72"
    command("bsub", "echo 'short: No such queue. Job not submitted.' >&2; exit 255")
    with pytest.raises(RunError, match=r"bsub took no job from .*: short: No such queue"):
        job_script.submit(file, job(file))


def test_a_sites_own_sge_memory_and_shell_replace_ours(read):
    script = job(read(system='"sge"', directives='["-pe smp 4", "-l h_vmem=4G", "-S /usr/bin/bash"]'))
    assert "mem_free" not in script and script.count("#$ -S") == 1
    assert "mem_free" not in job(read(system='"sge"', cores="1", omit='"mem_free"'))


def test_tls_can_be_turned_off_or_use_the_sites_files(read, tmp_path):
    assert "--tls" not in job(read(tls="false"))
    (tmp_path / "my site.pem").touch()
    script = job(read(tls='{ca="my site.pem", certificate="my site.pem", key="my site.pem"}'))
    assert f"--tls-key '{tmp_path}/my site.pem'" in script
    assert "PRIVATE KEY" not in script


def test_a_directive_can_be_omitted(read):
    assert "--mem=" not in job(read(omit='"--mem"'))


@pytest.mark.parametrize("text", ["36 h", "1.5 days", "2160min", "129600 s", "36:00:00", "1-12:00:00"])
def test_times(read, text):
    assert read(walltime=f'"{text}"').walltime == 36 * 3600


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": None}, "starts with the line: version = 1"),
        ({"version": "2", "new": "1"}, "version 2 cluster file, and this cfsverify reads version 1"),
        ({"system": '"slrum"'}, "did you mean 'slurm'"),
        ({"system": "slurm"}, "put text in quotation marks"),
        ({"system": '"sge"'}, "-pe smp 4"),
        ({"wall_time": '"2 h"'}, "did you mean 'walltime'"),
        ({"cores": None}, "key 'cores': a whole number"),
        ({"jobs": "0"}, "from 1 to 10000 is needed, not 0"),
        ({"jobs": "true"}, "not True"),
        ({"memory": "8000"}, 'as in "8 GB", not 8000'),
        ({"memory": '"1 GB"'}, "for the whole job"),
        ({"walltime": '"30:00"'}, "a time is needed"),
        ({"walltime": "60"}, "a time is needed"),
        ({"walltime": '"1 min"'}, "at least 300 s"),
        ({"queue": '"long; date"'}, "a single name"),
        ({"directives": '["module load python"]'}, "one option of the batch system"),
        ({"logs": '"my logs"'}, "a space"),
        ({"tls": '"yes"'}, "true, false or a"),
        ({"tls": '{ca = "absent.pem"}'}, "key 'tls.ca': a PEM file is needed, not 'absent.pem'"),
        ({"cores": "0", "walltime": None}, "key 'cores'.*\n.*key 'walltime'"),
    ],
)
def test_faults_are_named(read, changes, message):
    with pytest.raises(RunError, match=message):
        read(**changes)


def test_any_value_is_read_or_refused(read):
    keys = [*GOOD, "jobs", "queue", "directives", "omit", "setup", "python", "logs", "wait", "port", "tls"]
    values = st.sampled_from(
        ["1", "-1", "nan", "true", "[1]", "{a=1}", "04:00:00", '""', '"\\u0000"', '"~x"']
    )

    @given(st.dictionaries(st.sampled_from(keys), values, min_size=1, max_size=2))
    def check(changes):
        try:
            assert read(**changes).cores >= 1
        except RunError as error:
            assert any(key in str(error) for key in changes)

    check()


def test_the_example_is_good_and_needs_its_batch_system(monkeypatch, tmp_path):
    assert read_cluster_file(ROOT / "examples" / "cluster.toml").tls is True
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(RunError, match="there is no sbatch command here"):
        read_solving("normal", None, None, ROOT / "examples" / "cluster.toml", None)
