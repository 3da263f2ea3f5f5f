"""Runs the program, which is $MROCK or else `mrock` on the PATH."""

import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from .command import InputError, RunError
from .results import Run

#: Entries that replace those of a parameter file, as {"Time/End time": 2}. A later one wins.
Settings = Mapping[str, object]

FIRST_AND_LAST_FRAME: Settings = {"Output/Interval": 1e30}


def run(parameter_file: Path, directory: Path, settings: Settings | None = None) -> Run:
    """Solves a problem, with its output in `directory`."""
    _call_mrock(parameter_file, settings or {}, ["--quiet", "--output", str(directory)])
    return Run(directory)


def read_parameters(parameter_file: Path, settings: Settings) -> dict[str, str]:
    """The text of every entry, defaults too, by names such as "Time/End time"."""
    entries = {}
    section = ""
    for line in _call_mrock(parameter_file, settings, ["--print-parameters"]).splitlines():
        keyword, _, rest = line.strip().partition(" ")
        if keyword == "subsection":
            section = rest + "/"
        elif keyword == "end":
            section = ""
        elif keyword == "set":
            name, _, value = rest.partition("=")
            entries[section + name.strip()] = value.strip()
    return entries


def call(command: Sequence[str]) -> str:
    """Runs one of the project's programs, and returns what it prints."""
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode == 0:
        return result.stdout
    message = result.stderr.strip() or f"{command[0]} ended with status {result.returncode}"
    raise InputError(message) if result.returncode == 2 else RunError(message)


def _call_mrock(parameter_file: Path, settings: Settings, options: Sequence[str]) -> str:
    name = os.environ.get("MROCK") or "mrock"
    program = shutil.which(name)
    if program is None:
        raise InputError(f"cannot find the program {name}\nSet MROCK to the path of mrock.")
    assignments = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    return call([program, str(parameter_file), *assignments, *options])
