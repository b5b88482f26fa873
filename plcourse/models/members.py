"""Many models of one family in one object, for the engine. None of this is in the API reference."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from plcourse.numerics.arrays import Array, blockwise
from plcourse.numerics.batch import Batch
from plcourse.special.newton import Objective, maximise
from plcourse.special.sums import scaled_terms, sum_rule


class Likelihood(Protocol):
    """What a fit needs to know about observations that are not exact. See `samples.Scheme`."""

    def log_terms(self, models: Any, tails: Batch) -> Array:
        """Return the log-likelihood of one observation at each value."""

    def typical(self, tails: Batch) -> Batch:
        """Return exact values that resemble these."""

    def fit(self, family: Any, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Any:
        """Fit another family, such as a special case."""


class Members:
    """Fitting, selecting and normalising. `Model` declares what these methods build on."""

    _log_kernel: Callable[..., Array]
    _log_integral: Callable[..., Array]
    _fit: Callable[..., Any]

    at_limit: Any = False  # whether a fit ran to the edge of its family, a power law

    # Inside the package these three may be arrays. One object then stands for the fits to many
    # candidates or replicates, which are called its members.
    _theta: tuple[Any, ...]
    xmin: Any
    xmax: Any
    discrete: bool

    @classmethod
    def fit_rows(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        """Return the maximum-likelihood fits to exact values, with a member for each row.

        :meta private:
        """
        return cls._fit(tails, xmin, xmax, discrete)

    @classmethod
    def fit_by(
        cls, likelihood: Likelihood, tails: Batch, xmin: Array, xmax: float, discrete: bool
    ) -> Self:
        """Do what `fit_rows` does, for another likelihood.

        This version climbs from the fit to typical values. It moves the first two parameters, of
        which the second must be positive.

        :meta private:
        """
        start = cls._fit(likelihood.typical(tails), xmin, xmax, discrete)
        rate, *others = np.broadcast_arrays(*start._theta)  # noqa: SLF001
        objective_for = cls._objective(likelihood, tails, xmin, xmax, discrete, *others[1:])
        with np.errstate(all="ignore"):  # trial steps may leave the family
            if others:
                rate, others[0], _ = maximise(objective_for, rate, others[0], abs(rate) + 1, 0.0)
            else:  # a second parameter that is best at 1 keeps the climb's shape
                rate, _, _ = maximise(
                    lambda rows: lambda rate, spare: objective_for(rows)(rate) - (spare - 1) ** 2,
                    *(rate, np.ones(rate.shape), abs(rate), 0.0),
                )
        return cls._build((rate, *others), xmin, xmax, discrete)

    @classmethod
    def _objective(
        cls,
        likelihood: Likelihood,
        tails: Batch,
        xmin: Array,
        xmax: float,
        discrete: bool,
        *fixed: Array,
    ) -> Callable[[Array], Callable[..., Array]]:
        """Return the mean log-likelihood of some rows, as a function of the first parameters."""

        def objective_for(rows: Array) -> Objective:
            some = tails.rows(rows)

            def mean_log_likelihood(*free: Array) -> Array:
                models = cls._build((*free, *(f[rows] for f in fixed)), xmin[rows], xmax, discrete)
                return some.mean(likelihood.log_terms(models, some))

            return mean_log_likelihood

        return objective_for

    def moved(self, steps: Array) -> Self:
        """Return the model with its first parameters, as it stores them, moved by these steps.

        :meta private:
        """
        theta = (*(self._theta[: steps.size] + steps), *self._theta[steps.size :])
        return self._build(theta, self.xmin, self.xmax, self.discrete)

    @property
    def in_family(self) -> bool:
        """Whether a moved model is still a member. By default a second parameter is positive.

        :meta private:
        """
        return len(self._theta) < 2 or self._theta[1] > 0

    def select(self, members: Array | slice | int, *, keep_norm: bool = True) -> Self:
        """Keep some members. Without `keep_norm` their normalisers are computed only if needed.

        :meta private:
        """
        return self._map(lambda value: value[members] if np.ndim(value) else value, keep_norm)

    def spread(self, batch: Batch) -> Self:
        """Repeat the member of each row, so that it lines up with the row's values.

        :meta private:
        """
        return self._map(lambda value: batch.spread(value) if np.ndim(value) else value)

    def single(self) -> Self:
        """Return the only member, with plain Python numbers.

        :meta private:
        """
        return self._map(lambda value: np.asarray(value).item())

    def on_range(self, xmin: Any, xmax: Any, discrete: bool) -> Self:
        """Return the models with the same parameters on another range.

        :meta private:
        """
        return self._build(self._theta, xmin, xmax, discrete)

    def log_kernel(self, x: Array) -> Array:
        """Return the log density up to a constant, beyond the range too.

        :meta private:
        """
        return self._log_kernel(x, self.xmin, *self._theta)

    def step_shares(self, x: Array) -> tuple[Array, Array]:
        """Return P(X ≥ x) and P(X > x) for values within the range.

        :meta private:
        """
        at_or_above = np.exp(self.log_share(x, self.xmax))
        above = at_or_above - np.exp(self._smooth_logpdf(x)) if self.discrete else at_or_above
        return at_or_above, above

    @cached_property
    def log_norm(self) -> Array:
        """The logarithm of the kernel's integral, or sum, over the range.

        :meta private:
        """
        return self._log_mass(self.xmin, self.xmax)

    def _smooth_logpdf(self, x: Array) -> Array:
        return self._log_kernel(x, self.xmin, *self._theta) - self.log_norm

    def _log_mass(self, low: Array, high: Array) -> Array:
        if self.discrete:
            return blockwise(self._log_sum, low, high, self.xmin, *self._theta)
        return self._log_integral(low, high, self.xmin, *self._theta)

    @classmethod
    def _log_sum(cls, first: Array, last: Array, xmin: Array, *theta: Array) -> Array:
        rule = sum_rule(first, last)
        scale, terms, rest = scaled_terms(
            rule,
            cls._log_kernel(rule.nodes, xmin, *theta),
            cls._log_integral(rule.start, rule.stop, xmin, *theta),
        )
        with np.errstate(divide="ignore"):
            return scale + np.log(terms.sum(axis=0) + rest)

    def log_share(self, low: Array, high: Array) -> Array:
        """Return ln P(low ≤ X ≤ high), for ends within the range.

        :meta private:
        """
        with np.errstate(over="ignore"):  # far out in a light tail the answer is −inf
            return np.minimum(self._log_mass(low, high) - self.log_norm, 0)

    @classmethod
    def _build(cls, theta: tuple[Any, ...], xmin: Any, xmax: Any, discrete: bool) -> Self:
        model = cls.__new__(cls)
        vars(model).update(_theta=theta, xmin=xmin, xmax=xmax, discrete=discrete)
        return model

    def _map(self, change: Callable[[Any], Any], keep_norm: bool = True) -> Self:
        theta = tuple(map(change, self._theta))
        model = self._build(theta, change(self.xmin), change(self.xmax), self.discrete)
        model.at_limit = change(self.at_limit)
        if keep_norm:
            model.log_norm = change(self.log_norm)
        return model
