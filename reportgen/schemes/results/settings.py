"""The keys of a measurand in a comparison of results."""

from __future__ import annotations

from typing import Annotated, Literal

from reportgen.definition.base import key, one_message
from reportgen.schemes.shared.settings import TransferSettings


class ResultsSettings(TransferSettings):
    complex: Annotated[bool | Literal["polar"], one_message("'complex' must be true, false or polar.")] = key(
        "Whether results have a real and an imaginary part. With `polar`, forms ask for magnitude and phase.", False
    )
