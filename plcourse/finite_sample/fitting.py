"""The fit of section 5.2: estimate, distance and xmin, all adjusted for the largest element."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from plcourse.engine import (
    Convention,
    Fit,
    PowerLawFit,
    Procedure,
    XminRule,
    apply_procedure,
    make_procedure,
)
from plcourse.finite_sample.estimator import NO_ROOT, family_of, is_true_root
from plcourse.finite_sample.uniformity import noise_of_spacings
from plcourse.models import Model, PowerLaw
from plcourse.models.one_mean import OneMeanModel
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import snapped
from plcourse.reporting.summary import number
from plcourse.samples import Data, Sample

_EQUATION_4 = Convention(skip_foot=1, skip_top=0)


@dataclass(frozen=True)
class AdjustedProcedure(Procedure):
    """Each sample is fitted as bounded at its own largest value, and must decay."""

    def upper_ends(self, batch: Batch) -> Array:
        """Return each row's largest value."""
        return batch.values[batch.edges[1:] - 1]

    def admits(self, models: Model) -> Array:
        """Mark the fits for which Equation 10 has a positive root."""
        assert isinstance(models, OneMeanModel)
        return is_true_root(models.rate, models.width)


def noises(batch: Batch, models: Model, n_tail: Array) -> Array:
    """Return the distribution noise of each row's tail. Its body has u = 0 and adds nothing."""
    u = models.spread(batch).cdf(batch.values)
    spacings, firsts = np.diff(u, prepend=0), batch.edges[:-1]
    spacings[firsts] = u[firsts]
    return noise_of_spacings(batch.sum(np.square(spacings)), n_tail)


@dataclass(frozen=True, eq=False, repr=False)
class AdjustedFit(Fit):
    """The result of `finite_sample.fit`: a `Fit` whose `xmax` is the largest value (chapter 7)."""

    model: OneMeanModel

    def __post_init__(self) -> None:
        _ = self.unadjusted, self.noise  # now, so that printing fits nothing

    def _fields(self) -> dict[str, Any]:
        return super()._fields() | {"delta": self.delta, "noise": self.noise}

    @property
    def delta(self) -> float:
        """The share of the unbounded law that lies beyond the largest value."""
        return float(np.exp(-self.model.rate * self.model.width))

    @cached_property
    def unadjusted(self) -> dict[str, float]:
        """The parameters of the ordinary fit at the same xmin."""
        plain = self.model.fit_rows(self.tail, np.array([self.xmin]), math.inf, False)
        return {name: value.item() for name, value in plain.params.items()}

    @cached_property
    def noise(self) -> float:
        """The distribution noise of the tail (chapter 8)."""
        return noises(self.tail, self.model, self.tail.sizes).item()

    def _further_notes(self) -> list[str]:
        notes = []
        n_repeats = self.n_tail - self.tail.values.size
        if n_repeats > 0.5 * math.sqrt(self.n_tail):  # half a standard deviation of the noise
            notes.append(
                f"{n_repeats:,} of the {self.n_tail:,} tail points repeat another's value. Ties "
                "make zero spacings, so the noise and its p measure rounding, not fit (chapter 8)."
            )
        # In a large uncut sample this is below 0.01 once in a hundred, above 3 once in twenty.
        expected_beyond = self.delta * self.n_tail
        if expected_beyond < 0.01:
            notes.append(
                "The largest value is far larger than the unbounded law predicts, so nothing "
                "suggests a cut. Look for an outlier, or try a heavier tail (chapter 7)."
            )
        elif expected_beyond < 3:
            notes.append(
                "The largest value is about as large as the unbounded law predicts, so nothing "
                "suggests a cut. On uncut data the adjustment makes the estimate too low and "
                "noisier (chapter 7)."
            )
        else:
            notes.append(
                f"n·delta is {expected_beyond:,.1f}. Above 3, the data stop earlier than the "
                "unbounded law would: they were cut, or the tail bends. If you know the limit, fit "
                f"with it: {self._bounded_call} (chapter 7)."
            )
        if self.delta > 0.5:
            notes.append(
                f"This fit puts {self.delta:.0%} of the law beyond the data, so do not trust it. "
                "The method allows only laws that could go on without end, and the true one may be "
                f"flatter than any of them. {self._bounded_call} allows every exponent."
            )
        return notes

    @property
    def _bounded_call(self) -> str:
        is_power = isinstance(self.model, PowerLaw)
        return "fit_power_law(xmax=)" if is_power else "fit_model(xmax=)"

    def _parameter_rows(self) -> list[tuple[str, str]]:
        ((name, plain),) = self.unadjusted.items()
        return [
            *super()._parameter_rows(),
            (f"unadjusted {name}", number(plain)),
            ("delta", f"{self.delta:.3g} (share of the law beyond the largest value)"),
            ("noise", f"{self.noise:.4f}"),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class AdjustedPowerLawFit(AdjustedFit, PowerLawFit):
    """An `AdjustedFit` of a power law, which also has `alpha` and `stderr` (chapter 7)."""

    model: PowerLaw


def fit(
    data: Data,
    model: str = "power_law",
    *,
    xmin: XminRule = None,
    discrete: bool | None = None,
    min_tail: int = 10,
) -> AdjustedFit:
    r"""Fit a tail, adjusting the estimate and the KS distance for its largest value (chapter 7).

    The parameter comes from `estimate`, and the distance is :math:`\max_i |u_i - i/N|` after
    `transform`. The search for xmin minimises that distance over every observed value for which
    Equation 10 has a positive root.

    Parameters
    ----------
    data : Sample or array_like
        Continuous observations.
    model : {"power_law", "exponential"}
        The law to fit.
    xmin, min_tail
        As in `fit_power_law`.
    discrete : bool, optional
        Pass False to treat large whole numbers as continuous.

    Returns
    -------
    AdjustedFit

    Examples
    --------
    >>> import plcourse as pl
    >>> fit = pl.finite_sample.fit(pl.datasets.load("flares"), "power_law", xmin=323)
    >>> print(f"{fit.params['alpha']:.4f} {fit.unadjusted['alpha']:.4f} {fit.delta:.4f}")
    1.7618 1.7884 0.0067
    """
    family, sample = family_of(model), Sample(data, discrete=discrete)
    if sample.discrete:
        raise ValueError(
            "The data are whole numbers, but these corrections need continuous values: ties spoil "
            "the transform to uniform points. For counts use fit_power_law(xmax=) or "
            "bounded.search_range. For large numbers with few ties, pass discrete=False."
        )
    xmin = snapped(xmin, sample.values)
    plain = make_procedure(family, False, xmin=xmin, xmax=None, min_tail=min_tail)
    procedure = AdjustedProcedure(**vars(replace(plain, convention=_EQUATION_4)))
    result = AdjustedPowerLawFit if family is PowerLaw else AdjustedFit
    try:
        return apply_procedure(procedure, sample, result)
    except ValueError:
        apply_procedure(plain, sample)  # raises if the fault is not the root
        where = "for any xmin" if plain.xmin is None else f"at xmin={plain.xmin:g}"
        raise ValueError(
            f"Equation 10 has no positive root {where}, because {NO_ROOT}. Change xmin, or fit a "
            "bounded model with fit_model(xmax=)."
        ) from None
