"""Inverting a model's survival function, which gives its quantiles and its random draws."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from plcourse.models.members import Members
from plcourse.numerics.arrays import Array
from plcourse.special.roots import LARGEST_FLOAT, first_true

_TABLE_LENGTH = 4096  # integer draws this close to xmin are looked up in a table


class Draws(Members):
    """These work for any family. One that knows a quicker way overrides them."""

    def _continuous_isf(self, log_share: Array) -> Array:
        """Invert the survival function; families with a closed form override this."""
        return self._bisect(lambda x: self.log_share(x, self.xmax) <= log_share, log_share.shape)

    @property
    def _largest(self) -> Any:
        """The largest possible value; families whose kernel ends override this."""
        return self.xmax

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

    def integers_above(self, k: float, share: float, size: int, rng: np.random.Generator) -> Array:
        """Draw from the integers above k, which have this `share` of the probability.

        :meta private:
        """
        depth = rng.standard_exponential(size) - np.log(max(share, 1e-300))
        return np.maximum(self._draw_integers(depth), k + 1)
