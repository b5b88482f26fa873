import dataclasses
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plcourse import Sample


def table(sample):
    return dict(zip(sample.values.tolist(), sample.counts.tolist(), strict=True))


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 5)), max_size=20))
def test_a_table_and_its_expansion_hold_what_a_counter_does(rows):
    values, counts = np.array([*rows, (3, 1)]).T
    observations = np.repeat(values / 2, counts)
    expected = Counter(sorted(observations[observations > 0].tolist()))
    for sample in Sample(observations), Sample(values / 2, counts):
        assert list(table(sample).items()) == list(expected.items())
        assert sample.n == len(sample) == expected.total()
        assert sample.n_nonpositive == np.sum(observations == 0)
        assert np.asarray(sample).tolist() == list(expected.elements())
        shares = [np.sum(observations >= value) / sample.n for value in expected]
        assert sample.ccdf() == pytest.approx(shares)


@pytest.mark.parametrize(
    "data",
    [
        (3, 1, 2),
        range(1, 4),
        iter([3, 2, 1]),
        Counter("abbccc").values(),
        [[1], [2], [3]],
        [[1, 2, 3]],
        np.array([1, 2, 3], dtype=np.uint8),
        np.array([1, 2, 3], dtype=np.float16),
        np.array([1, 2, 3], dtype=">f8"),
        [Decimal(1), Fraction(4, 2), 3],
    ],
)
def test_any_single_column_of_numbers_is_accepted(data):
    assert table(Sample(data)) == {1: 1, 2: 1, 3: 1}


def test_a_table_is_never_expanded():
    assert Sample([1, 2], [10**15, 1]).n == 10**15 + 1


def test_whole_numbers_mean_integers_unless_told_otherwise():
    assert Sample([1.0, 2.0]).discrete
    assert not Sample([1, 2, 2.5, 2.5]).discrete
    continuous = Sample([1, 2], discrete=False, name="mass")
    assert not Sample(continuous).discrete
    assert Sample(continuous).name == "mass"
    assert Sample(continuous, discrete=True).discrete
    assert not continuous.discrete


def test_floats_too_large_to_hold_a_fraction_are_not_taken_for_counts():
    assert not Sample([1.37e30, 4.2e31]).discrete
    assert Sample([1.37e30, 4.2e31], discrete=True).discrete
    assert Sample([1, 2, 4.2e31]).discrete


def test_zeros_are_set_aside_quietly_and_negatives_with_a_warning():
    assert Sample([0, -0.0, 1, 2]).n_nonpositive == 2
    with pytest.warns(UserWarning, match="3 negative value.*down to -7") as caught:
        sample = Sample([-7, -0.5, 0, 1, 2], [1, 2, 4, 1, 1])
    assert caught[0].filename == __file__
    assert (sample.n, sample.n_nonpositive, sample.discrete) == (2, 7, True)
    assert "7 zero or negative" in repr(sample)


@pytest.mark.parametrize(
    "data",
    [
        [1, np.nan, 2, np.inf],
        [1, -np.inf, 2, None],
        np.ma.masked_equal([1, 99, 2, 99], 99),
    ],
)
def test_missing_values_are_an_error_unless_omitted(data):
    with pytest.raises(ValueError, match=r"2 NaN or infinite.*position 1.*nan_policy='omit'"):
        Sample(data)
    sample = Sample(data, nan_policy="omit")
    assert (table(sample), sample.n_missing) == ({1: 1, 2: 1}, 2)
    assert Sample(data, [1, 5, 1, 6], nan_policy="omit").n_missing == 11


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([], {}, "empty"),
        ([0, -1], {}, "no positive value"),
        ([np.nan], {"nan_policy": "omit"}, "no positive value"),
        (np.ones((5, 2)), {}, "counts=.*a distribution is not a curve"),
        ([[1, 2], [3]], {}, "unequal length.*np.concatenate"),
        ([1, 2], {"counts": [1e308, 1e308]}, "add up to inf"),
        ([1, 2], {"counts": [1]}, "2 values but 1 counts"),
        ([1, 2], {"counts": [0.6, 0.4]}, r"counts\[0\] is 0.6.*raw counts"),
        ([1, 2], {"counts": [1, -1]}, r"counts\[1\] is -1"),
        ([1, 2], {"counts": [1, np.nan]}, r"counts\[1\] is nan"),
        ([1, 2], {"counts": [0, 0]}, "add up to 0"),
        ([1, 2], {"counts": [1e19, 1]}, r"add up to 1e\+19"),
        ([1, 2.5], {"discrete": True}, "2.5 is not a whole number"),
        ([1, 2], {"discrete": "yes"}, "discrete='yes'"),
        ([1, 2], {"nan_policy": "drop"}, "'raise', 'omit'"),
    ],
)
def test_bad_values_are_refused_with_the_cause(data, options, message):
    with pytest.raises(ValueError, match=message):
        Sample(data, **options)


@pytest.mark.parametrize(
    "data",
    [
        ["1", "2"],
        [True, False],
        [1j, 2],
        {1, 2},
        [10**400, 1],
        np.array(["2020-01-01"], dtype="datetime64[D]"),
    ],
)
def test_what_is_not_real_numbers_is_refused(data):
    with pytest.raises(TypeError, match="real numbers"):
        Sample(data)


def test_a_mapping_is_refused_with_both_readings():
    with pytest.raises(TypeError, match=r"table.values\(\).*counts="):
        Sample(Counter([1, 1, 2]))


def test_a_sample_cannot_change_and_shares_nothing_with_its_input():
    values, counts = np.array([1.0, 2.0, 3.0]), np.array([4, 5, 6])
    sample = Sample(values, counts)
    values[0] = counts[0] = 9
    assert table(sample) == {1: 4, 2: 5, 3: 6}
    with pytest.raises(dataclasses.FrozenInstanceError):
        sample.n = 1
    for array in sample.values, sample.counts:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 7


def test_a_sample_survives_pickling():
    copy = pickle.loads(pickle.dumps(Sample([0, 1, 1, 2], discrete=False, name="mass")))
    assert (table(copy), copy.discrete, copy.name) == ({1: 2, 2: 1}, False, "mass")


def test_a_loop_lists_the_observations_without_expanding_the_table():
    assert list(Sample([3, 1, 0, 1])) == [1, 1, 3]
    assert next(iter(Sample([2, 5], counts=[10**15, 1]))) == 2
