"""One standard's journey to the pilot and back (CCEM-K4.2017 technical protocol, section 9.1)."""

from __future__ import annotations

import math
from dataclasses import dataclass

from reportgen.analysis.error_model import Uncertain, error, inverse_variance_mean

TRANSPORT = "transport"


@dataclass(frozen=True, kw_only=True)
class Journey:
    """The three predictions at the pilot's mean date, the owner's value from two of them, and the difference."""

    time: float
    initial: Uncertain
    pilot: Uncertain
    returned: Uncertain
    u_transport: float
    owner: Uncertain
    difference: Uncertain


def compare(
    time: float, initial: Uncertain, pilot: Uncertain, returned: Uncertain, *, travelled: bool, shift: Uncertain
) -> Journey:
    """The owner's value minus the pilot's. `shift` moves the owner's value to the pilot's conditions."""
    u_transport = abs(initial.value - returned.value) / math.sqrt(12) if travelled else 0.0
    owner = inverse_variance_mean([initial, returned]) + error(TRANSPORT, u_transport) + shift
    return Journey(
        time=time,
        initial=initial,
        pilot=pilot,
        returned=returned,
        u_transport=u_transport,
        owner=owner,
        difference=owner - pilot,
    )
