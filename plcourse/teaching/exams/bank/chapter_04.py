"""Chapter 4: choosing where the tail begins, the local exponent, and ties."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


def _candidate(x: np.ndarray, start: int) -> tuple[int, int, float, float, int]:
    """The start, the size of its tail, S, D and the log-likelihood, rounded for the table."""
    logs = np.log(x[x >= start] / start)
    n, rate = logs.size, 1 / logs.mean()
    distance = np.abs(1 - np.exp(-rate * logs) - np.arange(n) / n).max()
    likelihood = n * np.log(rate / start) - (rate + 1) * logs.sum()
    return start, n, round(logs.sum(), 1), round(distance, 3), round(likelihood)


@question("4a", "Six candidates for the start")
def six_candidates(rng: np.random.Generator) -> Question:
    starts, best = int(rng.integers(3, 10)) * 2 ** np.arange(6), int(rng.integers(2, 4))
    while True:  # until the true start clearly wins, and higher ones differ by chance alone
        alpha, n = rng.uniform(2.1, 2.8), int(rng.integers(1500, 3000))
        body = rng.uniform(1, starts[best], int(n * (alpha - 1)))  # joins the tail with no jump
        x = np.sort([*body, *(starts[best] * (1 + rng.pareto(alpha - 1, n)))])
        rows = [_candidate(x, int(start)) for start in starts]
        _, sizes, sums, distances, _ = np.array(rows).T
        changes = abs(sizes / sums - sizes[best] / sums[best])
        rivals = (changes < 0.016) | (distances < distances[best] + 0.0025)
        if rivals.sum() == 1 and np.all((changes < 1.8 * sizes**0.5 / sums)[best:]):
            break
    start, n, total, distance, _ = rows[best]
    too_high = int(rng.integers(2))
    other = starts[best + int(rng.integers(1, 3)) * (1 if too_high else -1)]
    options = (
        "It is biased, and its standard error does not show the bias.",
        "It has almost no bias, but its standard error is larger.",
        "It has almost no bias, and its standard error is smaller.",
        "It is biased, and its standard error grows to cover the bias.",
    )
    reason = (
        f"The start {other} is too low. The tail then includes part of the body, which follows "
        "another law. The extra points make the standard error smaller all the same.",
        f"The start {other} is too high. What remains is a power law with the same exponent, but "
        "it has fewer points.",
    )[too_high]
    return Question(
        r"A power law is fitted to the depths of wells, from six starts. For each, $S$ is the sum "
        r"of $\ln(x/x_{\min})$ over the tail, $D$ is the KS distance and $\ell$ is the tail's "
        "log-likelihood.\n\n"
        r"| $x_{\min}$ | $n_{\text{tail}}$ | $S$ | $D$ | $\ell$ |"
        f"\n{'|--:' * 5}|\n"
        + "\n".join("| {} | {} | {:.1f} | {:.3f} | {} |".format(*row) for row in rows).replace(
            "-", "−"
        ),
        (
            Number(
                r"Choose among these starts by the rule of Clauset, Shalizi and Newman. What is "
                r"$\hat\alpha$ at that start? Give two decimals.",
                1 + n / total,
                0.01,
                rf"The rule takes the smallest $D$, {distance:.3f}, at $x_{{\min}} = {start}$. The "
                rf"likelihoods describe different data, so they cannot be compared. "
                rf"$\hat\alpha = 1 + {n}/{total} = {1 + n / total:.2f}$.",
            ),
            Choice(
                f"Suppose that the rule has found the true start. A colleague starts at {other} "
                "instead. How does her estimate compare with yours?",
                options,
                options[too_high],
                reason,
            ),
        ),
        {"x": x, "rows": rows, "other": other},
    )


@question("4b", "The exponent, band by band")
def bands(rng: np.random.Generator) -> Question:
    case, width = rng.integers(4), np.log(10) / 2
    t, level = np.linspace(0, 8 * width, 400), rng.uniform(0.65, 0.8)  # t is ln x
    steepness = (
        np.full(t.size, level),
        level * np.minimum(1, 0.1 + t / (3.2 * width)),
        level + np.exp(t - 6.2 * width),
        level * (0.3 + t / (4.5 * width)),
    )[case]
    while True:  # until each half of the plot is clearly level, or clearly climbs
        logs = np.interp(rng.exponential(size=50_000), np.cumsum(steepness) * t[1], t)
        inside = np.histogram(logs, width * np.arange(8))[0]
        sums = np.array([np.clip(logs - band * width, 0, width).sum() for band in range(7)])
        alphas = 1 + inside / sums
        rises = np.diff(alphas[::3])
        if all(np.where([case % 2, case // 2], rises > 0.35, abs(rises) < 0.1)):
            break
    edges, errors = 10 ** (np.arange(8) / 2), 1.96 * (alphas - 1) / np.sqrt(inside)
    options = (
        "A power law over the whole range.",
        "A power law for the larger values only.",
        "A power law with a cutoff at large values.",
        "A lognormal, with no power-law range.",
    )
    shape = ("is level", "climbs and then is level", "is level and then turns up", "keeps climbing")

    a = 10 * int(rng.integers(2, 7))
    b = a * int(rng.integers(3, 6))
    kept = np.sort([*rng.integers(a + 1, b - 1, 3), *rng.integers(2 * b, 9 * b, 2)])
    values = [int(rng.integers(2, a - 1)), *kept.tolist()]
    total = np.log(np.minimum(kept, b) / a).sum()

    def draw(ax: Axes) -> None:
        middles = np.sqrt(edges[1:] * edges[:-1])
        widths = [middles - edges[:-1], edges[1:] - middles]
        ax.errorbar(middles, alphas, errors, widths, fmt="ko", elinewidth=1)
        ax.set(xscale="log", xlabel="loss (dollars)", ylabel="local exponent α")
        ax.set_ylim(1, max(2.8, (alphas + errors).max() + 0.1))

    return Question(
        "The figure shows the local exponent of 50,000 losses in seven bands, with 95% intervals.",
        (
            Choice(
                "Which description of the losses does the figure support?",
                options,
                options[case],
                f"The exponent {shape[case]}. A power law is a level stretch, a lognormal climbs "
                "steadily, and a cutoff turns up after a level stretch.",
            ),
            Number(
                r"In the band from $a$ to $b$, the local exponent is $1 + d/S$. Here $d$ counts "
                r"the values inside the band, and $S$ is the sum of $\ln(\min(x, b)/a)$ over the "
                f"values that reach $a$. Another sample is {', '.join(map(str, values))}. "
                f"What is its local exponent from {a} to {b}? Give two decimals.",
                1 + 3 / total,
                0.015,
                f"Leave out {values[0]}. Three values are inside the band, and the two above it "
                rf"each add $\ln({b}/{a})$ to $S$. So $S = {total:.3f}$, and "
                f"$1 + 3/S = {1 + 3 / total:.2f}$.",
            ),
        ),
        {"x": np.exp(logs), "edges": edges, "alphas": alphas, "values": values, "band": (a, b)},
        Plot(
            draw, f"From left to right, the exponents are {', '.join(f'{y:.2f}' for y in alphas)}."
        ),
    )


@question("4c", "A distance for counts")
def ties(rng: np.random.Generator) -> Question:
    case, distance = rng.integers(3), int(rng.integers(60, 111)) / 1000
    n = int((rng.uniform(*((0.6, 0.8), (3, 5), (3, 5))[case]) / distance) ** 2)
    share = distance * rng.uniform(*((0.15, 0.25), (0.94, 0.99), (0.08, 0.2))[case])
    tied = max(1, int(n * share))
    xmin, everything = round(1.5 * n / tied), int(n * rng.uniform(6, 12))
    options = (
        "Chance: a true power law often gives such a distance in a tail of this length.",
        "Ties: they force nearly all of it, so refit with the power law on the integers.",
        "Misfit: it is too large for chance and ties, so the shape of the law is wrong.",
    )
    return Question(
        f"A study counts the links to {everything:,} web pages. It fits a *continuous* power law "
        rf"to the {n:,} counts from $x_{{\min}} = {xmin}$ upwards. The value {xmin} occurs "
        f"{'once' if tied == 1 else f'{tied} times'}. The two-sided KS distance is "
        rf"$D = {distance:.3f}$. For a true power law with no ties, $D$ is seldom above "
        r"$1.1/\sqrt{n_{\text{tail}}}$.",
        (
            Number(
                r"How large is the gap between the empirical CDF and the fitted CDF at $x_{\min}$, "
                "at the top of the step? Give three decimals.",
                tied / n,
                0.001,
                rf"The continuous CDF is 0 at $x_{{\min}}$, whatever the exponent. The tail's "
                f"empirical CDF jumps there to {tied}/{n} = {tied / n:.3f}.",
            ),
            Choice(
                "What best explains the size of $D$?",
                options,
                options[case],
                rf"Chance explains a distance of up to about $1.1/\sqrt{{{n}}} = "
                f"{1.1 / n**0.5:.3f}$. The ties put a floor of {tied / n:.3f} under it. "
                f"Compare $D = {distance:.3f}$ with both.",
            ),
        ),
        {"n": n, "tied": tied, "xmin": xmin, "distance": distance, "everything": everything},
    )
