import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from reportgen.document.marks import BLOCKS, NOTHING, TEXT
from reportgen.document.nodes import Heading, Items, Paragraph
from reportgen.document.walk import find
from reportgen.errors import InputError
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Styled
from tests.document.helper import Folder, table

SIGNS = [
    *"*_`$\\[]()<>!|#{}%&\"'-+.:~ \n\n\n\ta1é\u00a0",
    *["\n\n", "**", "$$", "```", "\n- ", "\n  - ", "\n1. ", "\n> ", "\n# ", "{#a}", "{.annex}", "\nTable: ", "\n-|-\n"],
    *["](", "![", "[a](b)", "<https://a.example>", "&amp;", "&#2;", "\n---\n", "<!--", "-->", "{{", "}}", "{%", "%}"],
    *["{{ v }}", "{{ t }}", "{{ '' }}", "{{ ref('a') }}", "{{ cite('gum') }}", "{% if v %}", "{% endif %}"],
]
MARKDOWN = st.lists(st.sampled_from(SIGNS), max_size=30).map("".join)
SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=300)

EVERYWHERE = """
{% macro m(x) %}**{{ x }}**{% endmacro %}
{% set captured %}{{ v }}{% endset %}
# {{ v }}
{{ v }}

{{ m(v) ~ captured }}

- {{ [v, captured] | join }}

| a |
|:--|
| ={{ v }} |
"""


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return Folder(tmp_path_factory.mktemp("comparison"))


@SEEDED
@given((st.text() | MARKDOWN).filter(bool))
@example(f"{TEXT}0\ufdd3{BLOCKS}1\ufdd3{NOTHING}\ufdd21:a\ufdd3\x02klzzwxh:0000\x03")
def test_any_value_comes_out_as_it_went_in(shared, value):
    heading, alone, mixed, listed, cells = shared.blocks(EVERYWHERE, v=value)
    assert isinstance(heading, Heading) and heading.text == value
    assert alone == Paragraph(value)
    assert mixed == Paragraph((Styled("bold", value), value))
    assert listed == Items(((Paragraph(value * 2),),))
    assert isinstance(cells, Table) and cells.rows == (("=" + value,),)


@settings(SEEDED, max_examples=1000)
@given(st.text() | MARKDOWN | MARKDOWN.map(lambda text: re.sub(r"[$`]|\{[{%](?! )|<!--", "", text)))
def test_any_text_file_gives_a_tree_or_a_located_error(shared, text):
    shared.write("text/a.md", text)
    try:
        blocks = shared.blocks("{{ section('a') }}", v="V", t=table(caption=""))
    except InputError as error:
        assert {problem.place.file for problem in error.problems} == {"text/a.md"}
        assert "\0" in text or all(problem.place.line for problem in error.problems)
        assert "cannot be worked out" not in str(error) or "{{" in text or "{%" in text
        assert not re.search("[\ufdd0-\ufdef]", str(error))
    else:
        assert not re.search("[\x02\x03\ufdd0-\ufdef]", "".join(find(blocks, str)))
