"""Weak priors for the parameters that the user leaves out. They follow the unit of the data."""

from typing import Any

import numpy as np
from scipy import stats

from plcourse.numerics.thresholds import SHORT_TAIL
from plcourse.samples import Sample


def default_prior(name: str, sample: Sample, xmin: float | None) -> Any:
    """Return the prior for one parameter. `xmin` is its value, if that is known."""
    if name == "alpha":
        # Wide, and with tails that fall so slowly that even very steep data overrule it.
        return stats.cauchy(2, 20)
    values, counts = (
        array[sample.values >= (xmin or 0)] for array in (sample.values, sample.counts)
    )
    at_or_above = np.cumsum(counts[::-1])[::-1]
    if name == "lam":
        # The scale 1/lam runs from well inside the bulk to so far out that no data could feel it.
        middle = max(int(np.sum(at_or_above >= at_or_above[0] / 2)) - 1, 1)
        return stats.loguniform(0.001 / values[-1], 10 / (values[middle] - values[0]))
    enough = int(np.sum(at_or_above >= min(SHORT_TAIL, sample.n / 2)))
    return stats.loguniform(values[0] / 2, values[min(enough, values.size - 1) - 1])
