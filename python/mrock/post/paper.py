"""Redraws the results of the mROCK2 paper with mrock's own integrators.

It saves the figures, and sets the paper's numbers beside ours in results.md.
"""

import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from . import table
from .command import InputError, make_parser, report_progress, reporting_errors
from .experiments import lshape, robertson, speed_up, square, stability
from .experiments.laboratory import Laboratory

EXPERIMENTS = {
    "stability": stability.reproduce,
    "speed-up": speed_up.reproduce,
    "robertson": robertson.reproduce,
    "square": square.reproduce,
    "lshape": lshape.reproduce,
}


def reproduce(names: Sequence[str], laboratory: Laboratory) -> None:
    for name in names:
        report_progress(f"Reproducing {name}")
        EXPERIMENTS[name](laboratory)
    comparison = table.as_text([asdict(finding) for finding in laboratory.findings])
    sections = {"The paper's numbers and ours": comparison} | laboratory.tables
    results = "\n".join(f"## {title}\n\n{text}\n" for title, text in sections.items())
    (laboratory.output / "results.md").write_text(results, encoding="utf-8")
    print(f"{comparison}\n\nThe figures and results.md are in {laboratory.output}")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser("paper", __doc__)
    parser.add_argument("--stability", type=Path, required=True, metavar="PROGRAM",
                        help="the program stability_functions")
    parser.add_argument("--examples", type=Path, required=True, metavar="PRM_FOLDER",
                        help="the folder with heat.prm, lshape.prm and robertson.prm")
    parser.add_argument("-o", "--output", type=Path, default=Path("output/paper"), metavar="DIR",
                        help="for the figures and the tables (default: %(default)s)")
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS),
                        metavar="NAME", help="take only some of: %(choices)s")
    options = parser.parse_args(arguments)
    with reporting_errors(parser), tempfile.TemporaryDirectory() as scratch:
        if not options.stability.is_file():
            raise InputError(f"there is no program {options.stability}")
        if not options.examples.is_dir():
            raise InputError(f"there is no folder {options.examples}")
        options.output.mkdir(parents=True, exist_ok=True)
        reproduce(options.only, Laboratory(options.stability.resolve(), options.examples,
                                           options.output, Path(scratch)))


if __name__ == "__main__":
    main()
