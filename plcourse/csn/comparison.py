"""Likelihood-ratio tests between two models on the same range."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any

import numpy as np
from scipy.special import chdtrc

from plcourse.csn.simulated import null_ratios
from plcourse.engine import Fit, checked_fit, refit
from plcourse.inputs.arguments import one_of, probability
from plcourse.models import (
    Cutoff,
    Exponential,
    Lognormal,
    Model,
    Poisson,
    PowerLaw,
    StretchedExponential,
)
from plcourse.models.curved import CurvedModel
from plcourse.models.families import find_family
from plcourse.numerics.arrays import Array, Seed
from plcourse.numerics.resampling import monte_carlo_pvalue
from plcourse.numerics.thresholds import SIGNIFICANCE
from plcourse.reporting.estimates import Estimated, normal_interval
from plcourse.reporting.summary import Summarised, Table, pvalue_text

# Those of Clauset, Shalizi and Newman. The verdict of `analyze` depends on this list, so a new
# family does not join it.
DEFAULT_RIVALS: tuple[type[Model], ...] = (
    PowerLaw,
    Exponential,
    Lognormal,
    StretchedExponential,
    Cutoff,
    Poisson,
)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Estimated):
    """The result of `compare` (chapter 6). Positive values favour the first model.

    Its interval is that of `log_ratio`, by Vuong's normal approximation. That does not hold for
    nested models, or for two fits that coincide, and the ends are then NaN.

    Attributes
    ----------
    fit, rival : Fit
        The two fits, on the same range.
    log_ratio : float
        The log-likelihood of the first model less that of the rival.
    z : float
        That ratio in units of its standard deviation.
    pvalue : float
        How often chance gives so large a ratio when neither model is better. If simulated: how
        often the rival does this well on samples from the first model.
    nested : bool
        Whether one model is a special case of the other, so that p comes from χ² and not from z.
    significance : float
        The largest p at which a model is favoured.
    null_distribution : ndarray or None
        If simulated, the ratio in each sample from the first model.
    reverse_pvalue : float or None
        If simulated and the ratio is positive: how often the first model does this well on samples
        from the rival. It decides whether the first model is favoured.
    """

    fit: Fit
    rival: Fit
    log_ratio: float
    z: float
    pvalue: float
    nested: bool
    significance: float
    null_distribution: Array | None = None
    reverse_pvalue: float | None = None

    _exported = "z pvalue reverse_pvalue nested method favored"

    @property
    def method(self) -> str:
        """Where p comes from: "asymptotic" or "simulated"."""
        return "asymptotic" if self.null_distribution is None else "simulated"

    @property
    def favored(self) -> str | None:
        """The name of the better model, or None if the data cannot tell."""
        winner = _winner(self)
        return None if winner is None else winner.name

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to be careful, those of both fits included."""
        notes = [*self.fit.notes, *self.rival.notes]
        for outer, inner in permutations([self.fit.model, self.rival.model]):
            on_boundary = outer.includes(inner) and type(inner) in outer.limits
            if on_boundary and self.null_distribution is None:
                notes.append(outer.boundary_note(inner))
        return tuple(dict.fromkeys(notes))

    def _point_estimates(self) -> dict[str, Any]:
        return {"log_ratio": self.log_ratio}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        spread = self.log_ratio / self.z if self.z and not self.nested else math.nan
        return normal_interval(self.log_ratio, spread, level)

    def _fields(self) -> dict[str, Any]:
        return {"model": self.fit.model.name, "rival": self.rival.model.name} | super()._fields()

    def _table(self) -> Table:
        test = f"{'nested' if self.nested else 'Vuong'} test"
        if self.null_distribution is not None:
            test = f"{self.null_distribution.size:,} samples from the {self.fit.model.label}"
        reverse = f"{_reverse_text(self)} (samples from the {self.rival.model.label})"
        rows = [
            ("log ratio", f"{self.log_ratio:.3f}"),
            ("z", f"{self.z:.3f}"),
            ("p", f"{pvalue_text(self.pvalue)} ({test})"),
            *([] if self.reverse_pvalue is None else [("reverse p", reverse)]),
            ("favoured", _outcome(self)),
        ]
        reading = (
            f"The {_outcome(self)} is the better of the two, which does not show that it fits."
            if self.favored
            else "The data cannot tell these two models apart."
        )
        title = f"The {self.fit.model.label} against the {self.rival.model.label}"
        return Table(f"{title}, on {self.fit.wording.data}", rows, reading, self.notes)


@dataclass(frozen=True, eq=False, repr=False)
class Comparisons(Summarised, Mapping[str, Comparison]):
    """The result of `compare_all`: it maps each rival's name to its `Comparison` (chapter 6)."""

    fit: Fit
    _by_rival: dict[str, Comparison]

    def __getitem__(self, rival: str) -> Comparison:
        return self._by_rival[rival]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_rival)

    def __len__(self) -> int:
        return len(self._by_rival)

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes of all the comparisons."""
        return tuple(dict.fromkeys(note for result in self.values() for note in result.notes))

    def _fields(self) -> dict[str, Any]:
        rows = [one.to_dict() for one in self.values()]
        return {key: [row[key] for row in rows] for key in rows[0]}

    def _table(self) -> Table:
        label = self.fit.model.label
        if any(result.method == "simulated" for result in self.values()):
            columns = "p", "reverse p"
            cells = [(pvalue_text(one.pvalue), _reverse_text(one)) for one in self.values()]
            reading = (
                f"p is how often the rival does this well on samples from the {label}. The "
                f"reverse p is how often the {label} does this well on samples from the rival."
            )
        else:
            columns = "z", "p"
            cells = [
                ("nested" if one.nested else f"{one.z:.2f}", pvalue_text(one.pvalue))
                for one in self.values()
            ]
            reading = (
                f"A positive ratio favours the {label}; p says whether its sign can be trusted."
            )
            if self.fit.sample.rows:
                reading += " Each p allows for the design, so it does not follow from the ratio."
        rows = [
            (result.rival.model.label, f"{result.log_ratio:.2f}", *middle, _outcome(result))
            for result, middle in zip(self.values(), cells, strict=True)
        ]
        title = f"The {label} against its rivals, on {self.fit.wording.data}"
        return Table(title, rows, reading, self.notes, ("rival", "log ratio", *columns, "favoured"))


def compare(
    fit: Fit,
    rival: str | type[Model],
    *,
    significance: float = SIGNIFICANCE,
    method: str = "asymptotic",
    n_resamples: int = 1000,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> Comparison:
    r"""Test whether the fitted model or a rival describes the same tail better (chapter 6).

    With :math:`R = \sum_i \ln p_1(x_i)/p_2(x_i)` and :math:`\sigma` the standard deviation of its
    terms, Vuong's test takes :math:`z = R/(\sigma\sqrt{n})` as standard normal. For nested
    models, such as the power law within the cutoff, :math:`2|R|` is taken as :math:`\chi^2`,
    with one degree of freedom for each extra parameter. Both models are fitted by exact maximum
    likelihood. With weights or clusters, :math:`\sigma^2` and :math:`2|R|` are corrected by the
    design effect of those terms (chapter 18).

    Those two formulas are poor when the first model is a limit of the rival, as the power law is
    of the lognormal and the cutoff. ``method="simulated"`` needs neither. It draws replicates as
    `goodness_of_fit` does, searches for xmin again if the fit did, and takes p as the share in
    which R is at least as low as in the data.

    Parameters
    ----------
    fit : Fit
        It fixes the range, and whether the data are integers.
    rival : str or subclass of Model
        Another model, as in `fit_model`.
    significance : float
        A model is favoured only if p is at most this.
    method : {"asymptotic", "simulated"}
        The tests of Clauset, Shalizi and Newman, or a p simulated under the fitted model.
    n_resamples, rng, n_jobs, progress
        As in `goodness_of_fit`; only the simulation uses them.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import plcourse as pl
    >>> fit = pl.fit_power_law(pl.datasets.load("cities"))
    >>> pl.compare(fit, "exponential").favored, pl.compare(fit, "lognormal").favored
    ('power_law', None)
    """
    family = find_family("rival", rival, checked_fit(fit).discrete)
    options = {"n_resamples": n_resamples, "rng": rng, "n_jobs": n_jobs, "progress": progress}
    return _compare_each(fit, [family], significance, method, options)[0]


def _compare_each(
    fit: Fit, families: list[type[Model]], significance: float, method: str, options: dict[str, Any]
) -> list[Comparison]:
    one_of("method", method, ("asymptotic", "simulated"))
    significance = probability("significance", significance)
    results = [_asymptotic(fit, family, significance) for family in families]
    if method == "asymptotic":
        return results
    options = options | {"rng": np.random.default_rng(options["rng"])}
    nulls = null_ratios(fit, families, **options)
    return [_simulated(*pair, options) for pair in zip(results, nulls, strict=True)]


def _simulated(result: Comparison, null: Array, options: dict[str, Any]) -> Comparison:
    reverse = None
    if result.log_ratio > 0:
        (reversed_null,) = null_ratios(result.rival, [type(result.fit.model)], **options)
        reverse = monte_carlo_pvalue(-reversed_null, result.log_ratio)
    pvalue = monte_carlo_pvalue(-null, -result.log_ratio)
    return replace(result, pvalue=pvalue, null_distribution=null, reverse_pvalue=reverse)


def _asymptotic(fit: Fit, family: type[Model], significance: float) -> Comparison:
    if family is type(fit.model):
        raise ValueError(f"rival={family.name!r} is the fitted model itself; choose another.")
    if family.name == fit.model.name:
        raise ValueError(f"Both families have the name {family.name!r}. Give yours another `name`.")
    if fit.xmin == 0 and not family.may_start_at_zero:
        raise ValueError(
            f"The {family.label} cannot start at xmin=0, as this fit does. Fit again with a "
            "positive xmin, such as the smallest value."
        )
    if fit.procedure.approximate or fit.procedure.bias_correction:
        fit = refit(fit, type(fit.model))
    other = refit(fit, family)

    nested = fit.model.includes(other.model) or other.model.includes(fit.model)
    tail = fit.sample.condensed(fit.tail) if fit.model.is_smooth and family.is_smooth else fit.tail
    counts, log_terms = tail.effective_counts, fit.procedure.log_terms
    terms = log_terms(fit.model, tail) - log_terms(other.model, tail)
    ratio = float(counts @ terms)
    spread = float(np.hypot.reduce(np.sqrt(counts) * (terms - ratio / tail.effective_sizes)))
    if _same_limit(fit, other) or np.abs(terms).max() < 1e-9:  # the rest is rounding
        return Comparison(fit, other, 0.0, 0.0, 1.0, nested, significance)
    spread *= math.sqrt(fit.design_effect(terms))
    z = ratio / spread if spread else math.copysign(math.inf, ratio)
    extra = max(abs(len(fit.params) - len(other.params)), 1)
    pvalue = math.erfc(abs(z) / math.sqrt(2))
    pvalue = float(chdtrc(extra, 2 * abs(ratio) / fit.nested_effect(terms))) if nested else pvalue
    return Comparison(fit, other, ratio, z, pvalue, nested, significance)


def compare_all(
    fit: Fit,
    *,
    rivals: Iterable[str | type[Model]] | None = None,
    significance: float = SIGNIFICANCE,
    method: str = "asymptotic",
    n_resamples: int = 1000,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool = True,
) -> Comparisons:
    """Run `compare` against several rivals (chapter 6).

    Parameters
    ----------
    fit, significance, method, n_resamples, rng, n_jobs, progress
        As in `compare`.
    rivals : list of str or of subclasses of Model, optional
        By default the models of Clauset, Shalizi and Newman that suit the data: the power law, the
        exponential, the lognormal, the stretched exponential, the cutoff and the Poisson.

    Returns
    -------
    Comparisons

    Examples
    --------
    >>> import plcourse as pl
    >>> table = pl.compare_all(pl.fit_power_law(pl.datasets.load("flares")))
    >>> table["cutoff"].favored
    'cutoff'
    """
    checked_fit(fit)
    if rivals is None:
        families = [family for family in DEFAULT_RIVALS if _suits(family, fit)]
    else:
        listed = [rivals] if isinstance(rivals, str | type) else rivals
        families = [find_family("rivals", rival, fit.discrete) for rival in listed]
    if not families or len({family.name for family in families}) < len(families):
        names = [family.name for family in families]
        raise ValueError(f"The rivals are {names}; give one or more, each with a name of its own.")
    options = {"n_resamples": n_resamples, "rng": rng, "n_jobs": n_jobs, "progress": progress}
    results = _compare_each(fit, families, significance, method, options)
    return Comparisons(fit, {result.rival.model.name: result for result in results})


def _suits(family: type[Model], fit: Fit) -> bool:
    has_kind = fit.discrete or not family.integers_only
    return family.name != fit.model.name and has_kind and (fit.xmin > 0 or family.may_start_at_zero)


def _winner(result: Comparison) -> Model | None:
    pvalue = result.pvalue if result.reverse_pvalue is None else result.reverse_pvalue
    if not pvalue <= result.significance or result.log_ratio == 0:
        return None
    return (result.fit if result.log_ratio > 0 else result.rival).model


def _reverse_text(result: Comparison) -> str:
    return "–" if result.reverse_pvalue is None else pvalue_text(result.reverse_pvalue)


def _outcome(result: Comparison) -> str:
    winner = _winner(result)
    return "cannot tell" if winner is None else winner.label


def _same_limit(fit: Fit, other: Fit) -> bool:
    """Say whether both fits only approach one distribution, at the edge of their families."""
    models, values = (fit.model, other.model), fit.tail.values
    # An ever sharper peak matches the frequencies of two neighbouring integers exactly.
    neighbours = fit.discrete and values[-1] - values[0] == 1
    if neighbours and all(isinstance(model, CurvedModel) for model in models):
        return True
    return all(model.at_limit or isinstance(model, PowerLaw) for model in models)
