"""Likelihood-ratio intervals for the parameters of any family."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import chdtri

from plcourse.models import Model
from plcourse.numerics.arrays import Array

_DIRECTIONS, _HALVINGS = 48, 20


def likelihood_interval(
    model: Model, log_terms: Callable[[Model], Array], counts: Array, name: str, level: float
) -> tuple[float, float]:
    """Return the least and greatest value of a parameter whose profile likelihood is high enough.

    The edge of that region is found along rays from the fit, in the family's own coordinates.
    """
    terms, n_free = log_terms(model), len(model.params)
    allowed_drop = chdtri(1, 1 - level) / 2

    def to_the_edge(direction: Array, low: float, high: float) -> Array:
        for _ in range(_HALVINGS):
            middle = math.sqrt(low * high)
            drop = counts @ (terms - log_terms(model.moved(middle * direction)))
            low, high = (middle, high) if -1 < drop <= allowed_drop else (low, middle)
        return low * direction

    with np.errstate(all="ignore"):  # a ray may leave the family
        steps = np.array([1e-3 * to_the_edge(axis, 1e-100, 1e100) for axis in np.eye(n_free)])
        # Scaled by the spread of the scores, the region is nearly a ball.
        scores = np.array([log_terms(model.moved(step)) - terms for step in steps])
        spreads, axes = np.linalg.eigh(scores * counts @ scores.T)
        rays = _around(n_free) @ (axes / np.sqrt(np.fmax(spreads, 1e-16 * spreads[-1]))).T @ steps
        ends = [model.moved(to_the_edge(ray, 1e-12, 1e3)).params[name] for ray in rays]
    return float(np.nanmin(ends)), float(np.nanmax(ends))


def _around(n_free: int) -> Array:
    """Return directions that are spread over the sphere, always the same ones."""
    if n_free <= 2:
        angles = np.linspace(0, 2 * np.pi, _DIRECTIONS if n_free == 2 else 2, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])[:, :n_free]
    return np.random.default_rng(0).normal(size=(_DIRECTIONS * n_free**2, n_free))
