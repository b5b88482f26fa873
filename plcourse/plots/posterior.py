"""Views of a posterior: its chains, its shape, and what it predicts."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.bayes.posterior import Posterior
from plcourse.inputs.arguments import one_of, probability, result_of
from plcourse.numerics.arrays import Array, Seed
from plcourse.plots.axes import DATA_GREY, MOST_POINTS, axes_or_new
from plcourse.plots.data import ccdf
from plcourse.plots.fits import shade
from plcourse.plots.histograms import marked_histogram

_MOST_CHAINS = 4
_BEYOND_LARGEST = 3  # a model also fails by predicting values that never came


def _checked(posterior: Posterior) -> Posterior:
    return result_of("bayes.sample_posterior", posterior, Posterior)


def _draws(posterior: Posterior, name: str) -> Array:
    draws = _checked(posterior).draws
    return draws[one_of("name", name, draws)]


def _some_draws(posterior: Posterior, name: str) -> Array:
    draws = _draws(posterior, name).ravel()
    return draws[:: draws.size // MOST_POINTS + 1]


def trace(posterior: Posterior, name: str = "alpha", *, ax: Axes | None = None) -> Axes:
    """Plot one parameter against the step, for the first four chains (chapter 12).

    Chains that have converged overlap in one level, hairy band.

    Examples
    --------
    >>> import plcourse as pl
    >>> post = pl.bayes.sample_posterior([1, 2, 4.5], alpha="jeffreys", lam=0, xmin=1, rng=1)
    >>> len(pl.plots.trace(post).lines)
    4
    """
    draws, ax = _draws(posterior, name), axes_or_new(ax)
    ax.plot(draws[:_MOST_CHAINS].T, linewidth=0.5, alpha=0.8)
    ax.set(xlabel="step after warm-up", ylabel=name)
    return ax


def marginal(posterior: Posterior, name: str = "alpha", *, ax: Axes | None = None) -> Axes:
    """Plot the draws of one parameter, with their median and 95% interval (chapter 12).

    Examples
    --------
    >>> import plcourse as pl
    >>> post = pl.bayes.sample_posterior([1, 2, 4.5], alpha="jeffreys", lam=0, xmin=1, rng=1)
    >>> pl.plots.marginal(post).get_xlabel()
    'alpha'
    """
    draws, ax = _draws(posterior, name).ravel(), axes_or_new(ax)
    marked_histogram(ax, draws, float(np.median(draws)), "median", posterior.interval(name))
    ax.set(xlabel=name, ylabel="draws")
    return ax


def pair(
    posterior: Posterior, first: str = "alpha", second: str = "lam", *, ax: Axes | None = None
) -> Axes:
    """Plot the draws of two parameters against each other (chapter 12).

    Examples
    --------
    >>> import plcourse as pl
    >>> from scipy.stats import expon
    >>> post = pl.bayes.sample_posterior([1, 2, 4.5], alpha=expon(), lam=expon(), xmin=1, rng=1)
    >>> pl.plots.pair(post).get_ylabel()
    'lam'
    """
    x, y, ax = _some_draws(posterior, first), _some_draws(posterior, second), axes_or_new(ax)
    ax.plot(x, y, ".", markersize=3, alpha=0.4)
    title = f"correlation {posterior.correlation(first, second):.2f}"
    ax.set(xlabel=first, ylabel=second, title=title)
    return ax


def predictive_band(
    posterior: Posterior, *, level: float = 0.95, rng: Seed = 0, ax: Axes | None = None
) -> Axes:
    """Plot the data's CCDF with the band in which the posterior expects a new one (chapter 12).

    The band holds the share `level` of simulated samples at each x separately. If xmin is known,
    the axes show only the tail.

    Examples
    --------
    >>> import plcourse as pl
    >>> post = pl.bayes.sample_posterior([1, 2, 4.5], alpha="jeffreys", lam=0, xmin=1, rng=1)
    >>> pl.plots.predictive_band(post).collections[0].get_label()
    '95% of predicted samples'
    """
    density, outside = _checked(posterior).log_density, (1 - probability("level", level)) / 2
    start = density.known.get("xmin") or np.median(posterior.draws["xmin"])
    x = np.geomspace(start, _BEYOND_LARGEST * density.sample.values[-1], 80)
    x = np.unique(np.round(x)) if density.sample.discrete else x
    shares = posterior.predictive_ccdf(x, rng=rng)
    low, middle, high = np.quantile(shares, [outside, 0.5, 1 - outside], axis=0)
    ax = ccdf(density.sample, ax=ax, color=DATA_GREY, label="data")
    ax.plot(x[middle > 0], middle[middle > 0], label="median prediction")
    shade(ax, x, low, high, f"{100 * level:g}% of predicted samples")
    if "xmin" in density.known:
        ax.set(xlim=(start / 1.2, x[-1]), ylim=(0.5 / density.sample.n, 1.5 * high[0]))
    return ax
