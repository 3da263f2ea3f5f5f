"""Measures whole jobs, the kernels and the solvers, and writes tables and plots.

Measurements are kept in the output directory. With --only or --problems, the others come from
there. Each ratio is from one process, or from runs that follow each other.
"""

import json
from collections.abc import Sequence
from pathlib import Path

from . import table
from .benchmarks import (adaptivity, cooling, enclosure, growth, jobs, kernels, nonlinear, ranks,
                         rebuilds, single_rate, solvers, sources, species, wall)
from .benchmarks.workshop import Report, Workshop, build_commit
from .command import make_parser, reporting_errors

PARTS = {"jobs": jobs, "solvers": solvers, "kernels": kernels, "sources": sources, "ranks": ranks,
         "cooling": cooling, "rock2": single_rate, "nonlinear": nonlinear, "species": species,
         "rebuilds": rebuilds, "growth": growth, "adaptivity": adaptivity, "wall": wall,
         "enclosure": enclosure}
PROBLEMS = [*jobs.PROBLEMS, *solvers.PROBLEMS, "laser", *species.PROBLEMS, *growth.PROBLEMS,
            *adaptivity.PROBLEMS, *wall.PROBLEMS, *enclosure.PROBLEMS, "many"]

#: The parts that take the user's own files, by their ending.
OWN_FILES = {".msh": solvers, ".prm": jobs}


def benchmark(workshop: Workshop, parts: Sequence[str], problems: Sequence[str]) -> str:
    report = Report()
    for title, part in PARTS.items():
        results = {}
        own_parts = [name for name in problems if OWN_FILES.get(Path(name).suffix) is part]
        for name in part.PROBLEMS + own_parts:
            file = workshop.output / f"{title}-{Path(name).name}.json"
            if title in parts and name in problems:
                file.write_text(json.dumps(part.measure(workshop, name), indent=1))
            if file.exists():
                results[name] = json.loads(file.read_text())
        if results:
            part.report(results, report, workshop)
    targets = sorted(report.targets, key=lambda row: str(row["Ratio"]))
    heading = "Targets, which are for the full sizes" if workshop.is_quick else "Targets"
    return "\n".join(f"## {title}\n\n{table.as_text(rows)}\n"
                     for title, rows in ({heading: targets} | report.tables).items() if rows)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser("bench", __doc__)
    parser.add_argument("--program", type=Path, required=True, help="the program mrock_bench")
    parser.add_argument("--source", type=Path, required=True, help="the root of the checkout")
    parser.add_argument("--quick", action="store_true", help="small meshes, for a few minutes")
    parser.add_argument("--only", nargs="*", choices=PARTS, default=list(PARTS))
    parser.add_argument("--problems", nargs="+", default=PROBLEMS, metavar="NAME",
                        help=f"some of {', '.join(PROBLEMS)}, .msh files of parts, or .prm "
                        "files of jobs")
    parser.add_argument("--against", metavar="COMMIT", help="time the jobs with its build too")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR",
                        help="default: output/bench, or output/bench-quick")
    options = parser.parse_args(arguments)
    for name in options.problems:
        if name not in PROBLEMS and not (Path(name).suffix in OWN_FILES and Path(name).is_file()):
            parser.error(f"{name} is neither a benchmark problem nor a .msh or .prm file")
    output = options.output or Path("output/bench-quick" if options.quick else "output/bench")
    with reporting_errors(parser):
        output.mkdir(parents=True, exist_ok=True)
        rival = build_commit(options.source, options.against, output) if options.against else None
        text = benchmark(Workshop(options.program, options.source, output, options.quick, rival),
                         options.only, options.problems)
        (output / "results.md").write_text(text, encoding="utf-8")
        print(f"{text}\nThe tables and the plots are in {output}")


if __name__ == "__main__":
    main()
