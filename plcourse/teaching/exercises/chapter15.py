"""Checks for chapter 15, Tails that only approach a power law."""

from typing import Any

import numpy as np

from plcourse.models import Cutoff, Exponential, PowerLaw
from plcourse.teaching.exercises import exercise, expect_close, expect_verdicts

_VALUES = np.array([3.0, 40, 1, 7, 250, 2, 12, 1.5, 5, 18])
_LOGS = np.log(np.sort(_VALUES)[::-1])


@exercise("15.1")
def hills_estimator(hill: Any) -> None:
    for k in (3, 6):
        xi = np.mean(_LOGS[:k] - _LOGS[k])
        expect_close(
            hill(_VALUES, k),
            xi,
            atol=0.005,
            mistakes={
                "Measure from the next value, not from the k-th.": xi + _LOGS[k] - _LOGS[k - 1],
                "That is alpha. Return ξ, the mean of the logarithms.": 1 + 1 / xi,
            },
            hint="Sort the values with the largest first, and use natural logarithms.",
        )


@exercise("15.2")
def regression_on_rank_minus_one_half(rank_half: Any) -> None:
    for k in (5, 8):
        ranks = np.arange(1, k + 1)
        slope, unshifted = (np.polyfit(_LOGS[:k], np.log(ranks - h), 1)[0] for h in (0.5, 0))
        expect_close(
            rank_half(_VALUES, k),
            1 - slope,
            atol=0.005,
            mistakes={
                "Minus the slope is alpha − 1. Add the 1.": -slope,
                "Subtract ½ from each rank before taking its logarithm.": 1 - unshifted,
            },
            hint="The largest value has rank 1. Put ln x across and ln(rank − ½) upwards.",
        )


@exercise("15.3")
def chance_of_at_least_one(at_least_one: Any) -> None:
    for alpha, xmin, share, size, n_events in [(2.5, 4, 0.2, 400, 4000), (1.8, 10, 0.05, 900, 300)]:
        beyond = (size / xmin) ** (1 - alpha)
        expect_close(
            at_least_one(alpha, xmin, share, size, n_events),
            1 - (1 - share * beyond) ** n_events,
            atol=0.005,
            mistakes={
                "That is the expected number of such events.": n_events * share * beyond,
                "Only a share of the events lie in the tail.": 1 - (1 - beyond) ** n_events,
            },
            hint="Find the chance q for one event, then the chance that all the events miss.",
        )


@exercise("15.4")
def three_reports(sound: Any) -> None:
    expect_verdicts(
        sound,
        {
            "a": (False, "Can Hill's estimator ever be 0 or negative?"),
            "b": (False, "Do the resamples share the bias of the data?"),
            "c": (True, "Can the data choose between families beyond the largest value?"),
        },
    )


@exercise("15.5")
def level_to_design_for(design_level: Any) -> None:
    cases = [
        (PowerLaw(2.2, xmin=50), 400, 10),
        (Cutoff(1.7, 1e-3, xmin=5), 2000, 3),
        (Exponential(0.1, xmin=2), 70, 100),
    ]
    for model, n_tail, periods in cases:
        share = 1 / (n_tail * periods)
        expect_close(
            design_level(model, n_tail, periods),
            model.isf(share),
            rtol=0.006,  # an answer may be rounded
            mistakes={
                "Each period brings n_tail events, not one.": model.isf(1 / periods),
                "That level is passed once in a single period.": model.isf(1 / n_tail),
                "That is the lower end: you need isf, not ppf.": model.ppf(share),
            },
            hint="Solve n_tail · periods · P(X > x) = 1 for x.",
        )
