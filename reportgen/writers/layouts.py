r"""Page layouts: sandboxed Jinja files that a comparison can override or extend.

In `*.tex.jinja` and `*.typ.jinja`, where braces and `#` are taken, write `<< value >>`, `<% block name %>` and
`<# comment #>`. Other layouts use Jinja's usual delimiters; `*.html.jinja` escapes what is not `Markup`.
An override starts with `<% extends "bundled/document.tex.jinja" %>` and replaces only the blocks it names.
"""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from reportgen.errors import InputError, Place, Problem
from reportgen.resources import TEMPLATES

BUNDLED = TEMPLATES / "layouts"
_SHOWN = "templates/layouts/"
_ANGLES: dict[str, Any] = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def render_layout(name: str, folders: Sequence[Path], /, **values: Any) -> str:
    """Fill in the layout from the first of the folders that has it, or else the bundled one."""
    environment = _environment(tuple(folders), name.endswith((".tex.jinja", ".typ.jinja")), ".html" in name)
    try:
        return environment.get_template(name).render(values)
    except InputError:
        raise
    except Exception as error:  # An expression in a layout can raise anything.
        raise InputError(_problem(name, error)) from error


def overridden(name: str, folders: Sequence[Path]) -> Place | None:
    """The user's own layout of this name, if there is one: the likely cause when an engine fails."""
    own = any(folder != BUNDLED and (folder / name).is_file() for folder in folders)
    return Place(_SHOWN + name) if own else None


def _problem(name: str, error: Exception) -> Problem:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.startswith(_SHOWN)]
    place = Place(frames[-1].filename, frames[-1].lineno) if frames else Place(_SHOWN + name)
    if isinstance(error, TemplateSyntaxError):
        place, reason = Place(error.filename or place.file, error.lineno), error.message
    elif isinstance(error, TemplateNotFound):
        reason = f"there is no layout '{error.name}' inside the layout folders"
    elif isinstance(error, RecursionError):
        reason = f'it includes or extends itself, where "bundled/{name}" may be meant'
    else:
        reason = str(error)
    return Problem(place, f"The layout has a mistake: {str(reason).rstrip('.')}.", "Correct it, or remove the file.")


@lru_cache(maxsize=32)
def _environment(folders: tuple[Path, ...], angles: bool, escape: bool) -> Environment:
    return ImmutableSandboxedEnvironment(
        loader=_Loader(folders),
        undefined=StrictUndefined,
        autoescape=escape,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **(_ANGLES if angles else {}),
    )


class _Loader(BaseLoader):
    def __init__(self, folders: tuple[Path, ...]) -> None:
        self.folders = folders

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        data = self._read(template)
        if data is None:
            raise TemplateNotFound(template)
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        try:
            source = data.decode(encoding)
        except UnicodeDecodeError as error:
            place = Place(_SHOWN + template, data.count(b"\n", 0, error.start) + 1)
            raise InputError(Problem(place, "The layout is not UTF-8 text.", "Save it as UTF-8.")) from error
        return source, _SHOWN + template, lambda: self._read(template) == data

    def _read(self, template: str) -> bytes | None:
        name = template.removeprefix("bundled/")
        if name.startswith("/") or ".." in PurePosixPath(name).parts or any(sign in name for sign in "\\:\0"):
            return None
        for folder in (*self.folders, BUNDLED) if name == template else (BUNDLED,):
            path = folder / name
            if not path.is_file():
                continue
            linked = folder.is_symlink() or folder.parent.is_symlink()
            if folder != BUNDLED and (linked or not path.resolve().is_relative_to(folder.resolve())):
                message = "The layout is a link to a file outside its folder."
                raise InputError(Problem(Place(_SHOWN + name), message, "Put a copy of the file there."))
            return path.read_bytes()
        return None
