"""The lecturer's seed, and the warning when it can be guessed."""

import re

import pytest

from plcourse.teaching.seeds import is_guessable, warn_if_guessable


@pytest.mark.parametrize(
    "seed",
    [
        "2027",
        "hush",
        "25.12.2026",
        "PHYS301-Spring2027",
        "PowerLawsSpring2027",
        "my secret seed for the exam",
        "probability distribution",
        "секрет 2027",
        "qwertyuiop1234567890",
        "pAsSwOrD",
        "kettle " * 20,
        "a" * 100_000,
        "A phrase that only you know",
        "correct-horse-battery-staple",
    ],
    ids=lambda seed: seed[:30],
)
def test_a_likely_seed_is_guessable(seed):
    assert is_guessable(seed)


@pytest.mark.parametrize(
    "seed",
    [
        "6152-cd5a-6020-a664",
        "kettle orbit mango violin fence",
        "kettleorbitmangoviolinfence",
        "KettleOrbitMangoViolinFence",
        "чайник орбита манго скрипка забор",
        "hT7qZxPw2LmV",
        "83920571649302817465",
    ],
)
def test_a_random_seed_gets_no_warning(seed):
    assert not is_guessable(seed)
    warn_if_guessable(seed)  # a warning would be an error here


def test_the_warning_suggests_a_new_seed_each_time_and_does_not_print_the_old_one():
    suggestions = set()
    for _ in range(2):
        with pytest.warns(UserWarning, match="could guess") as caught:
            warn_if_guessable("hush")
        message = str(caught[0].message)
        assert "hush" not in message
        suggestions.add(re.search(r"such as ((?:[0-9a-f]{4}-?){6}) ", message)[1])
    assert len(suggestions) == 2
