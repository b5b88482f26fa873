"""The log-likelihood ratio over samples from a fitted model."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from plcourse.engine import Fit, Procedure, SemiParametric, refit
from plcourse.inputs.messages import Option, refusal
from plcourse.models import Model, PowerLaw
from plcourse.numerics.arrays import Array, read_only
from plcourse.numerics.batch import Batch
from plcourse.numerics.resampling import replicate


def null_ratios(
    fit: Fit, rivals: Sequence[type[Model]], n_resamples: int, **options: Any
) -> list[Array]:
    """Return each rival's ratios. All rivals see the same replicates, with xmin found anew."""
    if type(fit.procedure) is not Procedure:  # its replicates would have their own xmax
        fit = refit(fit, type(fit.model))
    source = SemiParametric(fit)
    simulate = partial(_ratios, source, rivals)
    table = replicate(simulate, n_resamples, values_each=source.values_each, **options)
    columns = [read_only(column[np.isfinite(column)]) for column in table.T]
    if not all(column.size for column in columns):
        raise refusal(
            f"None of the {n_resamples} replicates could be fitted, because the tail has so few "
            "distinct values. Raise ",
            Option("n_resamples", None),
            ", or lower xmin.",
        )
    return columns


def _ratios(
    source: SemiParametric, rivals: Sequence[type[Model]], size: int, rng: np.random.Generator
) -> Array:
    batch, found = source.fitted(size, rng)
    if found is None:
        return np.empty((0, len(rivals)))
    procedure = source.procedure
    xmin = np.broadcast_to(found.models.xmin, found.rows.shape)
    seen = procedure.seen(batch).rows(found.rows)
    tails = seen.where(seen.values >= seen.spread(xmin))
    with np.errstate(all="ignore"):  # a replicate that overflows is left out
        first, *others = (
            procedure.at(family, None, procedure.xmax).models_for(tails, xmin)
            for family in (procedure.family, *rivals)
        )
        return np.column_stack([_ratio(procedure, first, other, tails) for other in others])


def _ratio(procedure: Procedure, first: Model, other: Model, tails: Batch) -> Array:
    terms = procedure.log_terms(first, tails) - procedure.log_terms(other, tails)
    is_straight = [model.at_limit | isinstance(model, PowerLaw) for model in (first, other)]
    return np.where(is_straight[0] & is_straight[1], 0, tails.effective_sizes * tails.mean(terms))
