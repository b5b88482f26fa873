"""The keys of chapter 14, computed again from what the student sees."""

from functools import cache

import numpy as np
from scipy import optimize, stats
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl


def fit_bins(edges, counts):
    def loss(alpha):
        return -counts @ np.log(-np.diff((edges / edges[0]) ** (1 - alpha)))

    return optimize.minimize_scalar(loss, bounds=(1.05, 6)).x


def test_14a_the_fit_and_the_expected_count():
    for given, _, estimate, count, _ in versions("14a"):
        edges, counts, j = np.array(given.edges, dtype=float), given.counts, given.bin
        alpha = fit_bins(edges, counts)
        middles = (edges[:-1] + edges[1:]) / 2
        by_midpoints = 1 + 1 / np.average(np.log(middles / edges[0]), weights=counts)
        from_one = fit_bins(np.append(edges[0] ** 2 / edges[1], edges), np.append(0, counts))
        assert_number(estimate, alpha, slips=[by_midpoints, from_one])
        reaching = counts.sum() * stats.pareto.sf(edges, alpha - 1, scale=edges[0])
        assert_number(count, reaching[j] - reaching[j + 1], slips=[reaching[j]])


def test_14a_what_each_shortcut_settles_on():
    for given, _, estimate, _, outcome in versions("14a"):
        edges = (given.edges[1] / given.edges[0]) ** np.arange(31.0)

        def shares(edges, alpha=estimate.answer):
            return -np.diff(edges ** (1 - alpha))

        def information(edges, alpha=estimate.answer):
            change = (shares(edges, alpha + 1e-6) - shares(edges, alpha)) / 1e-6
            return np.sum(change**2 / shares(edges, alpha))

        if "in pairs" in outcome.ask:
            limit = fit_bins(edges[::2], shares(edges[::2]))
            assert information(edges[::2]) < 0.9 * information(edges)
        else:
            points = (edges[:-1] + edges[1:]) / 2 if "midpoint" in outcome.ask else edges[:-1]
            limit = 1 + 1 / (shares(edges) @ np.log(points))
        bias = limit - estimate.answer
        assert_choice(
            outcome, {"below": bias < -0.05, "above": bias > 0.05, "noisier": abs(bias) < 0.001}
        )


def test_14b_the_shape_of_the_counts_and_the_b_value():
    for given, _, plan, b_value in versions("14b"):
        magnitudes, counts = given.magnitudes, given.counts
        fitted = (magnitudes > 3.75) & (magnitudes < 4.75)
        precision = np.sqrt(counts[fitted])  # of the logarithm of a Poisson count
        line = np.polyfit(magnitudes[fitted], np.log(counts[fitted]), 1, w=precision)
        ratios = (counts / np.exp(np.polyval(line, magnitudes)))[:15]
        heaps = ratios[2::5] / ratios[3::5]
        assert_choice(
            plan,
            {
                "0.1, from magnitude 2.8": np.all((ratios > 0.7) & (ratios < 1.4)),
                "only from about": ratios[0] < 0.2 and np.all(heaps < 1.3),
                "bins of 0.5": np.all(heaps > 2),
            },
        )
        exact = pl.earthquakes.b_value(np.repeat(magnitudes, counts), 0.1, completeness=4.3).b
        # Utsu's correction only approximates the likelihood of bins. Both must be accepted.
        assert abs(b_value.answer - exact) < 0.7 * b_value.tolerance
        utsu, aki = (
            1 / stats.expon.fit([given.mean], floc=start)[1] / np.log(10)
            for start in (given.start - 0.05, given.start)
        )
        assert_number(b_value, utsu, slips=[aki])


def test_14c_the_top_of_the_table():
    for given, _, local, forecast, _ in versions("14c"):
        edges, counts = np.append(given.edges, np.inf), given.counts
        assert abs(fit_bins(edges, counts) - given.alpha) < 0.001
        top = fit_bins(edges[-3:], counts[-2:])
        assert_number(local, top, slips=[top - 1, 1 + np.log2(counts[-2] / counts[-1])])
        ratio = stats.pareto.mean(given.alpha - 1) / stats.pareto.mean(top - 1)
        assert_choice(
            forecast,
            {"Too low": 0 < ratio < 0.85, "Too high": ratio > 1.15, "5%": abs(ratio - 1) < 0.03},
        )


@cache
def rejections(law, firms, classes, factor, by_midpoints):
    """The share of 20 tables from `law` for which the study's test rules out a power law."""
    rng = np.random.default_rng(14)
    edges = np.append(float(factor) ** np.arange(classes), np.inf)
    pvalues = []
    for _ in range(20):
        # This lognormal tail bends clearly, and has a fitted exponent near 2.
        logs = rng.exponential(size=firms) if law == "power" else np.abs(rng.normal(0, 1.25, firms))
        counts = np.histogram(np.exp(logs), edges)[0]
        midpoints = np.repeat(edges[:-1] * (1 + factor) / 2, counts)
        data = midpoints if by_midpoints else pl.BinnedSample(edges, counts)
        fit = pl.fit_power_law(data, xmin=1, discrete=False)
        pvalues.append(pl.goodness_of_fit(fit, n_resamples=49, rng=rng, progress=False).pvalue)
    return np.mean(np.array(pvalues) < 0.11)


def test_14c_what_the_test_can_show_by_simulation():
    for given, _, _, _, verdict in versions("14c"):
        design = given.firms, given.classes, given.factor, "exact values" in verdict.ask
        false_alarms, power = rejections("power", *design), rejections("lognormal", *design)
        fair, passes = false_alarms < 0.4, given.p > 0.1
        assert_choice(
            verdict,
            {
                "could have found": fair and passes and power > 0.8,
                "could hardly": fair and passes and power < 0.4,
                "by a fair test": fair and not passes,
                "unfair": false_alarms > 0.9,
            },
        )
