"""Appendices, participants' descriptions and named paragraphs, from the folder to the release."""

import json

import docx
import pytest
from PIL import Image
from pypdf import PdfWriter

from reportgen.building.compose import compose, paragraphs_of
from reportgen.building.records import Request
from reportgen.document.nodes import Equation, Heading, Paragraph, Picture
from reportgen.document.pandoc import run_pandoc
from reportgen.document.render import Renderer, Wishes
from reportgen.document.walk import find
from reportgen.errors import InputError, Place
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Footnote, Math
from tests.helpers import DATA, DEFINITION, edit, run, write_comparison

DESCRIBED = DEFINITION.replace("Laboratory A}", "Laboratory A, method: IDMS, description: methods/a.md}")
FILES = {
    "data/lead.csv": DATA,
    "methods/a.md": "# Results {#results-lead}\n\nWe use {{ 7 * 7 }} {% raw %}.<!-- Not this. -->\n\n"
    "#### Deep\n\n##### Deeper\n",
    "appendices/10-late.md": "# Late\n\nBy {{ pilot.id }} {{ cite('used') }}.\n\n![Drift](extra/t.csv)",
    "appendices/2-first_words.md": "Plain.\n\n# Part",
    "extra/t.csv": "a,b\n1,2\n",
    "refs.bib": "@misc{used, title={Cited}}\n@misc{spare, title={Uncited}}",
}


@pytest.fixture
def folder(tmp_path):
    return write_comparison(tmp_path / "demo-k1", DESCRIBED + "bibliography: refs.bib\n", FILES)


def draft(folder, **options):
    contents = compose(folder, Request(only=("draft-b",), **options))
    return next(document for document in contents.documents if document.name == "draft-b"), contents.warnings


def test_files_become_the_last_appendices_and_a_description_is_no_template(folder):
    document, warnings = draft(folder)
    titles = [plain(h.text) for h in find(document, Heading) if h.kind == "appendix"]
    assert titles[-4:] == ["First words", "Late", "Methods", "Method of A, in its own words"]
    assert [plain(block.text) for block in document.blocks[-4:]] == [
        "Results",
        "We use {{ 7 * 7 }} {% raw %}.",
        "Deep",
        "Deeper",
    ]
    methods = next(table for table in find(document, Table) if table.name == "methods-and-traceability")
    assert [row[:2] for row in methods.rows] == [("A", "IDMS"), ("B", "Not stated"), ("C", "Not stated")]
    assert "Cited" in repr(document) and "Uncited" not in repr(document) and not warnings


def test_an_anonymous_report_has_none_of_it(folder):
    whole = repr(draft(folder, anonymous=True)[0])
    assert not [word for word in ("IDMS", "We use", "First words", "Cited") if word in whole]


def test_each_file_counts_for_the_fingerprint(folder):
    seen = [draft(folder)[0].fingerprint]
    for name in ("methods/a.md", "appendices/10-late.md", "extra/t.csv", "refs.bib"):
        (folder / name).write_text(FILES[name] + "\n")
        seen.append(draft(folder)[0].fingerprint)
    assert len(set(seen)) == 5


def test_a_release_holds_the_files_and_tells_their_changes(folder):
    assert run("release", folder, "draft-b", "--format", "html").exit_code == 0
    release = folder / "releases" / "draft-b"
    assert all((release / "inputs" / "demo-k1" / name).is_file() for name in FILES)
    assert set(json.loads((release / "reading.json").read_text())["files"]) == set(FILES) - {"data/lead.csv"}


def test_a_released_draft_a_holds_the_calculation(folder):
    assert run("release", folder, "draft-a", "--format", "html").exit_code == 0
    assert (folder / "releases" / "draft-a" / "documents" / "calculation.xlsx").is_file()


def test_an_appendix_that_no_report_prints_is_warned_of(folder):
    write_comparison(folder, DESCRIBED, {"templates/documents/draft-b.md": "Ours.", "appendices/x.docx": ""})
    named = {warning.place.file for warning in draft(folder)[1]}
    assert named == {"appendices/10-late.md", "appendices/2-first_words.md", "appendices/x.docx", "methods/a.md"}


def described(folder, name):
    (folder / "templates").mkdir(exist_ok=True)
    (folder / "templates" / "main.md").write_text("{{ description('A') }}")
    return Renderer(folder, {}, Wishes(descriptions={"A": (name, Place("comparison.yaml"))})).render("main.md", {})


def test_a_description_reaches_no_file_but_its_own_pictures(folder):
    for source in ("![](../data/lead.csv)", "![](data/lead.csv)"):
        (folder / "methods" / "a.md").write_text(source)
        with pytest.raises(InputError, match=r"methods/a\.md, line 1"):
            described(folder, "methods/a.md")


def test_a_word_file_keeps_its_formulas_tables_pictures_and_notes(tmp_path):
    Image.new("RGB", (40, 20)).save(tmp_path / "p.png")
    source = (
        "% Our bridge\n\n# Set-up\n\nWith $x^2$.^[A note.]\n\n$$a=b$$\n\n| Part | u |\n|-|-|\n| Ratio | -0.10 |\n\n"
        f"![Figure 1. The bridge]({(tmp_path / 'p.png').as_posix()}){{width=2in}}"
    )
    (tmp_path / "a.docx").write_bytes(run_pandoc(["-t", "docx", "-o", "-"], source.encode(), "This needs"))
    rendered = described(tmp_path, "a.docx")
    title, heading, words, equation, table, picture, caption = rendered.blocks
    assert (plain(title.text), heading.level, caption) == ("Our bridge", 2, Paragraph("Figure 1. The bridge"))
    assert words.text == ("With ", Math("x^{2}"), ".", Footnote("A note.", 1))
    assert isinstance(equation, Equation) and table.rows == (("Ratio", "−0.10"),)
    assert (picture.width, picture.height, rendered.warnings) == (50.8, 25.4, ())


@pytest.mark.parametrize(("setting", "value", "said"), [("name", "Symbol", "Symbol"), ("strike", True, "struck")])
def test_a_word_file_that_would_be_misprinted_is_refused(tmp_path, setting, value, said):
    document = docx.Document()
    setattr(document.add_paragraph().add_run("10 mW").font, setting, value)
    document.save(tmp_path / "a.docx")
    with pytest.raises(InputError, match=f"a.docx: .*{said}.* PDF"):
        described(tmp_path, "a.docx")


def test_every_page_of_a_pdf_is_shown_whole(tmp_path):
    writer = PdfWriter()
    writer.add_blank_page(600, 820)
    writer.add_blank_page(800, 600)
    writer.write(tmp_path / "a.pdf")
    assert [(p.width, p.height) for p in find(described(tmp_path, "a.pdf").blocks, Picture)] == [(150, 205), (160, 120)]


TEMPLATE = """\
# Results {#results}
{% macro verdict(lab) %}
The result of {{ lab }} is fine.
{% endmacro %}
{% if late %}
Some were late {{ cite('gum') }}.

{% endif %}
{% for lab in labs %}
{{ verdict(lab) }}

{% endfor %}
{{ section('own') }}
"""


def named(folder, omit=(), **values):
    write_comparison(folder, files={"templates/main.md": TEMPLATE, "text/own.md": "Not generated."})
    rendered = Renderer(folder, {"gum": "GUM"}, Wishes(omit)).render("main.md", values)
    return {item.name: plain(item.text).strip() for item in rendered.paragraphs}, rendered.blocks


def test_a_name_keeps_its_meaning_when_other_paragraphs_come_and_go(tmp_path):
    assert named(tmp_path, late=True, labs=["A", "B"])[0] == {
        "results.main.some-were-late": "Some were late [1].",
        "results.A.main.the-result-of-is": "The result of A is fine.",
        "results.B.main.the-result-of-is": "The result of B is fine.",
    }
    assert named(tmp_path, late=False, labs=["B"])[0] == {"results.B.main.the-result-of-is": "The result of B is fine."}


def test_items_without_an_identity_are_not_named_by_their_position(tmp_path):
    both, last = (named(tmp_path, late=False, labs=labs)[0] for labs in ([1, 2], [2]))
    assert len(both) == 2 and last.items() < both.items()


def test_a_paragraph_is_replaced_with_its_loop_variable_or_dropped_with_its_citation(tmp_path):
    write_comparison(tmp_path, files={"text/paragraphs/results.B.main.the-result-of-is.md": "Ask {{ lab }}."})
    blocks = named(tmp_path, ["results.main.some-were-late"], late=True, labs=["A", "B"])[1]
    assert [block.text for block in blocks] == ["Results", "The result of A is fine.", "Ask B.", "Not generated."]


def test_the_command_lists_names_and_a_stray_name_gets_the_nearest(folder):
    item = next(item for item in paragraphs_of(folder, ("draft-b",))[0]["draft-b"] if "Birge ratio" in plain(item.text))
    elsewhere = paragraphs_of(folder, ("executive",))[0]["executive"][-1].name
    edit(folder / "comparison.yaml", "pilot: A", f"pilot: A\nomit: [{item.name}, {elsewhere}, {item.name}x]")
    result = run("paragraphs", folder, "--only", "draft-b")
    assert f"{item.name}\n    [draft-b] (omitted)" in result.stdout
    assert result.stderr.count("warning") == 1 and f"Did you mean '{item.name}'?" in result.stderr
