import pickle
from xml.etree import ElementTree

import pytest

from reportgen.document.nodes import Equation, Paragraph
from reportgen.errors import InputError, Place
from reportgen.exhibits.text import Math
from reportgen.writers.formulas import convert, formulas_in


def test_a_formula_comes_in_all_three_notations_and_can_be_pickled():
    formulas = convert([Math(r"\bar{\Delta}_i"), Math(r"u_{\rm c}")], [Math(r"\frac{a}{b}")])
    assert pickle.loads(pickle.dumps(formulas)) == formulas
    fraction = formulas[r"\frac{a}{b}", True]
    assert fraction.typst == "frac(a, b)"
    assert [part.text for part in ElementTree.fromstring(fraction.mathml).find(".//{*}mfrac")] == ["a", "b"]
    assert ElementTree.fromstring(fraction.omml).find("{*}f/{*}den/{*}r/{*}t").text == "b"
    assert "Δ" in formulas[r"\bar{\Delta}_i", False].mathml
    assert "upright(c)" in formulas[r"u_{\rm c}", False].typst


def test_inline_and_displayed_formulas_are_told_apart():
    tree = (Paragraph(("a", Math("x"))), Equation(Math("y")), Paragraph(Math("y")))
    assert formulas_in(tree) == ((Math("x"), Math("y")), (Math("y"),))


def test_every_bad_formula_is_reported_with_its_place():
    bad = [Math(r"\frac{a}", Place("text/a.md", 3)), Math("x"), Math(r"\alpah", Place("text/b.md", 7))]
    with pytest.raises(InputError) as error:
        convert(bad, [])
    assert [problem.place for problem in error.value.problems] == [Place("text/a.md", 3), Place("text/b.md", 7)]
    assert error.value.problems[1].mend == r"Did you mean \alpha?"


@pytest.mark.parametrize(
    "tex",
    [
        r"\input{a}",
        r"\include{a}",
        r"\write1{a}",
        r"\def\a{b}",
        r"\csname input\endcsname",
        r"\catcode`a=0",
        "^^5cinput{a}",
        r"\text{\input{a}}",
        r"\label{\input{a}}",
        r"\begin{input}{a}\end{input}",
        "a % b",
        "a$ b $c",
        r'\text{" #read("a") "}',
        r"\text{#read(1)}",
        r"\phantom{\text{\#read(1)}}",
        r"\end{equation}",
        "a}{b",
        "{a",
        "a\\",
        "a & b",
        "x_a_b",
        r"\text{a_b}",
        " ",
    ],
)
def test_a_formula_that_could_read_run_or_escape_is_refused(tex):
    with pytest.raises(InputError):
        convert([Math(tex)], [], word=False)


@pytest.mark.parametrize(
    "tex",
    [
        r"\frac{a}", r"\sqrt", r"\sqrt[3{a}", r"\hat", "x^", "{x_}", "x_a^b_c", "x^a'",
        r"\left( a", r"a \right)", r"\left a \right)", r"{\left( a} \right)", r"a \middle| b", r"\big x", r"\not",
        r"\begin{cases} a", r"\begin{cases} a \end{matrix}", r"\begin{cases} a & b & c \end{cases}",
        r"\begin{array} a \end{array}", r"\begin{matrix} a \\[b] \end{matrix}", r"\substack{a} \\ b",
        r"\text{\alpha}", pytest.param("{" * 2000 + "}" * 2000, id="deep"),
    ],
)  # fmt: skip
def test_a_malformed_formula_is_an_error_at_its_place(tex):
    with pytest.raises(InputError) as error:
        convert([], [Math(tex, Place("a.md", 2))], word=False)
    assert [problem.place for problem in error.value.problems] == [Place("a.md", 2)]
