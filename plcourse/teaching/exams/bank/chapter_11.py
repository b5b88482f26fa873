"""Questions on chapter 11: cutoffs, sampling and priors."""

from math import exp, log

import numpy as np
from matplotlib.axes import Axes

from plcourse.models import Cutoff
from plcourse.teaching.exams.bank.composing import between, choice, pick, table
from plcourse.teaching.exams.questions import Number, Plot, Question, question


@question("11a", "Accept–reject")
def accept_reject(rng: np.random.Generator) -> Question:
    alpha, lam, xmin = between(rng, 2, 2.4, 1), between(rng, 0.03, 0.06, 2), pick(rng, (2, 3, 4))
    outcome, x = int(rng.integers(3)), np.geomspace(xmin, 200, 200)
    target = Cutoff(alpha, lam, xmin).pdf(x)
    # The proposal has the target's exponent, or is flatter, or is steeper.
    exponent = alpha + (0, -0.7, rng.uniform(1.6, 2))[outcome]
    proposal = (exponent - 1) / xmin * (x / xmin) ** -exponent
    height = (rng.uniform(1.8, 4), rng.uniform(0.35, 0.45), rng.uniform(1.6, 1.9))[outcome]
    factor = round(height * target[0] / proposal[0], 1)
    envelope, proposed = factor * proposal, int(rng.integers(12, 40))
    kept = exp(-lam * (proposed - xmin))
    valid, wanted = between(rng, 1.2, 3.5, 1), 100 * int(rng.integers(3, 10))

    def draw(ax: Axes) -> None:
        ax.loglog(x, target, "k", label="target $p(x)$")
        ax.loglog(x, envelope, "k--", label="$Mg(x)$")
        ax.set(xlabel="$x$", ylabel="density", ylim=(1e-6, 5))
        ax.legend(loc="lower left")

    return Question(
        rf"We want draws from a power law with cutoff, with $\alpha$ = {alpha}, $\lambda$ = {lam} "
        rf"and $x_{{\min}}$ = {xmin}. Three students use accept–reject. Each proposes values from "
        "a density $g$, and keeps a value with probability $p(x)/(Mg(x))$, or 1 if that is above "
        "1.",
        (
            Number(
                r"The first student's $g$ is the pure power law with the same $\alpha$ and "
                r"$x_{\min}$. She uses the smallest valid $M$. With what probability does she "
                f"keep a proposed value of {proposed}? Give three decimals.",
                kept,
                0.003,
                r"$p/g$ is a constant times $e^{-\lambda x}$. With the smallest $M$, a value at "
                r"$x_{\min}$ is always kept. So the answer is "
                f"$e^{{-{lam}({proposed} - {xmin})}}$ = {kept:.3f}.",
            ),
            Number(
                f"The second student has a valid envelope with $M$ = {valid}. On average, how many "
                f"of his proposals are rejected before he has kept {wanted}?",
                wanted * (valid - 1),
                0.02 * wanted * (valid - 1),
                f"He keeps the share $1/M$. So he makes {wanted} × {valid} = {wanted * valid:.0f} "
                f"proposals, and rejects {wanted * (valid - 1):.0f}.",
            ),
            choice(
                "The figure shows the third student's curves. How do her kept values compare with "
                "the target?",
                (
                    "They follow the target exactly, at every size.",
                    "Too few of them are near the start.",
                    "Too many of them are near the start.",
                    "They follow the dashed curve, at every size.",
                ),
                outcome,
                (
                    "$Mg$ is above the target everywhere, so it is a valid envelope. The space "
                    "between the curves only wastes proposals.",
                    "Near the start, $Mg$ is below the target. Every proposal there is kept, and "
                    "that is still too few.",
                    "In the middle, $Mg$ is below the target, so too few values come from there. "
                    "The values near the start then make up too large a share.",
                )[outcome],
            ),
        ),
        {
            "law": (alpha, lam, xmin),
            "proposed": proposed,
            "valid": valid,
            "wanted": wanted,
            "x": x,
            "envelope": envelope,
        },
        Plot(draw, "The target density and the curve Mg, on logarithmic axes."),
    )


@question("11b", "Priors for an exponent")
def priors(rng: np.random.Generator) -> Question:
    alphas, end = np.array([1.5, 2, 2.5, 3]), pick(rng, (0, 3))
    while True:
        prior = np.insert(rng.permutation(pick(rng, ((0.1, 0.2, 0.7), (0.1, 0.3, 0.6)))), end, 0)
        values, asked = np.sort(rng.choice(np.arange(2, 8), 2, replace=False)), rng.integers(4)
        likelihoods = (alphas - 1) ** 2 * values.prod() ** -alphas
        weights = prior * likelihoods
        chance = weights[asked] / weights.sum()
        alone = np.array([prior[asked], likelihoods[asked] / likelihoods.sum()])
        if chance > 0.1 and np.abs(chance - alone).min() > 0.02:  # both factors must matter
            break
    products = [np.format_float_positional(w, 3, fractional=False, trim="-") for w in weights]
    truth = pick(rng, (end, int(np.argsort(prior)[1])))
    limit = {0: 1, 3: 2}[end] if truth == end else truth
    low, middle, high = between(rng, 1.2, 1.5, 1), pick(rng, (2, 2.5)), pick(rng, (3, 3.5, 4, 5))
    jeffreys = log((middle - 1) / (low - 1)) / log((high - 1) / (low - 1))
    return Question(
        r"Values follow the power law $p(x) = (\alpha - 1)\,x^{-\alpha}$, for $x \ge 1$. A study "
        "considers four exponents, and gives them this prior."
        + table(
            (r"$\alpha$", *(f"{a:g}" for a in alphas)), [("Prior", *(f"{p:g}" for p in prior))]
        ),
        (
            Number(
                f"It observes the two values {values[0]} and {values[1]}. What is the posterior "
                rf"probability of $\alpha$ = {alphas[asked]:g}? Give three decimals.",
                chance,
                0.006,
                rf"The likelihood is $(\alpha-1)^2 \times {values[0] * values[1]}^{{-\alpha}}$. "
                "Multiplying by the prior gives "
                f"{', '.join(products)}. Dividing {products[asked]} by their sum gives "
                f"{chance:.3f}.",
            ),
            choice(
                f"Suppose that the true exponent is {alphas[truth]:g}, and that the study "
                "collects a million values. Which exponent then has nearly all the posterior "
                "probability?",
                [f"α = {alpha:.1f}" for alpha in alphas],
                limit,
                "Where the prior is zero, so is the posterior. The probability goes to the allowed "
                "exponent with the highest likelihood, which is the one next to the truth."
                if truth == end
                else "The log-likelihood grows with the sample, and the log prior does not. So the "
                "truth wins, because its prior is not zero.",
            ),
            Number(
                rf"Another study allows any $\alpha$ from {low} to {high}, and uses Jeffreys's "
                r"prior. The Fisher information is $I(\alpha) = 1/(\alpha-1)^2$. What is the "
                rf"prior probability that $\alpha < {middle}$? Give three decimals.",
                jeffreys,
                0.006,
                r"The prior is proportional to $\sqrt I = 1/(\alpha-1)$, whose integral is "
                rf"$\ln(\alpha-1)$. So the probability is $\ln({middle - 1}/{low - 1:.1f})/"
                rf"\ln({high - 1}/{low - 1:.1f})$ = {jeffreys:.3f}.",
            ),
        ),
        {
            "alphas": alphas,
            "prior": prior,
            "values": values,
            "asked": alphas[asked],
            "truth": alphas[truth],
            "jeffreys": (low, middle, high),
        },
    )


@question("11c", "How far out is the cutoff?")
def cutoff_scale(rng: np.random.Generator) -> Question:
    outcome, peak = int(rng.integers(3)), int(rng.integers(3, 6))
    drop = int(rng.integers(10, 14) if outcome == 0 else rng.integers(2, 5))
    low, high = peak + (1 if outcome == 2 else -1), peak + int(rng.integers(3, 5))
    powers = np.linspace(peak - 1, peak + 4, 501)
    curve = -drop * (10 ** (peak - powers) - 1) ** 2  # a parabola in the rate

    def draw(ax: Axes) -> None:
        ax.semilogx(10**powers, curve, "k")
        ax.set(
            xlabel=r"cutoff scale $1/\lambda$", ylabel=r"$\ell$ minus its maximum", ylim=(-15, 1)
        )
        ax.set_yticks(range(-15, 1))
        ax.grid(True)

    return Question(
        r"A power law with cutoff is fitted to a tail, with $\alpha$ known. The figure shows the "
        r"log-likelihood $\ell$ against the cutoff scale. On the left it goes on falling. On the "
        "right it levels off at a whole number.",
        (
            Number(
                "How many times as likely are the data under the best cutoff as under the pure "
                "power law? Give two significant digits.",
                exp(drop),
                0.06 * exp(drop),
                "A very distant cutoff is the pure power law. Its log-likelihood is "
                f"{drop} below the peak, so the factor is $e^{{{drop}}}$ = {exp(drop):,.1f}.",
            ),
            choice(
                rf"The prior is flat in $\ln\lambda$, for scales from $10^{{{low}}}$ to "
                f"$10^{{{high}}}$. It is then widened, to scales from $10^{{{low - 3}}}$ to "
                f"$10^{{{high + 6}}}$. Which ends of the 90% credible interval for the scale move "
                "by more than a factor of five?",
                (
                    "Neither of the ends",
                    "Only the upper end",
                    "Both of the ends",
                    "Only the lower end",
                ),
                outcome,
                (
                    "The first prior left out the peak, so it set the lower end. That end now "
                    "moves down to the peak. "
                    if outcome == 2
                    else "The data rule out small scales, so the lower end stays. "
                )
                + f"Each large scale keeps $e^{{-{drop}}}$ of the peak's likelihood. "
                + (
                    "Even ten such decades hold far less than 5% of the posterior, so the upper "
                    "end stays."
                    if outcome == 0
                    else "The added decades hold more than 5% of the posterior, so the upper end "
                    "moves out among them."
                ),
            ),
        ),
        {"powers": powers, "curve": curve, "prior": (low, high), "wider": (low - 3, high + 6)},
        Plot(draw, "The log-likelihood against the cutoff scale, which is on a logarithmic axis."),
    )
