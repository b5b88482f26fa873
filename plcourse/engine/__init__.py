"""The fitting engine that all the methods share. It is internal to the package.

A `Procedure` is the recipe of a fit. `estimate_rows` applies it to every row of a batch, and
`apply_procedure` to one sample, which gives a `Fit`. `Resamples` and `SemiParametric` draw
replicates of a fit, and put them through the same recipe.
`cells` is their shortcut for large samples.

The other parts import the names below from here, and never from the engine's modules.
"""

from plcourse.engine.cells import CELL_SHARE
from plcourse.engine.distances import TWO_SIDED, Convention, QuantileKS
from plcourse.engine.estimation import Estimates, Profile, estimate_rows, profile
from plcourse.engine.fitting import apply_procedure, no_fit_error, refit
from plcourse.engine.notes import degenerate_notes, is_piled_at_top
from plcourse.engine.procedure import Procedure, XminRule, make_procedure, procedure_for
from plcourse.engine.replicates import Replicates, Resamples, SemiParametric
from plcourse.engine.results import Fit, PowerLawFit, checked_fit

__all__ = [
    "CELL_SHARE",
    "TWO_SIDED",
    "Convention",
    "Estimates",
    "Fit",
    "PowerLawFit",
    "Procedure",
    "Profile",
    "QuantileKS",
    "Replicates",
    "Resamples",
    "SemiParametric",
    "XminRule",
    "apply_procedure",
    "checked_fit",
    "degenerate_notes",
    "estimate_rows",
    "is_piled_at_top",
    "make_procedure",
    "no_fit_error",
    "procedure_for",
    "profile",
    "refit",
]
