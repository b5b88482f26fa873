"""Whether the assignments can be solved."""

import numpy as np

from benchmarks.validation.requirements import (
    at_least,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.teaching.assignments import KINDS, mystery


def mysteries(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the reference analysis names the kind that made the data."""
    secret, named = str(rng.integers(2**63)), {kind: list[bool]() for kind in KINDS}
    for number in range(effort(1000)):
        task = mystery(str(number), secret)
        named[task.kind].append(task.reference()["kind"] == task.kind)
    findings = Findings(["truth", "samples", "the reference names it"])
    for kind, events in named.items():
        findings.add_rate(kind, required=at_least(0.98, events))
    return findings


STUDIES = [mysteries]
