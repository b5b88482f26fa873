"""Questions on chapter 7: the largest value is finite."""

from math import exp

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from plcourse.teaching.exams.bank.composing import between, choice, pick
from plcourse.teaching.exams.questions import Number, Plot, Question, question


def _visible_mean(rate: ArrayLike, width: float) -> NDArray[np.float64]:
    return 1 / np.asarray(rate) - width / np.expm1(np.multiply(rate, width))


def _adjusted_rate(mean: float, width: float) -> float:
    return brentq(lambda rate: _visible_mean(rate, width) - mean, 1e-3, 1 / mean)


@question("7a", "Calls that were not recorded")
def lost_calls(rng: np.random.Generator) -> Question:
    width, n = int(rng.integers(8, 13)), 10 * int(rng.integers(40, 150))
    mean = round(float(_visible_mean(rng.uniform(1.1, 1.6) / width, width)), 1)
    rate = _adjusted_rate(mean, width)
    delta = exp(-rate * width)
    lost = n * delta / (1 - delta)
    has_root = rng.random() < 0.5
    other = round(width * (rng.uniform(0.3, 0.42) if has_root else rng.uniform(0.56, 0.66)), 1)

    def draw(ax: Axes) -> None:
        rates = np.linspace(0.001, 0.3, 200)
        ax.plot(rates, _visible_mean(rates, width), "k")
        ax.set(
            xlabel=r"rate $\lambda$, per minute", ylabel="visible mean, in minutes", xlim=(0, 0.3)
        )
        ax.xaxis.set_minor_locator(MultipleLocator(0.01))
        ax.yaxis.set_minor_locator(MultipleLocator(0.1))
        ax.grid(True, color="0.5")
        ax.grid(True, which="minor", color="0.8", linewidth=0.5)

    return Question(
        "The lengths of telephone calls are exponential, from 0 upwards. A recorder loses every "
        f"call that lasts more than {width} minutes. It has kept {n:,} calls, with a mean length "
        f"of {mean} minutes. The figure shows the mean of the visible part of the law for each "
        "rate.",
        (
            Number(
                "Read the adjusted estimate of the rate from the figure. Give three decimals.",
                rate,
                0.006,
                f"The curve equals the observed mean, {mean}, at the rate {rate:.3f}. The usual "
                f"estimate, 1/{mean} = {1 / mean:.3f}, is too high.",
            ),
            Number(
                "Estimate how many calls were lost. Give a whole number.",
                lost,
                0.11 * lost,
                rf"The lost share is $\delta = e^{{-{rate:.3f} \times {width}}}$ = {delta:.3f}. "
                rf"The kept calls are a share $1-\delta$, so $n\delta/(1-\delta)$ = {lost:.0f} "
                "were lost.",
            ),
            choice(
                f"At another office, the same recorder keeps calls with a mean of {other} minutes. "
                "What is the adjusted estimate of the rate there?",
                (
                    "No positive rate gives this mean.",
                    f"It is positive, and below 1/{other}.",
                    f"It is positive, and above 1/{other}.",
                    f"It is positive, and equal to 1/{other}.",
                ),
                int(has_root),
                f"The visible mean falls from $w/2$ = {width / 2:g} towards 0 as the rate grows. "
                + (
                    rf"So it equals {other} once. It is always below $1/\lambda$, so the adjusted "
                    "rate is below the usual one."
                    if has_root
                    else f"So it never equals {other}. A falling law cannot describe these calls."
                ),
            ),
        ),
        {"width": width, "n": n, "mean": mean, "other": other},
        Plot(draw, "The mean of the visible part of an exponential law, against its rate."),
    )


# How the claims were collected, the index of the right estimate, and the reason.
_RECORDS = (
    (
        "The file holds every claim, each at its full amount. There are only {few} in the tail, "
        "and the largest is {limit:,} dollars.",
        0,
        "Nothing is missing. Adjusting a complete sample makes the estimate too low.",
    ),
    (
        "Claims above {limit:,} dollars go to another company, and leave no entry in the file. "
        "Many are known to have gone there.",
        1,
        "The largest values are lost, so the usual estimate is too high however many remain.",
    ),
    (
        "Every claim above {limit:,} dollars is entered in the file as exactly {limit:,} dollars. "
        "There are {few} such entries.",
        2,
        "The large claims are counted, not lost. Each contributes the probability of exceeding "
        "the limit to the likelihood.",
    ),
)


@question("7b", "When to adjust")
def when_to_adjust(rng: np.random.Generator) -> Question:
    n, xmin = 10 * int(rng.integers(30, 90)), pick(rng, (200, 500, 2000))
    alpha, early = between(rng, 1.8, 2.6, 2), rng.random() < 0.5
    aim = rng.uniform(6, 14) if early else rng.uniform(0.5, 1.6)
    largest = int(round(xmin * (n / aim) ** (1 / (alpha - 1)), -2))
    beyond = n * (largest / xmin) ** (1 - alpha)
    record, estimate, reason = pick(rng, _RECORDS)
    record = record.format(few=rng.integers(30, 60), limit=10_000 * rng.integers(4, 10))
    return Question(
        f"An insurer's file has {n} claims of at least {xmin:,} dollars. The largest is "
        f"{largest:,} dollars. Nobody knows how the file was made. The adjusted fit of a power law "
        rf"gives $\alpha$ = {alpha:.2f}.",
        (
            Number(
                r"Let $\delta$ be the share of the unbounded fitted law that lies beyond the "
                r"largest claim. What is $n\delta$? Give two decimals.",
                beyond,
                0.03 * beyond,
                rf"$\delta = ({largest}/{xmin})^{{-{alpha - 1:.2f}}}$ = {beyond / n:.5f}, so "
                rf"$n\delta$ = {beyond:.2f}.",
            ),
            choice(
                "What does this number tell you?",
                (
                    "The data end about where expected, but a few claims could still be lost.",
                    "The data end early, so either claims were lost or the tail bends down.",
                    "The data end about where expected, so no claim can have been lost.",
                    "The data end early, so the largest claims must have been removed.",
                ),
                int(early),
                "With nothing cut, so large a share is empty with probability about "
                r"$e^{-n\delta}$. The warning sign is $n\delta > 3$. "
                + (
                    "It appears here, but it cannot tell a cut from a bend."
                    if early
                    else "It does not appear here, but a small loss often gives no warning."
                ),
            ),
            choice(
                f"A second insurer explains its file. {record} Which estimate of the exponent "
                "should it use?",
                ("The usual estimate", "The adjusted estimate", "The censored estimate"),
                estimate,
                reason,
            ),
        ),
        {"n": n, "xmin": xmin, "largest": largest, "alpha": alpha},
    )


@question("7c", "Gaps and distances")
def gaps(rng: np.random.Generator) -> Question:
    n, delta, method = 3000, between(rng, 0.12, 0.2, 2), int(rng.integers(3))
    sample = np.sort(-np.log1p(-(1 - delta) * rng.random(n)))
    rate = 1 / sample.mean() if method == 0 else _adjusted_rate(sample.mean(), sample[-1])
    transformed, shares = -np.expm1(-rate * sample), np.arange(1, n + 1) / n
    curve = transformed / (transformed[-1] if method == 2 else 1) - shares
    steps = np.arange(1, 5) / 4
    while True:
        u = np.sort(rng.choice(np.arange(5, 85), 4, replace=False)) / 100
        offsets = np.abs(u / u[-1] - steps)
        if u[-1] > 0.6 and abs(offsets.max() - np.abs(u - steps).max()) > 0.03:
            break
    passes = rng.random() < 0.5
    before, after = (
        between(rng, 0.002, 0.009, 3),
        between(rng, *((0.3, 0.8) if passes else (0.02, 0.05)), 2),
    )

    def draw(ax: Axes) -> None:
        ax.plot(shares, curve, "k")
        ax.axhline(0, color="0.5", linestyle=":")
        ax.set(xlabel="$i/n$", ylabel="gap $u_i - i/n$", ylim=(-0.28, 0.14))

    return Question(
        f"An exponential sample has lost the largest {delta:.0%} of its values, and {n:,} remain. "
        "An exponential is fitted to them. Its CDF turns the sorted values into "
        r"$u_1, \dots, u_n$. The figure shows the gaps $u_i - i/n$. The KS distance is the "
        "largest absolute gap.",
        (
            choice(
                "Which method made the figure?",
                (
                    "The usual rate, without stretching",
                    "The adjusted rate, without stretching",
                    "The adjusted rate, with stretching",
                ),
                method,
                (
                    "The gap is positive in the middle, so the CDF rises too fast and the rate is "
                    "too high. The last gap is negative, so the values were not stretched.",
                    r"The gap falls steadily to about $-\delta$. So the rate is right, but no $u$ "
                    r"can exceed $1-\delta$.",
                    "The gap stays near zero, and ends at zero. That needs both repairs.",
                )[method],
            ),
            Number(
                "In a sample of four values, the adjusted rate gives $u$ = "
                f"{', '.join(f'{value:.2f}' for value in u)}. The cut is taken to be at the "
                "largest value. What is the KS distance after stretching? Give three decimals.",
                offsets.max(),
                0.006,
                f"Dividing by {u[-1]:.2f} gives "
                f"{', '.join(f'{value:.3f}' for value in u / u[-1])}. The largest gap from 0.25, "
                f"0.5, 0.75 and 1 is {offsets.max():.3f}.",
            ),
            choice(
                f"For other data, the usual test gives p = {before} and the adjusted test gives "
                f"p = {after:.2f}. What may you conclude, at the level 0.1?",
                (
                    "Even up to the largest value, an exponential is ruled out.",
                    "Up to the largest value, an exponential is not ruled out.",
                    "The rise in p shows that the largest values were removed.",
                    "The rise in p shows that the whole law is exponential.",
                ),
                int(passes),
                "The adjusted test checks only that the data are exponential up to their largest "
                f"value. Its p is {'above' if passes else 'below'} 0.1. A tail that bends "
                "downwards would also make p rise, so the rise does not show a cut.",
            ),
        ),
        {"sample": sample, "curve": curve, "u": u, "after": after},
        Plot(draw, "The gap between the fitted and the empirical CDF, along the sorted sample."),
    )
