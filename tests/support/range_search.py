"""The grid of ranges and the search over it, as two plain loops."""

import math

import numpy as np
from scipy.special import kolmogorov
from support.plain import integer_law, plain_fit


def powers(base, limit):
    """1, base, base², … up to `limit`."""
    exponent = 0
    while base**exponent <= limit:
        yield base**exponent
        exponent += 1


def plain_grid(smallest, largest, base=2, min_decades=1, include_ends=True):
    """The note's loops over i and j, with the width judged in decades."""
    lows = {smallest + math.floor(step) for step in powers(base, largest - smallest)}
    pairs = set()
    for low in lows | ({smallest} if include_ends else set()):
        highs = {low + math.floor(step) for step in powers(base, largest - low)}
        for high in highs | ({largest} if include_ends else set()):
            if math.log10(high / low) > min_decades:
                pairs.add((low, high))
    return sorted(pairs)


def tabulated_p(fit, high):
    """Kolmogorov's law, with the first correction for a finite sample."""
    root_n = math.sqrt(fit.n_tail)
    return kolmogorov(root_n * fit.distance + 1 / (6 * root_n))


def simulated_p(fit, high, *, n_resamples, rng):
    """Draw from the fitted law, fit each sample again, and count those that fit as badly."""
    k, p, _ = integer_law(fit.alpha, fit.xmin, high)
    samples = rng.choice(k, (n_resamples, fit.n_tail), p=p)
    null = np.array([plain_fit(x, fit.xmin, high, discrete=True).distance for x in samples])
    return (1 + np.sum(null >= fit.distance)) / (1 + n_resamples)


def plain_search(x, pvalue, *, significance=0.1, min_points=50, **grid_options):
    """Return the winning (xmin, xmax) or None, and the fit and p of each range that was tested."""
    scores, winner, record = {}, None, (0, 0)
    for low, high in plain_grid(int(x.min()), int(x.max()), **grid_options):
        inside = x[(x >= low) & (x <= high)]
        if inside.size < min_points or inside.min() == inside.max() or high - low < 2:
            continue
        fit = plain_fit(x, low, high, discrete=True)
        p = pvalue(fit, high)
        scores[low, high] = fit, p
        if p > significance and (high / low, inside.size) > record:
            winner, record = (low, high), (high / low, inside.size)
    return winner, scores
