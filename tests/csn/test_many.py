"""`fit_power_laws` against a loop over `fit_power_law`."""

import numpy as np
import pandas as pd
import pytest

import plcourse as pl

RNG = np.random.default_rng(1)
MIXED = [
    *(1 + RNG.pareto(1.5, n) for n in RNG.integers(3, 400, 25)),
    *(RNG.zipf(2, n) for n in RNG.integers(3, 400, 25)),
    RNG.pareto(1, 70_000),
    RNG.pareto(1, 200).round(1),
    pl.datasets.load("words"),
    pl.datasets.load("blackouts"),
    [],
    [0, 0],
    [3.5] * 20,
    [np.nan, *range(1, 30)],
]


def assert_equals_the_loop(samples, **options):
    fits = pl.fit_power_laws(samples, **options)
    assert len(fits) == len(samples)
    for row, sample in enumerate(samples):
        try:
            fit = pl.fit_power_law(sample, **options)
        except ValueError:
            assert not fits.fitted[row] and np.isnan(fits.alpha[row])
            continue
        for name in ("alpha", "stderr", "xmin", "n_tail", "ks_distance", "discrete"):
            assert getattr(fits, name)[row] == pytest.approx(getattr(fit, name), rel=1e-7), (
                row,
                name,
            )
    return fits


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"xmin": 2},
        {"xmin": (2, 9), "xmax": 300},
        {"discrete": False, "ks": "two-sided", "min_tail": 30},
        {"discrete": True},
        {"distance": "kuiper"},
    ],
    ids=str,
)
def test_samples_of_every_kind_and_length(options):
    fits = assert_equals_the_loop(MIXED, **options)
    assert fits.fitted.any() and "could not be fitted" in repr(fits)


@pytest.mark.parametrize("xmin", [None, 0.7])
def test_an_array_is_left_as_it_was(xmin):
    table = (0.7 + RNG.pareto(1.5, (800, 100))).round(1).astype(np.float32)
    before = table.copy()
    assert assert_equals_the_loop(table, xmin=xmin).fitted.all()
    assert np.array_equal(table, before)


def test_padding_may_be_omitted():
    fits = pl.fit_power_laws(np.array([[1.5, 2, 9, np.nan]]), xmin=1, nan_policy="omit")
    assert fits.alpha[0] == pytest.approx(1 + 3 / np.log(27))


@pytest.mark.parametrize(
    ("samples", "message"),
    [([1.5, 2.5], "use fit_power_law"), ([], "no samples"), ([[1, 2], ["a"]], r"samples\[1\]")],
)
def test_what_is_no_list_of_samples_is_refused(samples, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pl.fit_power_laws(samples)


def test_samples_in_different_precisions():
    x = (0.7 + RNG.pareto(1.5, 300)).round(1)
    assert assert_equals_the_loop([x, x.astype(np.float32)], xmin=0.7).n_tail.tolist() == [300, 300]


def test_a_dict_or_a_groupby_keeps_its_labels():
    sizes = pl.PowerLaw(2.5).rvs(601, rng=1)
    frame = pd.DataFrame({"year": [*[2020, 2021, 2022] * 200, 2023], "size": sizes})
    groups = {year: group["size"].to_numpy(copy=True) for year, group in frame.groupby("year")}
    by_year = frame.groupby("year")
    for samples in (groups, by_year["size"], by_year[["size"]], by_year["size"].agg(list)):
        fits = pl.fit_power_laws(samples, xmin=1)
        assert fits.labels == (2020, 2021, 2022, 2023)
        assert fits[2021].alpha == pytest.approx(1 + 1 / np.log(sizes[1:600:3]).mean())
        assert [fit and fit.alpha for fit in fits] == pytest.approx([*fits.alpha[:3], None])
        assert pd.DataFrame(fits.to_dict()).set_index("label")["n_tail"][2022] == 200
    with pytest.raises(ValueError, match="constant"):
        fits[2023]
    with pytest.raises(KeyError, match="1 is no label"):
        fits[1]
    with pytest.raises(TypeError, match="several columns"):
        pl.fit_power_laws(by_year)


def test_positions_index_the_fits_as_they_were_made():
    rows = pl.PowerLaw(2.5).rvs((3, 100), rng=1)
    plain, named = pl.fit_power_laws(rows), pl.fit_power_laws(dict(zip("abc", rows, strict=True)))
    rows *= 10
    assert plain[-1].xmin == named[2].xmin == named["c"].xmin == plain.xmin[2]
    keyed = pl.fit_power_laws({("a", 1): rows[0], ("a", 2): rows[1]})
    assert keyed[keyed.alpha.argmax()].alpha == pytest.approx(keyed.alpha.max())
    with pytest.raises(TypeError, match="one label"):
        keyed[keyed.fitted]
