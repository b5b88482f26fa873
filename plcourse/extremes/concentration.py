"""The share of the total that the largest values hold (chapter 18)."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import erfcx

from plcourse.engine import PowerLawFit, apply_procedure, is_piled_at_top, procedure_for
from plcourse.extremes.index import lies_above
from plcourse.extremes.local import independent_at_or_above
from plcourse.inputs.arguments import positive_number, probability, whole_number
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.batch import Batch
from plcourse.numerics.resampling import column_intervals, replicate
from plcourse.numerics.thresholds import HALF_INTEGER_SAFE_FROM, SHORT_TAIL
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number
from plcourse.samples import Data, Sample, values_of
from plcourse.samples.censoring import RowScheme
from plcourse.samples.draws import resample_counts
from plcourse.samples.row_draws import RowResamples
from plcourse.special.bounded_exponential import log_ratio

# The numbers of largest exact values that a law is fitted to, as multiples of √n.
_WITHOUT_CENSORING, _FOR_A_BEND = 3, 10
_LADDER_STEP, _CLEAR_CHANGE = 1.5, 2.5  # in the number of values, and in standard errors
_STRAIGHT = 1e-12
_RUNS = 256  # several, so that little is lost if a resample's top reaches down into them


class _Tail(NamedTuple):
    """A law that is fitted from `foot` up, and replaces the data from `switch` up."""

    foot: float = math.inf
    switch: float = math.inf
    half_step: float = 0  # an integer k stands for k ± ½, so a censored one for k − ½ or more
    may_bend: bool = False  # whether its local exponent may rise steadily, as a lognormal's does
    ignores_marks: bool = False


_RECORDED = _Tail(ignores_marks=True)


@dataclass(frozen=True, eq=False, repr=False)
class TopShare(Estimated):
    """The result of `top_share` (chapter 18).

    Attributes
    ----------
    share : float
        The part of the total that the top holds. It is 1 if the tail is taken from a law whose
        mean is infinite.
    fraction : float
        The part of the population that counts as the top.
    recorded : float
        The share if every value is taken as it was recorded, censored or not.
    under_the_law : float
        The share if the tail is the fitted power law. ``interval("under_the_law")`` takes that law
        on trust, so it is narrower than ``interval()``.
    fit : PowerLawFit
        The law of the tail.
    replicates : ndarray
        The share in each resample. There is a column for each way to treat the tail, with the power
        law first. The interval covers the middle of every column.
    """

    share: float
    fraction: float
    recorded: float
    under_the_law: float
    fit: PowerLawFit
    replicates: Array
    _switch: float | None  # from here up, the estimate takes the law in place of the data
    _if_it_bends: float
    _alphas: tuple[float, float]  # the fit's interval

    _exported = "fraction recorded mean_is_finite"

    @property
    def mean_is_finite(self) -> bool | None:
        """Whether the 95% interval of the tail's alpha lies above 2, or at or below. Else None."""
        return lies_above(self._alphas, 2)

    def _point_estimates(self) -> dict[str, Any]:
        return {"share": self.share, "under_the_law": self.under_the_law}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        columns = self.replicates if name == "share" else self.replicates[:, :1]
        (lows, highs), estimate = column_intervals(columns, level), self._point_estimates()[name]
        return min(float(lows.min()), estimate), max(float(highs.max()), estimate)

    def _in_words(self, name: str) -> str:
        low, high = self.interval(name)
        return f"{self._point_estimates()[name]:.1%} (95%: {low:.1%} to {high:.1%})"

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful."""
        fit, sample, notes = self.fit, self.fit.sample, []
        if fit.alpha <= 2:
            notes.append(
                f"With alpha = {fit.alpha:.2f}, which is at most 2, the law's mean is infinite. "
                "Under that law the share has no limit but 100%: it grows with the size of the "
                "population. A real tail ends somewhere, and these data do not say where."
            )
        elif not self.mean_is_finite:
            notes.append(
                "The interval for alpha reaches 2, so the mean may be infinite. The data then set "
                "no upper limit to the share."
            )
        if is_piled_at_top(fit.tail):
            notes.append(
                f"{fit.tail.counts[-1]:,} values sit exactly at the largest. If that is a cap, the "
                "share is too small; mark them as censored (chapter 18)."
            )
        if self.recorded > 1:
            notes.append("The share exceeds 100% because the rest hold less than nothing.")
        if fit.effective_size < SHORT_TAIL / 2:
            notes.append(f"The law rests on only {fit.effective_size:.0f} values, so it is rough.")
        return (*sample.notes, *sample.cautions(), *notes)

    def _table(self) -> Table:
        fit = self.fit
        alphas = " to ".join(f"{end:.2f}" for end in self._alphas)
        rows = [
            ("share", self._in_words("share")),
            ("alpha of the tail", f"{fit.alpha:.2f} (95%: {alphas}), from {number(fit.xmin)}"),
        ]
        reading = (
            "The share is that of the data. The interval is for their population, and allows for "
            "larger values than the sample happened to catch."
        )
        if self._switch is not None:
            rows += [
                ("if the law goes on", self._in_words("under_the_law")),
                ("if its bend goes on", f"{self._if_it_bends:.1%}"),
                ("as recorded", f"{self.recorded:.1%}"),
            ]
            reading = (
                f"From {number(self._switch)} up, the values are taken from the power law. The "
                "data cannot show that it goes on so far. Real tails often steepen or end, and "
                "then the share is smaller. So the first interval covers all three cases."
            )
        title = f"Share of the total held by the top {100 * self.fraction:g}%"
        return Table(title, rows, reading, self.notes)


def top_share(
    data: Data,
    fraction: float = 0.01,
    *,
    xmin: float | None = None,
    n_resamples: int = 1000,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> TopShare:
    r"""Estimate the share of the total that the top of a population holds (chapter 18).

    Weights are used, and zeros and negative values count as members. Without censoring, the
    estimate is the data's own share. With it, the values from the lowest censored one in the tail
    upwards are taken from a fitted power law. Those above c then have the mean
    :math:`c\,(\alpha - 1)/(\alpha - 2)`, which is infinite if alpha is at most 2.

    The interval is from a bootstrap. Resamples hold nothing larger than the data, so it also covers
    resamples whose 3√n largest values are replaced by their power law. With censoring, it covers
    three tails: the power law, one whose local exponent goes on rising as among the 10√n largest
    exact values, and one that ends at the recorded values. Real tails often do end soon.

    Parameters
    ----------
    data : Sample or array_like
        At least 50 positive observations.
    fraction : float
        The size of the top: 0.01 for the top 1%.
    xmin : float, optional
        Where the power law starts. For censored data it is by default the lowest start from which
        alpha still agrees with that of every shorter tail.
    n_resamples, rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    TopShare

    Examples
    --------
    For a power law with alpha = 3, the top 1% hold a tenth.

    >>> import plcourse as pl
    >>> x = pl.PowerLaw(3).rvs(20_000, rng=1)
    >>> result = pl.top_share(pl.Sample(x, cap=5), 0.01, rng=1)
    >>> print(f"{result.recorded:.0%} {result.share:.0%}")
    3% 10%
    """
    sample, fraction = values_of(data), probability("fraction", fraction)
    everyone = sample.with_everyone()
    if not everyone.weights @ (everyone.values / sample.values[-1]) > 0:
        raise ValueError("The values add up to 0 or less, so they have no shares. Leave out debts.")
    fit, tails = _laws(sample, xmin)
    question = partial(_shares, fraction, tails)
    source = _Resamples(sample, fraction, min(tail.foot for tail in tails))
    table = replicate(
        partial(source.answers, question),
        whole_number("n_resamples", n_resamples, least=2),
        values_each=source.values.size,
        rng=rng,
        n_jobs=n_jobs,
        progress=progress,
    )
    under_the_law, other, *_ = shares = question(everyone)[0].tolist()
    table = read_only(table[~np.isnan(table).any(axis=1)])
    switch = None if fit.tail.censored is None else tails[0].switch + tails[0].half_step
    share = other if switch is None else under_the_law
    estimates = share, fraction, shares[-1], under_the_law
    return TopShare(*estimates, fit, table, switch, other, fit.interval())


def _fit_from(sample: Sample, xmin: float) -> PowerLawFit:
    procedure = procedure_for(sample, PowerLaw, xmin=xmin, xmax=None, min_tail=None)
    return apply_procedure(procedure, sample, PowerLawFit)


def _start_of(sample: Sample, n_largest: Any) -> Any:
    """Return the highest value that so many independent, exact values reach."""
    reaching = independent_at_or_above(sample, sample.batch)
    lasts = np.searchsorted(-reaching, -np.multiply(n_largest, 1 - 1e-9), "right") - 1
    return np.minimum(sample.batch.values[np.maximum(lasts, 0)], sample.values[-2:][0])


def _level_fit(sample: Sample, n: float) -> PowerLawFit:
    """Go down from the top for as long as alpha agrees with that of every shorter tail.

    The KS search would start too low. It follows the many, and the largest values decide here.
    """
    n_steps = math.ceil(math.log(max(n / SHORT_TAIL, 1), _LADDER_STEP))
    agreeing: list[PowerLawFit] = []
    for xmin in np.unique(_start_of(sample, SHORT_TAIL * _LADDER_STEP ** np.arange(n_steps + 1)))[
        ::-1
    ]:
        fit = _fit_from(sample, float(xmin))
        if any(_differ(shorter, fit) for shorter in agreeing):
            break
        agreeing.append(fit)
    return max(agreeing, key=lambda fit: fit.effective_size)


def _differ(shorter: PowerLawFit, longer: PowerLawFit) -> bool:
    """The longer tail holds the shorter, so the variance of the gap is the gap of the variances."""
    first, second = 1 / shorter.effective_size, 1 / longer.effective_size
    error = math.sqrt(max(abs(first - second), first / 4))
    return abs(math.log(longer.model.rate / shorter.model.rate)) > _CLEAR_CHANGE * error


def _laws(sample: Sample, xmin: float | None) -> tuple[PowerLawFit, list[_Tail]]:
    """Return the power law and the tails: that law first, and the recorded values last."""
    n, half_step = independent_at_or_above(sample, sample.batch)[0], sample.discrete / 2
    if round(n) < SHORT_TAIL:
        raise ValueError(
            f"There are {n:.0f} independent, exact, positive observations. A share with an "
            f"interval takes at least {SHORT_TAIL}. Get more data."
        )
    if xmin is not None:
        fit = _fit_from(sample, positive_number("xmin", xmin))
    elif sample.n_censored:
        fit = _level_fit(sample, n)
    else:
        fit = _fit_from(sample, float(_start_of(sample, _WITHOUT_CENSORING * math.sqrt(n))))
    foot = fit.xmin - half_step
    if fit.tail.censored is None:
        return fit, [_Tail(foot, foot, half_step), _Tail(), *[_RECORDED] * (sample.n_censored > 0)]
    switch = float(fit.tail.values[fit.tail.censored][0]) - half_step
    lowest = HALF_INTEGER_SAFE_FROM * sample.discrete
    law = _Tail(foot, switch, half_step)
    if switch < 2 * lowest:  # so few integers show no bend
        return fit, [law, law, _RECORDED]
    bend_foot = max(float(_start_of(sample, _FOR_A_BEND * math.sqrt(n))), lowest) - half_step
    bent = _Tail(bend_foot, max(switch, bend_foot), half_step, may_bend=True)
    return fit, [law, bent, _RECORDED]


class _Resamples:
    """The bootstrap. Far below the top only totals matter, so there the rows are added up."""

    def __init__(self, sample: Sample, fraction: float, foot: float) -> None:
        everyone = sample.with_everyone()
        self.counts, self.by_row = everyone.counts, sample.rows and RowResamples(sample.rows)
        self.values, self.weights, self.censored = everyone.values, np.ones(1), everyone.censored
        if self.by_row:
            rows = self.by_row.rows
            self.values, self.weights, self.censored = rows.values, rows.weights, rows.censored
        is_low = everyone.mass_at_or_above > 2 * fraction * everyone.total_weights
        end = min(foot, everyone.values[is_low].max(initial=-math.inf))
        if self.censored is not None:
            end = self.values[self.censored].min(initial=end)
        self.n_low = int(self.values.searchsorted(end))

    def answers(self, question: Any, size: int, rng: np.random.Generator) -> Array:
        """Put the question to `size` resamples."""
        if self.by_row:
            weights = self.weights * self.by_row.times_of_rows(size, rng)
        else:
            weights = resample_counts(self.counts, np.repeat(self.counts.sum(), size), rng) + 0.0
        low, top = slice(self.n_low), slice(self.n_low, None)
        firsts = np.unique(np.arange(_RUNS) * self.n_low // _RUNS)[: self.n_low]
        totals = np.add.reduceat(weights[:, low], firsts, axis=1)
        sums = np.add.reduceat(weights[:, low] * self.values[low], firsts, axis=1)
        means = np.divide(sums, totals, out=sums, where=totals > 0)
        values = np.hstack([means, np.broadcast_to(self.values[top], weights[:, top].shape)])
        weights = np.hstack([totals, weights[:, top]])
        marks = None if self.censored is None else self.censored[self.n_low - firsts.size :]
        return question(Batch.from_table(values, np.sign(weights), np.array([weights] * 2), marks))


def _shares(fraction: float, tails: list[_Tail], data: Batch) -> Array:
    """Return the top's share in each row of the data, with a column for each tail."""
    return np.column_stack([_share(fraction, tail, data) for tail in tails])


def _share(fraction: float, tail: _Tail, data: Batch) -> Array:
    data = replace(data, censored=None) if tail.ignores_marks else data
    total, masses, unit = data.total_weights, data.masses, data.values.max()
    above = data.mass_at_or_above - masses
    in_the_top = np.clip(fraction * data.spread(total) - above, 0, masses)
    is_kept = data.values < tail.switch
    kept = data.values * is_kept / unit
    held, whole = data.sum(in_the_top * kept), data.sum(masses * kept)
    with np.errstate(all="ignore"):
        if math.isfinite(tail.switch):
            rate, bend = _slope(data.between(tail.foot, math.inf), tail)
            mass = total - data.sum(masses * is_kept)
            at_switch = mass * tail.switch / unit
            held += at_switch * _held(np.minimum(fraction * total / mass, 1), rate, bend)
            whole += at_switch * _held(1, rate, bend)
        return np.where(np.isinf(whole), 1, held / whole)


def _slope(top: Batch, tail: _Tail) -> tuple[Array, Array]:
    """Return the local alpha − 1 at the switch, and how it rises with ln x.

    With t = ln(x/foot), the line a + b·t solves Σ exact = a·Σt + b·Σt²/2 and
    Σ exact·t = a·Σt²/2 + b·Σt³/3. With b = 0, the first equation gives the power law's estimate.
    """
    if tail.half_step and not tail.may_bend:
        return _rates_of_integers(top, tail.foot + tail.half_step), np.array(_STRAIGHT)
    values = top.values if top.censored is None else top.values - tail.half_step * top.censored
    t, in_row = log_ratio(values, tail.foot), np.repeat(np.arange(len(top)), top.lengths)
    terms = [top.exact_weights, top.exact_weights * t, *(top.weights * t**k / k for k in (1, 2, 3))]
    exact, exact_t, first, second, third = (np.bincount(in_row, one, len(top)) for one in terms)
    bend = (exact_t * first - exact * second) / (first * third - second**2)
    bend = np.fmax(bend * tail.may_bend, _STRAIGHT)
    return exact / first + bend * (math.log(tail.switch / tail.foot) - second / first), bend


def _rates_of_integers(top: Batch, xmin: float) -> Array:
    """Fit the integer law itself, since k ± ½ gives far too flat a law from a small xmin."""
    rates, usable = np.full(len(top), np.nan), np.flatnonzero(top.can_be_fitted)
    if usable.size:
        laws = RowScheme().fit(PowerLaw, top.rows(usable), np.full(usable.size, xmin), np.inf, True)
        rates[usable] = laws.params["alpha"] - 1
    return rates


def _held(part: Array | float, rate: Array, bend: Array) -> Array:
    """Return E[X; X in this top part] for P(ln X > t) = exp(−rate·t − bend·t²/2), from t = 0.

    For a power law it is part^(1 − 1/rate)·rate/(rate − 1).
    """
    rate_there = np.sqrt(rate**2 - 2 * bend * np.log(part))
    start = np.exp(-2 * np.log(part) / (rate + rate_there))
    return (
        part * start * (1 + np.sqrt(np.pi / 2 / bend) * erfcx((rate_there - 1) / np.sqrt(2 * bend)))
    )
