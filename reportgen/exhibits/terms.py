"""What a comparison calls its deviations. Only a key comparison establishes degrees of equivalence."""

from __future__ import annotations

from typing import NamedTuple

from reportgen.definition.model import Definition


class Terms(NamedTuple):
    one: str
    many: str


def terms_of(definition: Definition) -> Terms:
    if definition.status == "key":
        return Terms("degree of equivalence", "degrees of equivalence")
    return Terms("deviation", "deviations")
