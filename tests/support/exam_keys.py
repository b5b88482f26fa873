"""Draw versions of an exam question, and compare a key with another computation of it."""

from types import SimpleNamespace

from plcourse.teaching.exams.versions import chapter_of, draw, questions_of

VERSIONS = range(20)


def versions(number):
    """Yield each version's given numbers as attributes, its text, and then its parts."""
    questions_of(chapter_of(number))
    for version in VERSIONS:
        question = draw(number, "a seed for testing the keys", version).question
        yield SimpleNamespace(**question.given), question.text, *question.parts


def assert_number(part, value, *, slips, accepted=(), within=0.02):
    """The key equals `value`, `within` a share of its tolerance. It refuses each of the `slips`."""
    assert abs(part.answer - value) <= within * part.tolerance, (part, value)
    for slip in slips:
        assert abs(part.answer - slip) > part.tolerance, (part, slip)
    for answer in accepted:
        assert abs(part.answer - answer) <= part.tolerance, (part, answer)


def assert_choice(part, verdicts):
    """Exactly one of the `verdicts` holds, and its words are in the key and in no other option."""
    true = [words for words, holds in verdicts.items() if holds]
    assert len(true) == 1, (part, verdicts)
    assert [option for option in part.options if true[0] in option] == [part.answer], (part, true)
