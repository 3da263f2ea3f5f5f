import re
import subprocess

import pytest
from program import ROOT, solve, table

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"


def blocks(page, language=r"\w*"):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S)
    return [text for tag, text in fenced if re.fullmatch(language, tag)]


def parameter_files(page):
    """The blocks that state a whole problem, and need no file of the reader's own."""
    return [text for text in blocks(page) if re.search(r"^subsection (Mesh|ODE)\b", text, re.M)
            and re.search(r"^subsection (ODE|Equation|Species|Material|Boundary)\b", text, re.M)
            and not re.search(r"set File *=(?! *\.\./meshes/)", text)]


def test_every_link_between_the_pages_leads_to_a_file():
    for page in PAGES:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)  # [](...) is also C++
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_gallery_has_every_example_with_its_picture():
    gallery = (ROOT / "docs/gallery.md").read_text()
    for example in (ROOT / "prm").glob("*.prm"):
        assert f"](../prm/{example.name})" in gallery
        assert f"](images/gallery-{example.stem}.png)" in gallery


@pytest.mark.parametrize("text", [
    pytest.param(text, id=f"{page.stem}-{number}") for page in PAGES if page != TUTORIAL
    for number, text in enumerate(parameter_files(page), 1)])
def test_a_printed_parameter_file_runs(text, tmp_path):
    (tmp_path / "meshes").symlink_to(ROOT / "meshes")
    file = tmp_path / "prm/printed.prm"
    file.parent.mkdir()
    file.write_text(text)
    end = re.search(r"set End time *=([^#\n]*)", text)
    shorter = f"Time/End time=({end[1].strip() if end else 1})/10"
    solve(tmp_path / "out", [shorter], "--threads", "1", file=file)


def test_the_readme_prints_a_parameter_file():
    assert parameter_files(ROOT / "README.md")


def test_the_tutorial_prints_the_files_that_it_runs():
    (geometry,), (problem,) = blocks(TUTORIAL, "geo"), parameter_files(TUTORIAL)
    assert (ROOT / "meshes/hot_spot.geo").read_text().endswith(geometry)
    assert (ROOT / "prm/hot_spot.prm").read_text().endswith(problem)


def test_the_files_of_the_tutorial_give_the_temperatures_that_it_prints(tmp_path):
    geometry, problem = tmp_path / "meshes/hot_spot.geo", tmp_path / "prm/hot_spot.prm"
    for file, (text,) in (geometry, blocks(TUTORIAL, "geo")), (problem, parameter_files(TUTORIAL)):
        file.parent.mkdir()
        file.write_text(text)
    subprocess.run(["gmsh", "-3", geometry], check=True, capture_output=True)
    solve(tmp_path / "out", [], "--threads", "1", file=problem)
    (printed,) = (text for text in blocks(TUTORIAL) if re.fullmatch(r"[\d.,]+\n", text))
    # Another version of Gmsh makes another mesh.
    assert table(tmp_path / "out", "probes.csv")[-1] == pytest.approx(
        [float(number) for number in printed.split(",")], rel=0.01)
