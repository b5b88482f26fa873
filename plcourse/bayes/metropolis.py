"""Metropolis–Hastings for any log density, with all chains in one array."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from plcourse.bayes.chains import Chains, LogDensity, Tuner, heights, run_chains, starting_points
from plcourse.inputs.arguments import numbers_within
from plcourse.numerics.arrays import Array, Seed

Proposal: TypeAlias = Callable[[Array, np.random.Generator], tuple[Array, Array | float]]


def random_walk(step: ArrayLike) -> Proposal:
    r"""Return the proposal :math:`y = x + \text{step}\cdot N(0, 1)`, never adapted (chapter 12).

    `step` is one number, or one for each parameter.

    Examples
    --------
    >>> from plcourse.bayes import metropolis_hastings, random_walk
    >>> timid = metropolis_hastings(lambda x: -(x**2) / 2, [0, 1], random_walk(0.01), rng=1)
    >>> timid.acceptance_rate > 0.95, timid.converged
    (True, False)
    """
    size = numbers_within("step", step, np.finfo(float).tiny, np.inf, "give a positive step")
    return lambda current, rng: (current + size * rng.standard_normal(current.shape), 0.0)


def population_walk(population: Array) -> Proposal:
    """Return a random walk whose steps are differences between members of a fixed population.

    Two members on the same peak give a step of that peak's size and slant. Two on different peaks
    give the jump from one to the other. The reverse step is as likely, so no Hastings term is due.
    """

    def propose(current: Array, rng: np.random.Generator) -> tuple[Array, float]:
        first, second = population[rng.integers(len(population), size=(2, len(current)))]
        # A third of the steps are whole, to change peak; the rest are shortened up to fivefold.
        share = np.minimum(10 ** rng.uniform(-0.7, 0.35, (len(current), 1)), 1)
        return current + share * (first - second), 0.0

    return propose


def metropolis_hastings(
    log_density: LogDensity,
    start: ArrayLike,
    proposal: Proposal | None = None,
    *,
    n_draws: int = 2000,
    warmup: int = 500,
    rng: Seed = None,
    progress: bool = False,
) -> Chains:
    r"""Sample from a density known up to a constant (chapter 12).

    A move from x to y is accepted with probability
    :math:`\min\{1, \pi(y)\,q(x \mid y) / \pi(x)\,q(y \mid x)\}`.

    Parameters
    ----------
    log_density : callable
        Maps an array of shape (m, parameters) to m log densities; −inf marks impossible points.
    start : array_like
        Shaped (chains, parameters). A flat list gives chains of one parameter.
    proposal : callable, optional
        ``proposal(x, rng)`` returns the proposed points y and, for each chain, the Hastings term
        ln q(x | y) − ln q(y | x). The default is a random walk that learns its shape and size
        during the warm-up, and keeps them afterwards.
    n_draws, warmup : int
        The steps of each chain that are kept, and those discarded before them.
    rng : int or numpy.random.Generator, optional
        The seed.
    progress : bool
        Whether to show a progress bar once the run has taken two seconds.

    Returns
    -------
    Chains

    Examples
    --------
    >>> from plcourse.bayes import metropolis_hastings
    >>> chains = metropolis_hastings(lambda x: -((x - 5) ** 2) / 2, [0, 2, 8, 9], rng=1)
    >>> print(chains.draws.shape, f"{chains.draws.mean():.0f}")
    (4, 2000, 1) 5
    """
    if not (proposal is None or callable(proposal)):
        raise TypeError(f"proposal={proposal!r} is not a function; try random_walk(step).")
    points = starting_points(start)
    n_parameters = points.shape[1]
    tuner = Tuner(points, 2.4 / np.sqrt(n_parameters), 0.23 + 0.21 / n_parameters)

    def tuned_walk(current: Array, rng: np.random.Generator) -> tuple[Array, float]:
        return current + tuner.step * rng.standard_normal(current.shape) @ tuner.shape.T, 0.0

    def move(current: Array, rng: np.random.Generator) -> tuple[Array, Array, Array | float]:
        answer = (proposal or tuned_walk)(current, rng)
        if isinstance(answer, np.ndarray) or np.shape(answer[0]) != current.shape:
            raise ValueError(
                f"The proposal must return a pair: points of shape {current.shape}, and the log "
                "Hastings term, which is 0 if the proposal is symmetric."
            )
        proposed, log_hastings = answer
        return proposed, heights(log_density, proposed), np.reshape(log_hastings, -1)

    adapting = None if proposal else tuner
    return run_chains(
        log_density,
        points,
        move,
        adapting,
        n_draws=n_draws,
        warmup=warmup,
        rng=rng,
        progress=progress,
    )
