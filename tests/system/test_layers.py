"""The folders of src/ show the design: no cycles among them, and none that takes over."""

import re
from graphlib import TopologicalSorter

from program import ROOT

SOURCE = ROOT / "src"
FILES = [file.relative_to(SOURCE) for file in SOURCE.rglob("*") if file.suffix in (".h", ".cc")]
INCLUDES = [(file, SOURCE.joinpath(target).relative_to(SOURCE)) for file in FILES
            for target in re.findall(r'^#include "(.*)"', (SOURCE / file).read_text(), re.M)]


def includes_below(parent):
    """What each part of a folder includes of the others. Its loose files are the part ""."""
    def part(file):
        inner = file.parts[len(parent):]
        return inner[0] if len(inner) > 1 else ""

    graph = {}
    for file, target in INCLUDES:
        if file.parts[:len(parent)] == target.parts[:len(parent)] == parent:
            graph.setdefault(part(file), set()).update({part(target)} - {part(file)})
    return graph


def test_no_folders_include_each_other_at_any_depth():
    for parent in {folder.parts for file in FILES for folder in file.parents}:
        TopologicalSorter(includes_below(parent)).prepare()  # names the cycle, if there is one


def test_no_folder_holds_a_fifth_of_the_source():
    lines = {}
    for file in FILES:
        count = len((SOURCE / file).read_text().splitlines())
        lines[file.parts[0]] = lines.get(file.parts[0], 0) + count
    assert [folder for folder in lines if lines[folder] >= sum(lines.values()) / 5] == []


def test_only_the_clients_of_a_simulation_include_the_parser():
    users = {folder for folder, used in includes_below(()).items() if "input" in used}
    assert users == {"app", "session", "python"}


def test_the_architecture_page_matches_the_includes():
    """A row names the folders that its own includes, but not those that they include in turn."""
    page = (ROOT / "docs/architecture.md").read_text().split("## Folders")[1].split("\n## ")[0]
    stated = {folder: set(re.findall(r"`(\w+)`", includes))
              for folder, includes in re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|", page, re.M)}
    found = includes_below(())
    below = {}
    for folder in TopologicalSorter(found).static_order():
        below[folder] = found[folder].union(*(below[used] for used in found[folder]))
    assert stated == {folder: used.difference(*(below[each] for each in used))
                      for folder, used in found.items()}
