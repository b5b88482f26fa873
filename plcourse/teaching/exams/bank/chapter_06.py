"""Questions on chapter 6: is something else better?"""

from math import log, sqrt

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, choice, pick, table
from plcourse.teaching.exams.questions import Number, Plot, Question, question


@question("6a", "Two comparisons")
def two_comparisons(rng: np.random.Generator) -> Question:
    n, spread = int(rng.integers(80, 300)), between(rng, 0.4, 0.8, 2)
    outcome, cutoff_wins = pick(rng, (0, 1, 2, 2)), rng.random() < 0.5
    size = rng.uniform(0.7, 1.3) if outcome == 2 else rng.uniform(2.1, 3.2)
    ratio = round(size * (1, -1, pick(rng, (1, -1)))[outcome] * spread * sqrt(n), 1)
    z = ratio / (spread * sqrt(n))
    # The gain is such that Vuong's test, or leaving out the factor 2, would miss the cutoff.
    gain = between(rng, 1.8, 2.5, 1) if cutoff_wins else between(rng, 0.4, 1, 1)
    n_b = int(rng.integers(400, 900))
    first, second = between(rng, -5 * n, -4 * n, 1), between(rng, -5 * n_b, -4 * n_b, 1)
    rows = [
        ("A", "exponential", n, first, round(first - ratio, 1), spread),
        (
            "B",
            "power law with cutoff",
            n_b,
            second,
            round(second + gain, 1),
            round(sqrt(2 * gain / n_b), 3),
        ),
    ]
    header = ("Tail", "Rival", r"$n_{\text{tail}}$", r"$\ell$, power law", r"$\ell$, rival", "$s$")
    return Question(
        "A power law and a rival are fitted to each of two tails. The table gives their "
        r"log-likelihoods $\ell$, and the standard deviation $s$ of the votes. In tail B, "
        r"$\hat\alpha$ is near 1.8."
        + table(header, [[str(cell).replace("-", "−") for cell in row] for row in rows])
        + r"Use the level 0.1. A standard normal variable is beyond ±1.645 with probability 0.1. "
        r"A $\chi^2_1$ variable is above 2.71 with probability 0.1.",
        (
            Number(
                "What is Vuong's $z$ for tail A? A positive value favours the power law. Give two "
                "decimals.",
                z,
                0.02,
                rf"$R = {ratio}$, so $z = R/({spread}\sqrt{{{n}}}) = {z:.2f}$.",
            ),
            choice(
                "What does the comparison show for tail A?",
                (
                    "The power law is better, but it may still fit badly.",
                    "The exponential is better, but it may still fit badly.",
                    "We cannot tell which is better, and both may fit badly.",
                    "The power law is better, so it fits this tail well.",
                    "The exponential is better, so it fits this tail well.",
                ),
                outcome,
                f"$|z|$ is {'below' if outcome == 2 else 'above'} 1.645, so the sign of $R$ "
                f"{'cannot' if outcome == 2 else 'can'} be trusted. A comparison never shows that "
                "a model fits.",
            ),
            choice(
                "What does the right test show for tail B?",
                (
                    "The cutoff gains no more than chance explains.",
                    "The cutoff is favoured over the plain power law.",
                    "The plain power law is favoured over the cutoff.",
                ),
                int(cutoff_wins),
                f"The models are nested, so Vuong's test does not apply. $2|R|$ = {2 * gain:.1f}, "
                f"which is {'above' if cutoff_wins else 'below'} 2.71.",
            ),
        ),
        {"rows": rows},
    )


@question("6b", "Naming the law")
def naming(rng: np.random.Generator) -> Question:
    families = ("power law", "lognormal", "cutoff")
    total = 200 * int(rng.integers(40, 90))
    sizes = [total // divisor for divisor in (1, 2, 4, 10)]
    stop, name = int(rng.integers(3)), int(rng.integers(4))
    rows = []
    for row, n in enumerate(sizes):
        if row < stop:  # a clear leader that does not fit
            gains = rng.permutation([300, 200]) * rng.uniform(0.9, 1.1, 2) / 4**row
        elif row > stop or name == 0:
            gains = rng.uniform(0.1, 1.0, 2)
        elif name == 3:  # both beat the power law, and neither is far ahead
            gains = rng.uniform(7, 15) + rng.permutation([0, rng.uniform(0.3, 1)])
        else:
            gains = rng.uniform(7, 15) + rng.uniform(2.5, 6) * np.array([name == 1, name == 2])
        misfit = rng.uniform(1.4, 2.2) if row < stop else rng.uniform(0.5, 0.9)
        rows.append((n, *gains.round(1).tolist(), round(misfit / sqrt(n), 4)))
    n, gain = sizes[-1], rows[-1][1]
    lead = log(n) / 2 - gain
    misfits = ", ".join(f"{sqrt(n) * distance:.2f}" for n, _, _, distance in rows)
    scores = [0.0, *(gain - log(sizes[stop]) / 2 for gain in rows[stop][1:3])]
    best, runner_up = sorted(scores)[:0:-1]
    return Question(
        "Three families are fitted to a sample from four starts. The power law has one parameter. "
        "The lognormal and the power law with cutoff have two. A family's gain is its "
        "log-likelihood minus the power law's. $D$ is the KS distance of the leader in that row."
        + table(
            ("Row", "Values fitted, $n$", "Lognormal's gain", "Cutoff's gain", "$D$"),
            [(i, f"{n:,}", a, b, f"{d:.4f}") for i, (n, a, b, d) in enumerate(rows, 1)],
        )
        + r"The score charges $\tfrac12 \ln n$ for each parameter. A family fits if its misfit "
        r"$\sqrt n\,D$ is below 1.1. A name needs a lead of 1.5.",
        (
            Number(
                "In row 4, what is the power law's score minus the lognormal's? Give two decimals.",
                lead,
                0.03,
                rf"The lognormal gains {gain}, and pays $\tfrac12 \ln {n}$ = {log(n) / 2:.2f} for "
                f"its extra parameter. So the power law is {lead:.2f} ahead.",
            ),
            choice(
                "Which row does the naming rule use?",
                [f"Row {row}" for row in range(1, 5)],
                stop,
                f"The misfits are {misfits}. The rule stops at the first that is below 1.1.",
            ),
            choice(
                "Which name does the rule give?",
                (*families, "no name"),
                name,
                f"In row {stop + 1}, the scores minus the power law's are ${scores[1]:.1f}$ for "
                f"the lognormal and ${scores[2]:.1f}$ for the cutoff. The "
                f"{families[np.argmax(scores)]} leads by {best - runner_up:.1f}, which is "
                f"{'below' if name == 3 else 'above'} 1.5.",
            ),
        ),
        {"rows": rows},
    )


@question("6c", "Counting the largest values")
def largest_values(rng: np.random.Generator) -> Question:
    n, xmin, outcome = (
        100 * int(rng.integers(25, 50)),
        pick(rng, (10, 20, 50)),
        int(rng.integers(3)),
    )
    while True:
        exponentials = np.sort(rng.exponential(size=n))
        beyond_knee = np.maximum(exponentials - log(n / 130), 0)
        logs = (exponentials + (-0.5, 0, 1.5)[outcome] * beyond_knee) / rng.uniform(1.2, 1.8)
        values, alpha = xmin * np.exp(logs), round(1 + 1 / logs.mean(), 2)
        level = int(float(f"{xmin * (n / 18) ** (1 / (alpha - 1)):.1g}"))
        expected, seen = n * (level / xmin) ** (1 - alpha), int((values >= level).sum())
        low, high = ((0.1, 0.3), (0.85, 1.15), (2.4, 9))[outcome]
        if low < seen / expected < high and seen > 1:
            break
    verdict = int(rng.integers(3))
    z = between(rng, *((-3.4, -2.1), (-1.2, -0.3), (1.9, 3.2))[verdict], 1)

    def draw(ax: Axes) -> None:
        ax.loglog(values, np.arange(n, 0, -1), "k.", markersize=3)
        ax.axvline(level, color="k", linestyle="--", linewidth=1)
        ax.set(xlabel="size $x$", ylabel="number of values at or above $x$")
        ax.set_yticks(ticks := [1, 3, 10, 30, 100, 300, 1000, 3000], map(str, ticks))
        ax.grid(True)

    return Question(
        rf"A power law fitted to {n:,} continuous values from $x_{{\min}}$ = {xmin} upwards has "
        rf"$\hat\alpha$ = {alpha:.2f}. The figure shows the data. The dashed line is at {level:,}.",
        (
            Number(
                f"How many values at or above {level:,} does the fitted law expect? Give one "
                "decimal.",
                expected,
                0.03 * expected,
                rf"It expects ${n}\,({level}/{xmin})^{{-{alpha - 1:.2f}}}$ = {expected:.1f}.",
            ),
            choice(
                f"Read the number of values at or above {level:,} from the figure. What does it "
                "show about these values?",
                (
                    "They are clearly rarer than the fitted law predicts.",
                    "They are about as common as the fitted law predicts.",
                    "They are clearly more common than the fitted law predicts.",
                ),
                outcome,
                f"The data have {seen} values at or above {level:,}. A count with mean "
                f"{expected:.1f} varies by about its square root, {sqrt(expected):.1f}.",
            ),
            choice(
                "A report on other data compares the power law with the best lognormal, on the "
                f"same tail. It gives Vuong's $z = {z:+.1f}$, where a positive value favours the "
                "power law. What do you conclude, at the level 0.1?",
                (
                    "The lognormal describes that tail better.",
                    "The data cannot tell the two laws apart.",
                    "The lognormal's fit missed its maximum.",
                    "The power law describes that tail better.",
                ),
                verdict,
                (
                    "$z$ is below −1.645, so the lognormal is favoured.",
                    "$|z|$ is below 1.645, so the sign of the ratio cannot be trusted.",
                    "The power law is a limit of lognormals. So the best lognormal never fits "
                    "worse, and a positive $z$ shows that it was not found.",
                )[verdict],
            ),
        ),
        {"values": values, "xmin": xmin, "alpha": alpha, "level": level, "z": z},
        Plot(draw, "The number of values at or above each size, on logarithmic axes."),
    )
