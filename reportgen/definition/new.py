"""The folder of a new comparison: a commented example to edit, and the schema that helps with the editing."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path

from jinja2 import FileSystemLoader, StrictUndefined
from jinja2.sandbox import SandboxedEnvironment

from reportgen.definition.base import folder_name
from reportgen.definition.locate import DEFINITION
from reportgen.definition.schema import SCHEMA_FILE, schema_text
from reportgen.errors import InputError, Problem, nearest
from reportgen.resources import TEMPLATES

_EXAMPLES = TEMPLATES / "new"
_ATTRIBUTES = "# Git must not convert line endings: releases and fingerprints are checksums of the bytes.\n* -text\n"
_SUFFIX = ".yaml.jinja"


def examples(kind: str) -> list[str]:
    """The names of the examples of each `scheme`, or of each `field`."""
    folder = _EXAMPLES / "fields" if kind == "field" else _EXAMPLES
    return sorted({path.name.removesuffix(_SUFFIX) for path in folder.glob(f"*{_SUFFIX}")} - {"base"})


def create(folder: Path, scheme: str | None = None, field: str | None = None) -> Path:
    """Write the definition and return its path. No file that is already there is touched."""
    if (scheme is None) == (field is None):
        mend = f"Give --scheme ({', '.join(examples('scheme'))}) or --field ({', '.join(examples('field'))})."
        raise InputError(Problem(None, "A new comparison starts from one example.", mend))
    kind, example = ("scheme", scheme or "") if field is None else ("field", field)
    if example not in examples(kind):
        raise InputError(Problem(None, f"There is no {kind} '{example}'.", nearest(example, examples(kind))))
    environment = SandboxedEnvironment(
        loader=FileSystemLoader(_EXAMPLES), undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    path = folder / DEFINITION
    try:
        name = id_from(folder.resolve().name)
        folder_name(name)
        values = {"id": _scalar(name), "code": _scalar(name.upper()), "scheme": scheme, "schema": SCHEMA_FILE}
        text = environment.get_template("fields/" * (kind == "field") + example + _SUFFIX).render(values)
        if path.exists() or path.is_symlink():
            raise InputError(Problem(None, f"'{path}' is already there.", "Edit it, or name another folder."))
        (folder / "data").mkdir(parents=True, exist_ok=True)
        for file, content in (
            (folder / SCHEMA_FILE, schema_text()),
            (folder / ".gitattributes", _ATTRIBUTES),
            (path, text),
        ):
            if not file.exists():
                with file.open("xb") as stream:
                    stream.write(content.encode())
    except ValueError as error:
        raise InputError(Problem(None, str(error))) from None
    except OSError as error:
        message = f"Nothing can be written in '{folder}' ({error.strerror})."
        raise InputError(Problem(None, message, "Name another folder.")) from None
    return path


def id_from(name: str) -> str:
    """
    >>> id_from("Café EM.K4 (2030)"), id_from("ВНИИМ")
    ('cafe-em.k4-2030', 'comparison')
    """
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return re.sub(r"[^a-z0-9._]+", "-", letters.lower())[:80].strip("-._") or "comparison"


def _scalar(name: str) -> str:
    """In quotes, if YAML would take it for anything but text."""
    return name if name[0].isalpha() and name.lower() not in ("null", "true", "false") else f'"{name}"'
