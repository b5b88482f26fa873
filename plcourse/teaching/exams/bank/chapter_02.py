"""Chapter 2: maximum likelihood, the KS distance, and a fair p-value."""

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


def _distances(samples: np.ndarray, fitted_to: np.ndarray | None) -> np.ndarray:
    """Each row's KS distance from the normal fitted to `fitted_to`, or from the standard one."""
    if fitted_to is not None:
        samples = (samples - fitted_to.mean(1, keepdims=True)) / fitted_to.std(1, keepdims=True)
    n = samples.shape[1]
    middles = (np.arange(n) + 0.5) / n
    return np.abs(special.ndtr(np.sort(samples)) - middles).max(axis=1) + 0.5 / n


@question("2a", "Five repair times")
def five_values(rng: np.random.Generator) -> Question:
    while True:  # until one gap is clearly the largest
        x = np.sort(np.round(rng.lognormal(rng.uniform(3, 4), 1.1, 5)))
        if x[0] < 2 or np.unique(x).size < 5:
            continue
        mu, sigma = np.log(x).mean(), np.log(x).std()
        u = special.ndtr((np.log(x) - mu) / sigma).round(3)
        gaps = np.array([u - np.arange(5) / 5, np.arange(1, 6) / 5 - u])
        if sigma > 0.5 and abs(gaps[0].max() - gaps[1].max()) > 0.0305:
            break
    side, i = np.unravel_index(gaps.argmax(), gaps.shape)
    return Question(
        "A lognormal is fitted to five repair times by maximum likelihood. The table also gives "
        "the fitted CDF $F$ at each time.\n\n"
        f"| $x$, in hours | {' | '.join(f'{value:.0f}' for value in x)} |\n{'|---' * 6}|\n"
        f"| $F(x)$ | {' | '.join(f'{share:.3f}' for share in u)} |",
        (
            Number(
                r"What is the maximum-likelihood estimate $\hat\sigma$? Give two decimals.",
                sigma,
                0.015,
                f"The natural logarithms are {', '.join(f'{t:.3f}' for t in np.log(x))}, with the "
                f"mean {mu:.3f}. Their squared distances from it add up to {5 * sigma**2:.3f}. "
                rf"Divide by $n = 5$, not by 4, and take the root: $\hat\sigma = {sigma:.2f}$.",
            ),
            Number(
                "What is the two-sided KS distance $D$ between the data and the fit? "
                "Give three decimals.",
                gaps.max(),
                0.005,
                f"Compare $F$ with the foot and the top of each step. The largest gap is at "
                f"$x = {x[i]:.0f}$, between $F = {u[i]:.3f}$ and the {('foot', 'top')[side]} of "
                f"the step, {(i + side) / 5:g}. So $D = {gaps.max():.3f}$.",
            ),
        ),
        {"x": x, "u": u},
    )


@question("2b", "A test by simulation")
def simulated_test(rng: np.random.Generator) -> Question:
    case, n, count = rng.integers(3), 10 * int(rng.integers(4, 10)), int(rng.choice([39, 49]))
    refitted = bool(case == 1 or (case == 0 and rng.random() < 0.5))
    replicates = rng.normal(size=(count, n))
    null = np.sort(np.round(1000 * _distances(replicates, replicates if refitted else None)))
    candidates = np.setdiff1d(np.arange(null[0], null[-1] + 6), null)  # no tie with a replicate
    beyond = (null > candidates[:, None]).sum(axis=1)
    fits = beyond <= 2 if case == 0 else (beyond >= 9) & (beyond <= 30)
    distance, null = rng.choice(candidates[fits]) / 1000, null / 1000
    k = int((null > distance).sum())
    p = (1 + k) / (1 + count)
    options = (
        "The lognormal is ruled out.",
        "The test is fair, and it does not rule out the lognormal.",
        "The test is lenient and settles nothing here. It must be redone.",
        "The test is fair, and it shows that the data are lognormal.",
    )
    method = (
        "Each replicate was fitted again, as the data were, so the test is fair."
        if refitted
        else "The replicates were not fitted again, so their distances and p are too large."
    )
    verdict = (
        "p is below 0.1."
        if refitted
        else "Even this p is below 0.1, and a fair p is smaller still.",
        "p is above 0.1. That does not show that the model is true.",
        "This p is above 0.1, but a fair p might not be.",
    )[case]
    return Question(
        f"A student fits a lognormal to {n} measurements, and finds the KS distance "
        f"$D = {distance:.3f}$. She draws {count} replicates of the same size from the fit. She "
        "measures the distance of each from the lognormal that was fitted to "
        f"{'that replicate' if refitted else 'the measurements'}. Here are the distances, sorted."
        f"\n\n{', '.join(f'{value:.3f}' for value in null)}",
        (
            Number(
                "What p-value do her replicates give? Count the data as one more sample, and give "
                "three decimals.",
                p,
                0.002,
                f"The number of replicates with a distance of at least $D$ is {k}. "
                f"So p = (1 + {k})/(1 + {count}) = {p:.3f}.",
            ),
            Choice(
                "A model is ruled out if a fair p is at most 0.1. What can she conclude?",
                options,
                options[case],
                f"{method} {verdict}",
            ),
        ),
        {"distance": distance, "null": null},
    )


@question("2c", "Testing a test")
def p_values(rng: np.random.Generator) -> Question:
    case, n = rng.integers(3), 50
    while True:  # until a flat histogram also looks flat
        samples = rng.normal(size=(1000, n))
        distances = _distances(samples, (None, samples, rng.normal(size=(1000, n)))[case])
        p = special.kolmogorov(distances * (n**0.5 + 0.12 + 0.11 / n**0.5))  # Stephens's formula
        counts = np.histogram(p, 10, (0, 1))[0]
        if case or np.abs(counts - 100).max() <= 18:
            break
    true, false = 100 * int(rng.integers(4, 9)), 50 * int(rng.integers(2, 7))
    power = int(rng.choice([20, 30, 40, 60, 70, 80]))
    alarms, misses = true * counts[0] / 1000, false * (100 - power) / 100
    options = (
        "It was the true lognormal, fixed in advance.",
        "It was fitted to the sample that was tested.",
        "It was fitted to another sample of the same size.",
    )
    reason = (
        "The histogram is flat, so p is calibrated. The table assumes a model fixed in advance.",
        "The p-values are too large, so the test is lenient. A curve fitted to a sample is closer "
        "to it than the true curve is.",
        "The p-values are too small, so the test is harsh. The errors of two samples add to $D$, "
        "and the table allows for only one.",
    )[case]

    def draw(ax: Axes) -> None:
        ax.bar_label(ax.bar(np.arange(10) / 10, counts, 0.1, align="edge", fc="0.8", ec="k"))
        ax.set(xlabel="p-value", ylabel="number of samples", xticks=np.arange(11) / 10)
        ax.margins(y=0.1)

    return Question(
        f"An analyst draws 1,000 samples of {n} values from one lognormal. He measures the KS "
        "distance of each sample from a lognormal curve, and takes p from Kolmogorov's table. "
        "The figure shows his p-values.",
        (
            Choice(
                "Where did the curve for each sample come from?", options, options[case], reason
            ),
            Number(
                f"He uses the same test on {true + false:,} new data sets of this size, and rules "
                f"out the lognormal when p ≤ 0.1. Of these sets, {true} are lognormal. Against the "
                f"other {false}, the test has the power {power}%. Take its chance of a "
                "false alarm from the figure. How many wrong verdicts do you expect, "
                "of both types together?",
                alarms + misses,
                1,
                f"The first bar gives the test's size, {counts[0]}/1,000. So we expect "
                f"{alarms:.1f} type I errors among the {true}. The test misses {100 - power}% of "
                f"the other {false}, which is {misses:.0f} type II errors. "
                f"The sum is {alarms + misses:.1f}.",
            ),
        ),
        {"counts": counts, "n": n, "true": true, "false": false, "power": power},
        Plot(draw, f"Ten bars from p = 0 to 1, of heights {', '.join(map(str, counts))}."),
    )
