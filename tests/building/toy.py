"""A small stand-in for `compose`, so that the engine can be tested without an analysis.

Each `NAME.doc` in the folder is a document whose lines are `figure NAME Y`, `table NAME CELL`, `math TEX`,
`picture NAME` or a paragraph. Each `NAME.file` is copied to `files/NAME`. `link` names another folder's `note`.
"""

import io
import sys
import types
from functools import partial

from reportgen.building.engine import build_folder
from reportgen.building.records import Contents, File, Request
from reportgen.definition.locate import locate
from reportgen.document.nodes import Document, Paragraph, Picture
from reportgen.errors import InputError, Place, Problem
from reportgen.exhibits.figure import Axis, Chart, Figure, Panel, Points
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Math
from reportgen.resources import TEMPLATES


def block(line, place):
    match line.split():
        case ["figure", name, y]:
            panel = Panel(x=Axis("x"), y=Axis("y"), layers=(Points(x=(0.0, 1.0), y=(0.0, float(y))),))
            return Figure(name=name, caption="Graph", content=Chart(panels=(panel,)), number=str(place.line))
        case ["table", name, cell]:
            columns = (Column("Value"),)
            return Table(name=name, caption="Values", columns=columns, rows=((cell,),), number=str(place.line))
        case ["picture", name]:
            from PIL import Image

            Image.new("RGB", (4, 4), "red").save(data := io.BytesIO(), "png")
            return Picture(name=name, suffix="png", data=data.getvalue(), width=10, height=10)
        case ["math", tex]:
            return Paragraph(Math(tex, place))
        case ["broken", *_]:
            raise InputError(Problem(place, f"This is {line}."))
    return Paragraph(line)


def document(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    blocks = tuple(block(line, Place(path.name, number)) for number, line in enumerate(lines, 1))
    return Document(name=path.stem, code="TOY", title="Toy", kind="Report", blocks=blocks)


def compose(folder, request):
    documents = [document(path) for path in sorted(folder.glob("*.doc")) if path.stem in (request.only or [path.stem])]
    copied = {f"files/{path.stem}": path.read_bytes() for path in sorted(folder.glob("*.file"))}
    linked = [locate((folder / "link").read_text(), beside=folder)] if (folder / "link").exists() else []
    if linked:
        copied["linked.txt"] = (linked[0] / "note").read_bytes()
    listing = tuple(Paragraph(item.name) for item in documents)
    return Contents(
        id=(folder / "comparison.yaml").read_text() + ("-anonymous" if request.anonymous else ""),
        documents=tuple(documents),
        index=Document(name="index", code="TOY", title="Toy", kind="Index", blocks=listing),
        sources=(folder, *linked),
        layouts=(folder / "templates" / "layouts", TEMPLATES / "layouts"),
        files={name: File(data.hex(), partial(bytes, data)) for name, data in copied.items()},
        warnings=(Problem(Place("warn", 1), "Look here.", lab="A"),) if (folder / "warn").exists() else (),
    )


COMPOSE = "reportgen.building.compose"
STAND_IN = types.SimpleNamespace(compose=compose)


def install():
    sys.modules[COMPOSE] = STAND_IN


class Toy:
    """A toy comparison in `root/source`, built into `root/out`."""

    def __init__(self, root):
        self.root, self.source, self.out = root, root / "source", root / "out"
        self.folder, self.work = self.out / "toy", self.out / ".reportgen" / "toy"

    def write(self, files):
        for name, text in files.items():
            (self.source / name).parent.mkdir(parents=True, exist_ok=True)
            (self.source / name).write_text(text, encoding="utf-8")
        return self

    def build(self, out=None, formats=("html",), **options):
        return build_folder(self.source, out or self.out, Request(formats=formats, **options))

    def written(self, **options):
        built = self.build(**options)
        return {path.relative_to(built.folder).as_posix() for path in built.written}


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
