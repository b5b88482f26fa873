"""Chapter 3: the estimate of the exponent, its standard error, and counts."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.models import PowerLaw
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


@question("3a", "The areas of landslides")
def landslides(rng: np.random.Generator) -> Question:
    xmin = 10 * int(rng.integers(2, 10))
    tail = np.ceil(xmin * np.exp(rng.uniform(0.05, [0.3, 0.6, 1, 1.5, 2.5])))
    pilot = rng.permutation([*tail, *rng.integers(xmin // 4, xmin - 1, 3)])
    pilot_sum = np.log(tail / xmin).sum()

    case, n = rng.integers(4), int(rng.integers(150, 400))
    near, errors = ((2, (-1, 1)), (2, (4, 5)), (3, (-1, 1)), (3, (3.5, 5)))[case]
    total = round(n / ((near - 1) * (1 + rng.uniform(*errors) / n**0.5)), 1)
    alpha, everything = 1 + n / total, n * 4 + int(rng.integers(900))
    se = (alpha - 1) / n**0.5
    options = (
        "The mean may be finite or infinite. The variance is infinite.",
        "The mean is finite. The variance is infinite.",
        "The mean is finite. The variance may be finite or infinite.",
        "The mean is finite. The variance is finite too.",
    )
    return Question(
        rf"The areas of landslides follow a continuous power law from $x_{{\min}} = {xmin}$ square "
        f"metres upwards. A pilot study records the areas {', '.join(f'{x:.0f}' for x in pilot)}."
        f"\n\nA later study, in another region, records {everything:,} landslides. Of these, {n} "
        rf"reach $x_{{\min}}$, and their values of $\ln(x/x_{{\min}})$ add up to {total}.",
        (
            Number(
                r"What is the pilot study's maximum-likelihood estimate $\hat\alpha$? "
                "Give two decimals.",
                1 + 5 / pilot_sum,
                0.03,
                rf"Only five areas are in the tail. For them $S = \sum \ln(x/{xmin}) = "
                rf"{pilot_sum:.3f}$, so $\hat\alpha = 1 + 5/S = {1 + 5 / pilot_sum:.2f}$.",
            ),
            Number(
                "What is the standard error of the later study's estimate? Give three decimals.",
                se,
                0.002,
                rf"$\hat\alpha = 1 + {n}/{total} = {alpha:.3f}$. Only the tail counts, so "
                rf"$\text{{se}} = (\hat\alpha - 1)/\sqrt{{{n}}} = {se:.3f}$.",
            ),
            Choice(
                "What does the later study's 95% interval say about its power law?",
                options,
                options[case],
                rf"The interval $\hat\alpha \pm 1.96\,\text{{se}}$ runs from "
                rf"{alpha - 1.96 * se:.2f} to {alpha + 1.96 * se:.2f}. The mean is finite for "
                r"$\alpha > 2$, and the variance for $\alpha > 3$.",
            ),
        ),
        {"xmin": xmin, "pilot": pilot, "n": n, "total": total, "everything": everything},
    )


@question("3b", "The peak of the log-likelihood")
def peak(rng: np.random.Generator) -> Question:
    alpha, n = round(rng.uniform(1.8, 3.2), 2), int(np.exp(rng.uniform(5, 7.5)))
    se, case = (alpha - 1) / n**0.5, rng.integers(3)
    claimed = round(alpha + se * rng.uniform(*((-1, 1), (-3.3, -2.9), (2.9, 3.3))[case]), 2)
    trials = alpha + se * np.linspace(-4.5, 5, 200)
    heights = n * (np.log((trials - 1) / (alpha - 1)) - (trials - alpha) / (alpha - 1))
    options = (
        "If the tail is a power law, the theory's exponent is plausible.",
        "If the tail is a power law, the theory's exponent is too low.",
        "If the tail is a power law, the theory's exponent is too high.",
        "The curve has one clear peak, so the tail is a power law.",
    )

    def draw(ax: Axes) -> None:
        ax.plot(trials, heights, "k")
        ax.set(xlabel="exponent α", ylabel="log-likelihood minus its maximum", ylim=(-7, 0.4))
        ax.locator_params(axis="x", nbins=10, steps=[1, 2, 5, 10])
        ax.minorticks_on()
        ax.grid(which="major", color="0.6")
        ax.grid(which="minor", axis="x", color="0.88")

    return Question(
        r"The figure shows the log-likelihood $\ell(\alpha)$ of a power law, for a tail of file "
        r"sizes with a known $x_{\min}$. Near its peak, $\ell$ has the shape of the logarithm of "
        r"a normal density.",
        (
            Number(
                r"Use the figure to find the standard error of $\hat\alpha$, to within 15%.",
                se,
                0.15 * se,
                r"The curve lies $(\alpha - \hat\alpha)^2/(2\,\text{se}^2)$ below its peak. So it "
                f"has fallen by 2 at two standard errors on each side, near {alpha - 2 * se:.3f} "
                f"and {alpha + 2 * se:.3f}. A quarter of that width is {se:.3f}.",
            ),
            Choice(
                rf"A theory predicts $\alpha = {claimed:.2f}$. What does the figure show, at 95% "
                "confidence?",
                options,
                options[case],
                f"The peak is at {alpha:.2f}. The prediction is {abs(claimed - alpha) / se:.1f} "
                "standard errors away, and the interval reaches 1.96 on each side. The curve "
                "assumes a power law, and has one peak for any data.",
            ),
        ),
        {"trials": trials, "heights": heights, "claimed": claimed},
        Plot(draw, "The log-likelihood against the exponent: a curve with one peak, on a grid."),
    )


@question("3c", "Counts of downloads")
def downloads(rng: np.random.Generator) -> Question:
    case, n = rng.integers(3), int(rng.integers(2000, 6000))
    xmin = int(rng.choice(((1, 2), (8, 9, 10, 12), (500, 800, 1000, 2000))[case]))
    counts = PowerLaw(rng.uniform(2.3, 2.8), xmin, discrete=True).rvs(n, rng=rng)
    total = round(float(np.log(counts / xmin).sum()), 1)
    shifted = total + n * np.log(xmin / (xmin - 0.5))
    options = (
        "Neither the shortcut nor the continuous formula.",
        "The shortcut, but not the continuous formula.",
        "Both the shortcut and the continuous formula.",
        "The continuous formula, but not the shortcut.",
    )
    reason = (
        r"The shortcut needs an $x_{\min}$ of about 6 or more. The continuous formula, which "
        rf"gives {1 + n / total:.2f}, needs far more. A large sample cures neither.",
        r"The shortcut is good from an $x_{\min}$ of about 6. The continuous formula gives "
        f"{1 + n / total:.2f}, which is too high.",
        r"Subtracting one half from so large an $x_{\min}$ makes no practical difference. The "
        f"continuous formula gives {1 + n / total:.2f} too.",
    )[case]
    return Question(
        rf"The numbers of downloads of {n:,} programs follow a power law on the integers, from "
        rf"$x_{{\min}} = {xmin}$ upwards. For these counts, $\sum_i \ln(x_i/x_{{\min}}) = {total}$."
        r" The half-integer shortcut is the estimate for continuous data, with "
        r"$x_{\min} - \tfrac12$ in place of $x_{\min}$.",
        (
            Number(
                r"What estimate of $\alpha$ does the shortcut give? Give two decimals.",
                1 + n / shifted,
                0.015,
                rf"Each logarithm grows by $\ln({xmin}/{xmin - 0.5})$, so their sum becomes "
                rf"{shifted:.1f}. Then $\hat\alpha = 1 + {n}/{shifted:.1f} = "
                rf"{1 + n / shifted:.2f}$.",
            ),
            Choice(
                "The exact estimate maximises the likelihood for integers. Which of the two "
                "simple formulas do you expect to come within 0.03 of it?",
                options,
                options[case],
                reason,
            ),
        ),
        {"n": n, "xmin": xmin, "total": total},
    )
