"""Reads the output directory of a run."""

import csv
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from .command import InputError
from .field import Field

Columns = dict[str, NDArray[np.float64]]


@dataclass(frozen=True)
class Run:
    """The files of a run, each read on first use. All but the summary exist while it goes on."""

    directory: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.directory / "summary.json").read_text()))

    @cached_property
    def steps(self) -> Columns:
        return read_columns(self.directory / "steps.csv")

    @cached_property
    def probes(self) -> Columns:
        return read_columns(self.directory / "probes.csv")

    @cached_property
    def flows(self) -> Columns:
        return self._report("flows.csv")

    @cached_property
    def regions(self) -> Columns:
        return self._report("regions.csv")

    @cached_property
    def pool(self) -> Columns:
        return self._report("pool.csv")

    def _report(self, name: str) -> Columns:
        """Empty for a run that has not written it."""
        return read_columns(self.directory / name) if (self.directory / name).exists() else {}

    @property
    def collection(self) -> Path:
        return self.directory / "solution.pvd"

    @property
    def has_mesh(self) -> bool:
        return self.collection.exists()

    @cached_property
    def final_field(self) -> Field:
        return Field.read(read_frames(self.collection)[-1].file)


def distance(run: Run, finer: Run) -> dict[str, float]:
    """The norms of the difference of two runs at their end, by name. The meshes may differ."""
    if run.has_mesh:
        difference = run.final_field.minus(finer.final_field)
        return {"L2": difference.l2_norm(), "max": difference.max_norm()}
    return {"max": max(abs(a - b) for a, b in zip(run.summary["state"], finer.summary["state"]))}


def read_columns(path: Path) -> Columns:
    """A CSV file of numbers, by the names in its header. An unfinished last line is left out."""
    *lines, _unfinished = path.read_text(errors="replace").split("\n")
    try:
        header, *rows = csv.reader(lines)
        numbers = np.array(rows, dtype=float).reshape(len(rows), len(header))
    except (ValueError, csv.Error):
        raise InputError(f"{path} is not a table of numbers under a header") from None
    return dict(zip(header, numbers.T))


@dataclass(frozen=True)
class Frame:
    time: float
    file: Path


def read_frames(collection: Path) -> list[Frame]:
    """The frames that a .pvd file lists. There is at least one."""
    try:
        frames = [
            Frame(float(entry.attrib["timestep"]), collection.parent / entry.attrib["file"])
            for entry in ElementTree.parse(collection).iter("DataSet")
        ]
    except (ElementTree.ParseError, KeyError, ValueError):
        frames = []
    if not frames:
        raise InputError(f"{collection} lists no frames\nName the solution.pvd of a run.")
    return frames
