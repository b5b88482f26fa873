"""Exam questions for chapter 19: other things called a power law."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


@question("19a", "A regression on ranks")
def rank_regression(rng: np.random.Generator) -> Question:
    # Each case gives the range of z, and the range of its distance from 1 in standard errors.
    cases = {
        "It is ruled out: the tail is heavier than Zipf's.": ((1.25, 1.45), (3, 4)),
        "It is ruled out: the tail is lighter than Zipf's.": ((0.7, 0.82), (3.5, 4.5)),
        "It is not ruled out: the difference could be chance.": (
            pick(rng, [(0.86, 0.91), (1.1, 1.16)]),
            (0.8, 1.2),
        ),
    }
    verdict = pick(rng, list(cases))
    z, distance = (rng.uniform(*ends) for ends in cases[verdict])
    n = 10 * round(0.2 * (distance * z / (z - 1)) ** 2)
    size_on_top = bool(rng.integers(2))
    slope = -round(z if size_on_top else 1 / z, 2)
    z = -slope if size_on_top else -1 / slope
    stated = round(-slope * rng.uniform(0.1, 0.16) / n**0.5, 3)
    error = z * (2 / n) ** 0.5
    axes = (r"$\ln(r - \frac12)$", r"$\ln x$")
    horizontal, vertical = axes if size_on_top else axes[::-1]
    return Question(
        f"A study sorts the {n} largest towns of a country by their population $x$, and gives them "
        f"the ranks $r = 1, 2, \\dots$. It plots {vertical} on the vertical axis, against "
        f"{horizontal} on the horizontal axis. A spreadsheet fits a straight line. It reports the "
        rf"slope ${slope:.2f} \pm {stated:.3f}$, and $R^2 = 0.98$. The rank exponent $z$ is "
        r"defined by $x \propto r^{-z}$.",
        (
            Number(
                r"What is the exponent $\alpha$ of the populations' density? Give two decimals.",
                1 + 1 / z,
                0.015,
                f"With these axes the slope is ${'-z' if size_on_top else '-1/z'}$, so "
                rf"$z = {z:.3f}$. The rank is proportional to the CCDF, so "
                rf"$\alpha = 1 + 1/z = {1 + 1 / z:.3f}$.",
            ),
            Number(
                r"From $n$ values of a power law, maximum likelihood estimates $z$ with the "
                r"standard error $z/\sqrt n$. This regression needs twice as much data for the "
                "same precision. What is the true standard error of its $z$? Give three decimals.",
                error,
                0.04 * error,
                rf"It is $z\sqrt{{2/n}} = {z:.3f}\sqrt{{2/{n}}} = {error:.3f}$. The spreadsheet's "
                "error is far too small, because sorted values are not independent.",
            ),
            Choice(
                "What do these data say about Zipf's value, $z = 1$?",
                (*cases, "It is confirmed: R² shows that the points lie on Zipf's line."),
                verdict,
                rf"The 95% interval for $z$ is ${z:.2f} \pm {1.96 * error:.2f}$. A larger $z$ is a "
                "heavier tail. Sorted values give a high $R^2$ under almost any law.",
            ),
        ),
        {"n": n, "slope": slope, "stated": stated, "vertical": vertical},
    )


_LOW, _HIGH, _RIGHT = "It is too low.", "It is too high.", "It has no bias."
_FLAWS = (
    (
        "Each mass was measured with a large random error, by a factor.",
        _LOW,
        "Noise in x spreads the points sideways, and a wider cloud has a flatter slope.",
    ),
    (
        "The number of seeds is a Poisson count. Many small plants had none, and were dropped.",
        _LOW,
        "Only the lucky small plants are kept. They lift the left end of the line.",
    ),
    (
        "Each number of seeds was measured with a large random error, by a factor.",
        _RIGHT,
        "Least squares allows for independent noise in ln y. It only widens the interval.",
    ),
    (
        "The masses are exact, but they follow a lognormal and fail the test for a power law.",
        _RIGHT,
        "A curve through pairs assumes nothing about the distribution of x.",
    ),
    (
        "On small plants, half of the seeds were overlooked. On large plants, none were.",
        _HIGH,
        "The left end of the line is lowered and the right end is not, so the line is too steep.",
    ),
)


@question("19b", "Trees and their leaves")
def pairs(rng: np.random.Generator) -> Question:
    bends = {
        "The line will probably forecast too much.": -0.12,
        "The line will probably forecast too little.": 0.12,
        "The plot shows no bend, but it cannot vouch for that mass.": 0.0,
    }
    forecast = pick(rng, list(bends))
    log_x = np.linspace(0, 4, 60) + rng.uniform(-0.03, 0.03, 60)
    curve = rng.uniform(0.55, 0.85) * log_x + bends[forecast] * (log_x - 2) ** 2
    while True:
        log_y = rng.uniform(-0.5, 0.3) + curve + rng.normal(0, 0.07, 60)
        if abs(np.polyfit(log_x, log_y, 2)[0] - bends[forecast]) < 0.006:
            break
    b, intercept = (float(value) for value in np.polyfit(log_x, log_y, 1))
    ends = 10 ** (intercept + b * np.array([0, 4]))
    flaw, effect, reason = pick(rng, _FLAWS)

    def draw(ax: Axes) -> None:
        ax.loglog(10**log_x, 10**log_y, "ko", markerfacecolor="white")
        ax.loglog([1, 10_000], ends, "k-", linewidth=1.2)
        ax.set(xlabel="mass x (kilograms)", ylabel="leaf area y (square metres)")
        ax.grid(color="0.8")

    return Question(
        "A study measures the mass $x$ and the leaf area $y$ of 60 separate trees. The plot shows "
        r"them with the least-squares line for $\ln y = \ln c + b \ln x$.",
        (
            Number(
                "Read the exponent $b$ from the line. Give two decimals.",
                b,
                0.05,
                f"The line rises from {ends[0]:.2g} at $x = 1$ to {ends[1]:,.0f} at $x = 10^4$. "
                f"That is {4 * b:.2f} decades in 4 decades, so $b = {b:.2f}$.",
            ),
            Choice(
                "The authors extend the line to a tree of 200,000 kilograms. What does the plot "
                "say about this forecast?",
                (*bends, "The line is safe there, since it follows the trees so closely."),
                forecast,
                "Look at the residuals. If both ends lie below the line, the curve bends down, and "
                "the line is too high beyond them. If both lie above it, the line is too low. "
                "Even with no bend, a curve describes only the range that was measured.",
            ),
            Choice(
                "Another study fits such a line to the number of seeds of many plants, against "
                f"their mass. The true relation is a power law with $b = 0.8$. {flaw} What is "
                "true of its estimate of $b$?",
                (_LOW, _HIGH, _RIGHT),
                effect,
                reason,
            ),
        ),
        {"x": 10**log_x, "y": 10**log_y},
        Plot(draw, "Leaf area against mass on log-log axes, with a fitted straight line."),
    )


_KINDS = {
    "A distribution: fit α by maximum likelihood, and test the fit.": (
        "each page's number of requests, against its place in the list of popular pages",
        "the number of files of each size, against the size",
        "One number was measured on each item. The other axis comes from sorting or counting.",
    ),
    "A growth curve: report its local slope, and distrust a regression's error.": (
        "the number of different visitors so far, against the number of requests so far",
        "the number of different errors logged so far, against the days since the start",
        "One total is read again and again, so each point contains all the earlier ones.",
    ),
    "A curve through pairs: regress the logarithms, and check the residuals.": (
        "the time taken to send each of 300 files, against the size of the file",
        "the number of links on each of 300 pages, against the length of the page",
        "Two numbers were measured on each item, so the points are independent if the items are.",
    ),
    "A spectrum: regress the raw values, on a range that you state.": (
        "the strength of the waves in the hourly traffic, against their frequency",
        "the variance of the server's load at each frequency, against the frequency",
        "One series in time was split into frequencies.",
    ),
}


@question("19c", "The log of a web server")
def server_log(rng: np.random.Generator) -> Question:
    n, pages = 1000 * int(rng.integers(60, 200)), int(rng.integers(6000, 12_000))
    once = round(pages * rng.uniform(0.3, 0.65))
    more = 500 * int(rng.integers(2, 5))
    kind = pick(rng, list(_KINDS))
    plotted, reason = pick(rng, _KINDS[kind][:2]), _KINDS[kind][2]
    series = {
        "The series has slow waves, and its values have a heavy tail.": (True, True),
        "The series has slow waves, and its values have a light tail.": (True, False),
        "The series is like white noise, and its values have a heavy tail.": (False, True),
        "The series is like white noise, and its values have a light tail.": (False, False),
    }
    verdict = pick(rng, list(series))
    has_waves, is_heavy = series[verdict]
    beta = round(rng.uniform(0.6, 1.1) if has_waves else rng.uniform(0.01, 0.04), 2)
    largest = int(rng.integers(300, 900)) if is_heavy else between(rng, 1.8, 3, 1)
    return Question(
        f"The log of a web server holds {n:,} requests, for {pages:,} different pages. Of these "
        f"pages, {once:,} were requested exactly once.",
        (
            Number(
                "Suppose that the order of the requests does not matter. How many pages that are "
                f"not yet in the log do you expect in the next {more:,} requests? Give a whole "
                "number.",
                more * once / n,
                max(1, 0.03 * more * once / n),
                "The last request was for a new page if that page occurs only once. So new pages "
                rf"now arrive at the rate $V_1/n = {once}/{n}$. In {more:,} requests that gives "
                f"{more * once / n:.1f}.",
            ),
            Choice(
                f"A colleague plots {plotted}. On log-log axes the points lie near a straight "
                "line. What kind of plot is this, and how should she treat it?",
                tuple(_KINDS),
                kind,
                reason,
            ),
            Choice(
                "A second log has the response time of a server in each of 50,000 minutes. Its "
                rf"spectrum follows $S(f) \propto f^{{-\beta}}$, with $\beta = {beta:.2f}$ and a "
                f"standard error of 0.04. The largest time is {largest} times the median. What do "
                "these facts suggest?",
                tuple(series),
                verdict,
                r"White noise has $\beta = 0$, and a clearly positive $\beta$ means that the slow "
                "waves are the strongest. The spectrum says nothing about the tail. For that, "
                f"look at the largest value, which is {largest} times the median. Even an "
                "exponential tail would give about 16 times.",
            ),
        ),
        {"n": n, "pages": pages, "once": once, "more": more}
        | {"beta": beta, "error": 0.04, "minutes": 50_000, "largest": largest},
    )
