import re

from program import ROOT


def test_the_architecture_page_matches_the_includes():
    page = (ROOT / "docs/architecture.md").read_text().split("## ")[0]
    stated = {folder: set(re.findall(r"`(\w+)`", includes))
              for folder, includes in re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|", page, re.M)}
    found = {}
    for folder in filter(lambda path: path.is_dir(), (ROOT / "src").iterdir()):
        text = "".join(file.read_text() for file in folder.rglob("*.*"))
        found[folder.name] = set(re.findall(r'#include "(\w+)/', text)) - {folder.name}
    assert stated == found


def test_every_link_between_the_pages_leads_to_a_file():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)  # [](...) is also C++
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
