"""Nonlinear materials: the price of a stage, and a melting laser against the implicit method."""

from .workshop import Record, Report, Workshop

PROBLEMS = ["L-gmsh", "Fichera-gmsh", "L-grid", "Fichera-grid", "laser"]

#: The solutions stay below 0.05, so each has the largest value 1 within a few per cent.
CONDUCTIVITIES = {"1": "1", "k(u)": "1/(1 + u)", "k(t)": "1 - sin(t)/10"}


def measure(workshop: Workshop, name: str) -> list[Record]:
    if name == "laser":
        finer = [] if workshop.is_quick else ["Mesh/Cells per side=75, 40, 20"]
        return [workshop.solve((name, 1), [*finer, "Output/Interval=1", f"Solver/Method={method}"])
                for method in ("mrkc2", "implicit")]
    return [workshop.solve(workshop.usual(name),
                           ["Time/End time=0.1", f"Equation/Conductivity={k}"])
            for k in CONDUCTIVITIES.values()]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        seconds = [run["seconds"]["stepping"] for run in runs]
        if name == "laser":
            for run, time in zip(runs, seconds):
                into.add_row("A laser that melts a block", {
                    "Method": run["method"], "Vertices": run["vertices"], "Steps": run["steps"],
                    "Seconds": time, "Final maximum": f"{run['regions']['all']['max']:.2f}"})
            into.add_target("Melting: implicit over mrkc2", name, seconds[1] / seconds[0], 5)
            continue
        linear, *others = (time / run["slow_evaluations"] for run, time in zip(runs, seconds))
        for label, stage in zip(list(CONDUCTIVITIES)[1:], others):
            into.add_target(f"A stage with {label}, over a linear one", name, stage / linear,
                            most=3)
