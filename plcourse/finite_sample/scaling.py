"""The paper's fitted laws for the KS distance and the noise of N uniform points.

They describe samples compared with a law that was *not* fitted to them. Percentiles run from 0
to 100, as in the paper.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import SHARE_ROUNDING, in_full, numbers_within, shares
from plcourse.numerics.arrays import Array
from plcourse.special.roots import first_true

KS_EXPONENT, NOISE_EXPONENT = 0.492, 0.495
VALID_FROM = 100
_KS_SPREAD, _KS_LEVEL = 0.176, 0.274
_FITTED_PERCENTILES = (10, 90)


class ValidityWarning(UserWarning):
    """A scaling law was used outside the range in which it is known to hold (chapter 8)."""


def ks_quantile(percentile: ArrayLike, n: ArrayLike) -> Array:
    r"""Return the KS distance at a percentile P (Equation 16; chapter 8).

    It is :math:`(100/P - 1)^{-0.176} e^{-0.274} / N^{0.492}`, valid from N = 100 and for P from
    10 to 90. Outside that it issues a `ValidityWarning`, as all these laws do.

    Examples
    --------
    >>> from plcourse.finite_sample import ks_quantile
    >>> ks_quantile([10, 50, 90], 1000).round(4).tolist()
    [0.0173, 0.0254, 0.0374]
    """
    share = _percentiles(percentile) / 100
    with np.errstate(divide="ignore"):
        return (share / (1 - share)) ** _KS_SPREAD / _ks_scale(_sizes(n))


def ks_percentile(distance: ArrayLike, n: ArrayLike) -> Array:
    r"""Return the percentile of a KS distance (Equation 22; chapter 8).

    This inverts `ks_quantile`, and is valid from N = 100. The p-value :math:`1 - P/100` is
    lenient when a parameter was fitted.

    Examples
    --------
    >>> from plcourse.finite_sample import ks_percentile
    >>> print(f"{ks_percentile(0.0374, 1000):.0f}")
    90
    """
    odds = (_statistics("distance", distance) * _ks_scale(_sizes(n))) ** (1 / _KS_SPREAD)
    return 100 * (odds / (1 + odds))  # in this order, rounding cannot carry it past 100


def mean_noise(n: ArrayLike) -> Array:
    r"""Return the typical distribution noise (Equation 20; chapter 8).

    It is :math:`\sqrt{1/2 + (2 - N)/(2N^2)}\; N/(N + 1/2)`, with the last factor outside the
    root, and is valid from N = 20.

    Examples
    --------
    >>> from plcourse.finite_sample import mean_noise
    >>> print(f"{mean_noise(20):.4f}")
    0.6742
    """
    return _mean_noise(_sizes(n, valid_from=20))


def noise_quantile(percentile: ArrayLike, n: ArrayLike) -> Array:
    r"""Return the distribution noise at a percentile P (Equation 19; chapter 8).

    With q = abs(P − 50) it lies :math:`\exp(-(50 - q)^{0.430}/q^{0.302}) / N^{0.495}` above or
    below `mean_noise`. It is valid from N = 100 and for P from 10 to 90.

    Examples
    --------
    >>> from plcourse.finite_sample import noise_quantile
    >>> noise_quantile([10, 90], 1000).round(4).tolist()
    [0.6929, 0.7199]
    """
    from_median, n = _percentiles(percentile) - 50, _sizes(n)
    excess = np.sign(from_median) * _scaled_excess(np.abs(from_median))
    return _mean_noise(n) + excess / n**NOISE_EXPONENT


def noise_percentile(noise: ArrayLike, n: ArrayLike) -> Array:
    r"""Return the percentile of a distribution noise (Equation 23; chapter 8).

    This inverts `noise_quantile`, and is valid from N = 100. A noise at least
    :math:`N^{-0.495}` from `mean_noise` leaves the equation without a root, and gives 0 or 100.

    Examples
    --------
    >>> from plcourse.finite_sample import noise_percentile
    >>> noise_percentile([0.6, 0.7199, 0.8], 1000).round().tolist()
    [0.0, 90.0, 100.0]
    """
    n = _sizes(n)
    excess = (_statistics("noise", noise) - _mean_noise(n)) * n**NOISE_EXPONENT
    zeros = np.zeros_like(excess)
    from_median = first_true(lambda q: _scaled_excess(q) >= np.abs(excess), zeros, zeros + 50)
    return 50 + np.sign(excess) * from_median


def correlation(n: ArrayLike) -> Array:
    r"""Return :math:`e/N^{0.481}`, the correlation of KS distance and noise (Equation 21).

    It is valid from N = 100. See chapter 8.

    Examples
    --------
    >>> from plcourse.finite_sample import correlation
    >>> print(f"{correlation(1000):.3f}")
    0.098
    """
    return _correlation(_sizes(n))


def combined_pvalue(p_ks: ArrayLike, p_noise: ArrayLike, n: ArrayLike) -> Array:
    r"""Return :math:`\sqrt{p_{KS}\, p_{noise} (1 - e/N^{0.481})}` (Equation 24; chapter 8).

    It is valid from N = 100, and lenient: a geometric mean of two p-values is not uniform.
    Below N = 8 the last factor is negative, and the result is NaN.

    Examples
    --------
    >>> from plcourse.finite_sample import combined_pvalue
    >>> print(f"{combined_pvalue(0.5, 0.5, 1000):.3f}")
    0.475
    """
    product = _statistics("p_ks", p_ks) * _statistics("p_noise", p_noise)
    discount = 1 - _correlation(_sizes(n))
    return np.sqrt(product * np.where(discount > 0, discount, np.nan))


def _ks_scale(n: Array) -> Array:
    return n**KS_EXPONENT * np.exp(_KS_LEVEL)


def _mean_noise(n: Array) -> Array:
    return np.sqrt(1 / 2 + (2 - n) / (2 * n**2)) * n / (n + 0.5)


def _scaled_excess(from_median: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.exp(-((50 - from_median) ** 0.430) / from_median**0.302)


def _correlation(n: Array) -> Array:
    return np.e / n**0.481


def _statistics(name: str, values: ArrayLike) -> Array:
    return shares(name, values, "pass a share, not a percentage")


def _sizes(n: ArrayLike, valid_from: int = VALID_FROM) -> Array:
    sizes = numbers_within("n", n, 2, np.inf, "give the number of points")
    if np.any(sizes < valid_from):
        message = f"This law holds from about N = {valid_from}; at N = {sizes.min():g} it is rough."
        warnings.warn(message, ValidityWarning, stacklevel=3)
    return sizes


def _percentiles(percentile: ArrayLike) -> Array:
    slack = 100 * SHARE_ROUNDING
    values = numbers_within("percentile", percentile, 0, 100, "write the median as 50", slack=slack)
    low, high = _FITTED_PERCENTILES
    if np.any(outside := (values < low - slack) | (values > high + slack)):
        message = (
            f"This law was fitted to percentiles from {low} to {high}; "
            f"{in_full(values[outside].flat[0])} is an extrapolation."
        )
        warnings.warn(message, ValidityWarning, stacklevel=3)
    return values
