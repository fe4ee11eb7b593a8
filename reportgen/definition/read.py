"""Reading a definition, with every error found in one run."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from pydantic import ValidationError

from reportgen.definition.crosscheck import crosscheck
from reportgen.definition.explain import explain
from reportgen.definition.locate import DEFINITION
from reportgen.definition.model import Definition
from reportgen.definition.parsing import parse
from reportgen.definition.source import Source
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.text import read_text_with_warnings


def read_definition(folder: Path, prefix: str = "") -> tuple[Definition, Source]:
    """The definition in a folder. `prefix` stands before the file's name in errors."""
    name = prefix + DEFINITION
    if not (folder / DEFINITION).resolve().is_relative_to(folder.resolve()):
        raise InputError(
            Problem(Place(name), "This is a link to a file outside the folder.", "Copy the file itself here.")
        )
    text, warnings = read_text_with_warnings(folder / DEFINITION, name)
    definition, source = parse_definition(text, name)
    return definition, replace(source, warnings=warnings + source.warnings)


@lru_cache(maxsize=16)
def parse_definition(text: str, name: str = DEFINITION) -> tuple[Definition, Source]:
    """The definition in a text."""
    data, source, problems = parse(text, name)
    if not isinstance(data, dict):
        raise InputError(Problem(Place(name, 1), "The file holds no keys.", "'reportgen new' writes an example."))
    problems += crosscheck(data, source)
    try:
        definition = Definition.model_validate(data)
    except ValidationError as error:
        problems += explain(error, Definition, source)
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: (problem.place and problem.place.line) or 0))
    return definition, source
