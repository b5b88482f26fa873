"""Every family fitted from each of several starts, and scored. `naming` decides from the scores."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from plcourse.engine import TWO_SIDED, Fit, QuantileKS
from plcourse.models import (
    Cutoff,
    Exponential,
    GeneralizedPareto,
    Lognormal,
    Model,
    Poisson,
    PowerLaw,
    StretchedExponential,
    rounded,
)
from plcourse.models.approaching import Approaching, Burr, GentleBurr, InverseGamma, YuleSimon
from plcourse.models.curved import CurvedModel
from plcourse.numerics.arrays import Array, thin
from plcourse.numerics.batch import Batch, edges_of, joined
from plcourse.numerics.bounds import ROUNDING
from plcourse.numerics.thresholds import SHORT_TAIL

# Each family, and the name that it stands for. A line here is all that makes a family nameable.
KINDS: dict[type[Model], type[Model]] = {
    PowerLaw: PowerLaw,
    rounded.PowerLawUp: PowerLaw,
    rounded.PowerLawNearest: PowerLaw,
    rounded.PowerLawDown: PowerLaw,
    GeneralizedPareto: PowerLaw,
    InverseGamma: PowerLaw,
    Burr: PowerLaw,
    GentleBurr: PowerLaw,
    YuleSimon: PowerLaw,
    Exponential: Exponential,
    Lognormal: Lognormal,
    rounded.LognormalUp: Lognormal,
    rounded.LognormalDown: Lognormal,
    StretchedExponential: StretchedExponential,
    rounded.StretchedExponentialUp: StretchedExponential,
    rounded.StretchedExponentialDown: StretchedExponential,
    Cutoff: Cutoff,
    Poisson: Poisson,
}
STEEPEST_ALPHA = 8  # beyond this a family imitates a light tail, and does not count as a power law

_FIRST_SHARES = [1, 0.85, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1]  # each further start keeps 40%
# From these starts upwards, another family describes such counts as well.
_NEEDED_BELOW: dict[type, float] = {rounded.Rounded: 20, YuleSimon: 5}
_CHARGE_WITHOUT_ZEROS = 2
_FEWEST_AT_THE_TOP = 8
_FAR_OUT, _SETTLED = np.array([1e20, 1e25, 1e30]), 1e-3
_FAR_STEPS = np.diff(np.log(_FAR_OUT))


class Entry(NamedTuple):
    """One family's fit from one start. Its score is ln L − ½·(number of parameters)·ln n."""

    model: Model
    score: float

    @property
    def kind(self) -> type[Model]:
        """The family whose name it bears."""
        return KINDS[type(self.model)]

    @property
    def has_power_tail(self) -> bool:
        """Whether it is or approaches a power law, under whatever name."""
        return tail_exponent(self.model) < math.inf


def only_approaches(model: Model) -> bool:
    """Say whether a model bears the name of the power law without being one."""
    return KINDS[type(model)] is PowerLaw and not isinstance(model, PowerLaw | rounded.Rounded)


def tail_exponent(model: Model) -> float:
    """Return the alpha that a model has or approaches; infinity if its tail is lighter.

    Of a family that is not known here, the slope of the log density is measured far out.
    """
    if isinstance(model, GeneralizedPareto):
        return 1 + 1 / model.params["xi"] if model.params["xi"] > 0 else math.inf
    if isinstance(model, PowerLaw | rounded.RoundedPowerLaw | Approaching):
        return model.params["alpha"]
    if isinstance(model, CurvedModel | rounded.RoundedCurved | Exponential | Poisson):
        return math.inf
    with np.errstate(all="ignore"):
        nearer, further = -np.diff(model.log_kernel(model.xmin * _FAR_OUT)) / _FAR_STEPS
        return float(further) if abs(further - nearer) < _SETTLED * further < math.inf else math.inf


class Contest:
    """The fits to the range that the options of a power-law fit allow. `contests` makes them."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.discrete, self.xmax = fit, fit.discrete, fit.model.xmax
        self._has_zeros = fit.sample.n_nonpositive > 0
        self._procedure = replace(
            fit.procedure, convention=TWO_SIDED, distance_name=QuantileKS.name
        )
        seen = fit.procedure.seen(fit.sample.batch)
        self.data = seen.where(seen.values > 0)  # no power law can cover a bin that starts at 0
        firsts = _starts(self.data, fit)
        self.starts = self.data.values[firsts]
        if not fit.xmin_searched:
            self.starts = np.full(firsts.size, fit.xmin)
        self.sizes = self.data.mass_at_or_above[firsts]
        self.cells, self._feet = self.data, self.data.values
        if fit.procedure.scheme.is_exact:
            self.cells, self._feet = _merge_neighbours(self.data, firsts, self.discrete)
        self.unfitted: list[type[Model]] = []
        self._entries: list[list[Entry]] = [[] for _ in firsts]

    def ranking(self, start: int) -> list[Entry]:
        """Return the fits from the start with this number, the best first."""
        return sorted(self._entries[start], key=lambda entry: -entry.score)

    def tails(self, lower_ends: Array) -> Batch:
        firsts = np.searchsorted(self._feet, lower_ends)
        return self.cells.pieces(firsts, np.full(firsts.size, self._feet.size))

    def enter(self, family: type[Model], models: Model, scores: Array) -> None:
        """Record a family's fits from the lowest starts."""
        scores = scores - self._charge_for_rounding(family)
        for start in np.flatnonzero(np.isfinite(scores)).tolist():
            model = models.select(start).single()
            if not _only_imitates(model):
                self._entries[start].append(Entry(model, scores[start]))

    def score(self, family: type[Model], tails: Batch, starts: Array) -> tuple[Model, Array]:
        """Fit a family to each tail, and return the models and their scores."""
        with np.errstate(all="ignore"):
            models, log_likelihoods = self._fit(family, tails, starts)
            return models, log_likelihoods - len(models.params) * np.log(tails.effective_sizes) / 2

    def _fit(self, family: type[Model], tails: Batch, starts: Array) -> tuple[Model, Array]:
        models = self._procedure.at(family, None, self.xmax).models_for(tails, starts)
        return models, self._log_likelihoods(models, tails)

    def _log_likelihoods(self, models: Model, tails: Batch) -> Array:
        return tails.effective_sizes * tails.mean(self._procedure.log_terms(models, tails))

    def _charge_for_rounding(self, family: type[Model]) -> float:
        """Rounding down leaves zeros. Without any, it needs more evidence than rounding up."""
        rounds_down = issubclass(family, rounded.RoundedCurved) and not family.below
        return _CHARGE_WITHOUT_ZEROS if rounds_down and not self._has_zeros else 0

    def misfit(self, model: Model) -> float:
        """Return √n times the KS distance of a model from the data in its range."""
        tail = self.data.between(model.xmin, self.xmax)
        with np.errstate(all="ignore"):
            return (
                math.sqrt(exact_worth(tail)) * self._procedure.distance.between(tail, model).item()
            )

    def gain_at_the_top(self, model: Model) -> float:
        """Return how much log-likelihood a model would gain by giving up its largest values.

        For the top half, the top quarter and so on, a power law or an exponential takes over, and
        gets the observed share of the data. The result is the largest gain.
        """
        whole = self.tails(np.array([model.xmin]))
        halvings = np.arange(1, math.log2(whole.effective_sizes[0] / _FEWEST_AT_THE_TOP))
        firsts = np.unique(
            np.searchsorted(-whole.mass_at_or_above, -whole.total_weights / 2**halvings)
        )
        firsts = firsts[firsts < whole.values.size - 1]
        firsts = firsts[whole.exact_at_or_above[firsts] >= 2]
        cuts = self._feet[firsts - whole.values.size]
        if not cuts.size:
            return 0.0
        tops = self.tails(cuts)
        above, share = tops.total_weights, whole.mass_at_or_above[firsts] / whole.total_weights
        below = above / share - above
        with np.errstate(all="ignore"):
            own = above * tops.mean(self._procedure.log_terms(model, tops))
            own += xlogy(below, 1 - model.ccdf(cuts))
            spliced = np.fmax(*(self._fit(f, tops, cuts)[1] for f in (PowerLaw, Exponential)))
            spliced *= above / tops.effective_sizes
            spliced += xlogy(above, share) + xlogy(below, 1 - share)
            gain = np.fmax.reduce(spliced - own, initial=0)
        return float(gain * whole.effective_sizes[0] / whole.total_weights[0])


def contests(*fits: Fit) -> list[Contest]:
    """Fit every family to some samples with the same options. Together they cost little more."""
    held = [Contest(fit) for fit in fits]
    for family in KINDS:
        if fits[0].discrete or not family.integers_only:
            _enter(family, held)
    return held


def _enter(family: type[Model], held: list[Contest]) -> None:
    limits = [limit for base, limit in _NEEDED_BELOW.items() if issubclass(family, base)]
    starts = [one.starts[one.starts < min(limits, default=math.inf)] for one in held]
    edges = edges_of(np.array([some.size for some in starts]))
    if not edges[-1]:
        return
    tails = joined([one.tails(some) for one, some in zip(held, starts, strict=True) if some.size])
    scores = np.full(edges[-1], np.nan)
    with suppress(ArithmeticError, ValueError):
        models, scores = held[0].score(family, tails, np.concatenate(starts))
    for one, rows in zip(held, map(slice, edges[:-1], edges[1:]), strict=True):
        if np.isfinite(scores[rows]).any():
            one.enter(family, models.select(rows), scores[rows])
        elif one.starts.size and not limits:
            one.unfitted.append(family)


def exact_worth(tail: Batch) -> float:
    """Return the effective number of values that are not censored, which sets the scale of D."""
    return float(tail.effective_sizes[0] * (tail.exact_weights.sum() / tail.total_weights[0]))


def _only_imitates(model: Model) -> bool:
    return only_approaches(model) and not 1 < tail_exponent(model) < STEEPEST_ALPHA


def _starts(data: Batch, fit: Fit) -> Array:
    """Return the positions at which a law may begin: a ladder, and the power law's own choice."""
    remaining = data.mass_at_or_above
    firsts = np.searchsorted(data.values, [fit.xmin])
    if fit.xmin_searched:
        low, high = fit.procedure.limits or (0, math.inf)
        n = remaining[np.searchsorted(data.values, low)]
        shares = np.append(_FIRST_SHARES, _FIRST_SHARES[-1] * 0.4 ** np.arange(1, 40))
        ladder = np.searchsorted(-remaining, -n * shares * (1 + ROUNDING))  # n·share can be whole
        ladder = ladder[ladder < remaining.size]
        firsts = np.union1d(firsts, ladder[data.values[ladder] <= high])
    # Two parameters can match any three values, which would leave nothing to test.
    firsts = np.unique(data.values.searchsorted(data.values[firsts[firsts < remaining.size - 3]]))
    exact_share = data.exact_at_or_above[firsts] / data.at_or_above[firsts]
    return firsts[data.effective_at_or_above[firsts] * exact_share >= SHORT_TAIL * (1 - ROUNDING)]


def _merge_neighbours(data: Batch, firsts: Array, discrete: bool) -> tuple[Batch, Array]:
    """Replace runs of close values by their geometric mean, so that the fits cost little.

    Return those cells, and the smallest value in each. The largest values stay as they are.
    """
    most = max(600, int(6 * math.sqrt(data.sizes[0])))
    if data.values.size <= most:
        return data, data.values
    feet = np.union1d(thin(data.values, most), firsts)
    if data.censored is None:
        runs = replace(data, edges=np.append(feet, data.values.size))
    else:  # the censored values of a run make a cell of their own
        feet = np.unique(data.values.searchsorted(data.values[feet]))
        kinds = 2 * feet.searchsorted(np.arange(data.values.size), "right") - data.censored
        order = np.argsort(kinds, kind="stable")
        runs = data.take(order, np.flatnonzero(np.diff(kinds[order], prepend=0, append=0)))
        feet = feet[(kinds[order[runs.edges[:-1]]] - 1) // 2]
    means = np.exp(runs.mean(np.log(runs.values)))
    lowest = runs.values[runs.edges[:-1]]
    means = np.clip(np.round(means) if discrete else means, lowest, runs.max(runs.values))
    cells = Batch(
        means,
        runs.sizes,
        np.array([0, means.size]),
        None if runs.weight_sums is None else runs.sum(runs.weight_sums),
        None if runs.censored is None else runs.censored[runs.edges[:-1]],
    )
    return cells.take(np.argsort(means, kind="stable"), cells.edges), data.values[feet]
