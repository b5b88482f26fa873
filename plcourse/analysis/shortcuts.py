"""What a report says of the work that it saved on a large sample."""

import math

from plcourse.analysis.words import sentences
from plcourse.csn.plausibility import GoodnessOfFit
from plcourse.csn.uncertainty import Bootstrap
from plcourse.engine import CELL_SHARE
from plcourse.inputs.messages import Message, Option


def note(test: GoodnessOfFit, spread: Bootstrap, has_fewer: bool) -> str:
    """Name the shortcuts, and say how to do without them. It is empty if none was taken."""
    cells = fewer = ""
    if steps := _steps_in_cells(test, spread):
        cells = (
            f"The replicates of {steps} were drawn as counts in narrow cells, which gives "
            "nearly the same results much sooner. The fit to the data is exact."
        )
    if has_fewer:
        n_bootstrap = spread.replicates["alpha"].size
        # The standard error of a normal sample's 2.5% quantile is 2.67 σ/√B.
        error = 2.67 * spread.stderr("alpha") / math.sqrt(n_bootstrap)
        fewer = (
            f"The test used {test.null_distribution.size:,} replicates and the bootstrap "
            f"{n_bootstrap:,}. The Monte Carlo error is {test.mc_error:.2g} in p, and about "
            f"{error:.1g} in each end of the bootstrap's interval for alpha."
        )
    if not (cells or fewer):
        return ""
    taken = sentences("The sample is large.", cells, fewer)
    return Message(f"{taken} For the full work, pass ", Option("n_resamples"), ".")


def method(test: GoodnessOfFit, spread: Bootstrap) -> str:
    """Return the sentence for a paper. The paragraph gives the numbers of replicates anyway."""
    steps = _steps_in_cells(test, spread)
    return steps and (
        f"The replicates of {steps} were drawn as counts in cells, each holding about "
        f"{CELL_SHARE:.1%} of the observations that reach it, and their distances were corrected "
        "for the gaps within the cells."
    )


def _steps_in_cells(test: GoodnessOfFit, spread: Bootstrap) -> str:
    steps = {"the test": test.in_cells, "the bootstrap": spread.in_cells}
    return " and ".join(step for step, in_cells in steps.items() if in_cells)
