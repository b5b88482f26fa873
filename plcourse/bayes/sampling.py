"""From data and priors to draws from the posterior."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from plcourse.bayes.chains import Chains
from plcourse.bayes.density import LogPosterior, log_posterior
from plcourse.bayes.hamiltonian import hamiltonian_monte_carlo
from plcourse.bayes.metropolis import metropolis_hastings, population_walk
from plcourse.bayes.posterior import Posterior
from plcourse.bayes.starts import annealed_population, jiggled
from plcourse.inputs.arguments import in_full, one_of, real_number, whole_number
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.samples import Data

_SETTLING_ROUNDS = 6
_HOPELESS_R_HAT = 1.1  # a run three times as long would not bring it below 1.01


def sample_posterior(
    data: Data,
    *,
    alpha: Any = None,
    lam: Any = None,
    xmin: Any = None,
    body: str = "histogram",
    discrete: bool | None = None,
    method: str = "metropolis",
    n_chains: int = 16,
    n_draws: int | None = None,
    warmup: int = 300,
    start: Mapping[str, float] | None = None,
    rng: Seed = None,
    progress: bool = True,
) -> Posterior:
    r"""Sample the posterior of :math:`p(x) \propto x^{-\alpha} e^{-\lambda x}` above xmin.

    The chains run on logarithms or log odds of the parameters, so the result is the same in any
    unit. If they have not converged there is a warning, and a note. See chapter 12.

    Parameters
    ----------
    data : Sample or array_like
        The observations. With xmin known, those below it are left out.
    alpha, lam, xmin : float or frozen scipy.stats distribution, optional
        A number if the parameter is known, or else its prior. ``alpha="jeffreys"`` multiplies
        the other priors by `jeffreys_prior`. ``lam=0`` is the plain power law. One that is left
        out gets a weak prior, which the result prints. For alpha it is Cauchy with centre 2 and
        scale 20. For lam it is log-uniform from 0.001/(largest value) to
        10/(median − smallest value). For xmin it is log-uniform from half the smallest value to
        the value that leaves 50 points.
    body : {"histogram", "none", "ignored"}
        If xmin is unknown, every point needs a density. "histogram" models those below xmin by a
        histogram in ln x, and suits data with or without a body. "none" asserts that there are
        none, so that xmin is at most the smallest value. "ignored" is the faulty likelihood
        that chapter 12 examines, for teaching only.
    discrete : bool, optional
        As in `fit_power_law`. For integers, a continuous prior for xmin is rounded up.
    method : {"metropolis", "hamiltonian"}
        A random walk, or Hamiltonian Monte Carlo, which needs xmin known. Either is adapted
        before the kept draws only. With xmin unknown the walk can also jump between peaks.
    n_chains, n_draws, warmup : int
        The number of chains, and the steps kept and discarded in each. By default `n_draws` is
        2,500, or 6,000 if xmin is unknown, or 800 for "hamiltonian". Chains that have nearly
        converged by then go on for three times as long, and only those draws are kept.
    start : mapping, optional
        One starting value for each unknown. By default the chains start apart, from a population
        of draws from the prior that has met the data gradually.
    rng : int or numpy.random.Generator, optional
        The seed.
    progress : bool
        Whether to show a progress bar once the run has taken two seconds.

    Returns
    -------
    Posterior

    Examples
    --------
    >>> import plcourse as pl
    >>> from scipy import stats
    >>> flares, prior = pl.datasets.load("flares"), stats.expon(scale=1e-4)
    >>> post = pl.bayes.sample_posterior(flares, alpha="jeffreys", lam=prior, xmin=323, rng=1)
    >>> print("{:.1f} to {:.1f}".format(*post.interval("alpha")), post.converged)
    1.7 to 1.8 True
    """
    density = log_posterior(data, alpha=alpha, lam=lam, xmin=xmin, body=body, discrete=discrete)
    is_smooth, generator = "xmin" in density.known, np.random.default_rng(rng)
    n_chains = whole_number("n_chains", n_chains, least=2)
    is_hamiltonian = one_of("method", method, ("metropolis", "hamiltonian")) == "hamiltonian"
    if is_hamiltonian and not is_smooth:
        raise ValueError(
            "method='hamiltonian' needs a smooth posterior, but this one jumps wherever xmin "
            "passes an observation. Give xmin as a number, or use method='metropolis'."
        )
    given_start = None if start is None else np.tile(_checked_start(density, start), (n_chains, 1))
    population = annealed_population(density, max(n_chains, 128 if is_smooth else 512), generator)

    sampler: Callable[..., Chains] = metropolis_hastings
    label, usual_draws = "Metropolis–Hastings", 2500
    if is_hamiltonian:
        sampler, label, usual_draws = hamiltonian_monte_carlo, "Hamiltonian Monte Carlo", 800
    elif not is_smooth:
        for _ in range(_SETTLING_ROUNDS):
            population = jiggled(density, population, generator)
        sampler, usual_draws = partial(sampler, proposal=population_walk(population)), 6000

    run = partial(sampler, density.on_line, warmup=warmup, rng=generator, progress=progress)
    first = population[:n_chains] if given_start is None else given_start
    on_line = run(first, n_draws=usual_draws if n_draws is None else n_draws)
    chains = _as_parameters(density, on_line)
    if n_draws is None and not chains.converged and chains.r_hat.max() < _HOPELESS_R_HAT:
        chains = _as_parameters(density, run(on_line.draws[:, -1], n_draws=3 * usual_draws))
    posterior = Posterior(density, label, _chains=chains)
    for note in posterior.convergence_notes:
        warnings.warn(note, RuntimeWarning, stacklevel=2)
    return posterior


def _as_parameters(density: LogPosterior, on_line: Chains) -> Chains:
    values = density.from_line(on_line.draws)
    is_whole = [density.sample.discrete and name == "xmin" for name in density.names]
    draws = read_only(np.where(is_whole, np.ceil(values), values))
    return Chains(draws, on_line.acceptance_rate, unrounded=values if any(is_whole) else None)


def _checked_start(density: LogPosterior, start: Mapping[str, float]) -> Array:
    if not isinstance(start, Mapping) or set(start) != set(density.names):
        raise ValueError(
            f"start={start!r} must be a dict with one value for each of {density.names}."
        )
    point = []
    for unknown in density.unknowns:
        value = real_number(unknown.name, start[unknown.name])
        if not unknown.low < value < unknown.high:
            raise ValueError(
                f"The start {unknown.name}={in_full(value)} is impossible: the prior and the data "
                f"allow only values between {in_full(unknown.low)} and {in_full(unknown.high)}. "
                "Start inside that."
            )
        point.append(unknown.to_line(np.array(value)))
    return np.array(point)
