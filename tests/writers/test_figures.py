import io
import os
import re
import subprocess
import sys
from dataclasses import replace
from datetime import date
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image
from pypdf import PdfReader

from reportgen.errors import InputError
from reportgen.exhibits.figure import Axis, Panel, Points
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Math
from reportgen.writers.figures import draw, missing_glyphs, write_figure
from reportgen.writers.figures.labels import label
from reportgen.writers.figures.overflow import overlap
from reportgen.writers.figures.scales import Scale, ticks_for
from reportgen.writers.figures.style import read_style, styled
from tests.writers.gallery import GALLERY, chart, equivalence


def pixels(figure, ppi=200):
    return np.asarray(Image.open(io.BytesIO(write_figure(figure, ["png"], ppi)["png"])).convert("RGB"), dtype=int)


def one_point(y=0.0, names=("A",), limits=(-1, 1), **options):
    layer = Points(x=(0,), y=(y,), **options)
    return chart("point", Panel(x=Axis(categories=names), y=Axis(limits=limits), layers=(layer,)), width=60, height=50)


def written(figure):
    """Each label that is drawn, with the room that it takes."""
    drawing, found = draw(figure), []
    with styled(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, renderer: found.append(text))
        FigureCanvasAgg(drawing).draw()
        return [(text, text.get_window_extent()) for text in found if text.get_visible() and text.get_text()]


@pytest.mark.parametrize("figure", GALLERY, ids=lambda figure: figure.name)
def test_no_label_is_cut_at_an_edge_or_overlaps_another(figure):
    labels = written(figure)
    assert labels
    for text, box in labels:
        assert 0 <= box.x0 < box.x1 <= figure.width / 25.4 * 72, text
        assert 0 <= box.y0 < box.y1 <= figure.height / 25.4 * 72, text
    straight = [(text, box.padded(-0.6)) for text, box in labels if text.get_rotation() != 45]
    for (one, box), (other, other_box) in combinations(straight, 2):
        assert overlap(box, other_box) == 0, (one, other)


def test_every_laboratory_and_every_clipped_result_is_labelled():
    figure = equivalence(40)
    words = {text.get_text().replace(r"\$", "$").replace("\n±", " ±") for text, _ in written(figure)}
    assert set(figure.content.panels[0].x.categories) <= words
    assert {text for text in words if re.match(r".\S+ ± \d", text)} == {
        *("0.8 ± 62.0", "0.9 ± 62.0", "9.0 ± 0.5", "−7.0 ± 1.0")
    }


@pytest.mark.parametrize("count", [3, 12, 30])
def test_a_long_name_never_shrinks_the_others(count):
    def sizes(first):
        figure = replace(one_point(names=(first, *(f"L{n}" for n in range(count)))), width=160, height=90)
        return [text.get_fontsize() for text in draw(figure).axes[0].get_xticklabels()]

    long = sizes("National Institute for Measurement Standards and Reference Materials of the Northern Region")
    assert long[1:] == sizes("A")[1:]
    assert long[0] >= 6


def test_a_point_and_its_bar_stand_level_with_the_ticks_of_their_values():
    figure = replace(one_point(2.0, limits=(-1, 4), error=(1.0,), style=2), height=90)
    image = pixels(figure, ppi=288)
    rows = (len(image) - np.flatnonzero((image[..., 1] - image[..., 0] > 60).any(axis=1))) / 4
    heights = {text.get_text(): (box.y0 + box.y1) / 2 for text, box in written(figure)}
    assert (rows.max(), rows.min()) == pytest.approx((heights["3.0"], heights["1.0"]), abs=2)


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


@pytest.mark.parametrize(
    ("tex", "shown"),
    [
        (r"\lvert S\rvert_\mathrm{R}", r"$| S|_\mathrm{R}$"),
        (r"\tfrac{\Delta f}{f}", r"$\frac{\Delta f}{f}$"),
        (r"\mathbf x'", r"$\mathbf{x}'$"),
        (r"\begin{matrix} a \end{matrix}", r"\begin{matrix} a \end{matrix}"),
    ],
)
def test_no_part_of_a_formula_is_lost_in_a_label(tex, shown):
    assert label(Math(tex)) == shown


@pytest.mark.parametrize("line", ["grid.alpha: 5", "font.size: 0", "font.family: Nonesuch"])
def test_a_style_that_cannot_be_drawn_with_is_refused_at_its_line(line):
    with pytest.raises(InputError, match=r"a\.mplstyle, line 2"):
        read_style(f"axes.grid: True\n{line}", "a.mplstyle")


def test_names_stay_text_and_a_missing_glyph_is_reported():
    figure = replace(one_point(names=('$a_1$<&"\x00', "ЖΩễ", "計")), width=160)
    words = "".join(ElementTree.fromstring(write_figure(figure, ["svg"])["svg"]).itertext())
    assert all(name in words for name in ('$a_1$<&"', "ЖΩễ", "計"))
    assert missing_glyphs(figure) == "計"


def test_labels_and_marks_are_seen_and_can_be_searched_for():
    figure = equivalence(6)
    files = write_figure(figure, ["svg", "pdf"])
    (page,) = PdfReader(io.BytesIO(files["pdf"])).pages
    for text in (page.extract_text(), "".join(ElementTree.fromstring(files["svg"]).itertext())):
        assert "Simulated data" in text
        assert "ВНИИМ" in text
    assert (pixels(figure)[:30, -300:, 1] < 100).sum() > 500
    assert float(page.mediabox.width) == pytest.approx(160 / 25.4 * 72, abs=0.1)


@pytest.mark.parametrize("value", [0.0, 5.0, -1e-300, float("nan"), float("inf")])
def test_a_single_value_gets_an_axis(value):
    files = write_figure(one_point(value, limits=None, error=(0.0,)), ["svg", "pdf"])
    assert not re.search(rb"\b(nan|inf)\b", files["svg"])
    assert files["pdf"].startswith(b"%PDF")


def test_a_style_file_sets_the_colours_and_cannot_run_a_program():
    text = "# Ours\naxes.prop_cycle: cycler(color=['r'])  # red\naxes.facecolor: \"#0000ff\"\ntext.usetex: True\n"
    style, unused = read_style(text, "a.mplstyle")
    assert [problem.place.line for problem in unused] == [4]
    assert {(255, 0, 0), (0, 0, 255)} <= set(map(tuple, pixels(replace(one_point(), style=style)).reshape(-1, 3)))
    with pytest.raises(InputError, match=r"(?s)line 1.*font\.size.*line 2"):
        read_style("font.sise: 3\nfont.size: huge!", "a.mplstyle")


def test_the_bytes_do_not_depend_on_the_users_settings(tmp_path):
    (tmp_path / "matplotlibrc").write_text("axes.autolimit_mode: round_numbers\nmarkers.fillstyle: left\nfont.size: 30")
    script = (
        "import sys; from tests.writers.gallery import GALLERY; from reportgen.writers.figures import write_figure;"
        "sys.stdout.buffer.write(b''.join(d for f in GALLERY[2:5] for d in write_figure(f, ['svg', 'pdf']).values()))"
    )
    settings = {"MATPLOTLIBRC": str(tmp_path), "TZ": "Asia/Tokyo", "PYTHONPATH": os.pathsep.join(sys.path)}
    other = subprocess.run([sys.executable, "-c", script], env=os.environ | settings, capture_output=True, check=True)
    assert other.stdout == b"".join(data for f in GALLERY[2:5] for data in write_figure(f, ["svg", "pdf"]).values())
