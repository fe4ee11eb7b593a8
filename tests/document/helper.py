import pytest

from reportgen.document.render import Renderer
from reportgen.errors import InputError
from reportgen.exhibits.figure import Diagram, Figure
from reportgen.exhibits.table import Column, Table

SOURCES = {"gum": "The GUM", "cox": "Cox 2002", "mra": "The MRA"}


def table(name="doe", caption="Degrees of equivalence", cell="A", **more):
    return Table(name=name, caption=caption, columns=(Column("Lab"),), rows=((cell,),), **more)


def figure(name="graph", caption="A graph"):
    return Figure(name=name, caption=caption, content=Diagram(boxes=(), arrows=()))


class Folder:
    """A comparison's folder whose document is templates/main.md."""

    def __init__(self, path):
        self.path = path

    def write(self, name, text):
        file = self.path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8", newline="")
        return file

    def render(self, source, /, **values):
        self.write("templates/main.md", source)
        return Renderer(self.path, SOURCES).render("main.md", values)

    def blocks(self, source, /, **values):
        return self.render(source, **values).blocks

    def text(self, source, /, **values):
        (paragraph,) = self.blocks(source, **values)
        return paragraph.text

    def problems(self, source, /, **values):
        with pytest.raises(InputError) as caught:
            self.render(source, **values)
        return caught.value.problems

    def error(self, source, /, **values):
        (problem,) = self.problems(source, **values)
        return str(problem)
