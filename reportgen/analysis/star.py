"""One standard's journey to the pilot and back (CCEM-K4.2017 technical protocol, section 9.1)."""

from __future__ import annotations

import math
from collections.abc import Sequence

from reportgen.analysis.fits import Line
from reportgen.record import record


@record
class Value:
    """A value with its standard uncertainty."""

    value: float
    u: float


@record(kw_only=True)
class Journey:
    """The three predictions at the pilot's mean date, the owner's value from two of them, and the difference."""

    time: float
    initial: Value
    pilot: Value
    returned: Value
    u_transport: float
    owner: Value
    difference: Value


def predict(line: Line, u_single: float, time: float) -> Value:
    """A series' value at a date: the line's own variance, and that of a single measurement."""
    return Value(line.at(time), math.sqrt(line.variance_at(time) + u_single**2))


def weighted_mean(values: Sequence[Value]) -> Value:
    """
    >>> weighted_mean([Value(10.0, 3.0), Value(10.0, 4.0)])
    Value(value=10.0, u=2.4)
    """
    origin = values[0].value
    total = math.fsum(item.u**-2 for item in values)
    return Value(origin + math.fsum((item.value - origin) / item.u**2 for item in values) / total, total**-0.5)


def compare(time: float, initial: Value, pilot: Value, returned: Value, *, travelled: bool, shift: Value) -> Journey:
    """The owner's value minus the pilot's. `shift` moves the owner's value to the pilot's conditions."""
    mean = weighted_mean([initial, returned])
    u_transport = abs(initial.value - returned.value) / math.sqrt(12) if travelled else 0.0
    owner = Value(mean.value + shift.value, math.hypot(mean.u, u_transport, shift.u))
    return Journey(
        time=time,
        initial=initial,
        pilot=pilot,
        returned=returned,
        u_transport=u_transport,
        owner=owner,
        difference=Value(owner.value - pilot.value, math.hypot(owner.u, pilot.u)),
    )
