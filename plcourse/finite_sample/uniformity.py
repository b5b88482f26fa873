"""The probability integral transform, and two measures of how uniform its result is."""

import numpy as np
from numpy.typing import ArrayLike

from plcourse.finite_sample.estimator import offsets
from plcourse.inputs.arguments import flag, in_full, shares
from plcourse.numerics.arrays import Array


def transform(
    samples: ArrayLike, model: str, parameter: ArrayLike, *, xmin: float, rescale: bool = True
) -> Array:
    r"""Map each sample to :math:`u = F(x)/(1 - \delta)`, which is uniform if the model is right.

    F is the unbounded law's CDF and :math:`\delta = 1 - F(\max x)`, so the largest u is 1. See
    chapter 7.

    Parameters
    ----------
    samples, model, xmin
        As in `estimate`.
    parameter : array_like
        alpha or lam: one number, or one for each sample. NaN gives NaN.
    rescale : bool
        False gives the plain F(x).

    Returns
    -------
    ndarray
        The values u, sorted along the last axis.

    Examples
    --------
    >>> from plcourse.finite_sample import transform
    >>> transform([4, 1, 2], "power_law", 2, xmin=1).round(3).tolist()
    [0.0, 0.667, 1.0]
    """
    t = np.sort(offsets(samples, model, xmin), axis=-1)
    least = float(model == "power_law")
    rate = np.asarray(parameter, dtype=float) - least
    if np.any(rate <= 0):
        raise ValueError(
            f"parameter={in_full(np.nanmin(np.asarray(parameter, dtype=float)))} does not decay; "
            f"it must exceed {least:g}."
        )
    if np.isinf(rate).any():
        raise ValueError("parameter=inf is no estimate; give a finite one, or NaN for none.")
    try:
        np.broadcast_shapes(rate.shape, t.shape[:-1])
    except ValueError:
        raise ValueError(
            f"parameter has shape {rate.shape}, but samples has shape {t.shape}; give one number, "
            "or one for each sample."
        ) from None
    u = -np.expm1(-rate[..., None] * t)
    if not flag("rescale", rescale):
        return u
    if np.any(u[..., -1] == 0):
        raise ValueError(
            f"A sample lies wholly at xmin={xmin:g}, so it cannot be rescaled. Lower xmin."
        )
    return u / u[..., -1:]


def ks_distance(u: ArrayLike) -> Array:
    r"""Return :math:`\max_i |u_i - i/N|` over the sorted last axis (Equation 4; chapter 7).

    Examples
    --------
    >>> from plcourse.finite_sample import ks_distance
    >>> print(ks_distance([0.25, 0.25, 0.5, 1]))
    0.25
    """
    u = _sorted(u)
    return np.abs(u - np.arange(1, u.shape[-1] + 1) / u.shape[-1]).max(axis=-1)


def noise(u: ArrayLike) -> Array:
    r"""Return the distribution noise of the last axis (Equations 17 and 18; chapter 8).

    With the spacings :math:`s_i = u_i - u_{i-1}`, taking :math:`u_0 = 0` and :math:`u_N = 1`, it
    is :math:`\sqrt{\sum (1/N - s_i)^2 / \sum s_i^2}`. This form allows ties, but they raise it.
    Evenly spaced points give 0, and large uniform samples :math:`1/\sqrt{2}`.

    Examples
    --------
    >>> from plcourse.finite_sample import noise
    >>> print(noise([0.25, 0.5, 0.75, 1]), noise([0.5, 0.5, 1, 1]).round(3))
    0.0 0.707
    """
    u = _sorted(u)
    spacings = np.diff(u[..., :-1], axis=-1, prepend=0, append=1)
    return noise_of_spacings(np.square(spacings).sum(axis=-1), u.shape[-1])


def noise_of_spacings(sum_of_squares: Array, n: ArrayLike) -> Array:
    """Return the noise from Σs²; the spacings add up to 1, so Σ(1/N − s)² = Σs² − 1/N."""
    return np.sqrt(np.maximum(1 - 1 / (sum_of_squares * n), 0))


def _sorted(u: ArrayLike) -> Array:
    values = np.atleast_1d(np.asarray(u, dtype=float))
    shares("u", values[~np.isnan(values)], "apply transform first")
    if values.shape[-1] < 2:
        raise ValueError(f"u has shape {values.shape}; give two or more points in each row.")
    spoilt = np.isnan(values).any(axis=-1, keepdims=True)  # noise would not see a NaN sorted last
    return np.sort(np.where(spoilt, np.nan, values.clip(0, 1)), axis=-1)
