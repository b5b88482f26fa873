"""The keys of chapter 18, computed again from what the student sees."""

import numpy as np
from scipy import integrate, optimize, stats
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl


def test_18a_weights_errors_and_refusals():
    for given, _, estimate, verdict, bias in versions("18a"):
        x, w = (np.repeat(v, given.counts) for v in (np.exp(given.means), given.weights))
        alpha = pl.fit_power_law(pl.Sample(x, weights=w), xmin=1).alpha
        assert_number(estimate, alpha, slips=[pl.fit_power_law(x, xmin=1).alpha])

        size, kish = ((alpha - 1) / given.error) ** 2, w.sum() ** 2 / np.sum(w**2)
        assert_choice(
            verdict,
            {
                "as counts": abs(size / w.sum() - 1) < 0.12,
                "independent": abs(size / (5 * len(x)) - 1) < 0.12,
                "allowed for both": kish / 2 < size < 1.3 * len(x),
            },
        )

        def answered(y, answering=given.answering, rate=alpha - 1):
            return np.exp(-rate * y) * answering ** (y / np.log(10))

        mass, moment = (integrate.quad(lambda y, p=p: y**p * answered(y), 0, 50)[0] for p in (0, 1))
        gap = 1 + mass / moment - alpha
        assert_number(bias, gap, slips=[-gap, gap * np.log(10)])


def test_18b_the_top_of_the_ccdf():
    for given, _, plan, *_ in versions("18b"):
        x = given.recorded
        tied = np.sum(x == x[0])
        # How many claims would reach the largest, if the slope of the lower half went on?
        expected = len(x) * 0.5 ** (np.log(x[0]) / np.log(np.median(x)))
        assert_choice(
            plan,
            {
                "censored": tied > 15,
                "xmax": tied == 1 and expected > 12,
                "exact values": tied == 1 and expected < 6,
            },
        )


def test_18b_the_censored_estimate_and_kaplan_meier():
    for given, _, _, estimate, share in versions("18b"):
        n, exact, cap = given.n, given.exact, given.cap / given.xmin
        typical = np.exp(given.total / exact)

        def loss(a, exact=exact, typical=typical, capped=n - exact, cap=cap):
            below, above = stats.pareto.logpdf(typical, a - 1), stats.pareto.logsf(cap, a - 1)
            return -exact * below - capped * above

        as_exact = 1 + n / (given.total + (n - exact) * np.log(cap))
        best = optimize.minimize_scalar(loss, bounds=(1.1, 5)).x
        assert_number(estimate, best, slips=[as_exact, 1 + exact / given.total])

        few, size = given.few, given.size
        marked = np.arange(len(few)) == given.censored
        curve = stats.ecdf(stats.CensoredData.right_censored(few, marked)).sf
        slips = np.mean(few >= size), np.mean(few[~marked] >= size), curve.evaluate(size)
        assert_number(share, curve.evaluate(size - 0.5), slips=slips)


def test_18c_the_share_and_the_list():
    for given, _, share, upper_end, finding in versions("18c"):
        cap, capped, top, total = given.cap, given.capped, given.top, given.total
        assert capped < 50_000 and capped * cap / 1000 < top < 50_000 * cap / 1000
        alphas = given.alpha + given.margin * np.array([0, -1, 1])
        added = capped * (stats.pareto.mean(alphas - 1, scale=cap) - cap) / 1000
        best, from_lower, from_upper = 100 - 100 * (total - top) / (total + added)
        assert_number(share, best, slips=[100 * top / total, 100 * (top + added[0]) / total])
        assert_choice(
            upper_end,
            {"reaches 100%": np.isinf(added[1]), "lower end": from_upper < from_lower < 90},
        )
        expected = capped * stats.pareto.sf(10 * cap, alphas - 1, scale=cap)
        assert_choice(
            finding,
            {
                "too much": given.listed < expected.min() / 1.5,
                "too little": given.listed > 1.5 * expected.max(),
                "agrees": abs(given.listed / expected[0] - 1) < 0.15,
            },
        )
