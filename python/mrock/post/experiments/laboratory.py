"""What the experiments share: the methods that they compare, and a place for their results."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import style, table
from ..results import Run
from ..runner import FIRST_AND_LAST_FRAME, Settings, run


@dataclass(frozen=True)
class Method:
    """A way to integrate, and its look in every figure."""

    name: str
    colour: str
    line: str
    settings: Settings = field(compare=False)

    def plot(self, axes: Axes, x: Sequence[float], y: Sequence[float], label: str = "") -> None:
        axes.loglog(x, y, self.line, color=self.colour, fillstyle="none", label=label or self.name)


def as_published(method: str, averaging: str = "standard") -> Settings:
    return {"Solver/Method": method, "Solver/Averaging": averaging,
            "Solver/Control averaging error": "false"}


ROCK2 = Method("ROCK2", style.RED, "s-", {"Solver/Method": "rock2"})
STANDARD = Method("mROCK2, standard", style.BLUE, "o-", as_published("mrock2"))
RELAXED = Method("mROCK2, relaxed", style.GREEN, "^--", as_published("mrock2", "relaxed"))


@dataclass(frozen=True)
class Finding:
    quantity: str
    paper: str
    mrock: str


@dataclass
class Laboratory:
    stability_program: Path
    examples: Path
    output: Path
    scratch: Path
    findings: list[Finding] = field(default_factory=list)
    tables: dict[str, str] = field(default_factory=dict)

    def solve(self, example: str, method: Method, settings: Settings) -> Run:
        return run(self.examples / f"{example}.prm", Path(tempfile.mkdtemp(dir=self.scratch)),
                   {**FIRST_AND_LAST_FRAME, **method.settings, **settings})

    def compare(self, quantity: str, paper: str, ours: str) -> None:
        self.findings.append(Finding(quantity, paper, ours))

    def tabulate(self, title: str, rows: Sequence[table.Row]) -> None:
        self.tables[title] = table.as_text(rows)

    def save(self, name: str, figure: Figure) -> None:
        style.save(figure, self.output / f"paper-{name}.png")


def values(runs: Sequence[Run], key: str) -> list[float]:
    """One entry of each run's summary."""
    return [run.summary[key] for run in runs]


def span(numbers: Sequence[float], notation: str) -> str:
    """The range of some numbers, as "1.5 to 2.5"."""
    least, most = format(min(numbers), notation), format(max(numbers), notation)
    return least if least == most else f"{least} to {most}"
