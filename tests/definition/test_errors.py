import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reportgen
from reportgen.definition.read import parse_definition
from reportgen.errors import InputError
from tests.helpers import DATA, DEFINITION, run, write_comparison


def problems(text):
    with pytest.raises(InputError) as caught:
        parse_definition(text)
    return [str(problem) for problem in caught.value.problems]


def test_every_mistake_is_reported_in_one_run_with_its_line():
    text = DEFINITION.replace("title:", "titel:").replace("pilot: A", "pilot: Z").replace("unit:", "unitt:")
    assert problems(text + "    coverage: {k: two}\n") == [
        "comparison.yaml, line 4: The key 'titel' is not known here. Did you mean 'title'?",
        "comparison.yaml, line 6: 'Z' is not the id of any of the participants. Use one of: A, B, C.",
        "comparison.yaml, line 14: The key 'unitt' is not known here. Did you mean 'unit'?",
        "comparison.yaml, line 16: 'k' must be a number, not 'two'. "
        "Write it with a decimal point and without its unit.",
    ]


@pytest.mark.parametrize(
    ("addition", "words"),
    [
        ("    reference: {method: weigthed-mean}", "Did you mean 'weighted-mean'?"),
        ("    reference: {exclude: {C: }}", "An exclusion needs a reason"),
        ("    reference: {exclude: {D: Late}}", "'D' is not the id of any of the participants"),
        ("    reference: {value: 1, u: 0.1}", "Add 'method: given'"),
        ("    coverage: {k: 1,96}", "numbers take a decimal point"),
        ("    coverage: {probability: 95}", "must be less than 1"),
        ("    coverage: {k: 2, probability: 0.95}", "Keep 'k' or 'probability'"),
        ("    unit: g", "given twice (first on line 14)"),
        ("    type_b: shared", "no meaning in the scheme 'results'"),
        ("    budgets: [../other/budget.csv]", "not inside the comparison's folder"),
        ("    budgets: ['C:\\budget.csv']", "not inside the comparison's folder"),
        ("    conditions: {t: {valeu: 23}}", "Did you mean 'value'?"),
        ("date: 03/04/2017", "Write it year first"),
        ("family: [../secret]", "cannot be an id"),
        ("standards: [{id: X", "not valid YAML"),
    ],
)
def test_a_mistake_names_its_line_and_its_mend(addition, words):
    (message,) = problems(f"{DEFINITION}{addition}\n")
    assert message.startswith("comparison.yaml, line 16: ")
    assert words in message


def test_a_newer_format_is_refused():
    assert "upgrade reportgen" in problems(DEFINITION.replace("format: 1", "format: 2"))[0]


def test_names_stay_as_typed():
    definition, _ = parse_definition(
        DEFINITION.replace("id: B,", "id: 007, country: NO,").replace("id: C,", "id: 1.10,")
    )
    assert [(lab.id, lab.country) for lab in definition.participants[1:]] == [("007", "NO"), ("1.10", "")]


def test_aliases_that_multiply_and_deep_nesting_are_refused():
    layers = "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))
    assert "limit" in problems("a0: &a0 [x]\n" + layers)[0]
    assert "limit" in problems("a: " + "[" * 300 + "]" * 300)[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_definition_may_be_saved_as_windows_saves_it(tmp_path, encoding):
    text = DEFINITION.replace("mg/kg", "µg/g").replace("\n", "\r\n")
    results = reportgen.analyse(write_comparison(tmp_path, text.encode(encoding)))
    assert results.to_dict()["measurands"]["lead"]["unit"] == "µg/g"


def test_a_series_cannot_be_a_link_out_of_the_folder(tmp_path):
    (tmp_path / "outside.csv").write_text(DATA)
    folder = write_comparison(tmp_path / "demo", files={"data/.keep": ""})
    (folder / "data/lead.csv").symlink_to(tmp_path / "outside.csv")
    result = run("analyse", folder)
    assert result.exit_code == 2
    assert "outside the comparison's folder" in result.stderr


_PIECES = st.text(max_size=12) | st.sampled_from([*"[]{}:,&*!|>'\"%@-\n\t", "null", "1e999", ".nan", "<<", "---"])


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.integers(0, len(DEFINITION)), st.integers(0, 30), st.lists(_PIECES, max_size=4))
def test_any_text_gives_a_definition_or_a_located_error(start, length, pieces):
    try:
        definition, _ = parse_definition(DEFINITION[:start] + "".join(pieces) + DEFINITION[start + length :])
    except InputError as error:
        assert all(problem.place.line >= 1 for problem in error.problems)
    else:
        assert definition.format == 1
