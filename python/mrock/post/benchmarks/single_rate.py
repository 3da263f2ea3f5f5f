"""mROCK2 against ROCK2, the single-rate method that it is built on."""

from .solvers import fastest
from .workshop import Record, Report, Workshop

PROBLEMS = ["L-gmsh", "Fichera-gmsh", "L-grid", "Fichera-grid"]


def measure(workshop: Workshop, name: str) -> list[Record]:
    return workshop.measure("solvers:ROCK2", workshop.usual(name))


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        single = [run for run in runs if run.get("method") == "ROCK2"][-1]  # of two tries at most
        if multirate := fastest(runs).get("mROCK2, adaptive"):
            into.add_row("ROCK2 and mROCK2, both adaptive", {
                "Problem": name,
                "Seconds": f"{single['seconds']:.3g}, {multirate['seconds']:.3g}",
                "Errors": f"{single['error']:.1e}, {multirate['error']:.1e}",
                "Ratio": f"{single['seconds'] / multirate['seconds']:.3g}"})
