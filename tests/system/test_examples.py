"""The examples against their stored results. That only guards against an unnoticed change: the
tests in tests/regression hold them against the truth. After a change that is meant, run this file
as a script to store the new results."""

import json
import tempfile
from pathlib import Path

import pytest
from program import ROOT, solve

STORE = Path(__file__).with_name("examples.json")
EXAMPLES = sorted(ROOT.glob("prm/*.prm"))


def results_of(file, directory):
    summary = solve(directory, [], file=file)
    return digest(summary, directory)


def digest(summary, directory):
    """The steps, and the last row of each table without its time."""
    results = {"steps": summary["steps"]}
    for name in ("probes", "regions"):
        if (table := directory / f"{name}.csv").exists():
            results[name] = [float(f"{float(cell):.8g}")
                             for cell in table.read_text().splitlines()[-1].split(",")[1:]]
    return results


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_an_example_gives_its_stored_result(file, tmp_path):
    """Another processor rounds otherwise, and may then take other steps."""
    stored = json.loads(STORE.read_text())[file.stem]
    results = results_of(file, tmp_path)
    assert results.pop("steps") == pytest.approx(stored.pop("steps"), rel=0.05, abs=1)
    size = max(abs(value) for row in stored.values() for value in row)
    assert results == {name: pytest.approx(row, abs=2e-4 * size) for name, row in stored.items()}


def store(results):
    lines = [f" {json.dumps(name)}: {json.dumps(own)}" for name, own in results.items()]
    STORE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        store({file.stem: results_of(file, Path(scratch, file.stem)) for file in EXAMPLES})
