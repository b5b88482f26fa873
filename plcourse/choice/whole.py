"""Both choices for one sample, and whether they rest on its largest value."""

from contextlib import suppress
from dataclasses import dataclass

from plcourse.choice.contest import contests
from plcourse.choice.naming import Naming, decide
from plcourse.choice.rule import Finding, find_exponent
from plcourse.engine import PowerLawFit, apply_procedure
from plcourse.extremes.top import TopCheck, check_top


@dataclass(frozen=True)
class Choice:
    """The exponent, the family, and how the leading family meets the largest values."""

    finding: Finding
    naming: Naming
    top: TopCheck | None
    without_largest: "Choice | None" = None


def choose(fit: PowerLawFit, dependence: float = 1) -> Choice:
    """Decide for the sample of a fit, and again without its largest value."""
    fits = [fit]
    with suppress(ValueError):  # what is left may be too little to fit
        fits.append(apply_procedure(fit.procedure, fit.sample.without_largest(), PowerLawFit))
    whole, *reduced = contests(*fits)
    naming, other = decide(whole, dependence=dependence), None
    if naming.n_starts and reduced:
        with suppress(ValueError):
            renamed = decide(reduced[0], hits=2, dependence=dependence)
            other = Choice(find_exponent(fits[1], renamed), renamed, None)
    top = None if naming.leader is None else check_top(naming.leader)
    return Choice(find_exponent(fit, naming), naming, top, other)
