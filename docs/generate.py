"""Writes docs/keys.md from the definition's model, and the tables of docs/upgrading.md: `python docs/generate.py`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from reportgen.definition.explain import model_in
from reportgen.definition.model import Definition
from reportgen.definition.schemes import SCHEMES_OF
from reportgen.history.errata import ERRATA

OPENING = """\
# Every key of `comparison.yaml`

Keys in bold are required in their group. A list of one name may be written without brackets.
[The definition](definition.md) explains how the keys work together. `python docs/generate.py` writes this page.
"""


def keys_page() -> str:
    return OPENING + "".join(_sections(Definition, "", set()))


def _sections(model: type[BaseModel], path: str, seen: set[type]) -> Iterator[str]:
    yield f"\n## {f'`{path}`' if path else 'Top level'}\n\n| Key | Meaning | Default |\n|---|---|---|\n"
    fields = dict(sorted(model.model_fields.items(), key=lambda item: (not item[1].is_required(), item[0])))
    for name, field in fields.items():
        only = SCHEMES_OF.get(name, ()) if path == "measurands" else ()
        choices = [f"`{choice}`" for choice in _choices(field.annotation)]
        meaning = [field.description or "", f"One of {', '.join(choices)}." * bool(choices)]
        meaning.append(f"For {' and '.join(f'`{scheme}`' for scheme in only)}." * bool(only))
        key = f"**`{name}`**" if field.is_required() else f"`{name}`"
        yield f"| {key} | {' '.join(filter(None, meaning))} | {_default(field)} |\n"
    for name, field in fields.items():
        if (part := model_in(field.annotation)) and part not in seen:
            seen.add(part)
            yield from _sections(part, f"{path}.{name}".lstrip("."), seen)


def _default(field: FieldInfo) -> str:
    default = field.default
    if field.is_required() or default in (None, "", (), {}):
        return ""
    return f"`{', '.join(default) if isinstance(default, tuple) else str(default).lower().removesuffix('.0')}`"


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def upgrading_page() -> str:
    """The page as it is, up to the first version's heading."""
    page = Path(__file__).with_name("upgrading.md").read_text("utf-8").partition("\n## Corrections in ")[0]
    for version, errata in groupby(ERRATA, attrgetter("version")):
        page += f"\n## Corrections in {version}\n\n| Correction | Where it applies, and what can change |\n|---|---|\n"
        page += "".join(f"| {erratum.reason} | {erratum.scope} |\n" for erratum in errata)
    return page


if __name__ == "__main__":
    for name, text in (("keys.md", keys_page()), ("upgrading.md", upgrading_page())):
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
