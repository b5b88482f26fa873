"""Exam questions for chapter 15: tails that only approach a power law."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


@question("15a", "Testing a method")
def flood_losses(rng: np.random.Generator) -> Question:
    k = int(rng.integers(3, 6))
    xi = 0.0
    while not 0.4 < xi < 1:
        gaps = 0.1 + rng.exponential(0.6 / np.arange(7, 0, -1))
        largest = np.rint(rng.uniform(100, 300) * np.exp(np.cumsum(gaps)))[::-1]
        xi = float(np.mean(np.log(largest[:k] / largest[k])))
    truth = between(rng, 0.5, 0.8, 2)
    remedies = {
        "Use a smaller k.": (rng.uniform(0.12, 0.2), rng.uniform(0.02, 0.03)),
        "Use a larger k.": (rng.uniform(0, 0.012), rng.uniform(0.13, 0.2)),
    }
    remedy = pick(rng, list(remedies))
    bias, scatter = (round(value, 2) for value in remedies[remedy])
    mean = round(truth + bias, 2)
    # The methods are in the order of their widths. Any of the three may be the first to cover.
    widths = [int(rng.integers(*ends)) for ends in ((2, 5), (10, 30), (100, 300))]
    first = int(rng.integers(3))
    held = [int(rng.integers(178, 192) if i >= first else rng.integers(40, 120)) for i in range(3)]
    names = [f"Method {letter}" for letter in rng.permutation(list("XYZ"))]
    methods = sorted(zip(names, held, widths, strict=True))
    table = "\n".join(f"| {name} | {count} | {width} |" for name, count, width in methods)
    return Question(
        "A study of flood damage wants to forecast very large losses. Its seven largest losses, in "
        f"thousands of dollars, are {'; '.join(f'{x:,.0f}' for x in largest)}.",
        (
            Number(
                rf"Find Hill's estimate of $\xi = 1/(\alpha - 1)$ with $k = {k}$. "
                "Give two decimals.",
                xi,
                0.012,
                f"Divide each of the {k} largest values by the next one, {largest[k]:.0f}. The "
                f"mean of the logarithms of these {k} ratios is {xi:.3f}.",
            ),
            Choice(
                "The authors try Hill's estimator, with another $k$, on 400 large samples from a "
                rf"law that bends. Its true index is $\xi = {truth:.2f}$. The estimates have the "
                f"mean {mean:.2f} and the standard deviation {scatter:.2f}. What would make the "
                "error of one estimate smaller?",
                (*remedies, "Use more bootstrap resamples.", "Use a smaller unit of money."),
                remedy,
                f"The bias is {bias:.2f}, and the noise is {scatter:.2f}. A smaller $k$ lowers the "
                "bias, and a larger $k$ lowers the noise. Reduce the one that is much larger.",
            ),
            Choice(
                "They also draw 200 samples from a population whose tail they know. From each "
                "sample, three methods give a 90% interval for the chance of a very large loss."
                "\n\n| Method | Intervals that hold the truth | Upper end ÷ lower end, typically |"
                f"\n|---|--:|--:|\n{table}\n\nWhich method should they use?",
                tuple(sorted(names)),
                names[first],
                "About 180 of the 200 intervals should hold the truth. Among the methods that "
                f"achieve this, take the one with the shortest intervals. That is {names[first]}.",
            ),
        ),
        {"largest": largest, "k": k, "truth": truth, "mean": mean, "scatter": scatter}
        | {"methods": methods},
    )


@question("15b", "A line through the spacings")
def spacings_line(rng: np.random.Generator) -> Question:
    k = 3000
    w = ((np.arange(k) + 0.5) / k) ** 0.8
    means = {
        "The mean is finite.": rng.uniform(0.65, 0.75),
        "The mean is infinite.": rng.uniform(1.25, 1.3),
        "The data leave this open.": rng.uniform(0.995, 1.005),
    }
    bends = {
        "Hill's α is too low, so its tail is too heavy.": rng.uniform(0.45, 0.6),
        "Hill's α is too high, so its tail is too light.": rng.uniform(-0.5, -0.45),
        "Hill's α has little bias, since no bend is seen.": 0.0,
    }
    mean, bend = pick(rng, list(means)), pick(rng, list(bends))
    while True:
        z = rng.exponential(means[mean] + bends[bend] * w)
        slope, xi = (float(value) for value in np.polyfit(w, z, 1))
        if abs(xi - means[mean]) < 0.025 and abs(slope - bends[bend]) < 0.03:
            break
    hill = round(float(z.mean()), 2)
    error = 2.25 * hill / k**0.5

    def draw(ax: Axes) -> None:
        dots = w.reshape(15, -1).mean(axis=1), z.reshape(15, -1).mean(axis=1)
        ax.plot(*dots, "ko", markerfacecolor="white", label="means of 200 spacings")
        ax.plot([0, 1], [xi, xi + slope], "k-", label="least-squares line")
        low = np.floor(10 * min(xi, xi + slope)) / 10 - 0.3
        ax.set(xlim=(0, 1), yticks=np.arange(max(low, 0), low + 1.35, 0.1))
        ax.set(xlabel="position w", ylabel="scaled spacing z")
        ax.grid(color="0.85")
        ax.legend(loc="upper center", ncols=2, frameon=True, framealpha=1)

    return Question(
        f"A study of the sizes of firms uses the $k = {k}$ largest. The plot shows their scaled "
        "spacings $z_j$ against the positions $w_j$. The largest firms are at the left. The mean "
        f"of all the spacings is {hill:.2f}. Assume that the tail approaches a power law.",
        (
            Number(
                r"Use the plot to find the estimate of $\alpha$ that is corrected for a bend. "
                "Give two decimals.",
                1 + 1 / xi,
                1 / (xi - 0.03) - 1 / xi + 0.005,
                rf"The line meets $w = 0$ at $\hat\xi = {xi:.2f}$. So "
                rf"$\hat\alpha = 1 + 1/\hat\xi = {1 + 1 / xi:.2f}$.",
            ),
            Choice(
                r"What does the plot say about Hill's estimate of $\alpha$ with this $k$?",
                tuple(bends),
                bend,
                rf"Hill's $\hat\xi$ is the mean spacing, {hill:.2f}, and the intercept is "
                rf"{xi:.2f}. A $\xi$ that is too high gives an $\alpha$ that is too low.",
            ),
            Choice(
                r"The corrected $\hat\xi$ has the standard error $2.25\,\xi/\sqrt k$, with Hill's "
                r"estimate for $\xi$. What does its 95% interval say about the mean of the law?",
                tuple(means),
                mean,
                rf"The interval for $\xi$ is ${xi:.2f} \pm {1.96 * error:.2f}$. A finite mean "
                r"needs $\alpha > 2$, which is $\xi < 1$.",
            ),
        ),
        {"spacings": z, "hill": hill},
        Plot(draw, "Mean scaled spacings against their position, with a fitted straight line."),
    )


@question("15c", "A forecast beyond the data")
def forecast(rng: np.random.Generator) -> Question:
    kinds = {
        "The tail approaches a power law.": (0.3, 0.55),
        "The tail has an upper end.": (-0.25, -0.18),
        "The data cannot tell a power-law tail from a lighter one.": (0.03, 0.07),
    }
    kind = pick(rng, list(kinds))
    xi = between(rng, *kinds[kind], 2)
    n, k = 1000 * int(rng.integers(4, 10)), 10 * int(rng.integers(15, 26))
    u, sigma = 10 * int(rng.integers(4, 10)), int(rng.integers(12, 30))
    error = round((1 + xi) / k**0.5, 3)
    size = round(u + sigma / xi * ((k / rng.uniform(0.3, 0.5)) ** xi - 1))
    events = n * int(rng.integers(2, 5))
    beyond = (1 + xi * (size - u) / sigma) ** (-1 / xi)
    q = k / n * beyond
    chance = 100 * (1 - (1 - q) ** events)
    limits = {
        "Neither is too high.": (0.2, 1.6),
        "Only the median is too high.": (1.2, 2.0),
        "Only the upper end is too high.": (0.3, 6.0),
        "Both are too high.": (1.8, 7.0),
    }
    limit = pick(rng, list(limits))
    median, upper = (round(x * rng.uniform(0.9, 1.1) / n, 6) for x in limits[limit])
    return Question(
        f"A study has the rainfall of {n:,} independent storms. None reached {size} mm. It fits a "
        f"generalised Pareto law to the {k} storms above $u = {u}$ mm. The excess $y = x - u$ then "
        r"has the CCDF $\bar G(y) = (1 + \xi y/\sigma)^{-1/\xi}$. The fit gives "
        rf"$\sigma = {sigma}$ mm and $\xi = {xi:.2f}$. The standard error of $\xi$ is {error:.3f}.",
        (
            Number(
                f"Under this fit, what is the chance that at least one of the next {events:,} "
                f"storms reaches {size} mm? Give a whole percentage.",
                chance,
                2,
                rf"$\bar G({size - u}) = {beyond:.5f}$. So one storm has the chance "
                rf"$q = ({k}/{n})\,\bar G = {q:.7f}$, and $1 - (1 - q)^{{{events}}}$ is "
                f"{chance:.1f}%.",
            ),
            Choice(
                r"Take the model as right. What does the 95% interval for $\xi$ show?",
                (*kinds, "The tail is exactly exponential."),
                kind,
                rf"The interval runs from ${xi - 1.96 * error:z.2f}$ to ${xi + 1.96 * error:.2f}$. "
                r"A positive $\xi$ is a power-law tail, 0 is exponential, and a negative $\xi$ "
                "gives an upper end.",
            ),
            Choice(
                f"Another method forecasts the chance $q$ that one storm reaches {size} mm. It "
                f"gives the median {median:.6f}, and a 90% interval with the upper end "
                f"{upper:.6f}. For each of these two values of $q$, find the chance that none of "
                f"{n:,} storms reaches that size. The median is too high if this chance is below "
                "50%. The upper end is too high if it is below 5%. What do you find?",
                tuple(limits),
                limit,
                f"That chance is $(1 - q)^{{{n}}}$. This is {(1 - median) ** n:.1%} "
                f"at the median, and {(1 - upper) ** n:.2%} at the upper end.",
            ),
        ),
        {"n": n, "k": k, "u": u, "sigma": sigma, "xi": xi, "error": error, "size": size}
        | {"events": events, "median": median, "upper": upper},
    )
