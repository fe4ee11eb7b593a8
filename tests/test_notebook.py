"""What a user of Python gets. The weighted mean of 10 ± 1 and 13 ± 2 is 10.6, with u = √0.8."""

import subprocess
import sys

import matplotlib.figure
import pandas as pd
import pytest

import reportgen
from tests.helpers import DEFINITION, write_comparison

FRAME = pd.DataFrame({"lab": ["A", "<B>"], "value": [10.0, 13.0], "u": [1.0, 2.0], "dof": [float("nan"), 9]})


@pytest.mark.parametrize("given", ["frame", "indexed", "path", "name"])
def test_a_frame_or_a_table_is_analysed(tmp_path, given):
    FRAME.to_csv(path := tmp_path / "a.csv", index=False)
    table = {"frame": FRAME, "indexed": FRAME.set_index("lab").rename_axis(None), "path": path, "name": str(path)}
    results = reportgen.analyse(table[given])
    assert list(results.to_frame()["D"]) == pytest.approx([-0.6, 2.4])
    assert "10.60, u = 0.89" in repr(results)
    assert "<td>&lt;B&gt;</td>" in results._repr_html_()


def test_a_frames_mistakes_are_located_and_its_unused_columns_named():
    with pytest.raises(reportgen.InputError, match=r"DataFrame, line 3, column 'u'"):
        reportgen.analyse(FRAME.assign(u=[1, -1]))
    with pytest.warns(UserWarning, match="'drift' is not known"):
        reportgen.analyse(FRAME.assign(drift=[0.5, 0.7]))


def test_the_graph_is_a_matplotlib_figure_of_the_degrees_of_equivalence():
    figure = reportgen.analyse(FRAME).plot()
    assert isinstance(figure, matplotlib.figure.Figure)
    assert list(figure.axes[0].lines[-1].get_ydata()) == pytest.approx([-0.6, 2.4])
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_large_comparison_prints_briefly_and_asks_which_measurand():
    results = reportgen.analyse("ccem-k8")
    assert len(repr(results)) < 1000
    assert len(repr(reportgen.load("ccem-k8"))) < 200
    with pytest.raises(reportgen.InputError, match="100V-10V"):
        results.plot()


def test_a_style_file_reaches_the_graph_and_the_documents(tmp_path):
    files = {"data/lead.csv": "lab,value,u\nA,1,1\nB,2,1\nC,2,1\n", "own.mplstyle": "axes.facecolor: abcdef"}
    folder = write_comparison(tmp_path / "a", DEFINITION + "look: {style: own.mplstyle}\n", files)
    assert matplotlib.colors.to_hex(reportgen.analyse(folder).plot().axes[0].get_facecolor()) == "#abcdef"
    built = reportgen.build(folder, tmp_path / "out", only=["draft-b"], formats=["html"])
    assert "#abcdef" in next(built.glob("figures/doe*.svg")).read_text()


def test_drawing_leaves_pyplot_and_the_users_settings_alone():
    script = (
        "import sys, matplotlib, reportgen; matplotlib.rcParams['font.size'] = 31;"
        "reportgen.analyse('ccem-k8').plot('100V-10V');"
        "assert matplotlib.rcParams['font.size'] == 31 and 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_levels_of_an_index_or_of_the_columns_are_read_and_names_may_be_numbers():
    long = pd.concat({400: FRAME.assign(lab=[1, 2]), 500: FRAME.assign(lab=[1, 2], value=0.0)}, names=["measurand"])
    wide = pd.concat({400: FRAME.set_index("lab"), 500: FRAME.set_index("lab") * 2}, axis=1)
    for frame in (long.droplevel(1).set_index("lab", append=True), wide):
        assert list(reportgen.analyse(frame, measurand=400).to_frame()["D"]) == pytest.approx([-0.6, 2.4])
    three = pd.DataFrame({"lab": [1, 2, 3], "value": [10, 13, 99], "u": [1, 2, 1]})
    assert reportgen.analyse(three, exclude=[3]).to_frame()["D"]["1"] == pytest.approx(-0.6)
    with pytest.raises(reportgen.InputError, match="no table"):
        reportgen.analyse(FRAME["value"])


def test_floats_that_are_too_coarse_for_their_uncertainty_get_a_warning():
    with pytest.warns(UserWarning, match="too few digits"):
        reportgen.analyse(FRAME.assign(value=[429228004229873.03, 429228004229873.13], u=0.05))


def test_a_compound_symbol_takes_its_subscripts_outside_brackets(tmp_path):
    folder = write_comparison(tmp_path / "a", DEFINITION + "symbol: R/R_0-1\n")
    assert "<th>(R/R_0-1)_i/" in reportgen.analyse(folder)._repr_html_()
