"""The keys of chapter 13, computed again from what the student sees."""

from collections import Counter

import numpy as np
from scipy import optimize, stats
from support.exam_keys import assert_choice, assert_number, versions

import plcourse as pl


def test_13a_cleaning_and_the_estimate_after_it():
    for given, _, action, estimate in versions("13a"):
        rows, xmin = given.rows, given.xmin
        codes = [row for row in rows if set(str(row[2])) == {"9"} and row[2] > 10 * rows[-1][2]]
        totals = [row for row in rows if row[1].startswith("All ")]
        copies = list((Counter(rows) - Counter(set(rows))).elements())
        false = codes + totals + copies
        assert_choice(
            action, {"code": codes, "totals": totals, "copies": copies, "nothing": not false}
        )

        # Any sample with the printed size and sum has the same fit.
        unseen = given.n_tail - len(rows)
        log_mean = (given.total - sum(np.log(row[2] / xmin) for row in rows)) / unseen
        assert 0 < log_mean < np.log(rows[-1][2] / xmin)
        kept = [row[2] for row in (Counter(rows) - Counter(false)).elements()]
        clean = np.append(kept, np.full(unseen, xmin * np.exp(log_mean)))
        best = optimize.minimize_scalar(
            lambda a, x=clean / xmin: -stats.pareto.logpdf(x, a - 1).sum(), bounds=(1.1, 5)
        )
        uncleaned = [1 + given.n_tail / given.total] if false else []
        assert_number(estimate, best.x, slips=[best.x - 1, *uncleaned])


def test_13b_the_level_stretch():
    for given, _, report, ccdf_exponent, _ in versions("13b"):
        slopes = given.local - 1
        middle = np.median(slopes[3:9])
        # The chapter lets a level stretch vary by 10%.
        level = np.abs(slopes - middle) < 0.1 * middle + 2 * given.errors
        low_start, high_end = np.all(slopes[:3] < 0.7 * middle), np.all(slopes[9:] > 1.2 * middle)
        assert_choice(
            report,
            {
                "from 1 to": level.all(),
                "10 to the right end": low_start and level[3:].all(),
                "falls faster": low_start and level[3:9].all() and high_end,
                "No range": np.all(slopes[3:] > 1.15 * slopes[:-3]),
            },
        )
        band = np.argmin(np.abs(given.edges - 100))
        inside, beyond = -np.diff(given.reaching)[band], given.reaching[band + 1]
        bins = pl.BinnedSample([*given.edges[band : band + 2], np.inf], [inside, beyond])
        alpha = pl.fit_power_law(bins, xmin=given.edges[band]).alpha
        assert_number(ccdf_exponent, alpha - 1, slips=[alpha])


def test_13b_the_method_follows_the_table_of_the_chapter():
    for *_, method in versions("13b"):
        assert_choice(
            method,
            {
                "xmax is known": "refuses every file above 50" in method.ask,
                "must be estimated": "nobody knows" in method.ask,
                "likelihood of bins": "size classes" in method.ask,
                "no upper end": "size of every file" in method.ask,
            },
        )


def test_13c_the_count_and_the_moments():
    for given, _, count, check, moments in versions("13c"):
        xmin, xmax = given.range
        shape = given.quoted - (given.function == "density")
        expected = given.n_tail * stats.pareto.sf(xmax, shape, scale=xmin)
        of_all = expected * given.n / given.n_tail
        assert_number(
            count, expected, slips=[of_all, expected * xmin / xmax, expected * xmax / xmin]
        )
        ratio = given.observed / expected
        assert_choice(
            check, {"passes": 2 / 3 < ratio < 1.5, "too many": ratio < 0.4, "too few": ratio > 2.5}
        )
        ends = shape + given.margin * np.array([-1, 1])
        means, variances = np.isfinite(stats.pareto.stats(ends, moments="mv")).sum(axis=1)
        assert_choice(
            moments,
            {
                "leaves open": means == 1,
                "variance is infinite": means == 2 and variances == 0,
                "undecided": variances == 1,
                "Both": variances == 2,
            },
        )
