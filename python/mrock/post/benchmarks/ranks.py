"""Two threads and two ranks against one, the memory of ranks, and a prediction for many."""

from .workshop import Record, Report, Workshop

PROBLEMS = ["Fichera-gmsh", "Fichera-grid"]
RUN = ["Solver/Method=mrkc2", "Time/Relative tolerance=5e-3"]
ONE_STEP = ["Solver/Method=mrkc2", "Time/End time=1e-9", "Time/Step size=1e-9"]

# The model of an exchange, for a cluster's network: a wait, a cost for each message, a bandwidth.
LATENCY = 2e-6
MESSAGE = 0.3e-6
BYTES_PER_SECOND = 1e10


def measure(workshop: Workshop, name: str) -> list[Record]:
    """The best of two rounds on one core, two threads and two ranks; the memory; the partitions."""
    case = workshop.usual(name)
    runs = [workshop.solve(case, RUN, ranks, threads)
            for ranks, threads in 2 * ((1, 1), (1, 2), (2, 1))]
    memory = {"start": workshop.peak_bytes_by_rank(("L-grid", 4), ONE_STEP, 2)[1],
              "serial": workshop.solve(case, ONE_STEP)["bytes"],
              "ranks": workshop.peak_bytes_by_rank(case, ONE_STEP, 4)}
    return [*(min(runs[k::3], key=_stepping) for k in range(3)), memory,
            *workshop.measure("partitions", case, RUN)]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, (one, threads, ranks, memory, *partitions) in results.items():
        for title, run in (("threads", threads), ("ranks", ranks)):
            into.add_target(f"Two {title} over one", name, _stepping(one) / _stepping(run), 1.6)
        into.add_target("Memory of a later rank of four, over a serial run's", name,
                        (max(memory["ranks"][1:]) - memory["start"])
                        / (memory["serial"] - memory["start"]), most=0.4)
        for partition in partitions:
            into.add_row(f"Partitions of {name}", _predict(one, partition))


def _predict(one: Record, partition: Record) -> Record:
    """A stage takes as long as its slowest part. A direct solve is done whole by each sharer."""
    slow, inner = partition["slow"], partition["inner"]
    rows, support = (sum(part["rows"] for part in phase) for phase in (slow, inner))
    stage = _stepping(one) / one["slow_evaluations"]
    a_row = stage / (rows + partition["inner_work"] * support)
    is_direct = one["inner_solver"] == "direct"
    messages = 1 if is_direct else one["fast_evaluations"] / one["slow_evaluations"]

    def seconds(own: Record, fast: Record) -> float:
        is_shared = fast["neighbours"] > 0
        solved = support if is_direct and is_shared else fast["rows"]
        return float(a_row * (own["rows"] + partition["inner_work"] * solved) + _exchange(own)
                     + (messages * _exchange(fast) if is_shared else 0))

    speed_up = stage / max(map(seconds, slow, inner))
    return {"Parts": len(slow), "Rows a part": rows // len(slow),
            "Parts with fast rows": sum(part["rows"] > 0 for part in inner),
            "Predicted speed-up": f"{speed_up:.3g}", "Of the ideal": f"{speed_up / len(slow):.2f}"}


def _stepping(run: Record) -> float:
    return float(run["seconds"]["stepping"])


def _exchange(phase: Record) -> float:
    return float(LATENCY + MESSAGE * phase["neighbours"] + 8 * phase["ghosts"] / BYTES_PER_SECOND)
