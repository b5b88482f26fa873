"""The cutoff law's normaliser, and the Fisher information behind Jeffreys's prior."""

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import flag, numbers_within
from plcourse.numerics.arrays import Array, blockwise
from plcourse.special.bounded_exponential import log_ratio
from plcourse.special.gamma import Hump
from plcourse.special.sums import sum_rule

# Two Gauss–Laguerre nodes give the area, mean and variance of an exponential exactly.
_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = np.polynomial.laguerre.laggauss(2)


def weighted_nodes(
    alpha: Array, z: Array | float, xmin: Array, discrete: bool
) -> tuple[Array, Array, Array]:
    """Return nodes t = ln(x/xmin), masses and a log scale for the kernel e^(−αt − z(e^t − 1)).

    The kernel's integral or sum over x is the sum of each column of masses, times e^scale. A z
    that is the number 0 means no cutoff.
    """
    rule = sum_rule(xmin, np.array(np.inf)) if discrete else None
    start = np.zeros(()) if rule is None else log_ratio(rule.start, xmin)
    if isinstance(z, np.ndarray):
        hump = Hump.of(1 - alpha, z, start, np.array(np.inf))
        steps, masses = hump.quadrature()
        t, scale = hump.peak + steps, hump.log_peak(z) + np.log(xmin)
    else:
        rate = alpha - 1
        t, masses = start + _LAGUERRE_NODES[:, None] / rate, _LAGUERRE_WEIGHTS[:, None] / rate
        scale = np.log(xmin) - rate * start
    if rule is None:
        return t, masses, scale
    first_t = log_ratio(rule.nodes, xmin)
    log_terms = -alpha * first_t - z * np.expm1(first_t)
    joint = np.maximum(scale, log_terms.max(axis=0))
    masses = np.vstack([np.exp(log_terms - joint) * rule.weights, masses * np.exp(scale - joint)])
    return np.vstack([first_t, t]), masses, joint


def variance(t: Array, masses: Array) -> Array:
    """Return the variance of each column of nodes."""
    total = masses.sum(axis=0)
    centred = t - np.einsum("ij,ij->j", t, masses) / total
    return np.einsum("ij,ij,ij->j", centred, centred, masses) / total


def fisher_information(
    alpha: ArrayLike, lam: ArrayLike, xmin: ArrayLike, *, discrete: bool = False
) -> Array:
    r"""Return the information that one observation carries about alpha (chapter 11).

    It is :math:`\partial_\alpha^2 \ln\Gamma(1 - \alpha, \lambda x_\min) = \mathrm{Var}(\ln X)`.

    Parameters
    ----------
    alpha, lam, xmin : array_like
        The parameters of the cutoff law, which broadcast together.
    discrete : bool
        Whether to use the law on the integers.

    Examples
    --------
    >>> from plcourse.bayes import fisher_information
    >>> fisher_information([1.5, 2.2, 3], 0.3, 1.1).round(6).tolist()
    [0.253379, 0.174732, 0.114245]
    """
    tiny, discrete = np.finfo(float).tiny, flag("discrete", discrete)
    alpha = numbers_within("alpha", alpha, -np.inf, np.inf, "give real exponents")
    lam = numbers_within("lam", lam, tiny, np.inf, "give a positive rate")
    xmin = numbers_within("xmin", xmin, tiny, np.inf, "give a positive lower end")

    def information(alpha: Array, lam: Array, xmin: Array) -> Array:
        return variance(*weighted_nodes(alpha, lam * xmin, xmin, discrete)[:2])

    return blockwise(information, alpha, lam, np.ceil(xmin) if discrete else xmin)[()]


def jeffreys_prior(
    alpha: ArrayLike, lam: ArrayLike, xmin: ArrayLike, *, discrete: bool = False
) -> Array:
    r"""Return Jeffreys's prior for alpha, :math:`\sqrt{\mathrm{Var}(\ln X)}` (chapter 11).

    Its area is infinite, so it has no normalising constant. The arguments are those of
    `fisher_information`.

    Examples
    --------
    >>> from plcourse.bayes import jeffreys_prior
    >>> print(f"{jeffreys_prior(2.2, 0.3, 1.1):.4f}")
    0.4180
    """
    return np.sqrt(fisher_information(alpha, lam, xmin, discrete=discrete))
