"""An oven whose inner faces see each other, against the same with faces that see an ambient."""

import meshio

from .. import runner
from .workshop import Record, Report, Workshop

PROBLEMS = ["oven"]

#: The ambient follows the enclosure's mean temperature roughly, so that both runs heat alike.
ALONE = [f"Boundary {name}/Ambient=20 + 750*(t/3600)^0.4" for name in ("lining", "load")]
ENCLOSED = ["Enclosure chamber/Boundaries=lining, load"]


def measure(workshop: Workshop, name: str) -> list[Record]:
    problem = workshop.source / f"tests/benchmarks/problems/{name}.prm"
    runs = []
    for size in (4, 2) if workshop.is_quick else (2, 1, 0.5):
        mesh = workshop.output.resolve() / f"{name}-{size}.msh"
        runner.call(["gmsh", "-3", "-bin", "-algo", "hxt", "-clscale", str(size),
                     str(problem.with_suffix(".geo")), "-o", str(mesh)])
        runs.append({"faces": len(meshio.read(mesh, "gmsh").cells_dict["triangle"])} | {
            label: workshop.solve((str(problem), size), [f"Mesh/File={mesh}", *entries])
            for label, entries in (("alone", ALONE), ("enclosed", ENCLOSED))})
    return runs


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        for run in runs:
            alone, enclosed = run["alone"], run["enclosed"]
            into.add_row("An enclosure", {"Faces": str(run["faces"])} | {
                f"{label}, {unit}": f"{value:.3g}" for label in ("alone", "enclosed")
                for unit, value in (("s", run[label]["seconds"]["total"]),
                                    ("MB", run[label]["bytes"] / 1e6))})
            if run["faces"] > 15_000:
                into.add_target("A run with an enclosure over one without",
                                f"{name}, {run['faces']} faces",
                                enclosed["seconds"]["total"] / alone["seconds"]["total"], most=2)
