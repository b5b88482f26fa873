"""Chapter 1: the three exponents, what a heavy tail does to an average, and straight lines."""

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question

# For each picture: its slope without the sign, and the way back to alpha.
_PICTURES = {
    "density": (lambda alpha: alpha, lambda s: s, "s"),
    "CCDF": (lambda alpha: alpha - 1, lambda s: s + 1, "1 + s"),
    "rank plot": (lambda alpha: 1 / (alpha - 1), lambda s: 1 + 1 / s, "1 + 1/s"),
}


@question("1a", "Two studies of firms")
def two_slopes(rng: np.random.Generator) -> Question:
    shown, other = map(str, rng.permutation(list(_PICTURES))[:2])
    truth, xmin, n = rng.uniform(2.25, 2.9), int(rng.integers(2, 9)), 2000
    sizes = xmin * ((np.arange(n) + rng.random(n)) / n) ** (-1 / (truth - 1))  # largest first
    ranks, ends = np.linspace(1, n, n), np.array([10.0, 100.0])
    if shown == "rank plot":
        x, y, labels = ranks, sizes, ("rank", "size")
        heights = xmin * (ends / n) ** (-1 / (truth - 1))
    elif shown == "CCDF":
        x, y, labels = sizes, ranks / n, ("size", "share of firms at least this large")
        heights = (ends / xmin) ** (1 - truth)
    else:
        edges = np.geomspace(xmin, sizes[2], 14)
        x, labels = np.sqrt(edges[1:] * edges[:-1]), ("size", "share of firms per unit of size")
        y = np.histogram(sizes, edges)[0] / n / np.diff(edges)
        heights = (truth - 1) / xmin * (ends / xmin) ** -truth
    heights = np.array([float(f"{height:.3g}") for height in heights])
    marks = [
        f"({a:g}, {np.format_float_positional(b, trim='-')})"
        for a, b in zip(ends, heights, strict=True)
    ]
    slope = np.log10(heights[0] / heights[1])
    alpha = _PICTURES[shown][1](slope)
    case = rng.integers(3)
    other_slope = round(_PICTURES[other][0](alpha + (0, -0.6, 0.6)[case]), 2)
    options = (
        "The two studies find about the same tail.",
        "The second study finds a heavier tail.",
        "The second study finds a lighter tail.",
    )

    def draw(ax: Axes) -> None:
        ax.loglog(x, y, ".", color="0.6")
        ax.plot(ends, heights, "ko-", markersize=6, linewidth=1)
        for mark, point in zip(marks, zip(ends, heights, strict=True), strict=True):
            ax.annotate(mark, point, xytext=(7, 5), textcoords="offset points")
        ax.set(xlabel=labels[0], ylabel=labels[1])
        ax.margins(x=0.2)

    return Question(
        "The figure shows the sizes of 2,000 firms. They follow the power law of the line.",
        (
            Number(
                r"What is $\alpha$, the exponent of the density? Give two decimals.",
                alpha,
                0.03,
                rf"The line spans one decade, so its slope is $-s$ with $s = \log_{{10}}"
                rf"{heights[0] / heights[1]:.4g} = {slope:.3f}$. The axes are those of a {shown}, "
                rf"so $\alpha = {_PICTURES[shown][2]} = {alpha:.2f}$.",
            ),
            Choice(
                f"A second study draws the {other} of other firms on log-log axes, and finds the "
                f"slope ${-other_slope:.2f}$. How do the studies compare?",
                options,
                options[case],
                rf"For a {other} of slope $-s$, $\alpha = {_PICTURES[other][2]} = "
                rf"{_PICTURES[other][1](other_slope):.2f}$. The first study has {alpha:.2f}. "
                r"A smaller $\alpha$ means a heavier tail.",
            ),
        ),
        {"labels": labels, "ends": ends, "heights": heights, "other": other, "slope": -other_slope},
        Plot(draw, f"{labels[1]} against {labels[0]}, with a line from {marks[0]} to {marks[1]}."),
    )


@question("1b", "Insurance claims")
def claims(rng: np.random.Generator) -> Question:
    case = rng.integers(3)
    alpha = round(rng.uniform(*((1.5, 1.85), (2.2, 2.6), (4.0, 4.6))[case]), 2)
    xmin, n = 100 * int(rng.integers(2, 10)), 1000 * int(rng.integers(20, 90))
    size, u = xmin * int(rng.integers(3, 10)), int(rng.integers(5, 36)) / 100
    count, drawn = n * (size / xmin) ** (1 - alpha), xmin * u ** (-1 / (alpha - 1))
    options = (
        "It moves up, and it becomes wider.",
        "It becomes narrower, by a factor clearly below 10.",
        "It becomes narrower, by a factor of about 10.",
        "It becomes narrower, by a factor of about 100.",
    )
    reason = (
        r"With $\alpha \le 2$ the mean is infinite, so the averages grow with the sample.",
        r"With $2 < \alpha \le 3$ the mean is finite and the variance is not. So the averages "
        r"settle, but more slowly than $1/\sqrt n$.",
        r"With $\alpha > 3$ the variance is finite, so the scatter shrinks like $1/\sqrt n$.",
    )[case]
    return Question(
        rf"The claims paid by an insurer follow a power law. Its density is proportional to "
        rf"$x^{{-{alpha}}}$ from $x_{{\min}} = {xmin}$ dollars upwards.",
        (
            Number(
                f"Of {n:,} claims, how many do you expect to be at least {size:,} dollars? "
                "Give three significant digits.",
                count,
                0.02 * count,
                rf"The CCDF is $\bar F(x) = (x/x_{{\min}})^{{-(\alpha-1)}}$. So we expect "
                rf"${n} \times {size // xmin}^{{-{alpha - 1:.2f}}} = {count:.5g}$.",
            ),
            Number(
                rf"You simulate a claim by solving $\bar F(x) = U$, where $\bar F$ is the CCDF. "
                rf"The uniform number is $U = {u}$. What is the claim, in dollars?",
                drawn,
                0.02 * drawn,
                rf"$x = x_{{\min}} U^{{-1/(\alpha-1)}} = {xmin} \times {u}^{{-1/{alpha - 1:.2f}}}"
                rf" = {drawn:.0f}$.",
            ),
            Choice(
                "You simulate many samples of 100 claims, and find the range that holds the middle "
                "half of their averages. What happens to this range with samples of 10,000?",
                options,
                options[case],
                reason,
            ),
        ),
        {"alpha": alpha, "xmin": xmin, "n": n, "size": size, "u": u},
    )


@question("1c", "Straight lines on log-log axes")
def straight_lines(rng: np.random.Generator) -> Question:
    case, alpha = rng.integers(3), rng.uniform(2.3, 2.8)
    while True:  # until the sample shows what its method usually does
        x = np.sort(rng.pareto(alpha - 1, 1000) + 1)
        if case == 0:
            counts, edges = np.histogram(x, 150)
            x, y = (edges[1:] + edges[:-1])[counts > 0] / 2, counts[counts > 0]
        elif case == 1:
            y = np.arange(x.size, 0, -1) / x.size
        else:
            x = 10 ** rng.uniform(0, 2, 60)
            y = 500 * x ** (1 - alpha) * rng.lognormal(0, 0.3, x.size)
        line = stats.linregress(np.log(x), np.log(y))
        flattened = np.sum(y == 1) >= 8 and line.slope > 0.6 - alpha
        if flattened if case == 0 else abs(line.slope + alpha - 1) < 0.08:
            break
    what, label, reason = (
        (
            "the areas of 1,000 lakes",
            "lakes in each bin of equal width",
            "Empty bins cannot be shown. The bins with one lake make a flat row, which lifts the "
            "right end of the line.",
        ),
        (
            "the areas of 1,000 lakes",
            "share of lakes at least this large",
            "This is a CCDF. Its slope is nearly right on average. But neighbouring points count "
            "almost the same lakes, and regression takes them as independent.",
        ),
        (
            "measurements of 60 lakes",
            "nitrate in the lake (mg per cubic metre)",
            "This is a curve, with two measured numbers for each lake. Each point has its own "
            "independent error, as regression assumes.",
        ),
    )[case]
    options = (
        "The slope is badly biased: the line is much too shallow.",
        "The slope is about right, but its standard error is far too small.",
        "The slope is about right, and its standard error can be trusted.",
        "The slope is badly biased: the line is much too steep.",
    )
    mu, sigma = int(rng.integers(-8, -2)), int(rng.integers(20, 36)) / 10
    at = 10 * int(rng.integers(2, 10))
    slope = -1 - (np.log(at) - mu) / sigma**2

    def draw(ax: Axes) -> None:
        ax.loglog(x, y, ".", color="0.5")
        ends = np.array([x.min(), x.max()])
        ax.plot(ends, np.exp(line.intercept) * ends**line.slope, "k", linewidth=1)
        ax.set(xlabel="area (hectares)", ylabel=label.replace(" (", "\n("))
        ax.tick_params(which="minor", labelbottom=False, labelleft=False)

    return Question(
        f"A report plots {what}, and fits a least-squares line to the logarithms of the points. "
        f"It gives the slope ${line.slope:.2f}$, with the standard error {line.stderr:.3f}.",
        (
            Choice(
                "Suppose that the lakes are independent, and that a power law really holds. "
                "What do you expect of this method?",
                options,
                options[case],
                reason,
            ),
            Number(
                r"A lognormal can look straight too. Its density has $\ln p(x) = \text{constant} "
                r"- \ln x - (\ln x - \mu)^2/(2\sigma^2)$. "
                rf"Take $\mu = {mu}$ and $\sigma = {sigma}$. What is the slope of this density on "
                rf"log-log axes at $x = {at}$? Give its sign and two decimals.",
                slope,
                0.02,
                rf"Differentiate with respect to $\ln x$. The slope is $-1 - (\ln x - \mu)/\sigma^2"
                rf" = -1 - {np.log(at) - mu:.3f}/{sigma**2:.2f} = {slope:.2f}$.",
            ),
        ),
        {"x": x, "y": y, "alpha": alpha, "mu": mu, "sigma": sigma, "at": at},
        Plot(draw, f"{label} against area, on log-log axes, with a falling line."),
    )
