"""Questions on chapter 5: is a power law plausible?"""

from math import sqrt

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, choice, pick
from plcourse.teaching.exams.questions import Number, Plot, Question, question


@question("5a", "From replicates to a p-value")
def replicates(rng: np.random.Generator) -> Question:
    count, n_tail = pick(rng, (29, 39, 49)), int(rng.integers(150, 400))
    ruled_out = rng.random() < 0.5
    worse = int(rng.integers(1, count // 10) if ruled_out else rng.integers(6, 14))
    distances = np.sort(0.62 * rng.lognormal(0, 0.22, count)) / sqrt(n_tail)
    observed = distances[-worse - 1] + 0.0015
    distances[-worse:] += 0.003  # no dot may touch the line
    distances = rng.permutation(distances)
    p = (1 + worse) / (1 + count)
    tests, above = 100 * int(rng.integers(2, 10)), pick(rng, (0.2, 0.3, 0.4, 0.6, 0.7, 0.8))

    def draw(ax: Axes) -> None:
        ax.plot(distances, np.arange(1, count + 1), "ko", markersize=4)
        ax.axvline(observed, color="k", linestyle="--", linewidth=1)
        ax.set(xlabel="KS distance", ylabel="replicate number")

    return Question(
        f"A study fits a power law to the {n_tail} largest landslides. It draws {count} "
        "replicates, and fits each one just as it fitted the data. Each dot is the KS distance "
        "of one replicate. The dashed line is that of the data.",
        (
            Number(
                "What is the p-value of the goodness-of-fit test? Give three decimals.",
                p,
                0.0006,
                f"The number of dots to the right of the line is {worse}. The data count as one "
                f"more sample, so p = (1 + {worse})/(1 + {count}) = {p:.3f}.",
            ),
            choice(
                "What may the study conclude, at the level 0.1?",
                (
                    "A power law is not ruled out for this tail.",
                    "A power law is ruled out for this tail.",
                    "A power law is shown to be true for this tail.",
                    "The probability that this tail is a power law is p.",
                ),
                int(ruled_out),
                f"The power law is ruled out when p ≤ 0.1, and here p = {p:.3f}. The p-value is "
                "computed assuming the power law, so it can never show that the law is true.",
            ),
            Number(
                f"A calibrated test with very many replicates is applied to {tests} other samples. "
                "Each is very large, and comes from a true power law. How many of them do you "
                f"expect to have p above {above}? Give a whole number.",
                tests * (1 - above),
                0.5,
                "Under a true model p is uniform from 0 to 1, however large the sample is. So we "
                f"expect {tests} × (1 − {above}) = {tests * (1 - above):.0f}.",
            ),
        ),
        {"distances": distances, "observed": observed, "tests": tests, "above": above},
        Plot(draw, "The KS distance of each replicate, and a vertical line at that of the data."),
    )


# What was done, the index of its effect on p, and the reason.
_PROCEDURES = (
    (
        r"The data are independent measurements. She searches them for $x_{\min}$. In each "
        r"replicate she keeps that $x_{\min}$, and estimates $\alpha$ again.",
        0,
        "The data's distance is the smallest of many, but each replicate has only one candidate. "
        "So the replicates' distances are too large, and p is too high.",
    ),
    (
        r"The data are independent measurements, and $x_{\min}$ was known in advance. She measures "
        "the distance of each replicate from the law that she fitted to the data.",
        0,
        "The law was adjusted to the data, but not to the replicates. So the replicates' distances "
        "are too large, and p is too high.",
    ),
    (
        r"The data are independent counts, most of them small, and $x_{\min}$ was known in "
        "advance. She fits a continuous power law, draws continuous replicates from it, and "
        r"estimates $\alpha$ again in each.",
        1,
        "The data have ties, and ties make the distance larger. The replicates have none, so their "
        "distances are too small, and p is too low.",
    ),
    (
        r"The data are measurements, and $x_{\min}$ was known in advance. Each event was entered "
        "three times, and she keeps all the entries. She draws independent replicates of the same "
        r"size, and estimates $\alpha$ again in each.",
        1,
        "The data hold only a third as many independent values as a replicate does. So the "
        "replicates' distances are too small, and p is too low.",
    ),
    (
        r"The data are independent measurements. She searches them for $x_{\min}$. Each replicate "
        r"has a body and a tail. In each she searches for $x_{\min}$ and estimates $\alpha$ again.",
        2,
        "The replicates are the same kind of data, and go through the same procedure.",
    ),
)


@question("5b", "A colleague's test")
def colleagues_test(rng: np.random.Generator) -> Question:
    procedure, effect, reason = pick(rng, _PROCEDURES)
    small, count = rng.random() < 0.5, pick(rng, (400, 500, 800, 1000))
    p = between(rng, 0.02, 0.05, 2) if small else between(rng, 0.16, 0.3, 2)
    error = sqrt(p * (1 - p) / count)
    unsafe = effect == (1 if small else 0)
    return Question(
        f"A colleague tests a power law by simulation. {procedure} She reports p = {p:.2f} from "
        f"{count:,} replicates.",
        (
            Number(
                "What is the Monte Carlo error of her p? Give four decimals.",
                error,
                0.0003,
                rf"It is $\sqrt{{\text{{p}}(1-\text{{p}})/B}}$, with p = {p:.2f} and $B$ = "
                f"{count:,}. That gives {error:.4f}.",
            ),
            choice(
                "How does her p compare with the p of a correct test?",
                ("It tends to be too high.", "It tends to be too low.", "It is about the same."),
                effect,
                reason,
            ),
            choice(
                "What can you say at the level 0.1, without running another test?",
                (
                    "A correct test would not rule out the power law.",
                    "A correct test would rule out the power law.",
                    "A correct test could give either verdict.",
                ),
                2 if unsafe else int(small),
                f"Her p is {'below' if small else 'above'} 0.1 by several Monte Carlo errors. A "
                f"correct p would be {('lower', 'higher', 'about the same')[effect]}, so it "
                f"{'could be on either' if unsafe else 'would be on the same'} side of 0.1.",
            ),
        ),
        {"p": p, "count": count},
    )


@question("5c", "Error bars after a search")
def error_bars(rng: np.random.Generator) -> Question:
    settled, side = pick(rng, ((True, 1), (True, -1), (False, 0), (False, 0)))
    xmin, n_tail = 10 * int(rng.integers(3, 10)), int(rng.integers(500, 900))
    alpha = round(2 + 0.3 * side + rng.uniform(-0.04, 0.04) + (0 if settled else 0.15), 2)
    error = (alpha - 1) / sqrt(n_tail)
    moved = np.arange(200) < (0 if settled else 175)
    shifts = rng.normal(0, 0.2, 200) - 2.0 * moved
    alphas = alpha + rng.normal(0, 1.15 * error, 200) * np.where(moved, 0.5, 1) - 0.2 * moved
    starts, (low, high) = xmin * np.exp(shifts), np.quantile(alphas, [0.025, 0.975]).round(2)

    def draw(ax: Axes) -> None:
        ax.semilogx(starts, alphas, "o", color="0.55", markersize=3, label="resamples")
        ax.plot(xmin, alpha, "k*", markersize=14, label="the data")
        ax.set(xlabel=r"$x_{\min}$", ylabel=r"$\hat\alpha$", xlim=(1, 400))
        ax.legend(loc="upper left")

    return Question(
        rf"A search finds $x_{{\min}}$ = {xmin} and $\hat\alpha$ = {alpha:.2f}, with {n_tail} "
        "continuous values in the tail. The power law passes its test there. The whole fit, with "
        "the search, is repeated on 200 resamples of the data. The figure shows the results. The "
        f"middle 95% of their exponents run from {low:.2f} to {high:.2f}.",
        (
            Number(
                r"Ignore the search. What is the lower end of the 95% interval for $\alpha$ from "
                "the formula for the standard error? Give three decimals.",
                alpha - 1.96 * error,
                0.005,
                rf"The standard error is $(\hat\alpha - 1)/\sqrt{{{n_tail}}}$ = {error:.4f}. The "
                f"lower end is {alpha:.2f} − 1.96 × {error:.4f} = {alpha - 1.96 * error:.3f}.",
            ),
            choice(
                "Which interval can be relied on?",
                (
                    "The bootstrap's, because its resamples describe the same tail.",
                    "Neither, because the start of the tail is poorly determined.",
                    "The formula's, because the power law has passed its test at this start.",
                ),
                int(not settled),
                "The formula's interval ignores the search, so it is too short. "
                + (
                    "The resamples start near the data's start, so their interval can be used."
                    if settled
                    else "Most resamples start far lower, so their interval describes other fits."
                ),
            ),
            choice(
                "Suppose that the tail is a power law. What do these results say about its mean?",
                (
                    "They leave open whether it is finite.",
                    "They are good evidence that it is finite.",
                    "They are good evidence that it is infinite.",
                ),
                side,
                r"The mean is finite if $\alpha > 2$. "
                + (
                    f"The bootstrap interval lies {'above' if side > 0 else 'below'} 2."
                    if settled
                    else "We have no interval that we can trust to exclude 2."
                ),
            ),
        ),
        {"alpha": alpha, "xmin": xmin, "n_tail": n_tail, "starts": starts, "interval": (low, high)},
        Plot(draw, "The exponent against the start of the tail, for the data and each resample."),
    )
