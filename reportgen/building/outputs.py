"""From a comparison's contents to jobs: one for each file, with a key that changes whenever the file could."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from reportgen.building import calls
from reportgen.building.calls import FORMULAS
from reportgen.building.formulas import FormulaCache
from reportgen.building.inputs import tool_key
from reportgen.building.records import Contents, Request
from reportgen.building.scheduler import Job
from reportgen.building.workspace import is_plain
from reportgen.checksums import MANIFEST, checksums, digest
from reportgen.document.nodes import Block, Callout, Document, Items, Picture
from reportgen.errors import InputError, Problem
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.writers.layouts import BUNDLED
from reportgen.writers.typst import table_pages

# Rough seconds, which only decide the order of jobs and the number of workers.
_PER_FIGURE = 0.015
_PER_BLOCK = 0.002
_PER_CELL = 0.0001
# Tables of this many cells are set once for all the documents that show them.
_LARGE = 90


@dataclass
class Plan:
    """Jobs by name; the key of each that makes one of the `files`; the key of each whose `checks` give warnings.

    A job whose name starts with a dot makes no file. The results of the `pieces` among them are kept by their key.
    """

    jobs: dict[str, Job] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    checks: dict[str, str] = field(default_factory=dict)
    pieces: dict[str, str] = field(default_factory=dict)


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


class Planner:
    """Plans all that the request asks for, whether it is stale or not. A `figure` can be planned before the rest."""

    def __init__(self, request: Request) -> None:
        self.plan = Plan()
        self.formats, self.engine = request.formats, request.engine
        self.layouts: tuple[Path, ...] = ()
        self.layouts_key, self.own_layout = "", False
        self.tool = tool_key()
        self.pages: dict[str, list[str]] = {}
        self.checksums: dict[int, tuple[object, str]] = {}

    def whole(self, contents: Contents, formulas: FormulaCache) -> Plan:
        self.layouts = contents.layouts
        self.layouts_key = digest([checksums(folder) for folder in contents.layouts])
        self.own_layout = any(folder != BUNDLED and any(folder.glob("*.typ.jinja")) for folder in contents.layouts)
        keys = [self.document(document, self.formats) for document in contents.documents]
        keys.append(self.document(contents.index, ["html"]))
        for path, figure in contents.images.items():
            svg, key = self.drawing(figure, f".svg/{path}")
            self.file(Job(path, partial(calls.figure_as, "png"), (svg,), "any", 4 * _PER_FIGURE), key)
        for path, file in contents.files.items():
            self.file(Job(path, file.make, (), "any" if file.cost else "here", file.cost), file.key)
        convert = partial(formulas.convert, (*contents.documents, contents.index), "docx" in self.formats)
        self.step(Job(FORMULAS, convert, kind="waiting"))
        self.check(Job(".check/formulas", calls.no_warnings, (FORMULAS,)), digest(keys))
        return self.plan

    def shared(self, part: object) -> str:
        """The checksum of something large that several documents hold."""
        if id(part) not in self.checksums:
            self.checksums[id(part)] = part, digest(part)
        return self.checksums[id(part)][1]

    def abridged(self, block: Block) -> object:
        """For keys: the block with checksums in place of a table's rows and explanations, or a figure's content."""
        if isinstance(block, Table):
            return replace(block, rows=((self.shared(block.rows), self.shared(block.explanations)),), explanations=())
        if isinstance(block, Figure):
            return {**vars(block), "content": self.shared(block.content)}
        return block

    def step(self, job: Job) -> str:
        self.plan.jobs.setdefault(job.name, job)
        return job.name

    def check(self, job: Job, key: str) -> None:
        self.plan.checks[self.step(job)] = digest(self.tool, job.name, key)

    def file(self, job: Job, *made_from: object) -> str:
        if not is_plain(job.name) or job.name == MANIFEST:
            raise InputError(Problem(None, f"'{job.name}' cannot name a file in the output.", "Choose a plainer name."))
        key = digest(self.tool, *made_from)
        if self.plan.files.setdefault(job.name, key) != key:
            raise RuntimeError(f"two different things are to be written as {job.name}")
        return self.step(job)

    def document(self, document: Document, formats: Iterable[str]) -> str:
        """Plan a document and its exhibits, and return its key."""
        shown = [*exhibits(document.blocks), *filter(None, [document.look.logo])]
        tables = [item for item in shown if isinstance(item, Table)]
        figures = [self.figure(item) for item in shown if isinstance(item, Figure)]
        pictures = [self.picture(item) for item in shown if isinstance(item, Picture)]
        for table in tables:
            self.table(table)
        cost = _PER_BLOCK * len(document.blocks) + _PER_FIGURE * len(figures) + sum(map(_table_cost, tables))
        svgs, pdfs, pngs = (dict.fromkeys(figure[column] for figure in figures) for column in range(3))
        blocks = [self.abridged(block) for block in document.blocks]
        key, layouts = digest(replace(document, blocks=()), blocks, self.layouts_key), self.layouts
        page, document = document, _on_paper(document)
        for suffix in formats:
            name = f"{document.name}.{suffix}"
            if suffix == "tex":
                job = Job(name, partial(calls.latex_source, document, layouts), (), "any", cost / 4)
            elif suffix == "html":  # sending its explanations to a worker would take about as long as writing them
                job = Job(name, partial(calls.html_page, page, layouts), (FORMULAS, *svgs), "here", cost / 4)
            elif suffix == "docx":
                job = Job(name, partial(calls.word_file, document), (FORMULAS, *pngs), "any", cost)
            elif self.engine == "latex":  # it needs the formulas checked before TeX sees them
                needs = (FORMULAS, *pdfs, *dict.fromkeys(pictures))
                job = Job(name, partial(calls.latex_pdf, document, layouts), needs, "any", 2 + 5 * cost)
            else:
                large = [table for table in tables if self.is_set_apart(table, document)]
                needs = (
                    FORMULAS,
                    *pdfs,
                    *(job for table in large for job in self.table_pages(table, document.look.paper)),
                )
                rest = cost - sum(map(_table_cost, large))
                job = Job(name, partial(calls.typst_pdf, document, layouts), needs, "any", 0.03 + rest)
            self.file(job, key, self.engine if suffix == "pdf" else "")
            if suffix == "pdf":
                glyphs = partial(calls.glyph_warnings, document, self.engine)
                self.check(Job(f".check/{name}", glyphs, kind="any", cost=cost / 10), digest(key, self.engine))
        return key

    def table(self, table: Table) -> None:
        csv, tex = f"tables/{table.name}.csv", f"tables/{table.name}.tex"
        if table.caption and csv not in self.plan.files:
            alone = replace(table, number="", explanations=())
            key, cost = digest(self.abridged(alone)), _table_cost(table) / 4
            self.file(Job(csv, partial(calls.table_csv, alone)), key)
            self.file(Job(tex, partial(calls.table_tex, alone, self.layouts), (), "any", cost), key, self.layouts_key)

    def is_set_apart(self, table: Table, document: Document) -> bool:
        """Whether a table is large, and sure to look the same in a PDF of its own."""
        usual = not (document.look.font or document.landscape or self.own_layout)
        return usual and bool(table.caption) and len(table.rows) * len(table.columns) >= _LARGE

    def table_pages(self, table: Table, paper: str) -> list[str]:
        """Plan its pages, once for all documents, and give the names of their jobs."""
        shared = digest(self.abridged(replace(table, number="", explanations=())), paper)
        if shared not in self.pages:
            self.pages[shared] = []
            for part in table_pages(table, paper):
                key = digest(self.tool, part, self.layouts_key)
                name = f".pages/{key}/{part.name}.pdf"
                self.plan.pieces[name] = key
                job = Job(name, partial(calls.typst_table_page, part), (FORMULAS,), "any", _PER_FIGURE)
                self.pages[shared].append(self.step(job))
        return self.pages[shared]

    def drawing(self, figure: Figure, name: str) -> tuple[str, str]:
        """Plan the drawing of a figure under this job name, and return the name and the drawing's key."""
        alone = replace(figure, number="", caption="")
        job = Job(name, partial(calls.figure_svg, alone), (), "drawing", _PER_FIGURE)
        return self.step(job), digest(self.abridged(alone))

    def figure(self, figure: Figure) -> tuple[str, str, str]:
        """Plan a figure's files, and return the names of the jobs that give it as SVG, PDF and PNG."""
        svg, key = self.drawing(figure, f"figures/{figure.name}.svg")
        self.file(self.plan.jobs[svg], key)
        pdf = Job(f"figures/{figure.name}.pdf", partial(calls.figure_as, "pdf"), (svg,), "any", _PER_FIGURE)
        png = Job(f".png/{figure.name}.png", partial(calls.figure_as, "png"), (svg,), "any", 4 * _PER_FIGURE)
        return svg, self.file(pdf, key), self.step(png)

    def picture(self, picture: Picture) -> str:
        return self.file(Job(f"figures/{picture.name}.{picture.suffix}", partial(bytes, picture.data)), picture.data)


def _on_paper(document: Document) -> Document:
    """Without the explanations, which only HTML shows and which would double what a worker is sent."""
    blocks = (replace(b, explanations=()) if isinstance(b, Table) and b.explanations else b for b in document.blocks)
    return replace(document, blocks=tuple(blocks))


def _table_cost(table: Table) -> float:
    return _PER_CELL * len(table.rows) * len(table.columns)
