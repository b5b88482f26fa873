"""Accept–reject draws from the cutoff law, under the plain power law."""

from dataclasses import dataclass

import numpy as np

from plcourse.inputs.arguments import real_number, whole_number
from plcourse.models import Cutoff, PowerLaw
from plcourse.numerics.arrays import Array, Seed, read_only
from plcourse.reporting.summary import Summarised, Table

_MOST_PROPOSALS = 10**8
_OWN_DRAWS = "Draw with plcourse.models.Cutoff(alpha, lam, xmin).rvs(n), which always works."


@dataclass(frozen=True, eq=False, repr=False)
class AcceptReject(Summarised):
    """The result of `accept_reject` (chapter 11).

    Attributes
    ----------
    proposals : ndarray
        Every draw from the envelope, up to the last that was needed.
    accepted : ndarray of bool
        Which were kept.
    expected_rate : float
        1/M, the chance that a proposal is kept.
    """

    proposals: Array
    accepted: Array
    expected_rate: float

    _exported = "acceptance_rate expected_rate"

    @property
    def draws(self) -> Array:
        """The accepted proposals: exact draws from the cutoff law."""
        return self.proposals[self.accepted]

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals that were kept."""
        return float(self.accepted.mean())

    def _table(self) -> Table:
        rows = [
            ("accepted", f"{self.draws.size:,} of {self.proposals.size:,}"),
            ("acceptance rate", f"{self.acceptance_rate:.4g}"),
            ("1/M", f"{self.expected_rate:.4g}"),
        ]
        reading = "The rate affects only the cost; the accepted draws are exact."
        return Table("Accept–reject draws under a power-law envelope", rows, reading)


def accept_reject(
    n: int, *, alpha: float, lam: float, xmin: float, rng: Seed = None
) -> AcceptReject:
    r"""Draw from the cutoff law by thinning draws from the plain power law (chapter 11).

    A proposal x is kept with probability :math:`e^{-\lambda(x - x_\min)}`. On average that is
    :math:`1/M = (\alpha - 1) z^{\alpha-1} e^{z}\,\Gamma(1 - \alpha, z)`, where
    :math:`z = \lambda x_\min`.

    Parameters
    ----------
    n : int
        The number of draws wanted.
    alpha, lam, xmin : float
        The law's parameters. The envelope needs alpha > 1.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    AcceptReject

    Examples
    --------
    >>> from plcourse.bayes import accept_reject
    >>> result = accept_reject(355, alpha=2.2, lam=0.3, xmin=1.1, rng=1)
    >>> print(result.draws.size, f"{result.expected_rate:.6f}")
    355 0.669152
    """
    n, generator = whole_number("n", n), np.random.default_rng(rng)
    if real_number("alpha", alpha) <= 1:
        raise ValueError(f"With alpha={alpha} the envelope has infinite area. {_OWN_DRAWS}")
    envelope = PowerLaw(alpha, xmin)
    rate = float(np.exp(envelope.logpdf(xmin) - Cutoff(alpha, lam, xmin).logpdf(xmin)))
    if n > _MOST_PROPOSALS * rate:
        raise ValueError(f"At 1/M = {rate:.2g}, n={n} takes {n / rate:.1g} proposals. {_OWN_DRAWS}")

    proposals, accepted = np.empty(0), np.empty(0, dtype=bool)
    while (missing := n - np.count_nonzero(accepted)) > 0:
        x = envelope.rvs(int((missing + 3 * np.sqrt(missing)) / rate), rng=generator)
        keep = generator.standard_exponential(x.size) / lam > x - xmin
        proposals, accepted = np.append(proposals, x), np.append(accepted, keep)
    needed = np.flatnonzero(accepted)[n - 1] + 1
    return AcceptReject(read_only(proposals[:needed]), read_only(accepted[:needed]), rate)
