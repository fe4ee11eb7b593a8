import io
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import typst
from PIL import Image, ImageFilter
from pypdf import PdfReader

from reportgen.exhibits.figure import Axis, Panel, Points
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Math, Styled
from reportgen.writers.figures import draw, draw_svg, missing_glyphs, to_pdf, to_png
from reportgen.writers.figures.canvas import Canvas
from reportgen.writers.figures.labels import IN_EVERY_FACE
from reportgen.writers.figures.lettering import letter
from reportgen.writers.figures.scales import Scale, ticks_for
from tests.writers.gallery import GALLERY, chart, equivalence

each_figure = pytest.mark.parametrize("figure", GALLERY, ids=lambda figure: figure.name)


def pixels(figure, ppi=200):
    return np.asarray(Image.open(io.BytesIO(to_png(draw_svg(figure), ppi))).convert("RGB"), dtype=int)


def one_point(y=0.0, names=("A",), limits=(-1, 1), **options):
    layer = Points(x=(0,), y=(y,), **options)
    return chart("point", Panel(x=Axis(categories=names), y=Axis(limits=limits), layers=(layer,)), width=60, height=50)


@each_figure
def test_no_label_is_cut_at_an_edge(figure):
    canvas = draw(figure)
    assert canvas.written
    for words, box in canvas.written:
        assert 0 <= box.left < box.right <= canvas.width, words
        assert 0 <= box.top < box.bottom <= canvas.height, words


@each_figure
def test_level_and_upright_labels_do_not_overlap(figure):
    if figure.name == "equivalence-18":
        figure = replace(figure, width=110)  # Slanted labels share their bounding boxes; at this width they stand up.
    for (one, box), (other, other_box) in combinations(draw(figure).written, 2):
        assert box.overlap(other_box) == 0, (one, other)


def test_every_laboratory_and_every_clipped_result_is_labelled():
    figure = equivalence(40)
    words = {words for words, _ in draw(figure).written}
    assert set(figure.content.panels[0].x.categories) <= words
    assert {text for text in words if re.match(r".\S+ ± \d", text)} == {
        *("0.8 ± 62.0", "0.9 ± 62.0", "9.0 ± 0.5", "−7.0 ± 1.0")
    }


def test_a_point_and_its_bar_stand_level_with_the_ticks_of_their_values():
    figure = one_point(2.0, limits=(-1, 4), error=(1.0,), style=2)
    image = pixels(figure, ppi=288)
    rows = np.flatnonzero((image[..., 1] - image[..., 0] > 60).any(axis=1)) / 4
    heights = {words: box.top + 0.42 * box.height / 0.97 for words, box in draw(figure).written}
    assert (rows.min(), rows.max()) == pytest.approx((heights["3"], heights["1"]), abs=0.6)


@pytest.mark.parametrize(
    ("low", "high"), [(1000000.000009, 1000000.000015), (-1e-15, 3e-15), (-0.31, 0.02), (0, 7e9), (0.99, 1.01)]
)
def test_a_tick_label_is_the_whole_value(low, high):
    ticks = ticks_for(Axis(), Scale(low, high), 200, 9, horizontal=False)
    assert len(ticks) >= 3
    for tick in ticks:
        label = plain(tick.label)
        assert "-" not in label
        digits = re.sub(r"\s", "", label).replace("×10", "e").translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
        assert float(digits) == tick.at
        assert low <= tick.at <= high


def test_months_are_ticked_on_their_first_day_and_each_year_is_named_once():
    scale = Scale(date(2017, 10, 15).toordinal(), date(2018, 2, 10).toordinal())
    ticks = ticks_for(Axis(dates=True), scale, 300, 9, horizontal=True)
    assert [(date.fromordinal(tick.at), tick.label, tick.below) for tick in ticks] == [
        (date(2017, 11, 1), "Nov", "2017"),
        (date(2017, 12, 1), "Dec", ""),
        (date(2018, 1, 1), "Jan", "2018"),
        (date(2018, 2, 1), "Feb", ""),
    ]


def test_styles_and_open_symbols_differ_in_shape_alone():
    figures = [one_point(style=style) for style in range(12)] + [one_point(open=True)]
    shapes = [pixels(figure, 300).min(axis=2) < 160 for figure in figures]
    assert min((one != other).sum() for one, other in combinations(shapes, 2)) > 30


def test_quantities_are_italic_and_descriptive_indices_upright():
    quantity, index = letter(Math(r"x_\mathrm{R}")).glyphs
    assert quantity.glyph.outline != letter("x").glyphs[0].glyph.outline
    assert index.glyph.outline == letter("R").glyphs[0].glyph.outline
    assert index.rise < 0 and index.scale < 1


def test_names_stay_text_and_a_missing_glyph_is_reported():
    figure = one_point(names=('$a_1$<&"\x00', "ЖΩễ", "計"))
    labels = {element.get("aria-label") for element in ElementTree.fromstring(draw_svg(figure))}
    assert {'$a_1$<&"', "ЖΩễ"} <= labels
    assert missing_glyphs(figure) == "計"


def printed(pdf, tmp_path):
    (tmp_path / "figure.pdf").write_bytes(pdf)
    command = ["pdftoppm", "-gray", "-r", "600", tmp_path / "figure.pdf"]
    page = Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))
    return np.asarray(page.filter(ImageFilter.BoxBlur(3)), dtype=int)


def specimen():
    letters = "".join(filter(IN_EVERY_FACE.match, map(chr, range(0x2300)))) + "ffi ễ≤"
    lines = [letters[start : start + 50] for start in range(0, len(letters), 50)]
    lines += [Styled("italic", line) for line in lines]
    lines += [Styled("bold", line) for line in lines]
    canvas = Canvas(500, 400)
    canvas.write_lines([letter(line) for line in lines], 250, 200, 9)
    return canvas


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs pdftoppm")
@pytest.mark.parametrize("figure", [*GALLERY, None], ids=lambda figure: figure.name if figure else "every letter")
def test_the_text_of_a_pdf_covers_the_outlines_of_the_svg(figure, tmp_path):
    svg = draw_svg(figure) if figure else specimen().svg()
    source = b'#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg")'
    outlines = typst.compile(source, sys_inputs={"svg": svg.decode()}, ignore_system_fonts=True)
    assert np.abs(printed(to_pdf(svg), tmp_path) - printed(outlines, tmp_path)).max() < 90


def test_the_labels_of_a_pdf_can_be_searched_for():
    (page,) = PdfReader(io.BytesIO(to_pdf(draw_svg(one_point(names=("Жук & <µ>",)))))).pages
    assert "Жук & <µ>" in page.extract_text()


def test_marks_are_seen_and_can_be_searched_for():
    figure = equivalence(6)
    svg = draw_svg(figure)
    (page,) = PdfReader(io.BytesIO(to_pdf(svg))).pages
    assert "Simulated data" in page.extract_text()
    assert "Simulated data" in "".join(ElementTree.fromstring(svg).itertext())
    assert (pixels(figure)[:30, -300:, 1] < 100).sum() > 500
    assert float(page.mediabox.width) == pytest.approx(160 / 25.4 * 72, abs=0.1)


@pytest.mark.parametrize("value", [0.0, 5.0, -1e-300, float("nan"), float("inf")])
def test_a_single_value_gets_an_axis(value):
    svg = draw_svg(one_point(value, limits=None, error=(0.0,)))
    assert not re.search(rb"nan|inf", svg)
    assert to_pdf(svg).startswith(b"%PDF")


def test_the_bytes_do_not_depend_on_the_users_settings(tmp_path):
    (tmp_path / "matplotlibrc").write_text("axes.autolimit_mode: round_numbers\nmarkers.fillstyle: left\nfont.size: 30")
    script = (
        "import sys; from tests.writers.gallery import GALLERY; from reportgen.writers.figures import *;"
        "sys.stdout.buffer.write(b''.join(to_pdf(draw_svg(figure)) for figure in GALLERY))"
    )
    settings = {"MATPLOTLIBRC": str(tmp_path), "TZ": "Asia/Tokyo", "PYTHONPATH": os.pathsep.join(sys.path)}
    other = subprocess.run([sys.executable, "-c", script], env=os.environ | settings, capture_output=True, check=True)
    assert other.stdout == b"".join(to_pdf(draw_svg(figure)) for figure in GALLERY)
