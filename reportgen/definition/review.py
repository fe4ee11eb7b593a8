"""The keys that serve the rounds of review."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator

from reportgen.definition.base import File, Id, Many, Name, Part, key


def _apart_from_data(name: str) -> str:
    if name.casefold().startswith("data/"):
        raise ValueError("Files in data/ are read as measurements. Move the comments beside comparison.yaml.")
    return name


class Correction(Part):
    labs: Many[Name] = key("The laboratories whose reported values were changed or withdrawn.", min_length=1)
    measurands: Many[Id] = key("The measurands concerned; all if not given.", ())
    reason: Name = key("Why, as sentences to print.")


class ReviewSettings(Part):
    """Keys at the top level of a definition."""

    corrections: tuple[Correction, ...] = key("The reasons for values changed or withdrawn after Draft A.", ())
    comments: Annotated[File, AfterValidator(_apart_from_data)] | None = key(
        "A table of comments on the drafts, with the pilot's answers; outside data/.", None
    )
