"""Checks for lab A: the Clauset–Shalizi–Newman method, one step at a time."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import stats

from plcourse import compare, fit_power_law
from plcourse.numerics.arrays import Array
from plcourse.teaching.exercises import WrongAnswer, exercise, expect, expect_close, same

ROUNDING = 6e-4  # lets an answer be rounded to three decimals
REPLICATES = 200


def parts(answer: Any, *names: str) -> list[Array]:
    """Unpack what a step returned, which must hold one item for each name."""
    hint = f"Return {len(names)} things, in this order: {', '.join(names)}."
    try:
        items = [np.asarray(item, dtype=float) for item in answer]
    except (TypeError, ValueError):
        raise WrongAnswer(hint) from None
    expect(len(items) == len(names), hint)
    return items


def expect_pvalue(p: Array, null: Array, observed: float) -> None:
    """Refuse `p` unless it follows from the learner's own replicates."""
    larger, size = np.sum(null >= observed), null.size
    expect_close(
        p,
        (1 + larger) / (1 + size),
        atol=ROUNDING,
        mistakes={
            "Count the data as one more sample: add 1 above and below the line.": larger / size,
            "You counted the replicates that fit better. Count those with a value at least as "
            "large as the data's.": (1 + size - larger) / (1 + size),
        },
        hint="That p does not follow from the replicates that you returned. Count those with a "
        "value at least as large as the data's, add 1, and divide by their number plus 1.",
    )


def standard_errors_above(got: Array, reference: Array) -> float:
    """Return by how many standard errors the mean of `got` exceeds that of `reference`."""
    error = reference.std() * np.sqrt(1 / got.size + 1 / reference.size)
    return float((got.mean() - reference.mean()) / error)


def with_body(n_body: int, n_tail: int, alpha: float, seed: int) -> Array:
    """Return a shuffled sample: a uniform body, the value 5, and a power law above 5."""
    rng = np.random.default_rng(seed)
    tail = 5 * (1 + rng.pareto(alpha - 1, n_tail - 1))
    return rng.permutation(np.concatenate([rng.uniform(1, 5, n_body), [5], tail]))


def thin(x: Array) -> Array:
    """Return the lab's candidates for xmin."""
    sizes = np.geomspace(50, len(x), 40).round().astype(np.intp)
    return np.unique(np.sort(x)[-sizes])


def fit_at(x: Array, xmin: float, alpha: float | None = None) -> tuple[float, float, float]:
    """Return xmin, alpha and D, as `fit_power_law` does, but quickly enough to simulate with."""
    logs = np.log(np.sort(x[x >= xmin]) / xmin)
    exponent = 1 + 1 / logs.mean() if alpha is None else alpha
    gaps = -np.expm1((1 - exponent) * logs) - np.arange(logs.size) / logs.size
    return xmin, exponent, np.abs(gaps).max()


def search(x: Array) -> tuple[float, float, float]:
    """Return the best fit among the lab's candidates."""
    return min((fit_at(x, xmin) for xmin in thin(x)), key=lambda fit: fit[2])


def replicate(x: Array, xmin: float, alpha: float, rng: np.random.Generator) -> Array:
    """Return one semi-parametric replicate."""
    n_tail = rng.binomial(x.size, np.mean(x >= xmin))
    tail = xmin * (1 + rng.pareto(alpha - 1, n_tail))
    return np.append(rng.choice(x[x < xmin], x.size - n_tail), tail)


@exercise("A.1")
def continuous_estimator(answer: Callable[..., Any]) -> None:
    for x, xmin in [(with_body(6, 12, 2.5, 1), 5.0), (with_body(9, 30, 1.8, 2), 7.5)]:
        alpha = fit_power_law(x, xmin=xmin).alpha
        logs = np.log(x[x >= xmin] / xmin)
        expect_close(
            answer(x, xmin),
            alpha,
            atol=ROUNDING,
            mistakes={
                "That is alpha − 1. Add 1.": alpha - 1,
                "The values below xmin are in your sum. Select the tail first.": (
                    1 + 1 / np.log(x / xmin).mean()
                ),
                "Your n is one too small. The tail includes a value equal to xmin, and the "
                "formula has n, not n − 1.": 1 + (logs.size - 1) / logs.sum(),
                "Divide the size of the tail by S, not the size of the whole sample.": (
                    1 + x.size / logs.sum()
                ),
                "Use the natural logarithm, np.log.": 1 + (alpha - 1) * np.log(10),
            },
            hint="Select the tail, add up ln(x/xmin) to get S, and return 1 + n/S.",
        )


@exercise("A.2")
def distance(answer: Callable[..., Any]) -> None:
    x = with_body(10, 20, 2.5, 3)
    tail = x[x >= 5]
    foot = np.arange(tail.size) / tail.size
    for alpha in [3.6, 1.6, 2.4]:  # the model lies above the data, below them, and among them
        unsorted = 1 - (tail / 5) ** (1 - alpha)
        cdf = np.sort(unsorted)
        expect_close(
            answer(x, 5.0, alpha),
            np.abs(cdf - foot).max(),
            atol=ROUNDING,
            mistakes={
                "Sort the tail first.": np.abs(unsorted - foot).max(),
                "You measured at the top of a step. Use only the foot: i/n for i = 0 to n − 1.": (
                    np.abs(cdf - foot - 1 / tail.size).max()
                ),
                "A gap can have either sign. Take absolute values before the maximum.": (
                    (cdf - foot).max()
                ),
                "Gaps have two signs. Take absolute values before the maximum.": (foot - cdf).max(),
                "The power in the CDF is 1 − alpha, not −alpha.": fit_at(x, 5, alpha + 1)[2],
                "Use the alpha that is passed in. Do not estimate it here.": fit_at(x, 5)[2],
            },
            hint="Compare F at each sorted tail value with i/n, where n counts only the tail.",
        )


@exercise("A.3")
def xmin_scan(answer: Callable[..., Any]) -> None:
    for x, candidates in [
        (with_body(150, 150, 2.5, 4), np.array([1.5, 3, 4, 5, 9, 20])),
        (3 * with_body(100, 300, 1.8, 5), np.array([4.0, 8, 16, 60, 200])),
    ]:
        fits = [fit_power_law(x, xmin=xmin) for xmin in candidates]
        table = np.array([(fit.xmin, fit.alpha, fit.ks_distance) for fit in fits])
        best = table[table[:, 2].argmin()]
        xmin, alpha, found = parts(answer(x, candidates), "xmin", "alpha", "D")
        expect_close(
            xmin,
            best[0],
            mistakes={
                "That candidate has the largest D. Keep the one with the smallest.": (
                    candidates[table[:, 2].argmax()]
                ),
            },
            hint="The first item must be the candidate with the smallest D. Estimate alpha "
            "again for each candidate.",
        )
        for name, got, column in [("alpha", alpha, 1), ("D", found, 2)]:
            expect_close(
                got,
                best[column],
                atol=ROUNDING,
                mistakes={f"That {name} belongs to the last candidate.": table[-1, column]},
                hint=f"Your xmin is right, but not your {name}. Return xmin, alpha, D, in that "
                "order, all from the best candidate.",
            )


@exercise("A.4")
def discrete_estimator(answer: Callable[..., Any]) -> None:
    rng = np.random.default_rng(6)
    for truth, xmin in [(2.5, 1), (1.7, 3), (3.5, 2)]:
        x = rng.zipf(truth, 1000)
        tail = x[x >= xmin]
        expect_close(
            answer(x, xmin),
            fit_power_law(x, xmin=xmin, discrete=True).alpha,
            atol=0.006,  # lets a grid with steps of 0.01 pass
            mistakes={
                "That is the continuous estimate. Maximise the likelihood with zeta in it.": (
                    1 + 1 / np.log(tail / xmin).mean()
                ),
                "That is the shortcut with xmin − ½. Maximise the likelihood with zeta in it.": (
                    1 + 1 / np.log(tail / (xmin - 0.5)).mean()
                ),
                "That is the upper end of the search. Did you minimise ℓ, in place of −ℓ?": 10,
            },
            hint="Select the tail, use zeta(alpha, xmin), and add up ln x, not ln(x/xmin).",
        )


def _is_copy(values: Array, originals: Array) -> Array:
    """Mark the values that are among the originals."""
    ordered = np.sort(originals)
    return same(values, ordered[np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)])


@exercise("A.5")
def semi_parametric_replicate(answer: Callable[..., Any]) -> None:
    x, rng = with_body(140, 60, 2.5, 7), np.random.default_rng(8)
    body = x[x < 5]
    draws = [np.asarray(answer(x, 5.0, 2.5, rng), dtype=float) for _ in range(300)]
    expect(
        all(draw.shape == x.shape for draw in draws),
        "Return one array with as many values as x, body and tail together.",
    )
    rows = np.array(draws)
    expect(np.ptp(rows, axis=0).any(), "Every call gave the same values. Use the rng passed in.")
    in_tail = (rows >= 5) | same(rows, 5)
    low, high = rows[~in_tail], rows[in_tail]
    expect(
        _is_copy(low, body).all(),
        "Some values below xmin are not in the data. Body values must be copies of observed "
        "ones, and values from the power law must be at least xmin.",
    )
    expect(
        not _is_copy(high, x).any(),
        "Some tail values are copies of the data. Copy only from the values strictly below "
        "xmin, and draw the tail from the power law.",
    )
    sizes = in_tail.sum(axis=1)
    expect(np.ptp(sizes) > 0, "Your tail always has the same size. Draw it with rng.binomial.")
    expect(
        abs(sizes.mean() - 60) < 2 and 5 < sizes.std() < 8,
        "The size of the tail should be binomial, with n trials and probability n_tail/n.",
    )
    expect(
        low.size and _is_copy(body, low).all() and same(np.diff(np.sort(rows[0])), 0).any(),
        "Choose the body values at random from the whole body, with replacement.",
    )

    def follows(alpha: float) -> bool:
        return bool(stats.kstest(high, stats.pareto(alpha - 1, scale=5).cdf).pvalue > 1e-6)

    expect(not follows(3.5), "Your tail has exponent alpha + 1. The power is −1/(alpha − 1).")
    expect(follows(2.5), "Your tail does not follow the power law. Check the formula with U.")


@cache
def _null_distances() -> tuple[Array, Array]:
    # A long tail leaves the search much freedom, so that skipping the search shows.
    x, rng = with_body(40, 260, 2.5, 9), np.random.default_rng(10)
    xmin, alpha, _ = search(x)
    return x, np.array([search(replicate(x, xmin, alpha, rng))[2] for _ in range(300)])


@exercise("A.6")
def goodness_of_fit_p(answer: Callable[..., Any]) -> None:
    x, rng = with_body(40, 260, 2.5, 9), np.random.default_rng(11)
    p, null = parts(answer(x, REPLICATES, rng), "p", "distances")
    expect(null.shape == (REPLICATES,), "Return p first, then one distance for each replicate.")
    expect(np.ptp(null) > 0, "All your distances are equal. Draw a new replicate each time.")
    excess = standard_errors_above(null, _null_distances()[1])
    expect(
        excess < 4,
        "Your replicates' distances are too large on average. Check that each comes from "
        "draw_replicate, and gets its own scan, with its own xmin and alpha.",
    )
    expect(
        excess > -4,
        "Your replicates' distances are too small on average. Check that each is drawn from "
        "the fit to the data, and is scanned over thin(replicate).",
    )
    expect_pvalue(p, null, search(x)[2])


def _smooth_sample() -> Array:
    """Return data whose body merges into the tail, so that resamples disagree about xmin."""
    return 5 * stats.lomax(2).ppf((np.arange(400) + 0.5) / 400)[::-1]


@cache
def _resampled_fits() -> Array:
    x, rng = _smooth_sample(), np.random.default_rng(12)
    return np.array([search(rng.choice(x, x.size)) for _ in range(300)])


@exercise("A.7")
def bootstrap_estimates(answer: Callable[..., Any]) -> None:
    x, rng = _smooth_sample(), np.random.default_rng(13)
    xmins, alphas = parts(answer(x, REPLICATES, rng), "xmins", "alphas")
    expect(
        xmins.shape == alphas.shape == (REPLICATES,),
        "Return two arrays, each with one value for each resample.",
    )

    def observed(values: Array) -> bool:
        return bool(np.abs(values[:, None] - x).min(axis=1).max() < ROUNDING)

    expect(
        np.ptp(alphas) > 1e-9 or np.ptp(xmins) > 1e-9,
        "Every resample gave the same fit. Draw a new one each time, with replacement.",
    )
    expect(observed(xmins) or not observed(alphas), "Return the xmins first, then the alphas.")
    expect(np.ptp(xmins) > 0, "Your xmin never changes. Scan each resample for its own xmin.")
    expect(
        observed(xmins),
        "Some of your xmins are not values of x. A resample holds only copies of the data, and "
        "nothing drawn from the model.",
    )
    reference = _resampled_fits()
    expect(
        abs(standard_errors_above(np.log(xmins), np.log(reference[:, 0]))) < 4.5
        and abs(standard_errors_above(alphas, reference[:, 1])) < 4.5
        and 0.65 < alphas.std() / reference[:, 1].std() < 1.5,
        "Your estimates do not have the distribution expected. Each resample needs len(x) "
        "values from the whole of x, body included, and its own scan.",
    )


@exercise("A.8")
def vuong_test(answer: Callable[..., Any]) -> None:
    light = np.random.default_rng(14).exponential(4, 250)
    for x, xmin in [(with_body(30, 80, 3.5, 15), 5.0), (light, 4.0)]:
        fit = fit_power_law(x, xmin=xmin)
        truth, n = compare(fit, "exponential"), fit.n_tail
        ratio, z, p = parts(answer(x, xmin), "R", "z", "p")
        excess = x[x >= xmin] - xmin
        expect_close(
            ratio,
            truth.log_ratio,
            atol=0.006,
            mistakes={
                "The sign is reversed. Subtract the exponential from the power law.": (
                    -truth.log_ratio
                ),
                "R is the sum of the differences, not their mean.": truth.log_ratio / n,
                "The exponential must start at xmin. Its density needs x − xmin, not x.": (
                    truth.log_ratio + n * xmin / excess.mean()
                ),
            },
            hint="That is not R. Fit both models to the tail, and add up ln p1 − ln p2.",
        )
        expect_close(
            z,
            truth.z,
            rtol=0.01,  # the standard deviation may divide by n or by n − 1
            atol=0.006,
            mistakes={"Divide by the square root of n as well.": truth.z * np.sqrt(n)},
            hint="R is right, but z is not. Divide R by s√n, where n counts only the tail.",
        )
        one_side = stats.norm.sf(abs(z))
        expect_close(
            p,
            2 * one_side,
            rtol=0.02,
            atol=ROUNDING,
            mistakes={"That p counts one side only. Double it.": one_side},
            hint="R and z are right, but p is not. It is erfc(|z|/√2), with the absolute value.",
        )
