"""A model answer in words and figures. Only `truth_table` knows the truth."""

import math
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from plcourse import plots
from plcourse.analysis import analyze
from plcourse.analysis.page import Picture, lay_out
from plcourse.choice.naming import LARGEST_MISFIT, MARGIN
from plcourse.extremes.local import local_exponent
from plcourse.numerics.thresholds import SIGNIFICANCE
from plcourse.plots.axes import DATA_GREY
from plcourse.reporting.summary import Table, number, pvalue_text, with_pvalue
from plcourse.teaching.assignments import Mystery, parameters
from plcourse.teaching.mystery_answer import (
    N_RESAMPLES,
    SAFETY_SHARE,
    Answer,
    Evidence,
    solve_by_ks,
)
from plcourse.teaching.mystery_task import LABELS, points


def answer_page(title: str, answer: Answer, task: Mystery) -> str:
    """Return the page that a marker reads beside a student's work."""
    parts: list[Table | Picture] = [
        truth_table(answer, task),
        routes_table(answer),
        plots_table(answer),
        Picture(
            "Left: the four fits over the CCDF. Right: the local exponent. It is level for a power "
            "law, climbs steadily for a lognormal, and turns up before a cutoff or a bound.",
            (partial(_draw_fits, answer), partial(_draw_local_exponent, answer)),
        ),
        Picture(
            "Left: the density of all the values. Right: the best law's misfit from each start.",
            (partial(_draw_density, answer), partial(_draw_starts, answer)),
        ),
        start_table(answer),
        fits_table(answer),
        comparison_table(answer),
        intervals_table(answer),
        conclusion_table(answer),
    ]
    methods = (
        "Only the first table uses more than the student's file. The fits are by maximum "
        "likelihood. The misfit is √n times the KS distance, and the score is the log-likelihood "
        "less ½ ln n for each parameter (chapter 6). The tests of fit hold xmin and xmax fixed, "
        "and stop early once p is clearly large. The power law and the cutoff are compared by the "
        "nested test. For the power law and the bounded one, p is the chance that the fitted power "
        "law gives no value above the largest. Other pairs get Vuong's test. The interval of a "
        "power law's alpha comes from its standard error. That of xmax ends where only 5% of "
        "samples would have so small a largest value. The others come from the profile likelihood."
    )
    return lay_out(title, (headline(answer), _opening(answer)), parts, methods)


def headline(answer: Answer) -> str:
    """Name the law, or all those that the data cannot tell apart."""
    return _laws(answer).capitalize() + (": the data cannot tell which" if answer.close else "")


def routes_table(answer: Answer) -> Table:
    """Show the marker where other reasonable choices lead on these data."""
    values = np.asarray(answer.fit.sample)
    routes = {
        "this answer": answer,
        "half its tail": answer.upper_half,
        "chapter 4's rule": solve_by_ks(values),
    }
    rows = [
        (route, number(one.fit.xmin, 3), f"{one.fit.n_tail:,}", _laws(one))
        for route, one in routes.items()
    ]
    # The name does not depend on the replicates.
    name = analyze(values, n_resamples=10, rng=1, progress=False).best_model
    law = f"the {LABELS.get(name, name.replace('_', ' '))}" if name else "no law"
    reading = (
        "Each of these can earn full marks. From another xmin, a student's estimates will differ "
        f"from those below. A student who runs pl.analyze sees it name {law}."
    )
    if name and name not in LABELS:
        reading += " That is not one of the four laws, so it is not an answer to the task."
    header = "xmin from", "xmin", "values", "the comparison gives"
    return Table("For the marker: other choices of xmin", rows, reading, header=header)


def plots_table(answer: Answer) -> Table:
    """Read the plots, with the local exponent pooled into three bands."""
    values, xmin = np.asarray(answer.fit.sample), answer.fit.xmin
    inner = np.quantile(values[values >= xmin], [0.7, 0.97])
    bands = local_exponent(answer.fit.sample, [xmin, *inner, math.inf])
    (low, high), (first, middle, last) = bands.interval(), (f"{one:.2f}" for one in bands.alpha)
    trend = (
        "So it rises, which speaks against a plain power law."
        if max(low[1:]) > high[0]
        else "So it falls, which none of the four laws does except by chance."
        if min(high[1:]) < low[0]
        else "So it is level within its errors, as for a power law."
    )
    reading = (
        "The density rises to a peak, and then falls. The rising part is the body, which none of "
        f"the four laws describes. The local exponent is {first} from {number(xmin, 3)} to "
        f"{number(inner[0], 3)}. It is {middle} from there to {number(inner[1], 3)}, and {last} "
        f"above that. {trend}"
    )
    return Table(_part("Plots"), [], reading)


def start_table(answer: Answer) -> Table:
    """Say how xmin was chosen."""
    start, fit, half = answer.start, answer.fit, answer.upper_half
    kind = half.leader
    found = (
        f"The lowest start with a misfit of at most {LARGEST_MISFIT} is {number(start.value, 3)}."
        if start.misfit <= LARGEST_MISFIT
        else f"No start has a misfit of at most {LARGEST_MISFIT}, so treat every fit with caution. "
        f"The misfit is smallest from {number(start.value, 3)}."
    )
    reading = (
        "We raise the start in steps of 5% of the values, and fit the four laws from each. "
        f"{found} A little of the body can pass this check and bias the fit. So we leave out "
        f"another {SAFETY_SHARE:.0%} of the values, and use xmin = {number(fit.xmin, 3)}. "
        f"As a check, we start at {number(half.fit.xmin, 3)}, which halves the tail. "
        f"The best score is {'still' if kind == answer.leader else 'then'} that of the "
        f"{LABELS[kind]}, with {_listed(parameters(half.fit))}."
    )
    return Table(_part("xmin"), [], reading)


def fits_table(answer: Answer) -> Table:
    """List the four fits and their tests."""
    rows = []
    for kind, fit in answer.fits.items():
        test = answer.tests[kind]
        found = "nearly a power law" if fit.model.at_limit else _listed(parameters(fit))
        outcome = "ruled out" if test.ruled_out else "not ruled out"
        rows.append((LABELS[kind], found, f"{test.pvalue:.3f}", outcome))
    reading = (
        f"A law is ruled out if p ≤ {SIGNIFICANCE}. Each test has at most {N_RESAMPLES} "
        "replicates, so its p is rough."
    )
    if answer.tests[answer.leader].ruled_out:
        reading += (
            f" The {LABELS[answer.leader]} has the best score, yet it fails this test. A true law "
            "does so one time in ten, and one of the four is true. So we keep it, with more doubt."
        )
    return Table(_part("Fits"), rows, reading, header=("law", "estimates", "p", "test of fit"))


def comparison_table(answer: Answer) -> Table:
    """Compare each rival with the law that has the best score."""
    rows = [
        (
            LABELS[kind],
            f"{answer.behind(kind):.1f}",
            f"{answer.fit.log_likelihood - answer.fits[kind].log_likelihood:z.1f}",
            pvalue_text(answer.pvalues[kind]),
        )
        for kind in sorted(answer.pvalues, key=answer.behind)
    ]
    best = LABELS[answer.leader]
    reading = (
        f"The {best} has the best score, which allows for the number of parameters. A positive "
        f"log ratio favours it. The sign of the ratio can be trusted if p ≤ {SIGNIFICANCE}. "
        f"A rival whose score is lower by less than {MARGIN} does almost as well."
    )
    header = "rival", "score lower by", "log ratio", "p"
    return Table(_part("Comparison"), rows, reading, header=header)


def intervals_table(answer: Answer) -> Table:
    """Give the parameters of every law that the headline names."""
    rows = [
        (LABELS[kind], name, number(parameters(answer.fits[kind])[name]), _span(*ends))
        for kind, intervals in answer.intervals.items()
        for name, ends in intervals.items()
    ]
    reading = "The intervals take xmin as given. The last section says how they were made."
    header = "law", "parameter", "estimate", "95% interval"
    return Table(_part("Intervals"), rows, reading, header=header)


def conclusion_table(answer: Answer) -> Table:
    """Say of each rival whether the data exclude it."""
    notes = [_about_rival(answer, kind) for kind in answer.pvalues]
    notes.append(f"The data end at {number(answer.fit.largest)}. They test no law beyond that.")
    return Table(_part("Conclusion"), [], f"{headline(answer)}. {_opening(answer)}", notes)


def truth_table(answer: Answer, task: Mystery) -> Table:
    """Put the truth beside the answer."""
    law = LABELS[task.kind]
    side = "in the tail" if answer.fit.xmin >= task.model.xmin else "in the body"
    rows = [("xmin", number(task.model.xmin), f"{number(answer.fit.xmin, 3)}, {side}")]
    for name, value in task.true_parameters().items():
        found = "no interval"
        if task.kind in answer.intervals:
            low, high = answer.intervals[task.kind][name]
            found = f"{_span(low, high)}, which {'covers' if low <= value <= high else 'misses'} it"
        rows.append((name, number(value), found))
    reading = (
        "This answer names the true law."
        if task.kind == answer.leader and not answer.close
        else "The true law is among those that this answer names."
        if task.kind in answer.intervals
        else "These data mislead. A student who argues as below has earned full marks."
    )
    return Table(
        f"For the marker: the truth is a {law}", rows, reading, header=("", "truth", "this answer")
    )


def _part(name: str) -> str:
    return f"{name} ({points(name)} points)"


def _laws(evidence: Evidence) -> str:
    return " or ".join(f"a {LABELS[kind]}" for kind in evidence.named)


def _opening(answer: Answer) -> str:
    fit = answer.fit
    return (
        f"This describes the {fit.n_tail:,} largest of the {fit.sample.n:,} values, from "
        f"{number(fit.xmin, 3)} to {number(fit.largest)}. The {LABELS[answer.leader]} has the "
        f"best score, with {_listed(parameters(fit))}."
    )


def _about_rival(answer: Answer, kind: str) -> str:
    law, fit, p = LABELS[kind], answer.fits[kind], answer.pvalues[kind]
    if kind in answer.close:
        reason = (
            f"Its score is lower by only {answer.behind(kind):.1f}."
            if answer.behind(kind) < MARGIN
            else f"Chance could explain its lower likelihood {with_pvalue(p)}."
        )
        if answer.tests[kind].ruled_out and not answer.tests[answer.leader].ruled_out:
            reason += " It does fail its own test of fit, which counts against it."
        return f"A {law} cannot be excluded. {reason}"
    if answer.leader != "power_law":
        return f"The data are against a {law}. Its likelihood is clearly lower {with_pvalue(p)}."
    gain = (
        f"There is a weak sign of a {law} {with_pvalue(p)}, too weak to pay for a parameter."
        if p <= SIGNIFICANCE
        else f"A {law} is not needed {with_pvalue(p)}."
    )
    if kind == "lognormal":
        limit = f"sigma of about {number(fit.interval('sigma')[0], 2)}"
    elif kind == "cutoff":
        scale = 1 / fit.interval("lam")[1]
        limit = f"1/lam of about {number(float(f'{scale:.2g}'))}"
    else:
        limit = f"xmax of {number(fit.largest)}"
    return f"{gain} One with {limit} or more cannot be excluded."


def _listed(values: dict[str, float]) -> str:
    return ", ".join(f"{name} = {number(value)}" for name, value in values.items())


def _span(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}" if math.isfinite(high) else f"{number(low)} or more"


def _draw_density(answer: Answer, ax: Axes) -> None:
    plots.density(answer.fit.sample, ax=ax, color=DATA_GREY)
    ax.axvline(answer.fit.xmin, color="C1", linestyle="--", label="xmin")
    ax.set_xlabel("size")
    ax.legend()


def _draw_starts(answer: Answer, ax: Axes) -> None:
    values, _, misfits = zip(*answer.starts, strict=True)
    ax.plot(values, misfits, "o-", color=DATA_GREY)
    ax.axhline(LARGEST_MISFIT, color="C0", linestyle=":", label="largest misfit allowed")
    ax.axvline(answer.fit.xmin, color="C1", linestyle="--", label="xmin")
    ax.set(xlabel="start", ylabel="misfit", ylim=(0, None))
    ax.legend()


def _draw_fits(answer: Answer, ax: Axes) -> None:
    plots.ccdf(answer.fit.sample, ax=ax, color=DATA_GREY, label="data")
    for (kind, fit), dashes in zip(answer.fits.items(), ("-", "--", "-.", ":"), strict=True):
        plots.fit(fit, data=False, ax=ax, label=LABELS[kind], linestyle=dashes)
    ax.set(xlabel="size", xlim=(answer.fit.xmin / 2, None))


def _draw_local_exponent(answer: Answer, ax: Axes) -> None:
    plots.local_exponent(answer.fit.sample, ax=ax)
    # Just before a bound the exponent is so large that it would flatten all the rest.
    ax.set(xlabel="size", xlim=(answer.fit.xmin / 2, None), ylim=(1, min(ax.get_ylim()[1], 8)))
