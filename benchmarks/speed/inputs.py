"""The seeded data that all contenders get."""

from collections.abc import Callable

import numpy as np

import plcourse as pl
from plcourse.numerics.arrays import Array


def body_and_tail(n: int) -> Array:
    """Return half uniform on [1, 5] and half a power law with alpha 2.5 above 5, shuffled."""
    rng = np.random.default_rng(n)
    tail = pl.PowerLaw(2.5, xmin=5).rvs(n // 2, rng=rng)
    return rng.permutation(np.append(rng.uniform(1, 5, n - n // 2), tail))


def _draws(alpha: float, n: int, xmin: float = 1, xmax: float | None = None) -> Array:
    return pl.PowerLaw(alpha, xmin, xmax).rvs(n, rng=n)


def _levels(n: int) -> Array:
    return (np.arange(n) + 0.5) / n


AWKWARD: dict[str, Callable[[int], Array]] = {
    "exact quantile grid": lambda n: pl.PowerLaw(2.5).ppf(_levels(n)),
    "evenly spaced logarithms": lambda n: np.geomspace(1, 1e6, n),
    "evenly spaced values": lambda n: np.linspace(1, 2, n),
    "the integers 1 to n": lambda n: np.arange(1, n + 1),
    "heavy ties": lambda n: _draws(2, n).round(3),
    "a power law with no body": lambda n: _draws(2.5, n),
    "two power laws joined": lambda n: np.append(
        _draws(1.5, n // 2, 1, 100), _draws(3, n // 2, 100)
    ),
    "lognormal": lambda n: np.random.default_rng(n).lognormal(0, 2, n),
    "five huge outliers": lambda n: np.append(_draws(2.5, n - 5), np.geomspace(1e50, 1e250, 5)),
}
