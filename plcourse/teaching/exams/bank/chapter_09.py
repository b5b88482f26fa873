"""Questions on chapter 9: power laws with two ends."""

from math import sqrt

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy.optimize import brentq

from plcourse.bounded import simulate_avalanches
from plcourse.teaching.exams.bank.composing import between, choice, pick, table
from plcourse.teaching.exams.questions import Number, Plot, Question, question


def _law(alpha: float, k: NDArray[np.int64]) -> NDArray[np.float64]:
    weights = np.exp(-alpha * np.log(k))
    return weights / weights.sum()


def _log_variance(alpha: float, k: NDArray[np.int64]) -> float:
    return float(np.cov(np.log(k), aweights=_law(alpha, k), ddof=0))


@question("9a", "One step of bisection")
def bisection(rng: np.random.Generator) -> Question:
    k, n = np.arange(1, 4), 10 * int(rng.integers(20, 60))
    middle, side = pick(rng, (1, 2)), pick(rng, (-1, 1))
    while True:
        counts = rng.multinomial(n, _law(middle + 0.6 * side, k))
        observed = counts @ np.log(k) / n
        root = brentq(lambda alpha, mean: _law(alpha, k) @ np.log(k) - mean, -9, 9, args=observed)
        if 0.35 < side * (root - middle) < 0.85:
            break
    expected = _law(middle, k) @ np.log(k)
    score, variance = float(n * (expected - observed)), round(_log_variance(root, k), 4)
    halvings = int(rng.integers(10, 21))
    return Question(
        r"A bounded power law, $p(k) \propto k^{-\alpha}$, is fitted to these counts on the range "
        "1 to 3."
        + table(("Value $k$", *k), [("Number of observations", *counts)])
        + rf"Bisection for $\alpha$ starts with the bracket from {middle - 1} to {middle + 1}.",
        (
            Number(
                r"What is the score, the derivative of the log-likelihood, at $\alpha$ = "
                f"{middle}? Give one decimal.",
                score,
                0.002 * n,
                rf"The model's mean logarithm is {expected:.4f}, and the data's is {observed:.4f}. "
                f"The score is {n} × ({expected:.4f} − {observed:.4f}) = ${score:.1f}$.",
            ),
            choice(
                "Which bracket is left after the first halving?",
                (
                    f"From {middle - 1} to {middle}",
                    f"From {middle} to {middle + 1}",
                    f"From {middle - 0.5} to {middle + 0.5}",
                ),
                int(side > 0),
                f"The score always falls. It is {'positive' if side > 0 else 'negative'} at the "
                f"middle, so its root is to the {'right' if side > 0 else 'left'}.",
            ),
            Number(
                f"The search stops after {halvings} halvings. Under the fitted law, the variance "
                rf"of $\ln X$ is {variance:.4f}. What is the standard error of $\hat\alpha$? Give "
                "three decimals.",
                1 / sqrt(n * variance),
                0.002,
                r"$\ell'' = -n\operatorname{Var}(\ln X)$, so the standard error is "
                rf"$1/\sqrt{{{n} \times {variance:.4f}}}$ = {1 / sqrt(n * variance):.3f}. The "
                "width of the bracket is not an error bar.",
            ),
        ),
        {"counts": counts, "middle": middle, "variance": variance, "halvings": halvings},
    )


@question("9b", "Avalanches in a finite system")
def avalanches(rng: np.random.Generator) -> Question:
    regime, units = int(rng.integers(3)), pick(rng, (10_000, 20_000, 30_000))
    ratio = (rng.uniform(0.55, 0.7), 1, rng.uniform(1.2, 1.4))[regime]
    sizes = simulate_avalanches(10_000, branching_ratio=ratio, system_size=units, rng=rng).sizes
    edges = np.unique(np.geomspace(1, units + 1, 30).round())
    density = np.histogram(sizes, edges, density=True)[0]
    centres = np.sqrt(edges[:-1] * (edges[1:] - 1))
    factor = pick(rng, (3, 5, 6, 8, 10, 12, 15, 20, 25))
    ends = rng.permutation([10 * int(rng.integers(3, 7)), 100 * int(rng.integers(3, 7))]).tolist()
    bounded = rng.random() < 1 / 3
    fit = "a bounded power law, up to its own limit" if bounded else "a power law with no upper end"

    def draw(ax: Axes) -> None:
        ax.loglog(
            centres[density > 0], density[density > 0], "ko", markersize=4, label="avalanches"
        )
        ax.loglog(edges, 0.4 * edges**-1.5, "k--", linewidth=1, label=r"$\alpha = 3/2$")
        ax.set(xlabel="size", ylabel="density")
        ax.legend(loc="lower left")

    return Question(
        f"The figure shows the sizes of 10,000 avalanches, simulated in a system of {units:,} "
        "units. Each unit can fire only once in an avalanche.",
        (
            choice(
                "Early in an avalanche, how many units does one firing trigger on average?",
                ("Clearly fewer than one", "Very close to one", "Clearly more than one"),
                regime,
                (
                    "The density soon drops below the line, so the process is subcritical.",
                    "The density follows the line until the system's size ends it, and has no "
                    "separate peak. So the process is critical.",
                    "Some avalanches use a large part of the system, and make a separate peak. "
                    "So the process is supercritical.",
                )[regime],
            ),
            Number(
                "In a critical system of $N$ units, the power law ends near the size $N^{2/3}$. "
                f"You want that end to be {factor} times as large. By what factor must you "
                "multiply $N$? Give one decimal.",
                factor**1.5,
                0.02 * factor**1.5,
                f"The factor's power 2/3 must be {factor}. So it is ${factor}^{{3/2}}$ = "
                f"{factor**1.5:.1f}.",
            ),
            choice(
                "Two laboratories record very many sizes from the same exact power law, from 1 "
                f"upwards. Laboratory X records no size above {ends[0]}, and Y none above "
                f"{ends[1]}. Each fits {fit}. How do their exponents compare?",
                (
                    "That of X is clearly larger.",
                    "That of Y is clearly larger.",
                    "The two are very nearly equal.",
                ),
                2 if bounded else int(ends[1] < ends[0]),
                "Each model has the right upper end, so both estimates approach the true exponent."
                if bounded
                else "The unbounded fit explains the missing large values by a larger exponent. "
                "The lower the limit, the larger this bias is.",
            ),
        ),
        {"sizes": sizes, "units": units, "factor": factor, "ends": ends},
        Plot(draw, "The density of the sizes on logarithmic axes, and a straight line."),
    )


@question("9c", "One exponent or two?")
def two_ranges(rng: np.random.Generator) -> Question:
    outcome, start = int(rng.integers(3)), pick(rng, (5, 10, 20))
    alpha, n = between(rng, 1.7, 2.1, 2), 100 * int(rng.integers(20, 50))
    sizes, k = (n, int(n * 10 ** (1 - alpha))), np.arange(start, 10 * start)
    errors = [round(1 / sqrt(size * _log_variance(alpha, k)), 3) for size in sizes]
    error = sqrt(errors[0] ** 2 + errors[1] ** 2)
    apart = outcome == 0 or (outcome == 2 and rng.random() < 0.5)
    second = round(alpha + error * (rng.uniform(3.2, 5) if apart else rng.uniform(0.5, 1.2)), 2)
    p = [between(rng, 0.2, 0.9, 2), between(rng, 0.2, 0.9, 2)]
    if outcome == 2:
        p[rng.integers(2)] = 0.01
    rows = [
        (f"{low} to {10 * low - 1:,}", f"{size:,}", f"{estimate:.2f}", f"{se:.3f}", f"{value:.2f}")
        for low, size, estimate, se, value in zip(
            (start, 10 * start), sizes, (alpha, second), errors, p, strict=True
        )
    ]
    z = (second - alpha) / error
    verdict = int(rng.integers(3))
    excess = between(rng, *((0.02, 0.04) if verdict == 2 else (0.18, 0.3)), 2)
    claim_error = between(rng, *((0.01, 0.02) if verdict == 1 else (0.04, 0.05)), 2)
    model = "a power law with no upper end" if verdict == 1 else "a bounded power law"
    return Question(
        "A study of the number of replies to messages fits a bounded power law to each of two "
        "ranges. The ranges were chosen in advance. Each p is from a goodness-of-fit test."
        + table(("Range", "Points", r"$\hat\alpha$", "Standard error", "p"), rows),
        (
            Number(
                "Subtract the first exponent from the second. How many standard errors of the "
                "difference is the result? Give two decimals.",
                z,
                0.015 * z + 0.005,
                "The ranges share no data, so the variances add. The difference has the standard "
                rf"error $\sqrt{{{errors[0]}^2 + {errors[1]}^2}}$ = {error:.4f}, and "
                f"{second - alpha:.2f}/{error:.4f} = {z:.2f}.",
            ),
            choice(
                "What may the study conclude?",
                (
                    "A power law passes on each range, and the exponents clearly differ.",
                    "A power law passes on each range, and the exponents may be equal.",
                    "A power law fails on one range, so comparing exponents means little.",
                    "A power law fails on both ranges, so neither exponent means much.",
                ),
                outcome,
                "One p is below 0.1. Almost any data have a best exponent, but its standard error "
                "assumes that the model is right."
                if outcome == 2
                else f"Both p-values are above 0.1, and the difference is {z:.1f} standard errors.",
            ),
            choice(
                f"Another study has sizes that cannot exceed a known limit. It fits {model}, and "
                rf"finds $\hat\alpha = {1 + excess:.2f} \pm {claim_error:.2f}$ (one standard "
                "error). Assume that the sizes follow a power law up to the limit. Does the fit "
                "show that the exponent is above 1?",
                (
                    "Yes, because the estimate is many standard errors above 1.",
                    "No, because this fit gives more than 1 for any data at all.",
                    "No, because the estimate is too few standard errors above 1.",
                    "Yes, because no power law can have an exponent below 1.",
                ),
                verdict,
                "The unbounded fit can never give an exponent below 1, even if the true one is."
                if verdict == 1
                else "A bounded fit allows any exponent. This one is "
                f"{excess / claim_error:.1f} standard errors above 1.",
            ),
        ),
        {"alphas": (alpha, second), "errors": errors, "p": p, "claim": (1 + excess, claim_error)},
    )
