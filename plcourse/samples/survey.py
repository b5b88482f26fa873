"""Samples with weights, clusters or censored values, which `Sample` makes when given any."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.messages import Option, refusal
from plcourse.models import Model
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import ROUNDING
from plcourse.reporting.summary import number
from plcourse.samples import row_columns
from plcourse.samples.base import Scheme
from plcourse.samples.censoring import RowScheme
from plcourse.samples.columns import as_column, as_counts
from plcourse.samples.exact import Sample, tabulate
from plcourse.samples.rows import Rows

_MOST_ROWS = 10**7  # that a table of counts is expanded to
_FEW_CLUSTERS = 30
_HEAVY_SHARE = 0.1  # of a tail's weight, in one cluster


class SurveySample(Sample):
    """Values whose rows differ in weight, come in clusters, or are censored (chapter 18).

    `values`, `counts` and `n` describe the rows as they were recorded.
    """

    rows: Rows
    is_plain = False
    works_with = (
        "the fits, their tests and comparisons, local_exponent, analyze, top_share, the forecasts "
        "and most plots (chapter 18)"
    )

    def _from_rows(self, *arguments: Any) -> dict[str, Any]:
        fields = _tabulate_rows(*arguments)
        if "rows" not in fields:
            object.__setattr__(self, "__class__", Sample)
        return fields

    @cached_property
    def _positive(self) -> Rows:
        return self.rows.upwards_of(0)

    @property
    def batch(self) -> Batch:
        return self._positive.batch

    @cached_property
    def scheme(self) -> Scheme:
        rows = self._positive
        cap = float(rows.values[-1]) if rows.censored[-1] else math.inf
        return RowScheme(self.n_censored > 0, round(Scheme.min_tail * rows.likeness), cap)

    @cached_property
    def _adjectives(self) -> list[str]:
        applies = {
            "weighted": _are_unequal(self.rows.weights),
            "clustered": self.rows.clusters is not None,
            "censored": self.rows.censored.any(),
        }
        return [word for word, is_so in applies.items() if is_so]

    @property
    def noun(self) -> str:  # type: ignore[override]
        return f"{', '.join(self._adjectives)} values"

    @property
    def wording(self) -> str:
        return f"{', '.join(self._adjectives)} {'integer ' * self.discrete}data"

    @property
    def method_sentence(self) -> str:  # type: ignore[override]
        sentences = {
            "weighted": "Each log-likelihood was weighted by the survey weights, and errors and "
            "likelihood ratios were corrected by their design effects. Replicates kept the "
            "weights of the rows.",
            "clustered": f"The rows came in {self.rows.n_clusters:,} clusters, which were taken as "
            "the independent units.",
            "censored": f"{self.n_censored:,} values were right-censored, so we used the censored "
            "likelihood and the Kaplan–Meier estimator, and censored the replicates likewise.",
        }
        return " ".join(sentences[word] for word in self._adjectives)

    def cautions(self, model: Model | None = None, tail: Batch | None = None) -> Iterable[str]:
        if model is None or tail is None:
            return self._on_the_marks()
        return (*self._on_the_marks(), *self._on_the_design(tail), *self._on_ties(model, tail))

    def _on_the_marks(self) -> Iterator[str]:
        if 2 * self.n_censored > self.n and not self.rows.censored[-1]:
            yield (
                f"{self.n_censored:,} of the {self.n:,} values are marked as censored, but not the "
                "largest. Check the marks: here True means censored, and in survival analysis it "
                "often means observed."
            )

    def _on_the_design(self, tail: Batch) -> Iterator[str]:
        rows = self.rows.behind(tail)
        totals = rows.by_cluster(rows.weights)
        share, unit = totals.max() / totals.sum(), "row" if rows.clusters is None else "cluster"
        if rows.clusters is not None and (count := np.count_nonzero(totals)) < _FEW_CLUSTERS:
            yield f"The tail lies in only {count} cluster(s), so its errors are rough (chapter 18)."
        elif share > max(_HEAVY_SHARE, 3 / np.count_nonzero(totals)):
            yield (
                f"One {unit} has {share:.0%} of the weight from {number(tail.values[0])} up, so "
                "the errors are rough. See whether the answer holds without it (chapter 18)."
            )

    def _on_ties(self, model: Model, tail: Batch) -> Iterable[str]:
        """Equal rows of one cluster count once, and a cap is no tie."""
        rows = self._positive.take(~self._positive.censored)
        values = rows.values
        if rows.clusters is not None:
            ranks = np.cumsum(np.diff(values, prepend=0) > 0)
            pairs = ranks * np.int64(rows.n_clusters) + rows.clusters
            values = values[np.unique(pairs, return_index=True)[1]]
        if not values.size or values[-1] < tail.values[0]:
            return ()
        exact = Sample(values, discrete=self.discrete)
        return exact.cautions(model, exact.batch.between(tail.values[0], tail.values[-1]))

    def ccdf(self) -> Array:
        """Return the weighted share at or above each of `values`, by Kaplan and Meier's method."""
        table = self.batch
        return table.mass_at_or_above[table.values.searchsorted(self.values)] / table.total_weights

    def without_largest(self) -> Sample:
        """Return the sample less its largest row, or less all the rows of that one's cluster."""
        rows = self.rows.with_ties_in_order()
        is_kept = np.arange(rows.values.size) < rows.values.size - 1
        if rows.clusters is not None:
            is_kept = rows.clusters != rows.clusters[-1]
        rows = rows.take(is_kept & (rows.values > 0))
        options: dict[str, Any] = {"discrete": self.discrete, "name": self.name}
        return Sample(
            rows.values,
            weights=rows.weights,
            censored=rows.censored,
            cluster=rows.clusters,
            **options,
        )

    @property
    def _class_name(self) -> str:
        return f"Sample of {self.noun}"

    def __iter__(self) -> Iterator[float]:
        self.refuse()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        self.refuse()

    def __repr__(self) -> str:
        parts = [f"{'weighted ' * ('weighted' in self._adjectives)}rows"]
        parts += [f"{self.rows.n_clusters:,} clusters"] * (self.rows.clusters is not None)
        parts += [f"{self.n_censored:,} censored"] * (self.n_censored > 0)
        return self._in_brackets(", ".join(parts)).replace(type(self).__name__, "Sample", 1)


Sample._with_rows = SurveySample  # noqa: SLF001


def _tabulate_rows(
    data: Any,
    counts: ArrayLike | None,
    nan_policy: str,
    weights: Any,
    censored: Any,
    cap: Any,
    cluster: Any,
) -> dict[str, Any]:
    """Return the fields of the sample. They include its rows, unless those are all alike."""
    about: dict[str, Any] = {}
    if isinstance(data, Sample) and data.is_plain and counts is None:
        if np.ndim(cap) or any(column is not None for column in (weights, censored, cluster)):
            raise TypeError("A Sample sorts its values, so no column matches them. Pass the array.")
        about = {key: getattr(data, key) for key in ("name", "notes", "origin", "discrete")}
        about["n_missing"] = data.n_missing
        data, counts = data.with_nonpositive()
    elif isinstance(label := getattr(data, "name", None), str):
        about["name"] = label
    values = as_column("data", data)
    row_columns.check_indexes(data, weights=weights, censored=censored, cap=cap, cluster=cluster)
    marks = np.zeros(values.size, bool)
    if cap is not None:
        if censored is not None:
            raise refusal("Give ", Option("censored"), " or ", Option("cap"), ", but not both.")
        values, marks = row_columns.capped(values, cap)
    times = np.ones(values.size, np.int8) if counts is None else as_counts(counts, values.size)
    is_present = np.isfinite(values) & (times > 0)
    marks = marks if censored is None else row_columns.as_marks(censored, is_present)
    shares = is_present + 0.0 if weights is None else row_columns.as_weights(weights, is_present)
    is_kept = shares > 0
    clusters = None if cluster is None else row_columns.as_clusters(cluster, is_kept)

    if n_weightless := np.count_nonzero(is_present & ~is_kept):
        about["notes"] = (f"{n_weightless:,} row(s) have the weight 0, and were left out.",)
        times = np.where(is_present & ~is_kept, 0, times)
    fields = tabulate(values, None if np.all(times == 1) else times, nan_policy) | about
    chosen = _listed(is_kept, times)
    values, shares, marks = values[chosen], shares[chosen] / shares.max(), marks[chosen]
    if clusters is not None:
        clusters = clusters[chosen] if clusters.max() + 1 < values.size else None
    if clusters is None and not marks.any() and not _are_unequal(shares):
        return fields
    rows = Rows.sorted(values, shares, marks, clusters)
    # With a mean of 1, weights have the size of counts, whatever unit they came in.
    np.divide(rows.weights, rows.upwards_of(0).weights.mean(), out=rows.weights)
    return fields | {"rows": rows, "n_censored": int(np.sum(marks & (values > 0)))}


def _listed(is_kept: Array, times: Array) -> Array | slice:
    """Return the positions of the rows, each as often as it was counted."""
    if is_kept.all() and times.max() == 1:
        return slice(None)
    if times.max() > 1 and (total := times[is_kept].sum()) > _MOST_ROWS:
        raise ValueError(
            f"The counts add up to {total:,}, and a weighted or censored sample lists its rows, "
            f"up to {_MOST_ROWS:,} from a table. Keep only the large values."
        )
    return np.repeat(np.flatnonzero(is_kept), times[is_kept].astype(np.intp))


def _are_unequal(weights: Array) -> bool:
    return bool(weights.min() < weights.max() * (1 - 100 * ROUNDING))
