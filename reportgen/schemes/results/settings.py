"""The keys of a measurand in a comparison of results."""

from __future__ import annotations

from reportgen.schemes.shared.settings import TransferSettings


class ResultsSettings(TransferSettings):
    pass
