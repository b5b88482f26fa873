"""Exam questions for chapter 17: groups and time."""

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question

_KS = (50, 100, 200, 400)


def _hill_alphas(x: np.ndarray) -> list[float]:
    logs = np.sort(np.log(x))[::-1]
    return [round(float(1 + 1 / (logs[:k].mean() - logs[k])), 2) for k in _KS]


@question("17a", "Firms in two countries")
def two_countries(rng: np.random.Generator) -> Question:
    percent = pick(rng, [5, 10])
    i, j = rng.permutation(pick(rng, [(1, 2), (1, 3), (2, 3)]))
    k_x, k_y = _KS[i], _KS[j]
    n_x, n_y = 100 * k_x // percent, 100 * k_y // percent
    low, high = (round(float(special.fdtri(2 * k_x, 2 * k_y, p)), 2) for p in (0.025, 0.975))
    cases = {
        "Country X has the heavier tail.": (high + 0.05, high + 0.3),
        "Country Y has the heavier tail.": (low - 0.2, low - 0.05),
        "No difference was found, but there may be a small one.": (low + 0.05, high - 0.05),
    }
    verdict = pick(rng, list(cases))
    least, most = cases[verdict]
    while True:
        slope = rng.uniform(1.3, 1.8)
        a = _hill_alphas(rng.pareto(slope, n_x))
        b = _hill_alphas(rng.pareto(slope * (least + most) / 2, n_y))
        ratio = (b[j] - 1) / (a[i] - 1)
        same_k = [(y - 1) / (x - 1) for x, y in zip(a, b, strict=True)]
        if least < ratio < most and min(abs(ratio - r) for r in [*same_k, 1 / ratio]) > 0.025:
            break
    young = between(rng, 2.7, 3.2, 1)
    beta = round(rng.choice([-1, 1]) * rng.uniform(0.01, 0.02), 3)
    age = 5 * int(rng.integers(8, 12))
    old = float(1 + (young - 1) * np.exp(beta * (age - 10)))
    table = "\n".join(f"| {k} | {x:.2f} | {y:.2f} |" for k, x, y in zip(_KS, a, b, strict=True))
    return Question(
        f"A study has the sales of {n_x:,} firms in country X, and of {n_y:,} in country Y. The "
        "currencies differ, and both tails bend. The table gives Hill's estimate of the exponent "
        r"$\alpha$ from the $k$ largest firms of each country. Before they saw the data, the "
        f"authors chose to compare the countries at a top share of {percent}%.\n\n"
        f"| k | α in X | α in Y |\n|--:|--:|--:|\n{table}",
        (
            Number(
                r"Find the ratio $\hat\xi_X/\hat\xi_Y$ for their test, where "
                r"$\xi = 1/(\alpha - 1)$. Give two decimals.",
                ratio,
                0.015,
                f"The top {percent}% are {k_x} firms in X, and {k_y} in Y. The ratio is "
                f"$({b[j]:.2f} - 1)/({a[i]:.2f} - 1) = {ratio:.3f}$.",
            ),
            Choice(
                "If the exponents are equal, this ratio has an F distribution. Its middle 95% runs "
                f"from {low:.2f} to {high:.2f}. What should the authors conclude?",
                (*cases, "The two countries have been shown to share one exponent."),
                verdict,
                rf"Compare {ratio:.2f} with these limits. The larger $\xi$ is the heavier tail. "
                "A ratio between the limits would not show that the exponents are equal.",
            ),
            Number(
                r"In a third country they fit $\ln(\alpha - 1) = \beta_0 + \beta z$, where $z$ is "
                rf"a firm's age in years. They find $\beta = {beta}$, and $\alpha = {young}$ at "
                rf"the age of 10. What is $\alpha$ at the age of {age}? Give two decimals.",
                old,
                0.02,
                rf"In {age - 10} years, $\alpha - 1$ is multiplied by "
                rf"$e^{{{beta} \times {age - 10}}} = {(old - 1) / (young - 1):.3f}$. "
                rf"So $\alpha = {old:.3f}$.",
            ),
        ),
        {"k": _KS, "alphas": (a, b), "sizes": (n_x, n_y), "percent": percent}
        | {"limits": (low, high), "young": young, "beta": beta, "age": age},
    )


def _series(rng: np.random.Generator, memory: float, rise: float) -> np.ndarray:
    """1,000 days of an ARMAX series whose scale rises, drawn until a plot shows both plainly."""
    while True:
        x = 1 / rng.exponential(size=1000)
        for t in range(1, len(x)):
            x[t] = max(memory * x[t - 1], (1 - memory) * x[t])
        x = 10 * np.sqrt(x) * np.geomspace(1, rise, len(x))
        days = np.sort(np.argsort(x)[-40:])
        gaps, late = np.diff(days), np.mean(days >= 500)
        adjacent = np.mean(gaps == 1)
        is_even = adjacent < 0.06 and gaps.std() < gaps.mean()  # chance alone can make bunches
        is_level = 0.35 < late < 0.65 and np.ptp(np.median(np.log(x).reshape(4, -1), axis=1)) < 0.4
        is_steady = is_level and (0.75 < adjacent < 0.9 if memory else is_even)
        if late > 0.9 if rise > 1 else is_steady:
            return x


@question("17b", "A river, day by day")
def river(rng: np.random.Generator) -> Question:
    cases = {
        "The usual interval will do, since the order shows no pattern.": (
            (0, 1),
            "The large values come singly, and are spread evenly over the days.",
        ),
        "Use a block bootstrap, since the large values come in short clusters.": (
            (0.8, 1),
            "The large values come in runs. Blocks keep these runs together.",
        ),
        "Allow for a trend first, since blocks do not repair one.": (
            (0, 10),
            "The whole series rises, so the days do not share one law. Blocks allow only for a "
            "memory that fades.",
        ),
    }
    plan = pick(rng, list(cases))
    x = _series(rng, *cases[plan][0])
    cluster, once_in = int(rng.integers(3, 7)), 100 * int(rng.integers(8, 16))
    days = 365 * int(rng.integers(5, 11))
    chance = 100 * (1 - (1 - 1 / once_in) ** (days / cluster))
    blocks = {
        "Too small, because the blocks cut through the clusters.": int(rng.integers(1, 3)),
        "About right, because the blocks suit this series.": 10 * cluster * int(rng.integers(2, 4)),
        "Too small, because the replicates hardly differ.": 1000 * int(rng.integers(16, 20)),
    }
    outcome = pick(rng, list(blocks))

    def draw(ax: Axes) -> None:
        largest = np.argsort(x)[-40:]
        ax.semilogy(x, color="0.55", linewidth=0.6)
        ax.semilogy(largest, x[largest], "ko", markersize=3)
        ax.set(xlabel="day", ylabel="flow (cubic metres a second)")

    return Question(
        "The plot shows the flow of a river on 1,000 days. The dots mark the 40 largest values.",
        (
            Choice(
                "You want an interval for the exponent of the tail. What should you do?",
                (*cases, "Shuffle the days first, since that removes any dependence."),
                plan,
                cases[plan][1] + " Shuffling changes nothing, since the fit ignores the order.",
            ),
            Number(
                f"A second river has no trend. In the long run, one day in {once_in:,} is a flood "
                f"day. Its large values come in clusters of {cluster} days on average. What is the "
                f"chance of at least one flood day in {days:,} days? Give a whole percentage.",
                chance,
                1.5,
                rf"The extremal index is $\theta = 1/{cluster}$, so the days count as "
                f"{days / cluster:.0f} independent ones. The chance is "
                f"$1 - (1 - 1/{once_in})^{{{days / cluster:.0f}}}$, which is {chance:.1f}%.",
            ),
            Choice(
                "The second river has a record of 20,000 days. A colleague runs a block bootstrap "
                f"on it, with a block length of {blocks[outcome]:,}. How good is her standard "
                "error?",
                (*blocks, "Too large, because the blocks repeat some days."),
                outcome,
                f"A good block is several times as long as a cluster, which has {cluster} days. It "
                "is also much shorter than the record of 20,000 days.",
            ),
        ),
        {"series": x, "cluster": cluster, "once_in": once_in, "days": days}
        | {"record": 20_000, "block": blocks[outcome]},
        Plot(draw, "The daily flow on a logarithmic axis, with dots on the largest values."),
    )


def _b_values(rng: np.random.Generator, b: float, misses: bool) -> np.ndarray:
    """Rows of b and its standard error, from the magnitudes 2, 2.5, 3 and 3.5 upwards."""
    m = 2 + rng.exponential(1 / (b * np.log(10)), 25_000)
    if misses:
        m = m[m > rng.uniform(2, 3, len(m))]
    tails = [m[m >= start] - start for start in (2, 2.5, 3, 3.5)]
    estimates = np.array([1 / (tail.mean() * np.log(10)) for tail in tails])
    return np.column_stack([estimates, estimates / np.sqrt([len(t) for t in tails])]).round(3)


@question("17c", "Did the b-value change?")
def b_value_change(rng: np.random.Generator) -> Question:
    cases = {
        "The b-value really changed between the two years.": (0.3, False, False),
        "The first year's catalogue misses small earthquakes.": (0, True, False),
        "The second year's catalogue misses small earthquakes.": (0, False, True),
    }
    verdict = pick(rng, list(cases))
    change, misses_first, misses_second = cases[verdict]
    b = rng.uniform(0.8, 0.95) + rng.permutation([0, change])
    while True:
        first, second = _b_values(rng, b[0], misses_first), _b_values(rng, b[1], misses_second)
        noise = np.array([first[2:, 0] - b[0], second[2:, 0] - b[1]])
        if np.all(np.abs(noise) < 0.9 * np.array([first[2:, 1], second[2:, 1]])):
            break
    while True:
        hundredths = 200 + np.rint(rng.exponential(43, 9)).astype(np.int64)
        rises = np.diff(hundredths)
        kept = rises[rises > 20] / 100
        # One rise is too small to keep, and none is so near 0.2 that a student could doubt it.
        is_clear = np.any((rises > 0) & (rises < 18)) and np.all(np.abs(rises - 20) > 1)
        if is_clear and len(kept) >= 3 and 0.5 < kept.mean() < 0.8:
            break
    positive = float(1 / ((kept.mean() - 0.2) * np.log(10)))
    table = "\n".join(
        f"| {start:.1f} | {x[0]:.3f} ± {x[1]:.3f} | {y[0]:.3f} ± {y[1]:.3f} |"
        for start, x, y in zip((2, 2.5, 3, 3.5), first, second, strict=True)
    )
    return Question(
        "A study estimates a region's b-value in two years, from four thresholds. The table gives "
        "each estimate with its standard error.\n\n"
        f"| From magnitude | First year | Second year |\n|--:|--:|--:|\n{table}",
        (
            Choice(
                "What best explains the difference in the first row?",
                (*cases, "Chance alone, since both estimates are noisy."),
                verdict,
                "The first row differs by many standard errors, so it is not chance. Missed small "
                "earthquakes make b too low, and that year's estimate then climbs to the other as "
                "the threshold rises. A real difference stays at every threshold.",
            ),
            Number(
                "Nine aftershocks had these magnitudes, in the order of time: "
                f"{', '.join(f'{m / 100:.2f}' for m in hundredths)}. The method b-positive keeps "
                "the rises of at least $d$ from one earthquake to the next. Their excess over $d$ "
                r"is exponential, with the rate $b \ln 10$. Estimate $b$ with $d = 0.2$, ignoring "
                "the rounding. Give two decimals.",
                positive,
                0.025,
                f"The kept rises are {', '.join(f'{rise:.2f}' for rise in kept)}. So "
                rf"$\hat b_+ = 1/(({kept.mean():.3f} - 0.2)\ln 10) = {positive:.3f}$.",
            ),
        ),
        {"first": first, "second": second, "magnitudes": hundredths / 100},
    )
