"""Questions on chapter 12: Markov chain Monte Carlo."""

from math import exp, log

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, choice, pick, table
from plcourse.teaching.exams.questions import Number, Plot, Question, question

# What a program leaves out, the index of the law that it draws from, and the reason.
_OMISSIONS = (
    ("the integral in the denominator of Bayes's rule", 0, "That integral cancels in the ratio."),
    (
        "the Hastings term, and its proposal is symmetric",
        0,
        "For a symmetric proposal that term is 1.",
    ),
    ("the prior", 1, "A ratio of likelihoods alone is the ratio for a flat prior."),
    (
        "the Hastings term, and its proposal is not symmetric",
        2,
        "Without that term, detailed balance fails for the posterior.",
    ),
    (
        "the repeat of the current value after each rejection",
        2,
        "The repeats give the likelier values their weight.",
    ),
)


@question("12a", "One step of Metropolis–Hastings")
def one_step(rng: np.random.Generator) -> Question:
    current = between(rng, 2.1, 2.4, 2)
    proposed = round(current + pick(rng, (-1, 1)) * rng.uniform(0.1, 0.25), 2)
    while True:
        priors, q = rng.uniform(0.3, 1.5, (2, 2)).round(1)
        change = between(rng, -1.8, 0.6, 1)
        prior_ratio, hastings = priors[1] / priors[0], q[0] / q[1]
        chance = exp(change) * prior_ratio * hastings
        if 0.2 < chance < 0.8 and change and min(abs(log(prior_ratio)), abs(log(hastings))) > 0.2:
            break
    level, accepted = between(rng, -900, -300, 1), rng.random() < 0.5
    logliks = (level, round(level + change, 1))
    u = round(chance + (-1 if accepted else 1) * rng.uniform(0.05, 0.18), 2)
    omission, law, reason = pick(rng, _OMISSIONS)
    return Question(
        rf"A chain is at $\alpha$ = {current:.2f}, and proposes {proposed:.2f}. From "
        f"{current:.2f}, the density of proposing {proposed:.2f} is {q[1]}. From {proposed:.2f}, "
        f"the density of proposing {current:.2f} is {q[0]}."
        + table(
            (r"$\alpha$", "Prior density", "Log-likelihood"),
            [
                (f"{a:.2f}", p, f"−{-ell}")
                for a, p, ell in zip((current, proposed), priors, logliks, strict=True)
            ],
        ),
        (
            Number(
                "With what probability is the move accepted? Give three decimals.",
                chance,
                0.008,
                f"The likelihood ratio is $e^{{{change}}}$. The prior ratio is "
                f"{priors[1]}/{priors[0]}. The Hastings term is {q[0]}/{q[1]}. Their product is "
                f"{chance:.3f}, which is below 1.",
            ),
            choice(
                "The chain accepts a move if a uniform random number is below that probability. "
                f"The number is {u:.2f}. What does the chain record for this step?",
                (f"The value {current:.2f}", f"The value {proposed:.2f}", "No value at all"),
                int(accepted),
                f"{u:.2f} is below {chance:.3f}, so the chain moves to the proposed value."
                if accepted
                else f"{u:.2f} is above {chance:.3f}, so the current value is recorded again.",
            ),
            choice(
                f"A program for this algorithm leaves out {omission}. All else is right, and the "
                "prior is not flat. Which distribution do its draws follow in the long run?",
                (
                    "The posterior under the stated prior",
                    "The posterior under a flat prior",
                    "In general, neither of these posteriors",
                ),
                law,
                reason,
            ),
        ),
        {
            "points": (current, proposed),
            "priors": priors,
            "logliks": logliks,
            "forward": q[1],
            "back": q[0],
            "u": u,
        },
    )


@question("12b", "Judging chains")
def judging_chains(rng: np.random.Generator) -> Question:
    tuning, centre = int(rng.integers(3)), rng.uniform(1.9, 2.6)
    walk = np.tile([-1.5, 1.5], (300, 1))  # in standard deviations of a normal posterior
    jumps = (0.04, 2.4, 60)[tuning] * rng.normal(size=walk.shape)
    for step, limit in enumerate(rng.exponential(size=(299, 2)), 1):
        here, there = walk[step - 1], walk[step - 1] + jumps[step]
        walk[step] = np.where((there**2 - here**2) / 2 < limit, there, here)
    traces = centre + 0.1 * walk.T
    draws, rho = 1000 * int(rng.integers(4, 13)), between(rng, 0.6, 0.9, 2)
    ess = draws * (1 - rho) / (1 + rho)
    need = int(rng.integers(3))
    r_hat, worth = between(rng, 1.001, 1.004, 3), 100 * int(rng.integers(12, 40))
    if need == 0:
        r_hat, worth = between(rng, 1.03, 1.09, 3), 10 * int(rng.integers(4, 15))
    check = "mostly inside" if need == 2 or (need == 0 and rng.random() < 0.5) else "far below"

    def draw(ax: Axes) -> None:
        ax.plot(traces[0], color="k", linewidth=1, label="chain 1")
        ax.plot(traces[1], color="0.6", linewidth=1, label="chain 2")
        ax.set(xlabel="step", ylabel=r"$\alpha$", ylim=(centre - 0.4, centre + 0.5))
        ax.legend(loc="upper right", ncols=2)

    return Question(
        "The figure shows the traces of two random walks with the same step size. They draw from "
        "the same posterior, which has one peak.",
        (
            choice(
                "What should be done with the step size?",
                (
                    "It should be made much larger.",
                    "It should be kept about as it is.",
                    "It should be made much smaller.",
                ),
                tuning,
                (
                    "The chains move at nearly every step, but very slowly. The steps are too "
                    "short.",
                    "Both chains cross the whole posterior again and again, so they mix well.",
                    "The chains stand still for long stretches, so nearly all proposals are "
                    "rejected. The steps are too long.",
                )[tuning],
            ),
            Number(
                f"Another run has {draws:,} draws. Their autocorrelation at lag $k$ is "
                rf"$\rho_k = {rho}^k$. What is the effective sample size? Use "
                r"$r + r^2 + \dots = r/(1-r)$, and give a whole number.",
                ess,
                0.015 * ess,
                f"The autocorrelations add up to {rho / (1 - rho):.3f}. So the effective sample "
                f"size is {draws:,}/(1 + 2 × {rho / (1 - rho):.3f}) = {ess:.0f}.",
            ),
            choice(
                f"A third run has R-hat = {r_hat:.3f} and an effective sample size of {worth:,}. "
                f"In its posterior predictive check, the data's CCDF lies {check} the band. Its "
                r"author needs a narrower credible interval for $\lambda$. What should he do "
                "first?",
                (
                    "Tune the chains or run them longer.",
                    "Look for a better model of the data.",
                    "Collect more data of the same kind.",
                ),
                need,
                (
                    "We ask for R-hat below 1.01 and an effective sample size of 400. Until then, "
                    "neither the interval nor the check can be trusted.",
                    "The chains pass their diagnostics, but that shows only that the sampler "
                    "works. The check shows that the model is wrong.",
                    "The chains and the model pass their checks. A longer run would only locate "
                    "the same interval more precisely.",
                )[need],
            ),
        ),
        {"traces": traces, "draws": draws, "rho": rho, "r_hat": r_hat, "ess": worth},
        Plot(draw, "The positions of two chains over 300 steps."),
    )


@question("12c", "A change of unit, and a forecast")
def unit_and_forecast(rng: np.random.Generator) -> Question:
    n, factor = 10 * int(rng.integers(30, 60)), pick(rng, (10, 100, 1000))
    tails = (n - int(rng.integers(40, 90)), n - int(rng.integers(120, 200)))
    sound, rows = (rng.random(2) < 0.5).tolist(), []
    for program, is_sound in zip("XY", sound, strict=True):
        level = rng.uniform(-9.5, -8.5) * n
        for start, n_tail in zip(("low", "high"), tails, strict=True):
            before = round(level + rng.uniform(-20, 20), 1)
            rows.append(
                (
                    program,
                    start,
                    before,
                    round(before + (n if is_sound else n_tail) * log(factor), 1),
                )
            )
    small, large = {
        10: ("millimetres", "centimetres"),
        100: ("centimetres", "metres"),
        1000: ("metres", "kilometres"),
    }[factor]
    changes = ", ".join(f"{after - before:.1f}" for _, _, before, after in rows)
    events, ignores = 50 * int(rng.integers(4, 11)), rng.random() < 0.5
    one_in = [
        int(round(events * rng.uniform(*span), -1)) for span in ((0.3, 0.6), (2, 4), (15, 40))
    ]
    chances = [1 - (1 - 1 / odds) ** events for odds in one_in]
    forecast = sum(chances) / 3
    count = int(rng.integers(60, 140))
    shift = (count if ignores else n) * log(factor)
    return Question(
        r"Two programs compute a log-likelihood $\ell$ for an unknown $x_{\min}$, from the same "
        f"{n} lengths. Each tries a low and a high start. Each is run in two units, with the "
        "starts and the parameters converted to match."
        + table(
            ("Program", "Start", rf"$\ell$ in {small}", rf"$\ell$ in {large}"),
            [[str(cell).replace("-", "−") for cell in row] for row in rows],
        ),
        (
            choice(
                "Which programs pass the test of changing the unit?",
                ("Neither program", "Only program X", "Only program Y", "Both programs"),
                sound[0] + 2 * sound[1],
                r"A change of unit may move $\ell$, but by the same amount for every start. From "
                f"the first row to the last, the changes are {changes}.",
            ),
            Number(
                f"At a third start, {count} of the lengths are in the tail. A third program "
                "models the tail, and "
                f"{'leaves out the body' if ignores else 'uses a histogram for the body'}. By how "
                rf"much does its $\ell$ change from {small} to {large}? Give one decimal, with "
                "its sign.",
                shift,
                0.004 * shift,
                f"Each density in the product is multiplied by {factor}, and there are "
                rf"{count if ignores else n} of them. So $\ell$ rises by "
                rf"${count if ignores else n} \ln {factor}$ = {shift:.1f}.",
            ),
            Number(
                "Three draws stand for a posterior. Under them, one length exceeds a record with "
                f"probability 1/{one_in[0]}, 1/{one_in[1]} and 1/{one_in[2]}. What is the "
                f"forecast probability that at least one of the next {events} independent lengths "
                "does so? Give three decimals.",
                forecast,
                0.006,
                f"For a draw with probability $q$, the chance is $1 - (1-q)^{{{events}}}$. The "
                f"three chances are {', '.join(f'{chance:.3f}' for chance in chances)}. The "
                f"forecast is their mean, {forecast:.3f}.",
            ),
        ),
        {
            "rows": rows,
            "n": n,
            "n_tail": count,
            "factor": factor,
            "events": events,
            "one_in": one_in,
        },
    )
