"""The families that can be asked for by name."""

import inspect

from plcourse.inputs.arguments import one_of
from plcourse.inputs.messages import Option, refusal
from plcourse.models.base import Model
from plcourse.models.cutoff import Cutoff
from plcourse.models.exponential import Exponential
from plcourse.models.generalized_pareto import GeneralizedPareto
from plcourse.models.lognormal import Lognormal
from plcourse.models.poisson import Poisson
from plcourse.models.power_law import PowerLaw
from plcourse.models.stretched_exponential import StretchedExponential

FAMILIES: dict[str, type[Model]] = {
    family.name: family
    for family in (
        PowerLaw,
        Exponential,
        Lognormal,
        StretchedExponential,
        Cutoff,
        Poisson,
        GeneralizedPareto,
    )
}


def find_family(option: str, given: object, discrete: bool) -> type[Model]:
    """Return the family that the argument `option` names or is, if it suits the data."""
    if isinstance(given, str):
        family = FAMILIES[one_of(option, given, FAMILIES)]
    elif isinstance(given, type) and issubclass(given, Model):
        family = given
    else:
        raise ValueError(
            f"{option} is a {type(given).__name__} object, but must be the name of a family, such "
            "as 'lognormal', or a subclass of Model. Its parameters will be fitted."
        )
    if inspect.isabstract(family):
        missing = ", ".join(sorted(family.__abstractmethods__))
        raise TypeError(
            f"The family {family.__name__} does not define {missing}. The simplest way to write a "
            "family is to subclass plcourse.models.CustomModel."
        )
    if family.integers_only and not discrete:
        raise refusal(
            f"The model {family.name!r} is for integers, but the data are treated as continuous. "
            "Choose another model, or pass ",
            Option("discrete", "True"),
            " if they are counts.",
        )
    return family
