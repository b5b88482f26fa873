"""A paragraph for a paper: the answer, then the evidence, with the versions and the seed."""

import platform
from importlib.metadata import version

from plcourse.analysis import answer, conclusion, shortcuts
from plcourse.analysis.order import Order
from plcourse.analysis.words import sentences
from plcourse.choice import Choice
from plcourse.csn.comparison import Comparisons
from plcourse.csn.plausibility import GoodnessOfFit
from plcourse.csn.uncertainty import Bootstrap
from plcourse.reporting.summary import pvalue_text
from plcourse.version import __version__


def paragraph(
    choice: Choice,
    test: GoodnessOfFit,
    spread: Bootstrap,
    rivals: Comparisons,
    seed: int,
    order: Order | None,
) -> str:
    """Return the whole paragraph."""
    fit = test.fit
    aside = f" (set aside: {fit.sample.set_aside})" if fit.sample.set_aside else ""
    used = ", ".join(f"{name} {number}" for name, number in versions().items())
    return sentences(
        f"{answer.heading(choice, fit)}.",
        answer.details(choice, fit),
        f"We took the {fit.sample.n:,} observations{aside}",
        order.method if order else "as a random sample." if fit.sample.rows else "as independent.",
        fit.sample.method_sentence,
        answer.method(choice),
        conclusion.method(choice.naming),
        conclusion.in_brief(choice),
        _four_steps(test, spread, rivals),
        shortcuts.method(test, spread),
        f"We used {used} and random seed {seed}.",
    )


def versions() -> dict[str, str]:
    """Return the versions on which a result depends."""
    packages = {name: version(name.lower()) for name in ("NumPy", "SciPy")}
    return {"plcourse": __version__} | packages | {"Python": platform.python_version()}


def _four_steps(test: GoodnessOfFit, spread: Bootstrap, rivals: Comparisons) -> str:
    fit, (low, high) = test.fit, spread.interval("alpha")
    upper = f" and xmax was fixed at {fit.xmax:g}" if fit.xmax is not None else ""
    again = ", xmin being chosen again in each" if fit.xmin_searched else ""
    stop = " (stopped by the rule of Besag and Clifford 1991)" * test.stopped_early
    labels = ", ".join(result.rival.model.label for result in rivals.values())
    return (
        f"For comparison with other studies, we fitted an exact "
        f"{'discrete' if fit.discrete else 'continuous'} power law by maximum likelihood, "
        "following Clauset, Shalizi and Newman (2009, SIAM Review 51, 661–703). Its lower end xmin "
        f"= {fit.xmin:g} was {fit.wording.xmin_origin}{upper}, which left {fit.n_tail:,} "
        f"observations. That fit gave {spread.estimate('alpha'):.2f} (95% percentile interval "
        f"{low:.2f} to {high:.2f}, from {spread.replicates['alpha'].size:,} bootstrap "
        f"replicates{again}). Its Kolmogorov–Smirnov distance was {fit.ks_distance:.4f}, with p = "
        f"{pvalue_text(test.pvalue)} from {test.null_distribution.size:,} semi-parametric "
        f"replicates{again}{stop}; a p of at most 0.1 was taken to rule that fit out. Rivals "
        f"fitted to the same range ({labels}) were compared by Vuong's test or, for the nested "
        "cutoff, the likelihood-ratio test, at the 0.1 level."
    )
