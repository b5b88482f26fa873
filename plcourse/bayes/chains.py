"""What all the samplers share: the loop, the tuning during warm-up, and the diagnostics."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import numbers_within, whole_number
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.numerics.resampling import column_intervals, progress_bar
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number

LogDensity: TypeAlias = Callable[[Array], Array]
# From the current points: proposed points, their log density, and the log Hastings term.
Move: TypeAlias = Callable[[Array, np.random.Generator], tuple[Array, Array, Array | float]]

LARGEST_R_HAT = 1.01
SMALLEST_ESS = 400
_RESHAPE_EVERY = 25


@dataclass(frozen=True, eq=False, repr=False)
class Chains(Estimated):
    """Markov chains after their warm-up (chapter 12).

    The ends of an interval are arrays, with an entry for each parameter.

    Attributes
    ----------
    draws : ndarray
        Shaped (chains, draws, parameters).
    acceptance_rate : float
        The share of proposals that were accepted.
    """

    draws: Array
    acceptance_rate: float
    # Where the chains really were, if `draws` are rounded: a sure integer never seems to move.
    unrounded: Array | None = field(default=None, kw_only=True)

    _exported = "r_hat ess converged acceptance_rate"

    @cached_property
    def r_hat(self) -> Array:
        """The rank-normalised split R-hat of each parameter; it should be below 1.01."""
        return self._diagnose("rhat")

    @cached_property
    def ess(self) -> Array:
        """The bulk effective sample size of each parameter, over all chains."""
        return self._diagnose("ess")

    @property
    def converged(self) -> bool:
        """Whether every R-hat is below 1.01 and every effective sample size at least 400."""
        return bool(np.all(self.r_hat < LARGEST_R_HAT) and np.all(self.ess >= SMALLEST_ESS))

    @property
    def notes(self) -> tuple[str, ...]:
        """Says if the chains cannot be trusted."""
        if self.converged:
            return ()
        if len(self.draws) == 1:
            return (
                "NOT CONVERGED as far as can be told: R-hat compares chains, and there is only "
                "one. Run several from different starts (chapter 12).",
            )
        return (
            f"NOT CONVERGED: R-hat reaches {self.r_hat.max():.3f} (it should be below "
            f"{LARGEST_R_HAT}) and the effective sample falls to {self.ess.min():.0f} (it should "
            f"be {SMALLEST_ESS} or more). Do not quote these draws. Run several longer chains, and "
            "look at their traces (chapter 12).",
        )

    def _diagnose(self, name: str) -> Array:
        from arviz_stats.base import array_stats

        draws = self.draws if self.unrounded is None else self.unrounded
        with np.errstate(all="ignore"):
            values = getattr(array_stats, name)(draws, chain_axis=0, draw_axis=1)
        # ArviZ counts a chain that never moved as perfect.
        return np.where(np.ptp(draws, axis=(0, 1)) > 0, values, np.inf if name == "rhat" else 1)

    def _rows(self, names: Sequence[str]) -> Iterator[tuple[str, ...]]:
        for name, draws, r_hat, ess in zip(names, self.draws.T, self.r_hat, self.ess, strict=True):
            interval = " to ".join(map(number, np.quantile(draws, [0.025, 0.975])))
            yield name, number(np.median(draws)), interval, f"{r_hat:.3f}", f"{ess:,.0f}"

    def as_table(self, names: Sequence[str] = ()) -> Table:
        """Return the display, with these names for the parameters.

        :meta private:
        """
        rows = list(self._rows(names or [f"[{i}]" for i in range(self.draws.shape[-1])]))
        header = ("", "median", "95% interval", "R-hat", "ESS")
        n_chains, n_draws, _ = self.draws.shape
        title = f"{n_chains} chains of {n_draws:,} draws, {self.acceptance_rate:.1%} accepted"
        return Table(title, rows, "", self.notes, header)

    def _point_estimates(self) -> dict[str, Any]:
        return {"median": np.median(self.draws, axis=(0, 1))}

    def _interval(self, name: str, level: float) -> tuple[Array, Array]:
        return column_intervals(self.draws, level)

    def _table(self) -> Table:
        return self.as_table()


class Tuner:
    """Learns the target's shape, and a step size that gives the wanted acceptance rate."""

    def __init__(self, start: Array, step: float, wanted_rate: float) -> None:
        self.step, self.wanted_rate = step, wanted_rate
        self.shape = np.diag(0.1 * np.where(start[0] == 0, 1, np.abs(start[0])))
        self.history: list[Array] = []
        self._reshape(start)

    def learn(self, points: Array, chance: Array, warmup: int) -> None:
        """Take in one step of the warm-up, in which the chains had these chances to move."""
        self.history.append(points)
        done = len(self.history)
        self.step *= np.exp((chance.mean() - self.wanted_rate) * min(1, 2 - 1.9 * done / warmup))
        if done % _RESHAPE_EVERY == 0 and done <= 0.8 * warmup:  # the rest settles the step
            self._reshape(np.concatenate(self.history[done // 2 :]))

    def _reshape(self, points: Array) -> None:
        """Set `shape` so that shape @ (standard normal) has the covariance of the points."""
        if len(np.unique(points, axis=0)) > 2 * points.shape[1] and np.ptp(points, axis=0).all():
            covariance = np.atleast_2d(np.cov(points.T))
            self.shape = np.linalg.cholesky(covariance + 1e-10 * np.diag(np.diag(covariance)))


def starting_points(start: ArrayLike) -> Array:
    """Return one row for each chain; a flat list holds one value for each."""
    points = numbers_within("start", start, -np.inf, np.inf, "start from finite values")
    if points.ndim > 2 or not points.size:
        raise ValueError(f"start has shape {points.shape}; give it as (chains, parameters).")
    return points if points.ndim == 2 else points.reshape(-1, 1)


def run_chains(
    log_density: LogDensity,
    start: Array,
    move: Move,
    tuner: Tuner | None,
    *,
    n_draws: int,
    warmup: int,
    rng: Seed,
    progress: bool,
) -> Chains:
    """Accept or reject one move of every chain at each step. Tuning stops with the warm-up."""
    n_draws, warmup = (
        whole_number("n_draws", n_draws, least=4),
        whole_number("warmup", warmup, least=0),
    )
    generator, points = np.random.default_rng(rng), start
    height = heights(log_density, points)
    if not np.isfinite(height).all():
        chain = int(np.argmin(np.isfinite(height)))
        raise ValueError(
            f"Chain {chain} starts at {points[chain].tolist()}, where the log density is "
            f"{height[chain]}. Start at a point that the priors and the data allow."
        )
    draws, n_accepted = np.empty((len(points), n_draws, points.shape[1])), 0
    with progress_bar(warmup + n_draws, "steps", progress) as advance:
        for step in range(-warmup, n_draws):
            proposed, proposed_height, log_hastings = move(points, generator)
            log_ratio = np.fmax(proposed_height - height + log_hastings, -np.inf)  # NaN: reject
            accepted = log_ratio > -generator.standard_exponential(len(points))
            points = np.where(accepted[:, None], proposed, points)
            height = np.where(accepted, proposed_height, height)
            if step >= 0:
                draws[:, step] = points
                n_accepted += int(np.count_nonzero(accepted))
            elif tuner is not None:
                tuner.learn(points, np.exp(np.minimum(log_ratio, 0)), warmup)
            advance(1)
    return Chains(read_only(draws), n_accepted / (len(points) * n_draws))


def heights(log_density: LogDensity, points: Array) -> Array:
    """Call the log density on rows of points, and insist on one number a row."""
    values = np.asarray(log_density(points), dtype=float)
    if values.size != len(points):
        raise ValueError(
            f"log_density returned shape {values.shape} for points of shape {points.shape}. It "
            "must return one number for each row: sum over axis=-1."
        )
    return values.reshape(-1)
