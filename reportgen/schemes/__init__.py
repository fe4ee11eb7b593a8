"""From raw series to one result for each laboratory. A scheme is a module of its name, with a `SCHEME`.

records       a comparison as read, a laboratory's result, and what a scheme provides
corrections   readings brought to reference conditions
budgets       a reported uncertainty budget, recomputed
mixed_standards  single results that are of different standards
timetable     who has the standards when
simulation    what the schemes' simulations share; `simulated_readings` adds standards that go round
"""

from importlib import import_module

from reportgen.schemes.records import Scheme


def scheme_named(name: str) -> Scheme:
    """Only the scheme in use is loaded."""
    scheme: Scheme = import_module(f"{__name__}.{name}").SCHEME
    return scheme
