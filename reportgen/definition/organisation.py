"""What a protocol states about who does what, when and how."""

from __future__ import annotations

from typing import Any, Literal, Self

from pydantic import model_validator

from reportgen.definition.base import Date, File, Id, Many, Name, Part, key


class Participant(Part):
    id: Name = key("The acronym used in data files and documents.")
    name: str = key("The institute's full name.", "")
    country: str = key("Its state or economy.", "")
    rmo: str = key("Its regional metrology organisation.", "")
    aliases: Many[Name] = key("Other ids it has had, in data files or linked comparisons.", ())
    contact: str = key("Whom to write to; printed in the protocol and on the notes.", "")
    measures: bool = key("False for an organiser that is due no result.", True)
    signatory: bool = key(
        "False if it is no institute of a signatory of the CIPM MRA, and so not in the database.", True
    )
    method: str = key("Its method of measurement, in a few words, for the table of methods.", "")
    traceability: str = key("Where its traceability comes from, for that table.", "")
    description: File | None = key("Its own description of its method (.md, .docx or .pdf), for an appendix.", None)


class Committee(Part):
    id: Name = key("The committee's acronym.")
    name: str = key("Its full name.", "")
    working_group: str = key("The working group that reviews Draft B.", "")

    @model_validator(mode="before")
    @classmethod
    def _from_acronym(cls, data: Any) -> Any:
        return {"id": data} if isinstance(data, str) else data


class Standard(Part):
    id: Name = key("The name used in data files, usually the serial number.")
    description: str = key("What it is: kind, maker and model.", "")
    owner: Name | None = key("The participant that provides it.", None)
    measurands: Many[Id] = key("The measurands it serves; all if not given.", ())
    route: Many[Name] = key("In an adjustment: who measures it, in order; everyone once if not given.", ())


class Period(Part):
    activity: str = key("What happens. With `lab` it may be left out.", "")
    start: Date = key("The first day.")
    end: Date = key("The last day.")
    phase: Literal["initial", "pilot", "return", "measurement", "transport", "stabilisation", "reporting"] = key(
        "The kind of activity. A star comparison's three series are `initial`, `pilot` and `return`.", "measurement"
    )
    lab: Name | None = key("The participant that has the standards in this period.", None)
    loop: Name | None = key("The loop of a circulation that this period belongs to.", None)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"The period ends ({self.end}) before it starts ({self.start}). Correct the dates.")
        if not self.activity and not self.lab:
            raise ValueError("The period has no name. Give it an 'activity' or a 'lab'.")
        return self


class Transport(Part):
    arrangements: str = key("Who arranges transport and who pays.", "")
    customs: str = key("The customs documents that are needed.", "")
    insurance: str = key("Who insures the standards.", "")
    packing: str = key("How the standards are packed and handled.", "")
    label: str = key("Words that every parcel must carry.", "")
    notice_weeks: int | None = key("How long before dispatch the pilot needs the shipping form.", None, ge=1)


class Reporting(Part):
    readings: int | None = key("The least number of readings in a series.", None, ge=1)
    report_weeks: int | None = key("The time a participant has to report after its last measurement.", None, ge=1)
    comment_weeks: int | None = key("The time participants have to comment on Draft A.", None, ge=1)
    contents: Many[str] = key("What a participant's report must hold, beyond results and budget.", ())
    budget: Many[str] = key("The components expected in an uncertainty budget.", ())


class Publication(Part):
    id: Id = key("The key for `cite()` in text files.")
    text: Name = key("The reference as it is to be printed.")
    url: str = key("Its web address.", "")


class Look(Part):
    paper: Literal["a4", "letter"] = key("The paper size.", "a4")
    font: str = key("An installed font family, for names that the default font cannot print.", "")
    logo: File | None = key("A PNG or JPEG file for the first page.", None)
    style: File | None = key("A matplotlib style file, for the figures' colours, fonts and axes.", None)
    authors: Many[str] = key("The authors of the reports.", ())
    affiliations: dict[str, Many[str]] = key("Each author's institutes: participants' ids, or names.", {})
    institute: str = key("The issuing institute.", "")
    report_number: str = key("The institute's number for the report.", "")

    @model_validator(mode="after")
    def _of_authors(self) -> Self:
        if strays := [name for name in self.affiliations if name not in self.authors]:
            raise ValueError(f"'{strays[0]}' has an affiliation, but is not among the 'authors'. Spell both alike.")
        return self


class Input(Part):
    dates: Literal["day-first", "month-first"] | None = key("How to read a date such as 03/04/2017.", None)
    decimal: Literal["point", "comma"] | None = key("The decimal mark, where a file leaves it open.", None)
    encoding: str | None = key("The code page of data files that are not Unicode, such as cp1251.", None)
    k: float | None = key("The coverage factor of a column `U` that states none.", None, gt=0)
    hidden: Literal["use", "skip"] | None = key("What to do with hidden or filtered rows, columns and sheets.", None)
    struck: Literal["use", "skip"] | None = key("What to do with rows and cells that are struck through.", None)
    raised: Literal["footnote", "power"] | None = key("What a raised mark after a number is, as in 12¹.", None)
    columns: dict[str, str] = key("The known column that each other title stands for, as `{Mittel: value}`.", {})
    ignore: tuple[str, ...] = key("The titles of columns, and the names of rows, that hold no data.", ())
