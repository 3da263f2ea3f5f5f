"""Time against error, for our methods and the implicit baselines."""

from operator import itemgetter
from pathlib import Path
from statistics import geometric_mean

from matplotlib import ticker
from matplotlib.axes import Axes

from .. import style
from .workshop import PARTS, USUAL, Record, Report, Workshop, is_part

PROBLEMS = [*USUAL, *PARTS]
TARGET_ERROR = 1e-3
OURS = ["mRKC2, adaptive", "mRKC2, fixed steps", "mROCK2, adaptive", "mROCK2, fixed steps", "auto",
        "implicit"]
BASELINES = ["BDF2, CHOLMOD"] + [
    f"{method}, {solver}" for method in ("BDF2", "SUNDIALS") for solver in ("Jacobi", "IC", "AMG")]

#: The least speed over that of the best baseline, for the problems in USUAL.
TARGETS = {"mROCK2, adaptive": (0.7, 1, 1.3, 2.5), "mRKC2, adaptive": (1, 2, 2.5, 5),
           "auto": (1, 2, 2.5, 5, 1)}


def measure(workshop: Workshop, name: str) -> list[Record]:
    return workshop.measure("solvers", workshop.usual(name))


def report(results: dict[str, list[Record]], into: Report, workshop: Workshop) -> None:
    on_parts: dict[str, list[float]] = {"mRKC2, adaptive": [], "auto": []}
    for name, (sizes, *runs) in results.items():
        best = fastest(runs)
        seconds = {method: run["seconds"] for method, run in best.items()}
        baseline = min(seconds[method] for method in BASELINES if method in best)
        for method in OURS + BASELINES:
            attempts = [run for run in runs if run["method"] == method]
            into.add_row(f"{Path(name).name}: {sizes['unknowns']} vertices",
                         _row(method, attempts, best.get(method), baseline))
        _add_targets(into, Path(name).name, seconds, baseline)
        for method, speeds in on_parts.items():
            speeds += [baseline / seconds[method]] if is_part(name) and method in best else []
    for method, speeds in on_parts.items():
        if speeds:
            into.add_target(f"Over the best baseline: {method}", "parts, geometric mean",
                            geometric_mean(speeds), 2)
    _draw({name: results[name][1:] for name in PROBLEMS if name in results}, workshop)


def _add_targets(into: Report, name: str, seconds: dict[str, float], baseline: float) -> None:
    for method, targets in TARGETS.items():
        least = dict(zip(USUAL, targets)).get(name, 0.9 if method == "auto" else None)
        if least and method in seconds:
            into.add_target(f"Over the best baseline: {method}", name, baseline / seconds[method],
                            least)
    for ratio, ours, others, most in (
            ("mRKC2: adaptive over fixed steps", OURS[0], [OURS[1]], 1.2),
            ("mROCK2: adaptive over fixed steps", OURS[2], [OURS[3]], 1.2),
            ("auto over the faster pure method", "auto", [OURS[0], "implicit"], 1.25)):
        rivals = [seconds[other] for other in others if other in seconds]
        if ours in seconds and rivals:
            into.add_target(ratio, name, seconds[ours] / min(rivals), most=most)


def _draw(results: dict[str, list[Record]], workshop: Workshop) -> None:
    figure, panels = style.panels(3, 3)
    for axes, (name, runs) in zip(panels, results.items()):
        _draw_one(axes, name, runs)
    for axes in panels[len(results):]:
        axes.axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center", ncols=2)
    style.save(figure, workshop.output / "work-precision.png")


def _draw_one(axes: Axes, name: str, runs: list[Record]) -> None:
    for method, marker in zip(OURS + BASELINES, "osD^v<>PX*hpd"):
        points = _least_seconds([run for run in runs if run["method"] == method])
        axes.loglog(list(points), list(points.values()), label=method, marker=marker,
                    linestyle="-" if method in OURS else "none")
    axes.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    axes.axvline(TARGET_ERROR, color=style.GREY, linewidth=1)
    axes.set(title=name, xlabel="relative L² error", ylabel="seconds", xlim=(1e-4, 1e-2))


def fastest(runs: list[Record]) -> dict[str, Record]:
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


def _row(method: str, attempts: list[Record], best: Record | None, baseline: float) -> Record:
    if best is None:
        limit = max((run.get("given_up_after", 0) for run in attempts), default=0)
        verdict = f"given up after {limit:.3g}" if limit else "missed the error"
        return {"Method": method, "Seconds": verdict, "Speed": "", "Steps": "", "Error": ""}
    return {"Method": method, "Seconds": f"{best['seconds']:.3g}",
            "Speed": f"{baseline / best['seconds']:.3g}", "Steps": str(best["steps"]),
            "Error": f"{best['error']:.1e}"}
