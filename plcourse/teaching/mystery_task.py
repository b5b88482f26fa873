"""The students' task sheet for the mystery assignment, with its rubric."""

from plcourse.analysis.page import lay_out
from plcourse.choice.naming import MARGIN
from plcourse.reporting.summary import Table

RUBRIC = {
    "Plots": (
        (1, "You show the density, and point out the body and the tail."),
        (1, "You show the CCDF with the fitted laws."),
        (1, "You show the local exponent, and say whether it is level."),
    ),
    "xmin": (
        (1, "You state the rule that chose xmin."),
        (2, "You repeat the fits from a second xmin, and say what changes."),
    ),
    "Fits": (
        (2, "You fit all four laws to the same values."),
        (2, "You test each fit, and say what its p means."),
    ),
    "Comparison": (
        (2, "You compare the likelihoods, and allow for extra parameters."),
        (2, "You say whether chance could explain the differences."),
    ),
    "Intervals": (
        (2, "Your law's parameters have 95% intervals. xmax needs only an estimate."),
        (1, "You say how the intervals were made."),
    ),
    "Conclusion": (
        (1, "It follows from your numbers."),
        (1, "It says of each other law whether you can exclude it."),
        (1, "It gives the range of values that it covers, and claims nothing beyond."),
    ),
}
LABELS = {
    "power_law": "power law",
    "lognormal": "lognormal",
    "cutoff": "power law with cutoff",
    "bounded": "bounded power law",
}
_LAWS = (
    (LABELS["power_law"], "x^(−alpha)", "alpha"),
    (LABELS["lognormal"], "exp(−(ln x − mu)² / (2 sigma²)) / x", "mu, sigma"),
    (LABELS["cutoff"], "x^(−alpha) exp(−lam x)", "alpha, lam"),
    (LABELS["bounded"], "x^(−alpha) up to xmax, and 0 above it", "alpha, xmax"),
)


def points(part: str) -> int:
    """Return what a part of the rubric is worth."""
    return sum(worth for worth, _ in RUBRIC[part])


def task_sheet() -> str:
    """Return the page, which is the same for every student."""
    task = (
        "Your file holds independent measurements, in one column. They need no cleaning. Above "
        "some unknown xmin they follow one of the four laws below. Say which, estimate its "
        "parameters with intervals, and explain what your evidence can and cannot exclude. "
        "Every student has different data."
    )
    laws = Table(
        "The four laws",
        _LAWS,
        "Hand in one notebook that runs from your unchanged file. End it with a conclusion of at "
        "most 200 words.",
        header=("Law", "Its density is proportional to", "Parameters"),
    )
    rubric = Table(
        f"How the {sum(map(points, RUBRIC))} points are given",
        [
            ("" if line else part, str(worth), text)
            for part, criteria in RUBRIC.items()
            for line, (worth, text) in enumerate(criteria)
        ],
        "The points are for your argument. There are none for naming the true law by luck.",
        [
            "Sometimes the data cannot tell two laws apart. Then say so, show the comparison, and "
            "give the parameters of both. That earns full marks.",
            "A sound argument that leads to the wrong law also earns full marks.",
            "A true law fails its test of fit one time in ten, at the level 0.1.",
        ],
        ("Part", "Points", "For full marks"),
    )
    warning = Table(
        "Two warnings",
        [],
        notes=[
            "The report of pl.analyze is not an answer. It does not know that there are only these "
            "four laws, and it never names a bounded power law. It may name a law that is not on "
            "the list, such as a stretched exponential, or no law at all. You may use its plots "
            "and numbers if you explain them. You lose nothing by disagreeing with it.",
            "The xmin of chapter 4 is where a power law fits best. For another law it can be so "
            "high that too few values are left to tell the laws apart. Try a lower xmin too.",
        ],
    )
    methods = (
        "Chapter 4 chooses xmin, chapter 5 tests a fit, and chapter 6 compares laws. Chapters 7 "
        "and 9 deal with an upper bound. pl.fit_model fits the first three laws. For the fourth, "
        "give pl.fit_power_law your largest value as xmax. pl.goodness_of_fit tests any of these "
        "fits. pl.compare cannot compare a bounded law with an unbounded one. For that pair, use "
        "each fit's log_likelihood and the score of chapter 6, and count xmax as a parameter. "
        f"Two scores that differ by less than {MARGIN} are too close to choose between."
    )
    heading = "Which law made your data?"
    return lay_out("The mystery data set", (heading, task), [laws, rubric, warning], methods)
