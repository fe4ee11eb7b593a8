from io import BytesIO

import pytest
from PIL import Image

from reportgen import resources
from reportgen.document import compiling
from reportgen.document.nodes import Paragraph
from reportgen.document.pictures import load_picture
from reportgen.document.render import Renderer
from reportgen.errors import InputError, Place
from reportgen.exhibits.text import Math, Styled
from tests.document.helper import Folder


@pytest.fixture
def bundled(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "TEMPLATES", tmp_path / "bundled")
    return Folder(tmp_path / "bundled" / "documents")


def picture(folder, name, size, **options):
    (folder.path / "text").mkdir(parents=True, exist_ok=True)
    Image.new("RGB", size).save(folder.path / "text" / name, **options)


def test_an_override_extends_the_bundled_template(folder, bundled):
    base = bundled.write("main.md", "{% block a %}*{{ v }}*{% endblock %}\n\n{% include 'part.md' %}")
    bundled.write("part.md", "theirs")
    part = folder.write("templates/documents/part.md", "ours")
    rendered = folder.render("{% extends 'bundled/main.md' %}{% block a %}{{ super() }} more{% endblock %}", v="<_>")
    assert rendered.blocks == (Paragraph((Styled("italic", "<_>"), " more")), Paragraph("ours"))
    assert rendered.files == (folder.path / "templates/main.md", base, part)


def test_bundled_templates_need_no_folder(bundled):
    bundled.write("main.md", "{{ section('a') }}{{ has_section('b') | int }}")
    assert Renderer(None, {}).render("main.md", {}).blocks == (Paragraph("0"),)
    with pytest.raises(InputError, match=r"Did you mean 'main\.md'"):
        Renderer(None, {}).render("mian.md", {})


def test_a_text_file_fills_its_section_with_live_values(folder):
    file = folder.write("text/one.md", "{{ code }} and {{ name }}")
    folder.write("text/empty.md", "")
    source = """
{% call section('one', name='B') %}default{% endcall %}
{% call section('two') %}default {{ code }}{% endcall %}
{% call section('empty') %}default{% endcall %}
{{ section('three') }}{{ 'yes' if has_section('four') }}
"""
    rendered = folder.render(source, code="A")
    assert rendered.blocks == (Paragraph("A and B"), Paragraph("default A"))
    assert rendered.sections == {"one", "two", "three", "four", "empty"}
    assert file in rendered.files


def test_a_text_file_may_be_in_utf16(folder):
    folder.write("text/a.md", "").write_bytes("5 µV\r\n\r\nΩ".encode("utf-16"))
    assert folder.blocks("{{ section('a') }}") == (Paragraph("5 µV"), Paragraph("Ω"))


@pytest.mark.parametrize("mistake", ["{{ nothing }}", "{% if %}", "{{ ref('x') }}", "$x", "{{ section('a') }}"])
def test_a_mistake_in_a_text_file_is_placed_there(folder, mistake):
    folder.write("text/a.md", f"Fine.\n{mistake}")
    assert folder.error("{{ section('a') }} $y$").startswith("text/a.md, line 2: ")


def test_imported_macros_see_the_values_of_each_render(folder):
    folder.write("templates/parts.md", "{% set t %}${{ v }}${% endset %}{% macro m() %}{{ t }}{% endmacro %}")
    source = "{% import 'parts.md' as parts %}{{ parts.m() }}"
    assert [folder.text(source, v=v) for v in (1, 2)] == [Math("1"), Math("2")]


def test_a_template_is_compiled_again_only_when_its_content_changes(folder, monkeypatch):
    sources, compile_ = [], compiling._compile
    monkeypatch.setattr(compiling, "_compile", lambda *args: sources.append(args[1]) or compile_(*args))
    assert [folder.text(source) for source in ("first 1", "first 1", "first 2")] == ["first 1", "first 1", "first 2"]
    assert sources == ["first 1", "first 2"]


@pytest.mark.parametrize(
    "source",
    [
        "{% include '../../outside.md' %}",
        "{% include 'bundled/../../../outside.md' %}",
        "{% include outside %}",
        "{{ section('../../outside') }}",
        "![](../outside.md)",
    ],
)
def test_no_path_leads_out_of_the_folders(folder, tmp_path, source):
    outside = Folder(tmp_path).write("outside.md", "private")
    assert "line 1: The path" in folder.error(source, outside=str(outside))


@pytest.mark.parametrize("source", ["{% include 'a.md' %}", "{{ section('a') }}", "![](text/a.md)"])
def test_no_link_leads_out_of_the_folders(folder, tmp_path, source):
    outside = Folder(tmp_path / "elsewhere").write("a.md", "private")
    folder.write("templates/main.md", "")
    try:
        (folder.path / "templates/a.md").symlink_to(outside)
        (folder.path / "text").symlink_to(outside.parent, target_is_directory=True)
    except OSError:
        pytest.skip("symbolic links are not available")
    assert "link to a file outside" in folder.error(source)


def test_a_picture_is_numbered_and_fits_the_page(folder):
    picture(folder, "a_b_c.png", (2000, 500))
    rendered = folder.render("![The $C$ box](text/a_b_c.png){#box}\n{{ number('box') }}")
    shown, paragraph = rendered.blocks
    assert (shown.name, shown.caption, shown.number) == ("box", ("The ", Math("C"), " box"), "1")
    assert (shown.suffix, shown.width, shown.height) == ("png", 160, 40)
    assert paragraph.text.number == "1"
    assert rendered.files[-1].read_bytes() == shown.data


def test_a_photograph_keeps_its_own_size_and_is_turned_upright(folder):
    exif = Image.Exif()
    exif[0x0112] = 6
    picture(folder, "a.jpeg", (600, 300), dpi=(300, 300), exif=exif)
    shown = load_picture(folder.path, "text/a.jpeg", "logo", None)
    assert (shown.name, shown.suffix, shown.width, shown.height) == ("logo", "jpg", 25.4, 50.8)
    assert Image.open(BytesIO(shown.data)).size == (300, 600)


@pytest.mark.parametrize(
    ("name", "said"), [("a.gif", "PNG or JPEG"), ("cut.png", "PNG or JPEG"), ("b.png", "no picture")]
)
def test_what_is_not_a_whole_picture_is_refused(folder, name, said):
    picture(folder, "a.gif", (9, 9))
    picture(folder, "cut.png", (900, 900))
    cut = folder.path / "text/cut.png"
    cut.write_bytes(cut.read_bytes()[:200])
    (problem,) = folder.problems(f"A\nb ![x](text/{name})")
    assert problem.place == Place("templates/main.md", 2)
    assert said in problem.message
