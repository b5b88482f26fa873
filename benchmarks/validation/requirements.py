"""What a measured figure must be, and how much of a miss chance may explain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

# Chance explains a miss of up to so many standard errors. The quick form is run on every change,
# so it must fail by chance more seldom.
ERRORS, QUICK_ERRORS = 3, 4


class Requirement(NamedTuple):
    """Whether a figure meets it in the full run, and whether it does in the quick form."""

    text: str
    met: bool
    met_quickly: bool
    events: ArrayLike = ()  # those behind a rate
    floor: "Requirement | None" = None

    def of(self, what: str) -> "Requirement":
        """Say which of a row's figures is meant."""
        return self._replace(text=f"{what} {self.text}")

    def excused_down_to(self, floor: "Requirement") -> "Requirement":
        """Allow a miss that the book explains, as long as the figure meets a weaker requirement."""
        return self._replace(text=f"{self.text} (floor: {floor.text})", floor=floor)

    def verdict(self, quick: bool) -> str:
        """Return "yes", "short" for an excused miss, or "no"."""
        if self.met_quickly if quick else self.met:
            return "yes"
        return "short" if self.floor and self.floor.verdict(quick) == "yes" else "no"


def that(text: str, met: object) -> Requirement:
    """Require something that does not depend on the number of samples."""
    return Requirement(text, bool(met), bool(met))


def within_errors(text: str, errors: float, events: ArrayLike = ()) -> Requirement:
    """Require a miss of so many standard errors to be one that chance explains."""
    return Requirement(text, bool(errors <= ERRORS), bool(errors <= QUICK_ERRORS), events)


def between(low: float, high: float, events: ArrayLike) -> Requirement:
    """Require the share of true events to lie from `low` to `high`, within sampling error."""
    hits, n = np.count_nonzero(events), np.size(events)
    # The exact binomial chance of so few events or of so many, which holds for few samples too.
    chance = min(stats.binom.cdf(hits, n, low), stats.binom.sf(hits - 1, n, high))
    return within_errors(f"{_percent(low)} to {_percent(high)}", stats.norm.isf(chance), events)


def about(rate: float, events: ArrayLike) -> Requirement:
    """Require that share to be `rate`, within sampling error."""
    return between(rate, rate, events)._replace(text=f"about {_percent(rate)}")


def at_least(rate: float, events: ArrayLike) -> Requirement:
    """Require that share to be no lower than `rate`, within sampling error."""
    return between(rate, 1, events)._replace(text=f"at least {_percent(rate)}")


def at_most(rate: float, events: ArrayLike) -> Requirement:
    """Require that share to be no higher than `rate`, within sampling error."""
    return between(0, rate, events)._replace(text=f"at most {_percent(rate)}")


def reaches(rate: float, events: ArrayLike, floor: float | None = None) -> Requirement:
    """Require the measured share itself to reach `rate`. Only the quick form allows for chance."""
    met = round(share_of(events), 12) >= rate
    required = at_least(rate, events)._replace(text=f"≥ {_percent(rate)}", met=met)
    return required if floor is None else required.excused_down_to(reaches(floor, events))


def stays_within(rate: float, events: ArrayLike, floor: float | None = None) -> Requirement:
    """Require the measured share itself not to exceed `rate`; otherwise as `reaches`."""
    met = round(share_of(events), 12) <= rate
    required = at_most(rate, events)._replace(text=f"≤ {_percent(rate)}", met=met)
    return required if floor is None else required.excused_down_to(stays_within(floor, events))


def is_even(chi_square_p: float) -> Requirement:
    """Require a χ² test not to reject that some p-values are uniform."""
    return Requirement("χ² p above 0.003", chi_square_p > 0.003, chi_square_p > 6e-5)


def share_of(events: ArrayLike) -> float:
    """Return the share of the events that are true."""
    return float(np.mean(np.asarray(events, dtype=bool)))


def _percent(rate: float) -> str:
    return f"{100 * rate:.3g}%"
