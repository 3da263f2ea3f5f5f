"""How time and memory grow with ten times the frames, materials, probes and species."""

from .workshop import Record, Report, Workshop

#: The smaller number of each.
SIZES = {"frames": 1000, "materials": 300, "probes": 1000, "species": 12}
PROBLEMS = list(SIZES)


def _problem(name: str, count: int) -> str:
    """What is added to a line of 3,000 cells, on which a profile relaxes in twenty steps."""
    if name == "frames":
        return (f"subsection Output\nset Interval = 1e-6/{count}\nend\n"
                "subsection Mesh\nset Cells per side = 10\nend\n"
                "subsection Time\nset Step size = adaptive\nend\n")
    if name == "materials":
        return "".join(f"subsection Material m{k}\nset Where = floor({count}*x) == {k}\n"
                       f"set Conductivity = 1 + {k}/{count}\nend\n" for k in range(count))
    if name == "probes":
        places = "; ".join(str(k / count) for k in range(count))
        return f"subsection Output\nset Probes = {places}\nend\n"
    return "".join(f"subsection Species s{k}\nset Initial value = x\n"
                   f"set Source = s{max(k - 1, 0)} - 2*s{k}\nend\n" for k in range(count))


def measure(workshop: Workshop, name: str) -> list[Record]:
    runs = []
    for count in (SIZES[name], 10 * SIZES[name]):
        own = _problem(name, count)
        file = workshop.output / f"{name}-{count}.prm"
        file.write_text(
            "subsection Mesh\nset Shape = line\n"
            + ("" if name == "frames" else "set Cells per side = 3000\n") + "end\n"
            + "subsection Time\nset End time = 1e-6\n"
            + ("" if name == "frames" else "set Step size = 5e-8\n") + "end\n"
            + ("" if name == "species" else "subsection Equation\nset Initial value = x\nend\n")
            + own)
        runs.append(workshop.solve((str(file), count), []))
    return runs


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, (few, many) in results.items():
        into.add_target("The time with ten times as many", name,
                        many["seconds"]["total"] / few["seconds"]["total"], most=13)
        into.add_target("The memory with ten times as many", name, many["bytes"] / few["bytes"],
                        most=13)
