"""A document with every kind of node and every awkward character. All its numbers are arbitrary."""

import struct
import zlib

from reportgen.document.nodes import (
    Bibliography,
    Callout,
    Contents,
    Document,
    Equation,
    Field,
    Form,
    Heading,
    Items,
    Look,
    PageBreak,
    Paragraph,
    Picture,
    Source,
    Verbatim,
)
from reportgen.exhibits.figure import Axis, Chart, Figure, Level, Panel, Points
from reportgen.exhibits.table import Column, Explanation, Table
from reportgen.exhibits.text import Citation, CrossReference, LineBreak, Link, Math, Styled

LABS = ("BIPM", "BNM-LCIE", "CSIRO-NML", *(f"LAB-{letter}" for letter in "ABCDEFGHIJKLMNOPQR"))
SPECIALS = r"# $ % & ~ _ ^ \ { } < > | * ` @x <a> [b] // c /* d */ -- --- ,, << >> !` \input{x} #read(1) ^^41"
SYMBOLS = "−3 µV, 10\u2009kΩ, 10⁻⁶, Dᵢ, χ², ν ≤ ∞, 23\u202f°C ± 1, 2 × 3, ≥ ≈ → √ ‰ ⟨x⟩ x₀"
NAMES = "Český metrologický, Główny Urząd, TÜBİTAK, Ελληνικό Ινστιτούτο, ВНИИМ им. Менделеева, Київ, отсчёт"
PROSE = (
    "Each laboratory measured the travelling standards before and after their stay at the pilot laboratory, and "
    "reported the mean of its readings with a full uncertainty budget. The pilot's own measurements bracket those of "
    'the participants, so that a "linear drift" of each standard can be fitted and removed. '
)
PPM = ("/10", Styled("sup", "−6"))


def signed(value, decimals=3):
    return f"{value:.{decimals}f}".replace("-", "−")


def png(width=60, height=24):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(b"\0" + b"".join(bytes((4 * x % 256, 90, 160)) for x in range(width)) for _ in range(height))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def svg(figure):
    """A stand-in for the drawn figure."""
    size = f'width="{figure.width}mm" height="{figure.height}mm" viewBox="0 0 160 90"'
    shape = '<path d="M1 1H159V89H1ZM1 89L159 1" fill="none" stroke="gray"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{shape}</svg>'.encode()


def equivalence_table(name="doe", number="1"):
    return Table(
        name=name,
        number=number,
        caption=("Degrees of equivalence ", Math("D_i"), " and their expanded uncertainties (", Math("k = 2"), ")."),
        columns=(
            Column("Laboratory", "left"),
            Column((Math("D_i"), *PPM), group="Degree of equivalence"),
            Column((Math("U_i"), *PPM), group="Degree of equivalence"),
            Column(Math(r"\nu_{\mathrm{eff}}")),
            Column(Math("|E_n|")),
            Column("In the reference value", "center"),
        ),
        rows=(
            ("BIPM", "−0.012", "0.098", "12", "0.12", "yes"),
            ("BNM-LCIE", "12.5", "1.2", "∞", "10.4", "no"),
            (("CSIRO-NML", Styled("sup", "a")), "−1\u202f234.567\u202f89", "62", "1500", "0.5", "yes"),
            ("[LAB-A]", "0.50(15)", "—", "7.5", "1.00", "yes"),
            (Styled("bold", "Mean"), Styled("bold", "0.25"), "0.04", "", "", ""),
        ),
        rules=(4,),
        notes=((Styled("sup", "a"), " Measured at 1592 Hz and corrected to the nominal frequency by the pilot."),),
        explanations=(Explanation("How this arises", (("From ", Math(r"D_i = x_i - x_\mathrm{R}")),)), *[None] * 4),
        marks=("Simulated data",),
    )


def matrix_table(size=21, number="4"):
    labs = LABS[:size]
    pair = [(Math("D_{ij}"), Math("U_{ij}"))] * size

    def cells(i, j):
        return ("", "") if i == j else (signed((i - j) * 0.137), signed(0.1 + (i + j) * 0.031))

    return Table(
        name="pairs",
        number=number,
        caption=("Degrees of equivalence between pairs of laboratories, in µF/F."),
        columns=(
            Column(("Laboratory ", Math("i")), "left"),
            *(Column(header, group=lab) for lab, headers in zip(labs, pair, strict=True) for header in headers),
        ),
        rows=tuple((lab, *(cell for j in range(size) for cell in cells(i, j))) for i, lab in enumerate(labs)),
        notes=("Each entry is the row's laboratory minus the column's.",),
    )


def readings_table(rows=70, number="3"):
    return Table(
        name="readings",
        number=number,
        caption="Readings as reported.",
        columns=(Column("Laboratory", "left"), Column("Date", "center"), Column("Reading/µV"), Column("Serial")),
        rows=tuple((LABS[n % 21], f"2017-03-{n % 28 + 1:02}", signed(n * 0.37 - 9, 2), str(n)) for n in range(rows)),
        notes=("Dates are those of the middle of each run.",),
    )


def grid_table():
    headers = (
        "Date and time",
        "Ambient temperature/°C",
        "Temperature of the standard's enclosure/°C",
        "Relative humidity/%",
        "Atmospheric pressure/hPa",
        "Applied voltage/V",
        "Measurement frequency/Hz",
        "Deviation from the nominal value/(µF/F)",
        "Type A standard uncertainty/(µF/F)",
        "Remarks",
    )
    columns = tuple(Column(header, "center") for header in headers)
    return Table(name="record", columns=columns, rows=(("",) * 10,) * 8, grid=True)


def chart(name="graph", number="1"):
    points = Points(x=(0, 1, 2), y=(-0.01, 0.2, 0.1), error=(0.1, 0.15, 0.3), label="Results")
    panel = Panel(x=Axis(categories=LABS[:3]), y=Axis((Math("D_i"), *PPM)), layers=(Level(at=0), points))
    caption = ("Degrees of equivalence ", Math("D_i"), ". The bars show the expanded uncertainties.")
    return Figure(name=name, number=number, caption=caption, content=Chart(panels=(panel,)), height=70)


FORM = Form(
    (
        (Field("Laboratory", "Laboratory A"), Field("Contact person"), Field("Date of arrival")),
        (Field("Was the case damaged?", choices=("Yes", "No", "Not inspected")), Field("Temperature on arrival/°C")),
        (Field("Remarks", lines=4),),
    ),
    title="Receipt of the standards",
)
PARTICIPANTS = Table(
    name="participants",
    number="2",
    caption="Participants, and the reason for each exclusion.",
    columns=(Column("Acronym", "left"), Column("Institute", "left"), Column("Reason", "left"), Column("Year")),
    rows=(("A", NAMES, PROSE, "2017"), ("*B", ("First line", LineBreak(), "[second] line"), SPECIALS, "2018")),
)
_WEIGHTED = r"x_\mathrm{R} = \frac{\sum_{i=1}^{N} x_i/u^2(x_i)}{\sum_{i=1}^{N} 1/u^2(x_i)}, \qquad \bar{\Delta} \le 1"
_LONG = "u^2(D) = " + " + ".join(rf"c_{{{n}}}^2\,u^2(x_{{{n}}})" for n in range(1, 10))
_METHOD = (
    Heading(level=1, text="Method", label="method", number="1"),
    Paragraph(
        (PROSE * 2, "See ", Citation(("gum", "cox"), (1, 2)), " and ", CrossReference("forms", "Annex", "1"), ".")
    ),
    Heading(level=2, text=("The ", Math(r"\chi^2"), " test at 10\u2009kΩ"), label="test", number="1.1"),
    Equation(Math(_WEIGHTED), "mean", "1"),
    Paragraph(
        (
            CrossReference("mean", "Equation", "1"),
            " gives ",
            Math(r"u(x_i) = 0.5\,\mathrm{µF/F}"),
            ", ",
            Math(r"|E_n| \le 1"),
            ", ",
            Math(r"\operatorname{cov}(a, b) = -2u_{\rm c}^2"),
            " and ",
            Math(r"t_\text{ref} = 23\,^\circ\mathrm{C}"),
            "; ",
            CrossReference("doe", "Table", "1"),
            " and ",
            CrossReference("graph", "Figure", "1"),
            " are explained in ",
            CrossReference("test", "Section", "1.1"),
            ".",
        )
    ),
    Equation(Math(_LONG), "long", "2"),
    Equation(Math(r"\begin{aligned} a &= \left(\frac{b}{c}\right)^2 \\ d &= \sqrt{e^2 + f^2} \end{aligned}")),
    equivalence_table(),
    Heading(level=3, text="Awkward text", label="awkward", number="1.1.1"),
    *map(Paragraph, (SPECIALS, SYMBOLS, NAMES, "= not a heading", "- not a list", "1. not a list", "[not an option]")),
    Paragraph(
        (
            Styled("italic", "Italic Жук"),
            ", ",
            Styled("bold", "bold Ωμέγα"),
            ", ",
            Styled("code", "a_b --force 'c'"),
            ", H",
            Styled("sub", "2"),
            "O, ",
            Link("https://example.org/a_b?c=1&d=%20#e", "a link"),
            ", ",
            "0123456789abcdef" * 8,
        )
    ),
    Items(
        ((Paragraph("[First] point"), Items(((Paragraph("inner"),), (Paragraph(PROSE),)), True)), (Paragraph("Next"),))
    ),
    Callout((Paragraph((Styled("bold", "Result. "), PROSE)),)),
    Verbatim("reportgen build demo  # \\end{verbatim} ```\n\n    indented 'line' " + "long " * 25),
    PARTICIPANTS,
    Picture(name="bench", suffix="png", data=png(), width=60, height=24, caption="The bench.", number="2"),
)
SOURCES = (
    Source("gum", ("JCGM 100:2008, ", Styled("italic", "Guide to the expression of uncertainty in measurement"), ".")),
    Source(
        "cox", ("M. G. Cox, The evaluation of key comparison data, ", Styled("italic", "Metrologia"), " 39 (2002).")
    ),
)
SAMPLE = Document(
    name="draft-a",
    code="DEMO-K1",
    title=("Comparison of 10\u2009pF capacitance standards at the level of 10", Styled("sup", "−8")),
    kind="Draft A report",
    marks=("Confidential", "Simulated data"),
    fingerprint="3fa9c1d27b40",
    look=Look(
        logo=Picture(name="logo", suffix="png", data=png(), width=40, height=16),
        authors=("First Author", "Second Author"),
        institute="Laboratory A",
        report_number="Report 2018/01",
        date="1 March 2018",
    ),
    blocks=(
        Heading(level=1, text="Abstract", label="abstract", kind="unnumbered"),
        Paragraph(PROSE),
        chart(),
        Contents(),
        *_METHOD,
        Heading(level=1, text="Results", label="results", number="2"),
        readings_table(),
        Heading(level=2, text="Pairs of laboratories", label="pairs-section", number="2.1"),
        Paragraph((CrossReference("pairs", "Table", "4"), " gives the differences.")),
        matrix_table(),
        Heading(level=1, text="References", label="references", kind="unnumbered"),
        Bibliography(SOURCES),
        Heading(level=1, text="Forms", label="forms", kind="annex", number="1"),
        Heading(level=2, text="Receipt note", label="receipt", kind="unnumbered"),
        FORM,
        PageBreak(),
        Heading(level=1, text="Measurement record", label="record-appendix", kind="appendix", number="A"),
        grid_table(),
    ),
)
NOTE = Document(
    name="forms/receipt-note",
    code="DEMO-K1",
    title="Comparison of capacitance standards",
    kind="Receipt note",
    compact=True,
    landscape=True,
    fingerprint="3fa9c1d27b40",
    look=Look(paper="letter", logo=SAMPLE.look.logo, report_number="Report 2018/01"),
    blocks=(FORM, grid_table()),
)
