"""Two ranks against one, the balance of larger partitions, and a prediction for those."""

from .workshop import Record, Report, Workshop

PROBLEMS = ["Fichera-grid"]

# The model of an exchange, for a cluster's network: a wait, a cost for each message, a bandwidth.
LATENCY = 2e-6
MESSAGE = 0.3e-6
BYTES_PER_SECOND = 1e10


def measure(workshop: Workshop, name: str) -> list[Record]:
    """The best of three rounds on one rank and on two, and then the partitions."""
    case = workshop.usual(name)
    runs = [workshop.solve(case, ["Time/Step size=0.005"], ranks) for ranks in 3 * (1, 2)]
    best = [min(runs[k::2], key=_stepping) for k in range(2)]
    return best + workshop.measure("partitions", case)


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, (one, two, *partitions) in results.items():
        seconds = _stepping(one)
        into.add_target("One rank's time over that of two", name,
                        seconds / _stepping(two), 1.6)
        for partition in partitions:
            phases = ((partition["slow"], one["slow_evaluations"]),
                      (partition["inner"], one["fast_evaluations"]))
            per_row = seconds / sum(phase["all_rows"] * stages for phase, stages in phases)
            predicted = sum(stages * (per_row * phase["rows"] + _exchange(phase))
                            for phase, stages in phases)
            row: Record = {"Parts": partition["parts"]}
            for title, (phase, _stages) in zip(("Slow", "Inner"), phases):
                balance = phase["rows"] * partition["parts"] / max(1, phase["all_rows"])
                row |= {f"{title}: most rows": phase["rows"], f"{title}: over the mean":
                        f"{balance:.3f}", f"{title}: neighbours": phase["neighbours"]}
            into.add_row(f"Partitions of {name}",
                         row | {"Predicted speed-up": f"{seconds / predicted:.3g}"})


def _stepping(run: Record) -> float:
    return float(run["seconds"]["stepping"])


def _exchange(phase: Record) -> float:
    return float(LATENCY + MESSAGE * phase["neighbours"] + 8 * phase["ghosts"] / BYTES_PER_SECOND)
