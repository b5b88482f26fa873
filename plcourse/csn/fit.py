"""Fitting a model to the tail of a sample."""

from dataclasses import replace

from plcourse.engine import (
    Fit,
    PowerLawFit,
    XminRule,
    apply_procedure,
    procedure_for,
)
from plcourse.inputs.arguments import flag, one_of
from plcourse.models import Model, PowerLaw
from plcourse.models.families import find_family
from plcourse.samples import BinnedSample, Data, any_sample


def fit_power_law(
    data: Data | BinnedSample,
    *,
    xmin: XminRule = None,
    xmax: float | None = None,
    discrete: bool | None = None,
    method: str = "exact",
    bias_correction: bool = False,
    ks: str = "paper",
    distance: str = "ks",
    min_tail: int | None = None,
    max_candidates: int | None = 50,
) -> PowerLawFit:
    r"""Fit a power law to the tail of the data by maximum likelihood.

    For continuous data without an upper end,
    :math:`\hat\alpha = 1 + n / \sum_i \ln(x_i/x_\min)`. For integers, or with `xmax`, alpha is
    the exponent whose mean of :math:`\ln x` equals the data's. See chapters 3 and 4.

    For bins, the likelihood is that of the counts, and the distance is taken at the edges. An
    `xmin` or `xmax` inside a bin takes in that whole bin. See chapter 14.

    Parameters
    ----------
    data : Sample, BinnedSample or array_like
        The observations.
    xmin : None, float, (low, high) or "bic"
        None tries every observed value and takes the one of smallest distance; a pair
        limits that search; "bic" uses Handcock and Jones's criterion (integers only); a number
        fixes it.
    xmax : float, optional
        A hard upper end. Larger values are left out, and alpha may be any real number.
    discrete : bool, optional
        Whether to fit the law for integers. By default the sample's own setting, which for an
        array means: if all values are whole numbers.
    method : {"exact", "approximate"}
        For integers, "approximate" uses the continuous formula from xmin − ½.
    bias_correction : bool
        Remove the bias of order 1/n. For continuous data without `xmax` this puts n − 1 in
        place of n, which is exactly unbiased.
    ks : {"paper", "two-sided"}
        For continuous data, compare the model with the foot of each step of the empirical CDF,
        as Clauset, Shalizi and Newman did, or with both foot and top.
    distance : {"ks", "kuiper", "anderson_darling"}
        The distance that chooses xmin, and that `goodness_of_fit` tests (chapter 5). Kuiper's is
        the largest gap over plus the largest gap under, at the foot and top of each step.
        Anderson and Darling's is :math:`A^2/n`, which weighs the ends of the tail more.
    min_tail : int, optional
        The search leaves at least this many points in the tail: by default 10, in two distinct
        values. For bins the default is 50, in four bins that are not empty.
    max_candidates : int or None
        The search by the KS or Kuiper distance is exact. That by the Anderson–Darling distance
        tries at most this many values, spread over the data; None tries them all. So does the
        search over more than 128 bins.

    Returns
    -------
    PowerLawFit

    Examples
    --------
    >>> import plcourse as pl
    >>> fit = pl.fit_power_law(pl.datasets.load("words"))
    >>> print(f"{fit.alpha:.3f} {fit.xmin:g} {fit.n_tail}")
    1.953 7 2958
    """
    sample = any_sample(data, discrete)
    approximate = one_of("method", method, ("exact", "approximate")) == "approximate"
    if approximate and not sample.discrete:
        raise ValueError(
            "method='approximate' is a shortcut for integers, but the data are treated as "
            "continuous. Use method='exact'."
        )
    procedure = procedure_for(
        sample,
        PowerLaw,
        xmin=xmin,
        xmax=xmax,
        ks=ks,
        distance=distance,
        min_tail=min_tail,
        max_candidates=max_candidates,
    )
    corrected = flag("bias_correction", bias_correction)
    if (corrected or approximate) and not sample.is_plain:
        sample.refuse("bias_correction=True" if corrected else "method='approximate'")
    procedure = replace(procedure, approximate=approximate, bias_correction=corrected)
    return apply_procedure(procedure, sample, PowerLawFit)


def fit_model(
    data: Data | BinnedSample,
    model: str | type[Model],
    *,
    xmin: XminRule = None,
    xmax: float | None = None,
    discrete: bool | None = None,
    ks: str = "paper",
    distance: str = "ks",
    min_tail: int | None = None,
    max_candidates: int | None = 50,
) -> Fit:
    r"""Fit any of the models to the tail of the data by maximum likelihood (chapters 2 and 6).

    The model is normalised on the fitted range, :math:`p(x) = f(x) / \int f`. For integers the
    probability of k is proportional to the same f at k.

    Parameters
    ----------
    data : Sample, BinnedSample or array_like
        The observations.
    model : str or subclass of Model
        "power_law", "exponential", "lognormal", "stretched_exponential", "cutoff",
        "generalized_pareto" or, for integers, "poisson". `plcourse.models` has their formulas.
        For a family of your own, pass a subclass of `plcourse.models.CustomModel`.
    xmin, xmax, discrete, ks, distance, min_tail
        As in `fit_power_law`; xmin is searched under this model. For a continuous exponential,
        lognormal or stretched exponential, ``xmin=0`` fits the whole distribution.
    max_candidates : int or None
        The power law and the exponential try every observed value as xmin, unless the distance is
        Anderson and Darling's. The other models need a numerical fit for each, so they try at most
        this many, spread over the data; None tries them all.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import plcourse as pl
    >>> fit = pl.fit_model(pl.datasets.load("flares"), "cutoff", xmin=323)
    >>> print(f"{fit.params['alpha']:.2f} {1 / fit.params['lam']:.2g}")
    1.76 4.9e+05
    """
    sample = any_sample(data, discrete)
    procedure = procedure_for(
        sample,
        find_family("model", model, sample.discrete),
        xmin=xmin,
        xmax=xmax,
        ks=ks,
        distance=distance,
        min_tail=min_tail,
        max_candidates=max_candidates,
    )
    return apply_procedure(procedure, sample)
