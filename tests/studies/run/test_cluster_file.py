"""The cluster file, and the job scripts made from it. Directives are as each system's manual spells them."""

import re
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.core.errors import RunError
from studies.core.options import Solving
from studies.execute import job_script
from studies.execute.cluster_file import read_cluster_file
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
    return job_script.make_job(file, "tls://127.0.0.1:8786", "job1", job_script.security(file))


@pytest.mark.parametrize(
    ("system", "directives"),
    [
        ("slurm", "#SBATCH -p long|#SBATCH -A steel|--cpus-per-task=4|--mem=8G|#SBATCH -t 01:30:00\n"),
        ("pbs", "#PBS -q long|#PBS -A steel|select=1:ncpus=4:mem=8192MB|#PBS -l walltime=01:30:00\n"),
        ("lsf", '#BSUB -q long|#BSUB -P "steel"|#BSUB -n 4|span[hosts=1]|#BSUB -W 01:30\n'),
        ("sge", "#$ -q long|#$ -P steel|#$ -pe smp 4|#$ -l h_rt=01:30:00\n"),
    ],
)
def test_each_system_is_asked_for_single_threaded_workers(read, system, directives):
    more = {"directives": '["#$ -pe smp 4"]'} if system == "sge" else {}
    file = read(system=f'"{system}"', queue='"long"', account='"steel"', setup='"module load python"', **more)
    script = job(file).job_script()
    for text in (*directives.split("|"), "--nthreads 1", "--nworkers 4", "--tls-key"):
        assert text in script
    assert script.index("module load python") < script.index("export NUMBA_NUM_THREADS=1\n")
    assert re.findall(r"--memory-limit (\S+)", script)[-1] == "0"
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)


def test_a_script_that_holds_a_key_is_its_owners_alone(read):
    with job(read()).job_file() as path:
        assert "PRIVATE KEY" in Path(path).read_text()
        assert Path(path).parent.stat().st_mode & 0o077 == 0
    assert not Path(path).exists()


def test_tls_can_be_turned_off_or_use_the_sites_files(read, tmp_path):
    assert "--tls" not in job(read(tls="false")).job_script()
    (tmp_path / "my site.pem").touch()
    script = job(read(tls='{ca="my site.pem", certificate="my site.pem", key="my site.pem"}')).job_script()
    assert f"--tls-key '{tmp_path}/my site.pem'" in script
    assert "PRIVATE KEY" not in script


def test_a_directive_can_be_omitted(read):
    assert "--mem=" not in job(read(omit='"--mem"')).job_script()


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
        Solving(cluster=ROOT / "examples" / "cluster.toml")
