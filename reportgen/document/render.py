"""One template to numbered blocks."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from traceback import walk_stack, walk_tb
from typing import Any

from jinja2 import BaseLoader, Environment, Template, TemplateNotFound, TemplateRuntimeError, UndefinedError
from jinja2.exceptions import SecurityError

from reportgen.checksums import digest
from reportgen.document.appendices import as_appendix
from reportgen.document.compiling import compiled, running_place
from reportgen.document.functions import FUNCTIONS
from reportgen.document.inserts import Inserts
from reportgen.document.labels import unique_slug
from reportgen.document.library import APPENDICES, File, Library
from reportgen.document.marks import Mistake, Prose, Store
from reportgen.document.nodes import Block, Paragraph
from reportgen.document.numbering import Numbering, numbered
from reportgen.document.paragraphs import FOLDER, Named, Paragraphs
from reportgen.document.powers import warn_of_powers
from reportgen.document.prose import Reader
from reportgen.document.sandbox import Sandbox
from reportgen.errors import InputError, Place, Problem, collecting, nearest, raise_if_any
from reportgen.exhibits.text import Text
from reportgen.intake.records import Settings


@dataclass(frozen=True)
class Rendered:
    """`files` are the templates, text files and pictures read; `sections` the names asked for, filled or not."""

    blocks: tuple[Block, ...]
    files: tuple[Path, ...]
    sections: frozenset[str]
    paragraphs: tuple[Named, ...] = ()
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Wishes:
    """What the definition asks of every document. `descriptions` has each laboratory's file, and where it is named."""

    omit: Collection[str] = ()
    descriptions: Mapping[str, tuple[str, Place]] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)


class Renderer:
    """Renders the documents of the comparison in `folder`. `sources` are the references that can be cited, by key."""

    def __init__(self, folder: Path | None, sources: Mapping[str, Text], wishes: Wishes | None = None) -> None:
        self._library, self._wishes = Library(folder), wishes or Wishes()
        self._sources = sources

    def render(self, template: str, values: Mapping[str, object], numbering: Numbering | None = None) -> Rendered:
        """Raises `InputError`, with file and line, for any mistake in a template or text file."""
        return _Run(self._library, self._wishes, template, values).render(self._sources, numbering or Numbering())

    def proofread(self, template: str) -> None:
        """Raises `InputError` if a template cannot be compiled."""
        _Run(self._library, self._wishes, template, {}).compile()


def _description_label(lab: str) -> str:
    slug = unique_slug(lab, "lab", ())
    return f"description-{slug}" if slug.upper() == lab else f"description-{slug}-{digest(lab)[:4]}"


class _Run(BaseLoader):
    """The rendering of one document. Only compiled code outlives it, so nothing carries over to the next."""

    def __init__(self, library: Library, wishes: Wishes, template: str, values: Mapping[str, object]) -> None:
        self._library, self._wishes, self._name = library, wishes, template
        self._store = Store()
        self._files: dict[Path, None] = {}
        self._inserts = Inserts(library.folder, wishes.settings, self._store, self._files)
        self._reader = Reader(self._store, self._inserts.exhibit)
        self._templates: dict[str, str] = {}
        folder = library.folder or Path()
        self._foreign = {(folder / file).resolve() for file, _ in wishes.descriptions.values()}
        self._sections: dict[str, Template | None] = {}
        self._place = Place(template)
        self._sandbox = Sandbox(self._store, self._meaning)
        self._sandbox.loader = self
        self._sandbox.globals.update(FUNCTIONS, section=self._section, has_section=self._has_section)
        self._sandbox.globals.update(
            appendices=self._appendices, description=self._description, description_label=_description_label
        )
        self._sandbox.globals.update(values)

    def compile(self) -> Template:
        with self._explaining():
            return self._sandbox.get_template(self._name)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(*dict.fromkeys([*self._store.problems, *error.problems])) from None
        except Exception as error:
            raise InputError(*dict.fromkeys([*self._store.problems, self._problem(error)])) from error

    def render(self, sources: Mapping[str, Text], numbering: Numbering) -> Rendered:
        template = self.compile()
        self._place = Place(template.filename or self._name)
        with self._explaining():
            prose = self._run(template, {})
        blocks = self._reader.blocks(prose, self._place)
        with self._explaining():
            own = {file.path.stem: file for file in self._library.markdown_in(FOLDER)}
            paragraphs = Paragraphs(
                self._store,
                self._templates,
                self._wishes.omit,
                lambda name, values: self._blocks(own[name], values) if name in own else None,
            )
            blocks = paragraphs.edited(blocks)
            warn_of_powers(blocks, self._store)
            blocks = numbered(blocks, sources, self._store, numbering)
        raise_if_any(self._store.problems)
        files, sections = tuple(self._files), frozenset(self._sections)
        return Rendered(blocks, files, sections, paragraphs.listed(blocks), tuple(self._store.warnings))

    def load(self, environment: Environment, name: str, globals: MutableMapping[str, Any] | None = None) -> Template:
        """Jinja's hook for `include`, `import` and `extends`."""
        file = self._library.template(name)
        if file is None:
            raise TemplateNotFound(name)
        self._templates[file.name] = file.read()
        return self._template(file, self._templates[file.name])

    def _template(self, file: File, source: str | None = None) -> Template:
        if self._foreign and file.path.resolve() in self._foreign:
            message = f"'{file.name}' is a participant's description, and cannot also be a section or a template."
            raise Mistake(message, "Move it to a folder such as descriptions/.")
        self._files[file.path] = None
        code = compiled(self._sandbox, file.read() if source is None else source, file.name)
        return Template.from_code(self._sandbox, code, self._sandbox.make_globals(None))

    def _run(self, template: Template, values: dict[str, object]) -> Prose:
        context = template.new_context(values)
        output = template.root_render_func(context)
        try:
            return self._sandbox.concat(output)
        except Mistake as mistake:
            # Too much output is noticed outside the template; thrown into it, the mistake gets its line.
            output.throw(mistake)  # type: ignore[attr-defined]
            raise

    def _has_section(self, name: str) -> bool:
        if not isinstance(name, str):
            raise Mistake("A section's name is plain text in quotes.")
        if name not in self._sections:
            file = self._library.section(name)
            self._sections[name] = self._template(file) if file else None
        return self._sections[name] is not None

    def _section(self, name: str, /, caller: Callable[[], Prose] | None = None, **values: object) -> tuple[Block, ...]:
        """Read by itself, so that a formula or list left open in it cannot run on into the document."""
        if self._has_section(name) and (template := self._sections[name]):
            return self._reader.blocks(self._run(template, values), Place(template.filename or name))
        return self._reader.blocks(caller(), self._place) if caller else ()

    def _meaning(self, prose: Prose) -> Text | tuple[Block, ...]:
        blocks = self._reader.blocks(prose, running_place(walk_stack(None)) or self._place)
        return blocks[0].text if len(blocks) == 1 and isinstance(blocks[0], Paragraph) else blocks or ""

    def _blocks(self, file: File, values: dict[str, object]) -> tuple[Block, ...]:
        return self._reader.blocks(self._run(self._template(file), values), Place(file.name))

    def _appendices(self) -> tuple[Block, ...]:
        files = (file for file in self._library.markdown_in(APPENDICES) if file.path.resolve() not in self._foreign)
        return tuple(block for file in files for block in as_appendix(self._blocks(file, {}), file.name))

    def _description(self, lab: str) -> tuple[Block, ...]:
        if lab not in self._wishes.descriptions:
            raise Mistake(f"No participant '{lab}' has a description.", nearest(str(lab), self._wishes.descriptions))
        file, place = self._wishes.descriptions[lab]
        with collecting(self._store.problems):
            return self._inserts.description(file, f"{_description_label(lab)}-part", place)
        return ()

    def _problem(self, error: Exception) -> Problem:
        place = running_place(reversed(list(walk_tb(error.__traceback__))))
        said = str(error).strip().rstrip(".")
        match error:
            case Mistake():
                return error.at(place)
            case TemplateNotFound() if isinstance(error.name, str):
                name = error.name
                return Problem(place, f"There is no template '{name}'.", self._library.nearest_template(name))
            case UndefinedError() if found := re.fullmatch(r"'(\w+)' is undefined", said):
                return Problem(place, f"The name '{found[1]}' is not known.", nearest(found[1], self._sandbox.globals))
            case SecurityError():
                return Problem(place, f"Templates are not allowed to do this: {said}.")
            case RecursionError():
                mend = "An override reaches the template it replaces as 'bundled/<name>'."
                return Problem(place, "A template, section or macro calls itself without end.", mend)
            case TemplateRuntimeError():
                return Problem(place, said[:1].upper() + said[1:] + ("" if said.endswith("?") else "."))
            case TypeError() if " argument" in said and "()" in said:
                return Problem(place, f"A filter or function is called wrongly: it {said.partition('() ')[2]}.")
            case TypeError() if said.endswith(("not iterable", "has no len()")):
                return Problem(place, "A single value stands where a list is needed.")
            case TypeError() if said.endswith("not callable"):
                return Problem(place, "A value is called as if it were a function.", "Remove the brackets after it.")
        return Problem(place, f"The expression cannot be worked out ({type(error).__name__}: {said}).")
