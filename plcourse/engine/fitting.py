"""Applying a procedure to one sample."""

from typing import TypeVar, overload

from plcourse.engine.estimation import estimate_rows
from plcourse.engine.procedure import Procedure
from plcourse.engine.results import Fit, PowerLawFit
from plcourse.inputs.arguments import in_full
from plcourse.inputs.messages import Message, Option, PythonOnly
from plcourse.models import Model, PowerLaw
from plcourse.samples import AnySample

_Fit = TypeVar("_Fit", bound=Fit)


@overload
def apply_procedure(procedure: Procedure, sample: AnySample) -> Fit: ...
@overload
def apply_procedure(procedure: Procedure, sample: AnySample, result: type[_Fit]) -> _Fit: ...
def apply_procedure(
    procedure: Procedure, sample: AnySample, result: type[Fit] | None = None
) -> Fit:
    """Fit one sample, or raise an error that says why it cannot be fitted."""
    found = estimate_rows(procedure, sample.batch, sample)
    if found is None:
        raise no_fit_error(procedure, sample)
    model = found.models.single()
    distance = ks_distance = float(found.distance[0])
    if procedure.distance != procedure.ks:
        tail = procedure.seen(sample.batch).between(model.xmin, model.xmax)
        ks_distance = procedure.ks.between(tail, model).item()
    result = result or (PowerLawFit if procedure.family is PowerLaw else Fit)
    n_tail = int(found.n_tail[0])
    return result(model, sample, n_tail, ks_distance, distance=distance, procedure=procedure)


def refit(fit: Fit, family: type[Model]) -> Fit:
    """Fit a family to the range of another fit, by exact maximum likelihood."""
    xmin, xmax = family.checked_range(fit.xmin, fit.xmax, fit.discrete)
    return apply_procedure(fit.procedure.at(family, xmin, xmax), fit.sample)


def no_fit_error(procedure: Procedure, sample: AnySample) -> ValueError:
    """Explain why the procedure found no tail in the sample."""
    return ValueError(_why_no_fit(procedure, sample))


def _why_no_fit(procedure: Procedure, sample: AnySample) -> str:
    values, inside = sample.batch.values, procedure.seen(sample.batch)
    if reason := procedure.scheme.why_no_fit(inside, procedure.min_tail, procedure.xmin is None):
        return reason
    span = f"the data run from {in_full(values[0])} to {in_full(values[-1])}"
    if values.size == 1:
        return f"The data are constant (all {values[0]:g}); a fit needs two distinct values."
    if procedure.xmin is not None and procedure.xmin > values[-1]:
        return Message(
            "All values lie below ",
            Option("xmin", in_full(procedure.xmin)),
            f": {span}. Lower xmin, or leave it out.",
        )
    if inside.values.size < 2:
        return Message(
            "Fewer than two distinct values lie between ",
            Option("xmin", in_full(procedure.xmin or 0)),
            " and ",
            Option("xmax", in_full(procedure.xmax)),
            f": {span}. Widen the range.",
        )
    if inside.sizes[0] < procedure.min_tail:
        return Message(
            "The search for xmin keeps at least ",
            PythonOnly("min_tail="),
            f"{procedure.min_tail} points, but there are only {inside.sizes[0]}. Give ",
            Option("xmin", None),
            PythonOnly(", or lower min_tail"),
            ".",
        )
    low, high = procedure.limits or (values[0], values[-1])
    return Message(
        f"No observed value from {in_full(low)} to {in_full(high)} leaves {procedure.min_tail} "
        f"points and two distinct values in the tail: {span}. Widen the limits of ",
        Option("xmin", None),
        PythonOnly(", or lower min_tail"),
        ".",
    )
