"""Newton's method for many two-parameter likelihoods at once.

The two parameters, called rate and shape, trade off against each other: when one rises, the other
can nearly make up for it. So the likelihood is a narrow ridge. Each round does four things.

1. Evaluate the likelihood on a small 3 × 3 grid that lies along the ridge.
2. Fit a quadratic surface to those nine values, by finite differences.
3. Try the step to the top of that surface, and some shorter ones. Keep the best.
4. Resize the grid to suit the curvature just found.

"Across" the ridge means changing the rate alone. "Along" it means changing the shape, together with
as much rate as keeps to the crest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from plcourse.numerics.arrays import Array

Objective = Callable[[Array, Array], Array]

_PROBE = 1e-3  # the spacing of the grid, in standard errors of one observation
_OFFSETS = np.array([-1.0, 0.0, 1.0])
_FRACTIONS = np.array([1.0, 0.5, 0.1, 0.01])[:, None]
_SETTLED = 1e-12  # a smaller gain in the mean log-likelihood ends the climb
_WORTH_RETRYING = 1e-9  # a failed step that promised more than this is tried again, shorter
_MOST_RETRIES = 3
_MOST_STEPS = 200


class _Grid(NamedTuple):
    """The spacing of the grid in each direction, and the direction of the ridge."""

    across: Array
    along: Array
    rate_per_shape: Array


class _Surface(NamedTuple):
    """A quadratic surface, in units of the grid's spacing. A curvature is −(second derivative)."""

    height: Array
    slope_across: Array
    slope_along: Array
    curvature_across: Array
    curvature_along: Array
    crest_shift: Array  # how far across the crest moves for one step along


def maximise(
    objective_for: Callable[[Array], Objective],
    rate: Array,
    shape: Array,
    scale: Array,
    rate_per_shape: float,
) -> tuple[Array, Array, Array]:
    """Maximise over any rate and a positive shape; return both, and the maxima.

    ``objective_for(rows)`` gives the function for those problems, with them on its last axis.
    `scale` is a rough standard error of the rate for one observation. `rate_per_shape` is a first
    guess at the direction of the ridge.
    """
    rows = np.arange(rate.size)
    rate, shape, value = rate.copy(), shape.copy(), np.empty(rate.size)
    grid = _Grid(_PROBE * scale, _PROBE * shape, np.full(rate.size, rate_per_shape))
    failures = np.zeros(rate.size, dtype=np.intp)
    objective = objective_for(rows)
    for _ in range(_MOST_STEPS):
        surface = _fit_surface(objective, rate[rows], shape[rows], grid)
        ridge = grid.rate_per_shape + surface.crest_shift * grid.across / grid.along
        grid = grid._replace(rate_per_shape=ridge)
        rate_step, shape_step, promised = _step_to_top(surface, grid, shape[rows])

        fractions = _FRACTIONS * 0.1 ** failures[rows]
        rates, shapes = rate[rows] + fractions * rate_step, shape[rows] + fractions * shape_step
        trials = np.fmax(objective(rates, shapes), -np.inf)  # NaN means an impossible model
        best = trials.argmax(axis=0), np.arange(rows.size)
        gain = trials[best] - surface.height
        better = gain > 0
        rate[rows[better]], shape[rows[better]] = rates[best][better], shapes[best][better]
        value[rows] = np.fmax(trials[best], surface.height)

        grid = _resized(grid, surface, shape[rows])
        failures[rows] = np.where(gain > _SETTLED, 0, failures[rows] + 1)
        climbing = failures[rows] <= np.where(promised > _WORTH_RETRYING, _MOST_RETRIES, 0)
        if not climbing.any():
            break
        if not climbing.all():
            rows, grid = rows[climbing], _Grid(*(part[climbing] for part in grid))
            objective = objective_for(rows)
    return rate, shape, value


def _fit_surface(objective: Objective, rate: Array, shape: Array, grid: _Grid) -> _Surface:
    shifts = _OFFSETS[:, None, None] * grid.along
    rates = rate + _OFFSETS[:, None] * grid.across + grid.rate_per_shape * shifts
    f = objective(rates, shape + shifts)  # f[i, j] is i steps along and j across; f[1, 1] is here

    slope_across, slope_along = (f[1, 2] - f[1, 0]) / 2, (f[2, 1] - f[0, 1]) / 2
    curvature_across = np.fmax(2 * f[1, 1] - f[1, 2] - f[1, 0], 1e-15)
    curvature_along = 2 * f[1, 1] - f[2, 1] - f[0, 1]
    mixed_derivative = (f[2, 2] - f[2, 0] - f[0, 2] + f[0, 0]) / 4
    # A mixed derivative means that the grid does not lie quite along the ridge. Measure the slope
    # and the curvature along the true crest instead; the two directions are then independent.
    crest_shift = mixed_derivative / curvature_across
    slope_along = slope_along + crest_shift * slope_across
    curvature_along = np.fmax(curvature_along - crest_shift**2 * curvature_across, 1e-18)
    return _Surface(
        f[1, 1], slope_across, slope_along, curvature_across, curvature_along, crest_shift
    )


def _step_to_top(surface: _Surface, grid: _Grid, shape: Array) -> tuple[Array, Array, Array]:
    """Return Newton's step in rate and in shape, and the gain that the surface promises."""
    shape_step = grid.along * surface.slope_along / surface.curvature_along
    shape_step = np.clip(shape_step, -0.9 * shape, 9 * shape)  # at most a factor of ten
    to_crest = grid.across * surface.slope_across / surface.curvature_across
    gain_across = surface.slope_across**2 / surface.curvature_across
    gain_along = surface.slope_along * shape_step / grid.along
    return to_crest + grid.rate_per_shape * shape_step, shape_step, (gain_across + gain_along) / 2


def _resized(grid: _Grid, surface: _Surface, shape: Array) -> _Grid:
    """Space the grid by `_PROBE` standard errors; a standard error is 1/√curvature."""
    return grid._replace(
        across=grid.across * np.minimum(_PROBE / np.sqrt(surface.curvature_across), 10),
        along=np.minimum(grid.along * _PROBE / np.sqrt(surface.curvature_along), 0.01 * shape),
    )
