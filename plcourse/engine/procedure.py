"""The recipe of a fit, kept so that replicates can go through exactly what the data did."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plcourse.engine.distances import (
    CONVENTIONS,
    DISTANCES,
    EVERY_DISTANCE,
    TWO_SIDED,
    Convention,
    Distance,
    GapDistance,
    KolmogorovSmirnov,
    RecordedDistance,
)
from plcourse.inputs.arguments import one_of, positive_number, upper_end, whole_number
from plcourse.inputs.messages import Option, refusal
from plcourse.models import Model, PowerLaw
from plcourse.models.one_mean import OneMeanModel
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import snapped, whole_if_near
from plcourse.samples import EXACT, AnySample, Scheme

_ALL_CANDIDATES_UP_TO = 128  # distinct values, where there is no exact search

XminRule = float | str | tuple[float | None, float | None] | None


@dataclass(frozen=True)
class Procedure:
    """A family, a rule for xmin and a way to estimate. `xmin` is None when it is searched."""

    family: type[Model]
    discrete: bool
    convention: Convention = TWO_SIDED
    distance_name: str = "ks"
    xmin: float | None = None
    limits: tuple[float, float] | None = None
    use_bic: bool = False
    xmax: float = math.inf
    min_tail: int = 10
    approximate: bool = False
    bias_correction: bool = False
    max_candidates: int | None = 50  # only where there is no exact search
    scheme: Scheme = EXACT
    moved: tuple[str, ...] = ()  # notes on bounds that the scheme has moved

    @property
    def ks(self) -> Distance:
        """The KS distance, which every fit reports."""
        return self._as_recorded(KolmogorovSmirnov(self.convention))

    @property
    def distance(self) -> Distance:
        """The distance that chooses xmin and tests the fit."""
        name = self.distance_name
        return self.ks if name == "ks" else self._as_recorded(EVERY_DISTANCE[name]())

    def _as_recorded(self, distance: Distance) -> Distance:
        if self.scheme.is_exact:
            return distance
        assert isinstance(distance, GapDistance)
        return RecordedDistance(scheme=self.scheme, gaps=distance)

    @property
    def tries_every_candidate(self) -> bool:
        """Whether the search for xmin has a quick way to consider every observed value."""
        has_shortcut = self.use_bic or isinstance(self.distance, GapDistance)
        return has_shortcut and self.depends_on_one_mean

    @property
    def depends_on_one_mean(self) -> bool:
        """Whether one mean of the data gives the fit. With censoring that takes a plain range."""
        if self.scheme.is_censored and (self.discrete or math.isfinite(self.xmax)):
            return False
        return self.scheme.is_exact and issubclass(self.family, OneMeanModel)

    def seen(self, batch: Batch) -> Batch:
        """Keep the values that a fit may look at."""
        return batch.between(self.xmin or 0, self.scheme.last_inside(self.xmax))

    def eligible(self, batch: Batch) -> Array:
        """Mark the values that may serve as xmin: within the limits, with enough data above."""
        allowed = batch.exact_at_or_above >= self.min_tail
        allowed[batch.edges[1:] - 1] = False  # a tail needs two distinct values
        if self.limits is not None:
            allowed &= (batch.values >= self.limits[0]) & (batch.values <= self.limits[1])
        return allowed & self.scheme.may_start(batch)

    def at(self, family: type[Model], xmin: float | None, xmax: float) -> "Procedure":
        """Return the plain recipe for a family on a range, for the same kind of data."""
        options = self.discrete, self.convention, self.distance_name, xmin
        return Procedure(family, *options, xmax=xmax, scheme=self.scheme)

    def log_terms(self, models: Model, tails: Batch) -> Array:
        """Return the log-likelihood of one observation at each value."""
        return self.scheme.log_terms(models, tails)

    def upper_ends(self, batch: Batch) -> Any:
        """Return where the models end: one number, or one for each row."""
        return self.xmax

    def admits(self, models: Model) -> Any:
        """Say whether the fitted models are acceptable: once for all, or for each."""
        return True

    def add_hidden_offsets(self, batch: Batch, sums: Array) -> None:
        """If a value stands for larger ones too, add their offsets from it to its sum."""

    def models_for(self, tails: Batch, xmin: Array) -> Model:
        """Estimate the parameters of each row, all of whose values are in its tail."""
        is_exact = self.scheme.is_exact and tails.censored is None
        if not (is_exact and issubclass(self.family, OneMeanModel)):
            return self.scheme.fit(self.family, tails, xmin, self.xmax, self.discrete)
        mean = self.family.mean_offset(tails, xmin)
        return self.from_mean(mean, tails.sizes, xmin, self.upper_ends(tails))

    def from_mean(self, mean: Array, n_tail: Array, xmin: Array, xmax: Any) -> OneMeanModel:
        """Estimate from the mean offset above xmin."""
        assert issubclass(self.family, OneMeanModel)
        if self.approximate:
            models: OneMeanModel = PowerLaw.half_integer(mean, xmin, xmax)
        else:
            models = self.family.from_mean(mean, xmin, xmax, self.discrete)
        if self.bias_correction and isinstance(models, PowerLaw):
            return models.without_bias(n_tail)
        return models


def make_procedure(
    family: type[Model],
    discrete: bool,
    *,
    xmin: XminRule,
    xmax: float | None,
    ks: str = "paper",
    distance: str = "ks",
    min_tail: int = 10,
    max_candidates: int | None = 50,
) -> Procedure:
    """Check the options that all fits share, and turn them into a `Procedure`."""
    one_of("ks", ks, CONVENTIONS)
    one_of("distance", distance, DISTANCES)
    top = upper_end(xmax)
    rule: dict[str, Any] = {"xmax": float(np.floor(whole_if_near(top))) if discrete else top}
    if isinstance(xmin, str):
        one_of("xmin", xmin, ["bic"])
        if not discrete or family is not PowerLaw:
            raise refusal(
                Option("xmin", "'bic'"),
                " gives each integer below xmin a probability of its own, so it needs a "
                "power law on integer data. Leave xmin out to search by KS distance.",
            )
        rule["use_bic"] = True
    elif isinstance(xmin, tuple | list):
        rule["limits"] = _checked_limits(xmin)
    elif xmin is not None:
        rule["xmin"], _ = family.checked_range(xmin, xmax, discrete)
    rule["min_tail"] = whole_number("min_tail", min_tail, least=2)
    if max_candidates is not None:
        max_candidates = whole_number("max_candidates", max_candidates, least=4)
    convention = TWO_SIDED if discrete else CONVENTIONS[ks]
    return Procedure(family, discrete, convention, distance, max_candidates=max_candidates, **rule)


def procedure_for(
    sample: AnySample,
    family: type[Model],
    *,
    xmin: XminRule,
    xmax: float | None,
    min_tail: int | None,
    **options: Any,
) -> Procedure:
    """Do what `make_procedure` does, for one sample of any kind."""
    scheme, marks = sample.scheme, sample.marks
    xmin, xmax = snapped(xmin, marks), snapped(xmax, marks, upper=True)
    min_tail = scheme.min_tail if min_tail is None else min_tail
    asked = make_procedure(
        family, sample.discrete, xmin=xmin, xmax=xmax, min_tail=min_tail, **options
    )
    if sample.is_plain:
        return asked
    if asked.use_bic:
        sample.refuse(Option("xmin", "'bic'"))
    if (scheme.is_censored or not scheme.is_exact) and not isinstance(asked.distance, GapDistance):
        sample.refuse(Option("distance", repr(asked.distance_name)))
    if asked.tries_every_candidate and sample.batch.values.size <= _ALL_CANDIDATES_UP_TO:
        asked = replace(asked, max_candidates=None)
    scheme, low, high, moved = scheme.on_range(family, asked.xmin, asked.xmax)
    return replace(asked, xmin=low, xmax=high, convention=TWO_SIDED, scheme=scheme, moved=moved)


def _checked_limits(limits: Any) -> tuple[float, float]:
    if len(limits) == 2:
        low, high = limits
        low = 0.0 if low in (None, 0) else positive_number("the lower limit of xmin", low)
        high = math.inf if high in (None, math.inf) else positive_number("its upper limit", high)
        if low <= high:
            return low, high
    raise refusal(
        Option("xmin", repr(limits)), " is no search range; give (low, high) with low ≤ high."
    )
