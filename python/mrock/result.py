"""What a solve returns."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arguments import Reals


@dataclass(frozen=True)
class Result:
    """The tables of a run, with a row for each of `times`, and its summary and notices.

    `probes` has a column for each of `probe_names`. The other tables hold their columns by the
    names that they have in the program's CSV files. `summary` is what summary.json holds.
    """

    times: Reals
    probes: Reals
    probe_names: list[str]
    flows: dict[str, Reals]
    regions: dict[str, Reals]
    energies: dict[str, Reals]
    pool: dict[str, Reals]
    summary: dict[str, Any]
    notices: list[str]


def make_result(tables: dict[str, tuple[list[str], Reals]], summary: str, notices: list[str],
                wanted: Reals | None) -> Result:
    """With `wanted` times it has the rows at those, as far as the run has reached them."""
    probe_names, values = tables["probes.csv"]
    probes = values.reshape(-1, 1 + len(probe_names))
    times, rows = probes[:, 0].copy(), np.arange(len(probes))
    if wanted is not None:
        rounding = 1e-14*np.abs(wanted)
        rows = np.searchsorted(times, wanted - rounding)
        times, rows = wanted[rows < len(probes)], rows[rows < len(probes)]

    def columns(file: str) -> dict[str, Reals]:
        names, flat = tables.get(file, ([], np.empty(0)))
        table = flat.reshape(-1, 1 + len(names))
        return {name: table[rows, k] for k, name in enumerate(names, 1)}

    return Result(times, probes[rows, 1:], probe_names, columns("flows.csv"),
                  columns("regions.csv"), columns("energies.csv"), columns("pool.csv"),
                  json.loads(summary), notices)
