from dataclasses import replace

import pytest

from reportgen.document.nodes import Look, Paragraph
from reportgen.exhibits.figure import Axis, Panel, Points
from reportgen.writers.glyphs import SURE, missing_glyphs
from reportgen.writers.typst.engine import lacking
from tests.writers.gallery import chart
from tests.writers.sample import SAMPLE


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_only_a_character_with_no_glyph_is_warned_of(engine):
    assert missing_glyphs(SAMPLE, engine) == []
    (warning,) = missing_glyphs(replace(SAMPLE, blocks=(Paragraph("NIM 中 ≪"),)), engine)
    assert "'中' (U+4E2D), as in 'NIM 中 ≪'" in warning.message
    assert "look: {font: …}" in warning.mend


def test_a_font_that_is_not_installed_is_warned_of():
    (warning,) = missing_glyphs(replace(SAMPLE, look=Look(font="No Such Family")), "typst")
    assert "'No Such Family' is not installed" in warning.message


def test_the_characters_taken_for_granted_are_in_the_fonts():
    assert lacking([chr(code) for code in range(0x2300) if SURE.match(chr(code))], "") == []


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_a_figure_label_with_no_glyph_is_warned_of(engine):
    def about_figures(label):
        figure = chart("graph", Panel(x=Axis(categories=(label,)), y=Axis(), layers=(Points(x=(0,), y=(1,)),)))
        found = missing_glyphs(replace(SAMPLE, blocks=(figure,)), engine)
        return [problem for problem in found if "figures' fonts" in problem.message]

    assert about_figures("ВНИИМ ≪") == []
    (warning,) = about_figures("NIM 中")
    assert "'中' (U+4E2D)" in warning.message
    assert "look: {font: …}" in warning.mend
