"""Two threads and two ranks against one, the memory of ranks, and a prediction for many."""

import math

from .workshop import Record, Report, Workshop

PROBLEMS = ["Fichera-gmsh", "Fichera-grid", "tracks", "many"]
RUN = ["Solver/Method=mrkc2", "Time/Relative tolerance=5e-3"]
ADAPTED = ["Mesh/Tolerance=0.1", "Time/End time=2.9*period"]
ONE_STEP = ["Solver/Method=mrkc2", "Time/End time=1e-9", "Time/Step size=1e-9"]

#: The cells per side of Fichera-grid for ten million vertices, and the start of its run.
LARGE = 226
START = [*RUN, "Time/End time=0.05"]

# The model of a cluster's network: a wait, a cost for each message, a bandwidth.
LATENCY = 2e-6
MESSAGE = 0.3e-6
BYTES_PER_SECOND = 1e10


def measure(workshop: Workshop, name: str) -> list[Record]:
    """The best of two rounds on one core, two threads and two ranks, and the memory on eight.

    The Gmsh mesh is refined once for that, since the first rank reads all of a file.
    """
    if name == "many":
        large = ("Fichera-grid", 32 if workshop.is_quick else LARGE)
        return [{"ranks": workshop.measure("traffic", large, START, ranks)}
                for ranks in (1, 2, 8, 48)[:3 if workshop.is_quick else None]]
    case = workshop.usual(name)
    runs = [workshop.solve(case, ADAPTED if name == "tracks" else RUN, ranks, threads)
            for ranks, threads in 2 * ((1, 1), (1, 2), (2, 1))]
    best = [min(runs[k::3], key=_stepping) for k in range(3)]
    if name == "tracks":
        return best
    tiny = ("L-grid", 4)
    entries = [*ONE_STEP, f"Mesh/Global refinements={int(name == 'Fichera-gmsh')}"]
    serial = workshop.solve(case, entries)["bytes"] - workshop.solve(tiny, ONE_STEP)["bytes"]
    start = min(workshop.peak_bytes_by_rank(tiny, ONE_STEP, 8))
    return [*best, {"shares": [(own - start) / serial
                               for own in workshop.peak_bytes_by_rank(case, entries, 8)]}]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, records in results.items():
        if name == "many":
            _report_prediction([record["ranks"] for record in records], into)
            continue
        one, threads, ranks, *memory = records
        for title, run in (("threads", threads), ("ranks", ranks)):
            into.add_target(f"Two {title} over one, in the steps", name,
                            _stepping(one) / _stepping(run), 1.6)
            into.add_target(f"Two {title} over one, in the whole job", name,
                            one["whole_seconds"] / run["whole_seconds"], 1.6)
        for record in memory:
            into.add_target("Memory of the largest of eight ranks, over a serial run's", name,
                            max(record["shares"]), most=0.25)


def _report_prediction(runs: list[list[Record]], into: Report) -> None:
    """A run takes as long as its slowest rank. A row costs what it does in the serial run."""
    (serial,) = runs[0]
    a_row = serial["seconds"] / _work(serial)
    for ranks in runs[1:]:
        speed_up = serial["seconds"] / max(a_row * _work(own) + _waiting(own, len(ranks))
                                           for own in ranks)
        measured = serial["seconds"] / ranks[0]["seconds"]
        into.add_row(f"Predicted speed-up with {serial['rows']} vertices", {
            "Ranks": len(ranks), "Ranks with fast rows": sum(own["support"] > 0 for own in ranks),
            "Sweeps": ranks[0]["sweeps"], "Most messages": max(own["messages"] for own in ranks),
            "Most MB": f"{max(own['bytes'] for own in ranks) / 1e6:.3g}",
            "Predicted": f"{speed_up:.3g}",
            "Measured": f"{measured:.3g}" if len(ranks) == 2 else ""})
        if len(ranks) == 48:
            into.add_target("48 ranks over one, predicted", "Fichera-grid", speed_up, 12)


def _stepping(run: Record) -> float:
    return float(run["seconds"]["stepping"])


def _work(rank: Record) -> float:
    return float(rank["sweeps"] * (rank["rows"] + rank["inner_work"] * rank["support"]))


def _waiting(rank: Record, ranks: int) -> float:
    """As if no message overlapped with work."""
    return float(LATENCY * (rank["exchanges"] + math.log2(ranks) * rank["reductions"])
                 + MESSAGE * rank["messages"] + rank["bytes"] / BYTES_PER_SECOND)
