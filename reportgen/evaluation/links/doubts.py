"""Where the data contradict what a link assumes."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.errors import Problem
from reportgen.evaluation.links.sides import Bridge, Sides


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
        ends = (sides.earlier.results.results[sides.common[item.lab]], sides.here.results.results[item.lab])
        noise = math.hypot(*(result.errors.noise for result in ends))
        allowed = None if item.reproducibility is None else math.sqrt(2) * item.reproducibility
        allowed = sides.standard(sides.settings.transfer) if allowed is None and item.bias else allowed
        if allowed is not None and noise > allowed * (1 + 1e-9):
            message = (
                f"In {link}, {item.lab} is taken to repeat itself within {allowed:.2g}, "
                f"but the type A uncertainties of its two results alone come to {noise:.2g}."
            )
            yield Problem(sides.place, message, "The link's uncertainty is too small; state a larger one.", item.lab)
