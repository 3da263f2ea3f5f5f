"""What it costs to rebuild a simulation from its state, as resuming and setting a field do."""

from .workshop import Record, Report, Workshop

#: A graded L-shape of 50,000 vertices, and the laser as its example has it.
CASES: dict[str, tuple[int, list[str]]] = {
    "L-grid": (256, ["Solver/Method=mrkc2"]), "laser": (1, [])}
PROBLEMS = list(CASES)


def measure(workshop: Workshop, name: str) -> list[Record]:
    size, entries = CASES[name]
    return workshop.measure("rebuilds", (name, size), entries)


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, [record] in results.items():
        into.add_target("A rebuild over a step", name, record["rebuild"] / record["step"], most=10)
