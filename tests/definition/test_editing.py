"""A definition's values change in its text, and nothing else does. ruamel.yaml's own loader is the judge."""

import copy
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from reportgen.definition.editing import rewritten, values_of
from reportgen.definition.new import create, examples

TEXT = """\
# opening
pilot:   A   # spaced
labs:
- {id: A}  # first
- id: B
  name: 'Bee'   # quoted
empty:
notes: |
  Two
  lines
measurands:
  - &m
    id: one
    reference:
      method: mean  # why
      # exclude: {A: no}
  - <<: *m
    id: two
# closing
"""


def changed(change, text=TEXT):
    change(data := values_of(text))
    return rewritten(text, data)


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (lambda d: d.update(pilot="B"), "  A   #", "  B   #"),
        (lambda d: d["labs"][0].update(name="x, y"), "{id: A}", '{id: A, name: "x, y"}'),
        (lambda d: d["labs"].append({"id": "C"}), "# quoted\n", "# quoted\n- {id: C}\n"),
        (lambda d: d["labs"].pop(0), "- {id: A}  # first", "# - {id: A}  # first"),
        (lambda d: d["labs"][1].pop("id"), "id: B\n  ", ""),
        (lambda d: d.update(empty="full"), "empty:", "empty: full"),
        (lambda d: d.update(notes="One"), "|\n  Two\n  lines", "One"),
        (lambda d: d.update(date="2030-01-02"), "id: two\n", "id: two\ndate: 2030-01-02\n"),
        (
            lambda d: d["measurands"][1]["reference"].update(method="gls"),
            "two\n",
            "two\n    reference: {method: gls}\n",
        ),
    ],
)
def test_only_the_value_changes(change, old, new):
    assert changed(change) == TEXT.replace(old, new)


def test_a_change_to_an_anchor_does_not_reach_those_that_take_from_it():
    text = changed(lambda d: d["measurands"][0]["reference"].update(method="median"))
    assert [item["reference"]["method"] for item in YAML(typ="safe").load(text)["measurands"]] == ["median", "mean"]
    text = changed(lambda d: d["measurands"].pop(0))
    assert YAML(typ="safe").load(text)["measurands"] == [{"id": "two", "reference": {"method": "mean"}}]


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    made = (create(tmp_path_factory.mktemp("new") / "k1", field=field) for field in examples("field"))
    return [path.read_text(encoding="utf-8") for path in made]


@settings(max_examples=40, deadline=None)
@given(data=st.data(), words=st.text(st.characters(exclude_categories=("C", "Zl", "Zp")), min_size=1, max_size=12))
def test_any_reason_goes_into_any_example_and_every_comment_stays(texts, data, words):
    text = data.draw(st.sampled_from(texts))
    wanted = copy.deepcopy(values_of(text))
    measurand = data.draw(st.sampled_from(wanted["measurands"]))
    measurand["reference"] = {"method": "median", "exclude": {"B": words}}
    wanted["schedule"].pop(data.draw(st.integers(0, 2)))
    new = rewritten(text, wanted)
    assert values_of(new) == wanted
    assert all(comment in new for comment in re.findall(r"# .*", text))
