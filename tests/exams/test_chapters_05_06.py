"""The keys of chapters 5 and 6, each computed again by another route."""

from functools import cache

import numpy as np
from scipy import stats
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl


def test_5a_replicates():
    for g, _, p_value, verdict, expected in versions("5a"):
        everyone = np.append(g.distances, g.observed)
        rank, count = stats.rankdata(-everyone)[-1], g.distances.size
        p = rank / everyone.size
        assert_number(
            p_value, p, slips=[(rank - 1) / count, rank / count, 1 - p], accepted=[round(p, 3)]
        )
        assert np.abs(g.distances - g.observed).min() > 0.015 * np.ptp(everyone)
        assert_choice(verdict, {"is ruled out": p <= 0.1, "is not ruled out": p > 0.13})
        mean = stats.binom(g.tests, stats.uniform.sf(g.above)).mean()
        assert_number(expected, mean, slips=[g.tests * g.above, g.tests])


def _distances(samples, alpha=None):
    """KS distances from a continuous power law from 1, fitted to each row unless alpha is given."""
    logs = np.log(samples)
    scale = logs.mean(axis=1, keepdims=True) if alpha is None else 1 / (alpha - 1)
    return pl.finite_sample.ks_distance(-np.expm1(-logs / scale))


@cache
def _mean_p_of_true_power_laws(text):
    """Carry out the procedure that the text describes. A correct test gives a mean p of 1/2."""
    rng = np.random.default_rng(5)
    law = pl.PowerLaw(2.5)
    data, replicates = law.rvs((2, 300, 90), rng=rng)
    if "searches them" in text:
        data, replicates = np.where(
            rng.random((2, 300, 90)) < 0.3, rng.random((2, 300, 90)), [data, replicates]
        )
        fits = pl.fit_power_laws(data)
        observed = np.ravel(fits.ks_distance)
        if "keeps that" in text:
            null = [_distances(law.rvs((1, n), rng=rng))[0] for n in np.ravel(fits.n_tail)]
        else:
            null = np.ravel(pl.fit_power_laws(replicates).ks_distance)
    else:
        if "counts" in text:
            data = np.floor(data)
        if "three times" in text:
            data = np.repeat(data[:, :30], 3, axis=1)
        observed = _distances(data)
        null = _distances(replicates, 2.5 if "that she fitted to the data" in text else None)
    return np.mean(np.asarray(null) >= observed)


def test_5b_a_colleagues_test():
    for g, text, error, bias, verdict in versions("5b"):
        spread = stats.binom(g.count, g.p).std() / g.count
        assert_number(
            error, spread, slips=[spread**2, 0.5 / np.sqrt(g.count)], accepted=[round(spread, 4)]
        )
        mean_p = _mean_p_of_true_power_laws(text.partition("She reports")[0])
        high, low, fair = mean_p > 0.62, mean_p < 0.38, abs(mean_p - 0.5) < 0.1
        assert_choice(bias, {"too high": high, "too low": low, "the same": fair})
        assert abs(g.p - 0.1) > 3 * spread
        least, most = 0 if high else g.p, 1 if low else g.p
        assert_choice(
            verdict,
            {"would rule": most < 0.1, "would not": least > 0.1, "either": least < 0.1 < most},
        )


def test_5c_error_bars():
    for g, _, end, reliable, mean in versions("5c"):
        # The error comes from the curvature of the log-likelihood, by a second difference.
        x, h = np.full(g.n_tail, np.exp(1 / (g.alpha - 1))), 1e-3
        ell = [stats.pareto(g.alpha - 1 + step).logpdf(x).sum() for step in (-h, 0, h)]
        error = h / np.sqrt(-np.diff(ell, 2)[0])
        assert_number(
            end,
            stats.norm(g.alpha, error).ppf(0.025),
            slips=[g.alpha - error, g.alpha - 1.96 * g.alpha / np.sqrt(g.n_tail)],
            accepted=[round(g.alpha - 2 * error, 3)],
        )
        near = np.mean(np.abs(np.log2(g.starts / g.xmin)) < 1)
        assert_choice(reliable, {"bootstrap": near > 0.95, "Neither": near < 0.2})
        low, high = g.interval
        above, below = near > 0.95 and low > 2.05, near > 0.95 and high < 1.95
        assert_choice(mean, {"that it is finite": above, "infinite": below, "open": low < 2 < high})


def test_6a_two_comparisons():
    for g, _, statistic, first, second in versions("6a"):
        _, _, n, power_law, rival, spread = g.rows[0]
        test = stats.ttest_ind_from_stats(
            (power_law - rival) / n, spread, n, 0, 0, 2, equal_var=False
        )
        z, clear = test.statistic, test.pvalue < 0.06
        assert_number(statistic, z, slips=[-z, z * spread, z / np.sqrt(n)], accepted=[round(z, 2)])
        assert_choice(
            first,
            {
                "power law is better, but": clear and z > 0,
                "exponential is better, but": clear and z < 0,
                "cannot tell": test.pvalue > 0.15,
            },
        )
        _, _, n, power_law, rival, spread = g.rows[1]
        p = stats.chi2(1).sf(2 * (rival - power_law))
        assert_choice(second, {"cutoff is favoured": p < 0.07, "no more than chance": p > 0.15})
        assert (rival - power_law) / (spread * np.sqrt(n)) < 1.645  # Vuong's test sees no cutoff


def test_6b_naming():
    for g, _, difference, row, name in versions("6b"):
        likelihoods = [  # each divided by the power law's, and charged a factor √n a parameter
            {"power law": n**-0.5, "lognormal": np.exp(a) / n, "cutoff": np.exp(b) / n}
            for n, a, b, _ in g.rows
        ]
        n, gain = g.rows[3][:2]
        lead = np.log(likelihoods[3]["power law"] / likelihoods[3]["lognormal"])
        assert_number(
            difference, lead, slips=[-gain, -lead, np.log(n) - gain, np.log10(n) / 2 - gain]
        )
        squared_misfits = np.array([n * distance**2 for n, _, _, distance in g.rows])
        assert not np.any((squared_misfits > 1) & (squared_misfits < 1.3**2))
        stop = np.flatnonzero(squared_misfits < 1.1**2)[0]
        assert row.answer == f"Row {stop + 1}"
        second, best = sorted(likelihoods[stop].values())[1:]
        named = {
            family: value > np.exp(1.8) * second for family, value in likelihoods[stop].items()
        }
        assert_choice(name, {**named, "no name": best < np.exp(1.2) * second})


def test_6c_the_largest_values():
    tails = pl.PowerLaw(2.5).rvs((10, 200), rng=6)
    highest = max(pl.compare(pl.fit_power_law(x, xmin=1), "lognormal").log_ratio for x in tails)
    for g, _, expected, shape, report in versions("6c"):
        assert abs(pl.fit_power_law(g.values, xmin=g.xmin).alpha - g.alpha) < 0.0051
        count = stats.binom(g.values.size, stats.pareto(g.alpha - 1, scale=g.xmin).sf(g.level))
        assert_number(expected, count.mean(), slips=[count.mean() * g.xmin / g.level])
        seen = np.sum(g.values >= g.level)
        low, high = count.interval(0.98)
        about = abs(seen - count.mean()) < count.std()
        assert_choice(shape, {"rarer": seen < low, "more common": seen > high, "about as": about})
        p = 2 * stats.norm.sf(abs(g.z))
        assert_choice(
            report,
            {
                "missed": g.z > 1 and highest < 1e-6,
                "lognormal describes": g.z < 0 and p < 0.05,
                "cannot tell": g.z < 0 and p > 0.2,
            },
        )
