"""Exam questions for chapter 18: surveys and capped values."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


@question("18a", "A survey of wealth")
def survey(rng: np.random.Generator) -> Question:
    rate, listed = rng.uniform(1.3, 1.8), rng.uniform(0.12, 0.2)
    weights = 100 * int(rng.integers(6, 13)), 10 * int(rng.integers(3, 7))
    n_general = int(rng.integers(40, 80))
    n_listed = round(n_general * weights[0] / weights[1] * listed / (1 - listed))
    counts = n_general, n_listed
    totals = np.multiply(counts, weights)
    while True:  # until the honest error cannot be mistaken for that of a larger sample
        # The tax list holds the richest of the tail, whose share is `listed`.
        ranks = rng.uniform(listed, 1, n_general), rng.uniform(0, listed, n_listed)
        y = [-np.log(rank) / rate for rank in ranks]
        means = [round(float(part.mean()), 2) for part in y]
        mean = float(totals @ means / totals.sum())
        scores = np.repeat(weights, counts) * (mean - np.concatenate(y))
        honest = np.linalg.norm(scores) / mean**2 / totals.sum()
        if honest * mean > (1.15 * sum(counts)) ** -0.5:
            break
    alpha = 1 + 1 / mean
    rows = 5 * sum(counts)
    errors = {
        "She took the weights as counts of observations.": (alpha - 1) / totals.sum() ** 0.5,
        "She took the rows as independent and equally weighted.": (alpha - 1) / rows**0.5,
        "She may have allowed for both the weights and the households.": honest,
    }
    verdict = pick(rng, list(errors))
    error = float(f"{errors[verdict]:.2g}")
    answering = between(rng, 0.4, 0.75, 2)
    gamma = float(-np.log10(answering))
    return Question(
        r"A survey asks households from two lists. The table describes those whose wealth $x$ is "
        r"at least $x_{\min}$. Here $y = \ln(x/x_{\min})$."
        "\n\n| List | Chance of being asked | Households | Mean of y |\n|---|--:|--:|--:|\n"
        f"| General | 1 in {weights[0]:,} | {n_general} | {means[0]:.2f} |\n"
        f"| From tax records | 1 in {weights[1]} | {n_listed} | {means[1]:.2f} |",
        (
            Number(
                r"Estimate $\alpha$ for the population's tail. Give two decimals.",
                alpha,
                0.025,
                f"The two lists stand for {totals[0]:,} and {totals[1]:,} households. With these "
                rf"weights the mean of $y$ is {mean:.4f}. So $\hat\alpha = 1 + 1/{mean:.4f} = "
                f"{alpha:.3f}$.",
            ),
            Choice(
                "In the file each household has five nearly equal rows, which share its weight. "
                rf"A colleague finds the right $\hat\alpha$, and reports the standard error "
                rf"{error}. For $n$ independent, equally weighted values it would be "
                r"$(\hat\alpha - 1)/\sqrt n$. What did she do?",
                tuple(errors),
                verdict,
                f"Her error corresponds to an $n$ of about {((alpha - 1) / error) ** 2:,.0f}. The "
                f"weights add up to {totals.sum():,}, and there are {rows:,} rows. An honest "
                f"effective size is of the order of the {sum(counts)} households, or smaller.",
            ),
            Number(
                "Suppose that the chance of an answer is a power of the wealth. Ten times the "
                f"wealth makes an answer {answering} times as likely, and the weights do not allow "
                r"for this. Find the estimated $\alpha$ minus the true $\alpha$, for a very large "
                "survey. Give two decimals, with the sign.",
                gamma,
                0.01,
                rf"The chance is proportional to $x^{{-\gamma}}$, with $10^{{-\gamma}} = "
                rf"{answering}$. So $\gamma = {gamma:.3f}$. Those who answer follow a power law "
                r"with the exponent $\alpha + \gamma$, so the estimate is too high by $\gamma$.",
            ),
        ),
        {"weights": weights, "counts": counts, "means": means, "error": error}
        | {"answering": answering},
    )


@question("18b", "Three files of claims")
def claims(rng: np.random.Generator) -> Question:
    slope = rng.uniform(0.9, 1.3)
    limit = pick(rng, [6, 8, 10])
    x = 1 + rng.pareto(slope, 600)
    # Without a limit, the last points must not bend down by chance.
    while np.abs(np.log(np.sort(x)[::-1] ** slope * np.arange(1, 601) / 600)).max() > 0.5:
        x = 1 + rng.pareto(slope, 600)
    cases = {
        "Take the largest claims as censored: each is at least its recorded value.": (
            np.minimum(x, limit),
            "The line is straight, and ends in a pile of equal values. So larger claims were "
            "recorded as the cap. Their number is evidence, so keep them.",
        ),
        "Fit with an upper end xmax: larger claims are not in the file at all.": (
            x[x < limit],
            "The CCDF bends smoothly down to one size, with no pile of equal values there. So "
            "the larger claims are missing, and we do not know their number.",
        ),
        "Fit all the claims as exact values, with no upper end.": (
            x,
            "The CCDF is straight up to the largest claims, with no pile and no bend.",
        ),
    }
    plan = pick(rng, list(cases))
    recorded, reason = np.sort(cases[plan][0])[::-1], cases[plan][1]
    n, cap = int(rng.integers(200, 400)), int(rng.integers(15, 26))
    y = rng.exponential(1 / rng.uniform(1.1, 1.5), n)
    below = y[y < np.log(cap / 5)]
    exact, total = len(below), round(float(below.sum()), 1)
    alpha = float(1 + exact / (total + (n - exact) * np.log(cap / 5)))
    few = np.sort(rng.choice(np.arange(2, 40), 8, replace=False))
    censored = int(rng.integers(2, 5))
    at = int(rng.integers(censored + 1, 7))
    share = (1 + 1 / (7 - censored)) / 8
    listed = ", ".join(f"{value}{'+' * (i == censored)}" for i, value in enumerate(few))

    def draw(ax: Axes) -> None:
        ax.loglog(1000 * recorded, np.arange(1, len(recorded) + 1) / len(recorded), "k.")
        ax.set(xlabel="recorded claim (dollars)", ylabel="rank ÷ number of claims")

    return Question(
        "An insurer has three files of claims. In each, the true claims follow a power law. The "
        "plot shows the CCDF of the first file, with one dot for each claim.",
        (
            Choice(
                "How should you fit the first file?",
                (*cases, "Drop the largest claims, and fit the rest with no upper end."),
                plan,
                reason,
            ),
            Number(
                rf"The second file has {n} claims from $x_{{\min}} = 5$ upwards, in thousands of "
                f"dollars. Of these, {n - exact} are recorded only as “at least {cap}”. The other "
                rf"{exact} are exact, and their sum of $\ln(x/x_{{\min}})$ is {total}. Find the "
                r"maximum-likelihood estimate of $\alpha$. Give two decimals.",
                alpha,
                0.015,
                rf"Every claim adds $-(\alpha - 1)\,y$ to the log-likelihood, with $y$ from its "
                r"recorded value. Only an exact claim also adds $\ln(\alpha - 1)$. So "
                rf"$\hat\alpha = 1 + {exact}/({total} + {n - exact}\ln({cap}/5)) = {alpha:.3f}$.",
            ),
            Number(
                f"The third file has eight claims: {listed}. The plus means “at least”. Use the "
                f"Kaplan–Meier method to estimate the share of claims that are {few[at]} or more. "
                "Give three decimals.",
                (8 - at) * share,
                0.006,
                f"The censored claim hands its share of 1/8 to the {7 - censored} larger ones, so "
                f"each has {share:.4f}. Of those, {8 - at} are {few[at]} or more. Together they "
                f"have {(8 - at) * share:.3f}.",
            ),
        ),
        {"recorded": recorded, "n": n, "exact": exact, "total": total, "xmin": 5, "cap": cap}
        | {"few": few, "censored": censored, "size": few[at]},
        Plot(draw, "The CCDF of the recorded claims, on log-log axes."),
    )


@question("18c", "The share of the top")
def top_share(rng: np.random.Generator) -> Question:
    upper_ends = {
        "It reaches 100%, because the mean may be infinite.": (2.15, 2.22),
        "It is below 100%, and comes from the lower end of α's interval.": (2.4, 2.7),
    }
    upper_end = pick(rng, list(upper_ends))
    alpha = between(rng, *upper_ends[upper_end], 2)
    cap, capped = pick(rng, [10, 15, 20]), 1000 * int(rng.integers(20, 41))
    top = round(cap * (capped + 0.65 * (50_000 - capped)) / 1000)
    total = round(top / rng.uniform(0.2, 0.3))
    mean = cap * (alpha - 1) / (alpha - 2)
    added = capped * (mean - cap) / 1000
    share = 100 * (top + added) / (total + added)
    expected = capped * 10 ** (1 - alpha)
    lists = {
        "The law puts too much wealth above the cap.": rng.uniform(0.1, 0.2),
        "The law puts too little wealth above the cap.": rng.uniform(3.5, 4.5),
        "The list agrees with the law, as far as it can check it.": rng.uniform(0.9, 1.1),
    }
    finding = pick(rng, list(lists))
    listed = round(expected * lists[finding])
    return Question(
        f"A survey describes five million households. It records every wealth above {cap} million "
        f"dollars as {cap} million. By the weights, {capped:,} households are capped. The recorded "
        f"wealth adds up to {total:,} billion dollars, and the top 1% hold {top:,} billion of it. "
        rf"A censored fit gives $\hat\alpha = {alpha:.2f}$, with a 95% interval from "
        rf"{alpha - 0.28:.2f} to {alpha + 0.28:.2f}. For $\alpha > 2$, a power law has the mean "
        r"$c\,(\alpha - 1)/(\alpha - 2)$ above $c$. A billion is a thousand million.",
        (
            Number(
                "Suppose that the fitted law goes on above the cap. What share of all wealth do "
                "the top 1% hold? Give a percentage with one decimal.",
                share,
                0.5,
                f"A capped household has {mean:.1f} million on average. The cap therefore hides "
                f"{added:,.0f} billion. Add this both to the top and to the total: the share is "
                f"{top + added:,.0f}/{total + added:,.0f}, or {share:.1f}%.",
            ),
            Choice(
                r"Still suppose that the law goes on, and turn the interval for $\alpha$ into an "
                "interval for this share. What is true of its upper end?",
                (*upper_ends, "It is below 100%, and comes from the upper end of α's interval."),
                upper_end,
                rf"A smaller $\alpha$ gives a larger share, so look at {alpha - 0.28:.2f}. The "
                r"share is 100% if $\alpha \le 2$, and less otherwise.",
            ),
            Choice(
                f"Later a complete list shows that {listed:,} households own at least {10 * cap} "
                "million dollars. What does it suggest about the fitted law?",
                (*lists, "Nothing, since the censored fit has already tested the law there."),
                finding,
                rf"The law expects ${capped} \times 10^{{-{alpha - 1:.2f}}} = {expected:.0f}$ such "
                f"households. The list has {listed / expected:.2f} times as many. The capped data "
                "alone could not test the law above the cap.",
            ),
        ),
        {"alpha": alpha, "margin": 0.28, "cap": cap, "capped": capped, "top": top}
        | {"total": total, "listed": listed},
    )
