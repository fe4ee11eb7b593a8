"""Two sets of gauge blocks with the same nominal lengths."""

import pytest

from reportgen.building.compose import compose
from reportgen.building.records import Request
from reportgen.document.nodes import Heading
from reportgen.document.walk import find
from tests.designs.helper import comparison, table

LENGTHS = (1, 2, 3, 5, 7, 10, 25, 80, 100)


@pytest.fixture(scope="module", params=["named alike", "grouped"])
def report(request, tmp_path_factory):
    grouped = request.param == "grouped"
    measurands = [
        {
            "id": f"{material}-{length}",
            "name": f"{length} mm {material[0] if grouped else material} gauge block",
            "quantity": "Deviation from nominal length",
            "unit": "nm",
            "parameter": {"name": "Nominal length", "value": length, "unit": "mm"},
            "series": ["data/m.csv"],
        }
        | ({"group": material.title()} if grouped else {})
        for material in ("steel", "ceramic")
        for length in LENGTHS
    ]
    rows = [
        (lab, item["id"], (7 * n + 5 * i) % 13, 10) for n, item in enumerate(measurands) for i, lab in enumerate("ABC")
    ]
    folder = comparison(
        tmp_path_factory.mktemp("blocks"),
        table("lab,measurand,value,u", rows),
        top={"measurands": measurands},
        files={"text/results-ceramic-100.md": "One face of this block was worn.\n"},
    )
    (document,) = compose(folder, Request(only=("draft-b",))).documents
    return document


def test_each_run_has_a_heading_of_its_own(report):
    headings = ["".join(find(heading.text, str)).lower() for heading in find(report.blocks, Heading)]
    for material, other in (("steel", "ceramic"), ("ceramic", "steel")):
        assert any(material in text and other not in text and "nominal length" in text for text in headings)
    assert not any("25" in text for text in headings)


def test_the_pilots_text_on_a_measurand_of_a_condensed_run_is_printed(report):
    assert "".join(find(report.blocks, str)).count("One face of this block was worn.") == 1
