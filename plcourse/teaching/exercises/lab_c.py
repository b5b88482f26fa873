"""Checks for lab C: the bounded discrete fit and the search for its range."""

from itertools import product
from typing import Any

import numpy as np

from plcourse import bounded
from plcourse.numerics.arrays import Array
from plcourse.teaching.exercises import exercise, expect, expect_close, whole_ends

_COUNTS = np.array([41, 17, 19, 0, 9, 6, 0, 8])  # of the integers 3 to 10


def _law(alpha: float | Array, xmin: int, xmax: int) -> Array:
    """One row of probabilities for each exponent."""
    weights = np.arange(xmin, xmax + 1.0) ** -np.asarray(alpha, dtype=float)[..., None]
    return weights / weights.sum(axis=-1, keepdims=True)


def _values(counts: Array, xmin: int) -> Array:
    return np.repeat(np.arange(xmin, xmin + counts.size), counts)


def _gaps(counts: Array, model: Array) -> Array:
    return np.cumsum(counts / counts.sum(axis=-1, keepdims=True) - model, axis=-1)


def _reference_p(counts: Array, xmin: int, xmax: int) -> tuple[float, float]:
    """The p-value from many replicates: refitted, as they should be, and not refitted."""
    logs, exponents = np.log(np.arange(xmin, xmax + 1)), np.linspace(10, -10, 2001)
    mean_logs = _law(exponents, xmin, xmax) @ logs

    def fitted(rows: Array) -> Array:
        return _law(np.interp(rows @ logs / counts.sum(), mean_logs, exponents), xmin, xmax)

    model = fitted(counts)
    observed = np.abs(_gaps(counts, model)).max()
    rows = np.random.default_rng(0).multinomial(counts.sum(), model, size=10_000)
    right, lenient = (np.abs(_gaps(rows, m)).max(axis=1) >= observed for m in (fitted(rows), model))
    return float(right.mean()), float(lenient.mean())


@exercise("C.1")
def law(answer: Any) -> None:
    for alpha, xmin, xmax in [(1.5, 3, 10), (0.5, 1, 40), (-1.0, 7, 12)]:
        k = np.arange(xmin, xmax + 1.0)
        expect_close(
            answer(alpha, xmin, xmax),
            _law(alpha, xmin, xmax),
            rtol=1e-4,
            mistakes={
                "The range includes xmax, but np.arange stops before its end.": _law(
                    alpha, xmin, xmax - 1
                ),
                "These are the weights. Divide them by their sum.": k**-alpha,
                "The power is minus alpha.": _law(-alpha, xmin, xmax),
                "Divide by the sum of the weights, not by the integral of the continuous law.": (
                    k**-alpha * (1 - alpha) / (xmax ** (1 - alpha) - xmin ** (1 - alpha))
                ),
            },
            hint="Return one probability for each integer from xmin to xmax.",
        )


@exercise("C.2")
def count_values(answer: Any) -> None:
    data = np.array([5, 3, 12, 1, 3, 8, 5, 3, 2, 8, 30, 6])

    def tally(values: Array, xmin: int, xmax: int) -> list[int]:
        return [int(np.sum(values == k)) for k in range(xmin, xmax + 1)]

    for xmin, xmax in [(3, 8), (4, 10), (9, 35)]:
        right = np.array(tally(data, xmin, xmax))
        expect_close(
            answer(data, xmin, xmax),
            right,
            mistakes={
                "An integer that never occurs needs an entry too: a zero.": right[right > 0],
                "Keep the zeros at the end, up to xmax (see minlength).": np.trim_zeros(right, "b"),
                "Values equal to xmax are inside the range.": tally(data[data < xmax], xmin, xmax),
                "Values equal to xmin are inside the range.": tally(data[data > xmin], xmin, xmax),
                "Leave out the values beyond the range. Do not move them to its ends.": tally(
                    data.clip(xmin, xmax), xmin, xmax
                ),
            },
            hint="The first entry counts xmin and the last counts xmax.",
        )


@exercise("C.3")
def score(answer: Any) -> None:
    logs, n = np.log(np.arange(3, 11)), _COUNTS.sum()
    for alpha in [2.5, 0.5]:
        right = float(bounded.score(_values(_COUNTS, 3), alpha, xmin=3, xmax=10))
        model_mean = _law(alpha, 3, 10) @ logs
        expect_close(
            answer(alpha, _COUNTS, 3, 10),
            right,
            rtol=1e-3,
            mistakes={
                "The sign is reversed. Subtract the data's mean from the model's.": -right,
                "Multiply by the number of points.": right / n,
                "Multiply by the number of points, not of integers.": right / n * logs.size,
                "Weight each ln k by its count.": n * (model_mean - logs.mean()),
                "Use natural logarithms, np.log.": right / np.log(10),
            },
            hint="Compute the two means of ln k separately, and test them on the small example.",
        )


@exercise("C.4")
def fit_alpha(answer: Any) -> None:
    steep = np.array([900, 20, 3, 1, 0, 0, 0, 0])
    for counts, xmin in [(_COUNTS, 3), (_COUNTS[::-1], 3), (steep, 1), (_COUNTS + 30, 1)]:
        right = bounded.bisect(_values(counts, xmin), xmin=xmin, xmax=xmin + 7).alpha
        got = answer(counts, xmin, xmin + 7)
        expect_close(
            got,
            right,
            atol=1e-3,
            mistakes={
                "The result is at the edge of the bracket, but the root is inside. Where the "
                f"score is positive, the root is to the right (you got {edge}).": edge
                for edge in (-10, 10)
            },
            hint=f"The counts were {counts.tolist()}, from xmin = {xmin}. Start from the bracket "
            "-10 to 10, and halve it at least 20 times.",
        )
    for counts in [np.array([60, 0, 0]), np.array([0, 0, 60])]:
        expect(
            np.isnan(answer(counts, 3, 5)),
            f"For the counts {counts.tolist()} the score has no root. Look at its signs at both "
            "ends of the bracket first, and return np.nan.",
        )


@exercise("C.5")
def ks_distance(answer: Any) -> None:
    # In the last case the largest gap is at an integer that does not occur.
    for counts, alpha in [
        (_COUNTS, 2.6),
        (_COUNTS, 0.5),
        (np.array([5, 0, 0, 0, 0, 0, 1, 4]), 1.0),
    ]:
        model = _law(alpha, 3, 10)
        gaps, shares = _gaps(counts, model), counts / counts.sum()
        expect_close(
            answer(counts, alpha, 3, 10),
            np.abs(gaps).max(),
            atol=5e-4,
            mistakes={
                "Compare cumulative sums, not single probabilities.": np.abs(shares - model).max(),
                "Take the absolute value of each gap before the maximum.": max(
                    min(gaps.max(), -gaps.min()), 0
                ),
                "Include the integers whose count is zero.": np.abs(gaps[counts > 0]).max(),
                "That is the formula for continuous data. Compare both CDFs at the same k.": max(
                    np.abs(gaps).max(), np.abs(gaps - shares).max()
                ),
            },
            hint="Both CDFs must end at 1. Use the alpha that is given, without fitting.",
        )


@exercise("C.6")
def p_value(answer: Any) -> None:
    rng, hopeless = np.random.default_rng(6), np.array([200, 5, 5, 5, 5, 200])
    expect_close(
        answer(hopeless, 2, 7, 19, rng),
        1 / 20,
        atol=1e-3,
        mistakes={
            "A simulated p is never 0. Add 1 to the count and to the number of replicates.": 0,
            "Add 1 to the number of replicates too.": 1 / 19,
            "Hopeless data got p = 1. Count the replicates whose D is at least the data's.": 1,
        },
        hint="These data are far from any power law, so p should be the smallest that 19 "
        "replicates allow. Are the replicates drawn from the fitted law?",
    )
    for counts in [np.array([131, 88, 42, 39]), np.array([310, 150, 108, 62])]:
        right, lenient = _reference_p(counts, 2, 5)
        expect_close(
            answer(counts, 2, 5, 399, rng),
            right,
            atol=4.5 * np.sqrt(right * (1 - right) / 399) + 0.01,
            mistakes={
                "Your p is too large, and near what replicates give if they are not refitted. "
                "Does each replicate get its own alpha?": lenient
            },
            hint="That is too far from the right p to be chance. Each replicate needs fresh "
            "random counts, as many points as the data, and its own fitted alpha.",
        )
    expect(
        np.isnan(answer(np.array([60, 0, 0]), 3, 5, 9, rng)),
        "Return np.nan if the data's alpha is nan.",
    )


@exercise("C.7")
def make_grid(answer: Any) -> None:
    for smallest, largest, base in [(1, 100, 2), (1, 244, 3), (4, 900, 2), (1, 30, 2), (5, 40, 2)]:
        rows = [whole_ends(row) for row in answer(smallest, largest, base)]
        right = set(map(tuple, bounded.grid([smallest, largest], base=base).tolist()))
        call = f"make_grid({smallest}, {largest}, {base})"
        for low, high in rows:
            has = f"{call} has the range {low} to {high}"
            expect(high <= largest, f"{has}, which ends beyond the largest value.")
            expect(high > 10 * low, f"{has}, but xmax must be more than 10 times xmin.")
            expect((low, high) in right, f"{has}, which is not on the grid. Is xmax = xmin + b**j?")
        for low, high in sorted(right - set(rows)):
            lacks = f"{call} lacks the range {low} to {high}."
            expect(
                any(low == row[0] for row in rows), f"{lacks} No range of yours starts at {low}."
            )
            expect(high != largest, f"{lacks} The largest value is an end for every start.")
            expect(False, f"{lacks} Try every power of the base that fits.")
        expect(len(rows) == len(right), f"{call} repeats a range. List each only once.")


@exercise("C.8")
def widest_range(answer: Any) -> None:
    # A power law from 4 to 100, a gap, and a flat stretch (alpha = 0) from 120 to 400.
    counts = np.zeros(400, dtype=np.intp)
    counts[3:100], counts[119:] = np.rint(4000 * _law(1.2, 4, 100)), 30
    counts[4] += 70  # so that the widest range passes with a lower p than those inside it
    data, rng = _values(counts, 1), np.random.default_rng(8)

    def winner(ranges: list[tuple[int, int]], replicates: int = 9, values: Array = data) -> Any:
        return whole_ends(answer(values, ranges, replicates, rng))

    expect(
        winner([(1, 400), (2, 100)], 19) == (),
        "Both ranges in this test fail badly, so return an empty tuple.",
    )
    expect(
        winner([(1, 400)]) == (),
        "This range has p = 0.1 exactly, and you let it pass. To pass, p must be above 0.1.",
    )
    got = winner([(10, 50), (120, 400), (1, 400), (4, 100), (20, 60)], 49)
    expect(
        got != (120, 400),
        "You chose 120 to 400, but 4 to 100 passes too. Width is the ratio xmax / xmin.",
    )
    expect(
        got == (4, 100),
        f"The widest passing range was (4, 100), and you returned {got}. The ranges may come in "
        "any order, and a larger p does not make a range better.",
    )
    crowded = np.append(data, np.repeat(data[(data >= 10) & (data <= 100)], 9))

    def follows_the_points(first: tuple[int, int], second: tuple[int, int]) -> bool:
        return all(
            winner(tied) == second and winner(tied, values=crowded) == first
            for tied in ([first, second], [second, first])
        )

    # As differences of logarithms, equal widths tie only for some ends. They vary by machine.
    starts = product(range(10, 14), range(120, 125))
    expect(
        any(follows_the_points((a, 3 * a), (b, 3 * b)) for a, b in starts),
        "Of two equally wide ranges, take that with more points.",
    )
    few, enough = (np.resize(np.arange(1, 11), n) for n in (49, 50))
    expect(winner([(1, 10)], values=few) == (), "Skip a range with fewer than 50 points.")
    expect(winner([(1, 10)], values=enough) == (1, 10), "A range with exactly 50 points is tested.")
