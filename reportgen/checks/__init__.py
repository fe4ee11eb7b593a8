from dataclasses import dataclass

from reportgen.errors import Problem
from reportgen.evaluation.records import Results


@dataclass(frozen=True)
class Findings:
    errors: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()


def examine(results: Results) -> Findings:
    return Findings(warnings=results.warnings)
