"""The interface that every model shares, derived from a kernel and its integral."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from plcourse.arguments import flag, positive_number, real_number, shares, upper_end, whole_number
from plcourse.arrays import Array, Seed, blockwise
from plcourse.batch import Batch, BinGrid
from plcourse.bounds import ROUNDING, whole_if_near
from plcourse.messages import Option, refusal
from plcourse.special.moments import moment
from plcourse.special.newton import Objective, maximise
from plcourse.special.roots import LARGEST_FLOAT, first_true
from plcourse.special.sums import scaled_terms, sum_rule

_TABLE_LENGTH = 4096  # integer draws this close to xmin are looked up in a table
# The moments are integrated piece by piece between the quantiles at these shares.
_KNOT_SHARES = np.append(np.geomspace(1e-17, 0.1, 17), [0.25, 0.5])
_FAR_KNOT_SHARES = np.append(np.geomspace(1e-20, 1e-300, 29), 0)
_NO_PROBABILITY = "that is not a probability, so write 10% as 0.1"


class Model(ABC):
    """A distribution on [xmin, xmax], continuous or on the integers (chapter 6).

    A family supplies a kernel (its density up to a constant) and the kernel's integral. On the
    integers the probability of k is proportional to the kernel at k. Either way the model is
    normalised on its own range. To write a family of your own, subclass `CustomModel`.

    Attributes
    ----------
    name, label : str
        What results call the family, and what their tables call it. By default, the class's name.
    contains : tuple of families
        Its special cases. `compare` uses the nested test against them.
    limits : tuple of families
        The families that it tends to at an edge of its parameters.
    may_start_at_zero : bool
        Whether its continuous version allows ``xmin=0``.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    contains: ClassVar[tuple[type["Model"], ...]] = ()
    limits: ClassVar[tuple[type["Model"], ...]] = ()
    may_start_at_zero: ClassVar[bool] = False
    integers_only: ClassVar[bool] = False
    at_limit: Any = False  # whether a fit ran to the edge of its family, a power law

    # Inside the package these three may be arrays. One object then stands for the fits to many
    # candidates or replicates, which are called its members.
    _theta: tuple[Any, ...]
    xmin: Any
    xmax: Any
    discrete: bool

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__
        if "label" not in vars(cls):
            cls.label = cls.name.replace("_", " ")

    def __init__(self, xmin: float | None, xmax: float | None, discrete: bool) -> None:
        self.discrete = flag("discrete", discrete)
        if xmin is None:
            xmin = 0 if self.may_start_at_zero and not discrete else 1
        self.xmin, self.xmax = self.checked_range(xmin, xmax, discrete)

    # What a family supplies.

    @property
    @abstractmethod
    def params(self) -> dict[str, Any]:
        """The parameters by name."""

    @staticmethod
    @abstractmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array: ...

    @staticmethod
    @abstractmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array: ...

    @classmethod
    @abstractmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        """Maximise the likelihood of each row of `tails`."""

    def _continuous_isf(self, log_share: Array) -> Array:
        """Invert the survival function; families with a closed form override this."""
        return self._bisect(lambda x: self.log_share(x, self.xmax) <= log_share, log_share.shape)

    @property
    def _largest(self) -> Any:
        """The largest possible value; families whose kernel ends override this."""
        return self.xmax

    def cautions(self) -> list[str]:
        """Return reasons not to trust these fitted parameters.

        :meta private:
        """
        return []

    def includes(self, other: "Model") -> bool:
        """Say whether that fitted model is a special case of this family.

        :meta private:
        """
        return type(other) in self.contains

    def boundary_note(self, inner: "Model") -> str:
        """Say what it does to the nested test that a special case is also a limit.

        :meta private:
        """
        return (
            f"The {inner.label} lies on the boundary of the {self.label} family, so the p of the "
            "nested test is only approximate, and usually too large."
        )

    # What a user calls.

    def logpdf(self, x: ArrayLike) -> Array:
        """Return the log density, or for integers the log probability; −inf out of range."""
        x = np.asarray(x, dtype=float)
        outside = (x < self.xmin) | (x > self.xmax) | np.isinf(x)
        if self.discrete:
            outside = outside | (np.floor(x) < x)
        return np.where(outside, -np.inf, self._smooth_logpdf(np.where(outside, self.xmin, x)))[()]

    def pdf(self, x: ArrayLike) -> Array:
        """Return the density, or for integers the probability P(X = x)."""
        return np.exp(self.logpdf(x))

    def logpmf(self, k: ArrayLike) -> Array:
        """Return ln P(X = k), for a model on the integers."""
        if not self.discrete:
            raise ValueError(
                "This model is continuous, so every single value has probability 0. Use pdf, or "
                "make the model with discrete=True."
            )
        return self.logpdf(k)

    def pmf(self, k: ArrayLike) -> Array:
        """Return P(X = k), for a model on the integers."""
        return np.exp(self.logpmf(k))

    def logcdf(self, x: ArrayLike) -> Array:
        """Return ln P(X ≤ x), accurately where P is near 0 or near 1."""
        below, above = self._log_cdf(x), self._log_ccdf(self._next(x))
        with np.errstate(divide="ignore"):
            return np.where(above < below, np.log1p(-np.exp(above)), below)[()]

    def cdf(self, x: ArrayLike) -> Array:
        """Return P(X ≤ x)."""
        return np.exp(self._log_cdf(x))

    def ccdf(self, x: ArrayLike) -> Array:
        """Return P(X ≥ x), the curve that log–log plots show.

        SciPy's ``ccdf`` is P(X > x), which is `sf` here. For integers the two differ by P(X = x).
        """
        return np.exp(self._log_ccdf(x))

    def logsf(self, x: ArrayLike) -> Array:
        """Return ln P(X > x), even where P is too small for a float."""
        return self._log_ccdf(self._next(x))[()]

    def sf(self, x: ArrayLike) -> Array:
        """Return P(X > x), accurately far into the tail. For integers it differs from `ccdf`."""
        return self.ccdf(self._next(x))

    def ppf(self, p: ArrayLike) -> Array:
        """Return the quantiles: the smallest x with P(X ≤ x) ≥ p."""
        p = shares("p", p, _NO_PROBABILITY)
        if self.discrete:  # a step of the CDF that rounding leaves short still counts
            x = self._bisect(lambda k: self.cdf(k) >= p * (1 - ROUNDING), p.shape)
        else:
            x = self._inverse(np.log1p(-np.where(p < 1, p, 0)))
        return np.where(p == 1, self._largest, x)[()]

    def isf(self, q: ArrayLike) -> Array:
        """Return the smallest x with P(X > x) ≤ q, accurately for tiny q."""
        q = shares("q", q, _NO_PROBABILITY)
        if self.discrete:
            x = self._bisect(lambda k: self.sf(k) <= q * (1 + ROUNDING), q.shape)
        else:
            x = self._inverse(np.log(np.where(q > 0, q, 1)))
        return np.where(q == 0, self._largest, x)[()]

    def rvs(self, size: int | tuple[int, ...], *, rng: Seed = None) -> Array:
        """Draw exactly from the model.

        Integers come as whole floats, because a heavy tail overflows every integer type. A draw
        beyond the largest float, which takes alpha within about 0.03 of 1, is that float.
        """
        lengths = size if isinstance(size, tuple | list) else (size,)
        shape = tuple(whole_number("size", length, least=0) for length in lengths)
        generator = np.random.default_rng(rng)
        if self.discrete:
            return self._draw_integers(generator.standard_exponential(shape))
        return self._draw_continuous(shape, generator)

    def mean(self) -> float:
        """Return the mean. It is infinite for a power law with alpha ≤ 2 and no upper end."""
        return self._moment(1, about=0)

    def var(self) -> float:
        """Return the variance. It is infinite for a power law with alpha ≤ 3 and no upper end."""
        mean = self.mean()
        return mean if math.isinf(mean) else self._moment(2, about=mean)

    def __repr__(self) -> str:
        shown = {**self.params, "xmin": self.xmin, "xmax": self.xmax}
        parts = [f"{name}={value:.6g}" for name, value in shown.items() if np.isfinite(value)]
        return f"{type(self).__name__}({', '.join(parts)}, discrete={self.discrete})"

    # What the engine calls. None of it is in the API reference.

    @classmethod
    def fit_rows(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        """Return the maximum-likelihood fits, with a member for each row.

        :meta private:
        """
        return cls._fit(tails, xmin, xmax, discrete)

    @classmethod
    def fit_bins(cls, tails: Batch, grid: BinGrid, xmin: Array, xmax: float) -> Self:
        """Do what `fit_rows` does, for values that stand for bins.

        This version climbs from the fit to the middles of the bins. It moves the first two
        parameters, of which the second must be positive.

        :meta private:
        """
        middles = grid.middles(tails)
        rate, shape, *fixed = np.broadcast_arrays(*cls._fit(middles, xmin, xmax, False)._theta)  # noqa: SLF001
        objective_for = cls._bin_likelihood(tails, grid, xmin, xmax, *fixed)
        with np.errstate(all="ignore"):  # trial steps may leave the family
            rate, shape, _ = maximise(objective_for, rate, shape, abs(rate) + 1, 0.0)
        return cls._build((rate, shape, *fixed), xmin, xmax, False)

    @classmethod
    def _bin_likelihood(
        cls, tails: Batch, grid: BinGrid, xmin: Array, xmax: float, *fixed: Array
    ) -> Callable[[Array], Objective]:
        """Return the mean log-likelihood of some rows, as a function of the first parameters."""

        def objective_for(rows: Array) -> Objective:
            some = tails.rows(rows)
            tops = grid.tops(some.values)

            def mean_log_likelihood(*free: Array) -> Array:
                models = cls._build((*free, *(f[rows] for f in fixed)), xmin[rows], xmax, False)
                return some.mean(models.spread(some).log_share(some.values, tops))

            return mean_log_likelihood

        return objective_for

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
        return at_or_above, at_or_above - np.exp(
            self._smooth_logpdf(x)
        ) if self.discrete else at_or_above

    def log_step_shares(self, x: Array) -> tuple[Array, Array]:
        """Return the logarithms of `step_shares`, which is slower but keeps tiny shares.

        :meta private:
        """
        at_or_above = self._log_ccdf(x)
        return at_or_above, self.logsf(x) if self.discrete else at_or_above

    def integers_above(self, k: float, share: float, size: int, rng: np.random.Generator) -> Array:
        """Draw from the integers above k, which have this `share` of the probability.

        :meta private:
        """
        depth = rng.standard_exponential(size) - np.log(max(share, 1e-300))
        return np.maximum(self._draw_integers(depth), k + 1)

    @cached_property
    def log_norm(self) -> Array:
        """The logarithm of the kernel's integral, or sum, over the range.

        :meta private:
        """
        return self._log_mass(self.xmin, self.xmax)

    @classmethod
    def checked_range(cls, xmin: float, xmax: float | None, discrete: bool) -> tuple[float, float]:
        """Return the ends of a range that this family can have, or raise an error.

        :meta private:
        """
        starts_at_zero = cls.may_start_at_zero and not discrete and real_number("xmin", xmin) == 0
        low = 0.0 if starts_at_zero else positive_number("xmin", xmin)
        high = upper_end(xmax)
        if discrete:
            low, high = float(np.ceil(whole_if_near(low))), float(np.floor(whole_if_near(high)))
        if high <= low:
            raise refusal(
                Option("xmin", f"{xmin}"),
                " and ",
                Option("xmax", f"{xmax}"),
                " leave no range; raise xmax above xmin.",
            )
        return low, high

    # Building models.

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

    def _checked_decay(self, lam: float) -> float:
        return (positive_number if math.isinf(self.xmax) else real_number)("lam", lam)

    # Mass and its inverse.

    def _smooth_logpdf(self, x: Array) -> Array:
        return self._log_kernel(x, self.xmin, *self._theta) - self.log_norm

    def _log_cdf(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        x = np.floor(x) if self.discrete else x
        share = self.log_share(self.xmin, self._clipped(x))
        return np.where(x < self.xmin, -np.inf, np.where(x >= self.xmax, 0.0, share))

    def _log_ccdf(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        x = np.ceil(x) if self.discrete else x
        share = np.where(x <= self.xmin, 0.0, self.log_share(self._clipped(x), self.xmax))
        return np.where((x > self.xmax) | (x == np.inf), -np.inf, share)

    def _next(self, x: ArrayLike) -> Array:
        """Return the y for which X ≥ y means X > x."""
        x = np.asarray(x, dtype=float)
        return np.floor(x) + 1 if self.discrete else x

    def _moment(self, power: int, about: float) -> float:
        knots = np.append(self.ppf(_KNOT_SHARES), self.isf([*_KNOT_SHARES, *_FAR_KNOT_SHARES]))
        return moment(self._smooth_logpdf, np.append(knots, self.xmin), self.discrete, power, about)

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

    def _clipped(self, x: Array) -> Array:
        return np.clip(x, self.xmin, np.minimum(self.xmax, LARGEST_FLOAT))

    def _inverse(self, log_share: Array) -> Array:
        with np.errstate(over="ignore"):
            return self._clipped(self._continuous_isf(log_share))

    def _bisect(self, holds: Callable[[Array], Array], shape: tuple[int, ...]) -> Array:
        low, high = np.full(shape, self.xmin), np.full(shape, self.xmax)
        return first_true(holds, low, high, whole=self.discrete)

    def _draw_continuous(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        # The logarithm of a uniform number is minus an exponential one.
        return self._inverse(-rng.standard_exponential(size))

    @cached_property
    def _table(self) -> Array:
        """−ln P(X > k) for the first integers k, which ascends."""
        following = self.xmin + np.arange(1, min(_TABLE_LENGTH, self.xmax - self.xmin) + 1)
        return np.maximum.accumulate(-self.log_share(following, self.xmax))

    def _draw_integers(self, depth: Array) -> Array:
        """Return the smallest k with −ln P(X > k) ≥ `depth`."""
        steps = np.searchsorted(self._table, depth)
        draws = np.asarray(self.xmin + steps)
        beyond = (steps == self._table.size) & (draws < self.xmax)
        if beyond.any():
            draws[beyond] = self._draw_far_integers(-depth[beyond])
        return draws

    def _guess_integers(self, log_share: Array) -> Array:
        twin = self.on_range(self.xmin, self.xmax + 0.5, False)
        return twin._inverse(np.minimum(log_share + self.log_norm - twin.log_norm, 0))  # noqa: SLF001

    def _draw_far_integers(self, log_share: Array) -> Array:
        # Far out, rounding the continuous quantile is almost always right; check, and mend.
        draws = self._clipped(np.floor(self._guess_integers(log_share) + 0.5))

        def reached(k: Array, wanted: Array) -> Array:
            above = self.log_share(self._clipped(k + 1), self.xmax)
            return (above <= wanted) | (k >= self.xmax)

        # Past 1e12 neighbouring integers differ by less than the rounding of their shares.
        doubtful = np.flatnonzero(draws < 1e12)
        guess, wanted = draws[doubtful], log_share[doubtful]
        wrong = doubtful[~reached(guess, wanted) | reached(guess - 1, wanted)]
        draws[wrong] = self._bisect(lambda k: reached(k, log_share[wrong]), wrong.shape)
        return draws
