"""One template to numbered blocks."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from traceback import walk_stack, walk_tb
from typing import Any

from jinja2 import BaseLoader, Environment, Template, TemplateNotFound, TemplateRuntimeError, UndefinedError
from jinja2.exceptions import SecurityError

from reportgen.document.compiling import compiled, running_place
from reportgen.document.functions import FUNCTIONS
from reportgen.document.library import File, Library
from reportgen.document.marks import Mistake, Prose, Store
from reportgen.document.nodes import Block, Paragraph, Picture
from reportgen.document.numbering import Numbering, numbered
from reportgen.document.pictures import load_picture
from reportgen.document.prose import Reader
from reportgen.document.sandbox import Sandbox
from reportgen.errors import InputError, Place, Problem, nearest, raise_if_any
from reportgen.exhibits.text import Text


@dataclass(frozen=True)
class Rendered:
    """`files` are the templates, text files and pictures read; `sections` the names asked for, filled or not."""

    blocks: tuple[Block, ...]
    files: tuple[Path, ...]
    sections: frozenset[str]


class Renderer:
    """Renders the documents of the comparison in `folder`. `sources` are the references that can be cited, by key."""

    def __init__(self, folder: Path | None, sources: Mapping[str, Text]) -> None:
        self._library = Library(folder)
        self._sources = sources

    def render(self, template: str, values: Mapping[str, object], numbering: Numbering | None = None) -> Rendered:
        """Raises `InputError`, with file and line, for any mistake in a template or text file."""
        return _Run(self._library, template, values).render(self._sources, numbering or Numbering())

    def proofread(self, template: str) -> None:
        """Raises `InputError` if a template cannot be compiled."""
        _Run(self._library, template, {}).compile()


class _Run(BaseLoader):
    """The rendering of one document. Only compiled code outlives it, so nothing carries over to the next."""

    def __init__(self, library: Library, template: str, values: Mapping[str, object]) -> None:
        self._library, self._name = library, template
        self._store = Store()
        self._reader = Reader(self._store, self._picture)
        self._files: dict[Path, None] = {}
        self._sections: dict[str, Template | None] = {}
        self._place = Place(template)
        self._sandbox = Sandbox(self._store, self._meaning)
        self._sandbox.loader = self
        self._sandbox.globals.update(FUNCTIONS, section=self._section, has_section=self._has_section)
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
        blocks = numbered(self._reader.blocks(prose, self._place), sources, self._store, numbering)
        raise_if_any(self._store.problems)
        return Rendered(blocks, tuple(self._files), frozenset(self._sections))

    def load(self, environment: Environment, name: str, globals: MutableMapping[str, Any] | None = None) -> Template:
        """Jinja's hook for `include`, `import` and `extends`."""
        file = self._library.template(name)
        if file is None:
            raise TemplateNotFound(name)
        return self._template(file)

    def _template(self, file: File) -> Template:
        self._files[file.path] = None
        code = compiled(self._sandbox, file.read(), file.name)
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

    def _picture(self, relative: str, name: str, place: Place) -> Picture:
        folder = self._library.folder
        picture = load_picture(folder, relative, name, place)
        if folder:
            self._files[folder / relative] = None
        return picture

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
