"""Runs a parameter file over a sequence of step sizes, tolerances or meshes.

It prints the errors at the end time with their observed orders, and saves them as
convergence.csv and convergence.png.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from . import style, table
from .command import InputError, make_parser, positive_number, reporting_errors, whole_number
from .study import Case, Study, vary_mesh, vary_step_size, vary_tolerance


def tabulate(study: Study) -> list[table.Row]:
    counts = ["steps", "slow_evaluations"]
    if study.quantity == "refinements":
        counts.insert(0, "vertices")
    rows: list[table.Row] = []
    for number, sample in enumerate(study.samples):
        row: dict[str, float | None] = {study.quantity: sample.value}
        row |= {key.replace("_", " "): sample.run.summary[key] for key in counts}
        for norm, error in sample.errors.items():
            row |= {f"{norm} error": error, f"{norm} order": study.orders(norm)[number]}
        rows.append(row)
    return rows


def draw(study: Study) -> Figure:
    figure, (by_scale, by_work) = style.panels(columns=2)
    figure.suptitle(study.measure)
    scales = [sample.scale for sample in study.samples]
    work = [sample.run.summary["slow_evaluations"] for sample in study.samples]
    for norm in study.norms:
        errors = [sample.errors[norm] for sample in study.samples]
        by_scale.plot(scales, errors, "o-", label=norm)
        by_work.plot(work, errors, "o-")

    by_scale.set(xlabel=study.quantity, ylabel="error", xscale="log")
    by_work.set(xlabel="slow evaluations", xscale="log")
    extremes = [min(work), max(work)]
    style.label_ticks(by_work, extremes, [str(count) for count in extremes])
    if (smallest := min(min(sample.errors.values()) for sample in study.samples)) > 0:
        by_work.set_yscale("log")
        for order in [1] if study.quantity == "tolerance" else [1, 2]:
            style.draw_slope(by_scale, order, scales, smallest / 2)
    style.label_ticks(by_scale, scales, [f"{sample.value:.3g}" for sample in study.samples])
    by_scale.legend()
    return figure


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' is not like \"Time/End time=2\"")
    return name, value


def _make_parser() -> argparse.ArgumentParser:
    parser = make_parser("converge", __doc__)
    parser.add_argument("file", type=Path, metavar="FILE.prm")
    sequence = parser.add_mutually_exclusive_group(required=True)
    sequence.add_argument("--step-sizes", type=positive_number, nargs="+", metavar="TAU",
                          help="fixed step sizes, as 0.1 0.05 or 1/8 1/16")
    sequence.add_argument("--tolerances", type=positive_number, nargs="+", metavar="TOL",
                          help="relative tolerances; the absolute one follows in proportion")
    sequence.add_argument("--refinements", type=whole_number, nargs="+", metavar="N",
                          help="how often to halve every cell of the file's mesh, as 0 1 2")
    parser.add_argument("--first-step-size", type=positive_number, metavar="TAU",
                        help="with --refinements: a fixed step for the coarsest mesh, which is "
                             "halved with the cells")
    parser.add_argument("--set", type=_assignment, action="append", default=[],
                        metavar="ENTRY=VALUE", help='replace an entry, as "Time/End time=2"')
    parser.add_argument("-o", "--output", type=Path, metavar="DIR",
                        help="for the runs, the table and the plot (default: output/FILE-converge)")
    return parser


def _conduct(options: argparse.Namespace, directory: Path) -> Study:
    if options.first_step_size and not options.refinements:
        raise InputError("--first-step-size goes with --refinements")
    values = sorted(set(options.step_sizes or options.tolerances or options.refinements))
    if len(values) < 2:
        raise InputError("an order takes at least two different values")
    case = Case(options.file, dict(options.set), directory)
    if options.step_sizes:
        return vary_step_size(case, values[::-1])
    if options.tolerances:
        return vary_tolerance(case, values[::-1])
    return vary_mesh(case, values, options.first_step_size)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _make_parser()
    options = parser.parse_args(arguments)
    with reporting_errors(parser):
        directory = options.output or Path("output", f"{options.file.stem}-converge")
        study = _conduct(options, directory)
        rows = tabulate(study)
        print(f"{study.measure}:", table.as_text(rows), *study.remarks, sep="\n\n")
        table.write_csv(rows, directory / "convergence.csv")
        style.save(draw(study), directory / "convergence.png")
        print(f"\nWrote {directory / 'convergence.csv'} and {directory / 'convergence.png'}")


if __name__ == "__main__":
    main()
