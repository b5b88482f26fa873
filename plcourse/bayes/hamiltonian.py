"""Hamiltonian Monte Carlo for smooth densities."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from plcourse.bayes.chains import Chains, LogDensity, Tuner, heights, run_chains, starting_points
from plcourse.numerics.arrays import Array, Seed

_MOST_LEAPS = 30
_DIFFERENCE = 1e-3  # in standard deviations of the target


def hamiltonian_monte_carlo(
    log_density: LogDensity,
    start: ArrayLike,
    *,
    gradient: Callable[[Array], Array] | None = None,
    n_draws: int = 1000,
    warmup: int = 200,
    rng: Seed = None,
    progress: bool = False,
) -> Chains:
    r"""Sample from a smooth density by following its gradient (chapter 12).

    Each chain gets a random momentum r and slides for about a quarter of an oscillation, by
    leapfrog steps. The end is accepted with probability :math:`\min\{1, e^{-\Delta H}\}`, where
    :math:`H = -\ln\pi + r^2/2`. The warm-up tunes the step and learns the target's covariance.

    Parameters
    ----------
    log_density, start, n_draws, warmup, rng, progress
        As in `metropolis_hastings`.
    gradient : callable, optional
        Maps rows of points to the gradients of the log density. By default central differences
        are used; the acceptance step keeps the chain exact in spite of their error.

    Returns
    -------
    Chains

    Examples
    --------
    >>> from plcourse.bayes import hamiltonian_monte_carlo
    >>> chains = hamiltonian_monte_carlo(lambda x: -((x - 5) ** 2) / 2, [0, 2, 8, 9], rng=1)
    >>> print(f"{chains.draws.mean():.0f}", chains.converged)
    5 True
    """
    points = starting_points(start)
    tuner = Tuner(points, 0.5, wanted_rate=0.9)  # any lower, and chains stick where a ridge narrows

    def force(at: Array) -> Array:
        """Return the gradient along the columns of the tuner's shape, where the target is round."""
        if gradient is not None:
            return np.reshape(gradient(at), at.shape) @ tuner.shape
        shifts = _DIFFERENCE * tuner.shape.T
        probes = at[:, None] + np.stack([shifts, -shifts])[:, None]
        ahead, behind = heights(log_density, probes.reshape(-1, at.shape[1])).reshape(2, *at.shape)
        return (ahead - behind) / (2 * _DIFFERENCE)

    def move(at: Array, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        n_leaps = min(math.ceil(math.pi / 2 / tuner.step), _MOST_LEAPS)
        step = tuner.step * rng.uniform(0.6, 1, (len(at), 1))  # varied, so that no orbit repeats
        first = rng.standard_normal(at.shape)
        with np.errstate(all="ignore"):  # a path that leaves the support ends as NaN: rejected
            momentum = first + step / 2 * force(at)
            for leap in range(1, n_leaps + 1):
                at = at + step * momentum @ tuner.shape.T
                momentum = momentum + (step if leap < n_leaps else step / 2) * force(at)
            kinetic_loss = (np.square(first) - np.square(momentum)).sum(axis=1) / 2
            return at, heights(log_density, at), kinetic_loss

    return run_chains(
        log_density, points, move, tuner, n_draws=n_draws, warmup=warmup, rng=rng, progress=progress
    )
