"""How often the reader asks whether a second column holds counts."""

import io

import numpy as np

import plcourse as pl
from benchmarks.validation.requirements import (
    at_least,
    at_most,
)
from benchmarks.validation.study import Effort, Findings
from plcourse.arrays import Array


def _asks(first: Array, second: Array) -> bool:
    rows = "".join(f"{a:.10g},{b:.10g}\n" for a, b in zip(first, second, strict=True))
    try:
        pl.read_sample(io.BytesIO(f"left,right\n{rows}".encode()), column="left")
    except ValueError as error:
        if "counts=" not in str(error):
            raise
        return True
    return False


def counts_question(rng: np.random.Generator, effort: Effort) -> Findings:
    """Offer tables of counts, and tables in which each row is one observation."""

    def counted(x: Array) -> tuple[Array, Array]:
        return np.unique(x, return_counts=True)

    def shuffled(columns: tuple[Array, Array]) -> tuple[Array, Array]:
        order = rng.permutation(columns[0].size)
        return columns[0][order], columns[1][order]

    def towns(n: int) -> Array:
        return np.unique(np.round(1000 * (1 + rng.pareto(1, n))))[::-1]

    tables = {
        "counts of a Zipf law": lambda n: counted(rng.zipf(rng.uniform(1.6, 3), 20 * n)),
        "the same, shuffled": lambda n: shuffled(counted(rng.zipf(rng.uniform(1.6, 3), 20 * n))),
        "counts of a lognormal": lambda n: counted(np.ceil(rng.lognormal(2, 1, 20 * n))),
        "counts of a Poisson law": lambda n: counted(rng.poisson(rng.uniform(2, 20), 20 * n)),
        "counts of values with two decimals": lambda n: counted(rng.pareto(1, 20 * n).round(2)),
        "no counts: size, and a related number": lambda n: (x := towns(n), rng.poisson(x / 500)),
        "no counts: size and age": lambda n: (x := towns(n), rng.integers(20, 90, x.size)),
        "no counts: size, and an unrelated count": lambda n: (x := towns(n), rng.zipf(2, x.size)),
        "no counts: size and floors": lambda n: (x := towns(n), rng.geometric(0.6, x.size)),
    }
    findings = Findings(["table", "tables", "the reader asks"])
    for label, make in tables.items():
        sizes = np.geomspace(10, 1000, effort(300, 40)).astype(int)
        asked = [_asks(*make(n)) for n in sizes]
        required = at_most(0.02, asked) if label.startswith("no counts") else at_least(0.92, asked)
        findings.add_rate(label, required=required)
    return findings


STUDIES = [counts_question]
