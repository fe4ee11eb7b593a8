"""Which pandoc sets Word's formulas, and what the schema asks of them."""

import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from reportgen.document import pandoc
from reportgen.errors import InputError, Place
from reportgen.exhibits.text import Math
from reportgen.writers.formulas import convert
from reportgen.writers.word.formulas import portable

REAL = pandoc._bundled()


@pytest.fixture(params=[None, b"\xcf\xfa\xed\xfe", b"#!/bin/sh\nexit 1\n"], ids=["missing", "foreign", "failing"])
def folder_on_path(request, tmp_path, monkeypatch):
    """The only folder on the PATH, on a computer whose bundled pandoc is of no use."""
    bundled = tmp_path / "bundled"
    if request.param:
        bundled.write_bytes(request.param)
        bundled.chmod(0o755)
    monkeypatch.setattr(pandoc, "_bundled", lambda: request.param and str(bundled))
    monkeypatch.setenv("PATH", str(tmp_path))
    return tmp_path


def written(tex):
    return ElementTree.fromstring(portable(convert([], [Math(tex)])[tex, True].omml))


def names(element):
    return [child.tag.rpartition("}")[2] for child in element]


def test_only_word_needs_pandoc(folder_on_path):
    assert convert([Math("x")], [], word=False)["x", False].typst == "x"
    assert convert([], []) == {}
    with pytest.raises(InputError) as error:
        convert([Math("x")], [])
    assert "Install pandoc" in error.value.problems[0].mend


@pytest.mark.skipif(not REAL or os.name != "posix", reason="needs a link to the bundled pandoc")
def test_the_pandoc_on_the_path_stands_in(folder_on_path):
    (folder_on_path / "pandoc").symlink_to(Path(REAL))
    assert ElementTree.fromstring(convert([Math("x")], [])["x", False].omml).findtext("{*}r/{*}t") == "x"


def test_a_formula_that_pandoc_cannot_convert_is_an_error_at_its_place():
    with pytest.raises(InputError, match="for Word") as error:
        convert([Math("x"), Math(r"\text{a \textbf{b} {c}}", Place("a.md", 2)), Math("y")], [])
    assert [problem.place for problem in error.value.problems] == [Place("a.md", 2)]


def test_ordinary_text_has_no_mathematical_style_and_keeps_its_face():
    runs = written(r"\text{a} \textbf{b} \textit{c}").findall("{*}r")
    assert [[names(settings) for settings in run.findall("{*}rPr")] for run in runs] == [
        [["nor"]],
        [["nor"], ["b"]],
        [["nor"], ["i"]],
    ]


def test_a_column_is_counted_before_it_is_aligned():
    columns = written(r"\begin{cases} a & b \\ c & d \end{cases}").findall(".//{*}mcPr")
    assert [names(column) for column in columns] == [["count", "mcJc"]] * 2
