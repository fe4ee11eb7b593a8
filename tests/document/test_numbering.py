from reportgen.document.nodes import Bibliography, Equation, Heading, Source
from reportgen.document.walk import find
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Explanation, Table
from reportgen.exhibits.text import Citation, CrossReference
from tests.document.helper import figure, table

OUTLINE = """
# Abstract {.unnumbered}
## Below it
# Results
## Results
### Deep {#deep}
## Other {#results}
# End
## Last
# Form {.annex #form}
## Part
# Note {.annex}
# Data {.appendix #data}
"""


def test_headings_are_numbered_by_kind_and_get_unique_labels(folder):
    assert [(h.label, h.kind, h.number) for h in folder.blocks(OUTLINE)] == [
        ("abstract", "unnumbered", ""),
        ("below-it", "unnumbered", ""),
        ("results-2", "section", "1"),
        ("results-3", "section", "1.1"),
        ("deep", "section", "1.1.1"),
        ("results", "section", "1.2"),
        ("end", "section", "2"),
        ("last", "section", "2.1"),
        ("form", "annex", "1"),
        ("part", "unnumbered", ""),
        ("note", "annex", "2"),
        ("data", "appendix", "A"),
    ]


def test_references_point_forwards_to_every_kind(folder):
    source = """
{% for label in ['deep', 'form', 'data', 'mean', 'second', f, 'abstract'] %}{{ ref(label) }}; {% endfor %}
{{ number('mean') }}

$$ a $$
$$ b $$ {#mean}
{{ tables }} {{ f }}
"""
    blocks = folder.blocks(source + OUTLINE, f=figure(), tables=[table(), table("bare", ""), table("second")])
    said = "Section 1.1.1; Annex 1; Appendix A; Equation (2); Table 2; Figure 1; “Abstract”; 2"
    assert plain(blocks[0].text).replace("\u00a0", " ") == said
    assert [equation.number for equation in find(blocks, Equation)] == ["1", "2"]
    assert [found.number for found in find(blocks, Table)] == ["1", "", "2"]


def test_tables_within_explanations_are_not_numbered(folder):
    inner = table("inner", cell=CrossReference("doe"))
    (outer,) = folder.blocks("{{ t }}", t=table(explanations=(Explanation("How", (inner,)),)))
    assert outer.explanations[0].parts == (table("inner", cell=CrossReference("doe", "Table", "1")),)


def test_sources_are_listed_in_order_of_first_citation(folder):
    blocks = folder.blocks(
        "{{ bibliography(also=['mra', 'gum']) }} {{ t }} {{ cite('gum', 'cox') }}", t=table(cell=Citation(("cox",)))
    )
    assert blocks[0] == Bibliography((Source("cox", "Cox 2002"), Source("gum", "The GUM"), Source("mra", "The MRA")))
    assert list(find(blocks, Citation)) == [Citation(("cox",), (1,)), Citation(("cox", "gum"), (1, 2))]


def test_a_citation_always_has_a_list_and_an_empty_list_is_left_out(folder):
    assert folder.blocks("{{ cite('gum') }}")[1:] == (
        Heading(level=1, text="References", label="references", kind="unnumbered"),
        Bibliography((Source("gum", "The GUM"),)),
    )
    assert folder.blocks("{{ bibliography() }}") == ()


def test_an_unknown_label_or_key_gets_the_nearest(folder):
    source = "# Results\n{{ ref('result') }}\n{{ t }}\n{{ bibliography(also=['mrb']) }}"
    assert [str(problem) for problem in folder.problems(source, t=table(notes=(Citation(("gun",)),)))] == [
        "templates/main.md, line 2: Nothing in this document has the label 'result'. Did you mean 'results'?",
        "templates/main.md, line 3: There is no reference 'gun' to cite. Did you mean 'gum'?",
        "templates/main.md, line 4: There is no reference 'mrb' to cite. Did you mean 'mra'?",
    ]


def test_a_label_used_twice_names_both_places(folder):
    said = "templates/main.md, line 3: The label 'doe' is used twice (first in templates/main.md, line 1)."
    assert folder.error("{{ t }}\n\n{{ t }}", t=table()).startswith(said)
    assert folder.error("$$ x $$ {#doe}\n\n# A {#doe}").startswith(said)


def test_a_table_without_a_caption_cannot_be_referred_to(folder):
    assert "Give it a caption" in folder.error("{{ t }} {{ ref(t) }}", t=table(caption=""))
