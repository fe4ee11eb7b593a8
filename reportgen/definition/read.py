"""Reading a definition, with every error found in one run."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

from pydantic import ValidationError

from reportgen.definition.crosscheck import crosscheck
from reportgen.definition.explain import explain
from reportgen.definition.locate import DEFINITION
from reportgen.definition.model import Definition
from reportgen.definition.source import Source, parse
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.text import read_text


def read_definition(folder: Path, prefix: str = "") -> tuple[Definition, Source]:
    """The definition in a folder. `prefix` stands before the file's name in errors."""
    name = prefix + DEFINITION
    return parse_definition(read_text(folder / DEFINITION, name), name)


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
