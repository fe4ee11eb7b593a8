"""A release's label, and the stage of the report that it names."""

from __future__ import annotations

import re

from reportgen.errors import InputError, Problem

_SAFE = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9._-]{0,38}[A-Za-z0-9])?")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_STAGES = {"protocol": "protocol", "draft-a": "draft[-_.]?a", "draft-b": "draft[-_.]?b", "final": "final"}

OTHER = "other"
PUBLIC = ("draft-b", "final")


def check_label(label: str) -> None:
    """Refuse a label that is not a plain folder name on every system."""
    if not _SAFE.fullmatch(label) or _WINDOWS_DEVICE.fullmatch(label):
        mend = "Use up to 40 letters and digits, with '-', '_' or '.' between them, such as draft-a2."
        raise InputError(Problem(None, f"'{label}' cannot be the label of a release.", mend))


def stage_of(label: str) -> str:
    """
    >>> [stage_of(label) for label in ("draft-a", "DraftA2", "draft-b.1", "final-corrected", "draft-agreed")]
    ['draft-a', 'draft-a', 'draft-b', 'final', 'other']
    """
    return next((stage for stage, start in _STAGES.items() if re.match(f"{start}(?![a-z])", label.lower())), OTHER)
