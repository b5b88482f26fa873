"""The base for a user's own family."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import expit, logit

from plcourse.inputs.arguments import in_full, real_number
from plcourse.models.base import Model
from plcourse.models.members import Likelihood
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch

_MOST_LISTED = 100_000  # `first_guess` sees at most this many observations


class CustomModel(Model):
    """Subclass this to fit and compare a family of your own (chapter 6).

    Set `parameters` to a dict from each parameter's name to its (low, high) limits, and write the
    three static methods below. They take the parameters in that order, and must work on arrays
    that broadcast together. The package restricts the law to the fitted range, and derives the
    version for integers. It fits by the Nelder–Mead method, one sample at a time.

    You may also set ``name``, ``label``, ``contains``, ``limits`` and ``may_start_at_zero``; see
    `Model`. The book's page "Your own model" has a full example.

    Parameters
    ----------
    *values, **named : float
        The parameters, by position or by name.
    xmin, xmax, discrete
        As in `PowerLaw`.
    """

    parameters: ClassVar[Mapping[str, tuple[float, float]]]
    is_smooth = False  # it may have a kink

    @staticmethod
    @abstractmethod
    def log_density(x: Array, *parameters: Any) -> Array:
        """Return ln f(x). The density f need not be normalised."""

    @staticmethod
    @abstractmethod
    def log_survival(x: Array, *parameters: Any) -> Array:
        """Return the logarithm of the integral of the same f from x to infinity."""

    @staticmethod
    @abstractmethod
    def first_guess(x: Array) -> Sequence[float]:
        """Return rough values of the parameters for these observations."""

    def __init__(
        self,
        *values: float,
        xmin: float | None = None,
        xmax: float | None = None,
        discrete: bool = False,
        **named: float,
    ) -> None:
        super().__init__(xmin, xmax, discrete)
        names = list(self._bounds())
        if len(values) > len(names) or set(named) != set(names[len(values) :]):
            raise TypeError(f"{type(self).__name__} takes the parameters {names}, once each.")
        self._theta = self._checked([*values, *(named[name] for name in names[len(values) :])])

    @property
    def params(self) -> dict[str, Any]:
        """The parameters by name."""
        return dict(zip(self.parameters, self._theta, strict=True))

    @property
    def in_family(self) -> bool:
        limits = zip(self.parameters.values(), self._theta, strict=True)
        return all(low < value < high for (low, high), value in limits)

    @classmethod
    def _bounds(cls) -> Mapping[str, tuple[float, float]]:
        bounds = getattr(cls, "parameters", None)
        is_table = isinstance(bounds, Mapping) and len(bounds) > 0
        if not is_table or not all(
            np.shape(b) == (2,) and b[0] < b[1] for b in cls.parameters.values()
        ):
            raise TypeError(
                f"{cls.__name__}.parameters is {bounds!r}, but must give each parameter's limits, "
                "such as {'scale': (0, np.inf)}."
            )
        return cls.parameters

    @classmethod
    def _checked(cls, values: Sequence[float], origin: str = "") -> tuple[float, ...]:
        if np.shape(values) != (len(cls.parameters),):
            raise ValueError(
                f"{origin}{values!r} is not one number for each of {[*cls.parameters]}."
            )
        for (name, (low, high)), value in zip(cls.parameters.items(), values, strict=True):
            if not low < real_number(name, value) < high:
                raise ValueError(
                    f"{origin}{name}={in_full(value)} must lie between {in_full(low)} and "
                    f"{in_full(high)}."
                )
        return tuple(map(float, values))

    @classmethod
    def _log_kernel(cls, x: Array, xmin: Array, *theta: Array) -> Array:
        with np.errstate(all="ignore"):
            return cls.log_density(x, *theta)

    @classmethod
    def _log_integral(cls, low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        with np.errstate(all="ignore"):
            start = cls.log_survival(np.asarray(low), *theta)
            stop = np.where(np.isinf(high), -np.inf, cls.log_survival(np.asarray(high), *theta))
            return np.where(stop >= start, -np.inf, start + np.log(-np.expm1(stop - start)))

    @classmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        return cls._fit_each(tails, None, xmin, xmax, discrete)

    @classmethod
    def fit_by(
        cls, likelihood: Likelihood, tails: Batch, xmin: Array, xmax: float, discrete: bool
    ) -> Self:
        return cls._fit_each(tails, likelihood, xmin, xmax, discrete)

    @classmethod
    def _fit_each(
        cls, tails: Batch, inexact: Likelihood | None, xmin: Array, xmax: float, discrete: bool
    ) -> Self:
        rows = (tails.rows(row) for row in np.arange(len(tails))[:, None])
        found = [
            cls._fit_one(row, inexact, low, xmax, discrete)
            for row, low in zip(rows, xmin, strict=True)
        ]
        return cls._build(tuple(np.transpose(found)), xmin, xmax, discrete)

    @classmethod
    def _fit_one(
        cls, tail: Batch, inexact: Likelihood | None, xmin: float, xmax: float, discrete: bool
    ) -> tuple[float, ...]:
        from scipy.optimize import minimize

        values, counts = (inexact.typical(tail) if inexact else tail).values, tail.counts
        bounds, shares = cls._bounds().values(), tail.weights / tail.total_weights
        n_listed = min(counts.sum(), _MOST_LISTED)
        listed = values[np.searchsorted(np.cumsum(shares), (np.arange(n_listed) + 0.5) / n_listed)]
        origin = f"{cls.__name__}.first_guess is wrong: "
        guess = cls._checked(np.atleast_1d(cls.first_guess(listed)).tolist(), origin)
        cls._check_survival(np.median(listed), guess)
        movers = [_mover(start, *ends) for start, ends in zip(guess, bounds, strict=True)]

        def theta(steps: Array) -> tuple[float, ...]:
            return tuple(move(step) for move, step in zip(movers, steps, strict=True))

        def loss(steps: Array) -> float:
            model = cls._build(theta(steps), xmin, xmax, discrete)
            if inexact:
                value = -shares @ inexact.log_terms(model, tail)
            else:
                value = model.log_norm - shares @ cls.log_density(values, *theta(steps))
            return float(value) if np.isfinite(value) else math.inf

        steps = np.zeros(len(guess))
        with np.errstate(all="ignore"):  # trial steps may leave the family
            if loss(steps) == math.inf:
                raise ValueError(f"{origin}the data are impossible at {guess}. Guess more widely.")
            for size in (0.5, 0.05):  # a fresh simplex frees a search that has stalled
                simplex = np.vstack([steps, steps + size * np.eye(steps.size)])
                options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-10}
                steps = minimize(loss, steps, method="Nelder-Mead", options=options).x
        return theta(steps)

    @classmethod
    def _check_survival(cls, x: float, theta: tuple[float, ...]) -> None:
        """Refuse two functions that disagree, since the fit would be wrong with no sign of it."""
        step = 1e-6 * x
        with np.errstate(all="ignore"):
            ends = cls.log_survival(np.array([x - step, x + step]), *theta)
            density = cls.log_density(np.array([x]), *theta)[0]
            factor = np.exp(ends.mean() - density) * (ends[0] - ends[1]) / (2 * step)
        if abs(factor - 1) > 1e-2 and not abs(ends[0] - ends[1]) < 1e-12 * (1 + abs(ends[0])):
            raise ValueError(
                f"{cls.__name__}.log_survival is not the integral of its log_density: at x={x:g} "
                f"it implies a density {factor:.4g} times as large. Give both the same constant."
            )


def _mover(start: float, low: float, high: float) -> Callable[[float], float]:
    """Map the real line into a parameter's limits, so that 0 goes to `start`."""
    if math.isinf(low) and math.isinf(high):
        return lambda step: start + step * (abs(start) or 1)
    if math.isinf(high):
        return lambda step: low + (start - low) * np.exp(step)
    if math.isinf(low):
        return lambda step: high - (high - start) * np.exp(step)
    return lambda step: low + (high - low) * expit(logit((start - low) / (high - low)) + step)
