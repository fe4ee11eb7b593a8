"""Links to earlier comparisons. A link method is one file with `connect(sides)` and one line of `LINK_METHODS`.

sides        the two comparisons as a method sees them, and the bridge it returns
differences  a laboratory's difference between them, under what the method assumes of its errors
doubts       where the data contradict that
carry        deviations along a route of bridges, and their degrees of equivalence and pairs
chain        every link of a comparison, and on through the links of those it reaches
"""

from collections.abc import Callable

from reportgen.evaluation.links import equivalent_references, gls, linking_laboratories, pilot
from reportgen.evaluation.links.sides import Bridge, Sides

LINK_METHODS: dict[str, Callable[[Sides], Bridge]] = {
    "linking-laboratories": linking_laboratories.connect,
    "equivalent-references": equivalent_references.connect,
    "pilot": pilot.connect,
    "gls": gls.connect,
}
