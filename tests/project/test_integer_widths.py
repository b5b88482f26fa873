"""NumPy's default integer has 32 bits on some platforms, too few for a table of counts."""

import re

import numpy as np
import pytest
from project.course import ROOT

import plcourse as pl
from plcourse.samples.draws import resample_counts

PLAIN_INT = re.compile(r"dtype=int\b|astype\(int\b|np\.(zeros|ones|empty|full)\(.*, int\)")


@pytest.mark.parametrize("line", ["x.astype(int)", "np.ones(n, int)", "np.empty(3, dtype=int)"])
def test_the_rule_catches_its_offenders(line):
    assert PLAIN_INT.search(line)


def test_the_package_says_which_width_it_means():
    # np.int64 holds counts, and np.intp positions in an array.
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "plcourse").rglob("*.py")}
    assert [path.name for path, source in sources.items() if PLAIN_INT.search(source)] == []


def test_counts_beyond_32_bits_stay_exact():
    table = pl.Sample([1, 2, 3, 5], [3 * 10**12, 10**12, 10**11, 7])
    assert pl.fit_power_laws([table], xmin=1).n_tail.tolist() == [table.n]
    assert pl.scan_xmin(table).n_tail[0] == table.n
    drawn = resample_counts(table.counts, np.array([table.n]), np.random.default_rng(1))
    assert drawn.sum() == table.n
