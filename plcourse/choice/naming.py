"""The rule that names the law of a sample (chapter 6).

Go through the starts, the lowest first. Stop at the first one where the family with the best score
also fits. Name that family if it is clearly ahead of all those that bear another name.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plcourse.choice.contest import KINDS, Contest, Entry, contests, exact_worth, only_approaches
from plcourse.engine import (
    TWO_SIDED,
    Fit,
    QuantileKS,
    SemiParametric,
    apply_procedure,
)
from plcourse.models import Model, PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.numerics.resampling import sequential_pvalue

MARGIN = 1.5  # in log-likelihood, after the charge for parameters
REJECTION_LEVEL = 0.01  # each start is one more chance to reject the true law, so this is low

# A lognormal with a body of another shape can pass for a law that approaches a power law.
_MARGIN_FOR_A_LIMIT = 5
# √n·D beyond these is rejected without a simulation. One parameter follows the data less closely.
LARGEST_MISFIT, _LARGEST_MISFIT_OF_ONE = 1.1, 1.32
_LARGEST_GAIN_AT_THE_TOP = 6
_MOST_REPLICATES = 199
_LONGEST_REPLICATE = 2000  # the distribution of √n·D hardly changes beyond this n
_SEED = 0  # of the leader's test: the same data must always get the same name


@dataclass(frozen=True)
class Naming:
    """What the rule found. `leader` is None if no family fits from any start."""

    leader: Fit | None = None
    pvalue: float = math.nan
    n_resamples: int = 0
    close: tuple[type[Model], ...] = ()  # the other kinds that score almost as well
    too_short: bool = False
    n_starts: int = 0
    unfitted: tuple[type[Model], ...] = ()
    ranking: tuple[Entry, ...] = ()  # every family from the leader's start, the best first
    share: float = 0  # the leader's part of the values that the options allow
    dependence: float = 1  # how many times it raises a variance; the checks of fit allow for that

    @property
    def kind(self) -> type[Model] | None:
        """The family whose name the data get."""
        if self.leader is None or self.close or self.too_short:
            return None
        return KINDS[type(self.leader.model)]


def name_the_law(fit: Fit, hits: int = 20, dependence: float = 1) -> Naming:
    """Apply the rule to the sample of a fit, within that fit's xmin and xmax if they were given.

    The leader's test stops after so many `hits`. Any number from 2 up gives the same decision, and
    more give a more precise p.
    """
    return decide(contests(fit)[0], hits, dependence)


def decide(contest: Contest, hits: int = 20, dependence: float = 1) -> Naming:
    """Do what `name_the_law` does, once the families have been fitted."""
    fit = contest.fit
    tried: dict[str, Any] = {"n_starts": contest.starts.size, "unfitted": tuple(contest.unfitted)}
    tried["dependence"] = dependence
    for start in range(contest.starts.size):
        ranking = contest.ranking(start)
        if not ranking or not _may_fit(contest, ranking[0].model, dependence):
            continue
        leader = _exact_fit(fit, ranking[0].model)
        quick = replace(leader, procedure=replace(leader.procedure, distance_name=QuantileKS.name))
        # The replicates' D is scaled by their number of rows, so the data's must be too.
        per_row = exact_worth(leader.tail) / leader.n_tail
        misfit = contest.misfit(leader.model) / math.sqrt(dependence * per_row)
        pvalue, n_resamples = seedless_test(quick, misfit, hits)
        close = _close_kinds(contest, start)
        # A continuous fit that got this far fails only narrowly. If a rival is level with it here,
        # a lead on fewer values would be luck.
        is_continuous = fit.procedure.scheme.is_exact and not fit.discrete
        if pvalue > REJECTION_LEVEL or (close and is_continuous):
            doubts = close, _is_too_short(leader, ranking[0], contest)
            tried |= {"ranking": tuple(ranking), "share": contest.sizes[start] / contest.sizes[0]}
            return Naming(leader, pvalue, n_resamples, *doubts, **tried)
    return Naming(**tried)


def _may_fit(contest: Contest, model: Model, dependence: float) -> bool:
    """The KS distance hardly sees the largest values, so they get a check of their own."""
    largest = _LARGEST_MISFIT_OF_ONE if len(model.params) == 1 else LARGEST_MISFIT
    return (
        contest.misfit(model) <= largest * math.sqrt(dependence)
        and contest.gain_at_the_top(model) <= _LARGEST_GAIN_AT_THE_TOP * dependence
    )


def _close_kinds(contest: Contest, start: int) -> tuple[type[Model], ...]:
    """Return the other kinds that the leader from this start has not clearly beaten."""
    ranking = contest.ranking(start)
    best, claims_a_limit = ranking[0], only_approaches(ranking[0].model)
    margin = _MARGIN_FOR_A_LIMIT if claims_a_limit and start else MARGIN
    kinds = [entry.kind for entry in ranking if best.score - entry.score < margin]
    if claims_a_limit:
        # Such a family can win on the bulk, but its name is a claim about the largest values.
        for top in np.flatnonzero(4 * contest.sizes <= contest.sizes[start]).tolist():
            kinds += _clear_winners_over_power_laws(contest.ranking(top))
    return tuple(kind for kind in dict.fromkeys(kinds) if kind is not best.kind)


def _clear_winners_over_power_laws(ranking: list[Entry]) -> list[type[Model]]:
    """The exponential is left out: on a short range it wins just by having one parameter."""
    own = max((entry.score for entry in ranking if entry.kind is PowerLaw), default=math.inf)
    winners = (entry for entry in ranking if entry.score > own + MARGIN)
    return [entry.kind for entry in winners if len(entry.model.params) > 1][:1]


def _is_too_short(leader: Fit, entry: Entry, contest: Contest) -> bool:
    """Over less than a decade at the end of the data, almost any law resembles a power law.

    If it ends in an open bin or at a cap, the tail is unseen, and no other law is named either.
    """
    is_an_end = 2 * leader.tail.total_weights[0] < contest.data.total_weights[0]
    return (
        (entry.kind is PowerLaw or math.isinf(leader.largest)) and is_an_end and leader.decades < 1
    )


def _exact_fit(fit: Fit, model: Model) -> Fit:
    """Fit the family again, to the values themselves and not to the contest's merged ones."""
    procedure = fit.procedure.at(type(model), model.xmin, model.xmax)
    procedure = replace(procedure, convention=TWO_SIDED, distance_name="ks")
    with np.errstate(all="ignore"):
        return apply_procedure(procedure, fit.sample)


def seedless_test(fit: Fit, observed: float, hits: int) -> tuple[float, int]:
    """Return the p of √n·D among samples from a fit, and how many samples that took."""
    is_cheap = fit.sample.n_bins is not None  # whatever their total count
    scale = 1 if is_cheap else min(1, _LONGEST_REPLICATE / exact_worth(fit.tail))
    source = SemiParametric(fit, scale, shortcut=True)

    def misfits(size: int, rng: np.random.Generator) -> Array:
        with np.errstate(all="ignore"):
            _, found = source.fitted(size, rng)
        values = np.empty(0) if found is None else np.sqrt(found.n_tail) * found.distance
        return values[np.isfinite(values)]

    rng = np.random.default_rng(_SEED)
    pvalue, null = sequential_pvalue(
        misfits, observed, _MOST_REPLICATES, hits=hits, values_each=source.values_each, rng=rng
    )
    return pvalue, null.size
