"""Exam questions for chapter 16: where power laws come from."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question

_SAME = "A power-law tail with the same exponent."
_HEAVIER = "A power-law tail with a smaller exponent."
_LIGHTER = "A power-law tail with a larger exponent."
_LOGNORMAL = "A lognormal that keeps spreading."
# Each change has its words, what it does to the rule, its outcome and the reason.
_CHANGES: tuple[tuple[str, dict[str, float], str, str], ...] = (
    ("the floor is removed", {"floor": 0}, _LOGNORMAL, "Then ln x is a sum of normal terms."),
    ("the floor is raised to 5", {"floor": 5}, _SAME, "The floor does not appear in κ."),
    (
        "the floor is removed, and every firm gains 1 after each year's multiplication",
        {"floor": 0, "added": 1},
        _SAME,
        "This is a Kesten process. The added amount is negligible for a large firm.",
    ),
    ("σ is made 20% larger", {"sigma_times": 1.2}, _HEAVIER, "A larger σ makes κ smaller."),
    ("μ is doubled", {"mu_times": 2}, _LIGHTER, "A stronger downward drift makes κ larger."),
)


@question("16a", "Firms that grow at random")
def random_growth(rng: np.random.Generator) -> Question:
    sigma = between(rng, 0.25, 0.45, 2)
    mu = round(-rng.uniform(1.15, 1.9) * sigma**2 / 2, 3)
    alpha = 1 - 2 * mu / sigma**2
    gaps = {
        "It contradicts the model: the real tail is heavier.": -rng.uniform(0.3, 0.45),
        "It contradicts the model: the real tail is lighter.": rng.uniform(0.3, 0.45),
        "It agrees with the model, but other mechanisms could give it too.": rng.uniform(
            -0.05, 0.05
        ),
    }
    verdict = pick(rng, list(gaps))
    fitted = round(alpha + gaps[verdict], 2)
    change, rule, outcome, reason = pick(rng, _CHANGES)
    return Question(
        "In a model of firms, each size is multiplied every year by a random factor $A$. No size "
        rf"can fall below a floor of 1. Records of growth show that $\ln A$ is normal, with the "
        rf"mean $\mu = {mu}$ and the standard deviation $\sigma = {sigma}$. The sizes settle to a "
        r"CCDF that is proportional to $x^{-\kappa}$, where $A^\kappa$ has the mean 1. The mean of "
        r"$A^\kappa$ is $e^{\kappa\mu + \kappa^2\sigma^2/2}$.",
        (
            Number(
                r"What exponent $\alpha$ does the model predict for the density? "
                "Give two decimals.",
                alpha,
                0.02,
                rf"The mean is 1 if $\kappa = -2\mu/\sigma^2 = {alpha - 1:.3f}$. So "
                rf"$\alpha = 1 + \kappa = {alpha:.3f}$.",
            ),
            Choice(
                rf"The real firms have $\hat\alpha = {fitted:.2f}$, with a 95% interval from "
                rf"{fitted - 0.12:.2f} to {fitted + 0.12:.2f}. Take $\mu$ and $\sigma$ as exact. "
                "What does this fit say?",
                (*gaps, "It agrees with the model, and so shows that this is the mechanism."),
                verdict,
                rf"Compare the predicted {alpha:.2f} with the interval. A smaller $\alpha$ is a "
                "heavier tail. A fit can contradict a mechanism, but cannot identify one.",
            ),
            Choice(
                f"Now change the model: {change}. What do the sizes follow after a long time?",
                (_SAME, _HEAVIER, _LIGHTER, _LOGNORMAL),
                outcome,
                reason,
            ),
        ),
        {"mu": mu, "sigma": sigma, "interval": (fitted - 0.12, fitted + 0.12), "change": rule},
    )


def _growth(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The ratio of the two halves, for the first counts 16 to 31, 32 to 63, 64 to 127 and so on."""
    edges = 16 * 2 ** np.arange(5) - 0.5
    return np.divide(*(np.histogram(first, edges, weights=half)[0] for half in (second, first)))


def _halves(rng: np.random.Generator, q: float, copies: bool) -> tuple[np.ndarray, np.ndarray]:
    """The growth in a record and in its control, each clearly on or off the prediction."""
    # Under Simon's rule a count grows like a pure birth process, so no text need be written.
    born = np.linspace(0, 2, 80_001)[1:]
    while True:
        first = rng.geometric(np.minimum(born, 1) ** (1 - q)) * (born <= 1)
        later = rng.negative_binomial(np.maximum(first, 1), (np.maximum(born, 1) / 2) ** (1 - q))
        totals = np.maximum(first, 1) + later
        if not copies:
            first = rng.binomial(totals, 0.5)
        shuffled = rng.binomial(totals, 0.5)
        with np.errstate(invalid="ignore"):  # an empty band gives NaN, and is drawn again
            record, control = _growth(first, totals - first), _growth(shuffled, totals - shuffled)
        gaps = np.abs(np.array([record, control]) - (2 ** (1 - q) - 1))
        if np.all(np.all(gaps < 0.07, axis=1) | np.all(gaps > 0.16, axis=1)):
            return record, control


@question("16b", "A second prediction")
def second_prediction(rng: np.random.Generator) -> Question:
    many, few = rng.uniform(0.25, 0.4), rng.uniform(0.02, 0.04)
    cases = {
        "It contradicts Simon's rule.": (many, False),
        "It supports Simon's rule, since the record meets it and the control does not.": (
            many,
            True,
        ),
        "It gives no evidence, since the record and the control both meet it.": (few, True),
    }
    verdict = pick(rng, list(cases))
    q, copies = round(cases[verdict][0], 2), cases[verdict][1]
    record, control = _halves(rng, q, copies)
    predicted = 2 ** (1 - q) - 1

    def draw(ax: Axes) -> None:
        bands = ["16–31", "32–63", "64–127", "128–255"]
        ax.plot(bands, record, "ko-", markersize=6, label="the record")
        ax.plot(bands, control, "ks--", markersize=9, fillstyle="none", label="the control")
        ax.set(xlabel="downloads of a song in the first half", ylabel="second half ÷ first half")
        ax.set(ylim=(0, 1.3), yticks=np.arange(0, 1.3, 0.2))
        ax.grid(color="0.85")
        ax.legend(loc="lower right")

    return Question(
        "A music site has a record of its downloads, in order. A study proposes Simon's rule. Each "
        f"download is of a new song with the probability $q = {q}$. Otherwise it repeats a random "
        "earlier download. A song's count then grows on average like $t^{1-q}$, where $t$ is the "
        "number of downloads so far.\n\n"
        "The study cuts the record into two halves, and pools the songs that have similar counts "
        "in the first half. The plot shows their downloads in the second half, divided by those "
        "in the first. The control is the same record in a random order. Differences of less than "
        "0.1 in the plot may be noise.",
        (
            Number(
                r"What exponent $\alpha$ does the rule predict for the songs' counts? "
                "Give two decimals.",
                1 + 1 / (1 - q),
                0.01,
                rf"$\alpha = 1 + 1/(1 - q) = {1 + 1 / (1 - q):.3f}$.",
            ),
            Number(
                "What value does the rule predict for the ratio in the plot? Give two decimals.",
                predicted,
                0.01,
                f"When $t$ doubles, a count is multiplied by $2^{{{1 - q:.2f}}}$. The first half "
                f"is part of that count, so we subtract 1. That gives {predicted:.3f}.",
            ),
            Choice(
                "What does the test of this predicted ratio show?",
                (*cases, "It proves Simon's rule, since growth is in proportion to size."),
                verdict,
                f"The rule predicts {predicted:.2f}. The record is near {record.mean():.2f}, and "
                f"the control near {control.mean():.2f}. A prediction that fails contradicts the "
                "rule. One that the control meets too is no evidence.",
            ),
        ),
        {"q": q, "record": record, "control": control},
        Plot(draw, "The growth of four groups of songs, in the record and in the control."),
    )


@question("16c", "Two models of outbreaks")
def outbreaks(rng: np.random.Generator) -> Question:
    growth, stopped = int(rng.integers(55, 95)), int(rng.integers(20, 31))
    alpha = float(1 - np.log(1 - stopped / 100) / np.log(1 + growth / 100))
    plants = 1000 * 4 ** np.arange(5)
    free = rng.uniform(40, 90) * (plants / 1000) ** rng.uniform(0.7, 1)
    cases = {
        "They agree with a critical system, in all of these fields.": (
            free,
            "The cutoff keeps moving with the size of the field, as it must at a critical point.",
        ),
        "They contradict it: the size of the field never limits the outbreaks.": (
            np.full(5, free[0] * rng.uniform(2, 5)),
            "The cutoff is the same in all the fields, so something else stops the outbreaks.",
        ),
        "They contradict it: the size of the field limits the outbreaks only in small fields.": (
            np.minimum(free, free[2]),
            "The cutoff stops moving in the three largest fields. So something else stops the "
            "outbreaks there, and the small fields alone would have misled us.",
        ),
    }
    verdict = pick(rng, list(cases))
    typical, reason = cases[verdict]
    cutoffs = np.rint(typical * rng.uniform(0.93, 1.07, 5))
    table = "\n".join(f"| {n:,} | {x:,.0f} |" for n, x in zip(plants, cutoffs, strict=True))
    return Question(
        "A study counts the plants that each outbreak of a disease infects. It has two models. In "
        f"the first, an outbreak grows by {growth}% each week, and each week {stopped}% of the "
        "active outbreaks are stopped, whatever their size. In the second, an outbreak is a chain "
        "reaction in a critical system.",
        (
            Number(
                r"What exponent $\alpha$ does the first model give the final sizes? Use the share "
                "of the outbreaks that last for $t$ weeks, and their size by then. Give two "
                "decimals.",
                alpha,
                0.01,
                f"A share ${1 - stopped / 100:.2f}^t$ reach the size ${1 + growth / 100:.2f}^t$. "
                rf"So the CCDF has the exponent $-\ln {1 - stopped / 100:.2f}/"
                rf"\ln {1 + growth / 100:.2f} = {alpha - 1:.3f}$, and $\alpha = {alpha:.3f}$.",
            ),
            Choice(
                "The study fits a power law with a cutoff in fields of five sizes. Each cutoff is "
                "known to within about 10%.\n\n"
                f"| Plants in the field | Cutoff |\n|--:|--:|\n{table}\n\n"
                "What do the cutoffs say about the claim of a critical system?",
                (*cases, "They contradict it: a critical system has no cutoff, whatever its size."),
                verdict,
                reason,
            ),
        ),
        {"growth": growth, "stopped": stopped, "plants": plants, "cutoffs": cutoffs},
    )
