"""Installing as a newcomer does. This needs a package index and minutes: `make test-install`."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.e2e.user import REPOSITORY

pytestmark = pytest.mark.install


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, timeout=1800, **options)


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, REPOSITORY)
    (built,) = folder.glob("goaround-*.whl")
    with zipfile.ZipFile(built) as archive:
        assert all(name.startswith("goaround") for name in archive.namelist())
    return built


def git_url(folder):
    return f"git+{REPOSITORY.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_demo_runs_from_a_fresh_install(source, tmp_path):
    tools = tmp_path / "environment" / "bin"
    run(sys.executable, "-m", "venv", tools.parent)
    run(tools / "pip", "install", "--quiet", source(tmp_path))

    environment = {**os.environ, "GOAROUND_CACHE": str(tmp_path / "cache"), "PYTHONPATH": ""}
    run(tools / "goaround", "demo", "--out", "demo", cwd=tmp_path, env=environment)
    run(tools / "goaround", "audit", "demo/scenario", "demo/plan", cwd=tmp_path, env=environment)
    summary = json.loads((tmp_path / "demo" / "plan" / "plan.json").read_text())
    assert summary["warnings"] == []
    assert summary["cost"] < summary["do_little"]["cost"]

    run(tools / "goaround", "plan", "fares", "--example", cwd=tmp_path, env=environment)
    assert "<img" in (tmp_path / "goaround-fares" / "report.html").read_text()
