"""The post's prior and proposal as it prints them. **For teaching only: do not analyse with them.**

Its likelihood, which gives the points below xmin no density, is ``body="ignored"`` in
`sample_posterior` and `log_posterior`. Chapters 11 and 12 show what goes wrong with each.
"""

import numpy as np
from numpy.typing import ArrayLike

from plcourse.numerics.arrays import Array
from plcourse.special import log_upper_gamma

__all__ = ["fisher_information", "proposal"]


def fisher_information(alpha: ArrayLike, lam: float, xmin: float) -> Array:
    r"""Return the post's **wrong** information, whose square root it uses as Jeffreys's prior.

    It differentiates :math:`t^{-\alpha}` in t instead of alpha, and so takes
    :math:`\Gamma' = -\alpha\Gamma(-\alpha, z)` with :math:`z = \lambda x_\min`. See chapter 11.

    Examples
    --------
    >>> from plcourse.bayes import as_published
    >>> as_published.fisher_information([1.5, 2.2, 3], 0.3, 1.1).round(1).tolist()
    [5.0, 10.1, 16.7]
    """
    alpha = np.asarray(alpha, dtype=float)
    logs = [log_upper_gamma(k - alpha, lam * xmin) for k in (1, 0, -1)]
    one_down, two_down = np.exp(logs[1] - logs[0]), np.exp(logs[2] - logs[0])
    return alpha * (alpha + 1) * two_down - one_down - (alpha * one_down) ** 2


def proposal(current: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    r"""Propose as the post does: :math:`q(y \mid x) = x e^{-xy}` in each coordinate.

    With its Hastings term the chain is valid, but it jumps from x to about 1/x and so **hardly
    ever moves**. Pass it to `metropolis_hastings`; see chapter 12.

    Examples
    --------
    >>> import numpy as np
    >>> from plcourse.bayes import as_published
    >>> proposed, _ = as_published.proposal(np.full((10_000, 1), 2.0), np.random.default_rng(1))
    >>> print(f"{proposed.mean():.1f}")
    0.5
    """
    proposed = rng.exponential(1 / current)
    return proposed, np.log(proposed / current).sum(axis=-1)  # the two exponentials cancel
