import random
import signal
import subprocess
import time

import pytest
from program import command, frames, solve

ENTRIES = ["Mesh/Cells per side=48", "Mesh/Cell size=0.002 + sqrt((x - 0.5)^2 + (y - 0.5)^2)",
           "Equation/Source=10*sin(20*t + x) - u^3", "Boundary all/Value=0",
           "Output/Probes=0.4, 0.6", "Output/Interval=0.1", "Output/Checkpoint interval=0.03"]


def results(directory):
    files = [*directory.glob("*.csv"), *directory.glob("*.pvd"), *directory.glob("solution/*")]
    return {file.name: file.read_bytes() for file in files}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    directory = tmp_path_factory.mktemp("unbroken")
    solve(directory, ENTRIES)
    return results(directory)


def stop_at(directory, size, how):
    """Sends the signal once steps.csv has that size, and returns the status and the message."""
    steps = directory / "steps.csv"
    process = subprocess.Popen(command(directory, ENTRIES, "--quiet"), stderr=subprocess.PIPE,
                               text=True)
    while process.poll() is None and not (steps.exists() and steps.stat().st_size >= size):
        time.sleep(0.0005)
    process.send_signal(how)
    message = process.communicate()[1]
    return process.returncode, message


def test_a_run_killed_at_any_of_twenty_moments_resumes_to_the_same_files(tmp_path, unbroken):
    moments = random.Random(1)
    killed = 0
    for trial in range(20):
        directory = tmp_path / str(trial)
        size = moments.uniform(200, 0.9 * len(unbroken["steps.csv"]))
        killed += stop_at(directory, size, signal.SIGKILL)[0] == -signal.SIGKILL
        assert frames(directory)
        solve(directory, ENTRIES, "--resume")
        assert results(directory) == unbroken
    assert killed >= 15  # on a busy machine, a run may end before its signal is sent


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_run_that_is_asked_to_stop_writes_a_checkpoint(tmp_path, unbroken, how):
    status, message = stop_at(tmp_path, 200, how)
    assert status == 1 and "--resume" in message
    assert (tmp_path / "checkpoint.mrock").exists()
    solve(tmp_path, ENTRIES, "--resume")
    assert results(tmp_path) == unbroken
