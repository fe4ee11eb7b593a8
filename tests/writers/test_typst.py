import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from reportgen.errors import InputError, Place
from reportgen.exhibits.table import Column, Table
from reportgen.writers.typst import write_pdf
from tests.writers.sample import NOTE

BARE = replace(NOTE, blocks=())


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="no Poppler")
def test_numbers_line_up_on_the_decimal_mark(tmp_path):
    table = Table(name="t", columns=(Column("Value"),), rows=(("−12.5",), ("0.125",), ("300",)))
    (tmp_path / "a.pdf").write_bytes(write_pdf(replace(NOTE, blocks=(table,)), {}, [], {}))
    boxes = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "a.pdf", "-"], encoding="utf-8")
    right = {word: float(edge) for edge, word in re.findall(r'xMax="([\d.]+)"[^>]*>([^<]+)<', boxes)}
    digit, mark = 0.5 * 9.5, 0.278 * 9.5  # Computer Modern's widths, in points
    assert right["−12.5"] == pytest.approx(right["300"] + mark + digit, abs=0.05)
    assert right["0.125"] == pytest.approx(right["300"] + mark + 3 * digit, abs=0.05)


@pytest.mark.parametrize(
    ("code", "reason"),
    [('#read("../outside.txt")', "outside.txt"), ('#import "other.typ"', "word 'import'"), ("#unknown()", "unknown")],
)
def test_a_layout_that_fails_or_reaches_out_is_named(tmp_path, code, reason):
    override = f'<% extends "bundled/document.typ.jinja" %><% block custom %>{code}\n<% endblock %>'
    (tmp_path / "document.typ.jinja").write_text(override)
    with pytest.raises(InputError, match=reason) as error:
        write_pdf(BARE, {}, [tmp_path], {})
    assert error.value.problems[0].place == Place("templates/layouts/document.typ.jinja")


def test_the_default_font_is_bundled_and_another_can_be_named():
    assert b"NewCM" in write_pdf(BARE, {}, [], {})
    other = write_pdf(replace(BARE, look=replace(BARE.look, font="Libertinus Serif")), {}, [], {})
    assert b"LibertinusSerif" in other
    assert b"NewCM" not in other
