"""Exam questions for chapter 14: rounded and binned data."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from plcourse import BinnedSample, fit_power_law
from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question

_SHORTCUTS = {
    "It settles below the true α.": (
        "replaces each value by the midpoint of its class, and uses the formula for exact values",
        "Most values lie below the midpoint. So they are made too large, and the tail too heavy.",
    ),
    "It settles above the true α.": (
        "replaces each value by the lower edge of its class, and uses the formula for exact values",
        "Every value is made too small, so the tail looks too light.",
    ),
    "It settles on the true α, but is noisier than your estimate.": (
        "joins the classes in pairs, and maximises the likelihood of these wider bins",
        "The likelihood of bins is right for any bins. Wider bins only lose some information.",
    ),
}


@question("14a", "A table of size classes")
def size_classes(rng: np.random.Generator) -> Question:
    factor, start = int(rng.integers(2, 5)), pick(rng, [5, 10, 20])
    counts = np.zeros(0, dtype=np.int64)
    while not 4 <= len(counts) <= 6:
        numbers = rng.geometric(1 - rng.uniform(0.2, 0.4), int(rng.integers(120, 300))) - 1
        counts = np.bincount(numbers)
    edges = [start * factor**j for j in range(len(counts) + 1)]
    n, mean = len(numbers), float(numbers.mean())
    alpha = float(1 + np.log1p(1 / mean) / np.log(factor))
    j = int(rng.integers(1, 3))
    q = mean / (1 + mean)
    expected = n * (q**j - q ** (j + 1))
    outcome = pick(rng, list(_SHORTCUTS))
    shortcut, reason = _SHORTCUTS[outcome]
    table = "\n".join(f"| {edges[i]:,} to {edges[i + 1]:,} | {h} |" for i, h in enumerate(counts))
    return Question(
        f"A study counts {n} lakes in classes of area. It found no larger lake.\n\n"
        f"| Area (hectares) | Lakes |\n|---|--:|\n{table}\n\n"
        r"If each edge is $c$ times the one before, the likelihood of the bins is highest at "
        r"$\hat\alpha = 1 + \ln(1 + 1/\bar j)/\ln c$. Here $\bar j$ is the mean bin number of the "
        "observations, and the first bin has the number 0.",
        (
            Number(
                r"Estimate $\alpha$. Give two decimals.",
                alpha,
                0.02,
                rf"Here $c = {factor}$ and $\bar j = {numbers.sum()}/{n} = {mean:.4f}$. "
                rf"So $\hat\alpha = {alpha:.3f}$.",
            ),
            Number(
                f"How many lakes does the fitted law expect in the class from {edges[j]} to "
                f"{edges[j + 1]}? Give one decimal.",
                expected,
                0.03 * expected,
                f"The fitted CCDF is {q**j:.4f} at the lower edge, and {q ** (j + 1):.4f} at the "
                f"upper edge. The difference, times {n}, is {expected:.1f}.",
            ),
            Choice(
                f"A colleague {shortcut}. He keeps the start at {start}. Suppose that the areas "
                "follow a power law. What does his estimate do as the sample grows?",
                (*_SHORTCUTS, "It settles on the true α, and is less noisy than your estimate."),
                outcome,
                reason,
            ),
        ),
        {"edges": edges, "counts": counts, "bin": j},
    )


@question("14b", "A catalogue of earthquakes")
def catalogue(rng: np.random.Generator) -> Question:
    n = 40_000
    exact = 2.75 + rng.exponential(1 / (rng.uniform(0.8, 1.25) * np.log(10)), n)
    tenths = np.rint(10 * exact).astype(np.int64)
    plans = {
        "Fit the bins of 0.1, from magnitude 2.8 upwards.": (
            tenths,
            "The counts fall along one straight line from the start, with no heaps.",
        ),
        "Fit the bins of 0.1, but only from about magnitude 4 upwards.": (
            tenths[exact > rng.uniform(2.7, 3.8, n)],
            "At the left the counts lie far below the line of the others. Small earthquakes "
            "were missed, and including that range would make b too low.",
        ),
        "Fit bins of 0.5 that are centred on 3.0, 3.5, 4.0 and so on.": (
            np.where(rng.random(n) < 0.25, 5 * np.rint(2 * exact).astype(np.int64), tenths),
            "The counts are heaped at multiples of 0.5, so some magnitudes were rounded to 0.5. "
            "Bins of 0.5 around the heaps are right for both kinds of record.",
        ),
    }
    plan = pick(rng, list(plans))
    recorded, reason = plans[plan]
    steps, counts = np.unique(recorded, return_counts=True)
    mean = round(float(recorded[recorded >= 43].mean() / 10), 3)
    b = float(1 / ((mean - 4.25) * np.log(10)))

    def draw(ax: Axes) -> None:
        ax.semilogy(steps / 10, counts, "ko")
        ax.set(xlabel="reported magnitude", ylabel="number of earthquakes")
        ax.grid(color="0.85")

    return Question(
        "A catalogue gives magnitudes to one decimal place, from 2.8 upwards. The plot shows how "
        "many earthquakes have each magnitude.",
        (
            Choice(
                "You want to estimate the b-value and to test the fit. Which plan uses as much of "
                "the information as can be trusted?",
                (*plans, "Fit the magnitudes as exact values, from 2.8 upwards."),
                plan,
                reason + " Rounded magnitudes must not be tested as exact values.",
            ),
            Number(
                "For a quick estimate, take the earthquakes with a reported magnitude of 4.3 or "
                rf"more. Their mean magnitude is $\bar m = {mean:.3f}$. For exact magnitudes from "
                r"$m_0$ upwards, $\hat b = 1/((\bar m - m_0)\ln 10)$. Estimate $b$, allowing for "
                "the rounding to 0.1. Give two decimals.",
                b,
                0.02,
                "A magnitude reported as 4.3 or more was really 4.25 or more. So Utsu's correction "
                rf"gives $\hat b = 1/(({mean:.3f} - 4.25)\ln 10) = {b:.3f}$.",
            ),
        ),
        {"magnitudes": steps / 10, "counts": counts, "mean": mean, "start": 4.3},
        Plot(draw, "The number of earthquakes, on a logarithmic axis, against the magnitude."),
    )


@question("14c", "A published table")
def published_table(rng: np.random.Generator) -> Question:
    edges = np.array([100, 200, 500, 1000, 2000])
    forecasts = {"Too low.": -0.45, "Too high.": 0.6, "Right to within 5%.": 0.0}
    forecast = pick(rng, list(forecasts))
    slopes = rng.uniform(1.65, 1.9) + forecasts[forecast] * np.array([0, 0.4, 0.8, 1])
    ccdf = np.cumprod([1, *(edges[1:] / edges[:-1]) ** -slopes])
    counts = rng.multinomial(int(rng.integers(20_000_000, 40_000_000)), -np.diff(ccdf, append=0))
    fit = fit_power_law(BinnedSample([*edges, np.inf], counts), xmin=100)
    alpha = round(fit.alpha, 3)
    local = float(1 + np.log2(counts[-2:].sum() / counts[-1]))
    names = [f"{low:,} to {high:,}" for low, high in pairwise(edges)]
    rows = zip([*names, "2,000 or more"], counts, strict=True)
    table = "\n".join(f"| {name} | {count:,} |" for name, count in rows)
    large, small = between(rng, 0.4, 0.9, 2), between(rng, 0.002, 0.02, 3)
    tests = {
        "The law passes a test that could have found a clear bend.": (
            (9, 2, True, large),
            "The test is fair, and nine narrow classes would show a clear bend.",
        ),
        "The law passes, but this test could hardly have found a bend.": (
            (3, 30, True, large),
            "With such wide classes, almost all the values lie in two bins. Some exponent "
            "matches two bins under any law.",
        ),
        "The law is ruled out by a fair test.": (
            (9, 2, True, small),
            "The replicates were binned like the data, so the test is fair, and p is below 0.1.",
        ),
        "The test is unfair, and would rule out a true power law too.": (
            (9, 2, False, small),
            "Binned data have a staircase for a CCDF, and the replicates do not. So the data's "
            "distance is the larger one even under a true law.",
        ),
    }
    verdict = pick(rng, list(tests))
    (classes, factor, binned, p), reason = tests[verdict]
    how = (
        "takes the KS distance at the edges, and counts its replicates in the same classes"
        if binned
        else "gives each firm 1.5 times its class's lower edge, and runs the KS test for exact "
        "values"
    )
    return Question(
        f"A tax office publishes this table.\n\n"
        f"| Income (thousands of dollars) | Tax returns |\n|---|--:|\n{table}\n\n"
        rf"A power law fitted to all five classes has $\hat\alpha = {alpha:.3f}$, with a standard "
        "error below 0.001.",
        (
            Number(
                r"Find the local value of $\alpha$ from the slope of the CCDF between the edges "
                "1,000 and 2,000. Give two decimals.",
                local,
                0.02,
                f"{counts[-2:].sum():,} returns reach 1,000, and {counts[-1]:,} reach 2,000. The "
                rf"logarithm of their ratio, divided by $\ln 2$, is $\alpha - 1$. So "
                rf"$\alpha = {local:.3f}$.",
            ),
            Choice(
                r"The office uses $\hat\alpha$ to estimate the mean income in the open class. "
                "Suppose that the slope between the last two edges goes on above them. How good "
                "is the office's estimate?",
                (*forecasts, "Meaningless, since the true mean is infinite."),
                forecast,
                r"The mean is the lower edge times $(\alpha - 1)/(\alpha - 2)$. That factor is "
                f"{(alpha - 1) / (alpha - 2):.2f} for the fit, and {(local - 1) / (local - 2):.2f} "
                "for the local exponent. A tiny standard error says nothing about such a gap.",
            ),
            Choice(
                f"Another study counts 800 firms in {classes} size classes, and finds "
                rf"$\hat\alpha = 2.0$. Each edge is {factor} times the one before, and the last "
                f"class is open. The study {how}. It gets p = {p}. What does that show?",
                tuple(tests),
                verdict,
                reason,
            ),
        ),
        {"edges": edges, "counts": counts, "alpha": alpha}
        | {"firms": 800, "classes": classes, "factor": factor, "p": p},
    )
