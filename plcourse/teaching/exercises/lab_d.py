"""Checks for lab D: Markov chains and their diagnostics."""

from collections.abc import Callable
from typing import Any

import numpy as np

from plcourse.models import Cutoff
from plcourse.numerics.arrays import Array
from plcourse.teaching.exercises import exercise, expect, expect_close, same

_REPEATS = 2000
_IN_LOGS = (
    "This works until ln f is near -5000, where f itself is too small for the computer. "
    "Subtract the logarithms, and never compute f."
)


def _normal(mean: float = 0, sd: float = 1, shift: float = 0) -> Callable[[Array], float]:
    """The log density of independent normal parameters, plus a constant."""
    return lambda theta: shift - float(np.sum(np.square((np.asarray(theta) - mean) / sd))) / 2


def _pair(result: Any, names: str) -> tuple[Array, Array]:
    is_sequence = isinstance(result, tuple | list) or np.ndim(result) == 2
    expect(is_sequence and len(result) == 2, f"Return {names}.")
    return np.asarray(result[0], dtype=float), np.asarray(result[1], dtype=float)


def _is_sample_of(sample: Array, reference: Array) -> bool:
    """Whether the mean of each column is within five standard errors of the reference's."""
    error = reference.std(axis=0) * np.sqrt(1 / len(sample) + 1 / len(reference))
    return bool(np.all(np.abs(sample.mean(axis=0) - reference.mean(axis=0)) <= 5 * error))


def _sticky_series(size: int, memory: float, seed: int) -> Array:
    noise = np.random.default_rng(seed).normal(size=size + 59)
    return 5 + 3 * np.convolve(noise, memory ** np.arange(60), "valid")


def _correlations(x: Array) -> Array:
    """The autocorrelations at the lags 0, 1, 2, ..."""
    centred = x - x.mean()
    return np.correlate(centred, centred, "full")[x.size - 1 :] / (centred @ centred)


@exercise("D.1")
def log_posterior(answer: Any) -> None:
    thetas = np.array([[2.0, -1.0], [1.4, 0.3], [2.7, -3.0], [0.6, -0.5]])
    alpha, u = thetas.T
    for tail, xmin, centre in [
        (np.geomspace(0.6, 9, 12), 0.5, -2),
        (np.linspace(2, 7, 900), 2, -5),
    ]:
        likelihood = np.array([Cutoff(a, np.exp(b), xmin).logpdf(tail).sum() for a, b in thetas])
        kernel = -alpha * np.log(tail).sum() - np.exp(u) * tail.sum()
        prior = -((alpha - 2) ** 2) / 2 - (u - centre) ** 2 / 8
        right = likelihood + prior
        mistakes = {
            "That is the log-likelihood alone. Add the log prior.": likelihood,
            "The term -n ln Z is missing. It depends on the parameters.": kernel + prior,
            "Each point has its own ln Z, so multiply it by n.": (
                kernel + (likelihood - kernel) / tail.size + prior
            ),
            "The prior of u has variance 4, so divide by 2 × 4.": right - (u - centre) ** 2 / 8,
            "The prior is already a density of u, so no extra term u is needed.": right + u,
        }
        with np.errstate(all="ignore"):
            got = np.array([answer(theta, tail, xmin, centre) for theta in thetas], dtype=float)
        expect(got.shape == (4,), "Return a single number: sum over the points.")
        expect(np.isfinite(got).all(), "The result is not finite. Add logarithms; do not multiply.")
        expect_close(
            got - got[0],  # any constant may be added
            right - right[0],
            atol=2e-3,
            mistakes={hint: values - values[0] for hint, values in mistakes.items()},
            hint="Compare each term with the formula. theta[1] is u, and lam is np.exp(u).",
        )


@exercise("D.2")
def metropolis_step(answer: Any) -> None:
    rng = np.random.default_rng(2)

    def ends(log_f: Callable[[Array], float], theta: Array, step: float | Array) -> Array:
        with np.errstate(all="ignore"):
            results = [answer(log_f, theta, log_f(theta), step, rng) for _ in range(_REPEATS)]
        pairs = [_pair(result, "two things: theta and its height") for result in results]
        expect(all(p.shape == theta.shape for p, _ in pairs), "Return theta in its original shape.")
        expect(
            np.allclose([log_f(p) for p, _ in pairs], np.ravel([h for _, h in pairs]), rtol=1e-9),
            "The height that you return must be log_f at the theta that you return.",
        )
        return np.array([point for point, _ in pairs])

    start, steps = np.array([3.0, -1.0]), np.array([0.5, 3.0])
    jumps = (ends(lambda _: 0.0, start, steps) - start) / steps
    expect(not same(jumps, 0).any(), "On a flat target every proposal must be accepted.")
    expect(
        np.allclose(jumps.mean(axis=0), 0, atol=0.12)
        and np.allclose(jumps.std(axis=0), 1, atol=0.1),
        "Propose theta plus step times a standard normal number, drawn afresh from rng.",
    )
    expect(abs(np.corrcoef(jumps.T)[0, 1]) < 0.15, "Each parameter needs its own random number.")

    def directions(x: Array) -> Array:
        moved = ~same(x, 1)  # then uphill, downhill, and the position
        return np.column_stack([moved & (np.abs(x) < 1), moved & (np.abs(x) > 1), x])

    proposed = rng.normal(1, 2, 50_000)
    kept = rng.random(proposed.size) < np.exp((1 - proposed**2) / 2)
    right = directions(np.where(kept, proposed, 1))
    got = directions(ends(_normal(), np.ones(1), 2.0)[:, 0])
    expect(
        got[:, 1].any(), "Your step never goes downhill. Compare ln U with the change in height."
    )
    expect(
        same(got[:, 2], 1).any(), "Your step always moves. After a rejection, return the old theta."
    )
    expect(
        _is_sample_of(got, right),
        "The moves have the wrong probabilities. Accept if ln U < new height - old height.",
    )
    low_down = ends(_normal(shift=-5000), np.ones(1), 2.0)[:, 0]
    expect(_is_sample_of(directions(low_down), right), _IN_LOGS)


@exercise("D.3")
def run_chain(answer: Any) -> None:
    rng = np.random.default_rng(3)

    def draws(log_f: Callable[[Array], float], start: Array, step: Any, n_steps: int) -> Array:
        rows = np.asarray(answer(log_f, start, step, n_steps, rng), dtype=float)
        expect(
            rows.shape == (n_steps, start.size),
            f"Expected the shape {(n_steps, start.size)}, but got {rows.shape}. Record one row "
            "after every step, whether or not the chain moved, and none for the start.",
        )
        return rows

    start, steps = np.array([3.0, -1.0]), np.array([0.5, 3.0])
    free = draws(lambda _: 0.0, start, steps, _REPEATS)
    expect(not same(free[0], start).all(), "The first row is the position after the first step.")
    expect(
        np.allclose(np.diff(free, axis=0).std(axis=0), steps, rtol=0.1),
        "On a flat target your rows are not one step apart. Begin each step where the last ended.",
    )
    x = draws(_normal(5, 2, shift=-5000), np.array([15.0]), 5.0, 6000)[200:, 0]
    expect(same(x[1:], x[:-1]).any(), "No row repeats. A rejection records the old position again.")
    expect(
        abs(x.mean() - 5) < 0.3 and abs(x.std() - 2) < 0.25,
        f"The target had mean 5 and standard deviation 2, but your draws have {x.mean():.2f} and "
        f"{x.std():.2f}. Do you carry both theta and its height to the next step?",
    )


@exercise("D.4")
def warm_up(answer: Any) -> None:
    rng = np.random.default_rng(4)
    for sd, distance in [(0.02, 0), (30.0, 0), (1.0, 300)]:
        start = np.array([distance * sd])
        runs = [_pair(answer(_normal(sd=sd), start, 1.0, rng), "theta and step") for _ in range(5)]
        step = float(np.median([step for _, step in runs]))
        rate = 2 / np.pi * np.arctan2(2 * sd, abs(step))  # exact for a normal target
        expect(not same(step, 1), "The step has not changed. Return the tuned step.")
        expect(
            all(np.all(np.abs(theta) < 6 * sd) for theta, _ in runs) or not distance,
            "The theta that you return is far from the peak. Return the last position, and "
            "begin each round where the last one ended.",
        )
        expect(
            0.22 < rate < 0.39,
            f"On a normal target your step would be accepted {rate:.0%} of the time, not about "
            "30%. Lengthen it when the rate is above 0.3, shorten it when the rate is below, and "
            "begin each round where the last one ended.",
        )


@exercise("D.5")
def split_r_hat(answer: Any) -> None:
    def squared(rows: Array, ddof: int = 1) -> float:
        return 1 + rows.mean(axis=1).var(ddof=ddof) / rows.var(axis=1, ddof=ddof).mean()

    rng = np.random.default_rng(5)
    for n_chains, length in [(4, 20), (3, 50)]:
        chains = rng.normal(np.linspace(0, 6, length), size=(n_chains, length))
        chains += np.arange(n_chains)[:, None]
        halves = chains.reshape(2 * n_chains, -1)
        expect_close(
            answer(chains),
            squared(halves) ** 0.5,
            atol=5e-3,
            mistakes={
                "Cut each chain into its first and second half.": squared(chains) ** 0.5,
                "Take the square root.": squared(halves),
                "Use ddof=1 in both variances.": squared(halves, ddof=0) ** 0.5,
            },
            hint="W is the mean of the halves' variances, and V is the variance of their means.",
        )


@exercise("D.6")
def autocorrelation(answer: Any) -> None:
    x = _sticky_series(60, 0.8, seed=6)
    for lag in [1, 2, 9]:
        right = _correlations(x)[lag]
        expect_close(
            answer(x, lag),
            right,
            atol=1e-3,
            mistakes={
                "Subtract the mean first.": x[:-lag] @ x[lag:] / (x @ x),
                "That is the autocovariance. Divide by the variance.": right * x.var(),
                "Divide the two sums, not two means: the upper sum has fewer terms.": (
                    right * x.size / (x.size - lag)
                ),
                "np.corrcoef is close, but it uses two means and two variances. Use those of "
                "the whole chain.": np.corrcoef(x[:-lag], x[lag:])[0, 1],
            },
            hint="Pair each deviation from the mean with the one that comes `lag` places later.",
        )


@exercise("D.7")
def effective_size(answer: Any) -> None:
    for memory in [0.7, 0.95, -0.5]:
        x = _sticky_series(800, memory, seed=7)
        rho = _correlations(x)[1:]
        total = rho[: np.argmax(rho <= 0)].sum()
        expect_close(
            answer(x),
            x.size / (1 + 2 * total),
            rtol=0.01,
            atol=1,
            mistakes={
                "Multiply the sum of the correlations by 2.": x.size / (1 + total),
                "Start the sum at lag 1, not at lag 0.": x.size / (3 + 2 * total),
                "That is the denominator. Divide the number of draws by it.": 1 + 2 * total,
                "Stop at the first correlation that is not positive. Later ones are noise.": (
                    x.size / (1 + 2 * rho[rho > 0].sum())
                ),
            },
            hint="Add the lags 1, 2, 3, ... and stop just before the first that is not positive.",
        )


@exercise("D.8")
def leapfrog(answer: Any) -> None:
    def gradient(theta: Array) -> Array:
        return -(np.asarray(theta) ** 3) - np.asarray(theta)[::-1]

    theta, momentum = np.array([1.0, -0.5]), np.array([0.4, 1.2])

    def leap(step: float, first: float = 0.5, second: float = 0.5) -> list[Array]:
        halfway = momentum + first * step * gradient(theta)
        moved = theta + step * halfway
        return [moved, halfway + second * step * gradient(moved)]

    for step in [0.5, 0.2]:
        got = _pair(answer(gradient, theta, momentum, step), "theta and momentum")
        expect_close(
            got,
            leap(step),
            atol=1e-4,
            mistakes={
                "Return theta first and the momentum second.": leap(step)[::-1],
                "Add the gradient. It is that of ln f, so it points uphill.": leap(
                    step, -0.5, -0.5
                ),
                "Each change of momentum uses half of the step.": leap(step, 1, 1),
                "The second half step of the momentum is missing.": leap(step, second=0),
                "The second half step uses the gradient at the new theta.": [
                    leap(step)[0],
                    momentum + step * gradient(theta),
                ],
            },
            hint="Follow the three lines in order. Each uses the result of the line before.",
        )


@exercise("D.9")
def hamiltonian_step(answer: Any) -> None:
    rng, start, step, n_leaps = np.random.default_rng(9), np.array([1.0, -0.5]), 1.3, 3

    def features(ends: Array) -> Array:
        stayed = same(ends, start).all(axis=1)
        return np.column_stack([stayed, ends, ends**2, ends.prod(axis=1)])

    def tried(shift: float) -> Array:
        log_f = _normal(shift=shift)
        with np.errstate(all="ignore"):
            ends = [answer(log_f, np.negative, start, step, n_leaps, rng) for _ in range(_REPEATS)]
        expect(
            all(np.iterable(end) and list(map(np.ndim, end)) == [0, 0] for end in ends),
            "Return only theta, with one entry for each parameter.",
        )
        return features(np.array(ends, dtype=float))

    first = rng.normal(size=(50_000, 2))
    theta, momentum = start, first
    for _ in range(n_leaps):
        halfway = momentum - step / 2 * theta
        theta = theta + step * halfway
        momentum = halfway - step / 2 * theta
    gain = np.sum(theta**2 + momentum**2 - start**2 - first**2, axis=1, keepdims=True) / 2
    right = features(np.where(rng.exponential(size=gain.shape) > gain, theta, start))

    got = tried(0)
    expect(
        got[:, 0].any(),
        "Your step always moves, even when the energy rises a lot. Accept or reject the end, and "
        "after a rejection return the theta that you started from.",
    )
    expect(
        _is_sample_of(got, right),
        "The results have the wrong distribution. Draw the momentum once, with one number for "
        "each parameter. Make n_leaps leaps. Accept if ln U < old H - new H, where H includes the "
        "momentum.",
    )
    expect(_is_sample_of(tried(-5000), right), _IN_LOGS)
