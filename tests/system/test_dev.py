"""How ./dev installs packages. Scripts stand in for apt-get, dpkg-query and sudo."""

import os
import subprocess
from pathlib import Path

import pytest

DEV = Path(__file__).resolve().parents[2] / "dev"


@pytest.fixture
def plot(tmp_path):
    """Runs ./dev plot where meshio is missing, and apt-get's commands end with these statuses."""
    def run(update=0, install=0, missing="python3-meshio"):
        scripts = {
            "dpkg-query": f'case "$*" in *{missing}) exit 1;; esac; printf installed',
            "apt-get": f'echo "$*" >> "{tmp_path}/calls"; seq 1000; echo "E: $1 complains" >&2\n'
                       f'[ "$1" = update ] && exit {update}; exit {install}',
            "sudo": 'exec "$@"',
            "python": "echo plotted",
        }
        for name, script in scripts.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        changes = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "MROCK_PYTHON": f"{tmp_path}/python"}
        return subprocess.run([DEV, "plot"], env=os.environ | changes, capture_output=True,
                              text=True, timeout=60)
    return run


@pytest.mark.parametrize("update", [0, 100])
def test_an_installation_takes_one_line(plot, tmp_path, update):
    result = plot(update=update)
    assert (result.returncode, result.stdout) == (0, "plotted\n")
    [line] = result.stderr.splitlines()
    assert "installing python3-meshio" in line
    assert (tmp_path / "calls").read_text().endswith("recommends python3-meshio\n")


def test_a_failed_installation_shows_its_log_and_stops(plot):
    result = plot(update=100, install=100)
    assert (result.returncode, result.stdout) == (1, "")
    for words in ("E: update complains", "\n1000\n", "E: install complains", "could not install"):
        assert words in result.stderr


def test_nothing_is_said_if_nothing_is_missing(plot, tmp_path):
    assert plot(missing="nothing").stderr == ""
    assert not (tmp_path / "calls").exists()
