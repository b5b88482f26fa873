"""Questions on chapter 8: sample size, noise and fast p-values."""

from math import exp, pi, sqrt

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, choice, pick, table
from plcourse.teaching.exams.questions import Number, Plot, Question, question


@question("8a", "Three tails and a fast p")
def three_tails(rng: np.random.Generator) -> Question:
    outcome = int(rng.integers(3))
    while True:
        sizes = rng.permutation([1, 6, 30]) * 10 * rng.integers(11, 25, 3)
        scaled = rng.uniform(0.65, 1.7, 3)
        distances = (scaled / np.sqrt(sizes)).round(4)
        odds = (distances[0] * sizes[0] ** 0.492 * exp(0.274)) ** (1 / 0.176)
        p, (runner_up, worst) = 1 / (1 + odds), np.sort(scaled)[1:]
        clear = 0.03 < p < 0.06 if outcome == 0 else 0.22 < p < 0.46
        if clear and worst > 1.12 * runner_up:
            break
    history = (
        "was fixed before the data were seen"
        if outcome == 1
        else r"was fitted to it, with a search for $x_{\min}$"
    )
    return Question(
        "Each of three continuous tails is compared with a power law."
        + table(
            ("Tail", "Points, $n$", "KS distance, $D$"),
            [
                (name, f"{n:,}", f"{d:.4f}")
                for name, n, d in zip("XYZ", sizes, distances, strict=True)
            ],
        )
        + "The fast p for KS is\n\n"
        r"$$\text{p}_{\text{KS}} = \frac{1}{1 + \left(D\,n^{0.492}\,e^{0.274}\right)^{1/0.176}}.$$",
        (
            choice(
                "Which tail has the largest distance for its size?",
                ("Tail X", "Tail Y", "Tail Z"),
                int(scaled.argmax()),
                r"Compare $D\sqrt n$. Its values are "
                f"{', '.join(f'{value:.2f}' for value in distances * np.sqrt(sizes))}.",
            ),
            Number(
                "What is the fast p for tail X? Give three decimals.",
                p,
                0.002 + 0.04 * p * (1 - p),
                f"The product in brackets is {odds**0.176:.4f}, and its power is {odds:.3f}. So p "
                f"= {p:.3f}.",
            ),
            choice(
                f"The law for tail X {history}. What follows from its fast p, at the level 0.1?",
                (
                    "The law is ruled out, and no simulation is needed.",
                    "The law passes the test, and no simulation is needed.",
                    "The right p may be far lower, so we must simulate.",
                    "The right p may be far higher, so we must simulate.",
                ),
                outcome,
                (
                    "After a fit and a search, the fast p is too high. It is already below 0.1, "
                    "and the simulated p would be lower still.",
                    "The formula was made for a law that was not fitted, so it is about right "
                    "here. It is well above 0.1.",
                    "After a fit and a search, the fast p is far too high. So a large value tells "
                    "us almost nothing.",
                )[outcome],
            ),
        ),
        {"sizes": sizes, "distances": distances},
    )


@question("8b", "The distribution noise")
def noise(rng: np.random.Generator) -> Question:
    while True:
        u = np.append(np.sort(rng.choice(np.arange(1, 20), 4, replace=False)) / 20, 1)
        spacings = np.diff(u, prepend=0)
        if (squares := spacings @ spacings) > 0.228:
            break
    small = sqrt(1 - 1 / (5 * squares))
    n, outcome = 100 * int(rng.integers(10, 16)), int(rng.integers(3))
    large = between(rng, *((0.702, 0.712), (0.76, 0.85), (0.35, 0.6))[outcome], 3)
    explained = rng.random() < 0.5
    noisier = int(rng.integers(60, 150) if explained else rng.integers(2, 9))
    return Question(
        "A model's CDF turns a tail into sorted values $u_1, \\dots, u_n$, with $u_n = 1$. With "
        "$u_0 = 0$ and the spacings $s_i = u_i - u_{i-1}$, the noise is\n\n"
        r"$$d_{\text{DN}} = \sqrt{1 - \frac{1}{n \sum s_i^2}}.$$",
        (
            Number(
                f"What is the noise of the five values {', '.join(f'{value:g}' for value in u)}? "
                "Give three decimals.",
                small,
                0.005,
                f"The spacings are {', '.join(f'{value:.2f}' for value in spacings)}. Their "
                f"squares add up to {squares:.3f}, so the noise is {small:.3f}.",
            ),
            choice(
                f"A tail of {n:,} values without ties has a noise of {large:.3f}. At this size, "
                "the noise of a true model has a standard deviation of about 0.01. How are the "
                "$u_i$ spaced?",
                (
                    "About as unevenly as a true model would give",
                    "More unevenly than a true model would give",
                    "More evenly than a true model would give",
                ),
                outcome,
                r"Under a true model the noise tends to $1/\sqrt2$ = 0.707, not to 0. This noise "
                f"is {('close to', 'far above', 'far below')[outcome]} that.",
            ),
            choice(
                "Another tail was rounded to whole numbers, and its fast p for noise is 0. You "
                "draw 199 samples from its fitted law, and round them in the same way. Of these, "
                f"{noisier} are at least as noisy as the data. What do you conclude, at the level "
                "0.1?",
                (
                    "The data are noisier than the rounded law explains.",
                    "The rounded law is enough to explain the noise.",
                    "The fast p of 0 is enough to rule out the law.",
                ),
                int(explained),
                "Ties raise the noise, and the fast p ignores that. The rounded samples allow for "
                f"it. They give p = (1 + {noisier})/200 = {(1 + noisier) / 200:.3f}.",
            ),
        ),
        {"u": u, "n": n, "large": large, "noisier": noisier},
    )


# For each outcome: the heights of the ripples, their numbers, and the sample sizes.
_RIPPLES = (
    ((0.08, 0.09, 0.1), (1,), (12_000, 14_000)),
    ((0.6, 0.7, 0.8), range(12, 17), (400, 500)),
    ((0.6, 0.7, 0.8), (1, 2), (1000, 1500)),
    ((0.1, 0.12, 0.15), range(6, 13), (400, 500)),
)


@question("8c", "Ripples in a density")
def ripples(rng: np.random.Generator) -> Question:
    outcome = int(rng.integers(4))
    heights, counts, sizes = _RIPPLES[outcome]
    height, count, n = pick(rng, heights), pick(rng, counts), pick(rng, sizes)
    gap, rise = height / (2 * pi * count), 0.18 * height**2
    ks_limit, noise_limit = round(1.22 / sqrt(n), 3), round(0.45 / sqrt(n), 3)
    u = np.linspace(0, 1, 1001)
    density = 1 + height * np.cos(2 * pi * count * u)

    def draw(ax: Axes) -> None:
        ax.plot(u, density, "k")
        ax.axhline(1, color="0.5", linestyle=":")
        ax.set(xlabel="$u$", ylabel="density $f(u)$", xlim=(0, 1), ylim=(0, 2))

    return Question(
        "A model is fixed in advance, and it is wrong. So its CDF turns the data into values $u$ "
        r"that are not uniform. Their density is $f(u) = 1 + h\cos(2\pi k u)$, with $h$ = "
        f"{height} and a whole number $k$. The figure shows it.",
        (
            Number(
                "Read $k$ from the figure. What is the largest gap between the CDF of $u$ and the "
                "uniform CDF? Give three significant digits.",
                gap,
                0.03 * gap,
                rf"Here $k$ = {count}. Integrating gives the CDF $u + h\sin(2\pi k u)/(2\pi k)$. "
                rf"So the largest gap is $h/(2\pi k)$ = {gap:#.3g}.",
            ),
            choice(
                f"With {n:,} values, the KS test rules out a sample if $D$ is above "
                f"{ks_limit:.3f}. The noise test does so if the noise is more than "
                f"{noise_limit:.3f} above its usual value. Ripples raise the noise by about "
                "$0.18h^2$. Which tests rule out most such samples?",
                (
                    "Only the KS test",
                    "Only the noise test",
                    "Both of the tests",
                    "Neither of the tests",
                ),
                outcome,
                f"The gap, {gap:#.3g}, is {'above' if gap > ks_limit else 'far below'} "
                f"{ks_limit:.3f}. The rise in the noise, {rise:.4f}, is "
                f"{'above' if rise > noise_limit else 'well below'} {noise_limit:.3f}. The KS "
                "distance detects wide bends. The noise detects high ripples, however narrow they "
                "are.",
            ),
        ),
        {"u": u, "density": density, "n": n, "ks_limit": ks_limit, "noise_limit": noise_limit},
        Plot(draw, "A density that rises and falls about the height 1, for u from 0 to 1."),
    )
