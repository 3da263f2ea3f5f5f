"""A pulse, and a cooling that is a million times as long: auto against both pure methods."""

from .workshop import Record, Report, Workshop

PROBLEMS = ["flange"]
METHODS = ["mrkc2", "implicit", "auto"]
JOB = ["Equation/Source=(t < 1e-4)*1e5*exp(-((x - X)^2 + (y - Y)^2 + (z - Z)^2)/0.01)",
       "Time/End time=100", "Output/Interval=100"]


def measure(workshop: Workshop, name: str) -> list[Record]:
    return [workshop.solve(workshop.usual(name), [*JOB, f"Solver/Method={method}"])
            for method in METHODS]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        explicit, implicit, automatic = (run["seconds"]["stepping"] for run in runs)
        for run in runs:
            into.add_row(f"A pulse and its cooling, on the {name}", {
                "Method": run["method"], "Seconds": f"{run['seconds']['stepping']:.3g}",
                "Steps": ", ".join(f"{count} {method}"
                                   for method, count in run["steps_by_method"].items())})
        into.add_target("A pulse and its cooling: the faster pure method over auto", name,
                        min(explicit, implicit) / automatic, 1)
