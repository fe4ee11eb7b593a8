"""The protocol's forms, each as a file of its own."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.building.contents.records import Edition, Item, Job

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
