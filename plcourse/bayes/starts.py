"""A population of starting points, found by letting the data in gradually.

With much data the posterior is a speck within the prior, and in xmin it can have several peaks.
A chain that starts at a draw from the prior may never find the main one. So a population starts
from the prior and, as the weight of the likelihood grows to 1, is resampled and jiggled.
"""

from functools import partial

import numpy as np

from plcourse.bayes.density import LogPosterior
from plcourse.bayes.metropolis import metropolis_hastings, population_walk
from plcourse.numerics.arrays import Array

_MOVES_PER_STAGE = 12
_TRIAL_INCREMENTS = np.geomspace(1e-15, 1, 151)[:, None]
_MOST_STAGES = 200


def annealed_population(density: LogPosterior, size: int, rng: np.random.Generator) -> Array:
    """Return points on the real line that are roughly draws from the posterior."""
    points = np.column_stack([unknown.scatter(size, rng) for unknown in density.unknowns])
    weight = 0.0
    for _ in range(_MOST_STAGES):
        prior, likelihood = density.parts_on_line(points)
        if not np.isfinite(prior).any():
            raise ValueError(
                "The data are impossible at every point drawn from the priors. Check that the "
                "priors for lam and xmin are in the unit of the data."
            )
        points, likelihood = points[np.isfinite(prior)], likelihood[np.isfinite(prior)]
        # Take the largest step that leaves half of the population effective.
        increments = np.minimum(_TRIAL_INCREMENTS, 1 - weight)
        shares = np.exp(increments * (likelihood - likelihood.max()))
        shares /= shares.sum(axis=1, keepdims=True)
        gentle = np.square(shares).sum(axis=1) <= 2 / len(points)
        chosen = np.flatnonzero(gentle).max(initial=0)
        weight += increments[chosen, 0]
        points = jiggled(density, rng.choice(points, size, p=shares[chosen]), rng, weight)
        if weight >= 1 - 1e-12:
            break
    return points


def jiggled(
    density: LogPosterior, points: Array, rng: np.random.Generator, weight: float = 1.0
) -> Array:
    """Move every member of the population a few steps."""
    target, walk = partial(density.on_line, weight=weight), population_walk(points)
    chains = metropolis_hastings(target, points, walk, n_draws=_MOVES_PER_STAGE, warmup=0, rng=rng)
    return chains.draws[:, -1]
