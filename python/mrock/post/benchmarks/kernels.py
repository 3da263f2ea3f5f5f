"""One stage, the set-up and the memory, at a million unknowns and at a tenth of that."""

from .workshop import Record, Report, Workshop, dimension

Sizes = dict[str, tuple[float, float]]
SIZES: Sizes = {"L-gmsh": (1.17, 0.37), "Fichera-gmsh": (1.1, 0.48), "L-grid": (364, 1152),
                "Fichera-grid": (44, 104)}
QUICK_SIZES: Sizes = {"L-gmsh": (9, 3), "Fichera-gmsh": (5, 2), "L-grid": (48, 160),
                      "Fichera-grid": (12, 32)}
PROBLEMS = list(SIZES)


def measure(workshop: Workshop, name: str) -> list[Record]:
    return [workshop.measure("kernels", (name, size))[0]
            | workshop.solve((name, size), ["Time/End time=1e-9", "Time/Step size=1e-9"])
            for size in (QUICK_SIZES if workshop.is_quick else SIZES)[name]]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, (small, large) in results.items():
        for run in (small, large):
            into.add_row("One stage, in nanoseconds a row", {
                "Problem": name, "Vertices": run["unknowns"],
                **{kernel: f"{run[key]:.3g}" for kernel, key in (
                    ("stencil", "stencil"), ("stencil, in a step", "in_a_step"),
                    ("cells", "by_cells"), ("Trilinos", "trilinos"),
                    ("MatrixFree", "matrix_free"), ("Bytes a row", "bytes_per_row"))},
                "stencil, GB/s": f"{run['bytes_per_row'] / run['stencil']:.3g}",
                "Triad, GB/s": f"{run['bandwidth']:.3g}"})
        into.add_target("Trilinos' stage over the fused one", name,
                        large["trilinos"] / large["stencil"], 2 if name.endswith("gmsh") else 5)
        into.add_target("Set-up over create_triangulation", name,
                        large["seconds"]["setup"] / large["create_triangulation"], most=1.5)
        into.add_target("Peak memory, kB a vertex", name, large["bytes"] / large["unknowns"] / 1e3,
                        most=1 if dimension(name) == 2 else 3)

        # The sizes are not in a ratio of exactly ten, so the figures are scaled to it.
        scale = 10 * small["unknowns"] / large["unknowns"]
        for what, growth in (
                ("set-up", scale * large["seconds"]["setup"] / small["seconds"]["setup"]),
                ("memory", scale * large["bytes"] / small["bytes"]),
                ("stage in a step", 10 * large["in_a_step"] / small["in_a_step"])):
            into.add_target(f"Ten times the unknowns: {what}", name, growth, most=13)
