import pytest

from reportgen.document.nodes import Callout, Equation, Heading, Items, Paragraph, Verbatim
from reportgen.document.walk import find
from reportgen.errors import Place
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import LineBreak, Link, Math, Styled
from tests.document.helper import table


def items(*entries, ordered=False):
    runs = [entry if isinstance(entry, tuple) else (entry,) for entry in entries]
    return Items(tuple(tuple(Paragraph(b) if isinstance(b, str) else b for b in run) for run in runs), ordered)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("one\n  two  \nthree", "one two three"),
        ("one\n, two\n{{ '' }}\n.", "one, two."),
        ("one\n{{ ';' }} two : three\n.csv", "one; two : three .csv"),
        ("one {% if true %}two{% endif %}\nthree", "one two three"),
        ("one\n{% if false %}two{% endif %}\nthree", "one three"),
        ("one {{ '' }} two\n{{ () }}\nthree", "one two three"),
        ("*a* **b** `c *d* $`", (Styled("italic", "a"), " ", Styled("bold", "b"), " ", Styled("code", "c *d* $"))),
        ("_a_ u_a and u_b", (Styled("italic", "a"), " u_a and u_b")),
        ("[the *site*](https://a.example/x_y_z)", Link("https://a.example/x_y_z", ("the ", Styled("italic", "site")))),
        ("<https://a.example>", Link("https://a.example", "https://a.example")),
        ("<b>a</b> < 5 & <!-- gone\ntoo --> b", "<b>a</b> < 5 & b"),
        ("5&nbsp;V", "5\u00a0V"),
        ("\"It's '{{ 'A' }}'\", {{ 'B' }}'s {{ '\"raw\"' }}", '“It’s ‘A’”, B’s "raw"'),
        (r"\$5, \*a\*, \[b\](c)", "$5, *a*, [b](c)"),
        ("one \\\n two", ("one", LineBreak(), "two")),
        ("2017. A good year", "2017. A good year"),
        ("[1]: a note", "[1]: a note"),
        ("#1 has 5 % of { and } {#x}", "#1 has 5 % of { and } {#x}"),
        ("        indented", "indented"),
        ("Table: not one", "Table: not one"),
    ],
)
def test_prose_is_typeset(folder, source, expected):
    assert folder.text(source) == expected


@pytest.mark.parametrize("end", ["{% if true %}b{% endif %}", "b <!-- note -->", "{% raw %}b{% endraw %}"])
def test_a_tag_that_ends_a_paragraph_does_not_join_it_to_the_next(folder, end):
    assert folder.blocks(f"a {end}\n\nc") == (Paragraph("a b"), Paragraph("c"))


@pytest.mark.parametrize("step", ["  ", "   ", "    ", "\t"])
def test_lists_nest_by_any_indentation(folder, step):
    source = f"Before:\n- a\n{step}1. b\n{step * 2}- c\n{step}2. d\nmore\n- e\n\n{step}again\n\nAfter"
    inner = items(("b", items("c")), "d more", ordered=True)
    assert folder.blocks(source) == (Paragraph("Before:"), items(("a", inner), ("e", "again")), Paragraph("After"))


def test_an_empty_item_vanishes(folder):
    assert folder.blocks("- a\n- {{ '' }}\n- b") == (items("a", "b"),)


def test_callouts_hold_blocks_and_stay_apart(folder):
    blocks = folder.blocks("> a\nb\n>\n> - c\n>   - d\n\n> $$\n> x\n> $$")
    assert blocks == (
        Callout((Paragraph("a b"), items(("c", items("d"))))),
        Callout((Equation(Math("x"), "equation-1", "1"),)),
    )


def test_fenced_code_keeps_its_lines(folder):
    blocks = folder.blocks("a\n```yaml\n# \"x\": {{ 'y' }}\n\n  $z\n```\nb")
    assert blocks == (Paragraph("a"), Verbatim('# "x": y\n\n  $z'), Paragraph("b"))


def test_headings_take_labels_with_values(folder):
    assert folder.blocks("# At {{ name }} {#results-{{ slug }}}\nText\n\nNext\n----", name="*", slug="1.018V") == (
        Heading(level=1, text="At *", label="results-1.018V", number="1"),
        Paragraph("Text"),
        Heading(level=2, text="Next", label="next", number="1.1"),
    )


def test_a_block_value_stands_alone_without_blank_lines(folder):
    bare = table(caption="")
    blocks = folder.blocks("a {{ t }} b\n- c\n  {{ t }}\n{{ [t, t] }}\nd", t=bare)
    assert blocks == (Paragraph("a"), bare, Paragraph("b"), items(("c", bare)), bare, bare, Paragraph("d"))


@pytest.mark.parametrize(
    ("source", "value", "tex"),
    [
        ("$a_i * b_j * c'$", "", "a_i * b_j * c'"),
        ("$k = {{ v }}$", 2, "k = 2"),
        ("$10^{{ v }}$", -12, "10^{-12}"),
        (r"$\frac{{ v }}{{ v }}$", 12, r"\frac{12}{12}"),
        ("$x = {{ v }}$", "−1\u202f000.5", r"x = -1\,000.5"),
        ("$D_{{ v }}$", "A_1 & 5%}", r"D_{\text{A\_1 \& 5\%\}}}"),
        ("${{ v }}$", r"\input{x}", r"\text{\textbackslash{}input\{x\}}"),
        (
            r"$D_\text{{ v }} \text{at {{ v }}, {{ v }}}$",
            "A_~",
            r"D_\text{X} \text{at X, X}".replace("X", r"A\_\textasciitilde{}"),
        ),
        ("${{ v }}x$", Math(r"\alpha"), r"\alpha x"),
        ("$a {{ v }}$", ("10", Styled("sup", "−6")), "a 10^{-6}"),
    ],
)
def test_a_value_in_a_formula_is_escaped(folder, source, value, tex):
    assert folder.text(source, v=value) == Math(tex)


def test_a_formula_knows_where_it_was_written(folder):
    folder.write("templates/parts.md", "<!-- a\nb -->\n{% macro m() %}\n\n$b$\n{%- endmacro %}")
    folder.write("text/note.md", "{% if true %}\nOne\ntwo $d$\n{% endif %}\n$$\ne\n$$")
    blocks = folder.blocks("{% from 'parts.md' import m %}\n$a$ {{ m() }} $c$\n{{ section('note') }}")
    assert {math.tex: math.place for math in find(blocks, Math)} == {
        "a": Place("templates/main.md", 2),
        "b": Place("templates/parts.md", 5),
        "c": Place("templates/main.md", 2),
        "d": Place("text/note.md", 3),
        "e": Place("text/note.md", 5),
    }


def test_a_pipe_table_takes_a_caption_and_alignments(folder):
    source = """
Table: Two *rows* {#rows}

| Lab | $|D|$ | Note | k |
|---|---|:-:|--:|
{% for lab in labs %}
| {{ lab }} | -0.5 | a \\| b | |
{% endfor %}
"""
    assert folder.blocks(source, labs=["A|B", "C"]) == (
        Table(
            name="rows",
            caption=("Two ", Styled("italic", "rows")),
            columns=(Column("Lab", "left"), Column(Math("|D|")), Column("Note", "center"), Column("k")),
            rows=(("A|B", "−0.5", "a | b", ""), ("C", "−0.5", "a | b", "")),
            number="1",
        ),
    )


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("It costs $5 or $6.", "not closed"),
        ("$$ x", "not closed"),
        ("```\ncode", "no end"),
        ("#### Deep", "three levels"),
        ("## Form {.annex}", "first level"),
        ("# Form {.anex}", "Did you mean '.annex'?"),
        ("# Form {#a/b}", "cannot be a label"),
        ("[x](javascript:run)", "cannot lead to"),
        ("*a {{ page_break() }}*", "inside text"),
        ("$ {{ cite('gum') }} $", "inside a formula"),
        ("> " * 20 + "a", "nested"),
        ("a\x02", "U+0002"),
    ],
)
def test_a_markdown_mistake_has_its_line(folder, line, said):
    error = folder.error(f"First\n\n{line}")
    assert error.startswith("templates/main.md, line 3: ")
    assert said in error


def test_a_row_with_a_cell_too_many_is_refused(folder):
    assert "line 4: The table's header has 2 cells, but this line has 3" in folder.error("a|b\n-|-\n1|2\n1|2|3")


def test_all_mistakes_come_in_one_run(folder):
    problems = folder.problems("{{ ref('x') }}\n\n$\n\n{{ cite('y') }}")
    assert sorted(problem.place.line for problem in problems) == [1, 3, 5]
