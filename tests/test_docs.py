import re
import runpy
from pathlib import Path

import pytest

from reportgen.definition.read import parse_definition

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_page_of_keys_is_current():
    generate = runpy.run_path(str(ROOT / "docs/generate.py"))
    assert (ROOT / "docs/keys.md").read_text("utf-8") == generate["keys_page"](), "Run: python docs/generate.py"


def test_the_upgrade_note_lists_every_correction():
    page = runpy.run_path(str(ROOT / "docs/generate.py"))["upgrading_page"]()
    assert (ROOT / "docs/upgrading.md").read_text("utf-8") == page, "Run: python docs/generate.py"


def test_the_manuals_whole_definition_is_valid():
    example = re.search(r"(?s)```yaml\n(.*?)```", (ROOT / "docs/definition.md").read_text("utf-8"))[1]
    assert parse_definition(example)[0].id == "demo-k1"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", words).lower().replace(" ", "-") for words in headings]
