"""The log posterior of the cutoff law, on sufficient statistics."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.bayes.body import HistogramBody, IntegerBody
from plcourse.bayes.defaults import default_prior
from plcourse.bayes.information import variance, weighted_nodes
from plcourse.bayes.priors import SpreadIntegers, Unknown
from plcourse.inputs.arguments import in_full, one_of, real_number
from plcourse.models import Cutoff
from plcourse.numerics.arrays import Array, blockwise
from plcourse.numerics.bounds import snapped
from plcourse.samples import Data, Sample

BODIES = {
    "histogram": "a histogram of its own",
    "none": "none: no data lie below xmin",
    "ignored": "ignored (not a likelihood)",
}
_NO_CUTOFF = 1e-300  # stands for λ·xmin = 0


class LogPosterior:
    """Made by `log_posterior` (chapter 12). Call it on points whose last axis follows `names`.

    With one unknown, a plain number or a flat array of values will do.

    Attributes
    ----------
    names : tuple of str
        The unknown parameters, in the order alpha, lam, xmin.
    known : dict
        The values of the others.
    body : str or None
        How the points below xmin are treated; None if xmin is known.
    sample : Sample
        The data.
    """

    def __init__(self, sample: Sample, given: dict[str, Any], body: str) -> None:
        self.sample = sample
        self.known = _known_values(sample, given)
        self.body = None if "xmin" in self.known else body
        self.unknowns = [self._unknown(n, p) for n, p in given.items() if n not in self.known]
        self.names = tuple(unknown.name for unknown in self.unknowns)
        self._is_jeffreys = any(unknown.prior is None for unknown in self.unknowns)
        histogram = IntegerBody if sample.discrete else HistogramBody
        self._histogram = histogram(sample) if self.body == "histogram" else None

        # Σ 1, Σ ln(x/unit) and Σ (x − unit) from each value up: all the tail's likelihood needs.
        self._unit = self.known.get("xmin", sample.values[sample.values.size // 2])
        terms = [
            np.ones(sample.values.size),
            np.log(sample.values / self._unit),
            sample.values - self._unit,
        ]
        self._sums = np.cumsum((np.array(terms) * sample.counts)[:, ::-1], axis=1)[:, ::-1]

    def __call__(self, points: ArrayLike) -> Array:
        """Return the log posterior up to a constant; −inf outside the priors."""
        points = np.asarray(points, dtype=float)
        if len(self.names) == 1 and points.ndim < 2 and points.shape != (1,):
            points = points[..., None]
        if points.shape[-1:] != (len(self.names),):
            raise ValueError(
                f"The points have shape {points.shape}; their last axis must hold {self.names}."
            )
        columns = np.moveaxis(points, -1, 0)
        return blockwise(lambda *values: np.add(*self._parts(values)), *columns, size=256)[()]

    def on_line(self, points: Array, weight: float = 1.0) -> Array:
        """Return the log density of rows of unconstrained points; `weight` tempers the data.

        :meta private:
        """
        with np.errstate(over="ignore"):
            mapped = [u.from_line(x) for u, x in zip(self.unknowns, points.T, strict=True)]
        prior, likelihood = self._parts([value for value, _ in mapped])
        return prior + weight * likelihood + sum(log_slope for _, log_slope in mapped)

    def parts_on_line(self, points: Array) -> tuple[Array, Array]:
        """Return the log prior and the log-likelihood at rows of unconstrained points.

        :meta private:
        """
        return self._parts(self.from_line(points).T)

    def from_line(self, points: Array) -> Array:
        """Map unconstrained points back to the parameters.

        :meta private:
        """
        values = [u.from_line(points[..., i])[0] for i, u in enumerate(self.unknowns)]
        return np.stack(values, axis=-1)

    def _parts(self, values: Any) -> tuple[Array, Array]:
        """Return the log prior and the log-likelihood at flat arrays of the unknowns."""
        with np.errstate(all="ignore"):  # impossible points come out as NaN or infinite
            inside, prior = np.ones(values[0].shape, dtype=bool), np.zeros(values[0].shape)
            for unknown, value in zip(self.unknowns, values, strict=True):
                inside &= (value >= unknown.low) & (value <= unknown.high)
                prior += unknown.log_prior(value)
            at: dict[str, Any] = self.known | dict(zip(self.names, values, strict=True))
            alpha, lam = np.broadcast_arrays(at["alpha"], at["lam"], inside)[:2]
            xmin = np.where(inside & (at["xmin"] > 0), at["xmin"], self._unit)
            xmin = np.ceil(xmin) if self.sample.discrete else xmin

            z = 0 if self.known.get("lam") == 0 else np.maximum(lam * xmin, _NO_CUTOFF)
            t, masses, scale = weighted_nodes(alpha, z, xmin, self.sample.discrete)
            if self._is_jeffreys:
                prior += np.log(variance(t, masses)) / 2
            likelihood = self._likelihood(alpha, lam, xmin, scale + np.log(masses.sum(axis=0)))
            possible = inside & (at["xmin"] > 0) & np.isfinite(prior + likelihood)
        return np.where(possible, prior, -np.inf), np.where(possible, likelihood, 0)

    def _likelihood(self, alpha: Array, lam: Array, xmin: Array, log_norm: Array) -> Array:
        n, logs, excess = self._sums[:, self.sample.values.searchsorted(xmin)]
        from_xmin = logs - n * np.log(xmin / self._unit), excess - n * (xmin - self._unit)
        tail = -alpha * from_xmin[0] - lam * from_xmin[1] - n * log_norm
        if self._histogram is None:
            return tail
        n_body = self.sample.n - n
        body_logs = self._sums[1, 0] - logs + n_body * np.log(self._unit)  # from ln x back to x
        return tail + self._histogram.log_likelihood(xmin, n_body) - body_logs

    def _unknown(self, name: str, prior: Any) -> Unknown:
        if prior is None:
            prior = default_prior(name, self.sample, self.known.get("xmin"))
            return replace(self._unknown(name, prior), is_default=True)
        values, no_cutoff = self.sample.values, self.known.get("lam") == 0
        if name == "alpha":
            low = 1.0 if no_cutoff else -np.inf
            if isinstance(prior, str):
                one_of("alpha", prior, ["jeffreys"])
                return Unknown(name, None, low, np.inf)
            return Unknown.of(name, prior, low, np.inf, "lam=0 needs alpha > 1. Widen the prior.")
        if name == "lam":
            return Unknown.of(name, prior, 0, np.inf, "it is a rate. Use a positive prior.")
        if self.sample.discrete and hasattr(prior, "dist") and hasattr(prior, "logpmf"):
            prior = prior if hasattr(prior.dist, "pdf") else SpreadIntegers(prior)
        if self.body == "none":
            why = "with body='none' no data may lie below it. Lower the prior, or use 'histogram'."
            return Unknown.of(name, prior, 0, values[0], why)
        why = "the tail needs two distinct values. Move the prior into the range of the data."
        return Unknown.of(name, prior, 0, values[-2], why)


def _known_values(sample: Sample, given: dict[str, Any]) -> dict[str, float]:
    known = {
        n: real_number(n, v)
        for n, v in given.items()
        if not isinstance(v, str | None) and not hasattr(v, "cdf")
    }
    if len(known) == len(given):
        raise ValueError("alpha, lam and xmin are all numbers; give a prior for at least one.")
    if known.get("lam", 0) < 0 or (known.get("lam") == 0 and known.get("alpha", 2) <= 1):
        raise ValueError(
            f"lam={known['lam']:g} gives infinite area; use lam > 0, or 0 if alpha > 1."
        )
    if "xmin" in known:
        known["xmin"], _ = Cutoff.checked_range(
            snapped(known["xmin"], sample.values), None, sample.discrete
        )
    if sample.values.size < 2:
        raise ValueError(
            f"The data are constant (all {sample.values[0]:g}); a fit needs two distinct values."
        )
    if np.count_nonzero(sample.values >= known.get("xmin", 0)) < 2:
        xmin, low, high = map(in_full, (known["xmin"], *sample.values[[0, -1]]))
        raise ValueError(
            f"Fewer than two distinct values lie at or above xmin={xmin}: the data run from {low} "
            f"to {high}. Lower xmin or add data."
        )
    return known


def log_posterior(
    data: Data,
    *,
    alpha: Any = None,
    lam: Any = None,
    xmin: Any = None,
    body: str = "histogram",
    discrete: bool | None = None,
) -> LogPosterior:
    r"""Return the log posterior as a function, for grids and for any sampler (chapters 11, 12).

    The tail contributes
    :math:`-\alpha\sum\ln x_i - \lambda\sum x_i - n\ln Z(\alpha, \lambda, x_\min)`. The sums are
    stored, so a call costs the same however many points there are.

    Parameters
    ----------
    data, alpha, lam, xmin, body, discrete
        As in `sample_posterior`.

    Returns
    -------
    LogPosterior

    Examples
    --------
    >>> import plcourse as pl
    >>> flares = pl.datasets.load("flares")
    >>> density = pl.bayes.log_posterior(flares, alpha="jeffreys", lam=0, xmin=323)
    >>> density.names, int(density([[1.7], [1.8], [1.9]]).argmax())
    (('alpha',), 1)
    """
    given = {"alpha": alpha, "lam": lam, "xmin": xmin}
    return LogPosterior(Sample(data, discrete=discrete), given, one_of("body", body, BODIES))
