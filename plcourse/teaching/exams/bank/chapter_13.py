"""Exam questions for chapter 13: your own data."""

import numpy as np
from matplotlib.axes import Axes

from plcourse.teaching.exams.bank.composing import between, pick
from plcourse.teaching.exams.questions import Choice, Number, Plot, Question, question


@question("13a", "The largest rows of a file")
def largest_rows(rng: np.random.Generator) -> Question:
    values = [int(rng.integers(top // 4 * 3, top)) for top in (14_000, 6_000, 4_000, 2_900)]
    # Two honest rows share a round value, so equal values alone prove nothing.
    values += [100 * int(rng.integers(16, 22))] * 2
    records = rng.choice(np.arange(1000, 9000), 9, replace=False).tolist()
    kinds = rng.choice(["Farm", "Mill", "Hotel"], 9)
    names = [f"{kind} {i}" for kind, i in zip(kinds, 10 + rng.permutation(90)[:9], strict=True)]
    rows = list(zip(records, names, values, strict=False))
    totals = ("All farms", "All mills", "All hotels")
    actions = {
        "Remove the rows that hold a code for an unknown amount.": (
            [(records[i], names[i], 99_999) for i in (6, 7, 8)],
            "Three customers have exactly 99,999, far above the rest. That is a typical code.",
        ),
        "Remove the rows that are totals of other rows.": (
            [(records[6 + i], totals[i], int(rng.integers(60_000, 95_000))) for i in range(3)],
            "The labels of the first three rows show that they are totals, and not customers.",
        ),
        "Remove the rows that are copies of other rows.": (
            rows[:3],
            "Three record numbers occur twice. Keep one row of each.",
        ),
        "Remove nothing, since no row shows a fault.": (
            [],
            "All record numbers differ, and no row is a code or a total. Size alone is no fault.",
        ),
    }
    action = pick(rng, list(actions))
    false_rows, reason = actions[action]
    rows = sorted(rows + false_rows, key=lambda row: -row[2])
    xmin, n_clean = 200, int(rng.integers(45, 70))
    false_sum = sum(np.log(row[2] / xmin) for row in false_rows)
    n_tail = n_clean + len(false_rows)
    total = round(float(n_clean / rng.uniform(0.95, 1.15) + false_sum), 1)
    alpha = float(1 + n_clean / (total - false_sum))
    table = "\n".join(f"| {record} | {name} | {value:,} |" for record, name, value in rows)
    return Question(
        "A file lists the water that each customer used in a year, in cubic metres. Here are its "
        "largest rows. The other rows have been checked, and have no fault.\n\n"
        f"| Record | Customer | Water |\n|---|---|--:|\n{table}\n\n"
        rf"Before any cleaning, the tail from $x_{{\min}} = {xmin}$ holds {n_tail} rows. "
        rf"Their sum of $\ln(x/x_{{\min}})$ is $S = {total}$.",
        (
            Choice(
                "What should you do before you fit?",
                (*actions, "Remove the largest row alone, since it is an outlier."),
                action,
                reason + " Two different records may have the same round value.",
            ),
            Number(
                r"Estimate $\alpha$ from the rows that you keep, with the same $x_{\min}$. "
                "Give two decimals.",
                alpha,
                0.015,
                f"We remove {len(false_rows)} rows, which add {false_sum:.2f} to $S$. So "
                rf"$\hat\alpha = 1 + {n_clean}/{total - false_sum:.2f} = {alpha:.3f}$.",
            ),
        ),
        {"rows": rows, "xmin": xmin, "n_tail": n_tail, "total": total},
    )


_METHODS = {
    "Fit a power law whose upper end xmax is known.": (
        "The server refuses every file above 50 megabytes, and keeps no record of it. Nothing else "
        "limits the sizes.",
        "No value can exceed a known limit, so the fit must end there (chapter 9).",
    ),
    "Fit a power law whose upper end must be estimated.": (
        "Someone deleted all the files above some size, and nobody knows what that size was.",
        "The values above an unknown level were lost, so that level is fitted too (chapter 7).",
    ),
    "Fit the counts in bins, by the likelihood of bins.": (
        "The server reports only how many files lie in each of eight size classes.",
        "We know each file's class and not its size, so we fit the bins (chapter 14).",
    ),
    "Fit a power law with no upper end to the exact values.": (
        "The server lists the size of every file, and nothing limits the sizes.",
        "The values are exact and nothing limits them, so the usual method applies.",
    ),
}


@question("13b", "What to report")
def what_to_report(rng: np.random.Generator) -> Question:
    edges = np.logspace(0, 4, 13)
    level = rng.uniform(0.6, 1.0)
    body = [0.2 * level, 0.4 * level, 0.65 * level]
    shapes = {
        "A power law holds from 1 to the right end of the plot.": (
            [level] * 12,
            "The local exponent is level over the whole plot.",
        ),
        "A power law holds from about 10 to the right end, but not below 10.": (
            body + [level] * 9,
            "The local exponent climbs until about 10, and is level from there on.",
        ),
        "A power law holds from about 10 to 1,000, and then the tail falls faster.": (
            body + [level] * 6 + [level + 0.4, level + 0.8, level + 1.2],
            "The local exponent is level for two decades, and is clearly higher above 1,000.",
        ),
        "No range shows a power law, so there is no exponent to quote.": (
            list(np.linspace(0.1, level + 1.1, 12)),
            "The local exponent climbs throughout, so every start would give another estimate.",
        ),
    }
    report = pick(rng, list(shapes))
    slopes, reason = shapes[report]
    reaching = [4_000_000]
    for slope in slopes:
        reaching.append(int(rng.binomial(reaching[-1], 10 ** (-slope / 3))))
    above = np.array(reaching, dtype=float)
    width = np.log(10) / 3
    local = 1 + np.log(above[:-1] / above[1:]) / width
    errors = np.sqrt(1 / above[1:] - 1 / above[:-1]) / width
    method = pick(rng, list(_METHODS))
    server, why = _METHODS[method]

    def draw(ax: Axes) -> None:
        ax.errorbar(np.sqrt(edges[:-1] * edges[1:]), local, 1.96 * errors, fmt="ko", capsize=3)
        ax.set(xscale="log", xlabel="size (kilobytes)", ylabel="local exponent α")
        ax.set(xlim=(1, 10_000), ylim=(1, 3.6), yticks=np.arange(1, 3.7, 0.2))
        ax.grid(color="0.85")

    return Question(
        "A study has the sizes of four million files. The plot shows the local exponent of their "
        "density in twelve bands, with 95% intervals.",
        (
            Choice("What should the study report?", tuple(shapes), report, reason),
            Number(
                "Read the band just above 100 kilobytes. What is the exponent of the CCDF there? "
                "Give a positive number with one decimal.",
                float(local[6] - 1),
                0.1,
                rf"The plot gives $\alpha = {local[6]:.2f}$. The exponent of the CCDF is smaller "
                f"by one, so it is {local[6] - 1:.2f}.",
            ),
            Choice(
                f"A second study uses another server. {server} Which method suits these data?",
                tuple(_METHODS),
                method,
                why,
            ),
        ),
        {"edges": edges, "reaching": reaching, "local": local, "errors": errors},
        Plot(draw, "The local exponent against the size, on a logarithmic axis from 1 to 10,000."),
    )


@question("13c", "Checking a draft")
def checking_a_draft(rng: np.random.Generator) -> Question:
    moments = {
        "It leaves open whether the mean is finite.": (1.95, 2.1),
        "The mean is finite, and the variance is infinite.": (2.35, 2.65),
        "The mean is finite, and the variance is undecided.": (2.9, 3.1),
        "Both the mean and the variance are finite.": (3.3, 3.5),
    }
    moment = pick(rng, list(moments))
    alpha = between(rng, *moments[moment], 2)
    of_ccdf = bool(rng.integers(2))
    quoted = round(alpha - of_ccdf, 2)
    xmin = 100 * int(rng.integers(2, 10))
    xmax = xmin * int(rng.integers(10, 13))
    n_tail = 500 * int(rng.integers(30, 60))
    n = n_tail * int(rng.integers(5, 12))
    expected = n_tail * (xmax / xmin) ** (1 - alpha)
    checks = {
        "The law passes: the two counts are close enough.": rng.uniform(0.85, 1.15),
        "The law fails: it expects far too many large claims.": rng.uniform(0.15, 0.3),
        "The law fails: it expects far too few large claims.": rng.uniform(3.2, 4),
    }
    check = pick(rng, list(checks))
    observed = round(expected * checks[check])
    function = "CCDF" if of_ccdf else "density"
    return Question(
        f'A draft about {n:,} insurance claims says: "From {xmin:,} to {xmax:,} dollars, the '
        f"{function} follows a power law with the exponent {quoted:.2f} (95% interval "
        f'{quoted - 0.2:.2f} to {quoted + 0.2:.2f})." Of all the claims, {n_tail:,} are at least '
        f"{xmin:,} dollars, and {observed:,} are at least {xmax:,} dollars.",
        (
            Number(
                f"How many claims of at least {xmax:,} dollars does the law expect, if it goes on "
                "beyond its range? Give a whole number.",
                expected,
                max(1, 0.03 * expected),
                rf"The exponent of the CCDF is $\alpha - 1 = {alpha - 1:.2f}$. The law expects "
                rf"${n_tail} \times {xmax // xmin}^{{-{alpha - 1:.2f}}} = {expected:.1f}$.",
            ),
            Choice(
                "What does the check of the count at the upper end say?",
                (*checks, "The law fails: any claim above the range rules it out."),
                check,
                f"The observed count is {observed / expected:.2f} times the expected one. The two "
                "should differ by less than a factor of about two.",
            ),
            Choice(
                "Take the draft's interval as right, and suppose that its law went on for ever. "
                "What does the interval say about the mean and the variance?",
                tuple(moments),
                moment,
                rf"The density's exponent $\alpha$ lies from {alpha - 0.2:.2f} to "
                rf"{alpha + 0.2:.2f}. A finite mean needs $\alpha > 2$, and a finite variance "
                r"needs $\alpha > 3$.",
            ),
        ),
        {"function": function, "quoted": quoted, "margin": 0.2, "range": (xmin, xmax)}
        | {"n": n, "n_tail": n_tail, "observed": observed},
    )
