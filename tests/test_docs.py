"""The manual's commands and snippets work, and its links lead somewhere.

A page's `sh` and `python` blocks run in order, in a folder that holds only `examples`. A comment on the line
before a block can save it (`<!-- file: NAME -->`) or keep it for `pytest -m slow` (`<!-- slow -->`).
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer

from studies.cli import app

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
# .ci/run runs the README's commands, and tests/fem/test_manual.py checks the figures in solver.md.
RUN_ELSEWHERE = ("README.md", "solver.md")


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name):
    """Each block's comments, language and content."""
    return re.findall(r"^((?:<!--.*-->\n)*)```(\w+)\n((?s:.*?))^```", text(name), re.MULTILINE)


def script(name, slow):
    """The page as one Python program, or nothing if it has nothing to run."""
    lines, runs = ["import pathlib as _pathlib, subprocess as _subprocess"], False
    for comments, language, content in blocks(name):
        if saved := re.search(r"file: (\S+)", comments):
            lines.append(f"_pathlib.Path({saved[1]!r}).write_text({content!r}, encoding='utf-8')")
        elif language in ("sh", "python") and (slow or "slow" not in comments):
            shell = f"_subprocess.run(['bash', '-ec', {content!r}], check=True)"
            lines.append(content if language == "python" else shell)
            runs = True
    return "\n".join(lines) if runs else ""


def scripts():
    for name in (name for name in PAGES if name not in RUN_ELSEWHERE):
        quick, whole = script(name, slow=False), script(name, slow=True)
        if quick:
            yield pytest.param(quick, id=name)
        if whole != quick:
            yield pytest.param(whole, id=f"{name} whole", marks=pytest.mark.slow)


@pytest.mark.parametrize("program", list(scripts()))
@pytest.mark.long
def test_a_page_runs(program, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page.py").write_text(program, encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


@pytest.mark.parametrize("name", PAGES)
def test_what_is_shown_is_well_formed(name):
    """This covers the commands that take hours, or a cluster."""
    commands = typer.main.get_command(app).commands
    for _, language, content in blocks(name):
        if language == "toml":
            assert tomllib.loads(content)
        for line in re.findall(r"^cfsverify [a-z]+ [^|&>\n]*", content.replace("\\\n", ""), re.MULTILINE):
            _, command, *arguments = shlex.split(line, comments=True)
            assert commands[command].make_context(command, arguments), line


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_to_files_and_headings(name):
    prose = re.sub(r"```.*?```|`[^`\n]*`(?!\])", "", text(name), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        path = PAGES[name].parent / target if target else PAGES[name]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
