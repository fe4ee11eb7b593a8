"""Where the data contradict what a link assumes."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.errors import Problem
from reportgen.evaluation.links.sides import Bridge, Difference, Sides


def doubts(sides: Sides, bridge: Bridge) -> Iterator[Problem]:
    link = f"the link of {sides.here.results.measurand.id} to {sides.earlier.definition.code}"
    if bridge.contradicted and bridge.offset:
        times = f"{abs(bridge.offset.value) / bridge.offset.u:.1f} times" if bridge.offset.u else "beyond"
        message = (
            f"The check of {link} fails: by the results of {', '.join(bridge.labs)}, the reference values differ by "
            f"{bridge.offset.value:.3g}, which is {times} its standard uncertainty."
        )
        yield Problem(sides.place, message, "They may not be equivalent; consider a link that applies the offset.")
    if bridge.inconsistent and bridge.offset and (test := bridge.offset.test):
        message = (
            f"In {link}, the differences of {', '.join(bridge.labs)} are not consistent "
            f"(χ² = {test.chi2:.1f} with ν = {test.dof})."
        )
        yield Problem(sides.place, message, "One of them may have changed between the two comparisons.")
    for item in bridge.differences:
        if codes := sides.left_out_of(item.lab):
            message = f"{item.lab} is used in {link}, although its result is excluded in {' and '.join(codes)}."
            yield Problem(sides.place, message, "Whatever is wrong with that result moves the offset.", item.lab)
        if reason := _cannot_repeat(sides, item):
            yield Problem(sides.place, f"In {link}, {reason}.", "Check the uncertainty that the link states.", item.lab)


def _cannot_repeat(sides: Sides, item: Difference) -> str:
    """Why a laboratory's own error cannot recur as closely as the link says, if it says so."""
    r = item.reproducibility
    allowed = math.sqrt(2) * r if r is not None else sides.standard(sides.settings.transfer) if item.bias else None
    if allowed is None:
        return ""
    ends = ((sides.earlier, sides.common[item.lab]), (sides.here, item.lab))
    noise = math.hypot(*(side.results.results[lab].errors.noise for side, lab in ends))
    taken = f"the two results of {item.lab} are taken to have the same error within {allowed:.2g}"
    if noise > allowed * (1 + 1e-9):
        return f"{taken}, but their type A uncertainties alone come to {noise:.2g}"
    if any(side.results.measurand.reference.as_published for side, _ in ends):
        return ""
    first, second = (side.own(lab).u for side, lab in ends)
    # The factor leaves room for a laboratory that has merely revised its budget.
    if abs(first - second) > 3 * allowed:
        return f"{taken}, but their own uncertainties are {first:.2g} and {second:.2g}"
    if r is not None and r > max(first, second) * (1 + 1e-9):
        return f"the reproducibility of {item.lab}, {r:.2g}, exceeds its own uncertainty in both comparisons"
    return ""
