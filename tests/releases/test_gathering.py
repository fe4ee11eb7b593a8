"""Built drafts are annotated as participants would, and their notes gathered."""

import codecs
import copy
import csv
import io
from itertools import groupby

import docx
import openpyxl
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Highlight
from pypdf.generic import ArrayObject, DictionaryObject, FloatObject, NameObject, TextStringObject

from reportgen.definition.read import parse_definition
from reportgen.errors import InputError
from reportgen.history.gathering import gather_comments, read_returned
from reportgen.history.senders import sender
from reportgen.intake.pdf_letters import letters_of, text_of
from tests.helpers import DATA, DEFINITION, edit, run, write_comparison
from tests.releases.helper import words

NAMED = DEFINITION + "comments: comments.csv\n"
TEXT = "Ampoules travelled by road.\n\nSamples were kept cold.\n\nNobody weighed them twice.\n"
# A space of no width gives the glyph of a space two meanings in the PDF.
FILES = {"data/lead.csv": DATA, "text/introduction.md": TEXT, "text/abstract.md": "Lead\u200b/water, re-weighed.\n"}


@pytest.fixture(scope="module")
def drafts(tmp_path_factory):
    root = tmp_path_factory.mktemp("drafts")
    folder = write_comparison(root / "in", files=FILES)
    result = run("build", folder, "--out", root, "--only", "draft-a", "--format", "pdf,docx")
    assert result.exit_code == 0, result.stderr
    return root / "demo-k1"


def line_of(source, start):
    """The page, and the left end of the baseline, as pypdf's own extraction finds them."""
    found = []
    for number, page in enumerate(PdfReader(source).pages):

        def visit(text, cm, tm, *_, number=number):
            if text.strip().startswith(start[:4]):  # A run of text may end within a word.
                found.append((number, tm[4] * cm[0] + cm[4], tm[5] * cm[3] + cm[5]))

        page.extract_text(visitor_text=visit)
    return found[0]


def annotated(source, target, *marks):
    """A mark is its kind, the words that its line begins with, its text, and further keys; IRT is a position."""
    writer, made = PdfWriter(clone_from=source), []
    for kind, start, text, keys in marks:
        page, x, y = line_of(source, start)
        box = (x - 30, y - 4, x - 14, y + 12) if kind in ("Text", "FreeText") else (x - 1, y - 2, x + 300, y + 9)
        mark = {"Subtype": NameObject(f"/{kind}"), "Rect": ArrayObject(map(FloatObject, box))}
        for name, value in {"Contents": text, **keys}.items():
            kinds = {"IRT": lambda at: made[at].indirect_reference, "RT": NameObject}
            mark[name] = kinds.get(name, TextStringObject)(value)
        made.append(writer.add_annotation(page, DictionaryObject({NameObject(f"/{k}"): v for k, v in mark.items()})))
    writer.write(target)
    return target


def returned(drafts, tmp_path, text="Which χ²?", name="draft-a_B.pdf", **keys):
    return annotated(drafts / "draft-a.pdf", tmp_path / name, ("Highlight", "Samples were", text, keys))


def rows(folder, *names):
    table = csv.DictReader(io.StringIO((folder / "comments.csv").read_text(encoding="utf-8-sig")))
    return [tuple(row[name] for name in names) for row in table]


def test_the_notes_of_a_pdf_come_with_their_section_and_passage(drafts, tmp_path):
    file = annotated(
        drafts / "draft-a.pdf",
        tmp_path / "DEMO-K1 Draft A comments C.pdf",
        ("Highlight", "Ampoules travelled", "By air,\nsurely", {}),
        ("Text", "Ampoules travelled", "Yes.", {"IRT": 0}),
        ("Text", "Ampoules travelled", "Accepted", {"IRT": 0, "State": "Accepted"}),
        ("Caret", "Samples were", "They froze.", {}),
        ("StrikeOut", "Samples were", "", {"IRT": 3, "RT": "/Group"}),
        ("FreeText", "Nobody weighed", "We did.", {}),
        ("StrikeOut", "Nobody weighed", "", {}),
    )
    folder = write_comparison(tmp_path / "in", files=FILES)
    result = run("comments", folder, file)
    assert "comments: comments.csv" in result.stderr
    assert rows(folder, "number", "passage", "comment") == [
        ("1", "Ampoules travelled by road.", "By air, surely"),
        ("2", "Ampoules travelled by road.", "In reply to “By air, surely”: Yes."),
        ("3", "Samples were kept cold.", "Replace “Samples were kept cold.” with “They froze.”."),
        ("4", "Nobody weighed them twice.", "We did."),
        ("5", "Nobody weighed them twice.", "Delete “Nobody weighed them twice.”."),
    ]
    page = line_of(file, "Samples were")[0] + 1
    assert set(rows(folder, "draft", "lab", "section")) == {("draft-a", "C", f"1 Introduction, p. {page}")}
    write_comparison(folder, NAMED, FILES)
    run("build", folder, "--out", tmp_path, "--only", "response", "--format", "html")
    response = words(tmp_path / "demo-k1/response.html")
    assert f"1 Introduction, p. {page} “Ampoules travelled by road.”By air, surely Open" in response


def test_a_highlight_of_single_words_keeps_them_apart(drafts, tmp_path):
    page, x, y = line_of(drafts / "draft-a.pdf", "Samples were")
    letters = [
        item for item in letters_of(PdfReader(drafts / "draft-a.pdf").pages[page]) if abs(item.start.imag - y) < 1
    ]
    ends = [(item.start.real, item.end.real) for item in letters[:12] if item.text != " "]
    quads = ArrayObject(FloatObject(n) for a, b in ends for n in (a, y + 9, b, y + 9, a, y - 2, b, y - 2))
    writer = PdfWriter(clone_from=drafts / "draft-a.pdf")
    writer.add_annotation(page, Highlight(rect=(x, y - 2, x + 300, y + 9), quad_points=quads))
    writer.write(tmp_path / "B.pdf")
    (note,) = read_returned(tmp_path / "B.pdf").notes
    assert (note.passage, note.comment) == ("Samples were", "Highlighted, with no comment.")


def test_a_forwarded_file_adds_only_its_new_note(drafts, tmp_path):
    folder, first = write_comparison(tmp_path / "in", NAMED, {}), returned(drafts, tmp_path, T="user")
    gather_comments(folder, [first])
    assert "stay under B" in run("comments", folder, first, "--lab", "C").stderr
    forwarded = annotated(first, tmp_path / "C.pdf", ("Highlight", "Nobody weighed", "We did.", {"T": "other"}))
    assert "stay under B" in run("comments", folder, forwarded).stderr
    assert rows(folder, "lab", "comment") == [("B", "Which χ²?"), ("C", "We did.")]


def test_notes_without_an_author_count_once_for_each_laboratory(drafts, tmp_path):
    folder = write_comparison(tmp_path / "in", NAMED, {})
    gather_comments(folder, [returned(drafts, tmp_path), returned(drafts, tmp_path, name="C.pdf")])
    gather_comments(folder, [tmp_path / "C.pdf"], lab="A")
    assert rows(folder, "lab") == [("B",), ("C",)]


@pytest.mark.parametrize("raised", ["<sup>-6</sup>", '<span style="vertical-align:super">-6</span>'])
def test_a_rich_note_keeps_its_powers(drafts, tmp_path, raised):
    rich = f'<?xml version="1.0"?><body><p>10{raised} k<span style="font-family:Symbol">W</span></p></body>'
    assert read_returned(returned(drafts, tmp_path, "10-6 kW", RC=rich)).notes[0].comment == "10^-6 kΩ"


def test_a_note_is_placed_by_its_figure_or_row_or_in_the_front_matter(drafts, tmp_path):
    writer, starts = PdfWriter(clone_from=drafts / "draft-a.pdf"), ["Figure 2.", "B Laboratory B", "This draft is"]
    for number, page in enumerate(PdfReader(drafts / "draft-a.pdf").pages[:5]):
        for _, (*line,) in groupby(letters_of(page), lambda letter: letter.line):
            if start := next(filter(" ".join(text_of(line).split()).startswith, starts), ""):
                at, _ = line[-2].centre, starts.remove(start)
                box = (at.real - 3, at.imag - 3, at.real + 3, at.imag + 3)
                mark = Highlight(rect=box, quad_points=ArrayObject())
                writer.add_annotation(number, mark)
    writer.write(tmp_path / "B.pdf")
    places = {note.section.rpartition(", p. ")[0] for note in read_returned(tmp_path / "B.pdf").notes}
    assert places == {"Figure 2", "Table 1, row “B”", "Front matter"}


def test_a_word_note_has_greek_letters_and_its_appendix(tmp_path):
    document = docx.Document()
    document.add_heading("Appendix G. Method of B", 1)
    document.add_heading("2 Results", 2)
    paragraph = document.add_paragraph("5 ")
    paragraph.add_run("mW").font.name = "Symbol"
    document.add_comment(paragraph.runs, "k").paragraphs[0].add_run("W").font.name = "Symbol"
    document.save(tmp_path / "B.docx")
    (note,) = read_returned(tmp_path / "B.docx").notes
    assert (note.section, note.passage, note.comment) == ("Appendix G, 2 Results", "5 µΩ", "kΩ")


def tracked(paragraph, *parts):
    for run_ in paragraph.runs:
        paragraph._p.remove(run_._r)
    for kind, text in parts:
        tag = "delText" if kind == "del" else "t"
        xml = f'<w:r><w:{tag} xml:space="preserve">{text}</w:{tag}></w:r>'
        xml = f'<w:{kind} w:id="9" w:author="B">{xml}</w:{kind}>' if kind else xml
        xml = f'<w:{kind}RangeStart w:id="8" w:name="m"/>{xml}' if kind.startswith("move") else xml
        paragraph._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{xml}</w:p>"))


def test_the_comments_and_tracked_changes_of_a_word_file_are_gathered(drafts, tmp_path):
    document = docx.Document(drafts / "draft-a.docx")
    first, second, third = (p for p in document.paragraphs if p.text and p.text in TEXT)
    document.add_comment(first.runs, "Which road?", author="Reviewer (C)")
    third._p.addnext(copy.deepcopy(third._p))
    tracked(second, ("", "Samples were "), ("ins", "not "), ("", "kept "), ("del", "cold"), ("ins", "dry"), ("", "."))
    tracked(third, ("moveFrom", "Nobody "), ("", "weighed them "), ("moveTo", "Nobody "), ("", "twice."))
    cell = next(c for table in document.tables for row in table.rows for c in row.cells if c.text == "Laboratory B")
    tracked(cell.paragraphs[0], ("del", "Laboratory "), ("", "B"))
    document.save(tmp_path / "back.docx")
    folder = write_comparison(tmp_path / "in", NAMED, FILES)
    gather_comments(folder, [tmp_path / "back.docx"])
    assert rows(folder, "lab", "passage", "comment") == [
        ("C", "Ampoules travelled by road.", "Which road?"),
        ("B", "Samples were kept cold.", "Insert “not” after “Samples were”."),
        ("B", "Samples were kept cold.", "Replace “cold” with “dry”."),
        ("B", "Nobody weighed them twice.", "Move “Nobody” to 1 Introduction, after “Nobody weighed them”."),
        ("B", "Laboratory B", "Delete “Laboratory”."),
    ]
    places = rows(folder, "draft", "section")
    assert places[0] == ("draft-a", "1 Introduction") and places[-1][1].endswith(
        ", Table 1, row “B”, column “Institute”"
    )


@pytest.mark.parametrize(
    ("mark", "encoding", "separator"),
    [(b"", "cp1252", ";"), (codecs.BOM_UTF8, "utf-8", ","), (codecs.BOM_UTF16_BE, "utf-16-be", "\t")],
)
def test_a_table_keeps_its_form_and_the_pilots_edits(drafts, tmp_path, mark, encoding, separator):
    old = 'From|Comment|Answer|Who\r\nA|"5 µg\nor 6?"|Five.|me'.replace("|", separator)
    folder = write_comparison(tmp_path / "in", NAMED, {"comments.csv": mark + old.encode(encoding)})
    table, file = folder / "comments.csv", returned(drafts, tmp_path, "=1+1")
    assert gather_comments(folder, [file, file]).previous.read_bytes() == mark + old.encode(encoding)
    assert table.read_bytes().startswith(mark + old[:23].encode(encoding))
    text = table.read_bytes()[len(mark) :].decode(encoding)
    _, kept, added = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    assert kept == ["A", "5 µg\nor 6?", "Five.", "me", *[""] * 5]
    assert added[:6] == ["B", "'=1+1", "", "", "2", "draft-a"]
    edited = mark + text.replace(f"'=1+1{separator}", f"A sum.{separator}Two.").encode(encoding)
    table.write_bytes(edited)
    again = gather_comments(folder, [file.rename(tmp_path / "B.pdf")])
    assert (again.files[0].known, again.written, table.read_bytes()) == (1, None, edited)


def test_a_code_page_that_lacks_a_letter_is_refused(drafts, tmp_path):
    folder = write_comparison(tmp_path / "in", NAMED, {"comments.csv": b"lab;comment\nA;5 \xb5g\n"})
    assert "has no 'χ'" in run("comments", folder, returned(drafts, tmp_path)).stderr
    assert (folder / "comments.csv").read_bytes() == b"lab;comment\nA;5 \xb5g\n"


@pytest.mark.parametrize("own", ["mine", "=1+2"])
def test_a_workbook_is_extended_only_if_nothing_is_lost(drafts, tmp_path, own):
    folder = write_comparison(tmp_path / "in", NAMED.replace("comments.csv", "comments.xlsx"), {})
    book = openpyxl.Workbook()
    book.active.append(["lab", "comment", "answer", "own"])
    book.active.append(["A", "One", "Done"])
    book.create_sheet("Sums")["A1"] = own
    book.save(table := folder / "comments.xlsx")
    before = table.read_bytes()
    gather_comments(folder, [returned(drafts, tmp_path, "Earlier")])
    written = gather_comments(folder, [returned(drafts, tmp_path, "=A1")]).written
    assert (written == table) == (own == "mine") == (table.read_bytes() != before)
    *_, earlier, last = openpyxl.load_workbook(written).active
    assert (earlier[1].value, earlier[4].value, last[4].value) == ("Earlier", "2", "3")
    assert (last[0].value, last[1].value, last[1].data_type) == ("B", "=A1", "s")


def test_what_cannot_be_told_is_refused_and_nothing_is_written(drafts, tmp_path):
    folder = write_comparison(tmp_path / "in", NAMED, {})
    good, unnamed = returned(drafts, tmp_path), returned(drafts, tmp_path, name="draft-a.pdf", T="user")
    (tmp_path / "cut.pdf").write_bytes(good.read_bytes()[:900])
    result = run("comments", folder, good, unnamed, tmp_path / "cut.pdf")
    assert result.exit_code == 2 and "--lab" in result.stderr and "cut.pdf: The file is damaged" in result.stderr
    edit(folder / "comparison.yaml", "DEMO-K1", "DEMO-K")
    assert "which draft of DEMO-K it is" in run("comments", folder, good).stderr
    assert not (folder / "comments.csv").exists()
    run("comments", folder, unnamed, "--lab", "c", "--draft", "draft-b")
    assert rows(folder, "lab", "draft") == [("C", "draft-b")]


def test_the_round_is_the_release_that_was_sent(tmp_path):
    folder = write_comparison(tmp_path / "in", files=FILES)
    assert run("release", folder, "draft-a2", "--format", "pdf").exit_code == 0
    gather_comments(folder, [returned(folder / "releases/draft-a2/documents", tmp_path)])
    assert rows(folder, "draft") == [("draft-a2",)]


@pytest.mark.parametrize(
    ("file", "author", "lab"),
    [
        ("nml-k1_draft_a_csir_nml.pdf", "", "CSIR-NML"),
        ("NML-K1 draft-b OLD.pdf", "user", "NML"),
        ("draft-a.pdf", "Reviewer, NML", "NML"),
        ("NML to CSIR-NML.pdf", "NML", "NML"),
        ("NML-K1 Draft A.pdf", "A. Reviewer", None),
        ("version A.pdf", "Old", None),
        ("NML.pdf", "A", None),
    ],
)
def test_a_laboratory_is_told_only_by_signs_that_agree(file, author, lab):
    text = (
        DEFINITION.replace("DEMO", "NML").replace("id: B", "id: CSIR-NML").replace("id: C,", "aliases: OLD, id: NML,")
    )
    definition = parse_definition(text)[0]
    if lab:
        assert sender(definition, file, author) == lab
    else:
        with pytest.raises(InputError, match="--lab"):
            sender(definition, file, author)
