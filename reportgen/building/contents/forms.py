"""The protocol's blank forms, and for each participant a workbook and its addressed notes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from reportgen.building.contents.file_names import file_names
from reportgen.building.contents.records import Attachment, Edition, Item, Job
from reportgen.building.records import File
from reportgen.checksums import digest
from reportgen.exhibits.forms.notes import notes_by_lab
from reportgen.exhibits.forms.workbook import Workbooks
from reportgen.writers.workbook import to_xlsx

_FORMS = {
    "shipping-form": "Shipping form",
    "dispatch-note": "Dispatch note",
    "receipt-note": "Receipt note",
    "measurement-record": "Measurement record",
    "uncertainty-budget": "Uncertainty budget",
}


def forms(job: Job) -> Iterator[Item]:
    for name, kind in _FORMS.items():
        yield Edition(name=f"forms/{name}", kind=kind, compact=True, landscape=name == "measurement-record")
    definition = job.definition
    names = file_names(lab.id for lab in definition.participants)
    for lab_id, notes in notes_by_lab(definition).items():
        yield Edition(
            name=f"forms/{names[lab_id]}-notes",
            kind=f"Dispatch and receipt notes of {lab_id}",
            template="forms/notes.md",
            compact=True,
            values={"notes": notes},
        )
    workbooks, facts = Workbooks(definition), definition.model_dump_json()
    for lab in definition.participants:
        if (workbook := workbooks.of(lab)).sheets:
            file = File(digest(facts, lab.id), partial(to_xlsx, workbook), slow=True)
            yield Attachment(f"forms/{names[lab.id]}.xlsx", f"Workbook of {lab.id}", file)
