"""The slips of a new pilot: each is told once, with its file and its mend."""

from pathlib import Path

import pytest

from tests.forms.helper import fill, opened
from tests.helpers import DATA, DEFINITION, edit, run, write_comparison

QUICK = ("--format", "tex", "--only", "summary")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def demo(addition="", **files):
    return write_comparison("demo", DEFINITION + addition, {"data/lead.csv": DATA} | files)


def test_comparisons_with_one_id_are_refused_before_either_is_written():
    write_comparison("comparisons/a")
    run("build", "a", *QUICK)
    before = Path("build/demo-k1/summary.tex").stat().st_mtime_ns
    write_comparison("comparisons/b", DEFINITION.replace("demo-k1", "Demo-K1").replace("Laboratory", "Institute"))
    write_comparison("comparisons/c", DEFINITION.replace("demo-k1", "other"))
    result = run("build", "--all", *QUICK)
    assert result.exit_code == 2
    assert "a: error: comparison.yaml, line 2: The id 'demo-k1' is also that of b. Give each" in result.stderr
    assert "b: error: comparison.yaml, line 2: The id 'Demo-K1' is also that of a. Give each" in result.stderr
    assert Path("build/demo-k1/summary.tex").stat().st_mtime_ns == before
    assert "c: " in result.stderr.splitlines()[-1]
    assert run("build", "a", "comparisons/a", *QUICK).exit_code == 0


@pytest.mark.parametrize("bad", ["id: [", "id: [x]", DEFINITION.replace("pilot: A", "pilot: Z")])
def test_one_bad_comparison_does_not_stop_the_others(tmp_path, bad):
    write_comparison("comparisons/a", bad.replace("demo-k1", "a"))
    write_comparison("comparisons/b")
    result = run("build", "--all", *QUICK)
    assert result.exit_code == 2
    assert result.stderr.startswith("a: error: comparison.yaml, line ")
    assert "DEMO-K1" in (tmp_path / "build/demo-k1/summary.tex").read_text(encoding="utf-8")


def test_an_unknown_name_in_a_shared_text_is_told_once():
    result = run("build", demo(**{"text/introduction.md": "{{ zzz }}"}), "--format", "tex")
    (line,) = result.stderr.splitlines()
    assert result.exit_code == 2
    assert line.startswith("error: text/introduction.md, line 1: The name 'zzz' is not known.")


@pytest.mark.parametrize("name", ["introduction.txt", "introduction.md.txt", "Introduction.docx"])
def test_a_text_saved_under_another_ending_is_not_silently_left_out(name):
    result = run("build", demo(**{f"text/{name}": "Words."}), *QUICK)
    assert f"warning: text/{name}: Only files that end in .md are read" in result.stderr
    assert "named text/introduction.md." in result.stderr


@pytest.mark.parametrize("name", ["comparison.yaml.txt", "comparison.yml"])
def test_a_definition_saved_under_another_ending_is_pointed_out(name):
    folder = demo()
    (folder / "comparison.yaml").rename(folder / name)
    result = run("build", folder)
    assert result.exit_code == 2
    assert f"Rename {name}" in result.stderr


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("    unit", "\tunit", "line 14: This is not valid YAML: the line has a tab"),
        ("code: ", "code:\xa0", "line 3: This is not valid YAML: the line has a no-break space"),
        ("format: ", "format:\xa0", "line 1: This is not valid YAML: the line has a no-break space"),
    ],
)
def test_a_space_that_cannot_be_seen_is_named(old, new, said):
    result = run("check", write_comparison("demo", DEFINITION.replace(old, new)))
    assert result.exit_code == 2
    assert said in result.stderr


def test_check_finds_the_mistake_in_the_comments_that_would_stop_a_build():
    result = run("check", demo("comments: comments.csv\n", **{"comments.csv": "lab,comment\nB,\n"}))
    assert result.exit_code == 1
    assert "error: comments.csv, line 2, column 'comment'" in result.stdout


def test_an_error_in_analysing_a_file_names_only_the_file(tmp_path):
    (tmp_path / "a.csv").write_text(DATA)
    result = run("analyse", "a.csv", "--method", "median", "--exclude", "A", "B")
    assert result.exit_code == 2
    assert result.stderr.startswith("error: a.csv: The median needs")


@pytest.mark.parametrize(
    ("addition", "name"),
    [
        ("look: {logo: logo.png}\n", "logo.png"),
        ("comments: comments.csv\n", "comments.csv"),
        ("capabilities: cmc.csv\n", "cmc.csv"),
        ("", "text/introduction.md"),
        ("", "templates/documents/draft-a.md"),
        ("", "templates/layouts/document.css.jinja"),
    ],
)
def test_no_input_is_read_through_a_link_out_of_the_folder(tmp_path, addition, name):
    (tmp_path / "elsewhere").write_text("Words.")
    link = demo(f"{addition}documents: [draft-a, executive{', response' * ('comments' in name)}]\n") / name
    link.parent.mkdir(parents=True, exist_ok=True)
    link.symlink_to(tmp_path / "elsewhere")
    result = run("build", "demo", "--format", "html")
    assert result.exit_code == 2
    assert result.stderr.count("link to a file outside") == 1
    assert link.name in result.stderr


@pytest.mark.parametrize(
    ("title", "warned"), [("Sample #3 of lead", True), ("'Sample #3'", False), ("Sample # 3", False)]
)
def test_text_cut_off_by_a_number_sign_gets_a_warning(title, warned):
    text = DEFINITION.replace("Mass fraction of lead in a reference solution", title).replace("\n", "\r\n")
    said = run("check", write_comparison("demo", f"# µ\r\n{text}")).stdout
    assert ("line 5: The text ends at 'Sample', because '#3' starts a comment." in said) == warned


def test_a_misspelt_folder_or_the_name_of_the_present_one_gets_its_mend(monkeypatch):
    folder = demo()
    assert "Did you mean 'demo'?" in run("build", "dmeo").stderr
    monkeypatch.chdir(folder)
    assert "For the one in this folder, write a full stop" in run("build", "demo").stderr


@pytest.mark.parametrize(("document", "key"), [("link", "'links'"), ("response", "'comments: ")])
def test_a_document_that_needs_a_key_says_which(document, key):
    result = run("build", demo(), "--only", document)
    assert result.exit_code == 2
    assert key in result.stderr


def test_a_laboratory_that_has_withdrawn_is_not_awaited_and_a_misspelt_one_is_pointed_out():
    folder = demo()
    run("release", folder, "draft-a", "--format", "tex")
    without_b = {"data/lead.csv": DATA.replace("B,10.30,0.20\n", "")}
    demo("corrections: [{labs: b, reason: Leaked.}]\n", **without_b)
    assert "'b' is not a participant. Did you mean 'B'?" in run("check", folder).stdout
    demo("corrections: [{labs: B, reason: Leaked.}]\n", **without_b)
    assert run("check", folder).stdout.startswith("Nothing found")


def test_a_workbook_that_series_does_not_name_is_told_with_the_line_to_write():
    folder = demo()
    book = opened(folder, "B")
    fill(book["lead"], [{"Value": 10.3, "Type A": 0.12, "Type B": 0.16}])
    book.save(folder / "data/B.xlsx")
    demo(**{"data/lead.csv": DATA.replace("B,10.30,0.20\n", "")})
    said = run("check", folder).stdout
    assert "comparison.yaml, line 15" in said
    assert "`series: [data/lead.csv, data/B.xlsx]`" in said
    edit(folder / "comparison.yaml", "series: [data/lead.csv]", "series: [data/lead.csv, data/B.xlsx]")
    assert "weighted mean of 3 results" in run("analyse", folder).stdout
