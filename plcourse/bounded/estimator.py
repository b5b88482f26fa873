"""The exponent on a given range of integers: the score, and its root by bisection."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plcourse.engine import PowerLawFit, apply_procedure, make_procedure
from plcourse.inputs.arguments import numbers_within, real_number, whole_number
from plcourse.models import PowerLaw
from plcourse.numerics.arrays import Array, read_only
from plcourse.reporting.estimates import EstimatedAlpha
from plcourse.reporting.summary import Table
from plcourse.samples import Data, Sample


def integer_sample(data: Data) -> Sample:
    """Return the data as integers, or say why they are not."""
    sample = Sample(data)
    if (fractional := sample.values[sample.values != np.floor(sample.values)]).size:
        raise ValueError(
            f"This method is for counts, but {fractional[0]} is not a whole number. For "
            "continuous data use fit_power_law(xmax=) or search_range."
        )
    return Sample(sample, discrete=True)


def _bounded_fit(data: Data, xmin: float, xmax: float) -> PowerLawFit:
    ends = real_number("xmin", xmin), real_number("xmax", xmax)
    sample = integer_sample(data)
    procedure = make_procedure(PowerLaw, True, xmin=ends[0], xmax=ends[1])
    return apply_procedure(procedure, sample, PowerLawFit)


def _score_function(checked: PowerLawFit) -> Callable[[ArrayLike], Array]:
    """The fit gives only its range and its points."""
    observed = PowerLaw.mean_offset(checked.tail, np.array(checked.xmin)).item()

    def score_at(alpha: ArrayLike) -> Array:
        expected, _ = checked.model.with_rate(np.subtract(alpha, 1.0)).log_moments()
        return checked.n_tail * (expected - observed)

    return score_at


def score(data: Data, alpha: ArrayLike, *, xmin: float, xmax: float) -> Array:
    r"""Return the derivative of the log-likelihood on the integers xmin…xmax (chapter 9).

    It is :math:`n\,(E_\alpha[\ln X] - \overline{\ln x})`, and it falls as alpha grows. The cost
    does not depend on the length of the range.

    Parameters
    ----------
    data : Sample or array_like
        Whole numbers. Those outside the range are left out.
    alpha : array_like
        Any real exponents.
    xmin, xmax : int
        The ends of the range, both included.

    Examples
    --------
    >>> import plcourse as pl
    >>> words = pl.datasets.load("words")
    >>> pl.bounded.score(words, [1.9, 2.0], xmin=7, xmax=1000).round().tolist()
    [146.0, -115.0]
    """
    exponents = numbers_within("alpha", alpha, -np.inf, np.inf, "give real exponents")
    return _score_function(_bounded_fit(data, xmin, xmax))(exponents)


@dataclass(frozen=True, eq=False, repr=False)
class Bisection(EstimatedAlpha):
    """The result of `bisect` (chapter 9).

    Attributes
    ----------
    brackets : ndarray
        The interval that holds the root at the start and after each step, one (low, high) a row.
    notes : tuple of str
        Says if the first bracket had to be widened.
    stderr : float
        The standard error of the root as an estimate of alpha. The interval comes from it.
    """

    brackets: Array
    notes: tuple[str, ...]
    stderr: float

    _exported = "stderr tolerance"

    @property
    def alpha(self) -> float:
        """The middle of the last bracket."""
        return float(self.brackets[-1].mean())

    @property
    def tolerance(self) -> float:
        """Half the width of the last bracket: a numerical error, not a statistical one."""
        return float(np.ptp(self.brackets[-1]) / 2)

    def _table(self) -> Table:
        rows = [
            ("alpha", f"{self.alpha:.6f}"),
            ("first bracket", "{:g} to {:g}".format(*self.brackets[0])),
            ("tolerance", f"{self.tolerance:.1g}"),
        ]
        title = f"Root of the score after {len(self.brackets) - 1} halvings"
        return Table(title, rows, "The tolerance is numerical, not a standard error.", self.notes)


def bisect(
    data: Data,
    *,
    xmin: float,
    xmax: float,
    steps: int = 40,
    bracket: tuple[float, float] = (0, 4),
) -> Bisection:
    r"""Find the root of `score` by bisection, keeping every bracket (chapter 9).

    After k steps the error is at most :math:`2^{-k-1}` of the first bracket. The result agrees
    with ``fit_power_law(data, xmin=xmin, xmax=xmax)``, which uses Newton's method.

    Parameters
    ----------
    data, xmin, xmax
        As in `score`.
    steps : int
        How many times to halve.
    bracket : (float, float)
        Where to start. If the root lies outside, the bracket is widened and a note says so.

    Returns
    -------
    Bisection

    Examples
    --------
    >>> import plcourse as pl
    >>> root = pl.bounded.bisect(pl.datasets.load("words"), xmin=7, xmax=1000)
    >>> print(f"{root.alpha:.6f}", root.brackets[:3].tolist())
    1.954291 [[0.0, 4.0], [0.0, 2.0], [1.0, 2.0]]
    """
    steps = whole_number("steps", steps, least=0)
    ends = numbers_within("bracket", bracket, -np.inf, np.inf, "give (low, high)")
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ValueError(f"bracket={bracket!r} is no interval; give (low, high) with low < high.")
    score_at = _score_function(fit := _bounded_fit(data, xmin, xmax))

    low, high = ends
    while score_at(low) < 0:
        low -= high - low
    while score_at(high) > 0:
        high += high - low
    widened = f"The root lay outside the bracket, which was widened to {low:g} to {high:g}."
    notes = () if (low, high) == tuple(ends) else (widened,)

    brackets = [(low, high)]
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if score_at(middle) > 0 else (low, middle)
        brackets.append((low, high))
    return Bisection(read_only(np.array(brackets)), notes, fit.stderr)
