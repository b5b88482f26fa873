"""The rules that every question of the bank keeps. The chapters' own tests check the keys."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from project.course import ROOT
from scipy import stats

from plcourse.teaching.exams.markup import rounded, to_figure, to_html
from plcourse.teaching.exams.questions import BANK, Choice, Number
from plcourse.teaching.exams.versions import all_chapters, choose, draw, questions_of

VERSIONS = 30
# A guess that is right in 70% of all versions beats this count once in a hundred times.
MOST_BY_GUESSING = stats.binom.ppf(0.99, VERSIONS, 0.7)
# The data behind a table or a plot, and numbers that a question puts in words or as an interval.
SHOWN_INDIRECTLY = {
    "1c": "alpha",
    "4a": "x",
    "4b": "x edges",
    "4c": "tied",
    "7c": "sample",
    "9b": "sizes",
    "10a": "passes",
    "11c": "powers",
    "12c": "factor",
    "13b": "edges reaching errors",
    "13c": "margin",
    "14a": "bin",
    "15b": "spacings",
    "18b": "recorded censored",
    "18c": "margin",
}
every_question = pytest.mark.parametrize("number", choose(all_chapters(), []))


@cache
def versions_of(number):
    return [draw(number, "bank", version).question for version in range(VERSIONS)]


def texts_of(question):
    return [question.text, *(text for part in question.parts for text in (part.ask, part.working))]


def score_of_guessing(parts):
    """How many versions of a part the best guess gets right, without reading the question."""
    if isinstance(parts[0], Number):
        answers, tolerances = np.array([(part.answer, part.tolerance) for part in parts]).T
        guesses = answers[:, None] - 0.999 * tolerances[:, None]
        return (abs(guesses - answers) <= tolerances).sum(axis=1).max()
    scores = Counter()
    for part in parts:
        wordings = [re.sub(r"[\d.,]+", "", option) for option in part.options]
        wording = wordings[part.options.index(part.answer)]
        scores[wording if wordings.count(wording) == 1 else part.answer] += 1
        lengths = [len(option) for option in part.options]
        for pick in (min, max):
            scores[pick] += (len(part.answer) == pick(lengths)) / lengths.count(pick(lengths))
    return max(scores.values())


def test_every_chapter_of_the_course_has_questions():
    notebooks = (ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb")
    assert all_chapters() == sorted({int(path.name[:2]) for path in notebooks})


@pytest.mark.parametrize("chapter", all_chapters())
def test_a_chapter_asks_for_arithmetic_judgement_and_a_plot(chapter):
    numbers = questions_of(chapter)
    assert len(numbers) >= 3
    assert all(re.fullmatch(f"{chapter}[a-z]", number) for number in numbers)
    assert len({BANK[number].title for number in numbers}) == len(numbers)
    questions = [versions_of(number)[0] for number in numbers]
    kinds = Counter(type(part) for question in questions for part in question.parts)
    assert kinds[Number] >= 1
    assert kinds[Choice] >= 2
    assert any(question.plot for question in questions)


@every_question
def test_every_version_can_be_marked(number):
    questions = versions_of(number)
    (kinds,) = {tuple(map(type, question.parts)) for question in questions}  # so equal points
    assert 2 <= len(kinds) <= 3
    for part in (part for question in questions for part in question.parts):
        if isinstance(part, Number):
            assert np.isfinite(part.answer)
            assert 0 < part.tolerance < np.inf
        else:
            assert len(set(part.options)) == len(part.options) >= 2
            assert part.answer in part.options


def rounded_as_asked(part):
    counts = {"one": 1, "two": 2, "three": 3, "four": 4}
    if asked := re.search(r"(one|two|three|four) (decimal|significant)", part.ask):
        return float(f"{part.answer:.{counts[asked[1]]}{'f' if asked[2] == 'decimal' else 'g'}}")
    return round(part.answer) if re.search("[Gg]ive a whole", part.ask) else part.answer


@every_question
def test_an_answer_that_is_rounded_as_asked_earns_the_point(number):
    for part in (part for question in versions_of(number) for part in question.parts):
        if isinstance(part, Number):
            answer, tolerance, _ = rounded(part)
            assert abs(rounded_as_asked(part) - answer) < tolerance, part


def numbers_in(value):
    if isinstance(value, list | tuple):
        return np.concatenate([numbers_in(item) for item in value])
    return np.array([]) if isinstance(value, str | dict) else np.abs(np.ravel(value).astype(float))


def not_shown(question):
    """The names in `given` that hold a number which is neither printed nor plotted."""
    text = " ".join([question.text, *(part.ask for part in question.parts)])
    printed = re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", text)
    shown = [float(number.replace(",", "")) for number in printed]
    for ax in to_figure(question.plot).axes if question.plot else ():
        shown += [line.get_xydata() for line in ax.lines] + [bar.get_height() for bar in ax.patches]
    shown = numbers_in(shown).round(9)
    return {
        name
        for name, value in question.given.items()
        if not np.isin(numbers_in(value).round(9), shown).all()
    }


@every_question
def test_the_keys_are_tested_with_the_numbers_that_the_student_sees(number):
    for question in versions_of(number)[:2]:
        assert not_shown(question) <= set(SHOWN_INDIRECTLY.get(number, "").split())


def test_a_misprint_is_found():
    question = versions_of("3c")[0]
    misprinted = question.text.replace(str(question.given["total"]), "0.5")
    assert not_shown(replace(question, text=misprinted)) == {"total"}


@every_question
def test_guessing_does_badly(number):
    for parts in zip(*(question.parts for question in versions_of(number)), strict=True):
        assert score_of_guessing(parts) <= MOST_BY_GUESSING, parts[0].ask


@pytest.mark.parametrize(
    "part",
    [
        lambda i: Number("", 2 + i / 1000, 0.03, ""),
        lambda i: Choice("", (f"Yes, {i}", f"No, {i}", "Maybe, or not", "?"), f"Yes, {i}", ""),
        lambda i: Choice("", ("a", "bb", f"{i} is long"), f"{i} is long", ""),
        lambda i: Choice("", ("a", "b" * (i + 2)), "b" * (i + 2), ""),
    ],
)
def test_a_part_that_can_be_guessed_is_found(part):
    assert score_of_guessing([part(i) for i in range(VERSIONS)]) > MOST_BY_GUESSING


@every_question
def test_the_text_is_well_formed(number):
    questions = versions_of(number)
    plain = {BANK[number].title}
    plain |= {question.plot.alt for question in questions if question.plot}
    plain |= {o for q in questions for part in q.parts for o in getattr(part, "options", ())}
    assert [text for text in plain if re.search(r"[$\\\n]", text)] == []
    marked_up = {text for question in questions for text in texts_of(question)}
    for text in plain | marked_up:
        assert text.strip()
        # A control character is a backslash of LaTeX in a string that is not raw.
        assert not re.search(r"\b(nan|inf|np\.\w+)\b|[\0-\t\v-\x1f]", text), text
    for text in marked_up:
        pieces = text.replace("$$", "$").split("$")
        assert len(pieces) % 2, text
        assert all(maths.count("{") == maths.count("}") for maths in pieces[1::2]), text
        assert not any(re.search(r"(?<!\\)%", maths) for maths in pieces[1::2]), text
        assert not any("\\" in prose for prose in pieces[::2]), text
    for text in texts_of(questions[0]):
        assert ("<table>" in to_html(text)) == bool(re.search(r"\|[ :]*--", text)), text


@every_question
def test_the_seed_alone_decides_a_question(number):
    first, again = versions_of(number)[0], draw(number, "bank", 0).question
    assert (again.text, again.parts) == (first.text, first.parts)


@pytest.mark.parametrize("chapter", all_chapters())
def test_the_plots_draw(chapter):
    for number in questions_of(chapter):
        if plot := versions_of(number)[0].plot:
            figure = to_figure(plot)
            for ax in figure.axes:
                ax.minorticks_off()  # they take most of the time
            figure.draw_without_rendering()
            drawn = [ax for top in figure.axes for ax in (top, *top.child_axes) if ax.has_data()]
            assert any(ax.get_xlabel() for ax in drawn), number
            assert any(ax.get_ylabel() for ax in drawn), number
