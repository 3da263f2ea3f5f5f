"""The stability polynomials, and the multirate methods on the test equation, for s = m = 10."""

import csv
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import style
from ..field import Reals
from ..runner import call
from .laboratory import RELAXED, STANDARD, Laboratory

#: The paper claims the relaxed rule to be stable for η λ below this.
SCALE_SEPARATION = -8
RULES = {"standard": STANDARD.colour, "relaxed": RELAXED.colour}


@dataclass(frozen=True)
class Curve:
    z: Reals
    values: Reals

    def draw(self, axes: Axes, colour: str | None = None, label: str | None = None) -> None:
        axes.plot(self.z, self.values, color=colour, label=label, linewidth=1.1)


def reproduce(laboratory: Laboratory) -> None:
    curves = _parse(call([str(laboratory.stability_program)]))
    laboratory.save("polynomials", _draw_polynomials(curves))
    laboratory.save("multirate", _draw_multirate(curves))

    laboratory.compare("ROCK2's stability length at s = 10", "about 81",
                       f"{-curves['rock2'].z.min():.1f}")
    for method, name in ("mrkc", "mRKC"), ("mrock2", "mROCK2"):
        largest = np.abs(curves[f"{method} standard outer"].values).max()
        laboratory.compare(f"{name}, standard rule: largest amplification", "at most 1",
                           f"{largest:.3f}")
    relaxed = curves["mrock2 relaxed outer"]
    sizes = np.abs(relaxed.values)
    laboratory.compare(f"mROCK2, relaxed rule: the same for ηλ < {SCALE_SEPARATION}", "at most 1",
                       f"{sizes[relaxed.z < SCALE_SEPARATION].max():.3f}")
    laboratory.compare("mROCK2, relaxed rule: the same for all ηλ", "no claim",
                       f"{sizes.max():.3g}")


def _parse(text: str) -> dict[str, Curve]:
    points = defaultdict(list)
    for row in csv.DictReader(text.splitlines()):
        points[row["curve"]].append((float(row["z"]), float(row["value"])))
    return {name: Curve(*np.transpose(pairs)) for name, pairs in points.items()}


def _draw_polynomials(curves: dict[str, Curve]) -> Figure:
    figure, (rkc, rock2) = style.panels(rows=2, size=(8.4, 2.1))
    for name, curve in curves.items():
        method, _, damping = name.partition(" ")
        if method == "rkc1":
            curve.draw(rkc, label=f"ε = {damping}")
    rkc.set(title="RKC with 10 stages and the damping ε", ylabel="$P_m(z)$")
    rkc.legend(loc="upper left", bbox_to_anchor=(1, 1))
    curves["rock2"].draw(rock2)
    rock2.set(title="ROCK2 with 10 stages", xlabel="z", ylabel="$R_s(z)$")
    for axes in rkc, rock2:
        _shade_stable(axes, -1, 1)
    return figure


def _draw_multirate(curves: dict[str, Curve]) -> Figure:
    figure, panels = style.panels(3, 2, size=(4.4, 1.9), share_x=True)
    for column, name in enumerate(["mRKC", "mROCK2"]):
        inner, *outer = panels[column::2]
        for axes, (rule, colour) in zip(outer, RULES.items()):
            curves[f"{name.lower()} {rule} inner"].draw(inner, colour)
            curves[f"{name.lower()} {rule} outer"].draw(axes, colour)
            axes.set(title=f"{name}: stability function, {rule} rule", ylim=(-1.4, 1.4))
            _shade_stable(axes, -1, 1)
        inner.set_title(f"{name}: inner function over $\\ell_s$, both rules")
        _shade_stable(inner, -1, 0)
        outer[-1].set_xlabel("ηλ")
    for axes in panels:
        axes.axvline(SCALE_SEPARATION, color=style.RED, linestyle=":")
    return figure


def _shade_stable(axes: Axes, lower: float, upper: float) -> None:
    axes.axhspan(lower, upper, color=style.GREY, alpha=0.1, linewidth=0)
