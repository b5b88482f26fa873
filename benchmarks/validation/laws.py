"""Laws whose true name is known. They are drawn with NumPy and SciPy, not with the package."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import stats

from plcourse.numerics.arrays import Array

Draw = Callable[[Generator, int], Array]


class Law(NamedTuple):
    """`truth` is the right value of `best_model`; `alpha` is the exponent of its power law."""

    label: str
    truth: str
    draw: Draw
    alpha: float | None = None
    exact: bool = True  # False if no family has exactly this law on any range


def mixture(share: float, first: Draw, second: Draw) -> Draw:
    """Return a law that takes this share of its values from `first`."""
    return lambda rng, n: np.where(rng.random(n) < share, first(rng, n), second(rng, n))


def with_cutoff(power_law: Draw, lam: float) -> Draw:
    """Return a law that keeps each draw x with probability exp(−lam·x)."""

    def draw(rng: Generator, n: int) -> Array:
        x = power_law(rng, 3 * n)
        return x[rng.random(x.size) < np.exp(-lam * x)][:n]

    return draw


def _power_law(label: str, alpha: float, draw: Draw) -> Law:
    return Law(label, "power_law", draw, alpha)


def _approaching(label: str, alpha: float, draw: Draw) -> Law:
    return Law(label, "power_law", draw, alpha, exact=False)


def _pareto(alpha: float, xmin: float = 1) -> Draw:
    return lambda rng, n: xmin * (1 + rng.pareto(alpha - 1, n))


def _cutoff(alpha: float, lam: float, integers: bool = False) -> Law:
    power_law: Draw = (lambda rng, n: rng.zipf(alpha, n)) if integers else _pareto(alpha)
    label = f"cutoff ({alpha}, {lam}){' (integers)' * integers}"
    return Law(label, "cutoff", with_cutoff(power_law, lam), alpha)


def _yule_simon(rho: float) -> Draw:
    return lambda rng, n: stats.yulesimon(rho).rvs(n, random_state=rng)


PARETO = _power_law("Pareto, alpha 2.5", 2.5, _pareto(2.5))
ZIPF = _power_law("Zipf, alpha 2.5 (integers)", 2.5, lambda rng, n: rng.zipf(2.5, n))
BODY_AND_PARETO = _power_law(
    "half uniform, half Pareto", 2.5, mixture(0.5, lambda r, n: r.uniform(1, 5, n), _pareto(2.5, 5))
)
APPROACHING = [
    _approaching(
        "lognormal × Pareto", 2.5, lambda r, n: r.lognormal(0, 0.7, n) * _pareto(2.5)(r, n)
    ),
    _approaching("Lomax, alpha 2.5", 2.5, lambda r, n: r.pareto(1.5, n)),
    _approaching("Fréchet, alpha 3", 3, lambda r, n: r.exponential(size=n) ** -0.5),
    _approaching("Student, 3 degrees", 4, lambda r, n: np.abs(r.standard_t(3, n))),
    _approaching("Yule–Simon, alpha 3 (integers)", 3, _yule_simon(2)),
]

# The thresholds of the naming rule were chosen with these laws in view, on other seeds.
SEEN = [
    PARETO,
    ZIPF,
    BODY_AND_PARETO,
    *APPROACHING,
    Law("lognormal, sigma 1", "lognormal", lambda r, n: r.lognormal(0, 1, n)),
    Law("lognormal, sigma 3", "lognormal", lambda r, n: r.lognormal(0, 3, n)),
    Law("lognormal (2, 2), rounded up", "lognormal", lambda r, n: np.ceil(r.lognormal(2, 2, n))),
    Law(
        "half uniform, half lognormal",
        "lognormal",
        mixture(0.5, lambda r, n: r.random(n), lambda r, n: np.exp(2 * np.abs(r.normal(size=n)))),
        exact=False,
    ),
    Law("Weibull, shape 0.4", "stretched_exponential", lambda r, n: r.weibull(0.4, n)),
    Law("exponential", "exponential", lambda r, n: r.exponential(size=n)),
    _cutoff(1.8, 0.003),
]

# These were first tried after the thresholds had been fixed.
UNSEEN_POWER_LAWS = [
    _power_law("Pareto, alpha 1.6", 1.6, _pareto(1.6)),
    _power_law("Zipf, alpha 1.9 (integers)", 1.9, lambda r, n: r.zipf(1.9, n)),
    _power_law(
        "60% beta, 40% Pareto",
        3,
        mixture(0.6, lambda r, n: 10 * r.beta(2, 2, n), _pareto(3, 10)),
    ),
    _approaching("log-logistic, alpha 3.5", 3.5, lambda r, n: np.exp(r.logistic(0, 0.4, n))),
    _approaching("inverse gamma, alpha 3", 3, lambda r, n: 1 / r.gamma(2, size=n)),
    _approaching("F (4, 5), alpha 3.5", 3.5, lambda r, n: r.f(4, 5, n)),
    _approaching("Yule–Simon, alpha 2.2 (integers)", 2.2, _yule_simon(1.2)),
]
UNSEEN = [
    *UNSEEN_POWER_LAWS,
    Law("lognormal, sigma 2", "lognormal", lambda r, n: r.lognormal(0, 2, n)),
    Law("lognormal (3, 1.5), rounded", "lognormal", lambda r, n: np.round(r.lognormal(3, 1.5, n))),
    Law("Weibull, shape 0.7", "stretched_exponential", lambda r, n: r.weibull(0.7, n)),
    Law("geometric, mean 20 (integers)", "exponential", lambda r, n: r.geometric(0.05, n)),
    _cutoff(1.5, 0.002, integers=True),
]

# Their tails are close to a lognormal's, but their bulk is like that of no family.
MISLEADING = [
    Law(
        "two lognormals, a factor 20 apart",
        "lognormal",
        lambda r, n: r.lognormal(0, 1, n) * r.choice([1, 20], n),
        exact=False,
    ),
    Law(
        "lognormal × exponential",
        "lognormal",
        lambda r, n: r.lognormal(0, 1, n) * r.exponential(size=n),
        exact=False,
    ),
]

# The rule for the exponent was tuned with all the laws above in view, and with these.
ALSO_SEEN_FOR_THE_EXPONENT = [
    _approaching("Lomax, alpha 4", 4, lambda r, n: r.pareto(3, n)),
    _cutoff(1.2, 0.01),
    _cutoff(2, 0.01),
    _cutoff(2, 0.001),
    _cutoff(2, 0.001, integers=True),
]

# These were first tried after that rule had been fixed.
UNSEEN_FOR_THE_EXPONENT = [
    _power_law("Pareto, alpha 3.2", 3.2, _pareto(3.2)),
    _power_law(
        "80% exponential, 20% Pareto",
        2.2,
        mixture(0.8, lambda r, n: r.exponential(size=n), _pareto(2.2, 3)),
    ),
    _approaching("Cauchy, alpha 2", 2, lambda r, n: np.abs(r.standard_cauchy(n))),
    _approaching("beta prime, alpha 2.2", 2.2, lambda r, n: r.gamma(3, 1, n) / r.gamma(1.2, 1, n)),
    _approaching("Burr, alpha 2.8", 2.8, lambda r, n: r.pareto(1.2, n) ** (1 / 1.5)),
    _approaching(
        "lognormal × Pareto, alpha 3", 3, lambda r, n: r.lognormal(0, 1, n) * _pareto(3)(r, n)
    ),
    _approaching("Lomax, alpha 3 (integers)", 3, lambda r, n: np.ceil(10 * r.pareto(2, n))),
    _approaching(
        "Poisson with a Pareto mean (integers)", 2.5, lambda r, n: r.poisson(_pareto(2.5, 3)(r, n))
    ),
    _cutoff(1.4, 0.005),
    _cutoff(1.7, 0.001),
    _cutoff(1.9, 0.004),
    _cutoff(1.8, 0.005, integers=True),
    Law("lognormal, sigma 1.5", "lognormal", lambda r, n: r.lognormal(0, 1.5, n)),
    Law("lognormal, sigma 4", "lognormal", lambda r, n: r.lognormal(0, 4, n)),
    Law(
        "lognormal (1, 1.5), rounded up", "lognormal", lambda r, n: np.ceil(r.lognormal(1, 1.5, n))
    ),
    Law("Weibull, shape 0.3", "stretched_exponential", lambda r, n: r.weibull(0.3, n)),
    Law("Weibull, shape 1.5", "stretched_exponential", lambda r, n: r.weibull(1.5, n)),
]
