"""A comparison's contents as a plain list of outputs, each with a key that changes whenever its bytes could."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from reportgen.building.inputs import tool_key
from reportgen.building.records import Contents, Request
from reportgen.building.workspace import is_plain
from reportgen.checksums import MANIFEST, checksums, digest
from reportgen.document.nodes import Block, Callout, Document, Items, Picture
from reportgen.errors import InputError, Problem
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.writers.csv import write_csv
from reportgen.writers.formulas import Formulas
from reportgen.writers.html import write_html
from reportgen.writers.latex import compile_latex, write_latex, write_table
from reportgen.writers.pictures import redrawn
from reportgen.writers.typst import write_pdf

Files = Mapping[str, bytes]
Layouts = tuple[Path, ...]
# The file of a figure that each way of writing a document takes.
_FIGURES = {"html": "figures/{}.svg", "latex": "figures/{}.pdf", "typst": "typst/{}.svg", "docx": ".png/{}.png"}


@dataclass(frozen=True)
class Output:
    """`make` is given the files that it `needs`, and returns the bytes of its `files`, in order.

    It is worth another process if it is `slow`. A name that begins with a dot is needed by others, but not written.
    """

    files: tuple[str, ...]
    key: str
    make: Callable[[Files], Iterable[bytes]]
    needs: tuple[str, ...] = ()
    slow: bool = False


def outputs_of(contents: Contents, request: Request, formulas: Formulas) -> list[Output]:
    """All that the request asks for, stale or not. Of two tables with one name, the first gets the files."""
    tool, layouts = tool_key(), contents.layouts
    found: dict[str, Output] = {}
    for output in _listed(contents, request, formulas, digest([checksums(folder) for folder in layouts])):
        name = output.files[0]
        if name == MANIFEST or not (is_plain(name) or (name.startswith(".png/") and output.slow)):
            raise InputError(Problem(None, f"'{name}' cannot name a file in the output.", "Choose a plainer name."))
        if found.setdefault(name, output).key != output.key and not name.startswith("tables/"):
            raise RuntimeError(f"two different things are to be written as {name}")
    return [replace(output, key=digest(tool, output.key)) for output in found.values()]


def exhibits(blocks: Iterable[Block]) -> Iterator[Table | Figure | Picture]:
    """Those that stand in the document itself; the tables inside a row's explanation do not."""
    for block in blocks:
        match block:
            case Table() | Figure() | Picture():
                yield block
            case Callout(inner):
                yield from exhibits(inner)
            case Items(items):
                yield from exhibits(inner for item in items for inner in item)


def _listed(contents: Contents, request: Request, formulas: Formulas, layouts_key: str) -> Iterator[Output]:
    layouts = contents.layouts
    drawn = ["html", "latex", *["typst"] * ("pdf" in request.formats and request.engine == "typst")]
    for document in (*contents.documents, contents.index):
        formats = ("html",) if document is contents.index else request.formats
        shown = [*exhibits(document.blocks), *filter(None, [document.look.logo])]
        figures = [item for item in shown if isinstance(item, Figure)]
        for figure in figures:
            yield _figure(figure, *(_FIGURES[kind].format(figure.name) for kind in drawn))
            if "docx" in formats:
                yield _figure(figure, _FIGURES["docx"].format(figure.name))
        pictures = {f"figures/{item.name}.{item.suffix}": item.data for item in shown if isinstance(item, Picture)}
        for name, data in pictures.items():
            yield Output((name,), digest(data), partial(_file, partial(bytes, data)))
        if "tex" in formats or ("pdf" in formats and request.engine == "latex"):
            for item in (item for item in shown if isinstance(item, Picture) and item.suffix == "svg"):
                pictures[name := f"figures/{item.name}.pdf"] = b""
                yield Output((name,), digest(item.data, item.width), partial(_as_pdf, item))
        for table in (item for item in shown if isinstance(item, Table) and item.caption):
            alone = replace(table, number="", explanations=())
            files = (f"tables/{table.name}.csv", f"tables/{table.name}.tex")
            yield Output(files, digest(alone, layouts_key), partial(_table, alone, layouts))
        key = digest(document, layouts_key)
        for suffix in formats:
            way = request.engine if suffix == "pdf" else suffix
            pattern = _FIGURES.get(way)
            needs = [pattern.format(figure.name) for figure in figures if pattern] + [*pictures] * (way == "latex")
            make = partial(_document, way, document if way == "html" else _on_paper(document), layouts, formulas)
            yield Output(
                (f"{document.name}.{suffix}",), digest(key, way), make, tuple(needs), suffix in ("pdf", "docx")
            )
    for name, figure in contents.images.items():
        yield _figure(figure, name)
    for name, file in contents.files.items():
        yield Output((name,), file.key, partial(_file, file.make), slow=file.slow)


def _figure(figure: Figure, *files: str) -> Output:
    alone = replace(figure, number="", caption="")
    formats = ["typst" if name.startswith("typst/") else name.rpartition(".")[2] for name in files]
    return Output(files, digest(alone), partial(_drawn, alone, formats), slow=True)


def _drawn(figure: Figure, formats: list[str], needs: Files) -> list[bytes]:
    from reportgen.writers.figures import write_figure

    return list(write_figure(figure, formats).values())


def _as_pdf(picture: Picture, needs: Files) -> list[bytes]:
    """LaTeX cannot read SVG."""
    return [redrawn(picture, "pdf")[1]]


def _file(make: Callable[[], bytes], needs: Files) -> list[bytes]:
    return [make()]


def _table(table: Table, layouts: Layouts, needs: Files) -> list[bytes]:
    return [write_csv(table), write_table(table, layouts).encode()]


def _document(way: str, document: Document, layouts: Layouts, formulas: Formulas, needs: Files) -> list[bytes]:
    figures = {PurePosixPath(name).stem: data for name, data in needs.items()}
    match way:
        case "html":
            return [write_html(document, formulas, layouts, figures).encode()]
        case "tex":
            return [write_latex(document, layouts).encode()]
        case "latex":
            return [compile_latex(write_latex(document, layouts), document.name, needs)]
        case "typst":
            return [write_pdf(document, formulas, layouts, figures)]
    from reportgen.writers.word import write_docx

    return [write_docx(document, formulas, figures)]


def _on_paper(document: Document) -> Document:
    """Without the explanations, which only HTML shows and which would double what another process is sent."""
    blocks = (replace(b, explanations=()) if isinstance(b, Table) and b.explanations else b for b in document.blocks)
    return replace(document, blocks=tuple(blocks))
