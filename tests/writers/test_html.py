import base64
import io
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from pypdf import PdfReader

from reportgen.document.nodes import Document, Field, Form, Heading, Look, Paragraph, Verbatim
from reportgen.exhibits.table import Column, Explanation, Table
from reportgen.exhibits.text import Link, Math, Styled
from reportgen.writers.figures import write_figure
from reportgen.writers.formulas import convert, formulas_in
from reportgen.writers.html import write_html
from tests.writers.browser import CHROMIUM, chromium
from tests.writers.sample import SAMPLE, chart, matrix_table

MARKUP = "</style></title><script>go()</script><img src=x> & {{ 1 + 1 }}"


def svg_of(figure):
    return write_figure(figure, ["svg"])["svg"]


class Elements(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found, self.text = [], ""
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.found.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [attributes[name] for _, attributes in self.found if name in attributes]


def page_of(*blocks, layouts=(), **facts):
    document = replace(Document(name="page", code="K1", title="Title", kind="Report", blocks=blocks), **facts)
    return write_html(document, convert(*formulas_in(document)), layouts, {})


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("html") / "sample.html"
    page = write_html(SAMPLE, convert(*formulas_in(SAMPLE)), (), {"graph": svg_of(chart())})
    path.write_text(page, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH")
    with chromium(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


def test_every_pointer_has_one_target(sample):
    elements = Elements(sample.read_text(encoding="utf-8"))
    ids = elements.values("id")
    pointers = {url[1:] for url in elements.values("href") if url.startswith("#")}
    assert {"doe", "graph", "mean", "source:2", "method"} <= pointers <= set(ids)
    assert len(ids) == len(set(ids))


def test_text_that_looks_like_an_image_stays_text():
    words = '<img src="image:0"> src="image:9">'
    document = replace(SAMPLE, blocks=(*SAMPLE.blocks, Paragraph(words), Verbatim(words)))
    svg = svg_of(chart())
    elements = Elements(write_html(document, convert(*formulas_in(SAMPLE)), (), {"graph": svg}))
    assert "data:image/svg+xml;base64," + base64.b64encode(svg).decode() in elements.values("src")
    assert elements.text.replace("“", '"').replace("”", '"').count(words) == 2


def test_markup_in_any_text_stays_text():
    table = Table(
        name=MARKUP,
        caption=MARKUP,
        columns=(Column(MARKUP, group=MARKUP),),
        rows=((MARKUP,),),
        notes=(MARKUP,),
        explanations=(Explanation(MARKUP, (MARKUP,)),),
    )
    form = Form(((Field('">' + MARKUP, MARKUP), Field(MARKUP, choices=(MARKUP,))),), MARKUP)
    blocks = (
        Heading(level=1, text=MARKUP, label='">' + MARKUP),
        Paragraph("\0" + MARKUP),
        Verbatim(MARKUP),
        table,
        form,
    )
    look = Look(font='"' + MARKUP, authors=(MARKUP,), institute=MARKUP)
    page = page_of(*blocks, code=MARKUP, title=MARKUP, marks=(MARKUP,), look=look)
    elements = Elements(page)
    assert not {"script", "img"} & {tag for tag, _ in elements.found}
    assert elements.text.count(MARKUP) == 22
    assert "\0" not in page


@pytest.mark.parametrize(
    ("url", "kept"),
    [
        *((url, True) for url in ("https://example.org/a?b=1&c", "mailto:a@example.org", "tables/a b.csv", "../a.pdf")),
        *((url, False) for url in ("javascript:go()", " JavaScript:go()", "java\tscript:go()", "data:text/html,a")),
        *((url, False) for url in ("file:///a", "//example.org/a", "\\\\example.org\\a", "C:/a", "/a")),
    ],
)
def test_only_web_mail_and_relative_links_are_kept(url, kept):
    elements = Elements(page_of(Paragraph(Link(url, "words"))))
    assert [attributes["href"] for tag, attributes in elements.found if tag == "a"] == [url] * kept
    assert "words" in elements.text


def test_an_institute_can_replace_one_block_of_the_layout(tmp_path):
    layout = '{% extends "bundled/document.html.jinja" %}{% block title %}<h1>Own {{ title }}</h1>{% endblock %}'
    (tmp_path / "document.html.jinja").write_text(layout)
    page = page_of(Paragraph("Body"), layouts=[tmp_path])
    assert re.findall("<h1>.*?</h1>", page) == ["<h1>Own Title</h1>"]
    assert "<p>Body</p>" in page


def test_the_page_asks_for_nothing_but_itself(tab, sample):
    tab.open(sample, 1000)
    assert [url for url in tab.requests() if not url.startswith("data:")] == [sample.as_uri()]
    assert tab.value("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    assert tab.value("document.scripts.length") == 0


def test_the_keyboard_opens_and_closes_an_explanation_on_a_narrow_screen(tab, tmp_path):
    whys = (Explanation("Of A", ("First reason",)), Explanation("Of B", ("Second reason", matrix_table())))
    table = Table(name="doe", columns=(Column("Lab"), Column("D")), rows=(("A", "1"), ("B", "2")), explanations=whys)
    (tmp_path / "page.html").write_text(page_of(table), encoding="utf-8")
    tab.open(tmp_path / "page.html", 360)

    def shown():
        return re.findall(r"\w+ reason", tab.value("document.body.innerText"))

    assert shown() == []
    for key in ("Tab", "Tab", "Enter"):
        tab.press(key)
    assert shown() == ["Second reason"]
    box = tab.value("document.querySelector(':popover-open').getBoundingClientRect().toJSON()")
    assert 0 <= box["left"] < box["right"] <= 360 and 0 <= box["top"] < box["bottom"] <= 800
    tab.press("Escape")
    assert shown() == []
    assert tab.value("document.activeElement.innerText") == "B"


def test_on_a_narrow_screen_only_the_matrix_scrolls_and_its_laboratories_stay(tab, sample):
    tab.open(sample, 360)
    assert tab.value("document.documentElement.scrollWidth <= document.documentElement.clientWidth")
    edges = "[...document.querySelector('#pairs tbody tr').cells].map(cell => cell.getBoundingClientRect().left)"
    before = tab.value(edges)
    tab.value("document.querySelector('#pairs .scroll').scrollLeft = 500")
    after = tab.value(edges)
    assert (after[0] - before[0], after[9] - before[9]) == pytest.approx((0, -500), abs=1)


def test_numbers_line_up_on_the_decimal_mark(tab, sample):
    tab.open(sample, 1000)
    marks = tab.value("""[...document.querySelectorAll('#doe tbody tr')].slice(0, 4).map(row => {
        const text = row.cells[1].firstChild, range = document.createRange(), at = text.data.indexOf('.');
        range.setStart(text, at); range.setEnd(text, at + 1);
        return range.getBoundingClientRect().left; })""")
    assert max(marks) - min(marks) < 1


def test_no_line_ends_between_a_bracket_a_symbol_and_its_tied_value(tab, tmp_path):
    phrase = (Styled("italic", "a"), "(", Math("p"), "\u00a0=\u00a0", Styled("bold", "0.50"))
    text = tuple((f" {'w' * (n % 7)} ", phrase) for n in range(40))
    (tmp_path / "page.html").write_text(page_of(Paragraph(text)), encoding="utf-8")
    tab.open(tmp_path / "page.html", 360)
    places = [
        tab.value(f"[...document.querySelectorAll('main > p {tag}')].map(e => e.getBoundingClientRect().left)")
        for tag in ("i", "math", "strong")
    ]
    assert len(places[0]) == 40
    assert all(word < symbol < value < word + 70 for word, symbol, value in zip(*places, strict=True))


def test_marks_stay_in_view_and_are_on_every_printed_page(tab, sample):
    tab.open(sample, 1000)
    tab.value("scrollTo(0, 3000)")
    assert 0 <= tab.value("document.querySelector('.marks').getBoundingClientRect().top") < 20
    pages = ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(tab.printed())).pages]
    assert len(pages) > 4
    assert all("Simulateddata" in page and SAMPLE.fingerprint in page for page in pages)
