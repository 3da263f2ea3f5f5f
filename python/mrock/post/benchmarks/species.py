"""Species: the price of a stage and of a faster reaction, and the methods against CVODE."""

import numpy as np

from .workshop import Record, Report, Workshop

PROBLEMS = ["mixture", "hydrogen", "brusselator", "cardiac"]
TARGET_ERROR = 1e-3
SPECIES = 4
RATES = ["1e2", "1e8", "1e14"]


def measure(workshop: Workshop, name: str) -> list[Record]:
    case = workshop.usual(name)
    cells = f"Mesh/Cells per side={64 if workshop.is_quick else 128}"
    if name == "mixture":
        return [workshop.solve(case, [f"Species s{k}/Initial value=cos(pi*x*y)" for k in range(n)])
                for n in (1, SPECIES)]
    if name == "hydrogen":
        return [workshop.solve(case, ["Mesh/Shape=square", "Mesh/Cells per side=100",
                                      "Output/Probes=", "Output/Interval=2",
                                      f"Formula trapping/Value={k}*(c*(1 - w/traps) - 0.09048*w)"])
                for k in RATES]
    return workshop.measure("species", case, [cells])


def seconds_at_the_target(runs: list[Record]) -> float:
    """Between the two runs around that error, or that of the cheapest run below it."""
    for loose, tight in zip([runs[0], *runs], runs):
        if tight["error"] <= TARGET_ERROR:
            return float(np.exp(np.interp(
                np.log(TARGET_ERROR), np.log([tight["error"], loose["error"]]),
                np.log([tight["seconds"], loose["seconds"]]))))
    return np.inf


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        if name == "mixture":
            one, several = (run["seconds"]["stepping"] / run["slow_evaluations"] for run in runs)
            into.add_target(f"A stage with {SPECIES} species, over as many scalar ones", name,
                            several / SPECIES / one, most=1)
        elif name == "hydrogen":
            for rate, slow, fast in zip(RATES, runs, runs[1:]):
                into.add_target("A reaction that is a million times as fast", f"from {rate}",
                                fast["seconds"]["stepping"] / slow["seconds"]["stepping"], most=3)
        else:
            seconds = {method: seconds_at_the_target([r for r in runs if r["method"] == method])
                       for method in dict.fromkeys(run["method"] for run in runs)}
            into.add_row(f"Seconds to a relative error of {TARGET_ERROR:g}", {
                "Problem": name} | {method: f"{time:.3g}" for method, time in seconds.items()})
            best = min(time for method, time in seconds.items() if method.startswith("CVODE"))
            for method in ("mrock2", "mrkc2"):
                into.add_target(f"Species: the best CVODE over {method}", name,
                                best / seconds[method], 3)
