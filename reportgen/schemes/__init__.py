"""From raw series to one result for each laboratory. A scheme is one file and one line of `SCHEMES`.

records       a comparison as read, a laboratory's result, and what a scheme provides
corrections   readings brought to reference conditions
budgets       a reported uncertainty budget, recomputed
timetable     who has the standards when
simulation    what the schemes' simulations share; `simulated_readings` adds standards that go round
"""

from reportgen.schemes import bilateral, circulation, results, star
from reportgen.schemes.records import Scheme

SCHEMES: dict[str, Scheme] = {
    "results": results.SCHEME,
    "star": star.SCHEME,
    "circulation": circulation.SCHEME,
    "bilateral": bilateral.SCHEME,
}
