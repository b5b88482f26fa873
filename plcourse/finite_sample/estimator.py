"""The estimator adjusted for the finite largest element, and the bias that it removes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from plcourse.inputs.arguments import numbers_within, one_of, shares
from plcourse.models import Exponential, PowerLaw
from plcourse.models.one_mean import OneMeanModel
from plcourse.numerics.arrays import Array
from plcourse.numerics.bounds import ROUNDING
from plcourse.reporting.summary import plain_value
from plcourse.special.bounded_exponential import solve_rate

_FAMILIES: dict[str, type[OneMeanModel]] = {"power_law": PowerLaw, "exponential": Exponential}

_SMALLEST_DROP = 1e-9  # rate × width; below this the root is the false one at 0

NO_ROOT = (
    "the data do not thin out towards their largest value: their mean lies in the upper half of "
    "their range (on a logarithmic scale, for a power law), so no decaying law was cut off there"
)


class Estimate(NamedTuple):
    """The result of `estimate`: lam or alpha, adjusted and unadjusted, and δ (chapter 7)."""

    adjusted: Array
    unadjusted: Array
    delta: Array

    def to_dict(self) -> dict[str, Any]:
        """Return the three as plain values, for ``json`` and ``pandas.DataFrame``."""
        return plain_value(self._asdict())


def family_of(model: str) -> type[OneMeanModel]:
    """Look up one of the two families that the paper treats."""
    return _FAMILIES[one_of("model", model, _FAMILIES)]


def is_true_root(rate: Array, width: Array) -> Array:
    """Mark the solutions of Equation 10 that are positive by more than rounding."""
    return rate * width > _SMALLEST_DROP


def offsets(samples: ArrayLike, model: str, xmin: float) -> Array:
    """Return x − xmin or ln(x/xmin), in which the model is exponential."""
    family = family_of(model)
    xmin, _ = family.checked_range(xmin, None, False)
    remedy = "keep only the tail"
    values = numbers_within("samples", samples, xmin, np.inf, remedy, slack=ROUNDING * xmin)
    if values.ndim == 0 or values.shape[-1] < 2:
        raise ValueError(f"samples has shape {values.shape}; give two or more points in each row.")
    return family.offset(values, xmin)


def estimate(samples: ArrayLike, model: str, *, xmin: float, no_root: str = "raise") -> Estimate:
    r"""Estimate the rate or exponent, allowing for the finite largest element (chapter 7).

    With :math:`t = x - x_\min` or :math:`\ln(x/x_\min)`, whose largest value is w, Equation 10 is
    :math:`\bar t = 1/\beta - w/(e^{\beta w} - 1)`: the likelihood equation of the model bounded
    at the largest value. :math:`\delta = e^{-\beta w}` is the share of the unbounded law beyond it.

    Parameters
    ----------
    samples : array_like
        Values at or above `xmin`, with one sample along the last axis.
    model : {"power_law", "exponential"}
        The estimates are alpha = β + 1, or lam = β.
    xmin : float
        The lower end.
    no_root : {"raise", "nan"}
        What to do with a sample that has no positive root, as happens when its mean t is at
        least w/2.

    Returns
    -------
    Estimate
        Arrays ``adjusted``, ``unadjusted`` and ``delta``, with one entry a sample.

    Examples
    --------
    >>> import plcourse as pl
    >>> cut = pl.models.Exponential(1).ppf([i / 1000 for i in range(901)])
    >>> found = pl.finite_sample.estimate(cut, "exponential", xmin=0)
    >>> print(f"{found.unadjusted:.2f} {found.adjusted:.2f} {found.delta:.2f}")
    1.34 1.00 0.10
    """
    one_of("no_root", no_root, ("raise", "nan"))
    t = offsets(samples, model, xmin)
    mean, width = t.mean(axis=-1), t.max(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        rate, plain = solve_rate(mean, width), 1 / mean
    has_root = is_true_root(rate, width)
    if no_root == "raise" and not has_root.all():
        raise ValueError(
            f"Equation 10 has no positive root for {np.count_nonzero(~has_root)} of "
            f"{has_root.size} sample(s), because {NO_ROOT}. Fit a bounded model with xmax=, or "
            "pass no_root='nan' to mark such samples."
        )
    rate, shift = np.where(has_root, rate, np.nan), model == "power_law"
    return Estimate(rate + shift, plain + shift, np.exp(-rate * width))


def predicted_bias(delta: ArrayLike, *, formula: str = "exact", rate_xmin: float = 0) -> Array:
    r"""Predict the relative error of the unadjusted rate when a share δ is cut off (chapter 7).

    The exact limit for large samples is :math:`1/(1 + \delta\ln\delta/(1 - \delta)) - 1`.
    Equation 15, :math:`\delta(1 - \ln\delta + \beta x_\min)`, is of first order in δ. For a power
    law the rate is alpha − 1.

    Parameters
    ----------
    delta : array_like
        Shares between 0 and 1.
    formula : {"exact", "paper"}
        The limit, or Equation 15.
    rate_xmin : float
        The paper's term β·xmin. Shifting the data cannot change the bias, so 0 is right.

    Examples
    --------
    >>> from plcourse.finite_sample import predicted_bias
    >>> print(f"{predicted_bias(0.1):.4f} {predicted_bias(0.1, formula='paper'):.4f}")
    0.3438 0.3303
    """
    from scipy.special import gammainc

    delta = shares("delta", delta, "write 10% as 0.1")
    if np.any(delta == 1):
        raise ValueError("delta holds 1, which would cut off the whole law; write 1% as 0.01.")
    drop = -np.log(np.where(delta > 0, delta, 0.5))  # any positive drop serves where δ = 0
    lost = delta * drop
    if one_of("formula", formula, ("exact", "paper")) == "paper":
        return delta * (1 + rate_xmin) + lost
    return lost / gammainc(2, drop)  # this is 1 − δ − lost, which would cancel as δ nears 1


def first_order_estimate(rate: ArrayLike, xmin: ArrayLike, xmax: ArrayLike) -> Array:
    r"""Predict the unadjusted rate of an exponential cut at `xmax`, by Equation 14 (chapter 7).

    It is :math:`\beta + \beta(\beta x_\max + 1) e^{-\beta(x_\max - x_\min)}`, as printed. It holds
    for small δ and xmin = 0; `predicted_bias` has the exact limit.

    Examples
    --------
    >>> from plcourse.finite_sample import first_order_estimate
    >>> print(f"{first_order_estimate(1, 0, 2.302585):.4f}")
    1.3303
    """
    rate = numbers_within("rate", rate, 0, np.inf, "give the true rate")
    width = numbers_within("xmax − xmin", np.subtract(xmax, xmin), 0, np.inf, "raise xmax")
    return rate * (1 + (rate * xmax + 1) * np.exp(-rate * width))
