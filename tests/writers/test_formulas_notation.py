"""What the allowed notation prints, in PDF and in HTML."""

import io
import unicodedata
from xml.etree import ElementTree

import pytest
import typst
from pypdf import PdfReader

from reportgen.exhibits.text import Math
from reportgen.writers.formulas import convert
from reportgen.writers.formulas_allowed import COMMANDS, ENVIRONMENTS
from tests.writers.test_pdf_pages import ARGUMENTS, TOGETHER, all_notation

GRIDS = [rf"\begin{{{name}}}{'{l|r}' * (name == 'array')} a,b \\ c\,;d \end{{{name}}}" for name in ENVIRONMENTS]
PRINTS = {
    r"\frac{a,b}{c;d}": "a,bc;d",
    r"\sqrt{(a} [0,1)": "(a[0,1)",
    r"a<-b, c->d, e!=f, g//h": "a<−b,c−>d,e!=f,g//h",
    r"pi + sin + in": "pi+sin+in",
    r"\text{5 \% a\_b \{c\}}": "5%a_b{c}",
    r"\text{a \textbf{b} {c}}": "abc",
    r"\#read(a) \$ \& @b /*c*/": "#read(a)$&@b/∗c∗/",
    r"\text{\#read(1) ] </math><script>\&lt;}": "#read(1)]</math><script>&lt;",
    r"\operatorname{a<b}": "a<b",
    r"\not= \not\in \circ \sim \cdot \implies": "≠∉∘∼⋅⟹",
    r"\begin{matrix} a,b \\[2pt] c;d \end{matrix}": "a,bc;d",
}


def formula(tex, shown=False):
    return convert([Math(tex)] * (not shown), [Math(tex)] * shown, word=False)[tex, shown]


def row(tex, shown=False):
    return ElementTree.fromstring(formula(tex, shown).mathml).find("{*}semantics/{*}mrow")


def pages(sources):
    source = "#set page(width: auto, height: auto, margin: 0pt)\n" + "#pagebreak()".join(sources)
    return PdfReader(io.BytesIO(typst.compile(source.encode(), ignore_system_fonts=True))).pages


def plain(text):
    return "".join(unicodedata.normalize("NFKC", text).replace("\ufe0e", "").split())


def in_pdf(notations):
    return [plain(page.extract_text()) for page in pages(f"${formula(tex).typst}$" for tex in notations)]


def in_html(notations):
    return [plain("".join(row(tex).itertext())) for tex in notations]


def test_all_notation_converts_for_every_format_and_compiles():
    every = [Math(tex) for tex in (*all_notation(), *GRIDS, r"\rm a", r"\sqrt[3]{a}")]
    formulas = convert(every, every)
    pages([" ".join(f"$ {one.typst} $" if shown else f"${one.typst}$" for (_, shown), one in formulas.items())])
    for one in formulas.values():
        assert "\\" not in "".join(ElementTree.fromstring(one.mathml).find("{*}semantics/{*}mrow").itertext())
        assert len(ElementTree.fromstring(one.omml))


def test_every_symbol_prints_the_same_character_in_pdf_and_html():
    others = {*TOGETHER, *" ".join(ARGUMENTS.values()).split()}
    symbols = [f"a\\{name} b" for name in sorted(COMMANDS - others)]
    assert dict(zip(symbols, in_pdf(symbols), strict=True)) == dict(zip(symbols, in_html(symbols), strict=True))


@pytest.mark.parametrize("printed", [in_pdf, in_html])
def test_no_character_is_taken_for_markup(printed):
    assert [text.replace("√", "") for text in printed(PRINTS)] == list(PRINTS.values())


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"\mathit{\Delta}\varDelta\Delta", "𝛥𝛥Δ"),
        (r"\mathbf{x1}\bm{x\alpha\Sigma}", "𝐱𝟏𝒙𝜶𝚺"),
        (r"\mathbb{R}\mathcal{LA}\mathfrak{Rg}\mathsf{a}\mathtt{a}", "ℝℒ𝒜ℜ𝔤𝖺𝚊"),
    ],
)
def test_alphabets_are_characters_in_html(tex, expected):
    assert "".join(row(tex).itertext()) == expected


def test_limits_stand_below_a_sum_only_when_it_is_displayed():
    tags = [row(r"\sum_i", shown)[0].tag.rpartition("}")[2] for shown in (False, True)]
    assert tags == ["msub", "munder"]


def test_a_bar_with_a_script_stays_close_to_its_letter():
    ours, close = pages([f"${formula('|x|^2').typst}$", r"$\|x\|^2$"])
    assert ours.mediabox.width == close.mediabox.width
