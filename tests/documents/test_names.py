"""Whatever a definition or a data file says is printed as it was typed, in every output of a whole build."""

import csv
import io
import json
import re
import shutil
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

from tests.helpers import DEFINITION, pdf_pages, run, write_comparison

LABS = ["Métrø", "ΕΙΜ-Ωλ", "ВНИИМ", "=1+2", "$a_b$", "<i>&"]
SAID = {
    "code": "K1_#%&",
    "title": "Title {{ 7*7 }} {% raw %} *star* _low_ <b>bold</b>",
    "institute": r"Institute \input{x} $x^2$ 50% ~ #strong[t] @ref",
    "name": "Name [link](y) `tick` a|b <script>z()</script> &amp;",
    "measurand": r"=SUM(A1) $\alpha$ **two** #emph[e]",
    "unit": "µg_%/$m$",
    "reason": r"Reason {# gone #} \textbf{b} // c /* d */ <!-- e -->",
    "correction": "@SUM(1) ![p](q) {{ pilot }} ^up^ ~~out~~",
    "comment": r"=HYPERLINK(1) # Head \\ $$ <u>",
    "answer": "+1+1 {{ 6*7 }} __under__ [^1]",
}
DOCUMENTS = ["protocol", "forms", "notices", "draft-a", "response", "final", "executive", "summary", "kcdb"]
IN_DRAFT = [*LABS, *(SAID[key] for key in ("code", "title", "institute", "name", "measurand", "unit", "reason"))]
EXPECTED = {
    "protocol": [*LABS, SAID["title"], SAID["name"], SAID["measurand"]],
    "draft-a": [*IN_DRAFT, SAID["correction"]],
    "response": [SAID["comment"], SAID["answer"]],
}


def table(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    reference = {"exclude": {LABS[4]: SAID["reason"]}}
    definition = {
        "format": 1,
        "id": "names",
        "code": SAID["code"],
        "title": SAID["title"],
        "scheme": "results",
        "pilot": LABS[0],
        "participants": [{"id": lab, "name": SAID["name"]} for lab in LABS],
        "measurands": [{"id": "m", "name": SAID["measurand"], "unit": SAID["unit"], "reference": reference}],
        "look": {"institute": SAID["institute"]},
        "corrections": [{"labs": LABS[3], "reason": SAID["correction"]}],
        "comments": "comments.csv",
        "documents": DOCUMENTS,
    }
    files = {
        "data/m.csv": table(["lab", "value", "u"], *([lab, f"10.{n}", "0.2"] for n, lab in enumerate(LABS))),
        "comments.csv": table(["lab", "comment", "answer"], [LABS[3], SAID["comment"], SAID["answer"]]),
    }
    return write_comparison(tmp_path_factory.mktemp("names"), json.dumps(definition, ensure_ascii=False), files)


def build(folder, out, *options):
    result = run("build", folder, "--out", out, *options)
    assert result.exit_code == 0, result.stderr
    assert "warning" not in result.stderr
    return out / "names"


@pytest.fixture(scope="module")
def output(folder, tmp_path_factory):
    return build(folder, tmp_path_factory.mktemp("out"), "--format", "pdf,html,docx")


def lacking(text, wanted):
    """Lines may be broken anywhere, with or without a hyphen."""

    def bare(words):
        return re.sub(r"[\s\u200b\u00ad-]", "", words).replace("μ", "µ")

    return [words for words in wanted if bare(words) not in bare(text)]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text = ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_data(self, data):
        self.text += data


def fonts_of(path):
    return {
        font.get_object()["/BaseFont"]
        for page in PdfReader(path).pages
        for font in page["/Resources"]["/Font"].values()
    }


def xml_text(data):
    return "".join(ElementTree.fromstring(data).itertext())


@pytest.mark.parametrize("name", EXPECTED)
def test_names_stay_text_in_pdf_html_and_word(output, name):
    assert lacking("".join(pdf_pages(output / f"{name}.pdf")), EXPECTED[name]) == []
    assert lacking(Page(output / f"{name}.html").text, EXPECTED[name]) == []
    with zipfile.ZipFile(output / f"{name}.docx") as word:
        assert lacking(xml_text(word.read("word/document.xml")), EXPECTED[name]) == []


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs latexmk")
def test_names_stay_text_with_latex(folder, tmp_path):
    output = build(folder, tmp_path, "--engine", "latex", "--format", "pdf", "--only", "draft-a,response")
    for name in ("draft-a", "response"):
        # TeX's Cyrillic font keeps each letter at the place of its Latin counterpart.
        text = "".join(pdf_pages(output / f"{name}.pdf")).replace("VNIIM", "ВНИИМ")
        assert lacking(text, EXPECTED[name]) == []
    assert any("WNCYR" in font for font in fonts_of(output / "draft-a.pdf"))


def test_no_page_gains_an_element(output):
    pages = {path.name: path.read_text(encoding="utf-8") for path in output.rglob("*.html")}
    assert len(pages) > len(LABS)
    assert [name for name, page in pages.items() if re.search("<script>z|<b>bold|<!-- e|<i>&[^#a-z]", page)] == []


def test_names_stay_text_in_figures(output):
    drawn = " ".join(page.extract_text() for page in PdfReader(output / "figures/doe-graph-m.pdf").pages)
    assert lacking(drawn, [*LABS, SAID["unit"]]) == []


def test_no_cell_of_a_csv_file_is_a_formula(output):
    texts = (path.read_text(encoding="utf-8-sig") for path in output.rglob("*.csv"))
    cells = {cell for text in texts for row in csv.reader(io.StringIO(text)) for cell in row}
    assert {"'=1+2", *LABS[:3], *LABS[4:]} <= cells
    assert [cell for cell in cells if re.match(r"[=@]|[+-].*[^\d.e+-]", cell)] == []


def test_no_name_in_a_workbook_is_a_formula(output):
    books = [openpyxl.load_workbook(path) for path in output.rglob("*.xlsx")]
    cells = [cell for book in books for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]
    assert len(books) >= len(LABS) + 2
    assert (output / "calculation.xlsx").is_file()
    assert set(LABS) <= {cell.value for cell in cells if cell.data_type == "s"}
    formulas = [getattr(cell.value, "text", cell.value) for cell in cells if cell.data_type == "f"]
    assert [formula for formula in formulas if re.search(r"1\+2|alpha", formula)] == []


def test_names_stay_text_in_the_terminal_and_in_json(folder, output):
    assert lacking(run("analyse", folder).stdout, [*LABS, SAID["measurand"], SAID["unit"]]) == []
    results = json.loads((output / "results.json").read_text(encoding="utf-8"))
    assert results["measurands"]["m"]["unit"] == SAID["unit"]


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_a_chinese_name_gets_one_warning_that_names_the_font_setting(tmp_path, engine):
    if engine == "latex" and not shutil.which("latexmk"):
        pytest.skip("needs latexmk")
    folder = write_comparison(tmp_path / "demo", DEFINITION.replace("Laboratory B", "中国计量科学研究院"))
    options = ("--format", "pdf", "--engine", engine, "--only", "draft-a,draft-b")
    result = run("build", folder, "--out", tmp_path / "out", *options)
    assert result.exit_code == 0
    (warning,) = (line for line in result.stderr.splitlines() if line.startswith("warning"))
    assert "中" in warning
    assert "look: {font: …}" in warning
