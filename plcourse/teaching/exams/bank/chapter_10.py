"""Questions on chapter 10: searching for the range."""

from math import log10

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, choice, pick, table
from plcourse.teaching.exams.questions import Number, Plot, Question, question

# A change of setting, the index of its effect on the winner, and the reason.
_CHANGES = (
    (
        "the level is lowered from 0.1 to 0.02",
        0,
        "A range must exceed the level, so more can pass.",
    ),
    (
        "each p is looked up in Kolmogorov's table",
        0,
        "The tabulated p is too high, so more can pass.",
    ),
    ("the level is raised from 0.1 to 0.3", 1, "A range must exceed the level, so fewer can pass."),
    ("the level is raised from 0.1 to 0.5", 1, "A range must exceed the level, so fewer can pass."),
    (
        "ranges narrower than 1.5 decades are left out",
        2,
        "The winner is wider than that, so it stays.",
    ),
)


@question("10a", "A map of ranges")
def map_of_ranges(rng: np.random.Generator) -> Question:
    block, first = rng.random() < 0.5, int(rng.integers(0, 3))
    last = first + int(rng.integers(7, 11))
    grid = [(i, j) for i in range(10) for j in range(i + 4, 14)]
    inside = [(i, j) for i, j in grid if first <= i and j <= last and (i, j) != (first, last)]
    # The ranges at the top right have the largest differences between their ends, but not ratios.
    passing = {(first, last), (9, 13), (8, 13)}
    if block:
        passing |= set(inside) - {pick(rng, inside)}
    ranges, passes = 2 ** np.array(grid), np.array([pair in passing for pair in grid])
    width = (last - first) * log10(2)
    change, effect, reason = pick(rng, _CHANGES)

    def draw(ax: Axes) -> None:
        ax.loglog(*ranges[passes].T, "ko", label="passes")
        ax.loglog(*ranges[~passes].T, "ko", markerfacecolor="white", label="fails")
        ax.set(xlabel=r"$x_{\min}$", ylabel=r"$x_{\max}$")
        ax.set_xticks(starts := np.unique(ranges[:, 0]), map(str, starts))
        ax.set_yticks(ends := np.unique(ranges[:, 1]), map(str, ends))
        ax.minorticks_off()
        ax.grid(True)
        ax.legend(loc="lower right", frameon=True, framealpha=1)

    return Question(
        "A search fits a bounded power law to continuous measurements on each range of a grid. It "
        "tests each fit with a simulated p, at the level 0.1. Each point of the map is one range.",
        (
            Number(
                "How many decades wide is the winner? Give two decimals.",
                width,
                0.02,
                f"The passing range with the largest ratio is {2**first} to {2**last:,}. Its "
                rf"width is $\log_{{10}}({2**last}/{2**first})$ = {width:.2f}.",
            ),
            choice(
                "How should the map affect your trust in the winner?",
                (
                    "It lowers it, because the ranges inside the winner mostly fail.",
                    "It raises it, because the ranges inside the winner mostly pass.",
                    "It lowers it, because all the ranges wider than the winner fail.",
                    "It raises it, because the winner is one of very few that pass.",
                ),
                int(block),
                "Any part of a power law is also a power law. The ranges inside the winner lie "
                "below it and to its right. "
                + ("All but one pass, and a hole is expected." if block else "All of them fail."),
            ),
            choice(
                f"The search is repeated with one change: {change}. What can happen to the winner?",
                (
                    "It may become wider, but not narrower.",
                    "It may become narrower, but not wider.",
                    "It can become neither wider nor narrower.",
                ),
                effect,
                reason,
            ),
        ),
        {"ranges": ranges, "passes": passes},
        Plot(draw, "Candidate ranges by their two ends, each marked as passing or failing."),
    )


@question("10b", "Choosing a range and checking it")
def choosing_a_range(rng: np.random.Generator) -> Question:
    # The grid of base 2 from a smallest value of 1. The widest ranges come first.
    i = int(rng.integers(1, 4))
    shapes = ((i - 1, i + 8), (i, i + 8), (i + 1, i + 8), (i + 3, i + 9), (i + 2, i + 6))
    winner, total = int(rng.integers(1, 4)), rng.integers(8000, 20_000)
    rows = []
    for rank, (start, step) in enumerate(shapes):
        low, high = 1 + 2**start, 1 + 2**start + 2**step
        p = between(
            rng,
            *((0.01, 0.05) if rank < winner else (0.15, 0.3) if rank == winner else (0.35, 0.7)),
            2,
        )
        tabulated = between(rng, *((0.3, 0.6) if rank < winner else (0.85, 0.99)), 2)
        rows.append((low, high, int(total * (low**-0.7 - high**-0.7)), tabulated, p))
    order = rng.permutation(5).tolist()
    low, high = rows[winner][:2]
    rows = [rows[rank] for rank in order]
    start, decades = 1 + 2 ** int(rng.integers(2, 8)), pick(rng, (1, 2))
    end = next(start + 2**j for j in range(30) if start + 2**j > start * 10**decades)
    drifts, alpha, errors = rng.random() < 0.5, rng.uniform(1.5, 2), (0.03, 0.02, 0.01)
    alphas = [
        round(alpha + rng.uniform(-0.7, 0.7) * se + drifts * 0.25 * k, 2)
        for k, se in enumerate(errors)
    ]
    first, second, third = (f"{a:.2f} ± {se}" for a, se in zip(alphas, errors, strict=True))
    return Question(
        "A study searches integer sizes for the range of a power law, at the level 0.1. Its "
        "smallest size is 1. These five candidates remain."
        + table(
            ("Range", "Points", "Tabulated p", "Simulated p"),
            [(f"{a} to {b:,}", f"{n:,}", f"{t:.2f}", f"{p:.2f}") for a, b, n, t, p in rows],
        ),
        (
            choice(
                "Which of the five should the study report?",
                [f"{row[0]} to {row[1]:,}" for row in rows],
                order.index(winner),
                "The tabulated p is far too high for a fitted law on integers. Among the ranges "
                f"whose simulated p is above 0.1, {low} to {high:,} has the largest ratio.",
            ),
            Number(
                r"On this grid the ends are $x_{\max} = x_{\min} + 2^j$, for whole numbers $j$. "
                rf"For $x_{{\min}}$ = {start}, what is the smallest end that makes the range more "
                f"than {('one decade', 'two decades')[decades - 1]} wide?",
                end,
                0.5,
                f"The end must be above {start} × {10**decades} = {start * 10**decades:,}. The "
                f"first such end is {start} + {end - start:,} = {end:,}.",
            ),
            choice(
                "The study repeats the search with 10 and with 100 times as much data. Each "
                "search has a winner. From the smallest sample to the largest, the exponents are "
                f"{first}, {second} and {third}. What do these results suggest?",
                (
                    "The exponent is stable, as it is for a true power law.",
                    "The exponent drifts, as it does for a curved law.",
                    "The law is proved, since every search had a winner.",
                ),
                int(drifts),
                "Curved laws also have winners, but their exponent keeps rising as the sample "
                f"grows. These exponents {'rise by many' if drifts else 'agree within their'} "
                "standard errors.",
            ),
        ),
        {"rows": rows, "start": start, "decades": decades, "alphas": alphas, "errors": errors},
    )


@question("10c", "Controls for a search")
def controls(rng: np.random.Generator) -> Question:
    outcome, xmin = int(rng.integers(3)), int(rng.integers(4, 20))
    # The count is drawn first, because chance alone would nearly always make it the smallest.
    count = rng.integers(3) if outcome < 2 else rng.integers(6, 10)
    while True:
        widths = np.sort(rng.normal(1.9, 0.35, 39))[::-1]
        both = np.sort([widths, widths - rng.uniform(0, 0.2, 39)])[:, ::-1].round(2)[:, :10]
        ends = np.sort(xmin * 10 ** rng.uniform(1.9, 3, 2))[::-1].astype(np.int64)
        own = np.log10(ends / xmin)
        wider = (both >= own[:, None]).sum(axis=1)
        as_wanted = wider[0] == count and (wider[1] <= 2 if outcome == 0 else 6 <= wider[1] <= 9)
        if as_wanted and np.abs(both - own[:, None]).min() > 0.012 and ends[0] > 1.1 * ends[1]:
            break
    p = (1 + wider) / 40
    return Question(
        f"In a study of storm damage, the widest passing range runs from {xmin} to the largest "
        f"value, {ends[0]:,}. Without that value it runs from {xmin} to {ends[1]:,}. The study "
        "fits a lognormal to all the data, and draws 39 controls from it. It searches each "
        "control twice, in the same two ways. The table gives the ten largest widths of their "
        "winners, in decades."
        + table(
            ("Search", "Widths"),
            [
                (name, ", ".join(f"{width:.2f}" for width in row))
                for name, row in zip(("All values", "Without the largest"), both, strict=True)
            ],
        ),
        (
            Number(
                "How many decades of the winner's width come from the largest value alone? Give "
                "two decimals.",
                own[0] - own[1],
                0.015,
                f"The two widths are {own[0]:.3f} and {own[1]:.3f}. They differ by "
                f"{own[0] - own[1]:.2f}.",
            ),
            Number(
                "What is the p-value of the whole search, with all the values? Count the data as "
                "one more sample. Give three decimals.",
                p[0],
                0.0006,
                f"The number of controls at least {own[0]:.2f} decades wide is {wider[0]}. So "
                f"p = (1 + {wider[0]})/40 = {p[0]:.3f}.",
            ),
            choice(
                "What do the controls show, at the level 0.1?",
                (
                    "There is evidence against this lognormal, even without the largest value.",
                    "There is evidence against this lognormal, but only from the largest value.",
                    "This lognormal often gives as wide a range, even with the largest value.",
                    "The data follow this lognormal, because its controls also have winners.",
                ),
                outcome,
                f"With all the values p = {p[0]:.3f}. Without the largest, p = {p[1]:.3f}. A p of "
                "at most 0.1 counts against this lognormal. A larger one does not show that it is "
                "true.",
            ),
        ),
        {"xmin": xmin, "ends": ends, "widths": both},
    )
