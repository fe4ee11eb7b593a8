"""The made-up comparisons in inputs/, each a sample of a way to get a wrong verdict, and the text of a report."""

import csv
import re
import shutil
from pathlib import Path

import lxml.html

import reportgen
from tests.helpers import run

INPUTS = Path(__file__).with_name("inputs")


def analysed(name):
    return reportgen.analyse(INPUTS / name).to_dict()["measurands"]["m"]


def copied(name, parent):
    return Path(shutil.copytree(INPUTS / name, parent / name))


def built(name, out, document="draft-b"):
    """The output folder, and the document's text."""
    result = run("build", INPUTS / name, "--out", out / "out", "--only", document, "--format", "html")
    assert result.exit_code == 0, result.stderr
    (page,) = (out / "out").glob(f"*/{document}.html")
    root = lxml.html.parse(page).getroot()
    for hidden in root.xpath("//style|//script|//svg|//annotation|//nav"):
        hidden.drop_tree()
    return page.parent, re.sub(r"\s+", " ", root.text_content())


def table(path):
    """By laboratory, then by the header without its unit."""
    with path.open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    return {row[0]: {title.split("/")[0]: cell for title, cell in zip(header, row, strict=True)} for row in rows}


def findings(name):
    return " ".join(run("check", INPUTS / name).stdout.split())
