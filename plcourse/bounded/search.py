"""The search for the widest range on which a power law is not ruled out."""

import math
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from plcourse.bounded.judge import Judge, fit_range
from plcourse.bounded.ranges import grid
from plcourse.bounded.results import RULES, Candidate, RangeSearch
from plcourse.inputs.arguments import flag, one_of, probability, whole_number
from plcourse.numerics.arrays import Array, Seed
from plcourse.numerics.batch import edges_of
from plcourse.numerics.resampling import in_order, progress_bar
from plcourse.numerics.thresholds import SHORT_TAIL, SIGNIFICANCE
from plcourse.samples import Data, Sample


def search_range(
    data: Data,
    *,
    discrete: bool | None = None,
    rule: str = "widest",
    base: float = 2,
    min_decades: float = 1,
    significance: float = SIGNIFICANCE,
    min_tail: int = SHORT_TAIL,
    method: str = "simulated",
    check_largest: bool = True,
    score_all: bool = False,
    stop_early: bool = True,
    include_ends: bool = True,
    max_ranges: int = 20_000,
    n_resamples: int = 1000,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
    min_points: int | None = None,
    test: str | None = None,
) -> RangeSearch:
    r"""Find the widest range on which a power law is not ruled out (chapter 10).

    The ranges of `grid` are tested in descending order of :math:`\log_{10}(x_\max/x_\min)`, ties
    going to more points, and the first with p above `significance` wins.

    Three rules save time on hopeless ranges. One is not simulated at all if even the lenient
    tabulated p is below `significance`/100. A simulation stops once so few replicates have
    been as bad as the data that a range with p = `significance` would do that with a chance
    below 0.001. And large ranges get smaller replicates, whose distances are scaled as
    :math:`1/\sqrt{n}`. For continuous data a replicate has at most 1,000 points. A range of over
    20,000 integers first meets replicates of 500, which can only stop it, at half the level.

    Parameters
    ----------
    data : Sample or array_like
        The observations.
    rule : {"widest", "most_points"}
        Which of the passing ranges wins. Ties go to the other rule.
    discrete, base, min_decades, include_ends, max_ranges
        As in `grid`.
    significance : float
        A range passes if its p exceeds this. Raising it makes the search stricter.
    min_tail : int
        A range with fewer points is not tested. Nor is one of only two integers, on which a power
        law fits any data exactly.
    method : {"simulated", "tabulated"}
        Simulate p with alpha refitted to each replicate, or read it from Kolmogorov's law, which
        is instant but lenient.
    check_largest : bool
        If a range passes, search again without the largest value, and report whether the width
        rests on it. That can take as long as the first search.
    score_all : bool
        Go on after the winner and test every range, for `plots.range_map`.
    stop_early : bool
        False switches these rules off.
    n_resamples, rng, n_jobs, progress
        As in `goodness_of_fit`. Each range has its own seed, so its p does not depend on the rest
        of the grid.
    min_points, test
        Other names for `min_tail` and `method`.

    Returns
    -------
    RangeSearch

    Examples
    --------
    >>> import plcourse as pl
    >>> result = pl.bounded.search_range(pl.datasets.load("words"), rng=1)
    >>> print(result.best.xmin, result.best.xmax, f"{result.best.alpha:.2f}")
    9.0 14086.0 1.95
    """
    if (min_points is not None and min_tail != SHORT_TAIL) or (test and method != "simulated"):
        raise TypeError("min_points means min_tail, and test means method. Give each only once.")
    sample = Sample(data, discrete=discrete)
    judge = Judge(
        probability("significance", significance),
        one_of("test" if test else "method", test or method, ("simulated", "tabulated")),
        flag("stop_early", stop_early),
        whole_number("n_resamples", n_resamples),
        int(np.random.default_rng(rng).integers(2**63)),
    )
    if judge.test == "simulated" and 1 / (1 + n_resamples) > significance:
        raise ValueError(
            f"With n_resamples={n_resamples}, p cannot fall to significance={significance:g}, so "
            f"every range would pass. Use at least {math.ceil(10 / significance)} replicates."
        )
    shortest = ("min_tail", min_tail) if min_points is None else ("min_points", min_points)
    search = _Search(
        partial(
            grid,
            base=base,
            min_decades=min_decades,
            include_ends=include_ends,
            max_ranges=max_ranges,
        ),
        judge,
        one_of("rule", rule, RULES),
        min_decades,
        whole_number(*shortest, least=2),
    )
    found = search.run(sample, (), flag("score_all", score_all), n_jobs, progress)
    if not (flag("check_largest", check_largest) and found.best):
        return found
    checked = search.run(sample.without_largest(), found.candidates, False, n_jobs, progress)
    return replace(found, _checked=checked)


@dataclass(frozen=True)
class _Search:
    """The settings of a search, kept so that it can be repeated on other data."""

    make_grid: Callable[[Sample], Array]
    judge: Judge
    rule: str
    min_decades: float
    min_points: int

    def __call__(self, sample: Sample, known: Iterable[Candidate], seed: int | None) -> RangeSearch:
        judge = self.judge if seed is None else replace(self.judge, entropy=seed)
        return replace(self, judge=judge).run(sample, known)

    def run(
        self,
        sample: Sample,
        known: Iterable[Candidate],
        score_all: bool = False,
        n_jobs: int | None = 1,
        progress: bool = False,
    ) -> RangeSearch:
        """Test the ranges in order. Those in `known` with the same points are not tested again."""
        earlier = {(c.xmin, c.xmax, c.n_tail): c for c in known}
        candidates = [earlier.get((c.xmin, c.xmax, c.n_tail), c) for c in self._ranked(sample)]
        tasks = ((sample, c) for c in candidates.copy() if c.status == "not tried")
        scores = in_order(self.judge.score, tasks, n_jobs)
        with closing(scores), progress_bar(len(candidates), "ranges", progress) as advance:
            for position, candidate in enumerate(candidates):
                if candidate.status == "not tried":
                    candidates[position] = next(scores)
                if candidates[position].status == "passed" and not score_all:
                    break
                advance(1)
        winner = next((c for c in candidates if c.status == "passed"), None)
        return RangeSearch(
            None if winner is None else fit_range(sample, winner),
            tuple(candidates),
            sample,
            self.judge.significance,
            self.min_decades,
            self.min_points,
            self.judge.test,
            rule=self.rule,
            repeat=self,
        )

    def _ranked(self, sample: Sample) -> list[Candidate]:
        low, high = self.make_grid(sample).T
        first, stop = sample.values.searchsorted(low), sample.values.searchsorted(high, "right")
        below = edges_of(sample.counts)
        n_tail = below[stop] - below[first]
        testable = (n_tail >= self.min_points) & (stop - first >= 2)
        if sample.discrete:
            testable &= high - low >= 2
            decades = width = np.log10(high / low)
        else:
            decades = np.log10(high) - np.log10(low)
            width = decades.round(9)  # equal numbers of steps must tie
        order = np.lexsort((-n_tail, -width) if self.rule == "widest" else (-width, -n_tail))
        columns = (low, high, decades, n_tail, np.where(testable, "not tried", "too few points"))
        return [Candidate(*row) for row in zip(*(c[order].tolist() for c in columns), strict=True)]
