"""The top level of `comparison.yaml`."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import AfterValidator, WithJsonSchema

from reportgen.definition.base import Date, File, FolderId, Id, Many, Name, key
from reportgen.definition.links import Link
from reportgen.definition.measurand import Measurand, Quantity
from reportgen.definition.organisation import (
    Committee,
    Input,
    Look,
    Participant,
    Period,
    Publication,
    Reporting,
    Standard,
    Transport,
)
from reportgen.definition.review import Correction, ReviewSettings
from reportgen.definition.schemes import SchemeName

FORMAT = 1

DocumentName = Literal[
    "protocol",
    "forms",
    "notices",
    "relative-data",
    "drafts",
    "draft-a",
    "calculation",
    "draft-b",
    "supplement",
    "response",
    "final",
    "executive",
    "summary",
    "link",
    "kcdb",
]


def _format(number: int) -> int:
    if number != FORMAT:
        raise ValueError(f"This version reads format {FORMAT}, not {number}. Correct it, or upgrade reportgen.")
    return number


class Definition(ReviewSettings):
    format: Annotated[int, AfterValidator(_format), WithJsonSchema({"const": FORMAT})] = key("The file format: 1.")
    id: FolderId = key("The name of the output folder, and of this comparison in links.")
    code: Name = key("The identifier to print, such as CCEM-K4.")
    title: Name = key("The title to print.")
    scheme: SchemeName = key("How the measurements are organised.")
    pilot: Name = key("The id of the pilot laboratory.")
    participants: tuple[Participant, ...] = key("Who takes part, the pilot included.", min_length=1)
    measurands: tuple[Measurand, ...] = key("What is measured.", min_length=1)
    kind: str = key("What to call it, such as key comparison or pilot study.", "comparison")
    symbol: str = key("The symbol of a result, in LaTeX notation and without subscript.", "")
    date: Date | None = key("The date to print; else that of SOURCE_DATE_EPOCH, else none.", None)
    version: str = key("The version of the documents, to print.", "")
    committee: Committee | None = key("The committee that oversees it.", None)
    coordination: Many[Name] = key("The participants that support the pilot.", ())
    conditions: dict[Id, Quantity] = key("Conditions for all measurands, by the name of their data column.", {})
    columns: dict[Id, Quantity] = key("Further quantities recorded with each result, by column name.", {})
    standards: tuple[Standard, ...] = key("The travelling standards.", ())
    schedule: tuple[Period, ...] = key("The timetable.", ())
    transport: Transport = key("The rules of transport.", {}, validate_default=True)
    reporting: Reporting = key("What participants report, and when.", {}, validate_default=True)
    references: tuple[Publication, ...] = key("Publications to list; text files can cite them.", ())
    bibliography: Many[File] = key("BibTeX files, whose entries text files can cite.", ())
    links: tuple[Link, ...] = key("Links to earlier comparisons.", ())
    family: Many[Id] = key("The later, linked comparisons that this one's summary shows.", ())
    pairs: bool = key("Whether documents show degrees of equivalence between pairs.", True)
    readings: Literal["supplement", "report"] = key("Where single readings and their plots are printed.", "supplement")
    omit: Many[Name] = key("Generated paragraphs to leave out, by the names that `reportgen paragraphs` lists.", ())
    documents: Many[DocumentName] = key("What to build; by default what there are facts for.", ())
    capabilities: File | None = key("A table of declared calibration and measurement capabilities.", None)
    anonymous_secret: str = key("A phrase known only to the pilot, from which anonymous codes follow.", "")
    look: Look = key("The institute's own look.", {}, validate_default=True)
    input: Input = key("What settles ambiguous data files.", {}, validate_default=True)

    @property
    def status(self) -> Literal["key", "supplementary", "pilot study"]:
        """What its `kind` makes it under the CIPM MRA. Any other comparison is treated as a key comparison is."""
        words = self.kind.casefold().split()
        if "key" in words:
            return "key"
        return (
            "supplementary" if "supplementary" in words else "pilot study" if {"pilot", "study"} & {*words} else "key"
        )

    def participant(self, name: str) -> Participant | None:
        """The participant with this id or alias."""
        return next((lab for lab in self.participants if name == lab.id or name in lab.aliases), None)

    def author(self, result: str) -> str:
        """The id of the participant whose result this is, by its name: LAB, or LAB/label."""
        ids = [lab.id for lab in self.participants if result == lab.id or result.startswith(f"{lab.id}/")]
        return max(ids, key=len, default=result)

    def measurand(self, name: str) -> Measurand:
        return next(measurand for measurand in self.measurands if measurand.id == name)

    def labs_of(self, measurand: Measurand) -> tuple[str, ...]:
        """The ids of those who measure it, in the order of the list of participants."""
        chosen = measurand.participants
        return tuple(lab.id for lab in self.participants if lab.measures and (not chosen or lab.id in chosen))

    def corrections_of(self, lab: str, measurand: str) -> tuple[Correction, ...]:
        """The entries that cover a laboratory's values for a measurand. It may have left the list of participants."""
        found = self.participant(lab)
        names = {lab, *(found.aliases if found else ())}
        return tuple(
            item
            for item in self.corrections
            if names & set(item.labs) and measurand in (item.measurands or (measurand,))
        )

    def standards_of(self, measurand: Measurand) -> tuple[Standard, ...]:
        return tuple(item for item in self.standards if not item.measurands or measurand.id in item.measurands)

    def recorded(self, measurand: Measurand) -> dict[str, Quantity]:
        """The conditions and further quantities that go with each result, by column name, each with a name."""
        every = measurand.conditions | self.conditions | measurand.conditions | self.columns | measurand.columns
        return {
            column: item if item.name else item.model_copy(update={"name": column.replace("_", " ").capitalize()})
            for column, item in every.items()
        }
