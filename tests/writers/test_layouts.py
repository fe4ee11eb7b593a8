import pytest

from reportgen.errors import InputError, Place
from reportgen.writers.latex import write_latex
from reportgen.writers.layouts import render_layout
from tests.writers.sample import NOTE


def test_an_override_replaces_one_block_and_keeps_the_rest(tmp_path):
    override = '<% extends "bundled/document.tex.jinja" %><% block custom %>% ours: << document.code >><% endblock %>'
    (tmp_path / "document.tex.jinja").write_text(override)
    assert write_latex(NOTE, [tmp_path]).replace("% ours: DEMO-K1", "") == write_latex(NOTE, [])


def test_the_first_folder_wins_and_edits_are_seen(tmp_path):
    folders = [tmp_path / "first", tmp_path / "second"]
    for folder in folders:
        folder.mkdir()
    for folder in reversed(folders):
        (folder / "a.html.jinja").write_text(folder.name + " {{ name }}")
        assert render_layout("a.html.jinja", folders, name="<b>") == f"{folder.name} &lt;b&gt;"


@pytest.mark.parametrize(
    "mistake",
    ["<< unknown >>", "<% if %>", "<< 1 / 0 >>", "<< ''.__class__.__mro__ >>", '<% include "../outside.txt" %>'],
)
def test_a_mistake_is_reported_with_file_and_line(tmp_path, mistake):
    folder = tmp_path / "layouts"
    folder.mkdir()
    (tmp_path / "outside.txt").write_text("private")
    (folder / "a.tex.jinja").write_text(f"fine\n{mistake}\n")
    with pytest.raises(InputError) as error:
        render_layout("a.tex.jinja", [folder])
    assert error.value.problems[0].place == Place("templates/layouts/a.tex.jinja", 2)


def test_a_link_out_of_the_folder_is_refused(tmp_path):
    (tmp_path / "layouts").mkdir()
    (tmp_path / "outside.txt").write_text("private")
    try:
        (tmp_path / "layouts/a.tex.jinja").symlink_to(tmp_path / "outside.txt")
    except OSError:
        pytest.skip("symbolic links need a privilege here")
    with pytest.raises(InputError, match="outside its folder"):
        render_layout("a.tex.jinja", [tmp_path / "layouts"])
