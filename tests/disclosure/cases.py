"""Small comparisons of every scheme in which each identifying string is easy to find, and the text of any output."""

import re
import zipfile

from pypdf import PdfReader

from tests.helpers import pdf_pages, run, write_comparison

LABS = {"PILOTIA": "Ruritania", "ALPHIX": "Elbonia", "BRAVOX": "Freedonia", "CHARLIX": "Genovia"}
SECRET = "anonymous_secret: marmot velvet anchor quince\n"
TIMETABLE = "schedule:\n" + "".join(
    f"  - {{lab: {lab}, start: 2031-{month:02}-01, end: 2031-{month:02}-20, loop: Zloop}}\n"
    for month, lab in enumerate([*LABS, "PILOTIA"], 1)
)


def definition(scheme, top=SECRET, measurand=""):
    labs = list(LABS)[:2] if scheme == "bilateral" else LABS
    participants = "".join(
        f"  - {{id: {lab}, name: Zinstitute of {LABS[lab]}, country: {LABS[lab]}, rmo: ZRMO, "
        f"aliases: [{lab}-old], contact: Zdesk}}\n"
        for lab in labs
    )
    return (
        f"format: 1\nid: demo\ncode: DEMO-K1\ntitle: Voltage, piloted by PILOTIA\nscheme: {scheme}\npilot: PILOTIA\n"
        f"{top}participants:\n{participants}"
        "columns: {pressure: {unit: Pa}}\n"
        "look: {authors: [Zauthor], institute: Zinstitute, report_number: Znumber}\n"
        "references: [{id: zref, text: Zreference}]\n"
        + ("standards: [{id: Zserial, description: Zmaker, owner: PILOTIA}]\n" if scheme in SHARED else "")
        + (TIMETABLE if scheme == "circulation" else "")
        + "measurands:\n  - id: volt\n    name: Voltage\n    unit: µV\n    description: Zdescription\n"
        f"    series: [data/*.csv]\n    budgets: [budgets/*.csv]\n{measurand}"
    )


SHARED = ("circulation", "bilateral")


def readings(scheme, lab, shift=0.0, pilots_shift=0.0):
    """A laboratory's file. In a star it also holds the pilot's series of its standard."""
    n = list(LABS).index(lab)
    level, noise = 10 + 0.013 * n + shift, (0.004, -0.007, 0.002, 0.001)
    if scheme == "results":
        return f"lab,value,u,date,pressure\n{lab},{level:.3f},0.05{n},2031-0{n + 1}-05,9876{n}\n"
    lines = [
        "lab,standard,phase,date,value,u_a,u_b,pressure"
        if scheme == "star"
        else "lab,standard,date,value,u_a,u_b,pressure"
    ]
    if scheme == "star":
        series = [
            (f"Zserial{n},initial", 1, level),
            (f"Zserial{n},pilot", 3, 10.02 + pilots_shift),
            (f"Zserial{n},return", 5, level),
        ]
    else:
        series = [("Zserial", month, level) for month in ((n + 1,) if n else (1, 5))]
    for names, month, mean in series:
        for day, error in enumerate(noise):
            lines.append(f"{lab},{names},2031-0{month}-1{day},{mean + error * month / 5:.4f},0.005,0.05{n},9876{n}")
    return "\n".join(lines) + "\n"


def write(folder, scheme, shifts=None, pilots_shift=0.0, **keys):
    labs = list(LABS)[:2] if scheme == "bilateral" else LABS
    shifts = shifts or {}
    files = {f"data/{lab}.csv": readings(scheme, lab, shifts.get(lab, 0.0), pilots_shift) for lab in labs}
    for lab in labs:
        files[f"budgets/{lab}.csv"] = f"lab,quantity,u\n{lab},Zbridge of {lab},0.04\n{lab},Zleads,0.03\n"
    files["text/introduction.md"] = "Zprose about ALPHIX.\n"
    files["templates/documents/draft-b.md"] = "{% include 'bundled/draft-b.md' %}\n\nZtemplate.\n"
    return write_comparison(folder, definition(scheme, **keys), files)


def build(folder, out, *options):
    result = run("build", folder, "--out", out, *options)
    assert result.exit_code == 0, result.stderr
    return result


def text_of(path):
    """All that a curious reader could get out of a file, without embedded fonts, pictures and outlines."""
    if path.suffix == ".pdf":
        reader = PdfReader(path)
        return " ".join([*pdf_pages(path), str(reader.metadata), str(reader.outline)])
    if path.suffix in (".docx", ".xlsx"):
        with zipfile.ZipFile(path) as archive:
            return " ".join(
                archive.read(name).decode() for name in archive.namelist() if name.endswith((".xml", ".rels"))
            )
    return re.sub(r"base64,[\w+/=]+", "", path.read_text(encoding="utf-8"))


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}
