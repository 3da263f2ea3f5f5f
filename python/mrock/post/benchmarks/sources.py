"""What a source that depends on time costs, in the same steps."""

from .workshop import Record, Report, Workshop

PROBLEMS = ["L-grid"]
SOURCES = ["10*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.01)",
           "10*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.01) * sin(4*pi*t)^2",
           "10*exp(-((x - 0.5 + 0.1*sin(4*pi*t))^2 + (y - 0.5)^2)/0.01)"]


def measure(workshop: Workshop, name: str) -> list[Record]:
    """Three rounds, in which the sources take turns."""
    return [workshop.solve(workshop.usual(name), [f"Equation/Source={source}",
                                                  "Time/Step size=0.005", "Time/End time=0.1"])
            for source in 3 * SOURCES]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        constant, separable, moving = (
            min(run["seconds"]["stepping"] for run in runs[k::3]) for k in range(3))
        into.add_target("A source f(x) g(t) over a constant one", name, separable / constant,
                        most=1.3)
        into.add_target("A moving source over a constant one", name, moving / constant, most=2)
