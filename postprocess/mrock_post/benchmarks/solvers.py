"""Time against error, for mROCK2, the other explicit methods and the implicit baselines."""

from operator import itemgetter

from matplotlib import ticker

from .. import style
from .workshop import USUAL, Record, Report, Workshop

PROBLEMS = list(USUAL)
TARGET_ERROR = 1e-3
OVER_IMPLICIT = {"L-gmsh": 0.5, "Fichera-gmsh": 1, "L-grid": 1, "Fichera-grid": 3}
METHODS = ["mROCK2, adaptive", "mROCK2, fixed steps", "ROCK2", "mRKC", "BDF2, CHOLMOD"] + [
    f"{method}, {solver}" for method in ("BDF2", "SUNDIALS") for solver in ("Jacobi", "IC", "AMG")]


def measure(workshop: Workshop, name: str) -> list[Record]:
    return workshop.measure("solvers", workshop.usual(name))


def report(results: dict[str, list[Record]], into: Report, workshop: Workshop) -> None:
    figure, panels = style.panels(2, 3)
    for axes, (name, (sizes, *runs)) in zip(panels, results.items()):
        best = _fastest(runs)
        ours = min(best[method]["seconds"] for method in best if method.startswith("mROCK2"))
        for k, method in enumerate(METHODS):
            attempts = [run for run in runs if run["method"] == method]
            into.add_row(f"{name}: {sizes['unknowns']} vertices, {sizes['fast_rows']} fast",
                         _row(method, attempts, best.get(method), ours))
            points = _least_seconds(attempts)
            axes.loglog(list(points), list(points.values()), label=method,
                        marker="osD^v<>PX*h"[k], linestyle="-" if k < 4 else "none")
        axes.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.axvline(TARGET_ERROR, color=style.GREY, linewidth=1)
        axes.set(title=name, xlabel="relative L² error", ylabel="seconds", xlim=(1e-4, 1e-2))

        implicit = [best[method]["seconds"] for method in METHODS[4:] if method in best]
        if name.endswith("gmsh") and "ROCK2" in best:
            into.add_target("ROCK2's time over mROCK2's", name, best["ROCK2"]["seconds"] / ours, 8)
        if name in OVER_IMPLICIT and implicit:
            into.add_target("The best implicit time over mROCK2's", name, min(implicit) / ours,
                            OVER_IMPLICIT[name])
    for axes in panels[len(results):]:
        axes.axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center")
    style.save(figure, workshop.output / "work-precision.png")


def _fastest(runs: list[Record]) -> dict[str, Record]:
    """For each method, its fastest run that met the error."""
    good = [run for run in runs if run.get("error", 1) <= TARGET_ERROR]
    good.sort(key=itemgetter("seconds"), reverse=True)
    return {run["method"]: run for run in good}


def _least_seconds(runs: list[Record]) -> dict[float, float]:
    """By ascending error. A run that was repeated counts once, with its best time."""
    seconds: dict[float, float] = {}
    for error, time in sorted((run["error"], run["seconds"]) for run in runs if "error" in run):
        seconds.setdefault(error, time)
    return seconds


def _row(method: str, attempts: list[Record], best: Record | None, ours: float) -> Record:
    if best is None:
        limit = max((run.get("given_up_after", 0) for run in attempts), default=0)
        verdict = f"given up after {limit:.3g}" if limit else "missed the error"
        return {"Method": method, "Seconds": verdict, "Over mROCK2": "", "Steps": "", "Error": ""}
    return {"Method": method, "Seconds": f"{best['seconds']:.3g}",
            "Over mROCK2": f"{best['seconds'] / ours:.3g}", "Steps": str(best["steps"]),
            "Error": f"{best['error']:.1e}"}
